//! One population for all cities. Regions cannot change the shape of the whole tour, such as the
//! order of its clusters. It asks for thousands of costs per city, so only points get it.

use super::graphs::Graphs;
use crate::bounds::{Assignment, Candidate, CandidateLists, Candidates};
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning::PACKED_CANDIDATES;
use crate::run::tuning::{VARIED_TEMPERATURE, large as tuning};
use crate::search::population::{FirstTours, Population, SearchSpace};
use crate::search::regions::{LinkCosts, LinkDirection, LinkGraph, RegionSearch};
use crate::{City, Result, memory};

/// Says whether there was a population. The search then has the run's best tour.
pub(super) fn evolve_if_worthwhile(
    graphs: &Graphs,
    search: &mut RegionSearch,
    run: &mut Run,
) -> Result<bool> {
    let (costs, settings) = (search.costs, run.settings);
    // A caller who counts iterations counts kicks.
    let is_counted = settings.iterations.or(settings.stall).is_some();
    let size = tuning::whole_population(costs.size, run.clock().seconds_left());
    let is_fit = costs.places.is_some() && costs.direction != LinkDirection::Turnable;
    let Some(size) = size.filter(|_| is_fit && !is_counted && !run.should_stop()) else {
        return Ok(false);
    };
    run.phase("population", |run| {
        let (prices, candidates) = guidance(search.graph, graphs, costs)?;
        let space = match costs.is_undirected() {
            true => SearchSpace::undirected(&costs, &prices, &candidates, None, run.clock())?,
            false => SearchSpace::directed(&costs, &prices, &candidates, None, run.clock())?,
        };
        let mut named = memory::with_capacity(costs.size)?;
        run.child(
            run.units,
            |run, standing| {
                if let Some(tour) =
                    standing.new_tour.filter(|_| standing.length < run.length().min(costs.penalty))
                {
                    named.clear();
                    named.extend(tour.iter().map(|&city| costs.name(city)));
                    run.offer(&named, standing.length);
                }
            },
            |run| {
                let first_tours =
                    FirstTours { are_varied: true, covers: None, temperature: VARIED_TEMPERATURE };
                Population::new(&space, size, &[], first_tours, run)
                    .map(|population| drop(population.evolve(run)))
            },
        )?;
        search.catch_up(run)
    })?;
    Ok(true)
}

/// Prices that leave no candidate below 0, and the candidates as the population wants them.
fn guidance(
    graph: &LinkGraph,
    graphs: &Graphs,
    costs: LinkCosts,
) -> Result<(Assignment, Candidates)> {
    let n = costs.size;
    let [mut tail_price, mut head_price] = match &graphs.assignment {
        Some(exact) if !costs.is_undirected() => {
            [exact.tail_price.clone(), exact.head_price.clone()]
        }
        _ => graphs.directed.as_ref().unwrap_or(graph).prices()?,
    };
    let is_halved = graphs.directed.is_none();
    if is_halved {
        tail_price.iter_mut().chain(&mut head_price).for_each(|price| *price /= 2);
    }
    let lists = |side: u32| -> Result<CandidateLists> {
        let mut lists = CandidateLists::with_capacity(n, n * PACKED_CANDIDATES)?;
        for city in costs.cities() {
            let mut others: Vec<City> =
                graph.neighbours(2 * city + side).take(PACKED_CANDIDATES).collect();
            // A path's free end has no neighbours of its own.
            others.extend(others.is_empty().then_some((city + 1) % n as City));
            let cost =
                |other| if side == 1 { costs.cost(city, other) } else { costs.cost(other, city) };
            lists.push(others.into_iter().map(|city| Candidate { city, cost: cost(city) }));
        }
        Ok(lists)
    };
    let candidates = Candidates { outgoing: lists(1)?, incoming: lists(0)? };
    let slack = |tail: usize| {
        let arcs = candidates.outgoing.of(tail as City).iter();
        let least = arcs.map(|arc| arc.cost - head_price[arc.city as usize]).min();
        least.unwrap_or(0) - tail_price[tail]
    };
    for (city, slack) in memory::collect((0..n).map(slack))?.into_iter().enumerate() {
        let for_head = if costs.is_undirected() { slack / 2 } else { 0 };
        tail_price[city] += slack - for_head;
        head_price[city] += for_head;
    }
    Ok((Assignment::of_prices(tail_price, head_price), candidates))
}
