//! What branching has learnt: the gains of the splits that were tried, and sets worth splitting on.
//!
//! It stays as it is while nodes are worked on side by side. Each notes its lessons for afterwards.

use std::collections::{BTreeMap, BTreeSet};

use crate::City;
use crate::lp::Lists;

/// The records are cleared at this many, and the known sets stop growing at this many cities.
const MOST_REMEMBERED: usize = 1 << 16;

/// The gains per unit of distance, down and up, summed over some trials.
#[derive(Clone, Copy, Default)]
struct Record {
    rates: [f64; 2],
    trials: u32,
}

#[derive(Default)]
pub(crate) struct History {
    records: BTreeMap<u64, Record>,
    /// For each kind of split.
    averages: [Record; 3],
    /// Sets that once were subtours, and their keys.
    pub known: Lists<City>,
    keys: BTreeSet<u64>,
}

#[derive(Default)]
pub(super) struct Lessons {
    /// The key, the kind and the rates of each split that was tried.
    pub trials: Vec<(u64, usize, [f64; 2])>,
    pub subtours: Lists<City>,
}

impl History {
    pub fn remember(&mut self, set: &[City]) {
        if set.len() > 2
            && self.known.footprint() < MOST_REMEMBERED
            && self.keys.insert(key_of(set))
        {
            self.known.push_list(set.iter().copied());
        }
    }

    pub(super) fn learn(&mut self, lessons: &mut Lessons) {
        lessons.subtours.iter().for_each(|set| self.remember(set));
        lessons.subtours.clear();
        for (key, kind, rates) in lessons.trials.drain(..) {
            self.record(key, kind, rates);
        }
    }

    /// Takes note of a trial's gains per unit of distance, down and up.
    pub fn record(&mut self, key: u64, kind: usize, rates: [f64; 2]) {
        if self.records.len() == MOST_REMEMBERED {
            self.records.clear();
        }
        for record in [self.records.entry(key).or_default(), &mut self.averages[kind]] {
            record.rates = [record.rates[0] + rates[0], record.rates[1] + rates[1]];
            record.trials = record.trials.saturating_add(1);
        }
    }

    /// The rates to expect of a split, and how often it has been tried.
    pub fn expect(&self, key: u64, kind: usize) -> ([f64; 2], u32) {
        let own = self.records.get(&key);
        let Record { rates, trials } = *own.unwrap_or(&self.averages[kind]);
        // A kind that was never tried goes first.
        let rates =
            if trials == 0 { [f64::MAX; 2] } else { rates.map(|rate| rate / f64::from(trials)) };
        (rates, own.map_or(0, |record| record.trials))
    }
}

/// After so many trials a split's record is trusted.
pub(crate) const RELIABLE: u32 = 4;

/// What a split is worth by the gains of its two sides, which count up to the `room` below the cutoff.
pub(crate) fn score(gains: [f64; 2], room: f64) -> f64 {
    gains.iter().map(|gain| gain.clamp(0.0, room.max(0.0)) + 1e-4).product()
}

/// The gains per unit of distance of a split whose solution is `fraction` above the lower side.
pub(crate) fn rates(gains: [f64; 2], fraction: f64) -> [f64; 2] {
    [gains[0] / fraction.max(0.05), gains[1] / (1.0 - fraction).max(0.05)]
}

/// The same for any order of the cities. A collision would only mislead the ranking.
pub(super) fn key_of(set: &[City]) -> u64 {
    let hash = |&city: &City| {
        let mixed = (u64::from(city) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    set.iter().map(hash).fold(0, u64::wrapping_add)
}
