//! The schedules of the plain problem, with and without a matrix.

pub(crate) mod auto;
mod dense;
mod inner;
pub(crate) mod large;
mod precision;
mod sparse;
mod task;

pub(crate) use inner::{InnerResult, InnerSolve};
use task::Task;

use crate::model::instance::Source;
use crate::run::{Outcome, Session};
use crate::{BoundKind, Result};

pub(crate) fn solve(session: &Session) -> Result<Outcome> {
    solve_task(&Task::new(session)?)
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    let task = Task::new(session)?;
    match &session.instance.source {
        _ if task.is_trivial() => {
            let mut outcome = task.only_outcome()?;
            outcome.settle(session.instance.arcs_length(&outcome.plan)?);
            Ok(outcome.lower_bound)
        }
        Source::Matrix(table) => dense::bound(&task, table, kind),
        _ => large::bound(&task, kind),
    }
}

fn solve_task(task: &Task) -> Result<Outcome> {
    match &task.instance.source {
        _ if task.is_trivial() => task.only_outcome(),
        Source::Matrix(table) => dense::solve(task, table),
        _ => large::solve(task),
    }
}
