//! What a solve returns.

use std::ops::Range;

use crate::model::instance::{Evaluation, RouteFigures};
use crate::{Length, Parts, Phase, StopReason, Violation, problem};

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
    /// The cities visited: a cycle from its depot, or a path from its first city. With vehicles,
    /// their routes in order, without their ends and with [`NEXT_ROUTE`](crate::NEXT_ROUTE) between.
    pub fn tour(&self) -> &[usize] {
        &self.tour
    }

    /// When service starts at each stop, in the order of the tour. `None` unless the instance has
    /// a rule of time, or the objective is the makespan or the duration. Between two routes it is 0.
    pub fn start_times(&self) -> Option<&[f64]> {
        self.evaluation.start_times.as_deref()
    }

    /// When service ends at each stop, likewise.
    pub fn end_times(&self) -> Option<&[f64]> {
        self.evaluation.end_times.as_deref()
    }

    /// By how much each stop ends after its due date, likewise. A round trip's depot is late by the
    /// return.
    pub fn lateness(&self) -> Option<&[f64]> {
        self.evaluation.lateness.as_deref()
    }

    /// One route for each vehicle, used or not. With no vehicles, the tour is the only route.
    pub fn routes(&self) -> impl ExactSizeIterator<Item = Route<'_>> {
        (0..self.evaluation.routes.len()).map(|vehicle| Route { solution: self, vehicle })
    }

    /// The route of one vehicle; `None` beyond the last.
    pub fn route(&self, vehicle: usize) -> Option<Route<'_>> {
        (vehicle < self.evaluation.routes.len()).then_some(Route { solution: self, vehicle })
    }

    /// The objective in its parts.
    pub fn parts(&self) -> Parts {
        self.evaluation.parts
    }

    /// The rules that a plan given to [`evaluate`](crate::evaluate) breaks. A solve breaks none.
    pub fn violations(&self) -> &[Violation] {
        &self.evaluation.violations
    }

    /// The cities left out for their skip costs, ascending. A group that is left out has all its
    /// cities here, and a group that is visited has none.
    pub fn skipped(&self) -> &[usize] {
        &self.evaluation.skipped
    }

    /// The value of the whole objective: by default the sum of the caller's own costs along the
    /// tour. Lateness, skip costs and fixed costs add to any objective.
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

/// One vehicle's part of a [`Solution`].
#[derive(Debug, Clone, Copy)]
pub struct Route<'a> {
    solution: &'a Solution,
    vehicle: usize,
}

impl<'a> Route<'a> {
    /// The vehicle's place among those added; 0 with no vehicles.
    pub fn vehicle(&self) -> usize {
        self.vehicle
    }

    /// Its jobs in order, without the vehicle's ends; none if the vehicle is not used.
    pub fn cities(&self) -> &'a [usize] {
        self.part_of(&self.solution.tour)
    }

    /// Where its cities stand in the solution's tour.
    pub(crate) fn positions(&self) -> Range<usize> {
        self.figures().positions.clone()
    }

    /// The sum of the costs of its arcs, those from and to the vehicle's ends included.
    pub fn length(&self) -> f64 {
        self.figures().length
    }

    /// When its first service starts, at the vehicle's first city if it has one. `None` if the plan
    /// has no times, or the vehicle is not used.
    pub fn start_time(&self) -> Option<f64> {
        self.figures().times.map(|(start, _)| start)
    }

    /// When it is back, or its last service ends; `None` likewise.
    pub fn end_time(&self) -> Option<f64> {
        self.figures().times.map(|(_, end)| end)
    }

    /// When service starts at each of its cities, if the plan has times.
    pub fn start_times(&self) -> Option<&'a [f64]> {
        self.solution.start_times().map(|times| self.part_of(times))
    }

    /// When service ends at each of its cities, if the plan has times.
    pub fn end_times(&self) -> Option<&'a [f64]> {
        self.solution.end_times().map(|times| self.part_of(times))
    }

    /// By how much each of its cities ends after its due date, if the plan has times.
    pub fn lateness(&self) -> Option<&'a [f64]> {
        self.solution.lateness().map(|times| self.part_of(times))
    }

    /// The most that is on board at any time, in each dimension of the loads.
    pub fn peak_load(&self) -> &'a [f64] {
        let Evaluation { peak_loads, routes, .. } = &self.solution.evaluation;
        let dimensions = peak_loads.len() / routes.len();
        &peak_loads[self.vehicle * dimensions..][..dimensions]
    }

    fn figures(&self) -> &'a RouteFigures {
        &self.solution.evaluation.routes[self.vehicle]
    }

    fn part_of<T>(&self, list: &'a [T]) -> &'a [T] {
        &list[self.positions()]
    }
}
