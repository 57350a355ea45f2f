//! The first rows of a table, from which its separator and its layout are told.

use std::borrow::Cow;

use super::cells::{Cells, Dialect, is_comment, is_filler, is_footnote, record_end};
use super::clock;
use super::decimals::{is_number, is_text};
use super::separator::Separator;
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::bad_costs::cut_short;
use crate::formats::errors::at_line;
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::number::parse_index;
use crate::formats::text::{count_lines, is_ellipsis};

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
    pub dialect: Dialect,
    /// The rows that say something. Comments are kept only above all other rows.
    pub rows: Vec<Row<'a>>,
    /// Whether these are all the rows of the file.
    pub complete: bool,
    /// The columns whose times, like `0:50:29`, are costs. In the rows here, they are seconds.
    pub clock_columns: Vec<usize>,
}

#[derive(Clone)]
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
    is_comment: bool,
}

impl<'a> Head<'a> {
    /// The head of the table in `bytes`, which starts on `line`. `None` asks for more bytes.
    pub fn new(
        bytes: &'a [u8],
        mut line: usize,
        is_whole_file: bool,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let has_comments = !options.no_comments && !has_name_like_comment(bytes);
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
            let is_late = records.last().is_some_and(|last| !last.is_comment);
            let is_comment = has_comments && is_comment(record);
            if !(is_filler(record) || is_comment && is_late) {
                records.push(Record { line, offset, bytes: record, is_comment });
            }
            line += count_lines(record);
            offset += record.len();
        }
        let complete = is_whole_file && is_filler(&bytes[offset..]);

        let mut head = Self::split_best(&records, complete, options)?;
        head.dialect.has_comments = has_comments;
        head.refuse_ellipses()?;
        head.drop_footnotes();
        Ok(Some(head))
    }

    /// A console leaves out the middle of a large matrix.
    fn refuse_ellipses(&self) -> Result<()> {
        let mut cut = self.rows.iter().filter(|row| row.count(is_ellipsis) > 0);
        match (cut.next(), cut.next()) {
            (Some(row), again) if again.is_some() || row.count(is_ellipsis) > 1 => {
                Err(cut_short(row.line))
            }
            _ => Ok(()),
        }
    }

    fn drop_footnotes(&mut self) {
        while let [above @ .., last] = &self.rows[..]
            && above.iter().any(Row::has_numbers)
            && is_footnote(&last.cells, |name| {
                above.iter().any(|row| row.cells.iter().any(|it| it == name))
            })
        {
            self.rows.pop();
        }
    }

    fn split_best(records: &[Record<'a>], complete: bool, options: &ReadOptions) -> Result<Self> {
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
                let head = Self::split(records, separator, complete, options)?;
                let score = head.score();
                let is_better = |(best_score, best): &(usize, Self)| {
                    score > *best_score || (score == *best_score && head.joins_names_of(best))
                };
                if best.as_ref().map_or(score > 0, is_better) {
                    best = Some((score, head));
                }
            }
        }
        best.map_or_else(
            || Self::split(records, Separator::Spaces, complete, options),
            |(_, head)| Ok(head),
        )
    }

    fn split(
        records: &[Record<'a>],
        separator: Separator,
        complete: bool,
        options: &ReadOptions,
    ) -> Result<Self> {
        const MOST_CELLS: usize = MAX_MATRIX_CITIES + 2;
        let mut rows = Vec::new();
        for &Record { line, offset, bytes, is_comment } in records {
            let mut cells: Vec<_> = Cells::new(bytes, separator).take(MOST_CELLS + 1).collect();
            if cells.len() > MOST_CELLS {
                return Err(at_line(
                    line,
                    format!("a row may hold at most {MAX_MATRIX_CITIES} costs"),
                ));
            }
            cells
                .iter_mut()
                .filter(|cell| options.is_word_for_no_arc(cell))
                .for_each(|cell| *cell = "-".into());
            let is_comment = is_comment || bytes.starts_with(b"sep=");
            rows.push(Row { line, offset, is_comment, cells });
        }
        rows.retain(|row| row.filled() > 0);
        let clock_columns = replace_clock_costs(&mut rows);
        let with_costs = rows.iter().filter(|row| row.cells.len() > 1 && row.has_numbers());
        let widths: Vec<_> = with_costs.map(|row| row.cells.len()).collect();
        let votes = |width: &usize| (widths.iter().filter(|&other| other == width).count(), *width);
        let width = widths.iter().copied().max_by_key(votes).unwrap_or(1);
        // NumPy writes a header after a mark for a comment.
        for row in rows.iter_mut().filter(|row| row.cells.len() == width + 1 && row.cells[0] == "#")
        {
            row.cells.remove(0);
        }
        let dialect = Dialect { separator, has_comments: true, width };
        Ok(Self { dialect, rows, complete, clock_columns })
    }

    /// How many rows this separator splits evenly and leaves no numbers stuck together in.
    fn score(&self) -> usize {
        let is_clean =
            |row: &&Row| !row.cells.iter().any(|cell| is_clump(cell, self.dialect.separator));
        if self.dialect.width > 1 { self.even_rows().filter(is_clean).count() } else { 0 }
    }

    /// Whether aligned columns keep names like "Job 1" whole, which every space would split.
    fn joins_names_of(&self, other: &Self) -> bool {
        let first_words = || other.even_rows().map(|row| row.cell(0));
        let is_split =
            other.even_rows().all(|row| is_text(row.cell(1))) || all_equal(first_words());
        [self, other].map(|head| head.dialect.separator) == [Separator::Gaps, Separator::Spaces]
            && self.dialect.width > 3
            && self.has_spaced_names()
            && is_split
    }

    fn has_spaced_names(&self) -> bool {
        self.even_rows().flat_map(|row| &row.cells).any(|cell| cell.contains(' ') && is_text(cell))
    }

    fn even_rows(&self) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(|row| row.cells.len() == self.dialect.width && row.has_numbers())
    }
}

/// Whether the first cell of a comment, such as `# 4`, is also a cell of another line.
fn has_name_like_comment(bytes: &[u8]) -> bool {
    let is_separator = |byte: &u8| b",;\t|".contains(byte);
    let lines = || bytes.split(|&byte| byte == b'\n');
    // Most files have no such mark, and this test is quick.
    let mut comments =
        bytes.contains(&b'#').then(lines).into_iter().flatten().filter(|line| is_comment(line));
    comments.by_ref().take(ROWS).any(|comment| {
        let name = comment.split(is_separator).next().unwrap_or_default().trim_ascii();
        let is_name = |cell: &[u8]| {
            let cell = cell.trim_ascii();
            cell == name
                || cell.strip_prefix(b"\"").and_then(|it| it.strip_suffix(b"\"")) == Some(name)
        };
        let cells = |line| <[u8]>::split(line, is_separator).skip(1);
        name.len() < comment.trim_ascii().len() && lines().any(|line| cells(line).any(is_name))
    })
}

/// Where most rows have times beyond their first cell, those are costs and not names. They are
/// replaced by plain numbers, so that the layout is told as for any table. Returns their columns.
fn replace_clock_costs(rows: &mut [Row]) -> Vec<usize> {
    let is_clock = |cell: &str| clock::parse(cell).is_some();
    let wide = || rows.iter().filter(|row| row.filled() > 2);
    let (mut columns, timed) =
        (Vec::new(), wide().filter(|row| row.cells[1..].iter().any(|it| is_clock(it))));
    if 2 * timed.count() > wide().count() {
        for (index, cell) in rows.iter_mut().flat_map(|row| row.cells.iter_mut().enumerate()) {
            if let Some(time) = clock::parse(cell) {
                *cell = time.seconds.to_f64().floor().to_string().into();
                columns.push(index);
            }
        }
    }
    columns.sort_unstable();
    columns.dedup();
    columns
}

/// Whether a cell looks like several cells of another separator.
fn is_clump(cell: &str, separator: Separator) -> bool {
    let mut parts = cell.rsplit([',', ';', '\t', ' ']);
    let mut next_is_cost = || parts.next().is_some_and(|part| !is_text(part));
    let by_spaces =
        separator == Separator::Spaces && cell.contains([',', ';']) && !cell.contains(' ');
    is_text(cell) && (by_spaces || cell.ends_with([',', ';']) || (next_is_cost() && next_is_cost()))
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
