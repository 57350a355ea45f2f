//! What steers the search for routes.

// Styles

/// How the annealing goes about one kind of structure.
#[derive(Debug, Clone, Copy)]
pub struct Style {
    /// The shares of slides, chains of swaps, turns, relocations, exchanges, rebuilding and kicks.
    pub moves: [f64; 7],
    /// Where a descent with no provers beside it starts and ends.
    pub temperatures: (f64, f64),
    /// For each pair of stops: two descents of this work are better than one of twice as much.
    pub full_descent: f64,
    /// Where time counts: the least by which the legs of a change may grow, in steps.
    pub leniency: f64,
    /// Whether a place is the hotter the more jobs are late after it.
    pub heats_by_lateness: bool,
}

/// A lone route with no due dates, and one with times.
pub const TOUR: Style = Style {
    moves: [0.2, 0.7, 0.02, 0.0, 0.0, 0.0, 0.0],
    temperatures: (0.6, 0.1),
    full_descent: 40_000.0,
    leniency: 1.5,
    heats_by_lateness: false,
};
pub const TIMED_TOUR: Style =
    Style { moves: [0.4, 0.55, 0.02, 0.0, 0.0, 0.0, 0.0], temperatures: (2.0, 0.1), ..TOUR };
/// One that has room for only some of its jobs.
pub const TRIMMED_TOUR: Style =
    Style { moves: [0.2, 0.7, 0.02, 0.1, 0.0, 0.8, 5.0], temperatures: (2.0, 0.3), ..TOUR };
/// Due dates beside the costs of the legs, which keep batches together.
pub const PLANT: Style = Style {
    moves: [0.35, 0.05, 0.02, 0.5, 0.0, 0.03, 0.3],
    temperatures: (8.0, 0.2),
    leniency: 0.7,
    ..TOUR
};
/// Due dates alone. Single changes stall on their plateaus.
pub const TARDINESS: Style = Style {
    moves: [0.35, 0.05, 0.02, 0.5, 0.0, 0.03, 8.0],
    temperatures: (1.5, 0.4),
    full_descent: 12_000.0,
    leniency: 1.0,
    heats_by_lateness: true,
};
/// Every job is always late, so the legs tell most.
pub const LATENCY: Style = Style { temperatures: (0.4, 0.05), leniency: 0.3, ..TARDINESS };
/// Fleets.
pub const SHORT_ROUTES: Style =
    Style { moves: [0.0, 0.02, 0.02, 0.0, 0.06, 1.0, 0.0], temperatures: (0.9, 0.1), ..TOUR };
pub const TIMED_ROUTES: Style = Style { temperatures: (2.0, 0.1), ..SHORT_ROUTES };
pub const LONG_ROUTES: Style = Style { moves: [0.0, 0.2, 0.02, 0.15, 0.15, 0.5, 0.4], ..TOUR };
pub const PARALLEL_LINES: Style = Style { moves: [0.35, 0.05, 0.02, 0.4, 0.2, 0.1, 0.0], ..PLANT };
/// Vehicles that differ in their costs or times.
pub const UNLIKE_ROUTES: Style = Style { temperatures: (1.2, 0.2), ..SHORT_ROUTES };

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

/// What a unit of each counts against a job, measured by the problem's usual size and time.
#[derive(Debug, Clone, Copy)]
pub struct Priority {
    pub size: f64,
    pub wait: f64,
    /// The time that is left until it closes or is due.
    pub slack: f64,
}

/// Parameters of ATCS. The first suits most plants.
pub const DUE_PRIORITIES: [Priority; 6] = [
    Priority { size: 6.0, wait: 6.0, slack: 0.05 },
    Priority { size: 10.0, wait: 10.0, slack: 0.17 },
    Priority { size: 10.0, wait: 10.0, slack: 0.05 },
    Priority { size: 2.5, wait: 2.5, slack: 0.05 },
    Priority { size: 2.5, wait: 2.5, slack: 0.17 },
    Priority { size: 4.0, wait: 4.0, slack: 0.5 },
];
/// The soonest start, the same with an eye on deadlines, and the nearest.
pub const WINDOW_PRIORITIES: [Priority; 3] = [
    Priority { size: 1.0, wait: 1.0, slack: 1e-9 },
    Priority { size: 1.0, wait: 1.0, slack: 0.3 },
    Priority { size: 1.0, wait: 0.2, slack: 0.02 },
];
/// What the service and the way of a job can add to its priority.
pub const PRIORITY_MARGIN: f64 = 1.0;
/// The least and the most that a skip cost counts as, beside the usual one.
pub const PRIZE_RATIOS: [f64; 2] = [0.1, 10.0];
/// A job that is never due counts as one whose slack weighs this much.
pub const FARTHEST_SLACK: f64 = 1e4;
/// The fewest and the most jobs that a dispatcher compares, the work for each beside its leg, and
/// how many times as many it looks at while none fits.
pub const DISPATCH_WIDTHS: [usize; 2] = [16, 5000];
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
pub const TRIES_AT_A_CHANGE: usize = 4;

/// The work of the search around so many changed stops.
pub fn settling_work(changed: usize, stops: usize) -> u64 {
    (changed.min(200) * (50_000 + 30 * stops)) as u64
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
/// What the mean of the routes' ends counts beside their maximum. The second holds where vehicles
/// differ in their times, so that much is gained by giving each the jobs that suit it.
pub const TIME_BESIDE_MAKESPAN: [f64; 2] = [0.08, 0.4];
/// By how many steps the routes end after the target: in a first plan, and from the start of a
/// descent to its end.
pub const FIRST_WIDTH: f64 = 1.0;
pub const WIDTHS: [f64; 2] = [3.0, 0.3];
/// Where only skip costs count: what the room for a usual job counts beside its skip cost, and the
/// share of that which is left at the end of a descent.
pub const LENGTH_BESIDE_SKIPS: f64 = 0.2;
pub const LENGTH_FADING: f64 = 0.3;
/// Where only lateness counts: what the time of a leg counts, in usual weights.
pub const LENGTH_BESIDE_LATENESS: f64 = 0.01;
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
pub const QUENCH: f64 = 0.1;
/// For each stop.
pub const FIRST_DESCENT_WORK: u64 = 20_000;
pub const LONGEST_DESCENT: u64 = 1 << 50;
/// Of the time left. Its quench must end before the limit does.
pub const LAST_DESCENT_SHARE: f64 = 0.99;
/// A short descent comes first only if a long one has so many times its work.
pub const ROOM_FOR_SHORT_DESCENT: u64 = 30;
/// The most work between two changes of the prices.
pub const SWEEP_WORK: u64 = 50_000;
pub const SWEEPS_PER_REFRESH: usize = 8;
pub const SHORTENING_TEMPERATURES: (f64, f64) = (0.5, 0.1);
pub const SHORTENING_SHARE: f64 = 0.7;

/// With no provers: factors for the start of a descent, by the same turns.
pub const HEATS: [f64; 3] = [0.4, 1.0, 2.0];

/// Another factor, since a short descent has no time to mend what much heat breaks.
pub fn heat_for(work_per_stop: u64) -> f64 {
    (work_per_stop as f64 / 1e6).sqrt().clamp(0.1, 2.5)
}

/// Descents beside the provers grow fast until they are long enough to be good. Then many are better
/// than one.
pub fn descent_growth(work_per_stop: u64) -> f64 {
    if work_per_stop < 300_000 { 2.0 } else { 1.1 }
}

/// After a solve of so much work.
pub fn shortening_work(stops: usize, done: u64) -> u64 {
    (done / 30).max(150_000 * stops.min(5000) as u64)
}

// Moves

/// Beside the shares of a [`Style`]: that of turns where both ways are the same, and the least for
/// rebuilding where only it can change what is visited or move a pair.
pub const SYMMETRIC_TURNS: f64 = 0.15;
pub const LEAST_REBUILDING: f64 = 0.8;
/// A piece slides past at most so many stops.
pub const SLIDE_REACH: usize = 40;
/// With due dates: the most stops in a piece, and the share of the leg into a batch that ends it.
pub const LONGEST_PIECE: usize = 40;
pub const BATCH_SHARE: f64 = 0.7;
/// With due dates, a piece is as often a block of up to so many stops.
pub const LONGEST_BLOCK: usize = 16;
/// The share of relocations that swap, and of exchanges that are of tails.
pub const SWAP_EIGHTHS: u64 = 2;
pub const TAIL_SIXTEENTHS: u64 = 5;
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
/// A factor for that mean where each stop takes its partner along.
pub const RUIN_OF_PAIRS: f64 = 0.7;
/// A stop is tried on the routes of so many near stops.
pub const INSERTION_NEIGHBOURS: usize = 30;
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

// Kicks

/// The most work of the descent after a kick, and the attempts at each stop that it wakes.
pub const KICK_WORK: u64 = 500_000;
pub const TRIES_AFTER_A_KICK: usize = 3;
/// A stop is not woken again while it is among so many last ones.
pub const RECENTLY_WOKEN: usize = 32;
/// The most stops in each stretch that a kick swaps, and in a route that is kicked in two places.
pub const LONGEST_KICKED: usize = 15;
pub const MOST_STOPS_KICKED_TWICE: usize = 100;
/// The most skipped stops that a kick takes in.
pub const MOST_TAKEN_IN: usize = 40;
/// The longest string that is trimmed from a plain tour, and after a kick.
pub const LONGEST_TRIMMED: [usize; 2] = [100, 30];
/// The share of the time for that plain tour.
pub const TRIMMED_SHARE: f64 = 0.1;

// Fewer routes

/// Vehicles are dear if their fixed costs are so many times all else.
pub const DEAR_VEHICLES: f64 = 1.0;
/// A fleet with more vehicles to spare than this is as good as free.
pub const SPARE_ROUTES: usize = 2;
pub const EMPTYING_SHARE: f64 = 0.5;
pub const EMPTYING_TEMPERATURE: f64 = 0.05;

// Threads

/// Less than this is not worth waking a thread for.
pub const LEAST_SHARED_WORK: u64 = 5_000_000;
/// Nor are fewer stops: for descents side by side, and for their lists.
pub const LEAST_SHARED_STOPS: [usize; 2] = [50, 400];
/// The most descents side by side, without a time limit.
pub const MOST_REPLICAS: u64 = 8;
/// The budget must then leave room for so many rounds of them.
pub const ROUNDS_OF_REPLICAS: u64 = 4;
/// Regions are drawn anew after this work for each stop, by the routes of so many near stops.
pub const ROUND_WORK_PER_STOP: u64 = 30_000;
pub const LINKED_NEIGHBOURS: usize = 6;

/// A power of two, which threads share evenly.
pub fn regions(jobs: usize, routes: usize) -> usize {
    1 << (jobs / 240).min(routes / 5).clamp(1, 16).ilog2()
}

/// What a search does between two meetings with the others, or with the record.
pub fn slice_work(stops: usize, has_company: bool) -> u64 {
    (if has_company { 2_000_000 } else { 200_000 }).max(500 * stops as u64)
}
