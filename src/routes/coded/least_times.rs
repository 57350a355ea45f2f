//! How long it takes at least from one stop to another, by any way: a detour can be the quicker.

use super::Coded;
use crate::base::Clock;
use crate::routes::summaries::earlier;
use crate::{City, Result, memory};

pub struct LeastTimes<'p> {
    problem: &'p Coded,
    /// The shortest paths, or empty.
    table: Vec<f64>,
    /// The quickest arc out of each stop, and into it. Any detour takes one of each.
    leaving: Vec<f64>,
    entering: Vec<f64>,
}

impl<'p> LeastTimes<'p> {
    /// Shortest paths take cubic time, so they are found for at most `most_stops`.
    pub fn new(problem: &'p Coded, most_stops: usize, clock: &Clock) -> Result<Self> {
        let n = if problem.is_timed() { problem.size() } else { 0 };
        let (leaving, entering) = (vec![f64::INFINITY; n], vec![f64::INFINITY; n]);
        let mut this = Self { problem, table: Vec::new(), leaving, entering };
        let arcs = || (0..n as City).flat_map(|tail| (0..n as City).map(move |head| (tail, head)));
        for (tail, head) in arcs().filter(|&arc| arc != (0, 0)) {
            let (time, tail, head) = (this.direct(tail, head), tail as usize, head as usize);
            this.leaving[tail] = earlier(this.leaving[tail], time);
            this.entering[head] = earlier(this.entering[head], time);
        }
        clock.charge(4 * n * n);
        if n > most_stops {
            return Ok(this);
        }
        let mut table = memory::collect(arcs().map(|(tail, head)| this.direct(tail, head)))?;
        // Floyd and Warshall. No way leads through stop 0.
        for via in 1..n {
            if via % 32 == 0 && clock.expired_after(16 * n * n) {
                return Ok(this);
            }
            let onward = table[via * n..][..n].to_vec();
            for row in table.chunks_exact_mut(n) {
                let first = row[via];
                row.iter_mut().zip(&onward).for_each(|(it, on)| *it = earlier(*it, first + on));
            }
        }
        this.table = table;
        Ok(this)
    }

    /// Whether these are the shortest paths, and no mere bounds on them.
    pub fn is_exact(&self) -> bool {
        !self.table.is_empty()
    }

    #[inline]
    pub fn between(&self, from: City, to: City) -> f64 {
        match self.table.get(from as usize * self.leaving.len() + to as usize) {
            Some(&time) => time,
            None => {
                let detour = self.leaving[from as usize] + self.entering[to as usize];
                earlier(self.direct(from, to), detour)
            }
        }
    }

    #[inline]
    fn direct(&self, tail: City, head: City) -> f64 {
        let is_missing = self.problem.cost(tail, head) == self.problem.penalty();
        if is_missing { f64::INFINITY } else { self.problem.duration(tail, head) }
    }
}
