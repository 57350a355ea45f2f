//! Karp and Steele's patching: join the two largest cycles of a cover by the cheapest exchange of
//! one arc from each, again and again.
//!
//! The joined cycle stays the largest, so it swallows the others in order of size. In reduced costs
//! no arc is negative, so one new arc alone bounds an exchange, and a row scan finds the few heads
//! worth pricing. That reads the costs once. For many covers of one instance, short lists save even that.

use std::collections::BTreeSet;

use super::cheapest_arcs::{CLOSED, CheapestArcs};
use super::cycles::{Cycles, predecessors};
use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::{City, Cost};

/// Longer lists take longer to walk, shorter ones leave more rows to scan.
const LIST_LENGTH: usize = 32;
/// A scan passes about this many heads in the time that one is priced singly.
const SCAN_SPEED: usize = 32;

pub(super) struct Patcher<'a, C> {
    costs: &'a C,
    assignment: &'a Assignment,
    /// One for each city, or none at all.
    lists: Vec<CheapestArcs>,
}

/// The largest cycle, as it grows.
struct LargestCycle {
    next: Vec<City>,
    previous: Vec<City>,
    /// The head's price plus the slack of the arc into it. `CLOSED` outside the largest cycle.
    prices: Vec<Cost>,
    /// The reduced costs of the largest cycle's arcs where they are not zero, with their heads.
    slack: BTreeSet<(Cost, City)>,
}

/// `tail` outside the largest cycle gets an arc to `head` inside, and their old partners are joined.
#[derive(Clone, Copy)]
struct Exchange {
    extra: Cost,
    tail: City,
    head: City,
}

impl<'a, C: Costs> Patcher<'a, C> {
    pub fn new(costs: &'a C, assignment: &'a Assignment) -> Self {
        Self { costs, assignment, lists: Vec::new() }
    }

    /// Costs as much as one patching, and makes later ones far quicker.
    pub fn prepare_for_many(&mut self, clock: &Clock) {
        if !self.lists.is_empty() {
            return;
        }
        let list =
            |tail| CheapestArcs::new(self.costs, tail, &self.assignment.head_price, LIST_LENGTH);
        let list_work = self.costs.row_work() + LIST_LENGTH * work::SHORTLIST / 4;
        let lists =
            self.costs.cities().map(|tail| (!clock.expired_after(list_work)).then(|| list(tail)));
        self.lists = lists.collect::<Option<_>>().unwrap_or_default();
    }

    /// Gives each city's successor in the tour. When time runs out, the rest is joined at first sight.
    pub fn patch(&self, cover: &[City], clock: &Clock) -> Vec<City> {
        clock.charge(cover.len() * work::PATCHED_CITY);
        let mut largest = LargestCycle {
            next: cover.to_vec(),
            previous: predecessors(cover),
            prices: vec![CLOSED; cover.len()],
            slack: BTreeSet::new(),
        };
        let cycles = Cycles::new(cover).largest_first();
        let mut anchor = None;
        for cycle in cycles.iter() {
            if let Some(anchor) = anchor {
                let Exchange { tail, head, .. } =
                    self.best_exchange(&largest, cycle, anchor, clock);
                self.exchange(&mut largest, tail, head);
            }
            anchor.get_or_insert(cycle[0]);
            cycle.iter().for_each(|&head| self.admit(&mut largest, head));
        }
        largest.next
    }

    fn exchange(&self, largest: &mut LargestCycle, tail: City, head: City) {
        let other_tail = largest.previous[head as usize];
        let other_head = largest.next[tail as usize];
        largest.slack.remove(&(
            largest.prices[head as usize] - self.assignment.head_price[head as usize],
            head,
        ));
        for (tail, head) in [(tail, head), (other_tail, other_head)] {
            largest.next[tail as usize] = head;
            largest.previous[head as usize] = tail;
        }
        self.admit(largest, head);
    }

    fn admit(&self, largest: &mut LargestCycle, head: City) {
        let tail = largest.previous[head as usize];
        let price = self.costs.cost(tail, head) - self.assignment.tail_price[tail as usize];
        largest.prices[head as usize] = price;
        let slack = price - self.assignment.head_price[head as usize];
        if slack > 0 && !self.lists.is_empty() {
            largest.slack.insert((slack, head));
        }
    }

    /// `anchor` is any city of the largest cycle.
    fn best_exchange(
        &self,
        largest: &LargestCycle,
        cycle: &[City],
        anchor: City,
        clock: &Clock,
    ) -> Exchange {
        let mut best = Exchange { extra: Cost::MAX, tail: cycle[0], head: anchor };
        if !self.lists.is_empty() {
            for &tail in cycle {
                let broken = BrokenArc::new(self, largest, tail);
                for arc in &self.lists[tail as usize].arcs {
                    broken.consider(
                        arc.head,
                        arc.cost - largest.prices[arc.head as usize],
                        &mut best,
                    );
                }
            }
        }
        for &tail in cycle {
            let broken = BrokenArc::new(self, largest, tail);
            if !broken.settle_unlisted(&mut best) {
                if clock.expired_after(self.costs.row_work() + work::SHORTLIST) {
                    break;
                }
                self.costs.scan_row(tail, &largest.prices, broken.limit(&best), |head, priced| {
                    broken.consider(head, priced, &mut best);
                    broken.limit(&best)
                });
            }
        }
        best
    }
}

/// The exchanges that break the arc out of one `tail`.
struct BrokenArc<'a, C> {
    patcher: &'a Patcher<'a, C>,
    largest: &'a LargestCycle,
    tail: City,
    /// The cost of the broken arc, less the price of its head.
    refund: Cost,
}

impl<'a, C: Costs> BrokenArc<'a, C> {
    fn new(patcher: &'a Patcher<'a, C>, largest: &'a LargestCycle, tail: City) -> Self {
        let head = largest.next[tail as usize];
        let refund = patcher.costs.cost(tail, head) - patcher.assignment.head_price[head as usize];
        Self { patcher, largest, tail, refund }
    }

    /// An arc whose cost less the largest cycle's price is this or more cannot beat `best`.
    #[inline(always)]
    fn limit(&self, best: &Exchange) -> Cost {
        best.extra.saturating_add(self.refund).min(NO_LIMIT)
    }

    #[inline(always)]
    fn consider(&self, head: City, priced: Cost, best: &mut Exchange) {
        if priced < self.limit(best) {
            let Patcher { costs, assignment, .. } = self.patcher;
            let other_tail = self.largest.previous[head as usize];
            let other_head = self.largest.next[self.tail as usize];
            let way_back = costs.cost(other_tail, other_head)
                - assignment.tail_price[other_tail as usize]
                - assignment.head_price[other_head as usize];
            let extra = priced - self.refund + way_back;
            if extra < best.extra {
                *best = Exchange { extra, tail: self.tail, head };
            }
        }
    }

    /// A head beyond the list can only win by the slack of the arc that it gives up. Tries those
    /// with enough of it, and tells whether they were few enough to spare a scan.
    fn settle_unlisted(&self, best: &mut Exchange) -> bool {
        let Some(list) = self.patcher.lists.get(self.tail as usize) else { return false };
        let Some(floor) = list.floor else { return true };
        if floor < self.limit(best) {
            return false;
        }
        for (tried, &(slack, head)) in self.largest.slack.iter().rev().enumerate() {
            if floor - slack >= self.limit(best) {
                break;
            }
            if tried * SCAN_SPEED > self.largest.next.len() {
                return false;
            }
            self.consider(
                head,
                self.patcher.costs.cost(self.tail, head) - self.largest.prices[head as usize],
                best,
            );
        }
        true
    }
}
