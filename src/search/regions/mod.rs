//! Improving a tour with no matrix of its costs, part by part.
//!
//! A pass divides the cities into regions. Each region's links are freed to make a small problem,
//! a batch of those is improved in parallel, and the changes are spliced into the tour. Regions,
//! batches and random numbers do not depend on the number of threads, so neither does the tour.

mod among;
mod bisection;
mod candidates;
mod cover;
mod detour;
mod ends;
mod first_tours;
mod halving;
mod insertion;
mod kick_search;
mod kicks;
mod link_costs;
mod link_graph;
mod linked_tour;
mod matrices;
mod nearby;
mod neighbours;
mod segmented_tour;

pub(crate) use candidates::{has_slope, offer_blind_walk};
pub(crate) use link_costs::{LinkCosts, LinkDirection};
pub(crate) use link_graph::LinkGraph;
pub(crate) use linked_tour::LinkedTour;
pub(crate) use matrices::DenseSolver;
pub(crate) use nearby::index_of_cities;

use crate::Result;
use crate::run::Run;
use crate::run::tuning::work;

/// A tour under improvement.
pub(crate) struct RegionSearch<'a> {
    pub costs: LinkCosts<'a>,
    pub graph: &'a LinkGraph,
    pub tour: LinkedTour,
    /// Steps of the local search so far.
    pub work: u64,
    /// The most links that one move exchanges, from 3 to 5.
    pub most_links: usize,
}

impl<'a> RegionSearch<'a> {
    pub fn new(costs: LinkCosts<'a>, graph: &'a LinkGraph, tour: LinkedTour) -> Self {
        Self { costs, graph, tour, work: 0, most_links: kick_search::MOST_LINKS }
    }

    /// Goes on from the run's best tour, if that is shorter.
    pub fn catch_up(&mut self, run: &Run) -> Result<()> {
        run.clock().charge(self.costs.size * (2 * work::LINKED_END + work::LINK));
        let best = run.best().map(|best| LinkedTour::from_given(best, self.costs)).transpose()?;
        if let Some(best) = best.filter(|best| best.length < self.tour.length) {
            self.tour = best;
        }
        Ok(())
    }

    /// Takes over what gains from each of the run's start tours.
    pub fn cross_start_tours(&mut self, run: &mut Run) -> Result<()> {
        for start in std::mem::take(&mut run.start_tours) {
            if !run.should_stop() {
                let other = LinkedTour::from_given(&start, self.costs)?;
                self.tour.cross(&other, self.graph, self.costs, run)?;
            }
            run.start_tours.push(start);
        }
        Ok(())
    }
}

/// How many more iterations the budget allows before it must be looked at again.
fn iterations_left(run: &Run) -> u64 {
    let left = run.settings.iterations.map(|most| most.saturating_sub(run.iterations()));
    left.into_iter().chain(run.settings.stall).min().unwrap_or(u64::MAX)
}
