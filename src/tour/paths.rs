//! Paths that grow into a tour, an arc at a time.

use crate::{City, Cost};

const NOBODY: City = City::MAX;

pub(crate) struct Paths {
    /// Each city's neighbours. With direction, the one before it and the one after it.
    neighbours: Vec<[City; 2]>,
    /// For the end of a path, its other end.
    other_end: Vec<City>,
    is_undirected: bool,
    count: usize,
}

impl Paths {
    pub const BYTES_PER_CITY: usize = 3 * size_of::<City>();

    /// Each city on its own.
    pub fn new(n: usize, is_undirected: bool) -> Self {
        Self {
            neighbours: vec![[NOBODY; 2]; n],
            other_end: (0..n as City).collect(),
            is_undirected,
            count: n,
        }
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Strings the paths together by nearest neighbour. `first` picks one of so many to begin with.
    pub fn into_tour(
        self,
        first: impl FnOnce(usize) -> usize,
        cost: impl Fn(City, City) -> Cost,
    ) -> Vec<City> {
        let n = self.other_end.len();
        let mut entries: Vec<City> =
            (0..n as City).filter(|&city| self.free_side(city, 0).is_some()).collect();
        let mut tour = Vec::with_capacity(n);
        let mut entry = Some(entries[first(entries.len())]);
        while let Some(first) = entry {
            self.write(first, &mut tour);
            let last = self.other_end[first as usize];
            entries.retain(|&city| city != first && city != last);
            entry = entries.iter().copied().min_by_key(|&city| cost(last, city));
        }
        tour
    }

    #[inline]
    fn free_side(&self, city: City, wanted: usize) -> Option<usize> {
        let is_free = |side: &usize| self.neighbours[city as usize][*side] == NOBODY;
        Some(wanted)
            .filter(is_free)
            .or(Some(1 - wanted).filter(|side| self.is_undirected && is_free(side)))
    }

    pub fn size(&self) -> usize {
        self.other_end.len()
    }

    /// The other end of the path that begins or ends at `city`.
    #[inline]
    pub fn other_end(&self, city: City) -> City {
        self.other_end[city as usize]
    }

    #[inline]
    pub fn can_leave(&self, tail: City) -> bool {
        self.free_side(tail, 1).is_some()
    }

    /// Whether both ends of the arc are free and it closes no cycle. Once false, it stays so.
    #[inline]
    pub fn can_join(&self, tail: City, head: City) -> bool {
        self.can_leave(tail)
            && self.free_side(head, 0).is_some()
            && self.other_end[tail as usize] != head
    }

    /// Adds the arc if it can.
    #[inline]
    pub fn join(&mut self, tail: City, head: City) {
        let Some((out, into)) = self.free_side(tail, 1).zip(self.free_side(head, 0)) else {
            return;
        };
        let first = self.other_end[tail as usize];
        let last = self.other_end[head as usize];
        if first != head {
            self.neighbours[tail as usize][out] = head;
            self.neighbours[head as usize][into] = tail;
            self.other_end[first as usize] = last;
            self.other_end[last as usize] = first;
            self.count -= 1;
        }
    }

    /// Appends the path that begins at `city`.
    fn write(&self, mut city: City, tour: &mut Vec<City>) {
        let mut before = NOBODY;
        while city != NOBODY {
            tour.push(city);
            let [one, other] = self.neighbours[city as usize];
            (before, city) = (city, if one == before { other } else { one });
        }
    }
}
