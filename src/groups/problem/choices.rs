//! The caller's groups and skip costs as a problem with choices, and the way back.
//!
//! It stacks on [`Reduction`]: a chain of required arcs, or a path's gate, is a group of one that
//! cannot be skipped. A city that every tour visits puts the rest of its group out of the problem.

use super::Groups;
use crate::model::instance::Length;
use crate::model::options::Objective;
use crate::problem::reduction::infeasible;
use crate::problem::{Coding, Reduction, Units};
use crate::{City, Cost, Instance, Result, memory};

const NOBODY: City = City::MAX;

pub(crate) struct Choices<'a> {
    pub instance: &'a Instance<'a>,
    /// Its skip costs only tell which groups have one: see [`Choices::coded_groups`].
    pub groups: Groups,
    /// By group, in the caller's terms.
    pub skip_costs: Vec<Option<f64>>,
    reduction: Reduction,
    /// What the reduction calls each city.
    chains: Vec<City>,
    /// The caller's cities where each city is entered and left; [`NOBODY`] for a path's free end.
    doors: Vec<[City; 2]>,
    /// The city that is entered at each of the caller's, or [`NOBODY`].
    entered_at: Vec<City>,
}

impl<'a> Choices<'a> {
    /// Fails if the constraints contradict each other.
    pub fn new(instance: &'a Instance<'a>) -> Result<Self> {
        let (n, rules) = (instance.size(), &instance.rules);
        let mut reduction = Reduction::new(instance)?;
        let mut is_pinned = memory::filled(false, n)?;
        instance.pinned_cities(Objective::Length).for_each(|city| is_pinned[city] = true);
        let door = |chain| {
            [reduction.entry(chain), reduction.exit(chain)]
                .map(|city| city.map_or(NOBODY, |city| city as City))
        };
        let mut chain_of = memory::filled(NOBODY, n)?;
        let (mut chains, mut groups) = (memory::with_capacity(n + 1)?, Vec::new());
        for chain in 0..reduction.size() as City {
            let [entry, _] = door(chain);
            if entry == NOBODY || is_pinned[entry as usize] {
                chains.push(chain);
                memory::push(&mut groups, (1, None))?;
            } else {
                chain_of[entry as usize] = chain;
            }
        }
        let mut add = |cities: &[City]| {
            let mut pinned = cities.iter().filter(|&&city| is_pinned[city as usize]);
            match [pinned.next(), pinned.next()] {
                [None, _] => {
                    chains.extend(cities.iter().map(|&city| chain_of[city as usize]));
                    memory::push(&mut groups, (cities.len(), rules.skip_cost(cities)))
                }
                [Some(_), None] => Ok(()),
                [Some(&one), Some(&other)] => {
                    let [one, other] = [one, other].map(|city| instance.label(city as usize));
                    Err(infeasible(format!(
                        "both {one} and {other} must be visited, but they are in one group"
                    )))
                }
            }
        };
        rules.groups().try_for_each(&mut add)?;
        let mut singles = (0..n).filter(|&city| rules.group_of(city).is_none());
        singles.try_for_each(|city| add(&[city as City]))?;

        let doors = memory::collect(chains.iter().map(|&chain| door(chain)))?;
        let mut entered_at = chain_of;
        entered_at.fill(NOBODY);
        for (city, &[entry, _]) in (0..).zip(&doors).filter(|(_, door)| door[0] != NOBODY) {
            entered_at[entry as usize] = city;
        }
        reduction.free_arcs = groups.len();
        Ok(Self {
            instance,
            groups: Groups::new(groups.iter().map(|&(size, cost)| (size, cost.map(|_| 0))))?,
            skip_costs: memory::collect(groups.iter().map(|group| group.1))?,
            reduction,
            chains,
            doors,
            entered_at,
        })
    }

    /// The groups, with their skip costs as `code` turns them into integers.
    pub fn coded_groups(&self, code: impl Fn(f64) -> Cost) -> Result<Groups> {
        let sizes = self.groups.all().map(|group| self.groups.cities(group).len());
        Groups::new(sizes.zip(self.skip_costs.iter().map(|cost| cost.map(&code))))
    }

    pub fn units(&self, coding: &Coding) -> Units {
        coding.units(&self.reduction)
    }

    /// The caller's city that an arc into `city` enters; `None` for a path's free end.
    #[inline]
    pub fn entry(&self, city: City) -> Option<usize> {
        Some(self.doors[city as usize][0]).filter(|&door| door != NOBODY).map(|door| door as usize)
    }

    /// The caller's city that an arc out of `city` leaves; `None` for a path's free end.
    #[inline]
    pub fn exit(&self, city: City) -> Option<usize> {
        Some(self.doors[city as usize][1]).filter(|&door| door != NOBODY).map(|door| door as usize)
    }

    /// The city that holds a path's gate.
    pub fn gate(&self) -> Option<City> {
        let gate = self.reduction.gate()?;
        self.chains.iter().position(|&chain| chain == gate).map(|city| city as City)
    }

    /// The city that is entered at one of the caller's, if any is.
    #[inline]
    pub fn entered_at(&self, city: usize) -> Option<City> {
        Some(self.entered_at[city]).filter(|&city| city != NOBODY)
    }

    /// `None` if the arc is missing.
    #[inline]
    pub fn cost(&self, tail: City, head: City) -> Result<Option<Length>> {
        match (self.exit(tail), self.entry(head)) {
            (Some(from), Some(to)) if from != to => self.instance.cost(from, to),
            // The gate alone would be a path with no city. That matters only if no other is needed.
            (None, None) if self.groups.needed().nth(1).is_none() => Ok(None),
            _ => Ok(Some(Length::Int(0))),
        }
    }

    /// Gives this problem's arc for one of the caller's, unless the reductions rule that out.
    pub fn arc_reducer(&self) -> Result<impl Fn(City, City) -> Option<(City, City)>> {
        let mut left_at = memory::filled(None, self.entered_at.len())?;
        for city in 0..self.doors.len() as City {
            self.exit(city).inspect(|&door| left_at[door] = Some(city));
        }
        Ok(move |from: City, to: City| left_at[from as usize].zip(self.entered_at(to as usize)))
    }

    /// The reduction to the plain problem of some cities, numbered in their order.
    pub fn reduction_to(&self, cities: &[City]) -> Result<Reduction> {
        self.reduction.restricted(cities.iter().map(|&city| self.chains[city as usize]))
    }

    /// What one of the caller's lists says of this problem: the first city that it has of each
    /// group. It may lack groups that are needed.
    pub fn reduce_tour(&self, tour: &[usize]) -> Result<Vec<City>> {
        let mut is_met = memory::filled(false, self.groups.count())?;
        let gate = (0..self.doors.len() as City).find(|&city| self.entry(city).is_none());
        let cities = gate.into_iter().chain(tour.iter().filter_map(|&city| self.entered_at(city)));
        let is_first =
            |&city: &City| !std::mem::replace(&mut is_met[self.groups.of(city) as usize], true);
        memory::collect(cities.filter(is_first))
    }

    /// The caller's tour.
    pub fn expand_tour(&self, order: &[City]) -> Result<Vec<usize>> {
        let chains = memory::collect(order.iter().map(|&city| self.chains[city as usize]))?;
        let mut tour = self.reduction.expand_tour(&chains)?;
        self.instance.turn_to_depot(&mut tour);
        Ok(tour)
    }
}
