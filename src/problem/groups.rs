//! Choices among cities: a tour visits one city of each group, or pays to skip the group.

use std::ops::Range;

use super::cycle;
use crate::{City, Cost, Result, memory};

pub(crate) type Group = u32;

/// Cities, numbered group after group, and the price of skipping each group. A city that is no
/// alternative to another is a group of one.
#[derive(Default)]
pub(crate) struct Groups<Price = Cost> {
    /// Each group's first city, and the end of the last.
    starts: Vec<City>,
    group_of: Vec<Group>,
    skip_costs: Vec<Option<Price>>,
}

impl<Price: Copy> Groups<Price> {
    /// From the number of cities and the skip cost of each group.
    pub fn new(groups: impl Iterator<Item = (usize, Option<Price>)>) -> Result<Self> {
        let mut this = Self { starts: vec![0], group_of: Vec::new(), skip_costs: Vec::new() };
        for (group, (size, skip_cost)) in (0..).zip(groups) {
            (0..size).try_for_each(|_| memory::push(&mut this.group_of, group))?;
            memory::push(&mut this.starts, this.group_of.len() as City)?;
            memory::push(&mut this.skip_costs, skip_cost)?;
        }
        Ok(this)
    }

    pub fn count(&self) -> usize {
        self.skip_costs.len()
    }

    pub fn city_count(&self) -> usize {
        self.group_of.len()
    }

    pub fn all(&self) -> Range<Group> {
        0..self.count() as Group
    }

    #[inline]
    pub fn cities(&self, group: Group) -> Range<City> {
        self.starts[group as usize]..self.starts[group as usize + 1]
    }

    #[inline]
    pub fn of(&self, city: City) -> Group {
        self.group_of[city as usize]
    }

    /// `None` if the group must be visited.
    #[inline]
    pub fn skip_cost(&self, group: Group) -> Option<Price> {
        self.skip_costs[group as usize]
    }

    /// Whether the group leaves a tour any choice.
    pub fn is_open(&self, group: Group) -> bool {
        self.cities(group).len() > 1 || self.skip_cost(group).is_some()
    }

    /// The number of cities in such groups.
    pub fn open_cities(&self) -> usize {
        self.all().filter(|&group| self.is_open(group)).map(|group| self.cities(group).len()).sum()
    }

    /// The groups that every tour visits.
    pub fn needed(&self) -> impl Iterator<Item = Group> {
        self.all().filter(|&group| self.skip_cost(group).is_none())
    }

    pub fn skip_costs(&self) -> impl Iterator<Item = Price> + Clone {
        self.skip_costs.iter().flatten().copied()
    }

    /// The same groups, with their skip costs as `code` turns them into integers.
    pub fn coded(&self, code: impl Fn(Price) -> Cost) -> Result<Groups> {
        Ok(Groups {
            starts: memory::collect(self.starts.iter().copied())?,
            group_of: memory::collect(self.group_of.iter().copied())?,
            skip_costs: memory::collect(self.skip_costs.iter().map(|cost| cost.map(&code)))?,
        })
    }
}

impl Groups {
    /// The arcs of a tour and the skip costs of the groups that it lacks.
    pub fn length(&self, order: &[City], cost: impl Fn(City, City) -> Cost) -> Cost {
        let saved = |city| self.skip_cost(self.of(city)).unwrap_or(0);
        let arcs = cycle::arcs(order);
        let arcs: Cost = arcs.map(|(tail, head)| cost(tail, head) - saved(tail)).sum();
        arcs + self.skip_costs().sum::<Cost>()
    }

    /// The best city to make a tour alone, unless two groups are needed.
    pub fn best_alone(&self, cost: impl Fn(City, City) -> Cost) -> Option<City> {
        let cities = match self.needed().take(2).collect::<Vec<_>>()[..] {
            [] => 0..self.city_count() as City,
            [only] => self.cities(only),
            _ => return None,
        };
        cities.min_by_key(|&city| cost(city, city) - self.skip_cost(self.of(city)).unwrap_or(0))
    }
}
