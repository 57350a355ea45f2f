//! Edge assembly crossover on the order of the groups (Nagata and Kobayashi, 2013).
//!
//! A skipped group is linked to itself, so the links in which two tours differ still fall into
//! AB-cycles, and a child inherits what is skipped along with the order. A child is A with one
//! cycle exchanged, B's cities along that cycle, and its subtours merged.

use std::ops::Range;

use super::descent::GroupDescent;
use super::patching::merge_all;
use super::space::GroupSpace;
use super::visits::GroupTour;
use crate::base::Random;
use crate::problem::Group;
use crate::{City, Cost};

const NONE: u32 = u32::MAX;
const BEFORE: usize = 0;
const AFTER: usize = 1;

/// The groups before and after each group. Where stretches may be reversed, either may be which.
type Links = Vec<[Group; 2]>;

#[derive(Default)]
pub(super) struct GroupCrossover {
    parents: [Links; 2],
    /// Each parent's links that the other lacks and no AB-cycle has yet.
    left: [Links; 2],
    /// Where a group is on the walk, by which parent's link leaves it there.
    on_walk: Vec<[u32; 2]>,
    walk: Vec<Group>,
    /// The AB-cycles, as stretches of `steps` that begin with a link of A.
    cycles: Vec<Range<usize>>,
    steps: Vec<Group>,
    links: Links,
    is_on_cycle: Vec<bool>,
    cities: Vec<City>,
    subtours: Vec<Range<usize>>,
}

impl GroupCrossover {
    /// Finds the AB-cycles, in random order, and returns how many there are.
    pub fn compare(
        &mut self,
        space: &GroupSpace,
        tours: [&GroupTour; 2],
        random: &mut Random,
    ) -> usize {
        self.cycles.clear();
        self.steps.clear();
        if tours.iter().any(|tour| tour.order.len() < 3) {
            return 0;
        }
        let (groups, is_reversible) = (space.groups, space.is_reversible());
        for (links, tour) in self.parents.iter_mut().zip(tours) {
            links.clear();
            links.extend(groups.all().map(|group| [group; 2]));
            for (tail, head) in crate::tour::arcs(&tour.order) {
                links[groups.of(tail) as usize][AFTER] = groups.of(head);
                links[groups.of(head) as usize][BEFORE] = groups.of(tail);
            }
        }
        for (parent, left) in self.left.iter_mut().enumerate() {
            left.clear();
            let both = self.parents[parent].iter().zip(&self.parents[1 - parent]);
            left.extend(both.map(|(own, other)| {
                [BEFORE, AFTER].map(|side| {
                    let is_shared =
                        own[side] == other[side] || is_reversible && own[side] == other[1 - side];
                    if is_shared { NONE } else { own[side] }
                })
            }));
        }
        self.on_walk.resize(groups.count(), [NONE; 2]);
        let offset = random.below(groups.count()) as Group;
        for start in (offset..groups.count() as Group).chain(0..offset) {
            if self.left[0][start as usize] != [NONE; 2] {
                self.walk_from(start, is_reversible, random);
            }
        }
        random.shuffle(&mut self.cycles);
        self.cycles.len()
    }

    /// Follows links of A forwards and of B backwards in turn, and cuts off each cycle that closes.
    fn walk_from(&mut self, start: Group, is_reversible: bool, random: &mut Random) {
        let mut group = start;
        loop {
            let parent = self.walk.len() % 2;
            let earlier = self.on_walk[group as usize][parent];
            if earlier != NONE {
                let first = self.steps.len();
                for (at, group) in (earlier as usize..).zip(self.walk.drain(earlier as usize..)) {
                    self.on_walk[group as usize][at % 2] = NONE;
                    self.steps.push(group);
                }
                self.steps[first..].rotate_left(parent);
                self.cycles.push(first..self.steps.len());
            }
            let links = self.left[parent][group as usize];
            let side = match links.map(|other| other != NONE) {
                _ if !is_reversible => 1 - parent,
                [true, true] => random.below(2),
                [_, has_after] => usize::from(has_after),
            };
            if links[side] == NONE {
                return debug_assert!(self.walk.is_empty());
            }
            self.on_walk[group as usize][parent] = self.walk.len() as u32;
            self.walk.push(group);
            self.left[parent][group as usize][side] = NONE;
            self.left[parent][links[side] as usize][1 - side] = NONE;
            group = links[side];
        }
    }

    /// Makes the child of one AB-cycle the descent's tour, with its changes awake.
    pub fn make_child(&mut self, cycle: usize, tours: [&GroupTour; 2], descent: &mut GroupDescent) {
        let space = descent.space;
        self.exchange(cycle, descent);
        self.trace_subtours(space, tours);
        if self.subtours.is_empty() {
            return descent.visits.copy_from(tours[0]);
        }
        merge_all(&mut self.cities, &mut self.subtours, false, descent);
        let visits = &mut descent.visits;
        visits.length = space.matrix.length(&visits.order);
        if space.is_reversible() {
            let saving = |(tail, head)| {
                space.cost(tail, head) - space.cost(space.turned(head), space.turned(tail))
            };
            let gain: Cost = crate::tour::arcs(&visits.order).map(saving).sum();
            if gain > 0 {
                visits.reverse(space, 0, visits.order.len());
                visits.length -= gain;
            }
        }
    }

    /// Sets `links` to A's, with B's along the cycle.
    fn exchange(&mut self, cycle: usize, descent: &mut GroupDescent) {
        let Self { links, is_on_cycle, .. } = self;
        let steps = &self.steps[self.cycles[cycle].clone()];
        links.clone_from(&self.parents[0]);
        is_on_cycle.clear();
        is_on_cycle.resize(links.len(), false);
        let mut replace = |group: Group, side: usize, old, new| {
            let sides = &mut links[group as usize];
            sides[if sides[side] == old { side } else { 1 - side }] = new;
        };
        for link in steps.chunks(2) {
            replace(link[0], AFTER, link[1], NONE);
            replace(link[1], BEFORE, link[0], NONE);
        }
        for at in (1..steps.len()).step_by(2) {
            let (head, tail) = (steps[at], steps[(at + 1) % steps.len()]);
            replace(tail, AFTER, NONE, head);
            replace(head, BEFORE, NONE, tail);
        }
        for &group in steps {
            is_on_cycle[group as usize] = true;
            descent.wake(group);
        }
    }

    /// Lists the cities of each cycle in `links`, which it uses up.
    fn trace_subtours(&mut self, space: &GroupSpace, tours: [&GroupTour; 2]) {
        self.cities.clear();
        self.subtours.clear();
        for start in space.groups.all() {
            let (mut before, mut group) = (self.links[start as usize][BEFORE], start);
            if before == start {
                continue;
            }
            let first = self.cities.len();
            loop {
                let sides = std::mem::replace(&mut self.links[group as usize], [group; 2]);
                let after = if sides[BEFORE] == before { sides[AFTER] } else { sides[BEFORE] };
                let is_from_b = self.is_on_cycle[group as usize] && tours[1].place(group).is_some();
                let (tour, links) =
                    (tours[usize::from(is_from_b)], &self.parents[usize::from(is_from_b)]);
                let city = tour.order[tour.place(group).unwrap_or(0)];
                let [was_before, was_after] = links[group as usize];
                let is_turned = was_before == after || was_after == before;
                self.cities.push(if is_turned { space.turned(city) } else { city });
                (before, group) = (group, after);
                if group == start {
                    break;
                }
            }
            self.subtours.push(first..self.cities.len());
        }
    }
}
