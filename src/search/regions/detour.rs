//! Leading out of a cycle that no patch can join, because too many arcs are missing.
//!
//! One of its arcs is dropped, and the cheapest alternating path that leaves the cycle gives the
//! tail a new head and the head a new tail. That may split other cycles, but mostly into long
//! ones, which are easy to patch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cover::CycleCover;
use super::ends::{End, OPEN, entries, other_end, pair};
use super::{LinkCosts, LinkGraph};
use crate::problem::LONGEST;
use crate::run::Run;
use crate::run::tuning::large::DETOUR_PATIENCE;
use crate::run::tuning::work;
use crate::{Cost, Result, memory};

/// Joins as many cycles as it can with the graph's arcs alone. The graph must be directed.
pub(super) fn join_by_detours(
    mate: &mut Vec<End>,
    graph: &LinkGraph,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<()> {
    let patched = |mate: &mut [End], run: &mut Run| {
        let mut cycles = CycleCover::of(mate)?;
        cycles.patch(mate, graph, costs, run).map(|_| cycles)
    };
    let mut reduced = memory::collect(graph.each_link().map(|link| link.2))?;
    if reduced.is_empty() {
        return Ok(());
    }
    let high = reduced.len() * 3 / 4;
    // Many reduced costs are 0, and without a toll on each arc, paths would be long.
    let toll = 1 + (*reduced.select_nth_unstable(high).1).min(LONGEST / 32 / costs.size as Cost);
    let (mut cycles, mut failures) = (patched(mate, run)?, 0);
    while cycles.count > 1 && failures < DETOUR_PATIENCE && !run.should_stop() {
        let mut trial = memory::collect(mate.iter().copied())?;
        leave_cycles(&mut trial, &mut cycles, graph, toll, run)?;
        let left = patched(&mut trial, run)?;
        failures = if left.count < cycles.count { 0 } else { failures + 1 };
        if left.count <= cycles.count {
            *mate = trial;
            cycles = left;
        }
    }
    Ok(())
}

/// Takes a detour out of some of the cycles, but not the longest. The fewer, the less they clash.
fn leave_cycles(
    mate: &mut [End],
    cycles: &mut CycleCover,
    graph: &LinkGraph,
    toll: Cost,
    run: &mut Run,
) -> Result<()> {
    let mut members = cycles.members(mate)?;
    members.sort_unstable();
    members.pop();
    run.random.shuffle(&mut members);
    members.truncate(1 + (members.len() >> run.random.below(4)) / 2);
    // The tail from which each head was reached.
    let mut from = memory::filled(OPEN, mate.len())?;
    for (size, entry) in members {
        // A cycle that an earlier detour has passed through is no longer the same.
        if entries(mate, entry).take(size + 1).count() != size || run.should_stop() {
            continue;
        }
        run.clock().charge(size * 8 * work::VISITED_LINK);
        let own = cycles.at(entry);
        let mut leaves = |end: End| graph.links(end).iter().any(|link| cycles.at(link.end) != own);
        let exits = entries(mate, entry)
            .map(other_end)
            .filter(|&tail| leaves(tail) && leaves(mate[tail as usize]));
        let exits = memory::collect(exits)?;
        let source = exits.get(run.random.below(exits.len())).copied();
        let any =
            || entries(mate, entry).nth(run.random.below(size)).map_or(other_end(entry), other_end);
        let source = source.unwrap_or_else(any);
        let goal = mate[source as usize];

        let mut ways = BinaryHeap::<Reverse<(Cost, End, End)>>::new();
        let (mut reached, mut next) = (Vec::new(), Some((0, source)));
        while let Some((distance, tail)) = next.take().filter(|_| run.goes_on(reached.len() + 1)) {
            run.clock().charge(work::PATH_STEP);
            let others = graph.links(tail).iter().filter(|link| link.end != mate[tail as usize]);
            memory::make_room(&mut ways, graph.links(tail).len())?;
            ways.extend(others.map(|link| {
                Reverse((distance + toll + link.cost.clamp(0, 16 * toll), link.end, tail))
            }));
            while let Some(Reverse((distance, head, tail))) = ways.pop() {
                if from[head as usize] == OPEN {
                    from[head as usize] = tail;
                    memory::push(&mut reached, head)?;
                    next = (head != goal).then(|| (distance, mate[head as usize]));
                    break;
                }
            }
        }
        let mut head = goal;
        while from[head as usize] != OPEN {
            let tail = std::mem::replace(&mut from[head as usize], OPEN);
            let freed = mate[tail as usize];
            pair(mate, tail, head);
            head = freed;
        }
        reached.into_iter().for_each(|head| from[head as usize] = OPEN);
    }
    Ok(())
}
