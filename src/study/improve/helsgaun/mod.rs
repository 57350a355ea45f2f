//! Lin-Kernighan as Helsgaun described it (2000), on the symmetric problem of 2n nodes.
//!
//! That problem has an entry and an exit for each city, tied by an edge that every tour holds, and
//! joins exits to entries only. It is never built. Its other edges are the arcs, a node's penalty
//! is a city's price as head or as tail, and the two ways to start a move are the two directions.

mod alpha;
mod ascent;
mod five_opt;
mod one_tree;
mod restart;
mod transcription;

use five_opt::FiveOpt;

use super::iterate::{self, Champion};
use super::priced_graph::PricedGraph;
use super::three_opt::{PivotRule, ThreeOpt};
use crate::Result;
use crate::bounds::{Assignment, Candidates};
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning::work;
use crate::tour::{self};

/// Improves the run's best tour. The ascent starts from the assignment and its candidates.
pub(crate) fn improve(
    costs: &impl Costs,
    assignment: &Assignment,
    nearest: &Candidates,
    run: &mut Run,
) -> Result<()> {
    // A fair tour sizes the ascent's steps, and is the answer if time runs out there.
    iterate::descend(costs, &mut ThreeOpt::new(costs, assignment, nearest, PivotRule::Best)?, run);
    let Some((prices, alpha)) = ascent::ascend(costs, assignment, nearest, run)? else {
        return Ok(());
    };
    let mut search = FiveOpt::new(PricedGraph::new(costs, prices, &alpha.candidates)?);
    let mut champion = Champion::descended(costs, &mut search, run);
    let (mut tour, mut known_length) = (champion.tour.clone(), None);

    // One trial for each node of the symmetric problem, beside those that a hybrid has counted.
    let default_end = run.iterations() + 2 * costs.size() as u64;
    while iterate::next_iteration(run, default_end) {
        if known_length.replace(champion.length) != Some(champion.length) {
            search.graph.set_arcs(&alpha.candidates, &[&champion.tour, &tour])?;
        }
        run.clock().charge(costs.size() * work::TRIAL_CITY);
        tour.assign(&restart::biased_tour(&alpha, &champion.tour, &mut run.random));
        let length = tour::length(costs, tour.order());
        let length = length - search.descend_beside(&mut tour, &champion.tour, run.clock());
        let length = length - transcription::merge(costs, &mut tour, &champion.tour);
        champion.challenge(costs, &mut tour, length, run);
        champion.polish_if_due(costs, &mut search, run);
    }
    Ok(())
}
