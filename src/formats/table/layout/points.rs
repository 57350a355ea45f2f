//! Whether the rows are coordinates, and which columns hold them.

use std::collections::HashSet;

use super::header::{arc_ends, names_rows};
use super::parts::{Count, Table};
use crate::Metric;
use crate::base::StableSort;
use crate::formats::number::parse_index;
use crate::formats::table::decimals::{is_number, is_text};
use crate::formats::table::head::{Row, all_equal, column, counts_up, is_text_column};
use crate::formats::text::quote;
use crate::formats::titles::{END, LATITUDE, LONGITUDE, Role, X, Y, Z, is_axis, words};
use crate::formats::{ReadOptions, titles};

/// The titles of a wider table are not searched, since it can only be a matrix.
const MOST_COLUMNS: usize = 300;

/// With fewer rows and no header, a table is more likely a broken matrix.
const FEWEST_UNTITLED_ROWS: usize = 4;

pub(in crate::formats::table) struct PointColumns {
    /// On the globe, latitude and then longitude.
    pub starts: Vec<usize>,
    /// Empty unless the rows are strokes.
    pub ends: Vec<usize>,
    pub name: Option<usize>,
    /// Cells beyond these must be empty.
    pub width: usize,
    pub is_globe: bool,
}

impl Table<'_> {
    /// The columns that the header calls x and y, or latitude and longitude.
    pub(super) fn titled_points(
        &self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Option<PointColumns> {
        let header = self.header.filter(|header| header.cells.len() <= MOST_COLUMNS)?;
        let titled = |axis: Role| -> Vec<usize> {
            let is_axis = |&index: &usize| {
                axis.is_in(header.cell(index)) && !is_text_column(self.body, index)
            };
            let mut found: Vec<_> = (0..header.cells.len()).filter(is_axis).collect();
            found.stable_sort_by_key(|&index| END.is_in(header.cell(index)));
            found
        };
        let pair = |one, other| {
            let axes = vec![titled(one), titled(other)];
            let is_whole = (1..=2).contains(&axes[0].len()) && axes[0].len() == axes[1].len();
            (is_whole && axes[0] != axes[1]).then_some(axes)
        };
        let on_globe = pair(LATITUDE, LONGITUDE);
        let is_globe = on_globe.is_some() || options.metric == Some(Metric::GreatCircle);
        // On a map, x is the longitude.
        let mut axes = on_globe.or_else(|| if is_globe { pair(Y, X) } else { pair(X, Y) })?;
        axes.extend(Some(titled(Z)).filter(|z| !is_globe && z.len() == axes[0].len()));
        let used = axes.concat();
        if self.is_matrix_of_axes(header) || self.has_arcs_beside(header, &used) {
            return None;
        }

        let others = || self.filled.iter().copied().filter(|index| !used.contains(index));
        let counts_rows = |index| counts_up(column(self.body, index));
        let rank = |index| {
            let is_text = is_text_column(self.body, index);
            titles::rank_as_name(header.cell(index), is_text, counts_rows(index))
        };
        let ranked = others().filter_map(|index| Some((rank(index)?, index)));
        let name = ranked.min().map(|(_, index)| index);
        for index in others().filter(|&index| Some(index) != name).take(10) {
            let title = header.cell(index);
            let is_id = titles::is_id(title) || (title.is_empty() && counts_rows(index));
            if titles::is_rule_of_stops(title) {
                notes.extend(options.advice_on_stops("column", title));
            } else if !is_id && column(self.body, index).any(is_number_or_time) {
                notes.push(format!("column {} is left out", quote(title)));
            }
        }
        let side = |side: usize| axes.iter().filter_map(|axis| axis.get(side).copied()).collect();
        let width = header.cells.len();
        Some(PointColumns { starts: side(0), ends: side(1), name, width, is_globe })
    }

    /// Cities may be called "x" or "Line Y" too.
    fn is_matrix_of_axes(&self, header: &Row) -> bool {
        let is_square = match self.head.complete {
            true => self.body.len() == self.filled.len(),
            false => self.body.len() <= self.filled.len(),
        };
        let has_plain_titles =
            || header.cells.iter().any(|title| is_axis(title) && words(title).len() == 1);
        names_rows(header, self.body)
            || (is_square && (all_equal(self.diagonal(0)) || !has_plain_titles()))
    }

    /// A list of arcs may give the coordinates of their ends too.
    fn has_arcs_beside(&self, header: &Row, axes: &[usize]) -> bool {
        arc_ends(header).is_some_and(|(tail, head)| !axes.contains(&tail) && !axes.contains(&head))
    }

    /// Two or three columns that no header explains, and that cannot be arcs.
    pub(super) fn untitled_points(
        &self,
        count: Option<Count>,
        options: &ReadOptions,
    ) -> Option<PointColumns> {
        let rows = self.body.len();
        let fits_count = count.is_none_or(|count| {
            count.rows.is_none()
                && (count.cities == rows || (count.cities > rows && !self.head.complete))
        });
        let is_graph = options.other_cost.is_some()
            || options.symmetric
            || self.header.is_some_and(|header| arc_ends(header).is_some());
        if rows < FEWEST_UNTITLED_ROWS || !fits_count || is_graph {
            return None;
        }
        let cells = |index| column(self.body, index);
        let is_whole = |index| cells(index).all(|cell| parse_index(cell).is_some());
        let (name, starts, ends) = match self.filled[..] {
            [x, y] => (None, vec![x, y], vec![]),
            [name, x, y] if cells(name).all(is_text) || (is_whole(name) && !is_whole(x)) => {
                (Some(name), vec![x, y], vec![])
            }
            [id, x, y] if counts_up(cells(id)) && !self.is_chain(id, x) => {
                (Some(id), vec![x, y], vec![])
            }
            [x, y, z] if !is_whole(x) && cells(x).all(is_number) => (None, vec![x, y, z], vec![]),
            [x, y, x2, y2] if options.either_way => (None, vec![x, y], vec![x2, y2]),
            _ => return None,
        };
        let is_distinct = |index| cells(index).collect::<HashSet<_>>().len() == rows;
        let is_clean = starts.iter().chain(&ends).all(|&index| cells(index).all(is_number));
        let width = self.filled.last()? + 1;
        let is_globe = options.metric == Some(Metric::GreatCircle) && starts.len() == 2;
        (is_clean && name.is_none_or(is_distinct)).then_some(PointColumns {
            starts,
            ends,
            name,
            width,
            is_globe,
        })
    }

    /// Whether the rows are arcs that lead from each city to another.
    fn is_chain(&self, tail: usize, head: usize) -> bool {
        let heads: HashSet<_> = column(self.body, head).collect();
        let strangers = heads.iter().filter(|&&it| !column(self.body, tail).any(|tail| tail == it));
        heads.len() == self.body.len() && strangers.count() <= 1
    }
}

fn is_number_or_time(cell: &str) -> bool {
    is_number(cell) || crate::formats::table::clock::parse(cell).is_some()
}

impl PointColumns {
    /// What was guessed, for a table with no header.
    pub(super) fn guess(&self) -> String {
        let numbers: Vec<_> = self.starts.iter().map(|index| (index + 1).to_string()).collect();
        let meaning = match self.starts.len() {
            _ if self.is_globe => "latitude and longitude",
            2 => "the coordinates x and y",
            _ => "the coordinates x, y and z",
        };
        format!(
            "columns {} are taken as {meaning}; a header such as lat,lon or from,to,cost says otherwise",
            numbers.join(" and ")
        )
    }
}
