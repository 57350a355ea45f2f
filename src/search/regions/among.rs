//! Candidates among some of the ends, such as those of the paths that a greedy tour leaves.

use super::bisection::Bisection;
use super::ends::{End, LinkFn};
use super::neighbours::NeighbourDescent;
use super::{LinkCosts, LinkGraph, nearby};
use crate::problem::LONGEST;
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::{City, Result, memory};

/// Candidates among six or more ends, numbered in that order. A city there stands for a path.
/// Unless it `is_thorough`, the graph is a quick one, whose prices mean little.
pub(super) fn graph_among(
    ends: &[End],
    costs: LinkCosts,
    is_thorough: bool,
    run: &mut Run,
) -> Result<Option<LinkGraph>> {
    if let Some(places) = costs.places.filter(|_| costs.is_undirected()) {
        return nearby::graph_of_ends(ends, costs, places, run);
    }
    // The descent links odd ends to even ones, so for an undirected search each end plays a city.
    let shift = u32::from(costs.is_undirected());
    let cost = |a: End, b: End| match (a >> shift, b >> shift) {
        _ if a / 2 == b / 2 => 0,
        (a, b) if a / 2 == b / 2 => costs.penalty.min(LONGEST),
        (a, b) => costs.link(ends[a as usize], ends[b as usize]),
    };
    let size = (ends.len() << shift) / 2;
    let (descent, rounds) = match is_thorough {
        true => {
            let names = memory::collect(0..size as City)?;
            (NeighbourDescent::random(&cost, costs, names, run)?, tuning::DESCENT_ROUNDS)
        }
        false => (bisected(size, &cost, costs, |_, _| Ok(()), run)?, tuning::QUICK_DESCENT_ROUNDS),
    };
    let Some(mut descent) = descent else { return Ok(None) };
    run.for_share_of_time(tuning::DESCENT_SHARE, |run| descent.descend(rounds, run))?;

    let (names, own) = (&descent.names, &descent.price);
    let end = |city: City, side: End| (2 * names[city as usize] + side) >> shift;
    let mut price = memory::filled(0, ends.len())?;
    (0..).zip(own).for_each(|(at, own)| price[end(at / 2, at & 1) as usize] += own >> shift);
    let links = descent.arcs().map(|(tail, head, cost)| ((end(tail, 1), end(head, 0)), cost));
    let links = links.filter(|((a, b), _)| a / 2 != b / 2);
    LinkGraph::of_links(price, costs.direction, 0, links, run.clock()).map(Some)
}

/// Lists from a few bisections, of which `on_sorted` gets to see the first.
pub(super) fn bisected<'a>(
    size: usize,
    cost: &'a LinkFn<'a>,
    costs: LinkCosts,
    on_sorted: impl FnOnce(&Bisection, &mut Run) -> Result<()>,
    run: &mut Run,
) -> Result<Option<NeighbourDescent<'a>>> {
    let no_prices = memory::filled(0, 2 * size)?;
    let sort = |run: &mut Run| Bisection::new(cost, &no_prices, costs.thread_safe, run);
    let sorted = run.for_share_of_time(tuning::BISECTION_SHARE, sort)?;
    if run.should_stop() {
        return Ok(None);
    }
    on_sorted(&sorted, run)?;
    let Some(leaves) = sorted.into_leaves(cost, costs.thread_safe, run)? else { return Ok(None) };
    let Some(mut descent) = NeighbourDescent::bisected(cost, costs, &leaves, run)? else {
        return Ok(None);
    };
    drop(leaves);
    let more = |run: &mut Run| (1..tuning::BISECTIONS).try_for_each(|_| descent.bisect(run));
    run.for_share_of_time(tuning::BISECTION_SHARE, more)?;
    Ok(Some(descent))
}
