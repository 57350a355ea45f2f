//! The Held-Karp bound.

use crate::budget::Run;
use crate::problem::Costs;
use crate::{Cost, Error, Result};

/// Computes the bound as far as the budget allows, and raises the run's. Returns its whole part
/// and its fraction.
pub(crate) fn bound(_costs: &impl Costs, _run: &mut Run) -> Result<(Cost, f64)> {
    Err(Error::Internal("the Held-Karp bound is not built yet".into()))
}
