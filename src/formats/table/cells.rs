//! Records and cells: quoting as RFC 4180 has it, with five kinds of separator.

use std::borrow::Cow;

use super::decimals::{is_number, is_text};
use super::separator::Separator;
use crate::Result;
use crate::formats::entries::Entries;
use crate::formats::number::NO_MARK;
use crate::formats::text::{decode, find, is_space};

/// How a table is written.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub separator: Separator,
    pub has_comments: bool,
    /// The most common number of cells in a row.
    pub width: usize,
}

impl Dialect {
    pub fn is_comment(self, record: &[u8]) -> bool {
        self.has_comments && is_comment(record)
    }

    /// A note if a comment has the cells of a row.
    pub fn doubt_comment(self, line: usize, cells: &[Cow<str>]) -> Option<String> {
        let is_split_like_a_row = self.separator != Separator::Spaces && cells.len() == self.width;
        (is_split_like_a_row && cells.iter().skip(1).any(|cell| is_number(cell))).then(|| {
            format!("line {line} is skipped as a comment, though it looks like a row; --no-comments reads it")
        })
    }
}

/// Whether a row is prose, such as `Source: survey` or `(56 rows)`, and not a broken row.
pub(in crate::formats) fn is_footnote(cells: &[Cow<str>], is_city: impl Fn(&str) -> bool) -> bool {
    let filled: Vec<&str> = cells.iter().map(|cell| &**cell).filter(|it| !it.is_empty()).collect();
    let texts = filled.iter().filter(|cell| is_text(cell)).count();
    let Some(&first) = filled.first().filter(|first| is_text(first)) else { return false };
    let is_labelled = filled.iter().take(2).any(|cell| cell.ends_with(':'));
    let is_wordy = first.contains([' ', ':'])
        || texts > 1
        || cells.len() == 1
        || first.starts_with(['*', '(']);
    let has_few_numbers =
        2 * texts > filled.len() || (filled.len() == 2 && (is_labelled || first.starts_with('(')));
    // Split at spaces, a footnote may well mention a city.
    let named = if filled.len() > 3 { &filled[..1] } else { &filled[..] };
    is_wordy && has_few_numbers && !named.iter().any(|cell| is_text(cell) && is_city(cell))
}

/// Where the record at the start of `bytes` ends, just past its line end. Quotes may hold line ends.
pub(in crate::formats) fn record_end(bytes: &[u8]) -> Option<usize> {
    let line_end = find(bytes, b'\n')?;
    if find(&bytes[..line_end], b'"').is_none() || is_comment(bytes) {
        return Some(line_end + 1);
    }
    let mut at = 0;
    loop {
        // Within a cell, as in `12" pipe`, a quote is only a letter.
        let starts_cell = at == 0 || b",;|\t ".contains(&bytes[at - 1]);
        at += match bytes.get(at)? {
            b'\n' => return Some(at + 1),
            b'"' if starts_cell => quoted_length(&bytes[at..])?,
            _ => 1,
        };
    }
}

/// Whether a record reaches the end of the file inside quotes.
pub(in crate::formats) fn has_open_quote(record: &[u8]) -> bool {
    find(record, b'"').is_some() && record_end(&[record, b"\n"].concat()).is_none()
}

/// The length of the quoted text at the start of `bytes`, with both its quotes.
fn quoted_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += find(&bytes[at..], b'"')? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

/// `#1` may be a name, so a comment needs a space after its mark.
pub(in crate::formats) fn is_comment(record: &[u8]) -> bool {
    matches!(record, [b'#'] | [b'#', b' ' | b'\n' | b'#', ..] | [b'/', b'/', ..])
}

/// Whether a record says nothing: an empty row, a ruled line or a code fence.
pub(in crate::formats) fn is_filler(record: &[u8]) -> bool {
    let only = |marks: &[u8]| record.iter().all(|byte| is_space(*byte) || marks.contains(byte));
    let is_rule = || record.windows(3).any(|run| run == b"---" || run == b"===");
    only(b",;|\"") || (only(b"-=+|:") && is_rule()) || record.starts_with(b"```")
}

/// The cells of one record, unquoted and trimmed.
pub(in crate::formats) struct Cells<'a> {
    rest: Option<&'a [u8]>,
    separator: Separator,
}

impl<'a> Cells<'a> {
    pub fn new(record: &'a [u8], separator: Separator) -> Self {
        Self { rest: Some(record), separator }
    }

    /// Moves up to `most` plain numbers straight into `entries`, and tells how many.
    pub fn take_numbers(&mut self, entries: &mut Entries, mark: u8, most: usize) -> Result<usize> {
        let (rest, separator) = match (self.rest, self.separator) {
            (Some(rest), Separator::Byte(byte)) => (rest, byte),
            (Some(rest), Separator::Spaces) => (rest, b' '),
            _ => return Ok(0),
        };
        let mark = if mark == separator { NO_MARK } else { mark };
        let before = entries.len();
        self.rest = Some(&rest[entries.push_run(rest, separator, mark, most)?..]);
        Ok(entries.len() - before)
    }

    fn find_separator(&self, bytes: &[u8]) -> Option<usize> {
        match self.separator {
            Separator::Byte(separator) => bytes.iter().position(|&byte| byte == separator),
            Separator::Spaces => bytes.iter().position(|&byte| is_space(byte)),
            Separator::Gaps => {
                (0..bytes.len()).find(|&at| matches!(bytes[at..], [b'\t', ..] | [b' ', b' ', ..]))
            }
        }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cow<'a, str>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = self.rest?;
        let is_padding = |&&byte: &&u8| is_space(byte) && self.separator != Separator::Byte(byte);
        let rest = &rest[rest.iter().take_while(is_padding).count()..];
        if rest.is_empty() && !matches!(self.separator, Separator::Byte(_)) {
            return None;
        }
        let quoted = if rest.starts_with(b"\"") { quoted_length(rest).unwrap_or(0) } else { 0 };
        let end = self.find_separator(&rest[quoted..]).map(|length| quoted + length);
        self.rest = end.map(|end| &rest[end + 1..]);
        let cell = &rest[..end.unwrap_or(rest.len())];
        if quoted == 0 || !cell[quoted..].iter().all(|&byte| is_space(byte)) {
            return Some(decode(cell));
        }
        let inner = decode(&cell[1..quoted - 1]);
        Some(if inner.contains('"') { inner.replace("\"\"", "\"").into() } else { inner })
    }
}
