//! Efforts for groups and skip costs.

use crate::model::options::Settings;
use crate::problem::Groups;

// With a matrix

/// Up to so many cities, all costs go into a matrix, of 50 MB at most.
pub(crate) const MATRIX_CITIES: usize = 2500;
/// But points go without, from so many on, if the time limit is less than this for each cell.
pub(crate) const LEAST_HURRIED_CITIES: usize = 500;
pub(crate) const SECONDS_PER_CELL: f64 = 1e-7;
/// Up to so many, one is made for an algorithm or a bound that needs it.
pub(crate) const MOST_MATRIX_CITIES: usize = 10_000;
/// Up to so many steps, a millisecond or so, the table is quicker than search and proof.
pub(crate) const TABLE_WORK: f64 = 1e6;
/// Up to so many, it is still quicker than branch and cut, once a search has found a good tour.
pub(crate) const LATE_TABLE_WORK: f64 = 6e7;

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

/// The rounds of a search with no budget.
pub(crate) fn own_rounds(groups: usize, settings: &Settings) -> usize {
    match groups {
        _ if settings.population.is_some() => 1,
        ..30 => 2,
        30..100 | 1000.. => 3,
        _ => 4,
    }
}

/// The proof's work after a round with so many children. One that is promising gets several times
/// what the round took. Any other waits while better tours are cheap, and then gets about a third.
pub(crate) fn proof_work(round: usize, children: u64, groups: usize, is_promising: bool) -> u64 {
    let third = children * (1500 + 10 * groups as u64);
    match round {
        _ if is_promising => 24 * third,
        ..2 => 0,
        _ => third,
    }
}

/// The proof's work at the end of a search with no budget: a few tenths of a second at most.
pub(crate) fn last_proof_work(cities: usize) -> u64 {
    (20_000 * (cities as u64).pow(2)).clamp(20_000_000, 200_000_000)
}

/// The proof's work that counts as an iteration.
pub(crate) const PROOF_ITERATION: u64 = 50_000_000;

// With no matrix

/// Fewer chosen cities are left to the windows.
pub(crate) const FEWEST_ORDERED: usize = 40;
/// Strokes are ordered as such unless more than this share of the cities cannot be turned.
pub(crate) const ONE_WAY_SHARE: f64 = 0.2;
/// Under a time limit, the bound and each later ordering take at most these shares of what is left.
pub(crate) const BOUND_SHARE: f64 = 0.2;
pub(crate) const ORDER_SHARE: f64 = 0.4;
/// A window is full at so many cities, and has so many of one group at most.
pub(crate) const MOST_WINDOW_CITIES: usize = 1200;
pub(crate) const WINDOW_CHOICES: usize = 60;

/// How many groups a window has, and how hard it is searched.
#[derive(Clone, Copy)]
pub(crate) struct WindowPass {
    pub groups: usize,
    pub population: usize,
    pub generations: Option<u64>,
}

/// The turns of ordering and windows in a search with no budget.
pub(crate) fn own_turns(groups: usize) -> usize {
    match groups {
        ..3000 => 5,
        3000..20_000 => 4,
        _ => 3,
    }
}

/// The passes of a turn. The first ones are a mere descent. Only large windows hold several strands
/// of the tour that lie side by side, and can link them anew.
pub(crate) fn window_passes(turn: usize) -> [WindowPass; 2] {
    let pass = |groups, population, generations| WindowPass { groups, population, generations };
    match turn {
        0 => [pass(8, 1, Some(0)), pass(20, 2, Some(0))],
        1 => [pass(30, 2, Some(2)); 2],
        2 => [pass(80, 4, Some(6)); 2],
        _ => [pass((60 * turn).min(400), (3 * turn).min(30), None); 2],
    }
}
