//! The candidate arcs with the weights that steer a variable-depth search.
//!
//! A weight is a scaled cost less the prices of its two ends. The prices cancel in any whole move,
//! but they make a partial move's gain a much better guide.

use crate::base::StableSort;
use crate::bounds::{Assignment, Candidate, CandidateLists, Candidates};
use crate::problem::Costs;
use crate::tour::ArrayTour;
use crate::{City, Cost, Result};

/// The way a search reads the tour. Backward, it sees every arc with its ends exchanged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    /// Turns the search's (from, to) into the real (tail, head), and back.
    #[inline]
    pub fn orient(self, from: City, to: City) -> (City, City) {
        if self == Self::Forward { (from, to) } else { (to, from) }
    }

    #[inline]
    pub fn before(self, tour: &ArrayTour, city: City) -> City {
        if self == Self::Forward { tour.previous(city) } else { tour.next(city) }
    }
}

#[derive(Debug, Clone)]
pub(super) struct ScaledPrices {
    /// Prices are in units of one cost divided by this.
    pub scale: Cost,
    pub tail: Vec<Cost>,
    pub head: Vec<Cost>,
}

impl ScaledPrices {
    pub fn new(assignment: &Assignment, scale: Cost) -> Self {
        // With this common part gone, no price is above a few times the largest cost.
        let common = assignment.head_price[0];
        Self {
            scale,
            tail: assignment.tail_price.iter().map(|price| (price + common) * scale).collect(),
            head: assignment.head_price.iter().map(|price| (price - common) * scale).collect(),
        }
    }

    #[inline]
    pub fn weigh(&self, tail: City, head: City, cost: Cost) -> Cost {
        cost * self.scale - self.tail[tail as usize] - self.head[head as usize]
    }
}

pub(super) struct PricedGraph<'a, C> {
    pub costs: &'a C,
    pub prices: ScaledPrices,
    /// For each direction. They hold weights in place of costs, the lightest first.
    lists: Vec<CandidateLists>,
}

impl<'a, C: Costs> PricedGraph<'a, C> {
    pub fn new(costs: &'a C, prices: ScaledPrices, candidates: &Candidates) -> Result<Self> {
        let mut graph = Self { costs, prices, lists: Vec::new() };
        graph.set_arcs(candidates, &[])?;
        Ok(graph)
    }

    /// Makes the graph the candidates and the arcs of the tours.
    pub fn set_arcs(&mut self, candidates: &Candidates, tours: &[&ArrayTour]) -> Result<()> {
        let n = self.costs.size();
        let mut list = Vec::new();
        self.lists.clear();
        for (direction, opposite, given) in [
            (Direction::Forward, Direction::Backward, &candidates.outgoing),
            (Direction::Backward, Direction::Forward, &candidates.incoming),
        ] {
            let mut lists = CandidateLists::with_capacity(n, n * (given.of(0).len() + 1))?;
            for from in self.costs.cities() {
                list.extend(given.of(from).iter().map(|&Candidate { city, cost }| {
                    let (tail, head) = direction.orient(from, city);
                    Candidate { city, cost: self.prices.weigh(tail, head, cost) }
                }));
                for city in tours.iter().map(|tour| opposite.before(tour, from)) {
                    if list.iter().all(|arc| arc.city != city) {
                        list.push(Candidate { city, cost: self.weight(direction, from, city) });
                    }
                }
                list.stable_sort_by_key(|arc| arc.cost);
                lists.push(list.drain(..));
            }
            self.lists.push(lists);
        }
        Ok(())
    }

    #[inline]
    pub fn lists(&self, direction: Direction) -> &CandidateLists {
        &self.lists[direction as usize]
    }

    #[inline]
    pub fn weight(&self, direction: Direction, from: City, to: City) -> Cost {
        let (tail, head) = direction.orient(from, to);
        self.prices.weigh(tail, head, self.costs.cost(tail, head))
    }
}
