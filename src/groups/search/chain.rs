//! Sequential exchanges that reverse nothing (Kanellakis and Papadimitriou, 1980), with skips.
//!
//! A skipped group counts as having an arc to itself. A chain drops an arc, gives its tail a new
//! head, drops the arc into that head, and so on while the reduced costs gain. So one move can swap
//! stretches, go through skipped groups and skip others.

use super::space::GroupSpace;
use super::visits::GroupTour;
use crate::groups::tuning::chain_breadth;
use crate::{City, Cost};

/// The most arcs that a move adds.
const DEPTH: usize = 6;

/// An arc that a chain adds; from a city to itself, a skip.
type Step = (City, City);

pub(super) struct ExchangeChain<'a> {
    space: &'a GroupSpace<'a>,
    visits: &'a GroupTour,
    skip_costs: &'a [Option<Cost>],
    /// The head of the first arc dropped, at which the chain closes.
    last_head: City,
    steps: [Step; DEPTH],
    count: usize,
    /// What the move gains.
    pub gain: Cost,
}

/// A chain's gain so far, in reduced costs and in true ones.
#[derive(Clone, Copy)]
struct Gain(Cost, Cost);

impl<'a> ExchangeChain<'a> {
    /// An improving move that drops the arc out of a place.
    pub fn find(
        space: &'a GroupSpace,
        visits: &'a GroupTour,
        skip_costs: &'a [Option<Cost>],
        place: usize,
    ) -> Option<Self> {
        let (tail, last_head) = visits.arc(place);
        let steps = [(0, 0); DEPTH];
        let mut chain = Self { space, visits, skip_costs, last_head, steps, count: 0, gain: 0 };
        chain.extend(0, 0, tail, chain.arc(tail, last_head)).then_some(chain)
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps[..self.count]
    }

    /// Writes the order that the move makes.
    pub fn write(&self, order: &mut Vec<City>) {
        order.clear();
        self.follow(|head, tail| match self.place(head).zip(self.place(tail)) {
            Some((first, last)) => {
                let cities = self.visits.order[first..].iter().chain(&self.visits.order);
                order.extend(cities.take(self.visits.steps(first, last) + 1));
            }
            None => order.push(head),
        });
    }

    #[inline(always)]
    fn place(&self, city: City) -> Option<usize> {
        self.visits.place(self.space.groups.of(city))
    }

    #[inline(always)]
    fn arc(&self, tail: City, head: City) -> Gain {
        Gain(self.space.reduced(tail, head), self.space.cost(tail, head))
    }

    #[inline(always)]
    fn skip(&self, city: City) -> Option<Gain> {
        let cost = self.skip_costs[self.space.groups.of(city) as usize]?;
        Some(Gain(self.space.reduce(city, city, cost), cost))
    }

    /// Finds `tail` a head, in a chain of `count` steps, of which `cuts` lead to visited groups.
    fn extend(&mut self, count: usize, cuts: usize, tail: City, gain: Gain) -> bool {
        let (space, visits, groups) = (self.space, self.visits, self.space.groups);
        let skip = self.skip(tail);
        let closing =
            if tail == self.last_head { skip } else { Some(self.arc(tail, self.last_head)) };
        if let Some(closing) = closing.filter(|closing| count > 0 && closing.1 < gain.1) {
            self.steps[count] = (tail, self.last_head);
            (self.count, self.gain) = (count + 1, gain.1 - closing.1);
            if self.follow(|_, _| ()) {
                return true;
            }
        }
        let (breadths, most_cuts) = chain_breadth(space.is_near_assignment);
        let Some(mut breadth) = breadths.get(count).copied() else { return false };
        let is_free = |chain: &Self, city: City| {
            let is_taken = |step: &Step| groups.of(step.1) == groups.of(city);
            city != chain.last_head && !chain.steps[..count].iter().any(is_taken)
        };
        // Takes the step if the gain allows, and goes on from the arc that the head had.
        let step = |chain: &mut Self, head: City, added: Gain, cuts: usize| {
            if added.0 >= gain.0 || !is_free(chain, head) {
                return None;
            }
            let (freed, dropped) = match chain.place(head) {
                Some(place) => {
                    let before = visits.order[visits.before(place)];
                    (before, chain.arc(before, head))
                }
                None => (head, chain.skip(head)?),
            };
            chain.steps[count] = (tail, head);
            let gain = Gain(gain.0 - added.0 + dropped.0, gain.1 - added.1 + dropped.1);
            Some(chain.extend(count + 1, cuts, freed, gain))
        };
        if skip.and_then(|skip| step(self, tail, skip, cuts)) == Some(true) {
            return true;
        }
        for near in space.heads(tail).iter().take_while(|near| near.cost < gain.0) {
            let (head, cuts) = match visits.place(near.group) {
                Some(_) if cuts >= most_cuts => continue,
                Some(place) => (visits.order[place], cuts + 1),
                None => (near.city, cuts),
            };
            match step(self, head, self.arc(tail, head), cuts) {
                Some(true) => return true,
                Some(false) if breadth == 1 => break,
                Some(false) => breadth -= 1,
                None => {}
            }
        }
        false
    }

    /// Goes round the tour that the move makes, and calls `visit` with the first and last city of
    /// each piece. Returns whether that takes in all steps.
    fn follow(&self, mut visit: impl FnMut(City, City)) -> bool {
        let steps = self.steps();
        let is_arc = |at: &usize| steps[*at].0 != steps[*at].1;
        let Some(first) = (0..steps.len()).find(is_arc) else { return false };
        let (mut at, mut left) = (first, (0..steps.len()).filter(is_arc).count());
        loop {
            let head = steps[at].1;
            let distance = |step: &usize| match (self.place(head), self.place(steps[*step].0)) {
                (Some(from), Some(to)) => self.visits.steps(from, to),
                _ if steps[*step].0 == head => 0,
                _ => usize::MAX,
            };
            at = (0..steps.len()).min_by_key(distance).unwrap_or(first);
            visit(head, steps[at].0);
            left -= 1;
            if at == first || left == 0 {
                return at == first && left == 0;
            }
        }
    }
}
