//! From a bound on the tours through the chosen nodes to one on all tours.
//!
//! Any tour becomes one through the chosen nodes if a few nodes are taken out and a few put in. So
//! it is no shorter than the plain bound, less the most that those steps can add. That is little
//! where costs are like distances. Where they are not, the assignment's prices give a close bound.

use super::costs::NodeCosts;
use crate::groups::tuning;
use crate::model::instance::{Rounding, Source};
use crate::plain::InnerResult;
use crate::{City, Result, memory};

/// The share of its terms by which a sum of rounded differences may be off.
const SLACK: f64 = 64.0 * f64::EPSILON;

pub(super) struct Bound {
    pub value: f64,
    /// Whether no other choice allows a shorter tour than this one does.
    pub is_choice_best: bool,
}

/// What one look at all costs tells.
struct Scan {
    /// For each node that is not chosen, the most that a tour grows by leaving it out.
    removals: Vec<f64>,
    /// The bound from the prices.
    by_prices: f64,
}

pub(super) fn extend(costs: &NodeCosts, chosen: &[City], plain: &InnerResult) -> Result<Bound> {
    let mut is_chosen = memory::filled(false, costs.reduction.size())?;
    chosen.iter().for_each(|&node| is_chosen[node as usize] = true);
    let plain_bound = plain.outcome.lower_bound;
    // Both bounds hold for tours that keep a few nodes at least.
    if plain_bound == f64::NEG_INFINITY || costs.reduction.groups.needed().nth(2).is_none() {
        return Ok(Bound { value: f64::NEG_INFINITY, is_choice_best: false });
    }
    let removals = costs.reduction.nodes().map(|node| removal_by_metric(costs, node));
    let bound = by_exchanges(costs, &is_chosen, &memory::collect(removals)?, plain_bound)?;
    let is_matrix = matches!(costs.instance.source, Source::Matrix(_) | Source::Callback(_));
    let is_affordable = is_matrix || is_chosen.len() <= tuning::SCANNED_CITIES;
    if bound.is_choice_best || !is_affordable {
        return Ok(bound);
    }
    let Some(scan) = scan(costs, &is_chosen, &plain.prices)? else { return Ok(bound) };
    let exchanged = by_exchanges(costs, &is_chosen, &scan.removals, plain_bound)?;
    Ok(Bound { value: bound.value.max(exchanged.value).max(scan.by_prices), ..exchanged })
}

fn by_exchanges(
    costs: &NodeCosts,
    is_chosen: &[bool],
    removals: &[f64],
    plain_bound: f64,
) -> Result<Bound> {
    let groups = &costs.reduction.groups;
    let (mut value, mut magnitude, mut is_choice_best) = (plain_bound, plain_bound.abs(), true);
    for group in costs.open_groups() {
        let skipping = groups.skip_cost(group).unwrap_or(f64::INFINITY);
        let others = groups.cities(group).filter(|&node| !is_chosen[node as usize]);
        let visiting = others.map(|node| -removals[node as usize]).fold(f64::INFINITY, f64::min);
        let (kept, changed) = match groups.cities(group).find(|&node| is_chosen[node as usize]) {
            _ if value == f64::NEG_INFINITY => break,
            Some(node) => (0.0, skipping.min(visiting) - dearest_insertion(costs, node)?),
            None => (skipping, visiting),
        };
        let changed = if changed.is_nan() { f64::NEG_INFINITY } else { changed };
        is_choice_best &= kept <= changed;
        value += kept.min(changed);
        magnitude += kept.min(changed).abs();
    }
    let terms = costs.open_groups().count() as f64;
    Ok(Bound { value: value - SLACK * terms * magnitude, is_choice_best })
}

/// The most that a node adds to any tour, if it is put in after the nearest that every tour has.
fn dearest_insertion(costs: &NodeCosts, node: City) -> Result<f64> {
    let groups = &costs.reduction.groups;
    if costs.clock.expired() {
        return Ok(f64::INFINITY);
    }
    let column = costs.column(node)?;
    let is_fixed = |&host: &City| !groups.is_open(groups.of(host));
    let hosts = costs.reduction.nodes().filter(is_fixed);
    let hosts = hosts.filter(|&host| costs.reduction.exit(host).is_some());
    let Some(host) = hosts.min_by(|&a, &b| column[a as usize].total_cmp(&column[b as usize]))
    else {
        return Ok(f64::INFINITY);
    };
    let (mut own, mut hosts) = (Vec::new(), Vec::new());
    costs.row(node, &mut own)?;
    costs.row(host, &mut hosts)?;
    let onward = largest_difference(&own, &hosts);
    let there = column[host as usize];
    Ok(there + onward + SLACK * (there.abs() + largest_magnitude(&own) + largest_magnitude(&hosts)))
}

/// Among points, a shortcut is no longer than the way through the node, but for rounding.
fn removal_by_metric(costs: &NodeCosts, node: City) -> f64 {
    match (&costs.instance.source, costs.reduction.entry(node)) {
        (Source::Points(points), Some(city)) if costs.instance.forbidden.is_empty() => {
            let rounding = if points.distance.rounding == Rounding::None { 0.0 } else { 2.0 };
            points.cost(city, city) + rounding
        }
        _ => f64::INFINITY,
    }
}

/// `None` if the clock runs out.
fn scan(costs: &NodeCosts, is_chosen: &[bool], prices: &[Vec<f64>; 2]) -> Result<Option<Scan>> {
    let (reduction, groups) = (costs.reduction, &costs.reduction.groups);
    let others = || reduction.nodes().filter(|&node| !is_chosen[node as usize]);
    let mut detours = Vec::new();
    if others().count() <= tuning::MOST_SCANNED_DETOURS {
        for node in others() {
            let mut onward = Vec::new();
            costs.row(node, &mut onward)?;
            detours.push((node as usize, costs.column(node)?, onward));
        }
    }
    let mut removals = memory::filled(f64::INFINITY, reduction.size())?;
    detours.iter().for_each(|detour| removals[detour.0] = f64::NEG_INFINITY);
    let head_prices = head_prices(costs, is_chosen, prices)?;
    let mut worths = memory::filled(f64::NEG_INFINITY, reduction.size())?;
    let (mut row, mut largest) = (Vec::new(), 0f64);
    for tail in reduction.nodes() {
        if costs.clock.expired_after((2 + detours.len()) * reduction.size() / 2) {
            return Ok(None);
        }
        costs.row(tail, &mut row)?;
        largest = largest.max(largest_magnitude(&row));
        for (node, there, onward) in &detours {
            let growth = largest_difference(&row, onward) - there[tail as usize];
            removals[*node] = removals[*node].max(growth);
        }
        if let Some(&own) = head_prices.get(tail as usize) {
            worths[tail as usize] = own - largest_difference(&head_prices, &row);
        }
    }
    removals.iter_mut().for_each(|removal| *removal += SLACK * largest);

    let least_worth = |group| {
        let visits = groups.cities(group).map(|node| worths[node as usize]);
        visits.chain(groups.skip_cost(group)).fold(f64::INFINITY, f64::min)
    };
    let magnitude: f64 = groups.all().map(|group| least_worth(group).abs()).sum();
    let error = SLACK * groups.count() as f64 * (magnitude + largest_magnitude(&head_prices));
    let sum = groups.all().map(least_worth).sum::<f64>() - error;
    Ok(Some(Scan { removals, by_prices: if sum.is_finite() { sum } else { f64::NEG_INFINITY } }))
}

/// The plain solve's prices by node, and for the other nodes the highest that lower no tail's price.
/// Any prices give a valid bound. Empty if there are none.
fn head_prices(costs: &NodeCosts, is_chosen: &[bool], prices: &[Vec<f64>; 2]) -> Result<Vec<f64>> {
    let (reduction, [tails, heads]) = (costs.reduction, prices);
    if heads.is_empty() {
        return Ok(Vec::new());
    }
    let known = |node: City, city: Option<usize>| city.filter(|_| is_chosen[node as usize]);
    let tail_price =
        |node| known(node, reduction.exit(node)).map_or(f64::NEG_INFINITY, |city| tails[city]);
    let tail_prices = memory::collect(reduction.nodes().map(tail_price))?;
    let highest = |node| Result::<f64>::Ok(-largest_difference(&tail_prices, &costs.column(node)?));
    let given = |node| known(node, reduction.entry(node)).map(|city| heads[city]);
    // The plain solver's prices are right up to a constant.
    let Some((sample, price)) = reduction.nodes().find_map(|node| Some((node, given(node)?)))
    else {
        return Ok(Vec::new());
    };
    let shift = highest(sample)? - price;
    let mut prices = memory::with_capacity(reduction.size())?;
    for node in reduction.nodes() {
        let price = match given(node) {
            Some(price) => price,
            None if costs.clock.expired() => return Ok(Vec::new()),
            None => highest(node)? - shift,
        };
        prices.push(if price.is_finite() { price } else { 0.0 });
    }
    Ok(prices)
}

/// The largest `one[at] - other[at]`, leaving out the places where both are infinite.
fn largest_difference(one: &[f64], other: &[f64]) -> f64 {
    largest_of(one, other, |one, other| one - other)
}

/// Of the finite costs.
fn largest_magnitude(costs: &[f64]) -> f64 {
    largest_of(costs, costs, |cost, _| if cost < f64::INFINITY { cost.abs() } else { 0.0 }).max(0.0)
}

/// In several lanes, so that it vectorises. NaN counts for nothing.
#[inline]
fn largest_of(one: &[f64], other: &[f64], value: impl Fn(f64, f64) -> f64) -> f64 {
    const LANES: usize = 8;
    let larger = |most: f64, value: f64| if value > most { value } else { most };
    let ((blocks, rest), (other_blocks, other_rest)) =
        (one.as_chunks::<LANES>(), other.as_chunks::<LANES>());
    let mut lanes = [f64::NEG_INFINITY; LANES];
    for (one, other) in blocks.iter().zip(other_blocks) {
        lanes = std::array::from_fn(|lane| larger(lanes[lane], value(one[lane], other[lane])));
    }
    let rest = rest.iter().zip(other_rest).map(|(&one, &other)| value(one, other));
    rest.chain(lanes).fold(f64::NEG_INFINITY, larger)
}
