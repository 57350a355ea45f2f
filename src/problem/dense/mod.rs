//! The plain problem of a matrix. Cells are coded as they are read, so an instance without
//! constraints needs no second matrix.

mod best_few;
mod cell;

use std::borrow::Cow;

use best_few::BestFew;
use cell::{BLOCK, Cell};

use super::{Coding, Costs, NO_LIMIT, Reduction, UNVISITED};
use crate::base::vector::{VectorUnit, prefetch};
use crate::model::instance::{Element, Grid, Range, Table, with_grid};
use crate::{City, Cost, Instance, Result, memory};

pub(crate) struct Dense<'a, T: Clone> {
    n: usize,
    stride: usize,
    cells: Cow<'a, [T]>,
    coding: Coding,
    unit: VectorUnit,
}

/// A matrix in one of the two widths that algorithms are compiled for.
pub(crate) enum DenseProblem<'a> {
    Narrow(Dense<'a, i32>),
    /// Integers, or the bits of floats.
    Wide(Dense<'a, i64>),
}

/// Evaluates `$body` with `$costs` bound to the problem's storage.
macro_rules! with_dense {
    ($problem:expr, $costs:ident => $body:expr) => {
        match $problem {
            $crate::problem::DenseProblem::Narrow($costs) => $body,
            $crate::problem::DenseProblem::Wide($costs) => $body,
        }
    };
}
pub(crate) use with_dense;

impl<'a> DenseProblem<'a> {
    /// The plain problem of `instance`, whose costs are in `table`. Floats more than `useful`
    /// above the least are cut off.
    pub fn new(
        instance: &Instance,
        table: &'a Table,
        reduction: &Reduction,
        useful: f64,
        unit: VectorUnit,
    ) -> Result<(Self, Coding)> {
        let coding =
            choose_coding(table, reduction.size(), !instance.forbidden.is_empty(), useful, unit);
        let (n, stride) = with_grid!(table, grid => (grid.n, grid.stride));
        let as_given = reduction.is_identity() && instance.forbidden.is_empty();
        let wide =
            |cells| Self::Wide(Dense { n, stride, cells: Cow::Borrowed(cells), coding, unit });
        let problem = match table {
            Table::I32(grid) if as_given && !coding.is_cut_off => {
                Self::Narrow(Dense { n, stride, cells: Cow::Borrowed(&grid.cells), coding, unit })
            }
            Table::I64(grid) if as_given => wide(&grid.cells),
            Table::F64(grid) if as_given => wide(bytemuck::cast_slice(&grid.cells)),
            _ if coding.ceiling < i32::MAX.into() => {
                Self::Narrow(Dense::reduced(instance, table, reduction, &coding, unit)?)
            }
            _ => Self::Wide(Dense::reduced(instance, table, reduction, &coding, unit)?),
        };
        Ok((problem, coding))
    }
}

fn choose_coding(
    table: &Table,
    size: usize,
    forbids: bool,
    useful: f64,
    unit: VectorUnit,
) -> Coding {
    fn widen<T: Into<U>, U>(Range { min, max, has_missing }: Range<T>, forbids: bool) -> Range<U> {
        Range { min: min.into(), max: max.into(), has_missing: has_missing || forbids }
    }
    match table {
        Table::I32(grid) => Coding::for_ints(widen(grid.range, forbids), size),
        Table::I64(grid) => Coding::for_ints(widen(grid.range, forbids), size),
        Table::F64(grid) => Coding::for_floats(widen(grid.range, forbids), size, useful, |test| {
            grid.arcs().all(|costs| {
                unit.run(
                    #[inline(always)]
                    || costs.iter().fold(true, |all, &cost| all & test.passes(cost)),
                )
            })
        }),
    }
}

impl<T: Cell> Dense<'_, T> {
    /// A matrix of its own, with the chains contracted and the forbidden arcs missing.
    fn reduced(
        instance: &Instance,
        table: &Table,
        reduction: &Reduction,
        coding: &Coding,
        unit: VectorUnit,
    ) -> Result<Self> {
        let mut cells = match table {
            Table::I32(grid) if !coding.is_cut_off => {
                contract(grid, reduction, coding, Coding::code_i32)
            }
            Table::I32(grid) => contract(grid, reduction, coding, |coding, cost| {
                coding.code_int(if cost == i32::MAX { i64::MAX } else { cost.into() })
            }),
            Table::I64(grid) => contract(grid, reduction, coding, Coding::code_int),
            Table::F64(grid) => contract(grid, reduction, coding, Coding::code_float),
        }?;
        let n = reduction.size();
        for (tail, head) in
            instance.forbidden.iter().filter_map(|&(i, j)| reduction.reduce_arc(i, j))
        {
            cells[tail as usize * n + head as usize] = T::MISSING;
        }
        Ok(Self { n, stride: n, cells: Cow::Owned(cells), coding: coding.passing_through(), unit })
    }

    #[inline(never)]
    fn best_few(&self, tail: City, prices: &[Cost], wanted: usize) -> Result<BestFew, Cost> {
        if self.n < best_few::SHORTEST_ROW {
            return Err(NO_LIMIT);
        }
        let (row, coding) = (self.row(tail), self.coding);
        prefetch(row);
        self.unit.run(
            #[inline(always)]
            || BestFew::find((tail as usize, row), coding, prices, wanted),
        )
    }

    #[inline(always)]
    fn row(&self, tail: City) -> &[T] {
        &self.cells[tail as usize * self.stride..][..self.n]
    }
}

fn contract<S: Element, T: Cell>(
    grid: &Grid<S>,
    reduction: &Reduction,
    coding: &Coding,
    code: impl Fn(&Coding, S) -> Cost,
) -> Result<Vec<T>> {
    let n = reduction.size();
    let entries: Vec<_> = (0..n as City).map(|city| reduction.entry(city)).collect();
    // Most columns follow one another as they do in the grid, which lets the copy vectorise.
    let follows =
        |one: &Option<usize>, next: &Option<usize>| one.is_some_and(|at| *next == Some(at + 1));
    let runs: Vec<_> = entries.chunk_by(follows).collect();
    let cell =
        |cost| T::try_from(cost).ok().filter(|_| cost != coding.penalty).unwrap_or(T::MISSING);
    let mut cells = memory::with_capacity(n.saturating_mul(n))?;
    for (tail, run) in (0..n as City).flat_map(|tail| runs.iter().map(move |run| (tail, run))) {
        match reduction.exit(tail).zip(run[0]) {
            Some((from, to)) => {
                cells.extend(
                    grid.row(from)[to..][..run.len()].iter().map(|&cost| cell(code(coding, cost))),
                );
            }
            None => cells.resize(cells.len() + run.len(), cell(0)),
        }
    }
    Ok(cells)
}

impl Dense<'static, i64> {
    /// A plain problem from costs of 0 or more, such as a part of a larger one.
    pub fn from_fn(
        n: usize,
        unit: VectorUnit,
        mut cost: impl FnMut(City, City) -> Cost,
    ) -> Result<Self> {
        let mut cells = memory::with_capacity(n.saturating_mul(n))?;
        for tail in 0..n as City {
            cells
                .extend((0..n as City).map(|head| if head == tail { 0 } else { cost(tail, head) }));
        }
        debug_assert!(cells.iter().all(|&cost| cost >= 0));
        let coding = Coding::for_ints(Range { min: 0, max: super::LONGEST, has_missing: false }, 1);
        Ok(Self { n, stride: n, cells: Cow::Owned(cells), coding, unit })
    }
}

impl<T: Cell> Costs for Dense<'_, T> {
    #[inline(always)]
    fn size(&self) -> usize {
        self.n
    }

    #[inline(always)]
    fn cost(&self, tail: City, head: City) -> Cost {
        self.cells[tail as usize * self.stride + head as usize].code(&self.coding)
    }

    #[inline]
    fn scan_row(
        &self,
        tail: City,
        prices: &[Cost],
        mut limit: Cost,
        mut visit: impl FnMut(City, Cost) -> Cost,
    ) {
        let row = self.row(tail);
        prefetch(row);
        for (mut at, end) in [(tail as usize + 1, self.n), (0, tail as usize)] {
            while at < end {
                let rough_limit = limit.clamp(-NO_LIMIT, NO_LIMIT);
                let (offset, mut below) =
                    T::find_below(self, &row[at..end], &prices[at..end], rough_limit);
                at += offset;
                while below != 0 {
                    let head = at + below.trailing_zeros() as usize;
                    below &= below - 1;
                    let reduced = row[head].code(&self.coding) - prices[head];
                    if reduced < limit {
                        limit = visit(head as City, reduced);
                    }
                }
                at += BLOCK;
            }
        }
    }

    #[inline]
    fn scan_best(
        &self,
        tail: City,
        prices: &[Cost],
        (wanted, mut limit): (usize, Cost),
        mut visit: impl FnMut(City, Cost) -> Cost,
    ) {
        match self.best_few(tail, prices, wanted) {
            Ok(best) => {
                for &(head, key) in best.arcs().iter().take(wanted) {
                    limit = if key < limit { visit(head, key) } else { limit };
                }
            }
            Err(most) => {
                self.scan_row(tail, prices, limit.min(most), |head, key| {
                    visit(head, key).min(most)
                });
            }
        }
    }

    /// Finds the first stretch with the least cell, and only then looks for the cell.
    #[inline(never)]
    fn nearest(&self, tail: City, marks: &[i32]) -> Option<City> {
        const STRETCH: usize = 8 * BLOCK;
        let (row, coding) = (self.row(tail), self.coding);
        prefetch(row);
        let sides = [tail as usize + 1..self.n, 0..tail as usize];
        let rank = |(cell, &mark): (&T, &i32)| cell.rank(&coding, mark);
        let (mut least, mut best) = (T::MISSING, 0..0);
        self.unit.run(
            #[inline(always)]
            || {
                for side in &sides {
                    for first in side.clone().step_by(STRETCH) {
                        let heads = first..side.end.min(first + STRETCH);
                        let cells = row[heads.clone()].iter().zip(&marks[heads.clone()]);
                        let lowest = cells.map(rank).fold(T::MISSING, T::min);
                        if lowest < least {
                            (least, best) = (lowest, heads);
                        }
                    }
                }
            },
        );
        let is_open = |&head: &usize| marks[head] == UNVISITED;
        let head = best.find(|head| rank((&row[*head], &marks[*head])) == least).filter(is_open);
        // A missing arc can rank like a visited head.
        head.or_else(|| sides.into_iter().flatten().find(is_open)).map(|head| head as City)
    }

    /// The larger the matrix, the slower the cache that holds it. The type of the cells does not
    /// count, so that it changes no tour.
    fn cost_work(&self) -> usize {
        (2 + self.n / 300).min(12)
    }

    fn row_work(&self) -> usize {
        100 + self.n / 2
    }

    fn copy_row(&self, tail: City, out: &mut [Cost]) {
        let (row, coding) = (self.row(tail), self.coding);
        self.unit.run(
            #[inline(always)]
            || out.iter_mut().zip(row).for_each(|(out, cell)| *out = cell.code(&coding)),
        );
        out[tail as usize] = 0;
    }
}
