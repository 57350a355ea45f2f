//! A table of vehicles or machines, with a row for each kind.

use super::breaks::MAY_SPLIT;
use super::cities::{find, items_in};
use super::loads::LoadColumns;
use super::titled::{Column, Row, TitledTable, column_of};
use super::values::{Meaning, Values};
use crate::formats::errors::{at_line, on_line, push};
use crate::formats::limits::MAX_VEHICLES;
use crate::formats::names::{shortened, tidy};
use crate::formats::number::{is_one_of, parse_index};
use crate::formats::titles::{Role, TOTALS};
use crate::formats::{Contents, Names, ReadOptions};
use crate::{Result, Vehicle};

const NAME: Role = Role::named("vehicle");
const COUNT: Role = Role::named("vehicle_count");
const DEPOT: Role = Role::named("vehicle_depot");
const FIRST: Role = Role::named("vehicle_first");
const LAST: Role = Role::named("vehicle_last");
const CAPACITY: Role = Role::named("capacity");
const SHIFT: Role = Role::named("shift");
const SHIFT_START: Role = Role::named("shift_start");
const SHIFT_END: Role = Role::named("shift_end");
const MAX_LENGTH: Role = Role::named("max_length");
const FIXED_COST: Role = Role::named("fixed_cost");
const MUST_BE_USED: Role = Role::named("must_be_used");
const ALLOWED: Role = Role::named("allowed");
const BREAKS: Role = Role::named("breaks");

pub(super) const ROLES: [Role; 15] = [
    NAME,
    COUNT,
    DEPOT,
    FIRST,
    LAST,
    CAPACITY,
    SHIFT,
    SHIFT_START,
    SHIFT_END,
    MAX_LENGTH,
    FIXED_COST,
    MUST_BE_USED,
    ALLOWED,
    BREAKS,
    MAY_SPLIT,
];
pub(super) const TELLING_ROLES: [Role; 6] =
    [COUNT, CAPACITY, SHIFT, MAX_LENGTH, FIXED_COST, ALLOWED];

fn meaning(column: Column) -> Option<Meaning> {
    match column.role {
        SHIFT_START => Some(Meaning::Start),
        SHIFT_END => Some(Meaning::End),
        SHIFT | BREAKS => Some(Meaning::Spans),
        _ => None,
    }
}

/// The vehicles take the place of any that the file of costs has.
pub(super) fn add(table: &TitledTable, contents: &mut Contents) -> Result<()> {
    let (columns, others) = table.columns(&ROLES)?;
    let has_numbers = |it: &Column| {
        meaning(*it).is_some() || [CAPACITY, MAX_LENGTH, FIXED_COST].contains(&it.role)
    };
    let numeric: Vec<_> = columns.iter().copied().filter(has_numbers).collect();
    let (options, usual_ends) = (ReadOptions::default(), contents.ends());
    let capacity =
        LoadColumns::new(table.header.line, &columns, CAPACITY, &mut contents.dimensions)?;
    let values = Values::new(table, &numeric, meaning, &mut contents.timescale, &options)?;
    let names = Names::of(&contents.instance);
    let mut reader = Reader { columns: &columns, capacity, values, names, usual_ends };
    let (mut kinds, mut total) = (Vec::new(), 0);
    for row in table.plain_rows() {
        let (row, count) = row.and_then(|row| Ok((row, reader.count(row)?)))?;
        if count > MAX_VEHICLES - total {
            return Err(at_line(row.line, format!("the limit is {MAX_VEHICLES} vehicles")));
        }
        total += count;
        let name = reader.text(row, NAME).map(|(_, name)| tidy(name));
        if name.as_ref().is_some_and(|name| is_one_of(name, &TOTALS)) {
            return Err(at_line(row.line, "this row is no vehicle; remove the totals"));
        }
        push(&mut kinds, (row.line, name, reader.vehicle(row)?, count))?;
    }
    if total == 0 {
        return Err(at_line(table.header.line, "the table has no vehicle"));
    }
    contents.notes.extend(reader.values.finish()?);
    contents.notes.extend(table.notes_on_left_out(&others, "vehicles"));
    if contents.remove_vehicles() > 0 {
        contents.notes.push("the table replaces the vehicles that the file gives".to_owned());
    }
    for (line, name, vehicle, count) in kinds.into_iter().filter(|kind| kind.3 > 0) {
        on_line(line, contents.add_vehicles(&vehicle, count))?;
        let names = &mut contents.instance.rules.fleet.names;
        for number in 1..=count {
            let name = match &name {
                Some(name) if count == 1 => name.clone(),
                Some(name) => format!("{} {number}", shortened(name)),
                None => format!("vehicle {}", names.len() + 1),
            };
            push(names, name)?;
        }
    }
    Ok(())
}

struct Reader<'a> {
    columns: &'a [Column<'a>],
    capacity: LoadColumns<'a>,
    values: Values<'a>,
    names: Names<'a>,
    /// Those of the instance, for a vehicle that names none.
    usual_ends: [Option<usize>; 2],
}

impl<'a> Reader<'a> {
    fn column(&self, role: Role) -> Option<Column<'a>> {
        column_of(self.columns, role)
    }

    fn text<'r>(&self, row: &'r Row, role: Role) -> Option<(Column<'a>, &'r str)> {
        let column = self.column(role)?;
        Some((column, row.value(column)?))
    }

    fn count(&self, row: &Row) -> Result<usize> {
        let Some((column, count)) = self.text(row, COUNT) else { return Ok(1) };
        parse_index(count).ok_or_else(|| row.fault(column, "is not a count"))
    }

    /// `None` if the row does not say, and `Some(None)` for an open end.
    fn end(&self, row: &Row, role: Role) -> Result<Option<Option<usize>>> {
        let Some((column, word)) = self.text(row, role) else { return Ok(None) };
        match find(word, &self.names) {
            Err(_) if is_one_of(word, &["open", "any"]) => Ok(Some(None)),
            Err(cause) => Err(row.fault(column, &format!("is no end of a route: {cause}"))),
            Ok(city) => Ok(Some(Some(city))),
        }
    }

    /// A blank cell is an open end. With no column, a round trip returns to its own start.
    fn ends(&self, row: &Row) -> Result<[Option<usize>; 2]> {
        let [usual_first, usual_last] = self.usual_ends;
        let depot = self.end(row, DEPOT)?;
        let end = |role, usual: Option<usize>| {
            let unsaid = usual.filter(|_| self.column(role).is_none());
            self.end(row, role).map(|end| end.or(depot).unwrap_or(unsaid))
        };
        let first = end(FIRST, usual_first)?;
        let returns = usual_first.is_some() && usual_first == usual_last;
        Ok([first, end(LAST, first.filter(|_| returns).or(usual_last))?])
    }

    fn vehicle(&mut self, row: &Row) -> Result<Vehicle> {
        let ([first, last], line) = (self.ends(row)?, row.line);
        let mut vehicle = Vehicle::new(first, last);
        if let Some(capacity) = self.capacity.read(row, &mut self.values, f64::INFINITY)? {
            on_line(line, vehicle.set_capacity(&capacity))?;
        }
        let [start, end] = self.shift(row)?;
        on_line(line, vehicle.set_shift(start, end))?;
        if let Some(length) = self.values.number(row, self.column(MAX_LENGTH))? {
            on_line(line, vehicle.set_max_length(length))?;
        }
        if let Some(cost) = self.values.number(row, self.column(FIXED_COST))? {
            on_line(line, vehicle.set_fixed_cost(cost))?;
        }
        vehicle.set_must_be_used(row.switch(self.column(MUST_BE_USED))?.unwrap_or(false))?;
        if let Some((_, list)) = self.text(row, ALLOWED) {
            let cities = items_in(list, |word| find(word, &self.names));
            vehicle.set_allowed(&cities.map_err(|cause| at_line(line, cause))?)?;
        }
        let may_split = row.switch(self.column(MAY_SPLIT))?.unwrap_or(true);
        for [from, to] in self.values.spans(row, self.column(BREAKS))? {
            on_line(line, vehicle.add_break(from, to, may_split))?;
        }
        Ok(vehicle)
    }

    fn shift(&mut self, row: &Row) -> Result<[f64; 2]> {
        let start = self.values.time(row, self.column(SHIFT_START))?;
        let end = self.values.time(row, self.column(SHIFT_END))?;
        match (&self.values.spans(row, self.column(SHIFT))?[..], start.or(end)) {
            ([], _) => Ok([start.unwrap_or(0.0), end.unwrap_or(f64::INFINITY)]),
            (&[shift], None) => Ok(shift),
            _ => Err(at_line(row.line, "a vehicle has one shift; give the rest as its breaks")),
        }
    }
}
