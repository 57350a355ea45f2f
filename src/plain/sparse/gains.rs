//! Costs as an ordinary cost, less a gain on a few arcs.
//!
//! The ordinary cost may have one term for the tail and one for the head, since every tour pays
//! each of those once. A few arcs may cost more than is ordinary, or be missing. The bound counts
//! them as ordinary, and a tour avoids them when it strings its paths together.

use super::graph::{Arc, Graph};
use crate::base::{Clock, DisjointSets};
use crate::problem::sparse::Sparse;
use crate::problem::{Costs, LONGEST, ordinary};
use crate::run::tuning::sparse::{self as tuning, work};
use crate::{City, Cost, Result, memory, tour};

/// So many arcs show whether the gains are symmetric.
const SAMPLE: usize = 32;
/// So many paths are tried for one that can come next.
const LOOKAHEAD: usize = 64;

pub(super) struct Gains {
    pub graph: Graph,
    /// The length of a tour of ordinary arcs.
    pub ordinary_length: Cost,
    ordinary: Ordinary,
    /// The cost of a missing arc.
    penalty: Cost,
}

enum Ordinary {
    Same(Cost),
    Sum { tails: Vec<Cost>, heads: Vec<Cost> },
}

impl Gains {
    /// `None` if the arcs that are not listed are missing.
    pub fn of_list(list: &Sparse, penalty: Cost, clock: &Clock) -> Result<Option<Self>> {
        let mut arcs = memory::with_capacity(list.listed_count())?;
        for tail in list.cities() {
            let cheaper = list.row(tail).iter().filter(|&&(_, cost)| cost < list.other);
            arcs.extend(cheaper.map(|&(head, cost)| Arc { tail, head, gain: list.other - cost }));
        }
        let free_arcs = list.free_tail.iter().chain(&list.free_head).count();
        Ok((list.other < penalty).then(|| Self {
            graph: Graph::new(list.size(), arcs, clock),
            ordinary_length: list.other * (list.size() - free_arcs) as Cost,
            ordinary: Ordinary::Same(list.other),
            penalty,
        }))
    }

    /// `None` if too many arcs are not ordinary, or the matrix's schedule would be quicker.
    pub fn of_matrix(costs: &impl Costs, penalty: Cost, clock: &Clock) -> Result<Option<Self>> {
        let n = costs.size();
        let Some(heads) = ordinary::head_terms(costs, ordinary::Rows::Most, clock)? else {
            return Ok(None);
        };
        let tails = ordinary::tail_terms(costs, &heads, clock)?;
        let dearest = |terms: &[Cost]| terms.iter().copied().max().unwrap_or(0);
        if dearest(&tails) + dearest(&heads) >= penalty.min(2 * (LONGEST / n as Cost)) {
            return Ok(None);
        }
        // With no time for the matrix's assignment, a greedy tour is the best there is.
        let needed = tuning::ASSIGNMENT_SECONDS_PER_CELL * (n * n) as f64;
        let has_time = clock.seconds_left().is_none_or(|left| left > needed);
        let first_rows = tuning::first_rows(n);
        let mut arcs = memory::with_capacity(2 * n)?;
        let mut row = memory::with_capacity(n)?;
        for (tail, &term) in (0..).zip(&tails) {
            costs.scan_row(tail, &heads, term, |head, priced| {
                row.push(Arc { tail, head, gain: term - priced });
                term
            });
            clock.charge(costs.row_work() + work::LISTED * row.len());
            row.drain(..).try_for_each(|arc| memory::push(&mut arcs, arc))?;
            // The first rows may have more than their share, as a hub's does.
            if arcs.len() > tuning::most_arcs_per_row(n) * n.min(tail as usize + 8 + n / 8) {
                return Ok(None);
            }
            if tail as usize + 1 == first_rows && has_time && suits_a_matrix(n, &arcs, first_rows)?
            {
                return Ok(None);
            }
        }
        let terms = tails.iter().chain(&heads).map(|&term| i128::from(term));
        Ok(Some(Self {
            graph: Graph::new(n, arcs, clock),
            ordinary_length: terms.sum::<i128>() as Cost,
            ordinary: Ordinary::Sum { tails, heads },
            penalty,
        }))
    }

    /// Whether the gains are symmetric, and mostly in one large part. The assignment then has
    /// cycles of two arcs everywhere, and is no use.
    pub fn is_undirected(&self, costs: &impl Costs) -> Result<bool> {
        let Graph { size, arcs } = &self.graph;
        if arcs.len() < tuning::LEAST_UNDIRECTED_ARCS {
            return Ok(false);
        }
        let has_reverse = |&Arc { tail, head, gain }: &Arc| {
            self.ordinary.cost(head, tail) - costs.cost(head, tail) == gain
        };
        let sample = arcs.iter().step_by(arcs.len() / SAMPLE).take(SAMPLE);
        let pairs = sample.filter(|arc| has_reverse(arc)).count();
        Ok(4 * pairs > 3 * SAMPLE && hang_together(*size, arcs)?)
    }

    /// A tour that follows the paths of a cover, and its length. `None` if it needs a missing arc.
    pub fn tour(
        &self,
        cover: &[bool],
        costs: &impl Costs,
        clock: &Clock,
    ) -> Result<Option<(Vec<City>, Cost)>> {
        let n = self.graph.size;
        let order = self.graph.tour(cover, n, |paths| self.avoid_dear_arcs(paths, costs))?;
        clock.charge(work::SETUP + work::TOUR_CITY * n);
        let present =
            |(tail, head)| Some(costs.cost(tail, head)).filter(|&cost| cost < self.penalty);
        let length: Option<Cost> = tour::arcs(&order).map(present).sum();
        Ok(length.map(|length| (order, length)))
    }

    /// Reorders paths, given by their first and last cities, where a dear arc would join two.
    fn avoid_dear_arcs(&self, paths: &mut [(City, City)], costs: &impl Costs) {
        let fits = |(_, tail): (City, City), (head, _): (City, City)| {
            costs.cost(tail, head) <= self.ordinary.cost(tail, head)
        };
        let count = paths.len();
        for at in 1..count {
            let is_last = at + 1 == count;
            let goes_on = |&later: &usize| {
                fits(paths[at - 1], paths[later]) && (!is_last || fits(paths[at], paths[0]))
            };
            if let Some(later) = (at..count).take(LOOKAHEAD).find(goes_on) {
                paths.swap(at, later);
                continue;
            }
            // It goes between two earlier ones.
            let has_room =
                |&place: &usize| fits(paths[place - 1], paths[at]) && fits(paths[at], paths[place]);
            if let Some(place) = (1..at).rev().take(LOOKAHEAD).find(has_room) {
                paths[place..=at].rotate_right(1);
            }
        }
    }
}

impl Ordinary {
    fn cost(&self, tail: City, head: City) -> Cost {
        match self {
            Self::Same(cost) => *cost,
            Self::Sum { tails, heads } => tails[tail as usize] + heads[head as usize],
        }
    }
}

/// Many arcs to a row pay only if they fall into parts. Where they are all equal, the matrix's
/// search for twins is quicker still.
fn suits_a_matrix(n: usize, arcs: &[Arc], rows: usize) -> Result<bool> {
    let are_equal = |pair: &[Arc]| pair[0].tail != pair[1].tail || pair[0].gain == pair[1].gain;
    let are_many = arcs.len() > tuning::FEW_ARCS_PER_ROW * rows;
    Ok(are_many && (arcs.windows(2).all(are_equal) || hang_together(n, arcs)?))
}

/// Whether most of the arcs are connected to each other.
fn hang_together(n: usize, arcs: &[Arc]) -> Result<bool> {
    let mut components = DisjointSets::new(n)?;
    for arc in arcs {
        components.join(arc.tail, arc.head);
    }
    let mut counts = memory::filled(0, n)?;
    arcs.iter().for_each(|arc| counts[components.find(arc.tail) as usize] += 1);
    Ok(counts.iter().any(|count| 2 * count > arcs.len()))
}
