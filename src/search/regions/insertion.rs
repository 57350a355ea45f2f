//! Completing a partial tour in linear time: each missing city goes beside one of its neighbours.

use super::{LinkCosts, LinkGraph};
use crate::base::Clock;
use crate::problem::Costs;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::{City, Result, memory, tour};

const MISSING: City = City::MAX;

impl LinkGraph {
    /// A tour of the run with the cities of `partial`, which is not empty, in their order.
    pub fn complete(&self, partial: &[City], costs: LinkCosts, clock: &Clock) -> Result<Vec<City>> {
        clock.charge((costs.size - partial.len()) * work::INSERTION);
        let numbers = tour::places(costs.names)?;
        let number = |&name: &City| numbers.get(name as usize).copied().unwrap_or(name);
        let mut placed = memory::with_capacity(costs.size)?;
        placed.extend(partial.iter().map(number));
        let mut next = memory::filled(MISSING, costs.size)?;
        let mut previous = memory::filled(MISSING, costs.size)?;
        for (tail, head) in tour::arcs(&placed) {
            next[tail as usize] = head;
            previous[head as usize] = tail;
        }
        let around = |city: City| self.neighbours(2 * city).chain(self.neighbours(2 * city + 1));
        let cost = |tail, head| if tail == head { 0 } else { costs.cost(tail, head) };
        // The tour first grows through the graph, and only then jumps to what that cannot reach.
        let mut waiting = Vec::new();
        for (may_jump, seed) in [false, true]
            .into_iter()
            .flat_map(|jumps| costs.cities().map(move |city| (jumps, city)))
        {
            waiting.push(seed);
            while let Some(city) = waiting.pop() {
                if next[city as usize] != MISSING {
                    continue;
                }
                let near = around(city).filter(|&other| next[other as usize] != MISSING);
                let beside = near.flat_map(|other| [other, previous[other as usize]]);
                let tries = if may_jump && city == seed { tuning::BLIND_TRIES } else { 0 };
                let anywhere = placed
                    .iter()
                    .copied()
                    .step_by(placed.len().div_ceil(tuning::BLIND_TRIES))
                    .take(tries);
                let detour = |&tail: &City| {
                    let head = next[tail as usize];
                    cost(tail, city) + cost(city, head) - cost(tail, head)
                };
                let Some(tail) = beside.chain(anywhere).min_by_key(detour) else { continue };
                let head = std::mem::replace(&mut next[tail as usize], city);
                next[city as usize] = head;
                previous[city as usize] = tail;
                previous[head as usize] = city;
                placed.push(city);
                around(city).try_for_each(|other| memory::push(&mut waiting, other))?;
            }
        }
        memory::collect(tour::cycle(&next, 0).map(|city| costs.name(city)))
    }
}
