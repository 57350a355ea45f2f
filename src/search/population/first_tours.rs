//! The tours that a population begins with: good, and unlike each other.

use super::ports::Join;
use super::{Assembly, Individual, SearchSpace, greedy, lin_kernighan};
use crate::base::Clock;
use crate::base::Random;
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning;
use crate::run::tuning::work;
use crate::search::segment_exchange::SegmentExchange;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result};

/// How to make them: mostly by taking candidate arcs greedily, in an order that is shaken.
#[derive(Clone, Copy)]
pub(crate) struct FirstTours {
    /// If not, they stay close to the best candidates, and the population converges early.
    pub are_varied: bool,
    pub covers: Option<Covers>,
    /// What their variety is worth at first, as a share of the regret.
    pub temperature: f64,
}

/// Tours that are patched from shaken assignments. Greedy tours cannot get near an optimum that is
/// nearly an assignment, or find a way among penalties; elsewhere, patched ones would all share the
/// same faults.
#[derive(Clone, Copy)]
pub(crate) struct Covers {
    /// One tour in so many is patched.
    pub one_in: usize,
    /// How far the costs are shaken, as a share of the regret.
    pub noise: f64,
}

impl FirstTours {
    pub(super) fn make(
        self,
        space: &SearchSpace<impl Costs>,
        assembly: &mut Assembly,
        random: &mut Random,
        clock: &Clock,
    ) -> Result<Vec<City>> {
        let rough =
            if let Some(covers) = self.covers.filter(|covers| random.below(covers.one_in) == 0) {
                let noise = covers.noise * space.regret as f64;
                merge_cycles(space, assembly, &shaken_cover(space, noise, random, clock))?
            } else {
                let [least, most] =
                    if self.are_varied { tuning::VARIED_NOISE } else { tuning::CLOSE_NOISE };
                // Each tour draws its own noise, the lower values more often.
                let noise = least + (most - least) * random.fraction() * random.fraction().sqrt();
                // Some tours take the zones in another order, or the population could not change it.
                let ordered =
                    if self.are_varied { tuning::VARIED_ORDERED } else { tuning::CLOSE_ORDERED };
                let keeps_order = space.has_tolls() && random.fraction() < ordered;
                greedy::shaken_tour(space, noise as usize, keeps_order, random, clock)
            };
        descend_with(space, &rough, assembly, clock)
    }
}

/// The assignment's cycles, merged into a tour and improved by local search.
pub(crate) fn patch(space: &SearchSpace<impl Costs>, clock: &Clock) -> Result<Vec<City>> {
    let assembly = &mut Assembly::new(space.size());
    let rough = merge_cycles(space, assembly, &space.assignment.next)?;
    descend_with(space, &rough, assembly, clock)
}

/// A greedy tour, improved by local search.
pub(crate) fn greedy_descent(
    space: &SearchSpace<impl Costs>,
    random: &mut Random,
    clock: &Clock,
) -> Result<Vec<City>> {
    descend(space, &greedy::shaken_tour(space, 1, true, random, clock), clock)
}

/// Local search by segment swaps and, without direction, by reversals before that.
pub(crate) fn descend(
    space: &SearchSpace<impl Costs>,
    rough: &[City],
    clock: &Clock,
) -> Result<Vec<City>> {
    descend_with(space, rough, &mut Assembly::new(rough.len()), clock)
}

fn descend_with(
    space: &SearchSpace<impl Costs>,
    rough: &[City],
    assembly: &mut Assembly,
    clock: &Clock,
) -> Result<Vec<City>> {
    let mut tour = if space.is_undirected {
        let mut tour = Individual::new(space, rough)?;
        lin_kernighan::descend(space, &mut tour, assembly, clock);
        ArrayTour::new(&tour.tour())
    } else {
        ArrayTour::new(rough)
    };
    let no_prices = vec![0; rough.len()];
    let mut descent = SegmentExchange::new(space, &space.near, &no_prices);
    rough.iter().for_each(|&city| descent.wake(city));
    descent.descend(&mut tour, clock);
    clock.charge(assembly.take_work() + rough.len() * (work::MEMBER_CITY + space.cost_work()));
    Ok(tour.order().to_vec())
}

/// An auction on the candidate arcs, with noise added to each reduced cost.
fn shaken_cover(
    space: &SearchSpace<impl Costs>,
    noise: f64,
    random: &mut Random,
    clock: &Clock,
) -> Vec<City> {
    /// Between two looks at the clock.
    const BIDS: usize = 256;
    let (optimal, n) = (&space.assignment.next, space.size());
    let salt = random.bits() | 1;
    let shaken = |tail: City, head: City, reduced: Cost| {
        let hash = (u64::from(tail) << 32 | u64::from(head)).wrapping_mul(salt);
        let hash = (hash ^ hash >> 32).wrapping_mul(salt);
        reduced as f64 / noise + (hash >> 40) as f64 / f64::from(1 << 24)
    };
    let mut markup = vec![0.0; n];
    let mut tail_of: Vec<Option<City>> = vec![None; n];
    let mut bidders: Vec<City> = space.cities().collect();
    random.shuffle(&mut bidders);
    let goes_on = |bid: &usize| bid % BIDS != BIDS - 1 || !clock.expired_after(BIDS * work::BID);
    for _ in (0..tuning::MOST_BIDS_PER_CITY * n).take_while(goes_on) {
        let Some(tail) = bidders.pop() else { break };
        let own = optimal[tail as usize];
        let mut best = own;
        let mut least = shaken(tail, own, 0) + markup[own as usize];
        let mut second = f64::MAX;
        for arc in space.near.of(tail).iter().filter(|arc| arc.city != own) {
            let value = shaken(tail, arc.city, arc.cost) + markup[arc.city as usize];
            second = second.min(value.max(least));
            if value < least {
                best = arc.city;
                least = value;
            }
        }
        markup[best as usize] += second - least + tuning::BID_INCREMENT;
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
    space: &SearchSpace<impl Costs>,
    assembly: &mut Assembly,
    cover: &[City],
) -> Result<Vec<City>> {
    let (order, cycles) = tour::cycles(cover);
    let close = |cycle: std::ops::Range<usize>| {
        let (tail, head) = (order[cycle.end - 1], order[cycle.start]);
        Join { from: 2 * tail + 1, to: 2 * head, cost: space.cost(tail, head) }
    };
    let joins: Vec<Join> = cycles.into_iter().map(close).collect();
    let mut tour = Individual::new(space, &order)?;
    assembly.assemble(space, &mut tour, &joins, NO_LIMIT, 0);
    assembly.keep(&mut tour, 0);
    Ok(tour.tour())
}
