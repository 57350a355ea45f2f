//! From a solver's outcome to the caller's solution.

use super::callbacks::Callbacks;
use super::judge::{Judge, Judged};
use super::solution::Solution;
use super::{addresses, fixed_edges, hints};
use crate::run::{Outcome, Session};
use crate::{Error, Result, StopReason};

pub(super) fn finish(
    session: &Session,
    judge: Judge,
    callbacks: &Callbacks,
    outcome: Result<Outcome>,
) -> Result<Solution> {
    let (best, mut outcome) = best_plan(session, judge, outcome)?;
    let best = addresses::gather(judge, best);
    let length = best.length();
    outcome.settle(best.evaluation.value);
    let Outcome { lower_bound, stop_reason, iterations, .. } = outcome;
    callbacks.show_result(&best.plan, length);
    let seconds = session.clock.wall_seconds();
    let phases = session.journal.close(seconds, length, lower_bound, stop_reason);
    let Judged { plan: tour, evaluation } = best;
    Ok(Solution { tour, evaluation, lower_bound, stop_reason, seconds, iterations, phases })
}

/// The solver's plan, or a start tour that is better: rounding can hide that it is so by a hair.
fn best_plan(
    session: &Session,
    judge: Judge,
    outcome: Result<Outcome>,
) -> Result<(Judged, Outcome)> {
    let start = || hints::best_start(judge, session.options);
    let mut outcome = match outcome {
        Ok(outcome) => outcome,
        Err(error @ Error::NoTourFound(_)) => {
            return Ok((start().ok_or(error)?, unsolved(session)));
        }
        Err(error) => return Err(error),
    };
    let found = judge.take(std::mem::take(&mut outcome.plan)).map_err(|error| {
        if judge.instance.chains.is_empty() { error } else { fixed_edges::no_tour(&outcome) }
    })?;
    let best = start().filter(|start| start.is_better_than(&found)).unwrap_or(found);
    Ok((best, outcome))
}

/// The outcome of a solver that has ended with no plan.
fn unsolved(session: &Session) -> Outcome {
    Outcome {
        plan: Vec::new(),
        lower_bound: session.journal.lower_bound(),
        stop_reason: session.clock.reason().unwrap_or(StopReason::Completed),
        iterations: 0,
        is_exact: false,
    }
}
