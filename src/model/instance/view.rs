//! Plain instances that are derived from the caller's.

use std::borrow::Cow;

use super::{Grid, Instance, Length, Source, Sum, Table};
use crate::Result;
use crate::base::refuse;

impl Instance<'_> {
    /// The same costs, path or depot, and required and forbidden arcs, with no other rule. A matrix
    /// or a function is shared. Points and lists of arcs are copied, in time linear in their size.
    pub(crate) fn without_rules(&self) -> Result<Instance<'_>> {
        let mut plain = Instance::new(self.source.view()?);
        plain.path = self.path;
        plain.rules.depot = self.rules.depot;
        plain.required.clone_from(&self.required);
        plain.forbidden.clone_from(&self.forbidden);
        plain.names.clone_from(&self.names);
        plain.first_number = self.first_number;
        Ok(plain)
    }

    /// The sum of the costs along a cycle or path, whatever rules it breaks.
    pub(crate) fn arcs_length(&self, tour: &[usize]) -> Result<Length> {
        let is_closed = self.path.is_none() && tour.len() > 1;
        let heads = tour.iter().skip(1).chain(tour.first().filter(|_| is_closed));
        let mut sum = Sum::default();
        for (&from, &to) in tour.iter().zip(heads) {
            let Some(cost) = self.cost(from, to)? else {
                refuse!(
                    "the tour uses {}, which is missing or forbidden",
                    self.arc_label(from, to)
                );
            };
            sum.add(cost);
        }
        let Some(length) = sum.to_length() else {
            refuse!("the costs are so large that the tour's length overflows");
        };
        Ok(length)
    }
}

impl Source<'_> {
    fn view(&self) -> Result<Source<'_>> {
        Ok(match self {
            Self::Matrix(Table::I32(grid)) => Source::Matrix(Table::I32(grid.view())),
            Self::Matrix(Table::I64(grid)) => Source::Matrix(Table::I64(grid.view())),
            Self::Matrix(Table::F64(grid)) => Source::Matrix(Table::F64(grid.view())),
            Self::Callback(callback) => Source::Callback(callback.try_clone()?),
            Self::Arcs(list) => Source::Arcs(list.try_clone()?),
            Self::Points(points) => Source::Points(points.try_clone()?),
        })
    }
}

impl<T: Copy> Grid<'_, T> {
    fn view(&self) -> Grid<'_, T> {
        Grid { cells: Cow::Borrowed(&self.cells), ..*self }
    }
}
