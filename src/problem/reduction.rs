//! The caller's cities as the nodes that a solver sees, and the way back.
//!
//! Each chain of required arcs becomes one node, entered where the chain begins and left where it
//! ends. A path is a cycle through one more city, the gate, whose arcs cost nothing; fixing an end
//! requires its arc to or from the gate. A city that every tour visits puts the rest of its group
//! out of the problem.

use super::Groups;
use crate::model::instance::{Length, Sum};
use crate::model::options::Objective;
use crate::{City, Error, Instance, Result, memory};

/// The node of a city that has none.
const NO_NODE: City = City::MAX;

pub(crate) struct Reduction {
    /// The caller's cities and the gate, node after node.
    members: Vec<City>,
    /// Where each node begins in `members`, and where the last one ends.
    starts: Vec<u32>,
    /// By city, with the gate last.
    node_of: Vec<City>,
    /// A path's gate, numbered after the caller's cities.
    gate: Option<City>,
    depot: City,
    /// The nodes by group, with the caller's skip costs. [`Reduction::new`] makes none.
    pub groups: Groups<f64>,
    /// What the required arcs cost together.
    pub required_cost: Sum,
    /// How many of the caller's costs every tour pays beside those.
    pub free_arcs: usize,
}

impl Reduction {
    /// To one cycle through all nodes. Fails if the constraints contradict each other.
    pub fn new(instance: &Instance) -> Result<Self> {
        let n = instance.size();
        let gate = instance.path.map(|_| n);
        let required_cost = sum_required_arcs(instance)?;
        let (first, last) = instance.path.unwrap_or_default();
        let gate_arcs = gate.zip(first).into_iter().chain(last.zip(gate));
        let arcs = instance.required.iter().copied().chain(gate_arcs);
        let links = Links::new(instance, n + usize::from(gate.is_some()), arcs)?;
        // Required arcs that make a whole tour have no first city: any will do.
        let whole_tour = links.previous.iter().all(Option::is_some).then_some(0);
        let mut this = Self::of_chains(instance, &links, links.firsts().chain(whole_tour))?;
        this.check_for_short_cycle(instance, |_| false)?;
        this.gate = gate.map(|gate| gate as City);
        this.required_cost = required_cost;
        let arcs = if gate.is_some() { n - 1 } else { n };
        this.free_arcs = arcs.saturating_sub(instance.required.len());
        Ok(this)
    }

    /// To one cycle through a node of each group that is not skipped.
    pub fn with_groups(instance: &Instance) -> Result<Self> {
        Self::new(instance)?.grouped(instance, instance.pinned_cities(Objective::Length))
    }

    /// To jobs in groups, for routes that begin and end at `ends`. Those cities get no node, and
    /// there is no gate. Required arcs from or to them, and all costs, are left to the solver.
    pub fn of_jobs(instance: &Instance, ends: &[usize]) -> Result<Self> {
        let mut is_end = memory::filled(false, instance.size())?;
        ends.iter().for_each(|&end| is_end[end] = true);
        let required = instance.required.iter().copied();
        let between_jobs = required.clone().filter(|&(from, to)| !is_end[from] && !is_end[to]);
        let links = Links::new(instance, instance.size(), between_jobs)?;
        let firsts = links.firsts().filter(|&city| !is_end[city as usize]);
        let this = Self::of_chains(instance, &links, firsts)?;
        this.check_for_short_cycle(instance, |city| is_end[city])?;
        this.grouped(instance, required.flat_map(<[usize; 2]>::from).chain(ends.iter().copied()))
    }

    fn of_chains(
        instance: &Instance,
        links: &Links,
        firsts: impl Iterator<Item = City>,
    ) -> Result<Self> {
        let count = links.next.len();
        let mut members = memory::with_capacity(count)?;
        let mut starts = memory::with_capacity(count + 1)?;
        let mut node_of = memory::filled(NO_NODE, count)?;
        for first in firsts {
            let node = starts.len() as City;
            starts.push(members.len() as u32);
            let after = |&city: &City| links.next[city as usize].filter(|&next| next != first);
            for city in std::iter::successors(Some(first), after) {
                node_of[city as usize] = node;
                members.push(city);
            }
        }
        starts.push(members.len() as u32);
        Ok(Self {
            members,
            starts,
            node_of,
            gate: None,
            depot: instance.depot() as City,
            groups: Groups::default(),
            required_cost: Sum::default(),
            free_arcs: 0,
        })
    }

    fn check_for_short_cycle(
        &self,
        instance: &Instance,
        is_end: impl Fn(usize) -> bool,
    ) -> Result<()> {
        match (0..instance.size()).find(|&city| self.node_of[city] == NO_NODE && !is_end(city)) {
            None => Ok(()),
            Some(city) => Err(infeasible(format!(
                "the required arcs close a short cycle through {}",
                instance.label(city)
            ))),
        }
    }

    /// Numbers the nodes group by group. Those with a `pinned` city, which every tour visits, come
    /// first, each as a group of one that cannot be skipped.
    fn grouped(self, instance: &Instance, pinned: impl Iterator<Item = usize>) -> Result<Self> {
        let (n, rules) = (instance.size(), &instance.rules);
        let mut is_pinned = memory::filled(false, n)?;
        pinned.for_each(|city| is_pinned[city] = true);
        let mut nodes = memory::with_capacity(self.size())?;
        nodes.extend(
            self.nodes().filter(|&node| self.entry(node).is_none_or(|city| is_pinned[city])),
        );
        let mut groups = memory::filled((1, None), nodes.len())?;
        let mut add = |cities: &[City]| {
            let mut pinned = cities.iter().filter(|&&city| is_pinned[city as usize]);
            match [pinned.next(), pinned.next()] {
                [None, _] => {
                    nodes.extend(cities.iter().map(|&city| self.node_of[city as usize]));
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
        Ok(Self {
            free_arcs: groups.len(),
            groups: Groups::new(groups.into_iter())?,
            ..self.restricted(&nodes)?
        })
    }

    /// The reduction to some of the nodes alone, numbered in that order, and with no groups. The
    /// gate's is among them.
    pub fn restricted(&self, nodes: &[City]) -> Result<Self> {
        let mut members = memory::with_capacity(self.members.len())?;
        let mut starts = memory::with_capacity(nodes.len() + 1)?;
        let mut node_of = memory::filled(NO_NODE, self.node_of.len())?;
        starts.push(0);
        for (new, cities) in (0..).zip(nodes.iter().map(|&old| self.members(old))) {
            cities.iter().for_each(|&city| node_of[city as usize] = new);
            members.extend_from_slice(cities);
            starts.push(members.len() as u32);
        }
        Ok(Self { members, starts, node_of, groups: Groups::default(), ..*self })
    }

    /// The plain reduction without some cities, each of which is a node of its own.
    pub fn without(self, omitted: &[usize]) -> Result<Self> {
        if omitted.is_empty() {
            return Ok(self);
        }
        let mut is_kept = memory::filled(true, self.size())?;
        omitted.iter().for_each(|&city| is_kept[self.node_of[city] as usize] = false);
        let kept = memory::collect(self.nodes().filter(|&node| is_kept[node as usize]))?;
        Ok(Self { free_arcs: self.free_arcs - omitted.len(), ..self.restricted(&kept)? })
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn nodes(&self) -> std::ops::Range<City> {
        0..self.size() as City
    }

    /// Whether the nodes of [`Reduction::new`] are the caller's own cities.
    pub fn is_identity(&self) -> bool {
        self.gate.is_none() && self.size() == self.node_of.len()
    }

    /// The cities of a node, in the order of their required arcs. One may be the gate.
    #[inline]
    pub fn members(&self, node: City) -> &[City] {
        &self.members[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }

    /// The node that holds one of the caller's cities, if any does.
    #[inline]
    pub fn node_of(&self, city: usize) -> Option<City> {
        Some(self.node_of[city]).filter(|&node| node != NO_NODE)
    }

    /// The node that is entered at one of the caller's cities, if any is.
    #[inline]
    pub fn entered_at(&self, city: usize) -> Option<City> {
        self.node_of(city).filter(|&node| self.members(node)[0] == city as City)
    }

    /// The caller's city that an arc into `node` enters; `None` for the gate.
    #[inline]
    pub fn entry(&self, node: City) -> Option<usize> {
        self.unless_gate(self.members[self.starts[node as usize] as usize])
    }

    /// The caller's city that an arc out of `node` leaves; `None` for the gate.
    #[inline]
    pub fn exit(&self, node: City) -> Option<usize> {
        self.unless_gate(self.members[self.starts[node as usize + 1] as usize - 1])
    }

    /// The caller's arc for one of a plain problem, which is its own if there is no `reduction`.
    /// `None` at a path's free end.
    #[inline]
    pub fn callers_arc(reduction: Option<&Self>, tail: City, head: City) -> Option<(usize, usize)> {
        reduction
            .map_or(Some((tail as usize, head as usize)), |it| it.exit(tail).zip(it.entry(head)))
    }

    /// The caller's cost between two nodes; `None` if the arc is missing. From a node to itself, it
    /// is the cost of a tour of this node alone.
    #[inline]
    pub fn cost(&self, instance: &Instance, tail: City, head: City) -> Result<Option<Length>> {
        match (self.exit(tail), self.entry(head)) {
            (Some(from), Some(to)) if from != to => instance.cost(from, to),
            // The gate alone would be a path with no city. That matters only if no other is needed.
            (None, None) if self.groups.needed().nth(1).is_none() => Ok(None),
            _ => Ok(Some(Length::Int(0))),
        }
    }

    /// The node that holds a path's gate.
    pub fn gate(&self) -> Option<City> {
        self.gate.map(|gate| self.node_of[gate as usize])
    }

    /// The arc between nodes for one of the caller's, unless the chains rule that out or hide it.
    pub fn reduce_arc(&self, from: usize, to: usize) -> Option<(City, City)> {
        let (tail, head) = (self.node_of(from)?, self.entered_at(to)?);
        (self.exit(tail) == Some(from) && tail != head).then_some((tail, head))
    }

    /// The nodes in the order in which the caller's list meets their entries, and of each group only
    /// the first.
    pub fn reduce_tour(&self, tour: &[usize]) -> Vec<City> {
        let cities = self.gate.map(|gate| gate as usize).into_iter().chain(tour.iter().copied());
        let mut is_met = vec![false; self.groups.count()];
        let is_first = |&node: &City| {
            is_met.is_empty()
                || !std::mem::replace(&mut is_met[self.groups.of(node) as usize], true)
        };
        cities.filter_map(|city| self.entered_at(city)).filter(is_first).collect()
    }

    /// The caller's tour: a path from its first city, or a cycle from its depot or, if it leaves
    /// that out, from its lowest city.
    pub fn expand_tour(&self, tour: &[City]) -> Result<Vec<usize>> {
        let mut cities = memory::with_capacity(self.members.len())?;
        for &node in tour {
            cities.extend(self.members(node).iter().map(|&city| city as usize));
        }
        let first = self.gate.unwrap_or(self.depot) as usize;
        let lowest = || (0..cities.len()).min_by_key(|&at| cities[at]);
        let start = cities.iter().position(|&city| city == first).or_else(lowest);
        cities.rotate_left(start.unwrap_or(0));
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

/// Each city's required successor and predecessor.
struct Links {
    next: Vec<Option<City>>,
    previous: Vec<Option<City>>,
}

impl Links {
    fn new(
        instance: &Instance,
        count: usize,
        arcs: impl Iterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let (mut next, mut previous) = (memory::filled(None, count)?, memory::filled(None, count)?);
        for (from, to) in arcs {
            let same_tail = next[from].replace(to as City).map(|head| (from, head as usize));
            let same_head = previous[to].replace(from as City).map(|tail| (tail as usize, to));
            if let Some((tail, head)) = same_tail.or(same_head) {
                let rival = instance.arc_label(tail, head);
                return Err(conflict(instance, (from, to), &format!("so is {rival}")));
            }
        }
        Ok(Self { next, previous })
    }

    /// The cities that begin a chain.
    fn firsts(&self) -> impl Iterator<Item = City> {
        (0..self.next.len() as City).filter(|&city| self.previous[city as usize].is_none())
    }
}

/// Fails if one of them is of no use to any tour.
fn sum_required_arcs(instance: &Instance) -> Result<Sum> {
    let (first, last) = instance.path.unwrap_or_default();
    let mut sum = Sum::default();
    for &(from, to) in &instance.required {
        let Some(cost) = instance.cost(from, to)? else {
            return Err(conflict(instance, (from, to), "it is missing or forbidden"));
        };
        if Some(to) == first || Some(from) == last {
            let why = "it leads into the path's first city or out of its last";
            return Err(conflict(instance, (from, to), why));
        }
        sum.add(cost);
    }
    Ok(sum)
}

fn conflict(instance: &Instance, (from, to): (usize, usize), why: &str) -> Error {
    infeasible(format!("{} is required, but {why}", instance.arc_label(from, to)))
}

pub(crate) fn infeasible(cause: String) -> Error {
    Error::Infeasible(format!("no tour exists: {cause}"))
}
