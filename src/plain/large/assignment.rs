//! The assignment of all costs, with no matrix.

use super::form::Form;
use crate::bounds::Assignment;
use crate::plain::task::Task;
use crate::problem::sparse::Sparse;
use crate::problem::{Coding, Costs};
use crate::run::{Run, tuning};
use crate::search::regions::LinkCosts;
use crate::{Cost, Error, Result, memory};

/// Raises the run's bound to that of the assignment. Fails if that shows there is no tour.
/// If it `shares_time` with a search, it gives up in time for that.
pub(super) fn assign_list(
    task: &Task,
    list: &Sparse,
    coding: &Coding,
    shares_time: bool,
    run: &mut Run,
) -> Result<Assignment> {
    run.phase("assignment", |run| {
        if coding.has_missing {
            list.check_reachability(coding.penalty, task.instance, &task.reduction)?;
        }
        let assignment = Assignment::solve_sparse(list, task.clock, &mut || {
            run.should_stop() || (shares_time && task.clock.is_half_gone())
        })?;
        if assignment.bound > coding.ceiling * list.size() as Cost {
            return Err(Error::Infeasible(
                "no tour exists: every order of the cities needs a missing arc".into(),
            ));
        }
        run.raise_bound(assignment.bound);
        Ok(assignment)
    })
}

/// The same for other costs, each of which it asks for at least once.
pub(super) fn assign_all(form: &Form, costs: LinkCosts, run: &mut Run) -> Result<Assignment> {
    run.phase("assignment", |run| {
        memory::check_room(tuning::WORKING_BYTES_PER_CITY / 4 * costs.size)?;
        let assignment = Assignment::solve(&costs, run.clock())?;
        if assignment.is_complete() && form.bounds_hold() {
            run.raise_bound(assignment.bound);
        }
        Ok(assignment)
    })
}
