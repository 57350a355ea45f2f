//! Seeded choices.

use crate::common::Seeded;
use crate::oracle::Plan;

pub struct Dice(Seeded);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Seeded(seed))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.below(end)
    }

    pub fn number(&mut self, end: i64) -> i64 {
        self.below(end.max(1) as usize) as i64
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn shuffled(&mut self, mut cities: Vec<usize>) -> Vec<usize> {
        (1..cities.len()).for_each(|at| cities.swap(at, self.below(at + 1)));
        cities
    }

    /// Each of these jobs on any of so many routes.
    pub fn plan(&mut self, jobs: Vec<usize>, routes: usize) -> Plan {
        let mut plan = vec![vec![]; routes];
        self.shuffled(jobs).into_iter().for_each(|job| plan[self.below(routes)].push(job));
        plan
    }

    /// None of the cities, a few, or all.
    pub fn some_of(&mut self, cities: &[usize]) -> Vec<usize> {
        let odds = self.pick(&[0, 0, 1, 2, 4]);
        cities.iter().copied().filter(|_| self.below(4) < odds).collect()
    }
}
