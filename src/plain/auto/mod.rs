//! The default algorithm. Each phase is skipped once the tour meets the bound or the budget ends.

mod assignment;
mod bound;
mod evolution;
mod goals;
mod guidance;
mod kicks;
mod proof;
mod regions;
mod rings;
mod tour_merging;
mod twins;

use bound::HeldKarpPhase;
use evolution::Evolution;
use guidance::Guidance;
use proof::Proof;

use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::Costs;
use crate::run::{Run, Turns, tuning};
use crate::search::{nearest_neighbour, partial, repair};
use crate::{City, Result, memory, tour};

/// Also the start of `exact`, which spends the rest of the budget on the proof alone.
pub(crate) fn solve(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let seeks_proof = goals::wants_proof(run);
    if seeks_proof && costs.size() <= crate::proof::TINY {
        crate::proof::solve_tiny(costs, run);
        return Ok(());
    }
    let first = first_tour(costs, run);
    if seeks_proof && twins::solve(costs, &first, solve, run)? && !run.has_budget() {
        return Ok(());
    }
    repair_if_hurried(costs, &first, run)?;
    let Some(guidance) = &guide(costs, seeks_proof, run)? else { return Ok(()) };
    if kicks::are_better(costs, guidance, run) {
        return kicks::improve(costs, guidance, run);
    }

    let searches_first = evolution::comes_before_bound(guidance, run);
    let mut bound = HeldKarpPhase::new(costs, guidance, run);
    if searches_first {
        bound.begin_beside(run, |run| {
            Evolution::new(costs, guidance, None, run)?.quick_round(run)
        })?;
    }
    let mut proof = Proof::new(guidance, bound.finish(run));
    proof.try_briefly(costs, run)?;
    if run.should_stop() {
        return Ok(());
    }
    let candidates = proof.candidates(costs, run)?;
    let mut evolution = Evolution::new(costs, guidance, candidates.as_ref(), run)?;
    if !guidance.has_rings {
        if !searches_first {
            evolution.quick_round(run)?;
        }
        proof.try_before_search(costs, run)?;
        if !kicks::are_better(costs, guidance, run) {
            evolution.main_rounds(run)?;
        }
        let candidates = candidates.as_ref().unwrap_or(&guidance.candidates);
        regions::improve(costs, guidance, candidates, eax_alone, run)?;
    }
    proof.try_after_search(costs, run)?;

    if run.settings.algorithm == Algorithm::Exact {
        return proof.finish(costs, run);
    }
    if run.has_budget() {
        use_up_budget(costs, guidance, evolution, proof, run)?;
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Population,
    BranchAndCut,
}

/// Ever larger populations take turns with the proof, until only kicks fit into what is left.
fn use_up_budget<C: Costs>(
    costs: &C,
    guidance: &Guidance,
    mut evolution: Evolution<C>,
    mut proof: Proof,
    run: &mut Run,
) -> Result<()> {
    let mut turns =
        Turns::new([(Method::Population, 1.0), (Method::BranchAndCut, tuning::TREE_SHARE)]);
    let mut round_work = 0;
    while let Some(method) = turns.next(run) {
        match method {
            Method::Population if kicks::are_better(costs, guidance, run) => break,
            Method::Population => round_work = evolution.round(run)?,
            Method::BranchAndCut => {
                turns.set_share(method, proof.keep_up_with(costs, run, round_work)?);
            }
        }
    }
    kicks::improve(costs, guidance, run)
}

/// The population search with no linear program.
pub(crate) fn eax_alone(costs: &impl Costs, run: &mut Run) -> Result<()> {
    first_tour(costs, run);
    let Some(guidance) = guide(costs, false, run)? else { return Ok(()) };
    let mut evolution = Evolution::new(costs, &guidance, None, run)?;
    evolution.round(run)?;
    while run.has_budget() && !run.should_stop() {
        evolution.round(run)?;
    }
    Ok(())
}

/// A good tour for little work, such as the order of zones needs.
fn good_tour(costs: &impl Costs, is_hurried: bool, run: &mut Run) -> Result<Vec<City>> {
    let first = first_tour(costs, run);
    if costs.size() <= crate::proof::TINY {
        crate::proof::solve_tiny(costs, run);
    } else if let Some(guidance) = guide(costs, false, run)? {
        crate::proof::branch_and_bound(costs, &guidance.assignment, run);
        if !is_hurried {
            Evolution::new(costs, &guidance, None, run)?.quick_round(run)?;
        }
    }
    Ok(run.best().map_or(first, <[City]>::to_vec))
}

/// From the assignment to a good tour. `None` if the clock runs out or that tour is proved optimal.
fn guide(costs: &impl Costs, seeks_proof: bool, run: &mut Run) -> Result<Option<Guidance>> {
    // A target that is met already does not cancel a bound that the caller has asked for.
    if run.is_proved() || run.settings.bound == BoundChoice::Auto && run.should_stop() {
        return Ok(None);
    }
    let assigned = run.phase("assignment", |run| assignment::solve(costs, run))?;
    let Some((assignment, at_hand)) = assigned else { return Ok(None) };
    if let Some(mut guide) = run.guide() {
        guide.note_prices([&assignment.tail_price, &assignment.head_price], run.units.factor)?;
    }
    // Where time may run out, a good tour comes before a proof.
    let is_timed = run.clock().seconds_left().is_some();
    if seeks_proof && !is_timed {
        proof::try_near_assignment(costs, &assignment, run)?;
    }
    if run.is_proved() || run.clock().expired() {
        return Ok(None);
    }
    let Some(guidance) = Guidance::new(costs, assignment, at_hand, good_tour, run)? else {
        return Ok(None);
    };
    if let Some(mut guide) = run.guide() {
        guide.candidates = memory::collect(guidance.candidates.arcs())?;
    }
    if seeks_proof && is_timed {
        proof::try_near_assignment(costs, &guidance.assignment, run)?;
    }
    Ok(Some(guidance).filter(|_| !run.is_proved()))
}

/// A tour for the price of reading the costs once, so that any budget has something to return.
fn first_tour(costs: &impl Costs, run: &mut Run) -> Vec<City> {
    run.phase("nearest neighbour", |run| {
        let tour = nearest_neighbour::tour_from(costs, 0, run.clock());
        tour::offer(costs, &tour, run);
        tour
    })
}

/// Where the assignment may not end in time, the first tour must not be left with its penalties.
fn repair_if_hurried(costs: &impl Costs, first: &[City], run: &mut Run) -> Result<()> {
    let clock = run.clock();
    let one_pass = (costs.size() * costs.row_work()) as f64;
    let left = clock.seconds_left().map_or(f64::INFINITY, |seconds| 1e9 * seconds);
    if left > tuning::HURRIED_PASSES * one_pass || !run.start_tours.is_empty() || run.should_stop()
    {
        return Ok(());
    }
    let Some((kept, penalty)) = repair::stretch_to_keep(costs, first) else { return Ok(()) };
    let is_slow = partial::completion_work(costs, kept.len()) as f64 > tuning::REPAIR_SHARE * left;
    if is_slow || kept.len() * tuning::KEPT_ONE_IN < costs.size() {
        return Ok(());
    }
    run.phase("insertion", |run| {
        tour::offer(costs, &partial::complete_avoiding(costs, &kept, penalty, clock)?, run);
        Ok(())
    })
}
