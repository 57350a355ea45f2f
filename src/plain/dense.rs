//! Solving an instance whose costs are in a matrix.

use super::precision::{CodedMatrix, with_coded_matrix};
use super::task::Task;
use super::{auto, sparse};
use crate::bounds::{Assignment, Candidates, held_karp};
use crate::model::instance::{Source, Table};
use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::{Coding, Costs, with_dense};
use crate::run::{Outcome, Run, no_tour, tuning};
use crate::search::nearest_neighbour;
use crate::{BoundKind, Cost, Result, StopReason, memory, tour};

pub(super) fn solve(task: &Task, table: &Table) -> Result<Outcome> {
    with_coded_matrix(task, table, &mut |CodedMatrix { problem, coding, found }| {
        with_dense!(&problem, costs => {
            let mut run = task.start_run(costs, &coding)?;
            run.raise_bound(0);
            if let Some(found) = found {
                run.offer(&found, tour::length(costs, &found));
            }
            // A list has been through the schedule for sparse costs before it became a matrix.
            let is_list = matches!(task.instance.source, Source::Arcs(_));
            let is_sparse = !is_list
                && sparse::is_allowed(task.session)
                && sparse::search_matrix(costs, &coding, &mut run)?;
            if !(is_sparse && run.is_feasible() && run.should_stop()) {
                search(costs, &coding, &mut run)?;
            }
            complete_guide(costs, &run)?;
            task.finish(costs, &coding, &run)
        })
    })
}

pub(super) fn bound(task: &Task, table: &Table, kind: BoundKind) -> Result<f64> {
    with_coded_matrix(task, table, &mut |CodedMatrix { problem, coding, .. }| {
        let mut run = task.empty_run(&coding);
        let (whole, fraction) =
            with_dense!(&problem, costs => compute_bound(costs, &mut run, kind))?;
        if run.is_proved() {
            return Err(no_tour(&run));
        }
        Ok(run.units.lower_bound(whole, fraction))
    })
}

fn search(costs: &impl Costs, coding: &Coding, run: &mut Run) -> Result<()> {
    let settings = run.settings;
    let has_own_bound = matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact);
    let wanted = match settings.bound {
        BoundChoice::Auto => {
            settings.target_gap.filter(|_| !has_own_bound).map(|_| BoundKind::HeldKarp)
        }
        BoundChoice::Assignment => Some(BoundKind::Assignment),
        BoundChoice::HeldKarp => Some(BoundKind::HeldKarp),
    };
    // The tour has the first claim on the budget, unless the bound says when to stop.
    let is_bound_first = settings.target_gap.is_some() && !has_own_bound;
    if let Some(kind) = wanted.filter(|_| is_bound_first) {
        compute_bound(costs, run, kind)?;
    }
    match settings.algorithm {
        Algorithm::Auto | Algorithm::Exact => {
            // Where memory is short, `auto` goes without the linear program.
            if settings.algorithm == Algorithm::Exact || wanted == Some(BoundKind::HeldKarp) {
                check_room_for_program(costs)?;
            }
            auto::solve(costs, run)?;
        }
        Algorithm::Eax => auto::eax_alone(costs, run)?,
        heuristic => run.phase(Algorithm::NAMES[heuristic as usize], |run| {
            crate::study::heuristics::solve(heuristic, costs, run)
        })?,
    }
    if run.best().is_none() {
        let first = nearest_neighbour::tour_from(costs, 0, run.clock());
        run.offer(&first, tour::length(costs, &first));
    }
    // A simple heuristic can run into a dead end, and take an arc that is missing or as good as.
    let dead_end = if coding.is_cut_off { coding.ceiling } else { coding.penalty };
    if run.length() >= dead_end && !has_own_bound {
        run.until_shorter_than(dead_end, |run| auto::solve(costs, run))?;
    }
    // A target can end `auto` before it comes to its own bound.
    let met_target = matches!(run.stop_reason(), StopReason::TargetLength | StopReason::TargetGap);
    if let Some(kind) = wanted.filter(|_| if has_own_bound { met_target } else { !is_bound_first })
    {
        compute_bound(costs, run, kind)?;
    }
    Ok(())
}

/// A solve that ends at the assignment has prices, but no candidates yet.
fn complete_guide(costs: &impl Costs, run: &Run) -> Result<()> {
    let Some(mut guide) = run.guide() else { return Ok(()) };
    let [tails, heads] = &guide.prices;
    if guide.wants_candidates && guide.candidates.is_empty() && !tails.is_empty() {
        let width = tuning::FIRST_CANDIDATES;
        if let Some(found) = Candidates::by_reduced_cost(costs, tails, heads, width, run.clock())? {
            guide.candidates = memory::collect(found.arcs())?;
        }
    }
    Ok(())
}

/// A quarter more than it takes, for what the steps before it will hold by then.
fn check_room_for_program(costs: &impl Costs) -> Result<()> {
    held_karp::check_room(costs.size() + costs.size() / 4)
}

/// Raises the run's bound. Returns the bound's whole part and its fraction.
fn compute_bound(costs: &impl Costs, run: &mut Run, kind: BoundKind) -> Result<(Cost, f64)> {
    match kind {
        BoundKind::HeldKarp => {
            check_room_for_program(costs)?;
            run.phase("Held-Karp", |run| held_karp::bound(costs, run))
        }
        BoundKind::Assignment => run.phase("assignment", |run| {
            let bound = Assignment::solve(costs, run.clock())?.bound;
            run.raise_bound(bound);
            Ok((bound, 0.0))
        }),
    }
}
