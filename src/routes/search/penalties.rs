//! The prices of broken rules rise while a plan breaks them, and fall while it does not. The target
//! that stands in for the makespan of several routes follows their ends.

use super::Search;
use crate::model::options::Objective;
use crate::routes::plan::{Fault, PROHIBITIVE, Weights};
use crate::routes::tuning;

impl Search<'_> {
    /// Lets the plan break rules, at so many times the lowest prices.
    pub fn soften(&mut self, factor: f64) {
        let faults = self.scales.lightest(self.rate).map(|price| factor * price);
        self.set_weights(Weights { faults, ..*self.plan.weights() });
    }

    /// Lowers the prices to at most so many times the lowest.
    pub(super) fn cap_prices(&mut self, factor: f64) {
        let mut weights = *self.plan.weights();
        let prices = weights.faults.iter_mut().zip(self.scales.lightest(self.rate));
        prices.for_each(|(price, lightest)| *price = price.min(factor * lightest));
        self.set_weights(weights);
    }

    pub fn harden(&mut self) {
        self.set_weights(self.plan.weights().strict());
    }

    pub(super) fn is_strict(&self) -> bool {
        self.plan.weights().of(Fault::Warp) == PROHIBITIVE
    }

    /// Moves each price by this factor. So much warp for each job counts as none.
    pub(super) fn reprice(&mut self, factor: f64, warp_allowance: f64) {
        if self.is_strict() {
            return;
        }
        let (mut weights, mut amounts) = (*self.plan.weights(), self.plan.faults());
        let usual_time = self.scales.travel + self.scales.service;
        amounts[Fault::Warp as usize] -=
            warp_allowance * usual_time * self.plan.problem.size() as f64;
        let lightest = self.scales.lightest(self.rate);
        for ((price, amount), lightest) in weights.faults.iter_mut().zip(amounts).zip(lightest) {
            let moved = if amount > 0.0 { *price * factor } else { *price / factor };
            *price = moved.clamp(lightest, tuning::HEAVIEST * lightest);
        }
        self.set_weights(weights);
    }

    /// Sets the target so that the routes end after it by `width` steps on average. The slopes of
    /// their squares then sum to 1, as that of a maximum does (Moreau's envelope).
    pub(super) fn aim_at_makespan(&mut self, width: f64) {
        let (problem, plan) = (self.plan.problem, &self.plan);
        if problem.objective != Objective::Makespan || problem.routes.len() == 1 {
            return;
        }
        let end = |route: &crate::routes::plan::Route| {
            route.totals.end.moment.time + route.totals.end.moment.warp - problem.origin
        };
        let mut ends: Vec<f64> = plan.used_routes().map(end).collect();
        ends.sort_unstable_by(|one, other| other.total_cmp(one));
        let routes = ends.len().max(1);
        let excess = width * self.scales.step * self.scales.time_per_size * routes as f64;
        let (mut target, mut sum) = (0.0, 0.0);
        for (count, &end) in (1..).zip(&ends) {
            if count > 1 && end <= target {
                break;
            }
            sum += end;
            target = (sum - excess) / f64::from(count);
        }
        let Weights { length, time, .. } = self.scales.weights(problem, routes);
        self.set_weights(Weights {
            length,
            time,
            target,
            curvature: 0.5 / excess,
            ..*plan.weights()
        });
    }
}
