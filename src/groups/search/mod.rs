//! The search among choices: which city of each group, which groups, and in what order.

mod annealing;
mod chain;
mod choice;
mod crossover;
mod descent;
mod mutation;
mod near_groups;
mod nearest_end;
mod parts;
mod patching;
mod population;
mod rounds;
mod space;
mod visits;

pub(crate) use annealing::Annealing;
pub(crate) use near_groups::NearGroups;
pub(crate) use nearest_end::nearest_end_tours;
pub(crate) use parts::improve_parts;
pub(crate) use patching::offer_patched;
pub(crate) use population::GroupEvolution;
pub(crate) use rounds::{offer_first_tours, search, survey};
pub(crate) use space::{GroupSpace, is_symmetric};
