//! Precedences and pairs between stops. They bind only the stops that are visited.

use super::stops::{NONE, Stops};
use crate::base::{DisjointSets, memory};
use crate::model::instance::SetPrecedence;
use crate::problem::{Groups, infeasible};
use crate::routes::tuning::PAIRS_PER_MEMBER;
use crate::{City, Result};

/// The lists by stop are empty if no stop has such a rule.
#[derive(Default)]
pub struct Order {
    predecessors: Vec<Vec<City>>,
    successors: Vec<Vec<City>>,
    /// Precedences between sets that are too large to be listed stop by stop.
    pub sets: Vec<[Vec<City>; 2]>,
    /// The sets that each stop is in, and on which side.
    memberships: Vec<Vec<(u32, usize)>>,
    /// Stops that pairs join: all of them are visited, or none.
    bundles: Parties,
    /// Needed stops that must share a route.
    convoys: Parties,
    /// The stops that have any of these rules.
    pub bound: Vec<City>,
}

/// Disjoint sets of stops.
#[derive(Default)]
struct Parties {
    party_of: Vec<u32>,
    members: Vec<Vec<City>>,
}

/// What the rules of order settle before any search.
pub struct Verdicts {
    pub is_barred: Vec<bool>,
    pub is_needed: Vec<bool>,
}

impl Order {
    /// Fails if the rules contradict each other in a way that shows without times.
    pub fn new(stops: &Stops, groups: &Groups<f64>, verdicts: &mut Verdicts) -> Result<Self> {
        let rules = &stops.instance.rules;
        let mut builder = Builder { stops, groups, verdicts, pairs: Vec::new(), sets: Vec::new() };
        let bundles = builder.bundle_pairs()?;
        let in_pairs = rules.loads.pairs.iter().map(|pair| (pair.pickup, pair.delivery));
        for (before, after) in rules.precedences.iter().copied().chain(in_pairs) {
            builder.add(before as usize, after as usize)?;
        }
        rules.set_precedences.iter().try_for_each(|sets| builder.add_sets(sets))?;
        let Builder { mut pairs, sets, verdicts, .. } = builder;
        pairs.sort_unstable();
        pairs.dedup();
        let mut this = Self { sets, bundles, ..Self::of_pairs(stops.len(), &pairs)? };
        this.list_memberships(stops.len())?;
        if stops.instance.has_vehicles() {
            this.convoys = this.find_convoys(&pairs, &verdicts.is_needed)?;
        }
        if let Some(cycle) = this.find_cycle(&verdicts.is_needed) {
            let labels: Vec<String> =
                cycle.iter().chain(&cycle[..1]).map(|&stop| stops.label(stop)).collect();
            let cycle = labels.join(" before ");
            return Err(infeasible(format!("the precedences form a cycle: {cycle}")));
        }
        for bundle in &this.bundles.members {
            if !verdicts.is_needed[bundle[0] as usize] && !this.can_visit_all(bundle, groups)? {
                bundle.iter().for_each(|&stop| verdicts.is_barred[stop as usize] = true);
            }
        }
        Ok(this)
    }

    /// Whether the stops, in rising order, are of different groups and form no cycle.
    fn can_visit_all(&self, stops: &[City], groups: &Groups<f64>) -> Result<bool> {
        if stops.windows(2).any(|two| groups.of(two[0]) == groups.of(two[1])) {
            return Ok(false);
        }
        let mut pairs = Vec::new();
        for (before, &stop) in (0..).zip(stops) {
            for &next in self.successors(stop) {
                let Ok(after) = stops.binary_search(&next) else { continue };
                let is_reversed = |&(set, side): &(u32, usize)| {
                    side == 0 && self.memberships(stop).contains(&(set, 1))
                };
                if self.memberships(next).iter().any(is_reversed) {
                    return Ok(false);
                }
                memory::push(&mut pairs, (before, after as City))?;
            }
        }
        let all = memory::filled(true, stops.len())?;
        Ok(pairs.len() < 2 || Self::of_pairs(stops.len(), &pairs)?.find_cycle(&all).is_none())
    }

    /// Of `(before, after)` alone.
    pub fn of_pairs(size: usize, pairs: &[(City, City)]) -> Result<Self> {
        let mut this = Self::default();
        if !pairs.is_empty() {
            memory::check_room(16 * pairs.len() + 100 * size)?;
            this.predecessors = memory::filled(Vec::new(), size)?;
            this.successors = memory::filled(Vec::new(), size)?;
            for &(before, after) in pairs {
                this.predecessors[after as usize].push(before);
                this.successors[before as usize].push(after);
            }
        }
        this.bound = memory::collect((0..size as City).filter(|&stop| this.binds(stop)))?;
        Ok(this)
    }

    /// Takes precedences that imply all of its own.
    pub fn replace_pairs(&mut self, other: Self) {
        *self = Self { bundles: std::mem::take(&mut self.bundles), ..other };
    }

    #[inline(always)]
    pub fn predecessors(&self, stop: City) -> &[City] {
        self.predecessors.get(stop as usize).map_or(&[], Vec::as_slice)
    }

    #[inline(always)]
    pub fn successors(&self, stop: City) -> &[City] {
        self.successors.get(stop as usize).map_or(&[], Vec::as_slice)
    }

    /// The predecessors for side 0, and the successors for side 1.
    #[inline(always)]
    pub fn relatives(&self, stop: City, side: usize) -> &[City] {
        if side == 0 { self.predecessors(stop) } else { self.successors(stop) }
    }

    /// As indices into `sets`.
    #[inline(always)]
    pub fn memberships(&self, stop: City) -> &[(u32, usize)] {
        self.memberships.get(stop as usize).map_or(&[], Vec::as_slice)
    }

    /// With the stop itself; empty if it is in no pair.
    #[inline]
    pub fn bundle(&self, stop: City) -> &[City] {
        self.bundles.of(stop)
    }

    #[inline]
    pub fn convoy(&self, stop: City) -> &[City] {
        self.convoys.of(stop)
    }

    #[inline]
    pub fn binds(&self, stop: City) -> bool {
        !(self.predecessors(stop).is_empty()
            && self.successors(stop).is_empty()
            && self.memberships(stop).is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.bound.is_empty()
    }

    pub fn has_pairs(&self) -> bool {
        !self.bundles.members.is_empty()
    }

    /// Whether every rule lies within a bundle.
    pub fn has_only_pairs(&self) -> bool {
        let is_within = |&stop: &City| {
            let bundle = self.bundle(stop);
            self.successors(stop).iter().all(|other| bundle.contains(other))
        };
        self.sets.is_empty() && self.bound.iter().all(is_within)
    }

    /// Every `(before, after)`, with the sets spelt out.
    pub fn pairs(&self) -> impl Iterator<Item = (City, City)> {
        let of_stop = |&stop: &City| self.successors(stop).iter().map(move |&after| (stop, after));
        let of_sets = self.sets.iter().flat_map(|[before, after]| {
            before.iter().flat_map(move |&one| after.iter().map(move |&other| (one, other)))
        });
        self.bound.iter().flat_map(of_stop).chain(of_sets)
    }

    fn list_memberships(&mut self, size: usize) -> Result<()> {
        if self.sets.is_empty() {
            return Ok(());
        }
        memory::check_room(64 * self.sets.iter().flatten().map(Vec::len).sum::<usize>())?;
        self.memberships = memory::filled(Vec::new(), size)?;
        for (set, sides) in (0..).zip(&self.sets) {
            for (side, members) in sides.iter().enumerate() {
                members.iter().for_each(|&stop| self.memberships[stop as usize].push((set, side)));
            }
        }
        self.bound = memory::collect((0..size as City).filter(|&stop| self.binds(stop)))?;
        Ok(())
    }

    fn find_convoys(&self, pairs: &[(City, City)], is_needed: &[bool]) -> Result<Parties> {
        let needed = |stop: &City| is_needed[*stop as usize];
        let mut links =
            memory::collect(pairs.iter().copied().filter(|(a, b)| needed(a) && needed(b)))?;
        for sides in self.sets.iter().filter(|sides| sides.iter().all(|it| it.iter().any(needed))) {
            let members = || sides.iter().flatten().copied().filter(needed);
            members().zip(members().skip(1)).try_for_each(|link| memory::push(&mut links, link))?;
        }
        Parties::joined_by(is_needed.len(), &links)
    }

    /// Needed stops of which each must come before the next, and the last before the first. The
    /// search is depth first, and takes each precedence between sets as a node between its sides.
    fn find_cycle(&self, is_needed: &[bool]) -> Option<Vec<City>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Done,
        }
        let n = is_needed.len();
        let next = |node: usize, at: usize| match node.checked_sub(n) {
            Some(set) => self.sets[set][1].get(at).map(|&stop| Some(stop as usize)),
            None => {
                let (stops, sets) = (self.successors(node as City), self.memberships(node as City));
                let of_set = |&(set, side): &(u32, usize)| (side == 0).then_some(n + set as usize);
                let stop = stops.get(at).map(|&stop| Some(stop as usize));
                stop.or_else(|| sets.get(at - stops.len()).map(of_set))
            }
        };
        let counts = |node: usize| node >= n || is_needed[node];
        let mut marks = vec![Mark::New; if self.is_empty() { 0 } else { n + self.sets.len() }];
        for root in self.bound.iter().map(|&stop| stop as usize).filter(|&stop| counts(stop)) {
            let mut path = Vec::from_iter((marks[root] == Mark::New).then_some((root, 0)));
            while let Some((node, tried)) = path.pop() {
                let Some(child) = next(node, tried) else {
                    marks[node] = Mark::Done;
                    continue;
                };
                marks[node] = Mark::OnPath;
                path.push((node, tried + 1));
                match child.filter(|&child| counts(child)).map(|child| (child, marks[child])) {
                    Some((child, Mark::New)) => path.push((child, 0)),
                    Some((child, Mark::OnPath)) => {
                        let cycle = path.iter().map(|step| step.0).skip_while(|&it| it != child);
                        return Some(cycle.filter(|&it| it < n).map(|it| it as City).collect());
                    }
                    _ => {}
                }
            }
        }
        None
    }
}

impl Parties {
    fn joined_by(size: usize, links: &[(City, City)]) -> Result<Self> {
        if links.is_empty() {
            return Ok(Self::default());
        }
        memory::check_room(64 * links.len() + 16 * size)?;
        let (mut sets, mut is_linked) = (DisjointSets::new(size)?, vec![false; size]);
        for &(one, other) in links {
            sets.join(one, other);
            is_linked[one as usize] = true;
            is_linked[other as usize] = true;
        }
        let mut this = Self { party_of: vec![NONE; size], members: Vec::new() };
        for stop in (0..size as City).filter(|&stop| is_linked[stop as usize]) {
            let root = sets.find(stop) as usize;
            if this.party_of[root] == NONE {
                this.party_of[root] = this.members.len() as u32;
                this.members.push(Vec::new());
            }
            this.party_of[stop as usize] = this.party_of[root];
            this.members[this.party_of[root] as usize].push(stop);
        }
        Ok(this)
    }

    #[inline]
    fn of(&self, stop: City) -> &[City] {
        let party = self.party_of.get(stop as usize);
        party.and_then(|&party| self.members.get(party as usize)).map_or(&[], Vec::as_slice)
    }
}

/// Turns the caller's rules between cities into rules between stops.
struct Builder<'b> {
    stops: &'b Stops<'b>,
    groups: &'b Groups<f64>,
    verdicts: &'b mut Verdicts,
    pairs: Vec<(City, City)>,
    sets: Vec<[Vec<City>; 2]>,
}

impl Builder<'_> {
    fn is_first(&self, city: usize) -> bool {
        self.stops.exits[0] == city as City
    }

    fn is_last(&self, city: usize) -> bool {
        self.stops.entries[0] == city as City && !self.is_first(city)
    }

    fn is_end(&self, city: usize) -> bool {
        self.is_first(city) || self.is_last(city)
    }

    /// A bundle with a needed stop is needed whole, and one with a barred stop is barred whole.
    fn bundle_pairs(&mut self) -> Result<Parties> {
        let (stops, mut links) = (self.stops, Vec::new());
        for pair in &stops.instance.rules.loads.pairs {
            let cities = [pair.pickup as usize, pair.delivery as usize];
            for [own, partner] in [cities, [cities[1], cities[0]]] {
                match (stops.stop_of(own), stops.stop_of(partner)) {
                    (Some(one), Some(other)) if one != other => {
                        memory::push(&mut links, (one, other))?
                    }
                    (Some(_), Some(_)) => {}
                    (Some(stop), None) if self.is_end(partner) => self.require(stop)?,
                    (None, None) if self.is_end(partner) == self.is_end(own) => {}
                    (_, None) if !self.is_end(partner) => self.bar(own, || {
                        let [own, partner] = [own, partner].map(|city| stops.instance.label(city));
                        format!(
                            "{own} is in a pair with {partner}, whose group is served by another"
                        )
                    })?,
                    _ => {}
                }
            }
        }
        let bundles = Parties::joined_by(stops.len(), &links)?;
        for bundle in &bundles.members {
            if bundle.iter().any(|&stop| self.verdicts.is_needed[stop as usize]) {
                bundle.iter().try_for_each(|&stop| self.require(stop))?;
            }
        }
        Ok(bundles)
    }

    /// Makes every plan visit the stop, and so no other of its group.
    fn require(&mut self, stop: City) -> Result<()> {
        let stops = self.stops;
        let why = || format!("a pair needs {}, which cannot be visited", stops.label(stop));
        if self.verdicts.is_barred[stop as usize] {
            return Err(infeasible(why()));
        }
        self.verdicts.is_needed[stop as usize] = true;
        let mut mates = self.groups.cities(self.groups.of(stop)).filter(|&mate| mate != stop);
        mates.try_for_each(|mate| self.bar(stops.entries[mate as usize] as usize, why))
    }

    /// Keeps every plan from visiting the city. Fails for this reason if all must.
    fn bar(&mut self, city: usize, why: impl Fn() -> String) -> Result<()> {
        match self.stops.stop_of(city) {
            Some(stop) if !self.verdicts.is_needed[stop as usize] => {
                self.verdicts.is_barred[stop as usize] = true;
            }
            None if !self.is_end(city) => {}
            _ => return Err(infeasible(why())),
        }
        Ok(())
    }

    fn add(&mut self, before: usize, after: usize) -> Result<()> {
        let stops = self.stops;
        let but = |cause: &str, city: usize| {
            let [before, after, city] = [before, after, city].map(|it| stops.instance.label(it));
            format!("{before} must come before {after}, but {cause} {city}")
        };
        if self.is_first(after) {
            return self.bar(before, || but("every tour starts at", after));
        }
        if self.is_last(before) {
            return self.bar(after, || but("every tour ends at", before));
        }
        let Some((one, other)) = stops.stop_of(before).zip(stops.stop_of(after)) else {
            return Ok(());
        };
        if one == other {
            let met = stops.members(one).iter().find(|&&it| [before, after].contains(&(it as _)));
            if met != Some(&(before as City)) {
                return Err(infeasible(but("required arcs lead to it from", after)));
            }
        } else if self.groups.of(one) != self.groups.of(other) {
            memory::push(&mut self.pairs, (one, other))?;
        }
        Ok(())
    }

    /// Ends and chains have cases of their own, so their precedences are spelt out.
    fn add_sets(&mut self, SetPrecedence { before, after }: &SetPrecedence) -> Result<()> {
        let stops = self.stops;
        let is_small =
            before.len() * after.len() <= PAIRS_PER_MEMBER * (before.len() + after.len());
        let plain_stop = |&city: &City| {
            let stop = stops.stop_of(city as usize).filter(|_| !is_small);
            stop.filter(|&stop| stops.members(stop).len() == 1)
        };
        for &one in before.iter().filter(|city| plain_stop(city).is_none()) {
            after.iter().try_for_each(|&other| self.add(one as usize, other as usize))?;
        }
        for &other in after.iter().filter(|city| plain_stop(city).is_none()) {
            let mut plain = before.iter().filter(|city| plain_stop(city).is_some());
            plain.try_for_each(|&one| self.add(one as usize, other as usize))?;
        }
        let before = memory::collect(before.iter().filter_map(plain_stop))?;
        let after = memory::collect(after.iter().filter_map(plain_stop))?;
        if !before.is_empty() && !after.is_empty() {
            memory::push(&mut self.sets, [before, after])?;
        }
        Ok(())
    }
}
