//! Does without one more vehicle, where fixed costs outweigh the routes (Christiaens and Vanden
//! Berghe 2020). A route's stops are left unserved, and a change is kept if it serves more of them,
//! or leaves out stops that have been left out less often.

use super::Search;
use crate::base::Clock;
use crate::routes::tuning;

/// How often each group has been left unserved.
pub struct Absences(Vec<u32>);

impl Absences {
    pub fn new(groups: usize) -> Self {
        Self(vec![0; groups])
    }

    fn of(&self, groups: &[u32]) -> u64 {
        groups.iter().map(|&group| u64::from(self.0[group as usize])).sum()
    }
}

impl Search<'_> {
    /// Goes on for so much work, or until the plan serves all again, which is its answer.
    pub(super) fn serve_all(&mut self, absences: &mut Absences, work: u64, clock: &Clock) -> bool {
        let end = self.plan.work() + work;
        self.may_open_routes = false;
        while !self.plan.unserved.is_empty() && self.plan.work() < end && !clock.expired() {
            self.charged(clock, |this| this.trade_absences(absences));
        }
        self.may_open_routes = true;
        self.plan.unserved.is_empty()
    }

    fn trade_absences(&mut self, absences: &mut Absences) {
        let (count, sum) = (self.plan.unserved.len(), absences.of(&self.plan.unserved));
        let jobs = self.plan.problem.jobs();
        let anywhere = jobs.start + self.random.below(jobs.len()) as u32;
        let seed = self.seed_near_unserved().unwrap_or(anywhere);
        self.plan.begin();
        self.ruin(seed);
        self.recreate(f64::INFINITY);
        let (new_count, new_sum) = (self.plan.unserved.len(), absences.of(&self.plan.unserved));
        // Shorter routes leave more room.
        let limit = tuning::EMPTYING_TEMPERATURE * self.scales.step * self.rate;
        let is_shorter =
            new_sum == sum && self.plan.rise_of_routes() < limit * -self.random.fraction().ln();
        let is_better = new_count < count || new_sum < sum || is_shorter;
        if is_better && self.plan.faults() == [0.0; 4] {
            self.plan.commit()
        } else {
            self.plan.roll_back()
        }
        self.plan.unserved.iter().for_each(|&group| absences.0[group as usize] += 1);
        self.plan.steps += 10 + 2 * count;
    }

    /// Takes all stops off the route that was least hard to serve for its fixed cost. False if no
    /// route can go.
    pub(super) fn empty_a_route(&mut self, absences: &Absences) -> bool {
        let (plan, groups) = (&self.plan, &self.plan.problem.groups);
        let burden = |index: &u32| {
            let route = &plan.routes[*index as usize];
            let each =
                |&job| 1.0 + f64::from(absences.0[groups.of(job) as usize]) * tuning::TIE_BREAK;
            route.jobs().iter().map(each).sum::<f64>() / route.kind.fixed_cost
        };
        let may_go = |index: &u32| {
            !plan.routes[*index as usize].kind.must_be_used && burden(index).is_finite()
        };
        let lightest =
            plan.used.iter().copied().filter(may_go).min_by(|a, b| burden(a).total_cmp(&burden(b)));
        let Some(route) = lightest.filter(|_| plan.used.len() > 1) else { return false };
        self.plan.remove(route as usize, 1, self.plan.routes[route as usize].last());
        true
    }
}
