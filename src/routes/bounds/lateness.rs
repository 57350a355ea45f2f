//! A bound on weighted lateness, on machines where each job takes its least time.
//!
//! For any multiplier from 0 to a job's weight, its lateness costs at least the multiplier times its
//! end less its due date, and the rest of the weight times the lateness that it cannot avoid. Smith's
//! rule minimises the first part, and Eastman, Even and Isaacs (1964) bound it for several machines.
//! Subgradient steps choose the multipliers.

use crate::City;
use crate::base::{Clock, StableSort};
use crate::routes::problem::Problem;
use crate::routes::summaries::later;
use crate::routes::tuning;

#[derive(Clone, Copy)]
struct Job {
    stop: City,
    time: f64,
    due: f64,
    weight: f64,
    /// How late it is even as the first.
    unavoidable: f64,
    multiplier: f64,
}

/// The needed jobs that have due dates, by Smith's rule.
#[derive(Default)]
pub struct Sequence(Vec<Job>);

impl Sequence {
    /// `time_of` is the least time of a job, with the way to it.
    pub fn new(problem: &Problem, time_of: impl Fn(City) -> f64) -> Self {
        let job = |stop: City| {
            let (visit, time) = (&problem.timetables[0].visits[stop as usize], time_of(stop));
            let services =
                problem.timetables.iter().map(|it| it.span(stop).earliest + it.span(stop).duration);
            let end = later(problem.origin + time, services.fold(f64::INFINITY, f64::min));
            let (due, weight) = (visit.due.forgiven, visit.due.weight);
            let counts = problem.is_needed[stop as usize] && weight > 0.0 && time.is_finite();
            counts.then_some(Job {
                stop,
                time,
                due,
                weight,
                unavoidable: later(end - due, 0.0),
                multiplier: weight,
            })
        };
        let mut this =
            Self(problem.jobs().take_while(|_| problem.has_dues).filter_map(job).collect());
        this.sort();
        this
    }

    fn sort(&mut self) {
        let key = |job: &Job| {
            if job.multiplier > 0.0 { job.time / job.multiplier } else { f64::INFINITY }
        };
        self.0.stable_sort_by(|one, other| key(one).total_cmp(&key(other)));
    }

    /// For the open jobs of a lone route from `start` on. Any of them may be left out, and so are
    /// those that would be in time.
    #[inline]
    pub fn lateness(&self, start: f64, is_open: impl Fn(City) -> bool) -> f64 {
        let (mut late_end, mut late_sum) = (start, 0.0);
        let (mut end, mut sum, mut best) = (start, 0.0, 0.0);
        for job in self.0.iter().filter(|job| is_open(job.stop)) {
            if late_end + job.time > job.due {
                late_end += job.time;
                late_sum += job.weight * (late_end - job.due);
            }
            end += job.time;
            sum += job.weight * (end - job.due);
            best = later(best, sum);
        }
        later(late_sum, best)
    }
}

/// After so many steps at most.
pub fn least(problem: &Problem, sequence: &Sequence, rounds: usize, clock: &Clock) -> f64 {
    let (mut jobs, machines) = (Sequence(sequence.0.clone()), problem.routes.len() as f64);
    let (mut best, mut step) = (jobs.0.iter().map(|job| job.weight * job.unavoidable).sum(), 0.5);
    for _ in 0..rounds {
        let (mut busy, mut bound) = (0.0, 0.0);
        for job in &mut jobs.0 {
            busy += job.time;
            let end = problem.origin + (busy + job.time * (machines - 1.0) / 2.0) / machines;
            bound +=
                job.multiplier * (end - job.due) + (job.weight - job.multiplier) * job.unavoidable;
            let slope = end - job.due - job.unavoidable;
            job.multiplier =
                (job.multiplier + step * job.weight * slope.signum()).clamp(0.0, job.weight);
        }
        best = later(best, bound);
        step *= tuning::LATENESS_STEP_DECAY;
        if clock.expired_after(60 * jobs.0.len()) {
            break;
        }
        jobs.sort();
    }
    best
}
