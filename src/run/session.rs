//! One call to the solver: its clock and threads, and all that the caller sees of it.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::base::Clock;
use crate::base::workers::Workers;
use crate::model::instance::Evaluation;
use crate::problem::Units;
use crate::run::{Journal, Run, Standing};
use crate::solve::Solution;
use crate::{City, Instance, Length, Options, Progress, Result, StopReason};

/// The seconds between progress reports while the tour does not improve.
const REPORT_INTERVAL: f64 = 0.05;

pub(crate) struct Session<'a> {
    pub instance: &'a Instance<'a>,
    pub options: &'a Options<'a>,
    pub clock: Clock,
    pub workers: Workers,
    journal: Journal<'a>,
    /// The length of the last tour that the callbacks have seen, from whichever run.
    shown: Cell<f64>,
    /// When the progress callback was last called.
    last_report: Cell<Option<f64>>,
    is_called_off: Cell<bool>,
}

impl<'a> Session<'a> {
    pub fn new(instance: &'a Instance, options: &'a Options) -> Self {
        Self {
            instance,
            options,
            clock: options.start_clock(),
            workers: Workers::new(options.settings.threads),
            journal: Journal::new(options.log.as_deref(), instance.size()),
            shown: Cell::new(f64::INFINITY),
            last_report: Cell::new(None),
            is_called_off: Cell::new(false),
        }
    }

    /// A run whose tours and bounds hold for the instance. `way_back` turns one of its tours into
    /// the caller's. A solve may have several such runs, one after another.
    pub fn run<'s>(
        &'s self,
        units: Units,
        way_back: impl Fn(&[City]) -> Result<Vec<usize>> + 's,
    ) -> Run<'s> {
        let Options { settings, progress, on_tour, log, .. } = self.options;
        let mut run = Run::of_caller(settings, &self.clock, &self.workers, units, &self.journal);
        if progress.is_some() || on_tour.is_some() || log.is_some() {
            run.set_uplink(move |standing| self.report(standing, &way_back));
        }
        run
    }

    /// A phase outside any run, such as the reductions before the first.
    pub fn phase<R>(&self, name: &'static str, work: impl FnOnce() -> R) -> R {
        self.journal.phase(name, &self.clock, work)
    }

    /// What one of the caller's tours is worth; an error if it breaks a constraint.
    pub fn evaluate(&self, tour: &[usize]) -> Result<Evaluation> {
        self.instance.evaluate(tour, self.options.settings.objective)
    }

    /// Ends the solve with a tour and its evaluation. The bound is cut off at the tour's value.
    pub fn solution(
        &self,
        tour: Vec<usize>,
        evaluation: Evaluation,
        lower_bound: f64,
        stop_reason: StopReason,
        iterations: u64,
    ) -> Solution {
        let (length, lower_bound) =
            (evaluation.value.to_f64(), lower_bound.min(at_most(evaluation.value)));
        // The last tour that the callback sees is the result, even one that no run has found.
        if let Some(on_tour) = &self.options.on_tour
            && length < self.shown.get()
            && !self.is_called_off.get()
        {
            let _ = on_tour(&tour, length);
        }
        let seconds = self.clock.wall_seconds();
        let phases = self.journal.close(seconds, length, lower_bound, stop_reason);
        Solution { tour, evaluation, lower_bound, stop_reason, seconds, iterations, phases }
    }

    /// Tells the log and the callbacks how a run stands.
    fn report(
        &self,
        standing: Standing,
        way_back: &impl Fn(&[City]) -> Result<Vec<usize>>,
    ) -> Option<StopReason> {
        let seconds = self.clock.wall_seconds();
        self.journal.tick(seconds);
        let Options { progress, on_tour, .. } = self.options;
        if self.is_called_off.get() {
            return Some(StopReason::Callback);
        }
        let mut flow = ControlFlow::Continue(());
        if let Some(order) = standing.new_tour.filter(|_| progress.is_some() || on_tour.is_some())
            && let Ok(tour) = way_back(order)
            && let Ok(Evaluation { value, .. }) = self.evaluate(&tour)
            && value.to_f64() < self.shown.get()
        {
            self.shown.set(value.to_f64());
            flow = on_tour.as_ref().map_or(flow, |on_tour| on_tour(&tour, value.to_f64()));
        }
        let is_due = standing.new_tour.is_some()
            || self.last_report.get().is_some_and(|last| seconds >= last + REPORT_INTERVAL);
        if let Some(progress) = progress.as_ref().filter(|_| is_due && flow.is_continue()) {
            self.last_report.set(Some(seconds));
            let (length, iterations) = (self.shown.get(), standing.iterations);
            let lower_bound = self.journal.lower_bound().min(length);
            flow = progress(&Progress { length, lower_bound, seconds, iterations });
        }
        self.is_called_off.set(flow.is_break());
        flow.is_break().then_some(StopReason::Callback)
    }
}

/// The largest double that is not above the length.
pub(crate) fn at_most(length: Length) -> f64 {
    match (length, length.to_f64()) {
        (Length::Int(exact), near) if near as i128 > exact.into() => near.next_down(),
        (_, near) => near,
    }
}
