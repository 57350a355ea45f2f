//! The form of a caller's list of cities, before any rule is asked.

use super::ABSENT;
use crate::base::refuse;
use crate::{Error, Instance, NEXT_ROUTE, Result, memory};

impl Instance<'_> {
    /// Turns a round trip so that it starts at the depot or, if it leaves that out, at the city
    /// with the lowest number.
    pub(crate) fn turn_to_depot(&self, tour: &mut [usize]) {
        tour.rotate_left(self.position_of_depot(tour));
    }

    pub(super) fn position_of_depot(&self, tour: &[usize]) -> usize {
        if self.path.is_some() || self.has_vehicles() {
            return 0;
        }
        (0..tour.len()).min_by_key(|&at| (tour[at] != self.depot(), tour[at])).unwrap_or(0)
    }

    /// Refuses `what` if it has a city out of range, a vehicle's end, or too many routes.
    pub(super) fn check_list(&self, list: &[usize], what: &str) -> Result<()> {
        let (n, mut routes) = (self.size(), 1);
        for &city in list {
            if city == NEXT_ROUTE {
                routes += 1;
            } else if city >= n {
                let in_list = |error| Error::InvalidArgument(format!("in {what}, {error}"));
                return self.check_city(city).map_err(in_list);
            } else if self.rules.fleet.is_end(city) {
                let city = self.label(city);
                refuse!(
                    "{what} lists {city}, the end of a vehicle: routes are listed without ends"
                );
            }
        }
        match self.vehicle_count() {
            0 if routes > 1 => refuse!("{what} has {routes} routes, but there are no vehicles"),
            count if routes > count.max(1) => {
                refuse!("{what} has {routes} routes, but the fleet has only {count}")
            }
            _ if list.len() >= ABSENT as usize => refuse!("{what} has {} entries", list.len()),
            _ => Ok(()),
        }
    }

    /// Refuses `what` unless it is an order of all the cities but the ends of vehicles.
    pub(crate) fn check_each_city_once(&self, tour: &[usize], what: &str) -> Result<()> {
        self.check_list(tour, what)?;
        let is_end = |city| self.rules.fleet.is_end(city);
        let mut seen = memory::collect((0..self.size()).map(is_end))?;
        let jobs = seen.iter().filter(|&&is_end| !is_end).count();
        let (mut faults, mut count) = (Vec::new(), 0);
        for &city in tour.iter().filter(|&&city| city != NEXT_ROUTE) {
            count += 1;
            if std::mem::replace(&mut seen[city], true) && faults.is_empty() {
                faults.push(format!("repeats {}", self.label(city)));
            }
        }
        if let Some(city) = seen.iter().position(|&seen| !seen) {
            faults.push(format!("is missing {}", self.label(city)));
        }
        if count != jobs {
            faults.push(format!("has {count} cities in place of {jobs}"));
        }
        if !faults.is_empty() {
            refuse!("{what} {}", faults.join(" and "));
        }
        Ok(())
    }

    /// Where each city is in `what`, or `u32::MAX`. Refuses a bad list, and a repeated city.
    pub(crate) fn positions_in(&self, tour: &[usize], what: &str) -> Result<Vec<u32>> {
        self.check_list(tour, what)?;
        let mut positions = memory::filled(ABSENT, self.size())?;
        for (at, &city) in (0..).zip(tour).filter(|&(_, &city)| city != NEXT_ROUTE) {
            if std::mem::replace(&mut positions[city], at) != ABSENT {
                refuse!("{what} repeats {}", self.label(city));
            }
        }
        Ok(positions)
    }
}
