//! The cities of a tour file as they arrive, and the routes that they belong to.

use std::collections::HashMap;

use crate::base::StableSort;
use crate::formats::Names;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::number::parse_index;
use crate::{Instance, NEXT_ROUTE, Result, memory};

/// Which cities a tour file must have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coverage {
    /// Each city once, but for the ends of vehicles.
    All,
    /// Any of them once. The instance's rules say which may be left out.
    Some,
    /// Any of them, among cities that no longer exist, which are passed over.
    Outdated,
    /// Any of them, any number of times. The tour is going to be judged.
    Unchecked,
}

pub(super) struct Visits<'a> {
    instance: &'a Instance<'a>,
    pub names: &'a Names<'a>,
    coverage: Coverage,
    /// Each city with its route.
    order: Vec<(usize, usize)>,
    /// The line on which each city is visited, or 0.
    lines: Vec<usize>,
    /// The line on which the first city has come again, as people end a round trip.
    closed: Option<usize>,
    route: usize,
    route_has_jobs: bool,
    /// Whether a vehicle's end has followed jobs, so that the next job starts another route.
    is_back: bool,
    /// The routes of vehicles that a table calls by name.
    named_routes: HashMap<String, usize>,
    /// Why the first city was passed over, and how many were.
    gone: Option<(String, usize)>,
}

impl<'a> Visits<'a> {
    pub fn new(instance: &'a Instance, names: &'a Names, coverage: Coverage) -> Result<Self> {
        Ok(Self {
            instance,
            names,
            coverage,
            order: Vec::new(),
            lines: memory::filled(0, names.size())?,
            closed: None,
            route: 0,
            route_has_jobs: false,
            is_back: false,
            named_routes: HashMap::new(),
            gone: None,
        })
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    pub fn has_routes(&self) -> bool {
        self.instance.has_vehicles()
    }

    pub fn end_route(&mut self) {
        self.start_route(self.route + usize::from(self.has_routes()));
    }

    fn start_route(&mut self, route: usize) {
        (self.route, self.route_has_jobs, self.is_back) = (route, false, false);
    }

    /// `vehicle` is a number from 1. Names count in the order in which they come.
    pub fn go_to_route(&mut self, line: usize, vehicle: &str) -> Result<()> {
        let next = self.named_routes.len();
        let route = match parse_index(vehicle) {
            _ if vehicle.is_empty() => return Ok(()),
            Some(0) => return Err(at_line(line, "vehicles count from 1")),
            Some(number) => number - 1,
            None => *self.named_routes.entry(vehicle.to_owned()).or_insert(next),
        };
        self.start_route(route);
        Ok(())
    }

    pub fn visit(&mut self, line: usize, city: Result<usize, String>) -> Result<()> {
        let city = match city {
            Err(cause) if self.coverage == Coverage::Outdated => {
                self.pass_over(cause);
                return Ok(());
            }
            city => city.map_err(|cause| at_line(line, cause))?,
        };
        if self.instance.rules.fleet.is_end(city) {
            self.is_back = self.route_has_jobs;
            return Ok(());
        } else if self.is_back {
            self.end_route();
        }
        let vehicles = self.instance.vehicle_count();
        if self.route >= vehicles.max(1) {
            let cause =
                format!("there is no vehicle for route {}, but only {vehicles}", self.route + 1);
            return self.visit(line, Err(cause));
        }
        if let Some(line) = self.closed.take() {
            self.add(line, self.order[0].1)?;
        }
        let is_whole = self.coverage != Coverage::All || self.order.len() == self.lines.len();
        if !self.has_routes() && is_whole && self.order.first() == Some(&(0, city)) {
            self.closed = Some(line);
            return Ok(());
        }
        self.add(line, city)
    }

    fn pass_over(&mut self, cause: String) {
        self.gone.get_or_insert((cause, 0)).1 += 1;
    }

    fn add(&mut self, line: usize, city: usize) -> Result<()> {
        let earlier = std::mem::replace(&mut self.lines[city], line);
        if earlier != 0 && self.coverage != Coverage::Unchecked {
            let first =
                if earlier == line { String::new() } else { format!(", first on line {earlier}") };
            let city = self.names.mention(city);
            return Err(at_line(line, format!("city {city} is visited twice{first}")));
        }
        self.route_has_jobs = true;
        push(&mut self.order, (self.route, city))
    }

    /// With [`NEXT_ROUTE`] between the routes of all vehicles.
    pub fn finish(mut self) -> Result<(Vec<usize>, Option<String>)> {
        let is_missing =
            |&city: &usize| self.lines[city] == 0 && !self.instance.rules.fleet.is_end(city);
        let must_have_more =
            self.coverage == Coverage::All || (self.is_empty() && !self.has_routes());
        if let Some(missing) = (0..self.lines.len()).find(is_missing).filter(|_| must_have_more) {
            let (found, size) = (self.order.len(), self.lines.len());
            let missing = self.names.mention(missing);
            return Err(unreadable(format!(
                "the tour visits {found} of {size} cities: city {missing} is missing"
            )));
        }
        // The rows of a table may come in any order of vehicles.
        self.order.stable_sort_by_key(|&(route, _)| route);
        let (mut plan, mut visits) = (Vec::new(), self.order.into_iter().peekable());
        for route in 0..self.instance.vehicle_count().max(1) {
            while let Some((_, city)) = visits.next_if(|visit| visit.0 == route) {
                push(&mut plan, city)?;
            }
            push(&mut plan, NEXT_ROUTE)?;
        }
        plan.pop();
        let note = |(cause, count)| format!("{count} of the tour's stops are passed over: {cause}");
        Ok((plan, self.gone.map(note)))
    }
}
