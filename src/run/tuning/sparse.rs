//! The efforts on costs that are mostly the same. Work is in about nanoseconds.

/// A matrix is sparse if no more arcs than this gain in its average row.
pub fn most_arcs_per_row(n: usize) -> usize {
    (n / 3).min(128)
}

/// With more than so many in each of its first rows, it must also fall into parts, unless there is
/// too little time for the matrix's assignment.
pub const FEW_ARCS_PER_ROW: usize = 10;
pub const ASSIGNMENT_SECONDS_PER_CELL: f64 = 3e-9;

pub fn first_rows(n: usize) -> usize {
    12 + n / 16
}

/// From so many arcs on, symmetric gains go to the general schedule after their first tour.
pub const LEAST_UNDIRECTED_ARCS: usize = 1000;

/// A list is sparse with no more arcs than this.
pub fn most_listed_arcs(n: usize) -> usize {
    n.saturating_mul((n / 3).max(3))
}

/// Up to so many arcs, a tour is made well within the tolerance of any time limit.
pub const QUICK_TOUR_ARCS: usize = 50_000;

/// The search for forced arcs goes on while a pass drops more than one arc in so many.
pub const LEAST_SHRINKING: usize = 8;
/// The tree gives up on a cover with more cycles than this, those that it has opened included.
pub const DEEPEST_TREE: usize = 100;
/// Under a limit, it takes at most this share of what is left for one part.
pub const TREE_SHARE: f64 = 0.5;
/// A part's bound is weak with so many cycles and a gap of this share. Its tree then gets so many
/// times less work.
pub const MANY_CYCLES: usize = 8;
pub const WIDE_GAP: f64 = 0.1;
pub const WEAK_BOUND_IMPATIENCE: u64 = 10;

/// An assignment that takes longer shows costs of another kind, such as distances to neighbours.
pub fn assignment_work(arcs: usize) -> u64 {
    100_000 + 2000 * arcs as u64
}

/// About what the general solver would take for a part.
pub fn tree_work(cities: usize, arcs: usize) -> u64 {
    100_000 + 3000 * arcs.min(2 * cities) as u64
}

/// A part that the tree gives up on becomes a matrix, up to so many cities.
pub const LARGEST_HARD_PART: usize = 1000;
/// Under a limit, it takes at most this share of what is left.
pub const HARD_PART_SHARE: f64 = 0.25;
/// Such parts are joined by new cycles and solved again at most so many times.
pub const HARD_ROUNDS: usize = 20;

/// What steps charge to the clock.
pub mod work {
    /// The few allocations at the start of a step.
    pub const SETUP: usize = 250;
    /// For each city or arc: a simple pass, and putting it in a new list.
    pub const PASSED: usize = 6;
    pub const LISTED: usize = 18;
    /// Sorting the arcs: one comparison, and one arc by its part.
    pub const COMPARISON: usize = 3;
    pub const SORTED_MEMBER: usize = 30;
    /// For each arc: a greedy cover with its exchanges, and a pass for forced arcs.
    pub const GREEDY_ARC: usize = 35;
    pub const FORCING_ARC: usize = 25;
    /// Making and pricing a tour, for each city.
    pub const TOUR_CITY: usize = 30;
    /// In the search for a path: looking at an arc, and an end that enters the queue.
    pub const LINK: usize = 5;
    pub const QUEUED_END: usize = 50;
    /// Forbidding an arc and allowing it again, beside the searches.
    pub const BRANCH: usize = 60;
}
