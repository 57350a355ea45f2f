//! The simple causes for there being no tour: a city, or a group, with no way in or out.

use super::reduction::infeasible;
use super::{Costs, Reduction};
use crate::base::Clock;
use crate::{City, Cost, Instance, Result};

/// Fails unless every city can reach every other without an arc that costs `penalty`.
/// If the clock runs out first, it passes.
pub(crate) fn check_reachability(
    costs: &impl Costs,
    penalty: Cost,
    instance: &Instance,
    reduction: &Reduction,
    clock: &Clock,
) -> Result<()> {
    let label =
        |city: Option<usize>| city.map_or("the path's end".into(), |city| instance.label(city));
    let entry = |city| label(reduction.entry(city));
    let exit = |city| label(reduction.exit(city));
    let onward = |tail, head| costs.cost(tail, head) < penalty;
    let backward = |head, tail| onward(tail, head);
    let isolated = |city: City, linked: &dyn Fn(City, City) -> bool| {
        costs.cities().all(|other| other == city || !linked(city, other))
    };

    let not_reached = unreached(costs, onward, clock);
    let not_reaching = unreached(costs, backward, clock);
    if not_reached.is_empty() && not_reaching.is_empty() {
        return Ok(());
    }
    let suspects =
        |cities: &[City]| [&[0], cities].concat().into_iter().take_while(|_| !clock.expired());
    let cause = if let Some(city) = suspects(&not_reached).find(|&city| isolated(city, &backward)) {
        format!("there is no way into {}", entry(city))
    } else if let Some(city) = suspects(&not_reaching).find(|&city| isolated(city, &onward)) {
        format!("there is no way out of {}", exit(city))
    } else if let Some(&city) = not_reached.first() {
        format!("there is no way from {} to {}", exit(0), entry(city))
    } else {
        format!("there is no way from {} to {}", exit(not_reaching[0]), entry(0))
    };
    Err(infeasible(cause))
}

/// The cities that city 0 has no path to; none if the clock runs out.
fn unreached(costs: &impl Costs, linked: impl Fn(City, City) -> bool, clock: &Clock) -> Vec<City> {
    let (n, cost_work) = (costs.size(), costs.cost_work());
    let mut unreached: Vec<City> = (1..n as City).collect();
    let mut frontier = vec![0];
    while let Some(city) = frontier.pop().filter(|_| !unreached.is_empty()) {
        if clock.expired_after(unreached.len() * cost_work) {
            return Vec::new();
        }
        frontier.extend(unreached.extract_if(.., |&mut other| linked(city, other)));
    }
    unreached
}
