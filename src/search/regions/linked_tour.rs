//! The tour of the whole problem, and parts of it that are improved on their own.
//!
//! A part frees some links. The paths between them become its cities, so any tour of the part
//! gives a tour of the whole. Two parts that change at once can leave subtours, but those are so
//! long that patching them costs next to nothing.

use super::cover::CycleCover;
use super::ends::{End, OPEN, entries, of_arc, other_end, pair};
use super::{LinkCosts, LinkDirection, LinkGraph};
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory, tour};

pub(crate) struct LinkedTour {
    mate: Vec<End>,
    /// Twice each city's place in the tour, plus 1 if the tour leaves it by its even end.
    place: Vec<u32>,
    /// The sum of the links' costs.
    pub length: Cost,
}

/// What was made of a part.
pub(super) struct Change<'a> {
    pub ends: &'a [End],
    /// In the part's own numbers.
    pub mate: &'a [End],
    pub gain: Cost,
}

impl LinkedTour {
    /// From a tour of the run, which knows the cities by their names.
    pub fn from_given(given: &[City], costs: LinkCosts) -> Result<Self> {
        let numbers = tour::places(costs.names)?;
        let number = |&name: &City| numbers.get(name as usize).copied().unwrap_or(name);
        if costs.direction != LinkDirection::Turnable {
            return Self::from_order(&memory::collect(given.iter().map(number))?, costs);
        }
        let entry = |name: End| 2 * number(&(name / 2)) + (name & 1);
        let mut mate = memory::filled(OPEN, 2 * given.len())?;
        tour::arcs(given).for_each(|(a, b)| pair(&mut mate, other_end(entry(a)), entry(b)));
        Self::from_mates(mate, costs)
    }

    pub fn from_order(order: &[City], costs: LinkCosts) -> Result<Self> {
        let mut mate = memory::filled(OPEN, 2 * order.len())?;
        tour::arcs(order).map(|(i, j)| of_arc(i, j)).for_each(|(a, b)| pair(&mut mate, a, b));
        Self::from_mates(mate, costs)
    }

    pub(super) fn from_mates(mate: Vec<End>, costs: LinkCosts) -> Result<Self> {
        let links = (0..).zip(&mate).filter(|&(end, &other)| end < other);
        let length = links.map(|(end, &other)| costs.link(end, other)).sum();
        let mut tour = Self { place: memory::filled(0, mate.len() / 2)?, mate, length };
        tour.number_places();
        Ok(tour)
    }

    pub fn order(&self) -> Result<Vec<City>> {
        let mut order = memory::filled(0, self.place.len())?;
        (0..).zip(&self.place).for_each(|(city, place)| order[*place as usize / 2] = city);
        Ok(order)
    }

    /// Offers the tour to the run in its better direction, unless it uses a missing arc.
    pub fn offer(&self, costs: LinkCosts, run: &mut Run) -> Result<()> {
        let is_doubled = costs.direction == LinkDirection::Undirected;
        if (!is_doubled || costs.is_symmetric)
            && self.length >> u32::from(is_doubled) >= run.length()
        {
            return Ok(());
        }
        run.clock().charge(self.mate.len() * (work::LINKED_END + work::LINK / 2));
        let (mut order, mut length) = (self.order()?, self.length);
        if is_doubled && costs.is_symmetric {
            length /= 2;
            if order.iter().any(|&city| costs.is_turnable(city) && self.exit(city) & 1 == 0) {
                order.reverse();
            }
        } else if is_doubled {
            let forwards = tour::length(&costs, &order);
            length = forwards.min(self.length - forwards);
            if length < forwards {
                order.reverse();
            }
        }
        let is_present = |(tail, head)| match costs.direction {
            LinkDirection::Turnable => costs.link(self.exit(tail), other_end(self.exit(head))),
            _ => costs.arc(tail, head),
        } < costs.penalty;
        if length < run.length() && (length < costs.penalty || tour::arcs(&order).all(is_present)) {
            for city in &mut order {
                *city = match costs.direction {
                    LinkDirection::Turnable => 2 * costs.name(*city) + (!self.exit(*city) & 1),
                    _ => costs.name(*city),
                };
            }
            run.offer(&order, length);
        }
        Ok(())
    }

    pub(super) fn mate(&self, end: End) -> End {
        self.mate[end as usize]
    }

    pub(super) fn exit(&self, city: City) -> End {
        other_end(2 * city + (self.place[city as usize] & 1))
    }

    /// The ends of the part that frees the link out of each of `cities`. Its city `i` is entered
    /// at `ends[2i]` and left at `ends[2i + 1]`, and the tour visits its cities in that order.
    pub(super) fn part(&self, cities: &[City]) -> Result<Vec<End>> {
        let mut exits = memory::collect(
            cities.iter().map(|&city| (self.place[city as usize], self.exit(city))),
        )?;
        exits.sort_unstable();
        let before = exits.last().into_iter().chain(&exits);
        memory::collect(before.zip(&exits).flat_map(|(before, exit)| [self.mate(before.1), exit.1]))
    }

    /// Takes over the changes of parts that share no link; if they clash too much, the best one.
    pub(super) fn splice(
        &mut self,
        changes: &[Change],
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<()> {
        let Some(best) = changes.iter().max_by_key(|change| change.gain) else { return Ok(()) };
        let apply = |mate: &mut [End], change: &Change| {
            for (&end, &other) in change.ends.iter().zip(change.mate) {
                mate[end as usize] = change.ends[other as usize];
            }
        };
        let mut mate = memory::collect(self.mate.iter().copied())?;
        changes.iter().for_each(|change| apply(&mut mate, change));
        let gain = changes.iter().map(|change| change.gain).sum();
        if !self.adopt(mate, gain, best.gain, graph, costs, run)? {
            apply(&mut self.mate, best);
            self.length -= best.gain;
            self.number_places();
        }
        Ok(())
    }

    /// Takes over from `other` each group of nearby differences that gains. Where two
    /// searches went on from the same tour, that adds up their gains.
    pub fn cross(
        &mut self,
        other: &Self,
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<()> {
        let mut mate = memory::collect(self.mate.iter().copied())?;
        let differs = (0..mate.len() as End).map(|end| self.mate(end) != other.mate(end));
        let (mut waiting, mut total) = (memory::collect(differs)?, 0);
        let mut group = memory::with_capacity(mate.len())?;
        for first in 0..mate.len() as End {
            let mut take = |&end: &End| std::mem::take(&mut waiting[end as usize]);
            group.clear();
            group.extend(Some(first).filter(&mut take));
            let (mut done, mut twice_the_gain) = (0, 0);
            while let Some(&end) = group.get(done) {
                let (ours, theirs) = (self.mate(end), other.mate(end));
                twice_the_gain += costs.link(end, ours) - costs.link(end, theirs);
                let near =
                    graph.links(end).iter().map(|link| link.end).take(tuning::NEAR_DIFFERENCES);
                group.extend(
                    [ours, theirs, other_end(end)].into_iter().chain(near).filter(&mut take),
                );
                done += 1;
            }
            if twice_the_gain > 0 {
                group.iter().for_each(|&end| mate[end as usize] = other.mate(end));
                total += twice_the_gain / 2;
            }
        }
        self.adopt(mate, total, 1, graph, costs, run).map(drop)
    }

    /// Patches cycles that are `gain` shorter than the tour, and takes them if `least` of that is left.
    fn adopt(
        &mut self,
        mut mate: Vec<End>,
        gain: Cost,
        least: Cost,
        graph: &LinkGraph,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<bool> {
        let (mut cycles, mut costs) = (CycleCover::of(&mate)?, costs);
        costs.unlisted = None;
        run.clock().charge(mate.len() * work::LINKED_END);
        let gain = gain - cycles.patch(&mut mate, graph, costs, run)?;
        let pays = cycles.count == 1 && gain >= least;
        if pays {
            self.mate = mate;
            self.length -= gain;
            self.number_places();
        }
        Ok(pays)
    }

    fn number_places(&mut self) {
        let mut count = 0;
        for entry in entries(&self.mate, 0) {
            self.place[entry as usize / 2] = 2 * count + (entry & 1);
            count += 1;
        }
        debug_assert_eq!(count as usize, self.place.len(), "not one tour");
    }
}
