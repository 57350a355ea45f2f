//! An array of scalars, flat or in rows, whose numbers are held as a matrix holds them.

use std::collections::HashSet;

use crate::Result;
use crate::formats::bad_costs::not_a_cost;
use crate::formats::costs::Costs;
use crate::formats::entries::Entries;
use crate::formats::errors::{at_line, push};
use crate::formats::limits::MAX_MATRIX_CITIES;
use crate::formats::number::Number;
use crate::formats::{Contents, ReadOptions, table};

pub(in crate::formats) struct Block {
    /// With a missing arc in the place of each word.
    pub entries: Entries,
    /// The index, the line and the text of each item that is no plain number.
    words: Vec<(usize, usize, String)>,
    /// The line of each finished row, and the index at which it ends.
    rows: Vec<(usize, usize)>,
    /// The line of the row that is not finished.
    pub line: usize,
    /// Whether the rows were arrays, and not merely lines.
    pub is_nested: bool,
    pub is_transposed: bool,
    pub names: Vec<String>,
}

impl Block {
    pub fn new(line: usize, expected: usize) -> Self {
        let (entries, (words, rows, names)) = (Entries::expecting(expected), Default::default());
        Self { entries, words, rows, line, is_nested: false, is_transposed: false, names }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    /// Of the first row.
    pub fn width(&self) -> usize {
        self.rows.first().map_or(0, |row| row.1)
    }

    /// The items after the last finished row.
    pub fn pending(&self) -> usize {
        self.len() - self.rows.last().map_or(0, |row| row.1)
    }

    pub fn push_word(&mut self, line: usize, word: String) -> Result<()> {
        let index = self.len();
        push(&mut self.words, (index, line, word))?;
        self.entries.push(Number::NO_ARC)
    }

    pub fn end_row(&mut self) -> Result<()> {
        let row = (self.line, self.len());
        if self.pending() > 0 { push(&mut self.rows, row) } else { Ok(()) }
    }

    /// One line of items is no row.
    pub fn close(&mut self) -> Result<()> {
        if !self.rows.is_empty() {
            self.end_row()?;
        }
        if self.rows.len() == 1 && !self.is_nested {
            self.rows.clear();
        }
        Ok(())
    }

    pub fn append_row(&mut self, line: usize, row: Self) -> Result<()> {
        let start = self.len();
        if self.rows.is_empty() {
            self.entries.expect(row.len().saturating_mul(row.len()));
        }
        self.entries.append(&row.entries)?;
        for (index, line, word) in row.words {
            push(&mut self.words, (start + index, line, word))?;
        }
        self.is_nested = true;
        push(&mut self.rows, (line, self.entries.len()))
    }

    /// Cuts a flat array into rows.
    pub fn cut(&mut self, width: usize) -> Result<()> {
        self.rows.clear();
        let (line, len) = (self.line, self.len());
        (1..=len.div_ceil(width.max(1)))
            .try_for_each(|row| push(&mut self.rows, (line, len.min(row * width))))
    }

    /// Whether it has rows, and at least half of its items are numbers.
    pub fn has_rows(&self) -> bool {
        !self.rows.is_empty() && 2 * self.words.len() <= self.len() && self.len() > 0
    }

    pub fn is_square(&self) -> bool {
        self.has_rows() && self.height() == self.width()
    }

    /// Whether it is flat, of a square's length, and has one value all along the diagonal.
    pub fn is_flat_matrix(&self) -> bool {
        let size = self.len().isqrt();
        let diagonal = |city: usize| self.entries.get(city * size + city);
        !self.is_nested
            && size > 1
            && size * size == self.len()
            && self.words.len() <= size
            && (0..size).all(|city| diagonal(city) == diagonal(0))
    }

    /// Every item as text, with its line as far as that is known.
    pub fn words(&self) -> impl Iterator<Item = (usize, String)> {
        let mut words = self.words.iter().peekable();
        (0..self.len()).map(move |index| match words.next_if(|word| word.0 == index) {
            Some((_, line, word)) => (*line, word.clone()),
            None => (self.line, self.entries.number(index).to_string()),
        })
    }

    /// The items of each inner array, or all items if there is none.
    pub fn spans(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let rows = self.rows.iter().map(|row| row.1).filter(|_| self.is_nested);
        let ends = rows.chain((!self.is_nested).then_some(self.len()));
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
    }

    pub fn numbers(&self) -> Option<Vec<f64>> {
        let mut numbers: Vec<_> = (0..self.len()).map(|index| self.entries.get(index)).collect();
        for (index, _, word) in &self.words {
            numbers[*index] = Number::parse(word)?.to_f64();
        }
        Some(numbers)
    }

    /// The size and the entries of the square matrix that begins on `line`.
    pub fn into_matrix(mut self, line: usize, options: &ReadOptions) -> Result<(usize, Entries)> {
        if self.rows.is_empty() && self.len().isqrt().pow(2) == self.len() {
            self.cut(self.len().isqrt())?;
        }
        let (size, height) = (self.width(), self.height());
        match (size, self.len()) {
            (_, 0) => return Err(at_line(line, "the matrix is empty")),
            (0, len) if height == 0 => {
                return Err(at_line(line, format!("{len} costs make no square matrix")));
            }
            _ => self.check_rows()?,
        }
        if size != height {
            let cause =
                format!("the matrix is not square: it has {size} columns and {height} rows");
            return Err(at_line(self.rows[height - 1].0, cause));
        }
        for (index, line, word) in self.words.iter().filter(|word| word.0 % (size + 1) != 0) {
            let fault = || not_a_cost(*line, index / size, index % size, word);
            self.entries.set(*index, options.cost(word).ok_or_else(fault)?)?;
        }
        if self.is_transposed {
            self.entries.transpose(size);
        }
        Ok((size, self.entries))
    }

    fn check_rows(&self) -> Result<()> {
        let width = self.width();
        if width > MAX_MATRIX_CITIES {
            let cause = format!("a row may hold at most {MAX_MATRIX_CITIES} costs");
            return Err(at_line(self.rows[0].0, cause));
        }
        let mut lengths =
            self.rows.windows(2).map(|pair| (pair[1].0, pair[1].1 - pair[0].1)).zip(2..);
        match lengths.find(|&((_, length), _)| length != width) {
            Some(((line, found), row)) => Err(at_line(
                line,
                format!("expected {width} costs in row {row}, but found {found}"),
            )),
            None => Ok(()),
        }
    }

    /// A matrix, or else a few columns of coordinates or arcs. `names` gets the number of cities.
    pub fn into_contents(
        mut self,
        line: usize,
        names: impl FnOnce(usize) -> Result<Vec<String>>,
        options: &ReadOptions,
    ) -> Result<Contents> {
        let shape = if self.is_transposed {
            [self.width(), self.height()]
        } else {
            [self.height(), self.width()]
        };
        if table::is_narrow(shape, options) {
            self.check_rows()?;
            let words: Vec<_> = self.words().map(|(_, word)| word).collect();
            let strides = if self.is_transposed { [1, shape[0]] } else { [shape[1], 1] };
            let cell =
                |row: usize, column: usize| words[row * strides[0] + column * strides[1]].clone();
            return table::read_cells(shape, cell, options);
        }
        let is_flat = self.is_flat_matrix() && !self.is_square();
        if is_flat {
            self.rows.clear();
        } else if self.rows.is_empty() && self.len() > 1 {
            return Err(at_line(line, "a matrix is an array of rows, each an array of costs"));
        }
        let own_names = std::mem::take(&mut self.names);
        let (size, entries) = self.into_matrix(line, options)?;
        let names = if own_names.len() == size { own_names } else { names(size)? };
        let mut contents = Costs::Matrix(size, entries).finish(names, options)?;
        contents.notes.extend(is_flat.then(|| "the flat array is read row by row".to_owned()));
        Ok(contents)
    }
}

/// Refuses a matrix whose columns are its rows' cities in another order.
pub(super) fn check_same_order(line: usize, rows: &[String], columns: &[String]) -> Result<()> {
    let set = |names: &[String]| names.iter().cloned().collect::<HashSet<_>>();
    if rows != columns && set(rows) == set(columns) {
        return Err(at_line(line, "the columns are not in the order of the rows"));
    }
    Ok(())
}
