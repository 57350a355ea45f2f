//! The caller's cities as stops, and the way back.

use std::ops::Range;

use super::{Relation, Stretch, Window};
use crate::model::instance::{Sum, Timing};
use crate::model::options::Objective;
use crate::problem::Reduction;
use crate::problem::reduction::infeasible;
use crate::{City, Instance, Result, memory};

pub(crate) struct Stops {
    /// The cities of each stop. Those of stop 0 open every tour.
    chains: Vec<Vec<usize>>,
    /// The cities that close every tour, before any return to the depot.
    closing: Vec<usize>,
    depot: Option<usize>,
    /// Whether required arcs lead from the opening to the closing, so no stop fits between them.
    is_sealed: bool,
    /// The stop of each city, or 0 if it has none of its own.
    stop_of: Vec<City>,
    pub(super) windows: Vec<Window>,
    /// How long after its start each stop is left, and how long the closing takes.
    stays: Vec<f64>,
    closing_stay: f64,
    /// The stops of each group, and its skip cost.
    pub(super) groups: Vec<(Range<City>, Option<f64>)>,
    pub(super) precedences: Vec<(City, City)>,
    pub(super) required_cost: Sum,
    /// The skip costs of the groups that no tour can visit.
    pub(super) forfeits: Vec<f64>,
}

/// Where a city is: its chain, which is least for the opening and most for the closing, and its
/// place in that.
type Place = (usize, usize);
const OPENING: usize = 0;
const CLOSING: usize = usize::MAX;

impl Stops {
    /// Fails if the rules contradict each other in a way that shows without times.
    pub fn new(instance: &Instance, objective: Objective) -> Result<Self> {
        let n = instance.size();
        memory::check_room(200 * n)?;
        let mut is_pinned = vec![false; n];
        instance.pinned_cities(objective).for_each(|city| is_pinned[city] = true);
        let mut this = Self::with_ends(instance, objective)?;
        let chains = free_chains(instance, &this);
        let mut places: Vec<Place> = vec![(0, 0); n];
        let ends = [(OPENING, &this.chains[0]), (CLOSING, &this.closing)];
        for (chain, cities) in (1..).zip(&chains).chain(ends) {
            cities.iter().enumerate().for_each(|(at, &city)| places[city] = (chain, at));
        }

        let singles =
            (0..n as City).filter(|&city| instance.rules.group_of(city as usize).is_none());
        let singles: Vec<City> = singles.collect();
        let groups = || singles.chunks(1).chain(instance.rules.groups());
        let (mut is_barred, mut is_needed) = (vec![false; n], is_pinned.clone());
        for group in groups() {
            let mut pinned = group.iter().map(|&city| city as usize).filter(|&it| is_pinned[it]);
            if let Some(one) = pinned.next() {
                if let Some(other) = pinned.next() {
                    let (one, other) = (instance.label(one), instance.label(other));
                    return Err(infeasible(format!(
                        "{one} and {other} are in one group, but both must be visited"
                    )));
                }
                group.iter().for_each(|&city| is_barred[city as usize] = city as usize != one);
            }
            is_needed[group[0] as usize] |=
                group.len() == 1 && instance.rules.skip_cost(group).is_none();
        }
        check_for_cycle(instance, &is_needed)?;
        bar_by_places(instance, &places, &is_needed, &mut is_barred)?;

        // Stops that are near in time then lie near in the matrices, which spares the cache.
        let mut by_time: Vec<&[City]> = groups().collect();
        let latest = |group: &[City]| instance.rules.timing(group[0] as usize).latest;
        by_time.sort_by(|a, b| latest(a).total_cmp(&latest(b)));
        for group in by_time {
            let first = this.chains.len() as City;
            let members = || group.iter().map(|&city| city as usize);
            for city in members().filter(|&city| !is_barred[city]) {
                if let (chain @ 1..CLOSING, 0) = places[city] {
                    let chain = &chains[chain - 1];
                    chain.iter().for_each(|&city| this.stop_of[city] = this.chains.len() as City);
                    this.chains.push(chain.clone());
                }
            }
            let is_pinned = members().any(|city| is_pinned[city]);
            let skip_cost = instance.rules.skip_cost(group).filter(|_| !is_pinned);
            if first < this.chains.len() as City {
                this.groups.push((first..this.chains.len() as City, skip_cost));
            } else if !is_pinned {
                this.forfeits.push(skip_cost.ok_or_else(|| {
                    let city = instance.label(group[0] as usize);
                    infeasible(format!(
                        "the precedences leave no place for any city in the group of {city}"
                    ))
                })?);
            }
        }
        let stop = |city: City| this.stop_of[city as usize];
        let pairs = instance.rules.precedences.iter().map(|&(a, b)| (stop(a), stop(b)));
        this.precedences = memory::collect(pairs.filter(|&(a, b)| a != 0 && b != 0 && a != b))?;
        this.add_up_chains(instance, objective, &is_pinned)?;
        Ok(this)
    }

    /// With stop 0 alone.
    fn with_ends(instance: &Instance, objective: Objective) -> Result<Self> {
        let (n, depot) = (instance.size(), instance.visited_depot(objective));
        let (first, last) = instance.path.unwrap_or((depot, depot));
        let last = last.filter(|_| n > 1 || depot.is_some());
        let mut opening: Vec<usize> = first.map_or(Vec::new(), |first| chain_from(instance, first));
        let is_sealed = depot.is_some() && next_of(instance, opening[opening.len() - 1]) == depot
            || depot.is_none() && last.is_some() && opening.last() == last.as_ref();
        // A chain from end to end is a short cycle only if the other cities must be visited.
        let is_whole = is_sealed
            && opening.len() <= n
            && instance.required.len() + usize::from(depot.is_none()) == opening.len();
        if !(is_whole && instance.has_choices()) {
            Reduction::new(instance)?;
        }
        let mut closing = Vec::new();
        if is_sealed {
            closing.extend(depot.is_none().then(|| opening.pop()).flatten());
        } else {
            let mut previous = vec![None; n];
            instance.required.iter().for_each(|&(from, to)| previous[to] = Some(from));
            closing.extend(std::iter::successors(last, |&city| previous[city]));
            closing.reverse();
            closing.truncate(closing.len() - usize::from(depot.is_some()));
        }
        Ok(Self {
            chains: vec![opening],
            closing,
            depot,
            is_sealed,
            stop_of: vec![0; n],
            windows: Vec::new(),
            stays: Vec::new(),
            closing_stay: 0.0,
            groups: vec![(0..1, None)],
            precedences: Vec::new(),
            required_cost: Sum::default(),
            forfeits: Vec::new(),
        })
    }

    /// Sums the costs within the chains, and gives each stop one window and one stay.
    fn add_up_chains(
        &mut self,
        instance: &Instance,
        objective: Objective,
        is_pinned: &[bool],
    ) -> Result<()> {
        let (is_timed, mut sum) = (instance.is_timed(objective), Sum::default());
        let mut add_up = |cities: &[usize], returns: bool| -> Result<(Window, f64)> {
            let mut stretch = Stretch::of(window_of(Timing::FREE));
            let mut service = 0.0;
            for (at, &city) in cities.iter().enumerate() {
                let (mut timing, mut travel) = (instance.rules.timing(city), 0.0);
                if returns && at + 1 == cities.len() {
                    (timing.earliest, timing.service) = (0.0, 0.0);
                }
                if let Some(&from) = cities[..at].last() {
                    let missing = || {
                        let arc = instance.arc_label(from, city);
                        infeasible(format!("{arc} is required, but it is missing or forbidden"))
                    };
                    sum.add(instance.cost(from, city)?.ok_or_else(missing)?);
                    travel = join(instance, from, city, is_timed)?.ok_or_else(missing)?.1;
                }
                if timing.latest < 0.0 && is_pinned[city] {
                    let city = instance.label(city);
                    return Err(infeasible(format!("the window of {city} closes before time 0")));
                }
                let visit = Stretch::of(window_of(timing));
                stretch = if at == 0 { visit } else { stretch.then(service + travel, visit) };
                service = timing.service;
                if stretch.warp > 0.0 {
                    let (city, first) = (instance.label(city), instance.label(cities[0]));
                    return Err(infeasible(format!(
                        "the required arcs from {first} reach {city} after its window closes"
                    )));
                }
            }
            Ok((stretch.window, stretch.duration + service))
        };
        for chain in &self.chains {
            let (window, stay) = add_up(chain, false)?;
            self.windows.push(window);
            self.stays.push(stay);
        }
        self.stays[0] += self.windows[0].earliest;
        let closing: Vec<usize> = self.closing.iter().copied().chain(self.depot).collect();
        let (Window { earliest, latest }, stay) = add_up(&closing, self.depot.is_some())?;
        let earliest = if earliest > 0.0 { earliest + stay } else { 0.0 };
        (self.windows[0], self.closing_stay) = (Window { earliest, latest: latest + stay }, stay);
        self.required_cost = sum;
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.chains.len()
    }

    /// The city that an arc into the stop enters; `None` for the free end of a path.
    pub fn entry(&self, stop: usize) -> Option<usize> {
        if stop == 0 {
            self.closing.first().copied().or(self.depot)
        } else {
            Some(self.chains[stop][0])
        }
    }

    /// The city that an arc out of the stop leaves; `None` for the free start of a path.
    pub fn exit(&self, stop: usize) -> Option<usize> {
        self.chains[stop].last().copied()
    }

    /// The cost and the duration from one stop to another; `None` if no tour has that arc.
    #[inline]
    pub(super) fn arc(
        &self,
        instance: &Instance,
        tail: usize,
        head: usize,
        is_timed: bool,
    ) -> Result<Option<(f64, f64)>> {
        let arc = match (self.exit(tail), self.entry(head)) {
            _ if self.is_sealed && tail + head > 0 => None,
            (None, None) => None,
            (Some(from), Some(to)) if from != to => join(instance, from, to, is_timed)?,
            _ => Some((0.0, 0.0)),
        };
        let stays = self.stays[tail] + if head == 0 { self.closing_stay } else { 0.0 };
        Ok(arc.map(|(cost, travel)| (cost, stays + travel)))
    }

    /// The caller's tour for a tour of stops that begins with stop 0.
    pub fn expand(&self, tour: &[City]) -> Result<Vec<usize>> {
        let cities = tour.iter().flat_map(|&stop| &self.chains[stop as usize]);
        memory::collect(cities.chain(&self.closing).copied())
    }

    /// The stops other than stop 0, in the order in which a list of cities enters them from its depot.
    pub fn reduce(&self, cities: &[usize]) -> Vec<City> {
        let start = cities.iter().position(|&city| Some(city) == self.depot).unwrap_or(0);
        let entered = |&city: &usize| {
            Some(self.stop_of[city]).filter(|&it| it != 0 && self.chains[it as usize][0] == city)
        };
        cities[start..].iter().chain(&cities[..start]).filter_map(entered).collect()
    }
}

/// Half of the leeway that a tour is judged with, so that no rounding makes one of ours late.
fn window_of(timing: Timing) -> Window {
    let leeway = if timing.latest.is_finite() { timing.deadline() - timing.latest } else { 0.0 };
    Window { earliest: timing.earliest, latest: timing.latest + leeway / 2.0 }
}

/// The cost and the travel time of one of the caller's arcs.
#[inline]
fn join(instance: &Instance, from: usize, to: usize, is_timed: bool) -> Result<Option<(f64, f64)>> {
    let Some(cost) = instance.cost(from, to)?.map(|cost| cost.to_f64()) else { return Ok(None) };
    let travel = if is_timed { instance.travel_time(from, to, cost)? } else { Some(0.0) };
    Ok(travel.map(|travel| (cost, travel)))
}

fn next_of(instance: &Instance, city: usize) -> Option<usize> {
    instance.required.range((city, 0)..(city + 1, 0)).next().map(|arc| arc.1)
}

/// The cities along required arcs, until those end or return.
fn chain_from(instance: &Instance, first: usize) -> Vec<usize> {
    let next = |&city: &usize| next_of(instance, city).filter(|&next| next != first);
    std::iter::successors(Some(first), next).take(instance.size() + 1).collect()
}

/// The chains of the cities that are not in stop 0.
fn free_chains(instance: &Instance, ends: &Stops) -> Vec<Vec<usize>> {
    let mut is_first = vec![true; instance.size()];
    let heads = instance.required.iter().map(|arc| &arc.1);
    ends.chains[0]
        .iter()
        .chain(&ends.closing)
        .chain(heads)
        .for_each(|&city| is_first[city] = false);
    (0..instance.size()).filter(|&it| is_first[it]).map(|it| chain_from(instance, it)).collect()
}

fn check_for_cycle(instance: &Instance, is_needed: &[bool]) -> Result<()> {
    if instance.rules.precedences.is_empty() {
        return Ok(());
    }
    let mut before = Relation::empty(instance.size())?;
    instance.rules.precedences.iter().for_each(|&(a, b)| before.set(b, a, true));
    before.sort(|city| is_needed[city as usize]).map(drop).map_err(|cycle| {
        let labels = cycle.iter().chain(&cycle[..1]).map(|&city| instance.label(city as usize));
        let labels: Vec<String> = labels.collect();
        infeasible(format!("the precedences form a cycle: {}", labels.join(" before ")))
    })
}

/// Bars the cities that must come before the opening or after the closing.
fn bar_by_places(
    instance: &Instance,
    places: &[Place],
    is_needed: &[bool],
    is_barred: &mut [bool],
) -> Result<()> {
    for &(before, after) in &instance.rules.precedences {
        let (before, after) = (before as usize, after as usize);
        let (one, other) = (places[before], places[after]);
        let is_settled = one.0 == other.0 || one.0 == CLOSING || other.0 == OPENING;
        if !is_settled || one < other {
            continue;
        }
        if is_needed[before] && is_needed[after] {
            let (first, last) = (instance.label(after), instance.label(before));
            let cause = match (one, other) {
                (_, (OPENING, 0)) => format!("every tour starts at {first}"),
                _ if instance.path.is_some_and(|ends| ends.1 == Some(before)) => {
                    format!("every tour ends at {last}")
                }
                _ => "the required arcs put it later".into(),
            };
            return Err(infeasible(format!("{last} must come before {first}, but {cause}")));
        }
        is_barred[if is_needed[before] { after } else { before }] = true;
    }
    Ok(())
}
