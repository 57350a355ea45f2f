//! An arc list's way through the schedule for sparse costs, which comes before all else.

use super::bounds;
use super::form::Form;
use crate::model::instance::Source;
use crate::plain::sparse;
use crate::plain::task::Task;
use crate::run::{Outcome, proves};
use crate::{BoundKind, Result, memory};

/// The outcome, if the solve ends there. Otherwise the task keeps the tour and the bound.
pub(super) fn solve(task: &Task) -> Result<Option<Outcome>> {
    if !is_sparse(task) || !sparse::is_allowed(task.session) {
        return Ok(None);
    }
    let form = Form::of(task)?;
    let Form::List(list, coding) = &form else { return Ok(None) };
    let mut run = form.start_run(task)?;
    form.offer_known_tours(task, &mut run)?;
    sparse::search_list(list, coding, &mut run)?;
    let should_stop = run.should_stop();
    let Some(best) = run.best() else { return Ok(None) };
    // A matrix has more ways to keep the digits that tell good tours apart.
    let is_coarse = run.is_proved()
        && (coding.is_cut_off
            || coding.is_rounded && !proves(run.lower_bound(), run.units.length(run.length())));
    if should_stop && !is_coarse {
        return task.finish(list, coding, &run).map(Some);
    }
    task.earlier.replace(Some(memory::collect(best.iter().copied())?));
    task.earlier_bound.set(run.lower_bound());
    Ok(None)
}

/// The bound from the listed arcs alone, unless a matrix would keep more of its digits.
pub(super) fn assignment_bound(task: &Task) -> Result<Option<f64>> {
    if !is_sparse(task) {
        return Ok(None);
    }
    let form = Form::of(task)?;
    if form.coding().is_cut_off || form.coding().is_rounded {
        return Ok(None);
    }
    let mut run = form.start_run(task)?;
    bounds::compute(task, &form, BoundKind::Assignment, &mut run)?;
    Ok(Some(run.lower_bound()))
}

fn is_sparse(task: &Task) -> bool {
    matches!(&task.instance.source, Source::Arcs(list) if sparse::suits(list))
}
