//! The plain solvers, put to work on what is left without the rules.

use crate::bounds::Assignment;
use crate::bounds::held_karp::HeldKarp;
use crate::model::options::Algorithm;
use crate::plain::auto;
use crate::problem::{Dense, Units};
use crate::proof::BranchAndCut;
use crate::routes::problem::Limits;
use crate::routes::proof::RuleCuts;
use crate::routes::search::relaxed_matrix;
use crate::routes::tuning;
use crate::run::{Run, Standing};
use crate::{City, Cost, Result};

/// Whether every tour of the relaxation keeps the rules, and is worth its length.
pub(super) fn is_plain(limits: &Limits) -> bool {
    let problem = limits.problem;
    !problem.has_choices
        && !problem.is_timed()
        && problem.precedences.is_empty()
        && problem.size() > 3
}

/// Whether so few stops are bound that a plain tour is worth repairing.
pub(super) fn is_nearly_plain(limits: &Limits) -> bool {
    let problem = limits.problem;
    let is_bound = |&stop: &City| {
        let (own, whole) = (problem.windows[stop as usize], problem.windows[0]);
        let is_narrow = problem.is_timed() && own.latest - own.earliest < 0.9 * whole.latest;
        is_narrow || !limits.predecessors[stop as usize].is_empty()
    };
    !problem.has_choices
        && tuning::is_nearly_plain(problem.size(), problem.stops().filter(is_bound).count())
}

/// Takes over the bounds of a plain solve, and the tours that keep the rules. Returns its best.
pub(super) fn solve_plain(limits: &Limits, run: &mut Run) -> Result<Vec<City>> {
    let (problem, n) = (limits.problem, limits.problem.size());
    let matrix = relaxed_matrix(limits, run.settings.vector_unit())?;
    let has_missing = limits.usable.count() < n * (n - 1) + usize::from(limits.usable.holds(0, 0));
    let units =
        Units { penalty: if has_missing { run.units.penalty } else { Cost::MAX }, ..run.units };
    let start = run.best().map(<[City]>::to_vec).filter(|_| is_plain(limits));
    let mut best = Vec::new();
    let lift = |run: &mut Run, standing: Standing| {
        if let Some(tour) = standing.new_tour {
            tour.clone_into(&mut best);
            best.rotate_left(tour.iter().position(|&stop| stop == 0).unwrap_or(0));
            if problem.is_in_order(&best) {
                problem.value(&best).inspect(|&value| _ = run.offer(&best, value));
            }
        }
        run.raise_bound(standing.bound.min(run.length()));
    };
    run.child(units, lift, |run| {
        if let Some(start) = start {
            run.offer(&start, crate::tour::length(&matrix, &start));
            run.start_tours = vec![start];
        }
        auto::solve(&matrix, run)
    })?;
    Ok(best)
}

/// The linear program of the relaxation, and branch and cut on it with the cuts of the rules.
pub(super) struct Program {
    matrix: Dense<'static, i64>,
    tree: BranchAndCut,
    /// The share of the gap that the last turn closed.
    gain: f64,
    is_over: bool,
}

impl Program {
    /// `None` if time or memory is short.
    pub fn new(limits: &Limits, run: &mut Run) -> Result<Option<Self>> {
        run.phase("held-karp", |run| {
            let matrix = relaxed_matrix(limits, run.settings.vector_unit())?;
            let assignment = Assignment::solve(&matrix, run.clock())?;
            let held_karp = HeldKarp::on_arcs(&matrix, &assignment, run.best(), run.clock());
            Ok(held_karp.map(|it| Self {
                matrix,
                tree: BranchAndCut::new(it),
                gain: 1.0,
                is_over: false,
            }))
        })
    }

    /// Does about so much work, and returns how much it was.
    pub fn advance(&mut self, limits: &Limits, work: u64, run: &mut Run) -> Result<u64> {
        let (before, gap) = (self.tree.work(), run.cutoff() - run.bound());
        let mut left = work * tuning::PROGRAM_STEPS;
        while left > 0 && !self.is_over && run.next_iteration() {
            let (slice, was) =
                (left.min(tuning::ITERATION_WORK * tuning::PROGRAM_STEPS), self.tree.work());
            if !is_worth_a_tree(limits, run) {
                self.tree.bound_only(&self.matrix, run, slice);
            } else {
                self.tree.advance_under(&self.matrix, Some(&RuleCuts(limits)), run, slice)?;
            }
            self.is_over =
                self.tree.has_given_up() || limits.problem.is_makespan && self.tree.work() == was;
            if self.tree.work() == was {
                break;
            }
            left = left.saturating_sub(self.tree.work() - was);
        }
        self.gain = 1.0 - (run.cutoff() - run.bound()) as f64 / gap.max(1) as f64;
        Ok(((self.tree.work() - before) / tuning::PROGRAM_STEPS).max(work / 4))
    }

    /// A factor for its share of the work.
    pub fn promise(&self, run: &Run) -> f64 {
        if run.is_feasible() { tuning::program_promise(self.gain) } else { 1.0 }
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
