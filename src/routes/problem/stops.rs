//! The caller's cities as stops, and the way back.
//!
//! The first stops are terminals, one for each kind of vehicle: a route leaves its terminal at the
//! vehicle's first city, and enters it at the last. An instance without vehicles has one, whose ends
//! are its depot or those of its path. The other stops are jobs: a city, or a chain of required arcs.
//!
//! An *order* lists a whole plan: each route's terminal, and then its jobs.

use crate::base::memory;
use crate::model::instance::{NEXT_ROUTE, Vehicle};
use crate::model::options::Objective;
use crate::problem::{Reduction, infeasible};
use crate::{City, Instance, Result};

/// Stands for an open end, and for no stop.
pub const NONE: City = City::MAX;

pub struct Stops<'a> {
    pub instance: &'a Instance<'a>,
    jobs: Reduction,
    /// The vehicle of an instance that has none.
    lone_vehicle: Vehicle,
    pub terminals: usize,
    /// By stop: the city that it is entered at, and the one that it is left at.
    pub entries: Vec<City>,
    pub exits: Vec<City>,
    /// By stop: the end of a vehicle that a required arc joins to its entry, and to its exit.
    pub tied_to: Vec<[City; 2]>,
}

impl<'a> Stops<'a> {
    /// Fails if the required arcs contradict each other.
    pub fn new(instance: &'a Instance<'a>, objective: Objective) -> Result<Self> {
        let depot = instance.visited_depot(objective);
        let (first, last) = instance.path.unwrap_or((depot, depot));
        let last = last.filter(|_| depot.is_some() || last != first);
        let mut lone_vehicle = Vehicle::new(first, last);
        lone_vehicle.must_be_used = first.is_none() && last.is_none();

        let kinds = &instance.rules.fleet.kinds;
        let lone = kinds.is_empty().then_some(&lone_vehicle);
        let vehicles = memory::collect(kinds.iter().map(|kind| &kind.vehicle).chain(lone))?;
        let ends = vehicles.iter().flat_map(|vehicle| [vehicle.first, vehicle.last]).flatten();
        if kinds.is_empty() && !instance.required.is_empty() && !instance.has_choices() {
            Reduction::new(instance)?;
        }
        let jobs = Reduction::of_jobs(instance, &memory::collect(ends)?)?;

        let code = |city: Option<usize>| city.map_or(NONE, |city| city as City);
        let entries = vehicles.iter().map(|vehicle| vehicle.last);
        let entries = entries.chain(jobs.nodes().map(|node| jobs.entry(node)));
        let exits = vehicles.iter().map(|vehicle| vehicle.first);
        let exits = exits.chain(jobs.nodes().map(|node| jobs.exit(node)));
        let mut this = Self {
            instance,
            terminals: vehicles.len(),
            entries: memory::collect(entries.map(code))?,
            exits: memory::collect(exits.map(code))?,
            tied_to: Vec::new(),
            jobs,
            lone_vehicle,
        };
        this.tie_to_ends()?;
        Ok(this)
    }

    fn tie_to_ends(&mut self) -> Result<()> {
        let (instance, count) = (self.instance, self.len());
        for &(from, to) in &instance.required {
            let conflict = |why: &str| {
                Err(infeasible(format!("{} is required, but {why}", instance.arc_label(from, to))))
            };
            let (stop, side, end) = match (self.stop_of(from), self.stop_of(to)) {
                (Some(_), Some(_)) => continue,
                (None, Some(stop)) => (stop, 0, from),
                (Some(stop), None) => (stop, 1, to),
                (None, None) => (0, 0, from),
            };
            let ends = [&self.exits, &self.entries][side];
            if !ends[..self.terminals].contains(&(end as City)) {
                return conflict("it leads into a first city or out of a last");
            }
            let (own_ends, own) = [(&self.entries, to), (&self.exits, from)][side];
            let is_inner = own_ends[stop as usize] != own as City;
            let tie = &mut memory::filled_once(&mut self.tied_to, [NONE; 2], count)?[stop as usize];
            if tie[side] != NONE || is_inner {
                return conflict("so is another at the same city");
            }
            tie[side] = end as City;
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether a required arc leads from the first city straight to the last.
    pub fn is_sealed(&self) -> bool {
        self.tied_to.first().is_some_and(|tie| tie[0] != NONE)
    }

    pub fn vehicle(&self, terminal: usize) -> &Vehicle {
        let kind = self.instance.rules.fleet.kinds.get(terminal);
        kind.map_or(&self.lone_vehicle, |kind| &kind.vehicle)
    }

    /// How many vehicles of a kind the caller has.
    pub fn vehicle_count(&self, terminal: usize) -> usize {
        self.instance.rules.fleet.kinds.get(terminal).map_or(1, |kind| kind.indices.len())
    }

    /// How many of them a plan has routes for: no more than could have a job.
    pub fn route_count(&self, terminal: usize) -> usize {
        self.vehicle_count(terminal).min(self.jobs.size() + 1)
    }

    /// The size and the skip cost of each group of jobs.
    pub fn groups(&self) -> impl Iterator<Item = (usize, Option<f64>)> {
        let groups = &self.jobs.groups;
        groups.all().map(|group| (groups.cities(group).len(), groups.skip_cost(group)))
    }

    /// The cities of a job. A terminal has none.
    #[inline]
    pub fn members(&self, stop: City) -> &[City] {
        stop.checked_sub(self.terminals as City).map_or(&[], |node| self.jobs.members(node))
    }

    pub fn has_chains(&self) -> bool {
        self.entries[self.terminals..] != self.exits[self.terminals..]
    }

    /// `None` for an end of a vehicle, and for a city whose group is served by a pinned one.
    pub fn stop_of(&self, city: usize) -> Option<City> {
        self.jobs.node_of(city).map(|node| node + self.terminals as City)
    }

    /// How a message refers to a stop.
    pub fn label(&self, stop: City) -> String {
        let (entry, exit) = (self.entries[stop as usize], self.exits[stop as usize]);
        let Some(city) = [entry, exit].into_iter().find(|&city| city != NONE) else {
            return "the ends of the path".into();
        };
        let is_chain = self.members(stop).len() > 1;
        let chain = if is_chain { " (with the required arcs from it)" } else { "" };
        format!("{}{chain}", self.instance.label(city as usize))
    }

    /// The caller's list for an order. Among like vehicles those with a job come first, unless it
    /// `keeps_vehicles` as a plan of the caller's has them.
    pub fn expand(&self, order: &[City], keeps_vehicles: bool) -> Result<Vec<usize>> {
        let has_vehicles = self.instance.has_vehicles();
        let mut cities =
            memory::with_capacity(self.instance.size() + self.instance.vehicle_count())?;
        let lone = Some(&self.lone_vehicle).filter(|_| !has_vehicles);
        cities.extend(lone.and_then(|vehicle| vehicle.first));
        let (mut routes, mut kind) = (0, 0);
        for (at, &stop) in order.iter().enumerate() {
            let is_idle = order.get(at + 1).is_none_or(|&next| (next as usize) < self.terminals);
            if has_vehicles && (stop as usize) < self.terminals && (keeps_vehicles || !is_idle) {
                let first_index = self.instance.rules.fleet.kinds[stop as usize].indices.start;
                let index = if stop == kind { routes } else { first_index };
                let begun = routes.max(1) - 1;
                cities.extend(std::iter::repeat_n(NEXT_ROUTE, index - begun));
                (routes, kind) = (index + 1, stop);
            }
            cities.extend(self.members(stop).iter().map(|&city| city as usize));
        }
        let unlisted = self.instance.vehicle_count().saturating_sub(routes.max(1));
        cities.extend(std::iter::repeat_n(NEXT_ROUTE, unlisted));
        cities.extend(lone.and_then(|vehicle| vehicle.last.filter(|_| !vehicle.returns())));
        Ok(cities)
    }

    /// The order in which the caller's list enters the jobs.
    pub fn reduce(&self, cities: &[usize]) -> Result<Vec<City>> {
        let entered = |&city: &usize| {
            self.stop_of(city).filter(|&stop| self.entries[stop as usize] == city as City)
        };
        let mut order = Vec::new();
        if !self.instance.has_vehicles() {
            let depot = self.lone_vehicle.first.filter(|_| self.lone_vehicle.returns());
            let start = cities.iter().position(|&city| Some(city) == depot).unwrap_or(0);
            let jobs = cities[start..].iter().chain(&cities[..start]).filter_map(entered);
            return memory::collect(std::iter::once(0).chain(jobs));
        }
        let mut lists = cities.split(|&city| city == NEXT_ROUTE);
        for terminal in 0..self.terminals {
            let (given, kept) = (self.vehicle_count(terminal), self.route_count(terminal));
            let mut spare = given - kept;
            for _ in 0..given {
                let Some(list) = lists.next() else { break };
                if list.is_empty() && spare > 0 {
                    spare -= 1;
                    continue;
                }
                memory::push(&mut order, terminal as City)?;
                list.iter()
                    .filter_map(entered)
                    .try_for_each(|job| memory::push(&mut order, job))?;
            }
        }
        Ok(order)
    }
}
