//! Counted work, so that a search can stop at the same point on every machine.

use crate::base::Clock;

/// The work between two looks at the clock: some tens of microseconds.
const POLL: u64 = 30_000;

/// One unit of work is about one matrix entry met. It is charged to the clock as 1.5 ns.
pub(crate) struct Effort<'a> {
    done: u64,
    limit: u64,
    next_poll: u64,
    clock: &'a Clock,
    is_over: &'a dyn Fn() -> bool,
}

impl<'a> Effort<'a> {
    /// It is spent at `limit`, or when the clock expires.
    pub fn new(limit: u64, clock: &'a Clock) -> Self {
        Self { done: 0, limit, next_poll: POLL, clock, is_over: &|| false }
    }

    /// It is also spent once `is_over` says so.
    pub fn or_until(self, is_over: &'a dyn Fn() -> bool) -> Self {
        Self { is_over, ..self }
    }

    pub fn done(&self) -> u64 {
        self.done
    }

    #[inline]
    pub fn add(&mut self, work: usize) {
        self.done += work as u64;
        self.clock.charge(work + work / 2);
    }

    /// Counts what another effort has done, and has charged already.
    pub fn include(&mut self, work: u64) {
        self.done += work;
    }

    /// Whether the work or the time is used up. Once true, it stays true.
    #[inline]
    pub fn is_spent(&mut self) -> bool {
        if self.done >= self.next_poll {
            self.next_poll = self.done + POLL;
            if self.clock.expired() || (self.is_over)() {
                self.limit = 0;
            }
        }
        self.done >= self.limit
    }
}
