//! HyperOpt (Burke, Cowling and Keuthen, 2001): free the inner cities of two subpaths of `k` arcs
//! and put them back optimally.
//!
//! The second subpath follows the first, or lies round a city that a candidate arc joins to it.
//! The step is solved by branch and bound on reduced costs, which are never negative, so that on
//! a good tour most orders fail at their first arcs. It alternates with 3-opt, and champions also
//! get 2-opt.

use super::iterate::LocalSearch;
use super::three_opt::{PivotRule, ThreeOpt};
use super::two_opt;
use crate::base::Clock;
use crate::bounds::{Assignment, Candidates};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::search::awake::Awake;
use crate::tour::{self, ArrayTour};
use crate::{City, Cost, Result};

/// The largest `k`.
const MOST_ARCS: usize = 4;
/// The inner cities, and the part of the tour between the subpaths.
const MOST_STOPS: usize = 2 * MOST_ARCS - 1;
/// The candidate arcs at each end of an arc that lead to a second subpath.
const PARTNERS: usize = 4;

pub(crate) struct HyperOpt<'a, C> {
    costs: &'a C,
    assignment: &'a Assignment,
    candidates: &'a Candidates,
    /// `k`.
    arcs: usize,
    three_opt: ThreeOpt<'a, C>,
    awake: Awake,
    /// The two kinds of move repair a kick in different ways, so descents begin with each in turn.
    steps_first: bool,
}

impl<'a, C: Costs> HyperOpt<'a, C> {
    pub fn new(
        costs: &'a C,
        assignment: &'a Assignment,
        candidates: &'a Candidates,
        arcs: usize,
    ) -> Result<Self> {
        assert!(arcs <= MOST_ARCS);
        Ok(Self {
            costs,
            assignment,
            candidates,
            arcs: arcs.min(costs.size() / 2),
            three_opt: ThreeOpt::new(costs, assignment, candidates, PivotRule::First)?,
            awake: Awake::new(costs.size()),
            steps_first: false,
        })
    }

    /// Tries a step at each city that is awake. Returns the gain.
    fn take_steps(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        let look_work = work::HYPER_OPT_LOOK << (2 * (self.arcs - 1)) >> 2;
        let mut total = 0;
        while let Some(tail) = self.awake.pop().filter(|_| !clock.expired_after(look_work)) {
            total += self.improve_at(tour, tail).unwrap_or(0);
        }
        total
    }

    /// Makes the first step that gains among those round the arc out of `tail`.
    fn improve_at(&mut self, tour: &mut ArrayTour, tail: City) -> Option<Cost> {
        let n = self.costs.size();
        let k = self.arcs;
        let candidates = self.candidates;
        let around = |tour: &ArrayTour, tail| (tour.position(tail) + n - (k - 1) / 2) % n;
        let (first, head) = (around(tour, tail), tour.next(tail));
        let heads = candidates.outgoing.of(tail).iter().take(PARTNERS).map(|arc| (arc.city, 1));
        let tails = candidates.incoming.of(head).iter().take(PARTNERS).map(|arc| (arc.city, 0));
        heads.chain(tails).find_map(|(city, back)| {
            // Subpaths that would overlap are put side by side.
            let distance = (around(tour, city) + 2 * n - back - first) % n;
            self.step(tour, first, (first + distance.clamp(k, n - k)) % n)
        })
    }

    /// Rebuilds the subpaths from two positions optimally, if that gains.
    fn step(&mut self, tour: &mut ArrayTour, first: usize, second: usize) -> Option<Cost> {
        let (k, order) = (self.arcs, tour.order());
        let at =
            |place: usize| order[if place < order.len() { place } else { place - order.len() }];
        // The stops in their present order. The middle one stands for the cities between.
        let (count, middle) = (2 * k - 1, k - 1);
        let mut stops = [(0, 0); MOST_STOPS];
        for inner in 1..k {
            stops[inner - 1] = (at(first + inner), at(first + inner));
            stops[middle + inner] = (at(second + inner), at(second + inner));
        }
        stops[middle] = (at(first + k), at(second));
        let weight = |tail, head| self.assignment.reduce(tail, head, self.costs.cost(tail, head));
        let (gain, best) = best_order(weight, at(first), &stops[..count], at(second + k))?;

        let size = (second + order.len() - first) % order.len() + k - 1;
        tour.rewrite((first + 1) % order.len(), size, |cities| {
            let between = k - 1..size - (k - 1);
            let place = best.iter().position(|&stop| stop == stops[middle]).unwrap_or(middle);
            cities.copy_within(between.clone(), place);
            for (index, &(city, _)) in best[..count].iter().enumerate() {
                cities[if index > place { index + between.len() - 1 } else { index }] = city;
            }
        });
        self.three_opt.wake(tour.order()[first]);
        stops[..count].iter().for_each(|&(_, exit)| self.three_opt.wake(exit));
        Some(gain)
    }
}

/// Where a stop is entered, and where it is left.
type Stop = (City, City);

/// The best order of the stops from `start` to `end`, and its gain over their present order, if
/// it has any. No weight is negative.
fn best_order(
    weight: impl Fn(City, City) -> Cost,
    start: City,
    stops: &[Stop],
    end: City,
) -> Option<(Cost, [Stop; MOST_STOPS])> {
    let count = stops.len();
    let exits = [start].into_iter().chain(stops.iter().map(|stop| stop.1));
    let entries = stops.iter().map(|stop| stop.0).chain([end]);
    let present: Cost = exits.zip(entries).map(|(tail, head)| weight(tail, head)).sum();
    let mut search =
        Orders { weight, end, count, order: [(0, 0); MOST_STOPS], least: present, best: None };
    search.order[..count].copy_from_slice(stops);
    search.extend(0, start, 0);
    search.best.map(|best| (present - search.least, best))
}

struct Orders<W> {
    weight: W,
    end: City,
    count: usize,
    order: [Stop; MOST_STOPS],
    least: Cost,
    best: Option<[Stop; MOST_STOPS]>,
}

impl<W: Fn(City, City) -> Cost> Orders<W> {
    /// Tries every order of the stops after the first `placed`. It recurses once for each stop.
    fn extend(&mut self, placed: usize, tail: City, sum: Cost) {
        if placed == self.count {
            let sum = sum + (self.weight)(tail, self.end);
            if sum < self.least {
                self.least = sum;
                self.best = Some(self.order);
            }
        }
        for next in placed..self.count {
            let (entry, exit) = self.order[next];
            let sum = sum + (self.weight)(tail, entry);
            if sum < self.least {
                self.order.swap(placed, next);
                self.extend(placed + 1, exit, sum);
                self.order.swap(placed, next);
            }
        }
    }
}

impl<C: Costs> LocalSearch for HyperOpt<'_, C> {
    fn wake(&mut self, city: City) {
        self.awake.push(city);
        self.three_opt.wake(city);
    }

    fn descend(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        let before = cfg!(debug_assertions).then(|| tour::length(self.costs, tour.order()));
        let mut total = if self.steps_first { self.take_steps(tour, clock) } else { 0 };
        self.steps_first = !self.steps_first;
        loop {
            total += self.three_opt.descend_noting(tour, clock, Some(&mut self.awake));
            match self.take_steps(tour, clock) {
                0 => break,
                gain => total += gain,
            }
        }
        debug_assert_eq!(before, Some(tour::length(self.costs, tour.order()) + total));
        total
    }

    fn polish(&mut self, tour: &mut ArrayTour, clock: &Clock) -> Cost {
        let wake = |city| self.three_opt.wake(city);
        two_opt::sweep(self.costs, &self.candidates.outgoing, tour, clock, wake)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;
    use crate::study::improve::testing;

    /// The shortest tour made of `placed` and then the parts in any order.
    fn shortest(costs: &impl Costs, placed: &[City], parts: &[&[City]]) -> Cost {
        let with_next = |next: usize| {
            let others = [&parts[..next], &parts[next + 1..]].concat();
            shortest(costs, &[placed, parts[next]].concat(), &others)
        };
        (0..parts.len()).map(with_next).min().unwrap_or_else(|| tour::length(costs, placed))
    }

    #[test]
    fn a_step_agrees_with_brute_force() {
        let (mut random, clock) = (Random::new(2), Clock::unlimited());
        for (costs, order) in testing::cases(300, 4..15) {
            let n = order.len();
            let assignment = Assignment::solve(&costs, &clock).unwrap();
            let Assignment { tail_price, head_price, .. } = &assignment;
            let candidates = Candidates::by_reduced_cost(&costs, tail_price, head_price, 1, &clock);
            let candidates = candidates.unwrap().unwrap();
            let k = (2 + random.below(3)).min(n / 2);
            let (first, distance) = (random.below(n), k + random.below(n - 2 * k + 1));

            let mut plain = order.clone();
            plain.rotate_left((first + 1) % n);
            let (free, outside) = plain.split_at(distance + k - 1);
            let mut parts: Vec<_> =
                free[..k - 1].chunks(1).chain(free[distance..].chunks(1)).collect();
            parts.push(&free[k - 1..distance]);
            let optimum = shortest(&costs, outside, &parts);

            let mut tour = ArrayTour::new(&order);
            let mut search = HyperOpt::new(&costs, &assignment, &candidates, k).unwrap();
            let gain = search.step(&mut tour, first, (first + distance) % n).unwrap_or(0);
            assert_eq!(tour::length(&costs, tour.order()), optimum);
            assert_eq!(gain, tour::length(&costs, &order) - optimum);
        }
    }
}
