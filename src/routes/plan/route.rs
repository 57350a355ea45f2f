//! One vehicle's stops, with the summaries of their prefixes and suffixes.
//!
//! Summaries are brought up to date only as far as a move asks, so a search that walks along the
//! route pays for what it changes and no more. Those of suffixes are listed from the end, where
//! they stay valid when the stops before them change.

use crate::City;
use crate::routes::problem::{Kind, Network, Problem, Timetable};
use crate::routes::summaries::{Distance, Leg, Load, Progress, Span};

#[derive(Clone)]
pub struct Route<'p> {
    pub kind: &'p Kind<'p>,
    pub network: &'p Network<'p>,
    pub timetable: &'p Timetable<'p>,
    /// From its terminal to its terminal.
    pub stops: Vec<City>,
    /// The leg into each position.
    pub legs: Vec<Leg>,
    pub totals: Totals,
    /// What its totals weigh.
    pub energy: f64,
    distances: Vec<Distance>,
    leads: Vec<Progress>,
    rests: Vec<Span>,
    /// By position, and then by dimension.
    lead_loads: Vec<Load>,
    rest_loads: Vec<Load>,
    /// The summaries that have been made since the plan last counted them as work.
    pub(super) made: usize,
}

/// A whole route in each resource.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    pub distance: Distance,
    pub end: Progress,
    /// Above the capacity, in usual loads.
    pub overload: f64,
}

impl<'p> Route<'p> {
    /// With no job, and no totals yet.
    pub(super) fn new(problem: &'p Problem, terminal: City) -> Self {
        let kind = &problem.kinds[terminal as usize];
        let network = &problem.networks[kind.network];
        Self {
            kind,
            network,
            timetable: &problem.timetables[kind.timetable],
            stops: vec![terminal; 2],
            legs: vec![Leg::default(), network.leg(terminal, terminal)],
            totals: Totals::default(),
            energy: 0.0,
            distances: Vec::new(),
            leads: Vec::new(),
            rests: Vec::new(),
            lead_loads: Vec::new(),
            rest_loads: Vec::new(),
            made: 0,
        }
    }

    #[inline(always)]
    pub fn terminal(&self) -> City {
        self.stops[0]
    }

    /// The position of the arrival.
    #[inline(always)]
    pub fn last(&self) -> usize {
        self.stops.len() - 1
    }

    #[inline(always)]
    pub fn jobs(&self) -> &[City] {
        &self.stops[1..self.last()]
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.stops.len() == 2
    }

    /// Drops the summaries of all but so many positions at the start, and so many at the end.
    #[inline]
    pub(super) fn keep_summaries(&mut self, at_start: usize, at_end: usize, dimensions: usize) {
        self.distances.truncate(at_start);
        self.leads.truncate(at_start);
        self.lead_loads.truncate(at_start * dimensions);
        self.rests.truncate(at_end);
        self.rest_loads.truncate(at_end * dimensions);
    }

    /// Travels to a stop and serves it.
    #[inline(always)]
    pub(super) fn visit(&self, progress: Progress, travel: f64, stop: City) -> Progress {
        self.timetable.visit(progress, travel, stop, &self.kind.shift)
    }

    /// The legs up to a position.
    #[inline(always)]
    pub(super) fn distance(&mut self, at: usize) -> Distance {
        if self.distances.len() <= at {
            self.extend_distances(at);
        }
        self.distances[at]
    }

    /// How a position is left.
    #[inline(always)]
    pub fn lead(&mut self, at: usize) -> &Progress {
        if self.leads.len() <= at {
            self.extend_leads(at);
        }
        &self.leads[at]
    }

    /// How it leaves the last position before the first from `from` to `to` at which it waits. It
    /// leaves `to` at `end`.
    #[inline(always)]
    pub(super) fn before_waiting(&mut self, from: usize, to: usize, end: &Progress) -> Progress {
        let waited = self.lead(from - 1).moment.wait;
        if end.moment.wait <= waited {
            return *end;
        }
        let (mut known, mut reach) = (self.leads.len() - 1, 8);
        while known < to && self.leads[known].moment.wait <= waited {
            known = to.min(known + reach);
            reach *= 2;
            self.lead(known);
        }
        self.made += 4;
        let leads = &self.leads[from - 1..=known.min(to)];
        leads[leads.partition_point(|lead| lead.moment.wait <= waited) - 1]
    }

    /// All from a position after the first.
    #[inline(always)]
    pub fn rest(&mut self, at: usize) -> Span {
        let index = self.last() - at;
        if self.rests.len() <= index {
            self.extend_rests(at);
        }
        self.rests[index]
    }

    /// The loads up to a position.
    #[inline(always)]
    pub(super) fn lead_loads(&mut self, at: usize, problem: &Problem) -> &[Load] {
        let count = problem.dimensions;
        if self.lead_loads.len() <= at * count {
            self.made +=
                extend_loads(&mut self.lead_loads, self.stops[..=at].iter(), problem, Load::join);
        }
        &self.lead_loads[at * count..][..count]
    }

    /// The loads from a position on.
    #[inline(always)]
    pub(super) fn rest_loads(&mut self, at: usize, problem: &Problem) -> &[Load] {
        let (count, index) = (problem.dimensions, self.last() - at);
        if self.rest_loads.len() <= index * count {
            let (stops, join) = (self.stops[at..].iter().rev(), |rest, own: Load| own.join(rest));
            self.made += extend_loads(&mut self.rest_loads, stops, problem, join);
        }
        &self.rest_loads[index * count..][..count]
    }

    fn extend_distances(&mut self, to: usize) {
        let mut distance = self.distances.last().copied().unwrap_or_default();
        let legs = &self.legs[self.distances.len()..=to];
        self.made += legs.len() / 2;
        self.distances.extend(legs.iter().map(|leg| {
            distance = distance + Distance::of(leg.cost);
            distance
        }));
    }

    fn extend_leads(&mut self, to: usize) {
        if self.leads.is_empty() {
            self.leads.push(self.kind.shift.departure);
        }
        let (from, timetable, shift) = (self.leads.len(), self.timetable, &self.kind.shift);
        let mut progress = self.leads[from - 1];
        self.made += timetable.visit_steps() * (to + 1 - from);
        let visits = self.stops[from..=to].iter().zip(&self.legs[from..=to]);
        self.leads.extend(visits.map(|(&stop, leg)| {
            progress = timetable.visit(progress, leg.time, stop, shift);
            progress
        }));
    }

    fn extend_rests(&mut self, to: usize) {
        if self.rests.is_empty() {
            self.rests.push(self.timetable.span(self.terminal()));
        }
        let positions = to..self.stops.len() - self.rests.len();
        let mut rest = self.rests[self.rests.len() - 1];
        self.made += 2 * positions.len();
        self.rests.extend(positions.rev().map(|at| {
            rest = self.timetable.span(self.stops[at]).join(self.legs[at + 1].time, rest);
            rest
        }));
    }
}

/// Continues running summaries along these stops. Returns how many it has made.
fn extend_loads<'s>(
    summaries: &mut Vec<Load>,
    stops: impl Iterator<Item = &'s City>,
    problem: &Problem,
    join: impl Fn(Load, Load) -> Load,
) -> usize {
    let (count, known) = (problem.dimensions, summaries.len());
    for &stop in stops.skip(known / count) {
        for &own in problem.loads(stop) {
            let so_far = summaries.len().checked_sub(count).map(|at| summaries[at]);
            summaries.push(join(so_far.unwrap_or_default(), own));
        }
    }
    summaries.len() - known
}
