//! Multipliers for the heads and the subtour constraints, and the bound that they prove.
//!
//! The priced cost of an arc is its cost, less its head's price, plus the price of every set that
//! holds both of its ends. A tour enters each head once, and has fewer arcs than cities inside
//! each set. So it is no shorter than a constant plus each tail's least priced cost.

use super::fixed::{self, Fixed};
use crate::base::StableSort;
use crate::lp::Lists;
use crate::problem::{Costs, HIDDEN};
use crate::{City, Cost};

#[derive(Clone, Default)]
pub(super) struct Multipliers {
    pub heads: Vec<Fixed>,
    /// The largest first.
    sets: Lists<City>,
    set_prices: Vec<Fixed>,
    sets_of_city: Lists<u32>,
    /// Tails that lie in the same sets are neighbours here.
    order: Vec<City>,
    /// No arc out of each tail has a lower priced cost. The owner fills this in.
    pub least: Vec<Fixed>,
}

/// The prices that the arcs out of one tail see.
pub(super) struct PricedRow {
    pub tail: City,
    exact: Vec<Fixed>,
    /// Rounded up, for the vectorised scan, which then misses no arc.
    rough: Vec<Cost>,
}

impl Multipliers {
    /// The prices of the sets are positive.
    pub fn set(&mut self, heads: impl Iterator<Item = Fixed>, sets: &mut [(&[City], Fixed)]) {
        let most = fixed::from_cost(-HIDDEN);
        self.heads.clear();
        self.heads.extend(heads.map(|price| price.clamp(-most, most)));
        let n = self.heads.len();
        self.least.resize(n, 0);
        sets.stable_sort_by_key(|(cities, _)| std::cmp::Reverse(cities.len()));
        self.sets.clear();
        self.set_prices.clear();
        for &(cities, price) in &*sets {
            self.sets.push_list(cities.iter().copied());
            self.set_prices.push(price);
        }
        self.sets_of_city.invert(n, sets.iter().map(|set| set.0));
        self.order.clear();
        self.order.extend(0..n as City);
        self.order.stable_sort_by_key(|&city| &self.sets_of_city[city as usize]);
    }

    pub fn bound(&self) -> Fixed {
        let inside = |set: usize| self.set_prices[set] * (self.sets[set].len() as Fixed - 1);
        self.heads.iter().chain(&self.least).sum::<Fixed>()
            - (0..self.sets.len()).map(inside).sum::<Fixed>()
    }

    /// Shows `visit` the row of each tail while it returns true. Returns the work, if all were shown.
    pub fn sweep(&self, mut visit: impl FnMut(&PricedRow) -> bool) -> Option<usize> {
        let rough = self.heads.iter().map(|&price| fixed::ceil(price)).collect();
        let mut row = PricedRow { tail: 0, exact: self.heads.clone(), rough };
        let (mut before, mut work): (&[u32], usize) = (&[], 0);
        for &tail in &self.order {
            let now = &self.sets_of_city[tail as usize];
            for_each_in_either(before, now, |set, was_in, is_in| {
                if was_in != is_in {
                    let price = self.set_prices[set];
                    row.raise(&self.sets[set], if was_in { price } else { -price });
                    work += 2 * self.sets[set].len();
                }
            });
            before = now;
            row.tail = tail;
            if !visit(&row) {
                return None;
            }
        }
        let n = self.heads.len();
        Some(work + n * (100 + n / 6))
    }
}

impl PricedRow {
    fn raise(&mut self, heads: &[City], by: Fixed) {
        for &head in heads {
            self.exact[head as usize] += by;
            self.rough[head as usize] = fixed::ceil(self.exact[head as usize]).max(HIDDEN);
        }
    }

    #[inline]
    pub fn priced(&self, head: City, cost: Cost) -> Fixed {
        fixed::from_cost(cost) - self.exact[head as usize]
    }

    /// Like [`Costs::scan_row`]: `visit` gets the head, the cost and the priced cost.
    #[inline]
    pub fn scan(
        &self,
        costs: &impl Costs,
        mut limit: Fixed,
        mut visit: impl FnMut(City, Cost, Fixed) -> Fixed,
    ) {
        costs.scan_row(self.tail, &self.rough, fixed::ceil(limit), |head, roughly| {
            let cost = roughly + self.rough[head as usize];
            let priced = self.priced(head, cost);
            if priced < limit {
                limit = visit(head, cost, priced);
            }
            fixed::ceil(limit)
        });
    }
}

/// Merges two ascending lists, and tells of each item which of them hold it.
#[inline]
pub(super) fn for_each_in_either(
    mut first: &[u32],
    mut second: &[u32],
    mut visit: impl FnMut(usize, bool, bool),
) {
    while let Some(&item) = first.first().into_iter().chain(second.first()).min() {
        let in_first = first.first() == Some(&item);
        let in_second = second.first() == Some(&item);
        visit(item as usize, in_first, in_second);
        first = &first[usize::from(in_first)..];
        second = &second[usize::from(in_second)..];
    }
}
