//! The AB-cycles that have been of no use to a member.
//!
//! As a population converges, a member meets the same cycles in one mate after another: about half
//! of all it meets. Of those that have failed once, not one in a hundred does better next time.

use super::ports::Join;
use crate::{Result, memory};

/// A larger table forgets less, and gains nothing by it.
const CITIES_PER_SLOT: usize = 2;
/// 2^64 over the golden ratio, which mixes the bits of what it multiplies.
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A table of fingerprints. A new one overwrites an old one, whose cycle thus gets another chance.
pub(super) struct Failures(Vec<u16>);

/// A hash of a cycle's new arcs, in whatever order and direction.
#[derive(Clone, Copy)]
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(joins: &[Join]) -> Self {
        let spread = |port| u64::from(port / 2 + 1).wrapping_mul(MIXER) >> 32;
        let arcs = joins.iter().map(|join| spread(join.from) * spread(join.to));
        Self(arcs.fold(0, u64::wrapping_add).wrapping_mul(MIXER))
    }
}

impl Failures {
    pub fn new(n: usize) -> Result<Self> {
        memory::filled(0, n.div_ceil(CITIES_PER_SLOT)).map(Self)
    }

    pub fn holds(&self, print: Fingerprint) -> bool {
        let (slot, mark) = self.place(print);
        self.0[slot] == mark
    }

    pub fn add(&mut self, print: Fingerprint) {
        let (slot, mark) = self.place(print);
        self.0[slot] = mark;
    }

    fn place(&self, Fingerprint(hash): Fingerprint) -> (usize, u16) {
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, (hash >> 16) as u16 | 1)
    }
}
