//! Shortest augmenting paths: Dijkstra's search from an unmatched tail to an unmatched head.
//!
//! A row's unlisted arcs wait in the queue as one entry, at the distance that its floor allows.
//! Most searches end before such an entry comes up, and never touch the matrix.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ShortRows;
use crate::base::Clock;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::{City, Cost};

const UNREACHED: Cost = NO_LIMIT / 2;

/// A partial cycle cover in which each arc has the least `cost - price` of its row.
pub(super) struct Matching {
    pub head_of: Vec<Option<City>>,
    tail_of: Vec<Option<City>>,
    free_heads: Vec<City>,
    search: PathSearch,
}

/// What a queue entry does with its city. At equal distances rows come first: on a plateau of
/// ties, a scan finds a free head sooner than a walk does.
#[derive(Clone, Copy)]
enum Step {
    /// List the row anew.
    Refresh,
    /// Its new list was not enough either: take all its arcs.
    WholeRow,
    Head,
}

/// Each entry is one number, so that comparing two takes no branch.
#[derive(Default)]
struct StepQueue(BinaryHeap<Reverse<i128>>);

impl StepQueue {
    #[inline]
    fn push(&mut self, distance: Cost, step: Step, city: City) {
        self.0.push(Reverse(i128::from(distance) << 64 | (step as i128) << 32 | i128::from(city)));
    }

    #[inline]
    fn pop(&mut self) -> Option<(Cost, Step, City)> {
        let Reverse(entry) = self.0.pop()?;
        let step = [Step::Refresh, Step::WholeRow, Step::Head][(entry >> 32) as u32 as usize];
        Some(((entry >> 64) as Cost, step, entry as City))
    }
}

struct PathSearch {
    queue: StepQueue,
    distance: Vec<Cost>,
    /// The tail that each head was reached from.
    parent: Vec<City>,
    reached: Vec<City>,
    /// For each tail reached, what to add to `cost - price` to get a distance.
    base: Vec<Cost>,
    /// The nearest free head, and its distance.
    end: (Cost, City),
    /// `price + distance` of each head, kept up once a whole row has been taken.
    ceiling: Vec<Cost>,
    closer: Vec<(City, Cost)>,
}

impl Matching {
    pub fn new(rows: &ShortRows<impl Costs>) -> Self {
        Self::with_arcs(rows, &[])
    }

    /// Keeps those arcs of `next` that are the cheapest of their rows.
    pub fn from_tight_arcs(
        rows: &mut ShortRows<impl Costs>,
        next: &[Option<City>],
        clock: &Clock,
    ) -> Self {
        let arcs = (0..).zip(next).filter_map(|(tail, &head)| Some((tail, head?)));
        let is_tight =
            |&(tail, head): &(City, City)| rows.priced_cost(tail, head) == rows.least(tail);
        let tight: Vec<_> = arcs.take_while(|_| !clock.expired()).filter(is_tight).collect();
        Self::with_arcs(rows, &tight)
    }

    /// With these arcs, and each other tail's cheapest if its head is free.
    fn with_arcs(rows: &ShortRows<impl Costs>, arcs: &[(City, City)]) -> Self {
        let n = rows.costs.size();
        let search = PathSearch {
            queue: StepQueue::default(),
            distance: vec![UNREACHED; n],
            parent: vec![0; n],
            reached: Vec::with_capacity(n),
            base: vec![0; n],
            end: (UNREACHED, 0),
            ceiling: Vec::new(),
            closer: Vec::new(),
        };
        let mut this =
            Self { head_of: vec![None; n], tail_of: vec![None; n], free_heads: Vec::new(), search };
        for &(tail, head) in arcs {
            this.link(tail, head);
        }
        for tail in rows.costs.cities() {
            let least = rows.least_possible(tail);
            let is_free = |&(head, priced): &(City, Cost)| {
                priced == least && this.tail_of[head as usize].is_none()
            };
            if this.head_of[tail as usize].is_none()
                && let Some((head, _)) = rows.listed(tail).find(is_free)
            {
                this.link(tail, head);
            }
        }
        this.free_heads =
            rows.costs.cities().filter(|&head| this.tail_of[head as usize].is_none()).collect();
        this
    }

    /// How many tails have no head.
    pub fn free(&self) -> usize {
        self.free_heads.len()
    }

    pub fn successors(&self) -> Option<Vec<City>> {
        self.head_of.iter().copied().collect()
    }

    /// Matches every tail, unless the scans or the clock run out first.
    pub fn complete(
        &mut self,
        rows: &mut ShortRows<impl Costs>,
        most_scans: usize,
        clock: &Clock,
    ) -> bool {
        rows.costs.cities().all(|tail| {
            self.head_of[tail as usize].is_some()
                || rows.scans < most_scans && self.augment(rows, tail, clock)
        })
    }

    fn link(&mut self, tail: City, head: City) -> Option<City> {
        self.tail_of[head as usize] = Some(tail);
        self.head_of[tail as usize].replace(head)
    }

    /// Matches `root` along a shortest path; false if the clock runs out.
    fn augment(&mut self, rows: &mut ShortRows<impl Costs>, root: City, clock: &Clock) -> bool {
        if clock.expired_after(work::PATH_STEP) {
            return false;
        }
        self.search.reset();
        self.search.base[root as usize] = -rows.least_possible(root);
        self.take_listed(rows, root, Step::Refresh);
        while let Some((distance, step, city)) = self.search.queue.pop() {
            match step {
                _ if distance >= self.search.end.0 => break,
                Step::Head if distance > self.search.distance[city as usize] => {}
                Step::Head => {
                    clock.charge(work::PATH_STEP);
                    let tail = self.tail_of[city as usize].expect("free heads are not queued");
                    self.search.base[tail as usize] = distance - rows.priced_cost(tail, city);
                    self.take_listed(rows, tail, Step::Refresh);
                }
                _ if clock.expired_after(rows.listing_work()) => return false,
                Step::Refresh => {
                    rows.refresh(city);
                    self.take_listed(rows, city, Step::WholeRow);
                }
                Step::WholeRow => self.take_whole_row(rows, city, distance),
            }
        }

        let (length, end) = self.search.end;
        for &head in &self.search.reached {
            rows.prices[head as usize] -= (length - self.search.distance[head as usize]).max(0);
        }
        self.free_heads.retain(|&head| head != end);
        let mut head = Some(end);
        while let Some(taken) = head {
            head = self.link(self.search.parent[taken as usize], taken);
        }
        true
    }

    #[inline]
    fn take_listed(&mut self, rows: &ShortRows<impl Costs>, tail: City, rest: Step) {
        let base = self.search.base[tail as usize];
        for (head, priced) in rows.listed(tail) {
            self.relax(tail, head, base + priced, &rows.prices);
        }
        let nearest_unlisted = base + rows.floor(tail);
        if nearest_unlisted < self.search.end.0 {
            self.search.queue.push(nearest_unlisted, rest, tail);
        }
    }

    fn take_whole_row(&mut self, rows: &mut ShortRows<impl Costs>, tail: City, frontier: Cost) {
        let base = self.search.base[tail as usize];
        // Free heads first: the nearest one keeps most others out of the queue.
        for at in 0..self.free_heads.len() {
            let head = self.free_heads[at];
            if head != tail {
                self.relax(tail, head, base + rows.priced_cost(tail, head), &rows.prices);
            }
            if self.search.end.0 <= frontier {
                return;
            }
        }
        let search = &mut self.search;
        if search.ceiling.is_empty() {
            let distances = search.distance.iter().map(|&distance| distance.min(search.end.0));
            search.ceiling.extend(
                rows.prices.iter().zip(distances).map(|(price, distance)| price + distance),
            );
        }
        rows.scans += 1;
        let mut closer = std::mem::take(&mut search.closer);
        rows.costs.scan_row(tail, &search.ceiling, -base, |head, priced| {
            closer
                .push((head, priced + search.ceiling[head as usize] - rows.prices[head as usize]));
            -base
        });
        for (head, priced) in closer.drain(..) {
            self.relax(tail, head, base + priced, &rows.prices);
            self.search.ceiling[head as usize] =
                rows.prices[head as usize] + self.search.end.0.min(base + priced);
        }
        self.search.closer = closer;
    }

    #[inline(always)]
    fn relax(&mut self, tail: City, head: City, distance: Cost, prices: &[Cost]) {
        let (search, at) = (&mut self.search, head as usize);
        if distance >= search.distance[at].min(search.end.0) {
            return;
        }
        if search.distance[at] == UNREACHED {
            search.reached.push(head);
        }
        (search.distance[at], search.parent[at]) = (distance, tail);
        if let Some(ceiling) = search.ceiling.get_mut(at) {
            *ceiling = prices[at] + distance;
        }
        match self.tail_of[at] {
            None => search.end = (distance, head),
            Some(_) => search.queue.push(distance, Step::Head, head),
        }
    }
}

impl PathSearch {
    fn reset(&mut self) {
        for head in self.reached.drain(..) {
            self.distance[head as usize] = UNREACHED;
        }
        self.queue.0.clear();
        self.ceiling.clear();
        self.end = (UNREACHED, 0);
    }
}
