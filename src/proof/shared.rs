//! What the lanes of a tree have in common.

use super::further_cuts::FurtherCuts;
use super::history::History;
use super::live_arcs::LiveArcs;
use crate::Cost;

#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub graph: &'a LiveArcs,
    pub history: &'a History,
    pub rules: Option<&'a dyn FurtherCuts>,
    /// A tour that costs at most this is sought. It must never rise.
    pub target: Cost,
    /// The most bytes for nodes and cuts.
    pub memory: usize,
}
