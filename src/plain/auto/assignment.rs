//! The assignment, as far as a share of the time allows.

use super::goals::is_bound_required;
use super::guidance::patch;
use crate::Result;
use crate::bounds::{Assignment, AssignmentSolver, Candidates};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::run::{Run, tuning};
use crate::search::population::SearchSpace;

/// If it leaves little time, it comes with the candidates that it had at hand. `None` if the clock
/// runs out.
pub(super) fn solve(
    costs: &impl Costs,
    run: &mut Run,
) -> Result<Option<(Assignment, Option<Candidates>)>> {
    let clock = run.clock();
    let Some(mut solver) = AssignmentSolver::new(costs, clock)? else { return Ok(None) };
    let mut slices = 0;
    while advance(&mut solver, run) {
        slices += 1;
        if tuning::patches_after_slice(costs.size(), slices) && !run.is_gone(tuning::HURRY_SHARE) {
            // An interrupt may come at any moment.
            patch_so_far(costs, &solver, run)?;
        }
    }
    if clock.expired() {
        // Giving the free tails their heads would take long, and serve nothing.
        run.raise_bound(solver.bound());
        return Ok(None);
    }
    let assignment = solver.so_far();
    run.raise_bound(assignment.bound);
    if !run.is_gone(tuning::HURRY_SHARE) {
        return Ok(Some((assignment, None)));
    }
    clock.charge(costs.size() * tuning::FIRST_CANDIDATES * work::CANDIDATE);
    let candidates = solver.candidates(&assignment, tuning::FIRST_CANDIDATES)?;
    Ok(Some((assignment, Some(candidates))))
}

/// Works for a slice, and says whether another should follow.
fn advance(solver: &mut AssignmentSolver<impl Costs>, run: &Run) -> bool {
    let clock = run.clock();
    let Some(part) =
        run.part_left_until(tuning::NEARLY_DONE_SHARE).filter(|_| !is_bound_required(run))
    else {
        return !solver.advance(clock) && !clock.expired();
    };
    let has_time =
        part > 0.0 && (solver.is_nearly_done() || !run.is_gone(tuning::ASSIGNMENT_SHARE));
    // Slices grow, and one that ran on could leave no time to make a tour of it.
    has_time && clock.part(part, |clock| !solver.advance(clock) && !clock.expired())
}

fn patch_so_far<C: Costs>(costs: &C, solver: &AssignmentSolver<C>, run: &mut Run) -> Result<()> {
    let rough = solver.so_far();
    run.raise_bound(rough.bound);
    let candidates = solver.candidates(&rough, tuning::FIRST_CANDIDATES)?;
    run.phase_if_running("patching", |run| {
        let space = SearchSpace::directed(costs, &rough, &candidates, None, run.clock())?;
        patch(costs, &space, run).map(drop)
    })
}
