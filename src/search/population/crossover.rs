//! Improves a member by the AB-cycles that it has with a mate.

use super::ab_cycles::AbCycles;
use super::failures::Fingerprint;
use super::individual::Individual;
use super::ports::{Join, Port};
use super::{ArcCounts, Assembly, SearchSpace};
use crate::base::Clock;
use crate::base::Random;
use crate::problem::Costs;
use crate::run::tuning;
use crate::run::tuning::work;

/// One thread's working memory.
pub(super) struct Crossover {
    pub assembly: Assembly,
    cycles: AbCycles,
    /// The arcs that members have dropped and added in this generation, in pairs.
    exchanges: Vec<[[Port; 2]; 2]>,
    /// How many children in this generation were shorter than their parents.
    improvements: usize,
    /// The ports whose arcs have changed since the cycles were found.
    is_changed: Vec<bool>,
}

/// What all the pairs of one generation share.
pub(super) struct Generation<'a, C> {
    pub space: &'a SearchSpace<'a, C>,
    pub counts: &'a ArcCounts,
    /// What a child must gain for each unit of entropy that the population loses by it.
    pub temperature: f64,
    /// Whether the small changes have mostly been made.
    pub is_late: bool,
}

impl Crossover {
    pub fn new(n: usize) -> Self {
        Self {
            assembly: Assembly::new(n),
            cycles: AbCycles::new(n),
            exchanges: Vec::new(),
            improvements: 0,
            is_changed: vec![false; 2 * n],
        }
    }

    /// Makes a child of `a` from each cycle in turn. One that is worth it takes its place at once.
    pub fn breed(
        &mut self,
        generation: &Generation<impl Costs>,
        a: &mut Individual,
        b: &Individual,
        random: &mut Random,
        clock: &Clock,
    ) {
        let &Generation { space, counts, temperature, is_late } = generation;
        if space.is_undirected {
            self.cycles.find_undirected(a, b, tuning::cycles_per_mating(a.size()), random);
        } else {
            self.cycles.find_directed(a, b);
            if is_late {
                self.cycles.add_couples([a, b]);
            }
            self.cycles.add_chords(space, a, random);
        }
        clock.charge(work::MATING_CITY * a.size() + work::DIFFERING_ARC * self.cycles.joins.len());
        // Merging seldom shortens a child, and most of the time would go to those that need it to.
        let hope = space.regret / 2 + 1;
        let AbCycles { cycles, joins, .. } = &mut self.cycles;
        cycles.retain(|cycle| cycle.gain > -hope);
        cycles.sort_unstable_by_key(|cycle| -cycle.gain);
        let (assembly, first) = (&mut self.assembly, self.exchanges.len());
        for cycle in cycles {
            let joins = &joins[cycle.joins.clone()];
            let is_changed = |port: Port| self.is_changed[port as usize];
            let is_stale = |any, join: &Join| any | is_changed(join.from) | is_changed(join.to);
            let print = Fingerprint::of(joins);
            if joins.iter().fold(a.failures.holds(print), is_stale) {
                continue;
            }
            let merged = assembly.assemble(space, a, joins, cycle.gain, hope);
            // The cheapest merge often just restores the parent.
            let Some(cost) = merged.filter(|_| assembly.dropped(a).next().is_some()) else {
                a.failures.add(print);
                assembly.undo(a);
                continue;
            };
            let gain = cycle.gain - cost;
            if gain as f64 <= temperature * counts.loss(assembly.dropped(a), assembly.added(a)) {
                assembly.undo(a);
                continue;
            }
            for (dropped, added) in assembly.dropped(a).zip(assembly.added(a)) {
                dropped.iter().for_each(|&port| self.is_changed[port as usize] = true);
                self.exchanges.push([dropped, added]);
            }
            self.improvements += usize::from(gain > 0);
            assembly.keep(a, gain);
            debug_assert_eq!(a.length, crate::tour::length(space, &a.tour()));
        }
        clock.charge(assembly.take_work());
        for [dropped, _] in &self.exchanges[first..] {
            dropped.iter().for_each(|&port| self.is_changed[port as usize] = false);
        }
    }

    /// Counts the generation's exchanges, and returns how many children were improvements.
    pub fn hand_in(&mut self, counts: &mut ArcCounts) -> usize {
        for [dropped, added] in self.exchanges.drain(..) {
            counts.change(dropped, -1);
            counts.change(added, 1);
        }
        std::mem::take(&mut self.improvements)
    }
}
