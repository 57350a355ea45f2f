//! Replies with an object for each arc, which is reduced to its two costs as it arrives.

use super::quantities::{
    DISTANCE, Matrices, TIME, not_square, note_on_failures, note_on_negatives, quantity,
};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::number::{Number, parse_index};
use crate::formats::structured::node::{Node, is_key};
use crate::formats::text::quote;

/// A reply with an object for each arc.
struct CellFormat {
    /// The key of the arrays that hold the objects, or nothing for any key.
    list: &'static str,
    /// An object has at least one of these.
    marks: &'static [&'static str],
    /// The keys of the indices, of which a 0 may be left out. Without them, an array is a row.
    ends: Option<[&'static str; 2]>,
    /// The keys of the time and of the distance, the best first.
    costs: [&'static [&'static str]; 2],
}

const CELLS: [CellFormat; 3] = [
    // Google's Routes
    CellFormat {
        list: "",
        marks: &["originIndex", "destinationIndex", "condition"],
        ends: Some(["originIndex", "destinationIndex"]),
        costs: [&["duration", "staticDuration"], &["distanceMeters"]],
    },
    // Valhalla
    CellFormat {
        list: "sources_to_targets",
        marks: &["from_index", "to_index"],
        ends: Some(["from_index", "to_index"]),
        costs: [&["time"], &["distance"]],
    },
    // Google's Distance Matrix
    CellFormat {
        list: "elements",
        marks: &["status"],
        ends: None,
        costs: [&["duration_in_traffic.value", "duration.value"], &["distance.value"]],
    },
];

/// The arcs of a reply that has an object for each, without all else that those hold.
#[derive(Default)]
pub(in crate::formats::structured) struct ReplyCells {
    cells: Vec<ReplyCell>,
    rows: usize,
    /// Cells that were computed otherwise than asked, such as without traffic.
    fallbacks: usize,
}

struct ReplyCell {
    line: usize,
    ends: [u32; 2],
    /// The time and the distance: infinite with no route, and NaN if not given.
    costs: [f64; 2],
}

impl ReplyCells {
    pub fn absorb(&mut self, key: &str, index: usize, item: &Node) -> Result<bool> {
        let fits = |format: &&CellFormat| {
            (format.list.is_empty() || is_key(key, format.list))
                && format.marks.iter().any(|mark| item.get(mark).and_then(Node::scalar).is_some())
                && (!format.list.is_empty() || item.members().iter().any(|it| is_route_key(&it.0)))
        };
        let Some(format) = CELLS.iter().find(fits) else { return Ok(false) };
        self.rows += usize::from(index == 0);
        let text = |key| item.get(key).and_then(Node::scalar);
        let ends = match format.ends {
            Some(keys) => keys.map(|key| text(key).map_or(Some(0), parse_index)),
            None => [self.rows.checked_sub(1), Some(index)],
        };
        let [Some(from @ ..MAX_MATRIX_CITIES), Some(to @ ..MAX_MATRIX_CITIES)] = ends else {
            return Err(at_line(item.line, format!("an index must be below {MAX_MATRIX_CITIES}")));
        };
        let has_route = text("status").is_none_or(|status| status == "OK")
            && text("status.code").is_none_or(|code| code == "0")
            && text("condition").is_none_or(|condition| ["ROUTE_EXISTS", "1"].contains(&condition));
        let mut costs = format.costs.map(|keys| {
            let cost = keys.iter().find_map(|key| amount(item.get(key)?));
            cost.unwrap_or(f64::NAN)
        });
        // Google leaves out a distance of 0.
        let is_answered = text("condition").is_some() || !costs[TIME].is_nan();
        if costs[DISTANCE].is_nan() && format.list.is_empty() && is_answered {
            costs[DISTANCE] = -0.0;
        }
        self.fallbacks += usize::from(item.get("fallbackInfo").is_some());
        let costs = if has_route { costs } else { [f64::INFINITY; 2] };
        push(
            &mut self.cells,
            ReplyCell { line: item.line, ends: [from as u32, to as u32], costs },
        )?;
        Ok(true)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    pub fn into_matrices(
        mut self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Matrices> {
        let is_given = |cost: f64| cost.is_finite() && cost.to_bits() != (-0.0f64).to_bits();
        let has = [TIME, DISTANCE]
            .map(|quantity| self.cells.iter().any(|cell| is_given(cell.costs[quantity])));
        let chosen = if options.costs.is_some() {
            quantity(options)
        } else {
            Some(if has[TIME] { TIME } else { DISTANCE })
        };
        let Some(quantity) = chosen.filter(|&quantity| has[quantity]) else {
            let wanted = options.costs.as_deref().map_or("route".to_owned(), quote);
            return Err(unreadable(format!(
                "the reply has no {wanted}; --costs may be time or distance"
            )));
        };
        if has == [true; 2] && options.costs.is_none() {
            notes.push("the costs are the times; --costs distance reads the distances".to_owned());
        }
        self.cells.sort_unstable_by_key(|cell| (cell.ends, cell.line));
        let count = |side: usize| self.cells.iter().map(|cell| cell.ends[side] as usize + 1).max();
        let (size, columns) = (count(0).unwrap_or(0), count(1).unwrap_or(0));
        if size != columns {
            return Err(unreadable(not_square(columns, size)));
        }
        let costs = self.matrix(size, quantity, notes)?;
        let needs_times = quantity == DISTANCE && has[TIME];
        let times = needs_times.then(|| self.matrix(size, TIME, &mut Vec::new())).transpose()?;
        Ok(Matrices { size, costs, times, quantity: Some(quantity) })
    }

    /// The cells must be in order.
    fn matrix(&self, size: usize, quantity: usize, notes: &mut Vec<String>) -> Result<Entries> {
        let (mut entries, mut failed, mut negative) =
            (Entries::expecting(size.saturating_mul(size)), 0, 0);
        let mut cells = self.cells.iter().peekable();
        for (from, to) in
            (0..size as u32).flat_map(|from| (0..size as u32).map(move |to| (from, to)))
        {
            let cost =
                cells.next_if(|cell| cell.ends == [from, to]).map(|cell| cell.costs[quantity]);
            let arc = || format!("the cell from index {from} to index {to}");
            if let Some(again) = cells.next_if(|cell| cell.ends == [from, to]) {
                return Err(at_line(again.line, format!("{} is given twice", arc())));
            }
            entries.push(match cost {
                _ if from == to => Number::NO_ARC,
                None => {
                    return Err(unreadable(format!("the reply is incomplete: it lacks {}", arc())));
                }
                Some(cost) if (0.0..f64::INFINITY).contains(&cost) => Number::from_f64(cost),
                Some(cost) => {
                    failed += 1;
                    negative += usize::from(cost < 0.0);
                    Number::NO_ARC
                }
            })?;
        }
        notes.extend(note_on_failures(failed - negative));
        notes.extend(note_on_negatives(negative));
        let fallbacks = self.fallbacks;
        notes.extend(
            (fallbacks > 0)
                .then(|| format!("arcs that the service computed by a fallback: {fallbacks}")),
        );
        Ok(entries)
    }
}

/// A number, or a duration as Protocol Buffers write it: `"1.5s"`, or `seconds` and `nanos`, of
/// which a 0 is left out.
fn amount(node: &Node) -> Option<f64> {
    if let Some(text) = node.scalar() {
        return Some(Number::parse(text.trim_end_matches('s'))?.to_f64());
    }
    let part = |key| node.get(key).and_then(Node::number);
    match (part("seconds"), part("nanos")) {
        (None, None) => node.is_empty().then_some(0.0),
        (seconds, nanos) => Some(seconds.unwrap_or(0.0) + nanos.unwrap_or(0.0) / 1e9),
    }
}

/// "condition" alone may be a column of anybody's records.
fn is_route_key(key: &str) -> bool {
    ["originIndex", "destinationIndex", "status", "duration", "distanceMeters"]
        .iter()
        .any(|it| is_key(key, it))
}
