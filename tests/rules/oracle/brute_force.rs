//! The best plan of a small case, by trying every route and every way to share the jobs.

use super::case::{Case, Objective, Plan, Vehicle};
use super::judge::Trip;

/// For each set of jobs, as bits, the routes through it that no other is as good as in every way.
type Choices = Vec<Vec<(Vec<usize>, Trip)>>;

struct Search<'a> {
    case: &'a Case,
    plan: Plan,
    trips: Vec<&'a Trip>,
    best: Option<((i64, i64), Plan)>,
}

impl Case {
    /// The shortest of the plans with the least value.
    pub fn best_plan(&self) -> Option<Plan> {
        let jobs = self.jobs();
        let choices_of = |vehicle| {
            let mut choices = vec![vec![]; 1 << jobs.len()];
            self.collect(vehicle, &jobs, &mut vec![], 0, &mut choices);
            choices
        };
        let mut kinds = self.fleet();
        kinds.dedup();
        let choices: Vec<Choices> = kinds.iter().map(|&vehicle| choices_of(vehicle)).collect();
        let kind_of = |vehicle| kinds.iter().position(|kind| kind == vehicle).unwrap();
        let fleet = self.fleet();
        let of_each: Vec<&Choices> = fleet.iter().map(|it| &choices[kind_of(it)]).collect();
        let mut search = Search { case: self, plan: vec![], trips: vec![], best: None };
        search.share(&of_each, 0);
        search.best.map(|best| best.1)
    }

    fn collect(
        &self,
        vehicle: Option<&Vehicle>,
        jobs: &[usize],
        route: &mut Vec<usize>,
        set: usize,
        choices: &mut Choices,
    ) {
        let may_leave_some = vehicle.is_some() || self.groups.len() + self.skip_costs.len() > 0;
        let is_whole = may_leave_some || route.len() == jobs.len();
        if let Some(trip) = is_whole.then(|| self.drive(vehicle, route)).flatten() {
            let is_as_good = |one: &Trip, other: &Trip| {
                (one.cost, one.length) <= (other.cost, other.length)
                    && (one.end <= other.end || self.objective != Objective::Makespan)
            };
            if !choices[set].iter().any(|(_, other)| is_as_good(other, &trip)) {
                choices[set].retain(|(_, other)| !is_as_good(&trip, other));
                choices[set].push((route.clone(), trip));
            }
        }
        let first = self.first_city().filter(|_| vehicle.is_none() && route.is_empty());
        for (index, &job) in jobs.iter().enumerate() {
            if set >> index & 1 == 0 && first.is_none_or(|first| first == job) {
                route.push(job);
                self.collect(vehicle, jobs, route, set | 1 << index, choices);
                route.pop();
            }
        }
    }
}

impl<'a> Search<'a> {
    fn share(&mut self, vehicles: &[&'a Choices], served: usize) {
        let Some((&choices, others)) = vehicles.split_first() else { return self.offer() };
        for (set, routes) in choices.iter().enumerate().filter(|(set, _)| set & served == 0) {
            for (route, trip) in routes {
                self.plan.push(route.clone());
                self.trips.push(trip);
                self.share(others, served | set);
                self.plan.pop();
                self.trips.pop();
            }
        }
    }

    fn offer(&mut self) {
        let Some((paid, _)) = self.case.judge_shares(&self.plan) else { return };
        let (value, length) = self.case.total(self.trips.iter().copied());
        let worth = (value + paid, length);
        if self.best.as_ref().is_none_or(|best| worth < best.0) {
            self.best = Some((worth, self.plan.clone()));
        }
    }
}
