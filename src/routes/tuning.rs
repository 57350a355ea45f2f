//! What steers the solve of routes. Work is counted in about nanoseconds, and a *step* is the size
//! that a stop usually loses by a worse neighbour.

use super::plan::Plan;
use super::problem::{Problem, Timing};
use super::search::{Priority, is_trimmed};
use crate::BoundKind;
use crate::model::options::Objective;

macro_rules! knob {
    ($name:literal, $default:expr) => {{
        static V: std::sync::OnceLock<Option<f64>> = std::sync::OnceLock::new();
        V.get_or_init(|| std::env::var($name).ok().map(|it| it.parse().unwrap()))
            .unwrap_or($default)
    }};
}
pub(super) use knob as tune;

// Work

/// Of one step of the search's inner loops, and of the beam's.
pub const STEP_WORK: usize = 4;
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

/// The work of a solve with no budget. With no plan there is nothing to return, so it goes on longer.
pub fn own_work(problem: &Problem, has_plan: bool, has_labels: bool) -> u64 {
    let each = if problem.routes.len() > 1 { 5_000_000 } else { 3_000_000 };
    let work = 200_000_000 + each * problem.size().min(5000) as u64;
    work * if !has_plan || has_labels { 5 } else { 1 }
}

// Set-up

/// Precedences between sets are spelt out if that makes no more pairs for each member.
pub const PAIRS_PER_MEMBER: usize = 2;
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
pub fn relaxed_bound(problem: &Problem) -> BoundKind {
    if problem.size() <= 300 { BoundKind::HeldKarp } else { BoundKind::Assignment }
}

// Neighbours

/// The near stops of each stop, and the candidate legs out of it.
pub const NEAR_STOPS: usize = 40;
pub const CANDIDATES: usize = 12;
/// Lists are chosen among the nearest points from so many stops on. With times, the points are so
/// many times as many as a list holds.
pub const LEAST_INDEXED_STOPS: usize = 600;
pub const TIMED_POOL: usize = 6;
/// Without points and beyond so many stops, they are chosen among those within this reach in an
/// order. The second number holds where due dates give that order.
pub const MOST_SCANNED_STOPS: [usize; 2] = [3000, 600];
pub const POOL_REACH: usize = 300;
pub const COMPARED_NETWORKS: usize = 2;
/// What waiting, warp and the time between due dates count beside travel.
pub const REMOTENESS: [f64; 3] = [0.2, 1.0, 0.02];
/// The step is what the neighbour of this rank costs above the best, in a sample of so many stops.
pub const STEP_RANK: usize = 4;
pub const SAMPLED_STOPS: usize = 48;

// First plans

/// Parameters of ATCS. The first suits most plants.
pub const DUE_PRIORITIES: [Priority; 6] = [
    Priority { size: 5.0, wait: 5.0, slack: 0.035 },
    Priority { size: 10.0, wait: 5.0, slack: 0.2 },
    Priority { size: 3.0, wait: 5.0, slack: 0.2 },
    Priority { size: 10.0, wait: 10.0, slack: 0.03 },
    Priority { size: 2.0, wait: 5.0, slack: 0.05 },
    Priority { size: 2.0, wait: 2.0, slack: 0.6 },
];
/// The soonest start, the same with an eye on deadlines, and the nearest.
pub const WINDOW_PRIORITIES: [Priority; 3] = [
    Priority { size: 1.0, wait: 1.0, slack: 1e-9 },
    Priority { size: 1.0, wait: 1.0, slack: 0.3 },
    Priority { size: 1.0, wait: 0.2, slack: 0.02 },
];
/// A job that is never due counts as one whose slack weighs this much.
pub const FARTHEST_SLACK: f64 = 1e4;
/// The fewest and the most jobs that a dispatcher compares, the work for each beside its leg, and
/// how many times as many it looks at while none fits.
pub const DISPATCH_WIDTHS: [usize; 2] = [16, 2000];
pub const DISPATCH_WORK: usize = 6;
pub const DISPATCH_PATIENCE: usize = 8;
pub const DISPATCH_SHARE: f64 = 0.25;
pub const MOST_DISPATCH_WORK: u64 = 300_000_000;
/// Stops are tried at all positions up to so many in all; so many are tried whatever the time.
pub const MOST_PLACES_TRIED: usize = 2_000_000;
pub const PLACES_TRIED_AT_ANY_RATE: usize = 100_000;
/// Once time is up, a stop is tried at so many positions of so many routes.
pub const HURRIED_POSITIONS: usize = 8;
pub const HURRIED_ROUTES: usize = 16;
/// A stop that fits nowhere is put in at so many times the lowest prices of faults.
pub const REPAIR_PRICES: f64 = 1000.0;
/// An insertion looks through so many relatives that are left out too.
pub const MOST_ABSENT_RELATIVES: usize = 24;
pub const SETTLING_SHARE: f64 = 0.3;
pub const KICK_WORK: u64 = 500_000;
pub const MOST_STOPS_KICKED_TWICE: usize = 100;
pub const MOST_TAKEN_IN: usize = 40;
pub const LONGEST_TRIMMED: [usize; 2] = [100, 30];
pub const TRIMMED_SHARE: f64 = 0.1;
pub const RECENTLY_WOKEN: usize = 32;
pub const TRIES_AT_A_CHANGE: usize = 4;

/// The work of the search around so many changed stops.
pub fn settling_work(changed: usize, stops: usize) -> u64 {
    (changed.min(200) * (50_000 + 30 * stops)) as u64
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

// Weights

/// What a term that only breaks ties weighs beside the others.
pub const TIE_BREAK: f64 = 1e-5;
/// A change that gains less than so many steps is rounding.
pub const LEAST_GAIN: f64 = 1e-7;
/// For a group that must be served and is not: above any price of a search, and below a prohibitive one.
pub const UNSERVED: f64 = 1e100;
/// Under an objective of time, what length counts beside it. That leads across plateaus, but can
/// lead away from the best plan, so each descent of a lone route draws a factor.
pub const LENGTH_BESIDE_TIME: f64 = 0.1;
pub const LENGTHS_BESIDE_MAKESPAN: [f64; 4] = [1.0, 1.0, 0.2, 0.02];
/// What the mean of the routes' ends counts beside their maximum.
pub const TIME_BESIDE_MAKESPAN: f64 = 0.08;
/// By how many steps the routes end after the target: in a first plan, and from the start of a
/// descent to its end.
pub const FIRST_WIDTH: f64 = 1.0;
pub const WIDTHS: [f64; 2] = [3.0, 0.3];
/// Where only skip costs count: what the room for a usual job counts beside its skip cost, and the
/// share of that which is left at the end of a descent.
pub const LENGTH_BESIDE_SKIPS: f64 = 0.2;
pub const LENGTH_FADING: f64 = 0.3;
/// The weights of so many usual jobs are at stake in a delay, beside those that are late.
pub const DUE_WEIGHTS_AT_STAKE: f64 = 1.0;
/// The lowest prices in steps: for a missing arc, the warp of a usual job, a usual load, and a usual
/// leg beyond the limit.
pub const LIGHTEST: [f64; 4] = [10.0, 0.1, 0.3, 0.02];
/// As multiples of those: the first prices, the most at the start of a descent, and the most at all.
pub const FIRST_PRICES: f64 = 10.0;
pub const HEAVIEST_START: f64 = 100.0;
pub const HEAVIEST: f64 = 1e40;
/// A price changes by at least this factor in a sweep, and can change by the exponential of the second
/// number in a descent.
pub const LEAST_REPRICING: f64 = 1.05;
pub const PRICE_SWING: f64 = 15.0;
/// The warp of a lone route that counts as none at the start, in usual durations for each stop, and
/// the share of the descent after which none does.
pub const WARP_ALLOWANCE: (f64, f64) = (0.01, 0.7);

// Annealing

/// Where a descent beside the provers starts and ends. Instances differ in what melts them, so a
/// descent that gains nothing passes on to the next pair. The first keeps most of an order.
pub const TEMPERATURES: [(f64, f64); 3] = [(0.4, 0.12), (1.0, 0.25), (2.0, 0.3)];
/// The last share of a descent, in which the temperature falls to nothing.
pub const QUENCH: f64 = 0.15;
/// For each stop.
pub const FIRST_DESCENT_WORK: u64 = 20_000;
pub const LONGEST_DESCENT: u64 = 1 << 50;
/// A short descent comes first only if a long one has so many times its work.
pub const ROOM_FOR_SHORT_DESCENT: u64 = 30;
/// The most work between two changes of the prices.
pub const SWEEP_WORK: u64 = 50_000;
pub const SWEEPS_PER_REFRESH: usize = 8;
pub const SHORTENING_TEMPERATURES: (f64, f64) = (0.5, 0.1);
pub const SHORTENING_SHARE: f64 = 0.7;

/// The same with no provers, for so much work on each stop.
pub fn temperatures(problem: &Problem, heat: usize, work_per_stop: u64) -> (f64, f64) {
    // A short descent has no time to mend what much heat breaks.
    let length = (work_per_stop as f64 / 1e6).sqrt().clamp(0.1, 2.5);
    let (hot, cold) = match problem.objective {
        _ if problem.timing == Timing::Linear => (0.4 * length, 0.05),
        Objective::Penalty if problem.has_dues => (1.2 * length.max(0.5), 0.4),
        _ if problem.has_dues => (8.0 * length, 0.2),
        Objective::Penalty => (0.5 * length, 0.05),
        _ if problem.has_waiting => (2.0 * length, 0.1),
        _ => (0.6 * length, 0.1),
    };
    ((HEATS[heat] * hot).max(cold), cold)
}

/// Factors for its start, by the same turns.
const HEATS: [f64; 3] = [0.4, 1.0, 2.0];

/// Descents beside the provers grow fast until they are long enough to be good. Then many are better
/// than one.
pub fn descent_growth(work_per_stop: u64) -> f64 {
    if work_per_stop < 300_000 { 2.0 } else { 1.1 }
}

/// Two descents of this work are better than one of twice as much.
pub fn full_descent(problem: &Problem) -> u64 {
    ((tune!("FULL", 40_000.0) * (problem.size() as f64).powi(2)) as u64).min(LONGEST_DESCENT)
}

/// After a solve of so much work.
pub fn shortening_work(problem: &Problem, done: u64) -> u64 {
    (done / 30).max(50_000 * problem.size().min(10_000) as u64)
}

// Moves

/// The shares of slides, chains of swaps, turns, relocations, exchanges and rebuilding.
pub fn move_shares(plan: &Plan) -> [f64; 7] {
    let problem = plan.problem;
    let is_symmetric = problem.networks[0].is_symmetric;
    let has_pairs = problem.order.bound.iter().any(|&stop| !problem.order.bundle(stop).is_empty());
    let jobs: usize = plan.used_routes().map(|route| route.jobs().len()).sum();
    let is_long = jobs > LONG_ROUTE * plan.used.len();
    let turns = if is_symmetric { 0.15 } else { 0.02 };
    let mut shares = match () {
        _ if problem.has_dues => [0.35, 0.05, turns, 0.5, 0.0, 0.03],
        _ if problem.routes.len() > 1 && !is_long => [0.0, 0.02, 0.02, 0.0, 0.0, 1.0],
        _ if problem.routes.len() > 1 => [0.0, 0.2, turns, 0.15, 0.0, 0.5],
        _ if problem.timing == Timing::None => [0.2, 0.7, turns, 0.0, 0.0, 0.0],
        _ => [0.4, 0.55, turns, 0.0, 0.0, 0.0],
    };
    let kicks = match () {
        _ if problem.routes.len() > 1 => {
            if is_long {
                0.4
            } else {
                0.0
            }
        }
        _ if problem.has_dues => {
            if problem.objective == Objective::Penalty {
                8.0
            } else {
                0.5
            }
        }
        _ if is_trimmed(problem) => 1.5,
        _ => 0.0,
    };
    if problem.routes.len() > 1 {
        shares[4] = if has_pairs {
            0.02
        } else if is_long {
            0.15
        } else {
            0.06
        };
    }
    if problem.has_choices() || has_pairs || !plan.unserved.is_empty() {
        shares[5] = f64::max(shares[5], 0.8);
    }
    if problem.objective == Objective::Penalty && is_symmetric {
        shares[3] = f64::max(shares[3], 0.1);
    }
    [
        tune!("M0", shares[0]),
        tune!("M1", shares[1]),
        tune!("M2", shares[2]),
        tune!("M3", shares[3]),
        tune!("M4", shares[4]),
        tune!("M5", shares[5]),
        tune!("M6", kicks),
    ]
}

/// A piece slides past at most so many stops.
pub const SLIDE_REACH: usize = 40;
/// With due dates: the most stops in a piece, and the share of the leg into a batch that ends it.
pub const LONGEST_PIECE: usize = 40;
pub const BATCH_SHARE: f64 = 0.7;
/// Where time counts: the least by which the legs of a change may grow, in steps. The second holds
/// where all stops are always late, so that the legs tell most.
pub const LENIENCIES: [f64; 2] = [1.5, 0.3];
/// The most swaps in a chain, and the most where each must be timed.
pub const CHAIN_SWAPS: usize = 7;
pub const TIMED_CHAIN_SWAPS: usize = 3;
/// The most that the inner legs of a stretch gain by turning, as a share of the two that it frees.
pub const TURNING_GAIN: f64 = 0.25;
pub const TRIED_NEIGHBOURS: usize = 8;
pub const ODDS_OF_NEW_ROUTE: usize = 20;

// Ruin and recreate

/// The mean number of stops that are taken out, the most in a string, and the most that stay in it.
pub const MEAN_RUIN: f64 = 10.0;
pub const LONGEST_STRING: f64 = 10.0;
pub const MOST_STAYING: usize = 30;
/// On a longer route a stop is tried only beside its near stops, and several strings may go.
pub const LONG_ROUTE: usize = 40;
/// The most unserved groups, and skipped ones, that are tried in one move.
pub const MOST_RETRIED: usize = 16;
pub const MOST_INVITED: usize = 10;
pub const ODDS_OF_ANY_SEED: usize = 4;
pub const ODDS_OF_FORCING: usize = 4;
pub const ODDS_OF_BLINK: usize = 100;
/// Up to so many stops, every route is tried; the second holds where vehicles have their own costs.
pub const MOST_STOPS_TRIED_WHOLE: usize = 40;
pub const MOST_STOPS_OF_UNLIKE_ROUTES: usize = 1000;
/// The other routes that are tried for a stop that finds no place near its neighbours.
pub const FURTHER_ROUTES: usize = 200;
/// The positions of a pair that are priced on each route.
pub const PAIR_TRIES: usize = 12;

// Fewer routes

/// Vehicles are dear if their fixed costs are so many times all else.
pub const DEAR_VEHICLES: f64 = 1.0;
pub const EMPTYING_SHARE: f64 = 0.5;
pub const EMPTYING_TEMPERATURE: f64 = 0.05;

// Threads

/// Less than this is not worth waking a thread for.
pub const LEAST_SHARED_WORK: u64 = 5_000_000;
pub const LEAST_SHARED_STOPS: usize = 400;
/// The most descents side by side, without a time limit.
pub const MOST_REPLICAS: u64 = 8;
/// Regions are drawn anew after this work for each stop, by the routes of so many near stops.
pub const ROUND_WORK_PER_STOP: u64 = 30_000;
pub const LINKED_NEIGHBOURS: usize = 6;

/// A power of two, which threads share evenly.
pub fn regions(jobs: usize, routes: usize) -> usize {
    1 << (jobs / tune!("REGION", 240.0) as usize).min(routes / 5).clamp(1, 16).ilog2()
}

/// What a search does between two meetings with the others, or with the record.
pub fn slice_work(stops: usize, has_company: bool) -> u64 {
    (if has_company { 2_000_000 } else { LOOK_WORK }).max(500 * stops as u64)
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
pub const LABEL_WORK: usize = 30;
pub const FILING_WORK: usize = 150;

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
