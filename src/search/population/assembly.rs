//! Makes a child in its parent's place, in time that depends on the change and not on the tour.
//!
//! The child's joins cut the parent into segments, which form subtours. The smallest subtour is
//! merged with another by the best exchange of two arcs, until one is left.

use super::SearchSpace;
use super::individual::Individual;
use super::merge_arcs::{MergeArc, MergeArcs};
use super::ports::{Join, Port};
use crate::Cost;
use crate::problem::{Costs, LONGEST};
use crate::run::tuning::work;

/// A run of the parent's positions that the joins leave whole. The first wraps round the end.
#[derive(Clone, Copy)]
struct Segment {
    /// The ports by which the parent enters and leaves it.
    ends: [Port; 2],
    last: u32,
    size: u32,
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

pub(super) struct Assembly {
    /// The parent's arcs that have been broken, from the ports by which it leaves cities.
    broken: Vec<Join>,
    is_broken: Vec<bool>,
    /// The place of each such port, and the port.
    cuts: Vec<u64>,
    segments: Vec<Segment>,
    /// For a port at the end of a segment: twice the segment, and one more for its exit.
    end_of: Vec<u32>,
    subtours: Vec<Subtour>,
    pub merge_arcs: MergeArcs,
    /// What has not been charged to a clock yet.
    work: usize,
}

const UNLABELLED: u32 = u32::MAX;

impl Assembly {
    pub fn new(n: usize) -> Self {
        let (broken, cuts, segments, subtours) = Default::default();
        let (is_broken, end_of) = (vec![false; n], vec![0; 2 * n]);
        Self {
            broken,
            is_broken,
            cuts,
            segments,
            end_of,
            subtours,
            merge_arcs: MergeArcs::new(n),
            work: 0,
        }
    }

    /// The work since the last call. Take it before the assembly goes to another task.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + work::OPENING * std::mem::take(&mut self.merge_arcs.looks)
    }

    /// Makes these joins and merges the subtours; `keep` or `undo` must follow. Returns the cost
    /// of merging; `None` if that exceeds `most`, or on the way exceeds it by about `hope`.
    pub fn assemble(
        &mut self,
        space: &SearchSpace<impl Costs>,
        tour: &mut Individual,
        joins: &[Join],
        most: Cost,
        hope: Cost,
    ) -> Option<Cost> {
        self.work += work::CHILD + work::CHILD_ARC * joins.len();
        self.rejoin(tour, joins);
        self.find_segments(tour);
        self.find_subtours(tour);
        let mut total = 0;
        while self.subtours.len() > 1 {
            // Each further merge is expected to cost something too.
            let further = self.subtours.len() as Cost - 2;
            let limit = most
                + if further > 0 {
                    hope - (hope / 4).saturating_mul(further).min(LONGEST)
                } else {
                    1
                };
            let smallest = (0..self.subtours.len()).min_by_key(|&at| self.subtours[at].size)?;
            let small = self.subtours.swap_remove(smallest);
            self.work += work::MERGE + small.size as usize + self.subtours.len();
            self.list_cities(tour, small);
            let merge_arcs = self.merge_arcs.find(space, tour, limit - total);
            let mates = |join: Join| [join.to, join.from].map(|port| tour.mates[port as usize]);
            let close = |merge_arc: &MergeArc| {
                let [from, to] = mates(merge_arc.join);
                merge_arc.change + space.cost(from / 2, to / 2)
            };
            let (best, cost) =
                merge_arcs.iter().map(close).enumerate().min_by_key(|&(_, cost)| cost)?;
            total += cost;
            if total >= limit {
                return None;
            }
            let MergeArc { join, change } = merge_arcs[best];
            let [from, to] = mates(join);
            self.rejoin(tour, &[join, Join { from, to, cost: cost - change }]);
            if self.subtours.len() > 1 {
                self.unite(small, tour.place(join.to) / 2);
            }
        }
        (total <= most).then_some(total)
    }

    /// The arcs that the parent has and the child has not.
    pub fn dropped(&self, child: &Individual) -> impl Iterator<Item = [Port; 2]> {
        let is_gone = |arc: &&Join| child.mates[arc.from as usize] != arc.to;
        self.broken.iter().filter(is_gone).map(|arc| [arc.from, arc.to])
    }

    /// The arcs that the child has and the parent has not, from their tails if they have any.
    pub fn added(&self, child: &Individual) -> impl Iterator<Item = [Port; 2]> {
        let arcs = self.dropped(child).flatten().map(|port| [port, child.mates[port as usize]]);
        arcs.filter(|&[from, to]| (from & 1, from) > (to & 1, to))
    }

    /// The child takes its parent's place. Its longest segment stays where it is.
    pub fn keep(&mut self, child: &mut Individual, gain: Cost) {
        self.find_segments(child);
        if let Some(longest) = self.segments.iter().max_by_key(|segment| segment.size) {
            for arc in self.broken.drain(..) {
                self.is_broken[child.place(arc.from) as usize / 2] = false;
            }
            let moved = child.size() - longest.size as usize;
            child.reorder(longest.last as usize, moved);
            self.work += work::CHILD + work::TOUR_CITY * moved;
        }
        child.length -= gain;
    }

    pub fn undo(&mut self, child: &mut Individual) {
        for arc in self.broken.drain(..) {
            self.is_broken[child.place(arc.from) as usize / 2] = false;
            child.join(arc);
        }
    }

    /// The joins must use both ports of each arc that they break.
    #[inline]
    pub fn rejoin(&mut self, tour: &mut Individual, joins: &[Join]) {
        for port in joins.iter().flat_map(|join| [join.from, join.to]) {
            let place = tour.place(port) as usize;
            if place & 1 == 1 && !std::mem::replace(&mut self.is_broken[place / 2], true) {
                self.broken.push(tour.arc_at(port));
            }
        }
        joins.iter().for_each(|&join| tour.join(join));
    }

    fn find_segments(&mut self, tour: &Individual) {
        self.cuts.clear();
        let cut = |(at, arc): (u64, &Join)| u64::from(tour.place(arc.from) / 2) << 32 | at;
        self.cuts.extend((0..).zip(&self.broken).map(cut));
        self.cuts.sort_unstable();
        self.segments.clear();
        let Some(&last_cut) = self.cuts.last() else { return };
        let mut entry = self.broken[last_cut as u32 as usize].to;
        let mut before = ((last_cut >> 32) as u32).wrapping_sub(tour.size() as u32);
        for (index, &cut) in (0..).zip(&self.cuts) {
            let (last, arc) = ((cut >> 32) as u32, self.broken[cut as u32 as usize]);
            let (ends, size) = ([entry, arc.from], last.wrapping_sub(before));
            self.segments.push(Segment { ends, last, size, subtour: UNLABELLED, next: index });
            self.end_of[entry as usize] = 2 * index;
            self.end_of[arc.from as usize] = 2 * index + 1;
            entry = arc.to;
            before = last;
        }
    }

    fn find_subtours(&mut self, tour: &Individual) {
        self.subtours.clear();
        for start in 0..self.segments.len() as u32 {
            let (mut entered, mut size) = (2 * start, 0);
            while self.segments[entered as usize / 2].subtour == UNLABELLED {
                let segment = &mut self.segments[entered as usize / 2];
                let exit = segment.ends[!entered as usize & 1];
                entered = self.end_of[tour.mates[exit as usize] as usize];
                segment.subtour = start;
                segment.next = entered / 2;
                size += segment.size;
            }
            if size > 0 {
                self.subtours.push(Subtour { size, segment: start });
            }
        }
    }

    fn list_cities(&mut self, tour: &Individual, subtour: Subtour) {
        let entries = &mut self.merge_arcs.entries;
        entries.clear();
        let mut index = subtour.segment;
        while entries.len() < subtour.size as usize {
            let Segment { last, size, next, .. } = self.segments[index as usize];
            let (end, size) = (last as usize + 1, size as usize);
            if size > end {
                entries.extend_from_slice(&tour.entries[tour.size() + end - size..]);
            }
            entries.extend_from_slice(&tour.entries[end.saturating_sub(size)..end]);
            index = next;
        }
    }

    /// Makes `small` a part of the subtour that holds `position`.
    fn unite(&mut self, small: Subtour, position: u32) {
        let met =
            self.segments.partition_point(|segment| segment.last < position) % self.segments.len();
        let Segment { subtour: label, next: after_met, .. } = self.segments[met];
        let mut index = small.segment as usize;
        while std::mem::replace(&mut self.segments[index].subtour, label) != label {
            index = self.segments[index].next as usize;
        }
        self.segments[met].next = std::mem::replace(&mut self.segments[index].next, after_met);
        for other in self.subtours.iter_mut().filter(|other| other.segment == label) {
            other.size += small.size;
        }
    }
}
