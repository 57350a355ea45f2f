//! `FIXED_EDGES_SECTION`: pairs of cities that every tour must join.

use std::collections::{BTreeMap, BTreeSet};

use super::section_ends;
use crate::formats::text::Text;
use crate::formats::{Names, at_line, push};
use crate::{Instance, Result};

pub(super) struct Edge {
    line: usize,
    ends: [usize; 2],
}

pub(super) fn read(text: &mut Text, size: usize, edges: &mut Vec<Edge>) -> Result<()> {
    let cities = Names::new(size, &[]);
    while !section_ends(text)? {
        let (line, word) = text.word()?;
        if word == "-1" {
            break;
        }
        let tail = cities.find_number(&word).map_err(|cause| at_line(line, cause))?;
        let head = cities.find_number(&text.word()?.1).map_err(|cause| at_line(line, cause))?;
        if tail == head {
            return Err(at_line(line, format!("a fixed edge joins city {} to itself", tail + 1)));
        }
        push(edges, Edge { line, ends: [tail, head] })?;
    }
    Ok(())
}

/// Requires each edge as an arc, in the direction in which it is written.
pub(super) fn require_arcs(instance: &mut Instance, edges: &[Edge]) -> Result<()> {
    edges.iter().try_for_each(|edge| instance.require_arc(edge.ends[0], edge.ends[1]).map(drop))
}

/// Requires edges that a tour may take either way.
///
/// With symmetric costs, one chain of edges can be given a direction at no loss. A second chain
/// cannot: choosing its direction could rule out the optimum.
pub(super) fn require_chain(instance: &mut Instance, edges: &[Edge]) -> Result<()> {
    let Some(first) = edges.first() else { return Ok(()) };
    let mut neighbours = BTreeMap::<usize, BTreeSet<usize>>::new();
    for &Edge { line, ends: [a, b] } in edges {
        for (city, other) in [(a, b), (b, a)] {
            let others = neighbours.entry(city).or_default();
            others.insert(other);
            if others.len() > 2 {
                return Err(at_line(line, format!("city {} has three fixed edges", city + 1)));
            }
        }
    }
    let mut take_edge = |city: usize, wanted: Option<usize>| {
        let others = neighbours.get_mut(&city)?;
        let other =
            wanted.map_or(others.first().copied(), Some).filter(|other| others.remove(other))?;
        neighbours.get_mut(&other)?.remove(&city);
        Some(other)
    };
    let [mut start, mut end] = first.ends;
    take_edge(start, Some(end));
    instance.require_arc(start, end)?;
    while let Some(next) = take_edge(end, None) {
        instance.require_arc(std::mem::replace(&mut end, next), next)?;
    }
    while let Some(previous) = take_edge(start, None) {
        instance.require_arc(previous, std::mem::replace(&mut start, previous))?;
    }
    match edges.iter().find(|edge| !neighbours[&edge.ends[0]].is_empty()) {
        Some(edge) => Err(at_line(
            edge.line,
            "fixed edges that may be taken either way must form one chain; \
             with TYPE: ATSP, each is fixed in the direction in which it is written",
        )),
        None => Ok(()),
    }
}
