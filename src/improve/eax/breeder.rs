//! Makes the children of two parents, and picks the best.

use super::ab_cycles::AbCycles;
use super::ports::Join;
use super::{ArcCounts, Assembly, Individual, Landscape};
use crate::Cost;
use crate::problem::Costs;
use crate::random::Random;

/// The most children of one pair.
const CHILDREN: usize = 15;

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
}

impl Breeder {
    pub fn new(n: usize) -> Self {
        Self { assembly: Assembly::new(n), cycles: AbCycles::new(n), joins: Vec::new() }
    }

    /// Writes to `best` the child of most merit that is no longer than `a`.
    pub fn breed(
        &mut self,
        &Generation { landscape, counts }: &Generation<impl Costs>,
        [a, b]: [&Individual; 2],
        mut random: Random,
        best: &mut Child,
    ) {
        if landscape.is_undirected {
            self.cycles.find_undirected(a, b, 2 * CHILDREN, &mut random);
        } else {
            self.cycles.find_directed(a, b);
            self.cycles.add_chords([a, b], &landscape.near, CHILDREN, &mut random);
        }
        // A child is dropped once it is longer than its parent by this much. Merging seldom
        // shortens it, and most of the time would go to such children.
        let hope = landscape.regret / 3 + 1;
        let AbCycles { cycles, joins, .. } = &mut self.cycles;
        cycles.retain(|cycle| cycle.gain > -hope);
        if cycles.is_empty() {
            return;
        }
        random.shuffle(cycles);

        let mut best_merit = 0.0;
        self.assembly.ports.load(a);
        for cycle in cycles.iter().take(CHILDREN) {
            let joins = &joins[cycle.joins.clone()];
            let merged = self.assembly.assemble(landscape, a, joins, cycle.gain + hope);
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
