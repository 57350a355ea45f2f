//! The ways out of a subtour: candidate arcs that a second new arc would make an exchange.
//!
//! Most of the search's time goes here. Whether an arc is kept is as good as random, so there is
//! no branch on it: every arc is written to the list, and the test only moves the count on.

use super::Landscape;
use super::individual::{Individual, Join, Port};
use super::landscape::WIDTH;
use crate::problem::Costs;
use crate::{City, Cost};

/// So many arcs out of a subtour are looked at. Without geometry, a large one has thousands.
const ENOUGH: usize = 128;

#[derive(Clone, Copy, Default)]
pub(super) struct Opening {
    pub join: Join,
    /// Its cost less those of the two arcs that it displaces.
    pub change: Cost,
}

pub(super) struct Openings {
    /// The subtour, by a port of each city.
    pub entries: Vec<Port>,
    is_outside: Vec<bool>,
    /// The candidate arcs that leave the subtour, as indices into the landscape's.
    leaving: Vec<u32>,
    list: Vec<Opening>,
    /// The arcs that have been looked at.
    pub looks: usize,
}

impl Openings {
    pub fn new(n: usize) -> Self {
        Self {
            entries: Vec::new(),
            is_outside: vec![true; n],
            leaving: Vec::new(),
            list: Vec::new(),
            looks: 0,
        }
    }

    /// The openings of the subtour whose change is below `limit`.
    pub fn find(
        &mut self,
        landscape: &Landscape<impl Costs>,
        tour: &Individual,
        limit: Cost,
    ) -> &[Opening] {
        let is_outside = self.is_outside.as_mut_slice();
        let cities = || self.entries.iter().map(|port| port / 2);
        cities().for_each(|city| is_outside[city as usize] = false);
        let (leaving, mut left) = (with_room(&mut self.leaving, cities().len() * WIDTH), 0);
        for city in cities() {
            if left >= ENOUGH {
                break;
            }
            for (index, &head) in (city * WIDTH as u32..).zip(&landscape.heads[city as usize]) {
                leaving[left] = index;
                left += usize::from(is_outside[head as usize]);
            }
        }

        let arcs = if left == 0 { is_outside.len() } else { left };
        self.looks += arcs << u32::from(landscape.is_undirected);
        let (list, mut count) = (with_room(&mut self.list, 4 * arcs), 0);
        let mut open = |tail: City, head: City, cost: Cost| {
            let (tail, head) = (2 * tail, 2 * head);
            let mut open_at = |from, to| {
                let change = cost - tour.costs[from as usize] - tour.costs[to as usize];
                list[count] = Opening { join: Join { from, to, cost }, change };
                count += usize::from(change < limit);
            };
            open_at(tail + 1, head);
            if landscape.is_undirected {
                open_at(tail, head);
                open_at(tail + 1, head + 1);
                open_at(tail, head + 1);
            }
        };
        let (heads, costs) = (landscape.heads.as_flattened(), landscape.head_costs.as_flattened());
        for &index in &leaving[..left] {
            open(index / WIDTH as u32, heads[index as usize], costs[index as usize]);
        }
        if left == 0 {
            // The subtour is a cluster that no candidate leaves.
            for head in landscape.cities().filter(|&head| is_outside[head as usize]) {
                let tail = self.entries[0] / 2;
                open(tail, head, landscape.cost(tail, head));
            }
        }
        cities().for_each(|city| is_outside[city as usize] = true);

        // Most closing arcs are too dear, which the candidates tell without a cache miss in the matrix.
        let mut kept = 0;
        for at in 0..count {
            let opening = list[at];
            let [tail, head] =
                [opening.join.to, opening.join.from].map(|port| tour.mates[port as usize] / 2);
            list[kept] = opening;
            kept += usize::from(opening.change + landscape.least_cost(tail, head) < limit);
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
