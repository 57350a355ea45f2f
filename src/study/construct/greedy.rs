//! Greedy: again and again, take at random one of the two shortest arcs that still fit in a tour.
//!
//! The arcs are never sorted. A heap merges a short list from each tail, and a list that runs out
//! is made anew from the heads still open, so the work is little more than reading the costs.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cheapest_arcs::{CLOSED, CheapestArcs};
use crate::base::Clock;
use crate::base::Random;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::tour::Paths;
use crate::{City, Cost};

/// Where all tails want the same heads, lists run out again and again, so each is twice as long as
/// the last. The longest bounds the memory.
const FIRST_LIST: usize = 4;
const LONGEST_LIST: usize = 64;

type TailAndHead = (City, City);

/// `None` if the clock runs out.
pub(super) fn tour(costs: &impl Costs, random: &mut Random, clock: &Clock) -> Option<Vec<City>> {
    let mut paths = Paths::new(costs.size(), false);
    let mut arcs = ShortestFirst::new(costs);
    let mut passed_over = None;
    for _ in 1..costs.size() {
        let first = match passed_over.filter(|&(tail, head)| paths.can_join(tail, head)) {
            Some(arc) => arc,
            None => arcs.next(&paths, None, clock)?,
        };
        let mut shortest = [first, arcs.next(&paths, Some(first), clock)?];
        random.shuffle(&mut shortest);
        let [(tail, head), other] = shortest;
        paths.join(tail, head);
        arcs.prices[head as usize] = CLOSED;
        passed_over = Some(other);
    }
    Some(paths.into_tour(|_| 0, |_, _| 0))
}

struct ShortestFirst<'a, C> {
    costs: &'a C,
    /// `CLOSED` for a head that has its arc.
    prices: Vec<Cost>,
    /// Each tail with a cost that none of its remaining arcs is below.
    queue: BinaryHeap<Reverse<(Cost, City)>>,
    /// Cheapest last.
    lists: Vec<CheapestArcs>,
    lengths: Vec<usize>,
}

impl<'a, C: Costs> ShortestFirst<'a, C> {
    fn new(costs: &'a C) -> Self {
        Self {
            costs,
            prices: vec![0; costs.size()],
            queue: costs.cities().map(|tail| Reverse((0, tail))).collect(),
            lists: vec![CheapestArcs { arcs: Vec::new(), floor: Some(0) }; costs.size()],
            lengths: vec![FIRST_LIST; costs.size()],
        }
    }

    /// The shortest eligible arc but `held`. With two paths left, there always is one.
    fn next(
        &mut self,
        paths: &Paths,
        held: Option<TailAndHead>,
        clock: &Clock,
    ) -> Option<TailAndHead> {
        loop {
            let Reverse((least, tail)) = self.queue.pop()?;
            if !paths.can_leave(tail) {
                continue;
            }
            let list = &mut self.lists[tail as usize];
            let length = &mut self.lengths[tail as usize];
            if list.arcs.is_empty() {
                if clock.expired_after(self.costs.row_work() + *length * work::SHORTLIST / 4) {
                    return None;
                }
                *list = CheapestArcs::new(self.costs, tail, &self.prices, *length);
                list.arcs.reverse();
                *length = LONGEST_LIST.min(2 * *length);
            }
            let is_wanted = |head| paths.can_join(tail, head) && held != Some((tail, head));
            while list.arcs.pop_if(|arc| !is_wanted(arc.head)).is_some() {}
            let shortest = list.arcs.pop_if(|arc| arc.cost == least);
            if let Some(least) = list.arcs.last().map(|arc| arc.cost).or(list.floor) {
                self.queue.push(Reverse((least, tail)));
            }
            if let Some(arc) = shortest {
                return Some((tail, arc.head));
            }
        }
    }
}
