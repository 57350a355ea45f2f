//! Bounds and proofs under precedences, windows and choices.

mod beam;
mod cuts;
mod layer;
mod outlook;

pub(crate) use beam::Beam;
pub(crate) use cuts::RuleCuts;
pub(crate) use outlook::Outlook;
