//! Plans as the caller gets them: checked against every rule, and priced in the caller's costs.

use crate::model::instance::Evaluation;
use crate::model::options::Objective;
use crate::{Instance, Length, Result, memory};

#[derive(Clone, Copy)]
pub(super) struct Judge<'a> {
    pub instance: &'a Instance<'a>,
    pub objective: Objective,
}

/// A plan that keeps every rule.
pub(super) struct Judged {
    pub plan: Vec<usize>,
    pub evaluation: Evaluation,
}

impl Judge<'_> {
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

    pub fn polish(self, judged: Judged) -> Judged {
        judged
    }
}

impl Judged {
    pub fn length(&self) -> f64 {
        self.evaluation.value.to_f64()
    }

    pub fn is_better_than(&self, other: &Self) -> bool {
        match (self.evaluation.value, other.evaluation.value) {
            (Length::Int(own), Length::Int(other)) => own < other,
            (own, other) => own.to_f64() < other.to_f64(),
        }
    }
}
