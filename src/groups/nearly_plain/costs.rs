//! The caller's own costs between nodes, with infinity for a missing arc.

use crate::base::Clock;
use crate::groups::tuning;
use crate::model::instance::{Element, Length, Source, with_grid};
use crate::problem::{Group, Reduction};
use crate::{City, Instance, Result, memory};

pub(super) struct NodeCosts<'a> {
    pub instance: &'a Instance<'a>,
    pub reduction: &'a Reduction,
    pub clock: &'a Clock,
    /// By node. A path's free end has a stand-in.
    entries: Vec<u32>,
}

impl<'a> NodeCosts<'a> {
    pub fn new(instance: &'a Instance, reduction: &'a Reduction, clock: &'a Clock) -> Result<Self> {
        let entries = reduction.nodes().map(|node| reduction.entry(node).unwrap_or(0) as u32);
        Ok(Self { instance, reduction, clock, entries: memory::collect(entries)? })
    }

    /// The groups that leave a tour a choice.
    pub fn open_groups(&self) -> impl Iterator<Item = Group> {
        let groups = &self.reduction.groups;
        groups.all().filter(|&group| groups.is_open(group))
    }

    pub fn cost(&self, tail: City, head: City) -> Result<f64> {
        self.clock.charge(tuning::COST_WORK);
        Ok(self.reduction.cost(self.instance, tail, head)?.map_or(f64::INFINITY, Length::to_f64))
    }

    /// The costs out of a node. No tour has an arc within a group, so those are NaN, which no
    /// minimum or maximum heeds.
    pub fn row(&self, tail: City, row: &mut Vec<f64>) -> Result<()> {
        let Self { instance, reduction, .. } = self;
        memory::clear_for(row, reduction.size())?;
        if let (Source::Matrix(table), Some(from)) = (&instance.source, reduction.exit(tail)) {
            with_grid!(table, grid => self.gather(grid.row(from), row));
            let forbidden = instance.forbidden.range((from, 0)..(from + 1, 0));
            for head in forbidden.filter_map(|arc| reduction.entered_at(arc.1)) {
                row[head as usize] = f64::INFINITY;
            }
            if let Some(gate) = reduction.gate() {
                row[gate as usize] = self.cost(tail, gate)?;
            }
        } else {
            for head in reduction.nodes() {
                row.push(self.cost(tail, head)?);
            }
        }
        self.close_own_group(tail, row);
        Ok(())
    }

    /// The costs into a node.
    pub fn column(&self, head: City) -> Result<Vec<f64>> {
        let mut column = memory::with_capacity(self.reduction.size())?;
        for tail in self.reduction.nodes() {
            column.push(self.cost(tail, head)?);
        }
        self.close_own_group(head, &mut column);
        Ok(column)
    }

    fn gather<T: Element>(&self, cells: &[T], row: &mut Vec<f64>) {
        let cost =
            |cell: T| if cell == T::MISSING { f64::INFINITY } else { cell.to_length().to_f64() };
        row.extend(self.entries.iter().map(|&entry| cost(cells[entry as usize])));
        self.clock.charge(row.len());
    }

    fn close_own_group(&self, node: City, costs: &mut [f64]) {
        let groups = &self.reduction.groups;
        groups.cities(groups.of(node)).for_each(|mate| costs[mate as usize] = f64::NAN);
    }
}
