//! The heuristics of the study by Johnson et al., by name.

use crate::budget::Run;
use crate::options::Algorithm;
use crate::problem::Costs;
use crate::{Error, Result, construct};

pub(super) fn solve(algorithm: Algorithm, costs: &impl Costs, run: &mut Run) -> Result<()> {
    match algorithm {
        Algorithm::NearestNeighbour => construct::nn(costs, run),
        Algorithm::Greedy => construct::greedy(costs, run),
        Algorithm::Patch => construct::patch(costs, run),
        Algorithm::RepeatedAssignment => construct::ra(costs, run),
        Algorithm::ContractOrPatch => construct::cop(costs, run),
        Algorithm::Zhang => construct::zhang(costs, run),
        Algorithm::Zhang2 => construct::zhang2(costs, run),
        _ => Err(Error::Internal(format!("{algorithm:?} is not built yet"))),
    }
}
