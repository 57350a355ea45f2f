//! A lone route under precedences, windows and choices, as matrices of integers; what its rules
//! imply; and the prices of its assignment. The beam and the linear program work on this.

mod least_times;
mod limits;
mod prices;
mod problem;
mod relation;
mod tightening;

pub(super) use least_times::LeastTimes;
pub(super) use limits::{Conflict, Limits};
pub(super) use prices::{Prices, relaxed_matrix};
pub(super) use problem::Coded;
pub(super) use relation::{Relation, flip, has};
