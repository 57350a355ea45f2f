//! Directed AB-cycles that belong together.
//!
//! Where the parents take a path in opposite directions, two cycles run along it, each on every
//! other arc. Either alone shatters the path. Only both together turn it round.

use super::ab_cycles::{AbCycle, AbCycles};
use super::individual::Individual;

impl AbCycles {
    /// Adds each cycle together with the shorter one that it meets most often, if they gain.
    pub fn add_couples(&mut self, [a, b]: [&Individual; 2]) {
        let count = self.cycles.len();
        self.meetings.resize(count, 0);
        for index in 0..count {
            let cycle = self.cycles[index].clone();
            if cycle.joins.len() < 3 {
                continue;
            }
            self.meetings.fill(0);
            for join in &self.joins[cycle.joins.clone()] {
                // The arcs of A before and after this one of B, each by the port at its head.
                for head in [join.from ^ 1, a.mates[join.to as usize ^ 1]] {
                    if a.mates[head as usize] != b.mates[head as usize] {
                        self.meetings[self.steps[head as usize / 2].cycle as usize] += 1;
                    }
                }
            }
            let size = |cycle: usize| (self.cycles[cycle].joins.len(), cycle);
            let others = (0..count).filter(|&other| size(other) < size(index));
            let Some(other) = others.max_by_key(|&other| self.meetings[other]) else { continue };
            let gain = cycle.gain + self.cycles[other].gain;
            if gain > 0 && 2 * self.meetings[other] >= size(other).0 {
                let start = self.joins.len();
                self.joins.extend_from_within(cycle.joins);
                self.joins.extend_from_within(self.cycles[other].joins.clone());
                self.cycles.push(AbCycle { joins: start..self.joins.len(), gain });
            }
        }
    }
}
