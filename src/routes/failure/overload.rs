//! More work than time in some interval.
//!
//! The vehicles count as one machine that is so many times as fast, and may interrupt its jobs. If
//! the earliest deadline first misses a deadline there, every order does (Jackson; Horn 1974).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::{StableSort, memory};
use crate::model::instance::Calendar;
use crate::problem::float_code;
use crate::routes::bounds::Entries;
use crate::routes::problem::Problem;
use crate::{City, Result};

/// Jobs that must be done between two times, and take longer.
pub struct Overload {
    pub from: f64,
    pub to: f64,
    pub jobs: Vec<City>,
    pub work: f64,
    /// The working time of all vehicles between the two.
    pub time: f64,
}

#[derive(Clone, Copy)]
struct Job {
    stop: City,
    release: f64,
    deadline: f64,
    work: f64,
}

/// A job's work is its least time in `entries`. `calendar` has the breaks of all vehicles.
pub fn find(problem: &Problem, entries: &Entries, calendar: &Calendar) -> Result<Option<Overload>> {
    let last_end = problem.kinds.iter().map(|kind| kind.shift.window.latest).fold(0.0, f64::max);
    let job = |stop: City| {
        let spans = || problem.timetables.iter().map(|timetable| timetable.span(stop));
        let (work, span) = (entries.least(stop).time, problem.timetables[0].span(stop));
        let service = spans().map(|span| span.duration).fold(f64::INFINITY, f64::min);
        let longest = spans().map(|span| span.duration).fold(0.0, f64::max);
        // The way there may be made before the window opens.
        let release =
            calendar.begin_by(span.earliest, (work - service).max(0.0) + longest - service);
        let has_own_breaks = !problem.timetables[0].is_simple() && problem.has_vehicles;
        let deadline = if has_own_breaks {
            last_end
        } else {
            calendar.finish(span.latest, longest).min(last_end)
        };
        // A chain may spend a break waiting, so its span is not all work.
        let is_all_work = !problem.timetables.iter().any(|it| it.is_walked_chain(stop));
        let is_limited = work.is_finite() && deadline.is_finite();
        let counts = problem.is_needed[stop as usize] && is_all_work && is_limited;
        counts.then_some(Job { stop, release: release.max(problem.origin), deadline, work })
    };
    let mut jobs = memory::collect(problem.jobs().filter_map(job))?;
    jobs.stable_sort_by(|one, other| one.release.total_cmp(&other.release));
    let machines = problem.routes.len() as f64;
    let Some(to) = first_missed_deadline(&jobs, machines, calendar)? else { return Ok(None) };

    // The interval begins at the release from which the work up to that deadline exceeds the time.
    jobs.retain(|job| job.deadline <= to);
    let mut work = 0.0;
    for (first, job) in jobs.iter().enumerate().rev() {
        work += job.work;
        let is_first = first == 0 || jobs[first - 1].release < job.release;
        let end = calendar.finish(job.release, work / machines);
        if is_first && end > to + 4.0 * calendar.leeway.of(to) + 1e-9 * work {
            let time = machines * calendar.working_time(job.release, to);
            let stops = jobs[first..].iter().map(|job| job.stop).collect();
            return Ok(Some(Overload { from: job.release, to, jobs: stops, work, time }));
        }
    }
    Ok(None)
}

/// The jobs are in the order of their releases.
fn first_missed_deadline(jobs: &[Job], machines: f64, calendar: &Calendar) -> Result<Option<f64>> {
    let mut left = memory::collect(jobs.iter().map(|job| job.work / machines))?;
    let mut released = BinaryHeap::new();
    memory::make_room(&mut released, jobs.len())?;
    for (index, job) in jobs.iter().enumerate() {
        released.push(Reverse((float_code(job.deadline), index)));
        let (mut now, next) =
            (job.release, jobs.get(index + 1).map_or(f64::INFINITY, |it| it.release));
        while let Some(&Reverse((_, urgent))) = released.peek().filter(|_| now < next) {
            let (end, deadline) = (calendar.finish(now, left[urgent]), jobs[urgent].deadline);
            if end > deadline + 8.0 * calendar.leeway.of(deadline) + 1e-8 * (end - jobs[0].release)
            {
                return Ok(Some(deadline));
            }
            if end > next {
                left[urgent] = (left[urgent] - calendar.working_time(now, next)).max(0.0);
                break;
            }
            now = end;
            released.pop();
        }
    }
    Ok(None)
}
