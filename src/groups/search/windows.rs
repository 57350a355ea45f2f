//! Improving the choices along a tour that is too large for a matrix.
//!
//! The tour is cut into windows, each of which is solved as a small problem of its own, with the
//! skipped groups that lie along it. One city stands for the rest of the tour. Windows and random
//! numbers do not depend on the number of threads, so neither does the tour.

use crate::base::{Clock, Random};
use crate::groups::problem::{ComputedGroups, GroupMatrix};
use crate::groups::tuning::{MOST_WINDOW_CITIES, WINDOW_CHOICES, WindowPass};
use crate::problem::{Group, Groups};
use crate::run::{Detached, Run};
use crate::{City, Cost, Result, memory, tour};

/// Windows between two looks at the budget.
const WAVE: usize = 16;
/// How often a pass offers its tour.
const OFFERS: usize = 8;

struct Window {
    /// The cities before and after it, which stay.
    ends: [City; 2],
    inner: Vec<City>,
    skipped: Vec<Group>,
    outcome: Result<()>,
}

/// Makes one pass. `guide` is a short tour through all groups, which shows where skipped ones lie.
/// Each window is an iteration.
pub(crate) fn improve_windows(
    problem: &ComputedGroups,
    order: &mut Vec<City>,
    guide: &[City],
    pass: WindowPass,
    run: &mut Run,
) -> Result<()> {
    let offset = run.random.below(order.len());
    order.rotate_left(offset);
    let mut windows = cut(&problem.groups, order, guide, pass.groups, &mut run.random)?;
    let mut detached = run.detached();
    detached.settings.population = Some(pass.population);
    detached.settings.iterations = pass.generations;
    let threads = if problem.is_thread_safe() { run.workers.count() } else { 1 };
    let (count, waves) = (windows.len(), windows.len().div_ceil(WAVE));
    for wave in 0..waves {
        let seed = run.random.bits();
        let some = &mut windows[wave * WAVE..count.min((wave + 1) * WAVE)];
        run.share_solves(threads, some, &|index, window, clock, watch| {
            if !clock.expired() {
                let random = Random::for_task(seed, index);
                window.outcome = window.solve(problem, &detached, random, clock, watch);
            }
        });
        some.iter().try_for_each(|window| window.outcome.clone())?;
        run.add_iterations(some.len() as u64);
        let is_last = !run.check_iterations() || wave + 1 == waves;
        if is_last || (wave + 1) % waves.div_ceil(OFFERS) == 0 {
            let cities = windows.iter().flat_map(|it| it.ends[..1].iter().chain(&it.inner));
            *order = memory::collect(cities.copied())?;
            offer(problem, order, run);
        }
        if is_last {
            break;
        }
    }
    Ok(())
}

/// Offers a tour, unless it uses a missing arc. Returns its length.
pub(crate) fn offer(problem: &ComputedGroups, order: &[City], run: &mut Run) -> Cost {
    let (length, has_its_arcs) = problem.length(order);
    if has_its_arcs {
        run.offer(order, length);
    }
    length
}

/// Cuts a tour into windows of about `size` groups.
fn cut(
    groups: &Groups,
    order: &[City],
    guide: &[City],
    size: usize,
    random: &mut Random,
) -> Result<Vec<Window>> {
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
    let weight = |group| groups.cities(group).len().min(WINDOW_CHOICES);
    let (mut windows, mut skipped, mut cities) = (Vec::<Window>::new(), &skipped[..], 0);
    for (place, (city, next)) in (0..).zip(tour::arcs(order)) {
        let has_room = |it: &Window| it.inner.len() + it.skipped.len() < size;
        match windows.last_mut().filter(|it| has_room(it) && cities < MOST_WINDOW_CITIES) {
            Some(window) => {
                window.inner.push(city);
                cities += weight(groups.of(city));
            }
            None => {
                let (inner, skipped) = Default::default();
                memory::push(
                    &mut windows,
                    Window { ends: [city; 2], inner, skipped, outcome: Ok(()) },
                )?;
                cities = 0;
            }
        }
        let here;
        (here, skipped) = skipped.split_at(skipped.iter().take_while(|it| it.0 == place).count());
        let Some(window) = windows.last_mut() else { continue };
        window.ends[1] = next;
        // Of a long run of skipped groups, a random part gets its chance.
        let start = random.below(here.len() + size).saturating_sub(size);
        for &(_, _, group) in here[start.min(here.len().saturating_sub(size))..].iter().take(size) {
            if cities < MOST_WINDOW_CITIES {
                window.skipped.push(group);
                cities += weight(group);
            }
        }
    }
    Ok(windows)
}

impl Window {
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
            if others.len() >= WINDOW_CHOICES {
                random.shuffle(&mut others);
                others.truncate(WINDOW_CHOICES - 1);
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

        let mut detached = detached.clone();
        detached.settings.seed = random.bits();
        let mut best = detached.run_watched(clock, watch, |run| {
            run.offer(&present, matrix.length(&present));
            run.start_tours.push(present);
            super::search(&matrix, 1, run).map(|()| run.best().unwrap_or_default().to_vec())
        })?;
        let start = best.iter().position(|&city| city == 0).unwrap_or(0);
        best.rotate_left(start);
        self.inner = best[1..].iter().map(|&city| cities[city as usize]).collect();
        Ok(())
    }
}
