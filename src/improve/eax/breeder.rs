//! Makes the children of two parents, and picks the best.

use super::ab_cycles::AbCycles;
use super::ports::Join;
use super::{ArcCounts, Assembly, Individual, Landscape};
use crate::Cost;
use crate::problem::Costs;
use crate::random::Random;

/// How hard to look for a child.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most AB-cycles to begin a child from.
    pub children: usize,
    /// A child is dropped once it is longer than its parent by this much. Merging seldom shortens
    /// it, and most of the time would go to such children.
    pub hope: Cost,
    pub chords: usize,
    pub chord_gain: Cost,
    pub chord_len: usize,
}

/// A change to a member; none if it has no joins.
#[derive(Clone, Default)]
pub(super) struct Child {
    pub joins: Vec<Join>,
    pub gain: Cost,
}

/// One thread's working memory.
pub(super) struct Breeder {
    pub assembly: Assembly,
    cycles: AbCycles,
    joins: Vec<Join>,
}

/// What all the pairs of one generation share.
pub(super) struct Generation<'a, C> {
    pub landscape: &'a Landscape<'a, C>,
    pub counts: &'a ArcCounts,
    pub effort: Effort,
}

impl Breeder {
    pub fn new(n: usize) -> Self {
        Self { assembly: Assembly::new(n), cycles: AbCycles::new(n), joins: Vec::new() }
    }

    /// Writes to `best` the child of most merit that is no longer than `a`.
    pub fn breed(
        &mut self,
        &Generation { landscape, counts, effort }: &Generation<impl Costs>,
        [a, b]: [&Individual; 2],
        mut random: Random,
        best: &mut Child,
    ) {
        match landscape.is_undirected {
            true => self.cycles.find_undirected(a, b, 2 * effort.children, &mut random),
            false => self.cycles.find_directed(a, b, &landscape.near, effort, &mut random),
        }
        let mut best_merit = 0.0;
        self.assembly.ports.load(a);
        let hopeful = self.cycles.cycles.iter().filter(|cycle| cycle.gain > -effort.hope);
        for cycle in hopeful.take(effort.children) {
            let joins = self.cycles.joins(cycle);
            let merged = self.assembly.assemble(landscape, a, joins, cycle.gain + effort.hope);
            if let Some(gain) = merged.map(|cost| cycle.gain - cost).filter(|&gain| gain >= 0) {
                self.assembly.ports.write_joins(&mut self.joins);
                let merit = counts.merit(a, &self.joins, gain);
                if merit > best_merit {
                    (best_merit, best.gain) = (merit, gain);
                    std::mem::swap(&mut best.joins, &mut self.joins);
                }
            }
        }
    }
}
