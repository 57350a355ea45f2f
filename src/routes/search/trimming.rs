//! For a lone route that has room for only some of its jobs: drops the strings of stops that free the
//! most for their skip costs, until the route keeps its limit. Taking a whole region in and trimming
//! again changes which regions a route visits, which single stops cannot.

use super::Search;
use super::insertion::Reach;
use crate::City;
use crate::base::Clock;
use crate::routes::plan::Fault;
use crate::routes::summaries::Leg;
use crate::routes::tuning;

impl Search<'_> {
    /// Trims an order that may be far too long, mending it on the way.
    pub fn trim_order(&mut self, order: &[City], clock: &Clock) {
        self.soften(1.0);
        self.charged(clock, |this| this.plan.follow(order));
        self.choose_style();
        self.plan.touched = Some(Vec::new());
        while !clock.expired()
            && self.charged(clock, |this| this.trim_once(tuning::LONGEST_TRIMMED[0]))
        {
            let mut awake = self.plan.touched.replace(Vec::new()).unwrap_or_default();
            while self.charged(clock, |this| this.wake_next(&mut awake, 2, false))
                && !clock.expired()
            {}
        }
        self.plan.touched = None;
    }

    /// Puts in skipped stops around one, whatever they cost.
    pub(super) fn take_region_in(&mut self, seed: City) {
        let most = tuning::MOST_TAKEN_IN;
        let most = 1 + self.random.below(most);
        let count = 1 + self.random.below(most);
        let mut region = Vec::from_iter(self.plan.place(seed).is_none().then_some(seed));
        for next in 0..count {
            let Some(&stop) = region.get(next).or((next == 0).then_some(&seed)) else { break };
            for &other in self.near(stop).iter().take(if next == 0 {
                usize::MAX
            } else {
                tuning::TRIED_NEIGHBOURS
            }) {
                if region.len() < count
                    && self.plan.place(other).is_none()
                    && !region.contains(&other)
                {
                    region.push(other);
                }
            }
            self.plan.steps += 4 * region.len();
        }
        for stop in region {
            self.serve(self.plan.problem.groups.of(stop), Reach::Near, true);
        }
    }

    /// Drops one string of at most so many stops. False if the route keeps its limit, or cannot.
    pub(super) fn trim_once(&mut self, longest: usize) -> bool {
        let (problem, route) = (self.plan.problem, &self.plan.routes[0]);
        let faults = route.totals.faults(route.kind);
        let is_late = faults[Fault::Warp as usize] > 0.0;
        let excess = faults[if is_late { Fault::Warp } else { Fault::Overlength } as usize];
        if excess == 0.0 {
            return false;
        }
        let measure = |leg: Leg, stop: City| {
            if is_late { leg.time + route.timetable.span(stop).duration } else { leg.cost }
        };
        let mut best = (0.0, 0, 0);
        for from in 1..route.last() {
            let (mut passed, mut lost) = (measure(route.legs[from], route.stops[from]), 0.0);
            for to in from + 1..=route.last().min(from + longest) {
                let Some(cost) = problem.groups.skip_cost(problem.groups.of(route.stops[to - 1]))
                else {
                    break;
                };
                let head = route.stops[to];
                passed += measure(route.legs[to], head);
                lost += cost.max(f64::MIN_POSITIVE);
                if passed.min(excess) > best.0 * lost {
                    let freed = (passed
                        - measure(route.network.leg(route.stops[from - 1], head), head))
                    .min(excess);
                    if freed > best.0 * lost {
                        best = (freed / lost, from, to);
                    }
                }
            }
        }
        self.plan.steps += route.last() * longest.min(route.last() / 2 + 1);
        let (_, from, to) = best;
        if from > 0 {
            self.plan.remove(0, from, to);
        }
        from > 0
    }
}
