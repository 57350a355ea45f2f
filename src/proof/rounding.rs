//! Tours from fractional solutions: rounded greedily, then improved by or-opt.

use crate::base::{Clock, StableSort};
use crate::bounds::CandidateLists;
use crate::bounds::held_karp::{HeldKarp, Share, round_to_tour};
use crate::lp::Effort;
use crate::problem::Costs;
use crate::search::segment_exchange::SegmentExchange;
use crate::tour::ArrayTour;
use crate::{City, Cost, Result};

/// The candidate arcs out of each city.
const WIDTH: usize = 6;

pub(super) struct Rounding {
    outgoing: CandidateLists,
    head_price: Vec<Cost>,
    is_undirected: bool,
}

impl Rounding {
    /// `None` if the clock runs out.
    pub fn new(costs: &impl Costs, held_karp: &HeldKarp, clock: &Clock) -> Result<Option<Self>> {
        let Some(candidates) = held_karp.candidates(costs, WIDTH, clock)? else { return Ok(None) };
        let head_price = held_karp.head_prices();
        let mut outgoing = CandidateLists::with_capacity(costs.size(), costs.size() * WIDTH)?;
        let mut list = Vec::new();
        for city in costs.cities() {
            candidates.outgoing.of(city).clone_into(&mut list);
            list.stable_sort_by_key(|arc| arc.cost - head_price[arc.city as usize]);
            outgoing.push(list.iter().copied());
        }
        Ok(Some(Self { outgoing, head_price, is_undirected: held_karp.core.is_undirected() }))
    }

    pub fn tour(
        &self,
        costs: &impl Costs,
        shares: &mut [Share],
        clock: &Clock,
        effort: &mut Effort,
    ) -> Vec<City> {
        let mut tour =
            ArrayTour::new(&round_to_tour(costs, shares, &self.head_price, self.is_undirected));
        let mut descent = SegmentExchange::new(costs, &self.outgoing, &self.head_price);
        costs.cities().for_each(|city| descent.wake(city));
        descent.descend(&mut tour, clock);
        effort.add(100 * costs.size());
        tour.order().to_vec()
    }
}
