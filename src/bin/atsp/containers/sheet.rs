//! A sheet as a table with tabs, whose lines are the sheet's rows.

use std::collections::HashSet;
use std::iter::repeat_n;

use atsp::formats::has_decimal_comma;
use atsp::{Error, Result};
use calamine::{DataRef, Dimensions, ExcelDateTime};

use super::check_growth;
use super::workbook::{Workbook, no_workbook, unreadable};

/// A row and a column, from 0.
type Position = (u32, u32);
/// The columns of a row that hold something, each with its text.
type Row = Vec<(u32, String)>;

pub struct Table {
    pub text: Vec<u8>,
    pub notes: Vec<String>,
}

/// How cells are written, which only the whole sheet tells.
#[derive(Default, PartialEq)]
struct Spelling {
    /// Text such as `1,5` stands among the numbers, which must then have the same mark.
    has_decimal_comma: bool,
    /// Times on 1 January 1900, the date that programs give to a time that has none.
    undated: HashSet<Position>,
}

pub fn read(workbook: &mut Workbook, name: &str) -> Result<Table> {
    let (mut table, mut spelling) = write(workbook, name, &Spelling::default())?;
    if !spelling.undated.is_empty() {
        spelling.undated = shown_as_dates(workbook, name, &spelling.undated)?;
    }
    if spelling != Spelling::default() {
        table = write(workbook, name, &spelling)?.0;
    }
    if !spelling.undated.is_empty() {
        table.notes.push("times on 1900-01-01 are read as times of day".to_owned());
    }
    Ok(table)
}

/// The others are times beyond midnight, such as 25:00.
fn shown_as_dates(
    workbook: &mut Workbook,
    name: &str,
    positions: &HashSet<Position>,
) -> Result<HashSet<Position>> {
    let mut cells = workbook.file.worksheet_cells_reader(name).map_err(no_workbook)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let has_year: Vec<_> =
        formats.map(|it| it.is_some_and(|it| it.format_code.contains(['y', 'Y']))).collect();
    let mut dates = HashSet::new();
    while let Some((row, column, style)) = cells.next_style_id().map_err(no_workbook)? {
        dates.extend(positions.get(&(row, column)).filter(|_| has_year[style]));
    }
    Ok(dates)
}

/// With the spelling that the cells ask for.
fn write(workbook: &mut Workbook, name: &str, spelling: &Spelling) -> Result<(Table, Spelling)> {
    let merges = match workbook.has_merges {
        true => workbook.file.merge_cells_by_sheet_name(name).map_err(no_workbook)?,
        false => Vec::new(),
    };
    let mut lines = Lines::new(workbook.bytes, merges);
    let mut cells = workbook.file.worksheet_cells_reader(name).map_err(no_workbook)?;
    let (mut wanted, mut last) = (Spelling::default(), None);
    let (mut first_formula, mut has_result) = (None, false);
    let never_computed =
        |at| fault(at, "has a formula that was never computed; open and save the workbook");
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(no_workbook)? {
        let text = match &cell.value {
            DataRef::Empty if cell.formula.is_some() => return Err(never_computed(cell.pos)),
            DataRef::Empty => continue,
            value => {
                text_of(value, spelling.has_decimal_comma, spelling.undated.contains(&cell.pos))
            }
        };
        if last.replace(cell.pos).is_some_and(|last| last >= cell.pos) {
            return Err(fault(cell.pos, "is out of order"));
        }
        if cell.formula.is_some() {
            first_formula.get_or_insert(cell.pos);
            has_result |= !["0", "0:00:00", "\"\""].contains(&text.as_str());
        }
        match &cell.value {
            DataRef::DateTime(time) if time.is_datetime() && time.as_f64().floor() == 1.0 => {
                wanted.undated.insert(cell.pos);
            }
            DataRef::String(_) | DataRef::SharedString(_) => {
                wanted.has_decimal_comma |= has_decimal_comma(text.trim_matches(['"', ' ']));
            }
            _ => {}
        }
        lines.add(cell.pos, text)?;
    }
    // Programs that compute nothing save 0 for each formula, and leave the rest to the next one.
    match first_formula.filter(|_| workbook.awaits_computing && !has_result) {
        Some(position) => Err(never_computed(position)),
        None => Ok((lines.finish()?, wanted)),
    }
}

fn fault((row, column): Position, cause: &str) -> Error {
    let (row, column) = (u64::from(row) + 1, u64::from(column) + 1);
    Error::Parse(format!("the cell in row {row}, column {column} {cause}"))
}

/// Gathers cells, which come in order, into lines.
struct Lines {
    /// Each row that has cells, with its number, its last column and its text.
    done: Vec<(u32, u32, String)>,
    current: (u32, Row),
    /// Merged cells that lie ahead, the first one last.
    merges: Vec<Dimensions>,
    /// Those that have begun, each with its text.
    open_merges: Vec<(Dimensions, String)>,
    has_copies: bool,
    packed: u64,
    unpacked: u64,
}

impl Lines {
    fn new(packed: u64, mut merges: Vec<Dimensions>) -> Self {
        merges.sort_by_key(|merge| std::cmp::Reverse(merge.start));
        let (done, current, open_merges) = Default::default();
        Self { done, current, merges, open_merges, has_copies: false, packed, unpacked: 0 }
    }

    fn grow(&mut self, bytes: u64) -> Result<()> {
        self.unpacked += bytes;
        check_growth(self.packed, self.unpacked).map_err(unreadable)
    }

    fn add(&mut self, (row, column): Position, text: String) -> Result<()> {
        if row != self.current.0 {
            self.end_row()?;
            self.current.0 = row;
        }
        self.grow(text.len() as u64)?;
        self.current.1.push((column, text));
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        let (row, mut cells) = std::mem::take(&mut self.current);
        if cells.is_empty() {
            return Ok(());
        }
        self.spread_merges(row, &mut cells)?;
        let (mut line, mut last_column) = (String::new(), 0);
        for (column, text) in cells {
            line.extend(repeat_n('\t', (column - last_column) as usize));
            line.push_str(&text);
            last_column = column;
        }
        self.done.push((row, last_column, line));
        self.grow(last_column.into())
    }

    /// A merged cell counts for each of its rows. It counts for each column only if it is a
    /// value, since words across columns are a heading.
    fn spread_merges(&mut self, row: u32, cells: &mut Row) -> Result<()> {
        while let Some(merge) = self.merges.pop_if(|merge| merge.start.0 <= row) {
            let first = cells.binary_search_by_key(&merge.start, |cell| (row, cell.0));
            if let Ok(at) = first {
                self.grow(cells[at].1.len() as u64)?;
                self.open_merges.push((merge, cells[at].1.clone()));
            }
        }
        let mut merges = std::mem::take(&mut self.open_merges);
        merges.retain(|(merge, _)| merge.end.0 >= row);
        let own = cells.len();
        for (Dimensions { start, end }, text) in &merges {
            let is_value = !text.contains(char::is_alphabetic) || text.ends_with("M\"");
            let is_alone = own == 1 && row == start.0;
            for column in start.1..=if is_value && !is_alone { end.1 } else { start.1 } {
                self.grow(1 + text.len() as u64)?;
                cells.push((column, text.clone()));
            }
        }
        cells.sort_by_key(|cell| cell.0);
        cells.dedup_by_key(|cell| cell.0);
        self.has_copies |= cells.len() > own;
        self.open_merges = merges;
        Ok(())
    }

    fn finish(mut self) -> Result<Table> {
        self.end_row()?;
        let width = self.done.iter().map(|row| row.1).max().unwrap_or(0);
        let (mut text, mut next_row) = (Vec::new(), 0);
        for (row, last_column, line) in std::mem::take(&mut self.done) {
            let (empty_rows, empty_cells) = (row - next_row, width - last_column);
            self.grow(u64::from(empty_rows) + u64::from(empty_cells))?;
            text.extend(repeat_n(b'\n', empty_rows as usize).chain(line.bytes()));
            text.extend(repeat_n(b'\t', empty_cells as usize).chain([b'\n']));
            next_row = row.saturating_add(1);
        }
        let note = "a merged cell counts for each cell that it covers";
        Ok(Table { text, notes: self.has_copies.then(|| note.to_owned()).into_iter().collect() })
    }
}

fn text_of(value: &DataRef, has_decimal_comma: bool, is_undated: bool) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\n', '\r'], " "));
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => text_of_number(*number, has_decimal_comma),
        DataRef::SharedString(text) => quoted(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            quoted(text)
        }
        DataRef::DateTime(time) if is_undated => text_of_duration(time.as_f64() - 1.0),
        DataRef::DateTime(time) => text_of_time(time),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn text_of_number(number: f64, has_decimal_comma: bool) -> String {
    let text = if number.abs() < 1e19 { number.to_string() } else { format!("{number:e}") };
    match text.split_once('.').filter(|_| has_decimal_comma) {
        // Three decimals would look like thousands.
        Some((whole, decimals)) if !decimals.contains('e') => format!("{whole},{decimals:0<4}"),
        Some((whole, decimals)) => format!("{whole},{decimals}"),
        None => text,
    }
}

fn text_of_time(time: &ExcelDateTime) -> String {
    /// A time counts in days. Beyond a year of them, it is a date.
    const LONGEST_DURATION: f64 = 366.0;
    const LAST_DATE: f64 = 3e6;
    match time.as_f64() {
        days @ 0.0..LONGEST_DURATION => text_of_duration(days),
        days @ 0.0..LAST_DATE => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let date = format!("{year}-{month:02}-{day:02}");
            match days.fract() {
                0.0 => date,
                _ => format!("{date}T{hour:02}:{minute:02}:{second:02}{}", decimals(milli.into())),
            }
        }
        _ => "#DATE".to_owned(),
    }
}

fn text_of_duration(days: f64) -> String {
    let millis = (days * 86_400_000.0).round() as u64;
    let (hours, minutes, seconds) = (millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60);
    format!("{hours}:{minutes:02}:{seconds:02}{}", decimals(millis % 1000))
}

fn decimals(millis: u64) -> String {
    if millis == 0 { String::new() } else { format!(".{millis:03}") }
}
