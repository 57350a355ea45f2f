//! The entries of a matrix as they arrive, in the narrowest type that holds them all exactly.
//!
//! This vector becomes the instance's matrix, so there is never a second copy.

use super::entry::Entry;
use super::errors::out_of_memory;
use super::number::Number;
use super::run::Run;
use crate::{Instance, Result, memory};

/// Room is made for at most so many times the entries that have really arrived.
const TRUST: usize = 16;

pub(super) struct Entries {
    values: Values,
    /// How many entries the file claims or seems to have.
    expected: usize,
    /// How many entries have their pages already.
    mapped: usize,
}

enum Values {
    Narrow(Vec<i32>),
    Wide(Vec<i64>),
    Real(Vec<f64>),
}

macro_rules! each_type {
    ($values:expr, $vector:ident => $body:expr) => {
        match $values {
            Values::Narrow($vector) => $body,
            Values::Wide($vector) => $body,
            Values::Real($vector) => $body,
        }
    };
}

impl Entries {
    pub fn expecting(expected: usize) -> Self {
        Self { values: Values::Narrow(Vec::new()), expected, mapped: 0 }
    }

    pub fn expect(&mut self, expected: usize) {
        self.expected = expected;
    }

    pub fn len(&self) -> usize {
        each_type!(&self.values, values => values.len())
    }

    /// Appends a number unless it needs a wider type, and tells whether it did.
    pub fn push_if_it_fits(&mut self, number: Number) -> Result<bool> {
        self.make_room(1)?;
        Ok(each_type!(&mut self.values, values => {
            Entry::exactly(number).map(|entry| values.push(entry)).is_some()
        }))
    }

    pub fn push(&mut self, number: Number) -> Result<()> {
        if self.push_if_it_fits(number)? {
            return Ok(());
        }
        self.push_if_it_fits(Number::NO_ARC)?;
        self.set(self.len() - 1, number)
    }

    pub fn set(&mut self, index: usize, number: Number) -> Result<()> {
        if let Some(()) = each_type!(&mut self.values, values => {
            Entry::exactly(number).map(|entry| values[index] = entry)
        }) {
            return Ok(());
        }
        self.widen(matches!(number, Number::Whole(_)))?;
        self.set(index, number)
    }

    /// Makes the type 64-bit integers or floats, unless it is that wide already.
    pub fn widen(&mut self, is_whole: bool) -> Result<()> {
        self.values = match (&self.values, is_whole) {
            (Values::Real(_), _) | (Values::Wide(_), true) => return Ok(()),
            (Values::Narrow(values), true) => Values::Wide(widen(values)?),
            (values, false) => Values::Real(each_type!(values, values => widen(values)?)),
        };
        Ok(())
    }

    /// The fast path of every reader. Appends up to `most` plain numbers from the start of `bytes`,
    /// each followed by `separator` (a space stands for any white space), and returns the bytes
    /// taken. It stops before anything else, which the reader then looks at with more care.
    pub fn push_run(
        &mut self,
        bytes: &[u8],
        separator: u8,
        mark: u8,
        most: usize,
    ) -> Result<usize> {
        let most = most.min(bytes.len() / 2);
        self.make_room(most)?;
        if self.len() + most > self.mapped {
            self.mapped = each_type!(&mut self.values, values => memory::map_ahead(values));
        }
        Ok(each_type!(&mut self.values, values => match separator {
            b' ' => Run::<true> { separator, mark }.push_all(values, bytes, most),
            _ => Run::<false> { separator, mark }.push_all(values, bytes, most),
        }))
    }

    /// Of each row of `width` entries, keeps the given columns in the given order.
    pub fn select_columns(&mut self, width: usize, columns: &[usize]) {
        if !columns.iter().copied().eq(0..width) {
            each_type!(&mut self.values, values => select_columns(values, width, columns));
        }
    }

    /// Spreads the rows of a triangle over a symmetric matrix. Row `i` covers `columns(i)`.
    pub fn mirror(&mut self, size: usize, columns: &dyn Fn(usize) -> Columns) -> Result<()> {
        each_type!(&mut self.values, values => mirror(values, size, columns))
    }

    /// The entry at `index`; infinite for a missing arc.
    pub fn get(&self, index: usize) -> f64 {
        self.number(index).to_f64()
    }

    pub fn number(&self, index: usize) -> Number {
        each_type!(&self.values, values => values[index].number())
    }

    /// Makes a missing arc of each entry that `is_mark` picks, and tells how many there were.
    pub fn remove_where(&mut self, is_mark: impl Fn(f64) -> bool) -> usize {
        each_type!(&mut self.values, values => {
            let marks = values.iter_mut().filter(|entry| is_mark(entry.number().to_f64()));
            marks.map(|entry| *entry = Entry::NO_ARC).count()
        })
    }

    pub fn copy(&mut self, from: usize, to: usize) {
        each_type!(&mut self.values, values => values[to] = values[from]);
    }

    pub fn transpose(&mut self, size: usize) {
        let pairs = (0..size).flat_map(|row| (0..row).map(move |column| (row, column)));
        each_type!(&mut self.values, values => {
            pairs.for_each(|(row, column)| values.swap(row * size + column, column * size + row));
        });
    }

    pub fn truncate(&mut self, len: usize) {
        each_type!(&mut self.values, values => values.truncate(len));
    }

    pub fn append(&mut self, more: &Self) -> Result<()> {
        self.make_room(more.len())?;
        match (&mut self.values, &more.values) {
            (Values::Narrow(values), Values::Narrow(more)) => values.extend_from_slice(more),
            (Values::Real(values), Values::Real(more)) => values.extend_from_slice(more),
            _ => (0..more.len()).try_for_each(|index| self.push(more.number(index)))?,
        }
        Ok(())
    }

    pub fn into_instance(self, size: usize) -> Result<Instance<'static>> {
        each_type!(self.values, values => {
            let mut values = values;
            values.shrink_to_fit();
            Instance::from_vec(size, values)
        })
    }

    fn make_room(&mut self, more: usize) -> Result<()> {
        each_type!(&mut self.values, values => {
            let needed = values.len() + more;
            if needed <= values.capacity() {
                return Ok(());
            }
            let capacity = match needed.saturating_mul(TRUST) {
                _ if needed > self.expected => needed + needed / 8,
                trusted => trusted.min(self.expected),
            };
            reserve(values, capacity)
        })
    }
}

pub(super) type Columns = std::ops::Range<usize>;

fn widen<From: Entry, To: Entry>(values: &[From]) -> Result<Vec<To>> {
    let mut wider = Vec::new();
    reserve(&mut wider, values.len())?;
    wider.extend(values.iter().filter_map(|value| To::exactly(value.number())));
    Ok(wider)
}

fn select_columns<T: Entry>(values: &mut Vec<T>, width: usize, columns: &[usize]) {
    let (rows, kept) = (values.len() / width, columns.len());
    let mut selected = Vec::with_capacity(kept);
    for row in 0..rows {
        selected.clear();
        selected.extend(columns.iter().map(|column| values[row * width + column]));
        values[row * kept..][..kept].copy_from_slice(&selected);
    }
    values.truncate(rows * kept);
}

fn mirror<T: Entry>(
    values: &mut Vec<T>,
    size: usize,
    columns: &dyn Fn(usize) -> Columns,
) -> Result<()> {
    let mut end = values.len();
    reserve(values, size * size)?;
    values.resize(size * size, T::default());
    // From the last row back, no row lands on one that has yet to move.
    for row in (0..size).rev() {
        let start = end - columns(row).len();
        values.copy_within(start..end, row * size + columns(row).start);
        end = start;
    }
    for row in 0..size {
        for column in columns(row) {
            values[column * size + row] = values[row * size + column];
        }
    }
    Ok(())
}

fn reserve<T>(values: &mut Vec<T>, capacity: usize) -> Result<()> {
    values.try_reserve_exact(capacity - values.len()).map_err(out_of_memory)
}
