//! What the caller wants beside a tour, and how near the run is to it.

use crate::Cost;
use crate::model::options::{Algorithm, BoundChoice};
use crate::run::{Run, tuning};

/// The caller may want no more than the assignment bound. But where arcs are missing, it can take
/// the tree to find any tour, or to show that there is none.
pub(super) fn wants_proof(run: &Run) -> bool {
    run.settings.bound != BoundChoice::Assignment
        || run.settings.algorithm == Algorithm::Exact
        || run.units.penalty < Cost::MAX
}

pub(super) fn is_nearly_closed(run: &Run) -> bool {
    ((run.length() - run.bound()) as f64) < tuning::NEARLY_CLOSED * run.net(run.length())
}

/// Whether the caller has asked for the Held-Karp bound, or for a proof.
pub(super) fn is_bound_required(run: &Run) -> bool {
    run.settings.bound == BoundChoice::HeldKarp || run.settings.algorithm == Algorithm::Exact
}
