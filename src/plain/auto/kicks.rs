//! Iterated local search from the best tour. It gains sooner than a population, and less.

use super::goals::is_bound_required;
use super::guidance::{Guidance, Symmetry};
use crate::problem::Costs;
use crate::run::{Run, tuning};
use crate::search::population::{self, SearchSpace};
use crate::search::regions::{LinkCosts, LinkGraph, LinkedTour, RegionSearch};
use crate::{Result, tour};

/// Until the run should stop.
pub(super) fn improve(costs: &impl Costs, guidance: &Guidance, run: &mut Run) -> Result<()> {
    let most_skew = if guidance.is_start_best { tuning::EXACT_SKEW } else { tuning::ROUGH_SKEW };
    if guidance.skew < most_skew {
        run.phase_if_running("descent", |run| descend_undirected(costs, guidance, run))?;
    }
    run.phase_if_running("kicks", |run| kick(costs, guidance, run))
}

/// Whether the time left is too short for a population to do better than kicks.
pub(super) fn are_better(costs: &impl Costs, guidance: &Guidance, run: &Run) -> bool {
    let members = match guidance.symmetry {
        _ if guidance.is_start_best => tuning::MEMBERS_WORTH_START_TOUR,
        // The first tours of such a population are better than kicks already.
        Symmetry::Exact => 0,
        _ => tuning::MEMBERS_WORTH_KICKS,
    };
    let work = tuning::population_work(costs.size(), members) as f64;
    let is_short = |left| left * tuning::WORK_PER_SECOND < work || run.is_gone(tuning::LAST_ROUND);
    run.has_budget() && run.clock().seconds_left().is_some_and(is_short) && !is_bound_required(run)
}

/// One descent without direction. Where a tour costs about the same both ways round, its
/// reversals gain more than many kicks.
fn descend_undirected(costs: &impl Costs, guidance: &Guidance, run: &mut Run) -> Result<()> {
    let Guidance { assignment, candidates, tolls, .. } = guidance;
    let undirected =
        SearchSpace::undirected(costs, assignment, candidates, tolls.as_ref(), run.clock())?;
    let mut tour = match run.best().filter(|_| guidance.is_start_best) {
        Some(start) => population::descend(&undirected, start, run.clock())?,
        None => population::greedy_descent(&undirected, &mut run.random.clone(), run.clock())?,
    };
    let directed =
        SearchSpace::directed(costs, assignment, candidates, tolls.as_ref(), run.clock())?;
    for _ in 0..2 {
        tour::offer(costs, &population::descend(&directed, &tour, run.clock())?, run);
        tour.reverse();
    }
    Ok(())
}

fn kick(costs: &impl Costs, guidance: &Guidance, run: &mut Run) -> Result<()> {
    let Guidance { assignment, candidates, tolls, .. } = guidance;
    let mut links = LinkCosts::new(costs, run.units.penalty);
    let mut graph = LinkGraph::of_candidates(
        &candidates.outgoing,
        &assignment.tail_price,
        &assignment.head_price,
        run.clock(),
    )?;
    if guidance.symmetry == Symmetry::Exact {
        links = links.undirected();
        graph = graph.undirected(links, run.clock())?;
    }
    let tour = LinkedTour::from_order(run.best().unwrap_or_default(), links)?;
    let mut search = RegionSearch::new(links, &graph, tour);
    let most_links = std::mem::replace(&mut search.most_links, tuning::large::QUICK_LINKS);
    search.descend(run)?;
    let mut passes = 0;
    while !run.should_stop() {
        if tolls.is_some() {
            search.kick_long_links(run)?;
        }
        search.kick_regions(tuning::KICKS_PER_PASS, u64::MAX, run)?;
        passes += 1;
        if passes == tuning::QUICK_PASSES {
            search.most_links = most_links;
        }
    }
    Ok(())
}
