//! For each stop, the stops that are near it in cost and time, and the most promising legs out of it.
//!
//! A list is made when it is first asked for, so a search that stays near a change pays for no more.

use std::sync::OnceLock;

use crate::base::{Clock, StableSort, memory};
use crate::bounds::Shortlist;
use crate::problem::float_code;
use crate::problem::spatial_index::{Seeker, SpatialIndex};
use crate::routes::plan::Gauge;
use crate::routes::problem::{Problem, Timing};
use crate::routes::summaries::{MISSING, earlier, later};
use crate::routes::tuning::{self, CANDIDATES, NEAR_STOPS};
use crate::run::Run;
use crate::{City, Cost, Result};

#[derive(Clone, Copy)]
pub struct Candidate {
    pub stop: City,
    /// The size of the leg to it, less the prices of its ends.
    pub reduced: f64,
}

pub struct Neighbours {
    near: Vec<OnceLock<Box<[City]>>>,
    leaving: Vec<OnceLock<Box<[Candidate]>>>,
    /// By stop, for leaving it and for entering it; or empty.
    prices: [Vec<f64>; 2],
    pool: Pool,
    /// What a unit of time counts beside a unit of size.
    size_per_time: f64,
}

/// The stops among which lists are chosen.
enum Pool {
    All,
    /// The nearest points. It holds each job's slot in the index.
    Points(SpatialIndex, Vec<u32>),
    /// Those that are close in a good order, and any that the plain solver has proposed.
    Around {
        order: Vec<City>,
        rank: Vec<u32>,
        proposed: Vec<Vec<City>>,
    },
}

impl Neighbours {
    pub fn new(problem: &Problem, clock: &Clock) -> Result<Self> {
        let n = problem.size();
        memory::check_room(n * (64 + 4 * NEAR_STOPS + 16 * CANDIDATES))?;
        let mut this = Self {
            near: memory::filled(OnceLock::new(), n)?,
            leaving: memory::filled(OnceLock::new(), n)?,
            prices: Default::default(),
            pool: Pool::All,
            size_per_time: 0.0,
        };
        let points = problem.networks[0].points().filter(|_| n > tuning::LEAST_INDEXED_STOPS);
        if let Some((points, cities)) = points {
            let position = |job: City| points.start(cities[job as usize] as usize);
            let jobs = memory::collect(problem.jobs())?;
            match SpatialIndex::new(points.distance, points.axes, jobs, position, clock)? {
                Ok(index) => {
                    let slots = ranks_in(index.items(), n)?;
                    this.pool = Pool::Points(index, slots);
                }
                Err(rough) => this.pool = Pool::around(problem, &rough, &[])?,
            }
        } else if n > tuning::MOST_SCANNED_STOPS
            [usize::from(problem.has_dues && problem.timing == Timing::Walked)]
        {
            this.pool = Pool::around(problem, &by_urgency(problem)?, &[])?;
        }
        Ok(this)
    }

    /// The jobs in an order in which close ones are close in time or, failing that, in space.
    pub fn rough_order(&self, problem: &Problem) -> Result<Vec<City>> {
        let mut jobs = match &self.pool {
            Pool::Points(index, _) => memory::copy(index.items())?,
            _ => memory::collect(problem.jobs())?,
        };
        sort_by_urgency(problem, &mut jobs);
        Ok(jobs)
    }

    /// Whether a list takes far less time than a look at all stops.
    pub fn is_indexed(&self) -> bool {
        matches!(self.pool, Pool::Points(..))
    }

    pub fn set_size_per_time(&mut self, ratio: f64) {
        self.size_per_time = ratio;
    }

    /// Takes what a plain solve has learnt: its tour, its prices and its candidates.
    pub fn learn(
        &mut self,
        problem: &Problem,
        tour: &[City],
        prices: [Vec<f64>; 2],
        candidates: &[(City, City)],
    ) -> Result<()> {
        self.prices = prices;
        self.leaving.fill(OnceLock::new());
        if matches!(self.pool, Pool::Around { .. }) {
            self.pool = Pool::around(problem, tour, candidates)?;
            self.near.fill(OnceLock::new());
        }
        Ok(())
    }

    /// Takes prices, and the candidates that they give among the usable legs.
    pub fn set_candidates(
        &mut self,
        prices: [Vec<f64>; 2],
        lists: impl Iterator<Item = Box<[Candidate]>>,
    ) {
        self.prices = prices;
        self.leaving.iter_mut().zip(lists).for_each(|(own, list)| *own = list.into());
    }

    /// Makes all the near lists, and with `leaving` the others too. Parallel searches need that,
    /// or their work would depend on which asks first.
    pub fn complete(&self, problem: &Problem, [near, leaving]: [bool; 2], run: &mut Run) {
        const BATCH: usize = 16;
        let mut batches = vec![(); problem.size().div_ceil(BATCH)];
        let is_shared = problem.is_thread_safe() && problem.size() >= tuning::LEAST_SHARED_STOPS[1];
        run.share(is_shared, &mut batches, &|batch, (), clock| {
            let mut steps = 0;
            for stop in batch * BATCH..problem.size().min((batch + 1) * BATCH) {
                if near && !problem.is_terminal(stop as City) {
                    self.near(problem, stop as City, &mut steps);
                }
                if leaving {
                    self.leaving(problem, stop as City, &mut steps);
                }
            }
            clock.charge(steps * tuning::STEP_WORK);
        });
    }

    #[inline(always)]
    pub fn prices(&self, tail: City, head: City) -> f64 {
        let price = |side: usize, stop: City| self.prices[side].get(stop as usize).copied();
        price(0, tail).unwrap_or(0.0) + price(1, head).unwrap_or(0.0)
    }

    /// The jobs that fit best before or after a job, the best first.
    #[inline(always)]
    pub fn near(&self, problem: &Problem, job: City, steps: &mut usize) -> &[City] {
        self.near[job as usize].get_or_init(|| {
            let networks =
                &problem.networks[..problem.networks.len().min(tuning::COMPARED_NETWORKS)];
            let remoteness = |other: City| {
                let ways = networks.iter().map(|network| {
                    let gauge = Gauge::new(problem, network, MISSING);
                    let there = gauge.between(job, other);
                    let back = if network.is_symmetric { there } else { gauge.between(other, job) };
                    earlier(
                        self.with_time(problem, job, other, there),
                        self.with_time(problem, other, job, back),
                    )
                });
                ways.fold(f64::INFINITY, earlier)
            };
            let work = networks.len() * (3 + networks[0].leg_work());
            let best = self.best(problem, job, NEAR_STOPS, remoteness, (work, steps));
            best.entries().iter().map(|entry| entry.1).collect()
        })
    }

    /// The best heads for a stop, the best first. A lone route's terminal may be one.
    #[inline(always)]
    pub fn leaving(&self, problem: &Problem, stop: City, steps: &mut usize) -> &[Candidate] {
        self.leaving[stop as usize].get_or_init(|| {
            let gauge = Gauge::new(problem, &problem.networks[0], MISSING);
            let reduced = |head: City| gauge.between(stop, head) - self.prices(stop, head);
            let rank = |head: City| self.with_time(problem, stop, head, reduced(head));
            let best = self.best(problem, stop, CANDIDATES, rank, (2 + gauge.steps(), steps));
            let end = (!problem.has_vehicles && stop > 0).then_some(0);
            let heads = best.entries().iter().map(|entry| entry.1).chain(end);
            let mut list: Vec<_> =
                heads.map(|stop| Candidate { stop, reduced: reduced(stop) }).collect();
            list.retain(|candidate| candidate.reduced < MISSING / 2.0);
            list.stable_sort_by(|one, other| one.reduced.total_cmp(&other.reduced));
            list.into()
        })
    }

    /// The size of a leg, with the waiting and the warp that it cannot avoid (Vidal, Crainic,
    /// Gendreau and Prins 2013), and with how far apart its due dates are.
    #[inline(always)]
    fn with_time(&self, problem: &Problem, tail: City, head: City, size: f64) -> f64 {
        if problem.timing == Timing::None || problem.is_terminal(tail) || size >= MISSING {
            return size;
        }
        let [from, to] = [tail, head].map(|stop| &problem.timetables[0].visits[stop as usize]);
        let lead = from.span.duration + later(size, 0.0) / self.size_per_time;
        let wait = later(to.span.earliest - lead - from.span.latest, 0.0);
        let warp = later(from.span.earliest + lead - to.span.latest, 0.0);
        let apart = (from.due.time - to.due.time).abs();
        let apart = if apart < f64::INFINITY { apart } else { 0.0 };
        let [of_wait, of_warp, of_dues] = tuning::REMOTENESS;
        size + self.size_per_time * (of_wait * wait + of_warp * warp + of_dues * apart)
    }

    fn best(
        &self,
        problem: &Problem,
        stop: City,
        count: usize,
        key: impl Fn(City) -> f64,
        (steps_each, steps): (usize, &mut usize),
    ) -> Shortlist {
        let mut best = Shortlist::below(float_code(f64::INFINITY), count);
        let pool = self.pool(problem, stop, count);
        pool.iter().for_each(|&other| _ = best.offer(other, float_code(key(other))));
        *steps +=
            pool.len() * (steps_each * 2 / 3 + if self.is_indexed() { 40 } else { 0 }) + 20 * count;
        best
    }

    /// Other jobs, from the stop on so that ties spread over all.
    pub fn pool(&self, problem: &Problem, stop: City, count: usize) -> Vec<City> {
        let jobs = problem.jobs();
        match &self.pool {
            Pool::Points(index, slots) if jobs.contains(&stop) => {
                let factor =
                    if problem.has_waiting || problem.has_dues { tuning::TIMED_POOL } else { 1 };
                let mut nearest = Nearest(Shortlist::below(Cost::MAX, factor * count));
                index.search_around(slots[stop as usize] as usize, &mut nearest);
                nearest.0.entries().iter().map(|entry| index.items()[entry.1 as usize]).collect()
            }
            Pool::Around { order, rank, proposed } if jobs.contains(&stop) => {
                let (at, reach) = (rank[stop as usize] as usize, tuning::POOL_REACH);
                let around = at.saturating_sub(reach)..order.len().min(at + reach);
                let is_beyond =
                    |other: &&City| !around.contains(&(rank[**other as usize] as usize));
                let proposed = proposed.get(stop as usize).into_iter().flatten().filter(is_beyond);
                let around = order[at + 1..around.end].iter().chain(&order[around.start..at]);
                around.chain(proposed).copied().collect()
            }
            _ => (jobs.start.max(stop + 1)..jobs.end).chain(jobs.start..stop).collect(),
        }
    }
}

impl Pool {
    fn around(problem: &Problem, order: &[City], legs: &[(City, City)]) -> Result<Self> {
        let (n, is_job) = (problem.size(), |stop: &City| !problem.is_terminal(*stop));
        let mut is_listed = memory::filled(false, n)?;
        let is_new = |&job: &City| !std::mem::replace(&mut is_listed[job as usize], true);
        let order = memory::collect(
            order.iter().copied().filter(is_job).chain(problem.jobs()).filter(is_new),
        )?;
        memory::check_room(32 * legs.len())?;
        let mut proposed = memory::filled(Vec::new(), if legs.is_empty() { 0 } else { n })?;
        for &(tail, head) in legs.iter().filter(|(tail, head)| is_job(tail) && is_job(head)) {
            for (own, other) in [(tail, head), (head, tail)] {
                if own != other && !proposed[own as usize].contains(&other) {
                    proposed[own as usize].push(other);
                }
            }
        }
        Ok(Self::Around { rank: ranks_in(&order, n)?, order, proposed })
    }
}

fn ranks_in(order: &[City], size: usize) -> Result<Vec<u32>> {
    let mut ranks = memory::filled(0, size)?;
    (0..).zip(order).for_each(|(rank, &stop)| ranks[stop as usize] = rank);
    Ok(ranks)
}

fn by_urgency(problem: &Problem) -> Result<Vec<City>> {
    let mut jobs = memory::collect(problem.jobs())?;
    sort_by_urgency(problem, &mut jobs);
    Ok(jobs)
}

/// By the time at which a job closes or is due, and then by that at which it opens.
pub fn sort_by_urgency(problem: &Problem, jobs: &mut [City]) {
    if problem.timing != Timing::None {
        jobs.stable_sort_by_key(|&job| {
            let visit = &problem.timetables[0].visits[job as usize];
            let due = later(visit.due.time, visit.span.earliest);
            [earlier(visit.span.latest, due), visit.span.earliest].map(float_code)
        });
    }
}

/// Seeks the nearest slots.
struct Nearest(Shortlist);

impl Seeker for Nearest {
    fn wants(&self, _: usize, separation: f64) -> bool {
        float_code(separation) < self.0.limit()
    }

    fn meet(&mut self, slot: usize, separation: f64) {
        self.0.offer(slot as u32, float_code(separation));
    }
}
