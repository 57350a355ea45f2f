//! Passes that hand each region, as a small matrix, to the solver for matrices.
//!
//! That solver sees every arc of the region, so it also makes up for candidates that were missed.

use super::ends::{End, OPEN, of_arc, pair};
use super::regions::{Size, regions};
use super::tour::Change;
use super::{BATCH, Crew, Improver, iterations_left};
use crate::budget::{Clock, Offset, Run, Units};
use crate::options::Settings;
use crate::problem::{Costs, Dense};
use crate::workers::Workers;
use crate::{City, Cost, Options, Result, tour};

/// A region counts as this many iterations per city, about the kicks that take as long.
const ITERATIONS_PER_CITY: u64 = 16;

pub(crate) type DenseSolver = fn(&Dense<'static, i64>, &mut Run) -> Result<()>;

struct Job {
    ends: Vec<End>,
    settings: Settings,
    costs: Option<Result<Dense<'static, i64>>>,
    /// The mates in the part's best tour, and what it gains.
    outcome: Option<Result<(Vec<End>, Cost)>>,
}

impl Improver<'_> {
    /// Solves regions of at most `size` cities. The search must be directed.
    pub fn solve_regions(
        &mut self,
        size: usize,
        solver: DenseSolver,
        crew: &mut Crew,
    ) -> Result<()> {
        let (oracle, clock, unit) =
            (self.oracle, crew.run.clock(), crew.run.settings.vector_unit());
        let fill = |ends: &[End]| {
            let mut expired = false;
            Dense::from_fn(ends.len() / 2, unit, |tail, head| {
                expired |= head == 0 && clock.expired();
                let (a, b) = of_arc(tail, head);
                if expired { 0 } else { oracle.link(ends[a as usize], ends[b as usize]) }
            })
        };
        let work = |_: &mut (), _, job: &mut Job| {
            let costs = job.costs.take().unwrap_or_else(|| fill(&job.ends));
            if !clock.expired() {
                job.outcome =
                    Some(costs.and_then(|costs| solve(&costs, &job.settings, clock, solver)));
            }
        };
        if !crew.run.check_iterations() {
            return Ok(());
        }
        for batch in regions(self.graph, &self.tour, Size::AtMost(size), crew.run)?.chunks(BATCH) {
            let mut jobs = Vec::new();
            for cities in batch {
                let iterations =
                    iterations_left(crew.run).min(ITERATIONS_PER_CITY * cities.len() as u64);
                if iterations > 0 {
                    crew.run.add_iterations(iterations);
                    let mut settings = Options::new().settings;
                    settings.seed = crew.run.random.bits();
                    settings.vector_unit = crew.run.settings.vector_unit;
                    jobs.push(Job {
                        ends: self.tour.part(cities)?,
                        settings,
                        costs: None,
                        outcome: None,
                    });
                }
            }
            let threads = crew.run.workers.count();
            // Two at a time even out the threads' loads, and still leave room for progress reports.
            for wave in jobs.chunks_mut(2 * threads) {
                if crew.run.should_stop() {
                    break;
                }
                if !oracle.thread_safe {
                    wave.iter_mut().for_each(|job| job.costs = Some(fill(&job.ends)));
                }
                crew.run.workers.for_each(&mut vec![(); threads], wave, &work);
            }
            let mut changes = Vec::new();
            for job in &jobs {
                if let Some(outcome) = &job.outcome {
                    let (mate, gain) = outcome.as_ref().map_err(Clone::clone)?;
                    changes.push(Change { ends: &job.ends, mate, gain: *gain });
                }
            }
            self.tour.splice(&changes, self.graph, oracle, crew)?;
            oracle.offer(&self.tour, crew.run)?;
            if !crew.run.check_iterations() {
                break;
            }
        }
        Ok(())
    }
}

fn solve(
    costs: &Dense<'static, i64>,
    settings: &Settings,
    clock: &Clock,
    solver: DenseSolver,
) -> Result<(Vec<End>, Cost)> {
    let units = Units { offset: Offset::Int(0), factor: 1.0, rounding: 0, penalty: Cost::MAX };
    let workers = Workers::new(1);
    let mut run = Run::new(settings, clock, &workers, units);
    let present: Vec<City> = costs.cities().collect();
    let length = tour::length(costs, &present);
    run.offer(&present, length);
    run.start_tours.push(present);
    run.by_own_rule(|run| solver(costs, run))?;
    let mut mate = vec![OPEN; 2 * costs.size()];
    let best = tour::arcs(run.best().unwrap_or_default());
    best.map(|(tail, head)| of_arc(tail, head)).for_each(|(a, b)| pair(&mut mate, a, b));
    Ok((mate, length - run.length()))
}
