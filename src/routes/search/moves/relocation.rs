//! Brings a piece of a route next to a near stop on the same route, however far along that is: by
//! moving it there, or by swapping it with a piece that is there.

use super::{Attempt, Search};
use crate::routes::plan::{Proposal, Slice};
use crate::routes::tuning;

impl Search<'_> {
    pub(super) fn relocate(&mut self, attempt: Attempt) -> bool {
        let (route, from) = (attempt.route, attempt.at + 1);
        if from >= self.plan.routes[route].last() {
            return false;
        }
        let to = self.piece_end(&attempt, route, from);
        let (bits, own) = (self.random.bits(), &self.plan.routes[route]);
        // Whether the near stop is to follow the piece, and not to come before it.
        let leads = bits & 1 == 0;
        let reverses = own.network.is_symmetric && bits & 2 == 0 && to - from > 1;
        let (first, last) = (own.stops[from], own.stops[to - 1]);
        let (first, last) = if reverses { (last, first) } else { (first, last) };
        let piece = Slice::of(route, from, to).reversed_if(reverses);
        let swaps = bits >> 8 & 7 < tuning::SWAP_EIGHTHS;
        let taken_out = self.size_of_taking_out(&attempt, from, to, reverses);
        let room = self.room(&attempt, attempt.limit);
        let near = self.near(if leads { last } else { first });
        let count = if self.plan.problem.has_dues { near.len() } else { tuning::TRIED_NEIGHBOURS };
        let count = count.min(near.len());
        let skipped = self.random.below(count);
        for &other in near[skipped..count].iter().chain(&near[..skipped]) {
            self.plan.steps += 2 + attempt.gauge.steps();
            let Some((_, position)) = self.plan.place(other).filter(|place| place.0 == route)
            else {
                continue;
            };
            let at = position + usize::from(!leads);
            if (from..=to).contains(&at) {
                continue;
            }
            // The stops there that go the other way.
            let (low, high) = match (swaps, leads) {
                (false, _) => (at, at),
                (true, false) => (
                    at,
                    if at < self.plan.routes[route].last() {
                        self.piece_end(&attempt, route, at)
                    } else {
                        at
                    },
                ),
                (true, true) => {
                    (at.saturating_sub(1 + self.random.below(2 * (to - from))).max(1), at)
                }
            };
            if low <= to && from <= high {
                continue;
            }
            let (own, gauge) = (&self.plan.routes[route], attempt.gauge);
            let growth = if low == high {
                taken_out + gauge.detour(own, at, first, last)
            } else {
                let legs: f64 =
                    [from, to, low, high].iter().map(|&at| gauge.of(own.legs[at])).sum();
                let here = gauge.between(own.stops[from - 1], own.stops[low])
                    + gauge.between(own.stops[high - 1], own.stops[to]);
                here + gauge.between(own.stops[low - 1], first)
                    + gauge.between(last, own.stops[high])
                    - legs
            };
            if growth >= room {
                continue;
            }
            let proposal = if at < from {
                let proposal = Proposal::new(route, low - 1, to).through(piece);
                proposal.through(Slice::of(route, high, from)).through_any(route, low, high, false)
            } else {
                let proposal =
                    Proposal::new(route, from - 1, high).through_any(route, low, high, false);
                proposal.through(Slice::of(route, to, low)).through(piece)
            };
            if self.plan.change_route(proposal, attempt.limit).is_some() {
                return true;
            }
        }
        false
    }
}
