//! The schedule for choices whose costs do not fit in a matrix: the order of the chosen cities and
//! the choices along that order are improved in turns.

use super::ChoiceTask;
use super::order::{self, Care};
use crate::groups::bounds::nearest::nearest_bound;
use crate::groups::problem::ComputedGroups;
use crate::groups::search::{improve_windows, nearest_end_tours, offer};
use crate::groups::tuning;
use crate::model::instance::Source;
use crate::model::options::BoundChoice;
use crate::run::{Outcome, Run};
use crate::{City, Cost, Result, memory};

pub(super) fn solve(task: &ChoiceTask) -> Result<Outcome> {
    let problem = ComputedGroups::new(task.session.instance, &task.reduction, task.session.clock)?;
    let mut run = start_run(task, &problem)?;
    let outcome = search(task, &problem, &mut run);
    problem.check().and(outcome)?;
    task.finish(&run, &problem.coding, problem.coding.is_cut_off)
}

pub(super) fn bound(task: &ChoiceTask) -> Result<f64> {
    let problem = ComputedGroups::new(task.session.instance, &task.reduction, task.session.clock)?;
    let mut run = start_run(task, &problem)?;
    raise_bound(&problem, &mut run)?;
    problem.check().map(|()| run.lower_bound())
}

/// A run that only ever holds tours without a missing arc, since their lengths do not tell.
fn start_run<'t>(task: &'t ChoiceTask, problem: &ComputedGroups) -> Result<Run<'t>> {
    let mut run = task.start_run(&problem.coding);
    run.units.penalty = Cost::MAX;
    run.reserve_tour(problem.groups.count())?;
    // Nothing is known of a function's costs until they have all been asked for.
    if !matches!(task.session.instance.source, Source::Callback(_)) {
        run.raise_bound(0);
    }
    let alone = problem.groups.best_alone(|tail, head| problem.cost(tail, head));
    for order in task.start_order().into_iter().chain(alone.map(|city| vec![city])) {
        offer(problem, &order, &mut run);
    }
    Ok(run)
}

fn search(task: &ChoiceTask, problem: &ComputedGroups, run: &mut Run) -> Result<()> {
    let mut order = run.phase("first tour", |run| first_order(task, problem, run))?;
    let bound = |run: &mut Run| match task.session.instance.source {
        Source::Callback(_) if run.settings.bound == BoundChoice::Auto => Ok(()),
        _ => run.for_share_of_time(tuning::BOUND_SHARE, |run| raise_bound(problem, run)),
    };
    if order::is_all(problem) && order.len() >= tuning::FEWEST_ORDERED {
        bound(run)?;
        return run
            .phase_if_running("order", |run| order::improve(problem, &mut order, Care::Full, run));
    }

    run.phase_if_running("order", |run| order::improve(problem, &mut order, Care::First, run))?;
    let guide = memory::collect(order.iter().copied())?;
    let own_turns = tuning::own_turns(guide.len());
    for turn in 0.. {
        if run.should_stop() || (turn >= own_turns && !run.has_budget()) {
            break;
        }
        if turn > 0 {
            let care = if turn + 1 < own_turns { Care::Brief } else { Care::Full };
            run.phase("order", |run| {
                run.for_share_of_time(tuning::ORDER_SHARE, |run| {
                    run.by_own_rule(|run| order::improve(problem, &mut order, care, run))
                })
            })?;
        }
        for pass in tuning::window_passes(turn) {
            run.phase_if_running("windows", |run| {
                improve_windows(problem, &mut order, &guide, pass, run)
            })?;
        }
        if turn == 0 {
            bound(run)?;
            // A start tour may be better than all that.
            if let Some(best) = run.best().filter(|best| best.len() > 1) {
                order = memory::collect(best.iter().copied())?;
            }
        }
    }
    Ok(())
}

/// A tour through all groups: the caller's, followed by a city of each group that it lacks, or
/// nearest neighbour's among points if that is shorter.
fn first_order(task: &ChoiceTask, problem: &ComputedGroups, run: &mut Run) -> Result<Vec<City>> {
    let groups = &problem.groups;
    let mut order = memory::with_capacity(groups.count())?;
    order.extend(task.start_order().as_ref().or(task.hints.first()).into_iter().flatten());
    let mut is_met = memory::filled(false, groups.count())?;
    order.iter().for_each(|&city| is_met[groups.of(city) as usize] = true);
    order.extend(groups.all().filter(|&it| !is_met[it as usize]).map(|it| groups.cities(it).start));
    let mut shortest = offer(problem, &order, run);
    if let Source::Points(points) = &task.session.instance.source {
        nearest_end_tours(problem, points, run, |tour, run| {
            let length = offer(problem, &tour, run);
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
