//! What each column of a matrix holds.

use super::header::{names_rows, rows_named};
use super::parts::Table;
use crate::formats::names::tidy;
use crate::formats::number::{is_one_of, parse_index};
use crate::formats::table::decimals::{is_number, is_text};
use crate::formats::table::head::{Row, all_equal, column, counts_up, is_text_column};
use crate::formats::table::separator::Separator;
use crate::formats::text::quote;

/// What pandas, R, Julia and MATLAB put before the number of a column that has no name.
const DEFAULT_TITLES: [&str; 7] = ["", "v", "x", "var", "col", "column", "unnamed:"];

#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats::table) enum Role {
    Cost,
    Label,
    Ignored,
    /// Must stay empty.
    Blank,
}

pub(in crate::formats::table) struct MatrixColumns {
    pub roles: Vec<Role>,
    /// The line of the header, and a name for each column of costs.
    pub titles: Option<(usize, Vec<String>)>,
}

impl Table<'_> {
    pub(super) fn is_wrapped(&self, size: usize) -> bool {
        let is_labelled =
            self.body.iter().all(|row| row.cells.len() == size + 1) && self.has_row_numbers();
        self.header.is_none()
            && self.head.dialect.separator == Separator::Spaces
            && self.head.dialect.width != size
            && !is_labelled
            && !is_text_column(self.body, 0)
    }

    /// Whether the first column counts the rows, which pushes the diagonal one column to the right.
    fn has_row_numbers(&self) -> bool {
        let is_extra = if self.head.complete {
            self.body.len() + 1 == self.filled.len()
        } else {
            all_equal(self.diagonal(1))
        };
        // The first city may have a name among the numbers, as a depot often does.
        let named = usize::from(is_text(self.body[0].cell(self.filled[0])));
        is_extra && counts_up(column(&self.body[named..], self.filled[0]))
    }

    pub(super) fn matrix_columns(&self, notes: &mut Vec<String>) -> MatrixColumns {
        let first = self.filled[0];
        let text_columns =
            self.filled.iter().copied().filter(|&index| is_text_column(self.body, index)).take(8);
        let Some(header) = self.header else {
            let label = text_columns.clone().next().or(self.has_row_numbers().then_some(first));
            return MatrixColumns { roles: self.roles_without_header(label), titles: None };
        };
        let (label, has_row_numbers, shift) = self.labels_under(header, text_columns);
        let (mut roles, mut names) = (Vec::new(), Vec::new());
        for index in 0..header.cells.len() + shift {
            let name = index.checked_sub(shift).map_or("", |index| header.cell(index));
            let name = if header.is_comment && index == 0 {
                name.trim_start_matches(['#', ' '])
            } else {
                name
            };
            let cells = || column(self.body, index);
            let is_remark = || {
                let is_city = |label| column(self.body, label).any(|city| is_one_of(city, &[name]));
                cells().any(is_text)
                    && !cells().any(is_number)
                    && label.is_some_and(|label| !is_city(label))
            };
            roles.push(if label == Some(index) {
                Role::Label
            } else if index == first && (has_row_numbers || (name.is_empty() && counts_up(cells())))
            {
                Role::Ignored
            } else if name.is_empty()
                && !cells().any(is_number)
                && (names.is_empty()
                    || label.is_some_and(|label| label > first && index.abs_diff(label) == 1))
            {
                // A region or a family, beside the name.
                Role::Ignored
            } else if name.is_empty() {
                Role::Blank
            } else if is_remark() {
                notes.push(format!("column {} holds no costs and is left out", quote(name)));
                Role::Ignored
            } else {
                names.push(tidy(name));
                Role::Cost
            });
        }
        let are_unnamed = |label| rows_named(header, self.body, label) == 0 && are_defaults(&names);
        MatrixColumns {
            roles,
            titles: (!label.is_some_and(are_unnamed)).then_some((header.line, names)),
        }
    }

    /// The column of names, whether the first column only counts the rows, and by how many cells
    /// the header is too far to the left.
    fn labels_under(
        &self,
        header: &Row,
        text_columns: impl Iterator<Item = usize>,
    ) -> (Option<usize>, bool, usize) {
        let first = self.filled[0];
        let best_match =
            text_columns.min_by_key(|&index| usize::MAX - rows_named(header, self.body, index));
        let corner = header.cell(first);
        let is_numbered = header.has_numbers() && !is_number(corner);
        let has_ids = corner.is_empty() && !self.has_row_numbers();
        let lacks_corner = header.cells.len() + 1 == self.head.dialect.width && !corner.is_empty();
        let may_be_label = is_numbered || has_ids || lacks_corner;
        let label = best_match.or((may_be_label && names_rows(header, self.body)).then_some(first));
        let has_row_numbers = label.is_none() && self.has_row_numbers();
        let is_shifted = lacks_corner
            && (label == Some(first) || has_row_numbers)
            && header.filled() < self.filled.len();
        (label, has_row_numbers, usize::from(is_shifted))
    }

    /// A blank column on the left is a margin, unless it may be a city that no arc leads to.
    fn roles_without_header(&self, label: Option<usize>) -> Vec<Role> {
        let (first, width) = (self.filled[0], self.head.dialect.width);
        let is_dense = 2 * self.body[0].filled() > width;
        let has_margin = label == Some(first)
            || if self.head.complete { self.body.len() + first <= width } else { is_dense };
        let role = |index| match index {
            _ if label == Some(index) => Role::Label,
            _ if has_margin && index < first => Role::Blank,
            _ => Role::Cost,
        };
        (0..width).map(role).collect()
    }
}

/// Whether the titles only number the columns.
fn are_defaults(titles: &[String]) -> bool {
    let number = |title: &'_ String| {
        let (word, digits) = title.split_at(title.find(|c: char| c.is_ascii_digit())?);
        parse_index(digits)
            .filter(|_| is_one_of(word.trim_end_matches([' ', '_']), &DEFAULT_TITLES))
    };
    let numbers: Option<Vec<_>> = titles.iter().map(number).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|one, next| one + 1 == *next))
}
