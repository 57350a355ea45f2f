//! A tour that keeps the precedences, and may break the other rules at a price.
//!
//! The times up to each stop and the summary of all from it on are brought up to date only as far
//! as a move asks, so a search that walks along the tour pays for what it changes and no more.

use crate::routes::problem::{Limits, Moment, RuledProblem, Stretch, Window};
use crate::routes::tuning::ARC_WEIGHTS;
use crate::{City, Cost};

pub(super) const ABSENT: u32 = u32::MAX;

/// What a sequence's energy is made of, in coded lengths.
#[derive(Clone, Copy)]
pub(crate) struct Weights {
    /// For a unit of cost. Under the makespan it only breaks ties.
    pub arcs: f64,
    /// For a unit of the time at which the tour ends, and of time warp.
    pub end: f64,
    pub warp: f64,
    /// For a missing arc, and for a skip that is not allowed.
    pub missing: f64,
}

pub(crate) struct Sequence<'l> {
    pub(super) limits: &'l Limits<'l>,
    pub(super) problem: &'l RuledProblem,
    pub weights: Weights,
    /// From stop 0 to stop 0.
    pub(super) order: Vec<City>,
    pub(super) position: Vec<u32>,
    /// By stop: valid for the positions up to `leads_to`, and from `rests_from` on.
    leads: Vec<Moment>,
    rests: Vec<Stretch>,
    leads_to: usize,
    rests_from: usize,
    /// The return to stop 0.
    pub(super) end: Moment,
    /// The steps of inner loops so far.
    pub work: u64,
}

impl Weights {
    /// Such that no gain in length is worth breaking a rule.
    pub fn strict(problem: &RuledProblem) -> Self {
        let missing = problem.penalty() as f64;
        let (arcs, end) =
            if problem.is_makespan { (ARC_WEIGHTS[0], problem.factor()) } else { (1.0, 0.0) };
        Self { arcs, end, warp: 1e3 * missing / problem.windows[0].latest.max(1e-9), missing }
    }
}

impl<'l> Sequence<'l> {
    /// Follows the hint where the precedences allow, and then puts each stop that is left where it
    /// costs least. Once `is_hurried`, it looks at few places.
    pub fn new(
        limits: &'l Limits<'l>,
        weights: Weights,
        hint: &[City],
        is_hurried: &dyn Fn() -> bool,
    ) -> Self {
        let (problem, n) = (limits.problem, limits.problem.size());
        let timed = if problem.is_timed() { n } else { 1 };
        let mut this = Self {
            limits,
            problem,
            weights,
            order: vec![0],
            position: vec![ABSENT; n],
            leads: vec![Moment::START; timed],
            rests: vec![Stretch::of(limits.windows[0]); timed],
            leads_to: 0,
            rests_from: 0,
            end: Moment::START,
            work: 0,
        };
        for &stop in hint {
            let is_too_late = limits.successors[stop as usize].iter().any(|&it| this.visits(it))
                || problem.is_needed(stop)
                    && limits.after.of(stop).any(|it| this.visits(it) && problem.is_needed(it));
            if stop != 0 && !is_too_late && limits.is_alive(stop) && this.chosen(stop).is_none() {
                this.position[stop as usize] = this.order.len() as u32;
                this.order.push(stop);
            }
        }
        this.position[0] = 0;
        this.order.push(0);
        this.rests_from = this.last();
        this.settle();

        let mut groups: Vec<_> = problem.groups[1..].iter().collect();
        groups.retain(|group| this.chosen(group.stops.start).is_none());
        let key = |stop: City| {
            let is_optional = problem.skip_cost(stop) < problem.penalty();
            (!problem.is_needed(stop), is_optional, limits.windows[stop as usize].latest)
        };
        groups.sort_by(|a, b| key(a.stops.start).partial_cmp(&key(b.stops.start)).expect("no NaN"));
        for group in groups {
            let first = group.stops.start;
            let most =
                if problem.is_needed(first) { f64::INFINITY } else { this.skip_energy(first) };
            let reach = if is_hurried() { 8 } else { usize::MAX };
            let places = group.stops.clone().filter_map(|stop| {
                this.best_place(stop, most, reach).map(|(change, at)| (change, at, stop))
            });
            match places.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, at, stop)) => this.insert(at, stop),
                // Stops of the hint that need not be visited are in the way.
                None if problem.is_needed(first) => {
                    let needed = hint.iter().copied().filter(|&stop| problem.is_needed(stop));
                    let needed: Vec<City> = needed.collect();
                    let hint = if needed.len() < hint.len() { &needed[..] } else { &[] };
                    return Self::new(limits, weights, hint, is_hurried);
                }
                None => {}
            }
        }
        this
    }

    /// From stop 0, without the return.
    pub fn tour(&self) -> &[City] {
        &self.order[..self.last()]
    }

    pub fn is_punctual(&self) -> bool {
        self.end.warp == 0.0
    }

    /// The missing arcs and the skips that are not allowed.
    pub fn faults(&self) -> usize {
        let (problem, penalty) = (self.problem, self.problem.penalty());
        let arcs = self.order.windows(2).filter(|arc| problem.cost(arc[0], arc[1]) == penalty);
        let groups = problem.groups.iter().filter(|group| group.skip_cost == penalty);
        arcs.count() + groups.filter(|group| self.chosen(group.stops.start).is_none()).count()
    }

    pub fn warp(&self) -> f64 {
        self.end.warp
    }

    /// The position of the return.
    #[inline(always)]
    pub(super) fn last(&self) -> usize {
        self.order.len() - 1
    }

    #[inline(always)]
    pub(super) fn visits(&self, stop: City) -> bool {
        self.position[stop as usize] != ABSENT
    }

    /// The visited stop in the group of this one.
    pub(super) fn chosen(&self, stop: City) -> Option<City> {
        self.problem.groups[self.problem.group_of(stop)].stops.clone().find(|&it| self.visits(it))
    }

    #[inline(always)]
    pub(super) fn arc_energy(&self, tail: City, head: City) -> f64 {
        match self.problem.cost(tail, head) {
            cost if cost == self.problem.penalty() => self.weights.missing,
            cost => self.weights.arcs * cost as f64,
        }
    }

    pub(super) fn skip_energy(&self, stop: City) -> f64 {
        let cost: Cost = self.problem.skip_cost(stop);
        if cost == self.problem.penalty() { self.weights.missing } else { cost as f64 }
    }

    #[inline(always)]
    pub(super) fn time_energy(&self, end: Moment) -> f64 {
        self.weights.warp * end.warp + self.weights.end * end.time
    }

    /// The most that a move can gain in time.
    #[inline(always)]
    pub(super) fn time_to_gain(&self) -> f64 {
        let idle = self.end.time - self.limits.windows[0].earliest;
        self.time_energy(Moment { time: idle, warp: self.end.warp })
    }

    #[inline(always)]
    pub(super) fn window(&self, stop: City) -> Window {
        self.limits.windows[stop as usize]
    }

    /// The start of service at a position before the last.
    #[inline(always)]
    pub(super) fn lead(&mut self, at: usize) -> Moment {
        while self.leads_to < at {
            let (tail, head) = (self.order[self.leads_to], self.order[self.leads_to + 1]);
            let travel = self.problem.duration(tail, head);
            self.leads[head as usize] = self.leads[tail as usize].visit(travel, self.window(head));
            (self.leads_to, self.work) = (self.leads_to + 1, self.work + 1);
        }
        self.leads[self.order[at] as usize]
    }

    /// All from a position after the first.
    #[inline(always)]
    pub(super) fn rest(&mut self, at: usize) -> Stretch {
        while self.rests_from > at {
            let (tail, head) = (self.order[self.rests_from - 1], self.order[self.rests_from]);
            let travel = self.problem.duration(tail, head);
            self.rests[tail as usize] =
                Stretch::of(self.window(tail)).then(travel, self.rests[head as usize]);
            (self.rests_from, self.work) = (self.rests_from - 1, self.work + 1);
        }
        self.rests[self.order[at] as usize]
    }

    /// Swaps the stretches `from..middle` and `middle..to`.
    pub(super) fn exchange(&mut self, from: usize, middle: usize, to: usize) {
        self.order[from..to].rotate_left(middle - from);
        self.changed(from, to);
    }

    pub(super) fn reverse(&mut self, from: usize, to: usize) {
        self.order[from..to].reverse();
        self.changed(from, to);
    }

    pub(super) fn insert(&mut self, at: usize, stop: City) {
        self.order.insert(at, stop);
        self.rests_from += 1;
        self.renumber(at + 1, self.last());
        self.changed(at, at + 1);
    }

    pub(super) fn remove(&mut self, at: usize) {
        self.position[self.order.remove(at) as usize] = ABSENT;
        self.rests_from -= 1;
        self.renumber(at, self.last());
        self.changed(at, at);
    }

    fn changed(&mut self, from: usize, to: usize) {
        self.renumber(from, to);
        (self.leads_to, self.rests_from) = (self.leads_to.min(from - 1), self.rests_from.max(to));
        self.settle();
    }

    fn renumber(&mut self, from: usize, to: usize) {
        (from..to).for_each(|at| self.position[self.order[at] as usize] = at as u32);
        self.work += 4 + (to - from) as u64 / 4;
    }

    fn settle(&mut self) {
        if self.problem.is_timed() {
            let at = self.rests_from;
            let travel = self.problem.duration(self.order[at - 1], self.order[at]);
            self.end = self.lead(at - 1).pass(travel, self.rest(at));
        }
    }
}
