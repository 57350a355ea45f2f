//! `EDGE_DATA_SECTION`: the edges of a graph that is not complete.

use super::header::Header;
use super::sections::{next_city, section_ends};
use crate::formats::Names;
use crate::formats::costs::{Costs, ListedArc, add_reverses, keep_cheapest};
use crate::formats::errors::{at_line, push};
use crate::formats::limits::check_claim;
use crate::formats::number::Number;
use crate::formats::text::{Text, quote};
use crate::{Instance, Result};

/// An edge that has no weight of its own costs NaN, until it is priced.
pub(super) fn read(text: &mut Text, size: usize, header: &Header) -> Result<Vec<ListedArc>> {
    let mut edges = Vec::new();
    let mut add = |line, tail: usize, head: usize, cost| {
        push(&mut edges, ListedArc { tail: tail as u32, head: head as u32, cost, line })
    };
    while header.has_adjacency_lists
        && let Some((_, tail)) = next_city(text, size)?
    {
        while let Some((line, head)) = next_city(text, size)? {
            add(line, tail, head, f64::NAN)?;
        }
    }
    while !section_ends(text)? {
        let (line, rest) = text.rest_of_line()?;
        let city = |word| Names::new(size, &[]).find_number(word).map_err(|why| at_line(line, why));
        let words: Vec<_> = rest.split_whitespace().take_while(|&word| word != "-1").collect();
        match words[..] {
            // LKH lets a weight follow.
            [tail, head, weight] => {
                let no_cost = || at_line(line, format!("{} is not a cost", quote(weight)));
                let cost = Number::parse_cost(weight).ok_or_else(no_cost)?;
                add(line, city(tail)?, city(head)?, cost.to_f64())?;
            }
            _ if words.len() % 2 == 1 => return Err(at_line(line, "an edge lacks its end")),
            _ => (words.chunks(2))
                .try_for_each(|ends| add(line, city(ends[0])?, city(ends[1])?, f64::NAN))?,
        }
    }
    check_claim(text.line(), size, edges.len())?;
    Ok(edges)
}

/// The edges as arcs, with the costs that the file gives all arcs, or else 1.
pub(super) fn price(
    mut edges: Vec<ListedArc>,
    size: usize,
    all: Option<Costs>,
    header: &Header,
) -> Result<Costs> {
    edges.iter_mut().for_each(|edge| edge.cost *= header.scale.unwrap_or(1.0));
    if !header.is_directed() {
        add_reverses(&mut edges)?;
    }
    let all = match all {
        Some(Costs::Matrix(size, weights)) => Some(weights.into_instance(size)?),
        Some(Costs::Places(places)) => {
            Some(Instance::from_rounded_points(places.dimensions, &places.starts, places.distance)?)
        }
        _ => None,
    };
    for edge in edges.iter_mut().filter(|edge| edge.cost.is_nan()) {
        let [tail, head] = edge.ends();
        edge.cost = match &all {
            Some(all) => all.cost(tail, head)?.map_or(f64::INFINITY, |cost| cost.to_f64()),
            None => 1.0,
        };
    }
    keep_cheapest(&mut edges);
    Ok(Costs::Arcs(size, edges))
}
