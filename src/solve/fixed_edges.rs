//! Chains of cities that a tour must follow in either direction, as symmetric TSPLIB files fix them.
//!
//! Their arcs get a bonus that outweighs any tour, and all arcs pay a toll that takes it back. A tour
//! along all chains then has its own length, and any other is longer than every such tour.

use crate::base::{StableSort, refuse};
use crate::model::options::Objective;
use crate::run::tuning::large::LARGEST_MATRIX;
use crate::run::{Outcome, Session};
use crate::{Error, Instance, Result, StopReason, memory};

/// The outcome's plan leaves a chain only if the solver has found none that keeps to them all.
pub(super) fn solve(session: &Session, solver: fn(&Session) -> Result<Outcome>) -> Result<Outcome> {
    if !suits_tolls(session) {
        refuse!(
            "several chains of fixed edges do not combine with times, groups or skip costs, or \
             with another objective than the length"
        );
    }
    let mut options = session.options.clone();
    options.add_start_tour(&along_chains(session.instance));
    let (tolled, error) = with_tolls(session.instance)?;
    let mut outcome = solver(&Session { instance: &tolled, options: &options, ..*session })?;
    outcome.settle(tolled.arcs_length(&outcome.plan)?);
    outcome.is_exact &= error == 0.0;
    outcome.lower_bound -= error;
    Ok(outcome)
}

/// Where tolls would change what a plan is worth, the bound is that of the problem with no chains.
pub(super) fn bound(session: &Session, bound: impl Fn(&Session) -> Result<f64>) -> Result<f64> {
    if !suits_tolls(session) {
        return bound(session);
    }
    let (tolled, error) = with_tolls(session.instance)?;
    Ok(bound(&Session { instance: &tolled, ..*session })? - error)
}

/// The error for an outcome whose plan leaves a chain.
pub(super) fn no_tour(outcome: &Outcome) -> Error {
    let finding = "keeps to the fixed edges and the other constraints";
    match outcome.stop_reason {
        StopReason::Optimal => Error::Infeasible(format!("no tour exists: none {finding}")),
        _ => Error::NoTourFound(format!("the search found no tour that {finding}")),
    }
}

/// Whether every tour has the same number of arcs, and is worth their sum.
fn suits_tolls(Session { instance, options, .. }: &Session) -> bool {
    let objective = options.settings.objective;
    objective == Objective::Length && !instance.is_timed(objective) && !instance.has_choices()
}

/// The same problem with no chains, and the most by which rounding has changed a tour's length.
fn with_tolls(instance: &Instance) -> Result<(Instance<'static>, f64)> {
    let n = instance.size();
    if n > LARGEST_MATRIX {
        refuse!("several chains of fixed edges are solved for {LARGEST_MATRIX} cities at most");
    }
    let mut cells = memory::with_capacity(n * n)?;
    for (from, to) in (0..n).flat_map(|from| (0..n).map(move |to| (from, to))) {
        cells.push(instance.cost(from, to)?.map_or(f64::INFINITY, |cost| cost.to_f64()));
    }
    let present = || cells.iter().copied().filter(|cost| cost.is_finite());
    let (least, most) = (present().fold(0.0, f64::min), present().fold(0.0, f64::max));
    let are_whole = present().all(|cost| cost.fract() == 0.0);

    let step = 2.0 * (most - least) + f64::from(are_whole);
    let arcs = n - usize::from(instance.path.is_some());
    let toll = step * instance.chain_edges().count() as f64;
    cells.iter_mut().for_each(|cost| *cost += toll);
    for [one, other] in instance.chain_edges() {
        cells[one * n + other] -= step * arcs as f64;
        cells[other * n + one] -= step * arcs as f64;
    }
    let error = 2.0 * f64::EPSILON * step * (n * n) as f64;
    let tolled = Instance::from_vec(n, cells)?.constrained_like(instance)?;
    Ok((tolled, if are_whole && error < 1.0 { 0.0 } else { error }))
}

/// A tour that keeps to the chains, for algorithms that would not find one.
fn along_chains(instance: &Instance) -> Vec<usize> {
    let mut is_free = vec![true; instance.size()];
    instance.chains.iter().flatten().for_each(|&city| is_free[city] = false);
    let singles = (0..instance.size()).filter(|&city| is_free[city]).map(|city| vec![city]);
    let mut pieces: Vec<_> = instance.chains.iter().cloned().chain(singles).collect();
    let (first, last) = instance.path.unwrap_or_default();
    for piece in &mut pieces {
        if piece.last() == first.as_ref() || piece.first() == last.as_ref() {
            piece.reverse();
        }
    }
    pieces.stable_sort_by_key(|piece| {
        (piece.first() != first.as_ref(), piece.last() == last.as_ref())
    });
    pieces.concat()
}
