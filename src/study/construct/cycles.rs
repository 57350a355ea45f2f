//! The cycles of a cycle cover, which is given as each city's successor.

use std::ops::Range;

use crate::base::StableSort;
use crate::problem::Costs;
use crate::run::Run;
use crate::{City, tour};

pub(super) struct Cycles {
    cities: Vec<City>,
    spans: Vec<Range<usize>>,
}

impl Cycles {
    /// Each begins at its lowest city, and they are listed in that order.
    pub fn new(next: &[City]) -> Self {
        let (cities, spans) = tour::cycles(next);
        Self { cities, spans }
    }

    pub fn largest_first(mut self) -> Self {
        self.spans.stable_sort_by_key(|span| std::cmp::Reverse(span.len()));
        self
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[City]> + ExactSizeIterator {
        self.spans.iter().map(|span| &self.cities[span.clone()])
    }
}

pub(super) fn predecessors(next: &[City]) -> Vec<City> {
    let mut previous = vec![0; next.len()];
    for (tail, &head) in (0..).zip(next) {
        previous[head as usize] = tail;
    }
    previous
}

/// Offers the tour that has these successors.
pub(super) fn offer(costs: &impl Costs, run: &mut Run, next: &[City]) {
    tour::offer(costs, &tour::from_successors(next), run);
}
