//! A route that grows at its end, and breaks no rule that has a price.

use crate::City;
use crate::routes::problem::{Kind, Problem, Timing};
use crate::routes::summaries::{BARRED, Distance, Leg, Load, MISSING, Progress};

#[derive(Clone)]
pub struct Walker<'p> {
    problem: &'p Problem<'p>,
    pub terminal: City,
    pub last: City,
    pub progress: Progress,
    pub length: f64,
    pub loads: Vec<Load>,
}

impl<'p> Walker<'p> {
    pub fn new(problem: &'p Problem, terminal: City) -> Self {
        let progress = problem.kinds[terminal as usize].shift.departure;
        let loads = vec![Load::default(); problem.dimensions];
        Self { problem, terminal, last: terminal, progress, length: 0.0, loads }
    }

    #[inline]
    pub fn kind(&self) -> &'p Kind<'p> {
        &self.problem.kinds[self.terminal as usize]
    }

    /// Whether it can go to the stop, and from there straight to its end if that arc exists.
    pub fn fits(&self, stop: City) -> bool {
        self.end_through(stop).is_some()
    }

    /// When it would then end.
    pub fn end_through(&self, stop: City) -> Option<f64> {
        let (there, served) = self.step(stop)?;
        let back = self.leg(stop, self.terminal);
        let length = self.length + there.cost + Distance::of(back.cost).length;
        let end = self.visit(served, back, self.terminal).moment;
        (back.cost != BARRED && length <= self.kind().max_length && end.warp == 0.0)
            .then_some(end.time)
    }

    /// For a stop that fits.
    pub fn go_to(&mut self, stop: City) {
        let leg = self.leg(self.last, stop);
        self.arrive(stop, leg, self.visit(self.progress, leg, stop));
    }

    /// The route with one more stop, or with its terminal, unless that breaks a rule.
    #[inline]
    pub fn extended(&self, stop: City) -> Option<Self> {
        let (leg, progress) = self.step(stop)?;
        let mut next = self.clone();
        next.arrive(stop, leg, progress);
        (stop != self.terminal || next.length <= self.kind().max_length).then_some(next)
    }

    #[inline]
    fn step(&self, stop: City) -> Option<(Leg, Progress)> {
        let kind = self.kind();
        let mut loads = self.loads.iter().zip(self.problem.loads(stop)).zip(&kind.capacity);
        if !kind.allows(stop) || loads.any(|((load, &own), &most)| load.join(own).highest() > most)
        {
            return None;
        }
        let leg = Some(self.leg(self.last, stop)).filter(|leg| leg.cost < MISSING)?;
        let progress = self.visit(self.progress, leg, stop);
        (progress.moment.warp == 0.0).then_some((leg, progress))
    }

    #[inline]
    fn arrive(&mut self, stop: City, leg: Leg, progress: Progress) {
        let loads = self.loads.iter_mut().zip(self.problem.loads(stop));
        loads.for_each(|(load, &own)| *load = load.join(own));
        self.progress = progress;
        self.length += leg.cost;
        self.last = stop;
    }

    #[inline]
    pub fn leg(&self, tail: City, head: City) -> Leg {
        self.problem.networks[self.kind().network].leg(tail, head)
    }

    #[inline]
    fn visit(&self, progress: Progress, leg: Leg, stop: City) -> Progress {
        if self.problem.timing == Timing::None {
            return progress;
        }
        let kind = self.kind();
        self.problem.timetables[kind.timetable].visit(progress, leg.time, stop, &kind.shift)
    }
}
