//! Descent by the one 3-opt move that reverses nothing: two neighbouring segments swap places.
//!
//! Two of the three new arcs come from candidate lists, and a city is looked at again only after
//! one of its arcs has changed, so a descent takes about linear time. Gains are counted in reduced
//! costs: they sum to the same total, and make the test for a promising partial move sharp.

use super::awake::Awake;
use crate::base::Clock;
use crate::bounds::CandidateLists;
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost};

/// Cities between two looks at the clock.
const LOOKS: usize = 128;

pub(crate) struct SegmentExchange<'a, C> {
    costs: &'a C,
    outgoing: &'a CandidateLists,
    /// The lists are in order of `cost - head_price`, or nearly. Zeros suit lists by raw cost.
    head_price: &'a [Cost],
    awake: Awake,
}

impl<'a, C: Costs> SegmentExchange<'a, C> {
    pub fn new(costs: &'a C, outgoing: &'a CandidateLists, head_price: &'a [Cost]) -> Self {
        Self { costs, outgoing, head_price, awake: Awake::new(costs.size()) }
    }

    /// Has the next descent look at the arc out of `city`.
    #[inline]
    pub fn wake(&mut self, city: City) {
        self.awake.push(city);
    }

    /// Makes improving moves until no city is awake or the clock runs out. Returns the gain.
    pub fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        let before = cfg!(debug_assertions).then(|| tour::length(self.costs, tour.order()));
        let look_work = work::EXCHANGE_LOOK + 4 * self.costs.cost_work();
        let mut total = 0;
        let mut looked = 0usize;
        let mut expired = false;
        while let Some(a) = self.awake.pop() {
            looked += 1;
            expired =
                expired || looked.is_multiple_of(LOOKS) && clock.expired_after(LOOKS * look_work);
            if let Some((gain, b, c)) = (!expired).then(|| self.find_move(tour, a)).flatten() {
                clock.charge(tour.swap_segments(a, b, c));
                total += gain;
                [a, b, c].into_iter().for_each(|city| self.wake(city));
            }
        }
        clock.charge(looked % LOOKS * look_work);
        debug_assert_eq!(before, Some(tour::length(self.costs, tour.order()) + total));
        total
    }

    /// The first improving move that replaces the arc out of `a`: its gain and its other tails.
    #[inline]
    fn find_move(&self, tour: &ArrayTour, a: City) -> Option<(Cost, City, City)> {
        let price = |head: City| self.head_price[head as usize];
        let priced = |tail, head| self.costs.cost(tail, head) - price(head);
        let after_a = tour.next(a);
        let freed = priced(a, after_a);
        for first in self.outgoing.of(a) {
            let gain = freed - (first.cost - price(first.city));
            if gain <= 0 {
                break;
            }
            let b = tour.previous(first.city);
            let freed = gain + priced(b, first.city);
            // The second new arc must break into the cycle that the first one closes.
            let cycle_size = tour.steps(first.city, a);
            for second in self.outgoing.of(b) {
                let gain = freed - (second.cost - price(second.city));
                if gain <= 0 {
                    break;
                }
                if (1..=cycle_size).contains(&tour.steps(first.city, second.city)) {
                    let c = tour.previous(second.city);
                    let gain = gain + priced(c, second.city) - priced(c, after_a);
                    if gain > 0 {
                        return Some((gain, b, c));
                    }
                }
            }
        }
        None
    }
}
