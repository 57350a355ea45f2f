//! The caller's matrix, and the instance's own row-major view or copy of it.

use std::borrow::Cow;

use super::element::Number;
use crate::base::refuse;
use crate::base::vector::VectorUnit;
use crate::{Result, memory};

/// A type that a matrix can hold: `i32`, `i64` or `f64`.
pub trait Element: Number + IntoTable {}

/// Which kind of [`Table`] holds a number type. It is not exported.
pub trait IntoTable: Clone {
    fn into_table(grid: Grid<'_, Self>) -> Table<'_>;
}

macro_rules! elements {
    ($($type:ty: $table:ident),*) => {$(
        impl Element for $type {}

        impl IntoTable for $type {
            fn into_table(grid: Grid<'_, Self>) -> Table<'_> {
                Table::$table(grid)
            }
        }
    )*};
}
elements!(i32: I32, i64: I64, f64: F64);

/// A square matrix of costs in the caller's memory.
///
/// The diagonal is never used. `i32::MAX`, `i64::MAX` and `f64::INFINITY` mean "no such arc".
#[derive(Debug, Clone, Copy)]
pub struct Matrix<'a, T> {
    n: usize,
    cells: &'a [T],
    stride: usize,
    column_major: bool,
}

impl<'a, T: Element> Matrix<'a, T> {
    /// `cells[i * n + j]` is the cost from city `i` to city `j`.
    pub fn new(n: usize, cells: &'a [T]) -> Self {
        Self { n, cells, stride: n, column_major: false }
    }

    /// Rows begin `stride` cells apart, as in a corner of a larger matrix.
    pub fn stride(self, stride: usize) -> Self {
        Self { stride, ..self }
    }

    /// `cells[j * stride + i]` is the cost from `i` to `j`, as in Fortran and Julia.
    pub fn column_major(self) -> Self {
        Self { column_major: true, ..self }
    }

    /// The cells as they lie: transposed, if the matrix is column-major.
    fn as_stored(self) -> Result<Grid<'a, T>> {
        Grid::new(self.n, self.stride, Cow::Borrowed(self.cells), self.column_major)
    }

    pub(super) fn borrow(self) -> Result<Table<'a>> {
        if self.column_major { self.copy() } else { Ok(T::into_table(self.as_stored()?)) }
    }

    pub(super) fn copy(self) -> Result<Table<'static>> {
        let grid = self.as_stored()?;
        Ok(if grid.fits_i32() {
            Table::I32(grid.copy(self.column_major, T::to_i32)?)
        } else {
            T::into_table(grid.copy(self.column_major, |cell| cell)?)
        })
    }
}

/// A checked row-major matrix of any element type.
pub enum Table<'a> {
    I32(Grid<'a, i32>),
    I64(Grid<'a, i64>),
    F64(Grid<'a, f64>),
}

/// Evaluates `$body` with `$grid` bound to the table's grid, whatever its element type.
macro_rules! with_grid {
    ($table:expr, $grid:ident => $body:expr) => {
        match $table {
            $crate::model::instance::Table::I32($grid) => $body,
            $crate::model::instance::Table::I64($grid) => $body,
            $crate::model::instance::Table::F64($grid) => $body,
        }
    };
}
pub(crate) use with_grid;

impl Table<'static> {
    pub fn from_vec<T: Element>(n: usize, cells: Vec<T>) -> Result<Self> {
        Ok(T::into_table(Grid::new(n, n, Cow::Owned(cells), false)?))
    }
}

/// A checked row-major matrix.
pub struct Grid<'a, T: Clone> {
    pub n: usize,
    pub stride: usize,
    pub cells: Cow<'a, [T]>,
    pub range: Range<T>,
}

/// What the arcs cost, the diagonal aside. With no arc at all, `min > max`.
#[derive(Debug, Clone, Copy)]
pub struct Range<T> {
    pub min: T,
    pub max: T,
    pub has_missing: bool,
}

impl<'a, T: Element> Grid<'a, T> {
    fn new(n: usize, stride: usize, cells: Cow<'a, [T]>, transposed: bool) -> Result<Self> {
        super::check_size(n)?;
        if stride < n {
            refuse!("the stride, {stride}, is less than the number of cities, {n}");
        }
        let needed = (n - 1).saturating_mul(stride).saturating_add(n);
        if cells.len() < needed {
            refuse!("a matrix of {n} cities needs {needed} numbers, but has {}", cells.len());
        }
        let range = Range { min: T::MISSING, max: T::LOWEST, has_missing: false };
        let mut grid = Self { n, stride, cells, range };
        grid.range = grid.measure();
        if grid.range.min.is_cost() {
            return Ok(grid);
        }
        let arcs = (0..n).flat_map(|row| (0..n).map(move |column| (row, column)));
        let mut bad = arcs.filter(|&(i, j)| i != j && !grid.row(i)[j].is_cost());
        let (i, j) = bad.next().unwrap_or_default();
        let (row, column) = if transposed { (j, i) } else { (i, j) };
        refuse!("the cost in row {row}, column {column} (counted from 0) is {}", grid.row(i)[j])
    }

    #[inline]
    pub fn row(&self, tail: usize) -> &[T] {
        &self.cells[tail * self.stride..][..self.n]
    }

    /// Every cell but the diagonal's, in runs.
    pub fn arcs(&self) -> impl Iterator<Item = &[T]> {
        (0..self.n).flat_map(|tail| [&self.row(tail)[..tail], &self.row(tail)[tail + 1..]])
    }

    /// Compares keys and not cells, so that floats vectorise too.
    fn measure(&self) -> Range<T> {
        let (missing, lowest) = (T::MISSING.key(), T::LOWEST.key());
        let (mut min, mut max, mut top) = (missing, lowest, lowest);
        let unit = VectorUnit::widest();
        for cells in self.arcs() {
            (min, max, top) = unit.run(
                #[inline(always)]
                || {
                    cells.iter().map(|cell| cell.key()).fold(
                        (min, max, top),
                        |(min, max, top), key| {
                            let present = if key == missing { lowest } else { key };
                            (min.min(key), max.max(present), top.max(key))
                        },
                    )
                },
            );
        }
        // A NaN sorts outside the numbers, at either end. Passed on as the minimum, it is refused.
        let min = if top > missing { top } else { min };
        Range { min: T::from_key(min), max: T::from_key(max), has_missing: top == missing }
    }

    /// A copy that owns its cells.
    pub(super) fn to_table(&self) -> Result<Table<'static>> {
        Ok(T::into_table(self.copy(false, |cell| cell)?))
    }

    /// Whether `i32` holds every cost exactly.
    fn fits_i32(&self) -> bool {
        let fits = |cell: &T| *cell == T::MISSING || cell.is_i32();
        let ends_fit = fits(&self.range.min) && fits(&self.range.max);
        let all_fit = |cells: &[T]| cells.iter().fold(true, |all, cell| all & fits(cell));
        ends_fit && (T::IS_INTEGER || self.arcs().all(all_fit))
    }

    fn copy<U: Element>(
        &self,
        transpose: bool,
        convert: impl Fn(T) -> U,
    ) -> Result<Grid<'static, U>> {
        /// So many columns are transposed together, to use all of each cache line read.
        const BAND: usize = 16;
        let n = self.n;
        let mut cells = memory::with_capacity(n.saturating_mul(n))?;
        if transpose {
            for first in (0..n).step_by(BAND) {
                let end = (first + BAND).min(n);
                cells.resize(end * n, U::MISSING);
                for row in 0..n {
                    for (column, &cell) in (first..end).zip(&self.row(row)[first..end]) {
                        cells[column * n + row] = convert(cell);
                    }
                }
            }
        } else {
            (0..n).for_each(|row| cells.extend(self.row(row).iter().map(|&cell| convert(cell))));
        }
        let Range { min, max, has_missing } = self.range;
        let range = Range { min: convert(min), max: convert(max), has_missing };
        Ok(Grid { n, stride: n, cells: Cow::Owned(cells), range })
    }
}
