//! The assignment bound: the cheapest way to give each city a successor, subtours allowed.
//!
//! It is solved by shortest augmenting paths (Jonker and Volgenant, 1987) on a few arcs per city,
//! with the matrix consulted only where those might not be enough. Where prices have far to go,
//! as in flow shops, that would take cubic time, so an auction brings them close first.

mod auction;
mod augmenting_paths;
mod short_rows;

use auction::Auction;
use augmenting_paths::Matching;
use short_rows::ShortRows;

use super::Candidates;
use crate::base::Clock;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning;
use crate::{City, Cost, Result};

#[derive(Debug, Clone)]
pub(crate) struct Assignment {
    /// Each city's successor in a cycle cover, a minimum one if complete. Empty if the clock ran out.
    pub next: Vec<City>,
    /// The duals: `cost >= tail_price[tail] + head_price[head]` for every arc, with equality on
    /// the cover.
    pub tail_price: Vec<Cost>,
    pub head_price: Vec<Cost>,
    /// The sum of the duals: the cover's cost, or less if the clock ran out.
    pub bound: Cost,
    pub is_complete: bool,
}

impl Assignment {
    pub fn solve(costs: &impl Costs, clock: &Clock) -> Result<Self> {
        let Some(mut solver) = AssignmentSolver::new(costs, clock)? else {
            return Ok(Self::of_prices(vec![0; costs.size()], vec![0; costs.size()]));
        };
        while !solver.advance(clock) && !clock.expired() {}
        Ok(solver.outcome(solver.matching.successors()))
    }

    /// Prices from elsewhere, with no cover and no bound.
    pub fn of_prices(tail_price: Vec<Cost>, head_price: Vec<Cost>) -> Self {
        Self { next: Vec::new(), tail_price, head_price, bound: 0, is_complete: false }
    }

    /// Whether the cover is a minimum one. The prices and the bound are valid either way.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    #[inline]
    pub fn reduce(&self, tail: City, head: City, cost: Cost) -> Cost {
        cost - self.tail_price[tail as usize] - self.head_price[head as usize]
    }
}

/// The work on an assignment, which can pause and be used as far as it has come.
pub(crate) struct AssignmentSolver<'a, C> {
    rows: ShortRows<'a, C>,
    matching: Matching,
    /// While it is on, the matching is void.
    auction: Option<Auction>,
    has_had_auction: bool,
}

impl<'a, C: Costs> AssignmentSolver<'a, C> {
    /// Reads the costs twice. `None` if the clock runs out.
    pub fn new(costs: &'a C, clock: &Clock) -> Result<Option<Self>> {
        let rows = ShortRows::new(costs, clock)?;
        Ok(rows.map(|rows| Self {
            matching: Matching::new(&rows),
            rows,
            auction: None,
            has_had_auction: false,
        }))
    }

    /// Works for a slice, and says whether the assignment is complete. The first slice reads the
    /// costs about once, and the later ones grow.
    pub fn advance(&mut self, clock: &Clock) -> bool {
        if !self.has_had_auction && self.has_far_prices() {
            (self.auction, self.has_had_auction) = (Some(Auction::new(&self.rows)), true);
        }
        let Self { rows, matching, .. } = self;
        if let Some(auction) = &mut self.auction {
            if !auction.round(rows, clock) {
                return false;
            }
            *matching = Matching::from_tight_arcs(rows, &auction.head_of, clock);
            self.auction = None;
        }
        matching.complete(rows, rows.scans + rows.costs.size().max(rows.scans / 2), clock)
    }

    /// Whether only a few tails have no head yet.
    pub fn is_nearly_done(&self) -> bool {
        self.auction.is_none() && 40 * self.matching.free() < self.rows.costs.size()
    }

    /// What the prices prove so far.
    pub fn bound(&self) -> Cost {
        self.outcome(None).bound
    }

    /// The assignment so far, in which the tails that are left take the heads that are left.
    pub fn so_far(&self) -> Assignment {
        let head_of =
            self.auction.as_ref().map_or(&self.matching.head_of, |auction| &auction.head_of);
        self.outcome(Some(complete_greedily(&self.rows, head_of)))
    }

    /// Candidates for no look at the costs. They lack the arcs that only the latest prices favour.
    pub fn candidates(&self, assignment: &Assignment, width: usize) -> Result<Candidates> {
        let arcs = |tail| self.rows.listed(tail).map(|(head, _)| head);
        let Assignment { tail_price, head_price, .. } = assignment;
        Candidates::among(self.rows.costs, tail_price, head_price, width, arcs)
    }

    /// Whether the scans so far have left too many tails free. Each takes more than the last.
    fn has_far_prices(&self) -> bool {
        let n = self.rows.costs.size();
        let passes = self.rows.scans / n;
        passes * self.matching.free() * tuning::FAR_PRICES > n
    }

    fn outcome(&self, next: Option<Vec<City>>) -> Assignment {
        let Self { rows, matching, .. } = self;
        let price = |tail| match matching.head_of[tail as usize].filter(|_| self.auction.is_none())
        {
            Some(head) => rows.priced_cost(tail, head),
            None => rows.least_possible(tail),
        };
        let tail_price: Vec<Cost> = rows.costs.cities().map(price).collect();
        let duals = tail_price.iter().chain(&rows.prices).map(|&price| i128::from(price));
        Assignment {
            next: next.unwrap_or_default(),
            bound: duals.sum::<i128>().max(0) as Cost,
            tail_price,
            head_price: rows.prices.clone(),
            is_complete: matching.free() == 0,
        }
    }
}

/// A whole cover, in which each free tail takes the cheapest head that is still free.
fn complete_greedily(rows: &ShortRows<impl Costs>, head_of: &[Option<City>]) -> Vec<City> {
    let costs = rows.costs;
    let mut is_taken = vec![false; costs.size()];
    head_of.iter().flatten().for_each(|&head| is_taken[head as usize] = true);
    let mut free: Vec<City> = costs.cities().filter(|&head| !is_taken[head as usize]).collect();
    let mut take = |tail| {
        let cost = |&at: &usize| {
            if free[at] == tail { NO_LIMIT } else { rows.priced_cost(tail, free[at]) }
        };
        free.swap_remove((0..free.len()).min_by_key(cost).expect("a head is free for each tail"))
    };
    let mut next: Vec<City> =
        (0..).zip(head_of).map(|(tail, head)| head.unwrap_or_else(|| take(tail))).collect();
    // The last may have been left only itself.
    if let Some(alone) = costs.cities().find(|&city| next[city as usize] == city) {
        let detour = |&other: &City| {
            let after = next[other as usize];
            costs.cost(other, alone) + costs.cost(alone, after) - costs.cost(other, after)
        };
        let other = costs.cities().filter(|&other| other != alone).min_by_key(detour);
        next.swap(alone as usize, other.unwrap_or(alone) as usize);
    }
    next
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::base::vector::VectorUnit;
    use crate::problem::Dense;

    /// Feasible duals that are tight on a cover prove that cover optimal.
    #[test]
    fn the_duals_prove_the_cover_optimal() {
        let mut random = Random::new(1);
        for case in 0..400 {
            let n = 3 + random.below(if case % 10 == 0 { 300 } else { 40 });
            let top = [2, 20, 1_000_000, (1 << 58) / n][case % 4];
            let weight: Vec<Cost> = (0..n).map(|_| random.below(top.isqrt()) as Cost).collect();
            let costs = Dense::from_fn(n, VectorUnit::widest(), |tail, head| match case % 3 {
                // Products are the classic worst case for augmenting paths.
                0 => weight[tail as usize] * weight[head as usize],
                _ => random.below(top) as Cost,
            })
            .unwrap();
            let assignment = Assignment::solve(&costs, &Clock::unlimited()).unwrap();
            let mut heads = assignment.next.clone();
            heads.sort_unstable();
            assert!(heads.into_iter().eq(costs.cities()));
            let mut total = 0;
            for tail in costs.cities() {
                let reduced = |head| assignment.reduce(tail, head, costs.cost(tail, head));
                let next = assignment.next[tail as usize];
                assert!(next != tail && reduced(next) == 0);
                assert!(costs.cities().all(|head| head == tail || reduced(head) >= 0));
                total += costs.cost(tail, next);
            }
            assert_eq!(assignment.bound, total);
        }
    }
}
