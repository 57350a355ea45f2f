//! The cycles of a cover.

use super::graph::{Graph, NONE};
use crate::{City, Result, memory};

pub(super) struct Cycles {
    is_seen: Vec<bool>,
    /// The arcs of the cycles, one cycle after another, and where each ends.
    arcs: Vec<u32>,
    ends: Vec<u32>,
    /// A cycle of so many arcs is a tour, and is not listed.
    tour_size: usize,
}

impl Cycles {
    pub fn new(size: usize, tour_size: usize) -> Result<Self> {
        let (arcs, ends) = (memory::with_capacity(size)?, memory::with_capacity(size / 2)?);
        Ok(Self { is_seen: memory::filled(false, size)?, arcs, ends, tour_size })
    }

    /// Lists the cycles of the cover that has these arcs out of its cities.
    pub fn find(&mut self, graph: &Graph, arc_out_of: impl Fn(City) -> u32) {
        self.is_seen.fill(false);
        self.arcs.clear();
        self.ends.clear();
        for first in 0..graph.size as City {
            let (mut city, listed) = (first, self.arcs.len());
            while !self.is_seen[city as usize] && arc_out_of(city) != NONE {
                self.is_seen[city as usize] = true;
                self.arcs.push(arc_out_of(city));
                city = graph.arcs[arc_out_of(city) as usize].head;
            }
            if city == first && (1..self.tour_size).contains(&(self.arcs.len() - listed)) {
                self.ends.push(self.arcs.len() as u32);
            } else {
                self.arcs.truncate(listed);
            }
        }
    }

    pub fn count(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &[u32] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.arcs[start as usize..self.ends[index] as usize]
    }
}
