//! Copies of an instance, and of its costs alone.

use super::{Instance, Source, Table, with_grid};
use crate::{Result, memory};

impl<'a> Instance<'a> {
    /// A copy with all rules and names, which can be changed apart from this one. A borrowed matrix
    /// is copied too, and a cost function is shared.
    pub fn try_clone(&self) -> Result<Self> {
        let source = match &self.source {
            Source::Callback(callback) => Source::Callback(callback.try_clone()?),
            _ => self.copy_source()?,
        };
        self.check_room_for_small_parts()?;
        Ok(Self {
            source,
            path: self.path,
            required: self.required.clone(),
            forbidden: self.forbidden.clone(),
            chains: self.chains.clone(),
            rules: self.rules.try_clone()?,
            names: self.names.clone(),
            first_number: self.first_number,
        })
    }

    /// An instance with the same [`cost`](Self::cost) of each arc, and nothing else.
    pub(super) fn copy_costs(&self) -> Result<Instance<'static>> {
        let mut copy = Instance::new(self.copy_source()?);
        self.check_room_for_small_parts()?;
        copy.forbidden.clone_from(&self.forbidden);
        Ok(copy)
    }

    /// An arc that may be used and costs less than 0, with its cost.
    pub(crate) fn negative_arc(&self) -> Result<Option<(usize, usize, f64)>> {
        if !self.source.may_be_negative() {
            return Ok(None);
        }
        if let Source::Arcs(arcs) = &self.source
            && arcs.other_cost >= 0.0
        {
            let mut listed =
                arcs.listed().iter().map(|arc| (arc.0 as usize, arc.1 as usize, arc.2));
            return Ok(listed.find(|arc| arc.2 < 0.0 && !self.forbidden.contains(&(arc.0, arc.1))));
        }
        for (from, to) in self.all_cells() {
            if let Some(cost) = self.cost(from, to)?.filter(|cost| cost.to_f64() < 0.0) {
                return Ok(Some((from, to, cost.to_f64())));
            }
        }
        Ok(None)
    }

    /// The costs in their own form, but a function's as a matrix.
    fn copy_source(&self) -> Result<Source<'static>> {
        let n = self.size();
        Ok(match &self.source {
            Source::Matrix(table) => Source::Matrix(with_grid!(table, grid => grid.to_table()?)),
            Source::Points(points) => Source::Points(points.try_clone()?),
            Source::Arcs(arcs) => Source::Arcs(arcs.try_clone()?),
            Source::Callback(_) => {
                let mut cells = memory::with_capacity(n.saturating_mul(n))?;
                for (from, to) in self.all_cells() {
                    cells.push(self.cost(from, to)?.map_or(f64::INFINITY, |cost| cost.to_f64()));
                }
                Source::Matrix(Table::from_vec(n, cells)?)
            }
        })
    }

    fn all_cells(&self) -> impl Iterator<Item = (usize, usize)> {
        let n = self.size();
        (0..n).flat_map(move |from| (0..n).map(move |to| (from, to)))
    }

    /// Sets of arcs, chains and names are copied in many small allocations.
    fn check_room_for_small_parts(&self) -> Result<()> {
        const BYTES_PER_ITEM: usize = 64;
        let arcs = self.required.len() + self.forbidden.len() + self.chain_edges().count();
        let names = self.names.iter().flatten().map(|name| name.len() + BYTES_PER_ITEM);
        memory::check_room(arcs * BYTES_PER_ITEM + names.sum::<usize>())
    }
}
