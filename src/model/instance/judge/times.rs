//! The times of a route: its start, each service, its end, and who is late.

use super::{Judge, Route};
use crate::model::instance::{Activity, Calendar, Starts, Window};
use crate::model::options::Objective;
use crate::{Length, Result};

impl Judge<'_> {
    /// When a route starts and ends, if it has times and any stop. A late route goes on from its
    /// true time, so that a delay shows at each later city that it makes late.
    pub(super) fn time_route(
        &mut self,
        route: &Route,
        calendar: &Calendar,
        travel_times: &[f64],
    ) -> Result<Option<(f64, f64)>> {
        if self.found.start_times.is_none() || route.stops.is_empty() {
            return Ok(None);
        }
        let mut time = self.start_of(route, calendar, travel_times)?;
        let mut route_start = time;
        for (stop, &city) in route.stops.iter().enumerate() {
            let duration = self.instance.service_time_for(route.vehicle, city);
            let (start, shown_start) = self.serve(route, calendar, city, time, duration)?;
            time = calendar.finish(start, duration);
            if stop == 0 {
                route_start = start;
            }
            let position = route.position_of(stop);
            record(&mut self.found.start_times, position, shown_start);
            record(&mut self.found.end_times, position, time);
            // An end city is due at the end of a route, and not at its start.
            if stop > 0 || !route.returns && position.is_some() {
                self.add_lateness(city, position, time);
            }
            time = calendar.finish(time, travel_times.get(stop).copied().unwrap_or(0.0));
        }
        self.check_end(route, time)?;
        self.sums.makespan = self.sums.makespan.max(time);
        self.sums.duration.add(Length::Float(time - route_start));
        Ok(Some((route_start, time)))
    }

    /// As early as it may or, where the duration counts, so that the route takes the least time.
    fn start_of(&self, route: &Route, calendar: &Calendar, travel_times: &[f64]) -> Result<f64> {
        let (instance, shift) = (self.instance, route.vehicle.shift);
        if self.objective != Objective::Duration {
            return Ok(shift.earliest);
        }
        let latest = shift.latest.min(self.closing_on_return(route));
        let activities = route.stops.iter().enumerate().flat_map(|(stop, &city)| {
            let duration = instance.service_time_for(route.vehicle, city);
            let service = Activity::Service(duration, instance.rules.times.windows(city));
            [service, Activity::Travel(travel_times.get(stop).copied().unwrap_or(0.0))]
        });
        let best =
            calendar.best_start(Window { latest, ..shift }, activities, &mut Starts::default())?;
        Ok(best.map_or(shift.earliest, |(start, _)| start))
    }

    /// When service starts, and that time without what the leeway forgives.
    fn serve(
        &mut self,
        route: &Route,
        calendar: &Calendar,
        city: usize,
        arrival: f64,
        duration: f64,
    ) -> Result<(f64, f64)> {
        let times = &self.instance.rules.times;
        let windows = times.windows(city);
        if let Some(start) = calendar.earliest_service(arrival, duration, windows) {
            let window = calendar.window_ahead(start, windows);
            return Ok((start, window.map_or(start, |window| start.min(window.latest))));
        }
        let last_opening = windows.last().map_or(0.0, |window| window.earliest);
        let start = calendar.clear_of_breaks(arrival.max(last_opening), duration);
        let (subject, label) = (self.subject(route), self.instance.label(city));
        let latest = times.timing(city).latest;
        let window = if windows.len() > 1 { "last window" } else { "window" };
        let message = if windows.is_empty() {
            format!("{subject} visits {label}, whose window holds no time")
        } else if arrival > calendar.leeway.above(latest) {
            format!("{subject} reaches {label} at {arrival}, but its {window} closes at {latest}")
        } else {
            format!(
                "a break keeps {subject} from serving {label} before {start}, but its {window} closes at {latest}"
            )
        };
        self.report(Some(city), start - latest, message)?;
        Ok((start, start))
    }

    fn add_lateness(&mut self, city: usize, position: Option<usize>, end: f64) {
        let due = self.instance.rules.times.due(city);
        if end > self.instance.leeway().above(due.time) {
            record(&mut self.found.lateness, position, end - due.time);
            self.sums.lateness.add(Length::Float(due.weight * (end - due.time)));
        }
    }

    fn check_end(&mut self, route: &Route, end: f64) -> Result<()> {
        let (leeway, first) = (self.instance.leeway(), route.stops[0]);
        if route.returns {
            self.add_lateness(first, route.position_of(0), end);
        }
        let closing = self.closing_on_return(route);
        if end > leeway.above(closing) {
            let (subject, city) = (self.subject(route), self.instance.label(first));
            let message =
                format!("{subject} is back at {city} at {end}, but its window closes at {closing}");
            self.report(Some(first), end - closing, message)?;
        }
        let shift_end = route.vehicle.shift.latest;
        if end > leeway.above(shift_end) {
            let subject = self.subject(route);
            let message = format!("{subject} ends at {end}, but its shift ends at {shift_end}");
            self.report(None, end - shift_end, message)?;
        }
        Ok(())
    }

    fn closing_on_return(&self, route: &Route) -> f64 {
        let depot = self.instance.rules.times.timing(route.stops[0]);
        if route.returns { depot.latest } else { f64::INFINITY }
    }
}

fn record(list: &mut Option<Vec<f64>>, position: Option<usize>, value: f64) {
    if let Some((list, position)) = list.as_mut().zip(position) {
        list[position] = value;
    }
}
