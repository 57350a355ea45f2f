//! Tour files: TSPLIB, JSON, a CSV table, or a plain list of names or numbers.
//!
//! With vehicles, a file says where one route ends and the next begins. Their ends may be listed.

mod visits;

use std::io::Read;

pub use self::visits::Coverage;
use self::visits::Visits;
use super::errors::unreadable;
use super::number::{is_one_of, parse_index};
use super::structured::block::Block;
use super::structured::node::Node;
use super::table::cells::{Cells, is_comment, is_filler, record_end};
use super::table::separator::Separator;
use super::text::{Text, decode, quote};
use super::tsplib::sections;
use super::{Format, Names, structured};
use crate::{Instance, Result};

/// Reads a tour, or the routes of an instance's vehicles, with a note on any cities that were
/// passed over.
pub fn read_tour(
    reader: &mut dyn Read,
    instance: &Instance,
    coverage: Coverage,
) -> Result<(Vec<usize>, Option<String>)> {
    let (mut text, names) = (Text::new(reader)?, Names::of(instance));
    let mut tour = Visits::new(instance, &names, coverage)?;
    match Format::of(&mut text)? {
        Format::Tsplib => read_tsplib(&mut text, &mut tour)?,
        Format::Structured => read_json(&mut text, &mut tour)?,
        _ => read_list(&mut text, &mut tour)?,
    }
    tour.finish()
}

fn read_tsplib(text: &mut Text, tour: &mut Visits) -> Result<()> {
    loop {
        match sections::next_key(text)? {
            Some((_, key)) if key == "TOUR_SECTION" => break,
            Some((_, key)) if key.ends_with("_SECTION") => sections::skip_section(text)?,
            Some(_) => drop(text.rest_of_line()?),
            None => return Err(unreadable("the file has no TOUR_SECTION")),
        }
    }
    while !sections::section_ends(text)? {
        let (line, word) = text.word()?;
        match &*word {
            "-1" if tour.has_routes() => tour.end_route(),
            "-1" => break,
            number => tour.visit(line, tour.names.find_number(number))?,
        }
    }
    Ok(())
}

/// An array of cities or of routes, or an object as `atsp solve --json` prints it.
fn read_json(text: &mut Text, tour: &mut Visits) -> Result<()> {
    let root = structured::parse(text)?;
    let has_routes = tour.has_routes() && root.get("routes").is_some();
    let keys = if has_routes { ["routes", "route_names"] } else { ["tour", "names"] };
    let [numbers, names] = keys.map(|key| root.get(key).and_then(Node::block));
    let names = root.block().or(names);
    let list = names.or(numbers).filter(|list| tour.has_routes() || !list.is_nested);
    let list = list.ok_or_else(|| unreadable("the JSON has no \"tour\""))?;
    let (mut words, mut numbers) = (list.words(), numbers.into_iter().flat_map(Block::words));
    for route in list.spans() {
        for (line, word) in words.by_ref().take(route.len()) {
            let number = numbers.next().map(|(_, number)| number);
            tour.visit(line, identify(tour.names, names.map(|_| &*word), number.as_deref()))?;
        }
        tour.end_route();
    }
    Ok(())
}

/// The city of a visit that has a name, a number, or both. The name counts, where it is unique,
/// so that a tour outlives a change in the order of the rows.
fn identify(names: &Names, name: Option<&str>, number: Option<&str>) -> Result<usize, String> {
    let by_name = |name: &str| {
        // The apostrophe keeps a spreadsheet from taking the name for a formula.
        names
            .find(name)
            .or_else(|cause| name.strip_prefix('\'').map_or(Err(cause), |name| names.find(name)))
    };
    let by_number = |number| names.find_number(number).or_else(|_| by_name(number));
    match (name, number) {
        (Some(name), Some(number)) => match (names.list(), names.find_number(number)) {
            (Some(list), Ok(city))
                if [Some(name), name.strip_prefix('\'')].contains(&Some(&list[city])) =>
            {
                Ok(city)
            }
            // Names that a file repeats are told apart, as in "Parcel (job 7)".
            (Some(list), Ok(city)) if list[city].starts_with(&format!("{name} (")) => {
                by_name(name).or(Ok(city))
            }
            (Some(_), _) => by_name(name),
            (None, city) => city,
        },
        (Some(name), None) => by_name(name),
        (None, number) => by_number(number.unwrap_or_default()),
    }
}

/// A table whose header has `city` or `name`, or else cities apart by line ends or any separator.
fn read_list(text: &mut Text, tour: &mut Visits) -> Result<()> {
    let names = tour.names;
    let mut header: Option<Header> = None;
    // An error for a first line of no cities, which is excused as a title if a header follows.
    let mut title = None;
    let has_route_per_line = tour.has_routes() && has_line_of_several(text.peek(1 << 14)?, names);
    loop {
        let (line, record) = text.take_until(record_end)?;
        if record.is_empty() {
            return title.map_or(Ok(()), Err);
        }
        if is_filler(record) || (is_comment(record) && names.find(&decode(record)).is_err()) {
            continue;
        }
        if let Some(Header { separator, columns }) = header {
            let cell = |index| Cells::new(record, separator).nth(index).unwrap_or_default();
            let [name, number, vehicle] = columns.map(|index| index.map(cell));
            if let Some(vehicle) = vehicle.filter(|_| tour.has_routes()) {
                tour.go_to_route(line, &vehicle)?;
            }
            tour.visit(line, identify(names, name.as_deref(), number.as_deref()))?;
        } else if let Some(found) = tour.is_empty().then(|| Header::of(record, names)).flatten() {
            (header, title) = (Some(found), None);
        } else if let Err(error) = visit_all(line, record, tour) {
            let error = title.take().unwrap_or(error);
            if !tour.is_empty() {
                return Err(error);
            }
            title = Some(error);
        } else if has_route_per_line || record.trim_ascii() == b"-1" {
            tour.end_route();
        }
    }
}

fn has_line_of_several(start: &[u8], names: &Names) -> bool {
    start.split(|&byte| byte == b'\n').filter(|line| !is_comment(line)).any(|line| {
        let is_city = |word: &str| names.find(word).is_ok();
        let words = words_in(line);
        !is_city(&decode(line)) && words.len() > 1 && words.iter().any(|word| is_city(word))
    }) || start.starts_with(b"Route #")
}

fn words_in(record: &[u8]) -> Vec<String> {
    let text = decode(record);
    if text.contains("->") {
        return text.split("->").map(|city| city.trim().into()).collect();
    }
    Cells::new(record, separator_of(record).unwrap_or(Separator::Spaces))
        .map(String::from)
        .collect()
}

fn visit_all(line: usize, record: &[u8], tour: &mut Visits) -> Result<()> {
    let (names, text) = (tour.names, decode(record));
    if let Ok(city) = names.find(&text) {
        return tour.visit(line, Ok(city));
    } else if tour.has_routes() && text.starts_with("Cost") {
        return Ok(());
    } else if let Some(route) = text.strip_prefix("Route #").filter(|_| tour.has_routes()) {
        return visit_customers(line, route, tour);
    }
    let is_city = |word: &String| !word.is_empty() && (word != "-1" || names.find(word).is_ok());
    let mut cities = words_in(record).into_iter().filter(is_city);
    cities.try_for_each(|city| tour.visit(line, identify(names, Some(&city), None)))
}

/// A route of VRPLIB's solutions, whose numbers count from 0.
fn visit_customers(line: usize, route: &str, tour: &mut Visits) -> Result<()> {
    for word in route.split_once(':').unwrap_or_default().1.split_whitespace() {
        let city = parse_index(word).filter(|&city| city < tour.names.size());
        tour.visit(line, city.ok_or_else(|| format!("there is no customer {}", quote(word))))?;
    }
    Ok(())
}

fn separator_of(record: &[u8]) -> Option<Separator> {
    let mut separators = [b'\t', b';', b','].map(Separator::Byte).into_iter();
    separators.find(|&separator| Cells::new(record, separator).nth(1).is_some())
}

#[derive(Clone, Copy)]
struct Header {
    separator: Separator,
    /// Where the name and the number of a city are, and its vehicle.
    columns: [Option<usize>; 3],
}

impl Header {
    fn of(record: &[u8], names: &Names) -> Option<Self> {
        let separator = separator_of(record).unwrap_or(Separator::Byte(b'\t'));
        let cells = || Cells::new(record, separator);
        let columns = ["name", "city", "vehicle"]
            .map(|title| cells().position(|cell| is_one_of(&cell, &[title])));
        let is_header = columns[..2] != [None; 2] && cells().any(|cell| names.find(&cell).is_err());
        is_header.then_some(Self { separator, columns })
    }
}
