//! Solving an instance given by arcs or by a function.

use super::task::Task;
use super::{BoundKind, Solution, dense};
use crate::instance::Table;
use crate::{Length, Result, memory};

pub(super) fn solve(task: &Task) -> Result<Solution> {
    dense::solve(task, &to_matrix(task)?)
}

pub(super) fn bound(task: &Task, kind: BoundKind) -> Result<f64> {
    dense::bound(task, &to_matrix(task)?, kind)
}

fn to_matrix(task: &Task) -> Result<Table<'static>> {
    let n = task.instance.size();
    let mut cells = memory::with_capacity(n.saturating_mul(n))?;
    for from in 0..n {
        for to in 0..n {
            cells.push(task.instance.cost(from, to)?.map_or(f64::INFINITY, Length::to_f64));
        }
    }
    Table::from_vec(n, cells)
}
