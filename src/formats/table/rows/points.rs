//! Rows of coordinates: points, or strokes with a start and an end.

use std::borrow::Cow;
use std::collections::HashSet;

use super::reader::RowReader;
use crate::formats::costs::Places;
use crate::formats::errors::{at_line, push};
use crate::formats::limits::{MAX_CITIES, MAX_COORDINATE};
use crate::formats::names::tidy;
use crate::formats::number::is_one_of;
use crate::formats::table::cells::Cells;
use crate::formats::table::decimals::{Decimals, is_number};
use crate::formats::table::layout::PointColumns;
use crate::formats::table::layout::parts::Count;
use crate::formats::text::quote;
use crate::formats::titles::TOTALS;
use crate::formats::{Contents, ReadOptions};
use crate::{Metric, Result};

pub(super) struct PointRows<'a> {
    columns: &'a PointColumns,
    places: Places,
    names: Vec<String>,
    count: usize,
    /// The names and places so far, if the table is also one of stops. There, a city may have
    /// several rows.
    seen: Option<HashSet<(String, [u64; 6])>>,
}

impl<'a> PointRows<'a> {
    pub fn new(columns: &'a PointColumns, options: &ReadOptions) -> Self {
        let metric = if columns.is_globe { Metric::GreatCircle } else { Metric::Euclidean };
        Self {
            columns,
            places: Places::new(columns.starts.len(), metric),
            names: Vec::new(),
            count: 0,
            seen: options.has_own_stops.then(HashSet::new),
        }
    }
}

impl RowReader for PointRows<'_> {
    fn read_row(&mut self, line: usize, cells: Cells, decimals: &mut Decimals) -> Result<()> {
        let PointColumns { starts, ends, name, width, is_globe } = self.columns;
        let cells: Vec<Cow<str>> = cells.collect();
        let cell = |index: usize| cells.get(index).map_or("", |cell| cell);
        if let Some(extra) = cells.iter().skip(*width).find(|cell| !cell.is_empty()) {
            return Err(at_line(line, format!("{} is in no column", quote(extra))));
        }
        let mut coordinates = [0.0; 6];
        for (place, &index) in starts.iter().chain(ends).enumerate() {
            let (what, limit) = match (is_globe, place % 2) {
                (true, 0) => ("latitude", 90.0),
                (true, _) => ("longitude", 360.0),
                (false, _) => ("coordinate", MAX_COORDINATE),
            };
            let text = cell(index);
            let value = decimals.cost(line, text).filter(|_| is_number(text)).map(|it| it.to_f64());
            coordinates[place] = value.filter(|value| value.abs() <= limit).ok_or_else(|| {
                at_line(line, format!("{} in column {} is not a {what}", quote(text), index + 1))
            })?;
        }
        if let Some(name) = name.map(cell).filter(|name| is_one_of(name, &TOTALS)) {
            let sum: f64 = self.places.starts.iter().step_by(starts.len()).sum();
            if self.count > 1 && (coordinates[0] - sum).abs() <= 0.01 * sum.abs() {
                return Err(at_line(
                    line,
                    format!("row {} is no city; remove the totals", quote(name)),
                ));
            }
        }
        if let (Some(seen), Some(name)) = (&mut self.seen, name.map(cell))
            && !name.is_empty()
            && !seen.insert((tidy(name), coordinates.map(f64::to_bits)))
        {
            return Ok(());
        }
        if self.count == MAX_CITIES {
            return Err(at_line(line, format!("there are more than {MAX_CITIES} cities")));
        }
        self.count += 1;
        let (start, end) = coordinates.split_at(starts.len());
        start.iter().try_for_each(|&value| push(&mut self.places.starts, value))?;
        end[..ends.len()].iter().try_for_each(|&value| push(&mut self.places.ends, value))?;
        match name.map(cell) {
            Some("") => push(&mut self.names, self.count.to_string()),
            Some(name) => push(&mut self.names, tidy(name)),
            None => Ok(()),
        }
    }

    fn has_city(&self, _: &str) -> bool {
        false
    }

    fn finish(self, count: Option<Count>, options: &ReadOptions) -> Result<Contents> {
        count.map_or(Ok(()), |count| count.check(self.count, self.count))?;
        self.places.into_contents(self.names, options)
    }
}
