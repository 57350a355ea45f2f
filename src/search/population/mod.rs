//! A population search with edge assembly crossover (Nagata and Soler, 2012).
//!
//! The arcs in which two tours differ fall into AB-cycles, which take arcs of A and B in turn. A
//! child is A with one such cycle exchanged, and its subtours merged as cheaply as can be. It is
//! priced in time that depends on the change, not on the tour. A child replaces its own parent if
//! its gain pays for the variety that the population loses, at a price that falls to nothing.

mod ab_cycles;
mod assembly;
mod chords;
mod cooling;
mod couples;
mod crossover;
mod entropy;
mod failures;
mod first_tours;
mod greedy;
mod individual;
mod lin_kernighan;
mod merge_arcs;
mod ports;
mod space;

use assembly::Assembly;
use cooling::Cooling;
use crossover::{Crossover, Generation};
use entropy::ArcCounts;
pub(crate) use first_tours::{Covers, FirstTours, descend, greedy_descent, patch};
use individual::Individual;
pub(crate) use space::SearchSpace;

use crate::base::{Random, StableSort};
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// First tours are made so many at a time. In between, the calling thread reports progress.
const BATCH: usize = 8;
/// For a city of a member: its own arrays, and its share of the copies made at the end.
const BYTES_PER_CITY: usize = 49;
/// For a city, on each thread.
const SCRATCH_BYTES_PER_CITY: usize = 2000;

pub(crate) struct Population<'a, C> {
    space: &'a SearchSpace<'a, C>,
    members: Vec<Individual>,
    counts: ArcCounts,
    crossovers: Vec<Crossover>,
    cooling: Cooling,
    /// The length of the best member so far.
    shortest: Cost,
}

impl<'a, C: Costs> Population<'a, C> {
    /// `size` tours: the `given` ones, then new ones. Fewer if time or memory is short.
    pub fn new(
        space: &'a SearchSpace<'a, C>,
        mut size: usize,
        given: &[Vec<City>],
        first_tours: FirstTours,
        run: &mut Run,
    ) -> Result<Self> {
        let n = space.size();
        let threads = if n * size < tuning::PARALLEL_POPULATION_CITIES {
            1
        } else {
            run.workers.count().min(size)
        };
        let scratch = SCRATCH_BYTES_PER_CITY * threads;
        while let Err(error) = memory::check_room(n * (BYTES_PER_CITY * size + scratch)) {
            size = Some(size / 2).filter(|&half| half >= tuning::LEAST_POPULATION).ok_or(error)?;
        }
        let size = size.max(given.len());
        let mut population = Self {
            space,
            members: Vec::with_capacity(size),
            counts: ArcCounts::new(n, size, space.is_undirected)?,
            crossovers: (0..threads).map(|_| Crossover::new(n)).collect(),
            cooling: Cooling::new(n, first_tours.temperature),
            shortest: Cost::MAX,
        };
        for tour in given.iter().take_while(|_| !run.clock().expired()) {
            run.clock().charge(n * (work::MEMBER_CITY + space.cost_work()));
            population.admit(Individual::new(space, tour)?);
        }
        population.fill(size, first_tours, run)?;
        Ok(population)
    }

    /// Breeds until the population stops improving or the budget ends. Returns the members'
    /// tours, the shortest first.
    pub fn evolve(mut self, run: &mut Run) -> Vec<Vec<City>> {
        let (mut active, mut idle_matings) = (self.members.len(), 0);
        while idle_matings < tuning::IDLE_MATINGS * self.members.len() && run.next_iteration() {
            let began = run.clock().seconds();
            let (matings, improvements) = self.breed(active, run);
            let is_better = self.offer_best(run);
            let pace = run
                .seconds_left()
                .map_or(1.0, |left| self.hurry(left / (run.clock().seconds() - began)));
            self.cooling.advance(pace, improvements as f64 / matings.max(1) as f64);
            if self.cooling.is_cold {
                idle_matings = if is_better { 0 } else { idle_matings + matings.max(1) };
                active = tuning::next_breeders(active, self.members.len());
            }
        }
        self.members.stable_sort_by_key(|member| member.length);
        self.members.into_iter().map(|member| member.tour()).collect()
    }

    fn fill(&mut self, size: usize, first_tours: FirstTours, run: &mut Run) -> Result<()> {
        let (space, clock) = (self.space, run.clock());
        let reserve = clock
            .seconds_left()
            .zip(run.seconds_left())
            .map(|(left, own)| left - own * tuning::first_tours_share(space.is_undirected));
        let has_room = |count| {
            count < size && (count < tuning::LEAST_POPULATION || clock.seconds_left() >= reserve)
        };
        while has_room(self.members.len()) && !run.should_stop() {
            let seed = run.random.bits();
            let mut batch = Vec::new();
            batch.resize_with(BATCH.min(size - self.members.len()), || None);
            run.workers.for_each(
                clock,
                &mut self.crossovers,
                &mut batch,
                &|crossover, index, slot, clock| {
                    if !clock.expired() {
                        let mut random = Random::for_task(seed, index);
                        let tour =
                            first_tours.make(space, &mut crossover.assembly, &mut random, clock);
                        *slot = Some(tour.and_then(|tour| Individual::new(space, &tour)));
                    }
                },
            );
            for member in batch.into_iter().flatten() {
                self.admit(member?);
            }
            self.offer_best(run);
        }
        Ok(())
    }

    fn admit(&mut self, member: Individual) {
        self.counts.count(&member, 1);
        self.members.push(member);
    }

    /// With time for `affordable` generations like the last, drops the longest members if need be,
    /// and returns how much faster to cool. A population that is cut short is far worse than a
    /// smaller or hastier one that ends.
    fn hurry(&mut self, affordable: f64) -> f64 {
        let pace = (self.cooling.generations_to_come() / affordable).max(1.0);
        let shrinking = pace.sqrt().min(tuning::MOST_SHRINKING);
        let size = ((self.members.len() as f64 / shrinking) as usize).max(tuning::LEAST_POPULATION);
        if size < self.members.len() && !self.cooling.is_cold {
            self.members.stable_sort_by_key(|member| member.length);
            self.members.drain(size..).for_each(|member| self.counts.count(&member, -1));
        }
        pace
    }

    /// Offers the best member if it is the best yet, and says whether it was.
    fn offer_best(&mut self, run: &mut Run) -> bool {
        let best = self.members.iter().min_by_key(|member| member.length);
        let Some(best) = best.filter(|best| best.length < self.shortest) else { return false };
        self.shortest = best.length;
        self.space.offer(best, run);
        true
    }

    /// One generation, in which the `active` shortest members breed in pairs, and each with one of
    /// the rest. The rest and the counts stay as they are meanwhile, so the order in which threads
    /// take the pairs does not matter. Returns the numbers of matings and of improvements.
    fn breed(&mut self, active: usize, run: &mut Run) -> (usize, usize) {
        let Self { space, members, counts, crossovers, cooling, .. } = self;
        let active = if active < members.len() { active & !1 } else { members.len() };
        if active < members.len() {
            members.stable_sort_by_key(|member| member.length);
        }
        let (active, rest) = members.split_at_mut(active);
        run.random.shuffle(active);
        let seed = run.random.bits();
        let clock = run.clock();
        let rest = &*rest;
        let temperature = cooling.temperature * space.regret as f64;
        let generation = Generation { space, counts, temperature, is_late: cooling.is_cold };
        let pairs = active.as_chunks_mut().0;
        run.workers.for_each(clock, crossovers, pairs, &|crossover, index, [a, b], clock| {
            let random = &mut Random::for_task(seed, index);
            let mut breed = |member: &mut Individual, mate: &Individual, random: &mut Random| {
                if !clock.expired() {
                    mate.prefetch();
                    crossover.breed(&generation, member, mate, random, clock);
                }
            };
            a.prefetch();
            breed(a, b, random);
            breed(b, a, random);
            for member in [a, b].into_iter().filter(|_| !rest.is_empty()) {
                breed(member, &rest[random.below(rest.len())], random);
            }
        });
        let matings = active.len() * if rest.is_empty() { 1 } else { 2 };
        (matings, crossovers.iter_mut().map(|crossover| crossover.hand_in(counts)).sum())
    }
}
