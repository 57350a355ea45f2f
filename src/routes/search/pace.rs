//! Turns the work of a search into looks at the budget, and into iterations.

use crate::routes::tuning::ITERATION_WORK;
use crate::run::Run;

/// The work between two looks: a fraction of a millisecond.
const LOOK: u64 = 30_000;

#[derive(Default)]
pub(crate) struct Pace {
    next_look: u64,
    next_iteration: u64,
}

impl Pace {
    #[inline]
    pub fn is_due(&self, work: u64) -> bool {
        work >= self.next_look
    }

    /// Whether a search that has done so much work in all should stop.
    pub fn is_over(&mut self, work: u64, run: &mut Run) -> bool {
        self.next_look = work + LOOK;
        if work < self.next_iteration {
            return run.should_stop();
        }
        self.next_iteration = work + ITERATION_WORK;
        !run.next_iteration()
    }
}
