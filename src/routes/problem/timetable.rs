//! When each stop may be served, how long that takes, and when it is due.

use super::network::Network;
use super::stops::{NONE, Stops};
use crate::base::memory;
use crate::model::instance::{Activity, Calendar, Starts, Vehicle, Window};
use crate::routes::summaries::{DueDate, Moment, Progress, Span};
use crate::{City, Instance, Result};

/// For the vehicles that share their service and travel times.
pub struct Timetable<'a> {
    /// By stop. That of a terminal is for the arrival, and ends by the end of the shift.
    pub visits: Vec<Visit>,
    /// The cities of the stops, stop after stop; empty if each visit says all.
    tasks: Vec<Task<'a>>,
    task_starts: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct Visit {
    /// Of several windows, it has their first opening and their last closing.
    pub span: Span,
    /// For a chain, that of its last city.
    pub due: DueDate,
}

/// One city of a stop.
struct Task<'a> {
    /// From the city before it in the chain.
    travel: f64,
    service: f64,
    windows: &'a [Window],
    due: DueDate,
}

impl<'a> Timetable<'a> {
    /// With `is_walked`, it keeps what a span cannot tell: breaks, gaps between windows, and due
    /// dates within chains.
    pub fn new(
        stops: &Stops<'a>,
        vehicle: &Vehicle,
        network: &Network,
        is_walked: bool,
    ) -> Result<Self> {
        let (instance, n) = (stops.instance, stops.len());
        let (mut visits, mut tasks) = (memory::with_capacity(n)?, Vec::new());
        let mut task_starts = memory::with_capacity(if is_walked { n + 1 } else { 0 })?;
        for stop in 0..n {
            let terminal = (stop < stops.terminals).then(|| stops.vehicle(stop));
            let last = [stops.entries[stop]];
            let cities = match terminal {
                Some(own) if own.returns() || last == [NONE] => &[],
                Some(_) => &last[..],
                None => stops.members(stop as City),
            };
            task_starts.extend(is_walked.then_some(tasks.len() as u32));
            let mut visit = Visit { span: Span::FREE, due: DueDate::NEVER };
            for (at, &city) in cities.iter().enumerate() {
                let travel = if at > 0 { network.time_between(cities[at - 1], city) } else { 0.0 };
                let task = Task { travel, ..Task::new(instance, vehicle, city as usize) };
                let span = task.span(instance);
                visit.span = if at > 0 { visit.span.join(travel, span) } else { span };
                visit.due = task.due;
                if is_walked {
                    memory::push(&mut tasks, task)?;
                }
            }
            if let Some(own) = terminal {
                visit.span = visit.span.join(0.0, closing(instance, own));
                if own.returns() {
                    visit.due = due_date(instance, last[0] as usize);
                }
            }
            visits.push(visit);
        }
        task_starts.extend(is_walked.then_some(tasks.len() as u32));
        Ok(Self { visits, tasks, task_starts })
    }

    pub fn of_spans(spans: impl Iterator<Item = Span>) -> Result<Self> {
        let visits = memory::collect(spans.map(|span| Visit { span, due: DueDate::NEVER }))?;
        Ok(Self { visits, tasks: Vec::new(), task_starts: Vec::new() })
    }

    #[inline(always)]
    pub fn span(&self, stop: City) -> Span {
        self.visits[stop as usize].span
    }

    /// Whether spans and due dates say all.
    pub fn is_simple(&self) -> bool {
        self.task_starts.is_empty()
    }

    /// Whether the stop's span is only a part of the truth about its several cities.
    pub fn is_walked_chain(&self, stop: City) -> bool {
        !self.is_simple() && self.tasks(stop).len() > 1
    }

    /// The work of a visit, in steps of an inner loop.
    #[inline(always)]
    pub fn visit_steps(&self) -> usize {
        if self.is_simple() { 2 } else { 14 }
    }

    /// Travels to a stop and serves it.
    #[inline(always)]
    pub fn visit(
        &self,
        mut progress: Progress,
        travel: f64,
        stop: City,
        shift: &Shift,
    ) -> Progress {
        if !self.is_simple() {
            return self.walk(progress, travel, stop, shift);
        }
        let Visit { span, due } = self.visits[stop as usize];
        progress.moment = progress.moment.pass(travel, span);
        progress.charge(due, span.duration);
        progress
    }

    fn walk(&self, mut progress: Progress, travel: f64, stop: City, shift: &Shift) -> Progress {
        let calendar = &shift.calendar;
        progress.moment.time = calendar.finish(progress.moment.time, travel);
        let tasks = self.tasks(stop);
        for task in tasks {
            progress.moment.time = calendar.finish(progress.moment.time, task.travel);
            progress.moment = task.serve(progress.moment, calendar);
            progress.charge(task.due, task.service);
        }
        if stop == shift.terminal {
            progress.moment = progress.moment.pass(0.0, shift.closing);
            if tasks.is_empty() {
                progress.charge(self.visits[stop as usize].due, 0.0);
            }
        }
        progress
    }

    /// The least duration of a route, over all its starts, that makes these visits after these
    /// travel times; infinite if no start is in time. The timetable must not be simple.
    pub fn least_duration(
        &self,
        shift: &Shift<'a>,
        visits: impl Iterator<Item = (f64, City)>,
        starts: &mut Starts,
    ) -> Result<f64> {
        let of_task = |it: &Task<'a>| {
            [Activity::Travel(it.travel), Activity::Service(it.service, it.windows)]
        };
        let of_visit = |(travel, stop)| {
            std::iter::once(Activity::Travel(travel))
                .chain(self.tasks(stop).iter().flat_map(of_task))
        };
        // The start of a route with no first city is that of its first service.
        let mut activities = shift.opening.into_iter().chain(visits.flat_map(of_visit)).peekable();
        while activities.next_if(|it| matches!(it, Activity::Travel(_))).is_some() {}
        let best = shift.calendar.best_start(shift.window, activities, starts)?;
        Ok(best.map_or(f64::INFINITY, |(_, duration)| duration))
    }

    fn tasks(&self, stop: City) -> &[Task<'a>] {
        let starts = &self.task_starts[stop as usize..];
        &self.tasks[starts[0] as usize..starts[1] as usize]
    }
}

/// How the routes of one kind of vehicle begin and end in time.
#[derive(Clone)]
pub struct Shift<'a> {
    terminal: City,
    pub calendar: Calendar,
    /// The shift, cut off at the last closing of the depot that it returns to.
    pub window: Window,
    /// The service at the first city, if there is one.
    pub opening: Option<Activity<'a>>,
    /// The earliest start of a route, and how that leaves the first city.
    pub start: f64,
    pub departure: Progress,
    closing: Span,
}

impl<'a> Shift<'a> {
    pub fn new(stops: &Stops<'a>, terminal: usize) -> Result<Self> {
        let (instance, vehicle) = (stops.instance, stops.vehicle(terminal));
        let calendar = instance.calendar_for(vehicle)?;
        let mut departure = Progress::at(vehicle.shift.earliest);
        let first = vehicle.first.map(|city| Task::new(instance, vehicle, city));
        if let Some(task) = &first {
            departure.moment = task.serve(departure.moment, &calendar);
            if !instance.has_vehicles() && !vehicle.returns() {
                departure.charge(task.due, task.service);
            }
        }
        let waited = std::mem::take(&mut departure.moment.wait);
        departure.moment.slack -= waited;
        Ok(Self {
            terminal: terminal as City,
            calendar,
            window: Window { latest: last_end(instance, vehicle), ..vehicle.shift },
            opening: first.map(|task| Activity::Service(task.service, task.windows)),
            start: vehicle.shift.earliest + waited,
            departure,
            closing: closing(instance, vehicle),
        })
    }

    /// The most time that a route can take.
    pub fn length(&self) -> f64 {
        (self.calendar.leeway.above(self.window.latest) - self.start).max(0.0)
    }

    /// The shift of a part, which leaves at `time`.
    pub fn from(&self, time: f64) -> Self {
        Self { start: time, departure: Progress::at(time), opening: None, ..self.clone() }
    }
}

impl<'a> Task<'a> {
    fn new(instance: &'a Instance, vehicle: &Vehicle, city: usize) -> Self {
        let (windows, due) = (instance.rules.times.windows(city), due_date(instance, city));
        Self { travel: 0.0, service: instance.service_time_for(vehicle, city), windows, due }
    }

    fn span(&self, instance: &Instance) -> Span {
        match self.windows {
            [] => Span { warp: 1.0, ..Span::FREE },
            [first, .., last] | [first @ last] => {
                Span::of(first.earliest, with_leeway(instance, last.latest), self.service)
            }
        }
    }

    /// A start that no window allows is put back to the last closing.
    #[inline]
    fn serve(&self, mut moment: Moment, calendar: &Calendar) -> Moment {
        let Self { service, windows, .. } = *self;
        let arrival = moment.time;
        match calendar.earliest_service(arrival, service, windows) {
            Some(start) => {
                let latest = calendar.window_ahead(start, windows).map_or(start, |it| it.latest);
                moment.wait += start - arrival;
                moment.slack = moment.slack.min(moment.wait + (latest - start).max(0.0));
                moment.time = calendar.finish(start, service);
            }
            None => {
                let last = windows.last().unwrap_or(&Window { earliest: 0.0, latest: -1.0 });
                let start = calendar.clear_of_breaks(arrival.max(last.earliest), service);
                moment.warp += (start - last.latest).max(f64::MIN_POSITIVE);
                moment.slack = moment.slack.min(moment.wait);
                moment.time = calendar.finish(last.latest, service);
            }
        }
        moment
    }
}

fn due_date(instance: &Instance, city: usize) -> DueDate {
    match instance.rules.times.due(city) {
        due if due.can_cost() => DueDate {
            time: due.time,
            forgiven: instance.leeway().above(due.time),
            weight: due.weight,
        },
        _ => DueDate::NEVER,
    }
}

fn last_end(instance: &Instance, vehicle: &Vehicle) -> f64 {
    let depot = vehicle.first.filter(|_| vehicle.returns());
    let closes = depot.map_or(f64::INFINITY, |city| instance.rules.times.timing(city).latest);
    closes.min(vehicle.shift.latest)
}

fn closing(instance: &Instance, vehicle: &Vehicle) -> Span {
    Span::of(0.0, with_leeway(instance, last_end(instance, vehicle).max(0.0)), 0.0)
}

/// Half of the leeway that a plan is judged with, so that no order of summing makes one of ours
/// break a limit, or loses one that keeps it.
pub fn with_leeway(instance: &Instance, limit: f64) -> f64 {
    limit + instance.leeway().of(limit) / 2.0
}
