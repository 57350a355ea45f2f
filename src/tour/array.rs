//! A tour as an array with each city's position: constant-time queries, linear-time moves.

use crate::City;

#[derive(Debug, Clone)]
pub(crate) struct ArrayTour {
    order: Vec<City>,
    position: Vec<u32>,
    buffer: Vec<City>,
}

impl ArrayTour {
    pub fn new(order: &[City]) -> Self {
        let mut tour = Self { order: Vec::new(), position: Vec::new(), buffer: Vec::new() };
        tour.assign(order);
        tour
    }

    pub fn assign(&mut self, order: &[City]) {
        order.clone_into(&mut self.order);
        self.position.resize(order.len(), 0);
        for (at, &city) in (0..).zip(order) {
            self.position[city as usize] = at;
        }
    }

    #[inline]
    pub fn order(&self) -> &[City] {
        &self.order
    }

    #[inline]
    pub fn position(&self, city: City) -> usize {
        self.position[city as usize] as usize
    }

    #[inline]
    pub fn next(&self, city: City) -> City {
        let at = self.position(city) + 1;
        self.order[if at == self.order.len() { 0 } else { at }]
    }

    #[inline]
    pub fn previous(&self, city: City) -> City {
        let at = self.position(city);
        self.order[if at == 0 { self.order.len() } else { at } - 1]
    }

    /// The number of arcs on the way from one city to another.
    #[inline]
    pub fn steps(&self, from: City, to: City) -> usize {
        let (from, to) = (self.position(from), self.position(to));
        if to >= from { to - from } else { to + self.order.len() - from }
    }

    /// The 3-opt move that reverses nothing. `a`, `b` and `c` are distinct and in tour order;
    /// afterwards `a` leads to the old successor of `b`, `b` to that of `c`, and `c` to that of `a`.
    /// Returns how many cities have moved.
    pub fn swap_segments(&mut self, a: City, b: City, c: City) -> usize {
        let sizes = [self.steps(a, b), self.steps(b, c), self.steps(c, a)];
        debug_assert!(!sizes.contains(&0) && sizes.iter().sum::<usize>() == self.order.len());
        // Swapping any two of the three segments gives the same cycle: leave the longest alone.
        let longest = (0..3).max_by_key(|&segment| sizes[segment]).unwrap_or(0);
        let (first, second) = ((longest + 1) % 3, (longest + 2) % 3);
        let start = self.position(self.next([a, b, c][first]));
        let moved = sizes[first] + sizes[second];
        self.rewrite(start, moved, |cities| cities.rotate_left(sizes[first]));
        moved
    }

    /// Reverses the segment from `first` to `last`.
    pub fn reverse(&mut self, first: City, last: City) {
        self.rewrite(self.position(first), self.steps(first, last) + 1, <[City]>::reverse);
    }

    /// Lets `change` reorder the `count` cities from position `start` on, round the end if need be.
    pub fn rewrite(&mut self, start: usize, count: usize, change: impl FnOnce(&mut [City])) {
        let n = self.order.len();
        let straight = start..n.min(start + count);
        let wrapped = 0..(start + count).saturating_sub(n);
        if wrapped.is_empty() {
            change(&mut self.order[straight.clone()]);
        } else {
            self.order[straight.clone()].clone_into(&mut self.buffer);
            self.buffer.extend_from_slice(&self.order[wrapped.clone()]);
            change(&mut self.buffer);
            let (front, back) = self.buffer.split_at(straight.len());
            self.order[straight.clone()].copy_from_slice(front);
            self.order[wrapped.clone()].copy_from_slice(back);
        }
        for range in [straight, wrapped] {
            for (at, &city) in (range.start as u32..).zip(&self.order[range]) {
                self.position[city as usize] = at;
            }
        }
    }
}
