//! Short cuts through directed AB-cycles.
//!
//! With direction, two tours have only a few AB-cycles, and the long ones make poor children. A
//! chord follows a few steps of one and closes them with a candidate arc. That gives many small
//! children, and brings in arcs that neither parent has.

use super::SearchSpace;
use super::ab_cycles::{AbCycle, AbCycles};
use super::individual::Individual;
use super::ports::Join;
use crate::base::Random;
use crate::problem::Costs;
use crate::run::tuning;

impl AbCycles {
    /// Adds the chords at a few tails that gain something.
    pub fn add_chords(
        &mut self,
        space: &SearchSpace<impl Costs>,
        a: &Individual,
        random: &mut Random,
    ) {
        for drawn in 0..self.differing.len().min(tuning::cycles_per_mating(a.size())) {
            let other = drawn + random.below(self.differing.len() - drawn);
            self.differing.swap(drawn, other);
            let tail = self.differing[drawn];
            let dropped = a.arc_at(2 * tail + 1);
            let last = self.steps[dropped.to as usize / 2];
            let whole = self.cycles[last.cycle as usize].clone();
            let size = whole.joins.len() as u32;
            let longest = (size - 2).min(tuning::LONGEST_CHORD);
            if longest == 0 {
                continue;
            }
            let (heads, costs) = space.candidates(tail);
            for (&head, &cost) in heads.iter().zip(costs).take(tuning::CHORD_CANDIDATES) {
                let first = self.steps[head as usize];
                let wraps = first.join > last.join;
                let length = (last.join + size * u32::from(wraps)).wrapping_sub(first.join);
                let gain = last.gain_before - first.gain_before
                    + whole.gain * i64::from(wraps)
                    + (dropped.cost - cost);
                let is_chord = (first.cycle == last.cycle) & (1..=longest).contains(&length);
                // The step of a head whose arc does not differ is left over from other parents.
                if is_chord & (gain > 0)
                    && whole.joins.contains(&(first.join as usize))
                    && self.joins[first.join as usize].from == a.mates[2 * head as usize]
                    && head != tail
                {
                    let start = self.joins.len();
                    let until = if wraps { whole.joins.end } else { last.join as usize };
                    self.joins.extend_from_within(first.join as usize..until);
                    if wraps {
                        self.joins.extend_from_within(whole.joins.start..last.join as usize);
                    }
                    self.joins.push(Join { from: dropped.from, to: 2 * head, cost });
                    self.cycles.push(AbCycle { joins: start..self.joins.len(), gain });
                }
            }
        }
    }
}
