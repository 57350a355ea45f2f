//! Lower bounds, and the candidate arcs that their prices rank.

mod assignment;
mod candidates;
pub(crate) mod held_karp;
pub(crate) mod one_tree;
mod sparse_assignment;
mod tolls;

pub(crate) use assignment::{Assignment, AssignmentSolver};
pub(crate) use candidates::{Candidate, CandidateLists, Candidates, Shortlist};
pub(crate) use tolls::Tolls;
