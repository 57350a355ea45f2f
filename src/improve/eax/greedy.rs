//! A greedy tour on the candidates, taken in order of their ranks plus noise.

use super::Landscape;
use crate::City;
use crate::problem::Costs;
use crate::random::Random;

const NOBODY: City = City::MAX;

/// Paths that grow into a tour.
struct Paths {
    /// Each city's neighbours. With direction, the one before it and the one after it.
    neighbours: Vec<[City; 2]>,
    /// For the end of a path, its other end.
    other_end: Vec<City>,
    is_undirected: bool,
}

pub(super) fn shaken_tour(
    landscape: &Landscape<impl Costs>,
    noise: usize,
    random: &mut Random,
) -> Vec<City> {
    let n = landscape.size();
    let mut buckets = vec![Vec::new(); 2 * super::WIDTH + noise];
    let (before, after) = landscape.ranked.split_at(random.below(landscape.ranked.len()));
    for &(rank, tail, head) in after.iter().chain(before) {
        buckets[usize::from(rank) + random.below(noise)].push((tail, head));
    }
    let (other_end, is_undirected) = (landscape.cities().collect(), landscape.is_undirected);
    let mut paths = Paths { neighbours: vec![[NOBODY; 2]; n], other_end, is_undirected };
    buckets.into_iter().flatten().for_each(|(tail, head)| paths.join(tail, head));

    // What is left is strung together by nearest neighbour.
    let mut entries: Vec<City> =
        landscape.cities().filter(|&city| paths.free_side(city, 0).is_some()).collect();
    let mut tour = Vec::with_capacity(n);
    let mut entry = Some(entries[random.below(entries.len())]);
    while let Some(first) = entry {
        paths.write(first, &mut tour);
        let last = paths.other_end[first as usize];
        entries.retain(|&city| city != first && city != last);
        entry = entries.iter().copied().min_by_key(|&city| landscape.cost(last, city));
    }
    tour
}

impl Paths {
    #[inline]
    fn free_side(&self, city: City, wanted: usize) -> Option<usize> {
        let is_free = |side: &usize| self.neighbours[city as usize][*side] == NOBODY;
        Some(wanted)
            .filter(is_free)
            .or(Some(1 - wanted).filter(|side| self.is_undirected && is_free(side)))
    }

    /// Adds the arc, if both its ends are free and it closes no cycle.
    #[inline]
    fn join(&mut self, tail: City, head: City) {
        let Some((out, into)) = self.free_side(tail, 1).zip(self.free_side(head, 0)) else {
            return;
        };
        let (first, last) = (self.other_end[tail as usize], self.other_end[head as usize]);
        if first != head {
            (self.neighbours[tail as usize][out], self.neighbours[head as usize][into]) =
                (head, tail);
            (self.other_end[first as usize], self.other_end[last as usize]) = (last, first);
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
