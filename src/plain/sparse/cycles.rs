//! The cycles of a cover.

use std::ops::Range;

use super::graph::{Graph, NONE};
use crate::{City, Result, memory};

pub(super) struct Cycles {
    is_seen: Vec<bool>,
    /// The arcs of the cycles, one cycle after another, and where each is: the shortest first.
    arcs: Vec<u32>,
    ranges: Vec<Range<usize>>,
    /// A cycle of so many arcs is a tour, and is not listed.
    tour_size: usize,
}

impl Cycles {
    pub fn new(size: usize, tour_size: usize) -> Result<Self> {
        let (arcs, ranges) = (memory::with_capacity(size)?, memory::with_capacity(size / 2)?);
        Ok(Self { is_seen: memory::filled(false, size)?, arcs, ranges, tour_size })
    }

    /// Lists the cycles of the cover that has these arcs out of its cities.
    pub fn find(&mut self, graph: &Graph, arc_out_of: impl Fn(City) -> u32) {
        self.is_seen.fill(false);
        self.arcs.clear();
        self.ranges.clear();
        for first in 0..graph.size as City {
            let (mut city, listed) = (first, self.arcs.len());
            while !self.is_seen[city as usize] && arc_out_of(city) != NONE {
                self.is_seen[city as usize] = true;
                self.arcs.push(arc_out_of(city));
                city = graph.arcs[arc_out_of(city) as usize].head;
            }
            if city == first && (1..self.tour_size).contains(&(self.arcs.len() - listed)) {
                self.ranges.push(listed..self.arcs.len());
            } else {
                self.arcs.truncate(listed);
            }
        }
        self.ranges.sort_unstable_by_key(|range| (range.len(), range.start));
    }

    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    pub fn get(&self, index: usize) -> &[u32] {
        &self.arcs[self.ranges[index].clone()]
    }
}
