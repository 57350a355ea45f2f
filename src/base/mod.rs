//! What every other folder needs: errors, memory, time, random numbers, vector units and threads.

pub(crate) mod bits;
mod clock;
mod disjoint_sets;
mod error;
mod interrupt;
pub(crate) mod memory;
pub(crate) mod poll;
mod pool;
mod random;
mod sort;
mod stop_reason;
pub(crate) mod thread;
pub(crate) mod vector;
pub(crate) mod workers;

pub(crate) use clock::{Budget, Clock, WallClock};
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use error::refuse;
pub use error::{Error, Result};
pub use interrupt::Interrupt;
pub(crate) use random::Random;
pub(crate) use sort::StableSort;
pub use stop_reason::StopReason;
