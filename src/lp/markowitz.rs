//! Sparse Gaussian elimination (Markowitz 1957, with threshold pivoting).
//!
//! Each step looks at one shortest column and one shortest row only. The bases met here are a
//! forest plus a few cut rows, so nearly every pivot is a singleton or a doubleton anyway.

use super::entry::{NEGLIGIBLE, SparseEntry};
use super::lists::Lists;

/// A pivot is at least this share of its column's largest entry: stability against fill.
const THRESHOLD: f64 = 0.1;
/// A column with no larger entry depends on the others.
const SINGULAR: f64 = 1e-9;
/// Lines of this length or more share a bucket.
const LONG: u32 = 31;
const GONE: u32 = u32::MAX;

/// Rows or columns by length. A line is filed anew when it changes, and stale files are skipped.
#[derive(Default)]
struct Shortest {
    length: Vec<u32>,
    top: [u32; LONG as usize + 1],
    /// Stacks of (line, the file below it), linked through one vector.
    files: Vec<(u32, u32)>,
    occupied: u32,
}

impl Shortest {
    fn file_all(&mut self) {
        self.top.fill(GONE);
        self.files.clear();
        self.occupied = 0;
        (0..self.length.len()).for_each(|line| self.file(line));
    }

    #[inline]
    fn file(&mut self, line: usize) {
        let bucket = self.length[line].min(LONG);
        self.files.push((line as u32, self.top[bucket as usize]));
        self.top[bucket as usize] = self.files.len() as u32 - 1;
        self.occupied |= 1 << bucket;
    }

    #[inline]
    fn peek(&mut self) -> Option<usize> {
        while self.occupied != 0 {
            let bucket = self.occupied.trailing_zeros();
            while let Some(&(line, below)) = self.files.get(self.top[bucket as usize] as usize) {
                let length = self.length[line as usize];
                if length != GONE && length.min(LONG) == bucket {
                    return Some(line as usize);
                }
                self.top[bucket as usize] = below;
            }
            self.occupied &= !(1 << bucket);
        }
        None
    }
}

pub(super) struct Pivot {
    pub row: u32,
    pub column: u32,
    pub value: f64,
}

/// The part of a square matrix that is still to be eliminated.
#[derive(Default)]
pub(super) struct Markowitz {
    /// The caller fills these before `start`.
    pub columns: Lists<SparseEntry>,
    /// The columns that have, or once had, an entry in each row.
    rows: Lists<u32>,
    short_columns: Shortest,
    short_rows: Shortest,
    multipliers: Vec<SparseEntry>,
    pivot_row: Vec<SparseEntry>,
    /// For each row, its place in `multipliers`.
    place: Vec<u32>,
    met: Vec<bool>,
    pub work: u64,
}

impl Markowitz {
    pub fn start(&mut self) {
        let size = self.columns.len();
        let row_length = &mut self.short_rows.length;
        row_length.clear();
        row_length.resize(size, 0);
        self.short_columns.length.clear();
        self.short_columns.length.extend((0..size).map(|column| self.columns[column].len() as u32));
        for entry in self.columns.items_mut() {
            row_length[entry.index as usize] += 1;
        }
        self.rows.reset(row_length.iter().map(|length| length + 2));
        for column in 0..size {
            for entry in &self.columns[column] {
                self.rows.push(entry.index as usize, column as u32);
            }
        }
        self.short_columns.file_all();
        self.short_rows.file_all();
        self.place.clear();
        self.place.resize(size, GONE);
        self.work = 8 * self.columns.footprint() as u64;
    }

    /// Eliminates one pivot, and appends its column of L and its row of U. Dependent columns are
    /// passed over.
    pub fn step(
        &mut self,
        lower: &mut Lists<SparseEntry>,
        upper: &mut Lists<SparseEntry>,
    ) -> Option<Pivot> {
        let (column, position) = self.choose()?;
        let SparseEntry { index: row, value } = self.columns.swap_remove(column, position);
        self.short_columns.length[column] = GONE;
        self.short_rows.length[row as usize] = GONE;

        self.multipliers.clear();
        for entry in &self.columns[column] {
            self.place[entry.index as usize] = self.multipliers.len() as u32;
            self.short_rows.length[entry.index as usize] -= 1;
            self.multipliers.push(SparseEntry { index: entry.index, value: entry.value / value });
        }
        self.pivot_row.clear();
        for at in 0..self.rows[row as usize].len() {
            let other = self.rows[row as usize][at] as usize;
            let Some(position) = self.find(row, other) else { continue };
            let value = self.columns.swap_remove(other, position).value;
            self.pivot_row.push(SparseEntry { index: other as u32, value });
            if !self.multipliers.is_empty() {
                self.subtract(other, value);
            }
            self.short_columns.length[other] = self.columns[other].len() as u32;
            self.short_columns.file(other);
        }
        for entry in &self.multipliers {
            self.place[entry.index as usize] = GONE;
            self.short_rows.file(entry.index as usize);
        }
        lower.push_list(self.multipliers.iter().copied());
        upper.push_list(self.pivot_row.iter().copied());
        self.work += 40 + (self.pivot_row.len() * (12 + 4 * self.multipliers.len())) as u64;
        Some(Pivot { row, column: column as u32, value })
    }

    #[inline]
    fn find(&self, row: u32, column: usize) -> Option<usize> {
        if self.short_columns.length[column] == GONE {
            return None;
        }
        self.columns[column].iter().position(|entry| entry.index == row)
    }

    /// Takes `times` the multipliers off a column.
    fn subtract(&mut self, column: usize, times: f64) {
        self.met.clear();
        self.met.resize(self.multipliers.len(), false);
        for position in (0..self.columns[column].len()).rev() {
            let entry = &mut self.columns[column][position];
            let place = self.place[entry.index as usize] as usize;
            let Some(multiplier) = self.multipliers.get(place) else { continue };
            self.met[place] = true;
            entry.value -= times * multiplier.value;
            if entry.value.abs() < NEGLIGIBLE {
                self.short_rows.length[entry.index as usize] -= 1;
                self.columns.swap_remove(column, position);
            }
        }
        for (&SparseEntry { index, value }, _) in
            self.multipliers.iter().zip(&self.met).filter(|(_, met)| !**met)
        {
            self.columns.push(column, SparseEntry { index, value: -times * value });
            self.rows.push(index as usize, column as u32);
            self.short_rows.length[index as usize] += 1;
        }
    }

    fn largest(&self, column: usize) -> f64 {
        self.columns[column].iter().fold(0.0, |largest, entry| entry.value.abs().max(largest))
    }

    /// The next pivot, as a column and a position in it.
    fn choose(&mut self) -> Option<(usize, usize)> {
        let (column, largest) = loop {
            let column = self.short_columns.peek()?;
            let largest = self.largest(column);
            if largest > SINGULAR {
                break (column, largest);
            }
            self.short_columns.length[column] = GONE;
            for entry in &self.columns[column] {
                self.short_rows.length[entry.index as usize] -= 1;
                self.short_rows.file(entry.index as usize);
            }
        };
        let entries = &self.columns[column];
        if entries.len() == 1 {
            return Some((column, 0));
        }
        let (length, position) = (entries.iter().enumerate())
            .filter(|(_, entry)| entry.value.abs() >= THRESHOLD * largest)
            .map(|(position, entry)| (self.short_rows.length[entry.index as usize], position))
            .min()?;
        let mut best = (column, position);
        let mut least_fill = (length as usize - 1) * (entries.len() - 1);

        let row = self.short_rows.peek()?;
        let others = (self.short_rows.length[row] as usize).saturating_sub(1);
        if others * (entries.len() - 1) >= least_fill {
            return Some(best);
        }
        for &column in &self.rows[row] {
            let column = column as usize;
            let Some(position) = self.find(row as u32, column) else { continue };
            let fill = others * (self.columns[column].len() - 1);
            let size = self.columns[column][position].value.abs();
            if fill < least_fill && size > SINGULAR && size >= THRESHOLD * self.largest(column) {
                best = (column, position);
                least_fill = fill;
            }
        }
        Some(best)
    }
}
