//! The population search with choices, in rounds. Each round has a new and larger population.
//!
//! A member's children come from crossing it with the next member and from mutation, and each gets
//! a descent. The one that gains most for the variety that it costs takes the member's place.

use super::crossover::GroupCrossover;
use super::descent::GroupDescent;
use super::space::GroupSpace;
use super::visits::GroupTour;
use crate::base::{Clock, Random};
use crate::groups::tuning;
use crate::run::Run;
use crate::{City, Cost, Result, memory, tour};

/// Each city has 2^5 counters for the arcs out of it, picked by a hash of the head.
const SLOT_BITS: u32 = 5;
/// For a group of a member and its child, and for a city on each thread.
const BYTES_PER_GROUP: usize = 24;
const SCRATCH_BYTES_PER_CITY: usize = 200;
/// First tours are made so many at a time. In between, the calling thread reports progress.
const BATCH: usize = 8;

pub(crate) struct GroupEvolution<'a> {
    space: &'a GroupSpace<'a>,
    pub rounds: usize,
    /// The clock's work at which it ends.
    pub last_work: u64,
    /// What the last round took for each member.
    member_work: u64,
    /// Orders to start from, which may lack groups.
    pub hints: Vec<Vec<City>>,
}

struct Breeder<'a> {
    descent: GroupDescent<'a>,
    crossover: GroupCrossover,
}

/// How many members use each arc.
struct ArcCounts(Vec<u32>);

struct Population<'a> {
    space: &'a GroupSpace<'a>,
    members: Vec<GroupTour>,
    /// The best child of each member; empty if it has none.
    children: Vec<GroupTour>,
    counts: ArcCounts,
    breeders: Vec<Breeder<'a>>,
}

impl<'a> GroupEvolution<'a> {
    pub fn new(space: &'a GroupSpace<'a>) -> Self {
        Self { space, rounds: 0, last_work: u64::MAX, member_work: 0, hints: Vec::new() }
    }

    /// Offers a local optimum, in far less time than a round takes.
    pub fn descend_once(&self, run: &mut Run) {
        let (mut descent, clock) = (GroupDescent::new(self.space), run.clock());
        descent.complete(&[], &mut run.random, clock);
        run.offer(&descent.visits.order, descent.visits.length);
    }

    /// The size of the next population; `None` if the work left is too little for one.
    pub fn next_size(&self, run: &Run) -> Option<usize> {
        let GroupSpace { groups, is_near_assignment, .. } = *self.space;
        let size = tuning::population(self.rounds, groups, is_near_assignment, run.settings);
        if self.rounds == 0 {
            return Some(size);
        }
        let left = self.last_work.saturating_sub(run.clock().work());
        tuning::affordable_population(size, left / self.member_work.max(1))
    }

    /// Breeds a population until it stops improving. Returns how many children it made, about.
    pub fn round(&mut self, run: &mut Run) -> Result<u64> {
        let Some(size) = self.next_size(run) else { return Ok(0) };
        let first_work = run.clock().work();
        self.rounds += 1;
        let mut given = std::mem::take(&mut run.start_tours);
        given.append(&mut self.hints);
        let earlier = run.best().map(|best| (best.to_vec(), run.length()));
        let mut population = Population::new(self.space, size.max(given.len()), run)?;
        let generations = run.phase("population", |run| {
            population.fill(size, &given, run);
            let generations = population.evolve(self.last_work, run);
            // The best of earlier rounds comes in late, or it would take the population over.
            match earlier.filter(|best| {
                (self.rounds > 1 || best.1 < population.shortest())
                    && best.1 != population.shortest()
            }) {
                Some((order, length)) if !run.should_stop() => {
                    population.admit(&order, length);
                    generations + population.evolve(self.last_work, run)
                }
                _ => generations,
            }
        });
        self.member_work = (run.clock().work() - first_work) / size as u64;
        Ok(generations * (size * tuning::CHILDREN) as u64)
    }
}

impl<'a> Population<'a> {
    fn new(space: &'a GroupSpace<'a>, size: usize, run: &Run) -> Result<Self> {
        let (n, count) = (space.groups.city_count(), space.groups.count());
        let threads = if count * size < tuning::PARALLEL_GROUPS { 1 } else { run.workers.count() };
        memory::check_room(BYTES_PER_GROUP * count * size + SCRATCH_BYTES_PER_CITY * n * threads)?;
        let breeder =
            |_| Breeder { descent: GroupDescent::new(space), crossover: Default::default() };
        Ok(Self {
            space,
            members: memory::with_capacity(size + 1)?,
            children: memory::with_capacity(size + 1)?,
            counts: ArcCounts(memory::filled(0, n << SLOT_BITS)?),
            breeders: (0..threads.min(size)).map(breeder).collect(),
        })
    }

    fn fill(&mut self, size: usize, given: &[Vec<City>], run: &mut Run) {
        let (size, clock) = (size.max(given.len()), run.clock());
        while self.members.len() < size && !run.should_stop() {
            let (seed, done) = (run.random.bits(), self.members.len());
            let mut batch = vec![GroupTour::default(); BATCH.min(size - done)];
            run.workers.for_each(
                clock,
                &mut self.breeders,
                &mut batch,
                &|breeder, index, slot, clock| {
                    if !clock.expired() {
                        let order = given.get(done + index).map_or(&[][..], Vec::as_slice);
                        let random = &mut Random::for_task(seed, index);
                        breeder.descent.complete(order, random, clock);
                        slot.copy_from(&breeder.descent.visits);
                    }
                },
            );
            for member in batch.iter().filter(|member| !member.order.is_empty()) {
                self.admit(&member.order, member.length);
                run.offer(&member.order, member.length);
            }
        }
    }

    fn admit(&mut self, order: &[City], length: Cost) {
        let mut member = GroupTour::default();
        member.assign(self.space.groups, order);
        member.length = length;
        self.counts.change(self.space, &member, 1);
        self.members.push(member);
        self.children.push(GroupTour::default());
    }

    fn shortest(&self) -> Cost {
        self.members.iter().map(|member| member.length).min().unwrap_or(Cost::MAX)
    }

    /// Returns the number of generations.
    fn evolve(&mut self, last_work: u64, run: &mut Run) -> u64 {
        let (mut generations, mut stalled, mut idle) = (0, 0, 0);
        while stalled < tuning::PATIENCE
            && idle < tuning::IDLE
            && run.clock().work() < last_work
            && run.next_iteration()
        {
            let before = self.shortest();
            let improved = self.breed(run);
            if let Some(best) = self.members.iter().min_by_key(|member| member.length) {
                run.offer(&best.order, best.length);
            }
            let is_better = self.shortest() < before;
            let is_settled = |member: &&GroupTour| member.length == before;
            let settled = self.members.iter().filter(is_settled).count();
            stalled = if is_better || 2 * improved > self.members.len() { 0 } else { stalled + 1 };
            let is_idle = improved == 0 || 2 * settled > self.members.len();
            idle = if is_idle && !is_better { idle + 1 } else { 0 };
            generations += 1;
        }
        generations
    }

    /// One generation. Every child comes from the population as it was before, so the order in
    /// which threads make them does not matter. Returns how many members got shorter.
    fn breed(&mut self, run: &mut Run) -> usize {
        let Self { space, members, children, counts, breeders } = self;
        run.random.shuffle(members);
        let (seed, clock) = (run.random.bits(), run.clock());
        run.workers.for_each(clock, breeders, children, &|breeder, index, child, clock| {
            let parents = [&members[index], &members[(index + 1) % members.len()]];
            breeder.breed(parents, counts, Random::for_task(seed, index), clock, child);
        });
        let mut improved = 0;
        for (member, child) in members.iter_mut().zip(children) {
            if !child.order.is_empty() {
                improved += usize::from(child.length < member.length);
                counts.change(space, member, -1);
                counts.change(space, child, 1);
                std::mem::swap(member, child);
            }
        }
        improved
    }
}

impl Breeder<'_> {
    /// Leaves in `best` the child that should replace the first parent, if there is one.
    fn breed(
        &mut self,
        parents: [&GroupTour; 2],
        counts: &ArcCounts,
        mut random: Random,
        clock: &Clock,
        best: &mut GroupTour,
    ) {
        let Self { descent, crossover } = self;
        let space = descent.space;
        best.order.clear();
        let cycles = crossover.compare(space, parents, &mut random).min(tuning::CHILDREN);
        let mutants =
            if cycles < tuning::CHILDREN / 2 { 3 * tuning::MUTANTS } else { tuning::MUTANTS };
        let (commonness, mut best_merit) = (counts.commonness(space, parents[0]), 0.0);
        for attempt in (0..cycles + mutants).take_while(|_| !clock.expired()) {
            if attempt < cycles {
                crossover.make_child(attempt, parents, descent);
            } else {
                descent.visits.copy_from(parents[0]);
                descent.mutate(&mut random);
            }
            descent.descend(clock);
            clock.charge(tuning::CHILD_WORK * space.groups.count());
            let gain = parents[0].length - descent.visits.length;
            if gain < 0 {
                continue;
            }
            let loss = counts.commonness(space, &descent.visits) - commonness;
            // A child as long as its parent is worth having for its variety.
            let merit = match gain {
                0 => f64::from(loss < 0) * f64::MIN_POSITIVE,
                _ => gain as f64 / (loss as f64).max(0.01),
            };
            if merit > best_merit {
                best_merit = merit;
                best.copy_from(&descent.visits);
            }
        }
    }
}

impl ArcCounts {
    /// An arc and its reverse share a counter if direction hardly matters.
    #[inline]
    fn slot(space: &GroupSpace, mut arc: (City, City)) -> usize {
        if space.is_reversible() {
            arc = arc.min((space.turned(arc.1), space.turned(arc.0)));
        }
        (arc.0 as usize) << SLOT_BITS
            | (arc.1.wrapping_mul(0x9E37_79B9) >> (32 - SLOT_BITS)) as usize
    }

    /// With one from each skipped group to itself.
    fn arcs(space: &GroupSpace, visits: &GroupTour) -> impl Iterator<Item = (City, City)> {
        let groups = space.groups;
        let some = if visits.order.len() < groups.count() { groups.all() } else { 0..0 };
        let skipped = some.filter(|&group| visits.place(group).is_none());
        let loops = skipped.map(|group| groups.cities(group).start).map(|city| (city, city));
        tour::arcs(&visits.order).chain(loops)
    }

    fn change(&mut self, space: &GroupSpace, visits: &GroupTour, by: i32) {
        for arc in Self::arcs(space, visits) {
            let count = &mut self.0[Self::slot(space, arc)];
            *count = count.wrapping_add_signed(by);
        }
    }

    /// How much of the population shares a tour's arcs. The root makes rare arcs count most.
    fn commonness(&self, space: &GroupSpace, visits: &GroupTour) -> i64 {
        let share = |arc| (256.0 * (self.0[Self::slot(space, arc)] as f32 + 1.0).sqrt()) as i64;
        Self::arcs(space, visits).map(share).sum()
    }
}
