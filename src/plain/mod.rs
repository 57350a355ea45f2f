//! The schedules of the plain problem, with and without a matrix.

pub(crate) mod auto;
mod dense;
pub(crate) mod large;
mod precision;
pub(crate) mod task;

use task::Task;

use crate::Result;
use crate::model::instance::Source;
use crate::run::Session;
use crate::solve::{BoundKind, Solution};

pub(crate) fn solve(session: &Session) -> Result<Solution> {
    let task = Task::new(session)?;
    match &session.instance.source {
        _ if task.is_trivial() => task.only_solution(),
        Source::Matrix(table) => dense::solve(&task, table),
        _ => large::solve(&task),
    }
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    let task = Task::new(session)?;
    match &session.instance.source {
        _ if task.is_trivial() => Ok(task.only_solution()?.lower_bound()),
        Source::Matrix(table) => dense::bound(&task, table, kind),
        _ => large::bound(&task, kind),
    }
}
