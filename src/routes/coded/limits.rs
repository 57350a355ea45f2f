//! What the rules imply: which stops come before which, which arcs a tour can use, and when each
//! stop can be served. Like the rules, all of it binds only the stops that are visited.

use super::{Coded, Relation};
use crate::model::instance::Window;
use crate::routes::summaries::later;
use crate::{City, Cost, Result, memory};

pub struct Limits<'p> {
    pub problem: &'p Coded,
    pub windows: Vec<Window>,
    /// The stops that cannot come after each stop. Among needed stops, this is transitive.
    pub before: Relation,
    pub after: Relation,
    /// Few precedences that imply all given ones, and all of `before` among needed stops.
    pub predecessors: Vec<Vec<City>>,
    pub successors: Vec<Vec<City>>,
    pub usable: Relation,
}

/// Why no tour exists.
pub enum Conflict {
    /// Each stop must come before the next, and the last before the first.
    Cycle(Vec<City>),
    /// The stop cannot be reached before this time, when its window has closed.
    Unreachable(City, f64),
    /// A tour through the stop ends too late.
    NoReturn(City),
    /// Whichever stop comes first, the other is late.
    Exclusive(City, City),
    /// The first stop must come before the second, which is then late.
    LateAfter(City, City),
    /// What must come before and after the stop leaves it no time.
    Squeezed(City),
    NoWayIn(City),
    NoWayOut(City),
    /// No stop of this one's group can be visited.
    DeadGroup(City),
}

impl<'p> Limits<'p> {
    /// What follows from the precedences alone.
    pub fn new(problem: &'p Coded) -> Result<Result<Self, Conflict>> {
        let n = problem.size();
        let mut this = Self {
            problem,
            windows: memory::collect(problem.windows.iter().copied())?,
            before: Relation::empty(n)?,
            after: Relation::empty(n)?,
            predecessors: Vec::new(),
            successors: Vec::new(),
            usable: Relation::empty(n)?,
        };
        for (tail, head) in (0..n as City).flat_map(|i| (0..n as City).map(move |j| (i, j))) {
            this.usable.set(tail, head, problem.cost(tail, head) < problem.penalty());
        }
        problem
            .precedences
            .iter()
            .for_each(|&(before, after)| this.before.set(after, before, true));
        Ok(this.close()?.map(|()| this))
    }

    pub fn copy(&self) -> Result<Self> {
        let copy = |lists: &[Vec<City>]| -> Result<Vec<_>> {
            lists.iter().map(|list| memory::collect(list.iter().copied())).collect()
        };
        Ok(Self {
            problem: self.problem,
            windows: self.windows.clone(),
            before: self.before.copy()?,
            after: self.after.copy()?,
            predecessors: copy(&self.predecessors)?,
            successors: copy(&self.successors)?,
            usable: self.usable.copy()?,
        })
    }

    /// Whether some tour may visit the stop.
    pub fn is_alive(&self, stop: City) -> bool {
        self.usable.of(stop).next().is_some()
    }

    /// The costs of a plain problem that no tour is cheaper in. A makespan includes the waiting
    /// that an arc cannot avoid.
    #[inline]
    pub fn relaxed_cost(&self, tail: City, head: City) -> Cost {
        let problem = self.problem;
        if !self.usable.holds(tail, head) {
            return problem.penalty();
        }
        let cost = problem.cost(tail, head);
        if !problem.is_makespan {
            return cost;
        }
        let left = if tail == 0 { 0.0 } else { self.windows[tail as usize].latest };
        let until_open = later(self.windows[head as usize].earliest - left, 0.0);
        cost.max(problem.code_wait(until_open))
    }

    /// Makes `before` transitive, and draws from it `after`, the lists and the arcs that it bars.
    pub(super) fn close(&mut self) -> Result<Result<(), Conflict>> {
        let (problem, n) = (self.problem, self.problem.size());
        let is_needed = |stop| stop != 0 && problem.is_needed(stop);
        let order = match self.before.sort(is_needed) {
            Ok(order) => order,
            Err(cycle) => return Ok(Err(Conflict::Cycle(cycle))),
        };
        let (mut implied, mut direct) = (Relation::empty(n)?, Relation::empty(n)?);
        for (at, &stop) in order.iter().enumerate() {
            if self.before.of(stop).next().is_none() {
                continue;
            }
            for &other in order[..at].iter().rev() {
                if implied.holds(stop, other) {
                    self.before.set(stop, other, true);
                    self.usable.set(other, stop, false);
                } else if self.before.holds(stop, other) {
                    implied.inherit(stop, other);
                    implied.set(stop, other, true);
                    direct.set(stop, other, true);
                }
            }
        }
        for &(before, after) in &problem.precedences {
            if !(is_needed(before) && is_needed(after)) {
                direct.set(after, before, true);
            }
        }
        memory::check_room(16 * direct.count() + 100 * n)?;
        (self.predecessors, self.successors) = (vec![Vec::new(); n], vec![Vec::new(); n]);
        for stop in problem.stops() {
            for other in direct.of(stop) {
                self.predecessors[stop as usize].push(other);
                self.successors[other as usize].push(stop);
            }
            for other in self.before.of(stop) {
                self.usable.set(stop, other, false);
                if is_needed(other) {
                    self.usable.set(0, stop, false);
                }
                if is_needed(stop) {
                    self.usable.set(other, 0, false);
                }
            }
        }
        self.after = self.before.transposed()?;
        Ok(Ok(()))
    }
}
