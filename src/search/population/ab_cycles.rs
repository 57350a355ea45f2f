//! The AB-cycles of two tours: closed walks that drop an arc of A and add an arc of B in turn.

use std::ops::Range;

use super::individual::Individual;
use super::ports::{Join, Port};
use crate::base::Random;
use crate::{City, Cost};

const NOT_ON_WALK: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct AbCycle {
    pub joins: Range<usize>,
    /// What the dropped arcs cost more than the added ones.
    pub gain: Cost,
}

/// Where an arc of A is on its directed cycle.
#[derive(Clone, Copy, Default)]
pub(super) struct CyclePlace {
    pub cycle: u32,
    pub join: u32,
    /// The gain of the cycle's joins before this one.
    pub gain_before: Cost,
}

pub(super) struct AbCycles {
    pub cycles: Vec<AbCycle>,
    /// The arcs of B that the cycles add, between ports of A.
    pub joins: Vec<Join>,
    /// The cities that have an arc in A which is not in B.
    pub differing: Vec<City>,
    /// By the arc's head.
    pub steps: Vec<CyclePlace>,
    /// How often one cycle meets each of the others.
    pub meetings: Vec<usize>,
    /// For each city, a bit for each of its edges that is still to be walked: A's two, then B's.
    open: Vec<u8>,
    /// The cities of the walk, and the side by which it left each.
    walk: Vec<(City, usize)>,
    /// Where on the walk each city was left by an edge of A, and by one of B.
    left_at: Vec<[u32; 2]>,
}

impl AbCycles {
    pub fn new(n: usize) -> Self {
        let (cycles, joins, differing, walk) = Default::default();
        let steps = vec![CyclePlace::default(); n];
        let open = vec![0; n];
        let left_at = vec![[NOT_ON_WALK; 2]; n];
        Self { cycles, joins, differing, steps, meetings: Vec::new(), open, walk, left_at }
    }

    /// With direction there is no choice: go along B's arc, then back along A's.
    pub fn find_directed(&mut self, a: &Individual, b: &Individual) {
        self.start(a, b, |ours, theirs| ours[1] == theirs[1]);
        self.differing.iter().for_each(|&tail| self.open[tail as usize] = 1);
        for &first in &self.differing {
            let start = self.joins.len();
            let mut from = 2 * first + 1;
            let mut gain = 0;
            while std::mem::take(&mut self.open[from as usize / 2]) != 0 {
                let (dropped, added) = (a.arc_at(from), b.arc_at(from));
                let (cycle, join) = (self.cycles.len() as u32, self.joins.len() as u32);
                self.steps[dropped.to as usize / 2] = CyclePlace { cycle, join, gain_before: gain };
                self.joins.push(added);
                gain = gain + dropped.cost - added.cost;
                from = a.mates[added.to as usize];
            }
            if self.joins.len() > start {
                self.cycles.push(AbCycle { joins: start..self.joins.len(), gain });
            }
        }
    }

    /// Without direction, walks at random and cuts off a cycle whenever one closes, until there
    /// are as many as `wanted`.
    pub fn find_undirected(
        &mut self,
        a: &Individual,
        b: &Individual,
        wanted: usize,
        random: &mut Random,
    ) {
        self.start(a, b, |ours, theirs| (ours == theirs) | (ours == [theirs[1], theirs[0]]));
        for &city in &self.differing {
            let (ours, theirs) = (a.neighbours(city), b.neighbours(city));
            let only = |these: [City; 2], those: [City; 2]| {
                let is_own = |city| u8::from((city != those[0]) & (city != those[1]));
                is_own(these[0]) | is_own(these[1]) << 1
            };
            self.open[city as usize] = only(ours, theirs) | only(theirs, ours) << 2;
        }
        while !self.differing.is_empty() && self.cycles.len() < wanted {
            let at = random.below(self.differing.len());
            match self.differing[at] {
                city if self.open[city as usize] == 0 => _ = self.differing.swap_remove(at),
                city => self.walk_from(city, [a, b], random),
            }
        }
    }

    fn start(
        &mut self,
        a: &Individual,
        b: &Individual,
        same: impl Fn([City; 2], [City; 2]) -> bool,
    ) {
        self.joins.clear();
        self.cycles.clear();
        self.differing.resize(a.size(), 0);
        let mut count = 0;
        let [a, b] = [a, b].map(|parent| parent.mates.as_chunks::<2>().0);
        for ((city, ours), theirs) in (0..).zip(a).zip(b) {
            let [ours, theirs] = [ours, theirs].map(|mates| mates.map(|port| port / 2));
            self.differing[count] = city;
            count += usize::from(!same(ours, theirs));
        }
        self.differing.truncate(count);
    }

    fn walk_from(&mut self, mut city: City, parents: [&Individual; 2], random: &mut Random) {
        loop {
            let turn = self.walk.len() % 2;
            let side = match self.open[city as usize] >> (2 * turn) & 3 {
                3 => random.below(2),
                only => usize::from(only >> 1),
            };
            self.left_at[city as usize][turn] = self.walk.len() as u32;
            self.walk.push((city, side));
            self.open[city as usize] &= !(1 << (2 * turn + side));
            let mate = parents[turn].mates[2 * city as usize + side];
            city = mate / 2;
            self.open[city as usize] &= !(1 << (2 * turn as u32 + mate % 2));
            let earlier = self.left_at[city as usize][1 - turn];
            if earlier != NOT_ON_WALK {
                self.cut_off(parents, earlier as usize);
                if self.walk.is_empty() {
                    return;
                }
            }
        }
    }

    /// Makes a cycle of the walk from step `from` on.
    fn cut_off(&mut self, [a, b]: [&Individual; 2], from: usize) {
        let steps = &self.walk[from..];
        let step = |at: usize| steps[if at < steps.len() { at } else { at - steps.len() }];
        let port = |(city, side): (City, usize)| 2 * city + side as Port;
        let (start, mut gain) = (self.joins.len(), 0);
        for at in (from % 2..steps.len()).step_by(2) {
            let dropped = a.arc_at(port(step(at)));
            let cost = b.costs[port(step(at + 1)) as usize];
            gain += dropped.cost - cost;
            self.joins.push(Join { from: dropped.to, to: port(step(at + 2)), cost });
        }
        self.cycles.push(AbCycle { joins: start..self.joins.len(), gain });
        for (step, (city, _)) in (from..).zip(self.walk.drain(from..)) {
            self.left_at[city as usize][step % 2] = NOT_ON_WALK;
        }
    }
}
