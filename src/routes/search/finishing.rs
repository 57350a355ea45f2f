//! What is done to the best plan without changing what it is worth: it is made shorter, and it gets
//! the caller's order back.

use super::{Cooling, Search};
use crate::City;
use crate::base::Clock;
use crate::model::options::Objective;
use crate::routes::plan::{Proposal, Weights};
use crate::routes::problem::NONE;
use crate::routes::tuning;

impl Search<'_> {
    /// Loads a plan, with weights under which only its length can change.
    fn hold_objective(&mut self, order: &[City]) {
        let problem = self.plan.problem;
        self.plan.load(order);
        let mut weights = self.scales.weights(problem, 1).strict();
        if problem.objective == Objective::Length {
            return self.set_weights(weights);
        }
        weights.length *= tuning::TIE_BREAK;
        if problem.objective == Objective::Makespan && problem.routes.len() > 1 {
            let ends = self.plan.used_routes().map(|route| route.totals.end.moment.time);
            let target = ends.fold(problem.origin, f64::max) - problem.origin;
            let curvature = 1.0 / (tuning::TIE_BREAK * self.scales.travel);
            weights = Weights { time: 0.0, target, curvature, ..weights };
        }
        self.plan.set_weights(weights);
        self.rate = weights.length * self.scales.cost_per_size;
        self.heeds_lateness = false;
    }

    /// Anneals the length of a plan, and leaves the result as its best.
    pub fn shorten(&mut self, order: &[City], work: u64, clock: &Clock) {
        self.charged(clock, |this| this.hold_objective(order));
        self.choose_style();
        self.set_bar(self.plan.worth());
        let (hot, cold) = tuning::SHORTENING_TEMPERATURES;
        self.anneal(Cooling { hot, cold, keeps_weights: true }, [0.0, 1.0], work, clock);
        self.note(true);
    }

    /// Moves each stop back before those that it came before in `old`, as far as that costs
    /// nothing. It is an insertion sort.
    pub fn restore(&mut self, order: &[City], old: &[City], clock: &Clock) {
        self.charged(clock, |this| this.hold_objective(order));
        let mut ranks = vec![NONE; self.plan.problem.size()];
        (0..).zip(old).for_each(|(rank, &stop)| ranks[stop as usize] = rank);
        for route in self.plan.used.clone() {
            for from in 2..self.plan.routes[route as usize].last() {
                self.charged(clock, |this| this.move_back(route as usize, from, &ranks));
                if from % 16 == 0 && clock.expired() {
                    return;
                }
            }
        }
    }

    fn move_back(&mut self, route: usize, from: usize, ranks: &[u32]) {
        let stops = &self.plan.routes[route].stops;
        let rank = |at: usize| ranks[stops[at] as usize];
        let passed =
            (1..from).rev().take(tuning::SLIDE_REACH).take_while(|&at| rank(at) > rank(from));
        let farthest = passed.last().unwrap_or(from);
        let free = tuning::LEAST_GAIN * self.scales.step * self.rate;
        self.plan.steps += 2 + from - farthest;
        for at in farthest..from {
            if self.plan.change_route(Proposal::swap(route, [at, from, from + 1]), free).is_some() {
                return;
            }
        }
    }
}
