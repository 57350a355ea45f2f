//! Subgradient ascent (Held and Karp, 1971): prices that push the minimum 1-tree towards a tour.
//!
//! It starts from the assignment's prices, which have done most of the work on very asymmetric
//! costs. The trees come from a sparse graph, which gains the alpha-nearest arcs as prices move.

use super::alpha::{Alpha, WIDTH};
use super::one_tree::{EdgeLists, OneTree};
use crate::bounds::{Assignment, Candidates};
use crate::problem::{Costs, LONGEST};
use crate::run::Run;
use crate::run::tuning::work;
use crate::study::improve::priced_graph::ScaledPrices;
use crate::{Cost, Result, tour};

/// Prices are this much finer than costs, if that cannot overflow.
const FINEST_SCALE: Cost = 1 << 20;
/// A chain of moves sums fewer weights than this.
const MOST_TERMS: Cost = 1 << 10;
/// The step is halved after each period. Longer periods give better prices on clustered costs.
const PERIODS: usize = 12;
const PERIOD_LENGTHS: (usize, usize) = (30, 150);
/// The graph is renewed after so many periods, which reads all costs.
const PERIODS_PER_GRAPH: usize = 3;
/// The first step, in mean gaps per city between the tour and the assignment. Going back to the
/// best prices after a period, or starting smaller, leaves the ascent stuck near the assignment.
const FIRST_STEP: f64 = 4.0;
/// The newest subgradient's share in a step. The earlier ones damp zigzags.
const NEWEST_SHARE: f64 = 0.1;

/// The prices and their candidates, or `None` if the run should stop. Raises the run's bound.
pub(super) fn ascend(
    costs: &impl Costs,
    assignment: &Assignment,
    nearest: &Candidates,
    run: &mut Run,
) -> Result<Option<(ScaledPrices, Alpha)>> {
    let (n, largest) = (costs.size(), largest_cost(costs, run));
    if run.should_stop() {
        return Ok(None);
    }
    let scale = (LONGEST / MOST_TERMS / largest.max(1)).clamp(1, FINEST_SCALE);
    let mut ascent = Ascent {
        graph: EdgeLists::new(n),
        tree: OneTree::default(),
        prices: ScaledPrices::new(assignment, scale),
        price_limit: 3 * largest * scale,
    };
    // With a tour in it, the graph is connected and the bound cannot rise for ever.
    for (tail, head) in tour::arcs(run.best().unwrap_or_default()) {
        ascent.graph.add(tail, head, costs.cost(tail, head));
    }
    ascent.add_arcs(nearest);

    let gap = (run.length() - assignment.bound) as f64;
    let mut step = FIRST_STEP * gap * scale as f64 / n as f64;
    for period in 0..PERIODS {
        if period % PERIODS_PER_GRAPH == 0 && ascent.renew_graph(costs, run)?.is_none() {
            return Ok(None);
        }
        ascent.climb(step, (n / 4).clamp(PERIOD_LENGTHS.0, PERIOD_LENGTHS.1), run);
        step /= 2.0;
    }
    let mut alpha = ascent.renew_graph(costs, run)?;
    if alpha.as_ref().is_some_and(|alpha| !alpha.is_minimal) {
        alpha = ascent.renew_graph(costs, run)?;
    }
    Ok(alpha.map(|alpha| (ascent.prices, alpha)))
}

/// Too low if the clock runs out.
fn largest_cost(costs: &impl Costs, run: &Run) -> Cost {
    let mut row = vec![0; costs.size()];
    let largest_in_row = |tail| {
        costs.copy_row(tail, &mut row);
        row.iter().copied().fold(0, Cost::max)
    };
    costs
        .cities()
        .take_while(|_| !run.clock().expired_after(2 * costs.row_work()))
        .map(largest_in_row)
        .fold(0, Cost::max)
}

struct Ascent {
    graph: EdgeLists,
    tree: OneTree,
    prices: ScaledPrices,
    /// Keeps the weights from overflowing.
    price_limit: Cost,
}

impl Ascent {
    fn climb(&mut self, step: f64, count: usize, run: &mut Run) {
        // A running mean of the subgradient: the arcs that a city lacks, as a tail and as a head.
        let mut slopes = vec![[0.0; 2]; self.prices.tail.len()];
        let clock = run.clock();
        for _ in (0..count).take_while(|_| !run.should_stop()) {
            clock.charge(slopes.len() * work::ONE_TREE_CITY);
            self.tree.span(&self.graph, &self.prices);
            for slope in slopes.as_flattened_mut() {
                *slope += NEWEST_SHARE * (1.0 - *slope);
            }
            for arc in &self.tree.arcs {
                slopes[arc.tail as usize][0] -= NEWEST_SHARE;
                slopes[arc.head as usize][1] -= NEWEST_SHARE;
            }
            let ScaledPrices { tail, head, .. } = &mut self.prices;
            for (end, prices) in [tail, head].into_iter().enumerate() {
                for (price, slope) in prices.iter_mut().zip(&slopes) {
                    let moved = price.saturating_add((step * slope[end]) as Cost);
                    *price = moved.clamp(-self.price_limit, self.price_limit);
                }
            }
        }
    }

    /// Ranks all arcs at the present prices, and adds the nearest to the graph.
    fn renew_graph(&mut self, costs: &impl Costs, run: &mut Run) -> Result<Option<Alpha>> {
        if run.should_stop() {
            return Ok(None);
        }
        self.tree.span(&self.graph, &self.prices);
        let alpha = Alpha::new(costs, &self.prices, &self.tree, run.clock())?;
        if let Some(alpha) = &alpha {
            self.add_arcs(&alpha.candidates);
            if alpha.is_minimal {
                let bound = self.tree.bound(&self.prices).max(0) as u128;
                run.raise_bound(bound.div_ceil(self.prices.scale as u128) as Cost);
            }
        }
        Ok(alpha)
    }

    fn add_arcs(&mut self, candidates: &Candidates) {
        for city in 0..self.prices.tail.len() as u32 {
            for arc in candidates.outgoing.of(city).iter().take(WIDTH) {
                self.graph.add(city, arc.city, arc.cost);
            }
            for arc in candidates.incoming.of(city).iter().take(WIDTH) {
                self.graph.add(arc.city, city, arc.cost);
            }
        }
    }
}
