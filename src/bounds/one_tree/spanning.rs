//! The lightest spanning tree, by Borůvka's algorithm: each part of the forest takes its lightest
//! arc to another, until there is one part.

use super::weights::{ArcWeights, ScaledArc};
use crate::base::Clock;
use crate::base::DisjointSets;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::{Cost, Result, memory};

/// An arc between two parts.
#[derive(Clone, Copy)]
pub(super) struct Bridge {
    pub weight: Cost,
    pub parts: [u32; 2],
    /// Its place in the list of arcs.
    pub arc: u32,
}

/// A round of the algorithm.
pub(super) struct Forest<'a> {
    /// The part of each city.
    pub part: &'a [u32],
    /// The lightest arc at each part.
    pub lightest: &'a mut [Bridge],
}

/// The places in `arcs` of the tree's arcs. In each round, `improve` may list lighter ones; if it
/// returns false, there is no tree. The arcs must connect the cities.
pub(super) fn lightest_tree(
    weights: &ArcWeights<impl Costs>,
    arcs: &mut Vec<ScaledArc>,
    clock: &Clock,
    mut improve: impl FnMut(Forest, &mut Vec<ScaledArc>) -> Result<bool>,
) -> Result<Option<Vec<u32>>> {
    let mut count = weights.costs.size();
    let bridge = |(place, arc): (u32, &ScaledArc)| Bridge {
        weight: weights.of(arc),
        parts: [arc.tail, arc.head],
        arc: place,
    };
    let mut bridges = memory::collect((0..).zip(arcs.iter()).map(bridge))?;
    let mut part = memory::collect(0..count as u32)?;
    let mut tree = memory::with_capacity(count)?;
    while count > 1 {
        clock.charge(work::TREE_ARC * (bridges.len() + part.len()));
        let mut best = memory::filled((Cost::MAX, 0), count)?;
        for (at, bridge) in (0u32..).zip(&bridges) {
            for own in bridge.parts {
                let best = &mut best[own as usize];
                *best = std::hint::select_unpredictable(
                    bridge.weight < best.0,
                    (bridge.weight, at),
                    *best,
                );
            }
        }
        let mut lightest = memory::collect(best.iter().map(|best| bridges[best.1 as usize]))?;
        drop(best);
        if !improve(Forest { part: &part, lightest: &mut lightest }, arcs)? {
            return Ok(None);
        }
        // Arcs of equal weight can close a cycle, and any one of them may then be left out.
        let mut sets = DisjointSets::new(count)?;
        let joining = lightest.iter().filter(|bridge| sets.join(bridge.parts[0], bridge.parts[1]));
        tree.extend(joining.map(|bridge| bridge.arc));
        let numbers;
        (numbers, count) = sets.into_numbers();
        part.iter_mut().for_each(|part| *part = numbers[*part as usize]);
        let mut kept = 0;
        for at in 0..bridges.len() {
            let parts = bridges[at].parts.map(|part| numbers[part as usize]);
            bridges[kept] = Bridge { parts, ..bridges[at] };
            kept += usize::from(parts[0] != parts[1]);
        }
        bridges.truncate(kept);
    }
    Ok(Some(tree))
}
