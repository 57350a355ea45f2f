//! The first tour of a trial: a random walk that keeps to the champion where the 1-tree agrees.

use super::alpha::Alpha;
use crate::City;
use crate::base::Random;
use crate::tour::ArrayTour;

/// Outside a random region of one of these sizes, the walk keeps to the champion whatever the
/// alpha. On large instances that is several times faster, and ends lower too.
const REGION_SIZES: [usize; 5] = [64, 128, 256, 512, 1024];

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
    let size = REGION_SIZES[random.below(REGION_SIZES.len())];
    let is_free = region(alpha, random.below(n) as City, size, n);
    let mut chosen = random.below(n);
    for here in 0..n {
        let city = order[chosen];
        order.swap(here, chosen);
        position[order[chosen] as usize] = chosen;
        position[city as usize] = here;

        let arcs = alpha.candidates.outgoing.of(city);
        let is_open = |other: City| position[other as usize] > here;
        let previous = Some(champion.previous(city));
        let previous = previous.filter(|&previous| arcs.iter().any(|arc| arc.city == previous));
        let mut neighbours = [champion.next(city)].into_iter().chain(previous);
        let mut open = arcs.iter().map(|arc| arc.city).filter(|&other| is_open(other));
        chosen = neighbours
            .find(|&other| is_open(other) && (!is_free[city as usize] || alpha.joins(city, other)))
            .or_else(|| open.nth(random.below(open.clone().count())))
            .map_or_else(|| here + 1 + random.below(n - here - 1), |next| position[next as usize]);
    }
    order
}

/// Marks about `size` cities: those that the fewest candidate arcs lead to from `centre`.
fn region(alpha: &Alpha, centre: City, size: usize, n: usize) -> Vec<bool> {
    let (mut is_inside, mut queue) = (vec![size >= n; n], vec![centre]);
    let mut visited = 0;
    while let Some(&city) = queue.get(visited).filter(|_| queue.len() < size) {
        let arcs =
            alpha.candidates.outgoing.of(city).iter().chain(alpha.candidates.incoming.of(city));
        let is_new = |&other: &City| !std::mem::replace(&mut is_inside[other as usize], true);
        queue.extend(arcs.map(|arc| arc.city).filter(is_new));
        visited += 1;
    }
    is_inside
}
