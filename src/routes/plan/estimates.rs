//! Cheap answers by which a move chooses what to propose, so that it need not know any resource.
//!
//! Moves compare legs by their *size*: the cost, or the time where only that counts.

use super::evaluator::overload;
use super::{Fault, Plan, Route};
use crate::City;
use crate::model::options::Objective;
use crate::routes::problem::{Network, Problem, Timing};
use crate::routes::summaries::{Leg, MISSING, later};

/// Measures legs for one route.
#[derive(Clone, Copy)]
pub struct Gauge<'p> {
    network: &'p Network<'p>,
    by_time: bool,
    /// The size of a missing arc.
    missing: f64,
}

impl<'p> Gauge<'p> {
    pub fn new(problem: &Problem, network: &'p Network<'p>, missing: f64) -> Self {
        let is_by_time = problem.objective != Objective::Length && problem.is_time_driven();
        Self { network, by_time: is_by_time && !network.times_are_costs(), missing }
    }

    #[inline(always)]
    pub fn between(self, tail: City, head: City) -> f64 {
        if self.by_time {
            return self.of(self.network.leg(tail, head));
        }
        let cost = self.network.cost(tail, head);
        if cost == MISSING { self.missing } else { cost }
    }

    #[inline(always)]
    pub fn of(self, leg: Leg) -> f64 {
        match leg.cost {
            MISSING => self.missing,
            cost if self.by_time && cost < MISSING => leg.time,
            cost => cost,
        }
    }

    /// What a way through `first` to `last` adds to the leg into a position.
    #[inline(always)]
    pub fn detour(self, route: &Route, at: usize, first: City, last: City) -> f64 {
        self.between(route.stops[at - 1], first) + self.between(last, route.stops[at])
            - self.of(route.legs[at])
    }

    /// Calls `visit(detour, position)` for each position in a range whose detour through a stop is
    /// below `room`.
    #[inline(always)]
    pub fn for_detours_below(
        self,
        route: &Route,
        (lowest, highest): (usize, usize),
        stop: City,
        room: f64,
        mut visit: impl FnMut(f64, usize),
    ) {
        let (stops, legs) = (&route.stops[lowest - 1..=highest], &route.legs[lowest..=highest]);
        let positions = (lowest..).zip(stops.windows(2).zip(legs));
        let Some(cross) = self.network.cross(stop).filter(|_| !self.by_time) else {
            let detours = (lowest..=highest).map(|at| (self.detour(route, at, stop, stop), at));
            return detours.filter(|it| it.0 < room).for_each(|(detour, at)| visit(detour, at));
        };
        let size = |cost: f64| if cost == MISSING { self.missing } else { cost };
        for (at, (ends, leg)) in positions {
            let detour =
                size(cross.coming_from(ends[0])) + size(cross.going_to(ends[1])) - size(leg.cost);
            if detour < room {
                visit(detour, at);
            }
        }
    }

    #[inline(always)]
    pub fn is_by_time(self) -> bool {
        self.by_time
    }

    /// For a unit of size that weighs so many times as much.
    #[inline(always)]
    pub fn weigh_missing(&mut self, rate: f64) {
        self.missing /= rate;
    }

    /// The steps that a look-up takes.
    #[inline(always)]
    pub fn steps(self) -> usize {
        self.network.leg_work() / 2
    }
}

impl<'p> Plan<'p> {
    /// `rate` is the energy of a unit of size.
    #[inline(always)]
    pub fn gauge(&self, route: usize, rate: f64) -> Gauge<'p> {
        Gauge::new(
            self.problem,
            self.routes[route].network,
            self.weights.of(Fault::MissingArc) / rate,
        )
    }

    /// The lateness that a unit of time adds which is lost after a position.
    #[inline]
    pub fn late_weight_after(&mut self, route: usize, at: usize) -> f64 {
        let own = &mut self.routes[route];
        later(own.totals.end.late_weight - own.lead(at).late_weight, 0.0)
    }

    /// The most energy that a route can shed by breaking fewer rules, missing arcs aside.
    #[inline]
    pub fn relief(&self, route: usize) -> f64 {
        if self.faulty_routes == 0 {
            return 0.0;
        }
        let Route { kind, totals, .. } = &self.routes[route];
        let missing = self.weights.of(Fault::MissingArc) * totals.distance.missing;
        self.weights.of_faults(kind, totals) - missing
    }

    /// Whether the second stop is late whenever the first comes before it.
    #[inline(always)]
    pub fn cannot_precede(&self, route: usize, first: City, second: City) -> bool {
        let timetable = self.routes[route].timetable;
        self.problem.timing != Timing::None && {
            let span = timetable.span(first);
            span.earliest + span.duration > timetable.span(second).latest
        }
    }

    /// The least energy of a unit of time that a route loses. Waiting can make up for all.
    #[inline(always)]
    pub fn least_price_of_time(&self, route: usize) -> f64 {
        if self.problem.has_waiting {
            return 0.0;
        }
        let (weights, end) = (&self.weights, self.routes[route].totals.end.moment.time);
        weights.time
            + 2.0 * weights.curvature * later(end - self.problem.origin - weights.target, 0.0)
    }

    /// What a stop adds to a route at least, beside its detour; infinite if it is not allowed there.
    #[inline(always)]
    pub fn least_rise(&mut self, route: usize, stop: City) -> f64 {
        let price_of_time = self.least_price_of_time(route);
        let (problem, own) = (self.problem, &mut self.routes[route]);
        let (kind, old) = (own.kind, own.totals.overload);
        if !kind.allows(stop) {
            return f64::INFINITY;
        }
        // A vehicle that must be used is at fault while it is empty.
        let mut rise = if own.is_empty() { kind.fixed_cost - own.energy.max(0.0) } else { 0.0 };
        rise += price_of_time * own.timetable.span(stop).duration;
        if problem.dimensions > 0 {
            let loads = own.lead_loads(own.last(), problem).iter().zip(problem.loads(stop));
            let least = loads.map(|(all, &added)| {
                // A stop of a pair is balanced by its partner.
                if problem.order.bundle(stop).is_empty() {
                    all.join(added).at_the_ends()
                } else {
                    0.0
                }
            });
            let excess = later(overload(least, kind, &self.load_scales) - old, 0.0);
            rise += self.weights.of(Fault::Overload) * excess;
        }
        self.steps += 3;
        rise
    }

    /// Of the positions `lowest..=highest`, those before which a stop is not plainly out of time.
    #[inline]
    pub fn timely_range(
        &mut self,
        route: usize,
        stop: City,
        lowest: usize,
        highest: usize,
    ) -> (usize, usize) {
        let (problem, own) = (self.problem, &mut self.routes[route]);
        let span = own.timetable.span(stop);
        let (mut lowest, mut highest) = (lowest, highest);
        if problem.timing == Timing::None || own.is_empty() {
            return (lowest, highest);
        }
        if span.latest < f64::INFINITY {
            highest = first_where(lowest, highest, |at| own.lead(at).moment.time > span.latest);
        }
        if problem.timing == Timing::Spans && span.earliest > problem.origin {
            let end = span.earliest + span.duration;
            lowest = first_where(lowest, highest, |at| own.rest(at).latest >= end);
        }
        self.steps += 8;
        (lowest, highest)
    }

    /// The energy of the warp that a stop adds before a position, where spans tell that and time has
    /// no other say.
    #[inline(always)]
    pub fn added_warp(&mut self, route: usize, at: usize, stop: City) -> Option<f64> {
        if self.problem.timing == Timing::None {
            return Some(0.0);
        }
        if self.problem.timing != Timing::Spans || self.problem.is_time_driven() {
            return None;
        }
        let own = &mut self.routes[route];
        let (there, on) =
            (own.network.leg(own.stops[at - 1], stop), own.network.leg(stop, own.stops[at]));
        let served = own.lead(at - 1).moment.pass(there.time, own.timetable.span(stop));
        let warp = served.pass(on.time, own.rest(at)).warp - own.totals.end.moment.warp;
        self.steps += 4;
        Some(self.weights.of(Fault::Warp) * warp)
    }

    /// Whether the last proposal, which was priced in full or `is_priced` not, cost nothing that
    /// another position on its route could spare. Then none with a longer detour is better.
    #[inline]
    pub fn was_smooth(&self, route: usize, is_priced: bool) -> bool {
        let (problem, old, new) =
            (self.problem, &self.routes[route].totals, &self.priced[0].totals);
        if problem.is_time_driven() && (problem.has_dues || problem.has_waiting) {
            return false;
        }
        let is_punctual =
            !problem.has_deadlines || is_priced && new.end.moment.warp <= old.end.moment.warp;
        is_punctual && (self.has_additive_loads || is_priced && new.overload <= old.overload)
    }
}

/// The first of `from..to` that passes a test which all later ones pass too, or else `to`.
#[inline(always)]
fn first_where(mut from: usize, mut to: usize, mut test: impl FnMut(usize) -> bool) -> usize {
    while from < to {
        let middle = (from + to) / 2;
        if test(middle) { to = middle } else { from = middle + 1 }
    }
    from
}
