//! The search for good plans: first plans, annealing, and what comes before and after it.

mod annealing;
mod descents;
mod dispatch;
mod emptying;
mod finishing;
mod insertion;
mod kick;
mod mix;
mod moves;
mod neighbours;
mod penalties;
mod regions;
mod repair;
mod ruin;
mod scales;
mod state;
mod trimming;

pub(super) use annealing::Cooling;
pub(super) use descents::{Descents, Effort};
pub(super) use dispatch::Dispatcher;
pub(super) use mix::style_of;
pub(super) use neighbours::{Candidate, Neighbours};
pub(super) use scales::Scales;
pub(super) use state::{Search, Setting};
