//! What a solver hands over when it ends.

use super::Run;
use crate::{Error, Length, StopReason};

/// With rounded costs, a proof counts only if the bound is within this share of the length.
const PROOF_PRECISION: f64 = 1e-7;

pub(crate) struct Outcome {
    /// In the cities of the session's instance, with `NEXT_ROUTE` between routes.
    pub plan: Vec<usize>,
    pub lower_bound: f64,
    pub stop_reason: StopReason,
    pub iterations: u64,
    /// Whether the solver's numbers tell the plan's worth exactly, so that its proof holds as it is.
    pub is_exact: bool,
}

impl Outcome {
    /// The outcome of a run, whose best tour stands for `plan`.
    pub fn of_run(run: &Run, plan: Vec<usize>, is_exact: bool) -> Self {
        let (lower_bound, stop_reason) = (run.lower_bound(), run.stop_reason());
        Self { plan, lower_bound, stop_reason, iterations: run.iterations(), is_exact }
    }

    /// For a plan that the constraints leave no alternative to.
    pub fn only(plan: Vec<usize>) -> Self {
        let (lower_bound, stop_reason) = (f64::INFINITY, StopReason::Optimal);
        Self { plan, lower_bound, stop_reason, iterations: 0, is_exact: true }
    }

    /// Brings the bound and the claim of a proof into line with what the plan is truly worth.
    pub fn settle(&mut self, value: Length) {
        self.lower_bound = self.lower_bound.min(at_most(value));
        if self.stop_reason != StopReason::Optimal {
            return;
        }
        if self.is_exact {
            self.lower_bound = at_most(value);
        } else if !proves(self.lower_bound, value.to_f64()) {
            self.stop_reason = StopReason::Completed;
        }
    }
}

/// Whether a bound from rounded costs is close enough to a length to count as its proof.
pub(crate) fn proves(lower_bound: f64, length: f64) -> bool {
    length - lower_bound <= PROOF_PRECISION * length.abs()
}

/// The largest double that is not above the length.
fn at_most(length: Length) -> f64 {
    match (length, length.to_f64()) {
        (Length::Int(exact), near) if near as i128 > exact.into() => near.next_down(),
        (_, near) => near,
    }
}

/// The error for a run whose bound or best tour needs a missing arc.
pub(crate) fn no_tour(run: &Run) -> Error {
    if run.is_proved() {
        return Error::Infeasible(
            "no tour exists: every order of the cities needs a missing arc".into(),
        );
    }
    let reason = run.stop_reason().name();
    Error::NoTourFound(format!(
        "the search ended ({reason}) before it found a tour without a missing arc; one may exist"
    ))
}
