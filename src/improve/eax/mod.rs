//! A population search with edge assembly crossover (Nagata and Soler, 2012).
//!
//! The arcs in which two tours differ fall into AB-cycles, which take arcs of A and B in turn. A
//! child is A with one such cycle exchanged, and its subtours merged as cheaply as can be. It is
//! priced in time that depends on the change, not on the tour. Each tour is replaced only by a
//! child of its own, chosen to keep the population's arcs varied.

mod ab_cycles;
mod assembly;
mod breeder;
mod entropy;
mod first_tours;
mod individual;
mod landscape;
mod openings;
mod ports;
mod two_opt;

use assembly::Assembly;
use breeder::{Breeder, Child, Effort, Generation};
use entropy::ArcCounts;
pub(crate) use first_tours::{FirstTours, descend, patch};
use individual::Individual;
pub(crate) use landscape::{Landscape, WIDTH};

use crate::budget::Run;
use crate::problem::Costs;
use crate::random::Random;
use crate::{City, Cost, Result, knob};

/// Below so many cities in the whole population, a generation is too short to share out.
const PARALLEL_CITIES: usize = 16_000;
/// First tours are made so many at a time. In between, the calling thread reports progress.
const BATCH: usize = 8;
/// A time limit shrinks no population below this.
const FEWEST: usize = 8;

pub(crate) struct Population<'a, C> {
    landscape: &'a Landscape<'a, C>,
    members: Vec<Individual>,
    counts: ArcCounts,
    breeders: Vec<Breeder>,
    /// The best child of each member in this generation.
    children: Vec<Child>,
    /// The length of the best member so far.
    shortest: Cost,
}

impl<'a, C: Costs> Population<'a, C> {
    /// `size` tours: the `given` ones, then new ones. Fewer if the run should stop.
    pub fn new(
        landscape: &'a Landscape<'a, C>,
        size: usize,
        given: &[Vec<City>],
        kind: FirstTours,
        run: &mut Run,
    ) -> Result<Self> {
        let (n, size) = (landscape.size(), size.max(given.len()));
        let threads = if n * size < PARALLEL_CITIES { 1 } else { run.workers.count().min(size) };
        let mut population = Self {
            landscape,
            members: Vec::with_capacity(size),
            counts: ArcCounts::new(n, size, landscape.is_undirected)?,
            breeders: (0..threads).map(|_| Breeder::new(n)).collect(),
            children: vec![Child::default(); size],
            shortest: Cost::MAX,
        };
        for tour in given {
            population.admit(Individual::new(landscape, tour)?);
        }
        // Under a time limit, most of it must be left for breeding.
        let reserve = run.clock().seconds_left().map(|left| left * knob("RESERVE", 0.92));
        let has_time = |count, run: &Run| count < FEWEST || run.clock().seconds_left() >= reserve;
        while population.members.len() < size
            && has_time(population.members.len(), run)
            && !run.should_stop()
        {
            let (seed, clock) = (run.random.bits(), run.clock());
            let mut batch = vec![None; BATCH.min(size - population.members.len())];
            run.workers.for_each(&mut population.breeders, &mut batch, &|breeder, index, slot| {
                if !clock.expired() {
                    let mut random = Random::for_task(seed, index);
                    let tour = kind.make(landscape, &mut breeder.assembly, &mut random, clock);
                    *slot = Some(tour.and_then(|tour| Individual::new(landscape, &tour)));
                }
            });
            for member in batch.into_iter().flatten() {
                population.admit(member?);
            }
            population.offer_best(run);
        }
        population.children.truncate(population.members.len());
        Ok(population)
    }

    /// Breeds until the population stops improving or the budget ends. Returns the members'
    /// tours, the shortest first.
    pub fn evolve(mut self, run: &mut Run) -> Vec<Vec<City>> {
        let regret = self.landscape.regret as f64;
        let effort = Effort {
            children: knob("KIDS", 15.0) as usize,
            hope: (regret * knob("HOPE", 0.5)) as Cost + 1,
            chords: knob("CHORDS", 25.0) as usize,
            chord_gain: (regret * knob("CG", 0.0)) as Cost,
            chord_len: knob("CL", 10.0) as usize,
        };
        let (mut stalled, mut activity, mut generation) = (0, 1.0, 0);
        while stalled < knob("STALL", 20.0) as usize
            && activity > knob("BUSY", 0.03)
            && self.members.len() > 1
            && run.next_iteration()
        {
            let began = run.clock().seconds();
            let improved = self.breed(effort, run);
            activity = 0.7 * activity + 0.3 * improved as f64 / self.members.len() as f64;
            stalled = if self.offer_best(run) || activity > 0.5 { 0 } else { stalled + 1 };
            generation += 1;
            self.fit_to_time(generation, run.clock().seconds() - began, run);
            if knob("TRACE", 0.0) > 1.0 && run.iterations() % 10 == 1 {
                let mean = self.members.iter().map(|m| m.length as f64).sum::<f64>()
                    / self.members.len() as f64;
                eprintln!(
                    "gen {} size {} t {:.3} best {} mean +{:.4}% activity {activity:.2}",
                    run.iterations(),
                    self.members.len(),
                    run.clock().seconds(),
                    run.length(),
                    100.0 * (mean - self.shortest as f64) / run.length() as f64
                );
            }
        }
        self.members.sort_by_key(|member| member.length);
        self.members.into_iter().map(|member| member.order).collect()
    }

    /// Under a time limit, drops the longest members if the rest could not converge in time
    /// otherwise: a population that is cut short is far worse than a smaller one that finishes.
    fn fit_to_time(&mut self, generation: usize, seconds: f64, run: &Run) {
        let Some(left) = run.clock().seconds_left() else { return };
        let expected = knob("GENS", 2.5) * (self.landscape.size() as f64).sqrt();
        let to_come = (expected - generation as f64).max(0.15 * expected);
        let share = (left / (to_come * seconds)).max(0.8);
        let size = ((self.members.len() as f64 * share) as usize).max(FEWEST);
        if size < self.members.len() {
            self.members.sort_by_key(|member| member.length);
            self.members.drain(size..).for_each(|member| self.counts.remove_tour(&member.order));
            self.children.truncate(size);
        }
    }

    fn admit(&mut self, member: Individual) {
        self.counts.add_tour(&member.order);
        self.members.push(member);
    }

    /// Offers the best member if it is the best yet, and says whether it was.
    fn offer_best(&mut self, run: &mut Run) -> bool {
        let best = self.members.iter().min_by_key(|member| member.length);
        let Some(best) = best.filter(|best| best.length < self.shortest) else { return false };
        self.shortest = best.length;
        self.landscape.offer(best, run);
        true
    }

    /// One generation. Every child comes from the population as it was before, so the order in
    /// which threads make them does not matter. Returns how many members got shorter.
    fn breed(&mut self, effort: Effort, run: &mut Run) -> usize {
        let Self { landscape, members, counts, breeders, children, .. } = self;
        run.random.shuffle(members);
        let (seed, clock) = (run.random.bits(), run.clock());
        let generation = Generation { landscape, counts, effort };
        run.workers.for_each(breeders, children, &|breeder, index, child| {
            child.joins.clear();
            if !clock.expired() {
                let parents = [&members[index], &members[(index + 1) % members.len()]];
                breeder.breed(&generation, parents, Random::for_task(seed, index), child);
            }
        });
        let pairs = members.iter_mut().zip(children);
        let mut changes: Vec<_> = pairs.filter(|(_, child)| !child.joins.is_empty()).collect();
        for (member, child) in &changes {
            counts.exchange(member, &child.joins);
        }
        run.workers.for_each(breeders, &mut changes, &|breeder, _, (member, child)| {
            let predicted = member.length - child.gain;
            let tour = breeder.assembly.tour_with(member, &child.joins);
            member.become_tour(*landscape, tour);
            debug_assert_eq!(member.length, predicted);
        });
        changes.iter().filter(|(_, child)| child.gain > 0).count()
    }
}
