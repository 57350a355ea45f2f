//! Tours from tours.

pub(crate) mod eax;
pub(crate) mod large;
pub(crate) mod or_opt;
