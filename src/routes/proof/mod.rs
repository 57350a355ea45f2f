//! Bounds and proofs. Each says which problems it accepts.

mod beam;
mod cuts;
mod direction;
mod labels;
mod layer;
mod partition;
mod program;
mod provers;

pub(super) use labels::Labelling;
pub(super) use provers::Provers;
