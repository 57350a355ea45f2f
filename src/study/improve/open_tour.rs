//! A tour with one arc removed, on which a variable-depth search tries a chain of moves.
//!
//! Most chains are given up, so the moves are not made on the tour. The path is a short list of
//! the tour's segments, each with the distance that it has moved. A move takes time in proportion
//! to the chain's depth and not to the number of cities, and giving up takes none.

use super::priced_graph::Direction;
use crate::City;
use crate::tour::ArrayTour;

/// A place where the path can be cut: just before some city.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct CutPoint {
    /// The number of cities before it on the path.
    pub rank: u32,
    /// Its rank before the first move.
    offset: u32,
}

pub(super) struct OpenTour {
    size: u32,
    direction: Direction,
    /// The position in the tour of the path's first city, which no move changes.
    origin: u32,
    /// The start of each segment, in order of offset.
    segments: Vec<CutPoint>,
    buffer: Vec<City>,
}

impl OpenTour {
    pub fn new(n: usize) -> Self {
        let (segments, buffer) = (Vec::new(), Vec::with_capacity(n));
        Self { size: n as u32, direction: Direction::Forward, origin: 0, segments, buffer }
    }

    /// Becomes the path that follows the whole tour from `first`.
    #[inline]
    pub fn open(&mut self, tour: &ArrayTour, first: City, direction: Direction) {
        self.origin = tour.position(first) as u32;
        self.direction = direction;
        self.segments.clear();
        self.segments.push(CutPoint::default());
    }

    /// The cut before `city`. `None` if the tour's arc into it is gone: as in Lin and Kernighan's
    /// search, an arc that a chain has added stays.
    #[inline]
    pub fn cut_before(&self, tour: &ArrayTour, city: City) -> Option<CutPoint> {
        let (from, to) = self.direction.orient(self.origin, tour.position(city) as u32);
        let offset = to.wrapping_sub(from).min((to + self.size).wrapping_sub(from));
        let start = self.segments[self.segments_up_to(offset) - 1];
        (start.offset != offset)
            .then_some(CutPoint { rank: start.rank + offset - start.offset, offset })
    }

    #[inline]
    fn segments_up_to(&self, offset: u32) -> usize {
        self.segments.partition_point(|start| start.offset <= offset)
    }

    /// A sequential move. The path's last city leads to the first cut, the city before each cut
    /// leads to the next one, and the city before the last cut is the new end. The cuts must be
    /// distinct, and leave no subtour.
    pub fn exchange<const N: usize>(&mut self, cuts: [CutPoint; N]) {
        for cut in cuts {
            self.segments.insert(self.segments_up_to(cut.offset), cut);
        }
        let ranks = cuts.map(|cut| cut.rank);
        // How far the block after each cut moves. The block before all cuts stays.
        let mut shifts = [0; N];
        let (mut start, mut placed) = (0, 0);
        for _ in 0..N {
            let ending = (0..N).filter(|&cut| ranks[cut] > start).min_by_key(|&cut| ranks[cut]);
            placed += ending.map_or(self.size, |cut| ranks[cut]) - start;
            let next = ending.map_or(0, |cut| cut + 1);
            start = ranks[next];
            shifts[next] = placed.wrapping_sub(start);
        }
        let mut blocks: [_; N] = std::array::from_fn(|cut| (ranks[cut], shifts[cut]));
        blocks.sort_unstable_by_key(|&(start, _)| start);
        for segment in &mut self.segments {
            let reached = |shift, &(start, own)| if segment.rank >= start { own } else { shift };
            segment.rank = segment.rank.wrapping_add(blocks.iter().fold(0, reached));
        }
    }

    /// Closes the path and makes it the tour. Returns the tails of the new arcs.
    pub fn close(&mut self, tour: &mut ArrayTour) -> &[City] {
        let (n, origin) = (self.size as usize, self.origin as usize);
        let ends = self.segments[1..].iter().map(|next| next.offset).chain([self.size]);
        // Each segment's place in the new tour, first position in the old one, and size.
        let describe = |(start, end): (&CutPoint, u32)| {
            let size = (end - start.offset) as usize;
            match self.direction {
                Direction::Forward => (start.rank, (origin + start.offset as usize) % n, size),
                Direction::Backward => (!start.rank, (origin + n + 1 - end as usize) % n, size),
            }
        };
        let mut pieces: Vec<_> = self.segments.iter().zip(ends).map(describe).collect();
        pieces.sort_unstable();
        // The longest piece stays where it is.
        let longest = (0..pieces.len()).max_by_key(|&piece| pieces[piece].2).unwrap_or(0);
        pieces.rotate_left(longest);
        let order = tour.order();
        self.buffer.clear();
        for &(_, first, size) in &pieces[1..] {
            self.buffer.extend_from_slice(&order[first..n.min(first + size)]);
            self.buffer.extend_from_slice(&order[..(first + size).saturating_sub(n)]);
        }
        let moved = self.buffer.len();
        self.buffer.extend(pieces.iter().map(|&(_, first, size)| order[(first + size - 1) % n]));
        let (cities, tails) = self.buffer.split_at(moved);
        let (_, first, size) = pieces[0];
        tour.rewrite((first + size) % n, moved, |places| places.copy_from_slice(cities));
        tails
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::study::improve::testing;
    use crate::tour;

    #[test]
    fn chains_agree_with_moves_on_a_plain_list() {
        let mut random = Random::new(2);
        for (_, order) in testing::cases(500, 3..30) {
            let (n, direction) = (order.len(), Direction::BOTH[random.below(2)]);
            let (mut tour, mut path) = (ArrayTour::new(&order), OpenTour::new(n));
            let mut plain = order.clone();
            if direction == Direction::Backward {
                plain.reverse();
            }
            plain.rotate_left(random.below(n));
            path.open(&tour, plain[0], direction);
            for _ in 0..20 {
                let (low, high) = (random.below(n), random.below(n));
                let cuts = [low, high].map(|rank| path.cut_before(&tour, plain[rank]));
                if let ([Some(first), Some(second)], true) = (cuts, low < high) {
                    assert_eq!([first.rank, second.rank], [low as u32, high as u32]);
                    path.exchange([first, second]);
                    plain[low..].rotate_left(high - low);
                }
            }
            if direction == Direction::Backward {
                plain.reverse();
            }
            let tails = path.close(&mut tour);
            let (old, new) = (tour::successors(&order), tour::successors(&plain));
            assert_eq!(tour::successors(tour.order()), new);
            assert!((0..n).all(|city| old[city] == new[city] || tails.contains(&(city as City))));
        }
    }
}
