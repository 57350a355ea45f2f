//! The plain problem that is left without the rules. The core solves it for a bound, and for a tour
//! that is then repaired.

use super::bounds::Bounds;
use super::plan::Walker;
use super::problem::{Problem, Stops};
use super::summaries::MISSING;
use super::tuning;
use crate::base::{Clock, memory};
use crate::model::options::Objective;
use crate::{City, Instance, Result};

pub struct Relaxation<'a> {
    pub instance: Instance<'a>,
    stops: &'a Stops<'a>,
    form: Form,
    /// A plan's [`Bounds::sum`] is at least `factor` times a tour's length, plus `offset`.
    factor: f64,
    offset: f64,
    /// Whether that holds at all. If not, its tour is only a hint.
    pub is_bound: bool,
}

enum Form {
    /// The caller's cities and costs, which it shares.
    Cities,
    /// A matrix of so many copies of the terminals, and then the jobs.
    Copies(usize),
}

impl<'a> Relaxation<'a> {
    /// `None` if there is none, or it would take too much room or time.
    pub fn new(
        stops: &'a Stops<'a>,
        problem: &Problem,
        bounds: &Bounds,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let (instance, times) = (stops.instance, &stops.instance.rules.times);
        let is_by_time = matches!(problem.objective, Objective::Makespan | Objective::Duration);
        let has_own_times = is_by_time && times.travel_times.is_some();
        if problem.is_trimmed && problem.size() <= tuning::MOST_RELAXED_STOPS {
            let relaxation = Self::with_copies(stops, problem, 1, clock)?;
            return Ok(relaxation.map(|relaxation| Self { is_bound: false, ..relaxation }));
        }
        if instance.has_choices()
            && (problem.has_vehicles || problem.objective != Objective::Length)
        {
            return Ok(None);
        }
        let is_small = problem.size() + bounds.fewest_routes <= tuning::MOST_RELAXED_STOPS;
        if (problem.has_vehicles || has_own_times) && is_small {
            return Self::with_copies(stops, problem, bounds.fewest_routes.max(1), clock);
        }
        let vehicle = stops.vehicle(0);
        let is_one_fleet =
            problem.kinds.len() == 1 && vehicle.costs.is_none() && instance.required.is_empty();
        if problem.has_vehicles && !is_one_fleet {
            return Ok(None);
        }
        let mut plain = instance.without_rules()?;
        if vehicle.returns() {
            (plain.path, plain.rules.depot) = (None, vehicle.first);
        } else if problem.has_vehicles {
            (plain.path, plain.rules.depot) = (Some((vehicle.first, vehicle.last)), None);
        }
        if instance.has_choices() {
            plain.rules.copy_choices(&instance.rules)?;
        }
        let services = || (0..instance.size()).map(|city| times.service_time(city)).sum();
        let (factor, offset) = if is_by_time {
            (1.0 / times.speed.unwrap_or(1.0), services())
        } else {
            (1.0, -problem.offset)
        };
        let is_bound =
            !problem.has_vehicles && !has_own_times && problem.objective != Objective::Penalty;
        Ok(Some(Self { instance: plain, stops, form: Form::Cities, factor, offset, is_bound }))
    }

    /// Each leg is the least of any vehicle. Where there are more vehicles than copies, a leg
    /// between jobs may also stand for the end of one route and the start of another.
    fn with_copies(
        stops: &'a Stops<'a>,
        problem: &Problem,
        copies: usize,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let (jobs, is_by_time) = (
            problem.jobs(),
            matches!(problem.objective, Objective::Makespan | Objective::Duration),
        );
        let n = copies + jobs.len();
        let mut cells = memory::filled(f64::INFINITY, n * n)?;
        let (mut starts, mut ends) =
            (vec![f64::INFINITY; jobs.len()], vec![f64::INFINITY; jobs.len()]);
        let mut met = Vec::new();
        for (terminal, kind) in (0..).zip(&problem.kinds) {
            let (network, timetable) =
                (&problem.networks[kind.network], &problem.timetables[kind.timetable]);
            let measure = |tail: City, head: City| match network.leg(tail, head) {
                leg if leg.cost >= MISSING => f64::INFINITY,
                leg if is_by_time => leg.time + timetable.span(head).duration,
                leg => leg.cost,
            };
            let opening = if is_by_time {
                kind.shift.departure.moment.time - kind.shift.start
            } else {
                kind.fixed_cost
            };
            let opening = if is_by_time && !timetable.is_simple() { 0.0 } else { opening };
            for (at, job) in jobs.clone().enumerate().filter(|it| kind.allows(it.1)) {
                starts[at] = starts[at].min(opening + measure(terminal, job));
                ends[at] = ends[at].min(measure(job, terminal));
            }
            if met.contains(&(kind.network, kind.timetable)) {
                continue;
            }
            met.push((kind.network, kind.timetable));
            for (tail, row) in jobs.clone().zip(cells.chunks_mut(n).skip(copies)) {
                jobs.clone()
                    .zip(&mut row[copies..])
                    .for_each(|(head, cell)| *cell = cell.min(measure(tail, head)));
                if clock.expired_after(n * (2 + network.leg_work())) {
                    return Ok(None);
                }
            }
        }
        let (copy_rows, job_rows) = cells.split_at_mut(copies * n);
        copy_rows.chunks_mut(n).for_each(|row| row[copies..].copy_from_slice(&starts));
        for (row, &end) in job_rows.chunks_mut(n).zip(&ends) {
            row[..copies].fill(end);
            if problem.routes.len() > copies {
                row[copies..]
                    .iter_mut()
                    .zip(&starts)
                    .for_each(|(cell, start)| *cell = cell.min(end + start));
            }
        }
        clock.charge(4 * n * n);
        let (instance, is_bound) =
            (Instance::from_vec(n, cells)?, problem.objective != Objective::Penalty);
        Ok(Some(Self {
            instance,
            stops,
            form: Form::Copies(copies),
            factor: 1.0,
            offset: 0.0,
            is_bound,
        }))
    }

    /// What a plan's [`Bounds::sum`] is at least, if a tour's length is at least this.
    pub fn sum_of(&self, length: f64) -> f64 {
        self.factor * length + self.offset
    }

    /// The stop that a city of the relaxation is entered at, or with `is_exit` left at.
    pub fn stop_at(&self, city: usize, is_exit: bool) -> Option<City> {
        let (stops, ends) =
            (self.stops, if is_exit { &self.stops.exits } else { &self.stops.entries });
        match self.form {
            Form::Copies(copies) => {
                Some(city.checked_sub(copies).map_or(0, |job| job + stops.terminals) as City)
            }
            Form::Cities => Some(stops.stop_of(city).unwrap_or(0))
                .filter(|&it| ends[it as usize] == city as City),
        }
    }

    /// A tour for an order of a lone route.
    pub fn tour_of(&self, order: &[City]) -> Result<Option<Vec<usize>>> {
        let is_shared = matches!(self.form, Form::Cities) && !self.stops.instance.has_vehicles();
        is_shared.then(|| self.stops.expand(order, true)).transpose()
    }

    /// The order that a tour stands for. It may break any rule.
    pub fn order_of(&self, problem: &Problem, tour: &[usize]) -> Result<Vec<City>> {
        if matches!(self.form, Form::Cities) && !problem.has_vehicles {
            return self.stops.reduce(tour);
        }
        let stops = memory::collect(tour.iter().filter_map(|&city| self.stop_at(city, false)))?;
        if problem.objective == Objective::Makespan || matches!(self.form, Form::Cities) {
            return Ok(split(problem, &stops));
        }
        let mut terminals = problem.routes.iter().copied();
        let mut order: Vec<City> = memory::with_capacity(problem.size() + problem.routes.len())?;
        for (at, &stop) in stops.iter().enumerate() {
            let is_shortcut =
                at > 0 && !problem.is_terminal(stop) && !problem.is_terminal(stops[at - 1]) && {
                    let (network, relaxed) =
                        (&problem.networks[0], self.instance.cost(tour[at - 1], tour[at])?);
                    relaxed.is_some_and(|cost| cost.to_f64() < network.cost(stops[at - 1], stop))
                };
            if problem.is_terminal(stop) || is_shortcut && problem.objective == Objective::Length {
                order.extend(terminals.next());
            }
            order.extend(Some(stop).filter(|&stop| !problem.is_terminal(stop)));
        }
        Ok(order)
    }
}

/// Cuts a tour into routes that keep the rules. For a makespan, bisection finds the earliest end by
/// which the vehicles serve all.
fn split(problem: &Problem, tour: &[City]) -> Vec<City> {
    let cut = |last_end: f64| {
        let mut jobs = tour.iter().copied().filter(|&stop| !problem.is_terminal(stop)).peekable();
        let (mut order, mut latest) = (Vec::new(), problem.origin);
        for &terminal in &problem.routes {
            let mut walker = Walker::new(problem, terminal);
            order.push(terminal);
            while let Some(job) =
                jobs.next_if(|&job| walker.end_through(job).is_some_and(|end| end <= last_end))
            {
                latest = latest.max(walker.end_through(job).unwrap_or(latest));
                walker.go_to(job);
                order.push(job);
            }
        }
        (order, jobs.peek().is_none().then_some(latest))
    };
    let ((mut best, latest), mut too_soon) = (cut(f64::INFINITY), problem.origin);
    let Some(mut latest) = latest.filter(|_| problem.objective == Objective::Makespan) else {
        return best;
    };
    for _ in 0..tuning::SPLIT_BISECTIONS {
        let middle = (too_soon + latest) / 2.0;
        match cut(middle) {
            (order, Some(end)) => (best, latest) = (order, end),
            (_, None) => too_soon = middle,
        }
    }
    best
}
