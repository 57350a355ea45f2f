//! Runs within runs, on problems derived from the outer one.

use super::{GroupSearch, Run, Standing};
use crate::base::workers::Workers;
use crate::base::{Clock, Random};
use crate::model::options::Settings;
use crate::problem::Units;
use crate::{Cost, Options, StopReason};

impl<'a> Run<'a> {
    /// Calls `solve` with a run on a derived problem, whose lengths are in `units`.
    ///
    /// The child shares this run's budget and phases, and stops when this run should. Whenever it
    /// has a better tour or looks at the budget, and once at its end, `lift` gets its standing, to
    /// offer this run whatever tour or bound follows from that.
    pub fn child<R>(
        &mut self,
        units: Units,
        mut lift: impl FnMut(&mut Self, Standing),
        solve: impl FnOnce(&mut Run) -> R,
    ) -> R {
        // Targets are in the caller's units, which only this run knows.
        let settings = Settings { target_length: None, target_gap: None, ..self.settings.clone() };
        let mut child = Run {
            random: Random::new(self.random.bits()),
            journal: self.journal,
            group_search: self.group_search,
            goal: self.goal.map(|_| Cost::MIN),
            step_ends: self.step_ends,
            iterations: self.iterations,
            last_improved: self.last_improved,
            ..Run::new(&settings, self.clock, self.workers, units)
        };
        child.uplink = Some(Box::new(|standing| {
            self.iterations = standing.iterations;
            lift(self, standing);
            self.should_stop().then(|| self.stopped.unwrap_or(StopReason::Completed))
        }));
        let result = solve(&mut child);
        child.report(false);
        let stopped = child.stopped;
        drop(child);
        if let Some(reason @ (StopReason::Iterations | StopReason::Stall)) = stopped {
            self.stop(reason);
        }
        result
    }

    /// A maker of runs that other threads can use.
    pub fn detached(&self) -> Detached {
        let Settings { memory_limit, vector_unit, .. } = *self.settings;
        Detached {
            settings: Settings { memory_limit, vector_unit, ..Options::new().settings },
            group_search: self.group_search,
        }
    }
}

/// Makes runs that share only a clock with their parent. Each uses one thread, ends by its own
/// rule, and counts to the parent's phase.
#[derive(Clone)]
pub(crate) struct Detached {
    /// The defaults, which the owner may change.
    pub settings: Settings,
    group_search: Option<GroupSearch>,
}

impl Detached {
    pub fn run<R>(&self, clock: &Clock, solve: impl FnOnce(&mut Run) -> R) -> R {
        self.run_watched(clock, &mut || (), solve)
    }

    /// The same, with a call of `watch` each time that the run looks at the budget.
    pub fn run_watched<R>(
        &self,
        clock: &Clock,
        watch: &mut dyn FnMut(),
        solve: impl FnOnce(&mut Run) -> R,
    ) -> R {
        let workers = Workers::new(1);
        let mut run = Run::new(&self.settings, clock, &workers, Units::PLAIN);
        run.group_search = self.group_search;
        run.uplink = Some(Box::new(|_| {
            watch();
            None
        }));
        run.by_own_rule(solve)
    }
}
