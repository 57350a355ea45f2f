//! Proofs of optimality.

use crate::budget::Run;
use crate::problem::Costs;
use crate::{Error, Result};

/// Goes on from the run's best tour until it is proved optimal or the budget ends.
pub(crate) fn prove(_costs: &impl Costs, _run: &mut Run) -> Result<()> {
    Err(Error::Internal("branch and cut is not built yet".into()))
}
