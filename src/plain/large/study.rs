//! The two heuristics of the study that need no matrix: `nn`, and `3opt` from its tour.

use super::graphs::Graphs;
use crate::model::options::Algorithm;
use crate::problem::Costs;
use crate::run::Run;
use crate::search::regions::{LinkCosts, LinkedTour, RegionSearch};
use crate::{Result, memory};

pub(super) fn solve(graphs: &Graphs, costs: LinkCosts, run: &mut Run) -> Result<()> {
    let algorithm = run.settings.algorithm;
    let costs = costs.named(&graphs.names);
    run.phase_if_running(Algorithm::NAMES[algorithm as usize], |run| {
        let tour = match run.start_tours.first().filter(|_| algorithm == Algorithm::ThreeOpt) {
            Some(start) => LinkedTour::from_given(start, costs)?,
            None => nearest_neighbour(costs, run)?,
        };
        match graphs.directed.as_ref().filter(|_| algorithm == Algorithm::ThreeOpt) {
            Some(graph) => RegionSearch::new(costs, graph, tour).three_opt(run),
            None => Ok(()),
        }
    })
}

/// It asks for half of all costs.
fn nearest_neighbour(costs: LinkCosts, run: &mut Run) -> Result<LinkedTour> {
    let mut order = memory::collect(costs.cities())?;
    order.swap(0, run.random.below(costs.size));
    let clock = run.clock();
    for done in (1..costs.size).take_while(|_| !run.should_stop()) {
        let tail = order[done - 1];
        let nearest = (done..order.len()).min_by_key(|&at| costs.cost(tail, order[at]));
        order.swap(done, nearest.unwrap_or(done));
        clock.charge((order.len() - done) * costs.cost_work());
    }
    let tour = LinkedTour::from_order(&order, costs)?;
    tour.offer(costs, run)?;
    Ok(tour)
}
