//! Improving the choices along a tour that is too large for a matrix.
//!
//! The tour is cut into parts, each of which is solved as a small problem of its own, with the
//! skipped groups that lie along it. One city stands for the rest of the tour. Parts and random
//! numbers do not depend on the number of threads, so neither does the tour.

use crate::base::{Clock, Random};
use crate::groups::costs::ComputedGroups;
use crate::groups::tuning::{MOST_PART_CITIES, PART_CHOICES, PartPass};
use crate::problem::GroupMatrix;
use crate::problem::{Group, Groups};
use crate::run::{Detached, Run};
use crate::{City, Result, memory, tour};

/// Parts between two looks at the budget.
const WAVE: usize = 16;
/// How often a pass offers its tour.
const OFFERS: usize = 8;

struct Part {
    /// The cities before and after it, which stay.
    ends: [City; 2],
    inner: Vec<City>,
    skipped: Vec<Group>,
    outcome: Result<()>,
}

/// Makes one pass, or less if the clock's work gets to `last_work`.
/// `guide` is a short tour through all groups, which shows where skipped ones lie.
/// Each part is an iteration.
pub(crate) fn improve_parts(
    problem: &ComputedGroups,
    order: &mut Vec<City>,
    guide: &[City],
    pass: PartPass,
    last_work: u64,
    run: &mut Run,
) -> Result<()> {
    let offset = run.random.below(order.len());
    order.rotate_left(offset);
    let mut parts = cut(&problem.groups, order, guide, pass.groups, &mut run.random)?;
    let mut detached = run.detached();
    detached.settings.population = Some(pass.population);
    detached.settings.iterations = pass.generations;
    let threads = if problem.is_thread_safe() { run.workers.count() } else { 1 };
    let (count, waves) = (parts.len(), parts.len().div_ceil(WAVE));
    for wave in 0..waves {
        let seed = run.random.bits();
        let some = &mut parts[wave * WAVE..count.min((wave + 1) * WAVE)];
        run.share_solves(threads, some, &|index, part, clock, watch| {
            if !clock.expired() {
                let random = Random::for_task(seed, index);
                part.outcome = part.solve(problem, &detached, random, clock, watch);
            }
        });
        some.iter().try_for_each(|part| part.outcome.clone())?;
        run.add_iterations(some.len() as u64);
        let is_last =
            !run.check_iterations() || wave + 1 == waves || run.clock().work() >= last_work;
        if is_last || (wave + 1) % waves.div_ceil(OFFERS) == 0 {
            let cities = parts.iter().flat_map(|it| it.ends[..1].iter().chain(&it.inner));
            *order = memory::collect(cities.copied())?;
            problem.offer(order, run);
        }
        if is_last {
            break;
        }
    }
    Ok(())
}

/// Cuts a tour into parts of about `size` groups.
fn cut(
    groups: &Groups,
    order: &[City],
    guide: &[City],
    size: usize,
    random: &mut Random,
) -> Result<Vec<Part>> {
    let mut places = memory::filled(None, groups.count())?;
    (0u32..).zip(order).for_each(|(place, &city)| places[groups.of(city) as usize] = Some(place));
    // A skipped group goes with the visited one before it in the guide, or with the one after it.
    let mut along = memory::collect(guide.iter().map(|&city| groups.of(city)))?;
    if random.below(2) == 0 {
        along.reverse();
    }
    let mut anchor = along.iter().rev().find_map(|&group| places[group as usize]).unwrap_or(0);
    let mut skipped = Vec::new();
    for (rank, &group) in along.iter().enumerate() {
        match places[group as usize] {
            Some(place) => anchor = place,
            None => memory::push(&mut skipped, (anchor, rank as u32, group))?,
        }
    }
    skipped.sort_unstable();

    memory::check_room(32 * groups.count())?;
    let weight = |group| groups.cities(group).len().min(PART_CHOICES);
    let (mut parts, mut skipped, mut cities) = (Vec::<Part>::new(), &skipped[..], 0);
    for (place, (city, next)) in (0..).zip(tour::arcs(order)) {
        let has_room = |it: &Part| it.inner.len() + it.skipped.len() < size;
        match parts.last_mut().filter(|it| has_room(it) && cities < MOST_PART_CITIES) {
            Some(part) => {
                part.inner.push(city);
                cities += weight(groups.of(city));
            }
            None => {
                let (inner, skipped) = Default::default();
                memory::push(
                    &mut parts,
                    Part { ends: [city; 2], inner, skipped, outcome: Ok(()) },
                )?;
                cities = 0;
            }
        }
        let here;
        (here, skipped) = skipped.split_at(skipped.iter().take_while(|it| it.0 == place).count());
        let Some(part) = parts.last_mut() else { continue };
        part.ends[1] = next;
        // Of a long run of skipped groups, a random part gets its chance.
        let start = random.below(here.len() + size).saturating_sub(size);
        for &(_, _, group) in here[start.min(here.len().saturating_sub(size))..].iter().take(size) {
            if cities < MOST_PART_CITIES {
                part.skipped.push(group);
                cities += weight(group);
            }
        }
    }
    Ok(parts)
}

impl Part {
    fn solve(
        &mut self,
        problem: &ComputedGroups,
        detached: &Detached,
        mut random: Random,
        clock: &Clock,
        watch: &mut dyn FnMut(),
    ) -> Result<()> {
        let groups = &problem.groups;
        // Each group's present city comes first, and of a large group only some others.
        let firsts = self.skipped.iter().map(|&group| groups.cities(group).start);
        let (mut cities, mut sizes, mut present) = (vec![self.ends[0]], vec![(1, None)], vec![0]);
        for first in self.inner.iter().copied().chain(firsts) {
            let group = groups.of(first);
            let mut others: Vec<City> = groups.cities(group).filter(|&it| it != first).collect();
            if others.len() >= PART_CHOICES {
                random.shuffle(&mut others);
                others.truncate(PART_CHOICES - 1);
            }
            present.push(cities.len() as City);
            sizes.push((1 + others.len(), groups.skip_cost(group)));
            cities.extend([first].into_iter().chain(others));
        }
        present.truncate(1 + self.inner.len());
        let matrix = GroupMatrix::from_fn(Groups::new(sizes.into_iter())?, |tail, head| {
            let head = if head == 0 { self.ends[1] } else { cities[head as usize] };
            Ok(problem.cost(cities[tail as usize], head))
        })?;

        clock.charge(problem.cost_work() * cities.len().pow(2));
        let mut detached = detached.clone();
        detached.settings.seed = random.bits();
        let mut best = detached.run_watched(clock, watch, |run| {
            run.offer(&present, matrix.length(&present));
            run.start_tours.push(present);
            super::rounds::search(&matrix, 1, run).map(|()| run.best().unwrap_or_default().to_vec())
        })?;
        let start = best.iter().position(|&city| city == 0).unwrap_or(0);
        best.rotate_left(start);
        self.inner = best[1..].iter().map(|&city| cities[city as usize]).collect();
        Ok(())
    }
}
