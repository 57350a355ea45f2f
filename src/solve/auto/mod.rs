//! The default algorithm. Each step is skipped once the tour meets the bound or the budget ends.

mod evolution;
mod groundwork;
mod proof;

use evolution::Evolution;
use groundwork::Groundwork;
use proof::Proof;

use crate::budget::Run;
use crate::problem::Costs;
use crate::{City, Result, StopReason, exact, tour};

pub(super) fn solve(costs: &impl Costs, run: &mut Run) -> Result<()> {
    if run.settings.algorithm == crate::options::Algorithm::Exact {
        return solve_exactly(costs, run);
    }
    search(costs, run, |evolution, proof, run| {
        while run.has_budget() && !run.should_stop() {
            evolution.round(run)?;
            proof.match_effort(costs, run, evolution.last_work())?;
        }
        Ok(())
    })
}

/// The same steps, and then branch and cut to the end.
pub(super) fn solve_exactly(costs: &impl Costs, run: &mut Run) -> Result<()> {
    search(costs, run, |_, _, _| Ok(()))?;
    exact::prove(costs, run)
}

/// The population search with no linear program.
pub(super) fn eax_alone(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let Some(groundwork) = Groundwork::lay(costs, run)? else { return Ok(()) };
    let mut evolution = Evolution::new(costs, &groundwork, &groundwork.candidates, run)?;
    evolution.round(run)?;
    while run.has_budget() && !run.should_stop() {
        evolution.round(run)?;
    }
    Ok(())
}

fn search<C: Costs>(
    costs: &C,
    run: &mut Run,
    go_on: impl FnOnce(&mut Evolution<C>, &mut Proof, &mut Run) -> Result<()>,
) -> Result<()> {
    if costs.size() <= exact::TINY {
        exact::solve_tiny(costs, run);
        return Ok(());
    }
    let Some(groundwork) = Groundwork::lay(costs, run)? else { return Ok(()) };
    trace(run, "groundwork");
    let search_work = evolution::usual_work(costs.size());
    let mut proof = Proof::relax(costs, &groundwork, run);
    trace(run, "relax");
    proof.try_before_search(costs, run, search_work)?;
    trace(run, "before");
    if run.should_stop() {
        return Ok(());
    }
    let candidates = proof.candidates(costs, run)?;
    let candidates = candidates.as_ref().unwrap_or(&groundwork.candidates);
    let mut evolution = Evolution::new(costs, &groundwork, candidates, run)?;
    evolution.round(run)?;
    trace(run, "evolved");
    proof.try_after_search(costs, run, search_work)?;
    trace(run, "after");
    go_on(&mut evolution, &mut proof, run)
}

fn offer(costs: &impl Costs, run: &mut Run, tour: &[City]) {
    run.offer(tour, tour::length(costs, tour));
}

fn trace(run: &Run, what: &str) {
    if crate::knob("TRACE", 0.0) > 0.0 {
        eprintln!(
            "{what} t {:.4} length {} bound {}",
            run.clock().seconds(),
            run.length(),
            run.bound()
        )
    }
}
