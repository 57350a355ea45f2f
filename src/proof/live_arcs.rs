//! The arcs that a better tour could use. Branch and cut never looks at the matrix again.
//!
//! Where costs are symmetric, each arc from a lower city to a higher stands for its edge.

use std::ops::Range;

use crate::base::Clock;
use crate::bounds::held_karp::fixed::{self, Fixed};
use crate::bounds::held_karp::{HeldKarp, Lengths};
use crate::lp::{Bits, Lists};
use crate::problem::Costs;
use crate::{City, Cost, Result, memory};

/// So many more arcs than asked for, and half as many again, are taken if then none is left out.
const LEEWAY: usize = 2500;

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub tail: City,
    pub head: City,
    /// Reduced by the assignment's prices, and counted in the unit of lengths.
    pub cost: Cost,
}

pub(crate) struct LiveArcs {
    /// In order of tail, then head.
    pub arcs: Vec<Arc>,
    starts: Vec<u32>,
    pub entering: Lists<u32>,
    /// No tour with an arc that is left out is shorter.
    horizon: Cost,
    pub is_undirected: bool,
    lengths: Lengths,
    /// The length of a tour whose arcs would cost nothing.
    base: Cost,
}

impl LiveArcs {
    /// The arcs of the basis, and those whose reduced cost allows a tour shorter than `cutoff`: about
    /// `most` of them at most, the cheapest. `None` if the clock runs out.
    pub fn new(
        costs: &impl Costs,
        held_karp: &HeldKarp,
        cutoff: Cost,
        most: usize,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let (n, core, lengths) = (costs.size(), &held_karp.core, held_karp.lengths);
        let mut limit = fixed::from_cost(lengths.below(cutoff)) + 1 - held_karp.exact_bound();
        let (full, mut is_cut_short) = (most + most / 2 + LEEWAY, false);
        let mut found: Vec<(Fixed, Arc)> =
            memory::with_capacity(full.min(n * n) + core.arcs.len())?;
        let is_complete =
            held_karp.for_each_arc_below(costs, limit, clock, |tail, head, cost, reduced| {
                if tail < head || !core.is_undirected() {
                    found.push((reduced, Arc { tail, head, cost }));
                }
                if found.len() == full {
                    (limit, is_cut_short) = (keep_cheapest(&mut found, most, n), true);
                }
                limit
            });
        if !is_complete {
            return Ok(None);
        }
        if is_cut_short && found.len() > most {
            limit = keep_cheapest(&mut found, most, n);
        }
        let in_use = core
            .arcs
            .iter()
            .zip(&core.model.columns)
            .filter(|(_, column)| !column.warm_start.is_at_lower());
        found.extend(
            in_use.map(|(arc, _)| (0, Arc { tail: arc.tail, head: arc.head, cost: arc.cost })),
        );

        // With these, the two arcs of each edge cost an even number of units.
        let odd: Vec<Cost> = core.leans.iter().map(|lean| (lean / lengths.unit) & 1).collect();
        let units = |tail: City, head: City, cost: Cost| {
            (cost - core.tail_price[tail as usize] - core.head_price[head as usize]) / lengths.unit
        };
        let mut leaving = Lists::default();
        leaving.invert(n, found.iter().map(|(_, arc)| std::slice::from_ref(&arc.tail)));
        let (mut arcs, mut starts): (Vec<Arc>, _) = (memory::with_capacity(found.len())?, vec![0]);
        for tail in 0..n {
            if tail % 64 == 63 && clock.expired() {
                return Ok(None);
            }
            leaving[tail].sort_unstable_by_key(|&at| found[at as usize].1.head);
            for same in leaving[tail]
                .chunk_by(|&a, &b| found[a as usize].1.head == found[b as usize].1.head)
            {
                let Arc { tail, head, cost } = found[same[0] as usize].1;
                let mut cost = units(tail, head, cost);
                if core.is_undirected() {
                    let back = units(head, tail, costs.cost(head, tail));
                    cost = (cost + back + odd[tail as usize] + odd[head as usize]) / 2;
                }
                arcs.push(Arc { tail, head, cost });
            }
            starts.push(arcs.len() as u32);
        }
        let mut entering = leaving;
        entering.invert(n, arcs.iter().map(|arc| std::slice::from_ref(&arc.head)));
        let horizon = lengths.round_up(held_karp.exact_bound() + limit);
        let (base, is_undirected) =
            (lengths.base - lengths.unit * odd.iter().sum::<Cost>(), core.is_undirected());
        Ok(Some(Self { arcs, starts, entering, horizon, is_undirected, lengths, base }))
    }

    /// What a tour of this length costs in the graph.
    pub fn cost_of(&self, length: Cost) -> Cost {
        (length - self.base) / self.lengths.unit
    }

    /// The highest cost of a tour that is worth seeking in the graph.
    pub fn target(&self, cutoff: Cost) -> Cost {
        self.cost_of(self.lengths.below(cutoff).min(self.horizon))
    }

    /// The bound on all tours that follows from one on the costs in the graph.
    pub fn lower_bound(&self, cost: Cost) -> Cost {
        (self.base + cost * self.lengths.unit).min(self.horizon)
    }

    /// The right side of the degree equations.
    pub fn degree(&self) -> i64 {
        1 + i64::from(self.is_undirected)
    }

    /// How many of those there are. The last `size` are for the heads.
    pub fn equations(&self) -> usize {
        2 * self.size() / self.degree() as usize
    }

    /// On edges, the form of a subtour constraint that counts those which cross is doubled, and
    /// will not do to branch on or to halve.
    pub fn exact_form(&self) -> Option<bool> {
        self.is_undirected.then_some(true)
    }

    #[inline]
    pub fn entering(&self, head: City, alive: &Bits) -> impl Iterator<Item = usize> {
        let arcs = self.entering[head as usize].iter().map(|&arc| arc as usize);
        arcs.filter(|&arc| alive.contains(arc))
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn leaving(&self, tail: City) -> Range<usize> {
        self.starts[tail as usize] as usize..self.starts[tail as usize + 1] as usize
    }

    pub fn find(&self, tail: City, head: City) -> Option<usize> {
        let (tail, head) =
            if self.is_undirected && head < tail { (head, tail) } else { (tail, head) };
        let range = self.leaving(tail);
        Some(range.start + self.arcs[range].binary_search_by_key(&head, |arc| arc.head).ok()?)
    }
}

/// Returns the least reduced cost among those dropped. Ties are spread over all cities.
fn keep_cheapest(arcs: &mut Vec<(Fixed, Arc)>, count: usize, size: usize) -> Fixed {
    let distance =
        |arc: Arc| arc.head.wrapping_sub(arc.tail).min(arc.head + size as City - arc.tail);
    let limit = arcs
        .select_nth_unstable_by_key(count, |&(reduced, arc)| (reduced, distance(arc), arc.tail))
        .1
        .0;
    arcs.truncate(count);
    limit
}
