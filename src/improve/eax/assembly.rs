//! Makes one tour of a child, without ever writing it out.
//!
//! The child's joins cut the parent into segments, which form subtours. The smallest subtour is
//! merged with another by the best exchange of two arcs, until one is left.

use super::ports::{Join, Port, Ports, city_at};
use super::{Individual, Landscape};
use crate::problem::Costs;
use crate::{City, Cost};

/// A run of the parent's positions that the joins leave whole.
#[derive(Clone, Copy)]
struct Segment {
    first: u32,
    last: u32,
    subtour: u32,
    /// The segments of a subtour form a ring.
    next: u32,
}

#[derive(Clone, Copy)]
struct Subtour {
    size: u32,
    /// One of its segments, whose index is also its label.
    segment: u32,
}

/// Two new arcs, the first from inside a subtour, and what they cost more than the two they replace.
#[derive(Clone, Copy)]
struct Exchange {
    joins: [Join; 2],
    cost: Cost,
}

pub(super) struct Assembly {
    pub ports: Ports,
    /// The last position of each segment.
    cuts: Vec<u32>,
    segments: Vec<Segment>,
    /// The segment that each end position belongs to.
    segment_at: Vec<u32>,
    subtours: Vec<Subtour>,
    /// Whether each position is in the subtour being merged.
    inside: Vec<bool>,
    tour: Vec<City>,
}

const UNLABELLED: u32 = u32::MAX;

impl Assembly {
    pub fn new(n: usize) -> Self {
        let (cuts, segments, subtours, tour) = Default::default();
        Self {
            ports: Ports::new(n),
            cuts,
            segments,
            segment_at: vec![0; n],
            subtours,
            inside: vec![false; n],
            tour,
        }
    }

    /// Begins a child with these joins.
    pub fn start(&mut self, joins: &[Join]) {
        self.find_segments(joins);
        self.subtours.clear();
        for start in 0..self.segments.len() as u32 {
            let (mut index, mut forward, mut size) = (start, true, 0);
            while self.segments[index as usize].subtour == UNLABELLED {
                let segment = &mut self.segments[index as usize];
                let entry = self.ports.mate(segment.exit(forward));
                (index, forward) = (self.segment_at[entry as usize / 2], entry & 1 == 0);
                (segment.subtour, segment.next) = (start, index);
                size += segment.last + 1 - segment.first;
            }
            if size > 0 {
                self.subtours.push(Subtour { size, segment: start });
            }
        }
    }

    /// Lets `look` test which ports are in the smallest subtour; `None` if the child is one tour.
    pub fn look_at_smallest<R>(
        &mut self,
        look: impl FnOnce(&dyn Fn(Port) -> bool) -> R,
    ) -> Option<R> {
        let small = self.subtours[self.smallest()?];
        self.mark(small, true, small.segment);
        let seen = look(&|port| self.inside[port as usize / 2]);
        self.mark(small, false, small.segment);
        Some(seen)
    }

    /// Merges the subtours, and returns the cost of that; `None` as soon as it reaches `limit`.
    pub fn merge(
        &mut self,
        landscape: &Landscape<impl Costs>,
        parent: &Individual,
        limit: Cost,
    ) -> Option<Cost> {
        let mut total = 0;
        while let Some(smallest) = self.smallest() {
            let small = self.subtours.swap_remove(smallest);
            self.mark(small, true, small.segment);
            let best = self.best_exchange(landscape, parent, small, limit - total);
            let met = best
                .map_or(0, |best| self.cuts.partition_point(|&last| last < best.joins[0].to / 2));
            let Segment { subtour: label, next: after_met, .. } = self.segments[met];
            self.mark(small, false, label);

            total += best?.cost;
            best?.joins.into_iter().for_each(|join| self.ports.join(join));
            self.segments[met].next =
                std::mem::replace(&mut self.segments[small.segment as usize].next, after_met);
            self.subtours.iter_mut().find(|other| other.segment == label)?.size += small.size;
        }
        Some(total)
    }

    /// The parent's tour with these joins, which must leave no subtour.
    pub fn tour_with(&mut self, parent: &[City], joins: &[Join]) -> &[City] {
        self.find_segments(joins);
        self.tour.clear();
        let mut entry = 0;
        while self.tour.len() < parent.len() {
            let segment = self.segments[self.segment_at[entry as usize / 2] as usize];
            let (cities, forward) = (&parent[segment.positions()], entry & 1 == 0);
            if forward {
                self.tour.extend(cities)
            } else {
                self.tour.extend(cities.iter().rev())
            }
            entry = self.ports.mate(segment.exit(forward));
        }
        &self.tour
    }

    /// Cuts after the last position too, so that no segment wraps round.
    fn find_segments(&mut self, joins: &[Join]) {
        self.ports.reset_to(joins);
        self.cuts.clear();
        self.cuts
            .extend(self.ports.touched.iter().filter(|&port| port & 1 == 1).map(|port| port / 2));
        self.cuts.sort_unstable();
        let end = self.inside.len() as u32 - 1;
        if self.cuts.last() != Some(&end) {
            self.cuts.push(end);
        }
        self.segments.clear();
        let mut first = 0;
        for (index, &last) in (0..).zip(&self.cuts) {
            self.segments.push(Segment { first, last, subtour: UNLABELLED, next: index });
            (self.segment_at[first as usize], self.segment_at[last as usize]) = (index, index);
            first = last + 1;
        }
    }

    fn smallest(&self) -> Option<usize> {
        (0..self.subtours.len())
            .min_by_key(|&at| self.subtours[at].size)
            .filter(|_| self.subtours.len() > 1)
    }

    fn mark(&mut self, subtour: Subtour, inside: bool, label: u32) {
        let mut index = subtour.segment;
        loop {
            let segment = &mut self.segments[index as usize];
            self.inside[segment.positions()].fill(inside);
            (segment.subtour, index) = (label, segment.next);
            if index == subtour.segment {
                return;
            }
        }
    }

    /// The cheapest exchange, below `limit`, that begins with a candidate arc out of the subtour.
    fn best_exchange(
        &self,
        landscape: &Landscape<impl Costs>,
        parent: &Individual,
        small: Subtour,
        limit: Cost,
    ) -> Option<Exchange> {
        let mut best = Exchange { joins: [Join { from: 0, to: 0, cost: 0 }; 2], cost: limit };
        let mut is_cluster = true;
        let mut index = small.segment;
        loop {
            let segment = self.segments[index as usize];
            for (at, &city) in (segment.first..).zip(&parent.order[segment.positions()]) {
                for arc in landscape.near.of(city) {
                    let other = parent.position[arc.city as usize];
                    if !self.inside[other as usize] {
                        self.try_arc(landscape, parent, [at, other], arc.cost, &mut best);
                        is_cluster = false;
                    }
                }
            }
            index = segment.next;
            if index == small.segment {
                break;
            }
        }
        if is_cluster {
            let at = self.segments[small.segment as usize].last;
            for (other, &city) in
                (0..).zip(&parent.order).filter(|&(other, _)| !self.inside[other as usize])
            {
                let cost = landscape.cost(parent.order[at as usize], city);
                self.try_arc(landscape, parent, [at, other], cost, &mut best);
            }
        }
        (best.cost < limit).then_some(best)
    }

    #[inline(always)]
    fn try_arc(
        &self,
        landscape: &Landscape<impl Costs>,
        parent: &Individual,
        [tail, head]: [u32; 2],
        cost: Cost,
        best: &mut Exchange,
    ) {
        let ports = &self.ports;
        let sides: &[_] =
            if landscape.is_undirected { &[(1, 0), (0, 0), (1, 1), (0, 1)] } else { &[(1, 0)] };
        for (from, to) in sides.iter().map(|(out, into)| (2 * tail + out, 2 * head + into)) {
            let opened = cost - ports.cost(parent, from) - ports.cost(parent, to);
            if opened < best.cost {
                let (other_from, other_to) = (ports.mate(to), ports.mate(from));
                let closing =
                    landscape.cost(city_at(parent, other_from), city_at(parent, other_to));
                if opened + closing < best.cost {
                    let joins = [
                        Join { from, to, cost },
                        Join { from: other_from, to: other_to, cost: closing },
                    ];
                    *best = Exchange { joins, cost: opened + closing };
                }
            }
        }
    }
}

impl Segment {
    fn positions(self) -> std::ops::Range<usize> {
        self.first as usize..self.last as usize + 1
    }

    fn exit(self, forward: bool) -> Port {
        if forward { 2 * self.last + 1 } else { 2 * self.first }
    }
}
