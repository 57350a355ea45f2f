//! How many members use each arc, and what a child would do to that variety.

use super::individual::Individual;
use super::ports::Port;
use crate::{Result, memory};

/// Each tail has 2^6 counters, picked by a hash of the head. Its few arcs seldom share one, and
/// then only blur a heuristic, which is cheaper than searching a list.
const SLOT_BITS: u32 = 6;

pub(super) struct ArcCounts {
    counts: Vec<u32>,
    /// How entropy changes as a count goes up by one from each value.
    rise: Vec<f64>,
    is_undirected: bool,
}

impl ArcCounts {
    pub fn new(n: usize, members: usize, is_undirected: bool) -> Result<Self> {
        let entropy = |count: usize| -(count as f64) * (count.max(1) as f64).ln();
        // A member's two edges at a city may share a counter.
        let rise = (0..=2 * members).map(|count| entropy(count + 1) - entropy(count)).collect();
        Ok(Self { counts: memory::filled(0, n << SLOT_BITS)?, rise, is_undirected })
    }

    /// Counts the arcs of a member so many times more: 1 or -1.
    pub fn count(&mut self, member: &Individual, times: i32) {
        for &entry in &member.entries {
            self.change([member.mates[entry as usize], entry], times);
        }
    }

    #[inline]
    pub fn change(&mut self, arc: [Port; 2], by: i32) {
        let slot = self.slot(arc);
        self.counts[slot] = self.counts[slot].wrapping_add_signed(by);
    }

    /// The entropy that the population loses by a child. It is negative if the child adds variety.
    pub fn loss(
        &self,
        dropped: impl Iterator<Item = [Port; 2]>,
        added: impl Iterator<Item = [Port; 2]>,
    ) -> f64 {
        let count = |arc| self.counts[self.slot(arc)] as usize;
        // An arc that the member has only just taken is not counted yet.
        let lost: f64 = dropped.map(|arc| self.rise[count(arc).saturating_sub(1)]).sum();
        lost - added.map(|arc| self.rise[count(arc)]).sum::<f64>()
    }

    #[inline]
    fn slot(&self, [from, to]: [Port; 2]) -> usize {
        let (tail, head) = (from / 2, to / 2);
        let (tail, head) =
            if self.is_undirected { (tail.min(head), tail.max(head)) } else { (tail, head) };
        ((tail as usize) << SLOT_BITS)
            | (head.wrapping_mul(0x9E37_79B9) >> (32 - SLOT_BITS)) as usize
    }
}
