//! Whether the rows are a triangle: each one cost longer, or shorter, than the last.

use crate::formats::names::tidy;
use crate::formats::number::{means_no_arc, parse_index};
use crate::formats::table::decimals::is_text;
use crate::formats::table::head::{Head, Row, column, counts_up};

const FEWEST_ROWS: usize = 3;

pub(in crate::formats::table) struct Triangle {
    pub is_upper: bool,
    pub has_diagonal: bool,
    pub has_labels: bool,
    /// The costs in the first row.
    pub first_width: usize,
    /// The names above the columns, if any.
    pub titles: Vec<String>,
}

impl Triangle {
    /// With the index of its first row.
    pub(super) fn of(head: &Head) -> Option<(Self, usize)> {
        let rows = &head.rows;
        // Padded with blanks, the rows are a matrix, whose blanks are missing arcs.
        if rows.len() < FEWEST_ROWS || rows[rows.len() - 2].cells.len() == rows.last()?.cells.len()
        {
            return None;
        }
        let (last_labels, last) = (column(&rows[rows.len() - FEWEST_ROWS..], 0), rows.last()?);
        let numbers: Vec<_> = last_labels.filter_map(parse_index).collect();
        let is_numbered = numbers.len() == FEWEST_ROWS
            && numbers.is_sorted_by(|one, next| one + 1 == *next)
            && rows.iter().any(|row| counts_up(filled(row)) && row.filled() >= FEWEST_ROWS);
        let has_labels = is_text(last.cell(0)) || is_numbered;
        let width = |row: &Row| {
            let is_labelled = is_text(row.cell(0)) || is_numbered;
            let costs = filled(row).skip(usize::from(has_labels));
            (is_labelled == has_labels && !costs.clone().any(is_text)).then(|| costs.count())
        };
        let widths: Vec<_> = rows.iter().rev().map_while(width).collect();
        let is_upper = widths.first()? < widths.get(1)?;
        let steps =
            |pair: &&[usize]| pair[usize::from(!is_upper)] + 1 == pair[usize::from(is_upper)];
        let mut height = 1 + widths.windows(2).take_while(steps).count();
        // A line of column numbers can continue an upper triangle.
        height -=
            usize::from(is_numbered && counts_up(filled(&rows[rows.len() - height])) && is_upper);
        let start = rows.len() - height;
        let (above, body, first_width) =
            (&rows[..start], &rows[start..], widths[height.max(1) - 1]);

        let has_tip = if is_upper { widths[0] <= 1 || !head.complete } else { first_width <= 1 };
        let is_heading = |row: &Row| row.texts() > 0 || row.filled() == 1 || counts_up(filled(row));
        if height < FEWEST_ROWS || !has_tip || !above.iter().all(is_heading) {
            return None;
        }
        let is_on_diagonal = |row: &Row| {
            let mut costs = filled(row).skip(usize::from(has_labels));
            let cell = if is_upper { costs.next() } else { costs.last() };
            cell.is_some_and(|cell| {
                means_no_arc(cell) || cell.bytes().all(|it| b"0.,".contains(&it))
            })
        };
        let titles = above.last().filter(|row| row.filled() + 1 >= height && row.filled() > 1);
        let titles = titles.map(|row| filled(row).map(tidy).collect()).unwrap_or_default();
        let has_diagonal = body.iter().all(is_on_diagonal);
        Some((Self { is_upper, has_diagonal, has_labels, first_width, titles }, start))
    }
}

fn filled<'a>(row: &'a Row) -> impl Iterator<Item = &'a str> + Clone {
    row.cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty())
}
