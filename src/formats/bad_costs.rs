//! Errors for a cell that is no cost, with advice on what it may be.

use super::errors::at_line;
use super::number::is_one_of;
use super::table::decimals::is_number;
use super::text::{is_ellipsis, quote};
use crate::Error;

pub(super) fn not_a_cost(line: usize, row: usize, column: usize, cell: &str) -> Error {
    no_cost_in(line, format!("{} in row {}, column {}", quote(cell), row + 1, column + 1), cell)
}

pub(super) fn no_cost_in(line: usize, place: String, cell: &str) -> Error {
    const UNKNOWN: [&str; 9] = ["na", "n/a", "#n/a", "nan", "none", "null", "missing", "x", "m"];
    let advice = match cell {
        _ if is_ellipsis(cell) => return cut_short(line),
        _ if is_number(cell) => ", or its decimal mark does not fit the file".to_owned(),
        _ if is_one_of(cell, &UNKNOWN) => {
            format!("; if it means \"no such arc\", use --no-arc {}", quote(cell))
        }
        _ => String::new(),
    };
    at_line(line, format!("{place} is not a cost{advice}"))
}

pub(super) fn cut_short(line: usize) -> Error {
    at_line(
        line,
        "the printout is truncated: dots stand for costs; write the whole matrix to a file",
    )
}
