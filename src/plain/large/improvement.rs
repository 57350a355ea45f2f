//! From a local optimum on: kicks, one population for the whole, and regions solved as matrices.

use super::graphs::Graphs;
use super::population;
use crate::Result;
use crate::plain::auto::eax_alone;
use crate::run::tuning::large as tuning;
use crate::run::{Run, Turns};
use crate::search::regions::{LinkCosts, LinkedTour, RegionSearch};

/// The quickest gains after a local optimum: a search among the long links, and then deeper moves.
pub(super) fn polish(
    graphs: &Graphs,
    tour: LinkedTour,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<LinkedTour> {
    let (graph, costs) = graphs.first(costs);
    let mut search = RegionSearch::new(costs, graph, tour);
    run.phase_if_running("local search", |run| {
        // A caller who counts iterations would run out of them before any bound.
        if run.settings.iterations.or(run.settings.stall).is_none() {
            search.kick_long_links(run)?;
        }
        search.descend(run)
    })?;
    Ok(search.tour)
}

pub(super) fn improve(
    graphs: &Graphs,
    tour: LinkedTour,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<()> {
    let (graph, first_costs) = graphs.first(costs);
    let mut search = RegionSearch::new(first_costs, graph, tour);
    run.phase_if_running("kicks", |run| kick(&mut search, run))?;

    // A search with direction, if the first had none. It starts from the run's best.
    let directed = graphs.directed.as_ref().filter(|_| first_costs.is_undirected());
    let with_direction = |search: &RegionSearch, run: &mut Run| -> Result<Option<RegionSearch>> {
        let Some(graph) = directed.filter(|_| !run.should_stop()) else { return Ok(None) };
        let costs = costs.named(&graphs.names);
        let mut search =
            RegionSearch::new(costs, graph, LinkedTour::from_order(&search.tour.order()?, costs)?);
        search.catch_up(run)?;
        run.phase("local search", |run| search.descend(run))?;
        Ok(Some(search))
    };
    if let Some(directed) = with_direction(&search, run)?.filter(|_| !graphs.is_symmetric) {
        search = directed;
        run.phase_if_running("kicks", |run| kick(&mut search, run))?;
    }
    let is_evolved = population::evolve_if_worthwhile(graphs, &mut search, run)?;
    run.phase_if_running("regions", |run| solve_regions(&mut search, is_evolved, run))?;
    if search.costs.is_undirected() {
        // Only a path's ends and required arcs still have a direction.
        with_direction(&search, run)?;
    }
    Ok(())
}

/// Kicks for a few passes. After those, populations gain faster.
fn kick(search: &mut RegionSearch, run: &mut Run) -> Result<()> {
    let most = tuning::kick_steps(search.costs.unlisted.is_some());
    for kicks in tuning::KICKS {
        let steps = most.saturating_sub(search.work);
        if !run.check_iterations() || steps < tuning::LEAST_KICK_STEPS * search.costs.size as u64 {
            break;
        }
        search.kick_long_links(run)?;
        search.kick_regions(kicks, steps, run)?;
    }
    Ok(())
}

/// Gives regions to the population search while that is worthwhile, and then while there is budget.
fn solve_regions(search: &mut RegionSearch, is_evolved: bool, run: &mut Run) -> Result<()> {
    let (n, is_list) = (search.costs.size, search.costs.unlisted.is_some());
    let size = tuning::matrix_region(n);
    let (start, mut members) = (search.tour.length, 0);
    let skipped = if is_evolved { tuning::REGION_POPULATIONS.len() - 1 } else { 0 };
    for &population in &tuning::REGION_POPULATIONS[skipped..] {
        let before = search.tour.length;
        members += population * n;
        if members > tuning::region_members(is_list) || !run.check_iterations() {
            break;
        }
        search.solve_regions(size, population, eax_alone, run)?;
        let after = search.tour.length;
        if (before - after) as f64 <= tuning::WORTHWHILE_PASS * (start - after) as f64 {
            break;
        }
    }
    if run.has_budget() { use_up_budget(search, run) } else { Ok(()) }
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Regions,
    Kicks,
}

/// Ever larger regions and populations take turns with kicks.
fn use_up_budget(search: &mut RegionSearch, run: &mut Run) -> Result<()> {
    let n = search.costs.size;
    let mut size = tuning::matrix_region(n);
    let mut population = tuning::REGION_POPULATIONS[0];
    let mut turns = Turns::new([(Method::Regions, 1.0), (Method::Kicks, tuning::KICKS_SHARE)]);
    while let Some(method) = turns.next(run) {
        match method {
            Method::Regions => {
                search.solve_regions(size, population, eax_alone, run)?;
                population = tuning::next_region_population(population);
                size = tuning::next_matrix_region(size, n);
            }
            Method::Kicks => run.phase("kicks", |run| {
                search.kick_long_links(run)?;
                search.kick_regions(tuning::KICKS_PER_TURN, tuning::kick_steps(false), run)
            })?,
        }
    }
    Ok(())
}
