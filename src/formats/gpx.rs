//! GPX: the waypoints of a file, or else the points of its routes.
//!
//! GPX needs so little of XML that one pass over the tags will do. No entity is ever defined.

use super::costs::Places;
use super::errors::{at_line, push, unreadable};
use super::names::tidy;
use super::number::Number;
use super::text::{Text, decode, find, quote};
use super::{Contents, ReadOptions};
use crate::{Metric, Result};

/// The elements that are places, the best first. A track is a record of a way, and not of stops.
const PLACES: [&str; 2] = ["wpt", "rtept"];

pub(super) fn recognises(start: &[u8]) -> bool {
    let is_root = |tag: &[u8]| tag.starts_with(b"<gpx") || tag.starts_with(b":gpx ");
    start.trim_ascii_start().starts_with(b"<") && start.windows(5).any(is_root)
}

pub(super) fn read(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let mut file = GpxFile::default();
    loop {
        let characters = text.take_until(|ahead| find(ahead, b'<'))?.1;
        if file.is_in_name() {
            file.name.push_str(&unescape(&decode_with_spaces(characters)));
        }
        let (line, markup) = text.take_until(markup_end)?;
        if !markup.ends_with(b">") {
            return Err(at_line(line, "the file is cut off: it lacks its closing </gpx>"));
        }
        if file.take(line, &decode(markup))? {
            return file.finish(options);
        }
    }
}

#[derive(Default)]
struct GpxFile {
    /// The latitudes and longitudes, and the names, for each of [`PLACES`].
    places: [(Vec<f64>, Vec<String>); 2],
    depth: usize,
    /// The kind and the depth of the place that is open.
    place: Option<(usize, usize)>,
    /// Whether the innermost element that was opened is a name.
    has_open_name: bool,
    name: String,
}

impl GpxFile {
    /// Links and extensions have names too, but further inside.
    fn is_in_name(&self) -> bool {
        self.has_open_name && self.place.is_some_and(|(_, depth)| self.depth == depth + 1)
    }

    /// Takes a tag, a comment or the like, and tells whether it ends the document.
    fn take(&mut self, line: usize, markup: &str) -> Result<bool> {
        if let Some(data) = markup.strip_prefix("<![CDATA[").filter(|_| self.is_in_name()) {
            self.name.push_str(data.strip_suffix("]]>").unwrap_or(data));
        }
        if markup.starts_with("<!") || markup.starts_with("<?") {
            return Ok(false);
        }
        if !markup.starts_with("</") {
            self.open(line, markup)?;
            if !markup.ends_with("/>") {
                return Ok(false);
            }
        }
        if let Some((kind, _)) = self.place.take_if(|&mut (_, depth)| depth == self.depth) {
            let names = &mut self.places[kind].1;
            let name = tidy(&std::mem::take(&mut self.name));
            push(names, if name.is_empty() { (names.len() + 1).to_string() } else { name })?;
        }
        self.has_open_name = false;
        self.depth = self.depth.saturating_sub(1);
        Ok(self.depth == 0)
    }

    fn open(&mut self, line: usize, tag: &str) -> Result<()> {
        let ends_name = |c: char| c.is_whitespace() || c == '/' || c == '>';
        let (element, attributes) = tag[1..].split_once(ends_name).unwrap_or_default();
        let element = element.rsplit(':').next().unwrap_or_default();
        self.depth += 1;
        self.has_open_name = element == "name";
        let kind = PLACES.iter().position(|&place| place == element);
        let Some(kind) = kind.filter(|_| self.place.is_none()) else { return Ok(()) };
        self.place = Some((kind, self.depth));
        for (key, limit) in [("lat", 90.0), ("lon", 360.0)] {
            let degrees = attribute(attributes, key).and_then(Number::parse).map(Number::to_f64);
            let Some(degrees) = degrees.filter(|degrees| degrees.abs() <= limit) else {
                let cause = format!("{} needs a {key} from -{limit} to {limit}", quote(tag));
                return Err(at_line(line, cause));
            };
            push(&mut self.places[kind].0, degrees)?;
        }
        Ok(())
    }

    fn finish(self, options: &ReadOptions) -> Result<Contents> {
        let mut kinds = self.places.into_iter().filter(|(_, names)| !names.is_empty());
        let Some((starts, names)) = kinds.next() else {
            return Err(unreadable(
                "the GPX file has no waypoints and no route; the points of a track are no stops",
            ));
        };
        let places = Places { starts, ..Places::new(2, Metric::GreatCircle) };
        let mut contents = places.into_contents(names, options)?;
        if kinds.next().is_some() {
            contents.notes.push("the waypoints are read, and the routes are left out".to_owned());
        }
        Ok(contents)
    }
}

/// Where the markup that `ahead` starts with ends.
fn markup_end(ahead: &[u8]) -> Option<usize> {
    let past = |end: &[u8; 3]| Some(ahead.windows(3).position(|three| three == end)? + 3);
    if ahead.starts_with(b"<!--") {
        return past(b"-->");
    } else if ahead.starts_with(b"<![CDATA[") {
        return past(b"]]>");
    }
    let mut open_quote = None;
    let closes = |&byte: &u8| {
        match open_quote {
            None if byte == b'"' || byte == b'\'' => open_quote = Some(byte),
            Some(mark) if byte == mark => open_quote = None,
            _ => {}
        }
        byte == b'>' && open_quote.is_none()
    };
    Some(ahead.iter().position(closes)? + 1)
}

fn attribute<'a>(mut attributes: &'a str, wanted: &str) -> Option<&'a str> {
    loop {
        let (key, rest) = attributes.split_once('=')?;
        let mut rest = rest.trim_start().chars();
        let mark = rest.next()?;
        let (value, rest) = rest.as_str().split_once(mark)?;
        if key.trim() == wanted {
            return Some(value.trim());
        }
        attributes = rest;
    }
}

/// Text between tags may be only a part of a name, so the spaces at its ends count.
fn decode_with_spaces(bytes: &[u8]) -> String {
    let space =
        |byte: Option<&u8>| if byte.is_some_and(u8::is_ascii_whitespace) { " " } else { "" };
    [space(bytes.first()), &decode(bytes), space(bytes.last())].concat()
}

fn unescape(text: &str) -> String {
    let letter = |entity: &str| match entity {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => char::from_u32(match entity.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?,
            None => entity.strip_prefix('#')?.parse().ok()?,
        }),
    };
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(entity, rest)| Some((letter(entity)?, rest)));
        let (letter, rest) = known.unwrap_or(('&', piece));
        plain.push(letter);
        plain.push_str(rest);
    }
    plain
}
