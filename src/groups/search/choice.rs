//! For a given order of groups, the best choice of cities is a shortest path through the layers
//! (Fischetti, Salazar González and Toth, 1997). It takes one step for each arc between neighbours.

use crate::problem::GroupMatrix;
use crate::{City, Cost};

/// Chooses anew the cities of a stretch, but for its first and last. Returns the gain, and changes
/// nothing if that is 0. `reach` is scratch, with room for each city.
pub(super) fn choose_cities(
    matrix: &GroupMatrix,
    stretch: &mut [City],
    reach: &mut [Cost],
) -> Cost {
    let groups = &matrix.groups;
    let [first, ref mut inner @ .., last] = *stretch else { return 0 };
    reach[first as usize] = 0;
    let (mut tails, mut previous, mut present) = (first..first + 1, first, 0);
    for &city in &*inner {
        let group = groups.of(city);
        let heads = groups.cities(group);
        let span = heads.start as usize..heads.end as usize;
        reach[span.clone()].fill(Cost::MAX);
        for tail in tails {
            let so_far = reach[tail as usize];
            for (best, cost) in reach[span.clone()].iter_mut().zip(matrix.costs_into(tail, group)) {
                *best = (*best).min(so_far + cost);
            }
        }
        present += matrix.cost(previous, city);
        (tails, previous) = (heads, city);
    }
    present += matrix.cost(previous, last);
    let through = |tail: City, head| reach[tail as usize] + matrix.cost(tail, head);
    let gain = present - tails.map(|tail| through(tail, last)).fold(present, Cost::min);
    if gain > 0 {
        let mut head = last;
        for city in inner.iter_mut().rev() {
            let choices = std::iter::once(*city).chain(groups.cities(groups.of(*city)));
            head = choices.min_by_key(|&tail| through(tail, head)).unwrap_or(*city);
            *city = head;
        }
    }
    gain
}
