//! Minimum 1-trees of the symmetric problem, on a sparse graph.
//!
//! With each city's two nodes tied, such a tree is a spanning tree of the cities that ignores the
//! direction of its arcs, plus the lightest arc out of one city that has none. Every tour is at
//! least as heavy, whatever the prices.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::study::improve::priced_graph::ScaledPrices;
use crate::{City, Cost};

/// A connected set of arcs, with one out of every city.
pub(super) struct EdgeLists {
    /// For each city, the arcs out of it and then the arcs into it: the other end and the cost.
    incident: Vec<[Vec<(City, Cost)>; 2]>,
}

impl EdgeLists {
    pub fn new(n: usize) -> Self {
        Self { incident: vec![Default::default(); n] }
    }

    pub fn add(&mut self, tail: City, head: City, cost: Cost) {
        if self.incident[tail as usize][0].iter().all(|&(other, _)| other != head) {
            self.incident[tail as usize][0].push((head, cost));
            self.incident[head as usize][1].push((tail, cost));
        }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct WeightedArc {
    pub tail: City,
    pub head: City,
    pub weight: Cost,
}

#[derive(Default)]
pub(super) struct OneTree {
    /// The cities from the root on, each after its parent.
    pub order: Vec<City>,
    /// The arc between each city and its parent. The root has the extra arc in its place.
    pub arcs: Vec<WeightedArc>,
    heap: BinaryHeap<Reverse<(Cost, City)>>,
    keys: Vec<Cost>,
}

impl OneTree {
    pub const ROOT: City = 0;

    /// Becomes the minimum 1-tree, by Prim's algorithm.
    pub fn span(&mut self, graph: &EdgeLists, prices: &ScaledPrices) {
        const IN_TREE: Cost = Cost::MIN;
        let n = graph.incident.len();
        self.order.clear();
        self.arcs.resize(n, WeightedArc::default());
        self.keys.clear();
        self.keys.resize(n, Cost::MAX);
        self.heap.clear();
        self.heap.push(Reverse((0, Self::ROOT)));
        while let Some(Reverse((_, city))) = self.heap.pop().filter(|_| self.order.len() < n) {
            if std::mem::replace(&mut self.keys[city as usize], IN_TREE) == IN_TREE {
                continue;
            }
            self.order.push(city);
            let mut reach = |other: City, tail, head, cost| {
                let weight = prices.weigh(tail, head, cost);
                if weight < self.keys[other as usize] {
                    self.keys[other as usize] = weight;
                    self.arcs[other as usize] = WeightedArc { tail, head, weight };
                    self.heap.push(Reverse((weight, other)));
                }
            };
            let [outgoing, incoming] = &graph.incident[city as usize];
            outgoing.iter().for_each(|&(head, cost)| reach(head, city, head, cost));
            incoming.iter().for_each(|&(tail, cost)| reach(tail, tail, city, cost));
        }
        debug_assert_eq!(self.order.len(), n, "the graph is connected");

        // Of the cities with no arc out, the one whose lightest is heaviest gives the best bound.
        self.arcs[1..].iter().for_each(|arc| self.keys[arc.tail as usize] = 0);
        let lightest = |tail: City| {
            let arcs = graph.incident[tail as usize][0].iter();
            arcs.map(|&(head, cost)| (prices.weigh(tail, head, cost), tail, head)).min()
        };
        let leaves = (0..n as City).filter(|&city| self.keys[city as usize] == IN_TREE);
        let (weight, tail, head) = leaves.filter_map(lightest).max().unwrap_or_default();
        self.arcs[Self::ROOT as usize] = WeightedArc { tail, head, weight };
    }

    pub fn extra_arc(&self) -> WeightedArc {
        self.arcs[Self::ROOT as usize]
    }

    /// The scaled length that no tour of the graph is below.
    pub fn bound(&self, prices: &ScaledPrices) -> i128 {
        let weights = self.arcs.iter().map(|arc| &arc.weight);
        weights.chain(&prices.tail).chain(&prices.head).map(|&term| i128::from(term)).sum()
    }
}
