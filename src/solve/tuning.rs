//! The limits and efforts of the driver.

/// The seconds between progress reports while the plan does not improve.
pub(super) const REPORT_INTERVAL: f64 = 0.05;

// Keeping the stops at one address together

/// The stops of a route by which the others are told apart.
pub(super) const PROBES: usize = 3;

/// How many repeated calls are tried one by one, if the rules do not allow all moves at once.
pub(super) fn single_trials(plan_length: usize) -> usize {
    (10_000 / plan_length).max(2)
}

/// It comes after the search, so it must fit into what a limit of so many seconds may be overrun by.
pub(super) fn has_time_to_gather(cities: usize, seconds: f64) -> bool {
    3e-7 * cities as f64 <= 0.002 + 0.02 * seconds
}
