//! Rows that grow or shrink by one cost each: half of a symmetric matrix.

use super::reader::RowReader;
use crate::Result;
use crate::formats::bad_costs::not_a_cost;
use crate::formats::costs::Costs;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, push};
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::names::tidy;
use crate::formats::table::cells::Cells;
use crate::formats::table::decimals::Decimals;
use crate::formats::table::layout::Triangle;
use crate::formats::table::layout::parts::Count;
use crate::formats::tsplib::weights::WeightFormat;
use crate::formats::{Contents, ReadOptions};

pub(super) struct TriangleRows<'a> {
    triangle: &'a Triangle,
    entries: Entries,
    names: Vec<String>,
    rows: usize,
    last_line: usize,
}

impl<'a> TriangleRows<'a> {
    pub fn new(triangle: &'a Triangle) -> Self {
        Self { triangle, entries: Entries::expecting(0), names: Vec::new(), rows: 0, last_line: 0 }
    }
}

impl RowReader for TriangleRows<'_> {
    fn read_row(&mut self, line: usize, mut cells: Cells, decimals: &mut Decimals) -> Result<()> {
        let Triangle { is_upper, first_width, has_labels, .. } = *self.triangle;
        let label = has_labels.then(|| cells.next().unwrap_or_default());
        let mut costs = Vec::new();
        for (column, cell) in cells.filter(|cell| !cell.is_empty()).enumerate() {
            let cost = decimals.cost(line, &cell);
            push(&mut costs, cost.ok_or_else(|| not_a_cost(line, self.rows, column, &cell))?)?;
        }
        let (found, step) = (costs.len(), if is_upper { -1 } else { 1 });
        let expected = first_width.checked_add_signed(step * self.rows as isize);
        if expected != Some(found) || found >= MAX_MATRIX_CITIES {
            let expected = expected.unwrap_or(0);
            let cause = format!("expected {expected} costs in this row of a triangle, not {found}");
            return Err(at_line(line, cause));
        }
        costs.into_iter().try_for_each(|cost| self.entries.push(cost))?;
        (self.rows, self.last_line) = (self.rows + 1, line);
        label.map_or(Ok(()), |label| push(&mut self.names, tidy(&label)))
    }

    fn has_city(&self, name: &str) -> bool {
        self.triangle.titles.iter().any(|title| title == name)
    }

    fn finish(mut self, count: Option<Count>, options: &ReadOptions) -> Result<Contents> {
        let Triangle { is_upper, first_width, has_diagonal: diagonal, ref titles, .. } =
            *self.triangle;
        let longest = if is_upper { first_width } else { first_width + self.rows - 1 };
        let size = longest + usize::from(!diagonal);
        if self.rows < longest {
            let cause = format!("the triangle has {} of its {longest} rows", self.rows);
            return Err(at_line(self.last_line, cause));
        }
        count.map_or(Ok(()), |count| count.check(size, size))?;
        let format = if is_upper {
            WeightFormat::Upper { diagonal }
        } else {
            WeightFormat::Lower { diagonal }
        };
        self.entries.mirror(size, &|row| format.columns(row, size))?;

        // Without a diagonal, one city has a column and no row.
        let mut names = if self.names.is_empty() { titles.clone() } else { self.names };
        if names.len() + 1 == size && self.triangle.has_labels {
            match (is_upper, titles.first(), titles.last()) {
                (true, _, Some(last)) => names.push(last.clone()),
                (false, Some(first), _) => names.insert(0, first.clone()),
                _ => {}
            }
        }
        names.truncate(if names.len() == size { size } else { 0 });
        Costs::Matrix(size, self.entries).finish(names, options)
    }
}
