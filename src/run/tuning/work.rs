//! What steps charge to the clock, in nanoseconds of one core.

/// A look at the budget.
pub const LOOK: usize = 30;
/// The least that a method's turn counts for.
pub const LEAST_TURN: u64 = 1000;
