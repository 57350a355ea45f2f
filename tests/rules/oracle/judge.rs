//! Whether a plan keeps the rules, and what it is worth.

use super::calendar::{Calendar, PARTS};
use super::case::{Case, NO_LIMIT, Objective, Plan, Vehicle, entry};

/// A route that keeps the rules which it can keep by itself.
#[derive(Debug, Clone, Default)]
pub struct Trip {
    pub length: i64,
    /// All that it adds to the objective, but for the makespan.
    pub cost: i64,
    pub start: i64,
    pub end: i64,
    /// When each listed city's service starts and ends.
    pub services: Vec<(i64, i64)>,
    pub peak_load: Vec<i64>,
}

#[derive(Debug)]
pub struct Verdict {
    pub value: i64,
    pub length: i64,
    pub trips: Vec<Trip>,
    pub skipped: Vec<usize>,
}

/// A route with its vehicle's ends.
struct Walk<'a> {
    case: &'a Case,
    vehicle: Option<&'a Vehicle>,
    /// The cities that are served, so a depot only once.
    stops: Vec<usize>,
    is_round: bool,
}

impl Case {
    /// `None` if the plan breaks a rule. A round trip is listed from its first city.
    pub fn judge(&self, plan: &Plan) -> Option<Verdict> {
        let fleet = self.fleet();
        assert_eq!(plan.len(), fleet.len(), "a route for each vehicle in {plan:?}");
        let (paid, skipped) = self.judge_shares(plan)?;
        let trips = fleet.iter().zip(plan).map(|(&vehicle, route)| self.drive(vehicle, route));
        let trips: Vec<Trip> = trips.collect::<Option<_>>()?;
        let (value, length) = self.total(trips.iter());
        Some(Verdict { value: value + paid, length, trips, skipped })
    }

    /// The objective without skip costs, and the length.
    pub fn total<'a>(&self, trips: impl Iterator<Item = &'a Trip> + Clone) -> (i64, i64) {
        let ends = trips.clone().map(|trip| trip.end);
        let makespan = ends.filter(|_| self.objective == Objective::Makespan).max().unwrap_or(0);
        let cost: i64 = trips.clone().map(|trip| trip.cost).sum();
        (cost + makespan, trips.map(|trip| trip.length).sum())
    }

    /// The rules on who serves which city, whatever the order. Gives the skip costs and their cities.
    pub fn judge_shares(&self, plan: &Plan) -> Option<(i64, Vec<usize>)> {
        let mut route_of = vec![None; self.n];
        for (index, route) in plan.iter().enumerate() {
            for &city in route {
                holds(self.is_job(city) && route_of[city].replace(index).is_none())?;
            }
        }
        let is_served = |city: usize| route_of[city].is_some() || !self.is_job(city);
        holds(self.required.iter().all(|&(tail, head)| is_served(tail) && is_served(head)))?;
        holds(self.pairs.iter().all(|pair| route_of[pair.0] == route_of[pair.1]))?;
        for (before, after) in &self.precedences {
            let mut routes = before.iter().filter_map(|&city| route_of[city]);
            let is_shared = |one| after.iter().filter_map(|&it| route_of[it]).all(|it| it == one);
            holds(routes.all(is_shared))?;
        }

        let (mut paid, mut skipped) = (0, vec![]);
        let singles = (0..self.n).filter(|city| !self.groups.iter().any(|it| it.contains(city)));
        for group in singles.map(|city| vec![city]).chain(self.groups.iter().cloned()) {
            match group.iter().filter(|&&city| is_served(city)).count() {
                // `None` is the least option.
                0 => paid += group.iter().map(|&city| entry(&self.skip_costs, city)).min()??,
                1 => continue,
                _ => return None,
            }
            skipped.extend(group);
        }
        skipped.sort_unstable();
        Some((paid, skipped))
    }

    pub fn drive(&self, vehicle: Option<&Vehicle>, route: &[usize]) -> Option<Trip> {
        let (Some(&first), Some(&last)) = (route.first(), route.last()) else {
            return vehicle.is_some_and(|it| !it.must_be_used).then(Trip::default);
        };
        match vehicle {
            None => {
                holds(self.first_city().is_none_or(|city| city == first))?;
                holds(self.path.and_then(|ends| ends.1).is_none_or(|city| city == last))?;
            }
            Some(Vehicle { allowed, .. }) => {
                holds(allowed.as_ref().is_none_or(|it| route.iter().all(|job| it.contains(job))))?;
            }
        }
        holds(self.is_in_order(route))?;
        let walk = Walk::new(self, vehicle, route);
        let (length, peak_load) = (walk.length(route)?, self.peak_load(route));
        holds(vehicle.and_then(|it| it.max_length).is_none_or(|most| length <= most))?;
        let capacity = vehicle.and_then(|it| it.capacity.as_ref());
        holds(capacity.into_iter().flatten().zip(&peak_load).all(|(most, load)| load <= most))?;

        let mut trip = walk.timed()?;
        trip.services.drain(..usize::from(vehicle.is_some_and(|it| it.first.is_some())));
        trip.services.truncate(route.len());
        trip.cost += vehicle.map_or(0, |it| it.fixed_cost);
        trip.cost += match self.objective {
            Objective::Length => length,
            Objective::Duration => trip.end - trip.start,
            Objective::Makespan | Objective::Penalty => 0,
        };
        Some(Trip { length, peak_load, ..trip })
    }

    fn is_in_order(&self, route: &[usize]) -> bool {
        let is_kept = |before: &[usize], after: &[usize]| {
            let last = route.iter().rposition(|city| before.contains(city));
            let first = route.iter().position(|city| after.contains(city));
            last.zip(first).is_none_or(|(last, first)| last < first)
        };
        self.precedences.iter().all(|(before, after)| is_kept(before, after))
            && self.pairs.iter().all(|pair| is_kept(&[pair.0], &[pair.1]))
    }

    fn peak_load(&self, route: &[usize]) -> Vec<i64> {
        let peak = |dimension: usize| {
            let amount =
                |load: Option<&Vec<i64>>| *load.and_then(|it| it.get(dimension)).unwrap_or(&0);
            let mut load: i64 = route.iter().map(|&city| amount(entry(&self.demands, city))).sum();
            let mut peak = load;
            for &city in route {
                load += amount(entry(&self.supplies, city)) - amount(entry(&self.demands, city));
                for (pickup, delivery, carried) in &self.pairs {
                    let sign = i64::from(*pickup == city) - i64::from(*delivery == city);
                    load += sign * amount(Some(carried));
                }
                peak = peak.max(load);
            }
            peak
        };
        (0..self.dimensions()).map(peak).collect()
    }
}

impl<'a> Walk<'a> {
    fn new(case: &'a Case, vehicle: Option<&'a Vehicle>, route: &[usize]) -> Self {
        let (first, last) = vehicle.map_or((None, None), |it| (it.first, it.last));
        let is_round = vehicle.map_or(case.path.is_none(), |_| first.is_some() && first == last);
        let stops = first.iter().chain(route).copied().chain(last.filter(|_| !is_round)).collect();
        Self { case, vehicle, stops, is_round }
    }

    fn arcs(&self) -> impl Iterator<Item = (usize, usize)> {
        let count = self.stops.len();
        let arcs = count - usize::from(!self.is_round || count == 1);
        (0..arcs).map(move |place| (self.stops[place], self.stops[(place + 1) % count]))
    }

    fn cost(&self, (tail, head): (usize, usize)) -> Option<i64> {
        let costs = self.vehicle.and_then(|it| it.costs.as_ref()).unwrap_or(&self.case.costs);
        costs[tail * self.case.n + head].filter(|_| !self.case.forbidden.contains(&(tail, head)))
    }

    fn travel_time(&self, (tail, head): (usize, usize)) -> Option<i64> {
        match self.vehicle.and_then(|it| it.travel.as_ref()).or(self.case.travel.as_ref()) {
            Some(times) => times[tail * self.case.n + head],
            None => Some(self.cost((tail, head))? * self.case.pace.unwrap_or(1)),
        }
    }

    fn service_time(&self, city: usize) -> i64 {
        let own = self.vehicle.and_then(|it| it.services.as_ref());
        own.map_or_else(|| *entry(&self.case.services, city).unwrap_or(&0), |own| own[city])
    }

    fn length(&self, route: &[usize]) -> Option<i64> {
        for &(tail, head) in &self.case.required {
            let is_ours = route.contains(&tail) || route.contains(&head);
            holds(!is_ours || self.arcs().any(|arc| arc == (tail, head)))?;
        }
        self.arcs().map(|arc| self.cost(arc)).sum()
    }

    /// With its lateness as the cost. For the least duration, every start is tried.
    fn timed(&self) -> Option<Trip> {
        let calendar = Calendar::new(self.case, self.vehicle);
        let earliest = PARTS * self.vehicle.and_then(|it| it.shift).map_or(0, |shift| shift.0);
        let mut best = self.timed_from(earliest, &calendar)?;
        if self.case.objective == Objective::Duration {
            let travel: i64 = self.arcs().filter_map(|arc| self.travel_time(arc)).sum();
            let work = travel + self.stops.iter().map(|&city| self.service_time(city)).sum::<i64>();
            let first = best.start.max(PARTS * (self.case.origin - work));
            let whole = (first..=calendar.last_opening()).step_by(PARTS as usize);
            let with_before = whole.flat_map(|it| it - i64::from(calendar.has_breaks())..=it);
            for start in with_before.filter(|&start| start > earliest) {
                let Some(trip) = self.timed_from(start, &calendar) else { break };
                if trip.end - trip.start < best.end - best.start {
                    best = trip;
                }
                if best.end - best.start == PARTS * work {
                    break;
                }
            }
        }
        let whole = |time: i64| (time + PARTS / 2).div_euclid(PARTS);
        let services = best.services.iter().map(|&(start, end)| (whole(start), whole(end)));
        let (start, end, cost) = (whole(best.start), whole(best.end), whole(best.cost));
        Some(Trip { start, end, cost, services: services.collect(), ..Trip::default() })
    }

    /// In parts of the unit.
    fn timed_from(&self, mut time: i64, calendar: &Calendar) -> Option<Trip> {
        let (mut trip, mut arcs) = (Trip::default(), self.arcs());
        for (place, &city) in self.stops.iter().enumerate() {
            let duration = PARTS * self.service_time(city);
            let start = calendar.service_start(city, time, duration)?;
            time = calendar.finish(start, duration);
            trip.services.push((start, time));
            let is_departure = self.is_round || !self.case.is_job(city);
            trip.cost += if place == 0 && is_departure { 0 } else { self.lateness(city, time) };
            if let Some(arc) = arcs.next() {
                time = calendar.finish(time, PARTS * self.travel_time(arc)?);
            }
        }
        if self.is_round {
            holds(time <= calendar.last_closing(self.stops[0]))?;
            trip.cost += self.lateness(self.stops[0], time);
        }
        holds(time <= PARTS * self.vehicle.and_then(|it| it.shift).map_or(NO_LIMIT, |it| it.1))?;
        Some(Trip { start: trip.services[0].0, end: time, ..trip })
    }

    fn lateness(&self, city: usize, end: i64) -> i64 {
        let due = self.case.dues.iter().find(|due| due.0 == city);
        due.map_or(0, |&(_, time, weight)| weight * (end - PARTS * time).max(0))
    }
}

fn holds(rule: bool) -> Option<()> {
    rule.then_some(())
}
