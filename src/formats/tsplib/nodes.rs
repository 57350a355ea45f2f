//! `NODE_COORD_SECTION`, and the names of TSPLIB's distances between coordinates.

use super::sections::section_ends;
use crate::formats::costs::Places;
use crate::formats::errors::{at_line, push};
use crate::formats::limits::MAX_COORDINATE;
use crate::formats::names::tidy;
use crate::formats::number::{Number, parse_index};
use crate::formats::text::{Text, quote};
use crate::model::instance::{Distance, Rounding};
use crate::{Metric, Result, memory};

/// The distance of an `EDGE_WEIGHT_TYPE`, and its number of coordinates.
pub(super) fn distance_named(name: &str) -> Option<(Distance, usize)> {
    let (kind, axes) = match name.strip_suffix("_3D") {
        Some(kind) => (kind, 3),
        None => (name.strip_suffix("_2D").unwrap_or(name), 2),
    };
    let (metric, rounding) = match (kind, axes) {
        ("EUC", _) => (Metric::Euclidean, Rounding::Nearest),
        ("CEIL", _) => (Metric::Euclidean, Rounding::Up),
        ("MAN", _) => (Metric::Manhattan, Rounding::Nearest),
        ("MAX", _) => (Metric::Chebyshev, Rounding::Nearest),
        ("ATT", 2) => (Metric::Euclidean, Rounding::PseudoEuclidean),
        ("GEO", 2) => (Metric::GreatCircle, Rounding::Geographic),
        _ => return None,
    };
    Some((Distance { metric, rounding }, axes))
}

/// A note if TSPLIB's rounding or its angles do not suit these coordinates.
pub(super) fn doubt(places: &Places) -> Option<String> {
    /// Neighbours closer than this, on average, have distances that rounding blurs.
    const FINEST: f64 = 2.0;
    let (coordinates, axes) = (&places.starts, places.dimensions);
    if places.distance.rounding == Rounding::Geographic {
        let too_many_minutes = coordinates.iter().filter(|angle| angle.fract().abs() > 0.605);
        return (5 * too_many_minutes.count() > coordinates.len()).then(|| {
            "GEO takes coordinates as degrees.minutes and rounds to kilometres, but these have over \
             60 minutes; for decimal degrees, use --metric great_circle"
                .to_owned()
        });
    }
    let extent = |axis: usize| {
        let values = || coordinates[axis..].iter().copied().step_by(axes);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let (extent, cities) = ((0..axes).map(extent).fold(0.0, f64::max), coordinates.len() / axes);
    (extent > 0.0 && extent < FINEST * (cities as f64).powf(1.0 / axes as f64)).then(|| {
        "TSPLIB rounds each distance to a whole number, which leaves little of these; for unrounded \
         distances use --metric euclidean, or great_circle for latitude and longitude"
            .to_owned()
    })
}

/// The nodes of a section, by city.
pub(super) struct Nodes {
    pub places: Places,
    /// Empty unless every node has a name.
    pub names: Vec<String>,
}

struct Node {
    line: usize,
    id: usize,
    point: [f64; 3],
    name: String,
}

/// Reads lines of an id, `axes` coordinates and perhaps a name. `axes` is `None` where the
/// costs do not come from the coordinates.
///
/// Ids from 1 to `size` say which city a line is. Other ids are only labels, and the lines count.
pub(super) fn read(text: &mut Text, size: usize, axes: Option<usize>) -> Result<Nodes> {
    let mut nodes = Vec::new();
    while !section_ends(text)? {
        let (line, rest) = text.rest_of_line()?;
        let node = parse_node(line, &rest, axes).ok_or_else(|| {
            let axes = axes.unwrap_or(2);
            at_line(
                line,
                format!(
                    "expected a node's number and {axes} coordinates, but found {}",
                    quote(&rest)
                ),
            )
        })?;
        push(&mut nodes, node)?;
    }
    if nodes.len() != size {
        return Err(text.error(format!("expected {size} nodes, but found {}", nodes.len())));
    }
    nodes.sort_unstable_by_key(|node| (node.id, node.line));
    if let Some([first, again]) = nodes.windows(2).find(|pair| pair[0].id == pair[1].id) {
        return Err(at_line(
            again.line,
            format!("node {} is also on line {}", again.id, first.line),
        ));
    }
    if !nodes.iter().map(|node| node.id).eq(1..=size) {
        nodes.sort_unstable_by_key(|node| node.line);
    }
    let mut places = Places::new(axes.unwrap_or(2), Metric::Euclidean);
    let coordinates = nodes.iter().flat_map(|node| &node.point[..places.dimensions]);
    places.starts = memory::collect(coordinates.copied())?;
    let named = nodes.iter().all(|node| !node.name.is_empty());
    let names = if named { nodes.into_iter().map(|node| node.name).collect() } else { Vec::new() };
    Ok(Nodes { places, names })
}

fn parse_node(line: usize, text: &str, axes: Option<usize>) -> Option<Node> {
    let mut words = text.split_whitespace();
    let id = parse_index(words.next()?)?;
    let mut point = [0.0; 3];
    for coordinate in &mut point[..axes.unwrap_or(2)] {
        let value = Number::parse(words.next()?)?.to_f64();
        *coordinate = (value.abs() <= MAX_COORDINATE).then_some(value)?;
    }
    let name = tidy(words.collect::<Vec<_>>().join(" ").trim_matches('"'));
    match Number::parse(&name) {
        None => Some(Node { line, id, point, name }),
        // One more number is an axis, which only a picture can do without.
        Some(_) => axes.is_none().then(|| Node { line, id, point, name: String::new() }),
    }
}
