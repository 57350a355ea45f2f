//! A round of stops from stop 0, the terminal, with integer costs.
//!
//! Stop 0 is left at time 0, and the time at which it is reached again is the makespan. Each stop is
//! in one group, often alone, and a tour visits one stop of each group or pays to skip it.

use std::ops::Range;

use crate::base::{Clock, memory};
use crate::model::instance::{self, Window};
use crate::model::options::Objective;
use crate::problem::{Coding, Offset, Units};
use crate::routes::problem::{Problem, Timing};
use crate::routes::summaries::{MISSING, earlier, later};
use crate::routes::tuning;
use crate::{City, Cost, Result};

pub struct Coded {
    size: usize,
    /// Row by row. For the makespan they are the durations, which only bound it.
    costs: Vec<Cost>,
    /// From the start of one service to the arrival at the next. Empty if time binds nothing.
    durations: Vec<f64>,
    /// All finite, and counted from the origin. That of stop 0 is for the return.
    pub windows: Vec<Window>,
    /// `(before, after)`, with no stop 0 among them.
    pub precedences: Vec<(City, City)>,
    pub groups: Vec<Group>,
    group_of: Vec<u32>,
    /// Whether the objective is a makespan that waiting can add to. Any other is a sum of arcs.
    pub is_makespan: bool,
    pub has_choices: bool,
    /// From its lengths to the values of the problem that it codes.
    pub units: Units,
    coding: Coding,
}

/// Stops of which a tour visits one.
pub struct Group {
    pub stops: Range<City>,
    /// The penalty, if it cannot be skipped.
    pub skip_cost: Cost,
}

impl Coded {
    pub fn accepts(problem: &Problem) -> bool {
        let kind = &problem.kinds[0];
        let is_plain_vehicle =
            problem.dimensions == 0 && kind.max_length == f64::INFINITY && kind.allows_all();

        let is_sum = match problem.objective {
            Objective::Duration => !problem.has_waiting,
            Objective::Makespan => {
                !problem.has_waiting || problem.groups.skip_costs().all(|cost| cost >= 0.0)
            }
            Objective::Length | Objective::Penalty => true,
        };
        problem.routes.len() == 1
            && matches!(problem.timing, Timing::None | Timing::Spans)
            && is_plain_vehicle
            && is_sum
            && !(problem.has_choices() && (problem.order.has_pairs() || problem.has_vehicles))
    }

    /// Values that no tour worth less than `known` can hold are cut off. `None` if the clock runs out.
    pub fn new(problem: &Problem, known: f64, clock: &Clock) -> Result<Option<Self>> {
        let (size, is_by_time) = (problem.size(), problem.is_time_driven());
        let Some((costs, mut durations)) = read_legs(problem, clock)? else { return Ok(None) };
        let mut windows = memory::collect((0..size as City).map(|stop| window_of(problem, stop)))?;
        let last_opening = windows.iter().fold(0.0, |last, window| later(last, window.earliest));
        let longest = durations.chunks(size).map(|row| row.iter().copied().fold(0.0, later));
        // No tour is later than this.
        let horizon = earlier((longest.sum::<f64>() + last_opening) * (1.0 + 1e-9), f64::MAX / 4.0);
        let is_makespan = is_by_time && problem.has_waiting;
        if !is_makespan && windows.iter().all(|window| window.latest >= horizon) {
            durations = Vec::new();
        }
        windows.iter_mut().for_each(|window| window.latest = earlier(window.latest, horizon));

        let openings =
            windows.iter().map(|it| snapped(it.earliest)).chain([0.0]).filter(|_| is_makespan);
        let values = || {
            costs
                .iter()
                .copied()
                .filter(|&cost| cost < MISSING)
                .chain(problem.groups.skip_costs())
                .chain(openings.clone())
        };
        let (min, max) = values().fold((f64::INFINITY, f64::NEG_INFINITY), |it, value| {
            (earlier(it.0, value), later(it.1, value))
        });
        let range = instance::Range { min, max, has_missing: true };
        // A tour pays one arc or one skip for each group.
        let paid = problem.groups.count() as f64 * if min.is_finite() { min } else { 0.0 }
            + problem.kinds[0].fixed_cost;
        let useful = (2.0 * (known - paid)).max(1e-6 * known.abs()).max(f64::MIN_POSITIVE);
        let coding = Coding::for_floats(range, 4 * (size + 1), useful, |test| {
            values().all(|it| test.passes(it))
        });
        let code =
            |value: f64| coding.code_float(if value < MISSING { value } else { f64::INFINITY });
        let groups = problem.groups.all().map(|group| Group {
            stops: problem.groups.cities(group),
            skip_cost: code(problem.groups.skip_cost(group).unwrap_or(MISSING)),
        });
        let offset =
            Offset::Float { sum: paid, error: 4.0 * f64::EPSILON * paid.abs(), stand_in: None };
        let rounding = if coding.is_rounded { size as Cost + 1 } else { 0 };
        clock.charge(size * size * tuning::CODING_WORK);
        Ok(Some(Self {
            size,
            // In place, since the types have one size.
            costs: costs.into_iter().map(code).collect(),
            durations,
            windows,
            precedences: memory::collect(problem.order.pairs())?,
            groups: memory::collect(groups)?,
            group_of: memory::collect((0..size as City).map(|stop| problem.groups.of(stop)))?,
            is_makespan,
            has_choices: problem.has_choices(),
            units: Units {
                offset,
                factor: 1.0 / coding.float_scale().1,
                rounding,
                penalty: coding.penalty,
            },
            coding,
        }))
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
        self.coding.penalty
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

    /// Whether every tour visits the stop.
    pub fn is_needed(&self, stop: City) -> bool {
        let group = &self.groups[self.group_of(stop)];
        group.stops.len() == 1 && group.skip_cost == self.penalty()
    }

    /// What a time counts as in the makespan.
    #[inline]
    pub fn code_time(&self, time: f64) -> Cost {
        (earlier(time * self.units.factor, self.penalty() as f64 / 2.0) + 0.5) as Cost
    }

    /// The same, rounded down, for the time of one arc.
    #[inline]
    pub fn code_wait(&self, time: f64) -> Cost {
        ((time * self.units.factor) as Cost).min(self.coding.ceiling)
    }

    /// What a code of 0 stands for.
    pub fn least_cost(&self) -> f64 {
        self.coding.float_scale().0
    }

    /// Whether its lengths tell the values of tours below the cut-off exactly.
    pub fn is_exact(&self) -> bool {
        !self.coding.is_rounded
    }

    /// Whether a tour of this length would be told from its rivals far better if what is above it
    /// were cut off.
    pub fn is_coarse_for(&self, length: Cost) -> bool {
        self.coding.is_rounded
            && length.saturating_mul(tuning::WORTH_RECODING) < self.coding.ceiling
    }

    /// What a tour from stop 0 that keeps the precedences is worth; `None` if it breaks another rule.
    pub fn value(&self, tour: &[City]) -> Option<Cost> {
        let (mut value, mut time) = (tour.first().map(|_| 0)?, 0.0);
        if self.has_choices {
            let all: Cost = self.groups.iter().map(|group| group.skip_cost).sum();
            let saved = tour.iter().map(|&stop| self.groups[self.group_of(stop)].skip_cost);
            value += all - saved.sum::<Cost>();
        }
        for (at, &tail) in tour.iter().enumerate() {
            let head = tour.get(at + 1).copied().unwrap_or(0);
            let (cost, window) = (self.cost(tail, head), self.windows[head as usize]);
            value += if self.is_makespan && cost < self.penalty() { 0 } else { cost };
            if self.is_timed() {
                time = later(time + self.duration(tail, head), window.earliest);
                if time > window.latest {
                    return None;
                }
            }
        }
        value += if self.is_makespan { self.code_time(time) } else { 0 };
        (value < self.penalty()).then_some(value)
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

/// What each leg adds to the objective, and its duration if the problem is timed.
fn read_legs(problem: &Problem, clock: &Clock) -> Result<Option<(Vec<f64>, Vec<f64>)>> {
    let (n, network, timetable) = (problem.size(), &problem.networks[0], &problem.timetables[0]);
    let is_timed = problem.timing != Timing::None;
    let mut costs = memory::with_capacity(n * n)?;
    let mut durations = memory::with_capacity(if is_timed { n * n } else { 0 })?;
    let tied = [0, 1].map(|side| problem.jobs().find(|&job| problem.ties(job)[side]));
    for tail in 0..n as City {
        if tail % 64 == 63 && clock.expired() {
            return Ok(None);
        }
        let departure = problem.kinds[0].shift.departure.moment;
        let (stay, warp) = match tail {
            0 => (departure.time - problem.origin, departure.warp),
            _ => (timetable.span(tail).duration, timetable.span(tail).warp),
        };
        for head in 0..n as City {
            let leg = network.leg(tail, head);
            let is_arc = leg.cost < MISSING
                && warp + timetable.span(head).warp == 0.0
                && (tail == 0 || problem.groups.of(tail) != problem.groups.of(head))
                && (tail > 0 || tied[0].is_none_or(|first| first == head))
                && (head > 0 || tied[1].is_none_or(|last| last == tail));
            let closing = if head == 0 { timetable.span(0).duration } else { 0.0 };
            let duration = if is_arc { stay + leg.time + closing } else { 0.0 };
            costs.push(match problem.objective {
                _ if !is_arc => MISSING,
                Objective::Length => leg.cost,
                Objective::Penalty => 0.0,
                Objective::Makespan | Objective::Duration => snapped(duration),
            });
            durations.extend(is_timed.then_some(duration));
        }
    }
    Ok(Some((costs, durations)))
}

fn window_of(problem: &Problem, stop: City) -> Window {
    let span = problem.timetables[0].span(stop);
    let shift = if stop == 0 { span.duration } else { 0.0 } - problem.origin;
    let can_wait = problem.has_waiting && span.earliest > problem.origin;
    Window {
        earliest: if can_wait { span.earliest + shift } else { 0.0 },
        latest: span.latest + shift,
    }
}

/// A sum of decimals as the decimal that it stands for.
fn snapped(time: f64) -> f64 {
    const MILLION: f64 = 1e6;
    let decimal = ((time * MILLION + 0.5) as i64) as f64 / MILLION;
    if (decimal - time).abs() <= 2.0 * f64::EPSILON * time { decimal } else { time }
}
