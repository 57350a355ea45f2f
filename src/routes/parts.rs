//! Solves stretches of a tour anew, each as a small problem with prices and temperatures of its
//! own. That improves a long tour, and mends one that is late in a few places.

use super::schedule::Schedule;
use crate::routes::problem::{Joints, LeastTimes, Limits, Moment, RuledProblem, Stretch};
use crate::routes::search::{Pace, Prices};
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, Result};

pub(super) struct Parts<'l> {
    limits: &'l Limits<'l>,
    /// The tour being worked on. It may change into others that are as good.
    tour: Vec<City>,
    /// The stops in a part. It grows while parts are solved to the end, and else shrinks.
    size: f64,
    /// How many parts have been solved since the last that gained.
    idle: u64,
}

/// What the solve of a part came to.
#[derive(Default)]
struct Outcome {
    tour: Option<Vec<City>>,
    is_proved: bool,
    work: u64,
}

impl<'l> Parts<'l> {
    pub fn new(limits: &'l Limits<'l>) -> Self {
        Self { limits, tour: Vec::new(), size: tuning::FIRST_PART_STOPS, idle: 0 }
    }

    /// Works on the best tour or, while there is none, on `attempt`. Returns the work done.
    pub fn improve(&mut self, attempt: &[City], work: u64, run: &mut Run) -> Result<u64> {
        let problem = self.limits.problem;
        let progress = |tour: &[City]| self.first_fault(tour).unwrap_or(0);
        match run.best() {
            Some(best) if problem.value(&self.tour).is_none_or(|own| own > run.length()) => {
                best.clone_into(&mut self.tour)
            }
            None if progress(attempt) > progress(&self.tour)
                || self.idle > tuning::PARTS_PATIENCE =>
            {
                (self.tour, self.idle) = (attempt.to_vec(), 0);
            }
            _ => {}
        }
        let (mut done, mut pace) = (0, Pace::default());
        while done < work && self.tour.len() > 3 && !pace.is_over(done, run) {
            let (fault, length) = (self.first_fault(&self.tour), run.length());
            done += self.solve_one(fault, run)? + 4 * self.tour.len() as u64;
            problem.value(&self.tour).inspect(|&value| _ = run.offer(&self.tour, value));
            let has_gained = run.length() < length || self.first_fault(&self.tour) > fault;
            self.idle = if has_gained { 0 } else { self.idle + 1 };
        }
        Ok(done.max(work / 2))
    }

    /// The first position that is reached late or by a missing arc.
    fn first_fault(&self, tour: &[City]) -> Option<usize> {
        let (problem, mut moment) = (self.limits.problem, Moment::START);
        (1..=tour.len()).find(|&at| {
            let (tail, head) = (tour[at - 1], tour[at % tour.len()]);
            if problem.is_timed() {
                moment = moment.visit(problem.duration(tail, head), problem.windows[head as usize]);
            }
            moment.warp > 0.0 || problem.cost(tail, head) == problem.penalty()
        })
    }

    fn solve_one(&mut self, fault: Option<usize>, run: &mut Run) -> Result<u64> {
        let count = self.tour.len() - 1;
        let size = ((self.size * (0.5 + run.random.fraction())) as usize).clamp(2, count);
        let end = match fault {
            Some(fault) => fault + 1 + run.random.below(size * 2 / 3),
            None => size / 2 + run.random.below(count + size / 2 + 2),
        };
        let to = end.clamp(size + 1, count + 1);
        let from = to - size;
        // A repair may push lateness on to the stops that follow, which are mended in their turn.
        let spares_rest = fault.is_none() || self.idle.is_multiple_of(2);
        let mut order: Vec<City> = (1..=size as City).collect();
        // In another numbering, ties fall another way.
        run.random.shuffle(&mut order);
        let mut stops = vec![0; size + 1];
        order.iter().zip(&self.tour[from..to]).for_each(|(&at, &stop)| stops[at as usize] = stop);
        order.insert(0, 0);
        let part = self.limits.part(&stops, self.joints(from, to, spares_rest))?;

        let mut detached = run.detached();
        detached.settings.seed = run.random.bits();
        let work = tuning::part_work(size, self.idle * size as u64 / count as u64);
        let outcome = detached.run(run.clock(), |run| solve_part(&part, order, work, run))?;
        if let Some(tour) = outcome.tour {
            self.tour[from..to]
                .iter_mut()
                .zip(&tour[1..])
                .for_each(|(it, &at)| *it = stops[at as usize]);
        }
        self.size = tuning::next_part_stops(self.size, outcome.is_proved, count);
        Ok(outcome.work + 30 * size.pow(2) as u64)
    }

    fn joints(&self, from: usize, to: usize, spares_rest: bool) -> Joints {
        let (problem, windows) = (self.limits.problem, &self.limits.windows);
        let stop = |at: usize| self.tour[at % self.tour.len()];
        let mut joints = Joints {
            before: stop(from - 1),
            start: 0.0,
            after: stop(to),
            deadline: windows[stop(to) as usize].latest,
        };
        if problem.is_timed() {
            let travel = |at: usize| problem.duration(stop(at - 1), stop(at));
            let window = |at: usize| windows[stop(at) as usize];
            joints.start =
                (1..from).fold(Moment::START, |it, at| it.visit(travel(at), window(at))).time;
            let last = if spares_rest { self.tour.len() } else { to };
            let rest = (to + 1..=last).fold(Stretch::of(window(to)), |it, at| {
                it.then(travel(at), Stretch::of(window(at)))
            });
            joints.deadline = rest.window.latest;
        }
        joints
    }
}

/// Looks for a tour that is no worse than `present`.
fn solve_part(
    part: &RuledProblem,
    present: Vec<City>,
    work: u64,
    run: &mut Run,
) -> Result<Outcome> {
    run.units = part.units;
    run.raise_bound(0);
    let value = part.value(&present);
    // Offered a unit too long, so that a tour as good is taken, and the search drifts.
    value.inspect(|value| _ = run.offer(&present, value + 1));
    let infeasible = Outcome { is_proved: true, ..Outcome::default() };
    let Ok(mut limits) = Limits::new(part)? else { return Ok(infeasible) };
    let least = LeastTimes::new(part, tuning::SHORTEST_PATH_STOPS, run.clock())?;
    if limits.tighten(&least, tuning::PART_TIGHTENING_PASSES, run.clock())?.is_err() {
        return Ok(infeasible);
    }
    let Some(prices) = Prices::new(&limits, run.clock())? else { return Ok(Outcome::default()) };
    run.raise_bound(prices.bound.min(run.length()));
    let work = Schedule::new(&limits, &least, &prices, run).solve_part(present, work, run)?;
    let tour =
        run.best().filter(|_| value.is_none_or(|it| run.length() <= it)).map(<[City]>::to_vec);
    Ok(Outcome { tour, is_proved: run.is_proved(), work })
}
