//! The assignment on a graph of gains: the best cover by paths and cycles.
//!
//! Each city has two ends, its tail and its head, and each end has a price of 0 or more. No arc
//! gains more than the prices of its ends, so their sum bounds every cover. The cover is a best one
//! once its own arcs gain just that much and every free end has the price 0. A free end gets there
//! by one shortest augmenting path, on which ordinary arcs never appear.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Cover, Graph, NONE};
use crate::base::Clock;
use crate::run::tuning::sparse::work;
use crate::{City, Cost, Result, memory};

const UNREACHED: Cost = Cost::MAX;

#[derive(Clone, Copy)]
struct End {
    price: Cost,
    /// The arc of the cover at this end.
    arc: u32,
    /// Where its links begin.
    first_link: u32,
    /// In the present search: how far away it is, and by which arc.
    distance: Cost,
    reached_by: u32,
    is_kept: bool,
}

/// An arc, as seen from one of its ends.
#[derive(Clone, Copy, Default)]
struct Link {
    gain: Cost,
    far_end: u32,
    arc: u32,
}

pub(super) struct Matching<'a> {
    graph: &'a Graph,
    clock: &'a Clock,
    /// The tail of a city is at twice its number, and its head next. One more closes the links.
    ends: Vec<End>,
    /// Each end's, the greatest gain first.
    links: Vec<Link>,
    is_forbidden: Vec<bool>,
    /// Distance, turn and end in one number. Ties go by their turn, which keeps paths short.
    queue: BinaryHeap<Reverse<i128>>,
    reached: Vec<u32>,
    /// The price and the arc that each changed end had before.
    trail: Vec<(u32, Cost, u32)>,
}

impl<'a> Matching<'a> {
    /// An empty cover, in which each tail has the price of its best arc.
    pub fn new(graph: &'a Graph, clock: &'a Clock) -> Result<Self> {
        let (count, arcs) = (2 * graph.size, graph.arcs.len());
        let end = End {
            price: 0,
            arc: NONE,
            first_link: 0,
            distance: UNREACHED,
            reached_by: NONE,
            is_kept: false,
        };
        let mut this = Self {
            graph,
            clock,
            ends: memory::filled(end, count + 1)?,
            links: memory::filled(Link::default(), 2 * arcs)?,
            is_forbidden: memory::filled(false, arcs)?,
            queue: memory::with_capacity(arcs)?.into(),
            reached: memory::with_capacity(graph.size)?,
            trail: Vec::new(),
        };
        for arc in 0..arcs as u32 {
            this.ends_of(arc).into_iter().for_each(|end| this.ends[end as usize].first_link += 1);
        }
        (0..count).for_each(|end| this.ends[end + 1].first_link += this.ends[end].first_link);
        for arc in (0..arcs as u32).rev() {
            let ([tail, head], gain) = (this.ends_of(arc), graph.arcs[arc as usize].gain);
            this.ends[tail as usize].price = gain;
            for (near_end, far_end) in [(tail, head), (head, tail)] {
                let first_link = &mut this.ends[near_end as usize].first_link;
                *first_link -= 1;
                this.links[*first_link as usize] = Link { gain, far_end, arc };
            }
        }
        clock.charge(work::SETUP + work::LISTED * (graph.size + arcs));
        Ok(this)
    }

    /// Makes the cover a best one. False if the clock runs out, or its work passes `most_work`.
    pub fn complete(&mut self, most_work: u64) -> Result<bool> {
        for arc in 0..self.graph.arcs.len() as u32 {
            let ends = self.ends_of(arc);
            let [tail, head] = ends.map(|end| self.ends[end as usize]);
            if tail.arc == NONE
                && head.arc == NONE
                && tail.price == self.graph.arcs[arc as usize].gain
            {
                ends.iter().for_each(|&end| self.ends[end as usize].arc = arc);
            }
        }
        for city in 0..self.graph.size as City {
            if self.is_unsettled(2 * city) {
                if self.clock.work() > most_work || self.clock.expired() {
                    return Ok(false);
                }
                self.settle(2 * city, Cost::MAX)?;
                self.trail.clear();
            }
        }
        Ok(true)
    }

    /// No cover gains more.
    pub fn bound(&self) -> Cost {
        self.ends.iter().map(|end| end.price).sum()
    }

    /// No cover gains more that has a path, since that leaves a tail and a head free.
    pub fn bound_with_a_path(&self) -> Cost {
        let cities = self.ends.chunks_exact(2);
        let least = |side: usize| cities.clone().map(|ends| ends[side].price).min().unwrap_or(0);
        self.bound() - least(0) - least(1)
    }

    pub fn cover(&self) -> Result<Cover> {
        let is_taken = |arc| self.arc_out_of(self.graph.arcs[arc as usize].tail) == arc;
        memory::collect((0..self.graph.arcs.len() as u32).map(is_taken))
    }

    #[inline]
    pub fn arc_out_of(&self, city: City) -> u32 {
        self.ends[2 * city as usize].arc
    }

    /// Whether the cover must keep this arc of its own.
    #[inline]
    pub fn is_kept(&self, arc: u32) -> bool {
        self.ends[self.ends_of(arc)[0] as usize].is_kept
    }

    pub fn set_kept(&mut self, arc: u32, is_kept: bool) {
        self.ends_of(arc).into_iter().for_each(|end| self.ends[end as usize].is_kept = is_kept);
    }

    /// A state to come back to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Finds the best cover without one of its arcs, and returns what that loses. `None` if it
    /// would be `room` or more. Either way, [`Self::allow`] must follow.
    pub fn forbid(&mut self, arc: u32, room: Cost) -> Result<Option<Cost>> {
        self.is_forbidden[arc as usize] = true;
        let mut loss = 0;
        for end in self.ends_of(arc) {
            self.change(end, 0, NONE)?;
        }
        for end in self.ends_of(arc) {
            if self.is_unsettled(end) {
                let Some(fall) = self.settle(end, room - loss)? else { return Ok(None) };
                loss += fall;
            }
        }
        Ok(Some(loss))
    }

    /// Goes back to the `mark` from before the arc was forbidden.
    pub fn allow(&mut self, arc: u32, mark: usize) {
        self.is_forbidden[arc as usize] = false;
        for (end, price, arc) in self.trail.drain(mark..).rev() {
            self.ends[end as usize].price = price;
            self.ends[end as usize].arc = arc;
        }
    }

    fn is_unsettled(&self, end: u32) -> bool {
        self.ends[end as usize].arc == NONE && self.ends[end as usize].price > 0
    }

    /// Gives a free end an arc or the price 0, and returns by how much the bound falls. `None`,
    /// with no change, if that would be `room` or more.
    fn settle(&mut self, root: u32, room: Cost) -> Result<Option<Cost>> {
        let (fall, last) = self.search(root, room);
        for at in 0..self.reached.len() {
            let far_end = self.reached[at];
            let End { distance, arc, .. } = self.ends[far_end as usize];
            self.ends[far_end as usize].distance = UNREACHED;
            if distance < fall && last != NONE {
                self.change(far_end, fall - distance, arc)?;
                self.change(self.across(arc, far_end), distance - fall, arc)?;
            }
        }
        self.reached.clear();
        if last == NONE {
            return Ok(None);
        }
        self.change(root, -fall, NONE)?;
        self.augment(root, last)?;
        Ok(Some(fall))
    }

    /// Dijkstra's search for the nearest end that is free, or on the root's side and can be made
    /// free. Returns its distance and that end, which is `NONE` if it is not within `room`.
    fn search(&mut self, root: u32, room: Cost) -> (Cost, u32) {
        let (mut nearest, mut last) = (room, NONE);
        let (mut near_end, mut distance) = (root, 0);
        let (mut looks, mut turn) = (0, 0u32);
        self.queue.clear();
        'search: loop {
            let End { price, first_link, .. } = self.ends[near_end as usize];
            let base = distance + price;
            if base < nearest {
                (nearest, last) = (base, near_end);
            }
            let links = first_link as usize..self.ends[near_end as usize + 1].first_link as usize;
            for link in self.links[links].iter().take_while(move |link| base - link.gain < nearest)
            {
                looks += 1;
                let far = &mut self.ends[link.far_end as usize];
                let through = base + far.price - link.gain;
                if through >= nearest.min(far.distance)
                    || far.is_kept
                    || self.is_forbidden[link.arc as usize]
                {
                    continue;
                }
                if far.distance == UNREACHED {
                    self.reached.push(link.far_end);
                }
                far.distance = through;
                far.reached_by = link.arc;
                if far.arc == NONE {
                    (nearest, last) = (through, link.far_end);
                } else {
                    turn = turn.wrapping_add(1);
                    let entry = i128::from(through) << 64 | i128::from(turn) << 32;
                    self.queue.push(Reverse(entry | i128::from(link.far_end)));
                }
            }
            (near_end, distance) = loop {
                match self.queue.pop().map(|Reverse(entry)| ((entry >> 64) as Cost, entry as u32)) {
                    Some((through, far_end)) if through < nearest => {
                        let far = &self.ends[far_end as usize];
                        if far.distance == through {
                            break (self.across(far.arc, far_end), through);
                        }
                    }
                    _ => break 'search,
                }
            };
        }
        self.clock.charge(work::LINK * looks + work::QUEUED_END * (1 + turn as usize));
        (nearest, last)
    }

    /// Shifts the arcs along the path of the last search.
    fn augment(&mut self, root: u32, last: u32) -> Result<()> {
        let is_far = last % 2 != root % 2;
        let mut far_end = if is_far { last } else { self.mate(last) };
        if !is_far {
            self.change(last, 0, NONE)?;
        }
        while far_end != NONE {
            let arc = self.ends[far_end as usize].reached_by;
            let near_end = self.across(arc, far_end);
            let released = self.mate(near_end);
            self.change(far_end, 0, arc)?;
            self.change(near_end, 0, arc)?;
            far_end = released;
        }
        Ok(())
    }

    #[inline]
    fn change(&mut self, end: u32, rise: Cost, arc: u32) -> Result<()> {
        let state = &mut self.ends[end as usize];
        memory::push(&mut self.trail, (end, state.price, state.arc))?;
        state.price += rise;
        state.arc = arc;
        debug_assert!(state.price >= 0);
        Ok(())
    }

    #[inline]
    fn ends_of(&self, arc: u32) -> [u32; 2] {
        let arc = &self.graph.arcs[arc as usize];
        [2 * arc.tail, 2 * arc.head + 1]
    }

    /// The other end of an arc.
    #[inline]
    fn across(&self, arc: u32, end: u32) -> u32 {
        let [tail, head] = self.ends_of(arc);
        tail ^ head ^ end
    }

    #[inline]
    fn mate(&self, end: u32) -> u32 {
        match self.ends[end as usize].arc {
            NONE => NONE,
            arc => self.across(arc, end),
        }
    }
}
