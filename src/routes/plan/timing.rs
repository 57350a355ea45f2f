//! The evaluator's part for time: joins spans where those say all, and otherwise bounds the
//! lateness cheaply and then walks until the times agree with the old route's again.

use super::{Fault, Plan, Proposal, Slice};
use crate::model::options::Objective;
use crate::routes::problem::Timing;
use crate::routes::summaries::{Progress, Span};

/// Up to so many stops are walked in an estimate too.
const SHORT_SLICE: usize = 2;
/// A walk bounds what is left after so many stops.
const STOPS_PER_ESTIMATE: usize = 8;

/// The last slice that grows, and its span.
#[derive(Clone, Copy, Default)]
pub(super) struct Grown(Option<(Slice, Span)>);

impl Plan<'_> {
    /// The end of the new route and its energy; `None` if that is `budget` or more.
    #[inline(always)]
    pub(super) fn price_time(
        &mut self,
        proposal: &Proposal,
        side: usize,
        budget: f64,
    ) -> Option<(Progress, f64)> {
        let end = match self.problem.timing {
            Timing::Spans => self.join_spans(proposal, side, budget)?,
            Timing::Linear => self.estimate(proposal, side),
            _ => self.walk(proposal, side, budget)?,
        };
        let energy = self.time_energy(proposal, &end);
        (energy < budget).then_some((end, energy))
    }

    #[inline(always)]
    fn time_energy(&self, proposal: &Proposal, end: &Progress) -> f64 {
        self.weights.of_time(self.problem, self.routes[proposal.route].kind, end)
    }

    #[inline(always)]
    fn join_spans(&mut self, proposal: &Proposal, side: usize, budget: f64) -> Option<Progress> {
        let (route, price) = (proposal.route, self.weights.of(Fault::Warp));
        let timetable = self.routes[route].timetable;
        let mut moment = self.routes[route].lead(proposal.keep).moment;
        for (joint, &slice) in proposal.slices().iter().enumerate() {
            let travel = self.priced[side].joints[joint].time;
            let (first, walked) = if slice.grows {
                (self.grown_span(slice), 1)
            } else {
                (timetable.span(self.stop_at(slice, 0)), slice.len())
            };
            moment = moment.pass(travel, first);
            for step in 1..walked {
                if price * moment.warp >= budget {
                    break;
                }
                let span = timetable.span(self.stop_at(slice, step));
                moment = moment.pass(self.inner_leg(route, slice, step).time, span);
                self.steps += 2;
            }
            if price * moment.warp >= budget {
                self.priced[side].is_late_within = moment.warp > 0.0;
                return None;
            }
        }
        let travel = self.priced[side].joints[proposal.slices().len()].time;
        let moment = moment.pass(travel, self.routes[proposal.tail_route].rest(proposal.tail_from));
        self.steps += 6 + 2 * proposal.slices().len();
        Some(Progress { moment, ..Progress::default() })
    }

    /// The span of a slice that stays on its route, from that of the last if it holds it.
    fn grown_span(&mut self, slice: Slice) -> Span {
        let route = &self.routes[slice.route as usize];
        let span_at = |at: u32| route.timetable.span(route.stops[at as usize]);
        let is_within = |old: &Slice| {
            old.route == slice.route && slice.first <= old.first && old.last <= slice.last
        };
        let seed = (Slice { last: slice.first, ..slice }, span_at(slice.first));
        let (old, mut span) = self.grown.0.filter(|(old, _)| is_within(old)).unwrap_or(seed);
        for at in old.last + 1..=slice.last {
            span = span.join(route.legs[at as usize].time, span_at(at));
        }
        for at in (slice.first..old.first).rev() {
            span = span_at(at).join(route.legs[at as usize + 1].time, span);
        }
        self.steps += 2 * (1 + slice.len() - old.len());
        self.grown.0 = Some((slice, span));
        span
    }

    /// A lower estimate of the new route's end, in constant time if its slices keep their times.
    #[inline(always)]
    fn estimate(&mut self, proposal: &Proposal, side: usize) -> Progress {
        let route = proposal.route;
        let mut progress = *self.routes[route].lead(proposal.keep);
        for (joint, &slice) in proposal.slices().iter().enumerate() {
            let travel = self.priced[side].joints[joint].time;
            if slice.len() <= SHORT_SLICE || !self.keeps_times(route, slice) {
                progress = self.pass(route, progress, travel, slice);
                continue;
            }
            let (source, (low, high)) = (&mut self.routes[slice.route as usize], slice.bounds());
            let (after, before) = (*source.lead(high), *source.lead(low - 1));
            let old_arrival = before.moment.time + source.legs[low].time;
            let arrival = progress.moment.time + travel;
            progress = if slice.is_reversed() {
                progress.reversed(&before, &after, old_arrival, arrival)
            } else {
                progress.shifted(
                    [&before, &source.before_waiting(low, high, &after), &after],
                    arrival - old_arrival,
                )
            };
        }
        self.steps += 6 + 4 * proposal.slices().len();
        let travel = self.priced[side].joints[proposal.slices().len()].time;
        self.estimate_tail(proposal, progress, travel, proposal.tail_from)
    }

    #[inline(always)]
    fn estimate_tail(
        &mut self,
        proposal: &Proposal,
        progress: Progress,
        travel: f64,
        from: usize,
    ) -> Progress {
        let tail = &mut self.routes[proposal.tail_route];
        if from == tail.last() {
            return tail.visit(progress, travel, tail.terminal());
        }
        let before = *tail.lead(from - 1);
        let delay = progress.moment.time + travel - (before.moment.time + tail.legs[from].time);
        let end = tail.totals.end;
        progress.shifted([&before, &tail.before_waiting(from, tail.last(), &end), &end], delay)
    }

    #[inline(always)]
    fn keeps_times(&self, route: usize, slice: Slice) -> bool {
        let timetables = [route, slice.route as usize].map(|index| self.routes[index].timetable);
        self.keeps_legs(route, slice) && std::ptr::eq(timetables[0], timetables[1])
    }

    /// Serves the stops of a slice on a route.
    #[inline(always)]
    fn pass(&mut self, route: usize, progress: Progress, travel: f64, slice: Slice) -> Progress {
        let own = &self.routes[route];
        let mut progress = own.visit(progress, travel, self.stop_at(slice, 0));
        for step in 1..slice.len() {
            let travel = self.inner_leg(route, slice, step).time;
            progress = own.visit(progress, travel, self.stop_at(slice, step));
        }
        self.steps += own.timetable.visit_steps() * slice.len();
        progress
    }

    fn walk(&mut self, proposal: &Proposal, side: usize, budget: f64) -> Option<Progress> {
        let (problem, route) = (self.problem, proposal.route);
        if problem.has_dues && budget < f64::INFINITY {
            let estimate = self.estimate(proposal, side);
            if self.time_energy(proposal, &estimate) >= budget {
                return None;
            }
        }
        let price = self.weights.of(Fault::Warp);
        let mut progress = *self.routes[route].lead(proposal.keep);
        for (joint, &slice) in proposal.slices().iter().enumerate() {
            progress = self.pass(route, progress, self.priced[side].joints[joint].time, slice);
            if price * progress.moment.warp >= budget {
                self.priced[side].is_late_within = progress.moment.warp > 0.0;
                return None;
            }
        }
        // The best start depends on all of a route, so a duration cannot fall into step.
        let may_agree = problem.objective != Objective::Duration;
        let mut travel = self.priced[side].joints[proposal.slices().len()].time;
        let mut at = proposal.tail_from;
        loop {
            if problem.has_dues && (at - proposal.tail_from).is_multiple_of(STOPS_PER_ESTIMATE) {
                let estimate = self.estimate_tail(proposal, progress, travel, at);
                self.steps += 4;
                if self.time_energy(proposal, &estimate) >= budget {
                    return None;
                }
            }
            let tail = &mut self.routes[proposal.tail_route];
            progress = tail.visit(progress, travel, tail.stops[at]);
            self.steps += tail.timetable.visit_steps();
            if at == tail.last() {
                return Some(progress);
            }
            if may_agree && progress.moment.time == tail.lead(at).moment.time {
                let met = *tail.lead(at);
                return Some(progress.in_step(&met, &tail.totals.end));
            }
            if price * progress.moment.warp >= budget {
                return None;
            }
            at += 1;
            travel = tail.legs[at].time;
        }
    }
}
