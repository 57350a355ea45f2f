//! A small instance in the terms of its linear program: costs above the assignment, on one scale.

use crate::bounds::held_karp::{Lengths, Share, round_to_tour};
use crate::bounds::{Assignment, Candidate, CandidateLists};
use crate::problem::{Costs, Dense, is_symmetric};
use crate::run::Run;
use crate::search::segment_exchange::SegmentExchange;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result};

/// The scale puts the first tour at about 2^44 above the assignment. Duals rounded to integers then
/// lose next to nothing, and their sums cannot overflow.
const BITS: i32 = 44;
/// The arcs out of each city that the program starts with, and that a descent tries.
pub(super) const WIDTH: usize = 5;

pub(super) struct Reduced {
    pub size: usize,
    /// Whether every tour costs the same both ways round. Each edge then stands for its two arcs.
    pub is_symmetric: bool,
    pub arcs: Dense<'static, i64>,
    pub cheapest: CandidateLists,
    lengths: Lengths,
    shift: i32,
}

impl Reduced {
    /// `run` must have a tour that is longer than the assignment.
    pub fn new(costs: &impl Costs, assignment: &Assignment, run: &Run) -> Result<Self> {
        let size = costs.size();
        let reduce = |tail, head| assignment.reduce(tail, head, costs.cost(tail, head));
        let arcs = Dense::from_fn(size, run.settings.vector_unit(), reduce)?;
        let is_symmetric = is_symmetric(&arcs, run.clock());
        let shift = BITS - (run.length() - assignment.bound).ilog2() as i32;
        let lengths = Lengths::new(costs, assignment, run.clock());
        let cheapest = CandidateLists::with_capacity(size, WIDTH * size)?;
        let mut this = Self { size, is_symmetric, arcs, cheapest, lengths, shift };
        let mut keys = Vec::with_capacity(size);
        for tail in costs.cities() {
            keys.clear();
            keys.extend(costs.cities().map(|head| this.cost(tail, head) << 8 | Cost::from(head)));
            keys[tail as usize] = Cost::MAX;
            this.cheapest.push((0..WIDTH.min(size - 1)).map(|_| {
                let head = keys.iter().copied().fold(Cost::MAX, Cost::min) & 255;
                keys[head as usize] = Cost::MAX;
                Candidate { city: head as City, cost: this.arcs.cost(tail, head as City) }
            }));
        }
        Ok(this)
    }

    /// The scaled cost of an arc, or of half of an edge's two arcs, rounded down.
    #[inline]
    pub fn cost(&self, tail: City, head: City) -> Cost {
        // No arc of a better tour is this dear.
        let scaled =
            |tail, head| self.scale(self.arcs.cost(tail, head).min(self.unscale(4 << BITS)));
        if self.is_symmetric {
            (scaled(tail, head) + scaled(head, tail)) / 2
        } else {
            scaled(tail, head)
        }
    }

    /// The highest scaled bound that leaves room for a better tour than the run's.
    pub fn target(&self, run: &Run) -> Cost {
        self.scale(self.lengths.below(run.cutoff()) - self.lengths.base)
    }

    /// The least by which a tour must be shorter to count as better, on the scale.
    pub fn resolution(&self, run: &Run) -> Cost {
        let Lengths { base, unit } = self.lengths;
        self.scale(unit.max(base - run.units.cutoff(base)).min(self.unscale(1 << BITS)))
    }

    /// Raises the run's bound to a scaled one.
    pub fn raise_bound(&self, bound: Cost, run: &mut Run) {
        let Lengths { base, unit } = self.lengths;
        let whole =
            self.unscale(bound.clamp(1, self.target(run).max(0) + 1) - 1) + Cost::from(bound > 0);
        run.raise_bound(
            run.length().min(base + (whole as u64).next_multiple_of(unit as u64) as Cost),
        );
    }

    /// Rounds a solution to a tour, improves that, and offers it.
    pub fn round(&self, shares: &mut [Share], run: &mut Run) {
        let no_prices = &[0; super::MOST_CITIES];
        let mut tour =
            ArrayTour::new(&round_to_tour(&self.arcs, shares, no_prices, self.is_symmetric));
        let mut descent = SegmentExchange::new(&self.arcs, &self.cheapest, no_prices);
        self.arcs.cities().for_each(|city| descent.wake(city));
        descent.descend(&mut tour, run.clock());
        run.offer(tour.order(), self.lengths.base + tour::length(&self.arcs, tour.order()));
    }

    #[inline]
    fn scale(&self, cost: Cost) -> Cost {
        (cost << self.shift.max(0)) >> (-self.shift).max(0)
    }

    #[inline]
    fn unscale(&self, scaled: Cost) -> Cost {
        (scaled >> self.shift.max(0)).saturating_mul(1 << (-self.shift).max(0))
    }
}
