//! Times, and the limits on times, lengths and loads.

use super::Builder;
use crate::oracle::case::{Break, Case, NO_LIMIT, Objective};
use crate::oracle::judge::Trip;

impl Builder<'_> {
    pub(super) fn add_work_times(&mut self) {
        let (top, cities) = (self.top, self.cities());
        let served = self.dice.some_of(&cities);
        self.case.services = served.into_iter().map(|it| (it, self.dice.number(top))).collect();
        self.case.breaks = self.breaks();
        for kind in 0..self.case.vehicles.len() {
            let breaks = if self.dice.one_in(2) { self.breaks() } else { vec![] };
            let (vehicle, dice) = (&mut self.case.vehicles[kind], &mut *self.dice);
            vehicle.breaks = breaks;
            if dice.one_in(4) {
                vehicle.services = Some(cities.iter().map(|_| dice.number(top)).collect());
            }
            if dice.one_in(3) || (self.case.origin > 0 && !dice.one_in(4)) {
                vehicle.shift = Some((self.case.origin + dice.number(2 * top), NO_LIMIT));
            }
        }
    }

    fn breaks(&mut self) -> Vec<Break> {
        let longest = self.hidden.iter().map(Vec::len).max().unwrap_or(0) as i64;
        let count = self.dice.pick(&[0, 0, 0, 1, 2, 3]);
        let one = |_| {
            let from = self.case.origin + self.dice.number(self.top * (longest + 1));
            let to = from + 1 + self.dice.number(self.top);
            Break { from, to, may_split: self.dice.one_in(2) }
        };
        (0..count).map(one).collect()
    }

    /// Windows that do not close yet, so that the hidden plan's times can still be found.
    pub(super) fn add_openings(&mut self) {
        let origin = self.case.origin;
        let mut opened = self.dice.some_of(&self.cities());
        if origin > 0 && self.case.vehicles.is_empty() {
            opened.retain(|&city| city != self.hidden[0][0]);
            self.case.windows.push((self.hidden[0][0], origin, NO_LIMIT));
        }
        let times = self.hidden_times();
        for city in opened {
            let before = self.dice.pick(&[1, 2, 8]) * self.top;
            let opening = times[city].0 + self.top / 2 - self.dice.number(before);
            self.case.windows.push((city, self.on_calendar(opening), NO_LIMIT));
        }
    }

    /// Closings, due dates and the limits of vehicles, each near what the hidden plan needs.
    pub(super) fn add_limits(&mut self) {
        let (times, trips) = (self.hidden_times(), self.hidden_trips());
        let width = self.top * self.dice.pick(&[0, 1, 4, self.case.n as i64]);
        if self.is_timed {
            self.add_closings(&times, width);
        }
        if self.is_timed && self.case.objective != Objective::Duration {
            for city in self.dice.some_of(&self.cities()) {
                let time = times[city].1 + self.dice.number(width) - self.dice.number(3 * self.top);
                let time = if self.dice.one_in(8) { self.case.origin } else { time };
                self.case.dues.push((city, time, self.magnitudes.weight(self.dice)));
            }
        }
        let mut next = 0;
        for kind in 0..self.case.vehicles.len() {
            let own = next..next + self.case.vehicles[kind].count;
            next = own.end;
            let routes = self.hidden[own.clone()].to_vec();
            self.limit_vehicle(kind, &routes, &trips[own], width);
        }
    }

    fn add_closings(&mut self, times: &[(i64, i64)], width: i64) {
        let has_several = self.dice.one_in(3);
        for city in self.dice.some_of(&self.cities()) {
            let is_depot = self.case.path.is_none() && Some(&city) == self.hidden[0].first();
            let needed = if is_depot { times[city].1 } else { times[city].0 };
            let slack = self.slack(width);
            let latest = self.on_calendar(needed + slack);
            let windows = &mut self.case.windows;
            match windows.iter_mut().find(|window| window.0 == city) {
                Some(window) => window.2 = latest.max(window.1),
                None => windows.push((city, latest.min(0), latest)),
            }
            for _ in 0..if has_several { self.dice.below(3) } else { 0 } {
                let earliest = needed - 3 * self.top + self.dice.number(6 * self.top);
                let earliest = earliest.max(self.case.origin);
                windows.push((city, earliest, earliest + self.dice.number(self.top)));
            }
        }
    }

    fn limit_vehicle(&mut self, kind: usize, routes: &[Vec<usize>], trips: &[Trip], width: i64) {
        let most = |of: &dyn Fn(&Trip) -> i64| trips.iter().map(of).max().unwrap_or(0);
        let mut vehicle = self.case.vehicles[kind].clone();
        if self.is_timed && self.dice.one_in(3) {
            let start = vehicle.shift.map_or(0, |shift| shift.0);
            let end = most(&|it| it.end) + self.slack(width);
            vehicle.shift = Some((start, self.on_calendar(end).max(start)));
        }
        if self.dice.one_in(4) {
            vehicle.max_length = Some((most(&|it| it.length) + self.slack(width)).max(0));
        }
        let dimensions = self.case.dimensions();
        if dimensions > 0 && !self.dice.one_in(5) {
            let peak = |at: usize| most(&|it| it.peak_load.get(at).copied().unwrap_or(0));
            let capacity = (0..dimensions).map(|at| (peak(at) + self.slack(4)).max(0));
            vehicle.capacity = Some(capacity.collect());
        }
        if self.dice.one_in(5) {
            let mut allowed = self.case.jobs();
            allowed.retain(|job| routes.concat().contains(job) || self.dice.one_in(2));
            vehicle.allowed = Some(allowed);
        }
        let is_used = routes.iter().all(|route| !route.is_empty());
        vehicle.must_be_used = (is_used || self.strays) && self.dice.one_in(4);
        self.case.vehicles[kind] = vehicle;
    }

    /// By how much a limit is above what the hidden plan needs.
    fn slack(&mut self, width: i64) -> i64 {
        let is_stray = self.strays && self.dice.one_in(4);
        if is_stray { -1 - self.dice.number(self.top) } else { self.dice.number(width) }
    }

    /// Without a calendar, times may be negative.
    fn on_calendar(&self, time: i64) -> i64 {
        if self.case.origin > 0 { time.max(self.case.origin) } else { time }
    }

    /// Each from its earliest start.
    fn hidden_trips(&self) -> Vec<Trip> {
        let case = Case { objective: Objective::Length, ..self.case.clone() };
        let routes = case.fleet().into_iter().zip(&self.hidden);
        routes.map(|(vehicle, route)| case.drive(vehicle, route).unwrap_or_default()).collect()
    }

    /// When service starts and ends at each city. A depot, or a city that is left out, gets the
    /// end of the plan.
    fn hidden_times(&self) -> Vec<(i64, i64)> {
        let trips = self.hidden_trips();
        let end = trips.iter().map(|trip| trip.end).fold(self.case.origin, i64::max);
        let mut times = vec![(end, end); self.case.n];
        for (route, trip) in self.hidden.iter().zip(&trips) {
            route.iter().zip(&trip.services).for_each(|(&city, &service)| times[city] = service);
        }
        if self.case.vehicles.is_empty() && self.case.path.is_none() {
            times[self.hidden[0][0]].1 = end;
        }
        times
    }
}
