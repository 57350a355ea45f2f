//! The ways out of a subtour: candidate arcs that a second new arc would make an exchange.
//!
//! Most of the search's time goes here. Whether an arc is kept is as good as random, so there is
//! no branch on it: every arc is written to the list, and the test only moves the count on.

use super::SearchSpace;
use super::individual::Individual;
use super::ports::{Join, Port};
use crate::problem::Costs;
use crate::run::tuning;
use crate::run::tuning::PACKED_CANDIDATES;
use crate::{City, Cost};

#[derive(Clone, Copy, Default)]
pub(super) struct MergeArc {
    pub join: Join,
    /// Its cost less those of the two arcs that it displaces.
    pub change: Cost,
}

pub(super) struct MergeArcs {
    /// The subtour, by a port of each city.
    pub entries: Vec<Port>,
    is_outside: Vec<bool>,
    /// The candidate arcs that leave the subtour, as indices into the space's.
    leaving: Vec<u32>,
    list: Vec<MergeArc>,
    /// The arcs that have been looked at.
    pub looks: usize,
}

impl MergeArcs {
    pub fn new(n: usize) -> Self {
        Self {
            entries: Vec::new(),
            is_outside: vec![true; n],
            leaving: Vec::new(),
            list: Vec::new(),
            looks: 0,
        }
    }

    /// The ways out of the subtour whose change is below `limit`.
    pub fn find(
        &mut self,
        space: &SearchSpace<impl Costs>,
        tour: &Individual,
        limit: Cost,
    ) -> &[MergeArc] {
        let is_outside = self.is_outside.as_mut_slice();
        let cities = || self.entries.iter().map(|port| port / 2);
        cities().for_each(|city| is_outside[city as usize] = false);
        let leaving = with_room(&mut self.leaving, cities().len() * PACKED_CANDIDATES);
        let mut left = 0;
        for city in cities() {
            if left >= tuning::MERGE_ARCS {
                break;
            }
            for (index, &head) in
                (city * PACKED_CANDIDATES as u32..).zip(&space.heads[city as usize])
            {
                leaving[left] = index;
                left += usize::from(is_outside[head as usize]);
            }
        }

        let arcs = if left == 0 { is_outside.len() } else { left };
        self.looks += if space.is_undirected { 3 * arcs } else { arcs };
        let (list, mut count) = (with_room(&mut self.list, 4 * arcs), 0);
        let mut open = |tail: City, head: City, cost: Cost| {
            let (tail, head) = (2 * tail, 2 * head);
            let mut open_at = |from, to| {
                let change = cost - tour.costs[from as usize] - tour.costs[to as usize];
                list[count] = MergeArc { join: Join { from, to, cost }, change };
                count += usize::from(change < limit);
            };
            open_at(tail + 1, head);
            if space.is_undirected {
                open_at(tail, head);
                open_at(tail + 1, head + 1);
                open_at(tail, head + 1);
            }
        };
        let heads = space.heads.as_flattened();
        let costs = space.head_costs.as_flattened();
        for &index in &leaving[..left] {
            open(index / PACKED_CANDIDATES as u32, heads[index as usize], costs[index as usize]);
        }
        if left == 0 {
            // The subtour is a cluster that no candidate leaves.
            for head in space.cities().filter(|&head| is_outside[head as usize]) {
                let tail = self.entries[0] / 2;
                open(tail, head, space.cost(tail, head));
            }
        }
        cities().for_each(|city| is_outside[city as usize] = true);

        // Most closing arcs are too dear, which the candidates tell without a cache miss in the matrix.
        let mut kept = 0;
        for at in 0..count {
            let merge_arc = list[at];
            let [tail, head] =
                [merge_arc.join.to, merge_arc.join.from].map(|port| tour.mates[port as usize] / 2);
            list[kept] = merge_arc;
            kept += usize::from(merge_arc.change + space.least_cost(tail, head) < limit);
        }
        &self.list[..kept]
    }
}

fn with_room<T: Clone + Default>(buffer: &mut Vec<T>, len: usize) -> &mut [T] {
    if buffer.len() < len {
        buffer.resize(len, T::default());
    }
    buffer
}
