//! A problem with choices whose costs are all at hand. The cost from a city to itself is that of a
//! tour of this city alone.

use super::{Group, Groups};
use crate::{City, Cost, Result, memory};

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

    /// For a change of all costs at once.
    pub fn cells_mut(&mut self) -> &mut [Cost] {
        &mut self.cells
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
