//! One solve of one instance: its clock, threads and log, and who hears of its progress.

use std::cell::RefCell;

use super::guide::Guide;
use super::journal::Journal;
use super::{GroupSearch, Run, Standing};
use crate::base::Clock;
use crate::base::workers::Workers;
use crate::model::instance::Evaluation;
use crate::problem::Units;
use crate::{City, Instance, Options, Result, StopReason};

/// How a solve stands, in the terms of its instance.
#[derive(Clone, Copy)]
pub(crate) struct Report<'r> {
    /// A plan that has just been found, and that its solver takes for the best so far.
    pub new_plan: Option<&'r [usize]>,
    /// Of the best plan, as its solver reckons it; infinite with none, or if it uses a missing arc.
    pub length: f64,
    pub lower_bound: f64,
    pub iterations: u64,
}

/// Hears how a solve stands, and answers with the reason to stop, if there is one.
pub(crate) type Listener<'a> = dyn Fn(Report) -> Option<StopReason> + 'a;

#[derive(Clone, Copy)]
pub(crate) struct Session<'a> {
    pub instance: &'a Instance<'a>,
    pub options: &'a Options<'a>,
    pub clock: &'a Clock,
    pub workers: &'a Workers,
    pub journal: &'a Journal<'a>,
    pub listener: Option<&'a Listener<'a>>,
    /// Whether its lengths and bounds are those that the caller has asked about.
    pub is_callers: bool,
    /// Whether its searches end by their own rule, even if there is budget left.
    pub ends_by_own_rule: bool,
    pub group_search: GroupSearch,
    /// Where its runs leave their prices and candidates, if those are wanted.
    pub guide: Option<&'a RefCell<Guide>>,
}

impl<'a> Session<'a> {
    /// A run whose tours and bounds hold for the instance. `way_back` turns one of its tours into
    /// the instance's plan. A solve may have several such runs, one after another.
    pub fn run<'s>(
        &'s self,
        units: Units,
        way_back: impl Fn(&[City]) -> Result<Vec<usize>> + 's,
    ) -> Run<'s> {
        let mut run = Run::new(&self.options.settings, self.clock, self.workers, units);
        run.journal = Some(self.journal);
        run.is_callers = self.is_callers;
        run.group_search = Some(self.group_search);
        run.guide = self.guide;
        run.goal = self.ends_by_own_rule.then_some(crate::Cost::MIN);
        if let Some(listener) = self.listener {
            run.set_uplink(move |Standing { new_tour, length, bound, iterations }| {
                let plan = new_tour.and_then(|tour| way_back(tour).ok());
                let length =
                    if length < units.penalty { units.length(length) } else { f64::INFINITY };
                let lower_bound = units.known_bound(bound);
                listener(Report { new_plan: plan.as_deref(), length, lower_bound, iterations })
            });
        }
        run
    }

    /// A phase outside any run, such as the reductions before the first.
    pub fn phase<R>(&self, name: &'static str, work: impl FnOnce() -> R) -> R {
        self.journal.phase(name, self.clock, work)
    }

    /// What a plan is worth; an error if it breaks a rule.
    pub fn evaluate(&self, plan: &[usize]) -> Result<Evaluation> {
        self.instance.evaluate(plan, self.options.settings.objective)
    }

    /// Tells the log and the callbacks how the solve stands, for a solver that has no run yet.
    /// Returns the reason to stop, if a callback gives one.
    pub fn report(&self, report: Report) -> Option<StopReason> {
        if self.is_callers {
            self.journal.note_length(report.length);
            self.journal.note_bound(report.lower_bound);
        }
        self.listener.and_then(|listener| listener(report))
    }
}
