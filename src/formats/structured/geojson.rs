//! GeoJSON (RFC 7946): its points, which are given with the longitude first.

use std::collections::HashSet;

use super::node::Node;
use crate::formats::costs::Places;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::limits::MAX_COORDINATE;
use crate::formats::names::{shortened, tidy};
use crate::formats::number::Number;
use crate::formats::text::quote;
use crate::formats::{Contents, ReadOptions, titles};
use crate::{Metric, Result};

/// Systems of coordinates that are degrees of longitude and latitude.
const IN_DEGREES: [&str; 5] = ["CRS84", "4326", "4258", "4269", "4283"];

/// So many of a feature's properties are looked at.
const MOST_PROPERTIES: usize = 300;

/// The features or the bare geometries of a tree, if it is GeoJSON.
pub(in crate::formats) fn features(root: &Node) -> Option<&[Node]> {
    let is_placed = |node: &Node| {
        let has = |key| node.get(key).is_some();
        kind(node) == "Feature" || (has("type") && (has("coordinates") || has("geometries")))
    };
    match kind(root) {
        "FeatureCollection" => Some(root.get("features")?.items()),
        "Feature" | "Point" | "MultiPoint" | "GeometryCollection" => {
            is_placed(root).then(|| std::slice::from_ref(root))
        }
        _ => root.items().first().is_some_and(is_placed).then(|| root.items()),
    }
}

fn kind(node: &Node) -> &str {
    node.get("type").and_then(Node::scalar).unwrap_or_default()
}

pub(super) fn read(root: &Node, features: &[Node], options: &ReadOptions) -> Result<Contents> {
    options.refuse_choice_of_costs()?;
    let system = root.get("crs.properties.name").and_then(Node::scalar);
    let projection = system.filter(|name| !IN_DEGREES.iter().any(|it| name.ends_with(it)));
    let mut found = Found { is_globe: projection.is_none(), ..Found::default() };
    let (name_key, mut names) = (key_of_names(features), Vec::new());
    for feature in features {
        let is_bare = kind(feature) != "Feature";
        match if is_bare { Some(feature) } else { feature.get("geometry") } {
            Some(geometry) => found.add(geometry)?,
            None => return Err(at_line(feature.line, "a feature has no geometry")),
        }
        let name = property(feature, name_key).or_else(|| feature.get("id")?.scalar());
        let (before, after) = (names.len(), found.coordinates.len() / 2);
        for city in before..after {
            let name = match name.map(tidy).filter(|name| !name.is_empty()) {
                Some(name) if after - before == 1 => name,
                Some(name) => format!("{} {}", shortened(&name), city - before + 1),
                None => (city + 1).to_string(),
            };
            push(&mut names, name)?;
        }
    }
    let other = found.other.as_deref().map(quote);
    if names.is_empty() {
        let but = other.map(|kind| format!(", but only such as {kind}")).unwrap_or_default();
        return Err(unreadable(format!("the GeoJSON has no points{but}")));
    }
    let metric = if found.is_globe { Metric::GreatCircle } else { Metric::Euclidean };
    let places = Places { starts: found.coordinates, ..Places::new(2, metric) };
    let mut contents = places.into_contents(names, options)?;
    let notes = &mut contents.notes;
    notes.extend(other.map(|kind| format!("only points are read, and {kind} is left out")));
    notes.extend(projection.map(|name| format!("{} is taken as a plane", quote(name))));
    let mut seen = HashSet::new();
    let keys = features.iter().flat_map(properties).map(|(key, _)| key);
    let rules = keys.filter(|&key| seen.insert(key) && titles::is_rule_of_stops(key)).take(10);
    notes.extend(rules.filter_map(|key| options.advice_on_stops("property", key)));
    Ok(contents)
}

pub(in crate::formats) fn properties(feature: &Node) -> &[(String, Node)] {
    let all = feature.get("properties").map_or(&[][..], Node::members);
    &all[..all.len().min(MOST_PROPERTIES)]
}

fn property<'a>(feature: &'a Node, key: Option<&str>) -> Option<&'a str> {
    let (_, value) = properties(feature).iter().find(|it| Some(it.0.as_str()) == key)?;
    value.scalar().filter(|&text| text != "null")
}

/// Styles such as `marker-color` are text too, so only a title makes a name.
fn key_of_names(features: &[Node]) -> Option<&str> {
    let ranked = features.iter().take(100).flat_map(properties).filter_map(|(key, value)| {
        let is_text = Number::parse(value.scalar()?).is_none();
        let is_titled = titles::NAME.is_in(key) || titles::is_id(key);
        Some((titles::rank_as_name(key, is_text, false).filter(|_| is_titled)?, key.as_str()))
    });
    ranked.min_by_key(|&(rank, key)| (rank, key.len())).map(|(_, key)| key)
}

#[derive(Default)]
struct Found {
    is_globe: bool,
    /// On the globe, with the latitude first.
    coordinates: Vec<f64>,
    /// The first kind of geometry that is no point.
    other: Option<String>,
}

impl Found {
    fn add(&mut self, geometry: &Node) -> Result<()> {
        match kind(geometry) {
            "Point" | "MultiPoint" => self.add_points(geometry),
            "GeometryCollection" => {
                let parts = geometry.get("geometries").map_or(&[][..], Node::items);
                parts.iter().try_for_each(|part| self.add(part))
            }
            other => {
                self.other.get_or_insert_with(|| other.to_owned());
                Ok(())
            }
        }
    }

    fn add_points(&mut self, geometry: &Node) -> Result<()> {
        let no_position = || at_line(geometry.line, "a point needs two or three coordinates");
        let block = geometry.get("coordinates").and_then(Node::block).ok_or_else(no_position)?;
        let numbers = block.numbers().ok_or_else(no_position)?;
        for position in block.spans().map(|span| &numbers[span]) {
            // A height does not count.
            let (&[x, y] | &[x, y, _] | &[x, y, _, _]) = position else {
                return Err(no_position());
            };
            if self.is_globe && (x.abs() > 360.0 || y.abs() > 90.0) {
                let cause = format!("{x}, {y} is no longitude and latitude, in this order");
                return Err(at_line(geometry.line, cause));
            } else if x.abs().max(y.abs()) > MAX_COORDINATE {
                return Err(no_position());
            }
            let point = if self.is_globe { [y, x] } else { [x, y] };
            point.into_iter().try_for_each(|value| push(&mut self.coordinates, value))?;
        }
        Ok(())
    }
}
