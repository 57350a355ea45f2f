//! Few choices among many cities: make them by a rule of thumb, and leave the rest to the plain
//! solver. Its tour shows which choices to revise, and its bound holds nearly unchanged for all.

mod bound;
mod choice;
mod costs;

use costs::NodeCosts;

use super::task::GroupTask;
use super::tuning;
use crate::model::options::Algorithm;
use crate::plain::{InnerResult, InnerSolve};
use crate::problem::gap;
use crate::run::{Outcome, Report};
use crate::{City, Error, Result, StopReason, memory};

/// `None` if the plain solver finds no tour through the chosen cities. If it `leaves_time` for
/// another search, it ends by its own rule even under a limit.
pub(super) fn solve(task: &GroupTask, leaves_time: bool) -> Result<Option<Outcome>> {
    let (session, reduction) = (task.session, &task.reduction);
    let costs = &NodeCosts::new(session.instance, reduction, session.clock)?;
    let mut chosen = match &task.best_order {
        Some(start) => memory::collect(start.iter().copied())?,
        None => session.phase("choices", || choice::guess(costs))?,
    };
    let Some(mut plain) = solve_chosen(task, &chosen, None, leaves_time)? else { return Ok(None) };
    let mut order = reduction.reduce_tour(&plain.outcome.plan);
    let is_over = |plain: &InnerResult| {
        use StopReason::{Callback, TargetLength};
        session.clock.expired() || matches!(plain.outcome.stop_reason, Callback | TargetLength)
    };
    let mut is_revised =
        !is_over(&plain) && session.phase("choices", || choice::revise(costs, &mut order))?;
    let has_ended =
        matches!(plain.outcome.stop_reason, StopReason::Optimal | StopReason::Completed);
    if is_revised && has_ended && !is_over(&plain) {
        let plan = reduction.expand_tour(&order)?;
        if let Some(mut again) = solve_chosen(task, &order, Some(&plan), leaves_time)? {
            again.outcome.iterations += plain.outcome.iterations;
            chosen = std::mem::replace(&mut order, reduction.reduce_tour(&again.outcome.plan));
            (plain, is_revised) = (again, false);
        }
    }

    let bound = session.phase("choices", || bound::extend(costs, &chosen, &plain))?;
    let plan = reduction.expand_tour(&order)?;
    let length = session.evaluate(&plan)?.value.to_f64();
    let is_close = |target| gap(length, bound.value) <= target;
    let stop_reason = match plain.outcome.stop_reason {
        StopReason::Optimal if bound.is_choice_best && !is_revised => StopReason::Optimal,
        _ if session.options.settings.target_gap.is_some_and(is_close) => StopReason::TargetGap,
        StopReason::Optimal | StopReason::TargetGap => StopReason::Completed,
        reason => reason,
    };
    Ok(Some(Outcome { plan, lower_bound: bound.value, stop_reason, ..plain.outcome }))
}

fn solve_chosen(
    task: &GroupTask,
    chosen: &[City],
    start: Option<&[usize]>,
    leaves_time: bool,
) -> Result<Option<InnerResult>> {
    let (session, groups) = (task.session, &task.reduction.groups);
    if chosen.len() < tuning::FEWEST_VISITED {
        return Ok(None);
    }
    let omitted = omitted_cities(task, chosen)?;
    let mut is_visited = memory::filled(false, groups.count())?;
    chosen.iter().for_each(|&node| is_visited[groups.of(node) as usize] = true);
    let skipped = groups.all().filter(|&group| !is_visited[group as usize]);
    let skip_costs: f64 = skipped.filter_map(|group| groups.skip_cost(group)).sum();

    let mut inner = InnerSolve::new(session, session.instance);
    inner.omitted = &omitted;
    inner.share = tuning::PLAIN_SHARE;
    inner.ends_by_own_rule = leaves_time || session.ends_by_own_rule;
    inner.wants_prices = true;
    let (given, options) = (session.options, &mut inner.options);
    options.settings.target_length = given.settings.target_length.map(|target| target - skip_costs);
    // Only a proof for all choices would serve `exact`.
    options.settings.algorithm = Algorithm::Auto;
    options.settings.target_gap = given.settings.target_gap;
    let hints = given.start_tours.iter().chain(&given.partial_tours).map(Vec::as_slice);
    for tour in start.into_iter().chain(hints.filter(|_| start.is_none())) {
        options.add_partial_tour(tour);
    }
    let mut pass_on = |report: Report| {
        let length = report.length + skip_costs;
        session.report(Report { length, lower_bound: f64::NEG_INFINITY, ..report })
    };
    unless_no_tour(inner.solve(Some(&mut pass_on)))
}

/// Another choice may have a tour where this one has none.
fn unless_no_tour(result: Result<InnerResult>) -> Result<Option<InnerResult>> {
    match result {
        Err(Error::Infeasible(_) | Error::NoTourFound(_)) => Ok(None),
        result => result.map(Some),
    }
}

/// The caller's cities that are in none of these nodes.
fn omitted_cities(task: &GroupTask, chosen: &[City]) -> Result<Vec<usize>> {
    let reduction = &task.reduction;
    let mut is_chosen = memory::filled(false, reduction.size())?;
    chosen.iter().for_each(|&node| is_chosen[node as usize] = true);
    let is_omitted =
        |&city: &usize| reduction.node_of(city).is_none_or(|node| !is_chosen[node as usize]);
    memory::collect((0..task.session.instance.size()).filter(is_omitted))
}
