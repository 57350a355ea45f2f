//! When to stop: the clock, counts, targets, the interrupt and the progress callback.

mod clock;
mod run;
mod units;

pub(crate) use clock::Clock;
pub use clock::Interrupt;
pub(crate) use run::Run;
pub(crate) use units::{Offset, StandIn, Units, gap};

/// Why a solve ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// The algorithm ended by its own rule.
    Completed,
    /// The tour is proved optimal.
    Optimal,
    /// `time_limit` was used up.
    TimeLimit,
    /// `iterations` was reached.
    Iterations,
    /// `stall` was reached.
    Stall,
    /// The tour is no longer than `target_length`.
    TargetLength,
    /// The tour is within `target_gap` of the bound.
    TargetGap,
    /// The [`Interrupt`] was set.
    Interrupted,
    /// The progress callback asked for it.
    Callback,
    /// Branch and cut reached `memory_limit`.
    MemoryLimit,
}

impl StopReason {
    /// The name in the command's JSON, such as `time_limit`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Completed => "completed",
            Self::Optimal => "optimal",
            Self::TimeLimit => "time_limit",
            Self::Iterations => "iterations",
            Self::Stall => "stall",
            Self::TargetLength => "target_length",
            Self::TargetGap => "target_gap",
            Self::Interrupted => "interrupted",
            Self::Callback => "callback",
            Self::MemoryLimit => "memory_limit",
        }
    }
}

/// The state of a solve, as its progress callback sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The length of the best tour; infinite while every tour found needs a missing arc.
    pub length: f64,
    /// No tour is shorter than this; minus infinity if no bound is known.
    pub lower_bound: f64,
    /// The time since the solve began.
    pub seconds: f64,
    /// The iterations so far.
    pub iterations: u64,
}
