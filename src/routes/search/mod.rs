//! Search under precedences, windows and choices.

mod annealing;
mod moves;
mod pace;
mod prices;
mod sequence;
mod soonest;

pub(crate) use annealing::{Annealing, Cooling};
pub(crate) use pace::Pace;
pub(crate) use prices::{Prices, relaxed_matrix};
pub(crate) use sequence::{Sequence, Weights};
pub(crate) use soonest::soonest_first;
