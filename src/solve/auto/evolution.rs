//! The population search, in rounds. Each round has a new population, twice the size of the
//! last, and ends by crossing its best tours with the best from before.

use super::{Groundwork, offer};
use crate::bounds::Candidates;
use crate::budget::Run;
use crate::improve::eax::{FirstTours, Landscape, Population};
use crate::problem::Costs;
use crate::{City, Result, knob, tour};

/// The cities in all the members of a population together, at most: about 200 MB.
const MOST_CITIES: usize = 8_000_000;
/// So many of a round's best tours meet those of the next.
const FINALISTS: usize = 10;

pub(super) struct Evolution<'a, C> {
    costs: &'a C,
    directed: Landscape<'a, C>,
    undirected: Option<Landscape<'a, C>>,
    first_tours: FirstTours,
    /// The size of the last round's population.
    size: Option<usize>,
    finalists: Vec<Vec<City>>,
}

/// Larger populations find shorter tours, in proportionally more time.
fn usual_size(n: usize) -> usize {
    knob("POP", (2 * n).clamp(50, 200) as f64) as usize
}

/// What the first round takes, in the linear program's units of work.
pub(super) fn usual_work(n: usize) -> u64 {
    work(n, usual_size(n))
}

fn work(n: usize, size: usize) -> u64 {
    (160 * size * n * n.isqrt()) as u64
}

impl<'a, C: Costs> Evolution<'a, C> {
    pub fn new(
        costs: &'a C,
        groundwork: &'a Groundwork,
        candidates: &Candidates,
        run: &Run,
    ) -> Result<Self> {
        let Groundwork { assignment, is_near_symmetric, is_near_assignment, .. } = groundwork;
        let directed = Landscape::directed(costs, assignment, candidates)?;
        let undirected = is_near_symmetric
            .then(|| Landscape::undirected(costs, assignment, candidates))
            .transpose()?;
        let excess = (run.length() - assignment.bound) as f64 / costs.size() as f64;
        let first_tours = match is_near_assignment {
            true => FirstTours::ShakenCovers(knob("NOISE", 0.5) * directed.regret as f64),
            false => FirstTours::ShakenRanks(knob("GREEDY", 12.0) as usize),
        };
        Ok(Self { costs, directed, undirected, first_tours, size: None, finalists: Vec::new() })
    }

    pub fn last_work(&self) -> u64 {
        work(self.costs.size(), self.size.unwrap_or(0))
    }

    pub fn round(&mut self, run: &mut Run) -> Result<()> {
        let n = self.costs.size();
        let grown = self.size.map_or(usual_size(n), |size| 2 * size).min(MOST_CITIES / n);
        let size = run.settings.population.unwrap_or(grown);
        let given =
            if self.size.replace(size).is_none() { run.start_tours.clone() } else { Vec::new() };
        let landscape = self.undirected.as_ref().unwrap_or(&self.directed);
        let mut tours =
            Population::new(landscape, size, &given, self.first_tours, run)?.evolve(run);

        let keep = if self.undirected.is_some() { size } else { FINALISTS };
        tours.truncate(keep);
        let is_from_elsewhere =
            tours.first().is_none_or(|best| tour::length(self.costs, best) > run.length());
        if (is_from_elsewhere || self.undirected.is_some()) && !run.should_stop() {
            tours.extend(run.best().map(<[City]>::to_vec));
            tours.append(&mut self.finalists);
            if self.undirected.is_some() {
                tours = Population::new(landscape, 0, &tours, self.first_tours, run)?.evolve(run);
                let best = tour::successors(run.best().unwrap_or_default());
                tours.iter_mut().for_each(|tour| align(tour, &best));
            }
            tours = Population::new(&self.directed, 0, &tours, self.first_tours, run)?.evolve(run);
        }
        tours.truncate(FINALISTS);
        self.finalists = tours;
        Ok(())
    }
}

/// Turns the tour round if it then shares more arcs with the tour of these successors.
fn align(tour: &mut [City], next: &[City]) {
    let lean = |(tail, head): (City, City)| {
        i64::from(next[tail as usize] == head) - i64::from(next[head as usize] == tail)
    };
    if tour::arcs(tour).map(lean).sum::<i64>() < 0 {
        tour.reverse();
    }
}
