//! Ridding a first tour of its penalties, with no candidates.
//!
//! Nearest neighbour runs into dead ends, and leaves them by arcs that stand for "never". Its
//! longest stretch without one is good, and the other cities mostly fit into that somewhere.

use crate::problem::Costs;
use crate::run::tuning;
use crate::{City, Cost, tour};

/// The longest stretch of `tour` with no penalty, to be completed by insertion, and the cost
/// above which an arc is one. `None` if the tour pays no penalties that matter.
pub(crate) fn stretch_to_keep(costs: &impl Costs, tour: &[City]) -> Option<(Vec<City>, Cost)> {
    let paid: Vec<Cost> = tour::arcs(tour).map(|(tail, head)| costs.cost(tail, head)).collect();
    // A penalty costs more than all the arcs that are far cheaper than it is.
    let dearest = *paid.iter().max()?;
    let penalty = dearest / tuning::PENALTY_SPREAD;
    if paid.iter().filter(|&&cost| cost <= penalty).sum::<Cost>() >= dearest {
        return None;
    }
    let is_penalty = |&(tail, head): &(City, City)| costs.cost(tail, head) > penalty;
    let mut order = tour.to_vec();
    order.rotate_left(paid.iter().position(|&cost| cost == dearest)? + 1);
    let stretches = order.chunk_by(|&tail, &head| !is_penalty(&(tail, head)));
    let longest = stretches.max_by_key(|stretch| stretch.len())?;

    // Insertion cannot replace a penalty by a long way round, so the stretch should close without.
    let last = longest.len() - 1;
    let ends = |dropped: usize| (0..=dropped).map(move |front| (front, last - (dropped - front)));
    let mut choices = (0..=last / tuning::TRIMMED_ONE_IN).flat_map(ends);
    let closed = choices.find(|&(first, last)| !is_penalty(&(longest[last], longest[first])));
    let (first, last) = closed.unwrap_or((0, last));
    Some((longest[first..=last].to_vec(), penalty))
}
