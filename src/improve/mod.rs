//! Tours from tours.

pub(crate) mod eax;
pub(crate) mod helsgaun;
pub(crate) mod hyper_opt;
pub(crate) mod iterate;
pub(crate) mod kanellakis_papadimitriou;
pub(crate) mod large;
pub(crate) mod or_opt;
pub(crate) mod three_opt;

mod awake;
mod double_bridge;
mod open_tour;
mod priced_graph;
#[cfg(test)]
mod testing;
mod two_opt;
