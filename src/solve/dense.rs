//! Solving an instance whose costs are in a matrix.

use super::task::{Task, no_tour};
use super::{BoundKind, Solution, auto, study};
use crate::bounds::{Assignment, held_karp};
use crate::budget::Run;
use crate::construct::nearest_neighbour;
use crate::instance::Table;
use crate::options::{Algorithm, BoundChoice};
use crate::problem::{Coding, Costs, DenseProblem, NO_LIMIT, check_reachability, with_dense};
use crate::{City, Cost, Result, exact, tour};

/// Floats are coded anew if a whole tour costs less than the dearest arc divided by this.
const WORTH_REFINING: Cost = 1 << 8;

pub(super) fn solve(task: &Task, table: &Table) -> Result<Solution> {
    let (problem, coding, found) = prepare(task, table)?;
    with_dense!(&problem, costs => {
        let mut run = task.start_run(costs, &coding);
        run.raise_bound(0);
        if let Some(found) = found {
            run.offer(&found, tour::length(costs, &found));
        }
        search(costs, &mut run)?;
        task.finish(costs, &coding, &run)
    })
}

pub(super) fn bound(task: &Task, table: &Table, kind: BoundKind) -> Result<f64> {
    let (problem, coding, _) = prepare(task, table)?;
    let mut run = task.silent_run(&coding);
    let (whole, fraction) = with_dense!(&problem, costs => compute_bound(costs, &mut run, kind))?;
    if run.is_proved() {
        return Err(no_tour(&run));
    }
    Ok(run.units.lower_bound(whole, fraction))
}

/// The plain problem, its coding, and any tour that was found on the way.
///
/// Where a stand-in for "never" leaves few bits for the other floats, any tour that avoids it
/// shows which costs are too high to matter. Those are cut off, and the rest are coded finely.
fn prepare<'a>(
    task: &Task,
    table: &'a Table,
) -> Result<(DenseProblem<'a>, Coding, Option<Vec<City>>)> {
    let Task { instance, reduction, clock, .. } = task;
    let unit = task.options.settings.vector_unit();
    let (mut useful, mut found) = (f64::INFINITY, None);
    loop {
        let (problem, coding) = DenseProblem::new(instance, table, reduction, useful, unit)?;
        if coding.has_missing && found.is_none() {
            with_dense!(&problem, costs => check_reachability(costs, coding.penalty, instance, reduction, clock))?;
        }
        let short = match coding.is_rounded && !clock.expired() {
            true => {
                with_dense!(&problem, costs => find_short_tour(task, costs, &coding, found.as_deref()))?
            }
            false => None,
        };
        // Twice the length leaves a margin between the arcs of good tours and those cut off.
        let finer = |length| 2.0 * coding.most_above_least(length, reduction.size());
        match short {
            Some((tour, length)) if finer(length) < useful / 2.0 => {
                (useful, found) = (finer(length), Some(tour))
            }
            _ => return Ok((problem, coding, found)),
        }
    }
}

/// A tour that costs far less than the dearest arc, if one turns up.
fn find_short_tour(
    task: &Task,
    costs: &impl Costs,
    coding: &Coding,
    known: Option<&[City]>,
) -> Result<Option<(Vec<City>, Cost)>> {
    let goal = coding.ceiling / WORTH_REFINING;
    // With ordinary costs, the cheapest arcs out of a few cities add up to the goal already.
    let no_prices = vec![0; costs.size()];
    let mut least_length = 0;
    for tail in costs.cities() {
        let mut least = NO_LIMIT;
        costs.scan_row(tail, &no_prices, least, |_, cost| {
            least = cost;
            cost
        });
        least_length += least;
        if least_length >= goal || task.clock.expired() {
            return Ok(None);
        }
    }
    let mut run = task.silent_run(coding);
    if let Some(known) = known {
        run.offer(known, tour::length(costs, known));
    }
    run.until_shorter_than(goal, |run| auto::solve(costs, run))?;
    Ok(run.best().filter(|_| run.length() < goal).map(|tour| (tour.to_vec(), run.length())))
}

fn search(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let settings = run.settings;
    let has_own_bound = matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact);
    let wanted = match settings.bound {
        _ if has_own_bound => None,
        BoundChoice::Auto => settings.target_gap.map(|_| BoundKind::HeldKarp),
        BoundChoice::Assignment => Some(BoundKind::Assignment),
        BoundChoice::HeldKarp => Some(BoundKind::HeldKarp),
    };
    // The tour has the first claim on the budget, unless the bound says when to stop.
    let (before, after) =
        if settings.target_gap.is_some() { (wanted, None) } else { (None, wanted) };
    before.map(|kind| compute_bound(costs, run, kind)).transpose()?;
    match settings.algorithm {
        Algorithm::Auto => auto::solve(costs, run)?,
        Algorithm::Eax => auto::eax_alone(costs, run)?,
        Algorithm::Exact => {
            auto::solve(costs, run)?;
            exact::prove(costs, run)?;
        }
        heuristic => study::solve(heuristic, costs, run)?,
    }
    if run.best().is_none() {
        let first = nearest_neighbour::tour_from(costs, 0);
        run.offer(&first, tour::length(costs, &first));
    }
    if !run.is_feasible() && !has_own_bound {
        // A simple heuristic can run into a dead end where a tour exists.
        run.until_shorter_than(run.units.penalty, |run| auto::solve(costs, run))?;
    }
    after.map(|kind| compute_bound(costs, run, kind)).transpose()?;
    Ok(())
}

/// Raises the run's bound. Returns the bound's whole part and its fraction.
fn compute_bound(costs: &impl Costs, run: &mut Run, kind: BoundKind) -> Result<(Cost, f64)> {
    match kind {
        BoundKind::HeldKarp => held_karp::bound(costs, run),
        BoundKind::Assignment => {
            let bound = Assignment::solve(costs, run.clock())?.bound;
            run.raise_bound(bound);
            Ok((bound, 0.0))
        }
    }
}
