//! The second step: what the rows of a table are, and what each column holds.
//!
//! [`header`] finds where the table begins. Each other file asks whether the rows have its shape.

mod arcs;
mod header;
mod matrix;
pub(super) mod parts;
mod points;
mod triangle;

pub(super) use self::arcs::ArcColumns;
use self::header::Parts;
use self::parts::{Count, Table};
pub(super) use self::points::PointColumns;
pub(super) use self::triangle::Triangle;
use super::cells::Dialect;
use super::decimals::{Decimals, is_number};
use super::head::{Head, Row, column, filled_columns};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::errors::at_line;
use crate::formats::limits::MAX_CITIES;
use crate::formats::names::may_name_rule;
use crate::formats::text::quote;

pub(super) use self::matrix::{MatrixColumns, Role};

pub(super) struct Layout<'a> {
    pub dialect: Dialect,
    pub decimals: Decimals<'a>,
    /// Bytes before the first row of costs.
    pub offset: usize,
    pub count: Option<Count>,
    pub shape: Shape,
    pub notes: Vec<String>,
}

pub(super) enum Shape {
    Matrix(MatrixColumns),
    Triangle(Triangle),
    Arcs(ArcColumns),
    Points(PointColumns),
    /// A count, then the costs of so many cities wrapped into lines in any way.
    Wrapped(usize),
}

impl<'a> Layout<'a> {
    pub fn of(head: &Head, options: &'a ReadOptions) -> Result<Self> {
        let mut notes = Vec::new();
        let triangle = Triangle::of(head);
        let parts = match &triangle {
            Some((_, start)) => Parts::above(head, None, *start),
            None => Parts::of(head, &mut notes)?,
        };
        let count = parts.count;
        if let Some(Count { line, cities, .. }) = count.filter(|count| count.cities > MAX_CITIES) {
            let cause = format!("{cities} cities are too many: the limit is {MAX_CITIES}");
            return Err(at_line(line, cause));
        }
        let above = &head.rows[..parts.header.unwrap_or(parts.body)];
        let mut comments = above.iter().filter(|row| row.is_comment);
        notes.extend(comments.find_map(|row| head.dialect.doubt_comment(row.line, &row.cells)));
        notes.extend(above.iter().find_map(|row| doubt_title(row, head)));

        let body = without_windows(&head.rows[parts.body..], count);
        let header = parts.header.map(|index| &head.rows[index]);
        let padded = header.and_then(|header| header::with_corner(head, header, body));
        let header = padded.as_ref().or(header);
        let table = Table { head, header, body, filled: filled_columns(body) };
        let shape = match triangle {
            Some((triangle, _)) => {
                let note = "the rows form a triangle, which is taken as half of a symmetric table";
                notes.extend((!options.symmetric).then(|| note.to_owned()));
                Shape::Triangle(triangle)
            }
            None => table.shape(count, options, &mut notes)?,
        };
        if !matches!(shape, Shape::Arcs(_)) {
            options.refuse_choice_of_costs()?;
        }
        let numbers = table.filled.iter().filter(|&&index| shape.has_numbers_in(index));
        let numbers = numbers.flat_map(|&index| column(body, index));
        let decimals = Decimals::new(head.dialect.separator, numbers, options);
        Ok(Self { dialect: head.dialect, decimals, offset: body[0].offset, count, shape, notes })
    }
}

/// A note if a row above the table has nearly as many numbers as a row of it, or may
/// state a rule, such as `Vehicles: 3`.
fn doubt_title(row: &Row, head: &Head) -> Option<String> {
    let numbers = row.cells.iter().filter(|cell| is_number(cell)).count();
    let title = row.cells.join(" ");
    if may_name_rule(&title) && title.contains(|c: char| c.is_ascii_digit()) {
        return Some(format!(
            "line {}: {} is a title, and sets no rule",
            row.line,
            quote(title.trim())
        ));
    }
    (!row.is_comment && numbers >= 3 && numbers + 2 >= head.dialect.width && numbers > row.texts())
        .then(|| format!("line {} is skipped as a title, though it looks like a row", row.line))
}

/// A count and a matrix may be followed by a time window for each city.
fn without_windows<'a>(body: &'a [Row<'a>], count: Option<Count>) -> &'a [Row<'a>] {
    let parts = count.and_then(|count| body.split_at_checked(count.cities));
    let fit = |(matrix, windows): &(&[Row], &[Row])| {
        matrix.iter().all(|row| row.filled() == matrix.len())
            && windows.iter().all(|row| row.filled() == 2)
    };
    parts.filter(fit).map_or(body, |(matrix, _)| matrix)
}

impl Table<'_> {
    /// What a header declares comes first, and a matrix last.
    fn shape(
        &self,
        count: Option<Count>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Shape> {
        Ok(if let Some(columns) = self.titled_points(options, notes) {
            Shape::Points(columns)
        } else if let Some(columns) = self.titled_arcs(options, notes)? {
            Shape::Arcs(columns)
        } else if let Some(columns) = self.untitled_points(count, options) {
            notes.push(columns.guess());
            Shape::Points(columns)
        } else if let Some(columns) = self.untitled_arcs(count, options)? {
            Shape::Arcs(columns)
        } else if let Some(count) = count.filter(|count| self.is_wrapped(count.cities)) {
            Shape::Wrapped(count.cities)
        } else {
            Shape::Matrix(self.matrix_columns(notes))
        })
    }
}

impl Shape {
    fn has_numbers_in(&self, column: usize) -> bool {
        match self {
            Self::Matrix(columns) => columns.roles.get(column) == Some(&Role::Cost),
            Self::Triangle(triangle) => column > 0 || !triangle.has_labels,
            Self::Arcs(columns) => column == columns.cost,
            Self::Points(columns) => {
                columns.starts.contains(&column) || columns.ends.contains(&column)
            }
            Self::Wrapped(_) => false,
        }
    }
}
