//! What a solve returns.

use crate::model::instance::Evaluation;
use crate::{Length, Phase, StopReason, problem};

/// A tour, its length, and how far from optimal it can be.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    pub(super) tour: Vec<usize>,
    pub(super) evaluation: Evaluation,
    pub(super) lower_bound: f64,
    pub(super) stop_reason: StopReason,
    pub(super) seconds: f64,
    pub(super) iterations: u64,
    pub(super) phases: Vec<Phase>,
}

impl Solution {
    /// The cities visited: a cycle from its depot, or a path from its first city.
    pub fn tour(&self) -> &[usize] {
        &self.tour
    }

    /// When service starts at each stop, in the order of the tour. `None` unless the instance has
    /// windows, service times or travel times, or the objective is the makespan.
    pub fn start_times(&self) -> Option<&[f64]> {
        self.evaluation.start_times.as_deref()
    }

    /// The cities left out for their skip costs, ascending. A group that is left out has all its
    /// cities here, and a group that is visited has none.
    pub fn skipped(&self) -> &[usize] {
        &self.evaluation.skipped
    }

    /// The sum of the caller's own costs along the tour or, if that is the objective, its
    /// makespan. Skip costs add to either.
    pub fn length(&self) -> f64 {
        self.evaluation.value.to_f64()
    }

    /// The exact length, if the tour's costs are all integers.
    pub fn length_i64(&self) -> Option<i64> {
        match self.evaluation.value {
            Length::Int(length) => Some(length),
            Length::Float(_) => None,
        }
    }

    /// No tour is shorter than this. Minus infinity means that no bound is known.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// `(length - lower_bound) / |lower_bound|`: 0 for an optimal tour, infinite with no bound.
    pub fn gap(&self) -> f64 {
        if self.is_optimal() { 0.0 } else { problem::gap(self.length(), self.lower_bound) }
    }

    /// Whether it is proved that no tour is shorter.
    pub fn is_optimal(&self) -> bool {
        self.stop_reason == StopReason::Optimal
    }

    /// Why the search ended.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// How long the solve took.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// How many iterations the search made.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Where the time went, in the order in which it was spent.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }
}
