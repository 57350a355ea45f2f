//! What steers the solve of routes. Work is counted in about nanoseconds, and a *step* is the size
//! that a stop usually loses by a worse neighbour.

mod search;

pub use search::*;

use crate::BoundKind;

// Work

/// Of one step of the search's inner loops, and of the beam's.
pub const STEP_WORK: usize = 5;
pub const BEAM_STEP_WORK: u64 = 10;
pub const PROGRAM_STEP_WORK: u64 = 3;
/// Between two looks at the budget, and in an iteration.
pub const LOOK_WORK: u64 = 200_000;
pub const ITERATION_WORK: u64 = 10_000_000;
/// For each stop.
pub const SETUP_WORK: usize = 300;
/// For each pair of stops.
pub const CODING_WORK: usize = 15;
pub const TIGHTENING_WORK: [usize; 2] = [3, 25];
pub const RELAXATION_WORK: usize = 30;
pub const PROOF_SETUP_WORK: usize = 100;
pub const PART_SETUP_WORK: usize = 60;
/// The longest steps that never look at the clock.
pub const BLIND_SECONDS_PER_STOP: f64 = 2e-7;
pub const BLIND_SECONDS_PER_PAIR: f64 = 8e-9;

/// The work of a solve with no budget. With no plan there is nothing to return, so it goes on longer,
/// and so it does where labels may finish a proof.
pub fn own_work(stops: usize, is_fleet: bool, has_plan: bool, has_labels: bool) -> u64 {
    let each = if is_fleet { 3_300_000 } else { 2_700_000 };
    let work = 200_000_000 + each * stops.min(5000) as u64;
    work * match () {
        _ if has_labels => 10,
        _ if has_plan => 1,
        _ => 5,
    }
}

// Set-up

/// Precedences between sets are spelt out if that makes no more pairs for each member.
pub const PAIRS_PER_MEMBER: usize = 2;
/// A matrix of so many stops fits the cache.
pub const CACHED_STOPS: usize = 500;
pub const STOPS_FILLED_AT_ONCE: usize = 120;
/// The most legs that are put in matrices, if the caller's are quick to read and if they are slow.
pub const MOST_CELLS: [usize; 2] = [4_200_000, 16_000_000];
pub const SLOW_LEG_WORK: usize = 20;
/// The most stops that are coded for proofs: by default, and if a proof or a bound is asked for.
pub const MOST_CODED_STOPS: [usize; 2] = [2500, 10_000];
pub const MOST_RELAXED_STOPS: usize = 3000;
pub const MOST_SCAN_WORK: usize = 1_000_000_000;
pub const MOST_REACH_CELLS: usize = 5_000_000;
/// The most of the time left that each step may take.
pub const FILLING_SHARE: f64 = 0.15;
pub const PROOF_SETUP_SHARE: f64 = 0.5;
pub const BOUND_SHARE: f64 = 0.04;
pub const FINISHING_SHARE: f64 = 0.04;

/// Held-Karp's takes a small part of the default work only up to some size.
pub fn relaxed_bound(stops: usize) -> BoundKind {
    if stops <= 300 { BoundKind::HeldKarp } else { BoundKind::Assignment }
}

// The plain solve

/// Its share of the time where proofs follow it, where it is most of the solve, and where it goes on
/// because its tour keeps the rules.
pub const PLAIN_SHARES: [f64; 3] = [0.3, 0.88, 0.93];
/// The same where its tour is cut into routes of equal length.
pub const SPLIT_SHARE: f64 = 0.15;
pub const SPLIT_BISECTIONS: usize = 14;
/// A tour is repaired while the plain solve goes on, if it is shorter than the last by this share.
pub const NEWS: f64 = 0.25;
/// A plan that is longer than the plain tour by no more than this share ends a solve with no budget.
pub const NEARLY_PLAIN_EXCESS: f64 = 0.002;
/// Two sums within this share of each other are one in another order.
pub const SAME_SUM: f64 = 1e-13;

/// Whether so few stops are bound that a plain tour is worth repairing.
pub fn is_nearly_plain(stops: usize, bound_stops: usize) -> bool {
    stops > 20 && 3 * bound_stops <= stops
}

// The schedule

/// The shares of the beam, the annealing, the linear program and the parts, where the rules leave
/// few arcs and where they leave many.
pub const TIGHT_SHARES: [f64; 4] = [0.45, 0.25, 0.15, 0.35];
pub const LOOSE_SHARES: [f64; 4] = [0.1, 0.6, 0.3, 0.1];
/// Beside annealing alone.
pub const LABELS_SHARE: f64 = 4.0;
/// The method that found the best plan has so many times its share.
pub const FINDER_BONUS: f64 = 2.0;
/// So much of its share is left to a method that proves nothing, when a proof is asked for.
pub const SEARCH_WHILE_PROVING: f64 = 0.25;

pub fn is_tight(stops: usize, arcs: usize) -> bool {
    arcs <= stops * (10 + stops * 2 / 5).min(60)
}

// Bounds and labels

pub const LATENESS_ROUNDS: usize = 40;
pub const LATENESS_STEP_DECAY: f64 = 0.88;
/// Labels solve so many jobs before anything else is tried; fewer if no label beats another.
pub const MOST_IMMEDIATE_JOBS: usize = 8;
pub const MOST_ENUMERATED_JOBS: usize = 6;
pub const MOST_IMMEDIATE_ROUTES: usize = 40;
/// They take turns with the search up to so many jobs, for a lone route and for a fleet; the second
/// pair holds when a proof is asked for.
pub const MOST_LABELLED_JOBS: [usize; 2] = [22, 14];
pub const MOST_EXACT_JOBS: [usize; 2] = [64, 18];
pub const FIRST_LABEL_WIDTH: usize = 64;
pub const LABEL_WIDENING: usize = 6;
/// To extend a label, and to file one.
pub const LABEL_WORK: usize = 70;
pub const FILING_WORK: usize = 300;

// The beam

/// Up to so many stops, windows are tightened by shortest paths, which take cubic time.
pub const SHORTEST_PATH_STOPS: usize = 300;
pub const TIGHTENING_PASSES: usize = 5;
/// Values are coded anew if that gains at least this factor.
pub const WORTH_RECODING: i64 = 1 << 8;
/// The best tours of so many descents are kept for it to join.
pub const KNOWN_TOURS: usize = 8;
/// How much the cheapest arcs into and out of the open stops count in a rank. Their sum counts
/// some costs twice, and no one weight suits all instances.
pub const LOOKAHEADS: [[f64; 2]; 3] = [[0.7, 0.7], [1.0, 0.3], [0.4, 0.4]];

pub fn first_width(stops: usize) -> usize {
    (2000 / stops).max(1)
}

// The linear program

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
    (done / 2).max(3_000_000)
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
pub const PARTS_WORK: u64 = 100_000;

/// Parts get more work the more often the whole tour has been gone over in vain.
pub fn part_work(stops: usize, idle_rounds: u64) -> u64 {
    50_000 * stops as u64 * (1 + idle_rounds / 2).min(100)
}

/// The size settles where about two parts in three are solved to the end.
pub fn next_part_stops(stops: f64, was_proved: bool, whole: usize) -> f64 {
    (stops * if was_proved { 1.05 } else { 0.9 }).min(whole as f64 / 2.0).clamp(20.0, 200.0)
}
