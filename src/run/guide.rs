//! What a plain search has learnt about good arcs, kept for a solver that goes on from there.

use crate::{City, Cost, Result, memory};

/// In the cities and the units of the last run that had any.
#[derive(Default)]
pub(crate) struct Guide {
    /// Those of the tails and those of the heads.
    pub prices: [Vec<Cost>; 2],
    /// So many steps of a price make one of the caller's units.
    pub factor: f64,
    pub wants_candidates: bool,
    pub candidates: Vec<(City, City)>,
}

impl Guide {
    pub fn note_prices(&mut self, [tails, heads]: [&[Cost]; 2], factor: f64) -> Result<()> {
        self.prices[0] = memory::collect(tails.iter().copied())?;
        self.prices[1] = memory::collect(heads.iter().copied())?;
        self.factor = factor;
        Ok(())
    }
}
