//! A k-d tree (Bentley, 1975): positions in nested boxes, each halved across its longest side.
//!
//! The tree is balanced and has no pointers. Node 1 is the root, and node `k` has the halves `2k`
//! and `2k + 1`. Its items lie in one array, in which those of any node are neighbours.

use std::ops::Range;

use crate::base::{Clock, StableSort};
use crate::model::instance::Distance;
use crate::{Result, memory};

/// The most items in a box that is not halved.
const LEAF: usize = 8;
/// About the nanoseconds to place an item at one level of the tree.
const LEVEL_WORK: usize = 15;

pub(crate) struct SpatialIndex {
    distance: Distance,
    axes: usize,
    /// The items in the order of the tree. Their places in it are called slots.
    items: Vec<u32>,
    /// By slot.
    positions: Vec<f64>,
    /// For each node, its lowest corner and then its highest.
    boxes: Vec<f64>,
    first_leaf: usize,
}

/// What a search is after.
pub(crate) trait Seeker {
    /// Whether anything in a node can be of use, if none of it is nearer than `separation`.
    fn wants(&self, node: usize, separation: f64) -> bool;

    fn meet(&mut self, slot: usize, separation: f64);
}

impl SpatialIndex {
    /// Indexes items by their positions. If the clock runs out, the result is `Err` with the items
    /// in as good an order as there was time for.
    pub fn new<'a>(
        distance: Distance,
        axes: usize,
        mut items: Vec<u32>,
        position: impl Fn(u32) -> &'a [f64],
        clock: &Clock,
    ) -> Result<std::result::Result<Self, Vec<u32>>> {
        let n = items.len();
        let first_leaf = n.div_ceil(LEAF).next_power_of_two();
        let mut positions = memory::with_capacity(n * axes)?;
        items.iter().for_each(|&item| positions.extend_from_slice(position(item)));
        let mut boxes = memory::filled(0.0, 4 * first_leaf * axes)?;
        let mut keyed: Vec<(f64, u32)> = memory::with_capacity(n)?;
        for node in 1..2 * first_leaf {
            let slots = slots_of(node, n);
            clock.charge(LEVEL_WORK * slots.len());
            if slots.len() > 1000 && clock.expired() {
                return Ok(Err(items));
            }
            let positions = &mut positions[slots.start * axes..slots.end * axes];
            let (low, high) = boxes[2 * node * axes..][..2 * axes].split_at_mut(axes);
            let along = |axis: usize| positions.iter().skip(axis).step_by(axes).copied();
            for axis in 0..axes {
                (low[axis], high[axis]) =
                    along(axis).fold((f64::MAX, f64::MIN), |(low, high), x| {
                        (if x < low { x } else { low }, if x > high { x } else { high })
                    });
            }
            if node >= first_leaf {
                continue;
            }
            let side = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..axes).max_by(|a, b| side(a).total_cmp(&side(b))).unwrap_or(0);
            keyed.clear();
            keyed.extend(along(axis).zip(items[slots.clone()].iter().copied()));
            keyed.select_nth_unstable_by(slots_of(2 * node, n).len(), |a, b| a.0.total_cmp(&b.0));
            let places = items[slots].iter_mut().zip(positions.chunks_exact_mut(axes));
            for ((item, place), &(_, moved)) in places.zip(&keyed) {
                *item = moved;
                place.iter_mut().zip(position(moved)).for_each(|(to, from)| *to = *from);
            }
        }
        Ok(Ok(Self { distance, axes, items, positions, boxes, first_leaf }))
    }

    /// By slot. Items that are close in this order are close in space.
    pub fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub fn position(&self, slot: usize) -> &[f64] {
        &self.positions[slot * self.axes..][..self.axes]
    }

    /// The lowest and the highest corner of a node's box.
    #[inline]
    pub fn corners(&self, node: usize) -> (&[f64], &[f64]) {
        self.boxes[2 * node * self.axes..][..2 * self.axes].split_at(self.axes)
    }

    /// For each node, the values of its slots joined into one. The entry for node 0 is `empty`.
    pub fn summarise<T: Copy>(
        &self,
        empty: T,
        value: impl Fn(usize) -> T,
        join: impl Fn(T, T) -> T,
    ) -> Result<Vec<T>> {
        let mut summaries = memory::filled(empty, 2 * self.first_leaf)?;
        for node in (1..summaries.len()).rev() {
            summaries[node] = if node < self.first_leaf {
                join(summaries[2 * node], summaries[2 * node + 1])
            } else {
                slots_of(node, self.items.len()).map(&value).reduce(&join).unwrap_or(empty)
            };
        }
        Ok(summaries)
    }

    /// Brings such summaries up to date after the value of a slot has changed.
    pub fn revise<T: Copy + PartialEq>(
        &self,
        summaries: &mut [T],
        slot: usize,
        value: impl Fn(usize) -> T,
        join: impl Fn(T, T) -> T,
    ) {
        let n = self.items.len();
        let mut node = self.first_leaf
            + (((slot as u64 + 1) * self.first_leaf as u64 - 1) / n as u64) as usize;
        let mut summary = slots_of(node, n).map(&value).fold(value(slot), &join);
        while std::mem::replace(&mut summaries[node], summary) != summary && node > 1 {
            (summary, node) = (join(summary, summaries[node ^ 1]), node / 2);
        }
    }

    /// Shows the seeker all slots in the nodes that it wants, nearer nodes first.
    #[inline]
    pub fn search(&self, from: &[f64], seeker: &mut impl Seeker) {
        self.search_node(1, from, seeker);
    }

    /// The same for the other slots, from the position in one. It starts at that slot's own box and
    /// works outwards, which is quicker, and breaks ties in favour of nearby slots.
    #[inline]
    pub fn search_around(&self, slot: usize, seeker: &mut impl Seeker) {
        let (from, n) = (self.position(slot), self.items.len());
        let leaf = ((slot as u64 + 1) * self.first_leaf as u64 - 1) / n as u64;
        let mut node = self.first_leaf + leaf as usize;
        for other in slots_of(node, n).filter(|&other| other != slot) {
            seeker.meet(other, self.distance.separation(from, self.position(other)));
        }
        while node > 1 {
            if seeker.wants(node ^ 1, self.separation_of(node ^ 1, from)) {
                self.search_node(node ^ 1, from, seeker);
            }
            node /= 2;
        }
    }

    /// The two axes along which the items spread furthest; the same twice if there is only one.
    pub fn widest_axes(&self) -> [usize; 2] {
        let (low, high) = self.corners(1);
        let mut axes: Vec<usize> = (0..self.axes).collect();
        axes.stable_sort_by(|&a, &b| (high[b] - low[b]).total_cmp(&(high[a] - low[a])));
        [axes[0], axes[1 % self.axes]]
    }

    fn search_node(&self, node: usize, from: &[f64], seeker: &mut impl Seeker) {
        if node >= self.first_leaf {
            for slot in slots_of(node, self.items.len()) {
                seeker.meet(slot, self.distance.separation(from, self.position(slot)));
            }
            return;
        }
        let mut halves =
            [2 * node, 2 * node + 1].map(|half| (self.separation_of(half, from), half));
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        for (separation, half) in halves {
            if seeker.wants(half, separation) {
                self.search_node(half, from, seeker);
            }
        }
    }

    /// The least separation of a position from anything in a node's box.
    #[inline]
    fn separation_of(&self, node: usize, from: &[f64]) -> f64 {
        let outside = |x: f64, low: f64, high: f64| {
            let raised = if x < low { low } else { x };
            x - if raised > high { high } else { raised }
        };
        match (from, self.corners(node)) {
            (&[x, y], (&[left, bottom], &[right, top])) => self
                .distance
                .combine([outside(x, left, right), outside(y, bottom, top)].into_iter()),
            (_, (low, high)) => self
                .distance
                .combine((0..self.axes).map(|axis| outside(from[axis], low[axis], high[axis]))),
        }
    }
}

/// The slots of a node, in a tree of `n` items.
#[inline]
fn slots_of(node: usize, n: usize) -> Range<usize> {
    let (depth, n) = (node.ilog2(), n as u64);
    let rank = (node - (1 << depth)) as u64;
    ((rank * n) >> depth) as usize..(((rank + 1) * n) >> depth) as usize
}

/// Seeks a few of the nearest slots.
pub(crate) struct Nearest {
    count: usize,
    /// Separations and slots, the nearest first.
    found: [(f64, u32); Self::MOST],
}

impl Nearest {
    const MOST: usize = 24;

    /// For 1 to 24 slots.
    pub fn new(count: usize) -> Self {
        Self { count, found: [(f64::INFINITY, 0); Self::MOST] }
    }

    pub fn slots(&self) -> impl Iterator<Item = usize> {
        let found = self.found[..self.count].iter();
        found.take_while(|found| found.0 < f64::INFINITY).map(|found| found.1 as usize)
    }
}

impl Seeker for Nearest {
    #[inline]
    fn wants(&self, _: usize, separation: f64) -> bool {
        separation < self.found[self.count - 1].0
    }

    #[inline]
    fn meet(&mut self, slot: usize, separation: f64) {
        if self.wants(0, separation) {
            let mut at = self.count - 1;
            while at > 0 && self.found[at - 1].0 > separation {
                self.found[at] = self.found[at - 1];
                at -= 1;
            }
            self.found[at] = (separation, slot as u32);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metric;
    use crate::base::Random;
    use crate::model::instance::Rounding;

    #[test]
    fn the_nearest_are_those_of_a_full_scan() {
        let random = &mut Random::new(1);
        for case in 0..120 {
            let (n, axes) = (1 + random.below(200), 1 + case % 4);
            let metric = [Metric::Euclidean, Metric::Manhattan, Metric::Chebyshev][case % 3];
            let distance = Distance { metric, rounding: Rounding::None };
            let side = [4, 1000][random.below(2)];
            let all: Vec<f64> = (0..n * axes).map(|_| random.below(side) as f64).collect();
            let position = |item: u32| &all[item as usize * axes..][..axes];
            let items = (0..n as u32).collect();
            let index = SpatialIndex::new(distance, axes, items, position, &Clock::unlimited());
            let Ok(Ok(index)) = index else { panic!("no index") };
            for slot in 0..n {
                let from = index.position(slot);
                let mut scan: Vec<f64> =
                    (0..n as u32).map(|item| distance.separation(from, position(item))).collect();
                scan.sort_by(f64::total_cmp);
                let mut nearest = Nearest::new(5);
                index.search(from, &mut nearest);
                let items = nearest.slots().map(|slot| index.items()[slot]);
                let by_item = items.map(|item| distance.separation(from, position(item)));
                assert!(by_item.eq(scan.iter().copied().take(5)));
                let mut around = Nearest::new(5);
                index.search_around(slot, &mut around);
                let others = around.slots().map(|it| distance.separation(from, index.position(it)));
                assert!(others.eq(scan.iter().copied().skip(1).take(5)));
            }
        }
    }
}
