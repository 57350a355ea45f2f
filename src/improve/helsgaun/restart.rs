//! The first tour of a trial: a random walk that keeps to the champion where the 1-tree agrees.

use super::alpha::Alpha;
use crate::City;
use crate::random::Random;
use crate::tour::ArrayTour;

/// From each city the walk takes the champion's arc if its alpha is zero, or else a random
/// candidate, or else any arc, always to a city not yet visited.
pub(super) fn biased_tour(alpha: &Alpha, champion: &ArrayTour, random: &mut Random) -> Vec<City> {
    // The cities not yet visited are those after the present one.
    let mut order = champion.order().to_vec();
    let n = order.len();
    let mut position: Vec<usize> = (0..n as City).map(|city| champion.position(city)).collect();
    let mut chosen = random.below(n);
    for here in 0..n {
        let city = order[chosen];
        order.swap(here, chosen);
        (position[order[chosen] as usize], position[city as usize]) = (chosen, here);

        let (arcs, next) = (alpha.candidates.outgoing.of(city), champion.next(city));
        let is_agreed = arcs[..alpha.zeros[city as usize]].iter().any(|arc| arc.city == next);
        let mut open = arcs.iter().map(|arc| position[arc.city as usize]).filter(|&at| at > here);
        chosen = match position[next as usize] {
            at if is_agreed && at > here => at,
            _ => (open.nth(random.below(open.clone().count())))
                .unwrap_or_else(|| here + 1 + random.below(n - here - 1)),
        };
    }
    order
}
