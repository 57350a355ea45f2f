//! An instance's vehicles, and what the instance looks like to each of them.

use std::ops::Range;

use super::{Calendar, Instance, Length, MOST_CITIES, Vehicle};
use crate::base::refuse;
use crate::{City, Error, Result, memory};

/// Stands between two routes in a list of cities. With vehicles, every such list holds the routes
/// in the order of the vehicles, without their ends.
pub const NEXT_ROUTE: usize = usize::MAX - 1;

#[derive(Default)]
pub(crate) struct Fleet {
    /// In the order in which they were added.
    pub kinds: Vec<Kind>,
    is_end: Vec<bool>,
    /// Of the first vehicles, if a file has named them.
    pub names: Vec<String>,
}

/// Vehicles that are alike.
pub(crate) struct Kind {
    pub vehicle: Vehicle,
    /// Their places in the fleet.
    pub indices: Range<usize>,
}

impl Fleet {
    pub fn len(&self) -> usize {
        self.kinds.last().map_or(0, |kind| kind.indices.end)
    }

    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    pub fn vehicle(&self, index: usize) -> &Vehicle {
        &self.kinds[self.kinds.partition_point(|kind| kind.indices.end <= index)].vehicle
    }

    /// Whether a vehicle starts or ends there, so that the city is no job.
    pub fn is_end(&self, city: usize) -> bool {
        self.is_end.get(city).is_some_and(|&is_end| is_end)
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut kinds = memory::with_capacity(self.kinds.len())?;
        for Kind { vehicle, indices } in &self.kinds {
            kinds.push(Kind { vehicle: vehicle.try_clone()?, indices: indices.clone() });
        }
        Ok(Self { kinds, is_end: memory::copy(&self.is_end)?, names: self.names.clone() })
    }
}

impl Instance<'_> {
    /// Adds `count` copies of a vehicle. Each gets one route, which may be empty, and lists of
    /// cities then have [`NEXT_ROUTE`] between the routes.
    pub fn add_vehicles(&mut self, vehicle: &Vehicle, count: usize) -> Result<&mut Self> {
        let (n, first) = (self.size(), self.vehicle_count());
        if !(1..=MOST_CITIES - first).contains(&count) {
            refuse!("the count of vehicles must be from 1 to {}, not {count}", MOST_CITIES - first);
        }
        self.check_vehicle(vehicle).map_err(|error| match error {
            Error::InvalidArgument(why) => {
                Error::InvalidArgument(format!("for {}, {why}", self.vehicle_label(first)))
            }
            other => other,
        })?;
        let Fleet { kinds, is_end, .. } = &mut self.rules.fleet;
        let is_end = memory::filled_once(is_end, false, n)?;
        memory::push(kinds, Kind { vehicle: vehicle.try_clone()?, indices: first..first + count })?;
        vehicle.first.iter().chain(&vehicle.last).for_each(|&city| is_end[city] = true);
        self.rules.loads.dimensions = self.rules.loads.dimensions.max(vehicle.capacity.len());
        Ok(self)
    }

    /// How many vehicles have been added.
    pub fn vehicle_count(&self) -> usize {
        self.rules.fleet.len()
    }

    pub(crate) fn has_vehicles(&self) -> bool {
        !self.rules.fleet.is_empty()
    }

    /// How a message refers to a vehicle.
    pub(crate) fn vehicle_label(&self, index: usize) -> String {
        match self.rules.fleet.names.get(index) {
            Some(name) if name.starts_with("vehicle ") => name.clone(),
            Some(name) => format!("vehicle \"{name}\""),
            None => format!("vehicle {}", index + self.first_number),
        }
    }

    /// What an arc costs this vehicle; `None` if it is missing or forbidden.
    pub(crate) fn cost_for(
        &self,
        vehicle: &Vehicle,
        from: usize,
        to: usize,
    ) -> Result<Option<Length>> {
        match &vehicle.costs {
            Some(_) if self.forbidden.contains(&(from, to)) => Ok(None),
            Some(costs) => costs.cost(from, to),
            None => self.cost(from, to),
        }
    }

    /// How long this vehicle takes for an arc that costs it `cost`; `None` if its times lack it.
    pub(crate) fn travel_time_for(
        &self,
        vehicle: &Vehicle,
        from: usize,
        to: usize,
        cost: f64,
    ) -> Result<Option<f64>> {
        match &vehicle.travel_times {
            Some(times) => Ok(times.cost(from, to)?.map(Length::to_f64)),
            None => self.travel_time(from, to, cost),
        }
    }

    pub(crate) fn service_time_for(&self, vehicle: &Vehicle, city: usize) -> f64 {
        let own = vehicle.service_times.as_ref().map(|durations| durations[city]);
        own.unwrap_or_else(|| self.rules.times.service_time(city))
    }

    /// The instance's breaks and the vehicle's together.
    pub(crate) fn calendar_for(&self, vehicle: &Vehicle) -> Result<Calendar> {
        Calendar::new(self.rules.times.breaks.iter().chain(&vehicle.breaks), self.leeway())
    }

    fn check_vehicle(&self, vehicle: &Vehicle) -> Result<()> {
        let highest_allowed = vehicle.allowed.as_ref().and_then(|allowed| allowed.last().copied());
        let cities = [vehicle.first, vehicle.last, highest_allowed];
        cities.into_iter().flatten().try_for_each(|city| self.check_city(city))?;
        let sizes = [
            ("costs", vehicle.costs.as_ref().map(|costs| costs.size())),
            ("travel times", vehicle.travel_times.as_ref().map(|times| times.size())),
            ("service times", vehicle.service_times.as_ref().map(|durations| durations.len())),
        ];
        for (what, size) in sizes {
            if let Some(size) = size.filter(|&size| size != self.size()) {
                refuse!("the {what} are for {size} cities, but the instance has {}", self.size());
            }
        }
        vehicle.travel_times.iter().try_for_each(|times| self.check_travel_times(times))?;
        self.rules.loads.check_dimensions(vehicle.capacity.len(), || "the capacity".into())
    }

    /// Refuses the rules that have no meaning beside these vehicles.
    pub(super) fn check_fleet(&self) -> Result<()> {
        let fleet = &self.rules.fleet;
        if !self.chains.is_empty() {
            refuse!("several chains of fixed edges do not combine with vehicles");
        }
        let (first, last) = self.path.unwrap_or_default();
        for (what, city) in [("depot", self.rules.depot), ("first", first), ("last", last)] {
            if let Some(city) = city.filter(|&city| !fleet.is_end(city)) {
                let city = self.label(city);
                refuse!("{city} is given as {what}, but no vehicle starts or ends there");
            }
        }
        let mut required = self.required.iter();
        if let Some(&(from, to)) = required.find(|arc| fleet.is_end(arc.0) && fleet.is_end(arc.1)) {
            refuse!("{} cannot be required: both are ends of vehicles", self.arc_label(from, to));
        }
        if let Some((city, rule)) = self.rule_on_an_end() {
            let city = self.label(city);
            refuse!("{city} is the end of a vehicle and so no job, but it {rule}");
        }
        Ok(())
    }

    fn rule_on_an_end(&self) -> Option<(usize, &'static str)> {
        let (rules, loads) = (&self.rules, &self.rules.loads);
        let skip_cost = |city: usize| rules.skip_cost(&[city as City]);
        let all_have_skip_costs = (0..self.size()).all(|city| skip_cost(city).is_some());
        let is_load = |load: &[f64]| load.iter().any(|&amount| amount > 0.0);
        let own_rule = |city: usize| {
            let has_skip_cost = skip_cost(city).is_some_and(|cost| cost != 0.0);
            let candidates = [
                (rules.group_of(city).is_some(), "is in a group"),
                (has_skip_cost && !all_have_skip_costs, "has a skip cost"),
                (is_load(loads.demand(city)), "has a demand"),
                (is_load(loads.supply(city)), "has a supply"),
            ];
            candidates.into_iter().find(|&(holds, _)| holds).map(|(_, rule)| (city, rule))
        };
        let in_pairs = loads.pairs.iter().flat_map(|pair| [pair.pickup, pair.delivery]);
        let in_sets = rules.set_precedences.iter().flat_map(|sets| [&sets.before, &sets.after]);
        let in_precedences = rules.precedences.iter().flat_map(|&(before, after)| [before, after]);
        let in_precedences = in_precedences.chain(in_sets.flatten().copied());
        let mut shared_rules = (in_pairs.map(|city| (city as usize, "is in a pair")))
            .chain(in_precedences.map(|city| (city as usize, "is in a precedence")));
        let mut ends = (0..self.size()).filter(|&city| rules.fleet.is_end(city));
        ends.find_map(own_rule).or_else(|| shared_rules.find(|it| rules.fleet.is_end(it.0)))
    }
}
