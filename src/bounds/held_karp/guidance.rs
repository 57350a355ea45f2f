//! What the linear program tells a search: which arcs are promising, and a tour near its solution.

use super::HeldKarp;
use super::fixed::{self, Fixed};
use super::subtours::Share;
use crate::base::{Clock, StableSort};
use crate::bounds::{Candidate, CandidateLists, Candidates, Shortlist};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::tour::Paths;
use crate::{City, Cost, Result, memory};

const NOBODY: City = City::MAX;

impl HeldKarp {
    /// For each city, `width` arcs out and up to `width` arcs in, by reduced cost and then by their
    /// share in the solution; `None` if the clock runs out. The arcs in are the best of those that
    /// are among the first `2 * width` of their tail, or in the linear program.
    pub fn candidates(
        &self,
        costs: &impl Costs,
        width: usize,
        clock: &Clock,
    ) -> Result<Option<Candidates>> {
        let n = costs.size();
        let mut ranked = memory::with_capacity(2 * n * width + 2 * self.core.arcs.len())?;
        let mut best = Shortlist::below(Fixed::MAX / 2, 2 * width);
        let mut is_core_of = vec![NOBODY; n];
        // Reduced costs that differ by less than this count as tied.
        let grain = fixed::from_cost(self.lengths.unit) as f64 / 1024.0;
        let swept = self.best.sweep(|row| {
            let (tail, least) = (row.tail, self.best.least[row.tail as usize]);
            best.clear();
            for (column, head, cost) in self.core.leaving(tail) {
                let share = self.core.model.columns[column].value;
                let key = row.priced(head, cost) - least - (share * grain) as Fixed;
                ranked.push((key, tail, head, cost));
                is_core_of[head as usize] = tail;
            }
            row.scan(costs, best.limit(), |head, cost, priced| best.offer((head, cost), priced));
            let others =
                best.entries().iter().filter(|(_, (head, _))| is_core_of[*head as usize] != tail);
            ranked.extend(others.map(|&(priced, (head, cost))| (priced - least, tail, head, cost)));
            !clock.expired_after(costs.row_work() + 6 * width * work::CANDIDATE)
        });
        if swept.is_none() {
            return Ok(None);
        }
        let mut arcs_of_city = crate::lp::Lists::default();
        let mut lists = |is_outgoing: bool| {
            let ends = ranked
                .iter()
                .map(|arc| std::slice::from_ref(if is_outgoing { &arc.1 } else { &arc.2 }));
            arcs_of_city.invert(n, ends);
            let mut lists = CandidateLists::with_capacity(n, n * width)?;
            for city in 0..n {
                arcs_of_city[city].stable_sort_by_key(|&arc| ranked[arc as usize].0);
                lists.push(arcs_of_city[city].iter().take(width).map(|&arc| {
                    let (_, tail, head, cost) = ranked[arc as usize];
                    Candidate { city: if is_outgoing { head } else { tail }, cost }
                }));
            }
            Ok(lists)
        };
        Ok(Some(Candidates { outgoing: lists(true)?, incoming: lists(false)? }))
    }

    /// The tour that takes the arcs with the largest shares first. If the solution is a tour, that.
    pub fn rounded_tour(&self, costs: &impl Costs) -> Vec<City> {
        let mut shares: Vec<Share> =
            self.core.shares().filter(|share| share.value > 1e-6).collect();
        round_to_tour(costs, &mut shares, &self.head_prices(), self.core.is_undirected())
    }

    /// Prices by which `cost - price` roughly follows the reduced costs out of each tail.
    pub fn head_prices(&self) -> Vec<Cost> {
        self.best.heads.iter().map(|&price| fixed::floor(price).clamp(-1 << 59, 1 << 59)).collect()
    }

    /// Shows `visit` each arc, with its cost and its reduced cost, where that is below `limit`.
    /// A tour with the arc is longer than the bound by that much. False if the clock ran out.
    pub fn for_each_arc_below(
        &self,
        costs: &impl Costs,
        mut limit: Fixed,
        clock: &Clock,
        mut visit: impl FnMut(City, City, Cost, Fixed) -> Fixed,
    ) -> bool {
        let swept = self.best.sweep(|row| {
            let least = self.best.least[row.tail as usize];
            row.scan(costs, least + limit, |head, cost, priced| {
                limit = visit(row.tail, head, cost, priced - least);
                least + limit
            });
            !clock.expired_after(costs.row_work())
        });
        swept.is_some()
    }
}

/// Takes the arcs greedily, the largest share first, and strings the paths together.
pub(crate) fn round_to_tour(
    costs: &impl Costs,
    shares: &mut [Share],
    head_price: &[Cost],
    is_undirected: bool,
) -> Vec<City> {
    shares.stable_sort_by(|a, b| b.value.total_cmp(&a.value));
    let mut paths = Paths::new(costs.size(), is_undirected);
    shares.iter().for_each(|share| paths.join(share.tail, share.head));
    paths.into_tour(|_| 0, |tail, head| costs.cost(tail, head) - head_price[head as usize])
}
