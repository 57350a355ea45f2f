//! Bertsekas's auction with a shrinking increment, to bring prices near their optimal values.
//!
//! A tail takes its cheapest head from whoever holds it, and makes that head dearer by its lead
//! over the second cheapest plus the increment. The outcome need not be exact: augmenting paths
//! finish the job from any prices.

use super::ShortRows;
use crate::base::Clock;
use crate::problem::{Costs, HIDDEN, NO_LIMIT};
use crate::run::tuning::work;
use crate::{City, Cost};

/// Each round divides the increment by this. A larger divisor means fewer and longer rounds.
const SHRINK: Cost = 4;
/// The last increment, as a share of the typical spread of a row's listed arcs.
const LAST_INCREMENT: Cost = 64;
/// A round ends with one tail in so many unmatched: the last few take most of the bids.
const STRAGGLERS: usize = 100;
/// A round ends after so many bids for each tail. Where some tail must take a stand-in for "never",
/// the others would outbid each other in small steps all the way up to its cost.
const MOST_BIDS: usize = 500;

pub(super) struct Auction {
    increment: Cost,
    /// The head that each tail held at the end of the last round.
    pub head_of: Vec<Option<City>>,
}

impl Auction {
    pub fn new(rows: &ShortRows<impl Costs>) -> Self {
        Self { increment: typical_regret(rows), head_of: Vec::new() }
    }

    /// Holds the next round, and says whether it was the last.
    pub fn round(&mut self, rows: &mut ShortRows<impl Costs>, clock: &Clock) -> bool {
        self.increment = (self.increment / SHRINK).max(1);
        self.head_of = hold_round(rows, self.increment, clock);
        self.increment <= (typical_spread(rows) / LAST_INCREMENT).max(1)
    }
}

fn hold_round(
    rows: &mut ShortRows<impl Costs>,
    increment: Cost,
    clock: &Clock,
) -> Vec<Option<City>> {
    let n = rows.costs.size();
    let (mut head_of, mut tail_of) = (vec![None; n], vec![None; n]);
    let mut bidders: std::collections::VecDeque<City> = rows.costs.cities().collect();
    for bid in 0..MOST_BIDS * n {
        if bidders.len() <= n / STRAGGLERS || bid % 16 == 0 && clock.expired_after(16 * work::BID) {
            break;
        }
        let Some(tail) = bidders.pop_front() else { break };
        let (mut head, mut lead) = best_listed(rows, tail);
        if lead < -increment / 2 {
            clock.charge(rows.listing_work());
            rows.refresh(tail);
            (head, lead) = best_listed(rows, tail);
        }
        let price = rows.prices[head as usize] - lead - increment;
        if price < HIDDEN / 4 {
            break;
        }
        rows.prices[head as usize] = price;
        head_of[tail as usize] = Some(head);
        if let Some(outbid) = tail_of[head as usize].replace(tail) {
            head_of[outbid as usize] = None;
            bidders.push_back(outbid);
        }
    }
    head_of
}

/// The cheapest listed head, and the least by which it beats any other head.
#[inline]
fn best_listed(rows: &ShortRows<impl Costs>, tail: City) -> (City, Cost) {
    let (mut best, mut least, mut second) = (0, NO_LIMIT, rows.floor(tail));
    for (head, priced) in rows.listed(tail) {
        second = second.min(priced.max(least));
        if priced < least {
            (best, least) = (head, priced);
        }
    }
    (best, second - least)
}

/// How much more than its cheapest arc an arbitrary arc costs: the scale of the first round.
fn typical_regret(rows: &ShortRows<impl Costs>) -> Cost {
    let n = rows.costs.size() as City;
    let regret = |tail| rows.priced_cost(tail, (tail + n / 2) % n) - rows.least_possible(tail);
    median((0..n).map(regret).collect())
}

fn typical_spread(rows: &ShortRows<impl Costs>) -> Cost {
    let dearest = |tail| rows.listed(tail).map(|(_, priced)| priced).fold(Cost::MIN, Cost::max);
    median(rows.costs.cities().map(|tail| dearest(tail) - rows.least_possible(tail)).collect())
}

fn median(mut values: Vec<Cost>) -> Cost {
    let middle = values.len() / 2;
    *values.select_nth_unstable(middle).1
}
