//! A sparse dual simplex solver, made for the relaxations of the tour problem: boxed variables,
//! small integer coefficients, heavy degeneracy, and rows and columns that come and go. A dense
//! one serves the smallest programs.
//!
//! Both compute in floating point and prove nothing. Their callers derive bounds from the duals
//! in exact arithmetic.

mod basis;
mod effort;
mod entry;
mod factor;
mod lists;
mod markowitz;
mod model;
mod ratio_test;
mod simplex;
mod tableau;

pub(crate) use crate::base::bits::{Bits, ones};
pub(crate) use effort::Effort;
pub(crate) use lists::Lists;
pub(crate) use model::{Model, WarmStart};
pub(crate) use simplex::{LpStatus, Simplex};
pub(crate) use tableau::{Tableau, Variable};

#[cfg(test)]
mod tests;
