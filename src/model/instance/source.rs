//! The forms that costs come in.

use super::{ArcList, Callback, Element, Length, Number, Points, Table, with_grid};
use crate::Result;

pub(crate) enum Source<'a> {
    Matrix(Table<'a>),
    Arcs(ArcList),
    Callback(Callback<'a>),
    Points(Points),
}

impl From<ArcList> for Source<'_> {
    fn from(arcs: ArcList) -> Self {
        Self::Arcs(arcs)
    }
}

impl<'a> From<Callback<'a>> for Source<'a> {
    fn from(callback: Callback<'a>) -> Self {
        Self::Callback(callback)
    }
}

impl From<Points> for Source<'_> {
    fn from(points: Points) -> Self {
        Self::Points(points)
    }
}

impl<'a> Source<'a> {
    pub(super) fn callback_mut(&mut self) -> Option<&mut Callback<'a>> {
        if let Self::Callback(callback) = self { Some(callback) } else { None }
    }

    pub(super) fn size(&self) -> usize {
        match self {
            Self::Matrix(table) => with_grid!(table, grid => grid.n),
            Self::Arcs(arcs) => arcs.size(),
            Self::Callback(callback) => callback.size(),
            Self::Points(points) => points.size(),
        }
    }

    /// False if it is known without a search that no arc costs less than 0.
    pub fn may_be_negative(&self) -> bool {
        match self {
            Self::Matrix(table) => {
                with_grid!(table, grid => grid.range.min.to_length().to_f64() < 0.0)
            }
            Self::Arcs(arcs) => {
                arcs.other_cost < 0.0 || arcs.listed().iter().any(|arc| arc.2 < 0.0)
            }
            Self::Callback(_) => true,
            Self::Points(_) => false,
        }
    }

    /// Whether every arc that is not listed costs nothing.
    pub(crate) fn is_free_by_default(&self) -> bool {
        matches!(self, Self::Arcs(arcs) if arcs.other_cost == 0.0)
    }

    /// False if it is known without a search that no arc is missing.
    pub(super) fn may_be_missing(&self) -> bool {
        match self {
            Self::Matrix(table) => with_grid!(table, grid => grid.range.has_missing),
            Self::Arcs(arcs) => {
                arcs.other_cost.is_infinite() || arcs.listed().iter().any(|arc| arc.2.is_infinite())
            }
            Self::Callback(_) => true,
            Self::Points(_) => false,
        }
    }

    /// The cost between two different cities; `None` if the arc is missing.
    pub(crate) fn cost(&self, from: usize, to: usize) -> Result<Option<Length>> {
        fn present<T: Element>(cell: T) -> Option<Length> {
            (cell != T::MISSING).then(|| cell.to_length())
        }
        Ok(match self {
            Self::Matrix(table) => with_grid!(table, grid => present(grid.row(from)[to])),
            Self::Arcs(arcs) => present(arcs.cost(from, to)),
            Self::Callback(callback) => present(callback.cost(from, to)?),
            Self::Points(points) => present(points.cost(from, to)),
        })
    }
}
