//! A greedy tour on the candidates, taken in order of their ranks plus noise.

use super::SearchSpace;
use crate::City;
use crate::base::Clock;
use crate::base::Random;
use crate::problem::Costs;
use crate::run::tuning::PACKED_CANDIDATES;
use crate::run::tuning::work;
use crate::tour::Paths;

pub(super) fn shaken_tour(
    space: &SearchSpace<impl Costs>,
    noise: usize,
    keeps_order: bool,
    random: &mut Random,
    clock: &Clock,
) -> Vec<City> {
    // Each rank has a list, linked through its arcs.
    let arcs = &space.ranked;
    let mut firsts = vec![u32::MAX; 2 * PACKED_CANDIDATES + noise];
    let mut next = vec![0; arcs.len()];
    let (split, mut bits) = (random.below(arcs.len()), 0);
    for (count, index) in (0..split).rev().chain((split..arcs.len()).rev()).enumerate() {
        bits = if count % 4 == 0 { random.bits() } else { bits >> 16 };
        let rank = usize::from(arcs[index].0) + ((usize::from(bits as u16) * noise) >> 16);
        next[index] = std::mem::replace(&mut firsts[rank], index as u32);
    }
    let mut paths = Paths::new(space.size(), space.is_undirected);
    for mut index in firsts {
        while let Some(&(_, tail, head)) = arcs.get(index as usize) {
            paths.join(tail, head);
            index = next[index as usize];
        }
    }
    let stringing = paths.count().pow(2) * space.cost_work();
    clock.charge(work::GREEDY_ARC * arcs.len() + stringing);
    paths.into_tour(
        |count| random.below(count),
        |tail, head| space.onward_cost(tail, head, keeps_order),
    )
}
