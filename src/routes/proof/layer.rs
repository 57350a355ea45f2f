//! The partial tours of one length, filed under their sets of closed stops, and the trail that
//! leads back from them.

use super::direction::{Direction, Remainder};
use crate::{City, Cost, Result, memory};

const NONE: u32 = u32::MAX;

/// A partial tour.
#[derive(Clone, Copy)]
pub(super) struct Label {
    /// Under the makespan, the skip costs alone.
    pub cost: Cost,
    pub time: f64,
    pub last: City,
    /// Its last step in the trail; in a [`Child`], the step before.
    pub step: u32,
}

/// A label that is yet to be filed.
#[derive(Clone, Copy)]
pub(super) struct Child {
    pub label: Label,
    pub rank: f64,
    pub bound: Cost,
    /// The hash of its own set, in part, and the index of its parent's.
    pub hash: u32,
    pub parent: u32,
}

#[derive(Default)]
pub(super) struct Layer {
    words: usize,
    /// For each set, its closed stops and then those that can come next.
    bits: Vec<u64>,
    pub remainders: Vec<Remainder>,
    /// Where the labels of each set end.
    ends: Vec<u32>,
    labels: Vec<Label>,
    table: Vec<u32>,
    set_of_child: Vec<u32>,
}

/// Steps as (the step before, the stop). The first is stop 0.
pub(super) struct Trail {
    steps: Vec<(u32, City)>,
    sweep_at: usize,
}

impl Layer {
    /// The tour of stop 0 alone.
    pub fn first(direction: &Direction) -> Self {
        let words = direction.problem.size().div_ceil(64);
        let mut bits = vec![0; 2 * words];
        let (closed, ready) = bits.split_at_mut(words);
        let remainders = vec![direction.start(closed, ready)];
        let (cost, time) = (0, direction.start_time());
        let labels = vec![Label { cost, time, last: 0, step: 0 }];
        Self { words, bits, remainders, ends: vec![1], labels, ..Self::default() }
    }

    /// The closed stops and the ready ones.
    #[inline(always)]
    pub fn stops(&self, set: usize) -> (&[u64], &[u64]) {
        self.bits[2 * set * self.words..][..2 * self.words].split_at(self.words)
    }

    #[inline(always)]
    pub fn labels(&self, set: usize) -> &[Label] {
        let start = set.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.labels[start as usize..self.ends[set] as usize]
    }

    /// Becomes the layer after `parents`. Returns false if `is_over` cuts that short.
    pub fn file(
        &mut self,
        children: &[Child],
        parents: &Self,
        direction: &Direction,
        trail: &mut Trail,
        is_over: impl Fn() -> bool,
    ) -> Result<bool> {
        let (words, count) = (parents.words, children.len());
        let slots = (2 * count).next_power_of_two();
        self.words = words;
        memory::clear_for(&mut self.bits, 2 * words * count)?;
        memory::clear_for(&mut self.remainders, count)?;
        memory::clear_for(&mut self.ends, count)?;
        memory::clear_for(&mut self.labels, count)?;
        memory::clear_for(&mut self.set_of_child, count)?;
        memory::clear_for(&mut self.table, slots)?;
        self.table.resize(slots, NONE);
        let mut now = vec![0; words];
        for (done, child) in children.iter().enumerate() {
            if done % 2048 == 2047 && is_over() {
                return Ok(false);
            }
            let (was, ready) = parents.stops(child.parent as usize);
            now.copy_from_slice(was);
            direction.close(child.label.last, &mut now);
            let mut slot = child.hash as usize & (slots - 1);
            let is_other = |set: usize| {
                self.remainders[set].hash as u32 != child.hash || self.stops(set).0 != now
            };
            while self.table[slot] != NONE && is_other(self.table[slot] as usize) {
                slot = (slot + 1) & (slots - 1);
            }
            if self.table[slot] == NONE {
                self.table[slot] = self.ends.len() as u32;
                self.ends.push(0);
                self.bits.extend_from_slice(&now);
                let at = self.bits.len();
                self.bits.extend_from_slice(ready);
                let (remainder, stop) =
                    (parents.remainders[child.parent as usize], child.label.last);
                self.remainders.push(direction.advance(
                    remainder,
                    stop,
                    was,
                    &now,
                    &mut self.bits[at..],
                ));
            }
            self.ends[self.table[slot] as usize] += 1;
            self.set_of_child.push(self.table[slot]);
        }
        // A counting sort, in which each set's start moves on to its end.
        self.ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        self.labels.extend(children.iter().map(|child| child.label));
        for (child, &set) in children.iter().zip(&self.set_of_child) {
            let (end, step) = (&mut self.ends[set as usize], trail.steps.len() as u32);
            self.labels[*end as usize] = Label { step, ..child.label };
            *end += 1;
            memory::push(&mut trail.steps, (child.label.step, child.label.last))?;
        }
        trail.sweep(&mut self.labels)?;
        Ok(true)
    }
}

impl Trail {
    pub fn new() -> Self {
        Self { steps: vec![(0, 0)], sweep_at: 1 << 16 }
    }

    /// The stops up to a step, but for stop 0, the last first.
    pub fn back_from(&self, mut step: u32) -> impl Iterator<Item = City> {
        std::iter::from_fn(move || {
            let (before, stop) = self.steps[step as usize];
            (std::mem::replace(&mut step, before) != 0).then_some(stop)
        })
    }

    /// Now and then, drops the steps that no label leads back to.
    fn sweep(&mut self, labels: &mut [Label]) -> Result<()> {
        if self.steps.len() < self.sweep_at {
            return Ok(());
        }
        let mut moved_to = memory::filled(NONE, self.steps.len())?;
        moved_to[0] = 0;
        labels.iter().for_each(|label| moved_to[label.step as usize] = 0);
        for step in (0..self.steps.len()).rev() {
            if moved_to[step] != NONE {
                moved_to[self.steps[step].0 as usize] = 0;
            }
        }
        let mut kept = 0;
        for step in 0..self.steps.len() {
            if moved_to[step] != NONE {
                let (before, stop) = self.steps[step];
                (moved_to[step], self.steps[kept]) =
                    (kept as u32, (moved_to[before as usize], stop));
                kept += 1;
            }
        }
        self.steps.truncate(kept);
        labels.iter_mut().for_each(|label| label.step = moved_to[label.step as usize]);
        self.sweep_at = self.sweep_at.max(3 * kept);
        Ok(())
    }
}
