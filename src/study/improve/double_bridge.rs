//! The double bridge: four segments A B C D become A D C B, and none is reversed.
//!
//! It is two crossing bridges. A bridge has two tails trade successors, which alone would split
//! the tour in two. As their gains add up, dynamic programming finds the best of all double
//! bridges in quadratic time (Glover, 1996).

use std::cmp::Reverse;

use crate::base::{Clock, StableSort};
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::search::awake::Awake;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost};

/// The tails of the four arcs to remove, in tour order.
type Tails = [City; 4];

pub(super) fn gain(costs: &impl Costs, tour: &ArrayTour, [a, b, c, d]: Tails) -> Cost {
    let saved =
        |tail, other| costs.cost(tail, tour.next(tail)) - costs.cost(tail, tour.next(other));
    saved(a, c) + saved(c, a) + saved(b, d) + saved(d, b)
}

pub(super) fn make(tour: &mut ArrayTour, [a, b, c, d]: Tails) {
    tour.swap_segments(a, b, d);
    tour.swap_segments(a, c, d);
}

/// The iterations between two searches for the best double bridge, each of which reads all costs.
pub(super) fn interval(n: usize) -> u64 {
    n as u64 / 10
}

/// Makes the best double bridge, if it gains. Returns the gain.
///
/// The search is slow and finds other good bridges on its way, so those that still gain follow.
pub(super) fn improve(
    costs: &impl Costs,
    tour: &mut ArrayTour,
    awake: &mut Awake,
    clock: &Clock,
) -> Cost {
    let before = cfg!(debug_assertions).then(|| tour::length(costs, tour.order()));
    let mut total = 0;
    for (_, mut tails) in find(costs, tour.order(), clock) {
        tails.sort_unstable_by_key(|&city| tour.position(city));
        let gain = gain(costs, tour, tails);
        if gain > 0 && (total == 0 || !clock.expired()) {
            make(tour, tails);
            tails.into_iter().for_each(|city| awake.push(city));
            total += gain;
        }
    }
    debug_assert_eq!(before, Some(tour::length(costs, tour.order()) + total));
    total
}

/// For each second tail, the best double bridge if it gains. The best of all comes first.
fn find(costs: &impl Costs, order: &[City], clock: &Clock) -> Vec<(Cost, Tails)> {
    let n = order.len();
    let arcs: Vec<(City, City, Cost)> =
        tour::arcs(order).map(|(tail, head)| (tail, head, costs.cost(tail, head))).collect();
    // For each third place, the best bridge from a place before the second: its gain and tail.
    let mut first_bridge = vec![(-NO_LIMIT, 0); n];
    let mut second_bridge = vec![0; n];
    let mut found = Vec::new();
    for (second, &(b, after_b, b_cost)) in arcs.iter().enumerate() {
        if clock.expired_after((n - second) * (work::CELL + costs.cost_work())) {
            break;
        }
        // The costs into one head miss the cache. In a loop of their own, the misses overlap.
        let later = second + 1..n;
        for (gain, &(d, after_d, d_cost)) in
            second_bridge[later.clone()].iter_mut().zip(&arcs[later.clone()])
        {
            // Nothing can cross a bridge between adjacent arcs, and it would read the diagonal.
            *gain = match d == after_b || after_d == b {
                true => 0,
                false => b_cost + d_cost - costs.cost(b, after_d) - costs.cost(d, after_b),
            };
        }
        let (mut crossing, mut best) = ((-NO_LIMIT, 0, 0), (0, [0; 4]));
        for place in later {
            let (city, gain) = (order[place], second_bridge[place]);
            if crossing.0 + gain > best.0 {
                best = (crossing.0 + gain, [crossing.1, b, crossing.2, city]);
            }
            let (earlier_gain, a) = first_bridge[place];
            if earlier_gain > crossing.0 {
                crossing = (earlier_gain, a, city);
            }
            first_bridge[place] = if gain > earlier_gain { (gain, b) } else { (earlier_gain, a) };
        }
        found.extend((best.0 > 0).then_some(best));
    }
    found.stable_sort_by_key(|&(gain, _)| Reverse(gain));
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::improve::testing;

    #[test]
    fn the_best_double_bridge_agrees_with_brute_force() {
        for (costs, order) in testing::cases(300, 3..16) {
            let (n, length) = (order.len(), tour::length(&costs, &order));
            let mut shortest = length;
            for cuts in (0u32..1 << n).filter(|cuts| cuts.count_ones() == 4) {
                let at: Vec<usize> = (0..n).filter(|place| cuts >> place & 1 == 1).collect();
                let parts = [0..at[0], at[2]..at[3], at[1]..at[2], at[0]..at[1], at[3]..n];
                let bridged = parts.map(|part| &order[part]).concat();
                shortest = shortest.min(tour::length(&costs, &bridged));
            }
            let mut tour = ArrayTour::new(&order);
            if let Some(&(gain, tails)) = find(&costs, &order, &Clock::unlimited()).first() {
                assert_eq!(gain, length - shortest);
                make(&mut tour, tails);
            }
            assert_eq!(tour::length(&costs, tour.order()), shortest);
        }
    }
}
