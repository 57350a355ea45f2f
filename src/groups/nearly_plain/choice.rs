//! Making a few choices: before there is a tour, and along one.

use super::costs::NodeCosts;
use crate::groups::tuning;
use crate::problem::Group;
use crate::{City, Result, memory, tour};

/// The nodes to visit. A node is taken to add a share of its cheapest arcs in and out to a tour.
pub(super) fn guess(costs: &NodeCosts) -> Result<Vec<City>> {
    let groups = &costs.reduction.groups;
    let least = |costs: &[f64]| costs.iter().copied().fold(f64::INFINITY, f64::min);
    let (mut chosen, mut row) = (memory::with_capacity(groups.count())?, Vec::new());
    for group in groups.all() {
        let nodes = groups.cities(group);
        let mut best = (f64::INFINITY, nodes.start);
        if !groups.is_open(group) || costs.clock.expired() {
            chosen.push(nodes.start);
            continue;
        }
        for node in nodes {
            costs.row(node, &mut row)?;
            let detour = tuning::DETOUR_SHARE * (least(&row) + least(&costs.column(node)?));
            best = if detour < best.0 { (detour, node) } else { best };
        }
        if groups.skip_cost(group).is_none_or(|skip_cost| best.0 < skip_cost) {
            chosen.push(best.1);
        }
    }
    Ok(chosen)
}

/// Makes each choice anew in turn, with the rest of the tour as it is. Says whether any changed.
pub(super) fn revise(costs: &NodeCosts, order: &mut Vec<City>) -> Result<bool> {
    let mut is_revised = false;
    for _ in 0..tuning::REVISIONS {
        let mut has_gained = skip_stretches(costs, order)?;
        for group in costs.open_groups().take_while(|_| !costs.clock.expired()) {
            has_gained |= choose_again(costs, group, order)?;
        }
        if !has_gained {
            break;
        }
        is_revised = true;
    }
    Ok(is_revised)
}

/// Gives a group its best node at its best place, or skips it. Says whether that gains.
fn choose_again(costs: &NodeCosts, group: Group, order: &mut Vec<City>) -> Result<bool> {
    let groups = &costs.reduction.groups;
    let detour = |tail, node, head| {
        Result::<f64>::Ok(
            costs.cost(tail, node)? + costs.cost(node, head)? - costs.cost(tail, head)?,
        )
    };
    let skipping = (groups.skip_cost(group).unwrap_or(f64::INFINITY), None);
    let mut present = skipping;
    if let Some(place) = order.iter().position(|&node| groups.of(node) == group) {
        let node = order.remove(place);
        let (tail, head) =
            (order[(place + order.len() - 1) % order.len()], order[place % order.len()]);
        present = (detour(tail, node, head)?, Some((place, node)));
    }
    // Where only the node bridges a missing arc, it has to stay.
    let mut best = if skipping.0 < present.0 && order.len() >= tuning::FEWEST_VISITED {
        skipping
    } else {
        present
    };
    let is_other = |&node: &City| present.1.is_none_or(|(_, own)| own != node);
    for node in groups.cities(group).filter(is_other) {
        for (place, (tail, head)) in (1..).zip(tour::arcs(order)) {
            let added = detour(tail, node, head)?;
            best = if added < best.0 { (added, Some((place, node))) } else { best };
        }
    }
    if let Some((place, node)) = best.1 {
        order.insert(place, node);
    }
    Ok(best.0 < present.0)
}

/// Skips stretches that are not worth their detour, such as a remote town.
fn skip_stretches(costs: &NodeCosts, order: &mut Vec<City>) -> Result<bool> {
    let groups = &costs.reduction.groups;
    let skip_cost = |node| groups.skip_cost(groups.of(node));
    let first_needed = order.iter().position(|&node| skip_cost(node).is_none());
    order.rotate_left(first_needed.unwrap_or(0));
    let size = order.len();
    let mut start = 1;
    while start < order.len() && !costs.clock.expired() {
        let (mut saved, mut best) = (0.0, (0.0, start));
        let before = order[start - 1];
        for end in start..order.len().min(start + order.len() - tuning::FEWEST_VISITED) {
            let Some(skip_cost) = skip_cost(order[end]) else { break };
            saved += costs.cost(order[end - 1], order[end])? - skip_cost;
            let after = order[(end + 1) % order.len()];
            let gain = saved + costs.cost(order[end], after)? - costs.cost(before, after)?;
            best = if gain > best.0 { (gain, end + 1) } else { best };
        }
        order.drain(start..best.1);
        start += 1;
    }
    Ok(order.len() < size)
}
