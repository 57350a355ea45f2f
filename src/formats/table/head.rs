//! The first rows of a table, from which its separator and its layout are told.

use std::borrow::Cow;

use super::cells::{Cells, Separator, is_comment, is_filler, record_end};
use super::decimals::is_number;
use crate::Result;
use crate::formats::at_line;
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::number::{means_no_arc, parse_index};
use crate::formats::text::count_lines;

/// Rows looked at: enough to get past any title.
const ROWS: usize = 48;

/// Where rows are long, fewer are enough.
const FEWEST_ROWS: usize = 12;
const ENOUGH_BYTES: usize = 1 << 16;

/// Between separators that split the rows equally well, the earlier one wins.
const SEPARATORS: [Separator; 6] = [
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Byte(b','),
    Separator::Spaces,
    Separator::Gaps,
];

pub(super) struct Head<'a> {
    pub separator: Separator,
    /// The rows that say something. Comments are kept only above all other rows.
    pub rows: Vec<Row<'a>>,
    /// The most common number of cells.
    pub width: usize,
    /// Whether these are all the rows of the file.
    pub complete: bool,
}

pub(super) struct Row<'a> {
    pub line: usize,
    /// Bytes from the start of the head.
    pub offset: usize,
    pub is_comment: bool,
    pub cells: Vec<Cow<'a, str>>,
}

struct Record<'a> {
    line: usize,
    offset: usize,
    bytes: &'a [u8],
}

impl<'a> Head<'a> {
    /// The head of the table in `bytes`, which starts on `line`. `None` asks for more bytes.
    #[cold]
    pub fn new(bytes: &'a [u8], mut line: usize, is_whole_file: bool) -> Result<Option<Self>> {
        let mut records: Vec<Record> = Vec::new();
        let mut offset = 0;
        while records.len() < ROWS && (records.len() < FEWEST_ROWS || offset < ENOUGH_BYTES) {
            let rest = &bytes[offset..];
            let record = match record_end(rest) {
                Some(end) => &rest[..end],
                None if !is_whole_file => return Ok(None),
                None if rest.is_empty() => break,
                None => rest,
            };
            let is_late = records.last().is_some_and(|last| !is_comment(last.bytes));
            if !(is_filler(record) || is_comment(record) && is_late) {
                records.push(Record { line, offset, bytes: record });
            }
            line += count_lines(record);
            offset += record.len();
        }
        let complete = is_whole_file && is_filler(&bytes[offset..]);

        Self::split_best(&records, complete).map(Some)
    }

    fn split_best(records: &[Record<'a>], complete: bool) -> Result<Self> {
        let mut best: Option<(usize, Self)> = None;
        for separator in SEPARATORS {
            let has = |part: &[u8]| {
                records.iter().any(|record| record.bytes.windows(part.len()).any(|at| at == part))
            };
            let is_candidate = match separator {
                Separator::Byte(byte) => has(&[byte]),
                // "Job 1" splits as evenly at its space as the rest of its row does at tabs.
                Separator::Spaces => !best
                    .as_ref()
                    .is_some_and(|(score, head)| *score > 1 && head.has_spaced_names()),
                Separator::Gaps => has(b"  ") || has(b"\t"),
            };
            if is_candidate {
                let head = Self::split(records, separator, complete)?;
                let score = head.score();
                if score > best.as_ref().map_or(0, |(best, _)| *best) {
                    best = Some((score, head));
                }
            }
        }
        best.map_or_else(|| Self::split(records, Separator::Spaces, complete), |(_, head)| Ok(head))
    }

    fn split(records: &[Record<'a>], separator: Separator, complete: bool) -> Result<Self> {
        const MOST_CELLS: usize = MAX_MATRIX_CITIES + 2;
        let mut rows = Vec::new();
        for &Record { line, offset, bytes } in records {
            let cells: Vec<_> = Cells::new(bytes, separator).take(MOST_CELLS + 1).collect();
            if cells.len() > MOST_CELLS {
                return Err(at_line(
                    line,
                    format!("a row may hold at most {MAX_MATRIX_CITIES} costs"),
                ));
            }
            let is_comment = is_comment(bytes) || bytes.starts_with(b"sep=");
            rows.push(Row { line, offset, is_comment, cells });
        }
        rows.retain(|row| row.filled() > 0);
        let with_costs = rows.iter().filter(|row| row.cells.len() > 1 && row.has_numbers());
        let widths: Vec<_> = with_costs.map(|row| row.cells.len()).collect();
        let votes = |width: &usize| (widths.iter().filter(|&other| other == width).count(), *width);
        let width = widths.iter().copied().max_by_key(votes).unwrap_or(1);
        Ok(Self { separator, rows, width, complete })
    }

    /// How many rows this separator splits evenly and leaves no numbers stuck together in.
    fn score(&self) -> usize {
        let is_clean = |row: &&Row| !row.cells.iter().any(|cell| is_clump(cell, self.separator));
        if self.width > 1 { self.even_rows().filter(is_clean).count() } else { 0 }
    }

    fn has_spaced_names(&self) -> bool {
        self.even_rows().flat_map(|row| &row.cells).any(|cell| cell.contains(' ') && is_text(cell))
    }

    fn even_rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| row.cells.len() == self.width && row.has_numbers())
    }
}

/// Whether a cell looks like several cells of another separator.
fn is_clump(cell: &str, separator: Separator) -> bool {
    let mut parts = cell.rsplit([',', ';', '\t', ' ']);
    let mut next_is_cost = || parts.next().is_some_and(|part| !is_text(part));
    let by_spaces =
        separator == Separator::Spaces && cell.contains([',', ';']) && !cell.contains(' ');
    is_text(cell) && (by_spaces || cell.ends_with([',', ';']) || (next_is_cost() && next_is_cost()))
}

pub(super) fn is_text(cell: &str) -> bool {
    !is_number(cell) && !means_no_arc(cell)
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> usize {
        self.count(|cell| !cell.is_empty())
    }

    pub fn has_numbers(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    pub fn texts(&self) -> usize {
        self.count(is_text)
    }

    fn count(&self, counts: fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| counts(cell)).count()
    }
}

pub(super) fn column<'a>(rows: &'a [Row], column: usize) -> impl Iterator<Item = &'a str> + Clone {
    rows.iter().map(move |row| row.cell(column))
}

/// The cells that step down and to the right from column `first`.
pub(super) fn diagonal<'a>(rows: &'a [Row], first: usize) -> impl Iterator<Item = &'a str> {
    rows.iter().zip(first..).map(|(row, column)| row.cell(column))
}

/// The columns in which some row has something.
pub(super) fn filled_columns(rows: &[Row]) -> Vec<usize> {
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    (0..widest).filter(|&index| column(rows, index).any(|cell| !cell.is_empty())).collect()
}

pub(super) fn is_text_column(rows: &[Row], index: usize) -> bool {
    2 * column(rows, index).filter(|cell| is_text(cell)).count() > rows.len()
}

/// Whether the cells count 0, 1, 2 or 1, 2, 3.
pub(super) fn counts_up<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> bool {
    let from =
        |first| cells.clone().zip(first..).all(|(cell, number)| parse_index(cell) == Some(number));
    cells.clone().count() > 1 && (from(0) || from(1))
}

pub(super) fn all_equal<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let first = cells.next();
    cells.all(|cell| Some(cell) == first)
}
