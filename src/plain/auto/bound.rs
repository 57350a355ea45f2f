//! The Held-Karp bound of the schedule. A second thread can begin it during the first search.
//!
//! Its rounds are the same whoever makes them, and the run hears of them only after that search.
//! So the head start changes no tour.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::goals::{is_bound_required, wants_proof};
use super::guidance::{Guidance, is_near_a_tour};
use crate::base::Clock;
use crate::bounds::Tolls;
use crate::bounds::held_karp::{HeldKarp, RoundLimits};
use crate::problem::Costs;
use crate::run::{Run, tuning};
use crate::{City, Result};

pub(super) struct HeldKarpPhase<'a, C> {
    costs: &'a C,
    guidance: &'a Guidance,
    tolls: Option<&'a Tolls>,
    tour: Option<Vec<City>>,
    limits: RoundLimits,
    program: Option<HeldKarp>,
    /// Whether a second thread, if there was one, has done some of the work.
    may_have_begun: bool,
}

impl<'a, C: Costs> HeldKarpPhase<'a, C> {
    pub fn new(costs: &'a C, guidance: &'a Guidance, run: &Run) -> Self {
        let tolls = guidance.heavy_tolls(run);
        let patience =
            tolls.map_or(tuning::HELD_KARP_PATIENCE, |_| tuning::HELD_KARP_PATIENCE_AMONG_TOLLS);
        let limits = match is_bound_required(run) {
            true => RoundLimits::new(run, u64::MAX, 0.0),
            false => {
                let work = patience * usual_work(costs) + tuning::LEAST_PROOF_SLICE;
                RoundLimits::new(run, work, tuning::TAIL_OFF)
            }
        };
        let tour = run.best().map(<[City]>::to_vec);
        Self { costs, guidance, tolls, tour, limits, program: None, may_have_begun: false }
    }

    /// Runs `search`, and meanwhile works on the bound if there is a thread for that.
    pub fn begin_beside(
        &mut self,
        run: &mut Run,
        search: impl FnOnce(&mut Run) -> Result<()>,
    ) -> Result<()> {
        // Under a work limit, the bound's work would come out of the search's share.
        if !self.is_worthwhile(run) || run.clock().has_work_limit() {
            return search(run);
        }
        self.may_have_begun = true;
        let this = Mutex::new((self, run.clock().clone()));
        let [pauses, is_abandoned] = [AtomicBool::new(false), AtomicBool::new(false)];
        let work = || {
            let Ok(mut guard) = this.lock() else { return };
            let (this, clock) = &mut *guard;
            let is_over = || is_abandoned.load(Relaxed);
            while this.step(clock, &is_over) {
                if pauses.load(Relaxed) {
                    break;
                }
            }
        };
        run.workers.beside(&work, || {
            let outcome = search(run);
            pauses.store(true, Relaxed);
            while matches!(this.try_lock(), Err(std::sync::TryLockError::WouldBlock)) {
                is_abandoned.store(outcome.is_err() || run.should_stop(), Relaxed);
                std::thread::yield_now();
            }
            outcome
        })
    }

    /// Solves the program, unless that would leave the search too little time.
    pub fn finish(self, run: &mut Run) -> Option<HeldKarp> {
        // Turns go by the work on the clock, so that must not show whether there was a thread.
        match self.may_have_begun {
            true => run.clock().free_of_charge(|| self.solve(run)),
            false => self.solve(run),
        }
    }

    fn solve(mut self, run: &mut Run) -> Option<HeldKarp> {
        if !(self.program.is_some() || self.is_worthwhile(run)) || run.should_stop() {
            return None;
        }
        let share = if is_bound_required(run) { 1.0 } else { tuning::PROOF_SHARE };
        run.phase("Held-Karp", |run| {
            if self.program.is_none() {
                self.step(run.clock(), &|| false);
            }
            let program = self.program.as_mut()?;
            run.for_share_of_time(share, |run| program.follow(self.costs, &mut self.limits, run));
            self.program
        })
    }

    fn is_worthwhile(&self, run: &Run) -> bool {
        let share =
            if is_near_a_tour(&self.guidance.assignment) { tuning::NEAR_TOUR_WORK } else { 1.0 };
        let seconds = share * usual_work(self.costs) as f64 / tuning::WORK_PER_SECOND;
        let has_time =
            run.clock().seconds_left().is_none_or(|left| tuning::PROOF_SHARE * left >= seconds);
        is_bound_required(run) || wants_proof(run) && has_time
    }

    /// Sets the program up or makes a round. Returns whether there is more to do.
    fn step(&mut self, clock: &Clock, is_over: &dyn Fn() -> bool) -> bool {
        let Guidance { assignment, candidates, .. } = self.guidance;
        if let Some(program) = &mut self.program {
            return program.step(self.costs, &mut self.limits, clock, is_over);
        }
        self.program = HeldKarp::new(self.costs, assignment, self.tour.as_deref(), clock);
        if let Some((program, tolls)) = self.program.as_mut().zip(self.tolls) {
            program.add_tolls(tolls, &candidates.outgoing);
        }
        self.program.is_some()
    }
}

fn usual_work(costs: &impl Costs) -> u64 {
    tuning::HELD_KARP_WORK_PER_CELL * costs.size().pow(2) as u64
}
