//! Tours from nothing. Each function here is the algorithm of that name.

mod cheapest_arcs;
mod contract_or_patch;
mod cover;
mod cycles;
mod greedy;
mod patch;
mod repeated_assignment;
#[cfg(test)]
mod tests;
mod zhang;

use cycles::offer;
use patch::Patcher;
use zhang::Patching;

use crate::bounds::Assignment;
use crate::problem::Costs;
use crate::run::Run;
use crate::search::nearest_neighbour;
use crate::{City, Result, tour};

pub(crate) fn nn(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let first = run.random.below(costs.size()) as City;
    let tour = nearest_neighbour::tour_from(costs, first, run.clock());
    tour::offer(costs, &tour, run);
    Ok(())
}

pub(crate) fn greedy(costs: &impl Costs, run: &mut Run) -> Result<()> {
    with_reserve(costs, run, |run| {
        let clock = run.clock();
        if let Some(tour) = greedy::tour(costs, &mut run.random, clock) {
            tour::offer(costs, &tour, run);
        }
        Ok(())
    })
}

pub(crate) fn patch(costs: &impl Costs, run: &mut Run) -> Result<()> {
    from_cycle_cover(costs, run, |run, assignment| {
        let next = Patcher::new(costs, assignment).patch(&assignment.next, run.clock());
        offer(costs, run, &next);
        Ok(())
    })
}

pub(crate) fn ra(costs: &impl Costs, run: &mut Run) -> Result<()> {
    from_cycle_cover(costs, run, |run, assignment| {
        if let Some(next) = repeated_assignment::successors(costs, assignment, run.clock())? {
            offer(costs, run, &next);
        }
        Ok(())
    })
}

pub(crate) fn cop(costs: &impl Costs, run: &mut Run) -> Result<()> {
    from_cycle_cover(costs, run, |run, assignment| {
        let cover = contract_or_patch::contract(costs, assignment, run);
        let next = Patcher::new(costs, assignment).patch(&cover, run.clock());
        offer(costs, run, &next);
        Ok(())
    })
}

pub(crate) fn zhang(costs: &impl Costs, run: &mut Run) -> Result<()> {
    from_cycle_cover(costs, run, |run, assignment| {
        zhang::dive(costs, assignment, Patching::BestChild, run);
        Ok(())
    })
}

pub(crate) fn zhang2(costs: &impl Costs, run: &mut Run) -> Result<()> {
    from_cycle_cover(costs, run, |run, assignment| {
        zhang::dive(costs, assignment, Patching::EveryChild, run);
        Ok(())
    })
}

/// Gives `build` a minimum cycle cover. Nothing after that is left to chance, so the seed has no effect.
fn from_cycle_cover(
    costs: &impl Costs,
    run: &mut Run,
    build: impl FnOnce(&mut Run, &Assignment) -> Result<()>,
) -> Result<()> {
    with_reserve(costs, run, |run| {
        let assignment = Assignment::solve(costs, run.clock())?;
        run.raise_bound(assignment.bound);
        if assignment.is_complete() { build(run, &assignment) } else { Ok(()) }
    })
}

/// Under a time limit, a tour is made ahead in case `build` is cut short, when it would be too late
/// to read the costs. It is not offered otherwise, since it may beat the algorithm that was asked for.
fn with_reserve(
    costs: &impl Costs,
    run: &mut Run,
    build: impl FnOnce(&mut Run) -> Result<()>,
) -> Result<()> {
    let is_at_risk = run.best().is_none() && run.clock().seconds_left().is_some();
    let reserve = is_at_risk.then(|| nearest_neighbour::tour_from(costs, 0, run.clock()));
    build(run)?;
    if let Some(tour) = reserve.filter(|_| run.clock().expired()) {
        tour::offer(costs, &tour, run);
    }
    Ok(())
}
