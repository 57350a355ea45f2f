//! Whether the rows are arcs, and which columns hold their ends and their costs.

use std::collections::HashSet;

use super::header::{arc_ends, is_series_header, names_rows};
use super::parts::{Count, Table};
use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::errors::at_line;
use crate::formats::names::{key_of, may_name_rule};
use crate::formats::number::{is_one_of, means_no_arc, parse_index};
use crate::formats::table::decimals::is_number;
use crate::formats::table::head::{Row, all_equal, column, counts_up, is_text_column};
use crate::formats::text::quote;
use crate::formats::titles::{first_word, words};

const COST: &[&str] = &["cost", "costs"];
const TIME: &[&str] = &["duration", "time", "minutes", "seconds"];
const OTHER_COST: &[&str] = &["weight", "distance", "length", "km"];

pub(in crate::formats::table) struct ArcColumns {
    pub tail: usize,
    pub head: usize,
    pub cost: usize,
    /// pgRouting's cost of the way back. In such a table, a negative cost is a missing arc.
    pub reverse_cost: Option<usize>,
    /// Cells beyond these must be empty.
    pub width: usize,
    /// Whether a header says that the rows are arcs.
    pub declared: bool,
}

fn is_cost_title(title: &str) -> bool {
    [COST, TIME, OTHER_COST].iter().any(|known| is_one_of(first_word(title), known))
}

impl Table<'_> {
    /// The columns under a header that has "from" and "to".
    pub(super) fn titled_arcs(
        &self,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Option<ArcColumns>> {
        let Some(header) = self.header else { return Ok(None) };
        let (width, declared) = (header.cells.len(), true);
        if is_series_header(header, self.body) {
            let last = header.cells.iter().rposition(|cell| !cell.is_empty()).unwrap_or(2);
            let [tail, head, cost] = [2, 1, 0].map(|back| last - back);
            return Ok(Some(ArcColumns { tail, head, cost, reverse_cost: None, width, declared }));
        }
        let ends =
            arc_ends(header).filter(|&(tail, head)| !self.is_matrix_under(header, tail, head));
        let Some((tail, head)) = ends else { return Ok(None) };
        let cost = self.cost_column(header, [tail, head], options, notes)?;
        let titles =
            header.cells.iter().enumerate().filter(|(at, _)| ![tail, head, cost].contains(at));
        let rules = titles.filter(|(_, title)| may_name_rule(title)).take(10);
        notes.extend(rules.map(|(_, title)| format!("column {} is left out", quote(title))));
        let reverse = format!("reverse{}", key_of(header.cell(cost)));
        let reverse_cost = header.cells.iter().position(|title| key_of(title) == reverse);
        Ok(Some(ArcColumns { tail, head, cost, reverse_cost, width, declared }))
    }

    /// Three columns that are no matrix.
    pub(super) fn untitled_arcs(
        &self,
        count: Option<Count>,
        options: &ReadOptions,
    ) -> Result<Option<ArcColumns>> {
        // pandas and R number the rows, under an empty title.
        let first = self.filled[0];
        let is_numbered = self.filled.len() == 4
            && self.body.len() > 3
            && self.header.is_some_and(|header| header.cell(first).is_empty())
            && counts_up(column(self.body, first));
        let &[tail, head, cost] = &self.filled[usize::from(is_numbered)..] else { return Ok(None) };
        let width = cost + 1;
        let starts_with_costs = self.header.is_some_and(|header| is_cost_title(header.cell(tail)));
        let [tail, head, cost] =
            if starts_with_costs { [head, cost, tail] } else { [tail, head, cost] };
        let ends = || column(self.body, tail).chain(column(self.body, head));
        let is_fraction = |cell| is_number(cell) && parse_index(cell).is_none();
        let is_square = self.head.dialect.width > 3
            && self.body.len() == self.head.dialect.width
            && (self.filled[0] > 0 || ends().any(str::is_empty));
        let is_list = if is_square || ends().any(is_fraction) && !is_text_column(self.body, head) {
            false
        } else if let Some(header) = self.header
            && (names_rows(header, self.body) || header.filled() != 3)
        {
            false
        } else if is_text_column(self.body, head) {
            true
        } else if let Some(count) = count.filter(|count| count.cities > 3) {
            let is_city = |cell| parse_index(cell).is_none_or(|city| city <= count.cities);
            self.body.iter().all(|row| row.filled() == 3) && ends().all(is_city)
        } else {
            let is_asked_for = options.other_cost.is_some()
                && (self.body.len() != 3 || !all_equal(self.diagonal(0)));
            self.body.len() > 4 || is_asked_for || self.is_short_list()?
        };
        Ok(is_list.then_some(ArcColumns {
            tail,
            head,
            cost,
            reverse_cost: None,
            width,
            declared: false,
        }))
    }

    /// Cities may be called "Origin" and "Destination" too.
    fn is_matrix_under(&self, header: &Row, tail: usize, head: usize) -> bool {
        let is_plain =
            is_one_of(header.cell(tail), &["from"]) && is_one_of(header.cell(head), &["to"]);
        let is_square = self.head.complete && self.body.len() == self.filled.len();
        let is_empty = |cell| parse_index(cell) == Some(0) || means_no_arc(cell);
        !is_plain
            && (names_rows(header, self.body) || (is_square && self.diagonal(0).all(is_empty)))
    }

    fn cost_column(
        &self,
        header: &Row,
        ends: [usize; 2],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<usize> {
        let title = |index| header.cell(index);
        let others =
            (0..header.cells.len()).filter(|&it| !ends.contains(&it) && !title(it).is_empty());
        let those = |fits: &dyn Fn(usize) -> bool| others.clone().filter(|&it| fits(it)).collect();
        let is_numeric = |index| column(self.body, index).any(is_number);
        let mentions =
            |index, known: &[&str]| words(title(index)).iter().any(|it| is_one_of(it, known));
        let (called_cost, numeric): (Vec<_>, Vec<_>) =
            (those(&|it| is_one_of(first_word(title(it)), COST)), those(&is_numeric));
        let choices = match &options.costs {
            Some(name) => vec![
                those(&|it| is_one_of(title(it), &[name])),
                those(&|it| mentions(it, if is_one_of(name, TIME) { TIME } else { &[] })),
                those(&|it| mentions(it, &[name])),
            ],
            None => vec![
                called_cost.clone(),
                numeric.clone(),
                // A column of times like 8:15 may hold departures.
                those(&|it| is_cost_title(title(it)) && !self.head.clock_columns.contains(&it)),
                those(&|it| is_numeric(it) && mentions(it, COST)),
                those(&|it| is_numeric(it) && mentions(it, TIME)),
                those(&|_| true),
            ],
        };
        let Some(cost) = choices.iter().find(|choice| choice.len() == 1).map(|choice| choice[0])
        else {
            let names: Vec<_> = others.take(10).map(|index| quote(header.cell(index))).collect();
            let cause = match &options.costs {
                _ if names.is_empty() => "the list of arcs has no column of costs".to_owned(),
                Some(name) => format!(
                    "no single column is called {}; there are {}",
                    quote(name),
                    names.join(", ")
                ),
                None => format!(
                    "the costs may be in any of {}; call one \"cost\", or choose it with --costs",
                    names.join(", ")
                ),
            };
            return Err(at_line(header.line, cause));
        };
        if numeric.len() > 1 && options.costs.is_none() && called_cost.is_empty() {
            let title = quote(title(cost));
            notes.push(format!("the costs are taken from column {title}; --costs chooses another"));
        }
        Ok(cost)
    }

    /// Whether up to four rows of three cells are arcs between cities that count from 0 or 1.
    fn is_short_list(&self) -> Result<bool> {
        let ends = |row: &Row| {
            parse_index(row.cell(self.filled[0])).zip(parse_index(row.cell(self.filled[1])))
        };
        let Some(arcs) = self.body.iter().map(ends).collect::<Option<HashSet<_>>>() else {
            return Ok(self.body.len() == 4 && !is_text_column(self.body, self.filled[0]));
        };
        let cities: HashSet<_> = arcs.iter().flat_map(|&(tail, head)| [tail, head]).collect();
        let count_from =
            |first: usize| (first..first + cities.len()).all(|city| cities.contains(&city));
        let is_list = arcs.len() == self.body.len() && (count_from(0) || count_from(1));
        if self.body.len() != 3 {
            return Ok(is_list && !(self.body.len() == 2 && all_equal(self.diagonal(1))));
        }
        if is_list
            && cities.len() == 3
            && arcs.iter().all(|(tail, head)| tail != head)
            && !all_equal(self.diagonal(0))
        {
            let cause = "these three rows are ambiguous: a matrix, or a list of arcs. Put the header \
                         from,to,cost above a list, or 0 on the diagonal of a matrix";
            return Err(at_line(self.body[0].line, cause));
        }
        Ok(false)
    }
}
