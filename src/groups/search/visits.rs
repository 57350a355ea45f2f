//! A tour through some of the groups. Its moves take time in proportion to its size.

use super::space::GroupSpace;
use crate::problem::{Group, Groups};
use crate::{City, Cost};

const SKIPPED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct GroupTour {
    pub order: Vec<City>,
    /// Where each group is in the order.
    places: Vec<u32>,
    /// Whoever changes the order keeps this up to date.
    pub length: Cost,
}

impl GroupTour {
    /// Takes over an order, but not its length.
    pub fn assign(&mut self, groups: &Groups, order: &[City]) {
        order.clone_into(&mut self.order);
        self.places.clear();
        self.places.resize(groups.count(), SKIPPED);
        self.number(groups, 0..order.len());
    }

    /// Like `clone`, in the room that it has.
    pub fn copy_from(&mut self, other: &Self) {
        self.order.clone_from(&other.order);
        self.places.clone_from(&other.places);
        self.length = other.length;
    }

    #[inline]
    pub fn place(&self, group: Group) -> Option<usize> {
        Some(self.places[group as usize]).filter(|&place| place != SKIPPED).map(|at| at as usize)
    }

    #[inline]
    pub fn after(&self, place: usize) -> usize {
        if place + 1 == self.order.len() { 0 } else { place + 1 }
    }

    #[inline]
    pub fn before(&self, place: usize) -> usize {
        if place == 0 { self.order.len() - 1 } else { place - 1 }
    }

    /// The number of arcs on the way from one place to another.
    #[inline]
    pub fn steps(&self, from: usize, to: usize) -> usize {
        if to >= from { to - from } else { to + self.order.len() - from }
    }

    /// The city at a place and the next.
    #[inline]
    pub fn arc(&self, place: usize) -> (City, City) {
        (self.order[place], self.order[self.after(place)])
    }

    /// Puts cities in after a place.
    pub fn insert(&mut self, groups: &Groups, place: usize, cities: &[City]) {
        self.order.splice(place + 1..place + 1, cities.iter().copied());
        self.number(groups, place + 1..self.order.len());
    }

    /// Takes out so many cities from a place on.
    pub fn remove(&mut self, groups: &Groups, place: usize, count: usize) {
        let place = self.unwrap(groups, place, count);
        for city in self.order.drain(place..place + count) {
            self.places[groups.of(city) as usize] = SKIPPED;
        }
        self.number(groups, place..self.order.len());
    }

    /// Swaps two neighbouring stretches of the three that the arcs out of these places divide.
    pub fn swap_stretches(&mut self, groups: &Groups, mut places: [usize; 3]) {
        places.sort_unstable();
        let [first, second, third] = places;
        self.order[first + 1..=third].rotate_left(second - first);
        self.number(groups, first + 1..third + 1);
    }

    /// Reverses so many cities from a place on, and turns each.
    pub fn reverse(&mut self, space: &GroupSpace, place: usize, count: usize) {
        let place = self.unwrap(space.groups, place, count);
        let stretch = &mut self.order[place..place + count];
        stretch.reverse();
        stretch.iter_mut().for_each(|city| *city = space.turned(*city));
        self.number(space.groups, place..place + count);
    }

    /// Rotates the order if a stretch runs round its end. Returns where the stretch then begins.
    fn unwrap(&mut self, groups: &Groups, place: usize, count: usize) -> usize {
        if place + count <= self.order.len() {
            return place;
        }
        self.order.rotate_left(place);
        self.number(groups, 0..self.order.len());
        0
    }

    fn number(&mut self, groups: &Groups, places: std::ops::Range<usize>) {
        for (place, &city) in (places.start as u32..).zip(&self.order[places]) {
            self.places[groups.of(city) as usize] = place;
        }
    }
}
