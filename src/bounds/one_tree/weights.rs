//! The weights of arcs under the prices of the ascent.

use crate::problem::Costs;
use crate::{City, Cost};

/// Scaled costs are cut off here, which keeps a bound valid, and prices far from overflow.
pub(super) const DEAREST: Cost = 1 << 50;

#[derive(Clone, Copy)]
pub(super) struct ScaledArc {
    pub tail: City,
    pub head: City,
    pub cost: Cost,
}

/// Costs less prices, in scaled units.
pub(super) struct ArcWeights<'a, C> {
    pub costs: &'a C,
    pub scale: Cost,
    /// Whether a city's two prices move together, so that of an arc and its reverse, the same one
    /// always is the lighter. That suits symmetric costs, and is valid for any.
    pub are_tied: bool,
    /// Of the tails, and of the heads.
    pub prices: [Vec<Cost>; 2],
}

impl<C: Costs> ArcWeights<'_, C> {
    #[inline]
    pub fn scaled(&self, cost: Cost) -> Cost {
        cost.min(DEAREST / self.scale) * self.scale
    }

    #[inline]
    pub fn one_way(&self, tail: City, head: City) -> ScaledArc {
        ScaledArc { tail, head, cost: self.scaled(self.costs.cost(tail, head)) }
    }

    /// The arc, or with tied prices the lighter of it and its reverse.
    #[inline]
    pub fn arc(&self, tail: City, head: City) -> ScaledArc {
        let arc = self.one_way(tail, head);
        let reverse = self.are_tied.then(|| self.one_way(head, tail));
        reverse.filter(|reverse| self.of(reverse) < self.of(&arc)).unwrap_or(arc)
    }

    #[inline]
    pub fn of(&self, arc: &ScaledArc) -> Cost {
        arc.cost - self.prices[0][arc.tail as usize] - self.prices[1][arc.head as usize]
    }
}
