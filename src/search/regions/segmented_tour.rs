//! A tour that takes any exchange of a few links in about √n steps.
//!
//! The ends lie in one array, in the order of an earlier tour. Exchanges cut that array into segments, and
//! the present tour passes through the segments in some order, each forwards or backwards. So an exchange
//! moves no city: it cuts a few segments and numbers the segments afresh. When there are more than √n of them,
//! the array is laid out again.

use super::ends::{End, other_end};
use crate::{Result, memory};

/// A stretch of the array that the tour passes without a break.
#[derive(Clone, Copy)]
struct ArraySegment {
    low: u32,
    high: u32,
    /// An end's position in the tour is `origin + (index ^ mirror)`, wrapping.
    origin: u32,
    /// All ones where the tour passes backwards, else zero.
    mirror: u32,
}

#[derive(Clone, Copy, Default)]
struct SegmentPlace {
    segment: u32,
    /// Where the city's even end lies in the array. Its other end lies beside it.
    index: u32,
}

pub(super) struct SegmentedTour {
    mate: Vec<End>,
    ends: Vec<End>,
    places: Vec<SegmentPlace>,
    segments: Vec<ArraySegment>,
    most_segments: usize,
}

impl SegmentedTour {
    /// The tour that visits `size` cities in the order of their numbers.
    pub fn new(size: usize) -> Result<Self> {
        let count = 2 * size as End;
        let mate = (0..count)
            .map(|end| if end & 1 == 1 { (end + 1) % count } else { (end + count - 1) % count });
        let mut tour = Self {
            mate: memory::collect(mate)?,
            ends: memory::filled(0, 2 * size)?,
            places: memory::filled(SegmentPlace::default(), size)?,
            segments: Vec::new(),
            most_segments: size.isqrt() + 8,
        };
        tour.lay_out();
        Ok(tour)
    }

    pub fn mate(&self, end: End) -> End {
        self.mate[end as usize]
    }

    pub fn mates(&self) -> &[End] {
        &self.mate
    }

    /// Counts ends along the tour: even where the tour enters a city, odd where it leaves.
    pub fn position(&self, end: End) -> u32 {
        let (segment, index) = self.locate(end);
        self.segments[segment].origin.wrapping_add(index ^ self.segments[segment].mirror)
    }

    /// About how many steps a call to [`relink`](Self::relink) takes.
    pub fn effort(&self) -> u64 {
        self.most_segments as u64
    }

    /// Makes each pair mates, in turn. The outcome must be one tour.
    pub fn relink(&mut self, links: impl IntoIterator<Item = (End, End)>) {
        for (one, other) in links {
            self.cut(one);
            self.cut(other);
            self.mate[one as usize] = other;
            self.mate[other as usize] = one;
        }
        if self.segments.len() > self.most_segments {
            self.lay_out()
        } else {
            self.number_segments()
        }
    }

    fn locate(&self, end: End) -> (usize, u32) {
        let place = self.places[end as usize / 2];
        (place.segment as usize, place.index ^ (end & 1))
    }

    /// Makes `end` the first or the last of its segment.
    fn cut(&mut self, end: End) {
        let (segment, index) = self.locate(end);
        let at = (index + 1) & !1;
        let whole = self.segments[segment];
        if at == whole.low || at == whole.high {
            return;
        }
        let front = ArraySegment { high: at, ..whole };
        let back = ArraySegment { low: at, ..whole };
        let (shorter, longer) =
            if at - whole.low < whole.high - at { (front, back) } else { (back, front) };
        for &end in self.ends[shorter.low as usize..shorter.high as usize].iter().step_by(2) {
            self.places[end as usize / 2].segment = self.segments.len() as u32;
        }
        self.segments[segment] = longer;
        self.segments.push(shorter);
    }

    fn number_segments(&mut self) {
        let (mut entry, mut position) = (self.ends[0], 0u32);
        for _ in 0..self.segments.len() {
            let (segment, index) = self.locate(entry);
            let segment = &mut self.segments[segment];
            segment.mirror = if index == segment.low { 0 } else { u32::MAX };
            segment.origin = position.wrapping_sub(index ^ segment.mirror);
            position += segment.high - segment.low;
            let exit = self.ends[(segment.low + segment.high - 1 - index) as usize];
            entry = self.mate[exit as usize];
        }
        debug_assert!(
            entry == self.ends[0] && position as usize == self.ends.len(),
            "not one tour"
        );
    }

    fn lay_out(&mut self) {
        let mut entry = 0;
        for (pair, index) in self.ends.chunks_exact_mut(2).zip((0..).step_by(2)) {
            pair.copy_from_slice(&[entry, other_end(entry)]);
            self.places[entry as usize / 2] =
                SegmentPlace { segment: 0, index: index ^ (entry & 1) };
            entry = self.mate[other_end(entry) as usize];
        }
        self.segments.clear();
        self.segments.push(ArraySegment {
            low: 0,
            high: self.ends.len() as u32,
            origin: 0,
            mirror: 0,
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_follow_the_tour_through_reversals() {
        let size = 60;
        let mut tour = SegmentedTour::new(size).unwrap();
        let mut model: Vec<End> = (0..2 * size as End).collect();
        for step in 0..500 {
            let (from, to) = (2 + 2 * (step * 7 % 28), 60 + 2 * (step * 11 % 29));
            tour.relink([(model[from - 1], model[to - 1]), (model[from], model[to])]);
            model[from..to].reverse();
            let gap = |pair: &[End]| (120 + tour.position(pair[1]) - tour.position(pair[0])) % 120;
            let direction = gap(&model);
            assert!(direction == 1 || direction == 119);
            assert!(model.windows(2).all(|pair| gap(pair) == direction));
        }
    }
}
