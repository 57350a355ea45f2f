//! The problem with choices: a cycle through one city of each group that is not skipped.
//!
//! Every group pays once, for the arc that leaves it or for being skipped. So all tours have the
//! same number of terms, as [`Coding`](crate::problem::Coding) needs. The cost from a city to itself
//! is that of a tour of this city alone.

mod computed;
mod matrix;

pub(crate) use computed::ComputedGroups;
pub(crate) use matrix::GroupMatrix;
