//! The budget of a solve: time, counted work, and the caller's interrupt.
//!
//! Every loop charges the clock with its work, in about nanoseconds of one core. Under a work
//! limit, the seconds that a schedule sees are those of that count. So one schedule serves both
//! kinds of limit, and the second kind gives the same tour on every machine.
//!
//! A clock belongs to one thread. Each parallel task gets its own from [`Workers`], which adds up
//! their work in a way that does not depend on the number of threads.
//!
//! [`Workers`]: super::workers::Workers

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::poll::Poll;
use super::{Interrupt, StopReason};

/// The work limit of a clock that has none.
const UNLIMITED: u64 = u64::MAX;
/// The share by which a step that cannot be cut short may overrun a limit.
const TOLERANCE: f64 = 0.04;

#[derive(Clone)]
pub(crate) struct Clock {
    wall: Arc<WallClock>,
    work: Cell<u64>,
    work_limit: Cell<u64>,
    /// Whether the schedule goes by the work, and not by the time. The other limit only stops it.
    follows_work: bool,
}

/// What all the clocks of a solve share. Any thread may use it.
pub(crate) struct WallClock {
    start: Instant,
    /// The seconds of the solve that had passed by then: see [`Clock::part`].
    head_start: f64,
    /// In nanoseconds from the start.
    deadline: Option<AtomicU64>,
    interrupt: Option<Interrupt>,
    poll: Option<Poll>,
    /// Stays set even if the caller resets the interrupt, so unfinished work is never resumed.
    interrupted: AtomicBool,
}

/// What ends a solve from outside. The limits are in seconds.
#[derive(Default)]
pub(crate) struct Budget {
    pub time_limit: Option<f64>,
    pub work_limit: Option<f64>,
    pub interrupt: Option<Interrupt>,
    pub poll: Option<Poll>,
}

impl Clock {
    pub fn start(Budget { time_limit, work_limit, interrupt, poll }: Budget) -> Self {
        // An infinite limit, or a stand-in for it, is none.
        let nanoseconds = |limit: Option<f64>| {
            let finite = limit.filter(|&limit| limit < i64::MAX as f64)?;
            Some(((1e9 * finite) as u64).min(UNLIMITED - 1))
        };
        let deadline = nanoseconds(time_limit);
        let work_limit = nanoseconds(work_limit);
        let wall = WallClock {
            start: Instant::now(),
            head_start: 0.0,
            deadline: deadline.map(AtomicU64::new),
            interrupt,
            poll,
            interrupted: AtomicBool::new(false),
        };
        Self {
            wall: Arc::new(wall),
            work: Cell::new(0),
            work_limit: Cell::new(work_limit.unwrap_or(UNLIMITED)),
            follows_work: work_limit.is_some_and(|work| work <= deadline.unwrap_or(UNLIMITED)),
        }
    }

    /// Calls `step` with a clock that starts now, and allows this share of [`Self::seconds_left`].
    pub fn part<R>(&self, share: f64, step: impl FnOnce(&Self) -> R) -> R {
        let (time_share, work_share) = if self.follows_work { (1.0, share) } else { (share, 1.0) };
        let allowed = |left: u64, share: f64| ((left as f64 * share).ceil() as u64).min(left);
        let wall = WallClock {
            start: Instant::now(),
            head_start: self.wall_seconds(),
            deadline: self.wall.nanoseconds_left().map(|left| allowed(left, time_share).into()),
            interrupt: self.wall.interrupt.clone(),
            poll: self.wall.poll.as_ref().map(Poll::restarted),
            interrupted: self.wall.interrupted.load(Relaxed).into(),
        };
        let work_limit = self.work_left().map_or(UNLIMITED, |left| allowed(left, work_share));
        let part = Self {
            wall: Arc::new(wall),
            work: Cell::new(0),
            work_limit: Cell::new(work_limit),
            follows_work: self.follows_work,
        };
        let result = step(&part);
        self.work.set(self.work() + part.work());
        self.wall.interrupted.fetch_or(part.wall.interrupted.load(Relaxed), Relaxed);
        result
    }

    #[cfg(test)]
    pub fn unlimited() -> Self {
        Self::start(Budget::default())
    }

    /// Counts work that takes about so many nanoseconds. The amount must not depend on the time,
    /// the vector unit or the number of threads.
    #[inline]
    pub fn charge(&self, nanoseconds: usize) {
        self.work.set(self.work.get() + nanoseconds as u64);
    }

    /// The work that has been charged, with or without a limit.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Calls `step`, and takes back what it charges.
    pub fn free_of_charge<R>(&self, step: impl FnOnce() -> R) -> R {
        let before = self.work();
        let result = step();
        self.work.set(before);
        result
    }

    pub fn has_work_limit(&self) -> bool {
        self.work_limit.get() != UNLIMITED
    }

    /// `None` with no work limit.
    pub fn work_left(&self) -> Option<u64> {
        self.has_work_limit().then(|| self.work_limit.get().saturating_sub(self.work()))
    }

    /// Whether a limit is reached or the caller has interrupted. Once true, it stays true. It costs
    /// some 25 ns under a time limit, so ask every few microseconds at most.
    #[inline]
    pub fn expired(&self) -> bool {
        self.reason().is_some()
    }

    /// [`Self::charge`], and then [`Self::expired`].
    #[inline]
    pub fn expired_after(&self, nanoseconds: usize) -> bool {
        self.charge(nanoseconds);
        self.expired()
    }

    #[inline]
    pub fn reason(&self) -> Option<StopReason> {
        if self.wall.is_interrupted() {
            Some(StopReason::Interrupted)
        } else if self.work() >= self.work_limit.get() {
            Some(StopReason::WorkLimit)
        } else {
            (self.wall.nanoseconds_left() == Some(0)).then_some(StopReason::TimeLimit)
        }
    }

    /// The stop reason of a schedule that gives up because [`Self::seconds_left`] is too little.
    pub fn shortage(&self) -> StopReason {
        if self.follows_work { StopReason::WorkLimit } else { StopReason::TimeLimit }
    }

    pub fn wall(&self) -> &WallClock {
        &self.wall
    }

    /// The real time since the solve began: for reports, and never for decisions.
    pub fn wall_seconds(&self) -> f64 {
        self.wall.head_start + self.wall.seconds()
    }

    /// What has been used of the limit that the schedule follows.
    pub fn seconds(&self) -> f64 {
        if self.follows_work { self.work() as f64 / 1e9 } else { self.wall.seconds() }
    }

    /// What is left of that limit. `None` with no limit: then no decision may depend on seconds.
    pub fn seconds_left(&self) -> Option<f64> {
        let left = if self.follows_work { self.work_left() } else { self.wall.nanoseconds_left() };
        Some(left? as f64 / 1e9)
    }

    /// Whether half of that limit has been used.
    pub fn is_half_gone(&self) -> bool {
        self.seconds_left().is_some_and(|left| left < self.seconds())
    }

    /// Brings the limits forward, so that a step of so many seconds which begins just before one
    /// of them ends within its tolerance.
    pub fn reserve(&self, seconds: f64) {
        self.bring_forward(1e9 * seconds, 1e9 * seconds);
    }

    /// The same for a step that takes as long as all so far.
    pub fn reserve_as_much_again(&self) {
        self.bring_forward(1e9 * self.wall.seconds(), self.work() as f64);
    }

    fn bring_forward(&self, nanoseconds: f64, work: f64) {
        let earlier = |limit: u64, step: f64| {
            limit.saturating_sub((step - TOLERANCE * limit as f64).max(0.0) as u64)
        };
        if let Some(deadline) = &self.wall.deadline {
            deadline.store(earlier(deadline.load(Relaxed), nanoseconds), Relaxed);
        }
        self.work_limit.set(earlier(self.work_limit.get(), work));
    }

    /// Sets a task's clock to where its wave began.
    pub(super) fn set_work(&self, work: u64) {
        self.work.set(work);
    }
}

impl WallClock {
    /// Ends the solve as the caller's interrupt would.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Relaxed);
    }

    fn seconds(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    #[inline]
    fn is_interrupted(&self) -> bool {
        if self.interrupt.as_ref().is_some_and(Interrupt::is_set)
            || self.poll.as_ref().is_some_and(|poll| poll.asks_to_stop(self.start))
        {
            self.interrupted.store(true, Relaxed);
        }
        self.interrupted.load(Relaxed)
    }

    #[inline]
    fn nanoseconds_left(&self) -> Option<u64> {
        let deadline = self.deadline.as_ref()?.load(Relaxed);
        Some(deadline.saturating_sub(self.start.elapsed().as_nanos() as u64))
    }
}
