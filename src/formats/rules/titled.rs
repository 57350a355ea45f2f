//! A table whose columns go by their titles: of stops, of vehicles or of breaks.

use std::borrow::Cow;

use crate::base::StableSort;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::names::key_of;
use crate::formats::number::is_one_of;
use crate::formats::structured::node::Node;
use crate::formats::structured::{code, geojson};
use crate::formats::table::cells::{
    Cells, has_open_quote, is_comment, is_filler, is_footnote, record_end,
};
use crate::formats::table::separator::Separator;
use crate::formats::text::{Text, quote};
use crate::formats::titles::Role;
use crate::formats::{structured, titles};
use crate::{Error, Result};

/// A table of rules has no more columns. Those beyond are never searched.
const MOST_COLUMNS: usize = 300;

/// What programs write for a value that is not there.
const NO_VALUE: [&str; 9] = ["na", "n/a", "nan", "nat", "<na>", "null", "none", "nil", "\\n"];

pub(super) struct TitledTable {
    pub separator: Separator,
    pub header: Row,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Column<'a> {
    pub index: usize,
    pub role: Role,
    pub title: &'a str,
}

impl Row {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }

    /// The text in a column, unless it says that there is nothing.
    pub fn value(&self, column: Column) -> Option<&str> {
        Some(self.cell(column.index)).filter(|cell| !is_blank(cell))
    }

    pub fn switch(&self, column: Option<Column>) -> Result<Option<bool>> {
        let read = |(column, cell)| match cell {
            _ if is_one_of(cell, &["yes", "y", "true", "1", "x"]) => Ok(true),
            _ if is_one_of(cell, &["no", "n", "false", "0"]) => Ok(false),
            _ => Err(self.fault(column, "is neither yes nor no")),
        };
        column.and_then(|column| Some((column, self.value(column)?))).map(read).transpose()
    }

    pub fn fault(&self, column: Column, cause: &str) -> Error {
        let (text, title) = (quote(self.cell(column.index)), quote(column.title));
        at_line(self.line, format!("{text} under {title} {cause}"))
    }

    /// Whether it is prose, as below a table.
    pub fn is_footnote(&self) -> bool {
        let cells: Vec<_> = self.cells.iter().map(Cow::from).collect();
        cells.iter().skip(1).all(|cell| cell.is_empty())
            && self.cell(0).contains([':', '*', '('])
            && is_footnote(&cells, |_| false)
    }
}

pub(super) fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "–" | "—") || is_one_of(cell, &NO_VALUE)
}

impl TitledTable {
    /// The header is the first row with a title of one of these roles.
    pub fn read(text: &mut Text, roles: &[Role]) -> Result<Self> {
        let start = text.peek(1 << 10)?;
        let table = match code::is_json(start) {
            true => Self::from_records(&structured::parse(text)?)?,
            false => Self::from_rows(text, roles)?,
        };
        table.filter(|table| count_roles(&table.header.cells, roles) > 0).ok_or_else(|| {
            let titles: Vec<_> = roles.iter().map(|role| role.title()).collect();
            unreadable(format!("found no header with any of {}", titles.join(", ")))
        })
    }

    fn from_rows(text: &mut Text, roles: &[Role]) -> Result<Option<Self>> {
        let mut table: Option<Self> = None;
        loop {
            let (line, record) = text.take_until(record_end)?;
            if record.is_empty() {
                return Ok(table);
            } else if has_open_quote(record) {
                return Err(at_line(line, "a quote opens here and is never closed"));
            } else if is_filler(record) {
                continue;
            }
            let may_be_header = table.as_ref().is_none_or(|table| table.rows.is_empty());
            let found = may_be_header.then(|| Self::with_header(line, record, roles)).flatten();
            match (&mut table, found) {
                (Some(table), Some(better)) if better.outranks(table, roles) => *table = better,
                (Some(table), _) => push(&mut table.rows, row_of(line, record, table.separator))?,
                (None, found) => table = found,
            }
        }
    }

    /// By the separator that shows the most titles, and the first of equals.
    fn with_header(line: usize, record: &[u8], roles: &[Role]) -> Option<Self> {
        let separators = [b';', b'\t', b'|', b','].map(Separator::Byte).into_iter();
        let splits = separators.chain([Separator::Spaces]).filter_map(|separator| {
            let header = row_of(line, record, separator);
            let (known, all) = (count_roles(&header.cells, roles), header.cells.len());
            // Prose may well have "service" or "after" among its words.
            let is_prose = separator == Separator::Spaces && all > known + 1;
            // A unit or a dimension swallows any titles after it that are not split off.
            let is_split = all > 1 && separator != Separator::Spaces;
            (known > 0 && !is_prose).then_some(((is_split, known), separator, header))
        });
        let (_, separator, header) = splits.rev().max_by_key(|split| split.0)?;
        (!is_comment(record)).then_some(Self { separator, header, rows: Vec::new() })
    }

    /// Whether the other's header was only a heading, such as `Due` or `Service, March`.
    fn outranks(&self, other: &Self, roles: &[Role]) -> bool {
        let known = |table: &Self| {
            let titles = table.header.cells.iter().take(MOST_COLUMNS);
            let names = titles.filter(|it| titles::NAME.is_in(it) || titles::is_id(it)).count();
            names + count_roles(&table.header.cells, roles)
        };
        let has_numbers = self.header.cells.iter().any(|it| it.starts_with(char::is_numeric));
        !has_numbers && known(self) > known(other)
    }

    /// An array of objects, or the properties of GeoJSON's features.
    fn from_records(root: &Node) -> Result<Option<Self>> {
        let features = geojson::features(root);
        let mut header = Row { line: root.line, cells: Vec::new() };
        let mut rows = Vec::new();
        for record in features.unwrap_or(root.items()) {
            let members = features.map_or(record.members(), |_| geojson::properties(record));
            let mut row = Row { line: record.line, cells: vec![String::new()] };
            for (key, value) in members {
                let known = header.cells.iter().position(|title| title == key);
                let index = known.unwrap_or(header.cells.len());
                if index == MOST_COLUMNS {
                    let cause = format!("the objects have more than {MOST_COLUMNS} keys");
                    return Err(at_line(record.line, cause));
                }
                header.cells.extend(known.is_none().then(|| key.clone()));
                row.cells.resize(row.cells.len().max(index + 1), String::new());
                let list = || value.words().unwrap_or_default().into_iter().map(|(_, word)| word);
                row.cells[index] = value
                    .scalar()
                    .map_or_else(|| list().collect::<Vec<_>>().join(";"), String::from);
            }
            push(&mut rows, row)?;
        }
        Ok(Some(Self { separator: Separator::Byte(b','), header, rows }))
    }

    /// The columns that have one of these roles, and the indices of the others that hold anything.
    pub fn columns(&self, roles: &[Role]) -> Result<(Vec<Column<'_>>, Vec<usize>)> {
        let titles = self.header.cells.iter().take(MOST_COLUMNS).enumerate();
        let ranked = |(index, title): (usize, &'_ String)| {
            roles.iter().find_map(|&role| Some((role.rank(title)?, index, role)))
        };
        let mut ranked: Vec<_> = titles.filter_map(ranked).collect();
        ranked.stable_sort_by_key(|&(rank, index, _)| (rank, index));
        let mut columns: Vec<Column> = Vec::new();
        for (rank, index, role) in ranked {
            let column = Column { index, role, title: self.header.cell(index) };
            let mut rivals = columns.iter().filter(|other| other.role == role);
            let is_same = |other: &Column| match role.is_load() {
                true => key_of(other.title) == key_of(column.title),
                false => role.rank(other.title) == Some(rank),
            };
            if rivals.clone().any(is_same) {
                let cause = format!("column {} is given twice", quote(column.title));
                return Err(at_line(self.header.line, cause));
            } else if role.is_load() || rivals.next().is_none() {
                columns.push(column);
            }
        }
        columns.stable_sort_by_key(|column| column.index);
        let is_other = |&index: &usize| {
            columns.iter().all(|column| column.index != index)
                && self.rows.iter().any(|row| !row.cell(index).is_empty())
        };
        let others = (0..self.header.cells.len().min(MOST_COLUMNS)).filter(is_other).collect();
        Ok((columns, others))
    }

    /// The cells of a column that hold something.
    pub fn values<'a>(&'a self, column: Column<'a>) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.iter().filter_map(move |row| row.value(column))
    }

    pub fn check_width(&self, row: &Row) -> Result<()> {
        match row.cells.iter().skip(self.header.cells.len()).find(|cell| !cell.is_empty()) {
            Some(extra) => Err(at_line(row.line, format!("{} is in no column", quote(extra)))),
            None => Ok(()),
        }
    }

    /// The rows that are neither comments nor footnotes, in a table that names no cities first.
    pub fn plain_rows(&self) -> impl Iterator<Item = Result<&Row>> {
        let is_plain = |row: &&Row| {
            let is_footnote = self.header.cells.len() > 1 && row.is_footnote();
            !is_footnote && !is_comment(row.cell(0).as_bytes())
        };
        self.rows.iter().filter(is_plain).map(|row| self.check_width(row).map(|()| row))
    }

    pub fn notes_on_left_out(&self, indices: &[usize], of: &str) -> impl Iterator<Item = String> {
        let titles = indices.iter().map(|&index| self.header.cell(index));
        let titles = titles.filter(|title| !title.is_empty()).take(10);
        titles
            .map(move |it| format!("column {} of the {of} is no rule, and is left out", quote(it)))
    }
}

fn row_of(line: usize, record: &[u8], separator: Separator) -> Row {
    Row { line, cells: Cells::new(record, separator).map(String::from).collect() }
}

fn count_roles(titles: &[String], roles: &[Role]) -> usize {
    let titles = titles.iter().take(MOST_COLUMNS);
    titles.filter(|title| roles.iter().any(|role| role.is_in(title))).count()
}

/// The one column of a role, if there is one.
pub(super) fn column_of<'a>(columns: &[Column<'a>], role: Role) -> Option<Column<'a>> {
    columns.iter().copied().find(|column| column.role == role)
}
