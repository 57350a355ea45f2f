//! The one judge of a plan: what it is worth in the caller's terms, and each rule that it breaks.
//!
//! It takes time linear in the plan and the rules, but for binary searches and the best start of a
//! route among many windows and breaks.

mod arcs;
mod evaluation;
mod lists;
mod loads;
mod order;
mod times;
mod visits;

use std::ops::Range;

pub(crate) use evaluation::RouteFigures;
pub use evaluation::{Evaluation, Parts, Violation};

use super::{Calendar, Instance, Length, NEXT_ROUTE, Sum, Vehicle};
use crate::base::refuse;
use crate::model::options::Objective;
use crate::{Options, Result, memory};

/// The position of a city that a plan leaves out.
const ABSENT: u32 = u32::MAX;

impl Instance<'_> {
    /// The length of a cycle, a path or several routes, with the skip costs of what is left out,
    /// the lateness and the fixed costs.
    ///
    /// A list that lacks a city or repeats one is [`InvalidArgument`](crate::Error), and so is a
    /// tour that uses a missing arc or breaks a rule. A cycle may be listed from any of its cities.
    pub fn tour_length(&self, tour: &[usize]) -> Result<Length> {
        Ok(self.evaluate(tour, Objective::Length)?.value)
    }

    /// Like [`tour_length`](Self::tour_length), in the objective of these options.
    #[doc(hidden)]
    pub fn check_tour(&self, tour: &[usize], options: &Options) -> Result<Evaluation> {
        self.evaluate(tour, options.settings.objective)
    }

    /// What a plan is worth. The first rule that it breaks is an error.
    pub(crate) fn evaluate(&self, plan: &[usize], objective: Objective) -> Result<Evaluation> {
        Judge::new(self, plan, objective, false)?.judge()
    }

    /// What a plan is worth, and all the rules that it breaks.
    pub(crate) fn assess(&self, plan: &[usize], objective: Objective) -> Result<Evaluation> {
        Judge::new(self, plan, objective, true)?.judge()
    }
}

struct Judge<'a> {
    instance: &'a Instance<'a>,
    objective: Objective,
    /// As the caller lists it, but a round trip from its depot where that matters.
    plan: &'a [usize],
    /// By how many places the caller's round trip must be turned for that.
    turn: usize,
    /// Where each city first stands in the turned plan.
    positions: Vec<u32>,
    /// The route at each position; empty with no vehicles.
    route_at: Vec<u32>,
    collects_violations: bool,
    sums: Sums,
    found: Evaluation,
}

/// The parts of the objective.
#[derive(Default)]
struct Sums {
    arcs: Sum,
    makespan: f64,
    duration: Sum,
    lateness: Sum,
    skips: Sum,
    fixed: Sum,
}

/// One route of the plan.
struct Route<'a> {
    index: usize,
    /// With no vehicles, one with open ends and no limits.
    vehicle: &'a Vehicle,
    /// Its part of the plan.
    positions: Range<usize>,
    /// The cities served: those listed, and the vehicle's ends.
    stops: &'a [usize],
    /// Whether it goes back to its first stop, which is not served again.
    returns: bool,
}

impl Route<'_> {
    fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        let stops = self.stops;
        let closing = (self.returns && stops.len() > 1).then(|| (stops[stops.len() - 1], stops[0]));
        stops.windows(2).map(|pair| (pair[0], pair[1])).chain(closing)
    }

    /// The position of a stop in the plan; `None` for an end of the vehicle.
    fn position_of(&self, stop: usize) -> Option<usize> {
        let listed = stop.checked_sub(usize::from(self.vehicle.first.is_some()))?;
        (listed < self.positions.len()).then_some(self.positions.start + listed)
    }
}

impl<'a> Judge<'a> {
    fn new(
        instance: &'a Instance,
        plan: &'a [usize],
        objective: Objective,
        collects_violations: bool,
    ) -> Result<Self> {
        instance.check_rules(objective)?;
        instance.check_list(plan, if instance.has_vehicles() { "the plan" } else { "the tour" })?;
        let needs_depot = instance.is_timed(objective)
            || instance.has_order_rules(objective)
            || instance.rules.loads.dimensions > 0;
        Ok(Self {
            instance,
            objective,
            plan,
            turn: if needs_depot { instance.position_of_depot(plan) } else { 0 },
            positions: memory::filled(ABSENT, instance.size())?,
            route_at: Vec::new(),
            collects_violations,
            sums: Sums::default(),
            found: Evaluation::default(),
        })
    }

    fn judge(self) -> Result<Evaluation> {
        if self.turn == 0 {
            return self.judge_turned();
        }
        let (before, after) = self.plan.split_at(self.turn);
        let turned = memory::collect(after.iter().chain(before).copied())?;
        let mut found = Judge { plan: &turned, ..self }.judge_turned()?;
        for list in [&mut found.start_times, &mut found.end_times, &mut found.lateness] {
            list.iter_mut().for_each(|list| list.rotate_right(before.len()));
        }
        Ok(found)
    }

    fn judge_turned(mut self) -> Result<Evaluation> {
        self.check_visits()?;
        self.check_required_arcs()?;
        self.check_order()?;
        if self.instance.is_timed(self.objective) {
            let zeros = || memory::filled(0.0, self.plan.len()).map(Some);
            self.found.start_times = zeros()?;
            self.found.end_times = zeros()?;
            self.found.lateness = zeros()?;
        }
        if self.instance.has_vehicles() {
            self.judge_fleet()?;
        } else {
            self.judge_tour()?;
        }
        self.add_up()
    }

    fn judge_tour(&mut self) -> Result<()> {
        let vehicle = &Vehicle::new(None, None);
        let returns = self.instance.path.is_none();
        let route =
            Route { index: 0, vehicle, positions: 0..self.plan.len(), stops: self.plan, returns };
        self.judge_route(&route, &self.instance.calendar_for(vehicle)?, &self.pair_changes()?)
    }

    fn judge_fleet(&mut self) -> Result<()> {
        let (instance, pair_changes) = (self.instance, self.pair_changes()?);
        let mut lists = self.plan.split(|&city| city == NEXT_ROUTE);
        let (mut stops, mut position) = (Vec::new(), 0);
        for kind in &instance.rules.fleet.kinds {
            let (vehicle, returns) = (&kind.vehicle, kind.vehicle.returns());
            let calendar = instance.calendar_for(vehicle)?;
            for index in kind.indices.clone() {
                let jobs = lists.next().unwrap_or_default();
                memory::clear_for(&mut stops, jobs.len() + 2)?;
                if !jobs.is_empty() {
                    let last = vehicle.last.filter(|_| !returns);
                    stops.extend(vehicle.first.iter().chain(jobs).chain(&last));
                }
                let positions = position..position + jobs.len();
                position = self.plan.len().min(positions.end + 1);
                let route = Route { index, vehicle, positions, stops: &stops, returns };
                self.check_use(&route)?;
                self.judge_route(&route, &calendar, &pair_changes)?;
            }
        }
        Ok(())
    }

    fn judge_route(
        &mut self,
        route: &Route,
        calendar: &Calendar,
        pair_changes: &[f64],
    ) -> Result<()> {
        let (length, travel_times) = self.add_arcs(route)?;
        let times = self.time_route(route, calendar, &travel_times)?;
        self.load_route(route, pair_changes)?;
        let figures = RouteFigures { positions: route.positions.clone(), length, times };
        memory::push(&mut self.found.routes, figures)
    }

    fn add_up(self) -> Result<Evaluation> {
        let Sums { arcs, makespan, duration, lateness, skips, fixed } = self.sums;
        let mut time = Sum::default();
        match self.objective {
            Objective::Makespan => time.add(Length::Float(makespan)),
            Objective::Duration => time = duration,
            Objective::Length | Objective::Penalty => {}
        }
        let mut value = if self.objective == Objective::Length { arcs } else { time };
        [lateness, skips, fixed].into_iter().for_each(|part| value.add_sum(part));
        let Some(value) = value.to_length() else {
            refuse!("the costs are so large that the tour's length overflows");
        };
        let [arcs, time, lateness, skips, fixed] =
            [arcs, time, lateness, skips, fixed].map(Sum::to_f64);
        Ok(Evaluation { value, parts: Parts { arcs, time, lateness, skips, fixed }, ..self.found })
    }

    /// Notes a broken rule, or ends with it as the error.
    fn report(&mut self, city: Option<usize>, amount: f64, message: String) -> Result<()> {
        /// Room for messages is asked for in batches, since each is a small allocation.
        const BATCH: usize = 1024;
        if !self.collects_violations {
            refuse!("{message}");
        }
        if self.found.violations.len() % BATCH == BATCH - 1 {
            memory::check_room(4 * BATCH * message.len())?;
        }
        memory::push(&mut self.found.violations, Violation { message, city, amount })
    }

    /// Like [`report`](Self::report), for a rule that is kept or broken with nothing in between.
    fn report_city(&mut self, city: usize, message: String) -> Result<()> {
        self.report(Some(city), 1.0, message)
    }

    /// How a message refers to the whole.
    fn whole(&self) -> &'static str {
        if self.instance.has_vehicles() { "the plan" } else { "the tour" }
    }

    /// How a message refers to a route.
    fn subject(&self, route: &Route) -> String {
        if self.instance.has_vehicles() {
            self.instance.vehicle_label(route.index)
        } else {
            self.whole().into()
        }
    }

    fn position(&self, city: usize) -> Option<usize> {
        Some(self.positions[city]).filter(|&at| at != ABSENT).map(|at| at as usize)
    }

    fn route_at(&self, position: usize) -> usize {
        self.route_at.get(position).map_or(0, |&route| route as usize)
    }
}
