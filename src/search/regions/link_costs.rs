//! The costs of a large problem, as a search over links between ends sees them.

use super::ends::{End, LinkFn, other_end};
use crate::problem::points::Places;
use crate::problem::{Costs, FORMULA_WORK};
use crate::{City, Cost};

/// What renaming the cities and following the pointer add to the work of a cost.
const LOOKUP_WORK: usize = 4;

/// Which ends may be linked, and what a link costs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LinkDirection {
    /// A link is an arc, from a leaving end to an entering one, so no move reverses anything.
    Directed,
    /// Any two ends may be linked, for what the two arcs between their cities cost together.
    /// Adding `p(j) - p(i)` to the costs leaves that unchanged.
    Undirected,
    /// Any two ends may be linked, and each end has costs of its own, like those of a stroke that
    /// can be drawn either way. The run's tours list the end by which each city is entered.
    Turnable,
}

/// [`Costs`] behind a pointer, so that the search is compiled once. It asks for few costs.
trait ArcCosts: Sync {
    fn arc(&self, tail: City, head: City) -> Cost;
}

impl<C: Costs> ArcCosts for C {
    fn arc(&self, tail: City, head: City) -> Cost {
        self.cost(tail, head)
    }
}

#[derive(Clone, Copy)]
enum Lookup<'a> {
    Arcs(&'a dyn ArcCosts),
    Links(&'a LinkFn<'a>),
}

#[derive(Clone, Copy)]
pub(crate) struct LinkCosts<'a> {
    pub size: usize,
    lookup: Lookup<'a>,
    pub direction: LinkDirection,
    /// What the run calls each city, if the search has numbered them anew.
    pub names: &'a [City],
    /// Whether threads other than the caller's may ask for costs.
    pub thread_safe: bool,
    /// Whether it is known that each arc costs what its reverse does, but for those of the gate.
    pub is_symmetric: bool,
    /// A path's gate, as the run calls it.
    pub gate: Option<City>,
    /// Where the ends lie, if the costs grow with the distance between them.
    pub places: Option<Places<'a>>,
    /// In an arc list, the cost of the arcs that are not listed.
    pub unlisted: Option<Cost>,
    /// The cost of a missing arc.
    pub penalty: Cost,
    /// See [`Costs::cost_work`].
    cost_work: usize,
}

impl<'a> LinkCosts<'a> {
    /// For a directed search on any thread.
    pub fn new(costs: &'a impl Costs, penalty: Cost) -> Self {
        let this = Self::of(costs.size(), Lookup::Arcs(costs), LinkDirection::Directed, penalty);
        Self { cost_work: costs.cost_work() + LOOKUP_WORK, ..this }
    }

    /// For cities that can be passed either way. `link` must be symmetric.
    pub fn turnable(size: usize, link: &'a LinkFn<'a>, penalty: Cost) -> Self {
        Self::of(size, Lookup::Links(link), LinkDirection::Turnable, penalty)
    }

    fn of(size: usize, lookup: Lookup<'a>, direction: LinkDirection, penalty: Cost) -> Self {
        Self {
            size,
            lookup,
            direction,
            names: &[],
            thread_safe: true,
            is_symmetric: false,
            gate: None,
            places: None,
            unlisted: None,
            penalty,
            cost_work: FORMULA_WORK + LOOKUP_WORK,
        }
    }

    /// The same costs between cities that are numbered anew.
    pub fn named(self, names: &'a [City]) -> Self {
        Self { names, ..self }
    }

    /// The same costs for a search that reverses stretches.
    pub fn undirected(self) -> Self {
        Self { direction: LinkDirection::Undirected, ..self }
    }

    pub fn is_undirected(&self) -> bool {
        self.direction != LinkDirection::Directed
    }

    /// Whether an undirected search tells the two ends of this city apart. It does so for the gate
    /// of symmetric costs: the whole tour can be turned round to suit it.
    #[inline]
    pub(super) fn is_turnable(&self, city: City) -> bool {
        self.direction == LinkDirection::Turnable
            || self.is_symmetric && Some(self.name(city)) == self.gate
    }

    #[inline]
    pub fn name(&self, city: City) -> City {
        self.names.get(city as usize).copied().unwrap_or(city)
    }

    /// A path's gate, as the search numbers it.
    pub fn gate_number(&self) -> Option<City> {
        self.gate.and_then(|gate| self.cities().rfind(|&city| self.name(city) == gate))
    }

    #[inline]
    pub(super) fn position(&self, end: End) -> Option<&'a [f64]> {
        let (places, city) = (self.places?, self.name(end / 2));
        if end & 1 == 0 { places.entry(city) } else { places.exit(city) }
    }

    #[inline]
    pub(super) fn arc(&self, tail: City, head: City) -> Cost {
        let (tail, head) = (self.name(tail), self.name(head));
        match self.lookup {
            Lookup::Arcs(costs) => costs.arc(tail, head),
            Lookup::Links(link) => link(other_end(2 * tail), 2 * head),
        }
    }

    #[inline]
    pub(super) fn link(&self, one: End, other: End) -> Cost {
        debug_assert!(self.is_undirected() || (one ^ other) & 1 == 1);
        let (a, b) = (self.name(one / 2), self.name(other / 2));
        let costs = match self.lookup {
            _ if a == b => return 0,
            Lookup::Arcs(costs) => costs,
            Lookup::Links(link) => return link(2 * a + (one & 1), 2 * b + (other & 1)),
        };
        let leaves_a = if Some(b) == self.gate { other & 1 == 0 } else { one & 1 == 1 };
        let arc = || if leaves_a { costs.arc(a, b) } else { costs.arc(b, a) };
        match self.direction {
            LinkDirection::Directed => arc(),
            _ if self.is_symmetric => 2 * arc(),
            _ => costs.arc(a, b) + costs.arc(b, a),
        }
    }
}

/// The arcs, between the cities as the search numbers them.
impl Costs for LinkCosts<'_> {
    fn size(&self) -> usize {
        self.size
    }

    fn cost_work(&self) -> usize {
        self.cost_work
    }

    #[inline]
    fn cost(&self, tail: City, head: City) -> Cost {
        self.arc(tail, head)
    }
}
