//! A table of rules, with a row for each city that has some. A city may have several rows: one for
//! each of its windows, of the cities before it, or of its pickups.

use super::cities::{Stop, city_column, city_of, find};
use super::links::Links;
use super::loads::LoadColumns;
use super::titled::{Column, Row, TitledTable, column_of};
use super::values::{Meaning, Values};
use crate::formats::errors::{at_line, on_line, push};
use crate::formats::table::cells::is_comment;
use crate::formats::text::quote;
use crate::formats::titles::{
    AFTER, DEMAND, DUE, EARLIEST, GROUP, LATEST, NAME, PICKUP, RULES_OF_STOPS, SERVICE, SET,
    SKIP_COST, SUPPLY, WEIGHT, WINDOW,
};
use crate::formats::{Contents, Names, ReadOptions, titles};
use crate::{Instance, Result};

fn meaning(column: Column) -> Option<Meaning> {
    match column.role {
        EARLIEST => Some(Meaning::Start),
        LATEST | DUE => Some(Meaning::End),
        WINDOW => Some(Meaning::Spans),
        SERVICE => Some(Meaning::Duration),
        _ => None,
    }
}

fn has_numbers(column: &Column) -> bool {
    ![PICKUP, AFTER, GROUP, SET].contains(&column.role)
}

pub(super) fn add(table: &TitledTable, contents: &mut Contents) -> Result<()> {
    let (mut columns, mut others) = table.columns(&RULES_OF_STOPS)?;
    // "Weight" is as likely to be kilograms, and "open" or "ready" to say yes or no.
    let has_dues = column_of(&columns, DUE).is_some();
    let is_no_rule = |column: &mut Column| {
        let mut cells = table.values(*column).peekable();
        let is_wordy = cells.peek().is_some() && !cells.any(|it| it.contains(char::is_numeric));
        let is_doubtful = column.role.rank(column.title) != Some(0) || column.role.is_load();
        (column.role == WEIGHT && !has_dues) || (has_numbers(column) && is_doubtful && is_wordy)
    };
    let no_rules: Vec<_> = columns.extract_if(.., is_no_rule).map(|it| it.index).collect();
    let names = Names::of(&contents.instance);
    let city_column = city_column(table, &others, &names);
    let rows =
        rows_by_city(table, city_column, column_of(&columns, PICKUP), &names, &mut contents.notes)?;

    let (line, dimensions) = (table.header.line, &mut contents.dimensions);
    let demand = LoadColumns::new(line, &columns, DEMAND, dimensions)?;
    let supply = LoadColumns::new(line, &columns, SUPPLY, dimensions)?;
    let numeric: Vec<_> = columns.iter().copied().filter(has_numbers).collect();
    let options = ReadOptions::default();
    let values = Values::new(table, &numeric, meaning, &mut contents.timescale, &options)?;
    let links = Links::read(&rows, &columns, &names)?;
    let mut reader = Reader { columns: &columns, values, demand, supply };
    for of_city in rows.chunk_by(|one, other| one.city == other.city) {
        reader.add_city(of_city, &mut contents.instance)?;
    }
    contents.notes.extend(reader.values.finish()?);
    links.add(&mut contents.instance)?;

    others.retain(|&index| {
        let title = table.header.cell(index);
        let is_label = NAME.is_in(title) || titles::is_id(title) || titles::is_axis(title);
        Some(index) != city_column && !is_label
    });
    others.extend(no_rules);
    contents.notes.extend(table.notes_on_left_out(&others, "stops"));
    contents.notes.extend(column_of(&columns, GROUP).and_then(|it| note_on_no_group(table, it)));
    Ok(())
}

/// `NA` might have been North America.
fn note_on_no_group(table: &TitledTable, column: Column) -> Option<String> {
    let is_word = |row: &&Row| {
        row.value(column).is_none() && row.cell(column.index).contains(char::is_alphabetic)
    };
    let word = table.rows.iter().find(is_word)?.cell(column.index);
    Some(format!("{} under {} is taken as no group", quote(word), quote(column.title)))
}

/// In the order of the cities, and of the lines.
fn rows_by_city<'a>(
    table: &'a TitledTable,
    column: Option<usize>,
    pickups: Option<Column>,
    names: &Names,
    notes: &mut Vec<String>,
) -> Result<Vec<Stop<'a>>> {
    let has_all = table.rows.len() == names.size();
    if column.is_none() && !has_all && !table.rows.is_empty() {
        let cause = "a table without a column \"city\" needs one row for each city";
        return Err(at_line(table.header.line, cause));
    }
    let (mut stops, mut footnote) = (Vec::new(), None);
    for (position, row) in table.rows.iter().enumerate() {
        let by_name = |column| city_of(row, column, has_all.then_some(position), names);
        match column.map_or(Ok(position), by_name) {
            Err(_) if is_comment(row.cell(0).as_bytes()) => {}
            Err(_) if row.is_footnote() => drop(footnote.get_or_insert(row)),
            Err(cause) => return Err(at_line(row.line, cause)),
            Ok(city) => {
                table.check_width(row)?;
                let pickup = pickups.and_then(|column| Some(find(row.value(column)?, names)));
                let pickup = pickup.transpose().map_err(|cause| {
                    at_line(
                        row.line,
                        format!("\"pickup\" names the city that a load comes from, but {cause}"),
                    )
                })?;
                push(&mut stops, Stop { city, row, pickup })?;
            }
        }
    }
    notes.extend(footnote.map(|row| format!("{} is taken as a footnote", quote(row.cell(0)))));
    stops.sort_unstable_by_key(|stop| (stop.city, stop.row.line));
    Ok(stops)
}

struct Reader<'a> {
    columns: &'a [Column<'a>],
    values: Values<'a>,
    demand: LoadColumns<'a>,
    supply: LoadColumns<'a>,
}

impl Reader<'_> {
    fn add_city(&mut self, rows: &[Stop], instance: &mut Instance) -> Result<()> {
        let (city, line) = (rows[0].city, rows[0].row.line);
        let mut value = |role| {
            let column = column_of(self.columns, role);
            the_same_in_all(rows, instance, |Stop { row, .. }| match column.and_then(meaning) {
                Some(_) => self.values.time(row, column),
                None => self.values.number(row, column),
            })
        };
        let (skip_cost, service) = (value(SKIP_COST)?, value(SERVICE)?);
        let (due, weight) = (value(DUE)?, value(WEIGHT)?);
        // With a skip cost, a window that holds no time is no fault.
        if let Some(cost) = skip_cost {
            on_line(line, instance.set_skip_cost(city, cost))?;
        }
        if let Some(duration) = service {
            on_line(line, instance.set_service_time(city, duration))?;
        }
        if let Some(time) = due {
            on_line(line, instance.set_due(city, time, weight.unwrap_or(1.0)))?;
        }
        self.add_windows(rows, instance)?;
        self.add_loads(rows, instance)
    }

    fn add_windows(&mut self, rows: &[Stop], instance: &mut Instance) -> Result<()> {
        let [earliest, latest, window] =
            [EARLIEST, LATEST, WINDOW].map(|role| column_of(self.columns, role));
        let mut windows = Vec::new();
        for &Stop { row, .. } in rows {
            let sides = [self.values.time(row, earliest)?, self.values.time(row, latest)?];
            let spans = self.values.spans(row, window)?.into_iter().map(|span| span.map(Some));
            for sides in spans.chain((sides != [None; 2]).then_some(sides)) {
                push(&mut windows, (row.line, sides))?;
            }
        }
        // The two sides of one window may stand on different rows.
        let only = |side: usize| {
            let mut times = windows.iter().filter_map(|window| window.1[side]);
            times.next().filter(|&first| times.all(|time| time == first))
        };
        if let Some((from, to)) = only(0).zip(only(1)).filter(|(from, to)| from <= to) {
            windows = vec![(windows[0].0, [Some(from), Some(to)])];
        }
        // In ascending order, each window is added at the end.
        let opening = |window: &(usize, [Option<f64>; 2])| window.1[0].unwrap_or(0.0);
        windows.sort_unstable_by(|one, other| opening(one).total_cmp(&opening(other)));
        let (city, old) = (rows[0].city, instance.rules.timing(rows[0].city));
        for (number, (line, [from, to])) in windows.into_iter().enumerate() {
            let set = if number == 0 { Instance::set_window } else { Instance::add_window };
            let (from, to) = (from.unwrap_or(old.earliest), to.unwrap_or(old.latest));
            on_line(line, set(instance, city, from, to))?;
        }
        Ok(())
    }

    /// On a row with a pickup, the demand comes from there and not from the route's start.
    fn add_loads(&mut self, rows: &[Stop], instance: &mut Instance) -> Result<()> {
        let (city, line) = (rows[0].city, rows[0].row.line);
        let mut pairs = Vec::new();
        let demand = the_same_in_all(rows, instance, |Stop { row, pickup, .. }| {
            let load = self.demand.read(row, &mut self.values, 0.0)?;
            let Some(pickup) = pickup else { return Ok(load) };
            push(&mut pairs, (pickup, row.line, load.unwrap_or_default())).map(|()| None)
        })?;
        let supply = the_same_in_all(rows, instance, |stop| {
            self.supply.read(stop.row, &mut self.values, 0.0)
        })?;
        if let Some(load) = demand {
            on_line(line, instance.set_demand(city, &load))?;
        }
        if let Some(load) = supply {
            on_line(line, instance.set_supply(city, &load))?;
        }
        // Rows that only add a window repeat the pickup.
        pairs.sort_unstable_by_key(|pair| (pair.0, pair.1));
        pairs.dedup_by(|again, first| again.0 == first.0 && again.2 == first.2);
        for (pickup, line, load) in pairs {
            on_line(line, instance.add_pair(pickup, city, &load))?;
        }
        Ok(())
    }
}

/// The value that the rows of a city give, if any does.
fn the_same_in_all<T: PartialEq>(
    rows: &[Stop],
    instance: &Instance,
    mut read: impl FnMut(Stop) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let mut first: Option<(usize, T)> = None;
    for &stop in rows {
        let Stop { city, row, .. } = stop;
        match (&first, read(stop)?) {
            (Some((line, known)), Some(value)) if *known != value => {
                let cause = format!("{} has another value on line {line}", instance.label(city));
                return Err(at_line(row.line, cause));
            }
            (None, Some(value)) => first = Some((row.line, value)),
            _ => {}
        }
    }
    Ok(first.map(|(_, value)| value))
}
