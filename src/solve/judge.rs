//! Plans as the caller gets them: checked against every rule, and priced in the caller's costs.

use super::tuning;
use crate::base::Clock;
use crate::model::instance::Evaluation;
use crate::model::options::{Algorithm, Objective, Settings};
use crate::{Instance, Length, Result, memory};

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub instance: &'a Instance<'a>,
    objective: Objective,
    /// Whether to keep the stops at one address together. A heuristic that is asked for by name
    /// gives its own tour, and a limit may leave no time for it. Where all unlisted arcs are free,
    /// a free way tells of no address.
    pub gathers_stops: bool,
}

/// A plan that keeps every rule.
pub(super) struct Judged {
    pub plan: Vec<usize>,
    pub evaluation: Evaluation,
}

impl<'a> Judge<'a> {
    pub fn new(instance: &'a Instance, settings: &Settings, clock: &Clock) -> Self {
        let is_in_time = |left| tuning::has_time_to_gather(instance.size(), left);
        let gathers_stops = matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact)
            && !instance.source.is_free_by_default()
            && clock.seconds_left().is_none_or(is_in_time);
        Self { instance, objective: settings.objective, gathers_stops }
    }

    /// Fails if the plan breaks a rule.
    pub fn take(self, plan: Vec<usize>) -> Result<Judged> {
        let evaluation = self.instance.evaluate(&plan, self.objective)?;
        Ok(Judged { plan, evaluation })
    }

    /// The same for a copy, which is turned to begin as a result does.
    pub fn assess(self, plan: &[usize]) -> Result<Judged> {
        let mut plan = memory::collect(plan.iter().copied())?;
        self.instance.turn_to_depot(&mut plan);
        self.take(plan)
    }
}

impl Judged {
    pub fn length(&self) -> f64 {
        self.evaluation.value.to_f64()
    }

    /// Whether it is no worse in the objective, and no longer.
    pub fn is_as_good_as(&self, other: &Self) -> bool {
        !other.is_better_than(self) && self.evaluation.parts.arcs <= other.evaluation.parts.arcs
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        match (self.evaluation.value, other.evaluation.value) {
            (Length::Int(own), Length::Int(other)) => own < other,
            (own, other) => own.to_f64() < other.to_f64(),
        }
    }
}
