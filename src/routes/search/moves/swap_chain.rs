//! Swaps neighbouring stretches of any length, so that two legs give way to candidates. Where the
//! third new leg is too dear, the next swap may take that out again (Lin and Kernighan's gain
//! criterion, on reduced costs).

use super::{Attempt, Search};
use crate::City;
use crate::routes::plan::Proposal;
use crate::routes::problem::Timing;
use crate::routes::tuning::{CHAIN_SWAPS, TIMED_CHAIN_SWAPS};

/// A swap that gains, but for its last new leg.
#[derive(Clone, Copy)]
struct Opening {
    cuts: [usize; 3],
    /// Of its new legs.
    tails: [City; 3],
    gain: f64,
}

enum Outcome {
    Made,
    Open(Opening),
    Failed,
}

impl Search<'_> {
    pub(super) fn swap_chain(&mut self, mut attempt: Attempt) -> bool {
        let (route, is_timed) = (attempt.route, self.plan.problem.timing != Timing::None);
        let deepest = if is_timed { TIMED_CHAIN_SWAPS } else { CHAIN_SWAPS } - 1;
        let (mut made, mut barred) = ([[0; 3]; CHAIN_SWAPS], [0; 2 * CHAIN_SWAPS]);
        let mut depth = 0;
        loop {
            let Opening { cuts, tails, .. } =
                match self.seek_swap(&attempt, &barred[..2 * depth], depth < deepest) {
                    Outcome::Made => return true,
                    Outcome::Open(opening) => opening,
                    Outcome::Failed => break,
                };
            // The next swap takes a leg's cost back, but seldom a delay.
            let last_leg =
                attempt.gauge.between(tails[2], self.plan.routes[route].stops[attempt.at + 1]);
            let allowed =
                if is_timed { attempt.limit + attempt.rate * last_leg } else { f64::INFINITY };
            let Some(rise) = self.swap(route, cuts, allowed) else { break };
            attempt.limit -= rise;
            attempt.at = self.plan.place(tails[2]).map_or(0, |place| place.1);
            made[depth] = cuts;
            barred[2 * depth..][..2].copy_from_slice(&tails[..2]);
            depth += 1;
        }
        for &[from, middle, to] in made[..depth].iter().rev() {
            self.swap(route, [from, from + to - middle, to], f64::INFINITY);
        }
        false
    }

    fn swap(&mut self, route: usize, cuts: [usize; 3], limit: f64) -> Option<f64> {
        self.plan.change_route(Proposal::swap(route, cuts).known_in_order(), limit)
    }

    /// Makes one swap below the limit or, if it `may_go_on`, finds the best to go on from. No leg
    /// out of a barred stop gives way.
    #[inline]
    fn seek_swap(&mut self, attempt: &Attempt, barred: &[City], may_go_on: bool) -> Outcome {
        let (&Attempt { route, gauge, .. }, neighbours) = (attempt, self.neighbours);
        let (problem, room) = (self.plan.problem, self.room(attempt, attempt.limit));
        let tail_of = |this: &Self, at: usize| this.plan.routes[route].stops[at - 1];
        let reduced = |this: &Self, at: usize| {
            let own = &this.plan.routes[route];
            gauge.of(own.legs[at]) - neighbours.prices(own.stops[at - 1], own.stops[at])
        };
        let (one, mut outcome) = (attempt.at + 1, Outcome::Failed);
        let allowed = attempt.limit / attempt.rate + attempt.leniency;
        let freed = reduced(self, one);
        for first in neighbours.leaving(problem, tail_of(self, one), &mut self.plan.steps) {
            let gain = freed - first.reduced;
            if gain + allowed <= 0.0 {
                break;
            }
            self.plan.steps += 4;
            let Some(two) = self.position_as_head(route, first.stop) else { continue };
            if two == one || barred.contains(&tail_of(self, two)) {
                continue;
            }
            let freed = gain + reduced(self, two);
            for second in neighbours.leaving(problem, tail_of(self, two), &mut self.plan.steps) {
                let gain = freed - second.reduced;
                if gain + allowed <= 0.0 {
                    break;
                }
                self.plan.steps += 3;
                let Some(three) = self.position_as_head(route, second.stop) else { continue };
                // The three places must follow each other round the route.
                let cuts = match (one < two, two < three, three < one) {
                    _ if three == one || three == two => continue,
                    (true, true, _) => [one, two, three],
                    (_, true, true) => [two, three, one],
                    (true, _, true) => [three, one, two],
                    _ => continue,
                };
                let (tail, head) = (tail_of(self, three), self.plan.routes[route].stops[one]);
                if barred.contains(&tail) {
                    continue;
                }
                let gain = gain + reduced(self, three);
                let closing = gauge.between(tail, head) - neighbours.prices(tail, head);
                let may_close = closing - gain < room;
                let is_best =
                    may_go_on && !matches!(outcome, Outcome::Open(best) if best.gain >= gain);
                self.plan.steps += 3;
                if !(may_close || is_best) {
                    continue;
                }
                if !problem.order.is_empty()
                    && !self.plan.keeps_order(&[Proposal::swap(route, cuts)])
                {
                    continue;
                }
                if may_close && self.swap(route, cuts, attempt.limit).is_some() {
                    return Outcome::Made;
                }
                if is_best {
                    let tails = [one, two, three].map(|at| tail_of(self, at));
                    outcome = Outcome::Open(Opening { cuts, tails, gain });
                }
            }
        }
        outcome
    }

    /// Where a stop is on this route, as the head of a leg.
    #[inline(always)]
    fn position_as_head(&self, route: usize, stop: City) -> Option<usize> {
        match self.plan.place(stop) {
            Some((own, at)) => (own == route).then_some(at),
            None => (stop == 0).then(|| self.plan.routes[route].last()),
        }
    }
}
