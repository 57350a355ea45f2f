//! Tours from nothing.

pub(crate) mod nearest_neighbour;
