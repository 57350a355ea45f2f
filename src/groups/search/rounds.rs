//! The steps of a search on a matrix: first tours, the assignment, candidates, and populations.

use super::patching::offer_patched;
use super::population::GroupEvolution;
use super::space::GroupSpace;
use crate::groups::bounds::assignment::GroupAssignment;
use crate::groups::tuning;
use crate::problem::GroupMatrix;
use crate::run::Run;
use crate::{City, Result, memory};

/// The whole search with no proof. It ends by its own rule, unless the run has a budget.
pub(crate) fn search(matrix: &GroupMatrix, most_rounds: usize, run: &mut Run) -> Result<()> {
    let first = offer_first_tours(matrix, run)?;
    let Some(space) = survey(matrix, &first, run)? else { return Ok(()) };
    let mut evolution = GroupEvolution::new(&space);
    for round in 0.. {
        let is_over =
            round >= tuning::own_rounds(matrix.groups.count(), run.settings).min(most_rounds);
        if run.should_stop() || (is_over && !run.has_budget()) {
            break;
        }
        evolution.round(run)?;
    }
    Ok(())
}

/// Offers the best city alone, which the bounds leave out of account, and nearest neighbour's tour
/// through all groups. Returns the second.
pub(crate) fn offer_first_tours(matrix: &GroupMatrix, run: &mut Run) -> Result<Vec<City>> {
    let groups = &matrix.groups;
    if let Some(city) = groups.best_alone(|tail, head| matrix.cost(tail, head)) {
        run.offer(&[city], matrix.length(&[city]));
    }
    let mut open = memory::collect(groups.cities(0).end..groups.city_count() as City)?;
    let mut order = memory::with_capacity(groups.count())?;
    run.clock().charge(groups.count() * groups.city_count());
    let mut next = Some(0);
    while let Some(tail) = next {
        order.push(tail);
        let own = groups.cities(groups.of(tail));
        open.retain(|city| !own.contains(city));
        next = open.iter().copied().min_by_key(|&head| matrix.cost(tail, head));
    }
    run.offer(&order, matrix.length(&order));
    Ok(order)
}

/// Raises the run's bound to the assignment's, and finds the candidates. `None` if the run ends.
pub(crate) fn survey<'a>(
    matrix: &'a GroupMatrix,
    first: &[City],
    run: &mut Run,
) -> Result<Option<GroupSpace<'a>>> {
    if matrix.groups.count() == 1 {
        run.raise_bound(run.length());
        return Ok(None);
    }
    if run.clock().expired() {
        return Ok(None);
    }
    let assignment = run.phase("assignment", |run| {
        let assignment = GroupAssignment::solve(matrix, run.clock());
        assignment.inspect(|assignment| run.raise_bound(assignment.bound.min(run.length())))
    })?;
    if run.is_proved() {
        return Ok(None);
    }
    let space =
        run.phase("candidates", |run| GroupSpace::new(matrix, &assignment, first, run.clock()))?;
    if let Some(space) = space.as_ref().filter(|space| space.is_near_assignment) {
        let city = |group| matrix.groups.cities(group).start;
        let arcs = (0..).zip(&assignment.next).filter(|(tail, head)| tail != *head);
        let arcs = arcs.map(|(tail, &head)| (city(tail), city(head)));
        run.phase("patching", |run| offer_patched(space, arcs, run));
    }
    Ok(space)
}
