//! Completing a partial tour: each missing city goes where it adds the least.

use crate::base::Clock;
use crate::problem::Costs;
use crate::{City, Cost, Result, memory, tour};

/// About the work of completing a partial tour of so many cities.
pub(crate) fn completion_work(costs: &impl Costs, given: usize) -> usize {
    (costs.size() - given) * (costs.size() + given) / 2 * costs.cost_work()
}

/// A tour with the cities of `partial`, which repeats none, in their order. It takes a look at
/// every place for each missing city; once the clock has run out, those left go at the end.
pub(crate) fn complete(costs: &impl Costs, partial: &[City], clock: &Clock) -> Result<Vec<City>> {
    complete_avoiding(costs, partial, Cost::MAX, clock)
}

/// The same, but a city that would add more than `penalty` waits until others have made a place
/// for it.
pub(crate) fn complete_avoiding(
    costs: &impl Costs,
    partial: &[City],
    penalty: Cost,
    clock: &Clock,
) -> Result<Vec<City>> {
    let mut is_missing = memory::filled(true, costs.size())?;
    partial.iter().for_each(|&city| is_missing[city as usize] = false);
    let mut missing = memory::collect(costs.cities().filter(|&city| is_missing[city as usize]))?;
    let mut tour = GrowingTour::new(costs, partial)?;
    let mut most = penalty;
    while !missing.is_empty() && !clock.expired() {
        let before = missing.len();
        missing.retain(|&city| {
            let is_late = clock.expired_after(tour.cities.len() * costs.cost_work());
            is_late || !tour.insert(costs, city, most)
        });
        // Once no city fits, the rest must pay.
        if missing.len() == before {
            most = Cost::MAX;
        }
    }
    tour.cities.extend(missing);
    Ok(tour.cities)
}

struct GrowingTour {
    cities: Vec<City>,
    /// The cost of the arc out of each place.
    cost_after: Vec<Cost>,
}

impl GrowingTour {
    fn new(costs: &impl Costs, partial: &[City]) -> Result<Self> {
        let mut cities = memory::with_capacity(costs.size())?;
        cities.extend_from_slice(partial);
        let mut cost_after = memory::with_capacity(costs.size())?;
        let cost = |(tail, head)| if tail == head { 0 } else { costs.cost(tail, head) };
        cost_after.extend(tour::arcs(partial).map(cost));
        Ok(Self { cities, cost_after })
    }

    /// Puts the city where it adds the least, unless that is more than `most`.
    fn insert(&mut self, costs: &impl Costs, city: City, most: Cost) -> bool {
        if self.cities.is_empty() {
            self.cities.push(city);
            self.cost_after.push(0);
            return true;
        }
        let (mut least, mut best) = (Cost::MAX, 0);
        for (at, (tail, head)) in tour::arcs(&self.cities).enumerate() {
            // The arc out of the city rules most places out, and its row stays in the cache.
            let onward = costs.cost(city, head) - self.cost_after[at];
            if onward < least {
                let detour = costs.cost(tail, city) + onward;
                if detour < least {
                    least = detour;
                    best = at;
                }
            }
        }
        if least > most {
            return false;
        }
        let there = costs.cost(self.cities[best], city);
        let onward = least + self.cost_after[best] - there;
        self.cost_after[best] = there;
        self.cost_after.insert(best + 1, onward);
        self.cities.insert(best + 1, city);
        true
    }
}
