//! The table of tuned constants: every limit and effort that steers the schedule.
//!
//! Efforts are counted in the linear program's units, so that without a time limit no outcome depends
//! on the clock. What is said of a time limit holds for a work limit too. Tolerances and buffer sizes
//! stay with the code that they belong to.

pub(crate) mod large;
pub(crate) mod sparse;
pub(crate) mod work;

// Coding a matrix

/// Floats are coded anew if that gains at least this factor.
pub const WORTH_REFINING: i64 = 1 << 8;
/// Each repricing gains up to 50 bits, so more would serve only costs of absurd range.
pub const MOST_REPRICINGS: usize = 3;
/// With less time left for each cell, a first tour matters more than last digits.
pub const REPRICING_SECONDS_PER_CELL: f64 = 1e-7;
/// The lists and prices of a heuristic fit in this. Larger phases ask for their own room.
pub const WORKING_BYTES_PER_CITY: usize = 1500;

// The first tour

/// With time for fewer passes over the costs than this, it is rid of its penalties at once,
pub const HURRIED_PASSES: f64 = 50.0;
/// if that takes at most this share of the time, and keeps one city in so many in place.
pub const REPAIR_SHARE: f64 = 0.5;
pub const KEPT_ONE_IN: usize = 4;
/// The dearest penalty is less than so many times any other.
pub const PENALTY_SPREAD: i64 = 8;
/// The stretch that is kept drops up to one city in so many, to close without a penalty.
pub const TRIMMED_ONE_IN: usize = 8;

// What kind of instance it is

/// The assignment is near a tour if its cycles have so many cities on average. Geometry makes
/// them short: two or three cities.
pub const LONG_CYCLE: usize = 8;
/// Limits on what reversing a good tour changes, as a share of its length above the assignment.
pub const EXACT_SKEW: f64 = 1e-4;
pub const NEAR_SKEW: f64 = 0.04;
/// A population without direction converges sooner, which counts for more under a time limit
/// or among tolls.
pub const PRESSED_NEAR_SKEW: f64 = 0.15;
/// The shortest paths take cubic time in the number of families.
pub const MOST_FAMILIES: usize = 1000;
/// Up to here they are worth a try even if small families may have too few cities for them.
pub const CHEAP_FAMILIES: usize = 200;
/// Under a time limit they take at most this share of it,
pub const TWINS_SHARE: f64 = 0.1;
/// at about this speed.
pub const PATH_STEPS_PER_SECOND: f64 = 1.5e9;
/// Up to here their search is too short to give up on, even if its tours lead to penalties.
pub const QUICK_FAMILIES: usize = 64;
/// After this share, it ends if a lack of cities costs more than is left to gain.
pub const UNFAITHFUL_TWINS_SHARE: f64 = 0.2;
/// Families are small if they have fewer cities than this on average.
pub const SMALL_FAMILY: usize = 3;
/// Detours between them are common if more than one in so many beats the direct arc.
pub const SHORTCUTS_ONE_IN: usize = 20;

/// With more families than this, too few of the cities are twins.
pub fn most_families(n: usize) -> usize {
    MOST_FAMILIES.min(2 * n / 3)
}

// The assignment

/// An auction takes over once the free tails times the passes over the costs so far exceed one
/// city in so many.
pub const FAR_PRICES: usize = 10;
/// Under a time limit, the assignment begins no more slices once this share has passed.
pub const ASSIGNMENT_SHARE: f64 = 0.65;
/// But with few tails left free, any of which may have only penalties left, it gets this share.
/// Every slice is cut short there.
pub const NEARLY_DONE_SHARE: f64 = 0.85;
/// If this share has passed by its end, the arcs that it has listed serve as candidates.
pub const HURRY_SHARE: f64 = 0.05;

/// Whether an unfinished assignment is patched to a tour. That takes about as long as a slice at
/// 1,000 cities, and ever less above.
pub fn patches_after_slice(n: usize, slices: u32) -> bool {
    slices % 4 == 1 && n >= if slices == 1 { 2000 } else { 500 }
}

// Tolls

/// An arc pays a toll if its reduced cost is so many typical steps between candidates.
pub const TOLL_STEPS: i64 = 40;
/// With more zones, their matrices would take too much memory.
pub const MOST_ZONES: usize = 2500;
/// Pricing them must fit in the time left, at about this cost.
pub const SECONDS_PER_ZONE_PAIR: f64 = 5e-8;
/// Zones are put in order on their own if they have so many cities on average.
pub const CITIES_PER_ORDERED_ZONE: usize = 8;
/// Exits to the next zone in that order rank so many steps ahead of the best others,
pub const ORDER_BONUS: i64 = 4;
/// and these shares of varied and of close first tours keep to it.
pub const VARIED_ORDERED: f64 = 0.35;
pub const CLOSE_ORDERED: f64 = 0.7;
/// With a time limit, the search for groups gets this share on rings.
pub const RINGS_SHARE: f64 = 0.9;
/// After this share of a time limit, there is too little left to look for them.
pub const LATEST_TOLLS: f64 = 0.88;
/// Tolls are heavy if they are more than one part in so many of the length.
pub const HEAVY_TOLLS: i64 = 5;
/// Among tolls, a skew is measured against at most so many steps for each city.
pub const EXCESS_STEPS: i64 = 4;
/// Nor does a regret count for more steps than this.
pub const MOST_REGRET_STEPS: i64 = 16;
/// Cities count as zones of their own only if they are fewer than one in so many.
pub const LONE_CITIES_ONE_IN: usize = 8;

/// With none, it gets so many rounds. Each takes longer than all before it.
pub fn rings_rounds(n: usize) -> usize {
    if n <= 2000 { 3 } else { 2 }
}

/// How many arcs out of a zone are candidates, whatever cheaper arcs there are within it.
pub fn exits_of_zone(cities: usize) -> usize {
    24 + cities / 2
}

// The population

/// The cities in all the members of a population together, at most: about 200 MB.
pub const MOST_POPULATION_CITIES: usize = 8_000_000;
/// The population of a quick round.
pub const QUICK_POPULATION: usize = 20;
/// From here on, it comes before the linear program.
pub const LEAST_CITIES_TO_SEARCH_FIRST: usize = 400;
/// With exact symmetry, this share of a population finds tours as good.
pub const SYMMETRIC_POPULATION: f64 = 0.35;
/// Up to so many members all start from covers where greedy tours pay penalties.
pub const SMALL_POPULATION: usize = 60;
/// Up to here, an instance with tolls gets a second population.
pub const MOST_CITIES_FOR_SECOND_ROUND: usize = 500;
/// Below so many cities in the whole population, a generation is too short to share out.
pub const PARALLEL_POPULATION_CITIES: usize = 20_000;
/// Lack of time or memory shrinks no population below this.
pub const LEAST_POPULATION: usize = 8;
/// The time after a population is cold is worth about so many generations.
pub const COLD_GENERATIONS: f64 = 10.0;
/// The candidates of a city by the assignment, which must come soon, and by the linear program.
/// Most of what a population misses is an arc that was no candidate.
pub const FIRST_CANDIDATES: usize = 8;
pub const CANDIDATES: usize = 16;
/// A chord has up to so many arcs of B, and is closed by one of a tail's first few candidates.
pub const LONGEST_CHORD: u32 = 20;
pub const CHORD_CANDIDATES: usize = 7;
/// The first temperatures of varied tours and of close ones, as shares of the regret.
pub const VARIED_TEMPERATURE: f64 = 0.45;
pub const CLOSE_TEMPERATURE: f64 = 0.1;
/// Among penalties, first tours are further from the best, and need longer to find its shape.
pub const PENALISED_TEMPERATURE: f64 = 1.5;
/// A population is cold below this, once a mating brings fewer improvements for each city.
pub const COLD: f64 = 0.02;
pub const QUIET_MATING: f64 = 0.0015;
/// From then on fewer members breed, down to one in so many,
pub const ELITE_ONE_IN: usize = 5;
/// until so many matings for each member have brought no better tour.
pub const IDLE_MATINGS: usize = 6;
/// How far ranks are shaken, for varied tours and for close ones. With less, a population can miss
/// the shape of the best tours; with more, it takes longer to converge.
pub const VARIED_NOISE: [f64; 2] = [8.0, 40.0];
pub const CLOSE_NOISE: [f64; 2] = [4.0, 12.0];
/// How far the costs of a cover are shaken, as a share of the regret.
pub const COVER_NOISE: f64 = 0.2;
/// Among penalties, greedy tours are this many times as far from the bound as patched ones,
pub const PENALISED_GREEDY: i64 = 8;
/// and the covers must bring the variety.
pub const PENALISED_COVER_NOISE: f64 = 1.0;
/// Under a time limit, the share of a round for the population without direction.
pub const UNDIRECTED_SHARE: f64 = 0.65;
/// The packed candidates of each city. A fixed number makes the inner loops straight code.
pub const PACKED_CANDIDATES: usize = 12;
/// An arc that is no candidate is taken to cost as much as the one of this rank.
pub const FLOOR_RANK: usize = 8;
/// A city's regret is what its arc of this rank costs more than its best.
pub const REGRET_RANK: usize = 5;
/// So many arcs out of a subtour are looked at. Without geometry, a large one has thousands.
pub const MERGE_ARCS: usize = 128;
/// The most moves in a Lin-Kernighan chain.
pub const CHAIN_DEPTH: usize = 30;
/// What a bid for a shaken cover adds at least, as a share of the noise. Less is better and slower.
pub const BID_INCREMENT: f64 = 0.1;
/// Such an auction ends after so many bids for each city.
pub const MOST_BIDS_PER_CITY: usize = 200;
/// One slow generation may be the machine's doing, so it shrinks a population by this at most.
pub const MOST_SHRINKING: f64 = 1.25;
/// No generation takes more than this share off the temperature.
pub const FASTEST_COOLING: f64 = 0.7;

/// Under a time limit, first tours take at most this share of what is left. Those without
/// direction take longer to make, and leave less to do.
pub fn first_tours_share(is_undirected: bool) -> f64 {
    if is_undirected { 0.45 } else { 0.2 }
}

/// The share of its temperature that a population loses in a generation.
pub fn cooling_rate(n: usize) -> f64 {
    0.27 / (n as f64).sqrt().sqrt().sqrt()
}

/// The tails at which a mating looks for chords or, without direction, the AB-cycles that it takes.
pub fn cycles_per_mating(n: usize) -> usize {
    4 + n / 25
}

/// Larger populations find shorter tours, in proportionally more time. This one about matches
/// the best known tours, and shrinks again for large instances to keep time in step with n².
pub fn population(n: usize) -> usize {
    (60 + 2 * n / 5).min(180 + n / 16).min(600_000 / n).max(50)
}

/// Among tolls a generation takes longer, and the zones are searched side by side.
pub fn population_among_tolls(n: usize) -> usize {
    population(n).min(160_000 / n).max(50)
}

/// About the work of a round with so many members.
pub fn population_work(n: usize, members: usize) -> u64 {
    60 * members as u64 * (n * n.isqrt()) as u64
}

/// How many members of a cold population breed next, of those that did last and of all.
pub fn next_breeders(active: usize, members: usize) -> usize {
    (active * 7 / 10).max(members / ELITE_ONE_IN).max(4)
}

// Kicks

/// Without time for a population of so many members, the best tour is kicked.
pub const MEMBERS_WORTH_KICKS: usize = 14;
/// The same if a start tour is better than any other so far.
pub const MEMBERS_WORTH_START_TOUR: usize = 100;
/// After this share of a time limit, no new population could end.
pub const LAST_ROUND: f64 = 0.8;
/// Kicks for each city between two looks at the longest arcs.
pub const KICKS_PER_PASS: f64 = 1.0;
/// The first passes make do with moves of three arcs, which are quicker.
pub const QUICK_PASSES: usize = 4;
/// Up to this skew, a descent without direction comes first.
pub const ROUGH_SKEW: f64 = 0.7;

// Tour merging

/// More tours in a group allow a shorter outcome, but soon make it too hard to find.
pub const TOURS_PER_MERGE: usize = 6;
pub const MERGES: usize = 8;
/// Its work as a share of the round's: after a quick one, and after a full one.
pub const QUICK_MERGING: f64 = 1.2;
pub const FULL_MERGING: f64 = 0.3;
/// A group's work from which threads pay.
pub const PARALLEL_MERGE_WORK: u64 = 5_000_000;

// Regions of a matrix

/// With fewer cities, or a smaller gap, the population of the whole leaves little to gain.
pub const LEAST_CITIES_FOR_REGIONS: usize = 2000;
pub const LEAST_GAP_FOR_REGIONS: f64 = 0.01;
pub const LARGEST_REGION: usize = 1000;
/// The population in each pass. Each divides the cities anew.
pub const REGION_POPULATIONS: [usize; 5] = [70, 100, 100, 140, 140];
/// The passes end with one that gains less than this share of the length.
pub const WORTHWHILE_PASS: f64 = 0.0001;

// The Held-Karp program

/// The program ends once its last rounds gain less than this share of the bound.
pub const TAIL_OFF: f64 = 0.0005;
/// It usually takes about so much work for each cell of the matrix.
pub const HELD_KARP_WORK_PER_CELL: u64 = 100;
/// It gets so many times that, or less among tolls, where it is slow and they give a bound already.
pub const HELD_KARP_PATIENCE: u64 = 20;
pub const HELD_KARP_PATIENCE_AMONG_TOLLS: u64 = 5;
/// The arcs out of each city that the core holds: fewer make pivots cheap, more make them last.
pub const CORE_WIDTH: usize = 6;
/// It begins with more. Among ties, arcs that come late cost as many pivots as a new start.
pub const FIRST_CORE_WIDTH: usize = 12;
/// A round may do this much for each nonzero whatever its limit, so that it gets to pivot.
pub const ROUND_WORK_PER_NONZERO: u64 = 200;
/// Progress is measured over so many rounds.
pub const PROGRESS_ROUNDS: usize = 3;
/// An arc or a set that has been of no use in so many rounds is dropped.
pub const IDLE_ARC_ROUNDS: u8 = 2;
pub const IDLE_SET_ROUNDS: u8 = 2;
/// Where the assignment is near a tour, the program takes this share of its usual work.
pub const NEAR_TOUR_WORK: f64 = 0.25;

// Bounds and proofs

/// About what dynamic programming takes at its largest, so no search before it is worth more.
pub const TABLE_WORK: u64 = 300_000;
/// Branch and bound is tried up to here even if the assignment is far from a tour.
pub const MOST_CITIES_WITH_SHORT_CYCLES: usize = 500;
/// After this much work, some 30 ms, the cuts and the tours of the general search are worth more.
pub const SMALL_PROOF_WORK: u64 = 30_000_000;
/// Roughly, on a processor of today. It only tells what is worth starting under a time limit.
pub const WORK_PER_SECOND: f64 = 7e8;
/// No step before the search takes more than this share of the time left,
pub const PROOF_SHARE: f64 = 1.0 / 3.0;
/// and branch and cut gets only this much before there is a good tour.
pub const BRIEF_PROOF_SHARE: f64 = 0.1;
/// Branch and cut goes on in slices, so many to a [`proof_work`].
pub const PROOF_SLICES: u64 = 16;
/// Before there is a good tour, a tree is tried if the bound's solution has so few fractions.
pub const FEW_FRACTIONS: usize = 100;
/// With so many cities to each fraction, the tree is small whatever the gap.
pub const CITIES_PER_RARE_FRACTION: usize = 5;
/// A fraction of an edge is harder to be rid of, and counts so many times.
pub const EDGE_FRACTION: usize = 3;
/// A proof is within reach if the fractions times the gap, in regrets, are no more than this.
pub const REACH: f64 = 250.0;
/// A few milliseconds, which prove most instances of up to 100 cities.
pub const LEAST_PROOF_SLICE: u64 = 2_000_000;
/// A slice that leaves no more than this share of the gap earns another.
pub const NARROWED: f64 = 0.85;
/// A gap below this share of the length is mostly closed soon, by tours close to the bound's own
/// solution. Such a gap earns another slice too.
pub const NEARLY_CLOSED: f64 = 0.002;
/// So does a bound within this share of the assignment: the tree is then small.
pub const NEAR_ASSIGNMENT: f64 = 0.005;
/// With no tour there is nothing to return, so some seconds more are worth a try.
pub const LAST_RESORT_WORK: u64 = 5_000_000_000;
/// Without a good tour too many arcs are left, so the first search takes so many for each city.
pub const FIRST_LIVE_ARCS: usize = 3;
/// A search that needed more is repeated on more, up to this many.
pub const MOST_LIVE_ARCS: usize = 400_000;
/// The work that counts as an iteration: about a tenth of a second.
pub const PROOF_ITERATION_WORK: u64 = 50_000_000;
/// A round adds at most so many zero-half cuts, and as many again for each 100 cities. They are
/// dense, and slow every pivot.
pub const CUTS_PER_ROUND: usize = 4;
/// Cutting goes on while so many rounds close this share of the gap: in the root, and below it.
pub const ROOT_PROGRESS: (usize, f64) = (3, 0.03);
pub const NODE_PROGRESS: (usize, f64) = (1, 0.15);
/// A dive ends once its bound is this far from the lowest towards the target.
pub const DIVE: f64 = 0.3;
/// A large tree is searched in up to so many lanes, whatever the number of threads.
pub const MOST_LANES: usize = 16;
/// In a round, each is dealt so many nodes and does this much work: a few milliseconds.
pub const NODES_PER_TURN: usize = 4;
pub const TURN_WORK: u64 = 3_000_000;
/// A lane is added once the work so far would have filled so many rounds with it. A round cannot
/// be paused, and this keeps it small beside the whole.
pub const ROUNDS_BEFORE_LANE: u64 = 4;
/// The branch and cut of small instances gets this share of the time left.
pub const SMALL_PROOF_SHARE: f64 = 0.5;
/// With a budget to use up, the tree gets this share of the population's work, and more while it gains.
pub const TREE_SHARE: f64 = 0.5;
pub const GAINING_TREE_SHARE: f64 = 4.0;

/// What one attempt at a proof is worth: about a round of a large population.
pub fn proof_work(n: usize) -> u64 {
    population_work(n, (1_000_000 / n).clamp(50, 300))
}

/// What the last attempt is worth. A node's work grows with the instance, and the number of nodes
/// hardly shrinks.
pub fn last_proof_work(n: usize, bounds_agree: bool) -> u64 {
    let attempts = (n as u64 / 250).clamp(if bounds_agree { 3 } else { 1 }, 4);
    (attempts * proof_work(n)).max(8 * LEAST_PROOF_SLICE)
}
