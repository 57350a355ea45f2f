//! Turns a stretch round, so that a candidate takes the place of a leg.

use super::{Attempt, Search};
use crate::routes::plan::{Proposal, Slice};
use crate::routes::tuning::TURNING_GAIN;

impl Search<'_> {
    pub(super) fn turn(&mut self, attempt: Attempt) -> bool {
        let Attempt { route, at, gauge, limit, rate, leniency } = attempt;
        let own = &self.plan.routes[route];
        let stop = own.stops[at];
        // Where both ways are the same, the leg into the stop can give way as well.
        let looks_back = own.network.is_symmetric && at > 0 && self.random.bits() & 1 == 0;
        let freed = gauge.of(own.legs[at + usize::from(!looks_back)]) + limit / rate + leniency;
        for candidate in self.neighbours.leaving(self.plan.problem, stop, &mut self.plan.steps) {
            self.plan.steps += 3;
            let Some((_, other)) = self.plan.place(candidate.stop).filter(|place| place.0 == route)
            else {
                continue;
            };
            let [from, to] = [at.min(other), at.max(other)].map(|it| it + usize::from(!looks_back));
            let is_shorter =
                candidate.reduced + self.neighbours.prices(stop, candidate.stop) < freed;
            if to - from >= 2 && is_shorter && self.may_gain_by_turning(&attempt, from, to) {
                let turned = Slice::of(route, from, to).reversed_if(true);
                let proposal = Proposal::new(route, from - 1, to).through(turned);
                if self.plan.change_route(proposal, limit).is_some() {
                    return true;
                }
            }
        }
        false
    }

    fn may_gain_by_turning(&mut self, attempt: &Attempt, from: usize, to: usize) -> bool {
        let (own, gauge) = (&self.plan.routes[attempt.route], attempt.gauge);
        let between = |tail: usize, head: usize| gauge.between(own.stops[tail], own.stops[head]);
        let (freed, room) =
            (gauge.of(own.legs[from]) + gauge.of(own.legs[to]), self.room(attempt, attempt.limit));
        let mut growth = between(from - 1, to - 1) + between(from, to) - freed;
        let mut at = if own.network.is_symmetric { to } else { from + 1 };
        // Inner legs may get shorter by turning, but seldom by much.
        let (hopeless, began) = (room + TURNING_GAIN * freed, at);
        while at < to && growth <= hopeless {
            growth += between(at, at - 1) - gauge.of(own.legs[at]);
            at += 1;
        }
        self.plan.steps += (3 + at - began) * (1 + gauge.steps());
        growth < room
    }
}
