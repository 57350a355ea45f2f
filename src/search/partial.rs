//! Completing a partial tour: each missing city goes where it adds the least.

use crate::base::Clock;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// About the work of completing a partial tour of so many cities.
pub(crate) fn completion_work(costs: &impl Costs, given: usize) -> usize {
    (costs.size() - given) * (costs.size() + given) / 2 * place_work(costs)
}

fn place_work(costs: &impl Costs) -> usize {
    2 * costs.cost_work() + work::TOUR_CITY
}

/// A tour with the cities of `partial`, which repeats none, in their order. It takes a look at
/// every place for each missing city; once the clock has run out, those left go at the end.
pub(crate) fn complete(costs: &impl Costs, partial: &[City], clock: &Clock) -> Result<Vec<City>> {
    let mut is_missing = memory::filled(true, costs.size())?;
    partial.iter().for_each(|&city| is_missing[city as usize] = false);
    let mut tour = memory::with_capacity(costs.size())?;
    tour.extend_from_slice(partial);
    let mut cost_after: Vec<Cost> = memory::with_capacity(costs.size())?;
    let cost = |(tail, head)| if tail == head { 0 } else { costs.cost(tail, head) };
    cost_after.extend(crate::tour::arcs(&tour).map(cost));
    for city in costs.cities().filter(|&city| is_missing[city as usize]) {
        let detour = |(at, (tail, head)): (usize, (City, City))| {
            let (there, onward) = (costs.cost(tail, city), costs.cost(city, head));
            (there + onward - cost_after[at], at, there, onward)
        };
        let places = crate::tour::arcs(&tour).enumerate().map(detour);
        let is_late = clock.expired_after(tour.len() * place_work(costs));
        match (!is_late).then(|| places.min()).flatten() {
            Some((_, at, there, onward)) => {
                cost_after[at] = there;
                cost_after.insert(at + 1, onward);
                tour.insert(at + 1, city);
            }
            None => {
                cost_after.push(0);
                tour.push(city);
            }
        }
    }
    Ok(tour)
}
