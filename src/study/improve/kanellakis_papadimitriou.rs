//! Kanellakis and Papadimitriou's search (1980): Lin-Kernighan with no reversals.
//!
//! A chain starts by removing one arc. Each step adds an arc from the end of the path, which closes
//! off a subtour, and then a second one that breaks into that subtour and leaves a path again. The
//! chain goes on while its gain could still beat the best tour met on the way. Its moves replace
//! an odd number of arcs, so it alternates with the best double bridge, which replaces four.

use std::cmp::Reverse;

use super::double_bridge;
use super::iterate::LocalSearch;
use super::open_tour::{CutPoint, OpenTour};
use super::priced_graph::{Direction, PricedGraph, ScaledPrices};
use crate::base::Clock;
use crate::bounds::{Assignment, Candidates};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::search::awake::Awake;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result};

/// How many choices a chain tries at each of its first steps. Later steps take only the best.
pub(crate) type Breadth = &'static [usize];
pub(crate) const NARROW: Breadth = &[5];
pub(crate) const BROAD: Breadth = &[8, 3];

/// The most steps in a chain. Deeper ones seldom close with a gain.
const DEEPEST: usize = 25;

pub(crate) struct KanellakisPapadimitriou<'a, C> {
    graph: PricedGraph<'a, C>,
    breadth: Breadth,
    awake: Awake,
    path: OpenTour,
    /// The steps still to try, the next one last.
    pending: Vec<ChainStep>,
    chain: Vec<[CutPoint; 2]>,
    best_chain: Vec<[CutPoint; 2]>,
}

#[derive(Clone, Copy)]
struct ChainStep {
    /// The number of steps before this one.
    depth: usize,
    cuts: [CutPoint; 2],
    /// The path's last city, and its gain over the tour, after this step.
    last: City,
    gain: Cost,
}

impl<'a, C: Costs> KanellakisPapadimitriou<'a, C> {
    pub fn new(
        costs: &'a C,
        assignment: &Assignment,
        candidates: &Candidates,
        breadth: Breadth,
    ) -> Result<Self> {
        Ok(Self {
            graph: PricedGraph::new(costs, ScaledPrices::new(assignment, 1), candidates)?,
            breadth,
            awake: Awake::new(costs.size()),
            path: OpenTour::new(costs.size()),
            pending: Vec::new(),
            chain: Vec::new(),
            best_chain: Vec::new(),
        })
    }

    /// Searches the chains that remove the arc out of `tail`, depth first, until one gains.
    /// Returns its gain, and leaves its outcome in `path`.
    fn search(
        &mut self,
        tour: &ArrayTour,
        tail: City,
        direction: Direction,
        clock: &Clock,
    ) -> Option<Cost> {
        let (mut last, first) = direction.orient(tail, tour.next(tail));
        let mut gain = self.graph.weight(direction, last, first);
        let mut best_gain = 0;
        self.path.open(tour, first, direction);
        self.chain.clear();
        self.pending.clear();
        loop {
            clock.charge(work::KP_STEP);
            let others = self.pending.len();
            best_gain = self.list_steps(tour, direction, (first, last), gain, best_gain);
            if best_gain > 0 && self.pending.len() == others {
                std::mem::swap(&mut self.chain, &mut self.best_chain);
                self.replay(tour, first, direction);
                return Some(best_gain);
            }
            let step = self.pending.pop()?;
            if step.depth < self.chain.len() {
                self.chain.truncate(step.depth);
                self.replay(tour, first, direction);
            }
            self.path.exchange(step.cuts);
            self.chain.push(step.cuts);
            last = step.last;
            gain = step.gain;
        }
    }

    /// Adds the best next steps to `pending`, and tries closing the tour after every possible one.
    /// Returns the gain of the best chain so far.
    fn list_steps(
        &mut self,
        tour: &ArrayTour,
        direction: Direction,
        (first, last): (City, City),
        gain: Cost,
        mut best_gain: Cost,
    ) -> Cost {
        let (graph, lists) = (&self.graph, self.graph.lists(direction));
        let (depth, others) = (self.chain.len(), self.pending.len());
        for closing in lists.of(last) {
            let gain = gain - closing.cost;
            if gain <= best_gain {
                break;
            }
            let Some(subtour) = self.path.cut_before(tour, closing.city) else { continue };
            let loose = direction.before(tour, closing.city);
            let gain = gain + graph.weight(direction, loose, closing.city);
            for breaking in lists.of(loose) {
                let gain = gain - breaking.cost;
                if gain <= best_gain {
                    break;
                }
                let entry = self.path.cut_before(tour, breaking.city);
                let Some(entry) = entry.filter(|entry| entry.rank > subtour.rank) else { continue };
                let cuts = [subtour, entry];
                let last = direction.before(tour, breaking.city);
                let gain = gain + graph.weight(direction, last, breaking.city);
                let closed_gain = gain - graph.weight(direction, last, first);
                if closed_gain > best_gain {
                    best_gain = closed_gain;
                    self.best_chain.clone_from(&self.chain);
                    self.best_chain.push(cuts);
                }
                self.pending.push(ChainStep { depth, cuts, last, gain });
            }
        }
        let breadth = self.breadth.get(depth).copied().unwrap_or(usize::from(depth < DEEPEST));
        keep_best(&mut self.pending, others, breadth);
        best_gain
    }

    fn replay(&mut self, tour: &ArrayTour, first: City, direction: Direction) {
        self.path.open(tour, first, direction);
        self.chain.iter().for_each(|&cuts| self.path.exchange(cuts));
    }
}

/// Keeps the `count` best of the steps from `start` on, the very best last.
fn keep_best(steps: &mut Vec<ChainStep>, start: usize, count: usize) {
    let end = steps.len().min(start + count);
    for place in start..end {
        let best = (place..steps.len()).min_by_key(|&step| Reverse(steps[step].gain));
        steps.swap(place, best.unwrap_or(place));
    }
    steps.truncate(end);
    steps[start..].reverse();
}

impl<C: Costs> LocalSearch for KanellakisPapadimitriou<'_, C> {
    fn wake(&mut self, city: City) {
        self.awake.push(city);
    }

    fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        let costs = self.graph.costs;
        let before = cfg!(debug_assertions).then(|| tour::length(costs, tour.order()));
        let mut total = 0;
        while let Some(tail) = self.awake.pop().filter(|_| !clock.expired()) {
            let search = |direction| self.search(tour, tail, direction, clock);
            if let Some(gain) = Direction::BOTH.into_iter().find_map(search) {
                self.path.close(tour).iter().for_each(|&city| self.awake.push(city));
                total += gain;
            }
        }
        debug_assert_eq!(before, Some(tour::length(costs, tour.order()) + total));
        total
    }

    fn polish(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        double_bridge::improve(self.graph.costs, tour, &mut self.awake, clock)
    }

    fn polish_interval(&self) -> u64 {
        double_bridge::interval(self.graph.costs.size())
    }
}
