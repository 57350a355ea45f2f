//! Generalised subtour constraints (Fischetti, Salazar González and Toth, 1997): a tour must leave
//! a set that has all of one group and none of another, unless it skips one of the two.
//!
//! The most violated set for two groups is a minimum cut between their cities.

use crate::City;
use crate::lp::{Bits, Effort};
use crate::problem::{Group, Groups};
use crate::proof::network::Network;

/// A smaller violation is not worth a row.
const VIOLATION: f64 = 1e-3;
pub(super) const ZERO: f64 = 1e-6;

/// The arcs out of the set and the skips of the two groups add up to 1 or more.
pub(super) struct GroupCut {
    pub set: Bits,
    pub groups: [Group; 2],
}

impl GroupCut {
    #[inline]
    pub fn holds(&self, city: City) -> bool {
        self.set.contains(city as usize)
    }
}

/// A fractional tour.
pub(super) struct FractionalTour<'a> {
    pub groups: &'a Groups,
    /// By city.
    pub visits: Vec<f64>,
    pub network: Network,
}

impl FractionalTour<'_> {
    fn visited(&self, group: Group) -> f64 {
        self.groups.cities(group).map(|city| self.visits[city as usize]).sum()
    }

    /// The groups that make the strongest cuts when they are outside: those that are wholly
    /// visited, and at one city.
    pub fn roots(&self) -> Vec<Group> {
        let firmness = |&group: &Group| {
            let cities = self.groups.cities(group).map(|city| self.visits[city as usize]);
            let firmness = 4.0 * self.visited(group) + cities.fold(0.0, f64::max);
            let is_open = self.groups.skip_cost(group).is_some();
            (-(firmness / VIOLATION).round() as i64, is_open, self.groups.cities(group).len())
        };
        let mut roots: Vec<Group> = self.groups.all().collect();
        roots.sort_by_cached_key(firmness);
        roots
    }

    /// Violated cuts with `outer` outside, each set once.
    pub fn cuts(&self, outer: Group, effort: &mut Effort) -> Vec<GroupCut> {
        let (groups, mut found) = (self.groups, Vec::<(f64, GroupCut)>::new());
        // No violated set holds a city that is wholly visited and reaches the outer group in full.
        // Flow may end at such cities, which keeps the later searches local.
        let mut is_sink = Bits::new(self.visits.len());
        groups.cities(outer).for_each(|city| is_sink.insert(city as usize));
        for inner in groups.all().filter(|&inner| inner != outer) {
            let demand = self.visited(inner) + self.visited(outer) - 1.0;
            if demand < VIOLATION || effort.is_spent() {
                continue;
            }
            let (sources, ends_at) = (groups.cities(inner), |city| is_sink.contains(city as usize));
            let cut = self.network.short_cut(sources.clone(), ends_at, |_| false, demand, effort);
            let Some((violation, set)) = cut.filter(|cut| cut.0 >= VIOLATION) else {
                let whole = sources.map(|it| it as usize).find(|&it| self.visits[it] > 1.0 - ZERO);
                whole.inspect(|&city| is_sink.insert(city));
                continue;
            };
            let cut =
                (violation, GroupCut { set: self.with_idle_mates(set), groups: [inner, outer] });
            match found.iter_mut().find(|other| other.1.set.words == cut.1.set.words) {
                Some(other) if other.0 < violation => *other = cut,
                Some(_) => {}
                None => found.push(cut),
            }
        }
        found.into_iter().map(|(_, cut)| cut).collect()
    }

    /// Adds the unvisited cities of the groups that are visited inside the set alone. Otherwise
    /// the next solution would slip past the cut through them.
    fn with_idle_mates(&self, mut set: Bits) -> Bits {
        for city in set.iter().collect::<Vec<_>>() {
            let mates = self.groups.cities(self.groups.of(city as City)).map(|mate| mate as usize);
            if mates.clone().all(|mate| set.contains(mate) || self.visits[mate] <= ZERO) {
                mates.for_each(|mate| set.insert(mate));
            }
        }
        set
    }
}
