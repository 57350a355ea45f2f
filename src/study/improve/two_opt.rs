//! 2-opt: reverse one segment.
//!
//! That changes the cost of every arc in the segment. Running sums of the change give a move's
//! gain in constant time, and are summed anew after each move.

use crate::base::Clock;
use crate::bounds::CandidateLists;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost};

/// One sweep over the moves that add a candidate arc. Returns the gain, and gives `wake` the tail
/// of each new arc.
pub(super) fn sweep(
    costs: &impl Costs,
    outgoing: &CandidateLists,
    tour: &mut ArrayTour,
    clock: &Clock,
    mut wake: impl FnMut(City),
) -> Cost {
    let before = cfg!(debug_assertions).then(|| tour::length(costs, tour.order()));
    clock.charge(2 * costs.size() * costs.cost_work());
    let (mut savings, mut total) = (Savings::new(costs, tour), 0);
    for tail in costs.cities().take_while(|_| !clock.expired_after(work::TWO_OPT_LOOK)) {
        // The candidate arc leads either into the reversed segment or out of it.
        let segments = outgoing
            .of(tail)
            .iter()
            .flat_map(|arc| [(tour.next(tail), arc.city), (tail, tour.previous(arc.city))]);
        let gains =
            segments.map(|(first, last)| (savings.gain(costs, tour, first, last), first, last));
        if let Some((gain, first, last)) = gains.max().filter(|&(gain, ..)| gain > 0) {
            [tour.previous(first), first, last].into_iter().for_each(&mut wake);
            tour.reverse(first, last);
            savings = Savings::new(costs, tour);
            clock.charge(2 * costs.size() * costs.cost_work());
            total += gain;
        }
    }
    debug_assert_eq!(before, Some(tour::length(costs, tour.order()) + total));
    total
}

/// For each position and the end of the tour, what reversing all arcs before it would save.
struct Savings(Vec<Cost>);

impl Savings {
    fn new(costs: &impl Costs, tour: &ArrayTour) -> Self {
        let sums = tour::arcs(tour.order()).scan(0, |sum, (tail, head)| {
            *sum += costs.cost(tail, head) - costs.cost(head, tail);
            Some(*sum)
        });
        Self([0].into_iter().chain(sums).collect())
    }

    /// The gain of reversing a segment that is not the whole tour.
    fn gain(&self, costs: &impl Costs, tour: &ArrayTour, first: City, last: City) -> Cost {
        let (from, to) = (tour.position(first), tour.position(last));
        let inside = self.0[to] - self.0[from] + if to < from { self.0[costs.size()] } else { 0 };
        let (before, after) = (tour.previous(first), tour.next(last));
        let removed = costs.cost(before, first) + costs.cost(last, after);
        inside + removed - costs.cost(before, last) - costs.cost(first, after)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::Candidates;
    use crate::study::improve::testing;

    #[test]
    fn sweeps_leave_no_reversal_that_gains() {
        for (costs, order) in testing::cases(100, 3..14) {
            let (n, clock) = (order.len(), Clock::unlimited());
            let zeros = vec![0; n];
            let all = Candidates::by_reduced_cost(&costs, &zeros, &zeros, n, &clock);
            let (outgoing, mut tour) = (all.unwrap().unwrap().outgoing, ArrayTour::new(&order));
            while sweep(&costs, &outgoing, &mut tour, &clock, |_| ()) > 0 {}
            for (start, size) in (0..n).flat_map(|start| (2..n).map(move |size| (start, size))) {
                let mut other = tour.order().to_vec();
                other.rotate_left(start);
                other[..size].reverse();
                assert!(tour::length(&costs, &other) >= tour::length(&costs, tour.order()));
            }
        }
    }
}
