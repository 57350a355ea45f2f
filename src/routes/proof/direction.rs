//! The problem as dynamic programming sees it, from the start or from the end: what can come next
//! after a set of stops, and what the rest must cost at least.
//!
//! From the end, arcs and precedences turn round and time is negated, so one program serves both.

use crate::base::{Random, StableSort};
use crate::bounds::{Candidate, CandidateLists};
use crate::model::instance::Window;
use crate::routes::coded::{Coded, LeastTimes, Limits, Prices, Relation, flip, has};
use crate::routes::summaries::earlier;
use crate::routes::tuning::CANDIDATES;
use crate::{City, Cost};

pub struct Direction<'l> {
    pub(super) problem: &'l Coded,
    pub(super) is_backward: bool,
    limits: &'l Limits<'l>,
    least: &'l LeastTimes<'l>,
    before: &'l Relation,
    predecessors: &'l [Vec<City>],
    successors: &'l [Vec<City>],
    pub(super) windows: Vec<Window>,
    pub(super) tail_price: &'l [Cost],
    head_price: &'l [Cost],
    /// The candidates into each stop, and out of it.
    sides: [Side<'l>; 2],
    /// The needed stops, by the end of their windows.
    by_deadline: Vec<City>,
    /// The hash of a set is the exclusive or of its stops' keys.
    pub(super) keys: Vec<u64>,
}

struct Side<'l> {
    lists: &'l CandidateLists,
    /// The stops in whose lists each stop is.
    listed_by: Vec<Vec<City>>,
    /// Whether stop 0 can be a candidate: the rest of a tour enters it, but does not leave it.
    counts_end: bool,
    penalty: Cost,
}

/// What all ways through one set of stops have in common.
#[derive(Clone, Copy)]
pub(super) struct Remainder {
    pub hash: u64,
    /// The prices of the open groups, and of the return.
    pub owed: Cost,
    /// What skipping all open groups costs.
    pub forfeit: Cost,
    /// The sums of the cheapest reduced arcs into the open stops, and out of them.
    pub cheapest: [Cost; 2],
    /// The stops before this one in the order of deadlines are closed.
    pub urgent: u32,
}

impl<'l> Direction<'l> {
    pub fn new(
        limits: &'l Limits<'l>,
        least: &'l LeastTimes<'l>,
        prices: &'l Prices,
        is_backward: bool,
        random: &mut Random,
    ) -> Self {
        fn turn<T>(is_backward: bool, one: T, other: T) -> (T, T) {
            if is_backward { (other, one) } else { (one, other) }
        }
        let (problem, n) = (limits.problem, limits.problem.size());
        let (predecessors, successors) =
            turn(is_backward, &limits.predecessors, &limits.successors);
        let (tail_price, head_price) = turn(is_backward, &prices.tail, &prices.head);
        let (entering, leaving) = turn(is_backward, &prices.entering, &prices.leaving);
        let mut windows = limits.windows.clone();
        if is_backward {
            windows[0] = Window { earliest: 0.0, latest: f64::MAX };
            windows
                .iter_mut()
                .for_each(|it| *it = Window { earliest: -it.latest, latest: -it.earliest });
        }
        let mut by_deadline: Vec<City> =
            problem.stops().filter(|&stop| problem.is_timed() && problem.is_needed(stop)).collect();
        by_deadline.stable_sort_by(|&a, &b| {
            windows[a as usize].latest.total_cmp(&windows[b as usize].latest)
        });
        Self {
            problem,
            is_backward,
            limits,
            least,
            before: turn(is_backward, &limits.before, &limits.after).0,
            predecessors,
            successors,
            windows,
            tail_price,
            head_price,
            sides: [Side::new(entering, false, problem), Side::new(leaving, true, problem)],
            by_deadline,
            keys: (0..n).map(|_| random.bits()).collect(),
        }
    }

    /// The problem's own arc for a step.
    #[inline(always)]
    pub(super) fn arc(&self, from: City, to: City) -> (City, City) {
        if self.is_backward { (to, from) } else { (from, to) }
    }

    #[inline(always)]
    pub(super) fn is_usable(&self, (tail, head): (City, City)) -> bool {
        self.limits.usable.holds(tail, head)
    }

    pub(super) fn start_time(&self) -> f64 {
        if self.is_backward { -self.limits.windows[0].latest } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn prices(&self, stop: City) -> Cost {
        self.tail_price[stop as usize] + self.head_price[stop as usize]
    }

    /// The remainder of the empty set. Marks the stops that can come first.
    pub(super) fn start(&self, closed: &[u64], ready: &mut [u64]) -> Remainder {
        let problem = self.problem;
        let is_ready =
            |&stop: &City| problem.has_choices || self.predecessors[stop as usize].is_empty();
        problem.stops().filter(is_ready).for_each(|stop| flip(ready, stop));
        let groups = || problem.groups[1..].iter();
        let cheapest = |side: &Side| match problem.has_choices {
            true => 0,
            false => (City::from(side.counts_end)..problem.size() as City)
                .map(|stop| side.cheapest(stop, closed))
                .sum(),
        };
        Remainder {
            hash: 0,
            owed: self.head_price[0] + groups().map(|it| self.prices(it.stops.start)).sum::<Cost>(),
            forfeit: groups().map(|group| group.skip_cost).sum(),
            cheapest: self.sides.each_ref().map(cheapest),
            urgent: 0,
        }
    }

    /// The cheapest reduced arc into an open stop from another.
    #[inline(always)]
    pub(super) fn cheapest_entry(&self, stop: City, closed: &[u64]) -> Cost {
        self.sides[0].cheapest(stop, closed)
    }

    /// The open stops whose windows close first.
    #[inline]
    pub(super) fn urgent(
        &self,
        remainder: &Remainder,
        closed: &[u64],
    ) -> impl Iterator<Item = City> {
        self.by_deadline[remainder.urgent as usize..].iter().copied().filter(|&it| !has(closed, it))
    }

    /// The last start at `stop` from which each of the other stops can still be reached in time.
    #[inline(always)]
    pub(super) fn deadline(&self, stop: City, others: &[City]) -> f64 {
        let mut deadline = self.windows[stop as usize].latest;
        for &other in others.iter().filter(|&&other| other != stop) {
            let (tail, head) = self.arc(stop, other);
            let last_start = self.windows[other as usize].latest - self.least.between(tail, head);
            deadline = earlier(deadline, last_start);
        }
        deadline
    }

    /// Closes a stop that is visited, and with choices also its group and all that cannot follow it.
    #[inline]
    pub(super) fn close(&self, stop: City, closed: &mut [u64]) {
        if !self.problem.has_choices {
            return flip(closed, stop);
        }
        closed.iter_mut().zip(self.before.row(stop)).for_each(|(word, before)| *word |= before);
        for member in self.problem.groups[self.problem.group_of(stop)].stops.clone() {
            closed[member as usize / 64] |= 1 << (member % 64);
        }
    }

    /// With choices: the remainder once `stop` has turned the set `was` into `now`, and the skip
    /// costs that fall due.
    #[inline]
    pub(super) fn settle(
        &self,
        mut remainder: Remainder,
        stop: City,
        was: &[u64],
        now: &[u64],
    ) -> (Remainder, Cost) {
        let problem = self.problem;
        let (mut due, mut last_group) = (0, 0);
        for (at, (was, now_word)) in (0..).zip(was.iter().zip(now)) {
            let mut fresh = now_word & !was;
            while fresh != 0 {
                let other: City = 64 * at + fresh.trailing_zeros();
                fresh &= fresh - 1;
                remainder.hash ^= self.keys[other as usize];
                let index = problem.group_of(other);
                let group = &problem.groups[index];
                if std::mem::replace(&mut last_group, index) != index
                    && group.stops.clone().all(|member| has(now, member))
                {
                    remainder.owed -= self.prices(other);
                    remainder.forfeit -= group.skip_cost;
                    due += if index == problem.group_of(stop) { 0 } else { group.skip_cost };
                }
            }
        }
        (remainder, due)
    }

    /// The remainder once `stop` has turned the set `was` into `now`. Updates the ready stops.
    #[inline]
    pub(super) fn advance(
        &self,
        mut remainder: Remainder,
        stop: City,
        was: &[u64],
        now: &[u64],
        ready: &mut [u64],
    ) -> Remainder {
        if self.problem.has_choices {
            ready.iter_mut().zip(now).for_each(|(ready, closed)| *ready &= !closed);
            remainder = self.settle(remainder, stop, was, now).0;
        } else {
            flip(ready, stop);
            for &next in &self.successors[stop as usize] {
                if self.predecessors[next as usize].iter().rev().all(|&other| has(now, other)) {
                    flip(ready, next);
                }
            }
            remainder.hash ^= self.keys[stop as usize];
            remainder.owed -= self.prices(stop);
            remainder.forfeit -= self.problem.penalty();
            for (sum, side) in remainder.cheapest.iter_mut().zip(&self.sides) {
                *sum += side.change(stop, was);
            }
        }
        while self.by_deadline.get(remainder.urgent as usize).is_some_and(|&it| has(now, it)) {
            remainder.urgent += 1;
        }
        remainder
    }
}

impl<'l> Side<'l> {
    fn new(lists: &'l CandidateLists, counts_end: bool, problem: &Coded) -> Self {
        let mut listed_by = vec![Vec::new(); problem.size()];
        for stop in City::from(counts_end)..problem.size() as City {
            lists.of(stop).iter().for_each(|it| listed_by[it.city as usize].push(stop));
        }
        Self { lists, listed_by, counts_end, penalty: problem.penalty() }
    }

    #[inline(always)]
    fn is_open(&self, candidate: &Candidate, closed: &[u64]) -> bool {
        !has(closed, candidate.city) & (self.counts_end | (candidate.city != 0))
    }

    /// What no arc beyond the list is below.
    #[inline(always)]
    fn beyond(&self, list: &[Candidate]) -> Cost {
        list.get(CANDIDATES - 1).map_or(self.penalty, |last| last.cost)
    }

    #[inline(always)]
    fn cheapest(&self, stop: City, closed: &[u64]) -> Cost {
        let list = self.lists.of(stop);
        list.iter()
            .find(|it| self.is_open(it, closed))
            .map_or_else(|| self.beyond(list), |it| it.cost)
    }

    /// By how much the sum over the open stops changes when one more is closed.
    #[inline]
    fn change(&self, stop: City, closed: &[u64]) -> Cost {
        let mut change = -self.cheapest(stop, closed);
        for &other in self.listed_by[stop as usize].iter().filter(|&&other| !has(closed, other)) {
            let list = self.lists.of(other);
            let mut open = list.iter().filter(|it| self.is_open(it, closed));
            if let Some(first) = open.next().filter(|first| first.city == stop) {
                change += open.next().map_or_else(|| self.beyond(list), |it| it.cost) - first.cost;
            }
        }
        change
    }
}
