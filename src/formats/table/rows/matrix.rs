//! The rows of a matrix. Cities take the order of the rows, and columns are matched to them by name.

use super::reader::RowReader;
use super::wrapped::set_windows;
use crate::Result;
use crate::formats::bad_costs::not_a_cost;
use crate::formats::costs::Costs;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, push};
use crate::formats::names::{Index, Match, key_of, tidy};
use crate::formats::number::{Number, is_one_of};
use crate::formats::table::cells::Cells;
use crate::formats::table::decimals::Decimals;
use crate::formats::table::layout::parts::Count;
use crate::formats::table::layout::{MatrixColumns, Role};
use crate::formats::text::quote;
use crate::formats::titles::TOTALS;
use crate::formats::{Contents, ReadOptions};

pub(super) struct MatrixRows<'a> {
    columns: &'a MatrixColumns,
    count: Option<Count>,
    /// For each column, how many columns of costs follow one another from there.
    runs: Vec<usize>,
    /// The number of columns of costs.
    width: usize,
    by_name: Option<Index>,
    entries: Entries,
    rows: Vec<Row>,
    /// For each column of costs, the line of its city's row, or 0.
    row_lines: Vec<usize>,
    /// The first row that only its position could give a column, since its name is repeated.
    repeated: Option<usize>,
    /// The columns of costs up to the last that holds something.
    filled: usize,
    /// With their lines.
    windows: Vec<(usize, [f64; 2])>,
}

struct Row {
    line: usize,
    label: Option<String>,
    /// The column of the same city.
    column: usize,
    costs: usize,
}

impl<'a> MatrixRows<'a> {
    pub fn new(columns: &'a MatrixColumns, count: Option<Count>) -> Self {
        let mut runs = vec![0; columns.roles.len() + 1];
        for (index, &role) in columns.roles.iter().enumerate().rev() {
            runs[index] = if role == Role::Cost { runs[index + 1] + 1 } else { 0 };
        }
        let width = columns.roles.iter().filter(|&&role| role == Role::Cost).count();
        Self {
            columns,
            runs,
            width,
            by_name: columns.titles.as_ref().map(|(_, names)| Index::new(names)),
            count,
            entries: Entries::expecting(width.saturating_mul(width)),
            rows: Vec::new(),
            row_lines: vec![0; width],
            repeated: None,
            filled: 0,
            windows: Vec::new(),
        }
    }

    fn read_costs(&mut self, line: usize, mut cells: Cells, decimals: &mut Decimals) -> Result<()> {
        let start = self.entries.len();
        let mut label = None;
        // The diagonal may hold anything, and only the label tells where it is. So cells that are
        // no costs, or would widen the matrix, wait for the end of the row.
        let mut waiting = Vec::new();
        let mut index = 0;
        loop {
            let run = self.runs.get(index).copied().unwrap_or(0);
            let taken = cells.take_numbers(&mut self.entries, decimals.mark(), run)?;
            let column = self.entries.len() - start;
            if taken > 0 {
                self.filled = self.filled.max(column);
            }
            index += taken;
            let Some(cell) = cells.next() else { break };
            match self.columns.roles.get(index) {
                Some(Role::Cost) => {
                    self.filled = self.filled.max(if cell.is_empty() { 0 } else { column + 1 });
                    let cost = decimals.cost(line, &cell);
                    if !cost.map_or(Ok(false), |cost| self.entries.push_if_it_fits(cost))? {
                        self.entries.push(Number::NO_ARC)?;
                        waiting.push((column, cost, cell));
                    }
                }
                Some(Role::Label) => label = Some(tidy(&cell)),
                Some(Role::Blank) | None if !cell.is_empty() => {
                    let cause = format!(
                        "cell {} holds {}, outside the {} columns of costs",
                        index + 1,
                        quote(&cell),
                        self.width
                    );
                    return Err(at_line(line, cause));
                }
                _ => {}
            }
            index += 1;
        }

        let costs = self.entries.len() - start;
        // Without a header, the last columns may turn out to be only a trailing separator.
        let needed =
            if self.by_name.is_some() { self.width } else { self.filled.max(self.width / 2) };
        if costs < needed {
            return Err(short_row(line, costs, self.filled.max(needed)));
        }
        let row = Row { line, column: self.column_of(line, label.as_deref())?, label, costs };
        for (column, cost, cell) in waiting.into_iter().filter(|(column, ..)| *column != row.column)
        {
            let cost = cost.ok_or_else(|| not_a_cost(line, self.rows.len(), column, &cell))?;
            self.entries.set(start + column, cost)?;
        }
        (costs..self.width).try_for_each(|_| self.entries.push(Number::NO_ARC))?;
        self.row_lines[row.column] = line;
        self.rows.push(row);
        Ok(())
    }

    /// After a count and so many rows, there may be an opening and a closing time for each city.
    fn read_window(&mut self, line: usize, cells: Cells, decimals: &mut Decimals) -> Result<()> {
        let filled = cells.filter(|cell| !cell.is_empty()).take(3);
        let times: Vec<_> = filled.map(|cell| decimals.cost(line, &cell)).collect();
        let [Some(earliest), Some(latest)] = times[..] else {
            let size = self.rows.len();
            let cause = format!(
                "the file announces {size} cities, and this is neither a row nor a time window"
            );
            return Err(at_line(line, cause));
        };
        push(&mut self.windows, (line, [earliest.to_f64(), latest.to_f64()]))
    }

    /// The column of the city whose row this is.
    fn column_of(&mut self, line: usize, label: Option<&str>) -> Result<usize> {
        let fail = |cause| Err(at_line(line, cause));
        let position = self.rows.len();
        let has_labels = self.columns.roles.contains(&Role::Label);
        let label = label.filter(|label| !label.is_empty());
        if has_labels && label.is_none() {
            return fail("this row has no name".to_owned());
        }
        if let (Some(label), Some(by_name), Some((_, titles))) =
            (label, &self.by_name, &self.columns.titles)
        {
            let is_own = titles.get(position).is_some_and(|title| is_spelling_of(title, label))
                && self.row_lines[position] == 0;
            return match by_name.find(label) {
                Match::One(column) if self.row_lines[column] == 0 => Ok(column),
                Match::None if is_own => Ok(position),
                _ if is_own => {
                    self.repeated.get_or_insert(position);
                    Ok(position)
                }
                Match::One(column) => fail(format!(
                    "{} also names the row on line {}",
                    quote(label),
                    self.row_lines[column]
                )),
                Match::None => fail(format!("row {} has no column of the same name", quote(label))),
                Match::Several => fail(format!("several columns are named {}", quote(label))),
            };
        }
        if self.rows.len() == self.width {
            return fail(format!(
                "the matrix is not square: it has {} columns of costs, and more rows",
                self.width
            ));
        }
        Ok(self.rows.len())
    }

    fn check_square(&self) -> Result<()> {
        let size = self.rows.len();
        let last_line = self.rows.last().map_or(1, |row| row.line);
        if let Some(row) = self.rows.iter().find(|row| row.costs < size.max(self.filled)) {
            return Err(short_row(row.line, row.costs, size.max(self.filled)));
        }
        let columns =
            match (&self.columns.titles, self.row_lines.iter().position(|&line| line == 0)) {
                (Some((line, titles)), Some(column))
                    if self.columns.roles.contains(&Role::Label) =>
                {
                    let cause =
                        format!("column {} has no row of the same name", quote(&titles[column]));
                    return Err(at_line(*line, cause));
                }
                (Some(_), _) => self.width,
                (None, _) => self.filled.max(size),
            };
        if columns != size || size == 0 {
            let cause = format!(
                "the matrix is not square: it has {columns} columns of costs and {size} rows"
            );
            return Err(at_line(last_line, cause));
        }
        Ok(())
    }
}

impl RowReader for MatrixRows<'_> {
    fn read_row(&mut self, line: usize, cells: Cells, decimals: &mut Decimals) -> Result<()> {
        if self.count.is_some_and(|count| count.cities == self.rows.len()) {
            return self.read_window(line, cells, decimals);
        }
        let (entries, filled) = (self.entries.len(), self.filled);
        self.read_costs(line, cells, decimals).inspect_err(|_| {
            self.entries.truncate(entries);
            self.filled = filled;
        })
    }

    fn has_city(&self, name: &str) -> bool {
        let is_whole = self.rows.len() == self.width;
        !is_whole && self.by_name.as_ref().is_some_and(|titles| titles.find(name) != Match::None)
    }

    fn finish(mut self, count: Option<Count>, options: &ReadOptions) -> Result<Contents> {
        let size = self.rows.len();
        self.check_square()?;
        count.map_or(Ok(()), |count| count.check(size, size))?;
        let order: Vec<_> = self.rows.iter().map(|row| row.column).collect();
        if let Some(row) = self.repeated.filter(|_| !order.is_sorted()).map(|at| &self.rows[at]) {
            let name = quote(row.label.as_deref().unwrap_or_default());
            let cause =
                format!("several columns are named {name}, and the rows are in another order");
            return Err(at_line(row.line, cause));
        }
        self.entries.select_columns(self.width, &order);
        if let Some(Row { line, label: Some(label), .. }) = self.rows.last()
            && is_one_of(label, &TOTALS)
            && is_total(&self.entries, size)
        {
            return Err(at_line(
                *line,
                format!("row {} is no city; remove the totals", quote(label)),
            ));
        }
        let labels: Option<Vec<_>> = self.rows.into_iter().map(|row| row.label).collect();
        let names =
            labels.or_else(|| Some(self.columns.titles.as_ref()?.1.clone())).unwrap_or_default();
        let repeated = note_on_repeats(&names);
        let mut contents = Costs::Matrix(size, self.entries).finish(names, options)?;
        contents.notes.extend(repeated);
        if let Some(&(line, _)) = self.windows.first() {
            set_windows(&mut contents, line, &self.windows)?;
        }
        Ok(contents)
    }
}

/// Whether a title is a name as R or pandas writes it above a column: with dots for other marks,
/// an X before a digit, or `.1` after a repeat.
fn is_spelling_of(title: &str, name: &str) -> bool {
    let name = key_of(name);
    let is_counter = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let uncounted =
        title.rsplit_once('.').filter(|(_, end)| is_counter(end)).map(|(start, _)| start);
    let spellings = [Some(title), uncounted].into_iter().flatten();
    spellings.flat_map(|it| [it, it.strip_prefix('X').unwrap_or(it)]).any(|it| key_of(it) == name)
}

fn note_on_repeats(names: &[String]) -> Option<String> {
    let mut seen = std::collections::HashSet::new();
    let name = names.iter().find(|name| !seen.insert(name.as_str()))?;
    Some(format!("several cities are named {}, and are told apart by their order", quote(name)))
}

/// Whether the last row holds the sums of the columns, give or take rounding for display.
fn is_total(entries: &Entries, size: usize) -> bool {
    let cost = |row, column| entries.get(row * size + column);
    let is_sum = |column| {
        let costs = (0..size - 1).filter(|&row| row != column).map(|row| cost(row, column));
        let sum: f64 = costs.filter(|cost| cost.is_finite()).sum();
        (cost(size - 1, column) - sum).abs() <= 0.01 * sum.abs()
    };
    size > 2 && (0..size - 1).all(is_sum)
}

fn short_row(line: usize, found: usize, expected: usize) -> crate::Error {
    at_line(line, format!("expected {expected} costs in this row, but found {found}"))
}
