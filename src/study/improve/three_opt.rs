//! The study's 3-opt: two neighbouring segments swap places, and none is reversed.
//!
//! It has the moves of [`segment_exchange`](crate::search::segment_exchange), but tries each arc from both its ends. That is
//! slower, and ends as low as the study's code.

use super::iterate::LocalSearch;
use super::priced_graph::{Direction, PricedGraph, ScaledPrices};
use crate::base::Clock;
use crate::bounds::{Assignment, Candidates};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::search::awake::Awake;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result};

pub(crate) struct ThreeOpt<'a, C> {
    graph: PricedGraph<'a, C>,
    pivot: PivotRule,
    awake: Awake,
}

/// Which of the moves that gain at an arc is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PivotRule {
    /// Better after a kick, where the best move is too often the way back.
    First,
    /// Better for a single descent.
    Best,
}

/// A move's gain, and the tails of the arcs that it removes, in tour order.
type Move = (Cost, [City; 3]);

impl<'a, C: Costs> ThreeOpt<'a, C> {
    pub fn new(
        costs: &'a C,
        assignment: &Assignment,
        candidates: &Candidates,
        pivot: PivotRule,
    ) -> Result<Self> {
        let graph = PricedGraph::new(costs, ScaledPrices::new(assignment, 1), candidates)?;
        Ok(Self { graph, pivot, awake: Awake::new(costs.size()) })
    }

    /// A descent that also puts each city it looks at in `seen`.
    pub(super) fn descend_noting(
        &mut self,
        tour: &mut ArrayTour,
        clock: &Clock,
        mut seen: Option<&mut Awake>,
    ) -> Cost {
        let costs = self.graph.costs;
        let before = cfg!(debug_assertions).then(|| tour::length(costs, tour.order()));
        let mut total = 0;
        while let Some(tail) =
            self.awake.pop().filter(|_| !clock.expired_after(work::THREE_OPT_LOOK))
        {
            seen.iter_mut().for_each(|seen| seen.push(tail));
            let mut best = self.find_move(tour, tail, Direction::Forward, (0, [0; 3]));
            if best.0 == 0 || self.pivot == PivotRule::Best {
                best = self.find_move(tour, tail, Direction::Backward, best);
            }
            let (gain, [a, b, c]) = best;
            if gain > 0 {
                clock.charge(tour.swap_segments(a, b, c));
                [a, b, c].into_iter().for_each(|city| self.awake.push(city));
                total += gain;
            }
        }
        debug_assert_eq!(before, Some(tour::length(costs, tour.order()) + total));
        total
    }

    /// A move that removes the arc out of `tail` and beats `best`, or else `best`.
    #[inline(always)]
    fn find_move(
        &self,
        tour: &ArrayTour,
        tail: City,
        direction: Direction,
        mut best: Move,
    ) -> Move {
        let (graph, lists) = (&self.graph, self.graph.lists(direction));
        let steps = |from, to| {
            let (from, to) = direction.orient(from, to);
            tour.steps(from, to)
        };
        let (last, first) = direction.orient(tail, tour.next(tail));
        let gain = graph.weight(direction, last, first);
        for closing in lists.of(last).iter().take_while(|arc| arc.cost < gain) {
            let loose = direction.before(tour, closing.city);
            let gain = gain - closing.cost + graph.weight(direction, loose, closing.city);
            // The second new arc must break into the subtour that the first closes off.
            let subtour = 1..=steps(closing.city, last);
            for breaking in lists.of(loose).iter().take_while(|arc| arc.cost < gain) {
                if subtour.contains(&steps(closing.city, breaking.city)) {
                    let end = direction.before(tour, breaking.city);
                    let gain = gain - breaking.cost + graph.weight(direction, end, breaking.city)
                        - graph.weight(direction, end, first);
                    if gain > best.0 {
                        best = match direction {
                            Direction::Forward => (gain, [tail, loose, end]),
                            Direction::Backward => (gain, [tail, breaking.city, closing.city]),
                        };
                        if self.pivot == PivotRule::First {
                            return best;
                        }
                    }
                }
            }
        }
        best
    }
}

impl<C: Costs> LocalSearch for ThreeOpt<'_, C> {
    fn wake(&mut self, city: City) {
        self.awake.push(city);
    }

    fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        self.descend_noting(tour, clock, None)
    }

    /// A move can make another possible far away, so every city gets one more look.
    fn polish(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        self.graph.costs.cities().for_each(|city| self.wake(city));
        self.descend(tour, clock)
    }

    fn polish_interval(&self) -> u64 {
        self.graph.costs.size() as u64 / 10
    }
}
