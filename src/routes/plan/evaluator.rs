//! Prices proposals: the legs first, and the other resources only while the change can still gain.

use super::proposal::MOST_SLICES;
use super::{Fault, Plan, Proposal, Slice, Totals};
use crate::City;
use crate::routes::problem::{Kind, Timing};
use crate::routes::summaries::{BARRED, Distance, Leg, Progress, later};

/// What a proposal comes to.
#[derive(Clone, Copy, Default)]
pub(super) struct Priced {
    /// The legs into its slices, and then into its tail.
    pub joints: [Leg; MOST_SLICES + 1],
    pub totals: Totals,
    pub is_empty: bool,
    /// Whether it was given up for being late before its tail.
    pub is_late_within: bool,
}

impl Plan<'_> {
    /// What a change of one or two routes adds to the energy; `None` if that is `limit` or more, or
    /// if it breaks a rule that has no price.
    #[inline(always)]
    pub fn price<const N: usize>(&mut self, change: &[Proposal; N], limit: f64) -> Option<f64> {
        self.price_with(change, limit, true)
    }

    /// The same for one route, out of line.
    pub fn price_route(&mut self, proposal: Proposal, limit: f64) -> Option<f64> {
        self.price(&[proposal], limit)
    }

    /// The same, but the loads stay priced as they are.
    pub fn price_without_loads(&mut self, proposal: Proposal, limit: f64) -> Option<f64> {
        self.price_with(&[proposal], limit, false)
    }

    #[inline(always)]
    fn price_with<const N: usize>(
        &mut self,
        change: &[Proposal; N],
        limit: f64,
        counts_loads: bool,
    ) -> Option<f64> {
        let problem = self.problem;
        let mut rise = 0.0;
        for (side, proposal) in change.iter().enumerate() {
            rise += self.price_legs(proposal, side) - self.routes[proposal.route].energy;
        }
        if rise >= limit {
            return None;
        }
        let is_reordering = N == 1 && change[0].is_reordering();
        let counts_loads = counts_loads && !(is_reordering && self.has_additive_loads);
        // Loads that need no walk are the cheaper question.
        let are_loads_first = self.has_additive_loads || !counts_loads;
        if problem.dimensions > 0 && are_loads_first {
            rise = self.add_loads(change, counts_loads, rise, limit)?;
        }
        if !change[0].is_in_order && !problem.order.is_empty() && !self.keeps_order(change) {
            return None;
        }
        if problem.timing != Timing::None {
            for (side, proposal) in change.iter().enumerate() {
                if problem.has_vehicles && self.priced[side].is_empty {
                    self.priced[side].totals.end = Progress::default();
                    continue;
                }
                let (end, energy) = self.price_time(proposal, side, limit - rise)?;
                self.priced[side].totals.end = end;
                rise += energy;
            }
        }
        if problem.dimensions > 0 && !are_loads_first {
            rise = self.add_loads(change, counts_loads, rise, limit)?;
        }
        (rise < limit).then_some(rise)
    }

    /// Whether the last proposal was late so soon that longer slices would be too.
    #[inline(always)]
    pub fn was_late_within(&self) -> bool {
        self.priced[0].is_late_within
    }

    /// The energy of the new route's legs; infinite if one is barred.
    #[inline(always)]
    fn price_legs(&mut self, proposal: &Proposal, side: usize) -> f64 {
        let route = &mut self.routes[proposal.route];
        let (kind, network) = (route.kind, route.network);
        let (mut distance, mut last) = (route.distance(proposal.keep), route.stops[proposal.keep]);
        for (joint, &slice) in proposal.slices().iter().enumerate() {
            let leg = network.leg(last, self.stop_at(slice, 0));
            self.priced[side].joints[joint] = leg;
            distance =
                distance + Distance::of(leg.cost) + self.inner_distance(proposal.route, slice);
            last = self.stop_at(slice, slice.len() - 1);
        }
        let tail = &mut self.routes[proposal.tail_route];
        let leg = network.leg(last, tail.stops[proposal.tail_from]);
        distance = distance + Distance::of(leg.cost);
        let has_tail = proposal.tail_from < tail.last();
        if has_tail {
            distance = distance + (tail.totals.distance - tail.distance(proposal.tail_from));
        }
        let priced = &mut self.priced[side];
        priced.joints[proposal.slices().len()] = leg;
        priced.totals.distance = distance;
        priced.is_empty = proposal.keep == 0 && proposal.slices().is_empty() && !has_tail;
        priced.is_late_within = false;
        self.steps += 4 + (proposal.slices().len() + 1) * (2 + network.leg_work() / 2);
        if distance.length == BARRED {
            return f64::INFINITY;
        }
        self.weights.of_distance(kind, distance, priced.is_empty)
    }

    /// The stop of a slice that is passed after so many others.
    #[inline(always)]
    pub(super) fn stop_at(&self, slice: Slice, step: usize) -> City {
        if slice.is_lone() {
            return slice.first;
        }
        self.routes[slice.route as usize].stops[slice.position(step)]
    }

    /// Whether the legs of a slice stay as they are on this route.
    #[inline(always)]
    pub(super) fn keeps_legs(&self, route: usize, slice: Slice) -> bool {
        let network = self.routes[route].network;
        std::ptr::eq(network, self.routes[slice.route as usize].network)
            && (!slice.is_reversed() || network.is_symmetric)
    }

    /// The leg on this route into a stop of a slice after its first.
    #[inline(always)]
    pub(super) fn inner_leg(&self, route: usize, slice: Slice, step: usize) -> Leg {
        if self.keeps_legs(route, slice) {
            let at = slice.position(step) + usize::from(slice.is_reversed());
            return self.routes[slice.route as usize].legs[at];
        }
        self.routes[route].network.leg(self.stop_at(slice, step - 1), self.stop_at(slice, step))
    }

    /// The legs within a slice; barred if the route may not serve one of its stops.
    #[inline(always)]
    fn inner_distance(&mut self, route: usize, slice: Slice) -> Distance {
        let kind = self.routes[route].kind;
        if !kind.allows_all() && slice.route as usize != route {
            self.steps += slice.len();
            if !(0..slice.len()).all(|step| kind.allows(self.stop_at(slice, step))) {
                return Distance::of(BARRED);
            }
        }
        if slice.first == slice.last {
            return Distance::default();
        }
        if self.keeps_legs(route, slice) {
            let (source, (low, high)) = (&mut self.routes[slice.route as usize], slice.bounds());
            return source.distance(high) - source.distance(low);
        }
        self.walk_distance(route, slice)
    }

    fn walk_distance(&mut self, route: usize, slice: Slice) -> Distance {
        self.steps += slice.len() * (1 + self.routes[route].network.leg_work());
        let legs = (1..slice.len()).map(|step| self.inner_leg(route, slice, step));
        legs.fold(Distance::default(), |sum, leg| sum + Distance::of(leg.cost))
    }

    #[inline(always)]
    fn add_loads(
        &mut self,
        change: &[Proposal],
        counts: bool,
        mut rise: f64,
        limit: f64,
    ) -> Option<f64> {
        for (side, proposal) in change.iter().enumerate() {
            let old = self.routes[proposal.route].totals.overload;
            let overload = if counts { self.overload_of(proposal) } else { old };
            self.priced[side].totals.overload = overload;
            rise += self.weights.of(Fault::Overload) * overload;
        }
        (rise < limit).then_some(rise)
    }

    fn overload_of(&mut self, proposal: &Proposal) -> f64 {
        let (problem, kind) = (self.problem, self.routes[proposal.route].kind);
        let mut overload = 0.0;
        for dimension in 0..problem.dimensions {
            let mut load =
                self.routes[proposal.route].lead_loads(proposal.keep, problem)[dimension];
            for &slice in proposal.slices() {
                let stops = (0..slice.len()).map(|step| self.stop_at(slice, step));
                load = stops.fold(load, |load, stop| load.join(problem.loads(stop)[dimension]));
                self.steps += slice.len();
            }
            let tail = &mut self.routes[proposal.tail_route];
            load = load.join(tail.rest_loads(proposal.tail_from, problem)[dimension]);
            let excess = later(load.highest() - kind.capacity[dimension], 0.0);
            overload += excess * self.load_scales[dimension];
            self.steps += 4;
        }
        overload
    }
}

impl Proposal {
    /// Whether the route keeps its stops, in another order.
    #[inline(always)]
    fn is_reordering(&self) -> bool {
        let lengths = self.slices().iter().map(|slice| slice.len());
        !self.slices().iter().any(|slice| slice.is_lone())
            && self.keep + 1 + lengths.sum::<usize>() == self.tail_from
    }
}

/// By how much these loads are above the capacity, in usual loads.
#[inline(always)]
pub(super) fn overload(loads: impl Iterator<Item = f64>, kind: &Kind, scales: &[f64]) -> f64 {
    let excess = loads.zip(&kind.capacity).map(|(load, capacity)| later(load - capacity, 0.0));
    excess.zip(scales).map(|(excess, scale)| excess * scale).sum()
}
