//! The Held-Karp bound: the linear program with degree equations and subtour constraints.
//!
//! It is solved in rounds, on a core of a few arcs per city (Dantzig, Fulkerson and Johnson 1954).
//! A round reoptimises, adds the subtour constraints that are violated, and prices all arcs. The
//! pricing is exact, so each round proves a bound, however far it is from the last.

mod core;
pub(crate) mod fixed;
mod guidance;
mod lengths;
mod multipliers;
mod subtours;

use self::core::Core;
pub(crate) use self::core::Set;
use fixed::Fixed;
pub(crate) use guidance::round_to_tour;
pub(crate) use lengths::Lengths;
use multipliers::Multipliers;
pub(crate) use subtours::{Share, Subtours};

use super::{Assignment, CandidateLists, Shortlist, Tolls};
use crate::base::Clock;
use crate::lp::{Effort, LpStatus, Simplex};
use crate::problem::{Costs, is_symmetric};
use crate::run::Run;
use crate::run::tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, StopReason, memory, tour};

/// An arc must gain this share of the unit of cost to count as missing from the core.
const GAIN: f64 = 1e-7;

pub(crate) struct HeldKarp {
    pub core: Core,
    pub lengths: Lengths,
    pub simplex: Simplex,
    pub subtours: Subtours,
    latest: Multipliers,
    best: Multipliers,
    /// What the best prices prove.
    bound: Fixed,
    thresholds: Vec<Fixed>,
    /// The core's optimum, above the assignment bound, after each round.
    history: Vec<f64>,
    /// The core's optimum when something was last dropped from it.
    dropped_at: f64,
    work: u64,
    /// Pricing waits until the rest has done as much work as it does.
    price_at: u64,
    is_solved: bool,
}

/// How far rounds are to go. With the same limits they are the same, wherever they pause.
pub(crate) struct RoundLimits {
    /// What is left of it.
    work: u64,
    tail_off: f64,
    cutoff: Cost,
    tolls: Cost,
}

impl RoundLimits {
    /// For about `work`, or until the last few rounds have gained less than the share `tail_off`
    /// of the bound.
    pub fn new(run: &Run, work: u64, tail_off: f64) -> Self {
        Self { work, tail_off, cutoff: run.cutoff(), tolls: run.tolls }
    }
}

/// Fails unless a program for `n` cities fits in memory, with the start of branch and cut.
pub(crate) fn check_room(n: usize) -> Result<()> {
    const BYTES_PER_CITY: usize = 24_000;
    memory::check_room(BYTES_PER_CITY * n)
}

impl HeldKarp {
    /// `None` if memory is short or the clock runs out, or did for the assignment. A short tour
    /// saves some work. The program is on edges if the costs allow it.
    pub fn new(
        costs: &impl Costs,
        assignment: &Assignment,
        tour: Option<&[City]>,
        clock: &Clock,
    ) -> Option<Self> {
        Self::start(costs, assignment, tour, is_symmetric(costs, clock), clock)
    }

    /// The same, for a caller whose cuts have a direction.
    pub fn on_arcs(
        costs: &impl Costs,
        assignment: &Assignment,
        tour: Option<&[City]>,
        clock: &Clock,
    ) -> Option<Self> {
        Self::start(costs, assignment, tour, false, clock)
    }

    fn start(
        costs: &impl Costs,
        assignment: &Assignment,
        tour: Option<&[City]>,
        is_undirected: bool,
        clock: &Clock,
    ) -> Option<Self> {
        if !assignment.is_complete() || check_room(costs.size()).is_err() {
            return None;
        }
        clock.charge(work::PROGRAM_CITY * costs.size());
        let next = tour.map_or_else(|| join_cycles(costs, assignment), tour::successors);
        let mut this = Self {
            core: Core::new(assignment, |tail, head| costs.cost(tail, head), &next, is_undirected),
            lengths: Lengths::new(costs, assignment, clock),
            simplex: Simplex::default(),
            subtours: Subtours::default(),
            latest: Multipliers::default(),
            best: Multipliers::default(),
            bound: Fixed::MIN,
            thresholds: Vec::new(),
            history: Vec::new(),
            dropped_at: 0.0,
            work: 0,
            price_at: 0,
            is_solved: false,
        };
        let mut effort = Effort::new(u64::MAX, clock);
        this.price(costs, clock, &mut effort)?;
        // The assignment is the first solution, and its cycles are the first sets.
        let (cities, cycles) = tour::cycles(&assignment.next);
        for cycle in
            cycles.into_iter().filter(|cycle| 2 * cycle.len() <= costs.size() && !is_undirected)
        {
            this.core.add_set(&cities[cycle]);
        }
        this.work = effort.done();
        Some(this)
    }

    /// Adds the zones' constraints and the candidates, which saves the rounds that would find them.
    pub fn add_tolls(&mut self, tolls: &Tolls, outgoing: &CandidateLists) {
        let core = &mut self.core;
        let n = core.size();
        for tail in 0..n as City {
            for new in outgoing.of(tail) {
                core.include(tail, new.city, new.cost);
            }
        }
        tolls
            .sets
            .iter()
            .filter(|set| (3..=n / 2).contains(&set.len()))
            .for_each(|set| core.add_set(set));
    }

    /// No tour is shorter.
    pub fn bound(&self) -> Cost {
        self.lengths.round_up(self.bound)
    }

    /// The bound before it is rounded up.
    pub fn exact_bound(&self) -> Fixed {
        self.bound
    }

    /// How many columns the solution has a fraction of.
    pub fn fractions(&self) -> usize {
        self.core.shares().filter(|share| (share.value - 0.5).abs() < 0.5 - 1e-6).count()
    }

    /// The work so far, in the units of [`Effort`].
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Raises the run's bound until the program is solved, the run should stop, or about `work`
    /// more is done.
    pub fn advance(&mut self, costs: &impl Costs, run: &mut Run, work: u64) {
        self.follow(costs, &mut RoundLimits::new(run, work, 0.0), run);
    }

    /// The same until the limits are reached.
    pub fn follow(&mut self, costs: &impl Costs, limits: &mut RoundLimits, run: &mut Run) {
        run.raise_bound(self.bound());
        while !run.should_stop() && self.step(costs, limits, run.clock(), &|| run.is_step_over()) {
            run.raise_bound(self.bound());
        }
    }

    /// Makes a round, unless the program is solved or the limits are reached, and says whether it did.
    pub fn step(
        &mut self,
        costs: &impl Costs,
        limits: &mut RoundLimits,
        clock: &Clock,
        is_over: &dyn Fn() -> bool,
    ) -> bool {
        if self.is_solved || limits.work == 0 || clock.expired() {
            return false;
        }
        let before = self.work;
        let priced = self.round(costs, limits, clock, is_over);
        let net = (self.bound() - limits.tolls).max(0) as f64;
        let tails_off = priced && self.prospect() < limits.tail_off * net;
        limits.work = if tails_off { 0 } else { limits.work.saturating_sub(self.work - before) };
        true
    }

    /// How far the core's optimum is above the bound, plus what it has lately gained.
    fn prospect(&self) -> f64 {
        let Some([earlier, .., last]) =
            self.history.last_chunk::<{ tuning::PROGRESS_ROUNDS + 1 }>()
        else {
            return f64::INFINITY;
        };
        let proved = fixed::to_float(self.bound - fixed::from_cost(self.lengths.base));
        (last - earlier).abs() + (last - proved).abs()
    }

    /// Returns whether it priced the arcs.
    fn round(
        &mut self,
        costs: &impl Costs,
        limits: &RoundLimits,
        clock: &Clock,
        is_over: &dyn Fn() -> bool,
    ) -> bool {
        let RoundLimits { work, cutoff, .. } = *limits;
        let mut pivoting = Effort::new(
            work.max(tuning::ROUND_WORK_PER_NONZERO * self.core.model.nonzeros() as u64),
            clock,
        )
        .or_until(is_over);
        let outcome = self.simplex.solve(
            &mut self.core.model,
            self.lengths.unit as f64,
            f64::INFINITY,
            &mut pivoting,
        );
        let mut effort = Effort::new(u64::MAX, clock);
        effort.include(pivoting.done());
        if outcome != LpStatus::Stopped {
            self.subtours.separate(self.core.size(), self.core.shares(), &mut effort);
        }
        let is_optimal = outcome != LpStatus::Stopped && !clock.expired();
        let objective = self.simplex.objective();
        let unit = self.lengths.unit as f64;
        let is_connected = is_optimal && self.subtours.violated.len() == 0;
        let may_prove = objective > (cutoff - self.lengths.base) as f64 - 0.99 * unit;
        let is_last =
            self.work + effort.done() >= self.price_at.min(self.work.saturating_add(work));
        let is_due = (is_connected || may_prove || is_last || is_over()) && !clock.expired();
        let before = effort.done();
        let missing = if is_due { self.price(costs, clock, &mut effort) } else { None };
        if is_due {
            self.price_at = self.work + 2 * effort.done() - before;
        }
        self.is_solved = is_connected && missing == Some(false);
        if is_optimal && !self.is_solved && !clock.expired() {
            self.history.push(objective);
            self.revise_core(objective, &mut effort);
        }
        self.work += effort.done();
        missing.is_some()
    }

    fn revise_core(&mut self, objective: f64, effort: &mut Effort) {
        self.core.age_sets();
        // Dropping only after a gain ensures that the rounds come to an end.
        if objective > self.dropped_at * (1.0 + 1e-9) + 0.01 * self.lengths.unit as f64 {
            self.dropped_at = objective;
            self.core.drop_idle();
            effort.add(3 * self.core.model.nonzeros());
        }
        for set in self.subtours.violated.iter() {
            self.core.add_set(set);
            effort.add(20 * set.len());
            if effort.is_spent() {
                break;
            }
        }
    }

    /// Proves a bound from the duals, and brings the best arcs out of each city into the core.
    /// Returns whether any of them improves the solution; `None` if the clock runs out.
    fn price(&mut self, costs: &impl Costs, clock: &Clock, effort: &mut Effort) -> Option<bool> {
        let Self { core, latest, thresholds, .. } = self;
        core.read_duals(latest, thresholds);
        let gain = fixed::from_float(GAIN * self.lengths.unit as f64);
        let mut least = std::mem::take(&mut latest.least);
        let mut is_core_of = vec![City::MAX; costs.size()];
        let mut is_idle = vec![true; core.arcs.len()];
        let width = if self.work == 0 { tuning::FIRST_CORE_WIDTH } else { tuning::CORE_WIDTH };
        let mut best = Shortlist::below(Fixed::MAX / 2, width);
        let mut improves = false;
        let mut rows = 0;
        let work = latest.sweep(|row| {
            let tail = row.tail as usize;
            best.clear();
            for (_, head, cost) in core.leaving(row.tail) {
                is_core_of[head as usize] = row.tail;
                best.offer(None, row.priced(head, cost));
            }
            let mut lowest = best.entries()[0].0;
            // An arc that gains nothing over the last of the best is not worth a change.
            let limit = best.limit();
            row.scan(costs, limit, |head, cost, priced| {
                lowest = lowest.min(priced);
                let is_new = is_core_of[head as usize] != row.tail && priced + gain < best.limit();
                if is_new { best.offer(Some((head, cost)), priced) } else { best.limit() }
            });
            least[tail] = lowest;
            for (column, head, cost) in core.leaving(row.tail) {
                if let Some(is_idle) = is_idle.get_mut(column) {
                    *is_idle &= row.priced(head, cost) > best.limit() + gain;
                }
            }
            for &(priced, new) in best.entries() {
                let Some((head, cost)) = new else { continue };
                improves |= priced + gain < thresholds[tail];
                core.add_arc(row.tail, head, cost);
            }
            rows += 1;
            rows % 32 != 0 || !clock.expired()
        });
        latest.least = least;
        effort.add(work? + 20 * core.arcs.len());
        for (arc, is_idle) in core.arcs.iter_mut().zip(is_idle) {
            arc.idle = if is_idle { arc.idle.saturating_add(1) } else { 0 };
        }
        let bound = latest.bound();
        if bound >= self.bound {
            self.bound = bound;
            std::mem::swap(&mut self.best, latest);
        }
        Some(improves)
    }
}

/// Some tour near the assignment, as successors: each cycle is spliced into those before it. The
/// patching in `search` is better, but needs candidates, and any tour keeps the program feasible.
fn join_cycles(costs: &impl Costs, assignment: &Assignment) -> Vec<City> {
    let mut next = assignment.next.clone();
    let mut joined = Vec::with_capacity(next.len());
    let mut is_joined = vec![false; next.len()];
    for first in costs.cities() {
        if is_joined[first as usize] {
            continue;
        }
        let change = |&other: &City| {
            let after_first = next[first as usize];
            let after_other = next[other as usize];
            costs.cost(first, after_other) + costs.cost(other, after_first)
                - costs.cost(other, after_other)
        };
        // A sample keeps this linear, and the tour need not be good.
        if let Some(other) =
            joined.iter().copied().step_by(1 + joined.len() / 256).min_by_key(change)
        {
            next.swap(first as usize, other as usize);
        }
        for city in tour::cycle(&assignment.next, first) {
            is_joined[city as usize] = true;
            joined.push(city);
        }
    }
    next
}

/// Computes the bound as far as the budget allows, and raises the run's. Returns its whole part
/// and its fraction.
pub(crate) fn bound(costs: &impl Costs, run: &mut Run) -> Result<(Cost, f64)> {
    let clock = run.clock();
    let assignment = Assignment::solve(costs, clock)?;
    run.raise_bound(assignment.bound);
    let Some(mut held_karp) = HeldKarp::new(costs, &assignment, run.best(), clock) else {
        return Ok((assignment.bound, 0.0));
    };
    // A search that has used up its iterations or met its target is still owed its bound.
    let is_called_off =
        |run: &mut Run| run.should_stop() && run.stop_reason() == StopReason::Callback;
    while !held_karp.is_solved && !clock.expired() && !run.is_proved() && !is_called_off(run) {
        held_karp
            .round(costs, &RoundLimits::new(run, u64::MAX, 0.0), clock, &|| run.is_step_over());
        run.raise_bound(held_karp.bound());
    }
    let bound = held_karp.bound.max(fixed::from_cost(assignment.bound));
    Ok((fixed::floor(bound), fixed::fraction(bound)))
}
