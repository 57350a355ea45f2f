//! What a search minimises: the objective, and a price for each rule that a plan breaks.

use super::route::Totals;
use crate::model::options::Objective;
use crate::routes::problem::{Kind, Problem};
use crate::routes::summaries::{Distance, Progress, later};

/// A price that no gain is worth, and that leaves room for sums.
pub const PROHIBITIVE: f64 = 1e150;

/// The rules that a search may break at a price.
#[derive(Debug, Clone, Copy)]
pub enum Fault {
    MissingArc,
    Warp,
    Overload,
    Overlength,
}

pub const FAULTS: usize = 4;

/// Lateness, skip costs and fixed costs weigh 1.
#[derive(Debug, Clone, Copy)]
pub struct Weights {
    /// For a unit of length. It is above 0 under any objective, so that ties fall to the shorter.
    pub length: f64,
    /// For a unit of a route's end or duration.
    pub time: f64,
    /// The makespan of several routes is a maximum. In its place stands the sum of the squares by
    /// which they end after `target`, times `curvature`, which each route can pay alone.
    pub target: f64,
    pub curvature: f64,
    /// By [`Fault`].
    pub faults: [f64; FAULTS],
    /// For a group that must be visited, and is not.
    pub unserved: f64,
}

impl Weights {
    /// Such that no gain is worth breaking a rule.
    pub fn strict(self) -> Self {
        Self { faults: [PROHIBITIVE; FAULTS], ..self }
    }

    /// With no price on loads.
    pub fn without_loads(mut self) -> Self {
        self.faults[Fault::Overload as usize] = 0.0;
        self
    }

    #[inline(always)]
    pub fn of(&self, fault: Fault) -> f64 {
        self.faults[fault as usize]
    }

    #[inline(always)]
    pub(super) fn of_distance(&self, kind: &Kind, distance: Distance, is_empty: bool) -> f64 {
        let overlength = later(distance.length - kind.max_length, 0.0);
        self.length * distance.length
            + self.of(Fault::MissingArc) * distance.missing
            + self.of(Fault::Overlength) * overlength
            + if is_empty { 0.0 } else { kind.fixed_cost }
    }

    #[inline(always)]
    pub(super) fn of_time(&self, problem: &Problem, kind: &Kind, end: &Progress) -> f64 {
        let moment = end.moment;
        let energy = self.of(Fault::Warp) * moment.warp + end.lateness;
        match problem.objective {
            Objective::Length | Objective::Penalty => energy,
            Objective::Duration => energy + self.time * moment.duration(kind.shift.start),
            Objective::Makespan => {
                let end = moment.time - problem.origin + moment.warp;
                let excess = later(end - self.target, 0.0);
                energy + self.time * end + self.curvature * excess * excess
            }
        }
    }

    /// The part of a route's energy that is due to broken rules.
    #[inline]
    pub(super) fn of_faults(&self, kind: &Kind, totals: &Totals) -> f64 {
        totals.faults(kind).iter().zip(self.faults).map(|(amount, price)| amount * price).sum()
    }
}

impl Totals {
    /// By how much each rule is broken, by [`Fault`].
    #[inline(always)]
    pub fn faults(&self, kind: &Kind) -> [f64; FAULTS] {
        let overlength = later(self.distance.length - kind.max_length, 0.0);
        [self.distance.missing, self.end.moment.warp, self.overload, overlength]
    }

    #[inline(always)]
    pub fn is_faulty(&self, kind: &Kind) -> bool {
        self.faults(kind) != [0.0; FAULTS]
    }
}
