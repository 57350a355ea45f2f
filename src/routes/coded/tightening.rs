//! Narrows the windows, and derives the precedences and the unusable arcs that they imply, until
//! nothing changes (Desrochers, Desrosiers and Solomon 1992; Ascheuer, Fischetti and Grötschel 2001).

use super::{Conflict, LeastTimes, Limits, Relation};
use crate::base::Clock;
use crate::model::instance::Window;
use crate::routes::summaries::{earlier, later};
use crate::routes::tuning::TIGHTENING_WORK;
use crate::{City, Cost, Result};

type Finding = Result<(), Conflict>;

impl Limits<'_> {
    /// At most so many passes, of quadratic time each.
    pub fn tighten(&mut self, least: &LeastTimes, passes: usize, clock: &Clock) -> Result<Finding> {
        for pass in 0..passes {
            clock.charge(
                self.problem.size().pow(2) * TIGHTENING_WORK[usize::from(self.problem.is_timed())],
            );
            let was = (self.usable.count(), self.windows.clone());
            if self.problem.is_timed() {
                let finding =
                    self.check_reach(least).and_then(|()| self.derive_order(least, clock));
                let finding = if finding.is_ok() { self.close()? } else { finding };
                if finding.is_err() {
                    return Ok(finding);
                }
                self.drop_late_arcs(least, pass > 0 && least.is_exact(), clock);
            }
            if !has_time(self.problem.size() as City / 64 * 64, clock) {
                break;
            }
            let finding = self.narrow_windows(least, &self.usable.transposed()?);
            let is_same = was.0 == self.usable.count() && was.1 == self.windows;
            if finding.is_err() || is_same && pass > 0 || clock.expired() {
                return Ok(finding);
            }
        }
        Ok(Ok(()))
    }

    /// Leaves only the tours whose makespan is below `cutoff`. Returns whether any time is left.
    pub fn end_before(&mut self, cutoff: Cost) -> bool {
        let end = &mut self.windows[0];
        if cutoff < self.problem.penalty() {
            // Between two coded times, and clear of the point at which they round.
            end.latest = earlier(end.latest, (cutoff as f64 - 0.75) / self.problem.units.factor);
        }
        end.earliest <= end.latest
    }

    fn check_reach(&mut self, least: &LeastTimes) -> Finding {
        for stop in self.problem.stops() {
            let Window { earliest, latest } = self.problem.windows[stop as usize];
            let (arrival, way_back) = (least.between(0, stop), least.between(stop, 0));
            if arrival == f64::INFINITY {
                self.rule_out(stop, Conflict::NoWayIn(stop))?;
            } else if way_back == f64::INFINITY {
                self.rule_out(stop, Conflict::NoWayOut(stop))?;
            } else if arrival > latest {
                self.rule_out(stop, Conflict::Unreachable(stop, arrival))?;
            } else if later(arrival, earliest) + way_back > self.windows[0].latest {
                self.rule_out(stop, Conflict::NoReturn(stop))?;
            }
        }
        Ok(())
    }

    fn derive_order(&mut self, least: &LeastTimes, clock: &Clock) -> Finding {
        let problem = self.problem;
        let is_late = |windows: &[Window], first: City, second: City| {
            let start = later(windows[first as usize].earliest, least.between(0, first));
            start + least.between(first, second) > windows[second as usize].latest
        };
        for first in problem.stops().take_while(|&stop| has_time(stop, clock)) {
            for second in problem.stops().filter(|&second| second != first) {
                if self.before.holds(first, second) || !is_late(&self.windows, first, second) {
                    continue;
                }
                if self.before.holds(second, first)
                    && problem.is_needed(first)
                    && problem.is_needed(second)
                {
                    let as_given = |first, second| is_late(&problem.windows, first, second);
                    return Err(match (as_given(first, second), as_given(second, first)) {
                        (true, true) => Conflict::Exclusive(second, first),
                        (true, false) => Conflict::LateAfter(first, second),
                        (false, _) => Conflict::Squeezed(second),
                    });
                }
                self.before.set(first, second, true);
            }
        }
        Ok(())
    }

    /// With `tries_third`, also the arcs that leave a third stop no place before or after them.
    fn drop_late_arcs(&mut self, least: &LeastTimes, tries_third: bool, clock: &Clock) {
        let (problem, windows) = (self.problem, &self.windows);
        let (mut thirds, mut heads) = (Vec::new(), Vec::new());
        for tail in (0..problem.size() as City).take_while(|&stop| has_time(stop, clock)) {
            let opens = if tail == 0 { 0.0 } else { windows[tail as usize].earliest };
            thirds.clear();
            if tries_third && tail != 0 {
                let is_free = |it| !self.before.holds(tail, it) && !self.after.holds(tail, it);
                thirds.extend(
                    problem
                        .stops()
                        .filter(|&it| it != tail && is_free(it) && problem.is_needed(it)),
                );
            }
            heads.clear();
            heads.extend(self.usable.of(tail));
            for &head in &heads {
                let (duration, window) = (problem.duration(tail, head), windows[head as usize]);
                let reached = later(opens + duration, window.earliest);
                let last_start = earlier(windows[tail as usize].latest, window.latest - duration);
                let has_no_place = |&third: &City| {
                    let Window { earliest, latest } = windows[third as usize];
                    third != head
                        && earliest + least.between(third, tail) > last_start
                        && (head == 0 || reached + least.between(head, third) > latest)
                };
                if opens + duration > window.latest || thirds.iter().any(has_no_place) {
                    self.usable.set(tail, head, false);
                }
            }
        }
    }

    /// A stop starts no sooner than some arc brings the tour there, and no later than some arc
    /// takes it on in time; and likewise for all that must come before it and after it.
    fn narrow_windows(&mut self, least: &LeastTimes, entering: &Relation) -> Finding {
        let problem = self.problem;
        let mut order: Vec<City> = problem.stops().collect();
        order.sort_by_cached_key(|&stop| self.before.of(stop).count());
        for &stop in order.iter().chain(&[0]) {
            if entering.of(stop).next().is_none() {
                self.rule_out(stop, Conflict::NoWayIn(stop))?;
            } else if !self.is_alive(stop) {
                self.rule_out(stop, Conflict::NoWayOut(stop))?;
            } else if problem.is_timed() {
                let opens =
                    |it: City| if it == 0 { 0.0 } else { self.windows[it as usize].earliest };
                let arrivals = entering.of(stop).map(|it| opens(it) + problem.duration(it, stop));
                let earlier_ones =
                    if stop == 0 { &order } else { &self.predecessors[stop as usize] };
                let needed = earlier_ones.iter().filter(|&&it| problem.is_needed(it));
                let start = needed
                    .map(|&it| opens(it) + least.between(it, stop))
                    .fold(arrivals.fold(f64::INFINITY, earlier), later);
                self.narrow(stop, start, f64::INFINITY)?;
            }
        }
        for &stop in order.iter().rev().filter(|_| problem.is_timed()) {
            let closes = |it: City| self.windows[it as usize].latest;
            let leavings = self.usable.of(stop).map(|it| closes(it) - problem.duration(stop, it));
            let later_ones = self.successors[stop as usize].iter().chain(&[0]);
            let start = later_ones
                .filter(|&&it| problem.is_needed(it))
                .map(|&it| closes(it) - least.between(stop, it))
                .fold(leavings.fold(f64::NEG_INFINITY, later), earlier);
            self.narrow(stop, 0.0, start)?;
        }
        let mut groups = problem.groups.iter().filter(|it| it.skip_cost == problem.penalty());
        match groups.find(|group| !group.stops.clone().any(|stop| self.is_alive(stop))) {
            Some(group) if group.stops.len() == 1 => Err(Conflict::NoWayOut(group.stops.start)),
            Some(group) => Err(Conflict::DeadGroup(group.stops.start)),
            None => Ok(()),
        }
    }

    fn narrow(&mut self, stop: City, earliest: f64, latest: f64) -> Finding {
        let old = self.windows[stop as usize];
        let (earliest, latest) = (later(old.earliest, earliest), earlier(old.latest, latest));
        if earliest > latest {
            return self.rule_out(stop, Conflict::Squeezed(stop));
        }
        self.windows[stop as usize] = Window { earliest, latest };
        Ok(())
    }

    /// No tour visits the stop, which is a conflict if all must.
    fn rule_out(&mut self, stop: City, conflict: Conflict) -> Finding {
        if self.problem.is_needed(stop) {
            return Err(conflict);
        }
        for other in 0..self.problem.size() as City {
            self.usable.set(stop, other, false);
            self.usable.set(other, stop, false);
        }
        Ok(())
    }
}

/// Looks at the clock now and then. A small problem gets one whole pass, which explains most failures.
fn has_time(stop: City, clock: &Clock) -> bool {
    stop == 0 || !stop.is_multiple_of(64) || !clock.expired()
}
