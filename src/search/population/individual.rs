//! A member of the population: a tour that can try a change, and then keep it or take it back.

use super::failures::Failures;
use super::ports::{Join, Port};
use crate::base::vector::prefetch;
use crate::problem::Costs;
use crate::{City, Cost, Result, memory, tour};

pub(super) struct Individual {
    /// The port that each is joined to,
    pub mates: Vec<Port>,
    /// and at what cost, which saves a cache miss in the matrix.
    pub costs: Vec<Cost>,
    /// The port by which the tour enters each position.
    pub entries: Vec<Port>,
    /// For each city, twice its position, and one more if it is entered by its second port.
    places: Vec<u32>,
    pub length: Cost,
    pub failures: Failures,
}

impl Individual {
    pub fn new(costs: &impl Costs, tour: &[City]) -> Result<Self> {
        let n = tour.len();
        let mut this = Self {
            mates: memory::filled(0, 2 * n)?,
            costs: memory::filled(0, 2 * n)?,
            entries: memory::collect(tour.iter().map(|city| 2 * city))?,
            places: memory::filled(0, n)?,
            length: 0,
            failures: Failures::new(n)?,
        };
        for (at, (tail, head)) in (0..).zip(tour::arcs(tour)) {
            let cost = costs.cost(tail, head);
            this.join(Join { from: 2 * tail + 1, to: 2 * head, cost });
            this.places[tail as usize] = 2 * at;
            this.length += cost;
        }
        Ok(this)
    }

    /// A population is too large for the nearer caches, and these are read in no order.
    pub fn prefetch(&self) {
        prefetch(&self.costs);
        prefetch(&self.entries);
        prefetch(&self.places);
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    pub fn tour(&self) -> Vec<City> {
        self.entries.iter().map(|port| port / 2).collect()
    }

    /// Twice the position of a port's city, and one more if the tour leaves by that port.
    #[inline]
    pub fn place(&self, port: Port) -> u32 {
        self.places[port as usize / 2] ^ (port & 1)
    }

    #[inline]
    pub fn neighbours(&self, city: City) -> [City; 2] {
        [0, 1].map(|side| self.mates[2 * city as usize + side] / 2)
    }

    /// The arc at a port.
    #[inline]
    pub fn arc_at(&self, from: Port) -> Join {
        Join { from, to: self.mates[from as usize], cost: self.costs[from as usize] }
    }

    /// Leaves the order and the length as they were.
    #[inline]
    pub fn join(&mut self, Join { from, to, cost }: Join) {
        self.mates[from as usize] = to;
        self.mates[to as usize] = from;
        self.costs[from as usize] = cost;
        self.costs[to as usize] = cost;
    }

    /// Lets the `count` positions after `last_kept` follow the arcs, round the end if need be.
    pub fn reorder(&mut self, last_kept: usize, count: usize) {
        let (n, mut entry) = (self.size(), self.entries[last_kept]);
        let end = last_kept + 1 + count;
        for range in [last_kept + 1..end.min(n), 0..end.saturating_sub(n)] {
            for (at, slot) in (range.start as u32..).zip(&mut self.entries[range]) {
                entry = self.mates[entry as usize ^ 1];
                *slot = entry;
                self.places[entry as usize / 2] = 2 * at + (entry & 1);
            }
        }
    }
}
