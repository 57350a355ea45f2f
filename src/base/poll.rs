//! A host's turn on its own thread in the middle of a solve, for runtimes that handle signals,
//! timers or garbage there.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use super::thread;

/// From the end of one turn to the next: too short for a person to notice, and long beside the
/// 5 ms that Python may take to hand over its lock.
const INTERVAL_NANOSECONDS: u64 = 25_000_000;

pub(crate) type PollFn = dyn Fn() -> ControlFlow<()> + Send + Sync;

pub(crate) struct Poll {
    host: Arc<PollFn>,
    /// In nanoseconds from the start of the solve.
    next_turn: AtomicU64,
    /// The thread that called the solve.
    caller: usize,
}

impl Poll {
    pub fn new(host: Arc<PollFn>) -> Self {
        let next_turn = AtomicU64::new(INTERVAL_NANOSECONDS);
        Self { host, next_turn, caller: thread::identity() }
    }

    /// The same, for a clock that starts now.
    pub fn restarted(&self) -> Self {
        Self::new(self.host.clone())
    }

    /// Gives the host its turn, if that is due and this is its thread.
    pub fn asks_to_stop(&self, start: Instant) -> bool {
        let now = || start.elapsed().as_nanos() as u64;
        if thread::identity() != self.caller || now() < self.next_turn.load(Ordering::Relaxed) {
            return false;
        }
        let stops = (self.host)().is_break();
        let next_turn = if stops { u64::MAX } else { now() + INTERVAL_NANOSECONDS };
        self.next_turn.store(next_turn, Ordering::Relaxed);
        stops
    }
}
