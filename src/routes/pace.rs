//! Turns the work on the clock into looks at the budget, and into iterations.

use super::tuning::ITERATION_WORK;
use crate::run::Run;

#[derive(Default)]
pub struct Pace {
    next_iteration: u64,
}

impl Pace {
    /// Whether a search should stop.
    pub fn is_over(&mut self, run: &mut Run) -> bool {
        let work = run.clock().work();
        if work < self.next_iteration {
            return run.should_stop();
        }
        self.next_iteration = work + ITERATION_WORK;
        !run.next_iteration()
    }
}
