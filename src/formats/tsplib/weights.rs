//! `EDGE_WEIGHT_SECTION`: a full matrix or one of eight triangles, wrapped into lines in any way.

use super::sections::section_ends;
use crate::formats::ReadOptions;
use crate::formats::bad_costs::not_a_cost;
use crate::formats::entries::{Columns, Entries};
use crate::formats::errors::at_line;
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::number::Number;
use crate::formats::text::{Text, quote};
use crate::{Error, Result};

/// Enough text ahead for the fast path to take many numbers at a call.
const LOOKAHEAD: usize = 4096;

#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::formats) enum WeightFormat {
    #[default]
    Full,
    Upper {
        diagonal: bool,
    },
    Lower {
        diagonal: bool,
    },
}

impl WeightFormat {
    /// In a symmetric matrix, one triangle by columns is the other one by rows.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "FULL_MATRIX" => Some(Self::Full),
            "UPPER_ROW" | "LOWER_COL" => Some(Self::Upper { diagonal: false }),
            "LOWER_ROW" | "UPPER_COL" => Some(Self::Lower { diagonal: false }),
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Some(Self::Upper { diagonal: true }),
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Some(Self::Lower { diagonal: true }),
            _ => None,
        }
    }

    pub fn columns(self, row: usize, size: usize) -> Columns {
        match self {
            Self::Full => 0..size,
            Self::Upper { diagonal } => row + usize::from(!diagonal)..size,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
        }
    }
}

/// Reads the numbers of a matrix of `size` cities, and returns the full matrix.
pub(in crate::formats) fn read(
    text: &mut Text,
    size: usize,
    layout: WeightFormat,
    options: &ReadOptions,
) -> Result<Entries> {
    let mut entries = take(text, size, layout, options)?;
    let (line, surplus) = surplus(text)?;
    if surplus.len() > 0 {
        return Err(miscount(line, size, entries.len(), entries.len() + surplus.len()));
    }
    if layout != WeightFormat::Full {
        entries.mirror(size, &|row| layout.columns(row, size))?;
    }
    Ok(entries)
}

/// Takes as many numbers as the layout has.
pub(in crate::formats) fn take(
    text: &mut Text,
    size: usize,
    layout: WeightFormat,
    options: &ReadOptions,
) -> Result<Entries> {
    if size > MAX_MATRIX_CITIES {
        let cause =
            format!("{size} cities are too many for a matrix: the limit is {MAX_MATRIX_CITIES}");
        return Err(text.error(cause));
    }
    let columns = |row| layout.columns(row, size);
    let expected = (0..size).fold(0, |sum: usize, row| sum.saturating_add(columns(row).len()));
    let mut entries = Entries::expecting(expected);
    for row in 0..size {
        let end = entries.len() + columns(row).len();
        loop {
            let taken = entries.push_run(text.peek(LOOKAHEAD)?, b' ', b'.', end - entries.len())?;
            text.advance(taken);
            if entries.len() == end {
                break;
            }
            if section_ends(text)? {
                return Err(miscount(text.line(), size, expected, entries.len()));
            }
            let column = columns(row).end - (end - entries.len());
            let (line, word) = text.word()?;
            let cost = if column == row { Some(Number::NO_ARC) } else { options.cost(&word) };
            entries.push(cost.ok_or_else(|| not_a_cost(line, row, column, &word))?)?;
        }
    }
    Ok(entries)
}

/// The numbers that are left after a matrix, and the line on which they begin.
pub(in crate::formats) fn surplus(text: &mut Text) -> Result<(usize, Entries)> {
    text.skip_space()?;
    let (first_line, mut numbers) = (text.line(), Entries::expecting(0));
    while !section_ends(text)? {
        let (line, word) = text.word()?;
        match Number::parse_cost(&word) {
            Some(number) => numbers.push(number)?,
            None if word.starts_with('#') => drop(text.rest_of_line()?),
            None => {
                return Err(at_line(line, format!("unexpected {} after the matrix", quote(&word))));
            }
        }
    }
    Ok((first_line, numbers))
}

pub(in crate::formats) fn miscount(
    line: usize,
    size: usize,
    expected: usize,
    found: usize,
) -> Error {
    at_line(line, format!("expected {expected} numbers for {size} cities, but found {found}"))
}
