//! Each row's few cheapest arcs under the head prices, and a floor under all its others.
//!
//! Prices only fall, so `cost - price` only rises and a floor stays true. A row is scanned again
//! only when its floor is too low to rule the unlisted arcs out.

use crate::base::Clock;
use crate::bounds::{Candidate, Shortlist};
use crate::problem::{Costs, NO_LIMIT, ordinary};
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// More arcs per row save scans, and slow every step of a path.
const WIDTH: usize = 10;
/// With fewer cities, looking for an ordinary cost takes longer than its ties do.
const LEAST_TIED: usize = 50;

pub(super) struct ShortRows<'a, C> {
    pub costs: &'a C,
    /// The price of each head. It may only be lowered.
    pub prices: Vec<Cost>,
    /// How many rows have been scanned again.
    pub scans: usize,
    width: usize,
    arcs: Vec<Candidate>,
    floors: Vec<Cost>,
    shortlist: Shortlist,
}

impl<'a, C: Costs> ShortRows<'a, C> {
    /// `None` if the clock runs out.
    pub fn new(costs: &'a C, clock: &Clock) -> Result<Option<Self>> {
        let n = costs.size();
        let width = WIDTH.min(n - 1);
        // Where most arcs cost the same, the columns' minima would make all rows want the same heads.
        let ordinary = if n < LEAST_TIED {
            None
        } else {
            ordinary::head_terms(costs, ordinary::Rows::NearlyAll, clock)?
        };
        let Some(prices) = ordinary.or_else(|| column_minima(costs, clock)) else {
            return Ok(None);
        };
        let mut rows = Self {
            costs,
            prices,
            scans: 0,
            width,
            arcs: memory::filled(Candidate::default(), n * width)?,
            floors: vec![0; n],
            shortlist: Shortlist::new(width),
        };
        for tail in costs.cities() {
            if clock.expired_after(rows.listing_work()) {
                return Ok(None);
            }
            rows.scan(tail, NO_LIMIT);
        }
        Ok(Some(rows))
    }

    /// The work of listing a row.
    pub fn listing_work(&self) -> usize {
        self.costs.row_work() + work::SHORTLIST
    }

    /// The listed heads of a row, with `cost - price`.
    #[inline]
    pub fn listed(&self, tail: City) -> impl Iterator<Item = (City, Cost)> {
        let arcs = &self.arcs[tail as usize * self.width..][..self.width];
        arcs.iter().map(|arc| (arc.city, arc.cost - self.prices[arc.city as usize]))
    }

    /// No unlisted arc of the row has a lower `cost - price`.
    #[inline]
    pub fn floor(&self, tail: City) -> Cost {
        self.floors[tail as usize]
    }

    /// No arc of the row has a lower `cost - price`.
    pub fn least_possible(&self, tail: City) -> Cost {
        self.listed(tail).map(|(_, priced)| priced).fold(self.floor(tail), Cost::min)
    }

    /// The row's least `cost - price`.
    pub fn least(&mut self, tail: City) -> Cost {
        if self.listed(tail).all(|(_, priced)| priced > self.floor(tail)) {
            self.refresh(tail);
        }
        self.least_possible(tail)
    }

    #[inline]
    pub fn priced_cost(&self, tail: City, head: City) -> Cost {
        self.costs.cost(tail, head) - self.prices[head as usize]
    }

    /// Lists the row's cheapest arcs under today's prices.
    pub fn refresh(&mut self, tail: City) {
        self.scans += 1;
        let dearest = self.listed(tail).map(|(_, priced)| priced).fold(Cost::MIN, Cost::max);
        self.scan(tail, dearest + 1);
    }

    /// At least `width` arcs of the row must be below `limit`.
    fn scan(&mut self, tail: City, limit: Cost) {
        let shortlist = &mut self.shortlist;
        shortlist.take_best(self.costs, tail, &self.prices, limit);
        let arcs = &mut self.arcs[tail as usize * self.width..][..self.width];
        for (arc, &(key, city)) in arcs.iter_mut().zip(shortlist.entries()) {
            *arc = Candidate { city, cost: key + self.prices[city as usize] };
        }
        let all_listed = self.width == self.prices.len() - 1;
        self.floors[tail as usize] = if all_listed { NO_LIMIT } else { shortlist.limit() };
    }
}

fn column_minima(costs: &impl Costs, clock: &Clock) -> Option<Vec<Cost>> {
    let mut minima = vec![NO_LIMIT; costs.size()];
    let mut lower = Vec::new();
    for tail in costs.cities() {
        if clock.expired_after(costs.row_work()) {
            return None;
        }
        costs.scan_row(tail, &minima, 0, |head, change| {
            lower.push((head, change));
            0
        });
        lower.drain(..).for_each(|(head, change)| minima[head as usize] += change);
    }
    Some(minima)
}
