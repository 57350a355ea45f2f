//! Arcs as joins of two ports.
//!
//! Each city has two ports. With direction, a city is entered by its first and left by its second.
//! Without, a reversal changes only the order, and no port's arc.

use crate::Cost;

/// `2 * city`, or one more.
pub(super) type Port = u32;

#[derive(Clone, Copy, Default)]
pub(super) struct Join {
    pub from: Port,
    pub to: Port,
    pub cost: Cost,
}
