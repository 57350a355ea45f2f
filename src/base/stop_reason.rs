//! Why a solve ended.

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
    /// The [`Interrupt`](crate::Interrupt) was set.
    Interrupted,
    /// The progress callback asked for it.
    Callback,
    /// Branch and cut reached `memory_limit`.
    MemoryLimit,
    /// `work_limit` was used up.
    WorkLimit,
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
            Self::WorkLimit => "work_limit",
        }
    }
}
