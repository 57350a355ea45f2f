//! Every limit and effort that steers a solve with groups or skip costs.

use crate::Cost;
use crate::model::options::Settings;
use crate::problem::Groups;
use crate::run::Run;

// Which stages a solve has

/// With no budget, the searches among so many groups end at this work of the clock, in nanoseconds.
fn own_work(groups: usize) -> u64 {
    2_200_000_000 + 4_000_000 * groups.saturating_sub(2500) as u64
}

/// The same, or never if the caller has set a budget or a population.
pub(crate) fn last_work(groups: usize, run: &Run) -> u64 {
    if run.has_budget() || run.settings.population.is_some() { u64::MAX } else { own_work(groups) }
}

/// Whether the plain solver comes first. Revising a choice takes a look at every place, which only
/// a large matrix affords for many of them.
pub(crate) fn begins_plain(groups: &Groups<f64>, is_matrix: bool) -> bool {
    let (open, n) = (groups.open_cities(), groups.city_count());
    n >= 60 && 4 * open <= n && open <= (2_000_000 / n).max(300) || is_matrix && n > MATRIX_CITIES
}

/// Whether a solve with no budget ends after it. A small one goes on, for a proof.
pub(crate) fn is_plain_enough(groups: &Groups<f64>) -> bool {
    groups.city_count() > 300 && 20 * groups.open_cities() <= groups.city_count()
}

/// Whether there is time to make a matrix and gain from it. Points do well without one.
pub(crate) fn is_worth_a_matrix(
    groups: &Groups<f64>,
    is_points: bool,
    seconds: Option<f64>,
) -> bool {
    let (n, count) = (groups.city_count() as f64, groups.count() as f64);
    let (needed, own) = match is_points {
        true => (1e-7 * n * n + 3e-7 * count * count, own_work(0) as f64 / 1e9),
        false => (3e-8 * n * n, f64::INFINITY),
    };
    groups.city_count() < 500
        || groups.city_count() <= MATRIX_CITIES && needed <= seconds.unwrap_or(own)
}

/// From so many strokes on, they are ordered as such before their matrix is made, in this share of
/// the time.
pub(crate) const MANY_STROKES: usize = 250;
pub(crate) const DRAWING_SHARE: f64 = 0.6;

// From the plain solve

/// Under a limit, it gets this share of the time. The rest is for revising and for the bound.
pub(crate) const PLAIN_SHARE: f64 = 0.9;
/// Before there is a tour, a city is taken to add this share of its cheapest arcs in and out.
pub(crate) const DETOUR_SHARE: f64 = 0.5;
pub(crate) const REVISIONS: usize = 3;
pub(crate) const FEWEST_VISITED: usize = 8;
/// For the bound, all costs of points and lists are looked at up to so many cities, and the detours
/// through so many cities that are not chosen.
pub(crate) const SCANNED_CITIES: usize = 3000;
pub(crate) const MOST_SCANNED_DETOURS: usize = 24;

// Annealing

/// The groups near each city that moves lead to.
pub(crate) const NEAR_GROUPS: usize = 12;
/// With fewer, only scattered groups gain from annealing before a population.
pub(crate) const MANY_GROUPS: usize = 250;
/// The matrix of so many cities stays in the cache.
pub(crate) const CACHED_CITIES: usize = 700;
/// The most cities that a move reverses.
pub(crate) const LONGEST_REVERSAL: usize = 2000;
/// The shares of the budget: with no matrix, and in a later turn beside a population.
pub(crate) const LONE_ANNEALING: f64 = 0.85;
pub(crate) const LATER_ANNEALING: f64 = 0.8;
/// Finding the near groups by a look at all costs may take this share of it.
pub(crate) const SCAN_SHARE: f64 = 0.4;

/// A cooling ends after this work or these seconds, whichever comes first.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub work: u64,
    pub seconds: Option<f64>,
}

impl Budget {
    pub fn as_work(self) -> u64 {
        self.seconds.map_or(self.work, |seconds| self.work.min((1e9 * seconds) as u64))
    }
}

/// Where most cities must be visited, the order decides, and the plain search is better at that.
pub(crate) fn suits_annealing(groups: &Groups) -> bool {
    groups.count() >= 40 && 4 * groups.open_cities() > groups.city_count()
}

/// With less work, a cooling ends above a mere descent.
pub(crate) fn least_annealing_work(groups: &Groups) -> u64 {
    4000 * groups.city_count() as u64
}

/// The shares of the budget for the first population's members. Tours through scattered groups
/// have too little in common to be crossed, so one long cooling is best.
pub(crate) fn first_annealings(are_scattered: bool) -> &'static [f64] {
    if are_scattered { &[0.8] } else { &[0.2, 0.06, 0.06, 0.06, 0.06, 0.06, 0.06] }
}

/// Its share of the later turns.
pub(crate) fn annealing_share(is_wanted: bool) -> f64 {
    if is_wanted { 3.0 } else { 0.0 }
}

/// A share of what is left. Beyond some work for each group, a longer cooling gains next to nothing.
pub(crate) fn annealing_budget(share: f64, groups: usize, last_work: u64, run: &Run) -> Budget {
    let most = match (run.seconds_left(), run.settings.iterations.or(run.settings.stall)) {
        (_, Some(iterations)) => iterations.saturating_mul(200_000).min(own_work(0)),
        (Some(_), None) => 10_000_000 * groups as u64,
        (None, None) => own_work(0).max(500_000 * groups as u64),
    };
    let work = most.min(last_work.saturating_sub(run.clock().work()));
    let seconds = run.seconds_left().map(|left| share * left);
    Budget { work: (share * work as f64) as u64, seconds }
}

/// A first cooling, so that an interrupt or a target soon finds a good tour.
pub(crate) fn quick_annealing(groups: usize, run: &Run) -> Budget {
    Budget { work: 10_000 * groups as u64, seconds: run.seconds_left().map(|left| 0.05 * left) }
}

/// As a share of what a city's sixth nearest group costs beyond its second nearest.
pub(crate) fn first_temperature(are_scattered: bool) -> f64 {
    if are_scattered { 1.6 } else { 0.85 }
}

/// The share of that temperature at a share of the way: it falls to a ninth, and then to nothing.
pub(crate) fn cooling(progress: f64) -> f64 {
    if progress < 0.98 { (1.0 + 2.0 * progress).powi(2).recip() } else { 0.0 }
}

// With a matrix

/// Up to so many cities, all costs go into a matrix, of 50 MB at most.
pub(crate) const MATRIX_CITIES: usize = 2500;
/// Up to so many, one is made for an algorithm or a bound that needs it.
pub(crate) const MOST_MATRIX_CITIES: usize = 10_000;
/// Up to so many steps, a millisecond or so, the table is quicker than search and proof.
pub(crate) const TABLE_WORK: f64 = 1e6;
/// Up to so many, it is still quicker than branch and cut, once a search has found a good tour.
pub(crate) const LATE_TABLE_WORK: f64 = 6e7;

/// Floats are coded anew if that makes their steps this much finer, and at most so many times.
pub(crate) const WORTH_RECODING: Cost = 1 << 8;
pub(crate) const RECODINGS: usize = 24;

/// The groups in each list of candidates. Some may be skipped, so it is longer than a search needs.
pub(crate) const CANDIDATE_GROUPS: usize = 14;
/// The assignment is near a tour if its cycles have so many groups on average. Geometry makes them
/// short: two or three.
pub(crate) const LONG_CYCLE: usize = 5;
/// Direction hardly matters if turning a triangle round changes it by less than this share of what
/// a wrong choice of neighbour costs. So many triangles are enough to tell.
pub(crate) const TWIST: f64 = 0.15;
pub(crate) const TWIST_SAMPLE: usize = 1000;
/// The groups near each city that a merge of subtours tries, and the arcs of a subtour that a
/// thorough one tries against every arc of the tour.
pub(crate) const MERGE_BREADTH: usize = 8;
pub(crate) const MERGE_SCANS: usize = 100;

/// The arcs into which a group is tried.
pub(crate) const INSERTION_PLACES: usize = 6;
/// On each side of a change, so many cities are chosen anew.
pub(crate) const CHOICE_REACH: usize = 2;
/// The most groups that one move skips. Longer skips lose clusters that are worth a visit.
pub(crate) const LONGEST_SKIP: usize = 3;

/// The heads tried at each step of a chain, and how many of its steps may lead to visited groups.
/// Near the assignment, reduced costs cut chains short, so long ones are cheap.
pub(crate) fn chain_breadth(is_near_assignment: bool) -> (&'static [usize], usize) {
    if is_near_assignment { (&[6, 3, 2, 2, 1], 4) } else { (&[4, 2, 2], 2) }
}

/// A new tour begins with skips dearer by about this share, which falls to this share of itself,
/// up to so many times.
pub(crate) const SURCHARGE: f64 = 2.0;
pub(crate) const SURCHARGE_FALL: f64 = 0.35;
pub(crate) const SURCHARGE_STEPS: usize = 3;
/// The most groups that a mutation takes out, and the most in a stretch that it moves.
pub(crate) const MOST_RUINED: usize = 12;
pub(crate) const LONGEST_STRETCH: usize = 12;

/// The most children of a member by crossover, and the least by mutation.
pub(crate) const CHILDREN: usize = 8;
pub(crate) const MUTANTS: usize = 1;
/// A population ends after so many generations with no better tour,
pub(crate) const PATIENCE: u32 = 15;
/// or so many in which no member improves or most are as short as the best.
pub(crate) const IDLE: u32 = 3;
/// Below so many groups in the whole population, a generation is too short to share out.
pub(crate) const PARALLEL_GROUPS: usize = 2000;

/// The population of a round. The first is small, for a good tour soon: most so where the proof
/// is the quicker way, and least where skips allow tours of very different shapes.
pub(crate) fn population(
    round: usize,
    groups: &Groups,
    is_near_assignment: bool,
    settings: &Settings,
) -> usize {
    let has_skips = 10 * groups.needed().count() < 9 * groups.count();
    let first = match groups.count() {
        _ if is_near_assignment => 5,
        30..300 if has_skips => 25,
        _ => 10,
    };
    settings.population.unwrap_or((first << round.min(6)).min(2_000_000 / groups.count()))
}

/// A population of up to `wanted`, if the work left would do for `affordable` members like the last.
pub(crate) fn affordable_population(wanted: usize, affordable: u64) -> Option<usize> {
    let size = (affordable / 4 * 3).min(wanted as u64) as usize;
    (3 * size >= wanted).then_some(size)
}

/// The rounds of a search with no budget.
pub(crate) fn own_rounds(groups: usize, settings: &Settings) -> usize {
    match groups {
        _ if settings.population.is_some() => 1,
        ..30 => 2,
        30..100 | 1000.. => 3,
        _ => 4,
    }
}

/// The rounds before the proof gets its first turn.
pub(crate) fn opening_rounds(is_promising: bool) -> usize {
    if is_promising { 1 } else { 3 }
}

/// The proof's work for each unit of the population's.
pub(crate) fn proof_share(is_promising: bool) -> f64 {
    if is_promising { 8.0 } else { 1.0 / 3.0 }
}

/// Its turn after a round with so many children, in the linear program's units.
pub(crate) fn proof_work(children: u64, groups: usize, is_promising: bool) -> u64 {
    let third = children.max(1) * (1500 + 10 * groups as u64);
    if is_promising { 24 * third } else { third }
}

/// The proof's work at the end of a search with no budget: a few tenths of a second at most.
pub(crate) fn last_proof_work(cities: usize) -> u64 {
    (20_000 * (cities as u64).pow(2)).clamp(20_000_000, 200_000_000)
}

/// The proof's work that counts as an iteration.
pub(crate) const PROOF_ITERATION: u64 = 50_000_000;

/// The linear program begins with arcs to and from so many groups at each city.
pub(crate) const FIRST_GROUPS: usize = 3;
/// Cuts are sought around so many groups, and go once they have been slack for so many rounds.
pub(crate) const CUT_ROOTS: usize = 3;
pub(crate) const IDLE_ROUNDS: u32 = 6;
/// A node branches once a round gains less than this share of its gap, so many times.
pub(crate) const TAIL_OFF: f64 = 0.02;
pub(crate) const SLOW_ROUNDS: u32 = 3;
/// Of so many columns to branch on, so many are tried, with so many pivots each way.
pub(crate) const BRANCH_CANDIDATES: usize = 20;
pub(crate) const PROBES: usize = 10;
pub(crate) const PROBE_PIVOTS: usize = 25;

// With no matrix

/// The arcs that show the scale of a function's costs, or the stand-ins for "never" in a matrix.
pub(crate) const SAMPLE: usize = 4096;
/// A function's scale reaches this many times the sample's spread beyond it.
pub(crate) const HEADROOM: f64 = 16.0;
/// The earlier turns would not better an annealed tour.
pub(crate) const TURN_AFTER_ANNEALING: usize = 2;

/// About what a thorough ordering takes.
pub(crate) fn full_order_work(groups: usize) -> u64 {
    1_000_000 * groups as u64
}

/// Fewer chosen cities are left to the parts.
pub(crate) const FEWEST_ORDERED: usize = 40;
/// Strokes are ordered as such unless more than this share of the cities cannot be turned.
pub(crate) const ONE_WAY_SHARE: f64 = 0.2;
/// Under a time limit, the bound and each later ordering take at most these shares of what is left.
pub(crate) const BOUND_SHARE: f64 = 0.2;
pub(crate) const ORDER_SHARE: f64 = 0.4;
/// A part is full at so many cities, and has so many of one group at most.
pub(crate) const MOST_PART_CITIES: usize = 1200;
pub(crate) const PART_CHOICES: usize = 60;

/// How many groups a part has, and how hard it is searched.
#[derive(Clone, Copy)]
pub(crate) struct PartPass {
    pub groups: usize,
    pub population: usize,
    pub generations: Option<u64>,
}

/// The turns of ordering and parts in a search with no budget.
pub(crate) fn own_turns(groups: usize) -> usize {
    match groups {
        ..3000 => 5,
        3000..20_000 => 4,
        _ => 3,
    }
}

/// The passes of a turn. The first ones are a mere descent. Only large parts hold several strands
/// of the tour that lie side by side, and can link them anew.
pub(crate) fn part_passes(turn: usize) -> [PartPass; 2] {
    let pass = |groups, population, generations| PartPass { groups, population, generations };
    match turn {
        0 => [pass(8, 1, Some(0)), pass(20, 2, Some(0))],
        1 => [pass(30, 2, Some(2)); 2],
        2 => [pass(80, 4, Some(6)); 2],
        _ => [pass((60 * turn).min(400), (3 * turn).min(30), None); 2],
    }
}

// What steps charge to the clock, in nanoseconds

/// One cost: in a scan of the matrix, between points in a plane, and from any instance.
pub(crate) const CELL_SCAN_WORK: usize = 3;
pub(crate) const PLANAR_COST_WORK: usize = 6;
pub(crate) const COST_WORK: usize = 14;
/// Filling and coding a cell of the matrix, and ranking a group for a city's candidates.
pub(crate) const CELL_WORK: usize = 25;
pub(crate) const RANKING_WORK: usize = 20;
/// A search of the spatial index, and a point that a wider one meets.
pub(crate) const SEARCH_WORK: usize = 400;
pub(crate) const MEETING_WORK: usize = 30;
/// A city that annealing reverses.
pub(crate) const STEP_WORK: usize = 6;
/// For each group of a child.
pub(crate) const CHILD_WORK: usize = 20;

/// A cost from anywhere in the matrix, which outgrows the cache.
pub(crate) fn matrix_cost_work(groups: &Groups) -> usize {
    2 + groups.city_count() / 300
}

/// A move that annealing tries.
pub(crate) fn move_work(cost_work: usize) -> usize {
    20 + 4 * cost_work
}

/// A descent's look at one group.
pub(crate) fn descent_step_work(groups: &Groups) -> usize {
    let (cities, count) = (groups.city_count(), groups.count());
    let cache_misses = cities.min(MATRIX_CITIES).pow(2) / 8000;
    400 + 80 * cities / count + count / 8 + cache_misses
}
