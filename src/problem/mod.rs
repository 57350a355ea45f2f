//! The plain problem that every algorithm sees: a closed tour over non-negative integer costs.
//!
//! [`Reduction`] removes paths and required arcs, and numbers the cities group by group.
//! [`Coding`] turns the caller's numbers into
//! integers, and a missing arc into a penalty.

mod coding;
mod components;
pub(crate) mod computed;
mod cycle;
mod dense;
mod group_matrix;
mod groups;
pub(crate) mod ordinary;
pub(crate) mod points;
mod reachability;
pub(crate) mod reduction;
mod repricing;
pub(crate) mod sparse;
pub(crate) mod spatial_index;
mod symmetry;
mod units;

pub(crate) use coding::Coding;
pub(crate) use components::strong_components;
pub(crate) use cycle::arcs;
pub(crate) use dense::{Dense, DenseProblem, with_dense};
pub(crate) use group_matrix::GroupMatrix;
pub(crate) use groups::{Group, Groups};
pub(crate) use reachability::check_reachability;
pub(crate) use reduction::{Reduction, infeasible};
pub(crate) use repricing::take_prices_off;
pub(crate) use symmetry::is_symmetric;
pub(crate) use units::{Offset, StandIn, Units, float_code, gap};

use crate::{City, Cost};

/// `size() * cost` never exceeds this, which leaves room for prices and sums of a few lengths.
pub(crate) const LONGEST: Cost = 1 << 60;
/// A limit for [`Costs::scan_row`] that every arc is below.
pub(crate) const NO_LIMIT: Cost = 1 << 62;
/// A price that hides its head from any scan whose limit is at most [`LONGEST`].
pub(crate) const HIDDEN: Cost = -(1 << 61);
/// Marks for [`Costs::nearest`]. Unlike flags, they let the compiler vectorise.
pub(crate) const UNVISITED: i32 = i32::MIN;
pub(crate) const VISITED: i32 = i32::MAX;

/// About the nanoseconds for a cost that is computed, by a metric or by the caller's function.
pub(crate) const FORMULA_WORK: usize = 12;

/// The costs between three or more cities. Each storage gets its own compiled algorithms.
pub(crate) trait Costs: Sync {
    fn size(&self) -> usize;

    /// Meaningless on the diagonal.
    fn cost(&self, tail: City, head: City) -> Cost;

    /// Calls `visit(head, cost - prices[head])` for each arc out of `tail` where that is below
    /// `limit`. What `visit` returns is the limit from then on, and must not be higher.
    ///
    /// Heads come in cyclic order from `tail + 1`, so that ties spread over all cities. Prices
    /// and limits are at most 2^62 in size.
    fn scan_row(
        &self,
        tail: City,
        prices: &[Cost],
        mut limit: Cost,
        mut visit: impl FnMut(City, Cost) -> Cost,
    ) {
        for head in (tail + 1..self.size() as City).chain(0..tail) {
            let reduced = self.cost(tail, head) - prices[head as usize];
            if reduced < limit {
                limit = visit(head, reduced);
            }
        }
    }

    /// A scan that need show no more than the first `wanted` arcs, by `cost - price` and then in
    /// the order of a scan. Of equal arcs, it shows the earlier first.
    fn scan_best(
        &self,
        tail: City,
        prices: &[Cost],
        (_wanted, limit): (usize, Cost),
        visit: impl FnMut(City, Cost) -> Cost,
    ) {
        self.scan_row(tail, prices, limit, visit);
    }

    /// The cheapest head that is [`UNVISITED`]; of equals, the first in the order of a scan.
    fn nearest(&self, tail: City, marks: &[i32]) -> Option<City> {
        let heads = (tail + 1..self.size() as City).chain(0..tail);
        heads
            .filter(|&head| marks[head as usize] == UNVISITED)
            .min_by_key(|&head| self.cost(tail, head))
    }

    /// Writes the costs out of `tail`, with 0 on the diagonal.
    fn copy_row(&self, tail: City, out: &mut [Cost]) {
        for (head, out) in (0..).zip(out) {
            *out = if head == tail { 0 } else { self.cost(tail, head) };
        }
    }

    /// About the nanoseconds that a call of [`Self::cost`] takes. The default suits a simple formula.
    fn cost_work(&self) -> usize {
        FORMULA_WORK
    }

    /// The same for a scan or a copy of a row.
    fn row_work(&self) -> usize {
        self.size() * self.cost_work()
    }

    fn cities(&self) -> std::ops::Range<City> {
        0..self.size() as City
    }
}
