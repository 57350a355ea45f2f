//! The problem that the search and the proofs see: stops, kinds of vehicle, and the rules.
//!
//! Its numbers are the caller's own, as floats, so no mix of magnitudes costs precision. It takes
//! memory linear in the instance until [`Problem::fill`] is called.

mod network;
mod order;
mod part;
mod stops;
mod timetable;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(super) use network::Network;
use network::{Reading, is_whole};
pub(super) use order::Order;
use order::Verdicts;
pub(super) use part::Joints;
pub(super) use stops::{NONE, Stops};
use timetable::with_leeway;
pub(super) use timetable::{Shift, Timetable};

use super::summaries::Load;
use crate::base::{Clock, memory};
use crate::model::instance::{Source, Table, Vehicle};
use crate::model::options::Objective;
use crate::problem::{Groups, infeasible};
use crate::{City, Error, Instance, Result};

/// Sums of integers beyond this are not exact as floats, with room for a few of them.
pub(super) const LARGEST_WHOLE: f64 = (1u64 << 50) as f64;

pub struct Problem<'a> {
    pub objective: Objective,
    pub timing: Timing,
    /// By terminal.
    pub kinds: Vec<Kind<'a>>,
    /// The kind of each route.
    pub routes: Vec<City>,
    pub networks: Vec<Network<'a>>,
    pub timetables: Vec<Timetable<'a>>,
    /// A plan visits one stop of each group, or pays to skip it. Each terminal is a group.
    pub groups: Groups<f64>,
    pub is_needed: Vec<bool>,
    pub order: Order,
    /// Those of the loads; 0 if no vehicle has a capacity.
    pub dimensions: usize,
    /// By stop, and then by dimension.
    loads: Vec<Load>,
    /// Whether a route with no job costs nothing and takes no time.
    pub has_vehicles: bool,
    pub has_dues: bool,
    has_choices: bool,
    /// By stop: whether a required arc makes it the first job of its route, and the last. Empty if
    /// none does.
    ties: Vec<[bool; 2]>,
    /// Whether a route can have to wait.
    pub has_waiting: bool,
    /// Whether one can be late for a window or a shift.
    pub has_deadlines: bool,
    /// Whether it is a lone route that may skip jobs, and whose only limit is on its length or its end.
    pub is_trimmed: bool,
    /// The earliest start of a route. A makespan counts from it.
    pub origin: f64,
    /// What the caller's objective has beyond this problem's.
    pub offset: f64,
    failure: Arc<OnceLock<Error>>,
}

/// How the time of a route is found.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Timing {
    /// Neither a rule nor the objective depends on it.
    None,
    /// By joining spans.
    Spans,
    /// Every stop with a due date is always late, and none waits: by shifting sums.
    Linear,
    /// Stop by stop.
    Walked,
}

/// Vehicles that are alike.
pub struct Kind<'a> {
    pub network: usize,
    pub timetable: usize,
    pub shift: Shift<'a>,
    /// These two have their leeway.
    pub capacity: Vec<f64>,
    pub max_length: f64,
    pub fixed_cost: f64,
    pub must_be_used: bool,
    /// By stop; empty for all.
    allowed: Vec<bool>,
}

impl<'a> Problem<'a> {
    /// Fails if the rules contradict each other in a way that shows without a look at the legs.
    pub fn new(stops: &'a Stops<'a>, objective: Objective, clock: &'a Clock) -> Result<Self> {
        let instance = stops.instance;
        memory::check_room(200 * stops.len())?;
        let base = base_of(instance, objective);
        let terminals = || std::iter::repeat_n((1, None), stops.terminals);
        let given = Groups::new(terminals().chain(stops.groups()))?;
        let mut verdicts = first_verdicts(stops, &given)?;
        let order = Order::new(stops, &given, &mut verdicts)?;
        let Verdicts { is_barred, is_needed } = verdicts;
        let groups = Groups::new(given.all().map(|group| {
            let is_free = !given.cities(group).any(|stop| is_needed[stop as usize]);
            let skip_cost = given.skip_cost(group).filter(|_| is_free);
            (given.cities(group).len(), skip_cost.map(|cost| cost - base as f64))
        }))?;
        let reading = Reading {
            stops,
            is_timed: instance.is_timed(objective),
            base,
            is_barred: Arc::new(is_barred),
            failure: Arc::default(),
            clock: clock.wall(),
        };
        let mut this = Self {
            objective,
            timing: Timing::None,
            kinds: Vec::new(),
            routes: Vec::new(),
            networks: Vec::new(),
            timetables: Vec::new(),
            offset: base as f64 * count_paid_costs(stops, &groups),
            has_choices: is_needed.contains(&false),
            groups,
            is_needed,
            order,
            dimensions: 0,
            loads: Vec::new(),
            has_vehicles: instance.has_vehicles(),
            has_dues: instance.rules.times.has_dues(),
            ties: memory::collect(stops.tied_to.iter().map(|ends| ends.map(|end| end != NONE)))?,
            has_waiting: false,
            has_deadlines: false,
            is_trimmed: false,
            origin: 0.0,
            failure: reading.failure.clone(),
        };
        this.add_loads(stops)?;
        this.add_kinds(stops, &reading)?;
        this.is_trimmed =
            this.has_one_limit() && this.has_choices && this.groups.count() == this.size();
        this.check()?;
        Ok(this)
    }

    fn has_one_limit(&self) -> bool {
        let (kind, timetable) = (&self.kinds[0], &self.timetables[0]);
        self.routes.len() == 1
            && self.order.is_empty()
            && (kind.max_length < f64::INFINITY || self.has_deadlines)
            && !(self.has_waiting || self.has_dues)
            && self.jobs().all(|job| timetable.span(job).latest >= kind.shift.window.latest)
    }

    fn add_loads(&mut self, stops: &Stops) -> Result<()> {
        let (loads, n) = (&stops.instance.rules.loads, stops.instance.size());
        let is_limited = |kind| stops.vehicle(kind).capacity.iter().any(|it| it.is_finite());
        if !(0..stops.terminals).any(is_limited) {
            return Ok(());
        }
        let count = loads.dimensions;
        let mut carried = memory::filled(0.0, n * count)?;
        for pair in &loads.pairs {
            for (dimension, amount) in pair.load.iter().enumerate() {
                carried[pair.pickup as usize * count + dimension] += amount;
                carried[pair.delivery as usize * count + dimension] -= amount;
            }
        }
        self.dimensions = count;
        self.loads = memory::with_capacity(stops.len() * count)?;
        for stop in 0..stops.len() as City {
            for dimension in 0..count {
                let amount = |load: &[f64]| load.get(dimension).copied().unwrap_or(0.0);
                let of_city = |city: usize| {
                    let taken = amount(loads.supply(city)) + carried[city * count + dimension];
                    Load::of(amount(loads.demand(city)), taken)
                };
                let members = stops.members(stop).iter().map(|&city| of_city(city as usize));
                self.loads.push(members.fold(Load::default(), Load::join));
            }
        }
        Ok(())
    }

    fn add_kinds(&mut self, stops: &'a Stops<'a>, reading: &Reading<'a>) -> Result<()> {
        let (instance, times) = (stops.instance, &stops.instance.rules.times);
        let vehicles = || (0..stops.terminals).map(|kind| stops.vehicle(kind));
        let is_walked = !times.breaks.is_empty()
            || vehicles().any(|vehicle| !vehicle.breaks.is_empty())
            || (0..instance.size()).any(|city| times.windows(city).len() > 1)
            || self.has_dues && stops.has_chains();
        let (mut network_owners, mut timetable_owners) = (Vec::new(), Vec::new());
        for (terminal, vehicle) in vehicles().enumerate() {
            let legs = (address(&vehicle.costs), address(&vehicle.travel_times));
            let network = index_of(legs, &mut network_owners);
            if network == self.networks.len() {
                self.networks.push(Network::new(reading.clone(), vehicle)?);
            }
            let chain_times = stops.has_chains().then_some(network);
            let timetable =
                index_of((address(&vehicle.service_times), chain_times), &mut timetable_owners);
            if timetable == self.timetables.len() {
                let network = &self.networks[network];
                self.timetables.push(Timetable::new(stops, vehicle, network, is_walked)?);
            }
            let kind = Kind::new(stops, terminal, vehicle, self.dimensions)?;
            memory::push(&mut self.kinds, Kind { network, timetable, ..kind })?;
            for _ in 0..stops.route_count(terminal) {
                memory::push(&mut self.routes, terminal as City)?;
            }
        }
        self.origin = self.kinds.iter().map(|kind| kind.shift.start).fold(f64::INFINITY, f64::min);
        if self.objective == Objective::Makespan {
            self.offset = self.origin;
        }
        self.choose_timing(is_walked);
        Ok(())
    }

    fn choose_timing(&mut self, is_walked: bool) {
        let visits = || self.timetables.iter().flat_map(|timetable| &timetable.visits);
        let has_deadlines = visits().any(|it| it.span.latest < f64::INFINITY || it.span.warp > 0.0)
            || self.kinds.iter().any(|kind| kind.shift.departure.moment.warp > 0.0);
        let has_waiting = is_walked || visits().any(|it| it.span.earliest > self.origin);
        let is_always_late = visits().all(|it| it.due.weight == 0.0 || it.due.time <= self.origin);
        self.timing = match () {
            _ if !(has_deadlines || self.is_time_driven()) => Timing::None,
            _ if !(is_walked || self.has_dues) => Timing::Spans,
            _ if is_always_late && !(has_waiting || has_deadlines) => Timing::Linear,
            _ => Timing::Walked,
        };
        self.has_deadlines = has_deadlines;
        self.has_waiting = has_waiting && self.timing != Timing::None;
    }

    /// Puts the legs in matrices, unless the clock runs out.
    pub fn fill(&mut self, clock: Option<&Clock>) -> Result<()> {
        self.networks.iter_mut().try_for_each(|network| network.fill(clock))?;
        self.check()
    }

    /// Fails if one of the caller's costs or times has turned out to be none.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// The number of stops.
    #[inline]
    pub fn size(&self) -> usize {
        self.is_needed.len()
    }

    #[inline]
    pub fn jobs(&self) -> Range<City> {
        self.kinds.len() as City..self.size() as City
    }

    /// The groups of the jobs.
    pub fn job_groups(&self) -> Range<u32> {
        self.kinds.len() as u32..self.groups.count() as u32
    }

    #[inline]
    pub fn is_terminal(&self, stop: City) -> bool {
        (stop as usize) < self.kinds.len()
    }

    /// Whether a job must be the first of its route, and whether the last.
    #[inline]
    pub fn ties(&self, job: City) -> [bool; 2] {
        self.ties.get(job as usize).copied().unwrap_or_default()
    }

    /// Whether a plan may leave stops out.
    #[inline]
    pub fn has_choices(&self) -> bool {
        self.has_choices
    }

    /// Whether time counts in the objective.
    #[inline]
    pub fn is_time_driven(&self) -> bool {
        self.has_dues || matches!(self.objective, Objective::Makespan | Objective::Duration)
    }

    #[inline(always)]
    pub fn loads(&self, stop: City) -> &[Load] {
        &self.loads[stop as usize * self.dimensions..][..self.dimensions]
    }

    /// Whether the order of a route cannot change its highest load.
    pub fn has_additive_loads(&self) -> bool {
        self.loads.iter().all(|load| load.change == -load.demand && load.peak == 0.0)
            || self.loads.iter().all(|load| load.demand == 0.0 && load.change == load.peak)
    }

    /// For each dimension, the mean size of the loads.
    pub fn usual_loads(&self) -> Vec<f64> {
        let mean = |dimension: usize| {
            let sizes = self.jobs().map(|job| self.loads(job)[dimension].highest());
            let (sum, count) =
                sizes.filter(|&size| size > 0.0).fold((0.0, 0), |it, size| (it.0 + size, it.1 + 1));
            if count > 0 { sum / f64::from(count) } else { 1.0 }
        };
        (0..self.dimensions).map(mean).collect()
    }

    /// Whether it is known that every plan is worth a whole number.
    pub fn is_whole(&self) -> bool {
        let mut visits = self.timetables.iter().flat_map(|timetable| &timetable.visits);
        let are_times_whole = self.objective != Objective::Duration
            && self.timetables[0].is_simple()
            && self.kinds.iter().all(|kind| {
                is_whole(kind.shift.departure.moment.time)
                    && is_whole(kind.shift.departure.lateness)
            })
            && visits.all(|it| {
                [it.span.earliest, it.span.duration, it.due.time, it.due.weight]
                    .into_iter()
                    .all(is_whole)
            });
        (!self.is_time_driven() || are_times_whole && is_whole(self.origin))
            && self
                .groups
                .skip_costs()
                .chain(self.kinds.iter().map(|kind| kind.fixed_cost))
                .all(is_whole)
            && self.networks.iter().all(Network::is_whole)
    }

    /// Whether some vehicles differ in their costs or times.
    pub fn has_unlike_vehicles(&self) -> bool {
        self.networks.len() > 1 || self.timetables.len() > 1
    }

    /// The routes with a job in an order, by their terminals.
    pub fn used_routes<'o>(&'o self, order: &'o [City]) -> impl Iterator<Item = City> + 'o {
        let starts =
            order.windows(2).filter(|it| self.is_terminal(it[0]) && !self.is_terminal(it[1]));
        starts.map(|start| start[0])
    }

    pub fn is_thread_safe(&self) -> bool {
        self.networks.iter().all(Network::is_thread_safe)
    }
}

impl<'a> Kind<'a> {
    fn new(
        stops: &Stops<'a>,
        terminal: usize,
        vehicle: &Vehicle,
        dimensions: usize,
    ) -> Result<Self> {
        let instance = stops.instance;
        let limit = |dimension| vehicle.capacity.get(dimension).copied().unwrap_or(f64::INFINITY);
        let may_serve = |stop| stops.members(stop).iter().all(|&it| vehicle.may_serve(it as usize));
        let listed = if vehicle.allowed.is_some() { stops.len() as City } else { 0 };
        Ok(Self {
            network: 0,
            timetable: 0,
            shift: Shift::new(stops, terminal)?,
            capacity: (0..dimensions).map(|it| with_leeway(instance, limit(it))).collect(),
            max_length: with_leeway(instance, vehicle.max_length),
            fixed_cost: vehicle.fixed_cost,
            must_be_used: vehicle.must_be_used,
            allowed: memory::collect((0..listed).map(may_serve))?,
        })
    }

    #[inline(always)]
    pub fn allows(&self, stop: City) -> bool {
        self.allowed.get(stop as usize).is_none_or(|&is_allowed| is_allowed)
    }

    pub fn allows_all(&self) -> bool {
        self.allowed.is_empty()
    }
}

/// Bars the jobs whose windows hold no time, and all if a required arc joins the ends.
fn first_verdicts(stops: &Stops, groups: &Groups<f64>) -> Result<Verdicts> {
    let (instance, all) = (stops.instance, 0..stops.len() as City);
    let is_needed = |stop| {
        let group = groups.of(stop);
        groups.cities(group).len() == 1 && groups.skip_cost(group).is_none()
    };
    let is_overdue = |city: &City| instance.rules.times.windows(*city as usize).is_empty();
    let overdue_city = |stop| stops.members(stop).iter().copied().find(is_overdue);
    let is_sealed_out = |stop: City| stops.is_sealed() && stop > 0;
    for stop in all.clone().filter(|&stop| is_needed(stop)) {
        if let Some(city) = overdue_city(stop) {
            let city = instance.label(city as usize);
            return Err(infeasible(format!("the window of {city} closes before time 0")));
        }
        if is_sealed_out(stop) {
            let city = stops.label(stop);
            return Err(infeasible(format!("the required arcs close a tour without {city}")));
        }
    }
    let is_barred = |stop| overdue_city(stop).is_some() || is_sealed_out(stop);
    Ok(Verdicts {
        is_barred: memory::collect(all.clone().map(is_barred))?,
        is_needed: memory::collect(all.map(is_needed))?,
    })
}

/// What is taken off each cost and skip cost so that sums of large integers stay exact. One tour
/// pays the same number of those as any other.
fn base_of(instance: &Instance, objective: Objective) -> i64 {
    let (least, most) = match &instance.source {
        Source::Matrix(Table::I64(grid)) => (grid.range.min as f64, grid.range.max as f64),
        Source::Matrix(Table::F64(grid)) => (grid.range.min, grid.range.max),
        _ => return 0,
    };
    let is_large = (LARGEST_WHOLE..1e19).contains(&(least.abs() * instance.size() as f64));
    let has_arcs = least <= most;
    let are_all_large = has_arcs && (least > 0.0 || most < least / 2.0);
    let is_one_tour = objective == Objective::Length && !instance.has_vehicles();
    if is_large && are_all_large && is_one_tour { least as i64 } else { 0 }
}

fn count_paid_costs(stops: &Stops, groups: &Groups<f64>) -> f64 {
    let open_ends = [stops.entries[0], stops.exits[0]].iter().filter(|&&end| end == NONE).count();
    let inner_arcs = (0..stops.len() as City).map(|stop| stops.members(stop).len().max(1) - 1);
    (groups.count() + inner_arcs.sum::<usize>()) as f64 - open_ends as f64
}

/// Copies of a vehicle share their lists, so equal addresses mean equal lists.
fn address<T>(list: &Option<Arc<T>>) -> Option<*const T> {
    list.as_ref().map(Arc::as_ptr)
}

/// Adds the key if it is new.
fn index_of<K: PartialEq>(key: K, keys: &mut Vec<K>) -> usize {
    keys.iter().position(|known| *known == key).unwrap_or_else(|| {
        keys.push(key);
        keys.len() - 1
    })
}
