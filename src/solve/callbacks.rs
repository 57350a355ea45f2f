//! What the caller's callbacks see of a solve: only plans that keep every rule, each better than
//! the last.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::addresses;
use super::judge::Judge;
use super::tuning::REPORT_INTERVAL;
use crate::base::Clock;
use crate::run::{Journal, Report};
use crate::{Options, Progress, StopReason};

pub(super) struct Callbacks<'a> {
    judge: Judge<'a>,
    options: &'a Options<'a>,
    clock: &'a Clock,
    journal: &'a Journal<'a>,
    /// The length of the last plan that they have seen.
    shown: Cell<f64>,
    /// When the progress callback was last called.
    last_report: Cell<Option<f64>>,
    is_called_off: Cell<bool>,
}

impl<'a> Callbacks<'a> {
    pub fn new(
        judge: Judge<'a>,
        options: &'a Options<'a>,
        clock: &'a Clock,
        journal: &'a Journal<'a>,
    ) -> Self {
        Self {
            judge,
            options,
            clock,
            journal,
            shown: Cell::new(f64::INFINITY),
            last_report: Cell::new(None),
            is_called_off: Cell::new(false),
        }
    }

    pub fn are_set(&self) -> bool {
        let Options { progress, on_tour, log, .. } = self.options;
        progress.is_some() || on_tour.is_some() || log.is_some()
    }

    pub fn hear(&self, report: Report) -> Option<StopReason> {
        let seconds = self.clock.wall_seconds();
        self.journal.tick(seconds);
        if self.is_called_off.get() {
            return Some(StopReason::Callback);
        }
        let Options { progress, on_tour, .. } = self.options;
        let mut flow = ControlFlow::Continue(());
        if let Some(plan) = report.new_plan.filter(|_| progress.is_some() || on_tour.is_some())
            && let Ok(judged) = self.judge.assess(plan)
            && judged.length() < self.shown.get()
        {
            let judged = addresses::gather(self.judge, judged);
            flow = self.show(&judged.plan, judged.length());
        }
        let is_due = report.new_plan.is_some()
            || self.last_report.get().is_some_and(|last| seconds >= last + REPORT_INTERVAL);
        if let Some(progress) = progress.as_ref().filter(|_| is_due && flow.is_continue()) {
            self.last_report.set(Some(seconds));
            let (length, iterations) = (self.shown.get(), report.iterations);
            let lower_bound = self.journal.lower_bound().min(length);
            flow = progress(&Progress { length, lower_bound, seconds, iterations });
        }
        self.is_called_off.set(flow.is_break());
        flow.is_break().then_some(StopReason::Callback)
    }

    /// The last plan that they see is the result, even one that no run has found.
    pub fn show_result(&self, plan: &[usize], length: f64) {
        if length < self.shown.get() && !self.is_called_off.get() {
            let _ = self.show(plan, length);
        }
    }

    fn show(&self, plan: &[usize], length: f64) -> ControlFlow<()> {
        self.shown.set(length);
        match &self.options.on_tour {
            Some(on_tour) => on_tour(plan, length),
            None => ControlFlow::Continue(()),
        }
    }
}
