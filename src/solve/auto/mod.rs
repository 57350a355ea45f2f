//! The default algorithm.

use crate::bounds::held_karp::HeldKarp;
use crate::bounds::{Assignment, Candidates};
use crate::budget::Run;
use crate::construct::nearest_neighbour;
use crate::improve::eax::{self, FirstTours, Landscape, Population};
use crate::problem::Costs;
use crate::{City, Result, knob, tour};

pub(super) fn solve(costs: &impl Costs, run: &mut Run) -> Result<()> {
    let offer = |run: &mut Run, tour: &[City]| run.offer(tour, tour::length(costs, tour));
    let clock = run.clock();
    offer(run, &nearest_neighbour::tour_from(costs, 0));
    let trace = |run: &Run, what: &str| {
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "{what} t {:.4} length {} bound {}",
                run.clock().seconds(),
                run.length(),
                run.bound()
            )
        }
    };
    trace(run, "nn");
    let assignment = Assignment::solve(costs, clock)?;
    run.raise_bound(assignment.bound);
    trace(run, "ap");
    let Assignment { tail_price, head_price, .. } = &assignment;
    let Some(mut candidates) = Candidates::by_reduced_cost(
        costs,
        tail_price,
        head_price,
        knob("WIDTH", 8.0) as usize,
        clock,
    )?
    else {
        return Ok(());
    };
    trace(run, "candidates");
    let patched = eax::patch(&Landscape::directed(costs, &assignment, &candidates)?, clock)?;
    offer(run, &patched);
    trace(run, "patch");
    if run.should_stop() {
        return Ok(());
    }
    let length = tour::length(costs, &patched);
    let excess = (length - assignment.bound) as f64;
    let back: Vec<City> = patched.iter().rev().copied().collect();
    let skew = (tour::length(costs, &back) - length).abs() as f64 / excess;
    if knob("LP", 6.0) > 0.0
        && let Some(mut hk) = HeldKarp::new(costs, &assignment, run.best(), clock)
    {
        hk.advance(costs, run, u64::MAX, knob("TAIL", 0.0));
        offer(run, &hk.rounded_tour(costs));
        candidates = hk.candidates(costs, knob("LP", 6.0) as usize, clock)?.unwrap_or(candidates);
        trace(run, "lp");
    }
    let landscape = if skew < knob("SKEW", 0.01) {
        Landscape::undirected(costs, &assignment, &candidates)?
    } else {
        Landscape::directed(costs, &assignment, &candidates)?
    };
    if knob("TRACE", 0.0) > 0.0 {
        eprintln!(
            "skew {skew:.3} excess {:.4} per regret {:.3}",
            excess / length as f64,
            excess / costs.size() as f64 / landscape.regret as f64
        );
    }
    let kind = if knob("NOISE", 0.0) > 0.0 {
        FirstTours::ShakenCovers(landscape.regret as f64 * knob("NOISE", 0.0))
    } else {
        FirstTours::ShakenRanks(knob("GREEDY", 12.0) as usize)
    };
    let mut population = Population::new(
        &landscape,
        knob("POP", 100.0) as usize,
        &run.start_tours.clone(),
        kind,
        run,
    )?;
    trace(run, "first tours");
    population.evolve(run);
    trace(run, "end");
    Ok(())
}

pub(super) fn eax_alone(costs: &impl Costs, run: &mut Run) -> Result<()> {
    solve(costs, run)
}
