//! A fast solver for the asymmetric travelling salesman problem.
//!
//! Give it a matrix of costs, and get back a tour and a bound on how short any tour can be.
//!
//! ```
//! use atsp::{Instance, Matrix, Options};
//!
//! let costs = [
//!     0, 1, 9, 9, //
//!     9, 0, 9, 1, //
//!     1, 9, 0, 9, //
//!     9, 9, 1, 0,
//! ];
//! let instance = Instance::borrowed(Matrix::new(4, &costs))?;
//! let mut options = Options::new();
//! options.set("time_limit", 0.5)?;
//!
//! let solution = atsp::solve(&instance, &options)?;
//! assert_eq!(solution.tour(), [0, 1, 3, 2]);
//! assert_eq!(solution.length(), 4.0);
//! assert!(solution.is_optimal());
//! # Ok::<(), atsp::Error>(())
//! ```
//!
//! Cities count from 0. The library never prints, keeps no global state, and joins its threads
//! before a call returns.

#![warn(missing_docs)]

// The layers, from the bottom. Each uses only those before it.
mod base;

mod model;

mod problem;

mod run;

mod lp;
mod tour;

mod bounds;

mod search;

mod proof;

mod study;

mod plain;

mod groups;
mod routes;

mod solve;

#[doc(hidden)]
pub mod formats;

mod capi;

use base::memory;
pub use base::{Error, Interrupt, Result, StopReason};
pub use formats::ReadOptions;
pub use model::instance::*;
pub use model::options::{BoundKind, OptionInfo, OptionKind, Options, Progress, Value};
pub use run::Phase;
pub use solve::{Route, Solution, bound, evaluate, solve};
pub use study::generate::api::*;
pub use study::metrics::*;

/// A city's index in the problem that the algorithms see.
pub(crate) type City = u32;
/// A cost or a length, as the algorithms see it.
pub(crate) type Cost = i64;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
#[doc = include_str!("../docs/rules.md")]
struct Manual;

#[cfg(doctest)]
#[doc = include_str!("../docs/groups.md")]
struct GroupsManual;
