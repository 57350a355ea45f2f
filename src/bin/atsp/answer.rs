//! A solution beside what was read: its routes stop by stop, with names and times.

use atsp::formats::Contents;
use atsp::{Length, Route, Solution};

use crate::report;

pub struct Answer<'a> {
    pub contents: &'a Contents,
    pub solution: &'a Solution,
    /// What the solution's length is called.
    pub objective: &'a str,
}

#[derive(Clone, Copy)]
pub struct Stop {
    pub city: usize,
    /// `None` if the plan has no times.
    pub times: Option<StopTimes>,
    /// False at the ends of a vehicle.
    pub is_job: bool,
}

#[derive(Clone, Copy)]
pub struct StopTimes {
    pub start: f64,
    pub end: f64,
    pub lateness: f64,
}

impl<'a> Answer<'a> {
    pub fn length(&self) -> Length {
        self.solution.length_i64().map_or(Length::Float(self.solution.length()), Length::Int)
    }

    pub fn has_vehicles(&self) -> bool {
        self.contents.instance.vehicle_count() > 0
    }

    pub fn kind(&self) -> &'static str {
        match self.contents.path() {
            _ if self.has_vehicles() => "plan",
            Some(_) => "path",
            None => "tour",
        }
    }

    /// A city's name, fit to print, or else its number.
    pub fn name(&self, city: usize) -> String {
        let names = self.contents.instance.names();
        names.map_or_else(|| (city + 1).to_string(), |names| report::printable(&names[city]))
    }

    pub fn vehicle_name(&self, route: Route) -> String {
        let name = self.contents.vehicle_name(route.vehicle());
        name.map_or_else(|| format!("vehicle {}", route.vehicle() + 1), report::printable)
    }

    /// By the clock, if the tables were.
    pub fn time(&self, time: f64) -> String {
        let unit = self.contents.timescale.unit_of_clock();
        unit.map_or_else(|| report::number(time), |seconds| report::clock(time * seconds))
    }

    pub fn used_routes(&self) -> impl Iterator<Item = Route<'a>> {
        self.solution.routes().filter(|route| !route.cities().is_empty())
    }

    /// The cities of all routes in turn, without the ends of vehicles.
    pub fn jobs(&self) -> impl Iterator<Item = Stop> {
        self.solution.routes().flat_map(jobs_of)
    }

    /// With the ends of the route's vehicle.
    pub fn stops(&self, route: Route) -> Vec<Stop> {
        let [first, last] = self.contents.ends_of(route.vehicle());
        let end = |city, time: Option<f64>, due: Option<f64>| {
            let lateness = time.zip(due).map_or(0.0, |(time, due)| (time - due).max(0.0));
            let times = time.map(|time| StopTimes { start: time, end: time, lateness });
            Stop { city, times, is_job: false }
        };
        let first = first.map(|city| end(city, route.start_time(), None));
        let last = last.map(|city| end(city, route.end_time(), self.contents.due(city)));
        first.into_iter().chain(jobs_of(route)).chain(last).collect()
    }

    /// The arcs of a route in order, with the one that closes a round trip.
    pub fn steps(&self, route: Route) -> Vec<(usize, usize)> {
        let mut cities: Vec<_> = self.stops(route).iter().map(|stop| stop.city).collect();
        if self.kind() == "tour" && cities.len() > 1 {
            cities.push(cities[0]);
        }
        cities.windows(2).map(|ends| (ends[0], ends[1])).collect()
    }

    /// The parts of the objective that are not 0, by their names.
    pub fn parts(&self) -> Vec<(&'a str, f64)> {
        let parts = self.solution.parts();
        let all = [
            ("arcs", if self.objective == "length" { parts.arcs } else { 0.0 }),
            (self.objective, parts.time),
            ("lateness", parts.lateness),
            ("skip costs", parts.skips),
            ("fixed costs", parts.fixed),
        ];
        all.into_iter().filter(|part| part.1 != 0.0).collect()
    }
}

fn jobs_of(route: Route) -> impl Iterator<Item = Stop> {
    route.cities().iter().enumerate().map(move |(at, &city)| {
        let times = || {
            let (start, end) = (route.start_times()?[at], route.end_times()?[at]);
            Some(StopTimes { start, end, lateness: route.lateness()?[at] })
        };
        Stop { city, times: times(), is_job: true }
    })
}
