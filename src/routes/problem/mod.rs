//! The problem that the algorithms see where order or time is ruled: a round of stops from stop 0.
//!
//! A stop is a city, or a chain of cities joined by required arcs. Stop 0 holds what every tour
//! begins with and what it ends with: the depot, or the fixed ends of a path. It is left at time
//! 0, and the time at which it is reached again is the makespan. Each stop is in one group, often
//! alone, and a tour visits one stop of each group or pays to skip it.

mod least_times;
mod limits;
mod part;
mod relation;
mod scale;
mod stops;
mod stretch;
mod tightening;

use std::ops::Range;

pub(crate) use least_times::LeastTimes;
pub(crate) use limits::{Conflict, Limits};
pub(crate) use part::Joints;
pub(crate) use relation::{Relation, flip, has};
use scale::Scale;
pub(crate) use stops::Stops;
pub(crate) use stretch::{Moment, Stretch, Window, earlier, later};

use crate::model::instance::{Length, Sum};
use crate::model::options::Objective;
use crate::problem::Units;
use crate::{City, Cost, Instance, Result, memory};

pub(crate) struct RuledProblem {
    size: usize,
    /// Row by row. For the makespan they are the durations, which only bound it.
    costs: Vec<Cost>,
    /// From the start of one service to the arrival at the next. Empty if time binds nothing.
    durations: Vec<f64>,
    /// All finite. That of stop 0 is for the return.
    pub windows: Vec<Window>,
    /// `(before, after)`, with no stop 0 among them.
    pub precedences: Vec<(City, City)>,
    pub groups: Vec<Group>,
    group_of: Vec<u32>,
    /// Whether the objective is a makespan that waiting can add to. Any other is a sum of arcs.
    pub is_makespan: bool,
    pub has_choices: bool,
    /// Whether some arc between two groups is missing.
    pub has_missing: bool,
    /// Added to every tour, so that negative skip costs take none below 0.
    pub base: Cost,
    pub units: Units,
    scale: Scale,
}

/// Stops of which a tour visits one.
#[derive(Clone)]
pub(crate) struct Group {
    pub stops: Range<City>,
    /// The penalty, if it cannot be skipped.
    pub skip_cost: Cost,
}

impl RuledProblem {
    pub fn new(instance: &Instance, stops: &Stops, objective: Objective) -> Result<Self> {
        let size = stops.len();
        let (is_timed, by_time) = (instance.is_timed(objective), objective == Objective::Makespan);
        let mut costs: Vec<f64> = memory::with_capacity(size * size)?;
        let mut durations = memory::with_capacity(if is_timed { size * size } else { 0 })?;
        let (mut horizon, mut has_missing) = (0.0, false);
        let group_of = memory::collect(
            (0..).zip(&stops.groups).flat_map(|(group, it)| it.0.clone().map(move |_| group)),
        )?;
        for tail in 0..size {
            let mut longest = 0.0;
            for head in 0..size {
                let is_arc = group_of[tail] != group_of[head];
                let mut arc = None;
                if is_arc || tail == 0 {
                    arc = stops.arc(instance, tail, head, is_timed)?;
                }
                has_missing |= is_arc && arc.is_none();
                let (cost, duration) = arc.unwrap_or((f64::INFINITY, 0.0));
                costs.push(if by_time && arc.is_some() { duration } else { cost });
                durations.extend(is_timed.then_some(duration));
                longest = later(longest, duration);
            }
            horizon += longest;
        }
        let last_opening = stops.windows.iter().fold(0.0, |last, it| later(last, it.earliest));
        // No tour is later than this.
        horizon = earlier((horizon + last_opening) * (1.0 + 1e-9), f64::MAX / 4.0);
        let is_makespan = by_time && last_opening > 0.0;
        if !is_makespan && stops.windows.iter().all(|window| window.latest >= horizon) {
            durations = Vec::new();
        }
        let windows = stops
            .windows
            .iter()
            .map(|it| Window { earliest: it.earliest, latest: earlier(it.latest, horizon) });

        let skip_costs = memory::collect(stops.groups.iter().filter_map(|group| group.1))?;
        let openings = stops.windows.iter().map(|it| it.earliest).filter(|_| is_makespan);
        let scale = Scale::new([&costs, &skip_costs, &memory::collect(openings)?], size);
        // A tour has an arc or a skip for each group, so adding the same to all changes no choice.
        let lift = -scale.code(costs.iter().fold(0.0, |least, &cost| earlier(least, cost)));
        let code =
            |cost: f64| if cost.is_finite() { scale.code(cost) + lift } else { scale.penalty };
        let groups = memory::collect(stops.groups.iter().map(|(stops, skip_cost)| Group {
            stops: stops.clone(),
            skip_cost: code(skip_cost.unwrap_or(f64::INFINITY)),
        }))?;
        let base: Cost = groups.iter().map(|group| (-group.skip_cost).max(0)).sum();
        let mut paid = if by_time { Sum::default() } else { stops.required_cost };
        stops.forfeits.iter().for_each(|&cost| paid.add(Length::Float(cost)));
        Ok(Self {
            size,
            // In place, since the types have one size.
            costs: costs.into_iter().map(code).collect(),
            durations,
            windows: memory::collect(windows)?,
            precedences: memory::collect(stops.precedences.iter().copied())?,
            has_choices: groups.len() < size || !skip_costs.is_empty(),
            has_missing,
            units: scale.units(paid, base + lift * groups.len() as Cost, size),
            groups,
            group_of,
            is_makespan,
            base,
            scale,
        })
    }

    /// The number of stops.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// All stops but stop 0.
    pub fn stops(&self) -> Range<City> {
        1..self.size as City
    }

    /// The cost of a missing arc, and of a skip that is not allowed. Every tour costs less.
    #[inline]
    pub fn penalty(&self) -> Cost {
        self.scale.penalty
    }

    /// The arc from stop 0 to itself is the tour that skips everything.
    #[inline]
    pub fn cost(&self, tail: City, head: City) -> Cost {
        self.costs[tail as usize * self.size + head as usize]
    }

    #[inline]
    pub fn is_timed(&self) -> bool {
        !self.durations.is_empty()
    }

    /// Only if the problem is timed.
    #[inline]
    pub fn duration(&self, tail: City, head: City) -> f64 {
        self.durations[tail as usize * self.size + head as usize]
    }

    #[inline]
    pub fn group_of(&self, stop: City) -> usize {
        self.group_of[stop as usize] as usize
    }

    #[inline]
    pub fn skip_cost(&self, stop: City) -> Cost {
        self.groups[self.group_of(stop)].skip_cost
    }

    /// Whether every tour visits the stop.
    pub fn is_needed(&self, stop: City) -> bool {
        self.groups[self.group_of(stop)].stops.len() == 1 && self.skip_cost(stop) == self.penalty()
    }

    /// What a time counts as in the makespan.
    #[inline]
    pub fn code_time(&self, time: f64) -> Cost {
        self.scale.code_time(time)
    }

    /// The coded length of one unit of the caller's.
    pub fn factor(&self) -> f64 {
        self.units.factor
    }

    /// Whether lengths are the caller's own, but for a factor and an offset.
    pub fn is_exact(&self) -> bool {
        !self.scale.is_rounded && !self.scale.is_cut_off
    }

    /// What a tour from stop 0 that keeps the precedences is worth; `None` if it breaks another rule.
    pub fn value(&self, tour: &[City]) -> Option<Cost> {
        let mut value = tour.first().map(|_| self.base)?;
        if self.has_choices {
            let all: Cost = self.groups.iter().map(|group| group.skip_cost).sum();
            let skipped = all - tour.iter().map(|&stop| self.skip_cost(stop)).sum::<Cost>();
            value += skipped;
        }
        let mut moment = Moment::START;
        for (at, &tail) in tour.iter().enumerate() {
            let head = tour.get(at + 1).copied().unwrap_or(0);
            let cost = self.cost(tail, head);
            value += if self.is_makespan && cost < self.penalty() { 0 } else { cost };
            if self.is_timed() {
                moment = moment.visit(self.duration(tail, head), self.windows[head as usize]);
            }
        }
        value += if self.is_makespan { self.code_time(moment.time) } else { 0 };
        (value < self.penalty() && moment.warp == 0.0).then_some(value)
    }

    /// Whether a tour from stop 0 keeps the precedences.
    pub fn is_in_order(&self, tour: &[City]) -> bool {
        let mut position = vec![0; self.size];
        (0..).zip(tour).for_each(|(at, &stop): (u32, _)| position[stop as usize] = at);
        self.precedences.iter().all(|&(before, after)| {
            position[after as usize] == 0 || position[before as usize] < position[after as usize]
        })
    }
}
