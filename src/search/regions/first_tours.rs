//! First tours from a candidate graph: greedy ones, and patched assignments.

use super::cover::{CycleCover, close_paths, link_greedily};
use super::detour::join_by_detours;
use super::ends::{End, OPEN, of_arc, pair};
use super::{LinkCosts, LinkGraph, LinkedTour};
use crate::bounds::Assignment;
use crate::problem::sparse::Sparse;
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::{City, Result, memory};

impl LinkedTour {
    /// The cheapest links first, while they close no cycle.
    pub(crate) fn greedy(graph: &LinkGraph, costs: LinkCosts, run: &mut Run) -> Result<Self> {
        // Savings are compared as they are: the assignment's prices would make most of them ties.
        Self::greedy_by(costs.unlisted.is_none(), graph, costs, run)
    }

    /// The same by reduced costs, or by full ones. Those leave the dearest links for last.
    pub(crate) fn greedy_by(
        is_priced: bool,
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Self> {
        let mut mate = memory::filled(OPEN, graph.ends())?;
        let links = graph.ranked_links(is_priced);
        let ends = (graph.ends(), graph.sharing);
        link_greedily(&mut mate, &|end| end, links, ends, run)?;
        close_paths(&mut mate, costs, is_priced, run)?;
        Self::from_mates(mate, costs)
    }

    /// The same from all listed arcs. `None` if the run has ended.
    pub(crate) fn greedy_of_list(
        list: &Sparse,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        if run.should_stop() {
            return Ok(None);
        }
        let mut mate = memory::filled(OPEN, 2 * costs.size)?;
        let links = list.listed().filter(|arc| arc.2 < list.other).map(|(tail, head, cost)| {
            let (one, other) = of_arc(tail, head);
            (one, other, cost)
        });
        link_greedily(&mut mate, &|end| end, links, (2 * costs.size, 0), run)?;
        close_paths(&mut mate, costs, true, run)?;
        Self::from_mates(mate, costs).map(Some)
    }

    /// Patches the cycles of an arc list's assignment together.
    pub(crate) fn patched(
        next: &[City],
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Self> {
        let mut mate = memory::filled(OPEN, graph.ends())?;
        let mut dearest = 0;
        for (tail, &head) in (0..).zip(next) {
            let (cost, (one, other)) = (costs.arc(tail, head), of_arc(tail, head));
            dearest = cost.max(dearest);
            // Arcs that are not listed are all alike, so they can join their paths in any order.
            if Some(cost) != costs.unlisted {
                pair(&mut mate, one, other);
            }
        }
        if let Some(penalty) = costs.unlisted.filter(|&cost| cost > tuning::PROHIBITIVE * dearest) {
            let mut costs = costs;
            costs.penalty = penalty;
            join_by_detours(&mut mate, graph, costs, run)?;
        }
        Self::from_cover(mate, graph, costs, run)
    }

    /// Joins cycles and paths.
    fn from_cover(
        mut mate: Vec<End>,
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Self> {
        close_paths(&mut mate, costs, true, run)?;
        let mut cycles = CycleCover::of(&mate)?;
        cycles.patch(&mut mate, graph, costs, run)?;
        if cycles.count > 1 {
            let link = |a, b| costs.link(a, b);
            match costs.unlisted {
                Some(_) => cycles.cut_open(&mut mate, &link)?,
                None => cycles.cut_open(&mut mate, &|a, b| graph.reduced_cost(a, b, &link))?,
            }
            close_paths(&mut mate, costs, true, run)?;
        }
        Self::from_mates(mate, costs)
    }

    /// Patches the paths and cycles of [`LinkGraph::assign`] together.
    pub(crate) fn assigned(
        next: &[City],
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Self> {
        let mut mate = memory::filled(OPEN, graph.ends())?;
        for (tail, &head) in (0..).zip(next).filter(|&(tail, &head)| tail != head) {
            let (one, other) = of_arc(tail, head);
            pair(&mut mate, one, other);
        }
        Self::from_cover(mate, graph, costs, run)
    }
}

impl LinkGraph {
    /// A cheap assignment of the directed graph's arcs, in which a city that has none follows
    /// itself. It bounds nothing, but its prices are close to those that would.
    pub fn assign(&self, run: &mut Run) -> Result<Assignment> {
        let size = self.ends() / 2;
        let out_of = |tail: City| self.links(2 * tail + 1);
        let spread = |tail| out_of(tail).last().map(|last| last.cost - out_of(tail)[0].cost);
        let mut spreads = memory::collect((0..size as City).filter_map(spread))?;
        let middle = spreads.len() / 2;
        let unassigned = tuning::UNASSIGNED * *spreads.select_nth_unstable(middle).1 + 1;
        let arcs = (0..size as City)
            .flat_map(|tail| out_of(tail).iter().map(move |link| (tail, link.end / 2, link.cost)));
        let arcs = memory::collect(arcs.filter(|arc| arc.2 < unassigned))?;
        run.clock().charge(arcs.len() * work::SORTED_LINK);
        let list = Sparse::from_arcs(size, arcs, unassigned)?;
        let mut assignment =
            Assignment::solve_sparse(&list, run.clock(), &mut || run.should_stop())?;
        for (tail, head) in (0..).zip(&mut assignment.next) {
            *head = list.listed_cost(tail, *head).map_or(tail, |_| *head);
        }
        for city in 0..size {
            assignment.head_price[city] += self.price(2 * city as End);
            assignment.tail_price[city] += self.price(2 * city as End + 1);
        }
        Ok(assignment)
    }
}
