//! Simulated annealing. Each step draws a threshold from the temperature, and then seeks any change
//! below it around one place. The places follow each other along the routes.

use super::Search;
use crate::base::Clock;
use crate::model::options::Objective;
use crate::routes::plan::Weights;
use crate::routes::tuning;

/// How one descent cools. Temperatures are in steps.
#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    pub hot: f64,
    pub cold: f64,
    /// Whether the weights stay as they are, but for the prices of faults.
    pub keeps_weights: bool,
}

impl Cooling {
    /// Falls evenly on a logarithmic scale, and at the end quickly to nearly nothing.
    fn temperature(&self, progress: f64) -> f64 {
        self.hot * (self.cold / self.hot).powf(progress) * quench(progress)
    }
}

fn quench(progress: f64) -> f64 {
    ((1.0 - progress) / tuning::QUENCH).clamp(1e-4, 1.0)
}

impl Search<'_> {
    /// Goes on for so much work, in which the descent gets from one share of its way to another.
    pub fn anneal(&mut self, cooling: Cooling, [from, to]: [f64; 2], work: u64, clock: &Clock) {
        let began = self.plan.work();
        let mut charged = began;
        while charged - began < work && !clock.expired() {
            let progress = from + (to - from) * (charged - began) as f64 / work as f64;
            if !cooling.keeps_weights {
                self.follow_progress(progress);
            }
            self.sweep(
                cooling.temperature(progress),
                (work + began - charged).min(tuning::SWEEP_WORK),
            );
            let done = self.plan.work() - charged;
            let share = (to - from) * done as f64 / work as f64;
            let factor = (tuning::PRICE_SWING * share).exp().max(tuning::LEAST_REPRICING);
            let (allowance, until) = tuning::WARP_ALLOWANCE;
            let is_allowed = !self.plan.problem.has_vehicles && !cooling.keeps_weights;
            self.reprice(
                factor,
                if is_allowed { allowance * (1.0 - progress / until).max(0.0) } else { 0.0 },
            );
            clock.charge(done as usize);
            charged += done;
        }
    }

    /// The terms that only lead the search give way to the objective as it cools.
    fn follow_progress(&mut self, progress: f64) {
        let (problem, [wide, narrow]) = (self.plan.problem, tuning::WIDTHS);

        self.aim_at_makespan(wide * (narrow / wide).powf(progress) * quench(progress).max(0.1));
        if problem.objective == Objective::Penalty {
            let full = self.scales.weights(problem, 1).length;
            let length = full * tuning::LENGTH_FADING.powf(progress) * quench(progress).max(0.1);
            self.set_weights(Weights { length, ..*self.plan.weights() });
        }
    }

    /// Moves on along the routes, to their end or for so much work.
    fn sweep(&mut self, temperature: f64, work: u64) {
        let end = self.plan.work() + work;
        self.plan.steps += 40;
        while self.plan.work() < end {
            let (index, at) = self.cursor;
            let Some(&route) = self.plan.used.get(index) else {
                return self.end_sweep(temperature);
            };
            if at >= self.plan.routes[route as usize].last() {
                self.cursor = (index + 1, 0);
                continue;
            }
            self.cursor.1 += 1;
            if self.try_move(route as usize, at, temperature) {
                self.note(false);
            }
        }
    }

    fn end_sweep(&mut self, temperature: f64) {
        self.cursor = (0, 0);
        self.step += 1;
        if self.plan.used.is_empty() {
            self.rebuild(0, 0, temperature * self.scales.step * self.rate);
        }
        if self.random.below(tuning::SWEEPS_PER_REFRESH) == 0 {
            self.plan.refresh();
        }
        self.note(true);
        if self.best_worth.value == f64::INFINITY {
            self.closest.consider(&self.plan);
        }
    }
}
