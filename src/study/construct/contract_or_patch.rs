//! Contract or patch (Glover, Gutin, Yeo and Zverovich): while the minimum cycle cover has short
//! cycles, drop the longest arc of each, contract the path that is left, and find a new cover.
//!
//! No contracted matrix is built. To contract a path is to include its arcs and to exclude the one
//! from its end to its start, so each new cover takes one augmenting path for each short cycle.

use super::cover::Cover;
use super::cycles::Cycles;
use crate::City;
use crate::base::StableSort;
use crate::bounds::Assignment;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::Run;
use crate::run::tuning::work;

/// The cover that is left to patch. Each round of contraction is an iteration.
pub(super) fn contract(costs: &impl Costs, assignment: &Assignment, run: &mut Run) -> Vec<City> {
    let mut cover = Cover::new(costs, assignment);
    loop {
        run.clock().charge(costs.size() * 4 * work::TOUR_CITY);
        let cycles = Cycles::new(&cover.next);
        // A contracted path counts with all its cities, which is the reading that fits the study's results.
        let short = cycles.iter().filter(|cycle| cycle.len() < run.settings.cop_threshold);
        let short: Vec<Vec<_>> = short.map(|cycle| cover.free_tails(cycle).collect()).collect();
        if cycles.iter().len() == 1 || short.is_empty() || !run.next_iteration() {
            return cover.next;
        }
        let mut dropped = Vec::new();
        for mut tails in short {
            tails.stable_sort_by_key(|&tail| costs.cost(tail, cover.next[tail as usize]));
            dropped.extend(tails.pop().map(|tail| (tail, cover.next[tail as usize])));
            tails.into_iter().for_each(|tail| cover.include(tail));
        }
        for (tail, head) in dropped {
            cover.exclude(tail, head);
            if cover.next[tail as usize] == head {
                let Some(detour) = cover.detour(tail, &[], NO_LIMIT, run.clock()) else {
                    return cover.next;
                };
                cover.take(&detour);
            }
        }
    }
}
