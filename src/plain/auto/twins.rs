//! Twins: cities with the same costs to all others, and none cheaper than to each other, such as
//! the jobs of one changeover family. Their ties swamp candidate lists and linear programs.
//!
//! A tour is then a closed walk through the families, which may pass through one again while it
//! has cities to spare. The shortest tour of the families, with each step a shortest path, is a
//! lower bound; unless it passes through a family too often, it is a tour of just that length.

use crate::base::Clock;
use crate::base::vector::VectorUnit;
use crate::problem::Units;
use crate::problem::{Costs, Dense, NO_LIMIT};
use crate::run::tuning;
use crate::run::tuning::work;
use crate::run::{Run, Standing};
use crate::search::regions::DenseSolver;
use crate::{City, Cost, Result, memory, tour};

/// Solves the tour of the families, if there are many twins. Says whether that leaves nothing
/// for a search on the cities to find. Twins follow each other in `nearest_neighbour_tour`.
pub(super) fn solve(
    costs: &impl Costs,
    nearest_neighbour_tour: &[City],
    solver: DenseSolver,
    run: &mut Run,
) -> Result<bool> {
    let clock = run.clock();
    let Some(families) = find_families(costs, nearest_neighbour_tour, clock) else {
        return Ok(false);
    };
    let work = families.len().pow(2) * families.iter().filter(|family| family.len() > 1).count();
    let is_slow = |left| work as f64 > tuning::TWINS_SHARE * left * tuning::PATH_STEPS_PER_SECOND;
    if clock.seconds_left().is_some_and(is_slow) {
        return Ok(false);
    }
    if families.len() > tuning::CHEAP_FAMILIES
        && tuning::SMALL_FAMILY * families.len() > costs.size()
        && has_shortcuts(costs, &families)
    {
        return Ok(false);
    }
    let unit = run.settings.vector_unit();
    let Some(paths) = run.phase("twins", |_| FamilyPaths::new(costs, &families, unit, clock))?
    else {
        return Ok(false);
    };
    if paths.is_unreliable(costs, &families) {
        return Ok(false);
    }

    let small = Dense::from_fn(families.len(), unit, |from, to| paths.cost[paths.index(from, to)])?;
    // What it costs that families run out of cities.
    let mut loss = 0;
    let lift = |run: &mut Run, small: Standing| {
        if let Some(order) = small.new_tour {
            let tour = paths.expand(families.clone(), order);
            let length = tour::length(costs, &tour);
            run.offer(&tour, length);
            loss = length - paths.base - small.length;
        }
        let pays_penalty = loss > small.length && families.len() > tuning::QUICK_FAMILIES;
        let gap = small.length.saturating_sub(small.bound);
        if pays_penalty || loss > gap && run.is_gone(tuning::UNFAITHFUL_TWINS_SHARE) {
            run.end_step();
        }
        run.raise_bound(paths.base + small.bound.max(0));
    };
    let units = Units { rounding: run.units.rounding, ..Units::PLAIN };
    let shortest = run.for_share_of_time(1.0, |run| {
        run.child(units, lift, |run| {
            run.raise_bound(0);
            run.by_own_rule(|run| solver(&small, run)).map(|()| run.length())
        })
    })?;
    Ok(run.length() - paths.base <= shortest && run.is_feasible())
}

/// `None` unless at least a third of the cities are the twin of the one before.
fn find_families<'t>(
    costs: &impl Costs,
    tour: &'t [City],
    clock: &Clock,
) -> Option<Vec<&'t [City]>> {
    let n = tour.len();
    let look_alike = |a: City, b: City| {
        let probes =
            [tour[0], tour[n / 2], tour[n - 1]].into_iter().filter(|&city| city != a && city != b);
        let same = |city| {
            costs.cost(a, city) == costs.cost(b, city) && costs.cost(city, a) == costs.cost(city, b)
        };
        costs.cost(a, b) == costs.cost(b, a) && probes.into_iter().all(same)
    };
    let most = tuning::most_families(n);
    if tour.chunk_by(|&a, &b| look_alike(a, b)).nth(most).is_some() {
        return None;
    }
    let (mut row, mut other_row) = (vec![0; n], vec![0; n]);
    let are_twins = |&a: &City, &b: &City| {
        if clock.expired() || !look_alike(a, b) {
            return false;
        }
        clock.charge(3 * costs.row_work());
        for (city, row) in [(a, &mut row), (b, &mut other_row)] {
            costs.copy_row(city, row);
            row[city as usize] = costs.cost(a, b);
        }
        row == other_row && row.iter().fold(true, |all, &cost| all & (cost >= row[a as usize]))
    };
    let mut families: Vec<_> = tour.chunk_by(are_twins).take(most + 1).collect();
    // A plain problem has three cities or more.
    while families.len() < 3 {
        let largest = families.iter_mut().max_by_key(|family| family.len())?;
        let half = largest.split_off(largest.len() / 2..)?;
        families.push(half);
    }
    (families.len() <= most).then_some(families)
}

/// Whether a detour is often shorter than the direct way, by a sample. Small families then run out
/// of cities to spare.
fn has_shortcuts(costs: &impl Costs, families: &[&[City]]) -> bool {
    let cost = |from: usize, to: usize| costs.cost(families[from][0], families[to][0]);
    let third = families.len() / 3;
    let is_shortcut = |&at: &usize| {
        cost(at, at + third) + cost(at + third, at + 2 * third) < cost(at, at + 2 * third)
    };
    tuning::SHORTCUTS_ONE_IN * (0..third).filter(is_shortcut).count() > third
}

/// The shortest ways from family to family.
struct FamilyPaths {
    count: usize,
    /// What every tour pays: each city's cheapest arc. The steps cost what they add to it.
    base: Cost,
    cost: Vec<Cost>,
    /// The family that each way leads to first.
    first: Vec<City>,
}

impl FamilyPaths {
    /// Floyd and Warshall's algorithm; `None` if the clock runs out.
    fn new(
        costs: &impl Costs,
        families: &[&[City]],
        unit: VectorUnit,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let count = families.len();
        let cost = memory::with_capacity(count * count)?;
        let first = memory::with_capacity(count * count)?;
        let mut paths = Self { count, base: 0, cost, first };
        let mut row = vec![0; costs.size()];
        for (from, family) in families.iter().enumerate() {
            clock.charge(costs.row_work() + work::CELL * row.len());
            costs.copy_row(family[0], &mut row);
            row[family[0] as usize] = NO_LIMIT;
            let least = row.iter().copied().fold(NO_LIMIT, Cost::min);
            let way_in = |family: &[City]| {
                family.iter().map(|&city| row[city as usize]).fold(NO_LIMIT, Cost::min)
            };
            paths.base += least * family.len() as Cost;
            paths.cost.extend(families.iter().map(|family| way_in(family) - least));
            paths.cost[from * count + from] = 0;
            paths.first.extend(0..count as City);
        }
        for via in (0..count).filter(|&via| families[via].len() > 1) {
            if clock.expired_after(count * count / work::FAMILY_PAIRS_PER_NANOSECOND) {
                return Ok(None);
            }
            let onward = paths.cost[via * count..][..count].to_vec();
            for (costs, firsts) in paths.cost.chunks_mut(count).zip(paths.first.chunks_mut(count)) {
                let (there, towards) = (costs[via], firsts[via]);
                unit.run(
                    #[inline(always)]
                    || {
                        for ((cost, first), onward) in costs.iter_mut().zip(firsts).zip(&onward) {
                            *first = if there + onward < *cost { towards } else { *first };
                            *cost = (*cost).min(there + onward);
                        }
                    },
                );
            }
        }
        Ok(Some(paths))
    }

    /// Whether there are many small families, and a detour through one can avoid a
    /// penalty. Tours would then count on cities that the families do not have.
    fn is_unreliable(&self, costs: &impl Costs, families: &[&[City]]) -> bool {
        if families.len() <= tuning::CHEAP_FAMILIES
            || tuning::SMALL_FAMILY * families.len() <= costs.size()
        {
            return false;
        }
        let direct =
            |at: usize| costs.cost(families[at / self.count][0], families[at % self.count][0]);
        let dearest_way = self.cost.iter().copied().max().unwrap_or(0);
        let is_detour = |&at: &usize| self.first[at] as usize != at % self.count;
        (0..self.cost.len()).filter(is_detour).any(|at| direct(at) > 2 * dearest_way)
    }

    fn index(&self, from: City, to: City) -> usize {
        from as usize * self.count + to as usize
    }

    /// The cities along a tour of the families. A family with no city to spare is skipped.
    fn expand(&self, mut families: Vec<&[City]>, order: &[City]) -> Vec<City> {
        let mut passed = Vec::new();
        for (from, to) in tour::arcs(order) {
            let towards =
                |&at: &City| Some(self.first[self.index(at, to)]).filter(|&next| next != to);
            let spare = |via: City| {
                let family = &mut families[via as usize];
                (family.len() > 1).then(|| family.split_off_last().copied()).flatten()
            };
            let way = std::iter::successors(Some(from), towards).skip(1).take(self.count);
            passed.push(way.filter_map(spare).collect::<Vec<_>>());
        }
        let legs = order
            .iter()
            .zip(&passed)
            .flat_map(|(&family, passed)| [families[family as usize], passed]);
        legs.flatten().copied().collect()
    }
}
