//! The last steps of a solve, which leave the objective as it is.

use super::Solver;
use crate::model::options::Objective;
use crate::routes::search::{Search, Setting};
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, Result, StopReason};

impl Solver<'_> {
    /// Whether the caller still wants changes that leave the objective as it is.
    fn may_finish(&self, run: &Run) -> bool {
        let reason = run.stop_reason();
        let is_called_off = matches!(
            reason,
            StopReason::Callback | StopReason::TargetLength | StopReason::TargetGap
        );
        self.record.has_plan() && !is_called_off && !run.clock().expired()
    }

    /// Whether the length is in the objective, or in proportion to it.
    fn is_length_settled(&self) -> bool {
        let problem = &self.problem;
        let is_one_sum = problem.routes.len() == 1
            && problem.objective != Objective::Penalty
            && !(problem.has_waiting || problem.has_dues || problem.has_choices())
            && problem.networks[0].times_are_costs();
        problem.objective == Objective::Length || is_one_sum
    }

    /// Among plans that are equal in the objective, the shorter is preferred.
    pub(super) fn shorten(&mut self, run: &mut Run) -> Result<()> {
        if self.is_length_settled() || !self.may_finish(run) {
            return Ok(());
        }
        let work = tuning::shortening_work(self.problem.size(), run.clock().work());
        let work = run
            .seconds_left()
            .map_or(work, |left| work.min((tuning::SHORTENING_SHARE * 1e9 * left) as u64));
        let setting =
            Setting { problem: &self.problem, neighbours: &self.neighbours, scales: self.scales };
        let mut search = Search::new(setting, run.random.bits())?;
        search.shorten(&self.record.order, work, run.clock());
        if !search.best.is_empty() {
            search.plan.load(&search.best);
            self.record.offer(&mut search.plan, run)?;
        }
        Ok(())
    }

    /// Keeps the caller's order where a change gains nothing.
    pub(super) fn restore(&mut self, old: &[City], run: &mut Run) -> Result<()> {
        if !self.may_finish(run) {
            return Ok(());
        }
        let mut search = Search::new(self.setting(), 0)?;
        search.repair(old, |_| false, run.clock());
        if search.plan.exact_worth()?.is_none_or(|worth| self.record.worth.beats(worth)) {
            search.restore(&self.record.order, old, run.clock());
        }
        if let Some(worth) =
            search.plan.exact_worth()?.filter(|&worth| !self.record.worth.beats(worth))
        {
            let order = search.plan.order();
            self.record.take(&order, worth, run);
        }
        Ok(())
    }
}
