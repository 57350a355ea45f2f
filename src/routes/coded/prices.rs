//! The assignment bound of a problem with rules, and the arcs that its prices favour.

use super::Limits;
use crate::base::Clock;
use crate::base::vector::VectorUnit;
use crate::bounds::{Candidate, CandidateLists, Shortlist};
use crate::groups::bounds::assignment::assign_with_loops;
use crate::problem::Dense;
use crate::routes::tuning::CANDIDATES;
use crate::{City, Cost, Result, memory};

pub struct Prices {
    /// By stop. No usable arc costs less than the prices of its ends, and no skip less than the
    /// two prices of a stop. The stops of a group share theirs.
    pub tail: Vec<Cost>,
    pub head: Vec<Cost>,
    pub bound: Cost,
    /// The usable arcs of the least reduced costs, with those costs.
    pub leaving: CandidateLists,
    pub entering: CandidateLists,
}

/// The plain problem that is left without the rules, but for the arcs that they bar.
pub fn relaxed_matrix(limits: &Limits, unit: VectorUnit) -> Result<Dense<'static, i64>> {
    Dense::from_fn(limits.problem.size(), unit, |tail, head| limits.relaxed_cost(tail, head))
}

impl Prices {
    /// `None` if the clock runs out.
    pub fn new(limits: &Limits, clock: &Clock) -> Result<Option<Self>> {
        let (problem, n) = (limits.problem, limits.problem.size());
        if clock.expired() {
            return Ok(None);
        }
        let (cells, count) = (between_groups(limits)?, problem.groups.len());
        let mut heads = vec![0; count];
        if count > 1 {
            heads = assign_with_loops(&cells, problem.penalty(), clock)?.head_price;
            let most = heads.iter().copied().max().unwrap_or(0);
            heads.iter_mut().for_each(|price| *price -= most);
        }
        if clock.expired() {
            return Ok(None);
        }
        let least = |row: &[Cost]| row.iter().zip(&heads).map(|(cost, price)| cost - price).min();
        let tails: Vec<Cost> = cells.chunks(count).filter_map(least).collect();
        let bound: i128 = tails.iter().chain(&heads).map(|&price| i128::from(price)).sum();
        let stops = || 0..n as City;
        let mut this = Self {
            tail: stops().map(|stop| tails[problem.group_of(stop)]).collect(),
            head: stops().map(|stop| heads[problem.group_of(stop)]).collect(),
            bound: bound.clamp(0, problem.penalty().into()) as Cost,
            leaving: CandidateLists::with_capacity(n, n * CANDIDATES)?,
            entering: CandidateLists::with_capacity(n, n * CANDIDATES)?,
        };
        this.list_candidates(limits);
        clock.charge(4 * n * n + 12 * limits.usable.count());
        Ok(Some(this))
    }

    fn list_candidates(&mut self, limits: &Limits) {
        let n = limits.problem.size();
        let candidate = |&(cost, city): &(Cost, City)| Candidate { city, cost };
        let mut leaving = Shortlist::new(CANDIDATES);
        let mut entering: Vec<_> = (0..n).map(|_| Shortlist::new(CANDIDATES)).collect();
        for tail in 0..n as City {
            leaving.clear();
            // From the tail on, so that ties spread over all stops.
            let heads = || limits.usable.of(tail);
            for head in heads().filter(|&it| it > tail).chain(heads().take_while(|&it| it < tail)) {
                let prices = self.tail[tail as usize] + self.head[head as usize];
                let reduced =
                    (limits.relaxed_cost(tail, head) - prices).min(limits.problem.penalty());
                for (list, city) in [(&mut leaving, head), (&mut entering[head as usize], tail)] {
                    if reduced < list.limit() {
                        list.insert(city, reduced);
                    }
                }
            }
            self.leaving.push(leaving.entries().iter().map(candidate));
        }
        entering.iter().for_each(|list| self.entering.push(list.entries().iter().map(candidate)));
    }
}

/// The cheapest arc from each group to each, row by row. A group that is its own successor is skipped.
fn between_groups(limits: &Limits) -> Result<Vec<Cost>> {
    let (problem, count) = (limits.problem, limits.problem.groups.len());
    let mut cells = memory::filled(problem.penalty(), count * count)?;
    for (index, (group, row)) in problem.groups.iter().zip(cells.chunks_mut(count)).enumerate() {
        row[index] = group.skip_cost;
        for tail in group.stops.clone() {
            for head in limits.usable.of(tail) {
                let cost = limits.relaxed_cost(tail, head);
                let cell = &mut row[problem.group_of(head)];
                *cell = cost.min(*cell);
            }
        }
    }
    Ok(cells)
}
