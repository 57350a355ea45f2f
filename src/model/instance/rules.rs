//! What a tour must keep to beyond its arcs: a depot, order, and choices among cities. Times, loads
//! and vehicles have their own files.

use super::{Fleet, Instance, Loads, Times, Timing, Vehicle};
use crate::base::refuse;
use crate::model::options::Objective;
use crate::{City, Result, memory};

const NO_GROUP: u32 = u32::MAX;

/// The lists by city stay empty until a rule needs them.
#[derive(Default)]
pub(crate) struct Rules {
    pub depot: Option<usize>,
    /// `(before, after)`, as given.
    pub precedences: Vec<(City, City)>,
    pub set_precedences: Vec<SetPrecedence>,
    pub times: Times,
    pub loads: Loads,
    pub fleet: Fleet,
    group_of: Vec<u32>,
    /// The groups' cities, group after group, and where each group ends among them.
    members: Vec<City>,
    group_ends: Vec<u32>,
    skip_costs: Vec<f64>,
}

/// Every visited city of one set comes before every visited one of the other. The sets are
/// ascending, disjoint and not empty.
pub(crate) struct SetPrecedence {
    pub before: Vec<City>,
    pub after: Vec<City>,
}

impl Rules {
    pub fn timing(&self, city: usize) -> Timing {
        self.times.timing(city)
    }

    pub fn group_of(&self, city: usize) -> Option<usize> {
        self.group_of.get(city).filter(|&&group| group != NO_GROUP).map(|&group| group as usize)
    }

    pub fn group(&self, index: usize) -> &[City] {
        let start = index.checked_sub(1).map_or(0, |before| self.group_ends[before]);
        &self.members[start as usize..self.group_ends[index] as usize]
    }

    pub fn groups(&self) -> impl ExactSizeIterator<Item = &[City]> {
        (0..self.group_ends.len()).map(|index| self.group(index))
    }

    /// The price of leaving out a city in no group, or all cities of a group; `None` if one of
    /// them has no price.
    pub fn skip_cost(&self, cities: &[City]) -> Option<f64> {
        cities.iter().try_fold(f64::INFINITY, |least, &city| {
            let cost = self.skip_costs.get(city as usize).filter(|cost| cost.is_finite())?;
            Some(least.min(*cost))
        })
    }

    /// Takes the groups and the skip costs of other rules.
    pub fn copy_choices(&mut self, other: &Self) -> Result<()> {
        // `add_group` counts on the room for every city.
        self.members = memory::with_capacity(other.group_of.len())?;
        self.members.extend(&other.members);
        self.group_of = memory::copy(&other.group_of)?;
        self.group_ends = memory::copy(&other.group_ends)?;
        self.skip_costs = memory::copy(&other.skip_costs)?;
        Ok(())
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut set_precedences = memory::with_capacity(self.set_precedences.len())?;
        for SetPrecedence { before, after } in &self.set_precedences {
            let (before, after) = (memory::copy(before)?, memory::copy(after)?);
            set_precedences.push(SetPrecedence { before, after });
        }
        let mut copy = Self {
            depot: self.depot,
            precedences: memory::copy(&self.precedences)?,
            set_precedences,
            times: self.times.try_clone()?,
            loads: self.loads.try_clone()?,
            fleet: self.fleet.try_clone()?,
            ..Self::default()
        };
        copy.copy_choices(self)?;
        Ok(copy)
    }
}

impl Instance<'_> {
    /// Makes a round trip start and end at this city, in place of city 0. Order and time count
    /// from it, and it is never left out. A path has no depot.
    pub fn set_depot(&mut self, city: usize) -> Result<&mut Self> {
        self.check_city(city)?;
        if self.path.is_some() {
            refuse!("a path has no depot: make {} its first city", self.label(city));
        }
        self.rules.depot = Some(city);
        Ok(self)
    }

    /// Makes `before` come somewhere before `after`, if both are visited.
    ///
    /// ```
    /// let mut line = atsp::Instance::from_fn(4, |i, j| if j == i + 1 { 1.0 } else { 5.0 })?;
    /// line.add_precedence(3, 1)?.add_precedence(1, 2)?;
    /// assert_eq!(atsp::solve(&line, &atsp::Options::new())?.tour(), [0, 3, 1, 2]);
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn add_precedence(&mut self, before: usize, after: usize) -> Result<&mut Self> {
        self.check_city(before).and(self.check_city(after))?;
        if before == after {
            refuse!("{} cannot come before itself", self.label(before));
        }
        memory::push(&mut self.rules.precedences, (before as City, after as City))?;
        Ok(self)
    }

    /// Makes every visited city of `before` come before every visited one of `after`. It takes
    /// memory for the two lists, and not for their pairs.
    pub fn add_precedences(&mut self, before: &[usize], after: &[usize]) -> Result<&mut Self> {
        let set_of = |cities: &[usize]| -> Result<Vec<City>> {
            cities.iter().try_for_each(|&city| self.check_city(city))?;
            let mut set = memory::collect(cities.iter().map(|&city| city as City))?;
            set.sort_unstable();
            set.dedup();
            Ok(set)
        };
        let (before, after) = (set_of(before)?, set_of(after)?);
        if let Some(&city) = before.iter().find(|city| after.binary_search(city).is_ok()) {
            refuse!("{} cannot come before itself", self.label(city as usize));
        }
        match (&before[..], &after[..]) {
            ([], _) | (_, []) => {}
            (&[before], &[after]) => memory::push(&mut self.rules.precedences, (before, after))?,
            _ => memory::push(&mut self.rules.set_precedences, SetPrecedence { before, after })?,
        }
        Ok(self)
    }

    /// Makes a tour visit exactly one of these cities. A city can be in one group only.
    pub fn add_group(&mut self, cities: &[usize]) -> Result<&mut Self> {
        if cities.is_empty() {
            refuse!("a group needs at least one city");
        }
        cities.iter().try_for_each(|&city| self.check_city(city))?;
        if self.rules.group_of.is_empty() {
            let n = self.size();
            self.rules.members = memory::with_capacity(n)?;
            self.rules.group_of = memory::filled(NO_GROUP, n)?;
        }
        let Rules { group_of, members, group_ends, .. } = &mut self.rules;
        let group = group_ends.len() as u32;
        memory::push(group_ends, (members.len() + cities.len()) as u32)?;
        for (done, &city) in cities.iter().enumerate() {
            if group_of[city] != NO_GROUP {
                let fault =
                    if group_of[city] == group { "twice in one group" } else { "in two groups" };
                cities[..done].iter().for_each(|&city| group_of[city] = NO_GROUP);
                group_ends.pop();
                refuse!("{} is {fault}", self.label(city));
            }
            group_of[city] = group;
        }
        members.extend(cities.iter().map(|&city| city as City));
        Ok(self)
    }

    /// Lets a tour leave out the city, which adds `cost` to its length. An infinite cost takes
    /// that back. A group may be left out if all its cities may, for the least of their costs.
    pub fn set_skip_cost(&mut self, city: usize, cost: f64) -> Result<&mut Self> {
        self.check_city(city)?;
        if cost.is_nan() || cost == f64::NEG_INFINITY {
            refuse!("the skip cost of {} is {cost}", self.label(city));
        }
        let n = self.size();
        memory::filled_once(&mut self.rules.skip_costs, f64::INFINITY, n)?[city] = cost;
        Ok(self)
    }

    /// The city that a round trip is returned from.
    pub(crate) fn depot(&self) -> usize {
        self.rules.depot.unwrap_or(0)
    }

    /// Refuses what cannot be told until all rules and the objective are known.
    pub(crate) fn check_rules(&self, objective: Objective) -> Result<()> {
        if objective == Objective::Duration && self.rules.times.has_dues() {
            refuse!(
                "the objective \"duration\" does not combine with due dates: use \"length\", \
                 \"makespan\" or \"penalty\""
            );
        }
        if self.has_vehicles() { self.check_fleet() } else { Ok(()) }
    }

    /// Whether a plan has times, even if they bind nothing.
    pub(crate) fn is_timed(&self, objective: Objective) -> bool {
        let mut vehicles = self.rules.fleet.kinds.iter().map(|kind| &kind.vehicle);
        matches!(objective, Objective::Makespan | Objective::Duration)
            || self.rules.times.are_given()
            || vehicles.any(Vehicle::is_timed)
    }

    /// Whether the order or the time of visits can decide what a plan is worth or whether it is
    /// allowed, beyond the arcs between them. Service times with no deadline cannot.
    pub(crate) fn has_order_rules(&self, objective: Objective) -> bool {
        let Rules { precedences, set_precedences, times, loads, .. } = &self.rules;
        // Times that are missing or negative close an arc, or have to be refused.
        let has_doubtful_times = match &times.travel_times {
            Some(own) => {
                times.are_given() && (own.source.may_be_missing() || !own.forbidden.is_empty())
            }
            None => times.can_delay() && self.source.may_be_negative(),
        };
        objective != Objective::Length
            || self.has_vehicles()
            || !(precedences.is_empty() && set_precedences.is_empty() && loads.pairs.is_empty())
            || times.has_deadlines()
            || times.has_dues()
            || has_doubtful_times
    }

    /// Whether a tour may leave cities out.
    pub(crate) fn has_choices(&self) -> bool {
        let Rules { members, group_ends, skip_costs, .. } = &self.rules;
        members.len() > group_ends.len() || skip_costs.iter().any(|cost| cost.is_finite())
    }

    /// The depot, if every tour visits it. City 0 by default may be left out like any other,
    /// unless order or time count from it.
    pub(crate) fn visited_depot(&self, objective: Objective) -> Option<usize> {
        let is_counted_from = || self.has_order_rules(objective) || self.rules.times.can_delay();
        if self.has_vehicles() || self.path.is_some() {
            return None;
        }
        self.rules.depot.or_else(|| is_counted_from().then_some(0))
    }

    /// The cities that every tour visits, whatever their groups and skip costs; some repeat.
    pub(crate) fn pinned_cities(&self, objective: Objective) -> impl Iterator<Item = usize> {
        let (first, last) = self.path.unwrap_or_default();
        let ends = [first, last, self.visited_depot(objective)].into_iter().flatten();
        ends.chain(self.required.iter().flat_map(|&(from, to)| [from, to]))
    }
}
