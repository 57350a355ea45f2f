//! Makes a whole plan of a hint, and searches around what that has changed. The work follows the
//! stops that had to move, and not the size.

use super::Search;
use super::insertion::Reach;
use crate::City;
use crate::base::{Clock, StableSort};
use crate::problem::float_code;
use crate::routes::tuning;

impl Search<'_> {
    /// Follows the hint, leaves out the stops that break a rule and those that `is_dropped`, and puts
    /// in all that it lacks. The plan breaks a rule only where a stop finds no other place.
    pub fn repair(&mut self, hint: &[City], is_dropped: impl Fn(City) -> bool, clock: &Clock) {
        self.harden();
        self.plan.touched = None;
        self.charged(clock, |this| {
            this.plan.follow(hint);
            if this.plan.faults() != [0.0; 4] {
                this.plan.drop_faulty_stops(is_dropped);
            }
        });
        self.aim_at_makespan(tuning::FIRST_WIDTH);
        self.plan.touched = Some(Vec::new());
        self.complete(true, clock);
        if !self.plan.unserved.is_empty() {
            self.soften(tuning::REPAIR_PRICES);
            self.complete(false, clock);
        }
    }

    /// Puts in the groups that must be served, the most urgent first, and then any that gain.
    pub(super) fn complete(&mut self, tries_optional: bool, clock: &Clock) {
        let (problem, groups) = (self.plan.problem, &self.plan.problem.groups);
        let mut absent = self.plan.unserved.clone();
        if tries_optional {
            let is_skipped = |&group: &u32| {
                groups.skip_cost(group).is_some() && self.plan.chosen(group).is_none()
            };
            absent.extend(problem.job_groups().filter(is_skipped));
        }
        absent.stable_sort_by_key(|&group| {
            let stop = groups.cities(group).start;
            let latest = problem.timetables[0].span(stop).latest;
            let is_free = if problem.ties(stop) == [false; 2] { 1.0 } else { 0.0 };
            [is_free, -groups.skip_cost(group).unwrap_or(f64::INFINITY), latest, f64::from(group)]
                .map(float_code)
        });
        let places = absent.len() * problem.size();
        let reach =
            if places <= tuning::MOST_PLACES_TRIED { Reach::Everywhere } else { Reach::Near };
        for (done, &group) in absent.iter().enumerate() {
            let is_little =
                (absent.len() - done) * problem.size() <= tuning::PLACES_TRIED_AT_ANY_RATE;
            let is_hurried = !is_little && clock.expired();
            if self.plan.chosen(group).is_none()
                && !(is_hurried && groups.skip_cost(group).is_some())
            {
                self.charged(clock, |this| {
                    this.serve(group, if is_hurried { Reach::Ends } else { reach }, false)
                });
            }
            if done % 16 == 15 {
                self.aim_at_makespan(tuning::FIRST_WIDTH);
            }
        }
    }

    /// How many stops the last repair has given other neighbours.
    pub fn repaired_stops(&self) -> usize {
        self.plan.touched.as_ref().map_or(0, Vec::len)
    }

    /// Makes moves that gain, around the stops whose neighbours have changed, for at most so much
    /// work.
    pub fn settle(&mut self, work: u64, clock: &Clock) {
        let (mut awake, end) =
            (self.plan.touched.take().unwrap_or_default(), self.plan.work() + work);
        self.choose_style();
        self.plan.touched = Some(Vec::new());
        let mut wake =
            |this: &mut Self| this.wake_next(&mut awake, tuning::TRIES_AT_A_CHANGE, true);
        while self.plan.work() < end && !clock.expired() && self.charged(clock, &mut wake) {}
        self.plan.touched = None;
    }

    /// Charges the clock with what a step does.
    pub(super) fn charged<R>(&mut self, clock: &Clock, step: impl FnOnce(&mut Self) -> R) -> R {
        let before = self.plan.work();
        let result = step(self);
        clock.charge((self.plan.work() - before) as usize);
        result
    }
}
