//! What steers the solve under precedences and windows. Work is counted in steps of the inner
//! loops, of about ten nanoseconds each.

// Before the search

/// Up to so many stops, windows are tightened by shortest paths, which take cubic time.
pub const SHORTEST_PATH_STOPS: usize = 300;
pub const TIGHTENING_PASSES: usize = 5;
/// The candidate arcs into and out of each stop.
pub const CANDIDATES: usize = 12;
/// The longest step that never looks at the clock, for each pair of stops.
pub const BLIND_SECONDS_PER_PAIR: f64 = 8e-9;
/// A plain solve, whose tour is then repaired, takes at most this share of the time left.
pub const PLAIN_SHARE: f64 = 0.3;

/// Whether so few stops are bound that a plain tour is worth repairing.
pub fn is_nearly_plain(stops: usize, bound_stops: usize) -> bool {
    stops > 20 && 3 * bound_stops <= stops
}

// The schedule

/// The work that counts as an iteration.
pub const ITERATION_WORK: u64 = 1_000_000;
/// Until a method has been timed.
pub const WORK_PER_SECOND: f64 = 1e8;
/// The shares of the beam, the annealing, the linear program and the parts, where the rules leave
/// few arcs and where they leave many.
pub const TIGHT_SHARES: [f64; 4] = [0.45, 0.25, 0.15, 0.35];
pub const LOOSE_SHARES: [f64; 4] = [0.1, 0.6, 0.3, 0.1];
/// The method that found the best tour has so many times its share.
pub const FINDER_BONUS: f64 = 2.0;
/// So much of its share is left to a method that proves nothing, when a proof is asked for.
pub const SEARCH_WHILE_PROVING: f64 = 0.25;
/// With no tour after so many descents, the plain solver gets a try.
pub const DESCENTS_BEFORE_PLAIN: u32 = 3;

pub fn is_tight(stops: usize, arcs: usize) -> bool {
    arcs <= stops * (10 + stops * 2 / 5).min(60)
}

/// The work of a solve with no budget. With no tour there is nothing to return, so it goes on longer.
pub fn own_work(stops: usize, has_tour: bool) -> u64 {
    (20_000_000 + 300_000 * stops as u64) * if has_tour { 1 } else { 5 }
}

// Annealing

/// Temperatures are measured by what the candidate of this rank costs above the best.
pub const STEP_RANK: usize = 4;
/// Where a descent starts and ends. Instances differ in what melts them, so a descent that gains
/// nothing passes on to the next pair. The first keeps most of an order.
pub const TEMPERATURES: [(f64, f64); 3] = [(0.4, 0.12), (1.0, 0.25), (2.0, 0.3)];
/// The last share of a descent, in which the temperature falls to nothing.
pub const QUENCH: f64 = 0.15;
/// Under the makespan, what durations count beside it. They lead across its plateaus, but can
/// lead away from the best tour, so each descent draws one.
pub const ARC_WEIGHTS: [f64; 4] = [0.1, 0.1, 0.02, 0.002];
/// A piece slides past at most so many stops.
pub const SLIDE_REACH: usize = 40;
/// The most swaps in a chain, and the most where each must be timed.
pub const CHAIN_SWAPS: usize = 7;
pub const TIMED_CHAIN_SWAPS: usize = 3;
/// For each stop.
pub const FIRST_DESCENT_WORK: u64 = 2000;
/// The price of a broken rule changes by at least this factor in a sweep, and can change by the
/// exponential of the second number in a descent.
pub const LEAST_REWEIGHING: f64 = 1.05;
pub const WEIGHT_SWING: f64 = 15.0;
/// A descent starts with a price of warp at most so many times the lowest.
pub const HEAVIEST_START: f64 = 100.0;
/// The warp that counts as none at the start, in usual durations for each stop, and the share of
/// the descent after which none does.
pub const WARP_ALLOWANCE: (f64, f64) = (0.01, 0.7);

/// The share of the work that goes to slides, which alone are led by time.
pub fn slide_share(is_timed: bool) -> f64 {
    if is_timed { 0.4 } else { 0.2 }
}

/// Descents grow fast until they are long enough to be good. Then many are better than one.
pub fn descent_growth(work_per_stop: u64) -> f64 {
    if work_per_stop < 30_000 { 2.0 } else { 1.1 }
}

// The beam

/// The best tours of so many descents are kept for it to join.
pub const KNOWN_TOURS: usize = 8;
/// How much the cheapest arcs into and out of the open stops count in a rank. Their sum counts
/// some costs twice, and no one weight suits all instances.
pub const LOOKAHEADS: [[f64; 2]; 3] = [[0.7, 0.7], [1.0, 0.3], [0.4, 0.4]];

pub fn first_width(stops: usize) -> usize {
    (2000 / stops).max(1)
}

// The linear program

/// So many of the program's units of work make one here.
pub const PROGRAM_STEPS: u64 = 3;
/// A cut of the rules is added if it is violated by this much.
pub const LEAST_VIOLATION: f64 = 0.05;

/// The most cuts of one kind in a round.
pub fn most_cuts(stops: usize) -> usize {
    10 + stops / 10
}

/// On more stops and a wide gap, single steps of a tree take seconds and gain nothing.
pub fn is_worth_a_tree(stops: usize, gap: f64) -> bool {
    stops <= 400 || gap < 0.02
}

/// The work of a turn, after so much in all.
pub fn program_work(done: u64) -> u64 {
    (done / 2).max(300_000)
}

/// A factor for its share, if its last turn closed this share of the gap.
pub fn program_promise(gain: f64) -> f64 {
    (gain / 0.07).clamp(0.15, 2.0)
}

// Parts

/// Fewer stops are better solved whole.
pub const LEAST_STOPS_FOR_PARTS: usize = 80;
pub const FIRST_PART_STOPS: f64 = 30.0;
pub const PART_TIGHTENING_PASSES: usize = 2;
/// A repair that gets no further in so many parts starts again from another attempt.
pub const PARTS_PATIENCE: u64 = 60;
/// The work of a turn, for each stop of the whole.
pub const PARTS_WORK: u64 = 10_000;

/// Parts get more work the more often the whole tour has been gone over in vain.
pub fn part_work(stops: usize, idle_rounds: u64) -> u64 {
    5000 * stops as u64 * (1 + idle_rounds / 2).min(100)
}

/// The size settles where about two parts in three are solved to the end.
pub fn next_part_stops(stops: f64, was_proved: bool, whole: usize) -> f64 {
    (stops * if was_proved { 1.05 } else { 0.9 }).min(whole as f64 / 2.0).clamp(20.0, 200.0)
}
