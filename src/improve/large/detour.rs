//! Leading out of a cycle that no patch can join, because too many arcs are missing.
//!
//! One of its arcs is dropped, and the cheapest alternating path that leaves the cycle gives the
//! tail a new head and the head a new tail. That may split other cycles, but mostly into long
//! ones, which are easy to patch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::cover::Cycles;
use super::crew::Crew;
use super::ends::{End, OPEN, entries, pair, twin};
use super::graph::Graph;
use crate::{Cost, Result, memory};

/// Takes a detour out of each cycle but the longest. The graph must be directed.
pub(super) fn leave_cycles(
    mate: &mut [End],
    cycles: &mut Cycles,
    graph: &Graph,
    crew: &mut Crew,
) -> Result<()> {
    let mut members = cycles.members(mate)?;
    members.sort_unstable();
    members.pop();
    // The tail from which each head was reached.
    let mut from = memory::filled(OPEN, mate.len())?;
    for (size, entry) in members {
        // A cycle that an earlier detour has passed through is no longer the same.
        if entries(mate, entry).take(size + 1).count() != size || crew.run.should_stop() {
            continue;
        }
        let own = cycles.at(entry);
        let mut leaves = |end: End| graph.links(end).iter().any(|link| cycles.at(link.end) != own);
        let exits = entries(mate, entry)
            .map(twin)
            .filter(|&tail| leaves(tail) && leaves(mate[tail as usize]));
        let exits = memory::collect(exits)?;
        let source = exits.get(crew.run.random.below(exits.len())).copied();
        let any =
            || entries(mate, entry).nth(crew.run.random.below(size)).map_or(twin(entry), twin);
        let source = source.unwrap_or_else(any);
        let goal = mate[source as usize];

        let mut ways = BinaryHeap::<Reverse<(Cost, End, End)>>::new();
        let (mut reached, mut next) = (Vec::new(), Some((0, source)));
        while let Some((distance, tail)) = next.take().filter(|_| crew.goes_on(reached.len() + 1)) {
            let others = graph.links(tail).iter().filter(|link| link.end != mate[tail as usize]);
            ways.extend(others.map(|link| Reverse((distance + link.cost.max(0), link.end, tail))));
            while let Some(Reverse((distance, head, tail))) = ways.pop() {
                if from[head as usize] == OPEN {
                    from[head as usize] = tail;
                    reached.push(head);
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
