//! The replies of routing services. Each has one line here, which says where it keeps its costs.

mod cells;
pub(super) mod quantities;

use std::collections::HashSet;

pub(super) use self::cells::ReplyCells;
use self::quantities::{
    DISTANCE, Matrices, TIME, not_square, note_on_failures, note_on_negatives, quantity,
};
use super::block::Block;
use super::city_names::names_in;
use super::node::{Node, is_key};
use crate::Result;
use crate::base::StableSort;
use crate::formats::costs::Costs;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::names::tidy;
use crate::formats::number::Number;
use crate::formats::text::quote;
use crate::formats::{Contents, Map, ReadOptions};

/// A reply with whole matrices: the object that holds them, and the keys of times and distances.
const MATRICES: [(&str, [&str; 2]); 6] = [
    ("", ["durations", "distances"]),     // OSRM, openrouteservice
    ("", ["times", "distances"]),         // GraphHopper
    ("solution", ["times", "distances"]), // GraphHopper, as a batch
    ("sources_to_targets", ["durations", "distances"]), // Valhalla, in short
    ("matrix", ["travelTimes", "distances"]), // HERE
    ("", ["time_matrix", "distance_matrix"]), // OR-Tools
];

/// The keys of the places that the rows and the columns stand for.
const PLACES: [[&str; 2]; 3] = [
    ["sources", "destinations"],
    ["sources", "targets"],
    ["origin_addresses", "destination_addresses"],
];

/// Members that only a service writes.
const SIGNATURES: [&str; 6] =
    ["code", "sources", "metadata.service", "info", "matrixId", "solution"];

/// Reads the matrix under a known key, or the one that `--costs` names, or else the cells.
pub(super) fn read(
    root: &mut Node,
    cells: ReplyCells,
    options: &ReadOptions,
) -> Result<Option<Contents>> {
    let mut notes = Vec::new();
    let is_reply = SIGNATURES.iter().any(|key| root.get(key).is_some());
    let (Matrices { size, mut costs, times, quantity }, is_reply) =
        match take_matrix(root, options, &mut notes)? {
            Some((matrix, quantity)) if !is_reply && is_narrow(&matrix) => {
                return read_narrow(matrix, quantity, options).map(Some);
            }
            Some((matrix, quantity)) => (Matrices::new(matrix, quantity, root, options)?, is_reply),
            None if cells.is_empty() => return Ok(None),
            None => (cells.into_matrices(options, &mut notes)?, true),
        };
    leave_out_bad_cells(root, size, &mut costs, options, &mut notes)?;
    if is_reply {
        notes.extend(note_on_negatives(costs.remove_where(|cost| cost < 0.0)));
    }
    let places = places(root, size)?;
    let mut names = names_in(root, size)?;
    // A router names a place after its street, which is often empty or shared.
    let distinct: HashSet<_> =
        places.iter().map(|it| &it.name).filter(|it| !it.is_empty()).collect();
    if names.is_empty() && distinct.len() == size {
        names = places.iter().map(|place| place.name.clone()).collect();
    }
    let starts: Option<Vec<_>> = places.iter().map(|place| place.location).collect();
    let mut contents = Costs::Matrix(size, costs).finish(names, options)?;
    if is_reply && (quantity == Some(TIME) || times.is_some()) {
        contents.timescale.set_unit(1.0);
    }
    if let Some(mut times) = times {
        times.remove_where(|time| time < 0.0);
        let times = Costs::Matrix(size, times).finish(Vec::new(), options);
        // Times that do not suit the options are no fault of the costs that were asked for.
        times.map_or(Ok(()), |times| contents.instance.keep_spare_times(times.instance))?;
    }
    if quantity == Some(DISTANCE) {
        contents = contents.of_distances();
    }
    let starts = starts.filter(|starts| starts.len() == size);
    contents.map = starts.map(|starts| Map { starts, ends: Vec::new(), is_globe: true });
    contents.notes.extend(notes);
    Ok(Some(contents))
}

impl Matrices {
    fn new(
        costs: Node,
        quantity: Option<usize>,
        root: &mut Node,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (size, costs) = costs.into_matrix(options)?;
        let mut times = None;
        if quantity != Some(TIME) {
            let by_time = ReadOptions { costs: Some("duration".to_owned()), ..options.clone() };
            let found = take_matrix(root, &by_time, &mut Vec::new())?;
            let found = found.map(|(times, _)| times.into_matrix(options).ok());
            times = found.flatten().filter(|times| times.0 == size).map(|times| times.1);
        }
        Ok(Self { size, costs, times, quantity })
    }
}

fn is_narrow(matrix: &Node) -> bool {
    matrix.block().is_some_and(|block| block.width() <= 3 && block.height() > 3)
}

/// A few columns may be a list of arcs. Times and distances are never coordinates.
fn read_narrow(matrix: Node, quantity: Option<usize>, options: &ReadOptions) -> Result<Contents> {
    let (line, block) = (matrix.line, matrix.into_block()?);
    let (columns, rows) = (block.width(), block.height());
    match block.into_contents(line, |_| Ok(Vec::new()), options) {
        Ok(contents) if quantity.is_none() || contents.map.is_none() => Ok(contents),
        Err(error) if quantity.is_none() => Err(error),
        _ => Err(at_line(line, not_square(columns, rows))),
    }
}

/// With what it holds, if its key tells.
fn take_matrix(
    root: &mut Node,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Option<(Node, Option<usize>)>> {
    let of_quantity = |quantity: usize| MATRICES.map(|(holder, keys)| (holder, keys[quantity]));
    let mut places: Vec<_> = match (&options.costs, quantity(options)) {
        (Some(key), quantity) => {
            let named = MATRICES.map(|(holder, _)| (holder, key.as_str()));
            named.into_iter().chain(quantity.into_iter().flat_map(of_quantity)).collect()
        }
        (None, _) => {
            [&[("", "costs"), ("", "matrix")][..], &of_quantity(TIME), &of_quantity(DISTANCE)]
                .concat()
        }
    };
    let find = |(holder, key): (&str, &str)| {
        if holder.is_empty() { root.get(key) } else { root.get(holder)?.get(key) }
    };
    // A flat array is as likely to hold a number for each city.
    let may_be_matrix =
        |block: &Block| block.is_nested || block.has_rows() || block.is_flat_matrix();
    places.retain(|&place| {
        find(place).is_some_and(|node| match node.block() {
            Some(block) => may_be_matrix(block) || (!place.0.is_empty() && block.len() > 0),
            None => !node.items().is_empty(),
        })
    });
    places.stable_sort_by_key(|&place| {
        !find(place).and_then(Node::block).is_some_and(Block::is_square)
    });
    let Some(&(holder, key)) = places.first() else { return Ok(None) };
    if let Some((_, other)) =
        places.iter().find(|it| it.1 != key).filter(|_| options.costs.is_none())
    {
        notes.push(format!("the costs are the {key}; --costs {other} reads the other matrix"));
    }
    let holder = if holder.is_empty() { Some(root) } else { root.get_mut(holder) };
    let Some(holder) = holder else { return Ok(None) };
    let matrix = holder.remove(key);
    if let Some(again) = holder.get(key) {
        return Err(at_line(again.line, format!("{} is given twice", quote(key))));
    }
    let holds = |&quantity: &usize| MATRICES.iter().any(|(_, keys)| is_key(key, keys[quantity]));
    Ok(matrix.map(|matrix| (matrix, [TIME, DISTANCE].into_iter().find(holds))))
}

/// Makes missing arcs of the cells that the service failed on, guessed, or gave a negative cost.
fn leave_out_bad_cells(
    root: &Node,
    size: usize,
    entries: &mut Entries,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    /// HERE's code for a route that breaks a restriction.
    const VIOLATION: f64 = 3.0;
    let count = |key| root.get(key).and_then(Node::number);
    if let Some((rows, columns)) = count("matrix.numOrigins").zip(count("matrix.numDestinations"))
        && [rows, columns] != [size as f64; 2]
    {
        return Err(unreadable(not_square(columns, rows)));
    }
    let (mut failed, mut estimated) = (Vec::new(), Vec::new());
    if let Some(cells) = root.get("fallback_speed_cells") {
        let ends = cells.indices("fallback_speed_cells", size)?;
        estimated.extend(ends.chunks_exact(2).map(|ends| ends[0] * size + ends[1]));
    }
    if let Some(codes) = root.get("matrix.errorCodes") {
        let codes = codes.numbers("errorCodes")?.into_iter().take(size * size).enumerate();
        for (index, code) in codes.filter(|&(index, code)| code != 0.0 && index % (size + 1) != 0) {
            push(if code == VIOLATION { &mut estimated } else { &mut failed }, index)?;
        }
    }
    if !estimated.is_empty() && !options.keep_estimates {
        notes.push(format!(
            "arcs that are left out since the service had no legal route and gave an estimate as a \
             fallback: {}; --keep-estimates keeps them",
            estimated.len()
        ));
        estimated.iter().try_for_each(|&index| entries.set(index, Number::NO_ARC))?;
    }
    notes.extend(note_on_failures(failed.len()));
    failed.iter().try_for_each(|&index| entries.set(index, Number::NO_ARC))?;
    Ok(())
}

#[derive(PartialEq)]
struct Place {
    name: String,
    /// Longitude and latitude.
    location: Option<[f64; 2]>,
}

/// The places of the rows, which must be those of the columns.
fn places(root: &Node, size: usize) -> Result<Vec<Place>> {
    let place = |node: &Node| {
        let number = |key| node.get(key)?.number();
        let pair = || node.get("location")?.numbers("").ok()?.try_into().ok();
        let location = number("lon").zip(number("lat")).map(Into::into).or_else(pair);
        let location = location.filter(|at: &[f64; 2]| at.iter().all(|it| it.abs() <= 360.0));
        Place { name: tidy(node.get("name").and_then(Node::scalar).unwrap_or_default()), location }
    };
    let list = |node: &Node| -> Vec<_> {
        let address = |(_, name): (_, String)| Place { name: tidy(&name), location: None };
        // Valhalla once had them in a further array.
        let items = node.items().first().map(Node::items).filter(|inner| !inner.is_empty());
        let items = items.unwrap_or(node.items()).iter().map(place);
        items.chain(node.words().into_iter().flatten().map(address)).collect()
    };
    let rows = PLACES.iter().find_map(|[rows, _]| root.get(rows)).map(list).unwrap_or_default();
    if let Some(columns) = PLACES.iter().find_map(|[_, columns]| root.get(columns)) {
        let has_addresses = root.get("origin_addresses").is_some();
        let differ = |(row, column): (&Place, Place)| match row.location {
            Some(_) => row.location != column.location,
            None => *row != column && has_addresses,
        };
        if rows.iter().zip(list(columns)).any(differ) {
            let cause =
                "the sources and the destinations are not the same places in the same order";
            return Err(at_line(columns.line, cause));
        }
    }
    Ok(if rows.len() == size { rows } else { Vec::new() })
}

/// What a reply that has no matrix says instead.
pub(super) fn complaint(root: &Node) -> Option<String> {
    const KEYS: [&str; 11] = [
        "code",
        "status",
        "error",
        "error.status",
        "error.code",
        "title",
        "message",
        "error_message",
        "error.message",
        "cause",
        "error_code",
    ];
    let reply = root.items().first().unwrap_or(root);
    let said: Vec<_> = KEYS.iter().filter_map(|key| reply.get(key)?.scalar()).map(quote).collect();
    (!said.is_empty()).then(|| said.join(", "))
}
