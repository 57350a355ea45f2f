//! `FIXED_EDGES_SECTION`: pairs of cities that every tour must join.

use super::sections::next_city;
use crate::formats::errors::{at_line, push};
use crate::formats::text::Text;
use crate::{Instance, Result, memory};

pub(super) struct Edge {
    line: usize,
    ends: [usize; 2],
}

pub(super) fn read(text: &mut Text, size: usize, edges: &mut Vec<Edge>) -> Result<()> {
    while let Some((line, tail)) = next_city(text, size)? {
        let head = next_city(text, size)?.ok_or_else(|| at_line(line, "an edge lacks its end"))?.1;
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
/// With symmetric costs, a single chain of edges gets a direction at no loss, which suits an
/// instance of any size.
pub(super) fn require_edges(instance: &mut Instance, edges: &[Edge]) -> Result<()> {
    let cities = edges.iter().flat_map(|edge| edge.ends).max().map_or(0, |last| last + 1);
    let mut neighbours = memory::filled([None; 2], cities)?;
    for &Edge { line, ends: [a, b] } in edges {
        for (city, other) in [(a, b), (b, a)] {
            let slot = neighbours[city].iter_mut().find(|slot| slot.is_none_or(|it| it == other));
            let crowded = || at_line(line, format!("city {} has three fixed edges", city + 1));
            *slot.ok_or_else(crowded)? = Some(other);
        }
    }
    let mut take_edge = |city: usize, wanted: Option<usize>| {
        let is_wanted = |other: &mut usize| wanted.is_none_or(|it| it == *other);
        let other = neighbours[city].iter_mut().find_map(|slot| slot.take_if(is_wanted))?;
        neighbours[other].iter_mut().find_map(|slot| slot.take_if(|back| *back == city))?;
        Some(other)
    };
    let mut chains = Vec::new();
    for &Edge { line, ends: [start, end] } in edges {
        if take_edge(start, Some(end)).is_none() {
            continue;
        }
        let mut chain = vec![end, start];
        for _ in 0..2 {
            while let Some(next) = take_edge(chain[chain.len() - 1], None) {
                push(&mut chain, next)?;
            }
            chain.reverse();
        }
        chain.reverse();
        if chain.first() == chain.last() && chain.len() <= instance.size() {
            return Err(at_line(
                line,
                "this edge is on a cycle of fixed edges that leaves cities out",
            ));
        }
        push(&mut chains, chain)?;
    }
    if let [chain] = &chains[..] {
        return chain.windows(2).try_for_each(|arc| instance.require_arc(arc[0], arc[1]).map(drop));
    }
    instance.chains = chains;
    Ok(())
}
