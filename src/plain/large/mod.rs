//! The schedule for costs that are no matrix: an arc list, a function or points.
//!
//! Cheap phases come first, in memory linear in the input. An instance that is small enough then
//! becomes a matrix, if there is time for that, and goes on in the matrix's schedule. The others go
//! on here. Each phase is skipped once the budget ends.

mod assignment;
mod bounds;
mod cover;
mod form;
mod graphs;
mod improvement;
mod matrix;
mod population;
mod study;

use form::Form;
use graphs::Graphs;
use matrix::MatrixPlan;

use super::dense;
use super::task::Task;
use crate::model::instance::Table;
use crate::model::options::Algorithm;
use crate::problem::computed::Computed;
use crate::run::{Outcome, Run};
use crate::search::regions::LinkCosts;
use crate::{BoundKind, City, Result, memory};

/// What follows the schedule.
enum NextStep<'a> {
    Done,
    /// It goes on with these costs.
    Matrix(Table<'static>),
    /// It begins again on a better scale.
    Rescaled(Box<Computed<'a>>),
}

pub(super) fn solve(task: &Task) -> Result<Outcome> {
    let settings = &task.options.settings;
    let plan = MatrixPlan::of(task, settings.algorithm, bounds::asked_for(settings))?;
    if let Some(outcome) = cover::solve(task)? {
        return Ok(outcome);
    }
    if let Some(table) = plan.fill_at_once()? {
        return dense::solve(task, &table);
    }
    let (mut form, mut may_rescale) = (Form::of(task)?, true);
    loop {
        let mut run = form.start_run(task)?;
        let next = schedule(task, &form, &plan, may_rescale, &mut run);
        form.check()?;
        let next = next?;
        if !matches!(next, NextStep::Done) && plan.takes_earlier_tour() {
            let best = run.best().map(|best| memory::collect(best.iter().copied()));
            task.earlier.replace(best.transpose()?);
        }
        task.earlier_bound.set(run.lower_bound().max(task.earlier_bound.get()));
        match next {
            NextStep::Done => return task.finish(&form.costs(task), form.coding(), &run),
            NextStep::Matrix(table) => return dense::solve(task, &table),
            NextStep::Rescaled(costs) => (form, may_rescale) = (Form::Function(*costs), false),
        }
    }
}

fn schedule<'a>(
    task: &Task,
    form: &Form<'a>,
    plan: &MatrixPlan,
    may_rescale: bool,
    run: &mut Run,
) -> Result<NextStep<'a>> {
    let costs = form.costs(task);
    let index = run.phase("first tour", |run| form.offer_first_tour(task, run))?;
    if let Some(table) = plan.fill_before_search(form, run)? {
        return Ok(NextStep::Matrix(table));
    }
    let Some(mut graphs) = Graphs::of(task, form, index, run)? else { return Ok(NextStep::Done) };
    if run.settings.algorithm != Algorithm::Auto {
        return study::solve(&graphs, costs, run).map(|()| NextStep::Done);
    }
    graphs.leave_guide(run)?;
    graphs.complete_partial_tours(task, costs, run)?;
    let Some(mut tour) = graphs.local_optimum(costs, run)? else { return Ok(NextStep::Done) };
    // Points have a quicker bound than their matrix has, so theirs comes before it.
    let is_points = matches!(form, Form::Points(_));
    if !is_points && let Some(table) = plan.fill_after_search(form, run)? {
        return Ok(NextStep::Matrix(table));
    }
    let Some(better) = graphs.refine(tour, costs, run)? else { return Ok(NextStep::Done) };
    tour = better;
    if may_rescale && let Some(costs) = form.rescaled(run)? {
        return Ok(NextStep::Rescaled(Box::new(costs)));
    }
    if let Some(scanned) = bounds::scan_if_wanted(form, &graphs, costs, run)? {
        graphs = scanned;
        let Some(better) = graphs.local_optimum(costs, run)? else { return Ok(NextStep::Done) };
        tour = better;
    }
    graphs.leave_guide(run)?;
    tour = improvement::polish(&graphs, tour, costs, run)?;
    bounds::ascend_if_wanted(form, &graphs, &tour, costs, run)?;
    if is_points && let Some(table) = plan.fill_after_search(form, run)? {
        return Ok(NextStep::Matrix(table));
    }
    improvement::improve(&graphs, tour, costs, run)?;
    Ok(NextStep::Done)
}

/// The same search with no instance behind it, for costs that another solve has derived. It takes
/// the `given` arcs as its candidates, if there are any. If it `is_brief`, it only descends.
pub(crate) fn search(
    costs: LinkCosts,
    given: &[(City, City)],
    is_brief: bool,
    run: &mut Run,
) -> Result<()> {
    let Some(mut graphs) = Graphs::of_costs(costs, None, given, run)? else { return Ok(()) };
    let Some(tour) = graphs.local_optimum(costs, run)? else { return Ok(()) };
    let Some(tour) = graphs.refine(tour, costs, run)? else { return Ok(()) };
    let tour = improvement::polish(&graphs, tour, costs, run)?;
    if is_brief { Ok(()) } else { improvement::improve(&graphs, tour, costs, run) }
}

pub(super) fn bound(task: &Task, kind: BoundKind) -> Result<f64> {
    let plan = MatrixPlan::of(task, Algorithm::Auto, Some(kind))?;
    if kind == BoundKind::Assignment
        && let Some(bound) = cover::assignment_bound(task)?
    {
        return Ok(bound);
    }
    if let Some(table) = plan.fill_at_once()? {
        return dense::bound(task, &table, kind);
    }
    let form = Form::of(task)?;
    let mut run = form.start_run(task)?;
    if let Some(table) = plan.fill(&form, &mut run)? {
        return dense::bound(task, &table, kind);
    }
    let outcome = bounds::compute(task, &form, kind, &mut run);
    form.check().and(outcome)?;
    Ok(run.lower_bound())
}
