//! Efforts for functions, arc lists and points.

// When the costs become a matrix

/// With fewer cities, a search without a matrix has no room for its lists.
pub const LEAST_SPARSE: usize = 32;
/// Up to here the matrix is ready about as soon as candidates would be.
pub const TINY_MATRIX: usize = 200;
/// Up to here it is too, if calls are cheap. Under so short a limit, there is no time for both.
pub const HURRIED_MATRIX: usize = 1500;
pub const HURRIED_SECONDS: f64 = 0.2;
/// Up to here all forms go on as a matrix, in 32 MB at most.
pub const SMALL_MATRIX: usize = 2000;
/// A function does so up to here, in 128 MB: only all its costs show what it hides.
pub const FUNCTION_MATRIX: usize = 4000;
/// Tolls and penalties are priced out only in a matrix, so with those it does up to here, in 400 MB.
pub const TOLLED_MATRIX: usize = 7000;
/// Under a time limit, what is left must cover so many times the filling, and so long a search.
/// Points do well without a matrix, so they ask for a longer one.
pub const FILL_MARGIN: f64 = 1.5;
pub const SEARCH_SECONDS_PER_CELL: f64 = 10e-9;
pub const POINT_SECONDS_PER_CELL: f64 = 300e-9;
/// What follows the filling and cannot be cut short.
pub const CODING_SECONDS_PER_CELL: f64 = 4e-9;
/// Up to here a matrix is made for what needs one, in 800 MB at most.
pub const LARGEST_MATRIX: usize = 10_000;
/// Up to here all costs may be asked for, which then takes minutes.
pub const LARGEST_SCAN: usize = 200_000;
/// The first rows are slow and tell little, so this share of the time left is not held against them.
pub const FILL_WARM_UP: f64 = 0.01;
/// A function's calls may take any time. Up to here they are no more than a first tour's.
pub const TINY_FUNCTION: usize = 5;

/// A list of so many arcs does so while the matrix is no more than a few times its size.
pub fn list_matrix(arcs: usize) -> usize {
    (8 * arcs).isqrt().clamp(SMALL_MATRIX, 10_000)
}

// Candidates

/// Links kept at an end, or twice as many without direction. More cost memory, and matter only to
/// the assignment and to patching.
pub const LINKS_PER_END: usize = 10;
/// The nearest neighbours of a point, beside those in its quadrants.
pub const NEAREST_CITIES: usize = 5;
/// The same among the ends of paths, which often come in pairs.
pub const NEAREST_ENDS: usize = 10;
/// A quick graph starts from so many bisections. With one, it cannot leave that one's groups.
pub const BISECTIONS: usize = 3;
/// The rounds of the descent that follows them, and the most of one from random links.
pub const QUICK_DESCENT_ROUNDS: usize = 1;
pub const DESCENT_ROUNDS: usize = 30;
/// Under a time limit, these steps get at most this share of what is left.
pub const BISECTION_SHARE: f64 = 0.4;
pub const QUICK_DESCENT_SHARE: f64 = 0.25;
pub const DESCENT_SHARE: f64 = 0.4;
/// The second of those descents begins only if so many times the time so far is left.
pub const LEAST_DESCENT_TIME: f64 = 1.5;
/// It begins at once on a slope: where reversing an arc changes more than this share of what taking
/// another arc does, and less than this share of that is left around a triangle.
pub const SLOPE_SKEW: f64 = 0.35;
pub const SLOPE_TWIST: f64 = 0.8;
/// It then takes so many of each city's arcs from the first.
pub const KEPT_LINKS: usize = 5;
/// The descent ends when a round finds a better link for fewer than one end in so many.
pub const DESCENT_SETTLED: usize = 8;
/// Times that prices are evened out after each round: more give better lists, and ask for no costs.
pub const PRICE_SWEEPS: usize = 8;
/// The descent has failed if, of so many cities, less than this share have their best arc listed.
pub const RECALL_ROWS: usize = 24;
pub const LEAST_RECALL: f64 = 0.5;
/// Then all costs are looked at, up to this size, and if there is time to do that so many times.
pub const LARGEST_RESCUE: usize = 20_000;
pub const RESCUE_SCANS: f64 = 8.0;
/// Below this twist, costs count as symmetric, and all search reverses stretches.
pub const SYMMETRIC: f64 = 0.002;
/// Below this one, such a search comes first and a directed one follows.
pub const NEARLY_SYMMETRIC: f64 = 0.1;
/// The second anchor is the furthest of so many from the first. With more, all bisections of one
/// instance would cut along the same lines.
pub const ANCHOR_TRIES: usize = 8;
/// Triangles in the test for symmetry, at most.
pub const TRIANGLES: usize = 1000;

// First tours

/// In the assignment on candidates, a city stays unassigned if that saves so many times the usual
/// spread of a list. More makes a better cover, by far longer augmenting paths.
pub const UNASSIGNED: i64 = 8;
/// Detours give up after so many rounds in a row that leave no fewer cycles.
pub const DETOUR_PATIENCE: usize = 200;
/// The links that a move of a first descent or a quick pass exchanges. Three gain the most for
/// their time.
pub const QUICK_LINKS: usize = 3;
/// Arcs that are not listed are worth a detour if they cost so many times the assignment's dearest.
pub const PROHIBITIVE: i64 = 2;
/// A city with no neighbour in the tour tries so many places, spread over it.
pub const BLIND_TRIES: usize = 64;
/// Differences between two tours belong together if one of an end's first so many candidates joins
/// them. With fewer, more groups can be chosen from, but more of them leave subtours.
pub const NEAR_DIFFERENCES: usize = 3;

/// A partial tour is completed at once, by a look at every place, while that takes so many calls.
pub fn insertion_calls(n: usize) -> usize {
    (20 * n).max(2_000_000)
}

// The ascent to the Held-Karp bound

/// Under a time limit, it takes this share of what is left: unasked, if the caller has asked,
/// and if the caller wants no tour.
pub const ASCENT_SHARE: f64 = 0.15;
pub const ASKED_ASCENT_SHARE: f64 = 0.5;
pub const LONE_ASCENT_SHARE: f64 = 0.9;
/// Unasked, it begins only if so many times the time so far is left.
pub const LEAST_ASCENT_TIME: f64 = 2.0;
/// The first and the last step, as shares of the distances at hand.
pub const ASCENT_STEPS: [f64; 2] = [0.4, 0.008];
/// The share of the last slope that stays in the next.
pub const ASCENT_MEMORY: f32 = 0.5;
/// The checks that ask for all costs.
pub const SCAN_CHECKS: usize = 3;

pub fn ascent_steps(n: usize) -> usize {
    (3_000_000 / n).clamp(30, 300)
}

/// The checks that search the spatial index.
pub fn nearby_checks(n: usize) -> usize {
    (60_000 / n).clamp(2, 12)
}

/// Such a check gives up after meeting so many points. It usually meets some 50 for each city.
pub fn check_visits(n: usize) -> u64 {
    (500 * n as u64).max(200_000_000)
}

// Kicks

/// Cities in a region: smaller ones have quicker moves and stay in the cache, but have more border.
pub const KICK_REGION: usize = 2048;
/// Candidates tried at each step of a chain: more find rarer moves, fewer leave time for kicks.
pub const DIRECTED_BREADTH: [usize; 4] = [10, 5, 3, 2];
/// Chains of three links are cheap enough to try all candidates.
pub const QUICK_BREADTH: [usize; 4] = [10, 10, 0, 0];
/// An undirected list holds both ends of each city.
pub const UNDIRECTED_BREADTH: [usize; 4] = [20, 8, 4, 2];
/// A random walk between the links of a kick takes 2, 4, 8 and so on steps, with this many choices.
/// Longer ones reach further and heal slower.
pub const WALK_DOUBLINGS: usize = 5;
pub const QUICK_WALK_DOUBLINGS: usize = 2;
/// Kicks per city in each pass. Short passes move borders sooner.
pub const KICKS: [f64; 4] = [0.25, 0.5, 1.0, 1.0];
/// With fewer steps left for each city, a pass would be little but dividing the tour.
pub const LEAST_KICK_STEPS: u64 = 30;
/// One link in so many counts as long, and so many at least.
pub const LONG_LINKS: usize = 32;
pub const LEAST_LONG_LINKS: usize = 12;
/// Kicks for each of the long links, and the most steps.
pub const LONG_KICKS: f64 = 8.0;
pub const LONG_STEPS: u64 = 6000;
/// Where a cut would sever more than one link in so many, the graph has no regions to speak of.
pub const SEVERED_ONE_IN: usize = 8;

/// The most steps that a stage of kicks takes, at some 70 ns each. An arc list's assignment leaves
/// far less to gain than other candidates do.
pub fn kick_steps(is_list: bool) -> u64 {
    if is_list { 60_000_000 } else { 400_000_000 }
}

/// Regions between two splices, of so many in a pass: more keep more threads busy and splice less
/// often, fewer clash less and report sooner.
pub fn region_batch(regions: usize) -> usize {
    (regions / 8).clamp(16, 64)
}

// Populations

/// The population in each pass over regions. Small ones gain fastest, large ones most.
pub const REGION_POPULATIONS: [usize; 8] = [30, 30, 30, 50, 50, 70, 100, 140];
/// The passes end with one that adds less than this share to what they have gained.
pub const WORTHWHILE_PASS: f64 = 0.03;
pub const LARGEST_MATRIX_REGION: usize = 1000;
/// A region counts as one iteration per city for so many tours of its population, which take
/// about as long as a kick.
pub const MEMBERS_PER_KICK: u64 = 5;
/// With a budget to use up, kicks get this share of the work of regions, so many for each city a turn.
pub const KICKS_SHARE: f64 = 0.2;
pub const KICKS_PER_TURN: f64 = 1.0;

/// Cities in a region that is solved as a matrix: larger ones have less border, but ask for more costs.
pub fn matrix_region(n: usize) -> usize {
    (n / 25).clamp(300, LARGEST_MATRIX_REGION)
}

/// The most cities in the populations of all passes together, at some 8 µs each.
pub fn region_members(is_list: bool) -> usize {
    if is_list { 1_500_000 } else { 10_000_000 }
}

/// The population for all cities at once, if one that is large enough to beat regions can finish.
/// It shrinks to keep its time level, so that the time of a solve changes smoothly with the size.
pub fn whole_population(n: usize, seconds_left: Option<f64>) -> Option<usize> {
    /// For all members together, and about what a second holds, with room to spare.
    const WORK: usize = 100_000_000;
    const WORK_PER_SECOND: f64 = 4e6;
    let work = seconds_left.map_or(WORK, |left| WORK.min((left * WORK_PER_SECOND) as usize));
    Some((work / (n * n.isqrt())).min(300)).filter(|&size| size >= 40)
}

/// Regions and their populations then grow from turn to turn.
pub fn next_matrix_region(size: usize, n: usize) -> usize {
    (size + size / 4).min(LARGEST_MATRIX_REGION).min(matrix_region(n).max(n / 4))
}

pub fn next_region_population(population: usize) -> usize {
    (population + population / 4).min(300)
}
