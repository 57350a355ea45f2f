//! Passes that hand each region, as a small matrix, to the population search.
//!
//! That search sees every arc of the region, so it also makes up for candidates that were missed.

use super::ends::{End, OPEN, other_end, pair};
use super::halving::{RegionSize, regions};
use super::linked_tour::Change;
use super::{LinkCosts, RegionSearch, iterations_left};
use crate::base::Clock;
use crate::problem::{Costs, Dense};
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::run::{Detached, Run};
use crate::{City, Cost, Result, memory, tour};

type RegionMatrix = Dense<'static, i64>;
pub(crate) type DenseSolver = fn(&RegionMatrix, &mut Run) -> Result<()>;

/// The search of one part.
struct MatrixJob {
    ends: Vec<End>,
    /// By which of the part's ends each city of the matrix is entered and left. A path that may be
    /// reversed becomes two cities, one for each end, with a free edge between them.
    cities: Vec<[End; 2]>,
    detached: Detached,
    matrix: Option<Result<RegionMatrix>>,
    /// The mates in the part's best tour, and what it gains.
    outcome: Result<Option<(Vec<End>, Cost)>>,
}

impl RegionSearch<'_> {
    /// Solves regions of at most `size` cities, with so many tours each.
    pub fn solve_regions(
        &mut self,
        size: usize,
        population: usize,
        solver: DenseSolver,
        run: &mut Run,
    ) -> Result<()> {
        let (costs, clock) = (self.costs, run.clock());
        let regions = regions(self.graph, &self.tour, RegionSize::AtMost(size), run)?;
        for batch in regions.chunks(tuning::region_batch(regions.len())) {
            let mut jobs = Vec::new();
            for cities in batch {
                let iterations = (population * cities.len()) as u64 / tuning::MEMBERS_PER_KICK;
                let iterations = iterations.min(iterations_left(run));
                if iterations > 0 {
                    run.add_iterations(iterations);
                    let mut detached = run.detached();
                    detached.settings.population = Some(population);
                    detached.settings.seed = run.random.bits();
                    jobs.push(MatrixJob::new(self.tour.part(cities)?, detached, costs));
                }
            }
            let threads = run.workers.count();
            // Matrices that only the caller's thread may fill wait in memory, two for each thread.
            let at_once = if costs.thread_safe { batch.len() } else { 2 * run.planned_threads() };
            for wave in jobs.chunks_mut(at_once) {
                if run.should_stop() {
                    break;
                }
                if !costs.thread_safe {
                    wave.iter_mut().for_each(|job| job.matrix = Some(job.fill(costs, clock)));
                }
                run.share_solves(threads, wave, &|_, job, clock, watch| {
                    let matrix = job.matrix.take().unwrap_or_else(|| job.fill(costs, clock));
                    job.outcome =
                        matrix.and_then(|matrix| job.solve(&matrix, clock, solver, watch));
                });
            }
            let mut changes = Vec::new();
            for job in &jobs {
                if let Some((mate, gain)) = job.outcome.as_ref().map_err(Clone::clone)? {
                    changes.push(Change { ends: &job.ends, mate, gain: *gain });
                }
            }
            self.tour.splice(&changes, self.graph, costs, run)?;
            self.tour.offer(costs, run)?;
            if !run.check_iterations() {
                break;
            }
        }
        Ok(())
    }
}

impl MatrixJob {
    fn new(ends: Vec<End>, detached: Detached, costs: LinkCosts) -> Self {
        let mut cities = Vec::new();
        for (entry, both) in (0..).step_by(2).zip(ends.chunks(2)) {
            let has_two_sides = both[0] != other_end(both[1]) || costs.is_turnable(both[0] / 2);
            if costs.is_undirected() && has_two_sides {
                cities.extend([[entry; 2], [entry + 1; 2]]);
            } else {
                cities.push([entry, entry + 1]);
            }
        }
        Self { ends, cities, detached, matrix: None, outcome: Ok(None) }
    }

    /// The matrix is of no use if time runs out meanwhile.
    fn fill(&self, costs: LinkCosts, clock: &Clock) -> Result<RegionMatrix> {
        let link = |tail: City, head: City| {
            let a = self.cities[tail as usize][1];
            let b = self.cities[head as usize][0];
            (a / 2 != b / 2).then(|| costs.link(self.ends[a as usize], self.ends[b as usize]))
        };
        let size = self.cities.len() as City;
        // A toll on all other edges keeps the free ones in the tour.
        let toll = (0..size).filter_map(|city| link(city, (city + 1) % size)).max();
        let toll = toll.filter(|_| costs.is_undirected()).unwrap_or(0);
        let edges = if costs.is_undirected() { self.cities.len().pow(2) / 2 } else { 0 };
        let row_work = self.cities.len() * (work::CELL + costs.cost_work());
        let (mut expired, mut upper) = (false, memory::with_capacity(edges)?);
        Dense::from_fn(self.cities.len(), self.detached.settings.vector_unit(), |tail, head| {
            expired |= head == 0 && clock.expired_after(row_work);
            if costs.is_undirected() && head < tail {
                // Rows come in order, so the edge is known from the row of `head`.
                return upper[(head * (2 * size - head - 1) / 2 + tail - head - 1) as usize];
            }
            let cost = if expired { 0 } else { link(tail, head).map_or(0, |cost| cost + toll) };
            upper.extend(costs.is_undirected().then_some(cost));
            cost
        })
    }

    /// `None` if nothing is gained.
    fn solve(
        &self,
        costs: &RegionMatrix,
        clock: &Clock,
        solver: DenseSolver,
        watch: &mut dyn FnMut(),
    ) -> Result<Option<(Vec<End>, Cost)>> {
        if clock.expired() {
            return Ok(None);
        }
        let present: Vec<City> = costs.cities().collect();
        let length = tour::length(costs, &present);
        let (best, shortest) = self.detached.run_watched(clock, watch, |run| {
            run.offer(&present, length);
            run.start_tours.push(present);
            solver(costs, run).map(|()| (run.best().unwrap_or_default().to_vec(), run.length()))
        })?;

        let (mut mate, mut links) = (vec![OPEN; self.ends.len()], 0);
        for (tail, head) in tour::arcs(&best) {
            let a = self.cities[tail as usize][1];
            let b = self.cities[head as usize][0];
            if a / 2 != b / 2 {
                pair(&mut mate, a, b);
                links += 1;
            }
        }
        let keeps_its_paths = 2 * links == mate.len();
        Ok((keeps_its_paths && shortest < length).then_some((mate, length - shortest)))
    }
}
