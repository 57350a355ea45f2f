//! Makes a stop follow a near stop of another route, or begin a new one: the two routes exchange
//! short pieces, of which one may be empty, or their tails.

use super::{Attempt, Search};
use crate::routes::plan::{Proposal, Slice};
use crate::routes::tuning;

/// A route, and the position on it before which it is cut.
type Cut = (usize, usize);

impl Search<'_> {
    pub(super) fn exchange(&mut self, attempt: Attempt) -> bool {
        let (route, from) = (attempt.route, attempt.at + 1);
        if from >= self.plan.routes[route].last() {
            return false;
        }
        let kinds = self.plan.spare.len();
        if self.may_open_routes && self.random.below(tuning::ODDS_OF_NEW_ROUTE) == 0 {
            let Some(&spare) = self.plan.spare[self.random.below(kinds)].last() else {
                return false;
            };
            // From the first job on, the whole route changes its vehicle.
            let from = if self.random.bits() & 1 == 0 { 1 } else { from };
            return self.exchange_at(&attempt, (route, from), (spare as usize, 1));
        }
        // Near stops say little where each vehicle has its own costs.
        let is_blind = self.plan.problem.networks.len() > 1 && self.random.bits() & 3 != 0;
        let near = self.near(self.plan.routes[route].stops[from]);
        (0..tuning::TRIED_NEIGHBOURS.min(near.len())).any(|_| {
            self.plan.steps += 4;
            let cut = if is_blind {
                let other = self.plan.used[self.random.below(self.plan.used.len())] as usize;
                Some((other, self.random.below(self.plan.routes[other].last())))
            } else {
                let rank = self.random.below(near.len());
                self.plan.place(near[self.random.below(rank + 1)])
            };
            cut.is_some_and(|(other, at)| {
                other != route && self.exchange_at(&attempt, (route, from), (other, at + 1))
            })
        })
    }

    fn exchange_at(&mut self, attempt: &Attempt, (one, from): Cut, (other, at): Cut) -> bool {
        let (bits, plan) = (self.random.bits(), &self.plan);
        let (own, foreign) = (&plan.routes[one], &plan.routes[other]);
        let (head, other_head) =
            (Proposal::new(one, from - 1, from), Proposal::new(other, at - 1, at));
        let is_symmetric = own.network.is_symmetric;
        let tails = if plan.problem.networks.len() > 1 { 1 } else { tuning::TAIL_SIXTEENTHS };
        let change = if bits & 15 >= tails {
            let to = own.last().min(from + 1 + (bits >> 8 | 1 << 8).trailing_zeros() as usize);
            let end = foreign.last().min(at + (bits >> 24 | 1 << 8).trailing_zeros() as usize);
            let reverses = is_symmetric && bits >> 5 & 1 == 0;
            [
                Proposal::new(one, from - 1, to).through_any(other, at, end, reverses),
                Proposal::new(other, at - 1, end).through(Slice::of(one, from, to)),
            ]
        } else if is_symmetric && bits >> 5 & 1 == 0 && own.terminal() == foreign.terminal() {
            // One route gets both heads, and the other both tails.
            let heads =
                Proposal::new(other, at - 1, foreign.last()).through_any(one, 1, from + 1, true);
            let tails =
                Proposal::new(one, 0, from + 1).through_any(other, at, foreign.last(), true);
            [tails, heads]
        } else {
            [plan.with_tail(head, other, at), plan.with_tail(other_head, one, from)]
        };
        self.plan.try_change(&change, attempt.limit).is_some()
    }
}
