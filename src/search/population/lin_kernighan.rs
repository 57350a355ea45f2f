//! Descent for spaces without direction: chains of 2-opt moves (Lin and Kernighan, 1973).
//!
//! Dropping an edge leaves a path. Each move joins its loose end to a candidate and drops an edge
//! there, which reverses the front of the path. A chain goes on while the edges dropped cost more
//! than those added, and is kept up to its best point. Most are not kept, so nothing is reversed on
//! the way: the candidates' places are only taken through the reversals so far.

use super::individual::Individual;
use super::ports::{Join, Port};
use super::{Assembly, SearchSpace};
use crate::Cost;
use crate::base::Clock;
use crate::problem::Costs;
use crate::run::tuning;
use crate::run::tuning::work;
use crate::search::awake::Awake;

pub(super) fn descend(
    space: &SearchSpace<impl Costs>,
    tour: &mut Individual,
    assembly: &mut Assembly,
    clock: &Clock,
) {
    let mut awake = Awake::new(tour.size());
    tour.entries.iter().for_each(|port| awake.push(port / 2));
    let mut chain = TwoOptChain { is_used: vec![false; 2 * tour.size()], ..TwoOptChain::default() };
    let mut looked = 0u32;
    while let Some(city) = awake.pop() {
        if looked.is_multiple_of(64) && clock.expired_after(chain.take_work()) {
            break;
        }
        looked = looked.wrapping_add(1);
        if let Some(gain) = (0..2).find_map(|side| chain.find(space, tour, 2 * city + side)) {
            assembly.rejoin(tour, &chain.joins);
            assembly.keep(tour, gain);
            debug_assert_eq!(tour.length, crate::tour::length(space, &tour.tour()));
            let ports = chain.joins.iter().flat_map(|join| [join.from, join.to]);
            ports.for_each(|port| awake.push(port / 2));
        }
    }
    clock.charge(chain.take_work());
}

#[derive(Default)]
struct TwoOptChain {
    joins: Vec<Join>,
    /// How many ports at the front of the path each move reverses.
    reversed: Vec<i32>,
    is_used: Vec<bool>,
    /// The moves that have not been charged to the clock yet.
    moves: usize,
}

impl TwoOptChain {
    fn take_work(&mut self) -> usize {
        work::CHAIN_MOVE * std::mem::take(&mut self.moves)
    }

    /// Tries a chain that begins by dropping the edge at `base`. If that gains, `joins` has it.
    fn find(
        &mut self,
        space: &SearchSpace<impl Costs>,
        tour: &Individual,
        base: Port,
    ) -> Option<Cost> {
        let Join { to: first_end, cost: mut gain, .. } = tour.arc_at(base);
        let origin = tour.place(first_end) as i32;
        let ports = 2 * tour.size() as i32;
        // The path's ports are counted from its loose end, so the even ones face that.
        let along = |port| {
            let ahead = (tour.place(port) as i32 - origin) * (1 - 2 * (origin & 1));
            ahead + (ports & ahead >> 31)
        };
        let mut end = first_end;
        let mut best_gain = 0;
        let mut best = None;
        self.joins.clear();
        self.reversed.clear();
        self.is_used[base as usize] = true;
        while self.joins.len() < tuning::CHAIN_DEPTH {
            let (heads, costs) = space.candidates(end / 2);
            if costs[0] >= gain - best_gain {
                break;
            }
            let mut places = heads.map(|head| along(2 * head));
            for &count in &self.reversed {
                places = places.map(|place| if place < count { count - 1 - place } else { place });
            }
            // The first four ports are the end's own and its neighbour's.
            let (mut most, mut chosen) = (Cost::MIN, 0);
            for rank in 0..heads.len() {
                let port = (2 * heads[rank] + (places[rank] & 1) as Port) as usize;
                let is_allowed =
                    (costs[rank] < gain - best_gain) & (places[rank] >= 4) & !self.is_used[port];
                let change = tour.costs[port] - costs[rank];
                (most, chosen) = std::hint::select_unpredictable(
                    is_allowed & (change > most),
                    (change, rank),
                    (most, chosen),
                );
            }
            if most == Cost::MIN {
                break;
            }
            let to = 2 * heads[chosen] + (places[chosen] & 1) as Port;
            self.joins.push(Join { from: end, to, cost: costs[chosen] });
            self.reversed.push(places[chosen] & !1);
            self.is_used[end as usize] = true;
            self.is_used[to as usize] = true;
            end = tour.mates[to as usize];
            gain += most;
            if gain - space.least_cost(end / 2, base / 2) > best_gain {
                let closing = Join { from: end, to: base, cost: space.cost(base / 2, end / 2) };
                if gain - closing.cost > best_gain {
                    best_gain = gain - closing.cost;
                    best = Some((self.joins.len(), closing));
                }
            }
        }
        self.moves += 1 + self.joins.len();
        for port in self.joins.iter().flat_map(|join| [join.from, join.to]).chain([base]) {
            self.is_used[port as usize] = false;
        }
        let (moves, closing) = best?;
        self.joins.truncate(moves);
        self.joins.push(closing);
        Some(best_gain)
    }
}
