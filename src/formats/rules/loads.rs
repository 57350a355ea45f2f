//! The columns of a load, one for each dimension, such as `demand_kg` and `demand_m3`.

use super::titled::{Column, Row};
use super::values::Values;
use crate::Result;
use crate::formats::errors::at_line;
use crate::formats::names::key_of;
use crate::formats::titles::{Role, first_word};

const MOST_DIMENSIONS: usize = 16;

pub(super) struct LoadColumns<'a>(Vec<Option<Column<'a>>>);

impl<'a> LoadColumns<'a> {
    /// `dimensions` are what the titles of the first load call them. The columns go by those
    /// names if they all have one, and else by their order.
    pub fn new(
        line: usize,
        columns: &[Column<'a>],
        role: Role,
        dimensions: &mut Vec<String>,
    ) -> Result<Self> {
        let columns: Vec<_> = columns.iter().copied().filter(|it| it.role == role).collect();
        if columns.len() > MOST_DIMENSIONS {
            return Err(at_line(line, format!("a load has {MOST_DIMENSIONS} dimensions at most")));
        }
        let name = |column: &Column| {
            let title = column.title.trim_start_matches(|c: char| !c.is_alphabetic());
            key_of(&title[first_word(title).len()..])
        };
        if dimensions.is_empty() {
            dimensions.extend(columns.iter().map(name));
        }
        let named = |dimension: &String| columns.iter().copied().find(|it| name(it) == *dimension);
        let by_name: Vec<_> = dimensions.iter().map(named).collect();
        Ok(Self(match by_name.iter().flatten().count() == columns.len() {
            true => by_name,
            false => columns.into_iter().map(Some).collect(),
        }))
    }

    /// `None` if the row has no amount at all. Otherwise `blank` stands for those that it lacks.
    pub fn read(&self, row: &Row, values: &mut Values, blank: f64) -> Result<Option<Vec<f64>>> {
        let amounts = self.0.iter().map(|&column| values.number(row, column));
        let amounts = amounts.collect::<Result<Vec<_>>>()?;
        let has_any = amounts.iter().any(Option::is_some);
        Ok(has_any.then(|| amounts.iter().map(|amount| amount.unwrap_or(blank)).collect()))
    }
}
