//! A new route as slices of old ones. This is all that a move builds.

use crate::City;
use crate::routes::problem::NONE;

pub(super) const MOST_SLICES: usize = 3;

/// Consecutive positions of a route, in the order in which they are passed; or a stop on no route.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slice {
    pub(super) route: u32,
    pub(super) first: u32,
    pub(super) last: u32,
    /// Whether the next proposals have it too, with more stops at one end.
    pub(super) grows: bool,
}

/// A route keeps its stops up to a position, goes through some slices, and ends with the tail of a
/// route of its own kind.
#[derive(Debug, Clone, Copy)]
pub struct Proposal {
    pub(super) route: usize,
    pub(super) keep: usize,
    slices: [Slice; MOST_SLICES],
    count: usize,
    pub(super) tail_route: usize,
    pub(super) tail_from: usize,
    /// Whether its maker knows that it keeps the precedences.
    pub(super) is_in_order: bool,
}

impl Slice {
    /// The positions `from..to`, of which there is one at least.
    #[inline(always)]
    pub fn of(route: usize, from: usize, to: usize) -> Self {
        debug_assert!(0 < from && from < to);
        Self { route: route as u32, first: from as u32, last: to as u32 - 1, grows: false }
    }

    #[inline(always)]
    pub fn lone(stop: City) -> Self {
        Self { route: NONE, first: stop, last: stop, grows: false }
    }

    #[inline(always)]
    pub fn reversed_if(self, reverses: bool) -> Self {
        if reverses { Self { first: self.last, last: self.first, ..self } } else { self }
    }

    #[inline(always)]
    pub fn growing(self) -> Self {
        Self { grows: true, ..self }
    }

    #[inline(always)]
    pub(super) fn is_lone(self) -> bool {
        self.route == NONE
    }

    #[inline(always)]
    pub(super) fn is_reversed(self) -> bool {
        self.first > self.last
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.first.abs_diff(self.last) as usize + 1
    }

    /// Its lowest position and its highest.
    #[inline(always)]
    pub(super) fn bounds(self) -> (usize, usize) {
        (self.first.min(self.last) as usize, self.first.max(self.last) as usize)
    }

    /// The position that is passed after so many others.
    #[inline(always)]
    pub(super) fn position(self, step: usize) -> usize {
        if self.is_reversed() { self.first as usize - step } else { self.first as usize + step }
    }
}

impl Proposal {
    /// The route with the positions between `keep` and `resume` taken out.
    #[inline(always)]
    pub fn new(route: usize, keep: usize, resume: usize) -> Self {
        Self {
            route,
            keep,
            slices: Default::default(),
            count: 0,
            tail_route: route,
            tail_from: resume,
            is_in_order: false,
        }
    }

    /// The route with a stop put in before a position that the precedences allow.
    #[inline(always)]
    pub fn insertion(route: usize, at: usize, stop: City) -> Self {
        Self::new(route, at - 1, at).through(Slice::lone(stop)).known_in_order()
    }

    /// The route with the stretches `from..middle` and `middle..to` swapped.
    #[inline(always)]
    pub fn swap(route: usize, [from, middle, to]: [usize; 3]) -> Self {
        let proposal = Self::new(route, from - 1, to).through(Slice::of(route, middle, to));
        proposal.through(Slice::of(route, from, middle))
    }

    /// Adds a slice before the tail.
    #[inline(always)]
    pub fn through(mut self, slice: Slice) -> Self {
        self.slices[self.count] = slice;
        self.count += 1;
        self
    }

    /// The same for the positions `from..to` of a route, if there are any.
    #[inline(always)]
    pub fn through_any(self, route: usize, from: usize, to: usize, reverses: bool) -> Self {
        if from < to {
            self.through(Slice::of(route, from, to).reversed_if(reverses))
        } else {
            self
        }
    }

    #[inline(always)]
    pub(super) fn ending_with(self, tail_route: usize, tail_from: usize) -> Self {
        Self { tail_route, tail_from, ..self }
    }

    #[inline(always)]
    pub fn known_in_order(self) -> Self {
        Self { is_in_order: true, ..self }
    }

    #[inline(always)]
    pub(super) fn slices(&self) -> &[Slice] {
        &self.slices[..self.count]
    }
}
