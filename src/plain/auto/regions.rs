//! Regions of a large instance, each given a population of its own. The population of the whole
//! is then too small to keep all the choices open that each region has.

use super::guidance::{Guidance, Symmetry};
use crate::Result;
use crate::bounds::Candidates;
use crate::problem::Costs;
use crate::run::{Run, tuning};
use crate::search::regions::{DenseSolver, LinkCosts, LinkGraph, LinkedTour, RegionSearch};

pub(super) fn improve(
    costs: &impl Costs,
    guidance: &Guidance,
    candidates: &Candidates,
    solver: DenseSolver,
    run: &mut Run,
) -> Result<()> {
    let n = costs.size();
    let is_wide =
        run.net(run.bound()) * (1.0 + tuning::LEAST_GAP_FOR_REGIONS) < run.net(run.length());
    // A caller who counts iterations counts generations of the whole.
    let is_counted = run.settings.iterations.or(run.settings.stall).is_some();
    if n < tuning::LEAST_CITIES_FOR_REGIONS
        || !is_wide
        || is_counted
        || guidance.symmetry == Symmetry::Exact
        || run.should_stop()
    {
        return Ok(());
    }
    let costs = LinkCosts::new(costs, run.units.penalty);
    let tail_price = &guidance.assignment.tail_price;
    let head_price = &guidance.assignment.head_price;
    let graph =
        LinkGraph::of_candidates(&candidates.outgoing, tail_price, head_price, run.clock())?;
    let tour = LinkedTour::from_order(run.best().unwrap_or_default(), costs)?;
    let mut search = RegionSearch::new(costs, &graph, tour);
    for population in tuning::REGION_POPULATIONS {
        let before = search.tour.length;
        search.solve_regions(tuning::LARGEST_REGION.min(n / 3), population, solver, run)?;
        if ((before - search.tour.length) as f64) < tuning::WORTHWHILE_PASS * run.net(before) {
            break;
        }
    }
    Ok(())
}
