//! One solve in progress: its best tour, its bound, and whether to go on.

mod child;
mod guide;
mod journal;
mod outcome;
mod session;
mod sharing;
pub(crate) mod tuning;
mod turns;

use std::cell::{RefCell, RefMut};

pub(crate) use child::Detached;
pub(crate) use guide::Guide;
pub(crate) use journal::Journal;
pub use journal::Phase;
pub(crate) use outcome::{Outcome, no_tour, proves};
pub(crate) use session::{Report, Session};
pub(crate) use turns::Turns;

use crate::base::workers::Workers;
use crate::base::{Clock, Random};
use crate::model::options::Settings;
use crate::problem::{GroupMatrix, Units, gap};
use crate::{City, Cost, Result, StopReason, memory};

/// How a run stands, as it tells the caller or its parent.
#[derive(Clone, Copy)]
pub(crate) struct Standing<'t> {
    /// The best tour, if it has just been found.
    pub new_tour: Option<&'t [City]>,
    pub length: Cost,
    /// `Cost::MIN` before the first.
    pub bound: Cost,
    pub iterations: u64,
}

/// Hears how a run stands, and answers with the reason to stop, if there is one.
type Uplink<'a> = Box<dyn FnMut(Standing) -> Option<StopReason> + 'a>;

/// Searches among groups for at most so many rounds. The driver lends that search to the plain
/// solver, whose costs may be groups in disguise.
pub(crate) type GroupSearch = fn(&GroupMatrix, usize, &mut Run) -> Result<()>;

pub(crate) struct Run<'a> {
    pub settings: &'a Settings,
    pub workers: &'a Workers,
    pub random: Random,
    /// The caller's start tours, the shortest first. They have been offered already.
    pub start_tours: Vec<Vec<City>>,
    pub units: Units,
    /// About how much of every tour's length is tolls, once they are known.
    pub tolls: Cost,
    pub group_search: Option<GroupSearch>,
    uplink: Option<Uplink<'a>>,
    journal: Option<&'a Journal<'a>>,
    /// Whether its lengths and bounds hold for the caller's instance.
    is_callers: bool,
    guide: Option<&'a RefCell<Guide>>,
    clock: &'a Clock,
    best: Vec<City>,
    length: Cost,
    bound: Cost,
    /// See [`Run::until_shorter_than`].
    goal: Option<Cost>,
    /// The clock's seconds at which a step ends: see [`Run::for_share_of_time`].
    step_ends: Option<f64>,
    /// The seconds that were left when the run began.
    allowance: Option<f64>,
    iterations: u64,
    last_improved: u64,
    stopped: Option<StopReason>,
}

impl<'a> Run<'a> {
    fn new(settings: &'a Settings, clock: &'a Clock, workers: &'a Workers, units: Units) -> Self {
        Self {
            settings,
            workers,
            random: Random::new(settings.seed),
            start_tours: Vec::new(),
            units,
            tolls: 0,
            group_search: None,
            uplink: None,
            journal: None,
            is_callers: false,
            guide: None,
            clock,
            best: Vec::new(),
            length: Cost::MAX,
            bound: Cost::MIN,
            goal: None,
            step_ends: None,
            allowance: clock.seconds_left(),
            iterations: 0,
            last_improved: 0,
            stopped: None,
        }
    }

    pub fn set_uplink(&mut self, uplink: impl FnMut(Standing) -> Option<StopReason> + 'a) {
        self.uplink = Some(Box::new(uplink));
    }

    /// Does `work` as a phase: timed, logged, and listed in the solution under this name.
    pub fn phase<R>(&mut self, name: &'static str, work: impl FnOnce(&mut Self) -> R) -> R {
        match self.journal {
            Some(journal) => journal.phase(name, self.clock, || work(self)),
            None => work(self),
        }
    }

    /// The same, but skipped if the run should stop.
    pub fn phase_if_running(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.should_stop() { Ok(()) } else { self.phase(name, work) }
    }

    pub fn clock(&self) -> &'a Clock {
        self.clock
    }

    /// The best tour so far.
    pub fn best(&self) -> Option<&[City]> {
        (!self.best.is_empty()).then_some(&self.best)
    }

    /// Its length; `Cost::MAX` before the first tour.
    pub fn length(&self) -> Cost {
        self.length
    }

    /// The best lower bound so far; `Cost::MIN` before the first.
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// A length or bound without the tolls, by which to judge whether a gap or a gain is large.
    pub fn net(&self, length: Cost) -> f64 {
        length.saturating_sub(self.tolls).max(0) as f64
    }

    /// That bound in the caller's units.
    pub fn lower_bound(&self) -> f64 {
        self.units.known_bound(self.bound)
    }

    /// Where to leave prices and candidates, if another solver wants them.
    pub fn guide(&self) -> Option<RefMut<'a, Guide>> {
        self.guide.map(RefCell::borrow_mut)
    }

    /// A part of the search space whose bound is this or more holds no tour worth finding. If
    /// all of it is so, raise the bound to this.
    pub fn cutoff(&self) -> Cost {
        self.units.cutoff(self.length).min(self.units.penalty)
    }

    /// Whether the best tour is optimal or, if it uses a missing arc, there is no tour.
    pub fn is_proved(&self) -> bool {
        self.bound >= self.cutoff()
    }

    /// Whether the best tour uses no missing arc.
    pub fn is_feasible(&self) -> bool {
        self.length < self.units.penalty
    }

    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// Makes room for the best tour, so that no offer allocates.
    pub fn reserve_tour(&mut self, size: usize) -> Result<()> {
        self.best = memory::with_capacity(size)?;
        Ok(())
    }

    /// Keeps the tour if it is the shortest yet, and says whether it was.
    pub fn offer(&mut self, tour: &[City], length: Cost) -> bool {
        if length >= self.length {
            return false;
        }
        self.clock.charge(tuning::work::TOUR_CITY * tour.len());
        tour.clone_into(&mut self.best);
        self.length = length;
        self.last_improved = self.iterations;
        if let Some(journal) = self.journal.filter(|_| self.is_callers && self.is_feasible()) {
            journal.note_length(self.units.length(length));
        }
        self.report(true);
        true
    }

    /// Notes that no tour is shorter than `bound`.
    pub fn raise_bound(&mut self, bound: Cost) {
        debug_assert!(bound <= self.length, "bound {bound} above a tour of {}", self.length);
        if bound > self.bound {
            self.bound = bound;
            if let Some(journal) = self.journal.filter(|_| self.is_callers) {
                journal.note_bound(self.lower_bound());
            }
        }
    }

    /// Whether the budget is spent, a target is met or the tour is proved optimal. It also
    /// reports progress, so call it at least a few times a second.
    pub fn should_stop(&mut self) -> bool {
        self.report(false);
        if self.clock.has_work_limit() {
            // So even a loop that finds nothing to do uses the limit up.
            self.clock.charge(tuning::work::LOOK);
        }
        self.stopped = self.stopped.or_else(|| self.reached()).or_else(|| self.clock.reason());
        let settled = |goal| goal > Cost::MIN && (self.length < goal || self.bound >= goal);
        self.stopped.is_some() || self.goal.is_some_and(settled) || self.is_step_over()
    }

    /// Counts an iteration, if the budget allows one more.
    pub fn next_iteration(&mut self) -> bool {
        let allowed = self.check_iterations();
        self.iterations += u64::from(allowed);
        allowed
    }

    /// Ends the run unless the budget allows one more iteration, and says whether it does.
    pub fn check_iterations(&mut self) -> bool {
        if self.should_stop() {
            return false;
        }
        let stalled = self.iterations - self.last_improved;
        if self.settings.iterations.is_some_and(|most| self.iterations >= most) {
            self.stop(StopReason::Iterations);
        } else if self.settings.stall.is_some_and(|most| stalled >= most) {
            self.stop(StopReason::Stall);
        }
        self.stopped.is_none()
    }

    /// Counts iterations that were made elsewhere, whatever the budget.
    pub fn add_iterations(&mut self, count: u64) {
        self.iterations += count;
    }

    /// Whether the caller has set a limit, on time or iterations, that a search may use up in
    /// place of ending by its own rule.
    pub fn has_budget(&self) -> bool {
        let counted = self.settings.iterations.or(self.settings.stall).is_some();
        self.goal.is_none() && (counted || self.clock.seconds_left().is_some())
    }

    /// Runs `search` until it ends by its own rule, even if there is time left.
    pub fn by_own_rule<R>(&mut self, search: impl FnOnce(&mut Self) -> R) -> R {
        self.until_shorter_than(Cost::MIN, search)
    }

    /// Runs `search` only until it is known whether a tour shorter than `goal` exists.
    pub fn until_shorter_than<R>(&mut self, goal: Cost, search: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.goal.replace(goal);
        let result = search(self);
        self.goal = outer;
        result
    }

    /// Runs `step` for at most this share of the time left, if there is a limit. The run goes on.
    pub fn for_share_of_time<R>(&mut self, share: f64, step: impl FnOnce(&mut Self) -> R) -> R {
        let end = self.seconds_left().map(|left| self.clock.seconds() + share * left);
        let outer = std::mem::replace(&mut self.step_ends, end);
        let result = step(self);
        self.step_ends = outer;
        result
    }

    /// The time until the limit or the end of the step; `None` with no time limit.
    pub fn seconds_left(&self) -> Option<f64> {
        let left = self.clock.seconds_left()?;
        Some(self.step_ends.map_or(left, |end| (end - self.clock.seconds()).clamp(0.0, left)))
    }

    /// Whether this share of the run's time has passed. With no time limit, none does.
    pub fn is_gone(&self, share: f64) -> bool {
        self.allowance
            .zip(self.clock.seconds_left())
            .is_some_and(|(all, left)| left < (1.0 - share) * all)
    }

    /// The part of the time left after which that share will have passed; `None` with no limit.
    pub fn part_left_until(&self, share: f64) -> Option<f64> {
        let (all, left) = self.allowance.zip(self.clock.seconds_left())?;
        let kept = (1.0 - share) * all;
        Some(if left > kept { 1.0 - kept / left } else { 0.0 })
    }

    /// Ends the step that [`Self::for_share_of_time`] began, with or without a time limit.
    pub fn end_step(&mut self) {
        self.step_ends = Some(0.0);
    }

    pub fn is_step_over(&self) -> bool {
        self.step_ends.is_some_and(|end| self.clock.seconds() >= end)
    }

    /// Ends the run, unless it has ended already.
    pub fn stop(&mut self, reason: StopReason) {
        self.stopped.get_or_insert(reason);
    }

    pub fn stop_reason(&self) -> StopReason {
        if self.is_proved() {
            return StopReason::Optimal;
        }
        let reason = self.stopped.or_else(|| self.reached()).or_else(|| self.clock.reason());
        reason.unwrap_or(StopReason::Completed)
    }

    fn reached(&self) -> Option<StopReason> {
        if self.is_proved() {
            return Some(StopReason::Optimal);
        }
        if !self.is_feasible() {
            return None;
        }
        let length = || self.units.length(self.length + self.units.rounding);
        // Summing floats in another order must not make a tour miss its own length.
        let shortest = || self.units.lower_bound(self.length, 0.0);
        if self.settings.target_length.is_some_and(|target| shortest() <= target) {
            return Some(StopReason::TargetLength);
        }
        let close = |target| gap(length(), self.lower_bound()) <= target;
        self.settings.target_gap.is_some_and(close).then_some(StopReason::TargetGap)
    }

    fn report(&mut self, is_new: bool) {
        let Self { length, bound, iterations, .. } = *self;
        let Some(uplink) = &mut self.uplink else { return };
        let new_tour = is_new.then_some(self.best.as_slice());
        if let Some(reason) = uplink(Standing { new_tour, length, bound, iterations }) {
            self.stop(reason);
        }
    }
}

#[cfg(test)]
impl Run<'_> {
    /// Calls `test` with a run on plain costs.
    pub fn for_test<R>(options: &crate::Options, test: impl FnOnce(&mut Run) -> R) -> R {
        let clock = options.start_clock();
        let workers = Workers::new(options.settings.threads);
        test(&mut Run::new(&options.settings, &clock, &workers, Units::PLAIN))
    }
}
