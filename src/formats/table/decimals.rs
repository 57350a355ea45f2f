//! Numbers as spreadsheets write them: a decimal point or comma, and thousands in groups.
//!
//! `1,234` can mean two things. A file keeps to one convention, so any other cell such as `2,5`
//! settles it. Where no cell does, only the usual mark of the file's separator is trusted.

use super::clock;
use super::separator::Separator;
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::errors::at_line;
use crate::formats::number::{NO_MARK, Number, means_no_arc};
use crate::formats::text::quote;

pub(in crate::formats) struct Decimals<'a> {
    options: &'a ReadOptions,
    usual: char,
    settled: Option<char>,
    /// The first cell that was read as a decimal for want of evidence, with its line and mark.
    doubt: Option<(usize, String, char)>,
    /// The first time without seconds and the first with them, each with its line and its value.
    clocks: [Option<(usize, String, f64)>; 2],
}

enum Evidence {
    None,
    Mark(char),
    /// One mark with three digits after it, which may be a decimal mark or a thousands separator.
    Either(char),
}

impl<'a> Decimals<'a> {
    /// Settles the mark from the first cells of a file, if they show it.
    pub fn new<'c>(
        separator: Separator,
        mut cells: impl Iterator<Item = &'c str>,
        options: &'a ReadOptions,
    ) -> Self {
        let usual = if separator == Separator::Byte(b';') { ',' } else { '.' };
        let settled = cells.find_map(|cell| match evidence(cell) {
            Evidence::Mark(mark) => parse(cell, mark).map(|_| mark),
            _ => None,
        });
        Self { options, usual, settled, doubt: None, clocks: [None, None] }
    }

    /// The mark that the fast path may take for granted.
    pub fn mark(&self) -> u8 {
        self.settled.map_or(NO_MARK, |mark| mark as u8)
    }

    /// The cost in a cell, or `None` if it holds none.
    pub fn cost(&mut self, line: usize, cell: &str) -> Option<Number> {
        if means_no_arc(cell) || self.options.is_word_for_no_arc(cell) {
            return Some(Number::NO_ARC);
        }
        self.number(line, cell).or_else(|| self.seconds(line, cell))
    }

    fn seconds(&mut self, line: usize, cell: &str) -> Option<Number> {
        let time = clock::parse(cell)?;
        if time.seconds != Number::Whole(0) {
            let first = &mut self.clocks[usize::from(time.has_seconds)];
            first.get_or_insert_with(|| (line, cell.to_owned(), time.seconds.to_f64()));
        }
        Some(time.seconds)
    }

    pub fn number(&mut self, line: usize, cell: &str) -> Option<Number> {
        if let Some(mark) = self.settled {
            return parse(cell, mark);
        }
        match evidence(cell) {
            Evidence::None => parse(cell, self.usual),
            Evidence::Either(mark) if mark != self.usual => {
                self.doubt.get_or_insert_with(|| (line, cell.to_owned(), mark));
                parse(cell, mark)
            }
            Evidence::Mark(mark) | Evidence::Either(mark) => {
                parse(cell, mark).inspect(|_| self.settled = Some(mark))
            }
        }
    }

    /// Fails if the whole file has not borne out a doubtful cell.
    pub fn check_marks(&self) -> Result<()> {
        match self.doubt.clone() {
            Some((line, cell, mark)) if self.settled != Some(mark) => {
                let (whole, decimal) = (cell.replace(mark, ""), cell.replace(mark, "."));
                let cause = format!(
                    "{} is ambiguous: it may be {whole} or {decimal}. Remove the thousands \
                     separators, or use \"{}\" as the decimal mark",
                    quote(&cell),
                    self.usual
                );
                Err(at_line(line, cause))
            }
            _ => Ok(()),
        }
    }

    /// Beside durations like `1:19:35`, `50:29` may be hours and minutes, or minutes and seconds.
    pub fn check_clocks(&self) -> Result<()> {
        let [Some((line, short, _)), Some((_, long, _))] = &self.clocks else { return Ok(()) };
        let (short, long) = (quote(short), quote(long));
        Err(at_line(
            *line,
            format!("{short} is ambiguous beside {long}; write all times as h:mm:ss"),
        ))
    }

    pub fn note_on_clock(&self) -> Option<String> {
        let (_, cell, seconds) = self.clocks.iter().flatten().next()?;
        let form = if self.clocks[0].is_some() { "h:mm" } else { "h:mm:ss" };
        Some(format!("times are read as {form}: {} is {seconds} seconds", quote(cell)))
    }
}

/// Whether a cell is a number in either convention.
pub(in crate::formats) fn is_number(cell: &str) -> bool {
    parse(cell, '.').or_else(|| parse(cell, ',')).is_some()
}

/// Whether a cell is a number whose comma can only be a decimal mark, such as `2,5`.
pub fn has_decimal_comma(cell: &str) -> bool {
    matches!(evidence(cell), Evidence::Mark(','))
        && cell.contains(',')
        && parse(cell, ',').is_some()
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

fn evidence(cell: &str) -> Evidence {
    let Some(at) = cell.rfind(['.', ',']) else { return Evidence::None };
    let mark = char::from(cell.as_bytes()[at]);
    let (before, after) = (cell[..at].trim_start_matches(['-', '+', '−']), &cell[at + 1..]);
    if before.contains(mark) {
        Evidence::Mark(other(mark))
    } else if is_first_group(before) && is_group(after) {
        Evidence::Either(mark)
    } else {
        Evidence::Mark(mark)
    }
}

fn is_first_group(digits: &str) -> bool {
    (1..=3).contains(&digits.len()) && !digits.starts_with('0') && all_digits(digits)
}

fn is_group(digits: &str) -> bool {
    digits.len() == 3 && all_digits(digits)
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn parse(cell: &str, mark: char) -> Option<Number> {
    if let Some((number, length)) = Number::scan(cell.as_bytes(), mark as u8)
        && length == cell.len()
    {
        return Some(number);
    }
    let (sign, unsigned) = cell.strip_prefix(['-', '−']).map_or(("", cell), |rest| ("-", rest));
    if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (whole, fraction) = unsigned.split_at(unsigned.find(mark).unwrap_or(unsigned.len()));
    let groups: Vec<_> =
        whole.split([other(mark), ' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’']).collect();
    let well_grouped = is_first_group(groups[0]) && groups[1..].iter().all(|group| is_group(group));
    (groups.len() == 1 || well_grouped).then(|| {
        Number::parse(&format!("{sign}{}{}", groups.concat(), fraction.replacen(mark, ".", 1)))
    })?
}

pub(super) fn is_text(cell: &str) -> bool {
    !is_number(cell) && !means_no_arc(cell)
}
