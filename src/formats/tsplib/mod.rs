//! TSPLIB files (Reinelt, 1995): lines of `KEY : value`, then sections of numbers.
//!
//! Real files bend the format, so keys come in any order and case, and the colon and `EOF` are
//! optional. The keys and sections of LKH, GLKH and VRPLIB are read too.

mod edges;
mod fixed_edges;
mod fleet;
mod header;
mod nodes;
mod rules;
pub(super) mod sections;
pub(super) mod weights;

use self::header::{Header, Kind};
use self::nodes::Nodes;
use self::rules::RuleSections;
use self::sections::{next_key, skip_section, split_key};
use super::costs::{Costs, ListedArc};
use super::entries::Entries;
use super::errors::{at_line, unreadable};
use super::number::{is_one_of, parse_index};
use super::text::{Text, decode, quote};
use super::{Contents, ReadOptions};
use crate::Result;
use crate::model::instance::Rounding;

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

pub(super) fn read(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let mut file = TsplibFile::default();
    while let Some((line, key)) = next_key(text)? {
        // One of TSPLIB's own files has FIXED_EDGES without the ending.
        if key.ends_with("_SECTION") || key == "FIXED_EDGES" {
            file.read_section(text, line, &key, options)?;
        } else {
            let has_costs = file.weights.is_some() || file.nodes.is_some();
            file.header.set(line, &key, &text.rest_of_line()?.1, has_costs)?;
        }
    }
    file.finish(options)
}

#[derive(Default)]
struct TsplibFile {
    header: Header,
    weights: Option<Entries>,
    nodes: Option<Nodes>,
    display: Option<Nodes>,
    edges: Option<Vec<ListedArc>>,
    fixed_edges: Vec<fixed_edges::Edge>,
    rules: RuleSections,
}

impl TsplibFile {
    fn read_section(
        &mut self,
        text: &mut Text,
        line: usize,
        key: &str,
        options: &ReadOptions,
    ) -> Result<()> {
        let too_soon = || at_line(line, format!("DIMENSION must come before {key}"));
        let (header, size) = (&self.header, self.header.size.ok_or_else(too_soon)?);
        let repeated = match key {
            "EDGE_WEIGHT_SECTION" => {
                // SOP repeats the size, where the matrix would begin with its diagonal's 0.
                text.skip_space()?;
                let first = text.peek_until(super::text::word_end)?;
                if header.kind == Kind::Ordered && parse_index(&decode(first)) == Some(size) {
                    text.word()?;
                }
                self.weights.replace(weights::read(text, size, header.layout, options)?).is_some()
            }
            "NODE_COORD_SECTION" => {
                let axes = header.distance.map(|(_, axes)| axes);
                self.nodes.replace(nodes::read(text, size, axes)?).is_some()
            }
            "EDGE_DATA_SECTION" => self.edges.replace(edges::read(text, size, header)?).is_some(),
            "FIXED_EDGES_SECTION" | "FIXED_EDGES" => {
                return fixed_edges::read(text, size, &mut self.fixed_edges);
            }
            "DISPLAY_DATA_SECTION" => {
                // Only a picture needs these, so a fault in them stops nothing.
                self.display = nodes::read(text, size, None).ok();
                return skip_section(text);
            }
            "TOUR_SECTION" => return skip_section(text),
            _ if self.rules.read(text, size, key)? => false,
            // Prizes or draught limits would change the answer.
            _ => {
                let cause = format!("{} is not part of a problem that atsp solves", quote(key));
                return Err(at_line(line, cause));
            }
        };
        if repeated { Err(at_line(line, format!("this is a second {key}"))) } else { Ok(()) }
    }

    fn finish(mut self, options: &ReadOptions) -> Result<Contents> {
        let size = self.header.size.ok_or_else(|| unreadable("the file has no DIMENSION"))?;
        let names = self.nodes.as_mut().map(|nodes| std::mem::take(&mut nodes.names));
        if let Some(weights) = self.weights.as_mut().filter(|_| self.header.kind == Kind::Ordered) {
            self.rules.take_precedences(size, weights)?;
        }
        let mut costs = self.costs(size, options)?;
        let map = self.display.or(self.nodes).map(|nodes| nodes.places.map()).transpose()?;
        let undirected = !self.header.is_directed()
            && self.header.vehicles.unwrap_or(1) == 1
            && !self.fixed_edges.is_empty()
            && costs.as_ref().is_none_or(is_symmetric);
        if let Some(edges) = self.edges {
            costs = Some(edges::price(edges, size, costs, &self.header)?);
        }
        let costs = costs.ok_or_else(|| {
            unreadable(match self.header.distance {
                Some(_) => "the file has no NODE_COORD_SECTION",
                None => {
                    "the file has no EDGE_WEIGHT_SECTION, nor an EDGE_WEIGHT_TYPE for coordinates"
                }
            })
        })?;

        let mut contents = costs.finish(names.unwrap_or_default(), options)?;
        let require =
            if undirected { fixed_edges::require_edges } else { fixed_edges::require_arcs };
        require(&mut contents.instance, &self.fixed_edges)?;
        self.rules.apply(&self.header, &mut contents)?;
        fleet::add_vehicles(&self.header, &mut contents)?;
        contents.notes.append(&mut self.header.notes);
        Ok(Contents { undirected, map: contents.map.or(map), ..contents })
    }

    /// The costs of all arcs, from the weights or else the coordinates.
    fn costs(&mut self, size: usize, options: &ReadOptions) -> Result<Option<Costs>> {
        let Header { scale, notes, distance, is_from_r, .. } = &mut self.header;
        if let Some(scale) = scale.take_if(|_| self.weights.is_some()) {
            notes.push(format!("SCALE {scale} is left out: the weights count as written"));
        } else if let Some(scale) = scale.filter(|_| self.nodes.is_none()) {
            notes.push(format!("SCALE multiplies each edge's weight and each time by {scale}"));
        }
        if let Some(weights) = self.weights.take() {
            let costs = Costs::Matrix(size, weights);
            if *is_from_r && !options.transpose && !is_symmetric(&costs) {
                let note = "the file is read by rows, but R's write_TSPLIB writes a matrix by \
                            columns; for the directions that R had, use --transpose";
                notes.push(note.to_owned());
            }
            return Ok(Some(costs));
        }
        let Some((distance, _)) = *distance else { return Ok(None) };
        let Some(Nodes { mut places, .. }) = self.nodes.take() else { return Ok(None) };
        places.distance = distance;
        if options.metric.is_some() {
            notes.extend(scale.take().map(|_| "with --metric, SCALE is left out".to_owned()));
            return Ok(Some(Costs::Places(places)));
        }
        if let Some(scale) = *scale {
            if distance.rounding == Rounding::Geographic {
                return Err(unreadable(
                    "SCALE does not go with GEO; --metric great_circle gives metres",
                ));
            }
            places.starts.iter_mut().for_each(|coordinate| *coordinate *= scale);
            notes.push(format!("SCALE multiplies each distance and time by {scale}, as in LKH"));
        }
        notes.extend(nodes::doubt(&places));
        Ok(Some(Costs::Places(places)))
    }
}

fn is_symmetric(costs: &Costs) -> bool {
    let &Costs::Matrix(size, ref weights) = costs else { return true };
    let mirrors =
        |row, column| weights.get(row * size + column) == weights.get(column * size + row);
    (0..size).all(|row| (0..row).all(|column| mirrors(row, column)))
}
