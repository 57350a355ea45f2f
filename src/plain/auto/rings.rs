//! Rings: cycles of cheap arcs, where every other arc pays a toll or worse. A tour goes once round
//! each, and has only to choose where it enters. The transformation of Noon and Bean (1993) makes
//! them of groups, so the search for groups undoes it.

use super::goals::is_bound_required;
use crate::bounds::{Assignment, Candidates, Tolls};
use crate::problem::{Costs, GroupMatrix, Groups, NO_LIMIT, Units, strong_components};
use crate::run::tuning::work;
use crate::run::{Run, Standing, tuning};
use crate::{City, Cost, Error, Result, tour};

/// Searches for the best way through the rings, if most cities are on one, and says whether they are.
pub(super) fn solve(
    costs: &impl Costs,
    assignment: &Assignment,
    candidates: &Candidates,
    run: &mut Run,
) -> Result<bool> {
    let Some(group_search) = run.group_search else { return Ok(false) };
    let cheap = Tolls::least(assignment, candidates);
    let Some(next) = find_rings(costs, candidates, cheap)?.filter(|_| !run.should_stop()) else {
        return Ok(false);
    };
    let (cities, rings) = tour::cycles(&next);
    let mut exit = vec![0; next.len()];
    (0..).zip(&next).for_each(|(city, &entry)| exit[entry as usize] = city);
    let cost = |entry: City, head: City| {
        let exit = exit[entry as usize];
        costs.cost(exit, head) - if exit == entry { 0 } else { costs.cost(exit, entry) }
    };
    // The toll would make every gap look small.
    let exits = |tail: City| {
        let heads = candidates.outgoing.of(tail).iter().map(|arc| arc.city);
        let entry = next[tail as usize];
        heads.filter(move |&head| head != entry).map(move |head| cost(entry, head))
    };
    let toll = costs.cities().flat_map(exits).min().unwrap_or(0);

    run.phase("rings", |run| {
        let groups = Groups::new(rings.iter().map(|ring| (ring.len(), None)))?;
        let mut least_exit = vec![NO_LIMIT; cities.len()];
        let mut row = vec![0; cities.len()];
        let clock = run.clock();
        let matrix = GroupMatrix::from_rows(groups, |from, own, cells| {
            if clock.expired_after(costs.row_work() + work::CELL * cities.len()) {
                return Err(Error::NoTourFound(String::new()));
            }
            let entry = cities[from as usize] as usize;
            costs.copy_row(exit[entry], &mut row);
            let base = toll + row[entry];
            let own = own.start as usize..own.end as usize;
            cities[own.clone()].iter().for_each(|&city| row[city as usize] = NO_LIMIT);
            let mut least = NO_LIMIT;
            for (cell, &head) in cells.iter_mut().zip(&cities) {
                least = least.min(row[head as usize]);
                *cell = (row[head as usize] - base).max(0);
            }
            least_exit[from as usize] = least;
            cells[own].fill(0);
            Ok(())
        });
        // With no time or memory for it, the plain search goes on.
        let Ok(matrix) = matrix else { return Ok(false) };
        // Every tour leaves each ring.
        run.raise_bound(rings.iter().flat_map(|ring| least_exit[ring.clone()].iter().min()).sum());
        let lift = |run: &mut Run, entries: Standing| {
            let round = |&entry: &City| tour::cycle(&next, cities[entry as usize]);
            if let Some(entries) = entries.new_tour {
                tour::offer(costs, &entries.iter().flat_map(round).collect::<Vec<_>>(), run);
            }
        };
        let search = |run: &mut Run| {
            run.child(Units::PLAIN, lift, |run| {
                group_search(&matrix, tuning::rings_rounds(next.len()), run)
            })
        };
        if run.clock().seconds_left().is_some() && !is_bound_required(run) {
            run.for_share_of_time(tuning::RINGS_SHARE, search)?;
        } else {
            run.by_own_rule(search)?;
        }
        Ok(true)
    })
}

/// Each city's successor on its ring, or itself if it is on none.
fn find_rings(
    costs: &impl Costs,
    candidates: &Candidates,
    cheap: Cost,
) -> Result<Option<Vec<City>>> {
    let n = costs.size();
    let only_way = |tail: City| {
        let mut best = [(NO_LIMIT, tail); 2];
        for arc in candidates.outgoing.of(tail) {
            let arc = (arc.cost, arc.city);
            best = [best[0].min(arc), arc.clamp(best[0], best[1])];
        }
        if best[1].0 - best[0].0 > cheap { best[0].1 } else { tail }
    };
    let mut next: Vec<City> = costs.cities().map(only_way).collect();
    if 2 * (0..).zip(&next).filter(|&(city, &next)| city != next).count() <= n {
        return Ok(None);
    }
    let ring = strong_components(n, |city| std::iter::once(next[city as usize]))?;
    for (city, next) in (0..).zip(&mut next) {
        *next = if ring[*next as usize] == ring[city as usize] { *next } else { city };
    }
    let on_rings = (0..).zip(&next).filter(|&(city, &next)| city != next).count();
    let has_three = ring.iter().any(|&number| number >= 2);
    Ok((2 * on_rings > n && has_three).then_some(next))
}
