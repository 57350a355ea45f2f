//! The assignment bound with choices: each group gets a successor by the cheapest arc between the
//! two, or itself for its skip cost. It holds for tours of two or more cities.

use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::GroupMatrix;
use crate::problem::{Costs, Group};
use crate::{City, Cost, Result, memory};

pub(crate) struct GroupAssignment {
    /// The cheapest arc from each group to each other, row by row.
    cheapest: Vec<Cost>,
    /// Each group's successor; empty if the clock ran out.
    pub next: Vec<Group>,
    /// The duals, by group.
    pub tail_price: Vec<Cost>,
    pub head_price: Vec<Cost>,
    pub bound: Cost,
}

/// The solver gives nobody itself as a successor. So heads are copies of the groups, which lead
/// back to the tails for nothing.
struct WithCopies<'a> {
    count: usize,
    cheapest: &'a [Cost],
    dearest: Cost,
}

impl Costs for WithCopies<'_> {
    fn size(&self) -> usize {
        2 * self.count
    }

    #[inline]
    fn cost(&self, tail: City, head: City) -> Cost {
        let (tail, head, count) = (tail as usize, head as usize, self.count);
        match (tail < count, head < count) {
            (true, false) => self.cheapest[tail * count + head - count],
            (false, true) => 0,
            _ => self.dearest,
        }
    }
}

/// The prices and the bound for a square of two or more rows, whose diagonal may be used too. No
/// cell is above `dearest`.
pub(crate) fn assign_with_loops(
    cells: &[Cost],
    dearest: Cost,
    clock: &Clock,
) -> Result<Assignment> {
    let count = cells.len().isqrt();
    let mut assignment = Assignment::solve(&WithCopies { count, cheapest: cells, dearest }, clock)?;
    assignment.tail_price.truncate(count);
    assignment.head_price.drain(..count);
    Ok(assignment)
}

impl GroupAssignment {
    /// For two or more groups. If the clock runs out, the bound is lower.
    pub fn solve(matrix: &GroupMatrix, clock: &Clock) -> Result<Self> {
        let (groups, count) = (&matrix.groups, matrix.groups.count());
        let mut cheapest = memory::filled(Cost::MAX, count * count)?;
        for (group, row) in groups.all().zip(cheapest.chunks_mut(count)) {
            for tail in groups.cities(group) {
                for (other, least) in groups.all().zip(&mut *row) {
                    *least = matrix.costs_into(tail, other).iter().fold(*least, |a, &b| a.min(b));
                }
            }
            row[group as usize] = groups.skip_cost(group).unwrap_or(0);
        }
        clock.charge(2 * groups.city_count().pow(2));
        let dearest = cheapest.iter().copied().max().unwrap_or(0);
        groups.needed().for_each(|group| cheapest[group as usize * (count + 1)] = dearest);
        let Assignment { tail_price, head_price, bound, mut next, is_complete } =
            assign_with_loops(&cheapest, dearest, clock)?;
        next.truncate(count);
        // Where arcs cost as much as the stand-ins do, a group may be followed by another's tail.
        if !is_complete || next.iter().any(|&head| (head as usize) < count) {
            next.clear();
        }
        next.iter_mut().for_each(|head| *head -= count as Group);
        Ok(Self { cheapest, next, tail_price, head_price, bound })
    }

    /// The cheapest arc from one group to another.
    pub fn cheapest(&self, tail: Group, head: Group) -> Cost {
        self.cheapest[tail as usize * self.tail_price.len() + head as usize]
    }
}
