//! What steps charge to the clock, in nanoseconds of one core.
//!
//! Reading costs comes on top: see `Costs::cost_work` and `Costs::row_work`. Changing a number here
//! changes the tours that a work limit gives.

// The run

/// A look at the budget.
pub const LOOK: usize = 30;
/// The least that a method's turn counts for.
pub const LEAST_TURN: u64 = 1000;
/// A simple pass over a tour, for each city.
pub const TOUR_CITY: usize = 3;

// Passes over a matrix

/// Writing a cell of a new matrix.
pub const CELL: usize = 3;
/// Keeping a row's few best arcs, beside scanning it.
pub const SHORTLIST: usize = 400;
/// Ranking and listing a candidate arc.
pub const CANDIDATE: usize = 35;
/// Contracting and pricing a pair of zones.
pub const ZONE_PAIR: usize = 10;
/// Trying a detour between families, for so many pairs.
pub const FAMILY_PAIRS_PER_NANOSECOND: usize = 2;
/// Setting the Held-Karp program up, for each city.
pub const PROGRAM_CITY: usize = 500;

// The population

/// Comparing the parents, for each city.
pub const MATING_CITY: usize = 3;
/// Following an arc in which they differ.
pub const DIFFERING_ARC: usize = 35;
/// Trying a child, and each arc that it exchanges.
pub const CHILD: usize = 100;
pub const CHILD_ARC: usize = 30;
/// Merging a subtour, and each way out of it that is looked at.
pub const MERGE: usize = 200;
pub const OPENING: usize = 8;
/// Making a member of a tour, for each city.
pub const MEMBER_CITY: usize = 25;
/// Taking an arc in its turn, for a greedy tour.
pub const GREEDY_ARC: usize = 10;
/// A bid for a shaken cover.
pub const BID: usize = 60;
/// A look for a segment exchange at one city.
pub const EXCHANGE_LOOK: usize = 70;
/// A move of a Lin-Kernighan chain.
pub const CHAIN_MOVE: usize = 70;

// Without a matrix

/// Asking for the cost of a link, where it is not known how that is computed.
pub const LINK: usize = 20;
/// Finding a point's neighbours in the spatial index.
pub const NEIGHBOUR_SEARCH: usize = 1000;
/// Placing an end at one level of a bisection.
pub const BISECTION_LEVEL: usize = 10;
/// For each end, in neighbour descent: exploring, answering, a sweep of prices, and sorting its list.
pub const EXPLORED_END: usize = 350;
pub const ANSWERED_END: usize = 60;
pub const SWEPT_END: usize = 8;
pub const SORTED_END: usize = 60;
/// Offering a link to a list.
pub const OFFERED_LINK: usize = 20;
/// Sorting a link into a graph, or into the order of a greedy tour.
pub const SORTED_LINK: usize = 40;
/// A pass over a graph, for each link.
pub const VISITED_LINK: usize = 8;
/// Pricing and sorting a way to patch two cycles.
pub const PATCH: usize = 150;
/// A step of a shortest path.
pub const PATH_STEP: usize = 200;
/// A pass that follows a linked tour, for each end.
pub const LINKED_END: usize = 8;
/// Halving a region, for each city.
pub const HALVED_CITY: usize = 100;
/// Setting the search of a region up, for each end.
pub const REGION_END: usize = 100;
/// A step of that search, and a kick or a few looks beside their steps.
pub const KICK_STEP: usize = 22;
pub const KICK: usize = 300;
/// Inserting a city beside one of its neighbours.
pub const INSERTION: usize = 2000;
/// For the lightest tree: an arc in one round, and a point that the search of the index meets.
pub const TREE_ARC: usize = 6;
pub const TREE_VISIT: usize = 25;
/// A step of the ascent, for each city.
pub const ASCENT_CITY: usize = 30;

// The study's heuristics

/// A look at one city: by 3-opt, by HyperOpt with subpaths of two arcs, and by 2-opt.
pub const THREE_OPT_LOOK: usize = 250;
pub const HYPER_OPT_LOOK: usize = 400;
pub const TWO_OPT_LOOK: usize = 200;
/// A step of a chain: by Kanellakis and Papadimitriou's search, and by Helsgaun's.
pub const KP_STEP: usize = 450;
pub const FIVE_OPT_STEP: usize = 1500;
/// For each city: a 1-tree, and a restart with its merge.
pub const ONE_TREE_CITY: usize = 200;
pub const TRIAL_CITY: usize = 80;
/// Ranking an arc by its alpha.
pub const ALPHA_ARC: usize = 6;
/// Patching a cover from short lists, for each city.
pub const PATCHED_CITY: usize = 50;
