//! TSPLIB files (Reinelt, 1995): lines of `KEY : value`, then sections of numbers.
//!
//! Real files bend the format, so keys come in any order and case, unknown keys are skipped, and
//! the colon and `EOF` are optional.

mod fixed_edges;
mod nodes;
pub(super) mod weights;

use self::nodes::{Metric, Nodes};
use self::weights::Layout;
use super::entries::Entries;
use super::limits::MAX_CITIES;
use super::number::{is_one_of, parse_index};
use super::text::{Text, decode, quote};
use super::{Contents, Settings, at_line, unreadable};
use crate::{Instance, Result};

/// Whether a file that starts so is TSPLIB.
pub(super) fn recognises(start: &[u8]) -> bool {
    let keys = start.split(|&byte| byte == b'\n').map(|line| decode(&line[..line.len().min(80)]));
    let mut header_keys = 0;
    for line in keys {
        let (key, value) = split_key(&line);
        let is_section = value.is_empty() && key.ends_with("_SECTION") && line.starts_with(&key);
        header_keys +=
            usize::from(is_one_of(&key, &["NAME", "TYPE", "DIMENSION"]) && line.starts_with(&key));
        if is_section || header_keys == 3 || is_one_of(&key, &TELLING_KEYS) {
            return true;
        }
    }
    false
}

/// Keys that no table has in its title, in any letter case.
const TELLING_KEYS: [&str; 4] =
    ["EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_SECTION", "NODE_COORD_SECTION", "TOUR_SECTION"];

pub(super) fn read(text: &mut Text, settings: &Settings) -> Result<Contents> {
    settings.refuse_other_cost().and(settings.refuse_choice_of_costs())?;
    let mut file = File::default();
    while let Some((line, key)) = next_key(text)? {
        if key.ends_with("_SECTION") {
            file.read_section(text, line, &key)?;
        } else {
            file.set(line, &key, &text.rest_of_line()?.1)?;
        }
    }
    file.finish()
}

#[derive(Default)]
struct File {
    directed: bool,
    size: Option<usize>,
    metric: Option<(Metric, usize)>,
    layout: Option<Layout>,
    weights: Option<Entries>,
    nodes: Option<Nodes>,
    fixed_edges: Vec<fixed_edges::Edge>,
}

impl File {
    #[cold]
    fn set(&mut self, line: usize, key: &str, value: &str) -> Result<()> {
        let word = value.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        let unknown =
            |known| at_line(line, format!("{key} {} is not one of {known}", quote(value)));
        let has_costs = self.weights.is_some() || self.nodes.is_some();
        match (key, word.as_str()) {
            ("TYPE", "ATSP" | "TSP") => self.directed = word == "ATSP",
            ("TYPE", "TOUR") => return Err(at_line(line, "this is a tour and not a problem")),
            ("TYPE", _) => {
                let cause = format!(
                    "TYPE {} is not a problem that atsp solves: only ATSP and TSP are",
                    quote(value)
                );
                return Err(at_line(line, cause));
            }
            ("DIMENSION", _) => {
                let size = dimension(line, &word)?;
                if self.size.replace(size).is_some_and(|earlier| earlier != size) {
                    return Err(at_line(line, "DIMENSION is given twice, with different values"));
                }
            }
            ("EDGE_WEIGHT_TYPE", "EXPLICIT") | ("EDGE_WEIGHT_FORMAT", "FUNCTION") => {}
            ("EDGE_WEIGHT_TYPE" | "EDGE_WEIGHT_FORMAT", _) if has_costs => {
                return Err(at_line(line, format!("{key} must come before the sections")));
            }
            ("EDGE_WEIGHT_TYPE", name) => {
                let known =
                    "EXPLICIT, EUC_2D, EUC_3D, CEIL_2D, MAN_2D, MAN_3D, MAX_2D, MAX_3D, GEO, ATT";
                self.metric = Some(Metric::named(name).ok_or_else(|| unknown(known))?);
            }
            ("EDGE_WEIGHT_FORMAT", name) => {
                let known =
                    "FULL_MATRIX, or UPPER or LOWER with _ROW, _COL, _DIAG_ROW or _DIAG_COL";
                self.layout = Some(Layout::named(name).ok_or_else(|| unknown(known))?);
            }
            _ => {}
        }
        Ok(())
    }

    #[cold]
    fn read_section(&mut self, text: &mut Text, line: usize, key: &str) -> Result<()> {
        let size =
            self.size.ok_or_else(|| at_line(line, format!("DIMENSION must come before {key}")))?;
        let repeated = match key {
            "EDGE_WEIGHT_SECTION" => {
                let weights = weights::read(text, size, self.layout.unwrap_or(Layout::Full))?;
                self.weights.replace(weights).is_some()
            }
            "NODE_COORD_SECTION" => {
                let axes = self.metric.map(|(_, axes)| axes);
                self.nodes.replace(nodes::read(text, size, axes)?).is_some()
            }
            "FIXED_EDGES_SECTION" => {
                fixed_edges::read(text, size, &mut self.fixed_edges)?;
                false
            }
            "DISPLAY_DATA_SECTION" | "TOUR_SECTION" => {
                skip_section(text)?;
                false
            }
            // Demands, time windows or a list of edges would change the answer.
            _ => {
                return Err(at_line(
                    line,
                    format!("{} is not part of a problem that atsp solves", quote(key)),
                ));
            }
        };
        if repeated { Err(at_line(line, format!("this is a second {key}"))) } else { Ok(()) }
    }

    #[cold]
    fn finish(self) -> Result<Contents> {
        let size = self.size.ok_or_else(|| unreadable("the file has no DIMENSION"))?;
        let Nodes { points, names } = self.nodes.unwrap_or_default();
        let (mut instance, symmetric) = match (self.weights, self.metric) {
            (Some(weights), _) => {
                let mirrors = |row, column| {
                    weights.get(row * size + column) == weights.get(column * size + row)
                };
                let is_symmetric =
                    || (0..size).all(|row| (0..row).all(|column| mirrors(row, column)));
                let symmetric = !self.fixed_edges.is_empty() && is_symmetric();
                (weights.into_instance(size)?, symmetric)
            }
            (None, Some((metric, _))) if !points.is_empty() => {
                let distance =
                    move |tail: usize, head: usize| metric.distance(points[tail], points[head]);
                (Instance::from_fn(size, distance)?, true)
            }
            (None, Some(_)) => return Err(unreadable("the file has no NODE_COORD_SECTION")),
            (None, None) => {
                return Err(unreadable(
                    "the file has no EDGE_WEIGHT_SECTION, nor an EDGE_WEIGHT_TYPE for coordinates",
                ));
            }
        };
        let undirected = symmetric && !self.directed && !self.fixed_edges.is_empty();
        let require =
            if undirected { fixed_edges::require_edges } else { fixed_edges::require_arcs };
        require(&mut instance, &self.fixed_edges)?;
        Ok(Contents { undirected, ..Contents::new(instance, names)? })
    }
}

fn dimension(line: usize, value: &str) -> Result<usize> {
    parse_index(value).filter(|size| (1..=MAX_CITIES).contains(size)).ok_or_else(|| {
        at_line(
            line,
            format!("DIMENSION must be from 1 to {MAX_CITIES} cities, but is {}", quote(value)),
        )
    })
}

/// Takes the next key and its colon, and returns the key in capitals. `None` at `EOF`.
pub(super) fn next_key(text: &mut Text) -> Result<Option<(usize, String)>> {
    if text.skip_space()?.is_none() {
        return Ok(None);
    }
    let (line, key) = text
        .take_until(|ahead| ahead.iter().position(|&byte| byte <= b' ' || b":=".contains(&byte)))?;
    let key = decode(key).to_ascii_uppercase();
    if key.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(at_line(
            line,
            "these numbers are in no section; is EDGE_WEIGHT_SECTION missing?",
        ));
    }
    text.take_until(|ahead| ahead.iter().position(|byte| !b" \t:=".contains(byte)))?;
    Ok((key != "EOF").then_some((line, key)))
}

/// Skips white space, and tells whether a key or the end of the file is next.
pub(super) fn section_ends(text: &mut Text) -> Result<bool> {
    const LONGEST_KEY: usize = 64;
    match text.skip_space()? {
        None | Some(b'`') => Ok(true),
        Some(first) if first.is_ascii_alphabetic() => {
            let ahead = text.peek(LONGEST_KEY)?;
            let line = ahead[..ahead.len().min(LONGEST_KEY)].split(|&byte| byte == b'\n').next();
            let line = decode(line.unwrap_or_default());
            let (key, value) = split_key(&line);
            Ok(key == "EOF" || key.ends_with("_SECTION") || value.starts_with(':'))
        }
        Some(_) => Ok(false),
    }
}

pub(super) fn skip_section(text: &mut Text) -> Result<()> {
    while !section_ends(text)? {
        text.rest_of_line()?;
    }
    Ok(())
}

/// A line's first word in capitals, and the rest.
fn split_key(line: &str) -> (String, &str) {
    let end = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len());
    (line[..end].to_ascii_uppercase(), line[end..].trim_start())
}
