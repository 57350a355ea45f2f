//! The heuristics of the study by Johnson et al., by name.

use super::construct;
use crate::bounds::{Assignment, Candidates};
use crate::model::options::Algorithm;
use crate::problem::Costs;
use crate::problem::gap;
use crate::run::Run;
use crate::study::improve::helsgaun;
use crate::study::improve::hyper_opt::HyperOpt;
use crate::study::improve::iterate::{descend, iterate};
use crate::study::improve::kanellakis_papadimitriou::{BROAD, KanellakisPapadimitriou, NARROW};
use crate::study::improve::three_opt::{PivotRule, ThreeOpt};
use crate::{Cost, Error, Result};

/// The candidate arcs out of and into each city. More give better tours, slowly.
const WIDTH: usize = 10;
/// For `3opt`, which has no other way to reach a far arc, and for the broad search of `ikp`.
const WIDE: usize = 20;
/// A hybrid runs its second heuristic if the first ends more than this above the assignment bound.
const HYBRID_GAP: f64 = 0.05;

pub(crate) fn solve(algorithm: Algorithm, costs: &impl Costs, run: &mut Run) -> Result<()> {
    match algorithm {
        Algorithm::NearestNeighbour => construct::nn(costs, run),
        Algorithm::Greedy => construct::greedy(costs, run),
        Algorithm::Patch => construct::patch(costs, run),
        Algorithm::RepeatedAssignment => construct::ra(costs, run),
        Algorithm::ContractOrPatch => construct::cop(costs, run),
        Algorithm::Zhang => construct::zhang(costs, run),
        Algorithm::Zhang2 => construct::zhang2(costs, run),
        Algorithm::PatchKp => hybrid(Algorithm::Patch, Algorithm::Kp, costs, run),
        Algorithm::ZhangHelsgaun => hybrid(Algorithm::Zhang, Algorithm::Helsgaun, costs, run),
        _ => local_search(algorithm, costs, run),
    }
}

fn hybrid(first: Algorithm, second: Algorithm, costs: &impl Costs, run: &mut Run) -> Result<()> {
    solve(first, costs, run)?;
    let allowed = run.settings.hybrid_gap.unwrap_or(HYBRID_GAP);
    if run.should_stop()
        || run.is_feasible() && gap(run.units.length(run.length()), run.lower_bound()) <= allowed
    {
        return Ok(());
    }
    local_search(second, costs, run)
}

/// Improves the run's tour or, if it has none, the nearest neighbour tour.
fn local_search(algorithm: Algorithm, costs: &impl Costs, run: &mut Run) -> Result<()> {
    if run.best().is_none() {
        construct::nn(costs, run)?;
    }
    let width =
        if matches!(algorithm, Algorithm::ThreeOpt | Algorithm::IteratedKp) { WIDE } else { WIDTH };
    let Some((assignment, nearest)) = nearest_arcs(costs, width, run)? else { return Ok(()) };
    let three_opt = |pivot| ThreeOpt::new(costs, &assignment, &nearest, pivot);
    let kp = |breadth| KanellakisPapadimitriou::new(costs, &assignment, &nearest, breadth);
    let (n, k) = (costs.size(), run.settings.hyperopt_arcs);
    match algorithm {
        Algorithm::ThreeOpt => descend(costs, &mut three_opt(PivotRule::Best)?, run),
        Algorithm::Kp => descend(costs, &mut kp(NARROW)?, run),
        Algorithm::IteratedThreeOpt => {
            iterate(costs, &mut three_opt(PivotRule::First)?, 10 * n, run)
        }
        Algorithm::IteratedKp => iterate(costs, &mut kp(BROAD)?, n, run),
        Algorithm::IteratedHyperOpt => {
            iterate(costs, &mut HyperOpt::new(costs, &assignment, &nearest, k)?, n, run);
        }
        Algorithm::Helsgaun => helsgaun::improve(costs, &assignment, &nearest, run)?,
        _ => return Err(Error::Internal(format!("{algorithm:?} is not a local search"))),
    }
    Ok(())
}

/// The assignment and the arcs of least reduced cost; `None` if the run should stop.
fn nearest_arcs(
    costs: &impl Costs,
    width: usize,
    run: &mut Run,
) -> Result<Option<(Assignment, Candidates)>> {
    if run.should_stop() {
        return Ok(None);
    }
    let assignment = Assignment::solve(costs, run.clock())?;
    run.raise_bound(assignment.bound);
    if run.should_stop() {
        return Ok(None);
    }
    // Far less than what the tour loses at a city, so that little but ties changes places.
    let most_tilt = run.length().saturating_sub(assignment.bound) / costs.size() as Cost / 16;
    let [tail_price, head_price] = &[&assignment.tail_price, &assignment.head_price]
        .map(|prices| flattened(prices, most_tilt));
    let nearest = Candidates::by_reduced_cost(costs, tail_price, head_price, width, run.clock())?;
    Ok(nearest.map(|nearest| (assignment, nearest)))
}

/// Prices a little nearer to the lowest, by at most `most`. Among arcs of equal reduced cost, they
/// rank the cheapest first. Such ties are the rule where costs wrap round, as on a spinning disk.
fn flattened(prices: &[Cost], most: Cost) -> Vec<Cost> {
    let lowest = prices.iter().copied().min().unwrap_or(0);
    let range = prices.iter().map(|price| price - lowest).max().unwrap_or(0);
    let divisor = (range / most.max(1)).max(64);
    prices.iter().map(|price| price - (price - lowest) / divisor).collect()
}
