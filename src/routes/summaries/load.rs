//! One dimension of what is on board along a route.

use super::time::later;

/// Consecutive stops, as seen from outside.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Load {
    /// What the route must start with for them.
    pub demand: f64,
    /// What is on board after them, less what was before.
    pub change: f64,
    /// The most of that difference at any point among them.
    pub peak: f64,
}

impl Load {
    /// A stop that gets `demand` from the route's start. `taken` is what else comes on board there,
    /// and is negative for the delivery of a pair.
    pub fn of(demand: f64, taken: f64) -> Self {
        let change = taken - demand;
        Self { demand, change, peak: later(change, 0.0) }
    }

    #[inline(always)]
    pub fn join(self, next: Self) -> Self {
        Self {
            demand: self.demand + next.demand,
            change: self.change + next.change,
            peak: later(self.peak, self.change + next.peak),
        }
    }

    /// The most that is on board, if this is a whole route.
    #[inline(always)]
    pub fn highest(self) -> f64 {
        self.demand + self.peak
    }

    /// What is on board at the start or at the end, whichever is more. No order has less at its
    /// highest.
    #[inline(always)]
    pub fn at_the_ends(self) -> f64 {
        self.demand + later(self.change, 0.0)
    }
}
