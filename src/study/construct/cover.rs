//! A minimum cycle cover that stays minimal while arcs are forced in and out.
//!
//! With the prices of the assignment problem at hand, dropping one arc takes one shortest augmenting
//! path. Dijkstra's search runs on short lists. The price of a head only ever falls, so the floor of
//! a list stays valid, and it waits in the queue like an arc: a row is read only if it comes up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cheapest_arcs::{CLOSED, CheapestArcs, Listed};
use super::cycles::predecessors;
use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::{City, Cost};

/// Longer lists make each step of a search dearer, shorter ones send it to the whole row more often.
const LIST_LENGTH: usize = 16;
const UNREACHED: Cost = Cost::MAX;

pub(super) struct Cover<'a, C> {
    costs: &'a C,
    pub next: Vec<City>,
    pub length: Cost,
    previous: Vec<City>,
    tail_price: Vec<Cost>,
    /// `CLOSED` where the arc into the head is included.
    head_price: Vec<Cost>,
    /// The excluded heads of each tail.
    excluded: Vec<Vec<City>>,
    /// Each is made when a search first comes to its tail.
    lists: Vec<Option<CheapestArcs>>,
    search: CoverPaths,
}

/// The cheapest way to do without one arc of a cover.
pub(super) struct Detour {
    pub extra: Cost,
    arcs: Vec<(City, City)>,
    /// The heads that the search settled, and their distances.
    settled: Vec<(City, Cost)>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SearchStep {
    Head(City),
    /// The search has come to the floor of this tail's list, which may be out of date.
    Floor(City),
    /// It has come to the floor of a fresh list.
    Row(City),
}

struct CoverPaths {
    queue: BinaryHeap<Reverse<(Cost, SearchStep)>>,
    distance: Vec<Cost>,
    reached_from: Vec<City>,
    reached: Vec<City>,
    /// The head that lost its arc, where the search ends.
    goal: City,
    /// Nothing at this distance or beyond matters.
    horizon: Cost,
}

impl CoverPaths {
    fn reach(&mut self, tail: City, head: City, distance: Cost, excluded: &[City]) {
        let known = &mut self.distance[head as usize];
        if distance < self.horizon && distance < *known && !excluded.contains(&head) {
            if std::mem::replace(known, distance) == UNREACHED {
                self.reached.push(head);
            }
            self.reached_from[head as usize] = tail;
            if head == self.goal {
                self.horizon = distance;
            } else {
                self.queue.push(Reverse((distance, SearchStep::Head(head))));
            }
        }
    }

    fn pop(&mut self) -> Option<(Cost, SearchStep)> {
        self.queue.pop().map(|Reverse(step)| step).filter(|&(distance, _)| distance < self.horizon)
    }

    fn restart(&mut self, goal: City, horizon: Cost) {
        self.queue.clear();
        for head in self.reached.drain(..) {
            self.distance[head as usize] = UNREACHED;
        }
        self.goal = goal;
        self.horizon = horizon;
    }

    /// Gives a head a distance that no arc can beat.
    fn pin(&mut self, head: City) {
        self.distance[head as usize] = Cost::MIN;
        self.reached.push(head);
    }
}

impl<'a, C: Costs> Cover<'a, C> {
    pub fn new(costs: &'a C, assignment: &Assignment) -> Self {
        let size = costs.size();
        Self {
            costs,
            next: assignment.next.clone(),
            length: assignment.bound,
            previous: predecessors(&assignment.next),
            tail_price: assignment.tail_price.clone(),
            head_price: assignment.head_price.clone(),
            excluded: vec![Vec::new(); size],
            lists: vec![None; size],
            search: CoverPaths {
                queue: BinaryHeap::new(),
                distance: vec![UNREACHED; size],
                reached_from: vec![0; size],
                reached: Vec::new(),
                goal: 0,
                horizon: 0,
            },
        }
    }

    /// The tails in `cycle` whose arcs are not included.
    pub fn free_tails(&self, cycle: &[City]) -> impl Iterator<Item = City> {
        cycle
            .iter()
            .copied()
            .filter(|&tail| self.head_price[self.next[tail as usize] as usize] != CLOSED)
    }

    /// Keeps the arc that now leaves `tail` for good.
    pub fn include(&mut self, tail: City) {
        self.head_price[self.next[tail as usize] as usize] = CLOSED;
    }

    /// Bars an arc for good. If it is in the cover, its detour must be taken next.
    pub fn exclude(&mut self, tail: City, head: City) {
        self.excluded[tail as usize].push(head);
    }

    /// The detour around the arc out of `source` that leaves the arcs out of `kept` alone.
    /// There is none if it would add `limit` or more, or if time runs out.
    pub fn detour(
        &mut self,
        source: City,
        kept: &[City],
        limit: Cost,
        clock: &Clock,
    ) -> Option<Detour> {
        let goal = self.next[source as usize];
        self.search.restart(goal, limit);
        kept.iter().for_each(|&tail| self.search.pin(self.next[tail as usize]));
        self.exclude(source, goal);
        let settled = self.settle_heads(source, clock);
        self.excluded[source as usize].pop();
        let (settled, extra) = (settled?, self.search.distance[goal as usize]);
        (extra != UNREACHED).then(|| Detour { extra, arcs: self.augmenting_path(source), settled })
    }

    fn settle_heads(&mut self, source: City, clock: &Clock) -> Option<Vec<(City, Cost)>> {
        let mut settled = Vec::new();
        self.leave(source, 0);
        while let Some((distance, step)) = self.search.pop() {
            clock.charge(work::PATH_STEP);
            match step {
                SearchStep::Head(head) if distance > self.search.distance[head as usize] => {}
                SearchStep::Head(head) => {
                    settled.push((head, distance));
                    self.leave(self.previous[head as usize], distance);
                }
                SearchStep::Floor(_) | SearchStep::Row(_)
                    if clock.expired_after(self.costs.row_work() + work::SHORTLIST) =>
                {
                    return None;
                }
                SearchStep::Floor(tail) => {
                    let list = CheapestArcs::new(self.costs, tail, &self.head_price, LIST_LENGTH);
                    self.lists[tail as usize] = Some(list);
                    self.follow_list(tail, SearchStep::Row(tail));
                }
                SearchStep::Row(tail) => self.follow_row(tail),
            }
        }
        Some(settled)
    }

    fn leave(&mut self, tail: City, distance: Cost) {
        // The arc straight to the goal draws the horizon in early.
        if tail != self.search.goal {
            let priced = self.costs.cost(tail, self.search.goal)
                - self.head_price[self.search.goal as usize];
            self.search.reach(
                tail,
                self.search.goal,
                self.offset(tail) + priced,
                &self.excluded[tail as usize],
            );
        }
        match self.lists[tail as usize] {
            Some(_) => self.follow_list(tail, SearchStep::Floor(tail)),
            None => self.search.queue.push(Reverse((distance, SearchStep::Floor(tail)))),
        }
    }

    /// What turns the priced cost of an arc out of a tail that was reached into the distance of its head.
    fn offset(&self, tail: City) -> Cost {
        let head = self.next[tail as usize];
        let distance =
            if head == self.search.goal { 0 } else { self.search.distance[head as usize] };
        distance - self.tail_price[tail as usize]
    }

    fn follow_list(&mut self, tail: City, beyond: SearchStep) {
        let offset = self.offset(tail);
        let Some(list) = &self.lists[tail as usize] else { return };
        for &Listed { priced, head, cost } in &list.arcs {
            if offset + priced >= self.search.horizon {
                return;
            }
            let price = self.head_price[head as usize];
            if price != CLOSED {
                self.search.reach(
                    tail,
                    head,
                    offset + (cost - price),
                    &self.excluded[tail as usize],
                );
            }
        }
        if let Some(floor) = list.floor {
            self.search.queue.push(Reverse((offset + floor, beyond)));
        }
    }

    fn follow_row(&mut self, tail: City) {
        let offset = self.offset(tail);
        let limit = |search: &CoverPaths| search.horizon.saturating_sub(offset).min(NO_LIMIT);
        self.costs.scan_row(tail, &self.head_price, limit(&self.search), |head, priced| {
            self.search.reach(tail, head, offset + priced, &self.excluded[tail as usize]);
            limit(&self.search)
        });
    }

    /// The new arcs, from the goal back to the source.
    fn augmenting_path(&self, source: City) -> Vec<(City, City)> {
        let arc_into = |head: City| (self.search.reached_from[head as usize], head);
        let before = |&(tail, _): &(City, City)| {
            (tail != source).then(|| arc_into(self.next[tail as usize]))
        };
        std::iter::successors(Some(arc_into(self.search.goal)), before).collect()
    }

    /// The successors if `detour` were taken.
    pub fn after(&self, detour: &Detour) -> Vec<City> {
        let mut next = self.next.clone();
        detour.arcs.iter().for_each(|&(tail, head)| next[tail as usize] = head);
        next
    }

    pub fn take(&mut self, detour: &Detour) {
        for &(head, distance) in &detour.settled {
            self.head_price[head as usize] -= detour.extra - distance;
            self.tail_price[self.previous[head as usize] as usize] += detour.extra - distance;
        }
        if let Some(&(source, _)) = detour.arcs.last() {
            self.tail_price[source as usize] += detour.extra;
        }
        for &(tail, head) in &detour.arcs {
            self.next[tail as usize] = head;
            self.previous[head as usize] = tail;
        }
        self.length += detour.extra;
        debug_assert_eq!(
            self.length,
            (0..).zip(&self.next).map(|(tail, &head)| self.costs.cost(tail, head)).sum::<Cost>()
        );
    }
}
