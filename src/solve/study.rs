//! The heuristics of the study by Johnson et al., by name.

use crate::budget::Run;
use crate::options::Algorithm;
use crate::problem::Costs;
use crate::{Error, Result};

pub(super) fn solve(algorithm: Algorithm, _costs: &impl Costs, _run: &mut Run) -> Result<()> {
    Err(Error::Internal(format!("{algorithm:?} is not built yet")))
}
