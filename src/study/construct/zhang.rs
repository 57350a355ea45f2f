//! Zhang's truncated branch and bound: one dive through the tree of cycle covers, with no backtracking.
//!
//! A node breaks the cycle with the fewest free arcs in every way: child `h` includes the arcs
//! before the `h`th and excludes that one, which takes one augmenting path. The dive goes to the
//! shortest child and patches it, until no child is shorter than the best tour.

use std::cmp::Reverse;

use super::cover::Cover;
use super::cycles::{Cycles, offer};
use super::patch::Patcher;
use crate::base::StableSort;
use crate::bounds::Assignment;
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning::work;
use crate::{City, Cost, tour};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Patching {
    BestChild,
    EveryChild,
}

/// Each step down is an iteration.
pub(super) fn dive(costs: &impl Costs, assignment: &Assignment, patching: Patching, run: &mut Run) {
    let clock = run.clock();
    let mut patcher = Patcher::new(costs, assignment);
    offer(costs, run, &patcher.patch(&assignment.next, clock));
    let mut cover = Cover::new(costs, assignment);
    while run.next_iteration() {
        patcher.prepare_for_many(clock);
        let tails = arcs_to_branch_on(costs, &cover);

        let mut best = None;
        let mut least = Cost::MAX;
        for (child, &tail) in tails.iter().enumerate() {
            let Some(detour) =
                cover.detour(tail, &tails[..child], run.length() - cover.length, clock)
            else {
                continue;
            };
            clock.charge(costs.size() * work::TOUR_CITY);
            let next = cover.after(&detour);
            if tour::cycle(&next, 0).count() == next.len() {
                offer(costs, run, &next);
            } else if patching == Patching::EveryChild {
                offer(costs, run, &patcher.patch(&next, clock));
            }
            if detour.extra < least {
                least = detour.extra;
                best = Some((child, detour));
            }
        }

        let Some((child, detour)) = best.filter(|_| least < run.length() - cover.length) else {
            return;
        };
        tails[..child].iter().for_each(|&tail| cover.include(tail));
        cover.exclude(tails[child], cover.next[tails[child] as usize]);
        cover.take(&detour);
        if patching == Patching::BestChild {
            offer(costs, run, &patcher.patch(&cover.next, clock));
        }
    }
}

/// The tails of the free arcs in the cycle that has the fewest.
///
/// The study leaves ties open. Taking the dearest such cycle, and its dearest arc first, gives
/// slightly shorter tours than going by the cities' numbers.
fn arcs_to_branch_on(costs: &impl Costs, cover: &Cover<impl Costs>) -> Vec<City> {
    let cost = |tail: City| costs.cost(tail, cover.next[tail as usize]);
    let rank = |cycle: &&[City]| {
        let free = || cover.free_tails(cycle);
        (free().count(), Reverse(free().map(cost).sum::<Cost>()))
    };
    let cycles = Cycles::new(&cover.next);
    let mut tails: Vec<_> =
        cover.free_tails(cycles.iter().min_by_key(rank).unwrap_or_default()).collect();
    tails.stable_sort_by_key(|&tail| Reverse(cost(tail)));
    tails
}
