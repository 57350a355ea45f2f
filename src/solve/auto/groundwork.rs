//! The first steps: a tour at once, the assignment, candidates, and a good tour patched from them.
//! That tour also shows what kind of instance this is.

use super::offer;
use crate::bounds::{Assignment, Candidates};
use crate::budget::Run;
use crate::construct::nearest_neighbour;
use crate::improve::eax::{self, Landscape};
use crate::problem::Costs;
use crate::{City, Cost, Result, knob, tour};

pub(super) struct Groundwork {
    pub assignment: Assignment,
    pub candidates: Candidates,
    /// Whether the optimum is a small change to the assignment.
    pub is_near_assignment: bool,
    /// Whether a tour costs nearly the same both ways round.
    pub is_near_symmetric: bool,
}

impl Groundwork {
    /// `None` if the run should stop.
    pub fn lay(costs: &impl Costs, run: &mut Run) -> Result<Option<Self>> {
        let clock = run.clock();
        offer(costs, run, &nearest_neighbour::tour_from(costs, 0));
        if run.should_stop() && run.settings.bound == crate::options::BoundChoice::Auto {
            return Ok(None);
        }
        let assignment = Assignment::solve(costs, clock)?;
        run.raise_bound(assignment.bound);
        super::trace(run, "ap");
        let Assignment { tail_price, head_price, .. } = &assignment;
        let Some(candidates) =
            Candidates::by_reduced_cost(costs, tail_price, head_price, eax::WIDTH, clock)?
        else {
            return Ok(None);
        };
        let landscape = Landscape::directed(costs, &assignment, &candidates)?;
        if let Some(start) = run.start_tours.first() {
            offer(costs, run, &eax::descend(&landscape, start, clock));
        }
        let patched = eax::patch(&landscape, clock)?;
        offer(costs, run, &patched);

        // Both measures are blind to the cities' potentials and to any cost that all arcs share.
        let length = tour::length(costs, &patched);
        let backward: Vec<City> = patched.iter().rev().copied().collect();
        let skew = (tour::length(costs, &backward) - length).abs() as f64
            / (length - assignment.bound) as f64;
        let next = tour::successors(&patched);
        let moved = next.iter().zip(&assignment.next).filter(|(ours, its)| ours != its).count();
        let cycles = costs
            .cities()
            .filter(|&city| tour::cycle(&assignment.next, city).all(|other| other >= city))
            .count();
        if knob("TRACE", 0.0) > 0.0 {
            eprintln!(
                "skew {skew:.3} moved {:.3} cycles {:.3} regrets {:.2}",
                moved as f64 / costs.size() as f64,
                cycles as f64 / costs.size() as f64,
                (length - assignment.bound) as f64 / landscape.regret as f64 / costs.size() as f64
            );
        }
        let is_near_symmetric = skew < knob("SKEW", 0.02);
        let is_near_assignment = (cycles as f64) < knob("NEAR", 0.12) * costs.size() as f64;
        Ok(Some(Self { assignment, candidates, is_near_assignment, is_near_symmetric }))
    }
}
