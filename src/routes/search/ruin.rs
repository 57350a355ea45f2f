//! Takes strings of stops out around a place and puts them in again, as one move (Christiaens and
//! Vanden Berghe 2020). It needs no reversal, and it alone changes which stops are visited.

use super::Search;
use crate::City;
use crate::routes::problem::Timing;
use crate::routes::tuning;

impl Search<'_> {
    pub(super) fn rebuild(&mut self, route: usize, at: usize, limit: f64) -> bool {
        let seed = self.draw_seed(route, at);
        self.rebuild_around(seed, limit)
    }

    /// The stop at a position or, now and then, any: it may be far from all routes.
    pub(super) fn draw_seed(&mut self, route: usize, at: usize) -> City {
        let (problem, own) = (self.plan.problem, &self.plan.routes[route]);
        if own.is_empty()
            || problem.has_choices() && self.random.below(tuning::ODDS_OF_ANY_SEED) == 0
        {
            return problem.jobs().start + self.random.below(problem.jobs().len()) as City;
        }
        own.stops[at + usize::from(at == 0)]
    }

    fn rebuild_around(&mut self, seed: City, limit: f64) -> bool {
        let was_whole = self.plan.unserved.is_empty();
        self.plan.begin();
        let seed = self.seed_near_unserved().unwrap_or(seed);
        self.ruin(seed);
        let abandons_at = if was_whole { limit } else { f64::INFINITY };
        let is_kept = self.recreate(abandons_at) && self.plan.rise() < limit;
        if is_kept {
            self.plan.commit()
        } else {
            self.plan.roll_back()
        }
        is_kept
    }

    /// Half the time, a stop that must be served and is not.
    pub(super) fn seed_near_unserved(&mut self) -> Option<City> {
        let unserved = &self.plan.unserved;
        if unserved.is_empty() {
            return None;
        }
        let group = unserved.get(self.random.below(2 * unserved.len()))?;
        Some(self.plan.problem.groups.cities(*group).start)
    }

    /// Takes strings out around a stop, and lists the groups that are to be put in.
    pub(super) fn ruin(&mut self, seed: City) {
        let (problem, plan) = (self.plan.problem, &self.plan);
        self.waiting.clear();
        let skipped = self.random.below(plan.unserved.len());
        let unserved = plan.unserved[skipped..].iter().chain(&plan.unserved[..skipped]);
        self.waiting.extend(unserved.take(tuning::MOST_RETRIED).map(|&group| (0.0, group)));

        let route_size = plan.used_routes().take(8).map(|route| route.jobs().len()).sum::<usize>()
            as f64
            / plan.used.len().clamp(1, 8) as f64;
        let has_long_routes = route_size > tuning::LONG_ROUTE as f64 || plan.used.len() < 3;
        let mean = tuning::MEAN_RUIN
            * if problem.order.bundle(seed).is_empty() { 1.0 } else { tuning::RUIN_OF_PAIRS };
        let longest = route_size.clamp(1.0, tuning::LONGEST_STRING);
        let most_strings = (4.0 * mean / (1.0 + longest) - 1.0).min(4.0 * mean);
        let mut strings = 1 + (self.random.fraction() * most_strings) as usize;
        let mut invitations =
            if problem.has_choices() { 1 + self.random.below(tuning::MOST_INVITED) } else { 0 };
        self.step += 1;
        for &stop in [seed].iter().chain(self.near(seed)) {
            self.plan.steps += 2;
            let group = problem.groups.of(stop);
            match self.plan.chosen(group).and_then(|chosen| self.plan.place(chosen)) {
                Some((route, at)) if strings > 0 && (self.sees_first(route) || has_long_routes) => {
                    self.remove_string(route, at, longest);
                    strings -= 1;
                }
                None if invitations > 0 && self.owns(group) && !self.is_waiting(group) => {
                    self.waiting.push((0.0, group));
                    invitations -= 1;
                }
                _ if strings + invitations == 0 => break,
                _ => {}
            }
        }
        self.sort_waiting();
    }

    fn is_waiting(&self, group: u32) -> bool {
        self.waiting.iter().any(|waiting| waiting.1 == group)
    }

    /// A string through a position. Half the time, some stops in its middle stay.
    fn remove_string(&mut self, route: usize, at: usize, longest: f64) {
        let jobs = self.plan.routes[route].jobs().len();
        let count = 1 + (self.random.fraction() * longest.min(jobs as f64)) as usize;
        let mut staying = 0;
        if count > 1 && count < jobs && self.random.bits() & 1 == 0 {
            let most = (jobs - count).min(tuning::MOST_STAYING);
            staying = if self.random.bits() & 1 == 0 { most } else { 1 + self.random.below(most) };
        }
        let length = count + staying;
        let (lowest, highest) = ((at + 1).saturating_sub(length).max(1), at.min(jobs + 1 - length));
        let from = lowest + self.random.below(highest + 1 - lowest);
        let before_gap = if staying > 0 { 1 + self.random.below(count - 1) } else { count };
        let first_waiting = self.waiting.len();
        self.remove(route, from + before_gap + staying, from + length);
        self.remove(route, from, from + before_gap);
        self.remove_partners(first_waiting);
    }

    /// Takes out the stops at `from..to`, which then wait.
    pub(super) fn remove(&mut self, route: usize, from: usize, to: usize) {
        if from < to {
            let (groups, stops) =
                (&self.plan.problem.groups, &self.plan.routes[route].stops[from..to]);
            self.waiting.extend(stops.iter().map(|&stop| (f64::from(stop), groups.of(stop))));
            self.plan.remove(route, from, to);
        }
    }

    /// Takes out the rest of the bundles of the stops that have just come to wait.
    fn remove_partners(&mut self, first_waiting: usize) {
        let order = &self.plan.problem.order;
        for index in first_waiting..self.waiting.len() {
            for &partner in order.bundle(self.waiting[index].0 as City) {
                if let Some((route, at)) = self.plan.place(partner) {
                    self.remove(route, at, at + 1);
                }
            }
        }
    }

    /// By a rule that is drawn each time: at random, or the hardest or most valuable first.
    pub(super) fn sort_waiting(&mut self) {
        let (problem, rule) = (self.plan.problem, self.random.below(14));
        let (network, timetable) = (&problem.networks[0], &problem.timetables[0]);
        let is_timed = problem.timing != Timing::None;
        for (turn, group) in &mut self.waiting {
            let stop = problem.groups.cities(*group).start;
            let (visit, skip_cost) =
                (&timetable.visits[stop as usize], problem.groups.skip_cost(*group));
            let noise = self.random.fraction();
            let key = match rule {
                0..=3 if problem.dimensions > 0 => {
                    -problem.loads(stop)[rule % problem.dimensions].highest()
                }
                0..=3 if skip_cost.is_some() => -skip_cost.unwrap_or(0.0) * (1.0 + noise),
                0..=3 if problem.objective == crate::model::options::Objective::Makespan => {
                    -visit.span.duration
                }
                4 | 5 => -network.cost(0, stop),
                6 => network.cost(0, stop),
                7 if is_timed => visit.span.latest - visit.span.earliest,
                8 if is_timed => visit.span.latest.min(visit.due.time),
                9 if is_timed => -visit.span.earliest,
                _ => 0.0,
            };
            *turn = if key == 0.0 || !key.is_finite() { noise } else { key * (1.0 + 1e-9 * noise) };
        }
        self.plan.steps += 8 * self.waiting.len();
        self.waiting.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
    }
}
