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
    /// The most AB-cycles in one child.
    pub cycles: usize,
    /// A child is dropped once it is longer than its parent by this much. Merging seldom shortens
    /// it, and most of the time would go to such children.
    pub hope: Cost,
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
    /// The AB-cycles of the child at hand, and their joins.
    chosen: Vec<usize>,
    chosen_joins: Vec<Join>,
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
        let (chosen, chosen_joins, joins) = Default::default();
        Self { assembly: Assembly::new(n), cycles: AbCycles::new(n), chosen, chosen_joins, joins }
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
            true => {
                self.cycles.find_undirected(a, b, 2 * effort.children * effort.cycles, &mut random)
            }
            false => self.cycles.find_directed(a, b, &mut random),
        }
        let (mut best_merit, mut begun) = (0.0, 0);
        for centre in 0..self.cycles.cycles.len() {
            if self.cycles.cycles[centre].gain <= -effort.hope || begun == effort.children {
                continue;
            }
            begun += 1;
            self.chosen.clear();
            self.chosen_joins.clear();
            let (mut next, mut cycles_gain) = (Some(centre), 0);
            while let Some(index) = next {
                let cycle = &self.cycles.cycles[index];
                cycles_gain += cycle.gain;
                self.chosen.push(index);
                self.chosen_joins.extend(self.cycles.joins(cycle));
                self.assembly.start(&self.chosen_joins);
                next = (self.chosen.len() < effort.cycles)
                    .then(|| self.find_bridge(&mut random))
                    .flatten();

                let limit = cycles_gain + effort.hope;
                let merged =
                    (limit > 0).then(|| self.assembly.merge(landscape, a, limit)).flatten();
                if let Some(gain) = merged.map(|cost| cycles_gain - cost).filter(|&gain| gain >= 0)
                {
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

    /// Another AB-cycle that reaches both into the smallest subtour and out of it, and so may
    /// merge it with B's own arcs.
    fn find_bridge(&mut self, random: &mut Random) -> Option<usize> {
        let Self { assembly, cycles, chosen, .. } = self;
        assembly.look_at_smallest(|is_inside| {
            let bridges = cycles.cycles.iter().enumerate().filter(|(index, cycle)| {
                let crosses = |join: &Join| is_inside(join.from) != is_inside(join.to);
                !chosen.contains(index) && cycles.joins(cycle).iter().any(crosses)
            });
            // Of the better ones, any.
            let score = |gain: Cost| gain as f64 * (0.5 + random.fraction());
            let mut score = score;
            bridges
                .map(|(index, cycle)| (score(cycle.gain), index))
                .max_by(|x, y| x.0.total_cmp(&y.0))
                .map(|(_, index)| index)
        })?
    }
}
