//! Tour merging (Cook and Seymour, 2003): the best tour that uses only the arcs of a few good
//! ones. With their common paths contracted, branch and cut finds it in milliseconds. It makes
//! the exchanges of many AB-cycles at once that a converged population no longer finds.

use crate::base::{Clock, StableSort};
use crate::bounds::Assignment;
use crate::bounds::held_karp::HeldKarp;
use crate::problem::sparse::Sparse;
use crate::problem::{Costs, LONGEST};
use crate::proof::BranchAndCut;
use crate::run::tuning;
use crate::run::tuning::work;
use crate::run::{Detached, Run};
use crate::{City, Cost, Result, tour};

/// Merges the run's best tour with each few of `tours`, then the outcomes with each other.
/// It takes `work` at most.
pub(super) fn merge_all(
    costs: &impl Costs,
    tours: &[Vec<City>],
    work: u64,
    run: &mut Run,
) -> Result<()> {
    let Some(best) = run.best() else { return Ok(()) };
    let (clock, work) = (run.clock(), work / (tuning::MERGES as u64 + 1));
    let detached = run.detached();
    let mut groups: Vec<_> = tours
        .chunks(tuning::TOURS_PER_MERGE)
        .take(tuning::MERGES)
        .map(|group| (group, Ok(Vec::new())))
        .collect();
    let threads = if work < tuning::PARALLEL_MERGE_WORK { 1 } else { run.workers.count() };
    run.workers.for_each(
        clock,
        &mut vec![(); threads],
        &mut groups,
        &|(), _, (group, merged), clock| {
            *merged = merge(costs, best, group, work, &detached, clock);
        },
    );
    let mut winners = groups.into_iter().map(|(_, merged)| merged).collect::<Result<Vec<_>>>()?;
    winners.stable_sort_by_key(|tour| tour::length(costs, tour));
    if let Some((first, others)) = winners.split_first() {
        tour::offer(costs, &merge(costs, first, others, work, &detached, clock)?, run);
    }
    Ok(())
}

/// A tour no longer than `best`, of its arcs and those of `others`.
fn merge(
    costs: &impl Costs,
    best: &[City],
    others: &[Vec<City>],
    work: u64,
    detached: &Detached,
    clock: &Clock,
) -> Result<Vec<City>> {
    if clock.expired_after((1 + others.len()) * best.len() * 4 * work::TOUR_CITY) {
        return Ok(best.to_vec());
    }
    let mut successors = vec![tour::successors(best)];
    successors.extend(
        others.iter().map(|other| aligned_successors(other, &successors[0])).collect::<Vec<_>>(),
    );
    let ends_path = |&city: &City| {
        successors.iter().any(|next| next[city as usize] != successors[0][city as usize])
    };
    let mut order = best.to_vec();
    order.rotate_left(best.iter().position(ends_path).map_or(0, |at| at + 1));
    let paths: Vec<&[City]> = order.split_inclusive(ends_path).collect();
    let penalty = tour::length(costs, best) + 1;
    if paths.len() < 3 || penalty > LONGEST / paths.len() as Cost {
        return Ok(order);
    }

    let mut path_from = vec![0; costs.size()];
    (0..).zip(&paths).for_each(|(index, path)| path_from[path[0] as usize] = index);
    let mut arcs = Vec::with_capacity(3 * paths.len());
    for (from, path) in (0..).zip(&paths) {
        let tail = path[path.len() - 1];
        let mut heads: Vec<City> = successors.iter().map(|next| next[tail as usize]).collect();
        heads.sort_unstable();
        heads.dedup();
        let arc =
            |head: City| (from, path_from[head as usize], costs.cost(tail, head).min(penalty));
        arcs.extend(heads.into_iter().map(arc).filter(|arc| arc.1 != from));
    }
    let union = Sparse::from_arcs(paths.len(), arcs, penalty)?;
    let merged = detached.run(clock, |run| best_tour(&union, work, run))?;
    Ok(merged.into_iter().flat_map(|path| paths[path as usize]).copied().collect())
}

/// The successors in `tour`, turned round if it then shares more arcs with `next`.
pub(super) fn aligned_successors(tour: &[City], next: &[City]) -> Vec<City> {
    let has = |tail: City, head: City| i64::from(next[tail as usize] == head);
    let lean: i64 = tour::arcs(tour).map(|(tail, head)| has(tail, head) - has(head, tail)).sum();
    if lean < 0 {
        tour::successors(&tour.iter().rev().copied().collect::<Vec<_>>())
    } else {
        tour::successors(tour)
    }
}

/// The contracted problem's cities are numbered along the best tour.
fn best_tour(union: &Sparse, work: u64, run: &mut Run) -> Result<Vec<City>> {
    let clock = run.clock();
    let given: Vec<City> = union.cities().collect();
    run.offer(&given, tour::length(union, &given));
    let assignment = Assignment::solve(union, clock)?;
    run.raise_bound(assignment.bound);
    if let Some(held_karp) = HeldKarp::on_arcs(union, &assignment, Some(&given), clock) {
        BranchAndCut::new(held_karp).advance(union, run, work)?;
    }
    Ok(run.best().map_or(given.clone(), <[City]>::to_vec))
}
