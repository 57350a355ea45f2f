//! The basis as a product LU, kept up to date by the method of Forrest and Tomlin (1972).
//!
//! Rows and columns are renumbered in pivot order, and a pivot's number is called its slot. An
//! update retires one slot and opens a new one at the end, so it only ever appends and can be
//! undone. A solve follows a bit set of the slots that may be nonzero, so its time is that of the
//! entries it meets plus one word for each 64 slots, however sparse or dense the result.

use super::entry::{NEGLIGIBLE, SparseEntry};
use super::lists::Lists;
use super::markowitz::Markowitz;
use crate::base::bits::{Bits, ones};

pub(super) const MAX_UPDATES: usize = 192;
const UNSET: u32 = u32::MAX;

/// Two right-hand sides are solved in one pass, which costs little more than the denser of them.
pub(super) type ValuePair = [f64; 2];

#[derive(Default)]
pub(super) struct Factor {
    markowitz: Markowitz,
    slot_of_row: Vec<u32>,
    row_of_slot: Vec<u32>,
    slot_of_column: Vec<u32>,
    lengths: Vec<u32>,
    lower_columns: Lists<SparseEntry>,
    lower_rows: Lists<SparseEntry>,
    has_lower_column: Bits,
    upper_columns: Lists<SparseEntry>,
    upper_rows: Lists<SparseEntry>,
    /// One over U's diagonal. Zero marks a retired slot, whose entries thereby have no effect.
    inverse: Vec<f64>,
    /// For each update, its new row as a combination of the earlier ones.
    etas: Lists<SparseEntry>,
    retired: Vec<SparseEntry>,
    /// The halves of the last two solves from which an update is made.
    half_row: Vec<SparseEntry>,
    spike: Vec<SparseEntry>,
    /// All zero between solves.
    pairs: Vec<ValuePair>,
    singles: Vec<f64>,
    marks: Bits,
    work_to_factorise: u64,
    work_on_updates: u64,
    pub work: u64,
}

impl Factor {
    fn size(&self) -> usize {
        self.slot_of_row.len()
    }

    pub fn updates(&self) -> usize {
        self.retired.len()
    }

    /// True once the updates have slowed the solves by as much as a fresh start costs.
    pub fn is_stale(&self) -> bool {
        self.updates() == MAX_UPDATES || self.work_on_updates > self.work_to_factorise
    }

    /// The columns that `factorise` will read, emptied.
    pub fn input(&mut self) -> &mut Lists<SparseEntry> {
        self.markowitz.columns.clear();
        &mut self.markowitz.columns
    }

    /// Returns the slot of each column, or else pairs of a dependent column and an uncovered row.
    pub fn factorise(&mut self) -> Result<&[u32], Vec<(usize, usize)>> {
        let size = self.markowitz.columns.len();
        for slots in [&mut self.slot_of_row, &mut self.slot_of_column] {
            slots.clear();
            slots.resize(size, UNSET);
        }
        self.row_of_slot.clear();
        self.inverse.clear();
        self.retired.clear();
        self.etas.clear();
        self.lower_columns.clear();
        self.upper_rows.clear();
        self.markowitz.start();
        while let Some(pivot) = self.markowitz.step(&mut self.lower_columns, &mut self.upper_rows) {
            self.slot_of_row[pivot.row as usize] = self.inverse.len() as u32;
            self.slot_of_column[pivot.column as usize] = self.inverse.len() as u32;
            self.row_of_slot.push(pivot.row);
            self.inverse.push(1.0 / pivot.value);
        }
        self.work += self.markowitz.work;
        self.work_to_factorise = self.markowitz.work;
        self.work_on_updates = 0;
        if self.inverse.len() < size {
            let columns = (0..size).filter(|&column| self.slot_of_column[column] == UNSET);
            return Err(columns
                .zip((0..size).filter(|&row| self.slot_of_row[row] == UNSET))
                .collect());
        }

        renumber_and_transpose(
            &mut self.lower_columns,
            &self.slot_of_row,
            &mut self.lower_rows,
            &mut self.lengths,
        );
        renumber_and_transpose(
            &mut self.upper_rows,
            &self.slot_of_column,
            &mut self.upper_columns,
            &mut self.lengths,
        );
        self.has_lower_column.reset(size);
        for slot in 0..size {
            self.has_lower_column.set(slot, !self.lower_columns[slot].is_empty());
        }
        self.pairs.resize(size + MAX_UPDATES, [0.0; 2]);
        self.singles.resize(size + MAX_UPDATES, 0.0);
        self.marks.reset(size + MAX_UPDATES);
        Ok(&self.slot_of_column)
    }

    /// Adds to one of the two right-hand sides of the next `solve`.
    #[inline]
    pub fn add(&mut self, side: usize, row: u32, value: f64) {
        let slot = self.slot_of_row[row as usize] as usize;
        self.pairs[slot][side] += value;
        self.marks.insert(slot);
    }

    /// Solves `B x = b` for both sides. Lists, by slot, the pairs whose first value is not zero.
    pub fn solve(&mut self, solution: &mut Vec<(u32, ValuePair)>) {
        let size = self.size();
        let (pairs, marks) = (&mut self.pairs[..], &mut self.marks.words[..]);
        let mut work = 0;
        let mut subtract = |pairs: &mut [ValuePair],
                            marks: &mut [u64],
                            column: &[SparseEntry],
                            pair: ValuePair| {
            for &SparseEntry { index, value } in column {
                let target = &mut pairs[index as usize];
                *target = [target[0] - value * pair[0], target[1] - value * pair[1]];
                marks[index as usize / 64] |= 1 << (index % 64);
            }
            work += 10 + column.len();
        };
        let matters = |pair: ValuePair| pair[0].abs() + pair[1].abs() > NEGLIGIBLE;

        for (word, &has_column) in self.has_lower_column.words.iter().enumerate() {
            let mut ahead = has_column;
            while marks[word] & ahead != 0 {
                let bit = (marks[word] & ahead).trailing_zeros();
                ahead &= !1 << bit;
                let slot = word * 64 + bit as usize;
                let pair = pairs[slot];
                if matters(pair) {
                    subtract(pairs, marks, &self.lower_columns[slot], pair);
                }
            }
        }
        for update in 0..self.etas.len() {
            let pair = dot(&self.etas[update], pairs);
            if matters(pair) {
                pairs[size + update] = pair;
                marks[(size + update) / 64] |= 1 << ((size + update) % 64);
            }
        }
        self.spike.clear();
        for slot in ones(marks) {
            if pairs[slot][0].abs() > NEGLIGIBLE && self.inverse[slot] != 0.0 {
                self.spike.push(SparseEntry { index: slot as u32, value: pairs[slot][0] });
            }
        }
        solution.clear();
        for word in (0..marks.len()).rev() {
            while marks[word] != 0 {
                let bit = marks[word].ilog2();
                marks[word] ^= 1 << bit;
                let slot = word * 64 + bit as usize;
                let pair = std::mem::take(&mut pairs[slot]).map(|value| value * self.inverse[slot]);
                if matters(pair) {
                    subtract(pairs, marks, &self.upper_columns[slot], pair);
                    if pair[0].abs() > NEGLIGIBLE {
                        solution.push((slot as u32, pair));
                    }
                }
            }
        }
        let on_updates = (self.etas.footprint() + 4 * self.etas.len()) as u64;
        self.work_on_updates += on_updates;
        self.work += (work + 2 * marks.len()) as u64 + on_updates / 2;
    }

    /// Solves `y B = c`, where `c` is given by slot. Lists the nonzeros of `y` by row.
    pub fn solve_transposed(
        &mut self,
        given: impl IntoIterator<Item = (usize, f64)>,
        solution: &mut Vec<SparseEntry>,
    ) {
        let size = self.size();
        for (slot, value) in given {
            self.singles[slot] = value;
            self.marks.insert(slot);
        }
        let (values, marks) = (&mut self.singles[..], &mut self.marks.words[..]);
        let mut work = 0;
        let mut subtract =
            |values: &mut [f64], marks: &mut [u64], row: &[SparseEntry], times: f64| {
                for &SparseEntry { index, value } in row {
                    values[index as usize] -= value * times;
                    marks[index as usize / 64] |= 1 << (index % 64);
                }
                work += 10 + row.len();
            };

        self.half_row.clear();
        for word in 0..marks.len() {
            let mut ahead = u64::MAX;
            while marks[word] & ahead != 0 {
                let bit = (marks[word] & ahead).trailing_zeros();
                ahead = !1 << bit;
                let slot = word * 64 + bit as usize;
                let value = values[slot] * self.inverse[slot];
                if value.abs() > NEGLIGIBLE {
                    values[slot] = value;
                    self.half_row.push(SparseEntry { index: slot as u32, value });
                    subtract(values, marks, &self.upper_rows[slot], value);
                } else {
                    values[slot] = 0.0;
                }
            }
        }
        for update in (0..self.etas.len()).rev() {
            let value = std::mem::take(&mut values[size + update]);
            if value.abs() > NEGLIGIBLE {
                subtract(values, marks, &self.etas[update], -value);
            }
        }
        solution.clear();
        for word in (0..marks.len()).rev() {
            while marks[word] != 0 {
                let bit = marks[word].ilog2();
                marks[word] ^= 1 << bit;
                let slot = word * 64 + bit as usize;
                let value = std::mem::take(&mut values[slot]);
                if value.abs() > NEGLIGIBLE {
                    subtract(values, marks, &self.lower_rows[slot], value);
                    solution.push(SparseEntry { index: self.row_of_slot[slot], value });
                }
            }
        }
        self.work += (work + 2 * marks.len()) as u64;
    }

    /// Replaces the column in `slot` by the first side of the last `solve`, which takes the next
    /// free slot. The last `solve_transposed` was of that slot's unit vector; both gave `pivot`.
    pub fn update(&mut self, slot: usize, pivot: f64) {
        let inverse = std::mem::take(&mut self.inverse[slot]);
        self.retired.push(SparseEntry { index: slot as u32, value: inverse });
        let diagonal = 1.0 / inverse;
        self.etas.push_list(
            self.half_row
                .iter()
                .map(|entry| SparseEntry { value: entry.value * diagonal, ..*entry }),
        );
        let index = self.inverse.len() as u32;
        self.spike.retain(|entry| entry.index as usize != slot);
        for entry in &self.spike {
            self.upper_rows.push(entry.index as usize, SparseEntry { index, value: entry.value });
        }
        self.upper_rows.push_list([]);
        self.upper_columns.push_list(self.spike.iter().copied());
        self.inverse.push(inverse / pivot);
        self.work += (self.half_row.len() + 8 * self.spike.len()) as u64;
    }

    /// Takes back every update since the factorisation.
    pub fn undo_updates(&mut self) {
        while let Some(SparseEntry { index, value }) = self.retired.pop() {
            self.inverse.pop();
            self.inverse[index as usize] = value;
            for entry in &self.upper_columns[self.inverse.len()] {
                self.upper_rows.pop(entry.index as usize);
            }
            self.upper_rows.pop_list();
            self.upper_columns.pop_list();
            self.etas.pop_list();
        }
        self.work_on_updates = 0;
    }
}

/// Two sums side by side, so that an addition need not wait for the one before.
#[inline]
fn dot(entries: &[SparseEntry], pairs: &[ValuePair]) -> ValuePair {
    let add = |sum: ValuePair, entry: &SparseEntry| {
        let pair = pairs[entry.index as usize];
        [sum[0] + entry.value * pair[0], sum[1] + entry.value * pair[1]]
    };
    let (twos, rest) = entries.as_chunks::<2>();
    let start = (rest.iter().fold([0.0; 2], add), [0.0; 2]);
    let (even, odd) =
        twos.iter().fold(start, |(even, odd), two| (add(even, &two[0]), add(odd, &two[1])));
    [even[0] + odd[0], even[1] + odd[1]]
}

fn renumber_and_transpose(
    lines: &mut Lists<SparseEntry>,
    slots: &[u32],
    transposed: &mut Lists<SparseEntry>,
    lengths: &mut Vec<u32>,
) {
    lengths.clear();
    lengths.resize(slots.len(), 0);
    for entry in lines.items_mut() {
        entry.index = slots[entry.index as usize];
        lengths[entry.index as usize] += 1;
    }
    transposed.reset(lengths.iter().copied());
    for line in 0..lines.len() {
        for entry in &lines[line] {
            transposed
                .push(entry.index as usize, SparseEntry { index: line as u32, value: entry.value });
        }
    }
}
