//! The first tour of a trial: a random walk that keeps to the champion where the 1-tree agrees.

use super::alpha::Alpha;
use crate::City;
use crate::random::Random;
use crate::tour::ArrayTour;

/// From each city the walk goes to a neighbour on the champion if their alpha is zero, or else to
/// a random candidate, or else anywhere, always to a city not yet visited.
///
/// It may follow the champion backward along candidate arcs. No move reverses a segment, so on
/// nearly symmetric costs that is the only way to a tour with some part turned round.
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

        let arcs = alpha.candidates.outgoing.of(city);
        let is_open = |other: City| position[other as usize] > here;
        let previous = Some(champion.previous(city));
        let previous = previous.filter(|&previous| arcs.iter().any(|arc| arc.city == previous));
        let mut neighbours = [champion.next(city)].into_iter().chain(previous);
        let mut open = arcs.iter().map(|arc| arc.city).filter(|&other| is_open(other));
        chosen = neighbours
            .find(|&other| is_open(other) && alpha.joins(city, other))
            .or_else(|| open.nth(random.below(open.clone().count())))
            .map_or_else(|| here + 1 + random.below(n - here - 1), |next| position[next as usize]);
    }
    order
}
