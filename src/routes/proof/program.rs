//! The linear program of the usable arcs, and branch and cut on it with the cuts of the rules.

use super::cuts::RuleCuts;
use crate::Result;
use crate::bounds::Assignment;
use crate::bounds::held_karp::HeldKarp;
use crate::model::options::Algorithm;
use crate::problem::Dense;
use crate::proof::BranchAndCut;
use crate::routes::coded::{Limits, relaxed_matrix};
use crate::routes::tuning;
use crate::run::Run;

pub(super) struct Program {
    matrix: Dense<'static, i64>,
    tree: BranchAndCut,
    /// It grows with the share of the gap that the last turn closed.
    promise: f64,
    is_over: bool,
}

impl Program {
    /// `None` if time or memory is short.
    pub fn new(limits: &Limits, run: &mut Run) -> Result<Option<Self>> {
        run.phase("Held-Karp", |run| {
            let matrix = relaxed_matrix(limits, run.settings.vector_unit())?;
            let assignment = Assignment::solve(&matrix, run.clock())?;
            let held_karp = HeldKarp::on_arcs(&matrix, &assignment, run.best(), run.clock());
            Ok(held_karp.map(|it| Self {
                matrix,
                tree: BranchAndCut::new(it),
                promise: 1.0,
                is_over: false,
            }))
        })
    }

    /// Does about so much work.
    pub fn advance(&mut self, limits: &Limits, work: u64, run: &mut Run) -> Result<()> {
        let (gap, mut left) = (run.cutoff() - run.bound(), work / tuning::PROGRAM_STEP_WORK);
        while left > 0 && !self.is_over && run.next_iteration() {
            let slice = left.min(tuning::ITERATION_WORK / tuning::PROGRAM_STEP_WORK);
            let before = self.tree.work();
            if is_worth_a_tree(limits, run) {
                self.tree.advance_under(&self.matrix, Some(&RuleCuts(limits)), run, slice)?;
            } else {
                self.tree.bound_only(&self.matrix, run, slice);
            }
            let done = self.tree.work() - before;
            self.is_over = self.tree.has_given_up() || limits.problem.is_makespan && done == 0;
            if done == 0 {
                // It waits for a better tour, and its turn must not come again at once.
                run.clock().charge((left * tuning::PROGRAM_STEP_WORK / 4) as usize);
                break;
            }
            left = left.saturating_sub(done);
        }
        let gain = 1.0 - (run.cutoff() - run.bound()) as f64 / gap.max(1) as f64;
        self.promise = if run.is_feasible() { tuning::program_promise(gain) } else { 1.0 };
        Ok(())
    }

    /// A factor for its share of the work.
    pub fn promise(&self) -> f64 {
        self.promise
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }
}

fn is_worth_a_tree(limits: &Limits, run: &Run) -> bool {
    let gap =
        if run.is_feasible() { 1.0 - run.bound() as f64 / run.length().max(1) as f64 } else { 1.0 };
    // Waiting is no sum of arcs, so a tree could not close the gap of a makespan.
    !limits.problem.is_makespan
        && (run.settings.algorithm == Algorithm::Exact
            || tuning::is_worth_a_tree(limits.problem.size(), gap))
}
