//! The schedule for choices whose costs do not fit in a matrix: the order of the chosen cities and
//! the choices along that order are improved in turns.

use super::order::{self, Thoroughness};
use super::task::GroupTask;
use crate::groups::bounds::nearest::nearest_bound;
use crate::groups::costs::ComputedGroups;
use crate::groups::search::{
    Annealing, NearGroups, improve_parts, is_symmetric, nearest_end_tours,
};
use crate::groups::tuning;
use crate::model::instance::Source;
use crate::model::options::BoundChoice;
use crate::run::{Outcome, Run};
use crate::{City, Cost, Result, memory};

pub(super) fn solve(task: &GroupTask) -> Result<Outcome> {
    let problem = ComputedGroups::new(task.session.instance, &task.reduction, task.session.clock)?;
    let mut run = start_run(task, &problem)?;
    let outcome = search(task, &problem, &mut run);
    problem.check().and(outcome)?;
    task.finish(&run, &problem.coding, problem.coding.is_cut_off)
}

/// Whether there is nothing to choose but the direction of many strokes.
pub(super) fn is_drawing(task: &GroupTask) -> bool {
    task.reduction.groups.count() >= tuning::MANY_STROKES
        && order::is_all(task.session.instance, &task.reduction)
}

/// A good tour of a drawing in a share of the time, for a search on its matrix to go on from.
pub(super) fn order_drawing(task: &GroupTask) -> Result<Outcome> {
    let problem = ComputedGroups::new(task.session.instance, &task.reduction, task.session.clock)?;
    let mut run = start_run(task, &problem)?;
    run.for_share_of_time(tuning::DRAWING_SHARE, |run| {
        run.by_own_rule(|run| search(task, &problem, run))
    })?;
    task.finish(&run, &problem.coding, problem.coding.is_cut_off)
}

pub(super) fn bound(task: &GroupTask) -> Result<f64> {
    let problem = ComputedGroups::new(task.session.instance, &task.reduction, task.session.clock)?;
    let mut run = start_run(task, &problem)?;
    raise_bound(&problem, &mut run)?;
    problem.check().map(|()| run.lower_bound())
}

/// A run that only ever holds tours without a missing arc, since their lengths do not tell.
fn start_run<'t>(task: &'t GroupTask, problem: &ComputedGroups) -> Result<Run<'t>> {
    let mut run = task.start_run(&problem.coding);
    run.units.penalty = Cost::MAX;
    run.reserve_tour(problem.groups.count())?;
    // Nothing is known of a function's costs until they have all been asked for.
    if !matches!(task.session.instance.source, Source::Callback(_)) {
        run.raise_bound(0);
    }
    let alone = problem.groups.best_alone(|tail, head| problem.cost(tail, head));
    for order in task.best_order.clone().into_iter().chain(alone.map(|city| vec![city])) {
        problem.offer(&order, &mut run);
    }
    Ok(run)
}

fn search(task: &GroupTask, problem: &ComputedGroups, run: &mut Run) -> Result<()> {
    let mut order = run.phase("first tour", |run| first_order(task, problem, run))?;
    let bound = |run: &mut Run| match task.session.instance.source {
        Source::Callback(_) if run.settings.bound == BoundChoice::Auto => Ok(()),
        _ => run.for_share_of_time(tuning::BOUND_SHARE, |run| raise_bound(problem, run)),
    };
    if order::is_all(problem.instance, problem.reduction) && order.len() >= tuning::FEWEST_ORDERED {
        bound(run)?;
        return run.phase_if_running("order", |run| {
            order::improve(problem, &mut order, Thoroughness::Full, run)
        });
    }

    let count = problem.groups.count();
    let last_work = tuning::last_work(count, run);
    run.phase_if_running("order", |run| {
        order::improve(problem, &mut order, Thoroughness::First, run)
    })?;
    let guide = memory::collect(order.iter().copied())?;
    let is_annealed = anneal(problem, &guide, last_work, run)?;
    let first_turn = if is_annealed { tuning::TURN_AFTER_ANNEALING } else { 0 };
    let own_turns = tuning::own_turns(count);
    for turn in first_turn.. {
        if turn == first_turn.max(1) {
            bound(run)?;
            // A start tour or an annealed one may be better than all that.
            if let Some(best) = run.best().filter(|best| best.len() > 1) {
                order = memory::collect(best.iter().copied())?;
            }
        }
        if turn > 0 && (run.should_stop() || turn >= own_turns && !run.has_budget()) {
            break;
        }
        if turn > 0 {
            // After annealing, the order is worth no more than the work that is left.
            let is_spent = is_annealed
                && last_work.saturating_sub(run.clock().work()) < tuning::full_order_work(count);
            let is_brief = turn + 1 < own_turns || is_spent;
            let thoroughness = if is_brief { Thoroughness::Brief } else { Thoroughness::Full };
            run.phase("order", |run| {
                run.for_share_of_time(tuning::ORDER_SHARE, |run| {
                    run.by_own_rule(|run| order::improve(problem, &mut order, thoroughness, run))
                })
            })?;
        }
        for pass in tuning::part_passes(turn) {
            if run.clock().work() < last_work {
                run.phase_if_running("regions", |run| {
                    improve_parts(problem, &mut order, &guide, pass, last_work, run)
                })?;
            }
        }
    }
    Ok(())
}

/// Offers annealed tours, if the costs suit that and there is time. Says whether it has.
fn anneal(problem: &ComputedGroups, order: &[City], last_work: u64, run: &mut Run) -> Result<bool> {
    let (groups, cost) = (&problem.groups, |tail, head| problem.cost(tail, head));
    let budget = |share, run: &Run| tuning::annealing_budget(share, groups.count(), last_work, run);
    let whole = budget(1.0, run).as_work();
    if !tuning::suits_annealing(groups)
        || whole < tuning::least_annealing_work(groups)
        || run.should_stop()
        || !is_symmetric(groups, &cost, order)?
    {
        return Ok(false);
    }
    let scan_work = problem.cost_work() as u64 * (groups.city_count() as u64).pow(2);
    let near = run.phase("candidates", |run| match &problem.instance.source {
        Source::Points(points) => NearGroups::among_points(problem.reduction, points, run.clock()),
        Source::Arcs(_) => Ok(None),
        _ if scan_work as f64 > tuning::SCAN_SHARE * whole as f64 => Ok(None),
        _ => NearGroups::by_scan(groups, cost, problem.cost_work(), run.clock()),
    })?;
    let Some(near) = near else { return Ok(false) };
    let annealing = Annealing::new(groups, cost, problem.cost_work(), near)?;
    let offer = |order: &[City], run: &mut Run| _ = problem.offer(order, run);
    annealing.offer_tours(
        order,
        &[tuning::quick_annealing(groups.count(), run)],
        false,
        run,
        &offer,
    )?;
    annealing.offer_tours(order, &[budget(tuning::LONE_ANNEALING, run)], false, run, &offer)?;
    Ok(true)
}

/// A tour through all groups: the caller's, followed by a city of each group that it lacks, or
/// nearest neighbour's among points if that is shorter.
fn first_order(task: &GroupTask, problem: &ComputedGroups, run: &mut Run) -> Result<Vec<City>> {
    let groups = &problem.groups;
    let mut order = memory::with_capacity(groups.count())?;
    order.extend(task.best_order.as_ref().or(task.hints.first()).into_iter().flatten());
    let mut is_met = memory::filled(false, groups.count())?;
    order.iter().for_each(|&city| is_met[groups.of(city) as usize] = true);
    order.extend(groups.all().filter(|&it| !is_met[it as usize]).map(|it| groups.cities(it).start));
    let mut shortest = problem.offer(&order, run);
    if let Source::Points(points) = &task.session.instance.source {
        nearest_end_tours(problem, points, run, |tour, run| {
            let length = problem.offer(&tour, run);
            if length < shortest {
                (shortest, order) = (length, tour);
            }
        })?;
    }
    Ok(order)
}

fn raise_bound(problem: &ComputedGroups, run: &mut Run) -> Result<()> {
    run.phase("nearest groups", |run| {
        // A search that has used up its iterations or met its target is still owed its bound.
        let clock = run.clock();
        let mut stop = || {
            run.should_stop()
                && (clock.expired()
                    || run.is_step_over()
                    || run.stop_reason() == crate::StopReason::Callback)
        };
        let bound = nearest_bound(problem, clock, &mut stop)?;
        bound.inspect(|&bound| run.raise_bound(bound.min(run.length())));
        Ok(())
    })
}
