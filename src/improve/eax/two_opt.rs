//! Descent by 2-opt, for landscapes without direction: two edges go, and the segment between
//! them is reversed.

use super::Landscape;
use crate::City;
use crate::budget::Clock;
use crate::problem::Costs;
use crate::tour::ArrayTour;

pub(super) fn descend(landscape: &Landscape<impl Costs>, tour: &mut ArrayTour, clock: &Clock) {
    let n = tour.order().len();
    let mut awake: std::collections::VecDeque<City> = tour.order().iter().copied().collect();
    let mut is_awake = vec![true; n];
    while let Some(city) = awake.pop_front() {
        is_awake[city as usize] = false;
        let Some([a, after_a, b, after_b]) = find_move(landscape, tour, city) else { continue };
        if clock.expired() {
            return;
        }
        if 2 * tour.steps(after_a, b) < n {
            tour.reverse(after_a, b)
        } else {
            tour.reverse(after_b, a)
        }
        let ends = [a, after_a, b, after_b].into_iter();
        awake.extend(ends.filter(|&end| !std::mem::replace(&mut is_awake[end as usize], true)));
    }
}

/// Two edges, one of them at `a`, that are worth replacing; each is in tour order.
fn find_move(landscape: &Landscape<impl Costs>, tour: &ArrayTour, a: City) -> Option<[City; 4]> {
    for forward in [true, false] {
        let beside = |city| if forward { tour.next(city) } else { tour.previous(city) };
        let beside_a = beside(a);
        let freed = landscape.cost(a, beside_a);
        for edge in landscape.near.of(a) {
            if edge.cost >= freed {
                break;
            }
            let (b, beside_b) = (edge.city, beside(edge.city));
            if beside_b != a
                && freed + landscape.cost(b, beside_b)
                    > edge.cost + landscape.cost(beside_a, beside_b)
            {
                return Some(if forward {
                    [a, beside_a, b, beside_b]
                } else {
                    [beside_a, a, beside_b, b]
                });
            }
        }
    }
    None
}
