//! The evaluator's part for precedences and pairs, which have no price: whether a change keeps them,
//! and where they let a stop be.

use super::{Plan, Proposal, Slice};
use crate::City;
use crate::routes::problem::Problem;
use crate::routes::tuning::MOST_ABSENT_RELATIVES;

/// For each precedence between sets: the last visited stop of the first, and the first of the
/// second. `None` until it is asked for.
#[derive(Clone)]
pub(super) struct Anchors(Vec<[Option<Anchor>; 2]>);

#[derive(Clone, Copy)]
enum Anchor {
    Unvisited,
    Stop(City),
    /// The set is on several routes.
    Scattered,
}

/// Where the precedences let a stop be put in.
#[derive(Clone, Copy, PartialEq)]
pub enum Freedom {
    Anywhere,
    /// Before any position from `lowest` to `highest`.
    Within {
        route: usize,
        lowest: usize,
        highest: usize,
    },
    Nowhere,
}

impl Anchors {
    pub fn new(problem: &Problem) -> Self {
        Self(vec![[None; 2]; problem.order.sets.len()])
    }

    /// For a stop that has moved.
    #[inline]
    pub fn forget(&mut self, problem: &Problem, stop: City) {
        for &(set, side) in problem.order.memberships(stop) {
            self.0[set as usize][side] = None;
        }
    }
}

impl Freedom {
    /// What is left by a relative at this place: a predecessor for side 0, a successor for side 1.
    fn beside(self, plan: &Plan, (route, at): (usize, usize), side: usize) -> Self {
        let (lowest, highest) = match self {
            Self::Anywhere => (1, plan.routes[route].last()),
            Self::Within { route: own, lowest, highest } if own == route => (lowest, highest),
            _ => return Self::Nowhere,
        };
        let (lowest, highest) =
            if side == 0 { (lowest.max(at + 1), highest) } else { (lowest, highest.min(at)) };
        if lowest <= highest { Self::Within { route, lowest, highest } } else { Self::Nowhere }
    }
}

impl Plan<'_> {
    pub fn keeps_order(&mut self, change: &[Proposal]) -> bool {
        let [proposal] = change else {
            return change.iter().all(|proposal| self.keeps_order_between(proposal, change));
        };
        // Of two slices that pass each other, one tells all.
        let slices = proposal.slices();
        let forward = (0..slices.len()).filter(|&index| !slices[index].is_reversed());
        let longest = forward.max_by_key(|&index| slices[index].len());
        let spared = longest.filter(|_| self.problem.order.sets.is_empty());
        (0..slices.len()).filter(|&index| Some(index) != spared).all(|index| {
            let is_reversed = slices[index].is_reversed();
            let sides = [index + 1 < slices.len() || is_reversed, index > 0];
            self.keeps_order_of(slices[index], sides, change)
        })
    }

    /// For the stops that come from another route.
    fn keeps_order_between(&mut self, proposal: &Proposal, change: &[Proposal]) -> bool {
        let end = self.routes[proposal.tail_route].last();
        let has_other_tail = proposal.tail_route != proposal.route && proposal.tail_from < end;
        let tail = has_other_tail.then(|| Slice::of(proposal.tail_route, proposal.tail_from, end));
        let mut slices = proposal.slices().iter().copied().chain(tail);
        slices.all(|slice| self.keeps_order_of(slice, [true; 2], change))
    }

    /// Holds the stops of a slice against their predecessors, their successors or both.
    fn keeps_order_of(&mut self, slice: Slice, sides: [bool; 2], change: &[Proposal]) -> bool {
        let (order, (low, high)) = (&self.problem.order, slice.bounds());
        let route = slice.route as usize;
        if order.bound.len() < slice.len() {
            self.steps += order.bound.len();
            return order.bound.iter().all(|&stop| match self.place(stop) {
                Some((own, at)) if own == route && (low..=high).contains(&at) => {
                    self.keeps_relatives(stop, sides, change)
                }
                _ => true,
            });
        }
        (low..=high).all(|at| self.keeps_relatives(self.routes[route].stops[at], sides, change))
    }

    #[inline(always)]
    fn keeps_relatives(&mut self, stop: City, sides: [bool; 2], change: &[Proposal]) -> bool {
        let order = &self.problem.order;
        // Within one route, only the positions between its kept ends can pass each other.
        let moved = match change {
            [only] => only.keep as u32 + 1..only.tail_from as u32,
            _ => 1..u32::MAX,
        };
        let is_kept = |this: &Self, other: City, side: usize| {
            !moved.contains(&this.places[other as usize].position) || {
                let (own, other) = (this.new_place(stop, change), this.new_place(other, change));
                own.0 == other.0 && (other.1 < own.1) == (side == 0)
            }
        };
        self.steps += 1;
        for side in (0..2).filter(|&side| sides[side]) {
            let relatives = order.relatives(stop, side);
            self.steps += 1 + relatives.len() / 2;
            if !relatives.iter().all(|&other| is_kept(self, other, side)) {
                return false;
            }
        }
        order.memberships(stop).iter().all(|&(set, side)| match self.anchor(set, 1 - side) {
            Anchor::Unvisited => true,
            Anchor::Stop(other) => change.len() == 1 && is_kept(self, other, 1 - side),
            Anchor::Scattered => false,
        })
    }

    /// The route of a visited stop after the change, and a number that grows along it.
    #[inline]
    fn new_place(&self, stop: City, change: &[Proposal]) -> (usize, usize) {
        let (route, at) = self.place(stop).unwrap_or_default();
        for proposal in change {
            let mut passed = proposal.keep + 1;
            for &slice in proposal.slices() {
                let (low, high) = slice.bounds();
                if slice.route as usize == route && (low..=high).contains(&at) {
                    return (proposal.route, passed + at.abs_diff(slice.first as usize));
                }
                passed += slice.len();
            }
            if proposal.tail_route == route && at >= proposal.tail_from {
                return (proposal.route, passed + at);
            }
        }
        (route, at)
    }

    fn anchor(&mut self, set: u32, side: usize) -> Anchor {
        if let Some(anchor) = self.anchors.0[set as usize][side] {
            return anchor;
        }
        let members = &self.problem.order.sets[set as usize][side];
        let visited = || members.iter().filter_map(|&stop| Some((self.place(stop)?, stop)));
        let anchor = match visited().min().zip(visited().max()) {
            None => Anchor::Unvisited,
            Some((first, last)) if first.0.0 != last.0.0 => Anchor::Scattered,
            Some((first, last)) => Anchor::Stop(if side == 0 { last.1 } else { first.1 }),
        };
        self.steps += 2 * members.len();
        self.anchors.0[set as usize][side] = Some(anchor);
        anchor
    }

    /// Where a stop that is left out may be put in. It leaves room for needed relatives that are
    /// left out too, by looking through them.
    pub fn freedom(&mut self, stop: City) -> Freedom {
        let (problem, order) = (self.problem, &self.problem.order);
        if !order.binds(stop) {
            return Freedom::Anywhere;
        }
        let mut freedom = Freedom::Anywhere;
        if let Some((route, _)) = order.convoy(stop).iter().find_map(|&mate| self.place(mate)) {
            freedom = Freedom::Within { route, lowest: 1, highest: self.routes[route].last() };
        }
        for side in 0..2 {
            let (mut absent, mut count) = ([stop; MOST_ABSENT_RELATIVES], 1);
            for next in 0.. {
                let Some(&own) = absent[..count].get(next) else { break };
                self.steps += 2 + order.relatives(own, side).len();
                for &other in order.relatives(own, side) {
                    if let Some(place) = self.place(other) {
                        freedom = freedom.beside(self, place, side);
                    } else if problem.is_needed[other as usize]
                        && count < absent.len()
                        && !absent[..count].contains(&other)
                    {
                        absent[count] = other;
                        count += 1;
                    }
                }
                for &(set, _) in order.memberships(own).iter().filter(|it| it.1 != side) {
                    freedom = match self.anchor(set, side) {
                        Anchor::Unvisited => freedom,
                        Anchor::Stop(other) => {
                            freedom.beside(self, self.place(other).unwrap_or_default(), side)
                        }
                        Anchor::Scattered => Freedom::Nowhere,
                    };
                }
            }
        }
        freedom
    }

    /// The positions before which the stops at `from..to` may be moved on their route; `None` if
    /// they are to be reversed, and one must come before another.
    pub fn range_of(
        &mut self,
        route: usize,
        from: usize,
        to: usize,
        reverses: bool,
    ) -> Option<(usize, usize)> {
        let (order, last) = (&self.problem.order, self.routes[route].last());
        let (mut lowest, mut highest) = (1, last);
        for at in (from..to).take_while(|_| !order.is_empty()) {
            let stop = self.routes[route].stops[at];
            for &other in order.predecessors(stop) {
                let other = self.places[other as usize].position as usize;
                if reverses && other >= from {
                    return None;
                }
                lowest = lowest.max(if other < from { other + 1 } else { 0 });
            }
            for &other in order.successors(stop) {
                let other = self.places[other as usize].position as usize;
                highest = highest.min(if other >= to { other } else { last });
            }
            self.steps += 3 + order.successors(stop).len();
            for &(set, side) in order.memberships(stop) {
                let Anchor::Stop(other) = self.anchor(set, 1 - side) else { continue };
                match self.places[other as usize].position as usize {
                    other if (from..to).contains(&other) => return None,
                    other if side == 0 => highest = highest.min(other),
                    other => lowest = lowest.max(other + 1),
                }
            }
        }
        Some((lowest, highest))
    }
}
