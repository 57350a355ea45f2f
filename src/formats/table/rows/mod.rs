//! The last step: each row of a table goes to the reader for its layout.

mod arcs;
mod matrix;
mod points;
mod reader;
mod triangle;
mod wrapped;

use self::reader::RowReader;
use super::cells::{Cells, Dialect, has_open_quote, is_filler, is_footnote, record_end};
use super::decimals::{Decimals, is_number};
use super::layout::parts::Count;
use super::layout::{Layout, Shape};
use crate::formats::errors::at_line;
use crate::formats::text::{Text, quote};
use crate::formats::{Contents, ReadOptions};
use crate::{Error, Result};

pub(super) fn read(text: &mut Text, layout: Layout, options: &ReadOptions) -> Result<Contents> {
    let Layout { dialect, decimals, offset, count, shape, mut notes } = layout;
    text.advance(offset);
    let body = Body { text, dialect, decimals, count, options, notes: &mut notes };
    let mut contents = match &shape {
        Shape::Matrix(columns) => body.read(matrix::MatrixRows::new(columns, count)),
        Shape::Triangle(triangle) => body.read(triangle::TriangleRows::new(triangle)),
        Shape::Arcs(columns) => body.read(arcs::ArcRows::new(columns)),
        Shape::Points(columns) => body.read(points::PointRows::new(columns, options)),
        Shape::Wrapped(size) => wrapped::read(body.text, *size, options),
    }
    .map_err(|error| {
        match (error, notes.iter().find(|note| note.contains("--no-comments"))) {
            // A row that was taken for a comment may be the cause.
            (Error::Parse(cause), Some(note)) => Error::Parse(format!("{cause}; {note}")),
            (error, _) => error,
        }
    })?;
    contents.notes.extend(notes);
    Ok(contents)
}

/// The rows below the header.
struct Body<'a, 'b> {
    text: &'a mut Text<'b>,
    dialect: Dialect,
    decimals: Decimals<'a>,
    count: Option<Count>,
    options: &'a ReadOptions,
    notes: &'a mut Vec<String>,
}

impl Body<'_, '_> {
    fn read(mut self, mut reader: impl RowReader) -> Result<Contents> {
        // A line of prose is a footnote if only prose follows. Until then, its error waits.
        let mut footnote: Option<(Error, Option<String>)> = None;
        let (mut has_rows, mut has_doubted_comment) = (false, false);
        loop {
            let (line, record) = self.text.take_until(record_end)?;
            let cells = || Cells::new(record, self.dialect.separator);
            if record.is_empty() {
                break;
            } else if has_open_quote(record) {
                return Err(at_line(line, "a quote opens here and is never closed"));
            } else if is_filler(record) {
                continue;
            } else if self.dialect.is_comment(record) {
                if !has_doubted_comment {
                    let note = self.dialect.doubt_comment(line, &cells().collect::<Vec<_>>());
                    has_doubted_comment = note.is_some();
                    self.notes.extend(note);
                }
                continue;
            }
            let outcome = match &footnote {
                Some((error, _)) => Err(error.clone()),
                None => reader.read_row(line, cells(), &mut self.decimals),
            };
            has_rows |= outcome.is_ok();
            let Err(error) = outcome else { continue };
            let cells: Vec<_> = cells().collect();
            let is_unread_row = footnote.is_some()
                && cells.len() == self.dialect.width
                && cells.iter().any(|cell| is_number(cell));
            if !has_rows || is_unread_row || !is_footnote(&cells, |name| reader.has_city(name)) {
                return Err(error);
            }
            footnote.get_or_insert_with(|| (error, note_on_footnote(line, cells.join(" ").trim())));
        }
        self.decimals.check_marks()?;
        self.decimals.check_clocks()?;
        self.notes.extend(self.decimals.note_on_clock());
        self.notes.extend(footnote.as_mut().and_then(|(_, note)| note.take()));
        // If the table is not whole without that line, it was no footnote.
        let mut contents = match (reader.finish(self.count, self.options), footnote) {
            (Err(Error::Parse(_)), Some((first, _))) => Err(first),
            (outcome, _) => outcome,
        }?;
        if self.decimals.note_on_clock().is_some() {
            contents.timescale.set_unit(1.0);
        }
        Ok(contents)
    }
}

fn note_on_footnote(line: usize, text: &str) -> Option<String> {
    let counts_rows = [" rows)", " columns]"].iter().any(|end| text.ends_with(end));
    (!counts_rows).then(|| format!("from line {line} on, {} is taken as a footnote", quote(text)))
}
