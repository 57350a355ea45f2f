//! Solves stretches of a lone route anew, each as a small problem with prices and temperatures of its
//! own. That improves a long route, and mends one that is late in a few places.

use super::pace::Pace;
use super::plan::Plan;
use super::problem::{Joints, Problem, Timing};
use super::record::Record;
use super::search::{Search, Setting};
use super::summaries::MISSING;
use super::summaries::Worth;
use super::tuning;
use crate::run::Run;
use crate::{City, Result};

/// `solve(part, record, work, run)` goes on from the record's plan or closest attempt.
pub type PartSolver = fn(Problem, &mut Record, u64, &mut Run) -> Result<()>;

pub struct Parts<'p> {
    /// The plan being worked on. It may change into others that are as good.
    plan: Plan<'p>,
    solve: PartSolver,
    /// The stops in a part. It grows while parts are solved to the end, and else shrinks.
    size: f64,
    /// How many parts have been solved since the last that gained.
    idle: u64,
}

impl<'p> Parts<'p> {
    pub fn new(setting: Setting<'p>, solve: PartSolver) -> Result<Self> {
        Ok(Self {
            plan: Search::new(setting, 0)?.plan,
            solve,
            size: tuning::FIRST_PART_STOPS,
            idle: 0,
        })
    }

    /// Works on the best plan or, while there is none, on the closest attempt.
    pub fn improve(&mut self, work: u64, record: &mut Record, run: &mut Run) -> Result<()> {
        let (own, own_progress) =
            (self.plan.order(), self.first_fault().filter(|_| !self.plan.routes[0].is_empty()));
        let is_behind =
            self.plan.exact_worth()?.is_none_or(|worth| worth.value > record.worth.value);
        if is_behind {
            self.plan.follow(record.start());
            if !record.has_plan()
                && self.first_fault() <= own_progress
                && self.idle <= tuning::PARTS_PATIENCE
            {
                self.plan.load(&own);
            } else if !record.has_plan() {
                self.idle = 0;
            }
        }
        let (end, mut pace) = (run.clock().work() + work, Pace::default());
        while run.clock().work() < end && self.plan.routes[0].jobs().len() > 2 && !pace.is_over(run)
        {
            let (fault, value) = (self.first_fault(), record.worth.value);
            self.solve_one(fault, run)?;
            record.offer(&mut self.plan, run)?;
            let has_gained = record.worth.value < value || self.first_fault() > fault;
            self.idle = if has_gained { 0 } else { self.idle + 1 };
        }
        run.clock().charge(end.saturating_sub(run.clock().work()) as usize / 2);
        Ok(())
    }

    /// The first position that is reached late or by a missing arc.
    fn first_fault(&mut self) -> Option<usize> {
        let (is_timed, route) =
            (self.plan.problem.timing != Timing::None, &mut self.plan.routes[0]);
        (1..=route.last()).find(|&at| {
            route.legs[at].cost == MISSING || is_timed && route.lead(at).moment.warp > 0.0
        })
    }

    fn solve_one(&mut self, fault: Option<usize>, run: &mut Run) -> Result<()> {
        let (problem, count) = (self.plan.problem, self.plan.routes[0].jobs().len());
        let size = ((self.size * (0.5 + run.random.fraction())) as usize).clamp(2, count);
        let end = match fault {
            Some(fault) => fault + 1 + run.random.below(size * 2 / 3),
            None => size / 2 + run.random.below(count + size / 2 + 2),
        };
        let to = end.clamp(size + 1, count + 1);
        let (from, mut order) = (to - size, self.plan.order());
        // In another numbering, ties fall another way.
        let mut present: Vec<City> = (1..=size as City).collect();
        run.random.shuffle(&mut present);
        let mut stops = vec![0; size + 1];
        present.iter().zip(&order[from..to]).for_each(|(&at, &stop)| stops[at as usize] = stop);
        present.insert(0, 0);
        // A repair may push lateness on to the stops that follow, which are mended in their turn.
        let joints = self.joints(from, to, fault.is_none() || self.idle.is_multiple_of(2));
        let part = problem.part(&stops, joints)?;

        let (mut detached, mut record) = (run.detached(), Record::new());
        detached.settings.seed = run.random.bits();
        let work = tuning::part_work(size, self.idle * size as u64 / count as u64);
        let is_proved = detached.run(run.clock(), |run| {
            run.units = Record::units(&part);
            let mut plan = Plan::new(&part, *self.plan.weights())?;
            plan.load(&present);
            match plan.exact_worth()? {
                // Any plan that is as good replaces it, so the search drifts across ties.
                Some(worth) => {
                    record.take_provisionally(&present, Worth { length: f64::INFINITY, ..worth })
                }
                None => record.closest.consider(&plan),
            }
            (self.solve)(part, &mut record, work, run)?;
            Result::Ok(run.is_proved() || record.bound >= record.worth.value)
        })?;
        if record.has_plan() {
            order[from..to]
                .iter_mut()
                .zip(&record.order[1..])
                .for_each(|(it, &at)| *it = stops[at as usize]);
            self.plan.load(&order);
        }
        self.size = tuning::next_part_stops(self.size, is_proved, count);
        run.clock().charge(tuning::PART_SETUP_WORK * size * size + 40 * count);
        Ok(())
    }

    fn joints(&mut self, from: usize, to: usize, spares_rest: bool) -> Joints {
        let (is_timed, route) =
            (self.plan.problem.timing != Timing::None, &mut self.plan.routes[0]);
        let (before, after) = (route.stops[from - 1], route.stops[to]);
        if !is_timed {
            return Joints { before, departure: 0.0, after, deadline: f64::INFINITY };
        }
        let deadline =
            if spares_rest { route.rest(to) } else { route.timetable.span(after) }.latest;
        Joints { before, departure: route.lead(from - 1).moment.time, after, deadline }
    }
}
