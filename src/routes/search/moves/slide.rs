//! Moves a few stops, turned round or not, to the best place nearby on their route.
//!
//! The stops that they pass are one slice that grows, so each place is priced in constant time.

use super::{Attempt, Search};
use crate::routes::plan::{Proposal, Slice};
use crate::routes::tuning;

impl Search<'_> {
    pub(super) fn slide(&mut self, attempt: Attempt) -> bool {
        let (Attempt { route, gauge, .. }, from) = (attempt, attempt.at + 1);
        if from >= self.plan.routes[route].last() {
            return false;
        }
        let to = self.piece_end(&attempt, route, from);
        let reverses = to - from > 1 && self.draws_reversal(route);
        let Some((lowest, highest)) = self.plan.range_of(route, from, to, reverses) else {
            return false;
        };
        let own = &self.plan.routes[route];
        let (first, last) = (own.stops[from], own.stops[to - 1]);
        let (first, last) = if reverses { (last, first) } else { (first, last) };
        let piece = Slice::of(route, from, to).reversed_if(reverses);
        let taken_out = self.size_of_taking_out(&attempt, from, to, reverses);
        let proposal = |at: usize| {
            let proposal = if at < from {
                let passed = Slice::of(route, at, from).growing();
                Proposal::new(route, at - 1, to).through(piece).through(passed)
            } else {
                let passed = Slice::of(route, to, at).growing();
                Proposal::new(route, from - 1, at).through(passed).through(piece)
            };
            proposal.known_in_order()
        };

        let (mut limit, mut best) = (attempt.limit, None);
        let reach = tuning::SLIDE_REACH;
        let counts = [highest.saturating_sub(to), from.saturating_sub(lowest)];
        for (count, is_later) in counts.into_iter().zip([true, false]) {
            let mut room = self.room(&attempt, limit) - taken_out;
            for step in 1..=count.min(reach) {
                let at = if is_later { to + step } else { from - step };
                let own = &self.plan.routes[route];
                let (one, other) =
                    if is_later { (own.stops[at - 1], first) } else { (last, own.stops[at]) };
                if self.plan.cannot_precede(route, one, other) {
                    break;
                }
                let detour = gauge.detour(own, at, first, last);
                self.plan.steps += 1 + gauge.steps();
                if detour >= room {
                    continue;
                }
                match self.plan.price(&[proposal(at)], limit) {
                    Some(rise) => {
                        (limit, best) = (rise, Some(at));
                        room = self.room(&attempt, limit) - taken_out;
                    }
                    None if self.plan.was_late_within() => break,
                    None => {}
                }
            }
        }
        best.is_some_and(|at| self.plan.change_route(proposal(at), f64::INFINITY).is_some())
    }

    #[inline]
    pub(super) fn draws_reversal(&mut self, route: usize) -> bool {
        let odds = if self.plan.routes[route].network.is_symmetric { 1 } else { 7 };
        self.random.bits() & odds == 0
    }

    /// What the legs gain or lose when the stops at `from..to` leave, and are perhaps turned round.
    #[inline]
    pub(super) fn size_of_taking_out(
        &self,
        attempt: &Attempt,
        from: usize,
        to: usize,
        reverses: bool,
    ) -> f64 {
        let (own, gauge) = (&self.plan.routes[attempt.route], attempt.gauge);
        let bridge = gauge.between(own.stops[from - 1], own.stops[to]);
        let mut size = bridge - gauge.of(own.legs[from]) - gauge.of(own.legs[to]);
        if reverses && !own.network.is_symmetric {
            let turn = |at: usize| {
                gauge.between(own.stops[at], own.stops[at - 1]) - gauge.of(own.legs[at])
            };
            size += (from + 1..to).map(turn).sum::<f64>();
        }
        size
    }
}
