//! The tours that a population begins with: good, and unlike each other.

use super::ports::Join;
use super::{Assembly, Individual, Landscape, two_opt};
use crate::budget::Clock;
use crate::improve::or_opt::OrOpt;
use crate::problem::{Costs, NO_LIMIT};
use crate::random::Random;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result, knob};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FirstTours {
    /// Candidate arcs taken greedily, by ranks that are shaken by up to this much. They suit
    /// instances whose optimum is far from the assignment, where tours patched from it would all
    /// share its faults.
    ShakenRanks(usize),
    /// Tours patched from assignments whose costs are shaken by up to this much. They suit
    /// instances whose optimum is nearly an assignment, which local search cannot get near.
    ShakenCovers(f64),
}

impl FirstTours {
    pub(super) fn make(
        self,
        landscape: &Landscape<impl Costs>,
        assembly: &mut Assembly,
        random: &mut Random,
        clock: &Clock,
    ) -> Result<Vec<City>> {
        let rough = match self {
            Self::ShakenRanks(noise) => shaken_greedy(landscape, noise, random),
            Self::ShakenCovers(noise) => {
                merge_cycles(landscape, assembly, &shaken_cover(landscape, noise, random, clock))?
            }
        };
        Ok(descend(landscape, &rough, clock))
    }
}

/// The assignment's cycles, merged into a tour and improved by local search.
pub(crate) fn patch(landscape: &Landscape<impl Costs>, clock: &Clock) -> Result<Vec<City>> {
    let rough =
        merge_cycles(landscape, &mut Assembly::new(landscape.size()), &landscape.assignment.next)?;
    Ok(descend(landscape, &rough, clock))
}

/// Local search: 2-opt without direction, segment swaps with it.
pub(crate) fn descend(
    landscape: &Landscape<impl Costs>,
    rough: &[City],
    clock: &Clock,
) -> Vec<City> {
    let mut tour = ArrayTour::new(rough);
    if landscape.is_undirected {
        two_opt::descend(landscape, &mut tour, clock);
    }
    let no_prices = vec![0; rough.len()];
    let mut descent = OrOpt::new(landscape, &landscape.near, &no_prices);
    rough.iter().for_each(|&city| descent.wake(city));
    descent.descend(&mut tour, clock);
    tour.order().to_vec()
}

/// Takes every arc that closes no cycle, then strings the paths together by nearest neighbour.
fn shaken_greedy(
    landscape: &Landscape<impl Costs>,
    noise: usize,
    random: &mut Random,
) -> Vec<City> {
    const NOBODY: City = City::MAX;
    let n = landscape.size();
    let mut buckets = vec![Vec::new(); usize::from(u8::MAX) + noise];
    let (before, after) = landscape.ranked.split_at(random.below(landscape.ranked.len()));
    for &(rank, tail, head) in after.iter().chain(before) {
        buckets[usize::from(rank) + random.below(noise)].push((tail, head));
    }
    let (mut next, mut is_entered) = (vec![NOBODY; n], vec![false; n]);
    let mut other_end: Vec<City> = landscape.cities().collect();
    for (tail, head) in buckets.into_iter().flatten() {
        let (first, last) = (other_end[tail as usize], other_end[head as usize]);
        if next[tail as usize] == NOBODY && !is_entered[head as usize] && first != head {
            (next[tail as usize], is_entered[head as usize]) = (head, true);
            (other_end[first as usize], other_end[last as usize]) = (last, first);
        }
    }
    let mut firsts: Vec<City> =
        landscape.cities().filter(|&city| !is_entered[city as usize]).collect();
    let start = firsts.swap_remove(random.below(firsts.len()));
    let mut tail = other_end[start as usize];
    while let Some(nearest) = (0..firsts.len()).min_by_key(|&at| landscape.cost(tail, firsts[at])) {
        next[tail as usize] = firsts.swap_remove(nearest);
        tail = other_end[next[tail as usize] as usize];
    }
    next[tail as usize] = start;
    tour::from_successors(&next)
}

/// An auction on the candidate arcs, with noise added to each reduced cost.
fn shaken_cover(
    landscape: &Landscape<impl Costs>,
    noise: f64,
    random: &mut Random,
    clock: &Clock,
) -> Vec<City> {
    /// What a bid adds at least, as a share of the noise. Less gives better covers, more slowly.
    const INCREMENT: f64 = 0.1;
    const MOST_BIDS_PER_CITY: usize = 200;
    let (optimal, n) = (&landscape.assignment.next, landscape.size());
    let salt = random.bits() | 1;
    let shaken = |tail: City, head: City, reduced: Cost| {
        let hash = (u64::from(tail) << 32 | u64::from(head)).wrapping_mul(salt);
        let hash = (hash ^ hash >> 32).wrapping_mul(salt);
        reduced as f64 / noise + (hash >> 40) as f64 / f64::from(1 << 24)
    };
    let mut markup = vec![0.0; n];
    let mut tail_of: Vec<Option<City>> = vec![None; n];
    let mut bidders: Vec<City> = landscape.cities().collect();
    random.shuffle(&mut bidders);
    for _ in (0..MOST_BIDS_PER_CITY * n).take_while(|bid| bid % 1024 != 0 || !clock.expired()) {
        let Some(tail) = bidders.pop() else { break };
        let own = optimal[tail as usize];
        let (mut best, mut least, mut second) =
            (own, shaken(tail, own, 0) + markup[own as usize], f64::MAX);
        for arc in landscape.near.of(tail).iter().filter(|arc| arc.city != own) {
            let value = shaken(tail, arc.city, arc.cost) + markup[arc.city as usize];
            second = second.min(value.max(least));
            if value < least {
                (best, least) = (arc.city, value);
            }
        }
        markup[best as usize] += second - least + INCREMENT;
        bidders.extend(tail_of[best as usize].replace(tail));
    }
    // Any bidder left takes its optimal head back, and so on down the line.
    while let Some(tail) = bidders.pop() {
        bidders.extend(tail_of[optimal[tail as usize] as usize].replace(tail));
    }
    let mut next = vec![0; n];
    (0..).zip(tail_of).for_each(|(head, tail)| next[tail.unwrap_or(0) as usize] = head);
    next
}

/// Lays the cycles end to end as a parent, whose child closes each one and then merges them.
fn merge_cycles(
    landscape: &Landscape<impl Costs>,
    assembly: &mut Assembly,
    cover: &[City],
) -> Result<Vec<City>> {
    let (mut order, mut joins) = (Vec::with_capacity(cover.len()), Vec::new());
    let mut is_laid = vec![false; cover.len()];
    for first in landscape.cities() {
        if !is_laid[first as usize] {
            let start = order.len() as u32;
            order.extend(tour::cycle(cover, first).inspect(|&city| is_laid[city as usize] = true));
            let cost = landscape.cost(order[order.len() - 1], first);
            joins.push(Join { from: 2 * order.len() as u32 - 1, to: 2 * start, cost });
        }
    }
    let parent = Individual::new(landscape, &order)?;
    assembly.ports.load(&parent);
    assembly.assemble(landscape, &parent, &joins, NO_LIMIT);
    assembly.ports.write_joins(&mut joins);
    Ok(assembly.tour_with(&parent, &joins).to_vec())
}
