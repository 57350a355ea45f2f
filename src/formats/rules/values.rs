//! The numbers and the times in the cells of a table of rules.

use super::stamp::{DAY, Date, LONGEST_STAMP, Stamp};
use super::timescale::Timescale;
use super::titled::{Column, Row, TitledTable};
use crate::formats::ReadOptions;
use crate::formats::number::{Number, means_no_arc};
use crate::formats::table::decimals::{Decimals, is_number};
use crate::formats::text::quote;
use crate::formats::titles::split_unit;
use crate::{Result, memory};

/// What a column of times means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Duration,
    Start,
    /// Here, a date without a time is the end of its day.
    End,
    /// Starts and ends, such as `8:00-12:00; 14:00-18:00`.
    Spans,
}

/// Reads the numbers and the times of one table.
pub(super) struct Values<'a> {
    scale: &'a mut Timescale,
    decimals: Decimals<'a>,
    /// The columns of times, each with whether a date there stands for the end of its day.
    columns: Vec<(usize, Meaning, bool)>,
    has_stamps: bool,
    has_dates: bool,
    notes: Vec<String>,
}

/// What the columns of times in a table hold.
#[derive(Default)]
struct Survey<'a> {
    columns: Vec<(usize, Meaning, bool)>,
    /// The titles that have a unit, each with its seconds.
    units: Vec<(&'a str, f64)>,
    dates: Vec<(&'a str, Date)>,
    /// The first time that might be minutes and seconds.
    example: Option<(&'a str, f64)>,
    has_stamps: bool,
    has_clock: bool,
    notes: Vec<String>,
}

impl<'a> Survey<'a> {
    fn add(&mut self, table: &'a TitledTable, column: Column<'a>, meaning: Meaning) -> Result<()> {
        let first_date = self.dates.len();
        for cell in table.values(column).flat_map(|cell| times_in(cell, meaning)) {
            let stamp = if is_number(cell) { None } else { Stamp::parse(cell) };
            let Some(stamp) = stamp.filter(|&stamp| stamp != Stamp::Clock(0.0)) else { continue };
            self.has_stamps = true;
            self.has_clock |= meaning != Meaning::Duration && !matches!(stamp, Stamp::Duration(_));
            match stamp {
                Stamp::Date(date) => memory::push(&mut self.dates, (cell, date))?,
                Stamp::Clock(seconds)
                    if is_short_clock(cell) && !is_in_minutes(column.title, cell) =>
                {
                    self.example.get_or_insert((cell, seconds));
                }
                _ => {}
            }
        }
        let own_dates = &self.dates[first_date..];
        let has_whole_days = matches!(meaning, Meaning::End | Meaning::Spans)
            && !own_dates.is_empty()
            && own_dates.iter().all(|(_, date)| date.seconds.is_none());
        if has_whole_days {
            let title = quote(column.title);
            self.notes.push(format!("under {title}, a date lasts until the end of its day"));
        }
        self.columns.push((column.index, meaning, has_whole_days));
        let unit = split_unit(column.title).1.filter(|_| table.values(column).next().is_some());
        self.units.extend(unit.map(|unit| (column.title, unit)));
        Ok(())
    }
}

impl<'a> Values<'a> {
    /// `columns` are all that hold numbers, and `meaning` tells those of times.
    pub fn new(
        table: &TitledTable,
        columns: &[Column],
        meaning: impl Fn(Column) -> Option<Meaning>,
        scale: &'a mut Timescale,
        options: &'a ReadOptions,
    ) -> Result<Self> {
        let numbers = columns.iter().flat_map(|&column| table.values(column));
        let decimals = Decimals::new(table.separator, numbers, options);
        let mut survey = Survey::default();
        for (column, meaning) in columns.iter().filter_map(|&it| Some((it, meaning(it)?))) {
            survey.add(table, column, meaning)?;
        }
        let Survey { columns: timed, units, dates, example, has_stamps, has_clock, mut notes } =
            survey;
        scale.has_clock |= has_clock;
        if let Some((cell, seconds)) = example.filter(|_| !scale.has_explained_clock) {
            notes.push(format!("times are read as h:mm: {} is {seconds} seconds", quote(cell)));
            scale.has_explained_clock = true;
        }
        notes.extend(scale.settle_unit(&units, has_stamps));
        notes.extend(scale.settle_dates(&dates)?);
        let has_dates = !dates.is_empty();
        let mut values = Self { scale, decimals, columns: timed, has_stamps, has_dates, notes };
        for &column in columns.iter().filter(|&&column| meaning(column).is_some()) {
            values.doubt_plain_numbers(table, column)?;
        }
        Ok(values)
    }

    /// Looks at a column that has plain numbers and no unit.
    fn doubt_plain_numbers(&mut self, table: &TitledTable, column: Column) -> Result<()> {
        let is_plain = |row: &&Row| {
            row.value(column)
                .is_some_and(|it| is_number(it) && it.contains(|c| ('1'..='9').contains(&c)))
        };
        let mut rows = table.rows.iter().filter(is_plain).peekable();
        if split_unit(column.title).1.is_some() || rows.peek().is_none() {
            return Ok(());
        }
        let title = column.title;
        let in_days = rows.find(|row| looks_like_days(row.cell(column.index)));
        let advice = format!("if so, title the column {}", quote(&format!("{title} (days)")));
        match in_days {
            Some(row) if self.has_stamps => {
                return Err(row.fault(column, &format!("looks like a number of days; {advice}")));
            }
            Some(_) => self.notes.push(format!("{} may count in days; {advice}", quote(title))),
            None if self.has_stamps => self.notes.push(format!(
                "the numbers under {} are in the unit of the travel times; for minutes or days, \
                 give it a title like {}",
                quote(title),
                quote(&format!("{title} (min)"))
            )),
            None => {}
        }
        Ok(())
    }

    pub fn number(&mut self, row: &Row, column: Option<Column>) -> Result<Option<f64>> {
        let Some((column, cell)) = column.and_then(|it| Some((it, row.value(it)?))) else {
            return Ok(None);
        };
        let number = self.plain(row, cell).ok_or_else(|| row.fault(column, "is not a number"))?;
        Ok(Some(number))
    }

    fn plain(&mut self, row: &Row, cell: &str) -> Option<f64> {
        let infinite = || means_no_arc(cell).then_some(f64::INFINITY);
        self.decimals.number(row.line, cell).map(Number::to_f64).or_else(infinite)
    }

    pub fn time(&mut self, row: &Row, column: Option<Column>) -> Result<Option<f64>> {
        let cell = column.and_then(|column| Some((column, row.value(column)?)));
        cell.map(|(column, cell)| self.read_time(row, column, cell, true)).transpose()
    }

    pub fn spans(&mut self, row: &Row, column: Option<Column>) -> Result<Vec<[f64; 2]>> {
        let Some((column, cell)) = column.and_then(|it| Some((it, row.value(it)?))) else {
            return Ok(Vec::new());
        };
        let no_span = || row.fault(column, "is not from one time to another, like 8:00-12:30");
        let spans = spans_in(cell).map(|span| {
            let [from, to] = span.ok_or_else(no_span)?;
            Ok([self.read_time(row, column, from, false)?, self.read_time(row, column, to, true)?])
        });
        spans.collect()
    }

    fn read_time(&mut self, row: &Row, column: Column, text: &str, may_end: bool) -> Result<f64> {
        let known = self.columns.iter().find(|it| it.0 == column.index);
        let (_, meaning, has_whole_days) = known.copied().unwrap_or((0, Meaning::Duration, false));
        let (is_moment, unit) = (meaning != Meaning::Duration, self.scale.unit.unwrap_or(1.0));
        let fault = |cause| Err(row.fault(column, cause));
        if let Some(number) = self.plain(row, text) {
            return match split_unit(column.title).1 {
                _ if self.has_dates && is_moment && number.is_normal() => {
                    fault("has no date, and other times have one")
                }
                Some(own) if own != unit => Ok(without_noise(number * own) / unit),
                _ => Ok(number),
            };
        }
        let seconds = match Stamp::parse(text) {
            None => return fault("is not a number or a time"),
            Some(Stamp::Date(_)) if !is_moment => return fault("is a date, and not a duration"),
            Some(Stamp::Date(date)) => {
                let Some((day, origin)) = self.scale.day_of(date).zip(self.scale.origin) else {
                    return fault("has the day and the month in another order than other dates");
                };
                let shift = match (*self.scale.zone.get_or_insert(date.zone), date.zone) {
                    (Some(first), Some(own)) => first - own,
                    (first, own) if first == own || date.seconds.is_none() => 0.0,
                    _ => return fault("and other dates must all have a time zone, or none"),
                };
                let rest = if has_whole_days && may_end { DAY } else { 0.0 };
                (day - origin) as f64 * DAY + date.seconds.unwrap_or(rest) + shift
            }
            Some(_) if is_moment && self.scale.has_several_days => {
                return fault("has no date, and other times are on several days");
            }
            Some(Stamp::Clock(seconds)) if is_in_minutes(column.title, text) => seconds / 60.0,
            Some(Stamp::Clock(seconds) | Stamp::Duration(seconds)) => seconds,
        };
        Ok(seconds / unit)
    }

    /// Returns the notes.
    pub fn finish(self) -> Result<Vec<String>> {
        self.decimals.check_marks().map(|()| self.notes)
    }
}

/// Such as `5:30`, which might be minutes and seconds.
fn is_short_clock(cell: &str) -> bool {
    cell.matches(':').count() == 1 && cell.ends_with(char::is_numeric)
}

/// Whether `5:30` is minutes and seconds.
fn is_in_minutes(title: &str, cell: &str) -> bool {
    let title = title.to_lowercase();
    is_short_clock(cell) && title.contains("m:ss") && !title.contains("h:m")
}

/// Spreadsheets count times in days, which shows where a cell has lost its format.
fn looks_like_days(cell: &str) -> bool {
    let decimals = cell.rsplit(['.', ',']).next().unwrap_or_default();
    let seconds = Number::parse(&cell.replace(',', ".")).map_or(0.5, |it| it.to_f64() * DAY);
    (8..cell.len()).contains(&decimals.len()) && (seconds - seconds.round()).abs() < 1e-3
}

/// 1.1 hours are 3960 seconds, and not a little more.
fn without_noise(seconds: f64) -> f64 {
    if (seconds - seconds.round()).abs() < 1e-6 { seconds.round() } else { seconds }
}

fn times_in(cell: &str, meaning: Meaning) -> Vec<&str> {
    match meaning {
        Meaning::Spans => spans_in(cell).flatten().flatten().collect(),
        _ => vec![cell],
    }
}

/// Dates have dashes too, so a span is split where both sides are times.
fn spans_in(cell: &str) -> impl Iterator<Item = Option<[&str; 2]>> {
    let is_time = |text: &&str| is_number(text) || Stamp::parse(text).is_some();
    let spans = cell.split([';', '|', '\n']).map(str::trim).filter(|span| !span.is_empty());
    spans.map(move |span| {
        let span = Some(span).filter(|span| span.len() <= 2 * LONGEST_STAMP)?;
        let marks =
            [" - ", "–", "..", " to ", "-"].into_iter().flat_map(|it| span.match_indices(it));
        let mut sides =
            marks.map(|(at, mark)| [&span[..at], &span[at + mark.len()..]].map(str::trim));
        sides.find(|sides| sides.iter().all(is_time))
    })
}
