//! A problem with choices whose costs are all at hand.

use crate::model::instance::{Length, Number, Range, Source, Table};
use crate::problem::{Coding, Group, Groups, Reduction};
use crate::{City, Cost, Instance, Result, memory};

pub(crate) struct GroupMatrix {
    pub groups: Groups,
    cells: Vec<Cost>,
}

impl GroupMatrix {
    /// From costs of 0 or more. Between two cities of one group, `cost` is not asked.
    pub fn from_fn(
        groups: Groups,
        mut cost: impl FnMut(City, City) -> Result<Cost>,
    ) -> Result<Self> {
        Self::from_rows(groups, |tail, own, row| {
            for (head, cell) in (0..).zip(row) {
                *cell = if head != tail && own.contains(&head) { 0 } else { cost(tail, head)? };
            }
            Ok(())
        })
    }

    /// `fill` writes the row of a tail, with 0 for the other cities of its group, which it is given.
    pub fn from_rows(
        groups: Groups,
        mut fill: impl FnMut(City, std::ops::Range<City>, &mut [Cost]) -> Result<()>,
    ) -> Result<Self> {
        let n = groups.city_count();
        let (mut cells, mut mapped) = (memory::with_capacity(n.saturating_mul(n))?, 0);
        for tail in 0..n as City {
            let start = cells.len();
            if start >= mapped {
                mapped = memory::map_ahead(&mut cells);
            }
            cells.resize(start + n, 0);
            fill(tail, groups.cities(groups.of(tail)), &mut cells[start..])?;
        }
        Ok(Self { groups, cells })
    }

    /// The caller's costs as integers. Floats more than `useful` above the least are cut off.
    pub fn coded(
        instance: &Instance,
        reduction: &Reduction,
        useful: f64,
    ) -> Result<(Self, Coding)> {
        let skip_costs = || reduction.groups.skip_costs();
        let is_whole = |cost: f64| cost.fract() == 0.0 && cost.abs() < (1u64 << 53) as f64;
        // The assignment bound works on twice as many rows as there are groups.
        let rows = 2 * reduction.groups.count();
        let has_ints = matches!(instance.source, Source::Matrix(Table::I32(_) | Table::I64(_)));
        if has_ints && skip_costs().all(is_whole) {
            let mut this = Self::from_fn(reduction.groups.coded(|_| 0)?, |tail, head| {
                Ok(match reduction.cost(instance, tail, head)? {
                    Some(Length::Int(cost)) => cost,
                    _ => i64::MISSING,
                })
            })?;
            let all = this.cells.iter().copied().chain(skip_costs().map(|cost| cost as i64));
            let coding = Coding::for_ints(range(all, 0), rows);
            this.cells.iter_mut().for_each(|cell| *cell = coding.code_int(*cell));
            this.groups = reduction.groups.coded(|cost| coding.code_int(cost as i64))?;
            return Ok((this, coding));
        }
        // Until they are coded, the cells hold the bits of floats.
        let mut this = Self::from_fn(reduction.groups.coded(|_| 0)?, |tail, head| {
            Ok(reduction.cost(instance, tail, head)?.map_or(f64::MISSING, Length::to_f64).to_bits()
                as Cost)
        })?;
        let float = |cell: &Cost| f64::from_bits(*cell as u64);
        let all = || this.cells.iter().map(float).chain(skip_costs());
        let coding = Coding::for_floats(range(all(), 0.0), rows, useful, |test| {
            all().all(|cost| test.passes(cost))
        });
        this.cells.iter_mut().for_each(|cell| *cell = coding.code_float(float(cell)));
        this.groups = reduction.groups.coded(|cost| coding.code_float(cost))?;
        Ok((this, coding))
    }

    #[inline(always)]
    pub fn cost(&self, tail: City, head: City) -> Cost {
        self.cells[tail as usize * self.groups.city_count() + head as usize]
    }

    #[inline(always)]
    pub fn row(&self, tail: City) -> &[Cost] {
        let n = self.groups.city_count();
        &self.cells[tail as usize * n..][..n]
    }

    /// The costs from a city to those of a group.
    #[inline(always)]
    pub fn costs_into(&self, tail: City, group: Group) -> &[Cost] {
        let (row, heads) = (tail as usize * self.groups.city_count(), self.groups.cities(group));
        &self.cells[row + heads.start as usize..row + heads.end as usize]
    }

    pub fn length(&self, order: &[City]) -> Cost {
        self.groups.length(order, |tail, head| self.cost(tail, head))
    }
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
