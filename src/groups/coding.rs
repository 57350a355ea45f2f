//! All costs of a problem with choices in one matrix of integers.
//!
//! Every group pays once, for the arc that leaves it or for being skipped. So all tours have the
//! same number of terms, as [`Coding`] needs.

use crate::model::instance::{Length, Number, Range, Source, Table};
use crate::problem::{Coding, GroupMatrix, Reduction};
use crate::{Cost, Instance, Result};

/// The caller's costs as integers. Floats more than `useful` above the least are cut off.
pub(super) fn code_matrix(
    instance: &Instance,
    reduction: &Reduction,
    useful: f64,
) -> Result<(GroupMatrix, Coding)> {
    let skip_costs = || reduction.groups.skip_costs();
    let is_whole = |cost: f64| cost.fract() == 0.0 && cost.abs() < (1u64 << 53) as f64;
    // The assignment bound works on twice as many rows as there are groups.
    let rows = 2 * reduction.groups.count();
    let has_ints = matches!(instance.source, Source::Matrix(Table::I32(_) | Table::I64(_)));
    if has_ints && skip_costs().all(is_whole) {
        let mut matrix = GroupMatrix::from_fn(reduction.groups.coded(|_| 0)?, |tail, head| {
            Ok(match reduction.cost(instance, tail, head)? {
                Some(Length::Int(cost)) => cost,
                _ => i64::MISSING,
            })
        })?;
        let all = matrix.cells_mut().iter().copied().chain(skip_costs().map(|cost| cost as i64));
        let coding = Coding::for_ints(range(all, 0), rows);
        matrix.cells_mut().iter_mut().for_each(|cell| *cell = coding.code_int(*cell));
        matrix.groups = reduction.groups.coded(|cost| coding.code_int(cost as i64))?;
        return Ok((matrix, coding));
    }
    // Until they are coded, the cells hold the bits of floats.
    let mut matrix = GroupMatrix::from_fn(reduction.groups.coded(|_| 0)?, |tail, head| {
        Ok(reduction.cost(instance, tail, head)?.map_or(f64::MISSING, Length::to_f64).to_bits()
            as Cost)
    })?;
    let float = |cell: &Cost| f64::from_bits(*cell as u64);
    let cells = &*matrix.cells_mut();
    let all = || cells.iter().map(float).chain(skip_costs());
    let coding = Coding::for_floats(range(all(), 0.0), rows, useful, |test| {
        all().all(|cost| test.passes(cost))
    });
    matrix.cells_mut().iter_mut().for_each(|cell| *cell = coding.code_float(float(cell)));
    matrix.groups = reduction.groups.coded(|cost| coding.code_float(cost))?;
    Ok((matrix, coding))
}

/// The range of some costs and `zero`, which a path's free end costs.
fn range<T: Number>(costs: impl Iterator<Item = T>, zero: T) -> Range<T> {
    costs.fold(Range { min: zero, max: zero, has_missing: false }, |mut range, cost| {
        if cost == T::MISSING {
            range.has_missing = true;
        } else if cost < range.min {
            range.min = cost;
        } else if cost > range.max {
            range.max = cost;
        }
        range
    })
}
