//! The part of the budget that any thread can ask about.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::{Options, StopReason};

/// A flag that ends a solve early. Its clones share the flag.
#[derive(Debug, Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the flag, until [`reset`](Self::reset). Any thread or a signal handler may call this.
    pub fn set(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Clears the flag, for another solve.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is set.
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

pub(crate) struct Clock {
    start: Instant,
    deadline: Option<Instant>,
    interrupt: Option<Interrupt>,
    /// Stays set even if the caller resets the interrupt, so unfinished work is never resumed.
    interrupted: AtomicBool,
}

impl Clock {
    pub fn start(options: &Options) -> Self {
        let start = Instant::now();
        let limit = options.settings.time_limit.and_then(|s| Duration::try_from_secs_f64(s).ok());
        Self {
            start,
            deadline: limit.and_then(|limit| start.checked_add(limit)),
            interrupt: options.interrupt.clone(),
            interrupted: AtomicBool::new(false),
        }
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::start(&Options::new())
    }

    /// Whether time is up or the caller has interrupted. Once true, it stays true. It costs some
    /// 25 ns under a time limit, so ask every few microseconds at most.
    #[inline]
    pub fn expired(&self) -> bool {
        self.reason().is_some()
    }

    #[inline]
    pub(super) fn reason(&self) -> Option<StopReason> {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_set) {
            self.interrupted.store(true, Ordering::Relaxed);
        }
        if self.interrupted.load(Ordering::Relaxed) {
            return Some(StopReason::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| StopReason::TimeLimit)
    }

    /// Ends the solve as the caller's interrupt would.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// Whether half of the time limit has passed.
    pub fn is_half_gone(&self) -> bool {
        self.seconds_left().is_some_and(|left| left < self.seconds())
    }

    /// `None` with no time limit: then no decision may depend on time.
    pub fn seconds_left(&self) -> Option<f64> {
        Some(self.deadline?.saturating_duration_since(Instant::now()).as_secs_f64())
    }
}
