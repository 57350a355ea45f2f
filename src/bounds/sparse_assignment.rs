//! The assignment bound of an arc list, by shortest augmenting paths, without forming the matrix.
//!
//! Prices start at 0 and only those of taken heads fall. So of all the arcs that a tail does not
//! list, one to a free head is the best, and it ends the search. The others matter only to a tail
//! that can reach no free head that way, which happens only among the last few.
//!
//! The matrix's search is not used here: it falls back on whole rows, which a million cities forbid.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Assignment;
use crate::base::Clock;
use crate::problem::Costs;
use crate::problem::sparse::Sparse;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

const NOBODY: City = City::MAX;

/// The best way to a head in the present search.
#[derive(Clone, Copy)]
struct Way {
    distance: Cost,
    tail: City,
    cost: Cost,
}

const NO_WAY: Way = Way { distance: Cost::MAX, tail: NOBODY, cost: 0 };

#[derive(Clone, Copy)]
struct SparseHead {
    price: Cost,
    owner: City,
    /// The cost of the arc from the owner.
    cost: Cost,
    way: Way,
    /// Its place among the free heads.
    slot: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum PathStep {
    /// Go on from the owner of this head.
    Head(City),
    /// Follow every arc that this tail does not list.
    Unlisted(City),
}

/// Arcs of a path's gate count as not listed. That adds the same to every assignment.
struct SparseMatching<'a> {
    costs: &'a Sparse,
    next: Vec<City>,
    heads: Vec<SparseHead>,
    free: Vec<City>,
    /// Equal distances are taken in the order of their coming, which keeps paths short.
    steps: BinaryHeap<Reverse<(Cost, u32, PathStep)>>,
    pushed: u32,
    reached: Vec<City>,
    /// The heads that no `PathStep::Unlisted` of this search has reached, and the distance of the last.
    waiting: Option<(Vec<City>, Cost)>,
    /// The nearest free head so far, and its distance.
    goal: (City, Cost),
}

impl Assignment {
    /// Like [`solve`](Self::solve), in time and memory that depend on the listed arcs alone.
    pub fn solve_sparse(
        costs: &Sparse,
        clock: &Clock,
        stop: &mut dyn FnMut() -> bool,
    ) -> Result<Self> {
        let mut matching = SparseMatching::new(costs)?;
        let mut complete = true;
        for tail in costs.cities() {
            complete = complete && matching.assign(tail, clock, stop)?;
        }
        let SparseMatching { mut next, heads, .. } = matching;
        let priced =
            |&head: &City| heads.get(head as usize).map_or(0, |head| head.cost - head.price);
        let mut tail_price = memory::collect(next.iter().map(priced))?;
        let mut head_price = memory::collect(heads.iter().map(|head| head.price))?;
        costs.free_tail.inspect(|&gate| tail_price[gate as usize] -= costs.other);
        costs.free_head.inspect(|&gate| head_price[gate as usize] -= costs.other);
        let sum: i128 = tail_price.iter().chain(&head_price).map(|&price| i128::from(price)).sum();
        if !complete {
            next = Vec::new();
        }
        Ok(Self { is_complete: complete, next, tail_price, head_price, bound: sum.max(0) as Cost })
    }
}

impl<'a> SparseMatching<'a> {
    fn new(costs: &'a Sparse) -> Result<Self> {
        let head = |slot| SparseHead { price: 0, owner: NOBODY, cost: 0, way: NO_WAY, slot };
        Ok(Self {
            costs,
            next: memory::filled(NOBODY, costs.size())?,
            heads: memory::collect(costs.cities().map(head))?,
            free: memory::collect(costs.cities())?,
            steps: BinaryHeap::new(),
            pushed: 0,
            reached: memory::with_capacity(costs.size())?,
            waiting: None,
            goal: (NOBODY, Cost::MAX),
        })
    }

    /// Gives `source` a head, unless told to stop.
    fn assign(
        &mut self,
        source: City,
        clock: &Clock,
        stop: &mut dyn FnMut() -> bool,
    ) -> Result<bool> {
        self.steps.clear();
        (self.pushed, self.waiting, self.goal) = (0, None, (NOBODY, Cost::MAX));
        self.scan(source, 0)?;
        for count in source as usize.. {
            clock.charge(work::PATH_STEP);
            if count % 256 == 0 && stop() {
                return Ok(false);
            }
            match self.steps.pop() {
                Some(Reverse((distance, _, step))) if distance < self.goal.1 => {
                    self.take(step, distance)?
                }
                _ => break,
            }
        }
        self.augment();
        Ok(true)
    }

    fn take(&mut self, step: PathStep, distance: Cost) -> Result<()> {
        match step {
            PathStep::Head(head) => {
                let SparseHead { price, owner, cost, way, .. } = self.heads[head as usize];
                if way.distance == distance {
                    self.scan(owner, distance - (cost - price))?;
                }
            }
            PathStep::Unlisted(tail) => {
                let other = self.costs.other;
                // A tail with a high price can undercut an earlier step, and must then see all heads.
                let known = self.waiting.take().filter(|waiting| waiting.1 <= distance);
                let mut waiting = known
                    .map_or_else(|| memory::collect(self.costs.cities()), |known| Ok(known.0))?;
                memory::make_room(&mut self.steps, waiting.len())?;
                waiting.retain(|&head| {
                    let unlisted = self.is_unlisted(tail, head);
                    if unlisted {
                        self.relax(tail, head, other, distance - other);
                    }
                    !unlisted
                });
                self.waiting = Some((waiting, distance));
            }
        }
        Ok(())
    }

    /// Follows the arcs out of `tail`, whose distance less its price is `base`.
    fn scan(&mut self, tail: City, base: Cost) -> Result<()> {
        let costs = self.costs;
        memory::make_room(&mut self.steps, costs.row(tail).len() + 1)?;
        for &(head, cost) in costs.row(tail) {
            self.relax(tail, head, cost, base);
        }
        if base + costs.other < self.goal.1 {
            match self.free.iter().rfind(|&&head| self.is_unlisted(tail, head)) {
                Some(&head) => self.relax(tail, head, costs.other, base),
                None => self.push(base + costs.other, PathStep::Unlisted(tail)),
            }
        }
        Ok(())
    }

    fn is_unlisted(&self, tail: City, head: City) -> bool {
        head != tail && self.costs.listed_cost(tail, head).is_none()
    }

    #[inline]
    fn relax(&mut self, tail: City, head: City, cost: Cost, base: Cost) {
        let state = &mut self.heads[head as usize];
        let distance = base + cost - state.price;
        if distance >= state.way.distance.min(self.goal.1) {
            return;
        }
        if state.way.tail == NOBODY {
            self.reached.push(head);
        }
        state.way = Way { distance, tail, cost };
        if state.owner == NOBODY {
            self.goal = (head, distance);
        } else {
            self.push(distance, PathStep::Head(head));
        }
    }

    fn push(&mut self, distance: Cost, step: PathStep) {
        self.pushed = self.pushed.wrapping_add(1);
        self.steps.push(Reverse((distance, self.pushed, step)));
    }

    /// Shifts the heads along the way to the goal, and lowers prices to keep their arcs tight.
    fn augment(&mut self) {
        let (mut head, distance) = self.goal;
        let slot = self.heads[head as usize].slot;
        self.free.swap_remove(slot as usize);
        if let Some(&moved) = self.free.get(slot as usize) {
            self.heads[moved as usize].slot = slot;
        }
        while head != NOBODY {
            let state = &mut self.heads[head as usize];
            (state.owner, state.cost) = (state.way.tail, state.way.cost);
            head = std::mem::replace(&mut self.next[state.owner as usize], head);
        }
        for head in self.reached.drain(..) {
            let state = &mut self.heads[head as usize];
            state.price -= (distance - state.way.distance).max(0);
            state.way = NO_WAY;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    /// Feasible duals that are tight on a cover prove that cover optimal.
    #[test]
    fn the_duals_prove_the_cover_optimal() {
        let mut random = Random::new(1);
        for case in 0..3000 {
            let n = 3 + random.below(if case % 20 == 0 { 80 } else { 9 });
            let (top, share) = ([3, 1000][case % 2], random.fraction());
            let mut gate = || (random.below(3) == 0).then_some(0);
            let (free_tail, free_head) = (gate(), gate());
            let mut arcs = Vec::new();
            for (tail, head) in (0..n as City).flat_map(|i| (0..n as City).map(move |j| (i, j))) {
                let of_gate = Some(tail) == free_tail || Some(head) == free_head;
                if tail != head && !of_gate && random.fraction() < share {
                    arcs.push((tail, head, random.below(top) as Cost));
                }
            }
            let other = [0, top / 2, top, top * n][random.below(4)] as Cost;
            let mut costs = Sparse::from_arcs(n, arcs, other).unwrap();
            (costs.free_tail, costs.free_head) = (free_tail, free_head);
            let assignment =
                Assignment::solve_sparse(&costs, &Clock::unlimited(), &mut || false).unwrap();
            let mut heads = assignment.next.clone();
            heads.sort_unstable();
            assert!(heads.into_iter().eq(costs.cities()));
            let mut total = 0;
            for (tail, &next) in (0..).zip(&assignment.next) {
                let reduced = |head| assignment.reduce(tail, head, costs.cost(tail, head));
                assert!(next != tail && reduced(next) == 0);
                assert!(costs.cities().all(|head| head == tail || reduced(head) >= 0));
                total += costs.cost(tail, next);
            }
            assert_eq!(assignment.bound, total);
        }
    }
}
