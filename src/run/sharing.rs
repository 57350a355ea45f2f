//! Sharing work among threads while the caller's thread keeps an eye on the budget.

use super::Run;
use crate::base::Clock;

/// Short tasks for each thread between two looks at the budget: more waste less time in waiting.
const TASKS_PER_LOOK: usize = 32;
/// Under a work limit, work is divided as if there were so many threads.
const NOMINAL_THREADS: usize = 2;

/// `work(index, task, clock, watch)`, which passes the last two on to a detached run.
type SolveFn<'a, T> = dyn Fn(usize, &mut T, &Clock, &mut dyn FnMut()) + Sync + 'a;

impl Run<'_> {
    /// The number of threads by which to divide work. How it is divided decides where a work limit
    /// falls, so under one this is the same on every machine.
    pub fn planned_threads(&self) -> usize {
        if self.clock.has_work_limit() { NOMINAL_THREADS } else { self.workers.count() }
    }

    /// Calls `work(index, task, clock)` for each of many short tasks, on the caller's thread alone
    /// unless the work is `thread_safe`. False if the run ended first.
    pub fn share<T: Send>(
        &mut self,
        thread_safe: bool,
        tasks: &mut [T],
        work: &(dyn Fn(usize, &mut T, &Clock) + Sync),
    ) -> bool {
        let is_shared = thread_safe && tasks.len() > 1;
        let threads = &mut vec![(); if is_shared { self.workers.count() } else { 1 }];
        let size = TASKS_PER_LOOK * if is_shared { self.planned_threads() } else { 1 };
        tasks.chunks_mut(size).enumerate().all(|(batch, tasks)| {
            self.workers.for_each(self.clock, threads, tasks, &|(), index, task, clock| {
                if !clock.expired() {
                    work(batch * size + index, task, clock);
                }
            });
            !self.should_stop()
        })
    }

    /// Calls `work` for each of a few long tasks, on up to so many threads.
    pub fn share_solves<T: Send>(&mut self, threads: usize, tasks: &mut [T], work: &SolveFn<T>) {
        let (workers, clock) = (self.workers, self.clock);
        // Detached runs know of nothing but the clock, so it must tell them if a callback says stop.
        let mut watch = || {
            if clock.free_of_charge(|| self.is_called_off()) {
                clock.wall().interrupt();
            }
        };
        workers.for_each_with(
            clock,
            &mut |index, task, clock| work(index, task, clock, &mut watch),
            &mut vec![(); threads - 1],
            tasks,
            &|(), index, task, clock| work(index, task, clock, &mut || ()),
        );
    }

    /// For a loop over cities, which passes its count: false if the run has ended.
    #[inline]
    pub fn goes_on(&mut self, count: usize) -> bool {
        !count.is_multiple_of(256) || !self.should_stop()
    }

    /// Reports progress, and says whether a callback has ended the run.
    fn is_called_off(&mut self) -> bool {
        self.report(false);
        self.stopped == Some(crate::StopReason::Callback)
    }
}
