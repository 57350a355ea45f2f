//! Alpha-nearness: how much heavier the minimum 1-tree gets if it must hold an arc.
//!
//! That is the arc's weight less the heaviest weight on the tree's path between its ends. One row
//! of those takes linear time, so all take quadratic time and linear memory.

use super::one_tree::OneTree;
use crate::base::Clock;
use crate::bounds::{Candidate, CandidateLists, Candidates, Shortlist};
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::study::improve::priced_graph::ScaledPrices;
use crate::{City, Cost, Result};

/// Helsgaun's number of candidates for each node.
pub(super) const WIDTH: usize = 5;

pub(super) struct Alpha {
    /// The arcs of least alpha out of and into each city.
    pub candidates: Candidates,
    /// For each city, how many of its outgoing candidates have an alpha of zero. They come first.
    zeros: Vec<usize>,
    /// Whether the tree is minimal among all arcs, and not just in its sparse graph.
    pub is_minimal: bool,
}

impl Alpha {
    /// `None` if the clock runs out.
    pub fn new(
        costs: &impl Costs,
        prices: &ScaledPrices,
        tree: &OneTree,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let n = costs.size();
        let mut ranking = Ranking::new(prices, tree);
        let mut outgoing = CandidateLists::with_capacity(n, n * WIDTH)?;
        let mut incoming = CandidateLists::with_capacity(n, n * WIDTH)?;
        let mut row = vec![0; n];
        let mut zeros = Vec::with_capacity(n);
        let mut is_minimal = true;
        for tail in costs.cities() {
            if clock.expired_after(n * work::ALPHA_ARC) {
                return Ok(None);
            }
            costs.copy_row(tail, &mut row);
            is_minimal &= ranking.rank_row(tail, &mut row) >= 0;
            let heads = || ranking.best_out.cities();
            outgoing.push(heads().map(|city| Candidate { city, cost: costs.cost(tail, city) }));
            zeros.push(heads().take_while(|&head| row[head as usize] <= 0).count());
        }
        for (head, tails) in (0..).zip(&ranking.best_in) {
            incoming
                .push(tails.cities().map(|city| Candidate { city, cost: costs.cost(city, head) }));
        }
        Ok(Some(Self { candidates: Candidates { outgoing, incoming }, zeros, is_minimal }))
    }

    /// Whether some minimum 1-tree has an arc between the two cities, one way or the other.
    pub fn joins(&self, one: City, other: City) -> bool {
        [(one, other), (other, one)].into_iter().any(|(tail, head)| {
            let arcs = &self.candidates.outgoing.of(tail)[..self.zeros[tail as usize]];
            arcs.iter().any(|arc| arc.city == head)
        })
    }
}

struct Ranking<'a> {
    prices: &'a ScaledPrices,
    tree: &'a OneTree,
    /// The heaviest weight on the tree's path from the present tail to each city.
    heaviest: Vec<Cost>,
    /// The latest tail whose path to the root passed each city.
    passed_by: Vec<City>,
    /// A small part of one cost, by how far the head's number is after the tail's. It spreads
    /// ties over all cities.
    tie_breaks: Vec<Cost>,
    best_out: Shortlist,
    best_in: Vec<Shortlist>,
    limit_in: Vec<Cost>,
}

impl<'a> Ranking<'a> {
    fn new(prices: &'a ScaledPrices, tree: &'a OneTree) -> Self {
        let n = tree.order.len();
        Self {
            prices,
            tree,
            heaviest: vec![0; n],
            passed_by: vec![City::MAX; n],
            tie_breaks: (0..n as Cost)
                .map(|ahead| ahead * prices.scale / (n as Cost * 256))
                .collect(),
            best_out: Shortlist::new(WIDTH),
            best_in: vec![Shortlist::new(WIDTH); n],
            limit_in: vec![NO_LIMIT; n],
        }
    }

    /// Turns a row of costs into alphas and offers them to the shortlists. Returns the least.
    fn rank_row(&mut self, tail: City, row: &mut [Cost]) -> Cost {
        self.find_heaviest(tail);
        let extra = self.tree.extra_arc();
        if tail == extra.tail {
            self.heaviest.iter_mut().for_each(|weight| *weight = extra.weight.max(*weight));
        }
        self.best_out.clear();
        let (mut limit, mut least) = (NO_LIMIT, 0);
        let heads = (tail + 1..row.len() as City).chain(0..tail);
        heads.zip(&self.tie_breaks).for_each(|(head, tie_break)| {
            let at = head as usize;
            row[at] = self.prices.weigh(tail, head, row[at]) - self.heaviest[at];
            least = least.min(row[at]);
            let key =
                row[at] + if row[at] > 0 { *tie_break } else { tie_break - self.prices.scale };
            if key < limit {
                limit = self.best_out.insert(head, key);
            }
            if key < self.limit_in[at] {
                self.limit_in[at] = self.best_in[at].insert(tail, key);
            }
        });
        least
    }

    fn find_heaviest(&mut self, tail: City) {
        let up = |city: City| {
            let arc = self.tree.arcs[city as usize];
            (if arc.tail == city { arc.head } else { arc.tail } as usize, arc.weight)
        };
        let mut city = tail as usize;
        self.heaviest[city] = Cost::MIN;
        self.passed_by[city] = tail;
        while city != OneTree::ROOT as usize {
            let (parent, weight) = up(city as City);
            self.heaviest[parent] = self.heaviest[city].max(weight);
            self.passed_by[parent] = tail;
            city = parent;
        }
        for &city in &self.tree.order {
            if self.passed_by[city as usize] != tail {
                let (parent, weight) = up(city);
                self.heaviest[city as usize] = self.heaviest[parent].max(weight);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::one_tree::EdgeLists;
    use super::*;
    use crate::base::Random;
    use crate::study::improve::testing;

    /// Kruskal's algorithm, taking the arcs in the order given.
    fn tree_weight(n: usize, arcs: impl Iterator<Item = (Cost, City, City)>) -> Cost {
        let (mut part, mut total): (Vec<usize>, _) = ((0..n).collect(), 0);
        for (weight, tail, head) in arcs {
            let (old, new) = (part[tail as usize], part[head as usize]);
            total += if old == new { 0 } else { weight };
            part.iter_mut().filter(|part| **part == old).for_each(|part| *part = new);
        }
        total
    }

    #[test]
    fn alpha_is_what_an_arc_adds_to_the_minimum_tree() {
        let mut random = Random::new(2);
        for (costs, order) in testing::cases(60, 3..12) {
            let n = order.len();
            let mut draw = || (0..n).map(|_| random.below(100) as Cost).collect();
            let prices = ScaledPrices { scale: 1, tail: draw(), head: draw() };
            let (mut graph, mut arcs, mut tree) =
                (EdgeLists::new(n), Vec::new(), OneTree::default());
            for tail in costs.cities() {
                for head in costs.cities().filter(|&head| head != tail) {
                    graph.add(tail, head, costs.cost(tail, head));
                    arcs.push((prices.weigh(tail, head, costs.cost(tail, head)), tail, head));
                }
            }
            arcs.sort_unstable();
            tree.span(&graph, &prices);
            let least = tree_weight(n, arcs.iter().copied());
            assert_eq!(tree.arcs[1..].iter().map(|arc| arc.weight).sum::<Cost>(), least);

            let (mut ranking, mut row) = (Ranking::new(&prices, &tree), vec![0; n]);
            for tail in costs.cities().filter(|&tail| tail != tree.extra_arc().tail) {
                costs.copy_row(tail, &mut row);
                assert_eq!(ranking.rank_row(tail, &mut row), 0);
                for &arc in arcs.iter().filter(|arc| arc.1 == tail) {
                    let forced = tree_weight(n, [arc].into_iter().chain(arcs.iter().copied()));
                    assert_eq!(row[arc.2 as usize], forced - least);
                }
            }
        }
    }
}
