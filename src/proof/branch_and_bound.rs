//! Branch and bound on the assignment problem (Carpaneto and Toth 1980).
//!
//! A node breaks one cycle of its cover: the k-th child forbids the cycle's k-th arc and keeps
//! those before it. That takes one short augmenting path, thousands of times less work than a node
//! of branch and cut, so this goes first and wins wherever the assignment bound is close.
//!
//! The search is depth-first under a limit on the cost, which rises from pass to pass. It thus
//! needs neither memory for open nodes nor a good tour. Its paths run on a fixed list of arcs and
//! are undone on the way back, which those of the assignment itself cannot be.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::bounds::Assignment;
use crate::lp::Effort;
use crate::problem::{Costs, LONGEST, NO_LIMIT};
use crate::run::Run;
use crate::{City, Cost, tour};

/// With more arcs than this for each city under the limit, ties would defeat the search.
const MOST_ARCS: usize = 64;
const FORBIDDEN: Cost = Cost::MAX / 2;

#[derive(Clone, Copy)]
struct Arc {
    tail: City,
    head: City,
    /// Reduced by the prices of the root, or `FORBIDDEN`.
    cost: Cost,
}

#[derive(Clone, Copy)]
struct Head {
    price: Cost,
    /// The arc of the cover that enters it.
    arc: u32,
    is_kept: bool,
    /// For the path being sought: whether it is reached, how far away, and by which arc, whose
    /// tail gives up which head for it.
    stamp: u64,
    distance: Cost,
    reached_by: (u32, City),
}

/// A node whose children are being searched.
struct Level {
    /// Where its cycle begins in `cycles`, and where the next child's arc is.
    first: usize,
    next: usize,
    cost: Cost,
    trail: usize,
}

struct CoverTree {
    arcs: Vec<Arc>,
    starts: Vec<u32>,
    heads: Vec<Head>,
    stamp: u64,
    queue: BinaryHeap<Reverse<(Cost, City)>>,
    /// The price and the arc that each changed head had before.
    trail: Vec<(City, Cost, u32)>,
    levels: Vec<Level>,
    /// The arcs of the cycles being broken, with their costs.
    cycles: Vec<(u32, Cost)>,
    /// In any cover so far.
    fewest_cycles: u32,
}

/// Raises the run's bound, and finds and proves the optimum if that comes cheap.
pub(crate) fn branch_and_bound(costs: &impl Costs, assignment: &Assignment, run: &mut Run) {
    let (n, clock) = (costs.size(), run.clock());
    let mut effort = Effort::new(u64::MAX, clock);
    let mut search = CoverTree::new(n);
    run.raise_bound(assignment.bound);
    let room = |run: &Run| run.cutoff().min(LONGEST + 1) - 1 - assignment.bound;
    let mut limit =
        first_limit(costs, assignment).max(run.bound().max(assignment.bound) - assignment.bound);
    let (mut listed, mut last_pass) = (-1, 0);
    while assignment.is_complete() && !run.should_stop() {
        limit = if limit > room(run) / 3 * 2 { room(run) } else { limit };
        if limit > listed {
            listed = room(run).min(2 * limit + 1);
            if !search.list_arcs(costs, assignment, listed, &mut effort) {
                return;
            }
        }
        let before = effort.done();
        search.branch(0, &mut effort);
        let mut found = search.levels.is_empty().then_some(0);
        loop {
            if let Some(cost) = found {
                run.offer(&search.tour(), assignment.bound + cost);
                limit = limit.min(room(run));
            }
            found = search.next_tour(limit, &mut effort);
            if found.is_none() && search.levels.is_empty() {
                break;
            }
            if found.is_none() && (effort.done() > search.patience() || run.should_stop()) {
                return;
            }
        }
        run.raise_bound((assignment.bound + limit + 1).min(run.length()));
        if effort.done() > search.patience() {
            return;
        }
        // The work grows exponentially with the limit, once the tree takes off.
        let pass = effort.done() - before;
        limit += 1 + if pass < 2 * last_pass.max(50 * n as u64) { limit } else { limit / 3 };
        last_pass = pass;
    }
}

/// A fraction of what it costs a few cities to do without their two best arcs.
fn first_limit(costs: &impl Costs, assignment: &Assignment) -> Cost {
    let mut regrets = [0; 3];
    for (tail, regret) in (0..).zip(&mut regrets) {
        let mut least = [NO_LIMIT; 3];
        costs.scan_row(tail, &assignment.head_price, least[2], |_, priced| {
            least = [least[0].min(priced), priced.clamp(least[0], least[1]), least[1].max(priced)];
            least[2]
        });
        *regret = least[2] - least[0];
    }
    regrets.into_iter().min().unwrap_or(0) / 2
}

impl CoverTree {
    fn new(n: usize) -> Self {
        let head =
            Head { price: 0, arc: 0, is_kept: false, stamp: 0, distance: 0, reached_by: (0, 0) };
        Self {
            arcs: Vec::with_capacity(8 * n),
            starts: Vec::with_capacity(n + 1),
            heads: vec![head; n],
            stamp: 0,
            queue: BinaryHeap::with_capacity(n),
            trail: Vec::with_capacity(4 * n),
            levels: Vec::with_capacity(16),
            cycles: Vec::with_capacity(2 * n),
            fewest_cycles: u32::MAX,
        }
    }

    /// The work worth doing: a few linear programs' worth, and far less while a tour is far off.
    fn patience(&self) -> u64 {
        let n = self.heads.len() as u64;
        (100 * n * (n + n.min(100).pow(2) / 100))
            >> self.fewest_cycles.saturating_sub(n.ilog2() * 2 / 3).min(10)
    }

    /// Lists the arcs with a reduced cost up to `limit`. False if there are too many.
    fn list_arcs(
        &mut self,
        costs: &impl Costs,
        assignment: &Assignment,
        limit: Cost,
        effort: &mut Effort,
    ) -> bool {
        self.arcs.clear();
        self.starts.clear();
        self.starts.push(0);
        for tail in costs.cities() {
            let (price, before) = (assignment.tail_price[tail as usize], self.arcs.len());
            costs.scan_row(tail, &assignment.head_price, price + limit + 1, |head, priced| {
                if head == assignment.next[tail as usize] {
                    self.heads[head as usize].arc = self.arcs.len() as u32;
                }
                self.arcs.push(Arc { tail, head, cost: priced - price });
                price + limit + 1
            });
            self.starts.push(self.arcs.len() as u32);
            effort.add(20 + costs.size() / 6 + 5 * (self.arcs.len() - before));
            if effort.is_spent() || self.arcs.len() > MOST_ARCS * costs.size().max(128) {
                return false;
            }
        }
        true
    }

    /// Searches on to the next cover that is a tour, and returns its cost. `None` at the end of the
    /// pass, and now and then before it.
    fn next_tour(&mut self, limit: Cost, effort: &mut Effort) -> Option<Cost> {
        let pause = effort.done() + self.patience().clamp(4, 80_000) / 4;
        while effort.done() < pause {
            let level = self.levels.last_mut()?;
            for (head, price, arc) in self.trail.drain(level.trail..).rev() {
                (self.heads[head as usize].price, self.heads[head as usize].arc) = (price, arc);
            }
            if level.next > level.first {
                let (arc, cost) = self.cycles[level.next - 1];
                self.arcs[arc as usize].cost = cost;
                self.heads[self.arcs[arc as usize].head as usize].is_kept = true;
            }
            if level.next == self.cycles.len() || level.cost > limit {
                for (arc, _) in self.cycles.drain(level.first..) {
                    self.heads[self.arcs[arc as usize].head as usize].is_kept = false;
                }
                self.levels.pop();
                continue;
            }
            let (arc, cost) = (self.cycles[level.next].0, level.cost);
            level.next += 1;
            if let Some(rise) = self.forbid(arc as usize, limit - cost, effort)
                && !self.branch(cost + rise, effort)
            {
                return Some(cost + rise);
            }
        }
        None
    }

    /// Replaces an arc of the cover along a shortest path, and returns the rise in cost. Gives up
    /// beyond `room`.
    fn forbid(&mut self, arc: usize, room: Cost, effort: &mut Effort) -> Option<Cost> {
        let (forbidden, scanned_from) = (self.arcs[arc], self.trail.len());
        self.arcs[arc].cost = FORBIDDEN;
        self.stamp += 1;
        self.queue.clear();
        let (mut left, mut distance, mut room) = (forbidden, 0, room);
        let rise = loop {
            let base = distance - (left.cost - self.heads[left.head as usize].price);
            let range = self.starts[left.tail as usize] as usize
                ..self.starts[left.tail as usize + 1] as usize;
            effort.add(15 + 2 * range.len());
            for (index, arc) in range.clone().zip(&self.arcs[range]) {
                let head = &mut self.heads[arc.head as usize];
                let through = base + arc.cost - head.price;
                if through <= room
                    && !head.is_kept
                    && (head.stamp != self.stamp || through < head.distance)
                {
                    (head.stamp, head.distance, head.reached_by) =
                        (self.stamp, through, (index as u32, left.head));
                    if arc.head == forbidden.head {
                        room = through - 1;
                    } else {
                        self.queue.push(Reverse((through, arc.head)));
                    }
                }
            }
            let mut nearest = std::iter::from_fn(|| self.queue.pop()).map(|Reverse(entry)| entry);
            let nearest =
                nearest.find(|&(distance, head)| distance == self.heads[head as usize].distance);
            let Some((nearest, city)) = nearest.filter(|&(distance, _)| distance <= room) else {
                break room + 1;
            };
            let head = self.heads[city as usize];
            self.trail.push((city, head.price, head.arc));
            (left, distance) = (self.arcs[head.arc as usize], nearest);
        };
        let end = self.heads[forbidden.head as usize];
        if end.stamp != self.stamp {
            self.trail.truncate(scanned_from);
            return None;
        }
        self.trail.push((forbidden.head, end.price, end.arc));
        let mut city = forbidden.head;
        loop {
            let head = &mut self.heads[city as usize];
            (head.arc, city) = head.reached_by;
            if city == forbidden.head {
                break;
            }
        }
        for &(city, ..) in &self.trail[scanned_from..] {
            let head = &mut self.heads[city as usize];
            head.price += head.distance - rise;
        }
        Some(rise)
    }

    /// Opens a level on the cycle with the fewest arcs that are not kept. False if it is a tour.
    fn branch(&mut self, cost: Cost, effort: &mut Effort) -> bool {
        self.stamp += 1;
        let (mut cycles, mut best) = (0, (usize::MAX, 0));
        for first in 0..self.heads.len() {
            if self.heads[first].stamp == self.stamp {
                continue;
            }
            let (mut city, mut free) = (first, 0);
            while self.heads[city].stamp != self.stamp {
                let head = &mut self.heads[city];
                head.stamp = self.stamp;
                free += usize::from(!head.is_kept);
                city = self.arcs[head.arc as usize].tail as usize;
            }
            (cycles, best) = (cycles + 1, best.min((free, first)));
        }
        effort.add(30 + 4 * self.heads.len());
        self.fewest_cycles = self.fewest_cycles.min(cycles);
        if cycles == 1 {
            return false;
        }
        let first = self.cycles.len();
        self.levels.push(Level { first, next: first, cost, trail: self.trail.len() });
        let mut city = best.1;
        while self.cycles.len() < first + best.0 {
            let head = self.heads[city];
            let arc = self.arcs[head.arc as usize];
            self.cycles.extend((!head.is_kept).then_some((head.arc, arc.cost)));
            city = arc.tail as usize;
        }
        true
    }

    fn tour(&self) -> Vec<City> {
        let previous: Vec<City> =
            self.heads.iter().map(|head| self.arcs[head.arc as usize].tail).collect();
        let mut tour = tour::from_successors(&previous);
        tour.reverse();
        tour
    }
}
