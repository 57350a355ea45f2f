//! The order of a plan: precedences between cities and between sets, and pairs.

use super::Judge;
use crate::{City, Result, memory};

impl Judge<'_> {
    pub(super) fn check_order(&mut self) -> Result<()> {
        let rules = &self.instance.rules;
        let mut broken = Vec::new();
        let mut check = |before: City, after: City| match self.disorder(before, after) {
            Some(position) => memory::push(&mut broken, (position, before, after)),
            None => Ok(()),
        };
        rules.precedences.iter().try_for_each(|&(before, after)| check(before, after))?;
        for sets in &rules.set_precedences {
            // Each city is held against the extreme of the other set, in place of all its cities.
            let placed = |&city: &City| Some((self.position(city as usize)?, city));
            let last_before = sets.before.iter().filter_map(placed).max();
            let first_after = sets.after.iter().filter_map(placed).min();
            let Some(((_, last), (_, first))) = last_before.zip(first_after) else { continue };
            sets.after.iter().try_for_each(|&after| check(last, after))?;
            let elsewhere = sets.before.iter().filter(|&&before| self.are_apart(before, last));
            elsewhere.into_iter().try_for_each(|&before| check(before, first))?;
        }
        // The first city that comes too soon is named first.
        broken.sort_unstable();
        broken.dedup();
        for (_, before, after) in broken {
            self.report_disorder("a precedence", before, after)?;
        }
        rules.loads.pairs.iter().try_for_each(|pair| self.check_pair(pair.pickup, pair.delivery))
    }

    /// The position of `after`, if both are visited and it does not follow on the same route.
    pub(super) fn disorder(&self, before: City, after: City) -> Option<usize> {
        let (first, second) = (self.position(before as usize)?, self.position(after as usize)?);
        (second < first || self.are_apart(before, after)).then_some(second)
    }

    /// Whether both are visited, on different routes.
    fn are_apart(&self, one: City, other: City) -> bool {
        let positions = self.position(one as usize).zip(self.position(other as usize));
        positions.is_some_and(|(one, other)| self.route_at(one) != self.route_at(other))
    }

    fn check_pair(&mut self, pickup: City, delivery: City) -> Result<()> {
        let is_visited = |city: City| self.position(city as usize).is_some();
        let (visited, absent, role) = match (is_visited(pickup), is_visited(delivery)) {
            (true, false) => (pickup as usize, delivery as usize, "delivery"),
            (false, true) => (delivery as usize, pickup as usize, "pickup"),
            _ if self.disorder(pickup, delivery).is_none() => return Ok(()),
            _ => return self.report_disorder("a pair", pickup, delivery),
        };
        let (one, other) = (self.instance.label(visited), self.instance.label(absent));
        self.report_city(
            absent,
            format!("{} visits {one} but not its {role}, {other}", self.whole()),
        )
    }

    fn report_disorder(&mut self, rule: &str, before: City, after: City) -> Result<()> {
        let [first, second] = [before, after].map(|city| self.instance.label(city as usize));
        let how = if self.are_apart(before, after) { ", on the same route" } else { "" };
        let whole = self.whole();
        let message = format!("{whole} breaks {rule}: {first} must come before {second}{how}");
        self.report_city(after as usize, message)
    }
}
