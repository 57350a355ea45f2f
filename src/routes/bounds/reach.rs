//! The least way from a terminal to each job and back. Legs need not obey the triangle inequality,
//! so these are shortest paths (Dijkstra), or weaker bounds where those would take long.

use super::Entries;
use crate::base::{Clock, memory};
use crate::routes::problem::Problem;
use crate::routes::summaries::{Leg, MISSING};
use crate::routes::tuning;
use crate::{City, Result};

pub struct Reach {
    /// By stop: until it is entered, and from when it is left.
    pub there: Vec<f64>,
    pub back: Vec<f64>,
}

impl Reach {
    pub fn in_time(
        problem: &Problem,
        terminal: City,
        entries: &Entries,
        clock: &Clock,
    ) -> Result<Self> {
        let timetable = &problem.timetables[problem.kinds[terminal as usize].timetable];
        let stay = |stop: City| timetable.span(stop).duration;
        Self::new(problem, terminal, entries, &|leg| leg.time, &stay, clock)
    }

    /// `None` if a cost may be negative.
    pub fn in_length(
        problem: &Problem,
        terminal: City,
        entries: &Entries,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let is_positive = problem.networks[problem.kinds[terminal as usize].network].is_positive();
        is_positive
            .then(|| Self::new(problem, terminal, entries, &|leg| leg.cost, &|_| 0.0, clock))
            .transpose()
    }

    fn new(
        problem: &Problem,
        terminal: City,
        entries: &Entries,
        measure: &dyn Fn(Leg) -> f64,
        stay: &dyn Fn(City) -> f64,
        clock: &Clock,
    ) -> Result<Self> {
        let (n, network) =
            (problem.size(), &problem.networks[problem.kinds[terminal as usize].network]);
        let is_cheap = entries.are_exact
            && network.is_dense()
            && n * n * problem.kinds.len() <= tuning::MOST_REACH_CELLS;
        let way = |tail, head| {
            let leg = network.leg(tail, head);
            if leg.cost < MISSING { measure(leg) } else { f64::INFINITY }
        };
        let shortest = |way: &dyn Fn(City, City) -> f64| {
            let mut least = memory::filled(0.0, n)?;
            if !is_cheap || clock.expired_after(4 * n * n) {
                return Ok(least);
            }
            let mut open = memory::collect(problem.jobs().map(|job| (way(terminal, job), job)))?;
            while let Some(at) = (0..open.len()).min_by(|&a, &b| open[a].0.total_cmp(&open[b].0)) {
                let (distance, via) = open.swap_remove(at);
                least[via as usize] = distance;
                let left = distance + stay(via);
                open.iter_mut().for_each(|(known, job)| *known = known.min(left + way(via, *job)));
            }
            Result::Ok(least)
        };
        Ok(Self { there: shortest(&way)?, back: shortest(&|head, tail| way(tail, head))? })
    }

    /// The earliest start of service at a job.
    pub fn start_at(&self, problem: &Problem, terminal: City, job: City) -> f64 {
        let kind = &problem.kinds[terminal as usize];
        kind.shift.departure.moment.time + self.there[job as usize]
    }

    /// The earliest end of a route through a job.
    pub fn end_through(&self, problem: &Problem, terminal: City, job: City) -> f64 {
        let timetable = &problem.timetables[problem.kinds[terminal as usize].timetable];
        let (span, arrival) = (timetable.span(job), timetable.span(terminal));
        let start = self.start_at(problem, terminal, job).max(span.earliest);
        start + span.duration + self.back[job as usize] + arrival.duration
    }
}
