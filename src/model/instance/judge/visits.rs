//! Who is visited, and by whom: repeated and missing cities, groups, skip costs and skills.

use super::{ABSENT, Judge, Route};
use crate::{City, Length, NEXT_ROUTE, Result, memory};

impl Judge<'_> {
    pub(super) fn check_visits(&mut self) -> Result<()> {
        let (instance, rules) = (self.instance, &self.instance.rules);
        let count = self.find_positions()?;
        if count == instance.size() && !instance.has_choices() {
            return Ok(());
        }
        if count == 0 && instance.has_choices() && !instance.has_vehicles() {
            self.report(None, 1.0, "the tour has no city".into())?;
        }
        let depot = instance.visited_depot(self.objective).filter(|_| instance.has_choices());
        let lost_depot = depot.filter(|&depot| self.position(depot).is_none());
        if let Some(depot) = lost_depot {
            let message = format!("the tour is missing its depot, {}", instance.label(depot));
            self.report_city(depot, message)?;
        }
        rules.groups().try_for_each(|group| self.check_choice(group))?;
        for city in (0..instance.size()).filter(|&city| rules.group_of(city).is_none()) {
            if !rules.fleet.is_end(city) && Some(city) != lost_depot {
                self.check_choice(&[city as City])?;
            }
        }
        self.found.skipped.sort_unstable();
        Ok(())
    }

    /// Returns the number of different cities.
    fn find_positions(&mut self) -> Result<usize> {
        let mut count = 0;
        for (at, &city) in (0..).zip(self.plan).filter(|&(_, &city)| city != NEXT_ROUTE) {
            if self.positions[city] == ABSENT {
                self.positions[city] = at;
                count += 1;
            } else {
                let message = format!("{} repeats {}", self.whole(), self.instance.label(city));
                self.report_city(city, message)?;
            }
        }
        if self.instance.has_vehicles() {
            let mut route = 0;
            self.route_at = memory::collect(self.plan.iter().map(|&city| {
                route += u32::from(city == NEXT_ROUTE);
                route
            }))?;
        }
        Ok(count)
    }

    /// Of a group, or a city in none, one is visited or the skip cost is paid.
    fn check_choice(&mut self, cities: &[City]) -> Result<()> {
        let (instance, whole) = (self.instance, self.whole());
        let mut chosen = None;
        for city in cities.iter().map(|&city| city as usize) {
            match (self.position(city), chosen) {
                (None, _) => {}
                (Some(_), None) => chosen = Some(city),
                (Some(_), Some(chosen)) => {
                    let (one, other) = (instance.label(chosen), instance.label(city));
                    let fault = format!("visits both {one} and {other}, which are in one group");
                    self.report_city(city, format!("{whole} {fault}"))?;
                }
            }
        }
        if chosen.is_some() {
            return Ok(());
        }
        let Some(cost) = instance.rules.skip_cost(cities) else {
            let (city, what) =
                (cities[0] as usize, if cities.len() > 1 { "the group of " } else { "" });
            return self
                .report_city(city, format!("{whole} is missing {what}{}", instance.label(city)));
        };
        self.sums.skips.add(Length::Float(cost));
        cities.iter().try_for_each(|&city| memory::push(&mut self.found.skipped, city as usize))
    }

    /// Whether a vehicle is used, and for jobs that it may serve.
    pub(super) fn check_use(&mut self, route: &Route) -> Result<()> {
        let (vehicle, jobs) = (route.vehicle, &self.plan[route.positions.clone()]);
        if !jobs.is_empty() {
            self.sums.fixed.add(Length::Float(vehicle.fixed_cost));
        } else if vehicle.must_be_used {
            self.report(
                None,
                1.0,
                format!("{} must be used, but has no job", self.subject(route)),
            )?;
        }
        for &city in jobs.iter().filter(|&&city| !vehicle.may_serve(city)) {
            let (subject, job) = (self.subject(route), self.instance.label(city));
            self.report_city(city, format!("{subject} is not allowed to serve {job}"))?;
        }
        Ok(())
    }
}
