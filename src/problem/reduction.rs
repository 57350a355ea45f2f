//! Paths and required arcs, reduced to a plain cycle.
//!
//! A path is a cycle through one more city, the gate, whose arcs cost nothing; fixing an end
//! requires its arc to or from the gate. Each chain of required arcs then becomes one city,
//! entered where the chain begins and left where it ends.

use crate::model::instance::Sum;
use crate::{City, Error, Instance, Result, memory};

pub(crate) struct Reduction {
    /// The caller's cities and the gate, chain after chain.
    members: Vec<City>,
    /// Where each chain begins in `members`, and where the last one ends.
    starts: Vec<u32>,
    /// The chain of each of the caller's cities.
    chain_of: Vec<City>,
    /// A path's gate, numbered after the caller's cities.
    gate: Option<City>,
    depot: City,
    /// What the required arcs cost together.
    pub required_cost: Sum,
    /// How many of the caller's arcs a tour has between its chains.
    pub free_arcs: usize,
}

impl Reduction {
    /// Fails if the constraints contradict each other.
    pub fn new(instance: &Instance) -> Result<Self> {
        let n = instance.size();
        let gate = instance.path.map(|_| n);
        let count = n + usize::from(gate.is_some());
        let (next, previous, required_cost) = link_required_arcs(instance, count)?;

        let mut members = memory::with_capacity(count)?;
        let mut starts = memory::with_capacity(count + 1)?;
        let mut chain_of = memory::filled(City::MAX, count)?;
        let firsts = (0..count as City).filter(|&city| previous[city as usize].is_none());
        // Required arcs that make a whole tour have no first city: any will do.
        let whole_tour = previous.iter().all(Option::is_some).then_some(0);
        for first in firsts.chain(whole_tour) {
            let chain = starts.len() as City;
            starts.push(members.len() as u32);
            let after = |&city: &City| next[city as usize].filter(|&next| next != first);
            for city in std::iter::successors(Some(first), after) {
                chain_of[city as usize] = chain;
                members.push(city);
            }
        }
        if let Some(city) = chain_of[..n].iter().position(|&chain| chain == City::MAX) {
            let city = instance.label(city);
            return Err(infeasible(format!(
                "the required arcs close a short cycle through {city}"
            )));
        }
        starts.push(members.len() as u32);
        let arcs = if gate.is_some() { n - 1 } else { n };
        let free_arcs = arcs.saturating_sub(instance.required.len());
        let gate = gate.map(|gate| gate as City);
        Ok(Self {
            members,
            starts,
            chain_of,
            gate,
            depot: instance.depot() as City,
            required_cost,
            free_arcs,
        })
    }

    /// The reduction to some of the chains alone, numbered in that order. The gate's is among them.
    pub fn restricted(&self, chains: impl Iterator<Item = City>) -> Result<Self> {
        let (mut members, mut starts) = (memory::with_capacity(self.members.len())?, vec![0]);
        let mut chain_of = memory::filled(City::MAX, self.chain_of.len())?;
        for (new, old) in (0..).zip(chains.map(|chain| chain as usize)) {
            let cities = &self.members[self.starts[old] as usize..self.starts[old + 1] as usize];
            cities.iter().for_each(|&city| chain_of[city as usize] = new);
            members.extend_from_slice(cities);
            memory::push(&mut starts, members.len() as u32)?;
        }
        Ok(Self { members, starts, chain_of, ..*self })
    }

    /// The number of cities in the plain problem.
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether the plain problem's cities are the caller's own.
    pub fn is_identity(&self) -> bool {
        self.gate.is_none() && self.size() == self.members.len()
    }

    /// The caller's city that an arc into `city` enters; `None` for the gate.
    #[inline]
    pub fn entry(&self, city: City) -> Option<usize> {
        self.unless_gate(self.members[self.starts[city as usize] as usize])
    }

    /// The caller's city that an arc out of `city` leaves; `None` for the gate.
    #[inline]
    pub fn exit(&self, city: City) -> Option<usize> {
        self.unless_gate(self.members[self.starts[city as usize + 1] as usize - 1])
    }

    /// The caller's arc for one of a plain problem, which is its own if there is no `reduction`.
    /// `None` at a path's free end.
    #[inline]
    pub fn callers_arc(reduction: Option<&Self>, tail: City, head: City) -> Option<(usize, usize)> {
        reduction
            .map_or(Some((tail as usize, head as usize)), |it| it.exit(tail).zip(it.entry(head)))
    }

    /// The city of the plain problem that holds a path's gate.
    pub fn gate(&self) -> Option<City> {
        self.gate.map(|gate| self.chain_of[gate as usize])
    }

    /// The plain problem's arc for one of the caller's, unless the chains rule that out or hide it.
    pub fn reduce_arc(&self, from: usize, to: usize) -> Option<(City, City)> {
        let (tail, head) = (self.chain_of[from], self.chain_of[to]);
        let joins = self.exit(tail) == Some(from) && self.entry(head) == Some(to);
        (joins && tail != head).then_some((tail, head))
    }

    /// The chains in the order in which the caller's tour meets their entries.
    pub fn reduce_tour(&self, tour: &[usize]) -> Vec<City> {
        let cities = self.gate.into_iter().chain(tour.iter().map(|&city| city as City));
        let begun_at = |city: City| {
            let chain = self.chain_of[city as usize];
            (self.members[self.starts[chain as usize] as usize] == city).then_some(chain)
        };
        cities.filter_map(begun_at).collect()
    }

    /// The caller's tour: a cycle from its depot, or a path from its first city.
    pub fn expand_tour(&self, tour: &[City]) -> Result<Vec<usize>> {
        let mut cities = memory::with_capacity(self.members.len())?;
        for &chain in tour {
            let range =
                self.starts[chain as usize] as usize..self.starts[chain as usize + 1] as usize;
            cities.extend(self.members[range].iter().map(|&city| city as usize));
        }
        let first = self.gate.unwrap_or(self.depot) as usize;
        let at = cities.iter().position(|&city| city == first).unwrap_or(0);
        cities.rotate_left(at);
        if self.gate.is_some() {
            cities.remove(0);
        }
        Ok(cities)
    }

    #[inline]
    fn unless_gate(&self, member: City) -> Option<usize> {
        (Some(member) != self.gate).then_some(member as usize)
    }
}

type Links = Vec<Option<City>>;

/// Each city's required successor and predecessor, and the cost of those arcs.
fn link_required_arcs(instance: &Instance, count: usize) -> Result<(Links, Links, Sum)> {
    let (mut next, mut previous) = (memory::filled(None, count)?, memory::filled(None, count)?);
    let mut sum = Sum::default();
    let (first, last) = instance.path.unwrap_or_default();
    for &(from, to) in &instance.required {
        let conflict = |why: &str| {
            Err(infeasible(format!("{} is required, but {why}", instance.arc_label(from, to))))
        };
        let Some(cost) = instance.cost(from, to)? else {
            return conflict("it is missing or forbidden");
        };
        if Some(to) == first || Some(from) == last {
            return conflict("it leads into the path's first city or out of its last");
        }
        if let Some(other) = next[from].replace(to as City) {
            return conflict(&format!("so is {}", instance.arc_label(from, other as usize)));
        }
        if let Some(other) = previous[to].replace(from as City) {
            return conflict(&format!("so is {}", instance.arc_label(other as usize, to)));
        }
        sum.add(cost);
    }
    let gate = count - 1;
    for (from, to) in
        [first.map(|city| (gate, city)), last.map(|city| (city, gate))].into_iter().flatten()
    {
        (next[from], previous[to]) = (Some(to as City), Some(from as City));
    }
    Ok((next, previous, sum))
}

pub(crate) fn infeasible(cause: String) -> Error {
    Error::Infeasible(format!("no tour exists: {cause}"))
}
