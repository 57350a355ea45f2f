//! The population search, in rounds. Each has a new population, twice the size of the last, and
//! ends by merging its best tours with the best from before.

use super::goals::{is_bound_required, is_nearly_closed};
use super::guidance::{Guidance, Symmetry, is_near_a_tour};
use super::tour_merging::{aligned_successors, merge_all};
use crate::bounds::Candidates;
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning;
use crate::search::population::{Covers, FirstTours, Population, SearchSpace};
use crate::{City, Result, tour};

pub(super) struct Evolution<'a, C> {
    costs: &'a C,
    guidance: &'a Guidance,
    directed: SearchSpace<'a, C>,
    undirected: Option<SearchSpace<'a, C>>,
    /// Whether patched covers come nearer to the optimum than greedy tours on these candidates.
    suits_covers: bool,
    /// The population of the next round.
    size: usize,
    start_tours: Vec<Vec<City>>,
}

/// Whether the quick round should not wait for the linear program. That takes long on a large
/// instance, and seldom ends in a proof unless the assignment is near a tour.
pub(super) fn comes_before_bound(guidance: &Guidance, run: &Run) -> bool {
    let Guidance { assignment, has_rings, .. } = guidance;
    assignment.next.len() >= tuning::LEAST_CITIES_TO_SEARCH_FIRST
        && !(is_near_a_tour(assignment) || *has_rings || is_bound_required(run))
}

impl<'a, C: Costs> Evolution<'a, C> {
    /// `better` are the linear program's candidates, if there are any.
    pub fn new(
        costs: &'a C,
        guidance: &'a Guidance,
        better: Option<&Candidates>,
        run: &Run,
    ) -> Result<Self> {
        let assignment = &guidance.assignment;
        let candidates = better.unwrap_or(&guidance.candidates);
        let directed = SearchSpace::directed(
            costs,
            assignment,
            candidates,
            guidance.tolls.as_ref(),
            run.clock(),
        )?;
        let undirected = match guidance.symmetry {
            Symmetry::None => None,
            Symmetry::Near | Symmetry::Exact => Some(SearchSpace::undirected(
                costs,
                assignment,
                candidates,
                guidance.tolls.as_ref(),
                run.clock(),
            )?),
        };
        Ok(Self {
            costs,
            guidance,
            directed,
            undirected,
            suits_covers: better.is_none() && is_near_a_tour(assignment),
            size: match guidance.heavy_tolls(run) {
                Some(_) => tuning::population_among_tolls(costs.size()),
                None if guidance.symmetry == Symmetry::Exact => {
                    (tuning::population(costs.size()) as f64 * tuning::SYMMETRIC_POPULATION)
                        as usize
                }
                None => tuning::population(costs.size()),
            },
            start_tours: run.start_tours.clone(),
        })
    }

    /// A small population that stays close to the best candidates: a good tour soon.
    pub fn quick_round(&mut self, run: &mut Run) -> Result<()> {
        let size = tuning::QUICK_POPULATION;
        let work = tuning::population_work(self.costs.size(), size) as f64;
        let size = if self.guidance.symmetry == Symmetry::Exact { size / 2 } else { size };
        self.evolve(size, &[], false, tuning::QUICK_MERGING * work, run)
    }

    /// The first full round. Among tolls, a population settles early on the order of the zones and
    /// their exits, so a small instance with no budget gets a second one of the same size.
    pub fn main_rounds(&mut self, run: &mut Run) -> Result<()> {
        let size = self.size;
        self.round(run)?;
        if self.costs.size() <= tuning::MOST_CITIES_FOR_SECOND_ROUND
            && self.guidance.heavy_tolls(run).is_some()
            && !(run.has_budget() || is_nearly_closed(run))
        {
            self.size = size;
            self.round(run)?;
        }
        Ok(())
    }

    /// Returns about how much work it was.
    pub fn round(&mut self, run: &mut Run) -> Result<u64> {
        let n = self.costs.size();
        let size =
            run.settings.population.unwrap_or(self.size.min(tuning::MOST_POPULATION_CITIES / n));
        self.size = 2 * size;
        let given = std::mem::take(&mut self.start_tours);
        let work = tuning::population_work(n, size);
        let are_varied = !is_nearly_closed(run);
        self.evolve(size, &given, are_varied, tuning::FULL_MERGING * work as f64, run)?;
        Ok(work)
    }

    fn evolve(
        &self,
        size: usize,
        given: &[Vec<City>],
        are_varied: bool,
        merging_work: f64,
        run: &mut Run,
    ) -> Result<()> {
        if run.should_stop() {
            return Ok(());
        }
        let Guidance { symmetry, needs_covers, .. } = self.guidance;
        let penalised = |one_in| Covers { one_in, noise: tuning::PENALISED_COVER_NOISE };
        let covers = match needs_covers {
            // A small population could not breed the penalties out of greedy tours.
            true => Some(penalised(if size <= tuning::SMALL_POPULATION { 1 } else { 2 })),
            false => self.suits_covers.then_some(Covers { one_in: 2, noise: tuning::COVER_NOISE }),
        };
        let temperature = match (are_varied, needs_covers) {
            (false, _) => tuning::CLOSE_TEMPERATURE,
            (true, false) => tuning::VARIED_TEMPERATURE,
            (true, true) => tuning::PENALISED_TEMPERATURE,
        };
        let first_tours = FirstTours { are_varied, covers, temperature };
        let share = if *symmetry == Symmetry::Near { tuning::UNDIRECTED_SHARE } else { 1.0 };
        let mut tours = run
            .for_share_of_time(share, |run| evolve(self.space(), size, given, first_tours, run))?;
        if *symmetry == Symmetry::Near && !run.should_stop() {
            // Those tours have the right shape. New members bring the arcs to suit their direction.
            let best = tour::successors(run.best().unwrap_or_default());
            let size = tours.len();
            tours.truncate(size / 2);
            tours
                .iter_mut()
                .for_each(|tour| *tour = tour::from_successors(&aligned_successors(tour, &best)));
            tours = evolve(&self.directed, size, &tours, first_tours, run)?;
        }
        // With a wider gap, the same time is better spent on more members.
        if !is_nearly_closed(run) {
            return Ok(());
        }
        run.phase_if_running("tour merging", |run| {
            merge_all(self.costs, &tours, merging_work as u64, run)
        })
    }

    fn space(&self) -> &SearchSpace<'a, C> {
        self.undirected.as_ref().unwrap_or(&self.directed)
    }
}

/// The tours that a new population ends with, the shortest first.
fn evolve(
    space: &SearchSpace<impl Costs>,
    size: usize,
    given: &[Vec<City>],
    first_tours: FirstTours,
    run: &mut Run,
) -> Result<Vec<Vec<City>>> {
    let population =
        run.phase("first population", |run| Population::new(space, size, given, first_tours, run))?;
    Ok(run.phase("crossover", |run| population.evolve(run)))
}
