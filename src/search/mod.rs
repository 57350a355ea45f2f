//! Finding tours and making them shorter.

pub(crate) mod awake;
pub(crate) mod nearest_neighbour;
pub(crate) mod partial;
pub(crate) mod population;
pub(crate) mod regions;
pub(crate) mod repair;
pub(crate) mod segment_exchange;
