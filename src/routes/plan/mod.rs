//! A plan that a search works on: all routes, and the stops left out.
//!
//! It always keeps the precedences, the pairs, the groups and what each vehicle may serve. It may
//! break the other rules, at the prices of its [`Weights`].

mod change;
mod estimates;
mod evaluator;
mod hint;
mod precedence;
mod proposal;
mod route;
mod timing;
mod walker;
mod weights;

use change::Undo;
pub(super) use estimates::Gauge;
use evaluator::Priced;
use precedence::Anchors;
pub(super) use precedence::Freedom;
pub(super) use proposal::{Proposal, Slice};
pub(super) use route::{Route, Totals};
pub(super) use walker::Walker;
pub(super) use weights::{FAULTS, Fault, PROHIBITIVE, Weights};

use super::problem::{NONE, Problem, Timing};
use super::summaries::Leg;
use super::summaries::Worth;
use super::tuning::STEP_WORK;
use crate::base::memory;
use crate::model::instance::Starts;
use crate::model::options::Objective;
use crate::{City, Result};

/// Where a stop is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    pub route: u32,
    pub position: u32,
}

const NOWHERE: Place = Place { route: NONE, position: 0 };

#[derive(Clone)]
pub struct Plan<'p> {
    pub problem: &'p Problem<'p>,
    weights: Weights,
    pub routes: Vec<Route<'p>>,
    /// The routes that count: those with a job, or the only one of an instance without vehicles.
    pub used: Vec<u32>,
    /// By kind, the others that a move may give a job.
    pub spare: Vec<Vec<u32>>,
    places: Vec<Place>,
    /// By group: its visited stop, or `NONE`.
    chosen: Vec<City>,
    /// The groups that must be visited, and are not. They are listed in no order.
    pub unserved: Vec<u32>,
    /// By group: where it is in that list.
    unserved_at: Vec<u32>,
    /// The skip costs that it pays.
    skips: f64,
    faulty_routes: usize,
    anchors: Anchors,
    /// The inverse of the usual load in each dimension.
    load_scales: Vec<f64>,
    has_additive_loads: bool,
    /// What the evaluator has last found, for each route of a change.
    priced: [Priced; 2],
    grown: timing::Grown,
    pending: [(Vec<City>, Vec<Leg>); 2],
    undo: Undo,
    /// If it is kept: the stops whose neighbours have changed.
    pub touched: Option<Vec<City>>,
    /// The steps of inner loops so far.
    pub steps: usize,
}

impl<'p> Plan<'p> {
    /// With no job on any route.
    pub fn new(problem: &'p Problem, weights: Weights) -> Result<Self> {
        let (n, groups) = (problem.size(), problem.groups.count());
        memory::check_room((500 + 100 * problem.dimensions) * n + 500 * problem.routes.len())?;
        let routes = problem.routes.iter().map(|&terminal| Route::new(problem, terminal));
        let mut this = Self {
            problem,
            weights,
            routes: routes.collect(),
            used: Vec::new(),
            spare: vec![Vec::new(); problem.kinds.len()],
            places: vec![NOWHERE; n],
            chosen: vec![NONE; groups],
            unserved: Vec::new(),
            unserved_at: vec![0; groups],
            skips: 0.0,
            faulty_routes: 0,
            anchors: Anchors::new(problem),
            load_scales: problem.usual_loads().iter().map(|load| 1.0 / load).collect(),
            has_additive_loads: problem.has_additive_loads(),
            priced: Default::default(),
            grown: Default::default(),
            pending: Default::default(),
            undo: Undo::new(problem.routes.len()),
            touched: None,
            steps: 0,
        };
        this.load(&[]);
        Ok(this)
    }

    /// Becomes an order that keeps what a plan always keeps. Routes that it lacks are empty.
    pub fn load(&mut self, order: &[City]) {
        let problem = self.problem;
        self.places.fill(NOWHERE);
        self.chosen.fill(NONE);
        self.routes.iter_mut().for_each(|route| route.stops.truncate(1));
        let mut next_route = 0;
        for &stop in order {
            if problem.is_terminal(stop) {
                next_route =
                    1 + problem.routes.partition_point(|&kind| kind < stop).max(next_route);
                continue;
            }
            let (route, stops) = (next_route as u32 - 1, &mut self.routes[next_route - 1].stops);
            self.places[stop as usize] = Place { route, position: stops.len() as u32 };
            self.chosen[problem.groups.of(stop) as usize] = stop;
            stops.push(stop);
        }
        for route in &mut self.routes {
            route.stops.push(route.terminal());
            route.legs.truncate(1);
            route.legs.extend(route.stops.windows(2).map(|it| route.network.leg(it[0], it[1])));
        }
        let is_used =
            |&index: &u32| !problem.has_vehicles || !self.routes[index as usize].is_empty();
        self.used = (0..self.routes.len() as u32).filter(is_used).collect();
        self.spare.iter_mut().for_each(Vec::clear);
        for index in (0..self.routes.len() as u32).rev().filter(|index| !is_used(index)) {
            self.spare[problem.routes[index as usize] as usize].push(index);
        }
        self.unserved.clear();
        for group in problem.groups.needed().skip(problem.kinds.len()) {
            if self.chosen[group as usize] == NONE {
                self.unserved_at[group as usize] = self.unserved.len() as u32;
                self.unserved.push(group);
            }
        }
        self.anchors = Anchors::new(problem);
        self.faulty_routes = 0;
        self.routes.iter_mut().for_each(|route| route.totals = Totals::default());
        (0..self.routes.len()).for_each(|index| self.recount(index));
        self.recount_skips();
        self.steps +=
            problem.size() * (3 + problem.networks[0].leg_work()) + 20 * self.routes.len();
    }

    /// Sums everything anew, which clears the rounding errors that changes leave.
    pub fn refresh(&mut self) {
        (0..self.used.len()).for_each(|at| self.recount(self.used[at] as usize));
        self.recount_skips();
    }

    fn recount(&mut self, index: usize) {
        self.routes[index].keep_summaries(0, 0, 0);
        self.grown = Default::default();
        let totals = self.totals_of(index);
        self.set_totals(index, totals);
    }

    fn recount_skips(&mut self) {
        let groups = &self.problem.groups;
        let absent = self.problem.job_groups().filter(|&it| self.chosen[it as usize] == NONE);
        self.skips = absent.filter_map(|group| groups.skip_cost(group)).sum();
        self.steps += groups.count() / 2;
    }

    fn totals_of(&mut self, index: usize) -> Totals {
        let (problem, route) = (self.problem, &mut self.routes[index]);
        let last = route.last();
        let mut totals = Totals { distance: route.distance(last), ..Totals::default() };
        if problem.timing != Timing::None && !(problem.has_vehicles && route.is_empty()) {
            totals.end = *route.lead(last);
        }
        if problem.dimensions > 0 {
            let kind = route.kind;
            let highest = route.lead_loads(last, problem).iter().map(|load| load.highest());
            totals.overload = evaluator::overload(highest, kind, &self.load_scales);
        }
        totals
    }

    #[inline]
    fn set_totals(&mut self, index: usize, totals: Totals) {
        let energy = self.energy_of(&self.routes[index], &totals);
        let route = &mut self.routes[index];
        self.faulty_routes += usize::from(totals.is_faulty(route.kind));
        self.faulty_routes -= usize::from(route.totals.is_faulty(route.kind));
        route.totals = totals;
        route.energy = energy;
        self.steps += std::mem::take(&mut route.made);
    }

    #[inline]
    fn energy_of(&self, route: &Route, totals: &Totals) -> f64 {
        let (problem, weights) = (self.problem, &self.weights);
        let mut energy = weights.of_distance(route.kind, totals.distance, route.is_empty());
        if problem.timing != Timing::None && !(problem.has_vehicles && route.is_empty()) {
            energy += weights.of_time(problem, route.kind, &totals.end);
        }
        energy + weights.of(Fault::Overload) * totals.overload
    }

    #[inline(always)]
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    pub fn set_weights(&mut self, weights: Weights) {
        self.weights = weights;
        let must_be_used = |kind: &usize| self.problem.kinds[*kind].must_be_used;
        let idle = (0..self.spare.len()).filter(must_be_used).flat_map(|kind| &self.spare[kind]);
        for &index in self.used.iter().chain(idle) {
            let route = &self.routes[index as usize];
            self.routes[index as usize].energy = self.energy_of(route, &route.totals);
        }
        self.steps += 4 * self.used.len();
    }

    /// Its work so far, in about nanoseconds.
    #[inline]
    pub fn work(&self) -> u64 {
        (self.steps * STEP_WORK) as u64
    }

    /// The route and the position of a job; `None` if it is left out.
    #[inline(always)]
    pub fn place(&self, stop: City) -> Option<(usize, usize)> {
        let Place { route, position } = self.places[stop as usize];
        (route != NONE).then_some((route as usize, position as usize))
    }

    /// The visited stop of a group.
    #[inline(always)]
    pub fn chosen(&self, group: u32) -> Option<City> {
        Some(self.chosen[group as usize]).filter(|&stop| stop != NONE)
    }

    /// What leaving a group out weighs.
    #[inline]
    pub fn skip_energy(&self, group: u32) -> f64 {
        self.problem.groups.skip_cost(group).unwrap_or(self.weights.unserved)
    }

    pub fn used_routes(&self) -> impl Iterator<Item = &Route<'p>> {
        self.used.iter().map(|&index| &self.routes[index as usize])
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.faulty_routes == 0 && self.unserved.is_empty()
    }

    /// Gives up a group that another search is in charge of.
    pub fn disown(&mut self, group: u32) {
        if self.chosen(group).is_none() && self.problem.groups.skip_cost(group).is_none() {
            self.strike_unserved(group);
        }
    }

    /// The same for a route with no job.
    pub fn disown_spare(&mut self, is_kept: impl Fn(u32) -> bool) {
        for spare in &mut self.spare {
            for &index in spare.iter().filter(|&&index| !is_kept(index)) {
                let route = &self.routes[index as usize];
                self.faulty_routes -= usize::from(route.totals.is_faulty(route.kind));
            }
            spare.retain(|&index| is_kept(index));
        }
    }

    /// By how much each rule is broken, by [`Fault`].
    pub fn faults(&self) -> [f64; FAULTS] {
        let mut sums = [0.0; FAULTS];
        let mut faulty = 0;
        for route in self.used_routes().take_while(|_| self.faulty_routes > 0) {
            let amounts = route.totals.faults(route.kind);
            sums.iter_mut().zip(amounts).for_each(|(sum, amount)| *sum += amount);
            faulty += usize::from(route.totals.is_faulty(route.kind));
        }
        // The others are vehicles that must be used, and are not.
        sums[Fault::MissingArc as usize] += (self.faulty_routes - faulty) as f64;
        sums
    }

    /// What it is worth, by the sums that changes have kept up to date.
    pub fn worth(&self) -> Worth {
        self.worth_by(|route| route.totals.end.moment.duration(route.kind.shift.start))
    }

    /// What it is worth to the last bit; `None` if it breaks a rule.
    pub fn exact_worth(&mut self) -> Result<Option<Worth>> {
        self.refresh();
        if !self.is_feasible() {
            return Ok(None);
        }
        if self.problem.objective != Objective::Duration || self.problem.timetables[0].is_simple() {
            return Ok(Some(self.worth()));
        }
        let (mut starts, mut durations) = (Starts::default(), 0.0);
        for route in self.used_routes() {
            let visits =
                route.stops.iter().zip(&route.legs).skip(1).map(|(&it, leg)| (leg.time, it));
            durations += route.timetable.least_duration(&route.kind.shift, visits, &mut starts)?;
        }
        let worth = self.worth_by(|_| 0.0);
        Ok(Some(Worth { value: worth.value + durations, ..worth })
            .filter(|it| it.value.is_finite()))
    }

    fn worth_by(&self, duration: impl Fn(&Route) -> f64) -> Worth {
        let (mut length, mut makespan, mut value) = (0.0, 0.0, self.skips);
        for route in self.used_routes() {
            length += route.totals.distance.length;
            makespan = route.totals.end.moment.time.max(makespan);
            value += route.totals.end.lateness + route.kind.fixed_cost;
        }
        value += match self.problem.objective {
            Objective::Length => length,
            Objective::Makespan => makespan - self.problem.origin,
            Objective::Duration => self.used_routes().map(duration).sum(),
            Objective::Penalty => 0.0,
        };
        Worth { value, length }
    }

    /// Writes it as an order.
    pub fn list(&self, order: &mut Vec<City>) {
        order.clear();
        self.routes.iter().for_each(|route| order.extend(&route.stops[..route.last()]));
    }

    pub fn order(&self) -> Vec<City> {
        let mut order = Vec::new();
        self.list(&mut order);
        order
    }
}
