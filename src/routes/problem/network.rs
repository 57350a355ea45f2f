//! The legs between stops, for the vehicles that share their costs and travel times.
//!
//! Legs are read from the caller's costs as they are asked for. A problem that is small enough, and
//! has the time, puts them in a matrix later.

use std::sync::{Arc, OnceLock};

use super::stops::{NONE, Stops};
use crate::base::{Clock, WallClock, memory};
use crate::model::instance::{Grid, Points, Source, Table, Vehicle};
use crate::routes::summaries::{BARRED, Leg, MISSING};
use crate::routes::tuning;
use crate::{City, Error, Length, Result};

pub struct Network<'a> {
    size: usize,
    /// Row by row, or empty.
    costs: Vec<f64>,
    /// Column by column, where several routes are searched and the columns would miss the cache.
    transposed: Vec<f64>,
    /// Empty too if they are the costs.
    times: Vec<f64>,
    /// `None` for a part, which has only its matrices.
    reader: Option<Reader<'a>>,
    /// Whether every leg between jobs is known to be the same both ways.
    pub is_symmetric: bool,
}

#[derive(Clone, Copy)]
pub struct Cross<'n> {
    row: &'n [f64],
    column: &'n [f64],
    stride: usize,
}

impl Cross<'_> {
    #[inline(always)]
    pub fn coming_from(self, tail: City) -> f64 {
        self.column[tail as usize * self.stride]
    }

    #[inline(always)]
    pub fn going_to(self, head: City) -> f64 {
        self.row[head as usize]
    }
}

/// What the legs of all networks have in common.
#[derive(Clone)]
pub struct Reading<'a> {
    pub stops: &'a Stops<'a>,
    pub is_timed: bool,
    /// Taken off each cost, where integers are too large to be summed as floats.
    pub base: i64,
    pub is_barred: Arc<Vec<bool>>,
    /// The first error of the caller's costs, which interrupts the solve.
    pub failure: Arc<OnceLock<Error>>,
    pub clock: &'a WallClock,
}

struct Reader<'a> {
    reading: Reading<'a>,
    vehicle: &'a Vehicle,
    /// The caller's costs, if a leg between two jobs is no more than an entry of these.
    shortcut: Option<&'a Source<'a>>,
    /// By stop: whether its legs need more than that.
    is_ruled: Vec<bool>,
    speed: Option<f64>,
    times_are_costs: bool,
    /// By stop, the cost of its required arcs; empty if there are no chains.
    inner_costs: Vec<f64>,
}

impl<'a> Network<'a> {
    pub fn new(reading: Reading<'a>, vehicle: &'a Vehicle) -> Result<Self> {
        let Reading { stops, base, is_timed, .. } = reading;
        let (instance, times) = (stops.instance, &stops.instance.rules.times);
        let own_times = vehicle.travel_times.as_ref().or(times.travel_times.as_ref());
        let is_bare = base == 0 && !stops.has_chains();
        let times_are_costs =
            !is_timed || is_bare && own_times.is_none() && times.speed.is_none_or(|it| it == 1.0);
        let owner = vehicle.costs.as_deref().unwrap_or(instance);
        let is_direct = base == 0
            && instance.forbidden.is_empty()
            && owner.forbidden.is_empty()
            && !(is_timed && owner.source.may_be_negative());
        let shortcut =
            Some(&owner.source).filter(|_| is_direct && (own_times.is_none() || !is_timed));
        let speed = times.speed.filter(|_| !times_are_costs);
        let is_tied = |stop: usize| stops.tied_to.get(stop).is_some_and(|ties| *ties != [NONE; 2]);
        let is_ruled = |stop: usize| {
            stops.members(stop as City).len() != 1 || is_tied(stop) || reading.is_barred[stop]
        };
        let is_ruled = memory::collect((0..stops.len()).map(is_ruled))?;
        let has_ruled_jobs = is_ruled[stops.terminals..].contains(&true);
        let mut reader = Reader {
            reading,
            vehicle,
            shortcut,
            is_ruled,
            speed,
            times_are_costs,
            inner_costs: Vec::new(),
        };
        if stops.has_chains() {
            let inner_costs = (0..stops.len() as City).map(|stop| reader.inner_cost(stop));
            reader.inner_costs = memory::collect(inner_costs)?;
        }
        let is_symmetric = is_direct
            && !has_ruled_jobs
            && own_times.is_none()
            && matches!(&owner.source, Source::Points(points) if points.is_symmetric());
        let (costs, transposed, times) = Default::default();
        Ok(Self { size: stops.len(), costs, transposed, times, reader: Some(reader), is_symmetric })
    }

    /// The network of so many stops whose legs, row by row, are these.
    pub fn of_legs(size: usize, legs: impl Iterator<Item = Leg> + Clone) -> Result<Self> {
        let costs = memory::collect(legs.clone().map(|leg| leg.cost))?;
        let times = memory::collect(legs.map(|leg| leg.time))?;
        Ok(Self { size, costs, transposed: Vec::new(), times, reader: None, is_symmetric: false })
    }

    #[inline(always)]
    pub fn cost(&self, tail: City, head: City) -> f64 {
        match self.costs.get(tail as usize * self.size + head as usize) {
            Some(&cost) => cost,
            None => self.read(tail, head).cost,
        }
    }

    /// From a terminal to itself, it is that of a route with no job.
    #[inline(always)]
    pub fn leg(&self, tail: City, head: City) -> Leg {
        let cell = tail as usize * self.size + head as usize;
        let Some(&cost) = self.costs.get(cell) else { return self.read(tail, head) };
        match self.times.get(cell) {
            Some(&time) => Leg { cost, time },
            None => leg_of(cost),
        }
    }

    /// The costs into a stop and out of it, if they are in a matrix.
    #[inline(always)]
    pub fn cross(&self, stop: City) -> Option<Cross<'_>> {
        let (n, stop) = (self.size, stop as usize);
        let row = self.costs.get(stop * n..(stop + 1) * n)?;
        Some(match &self.transposed[..] {
            [] => Cross { row, column: &self.costs[stop..], stride: n },
            transposed => Cross { row, column: &transposed[stop * n..], stride: 1 },
        })
    }

    pub fn times_are_costs(&self) -> bool {
        self.reader.as_ref().is_some_and(|reader| reader.times_are_costs)
    }

    /// Whether it is known that no cost is below 0.
    pub fn is_positive(&self) -> bool {
        let is_shifted = self.reader.as_ref().is_none_or(|reader| reader.reading.base != 0);
        !is_shifted && self.source().is_some_and(|source| !source.may_be_negative())
    }

    /// Whether it is known that all costs and times are whole numbers.
    pub fn is_whole(&self) -> bool {
        self.is_dense() && self.costs.iter().chain(&self.times).all(|&cell| is_whole(cell))
    }

    pub fn is_dense(&self) -> bool {
        !self.costs.is_empty()
    }

    /// The caller's costs behind the legs.
    pub fn source(&self) -> Option<&'a Source<'a>> {
        let Reader { reading, vehicle, .. } = self.reader.as_ref()?;
        Some(&vehicle.costs.as_deref().unwrap_or(reading.stops.instance).source)
    }

    /// The points behind the legs, if there are any, and the city of each job among them.
    pub fn points(&self) -> Option<(&'a Points, &'a [City])> {
        let Source::Points(points) = self.source()? else { return None };
        Some((points, &self.reader.as_ref()?.reading.stops.entries))
    }

    /// Whether other threads than the caller's may ask for legs.
    pub fn is_thread_safe(&self) -> bool {
        self.is_dense() || !matches!(self.source(), Some(Source::Callback(it)) if !it.thread_safe)
    }

    /// About the nanoseconds that a leg takes to find.
    pub fn leg_work(&self) -> usize {
        match &self.reader {
            _ if self.is_dense() => {
                if self.size <= tuning::CACHED_STOPS {
                    2
                } else {
                    4
                }
            }
            Some(Reader { shortcut: Some(Source::Matrix(_) | Source::Points(_)), .. }) => 9,
            _ => 35,
        }
    }

    /// Puts all legs in matrices, unless the clock runs out.
    pub fn fill(&mut self, clock: Option<&Clock>) -> Result<()> {
        let (n, row_work) = (self.size, self.size * (self.leg_work() + 2));
        let Some(reader) = self.reader.as_ref().filter(|_| !self.is_dense()) else { return Ok(()) };
        let mut costs = memory::with_capacity(n * n)?;
        let mut times = memory::with_capacity(if reader.times_are_costs { 0 } else { n * n })?;
        for tail in 0..n as City {
            if tail % 32 == 31 && clock.is_some_and(|clock| clock.expired_after(32 * row_work)) {
                return Ok(());
            }
            for leg in (0..n as City).map(|head| reader.leg(tail, head)) {
                costs.push(leg.cost);
                times.extend((!reader.times_are_costs).then_some(leg.time));
            }
        }
        let first_job = reader.reading.stops.terminals;
        let is_mirrored = |cells: &[f64]| {
            let pairs = (first_job..n).flat_map(|i| (first_job..i).map(move |j| (i, j)));
            cells.is_empty() || { pairs }.all(|(i, j)| cells[i * n + j] == cells[j * n + i])
        };
        self.is_symmetric = self.is_symmetric
            || reader.inner_costs.is_empty() && is_mirrored(&costs) && is_mirrored(&times);
        if reader.reading.stops.instance.has_vehicles() && n > tuning::STOPS_FILLED_AT_ONCE {
            let column = |head: usize| costs.iter().skip(head).step_by(n).copied();
            let mut transposed = memory::with_capacity(n * n)?;
            (0..n).for_each(|head| transposed.extend(column(head)));
            self.transposed = transposed;
        }
        (self.costs, self.times) = (costs, times);
        Ok(())
    }

    /// How long the vehicles take for one of the caller's arcs.
    pub fn time_between(&self, from: City, to: City) -> f64 {
        self.reader.as_ref().map_or(0.0, |reader| reader.arc(from, to).time)
    }

    #[inline(never)]
    fn read(&self, tail: City, head: City) -> Leg {
        self.reader.as_ref().expect("a part is dense").leg(tail, head)
    }
}

/// True for what is infinite too.
#[inline(always)]
pub fn is_whole(value: f64) -> bool {
    value.abs() > 1e18 || value as i64 as f64 == value
}

#[inline(always)]
fn leg_of(cost: f64) -> Leg {
    Leg { cost, time: if cost < MISSING { cost } else { 0.0 } }
}

impl Reader<'_> {
    #[inline]
    fn leg(&self, tail: City, head: City) -> Leg {
        let stops = self.reading.stops;
        let (from, to) = (stops.exits[tail as usize], stops.entries[head as usize]);
        if !(self.is_ruled[tail as usize] || self.is_ruled[head as usize])
            && tail != head
            && let Some(cost) = self.shortcut.and_then(|it| quick_cost(it, from as _, to as _))
        {
            return Leg { cost, time: self.speed.map_or(cost, |speed| cost / speed) };
        }
        self.ruled_leg(tail, head, from, to)
    }

    fn ruled_leg(&self, tail: City, head: City, from: City, to: City) -> Leg {
        let Reading { stops, ref is_barred, base, .. } = self.reading;
        let is_terminal = |stop: City| (stop as usize) < stops.terminals;
        if is_terminal(tail) && is_terminal(head) {
            return match () {
                _ if tail != head => leg_of(BARRED),
                _ if stops.vehicle(tail as usize).must_be_used => leg_of(MISSING),
                _ if stops.instance.has_vehicles() || from == NONE || to == NONE => leg_of(0.0),
                _ if from == to => Leg { cost: -base as f64, time: 0.0 },
                _ => self.arc(from, to),
            };
        }
        let tie = |stop: City, side: usize| {
            let ties = stops.tied_to.get(stop as usize).filter(|_| !is_terminal(stop));
            ties.map_or(NONE, |ties| ties[side])
        };
        let breaks_tie =
            ![NONE, from].contains(&tie(head, 0)) || ![NONE, to].contains(&tie(tail, 1));
        if tail == head || breaks_tie || is_barred[tail as usize] || is_barred[head as usize] {
            return leg_of(BARRED);
        }
        let mut leg = if from == NONE || to == NONE { leg_of(0.0) } else { self.arc(from, to) };
        match self.inner_costs.get(head as usize) {
            Some(&inner) if inner >= MISSING => leg.cost = BARRED,
            Some(&inner) if leg.cost < MISSING => leg.cost += inner,
            _ => {}
        }
        leg
    }

    fn inner_cost(&self, stop: City) -> f64 {
        let arcs = self.reading.stops.members(stop).windows(2);
        arcs.map(|arc| self.arc(arc[0], arc[1]).cost)
            .map(|it| if it < MISSING { it } else { BARRED })
            .sum()
    }

    fn arc(&self, from: City, to: City) -> Leg {
        let Reading { stops, is_timed, base, ref failure, clock, .. } = self.reading;
        let (instance, from, to) = (stops.instance, from as usize, to as usize);
        let read = || {
            let Some(cost) = instance.cost_for(self.vehicle, from, to)? else { return Ok(None) };
            let mut time = Some(cost.to_f64());
            if is_timed {
                time = instance.travel_time_for(self.vehicle, from, to, cost.to_f64())?;
            }
            let cost = match cost {
                Length::Int(cost) => (i128::from(cost) - i128::from(base)) as f64,
                Length::Float(cost) => (cost - base as f64).min(MISSING / 2.0),
            };
            Ok(time.map(|time| Leg { cost, time }))
        };
        let leg = if failure.get().is_some() { Ok(None) } else { read() };
        let leg = leg.unwrap_or_else(|error| {
            let _ = failure.set(error);
            clock.interrupt();
            None
        });
        leg.unwrap_or(leg_of(MISSING))
    }
}

/// The cost of an arc that is present, from a source that cannot fail.
#[inline(always)]
fn quick_cost(source: &Source, from: usize, to: usize) -> Option<f64> {
    fn cell<T: Copy>(grid: &Grid<T>, from: usize, to: usize) -> T {
        grid.cells[from * grid.stride + to]
    }
    match source {
        Source::Matrix(Table::I32(grid)) => {
            Some(cell(grid, from, to)).filter(|&cost| cost != i32::MAX).map(f64::from)
        }
        Source::Matrix(Table::I64(grid)) => {
            Some(cell(grid, from, to)).filter(|&cost| cost != i64::MAX).map(|cost| cost as f64)
        }
        Source::Matrix(Table::F64(grid)) => Some(cell(grid, from, to)).filter(|&it| it < MISSING),
        Source::Points(points) => Some(points.cost(from, to)),
        Source::Arcs(_) | Source::Callback(_) => None,
    }
}
