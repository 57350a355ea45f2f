//! Costs given as a list of arcs, and one cost for all the others.

use std::collections::BTreeMap;

use super::{Instance, Source, check_size};
use crate::Result;

pub(crate) struct ArcList {
    n: usize,
    listed: BTreeMap<(usize, usize), f64>,
    other_cost: f64,
}

impl Instance<'static> {
    /// An instance from `(from, to, cost)` arcs. All others cost `other_cost`, which may be infinite.
    pub fn from_arcs(
        n: usize,
        arcs: impl IntoIterator<Item = (usize, usize, f64)>,
        other_cost: f64,
    ) -> Result<Self> {
        check_size(n)?;
        let listed = arcs.into_iter().map(|(from, to, cost)| ((from, to), cost)).collect();
        Ok(Self::new(Source::Arcs(ArcList { n, listed, other_cost })))
    }
}

impl ArcList {
    pub fn size(&self) -> usize {
        self.n
    }

    pub fn cost(&self, from: usize, to: usize) -> f64 {
        self.listed.get(&(from, to)).copied().unwrap_or(self.other_cost)
    }
}
