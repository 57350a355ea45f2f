//! The optimum for a few groups, by dynamic programming over sets of groups.

use crate::problem::GroupMatrix;
use crate::problem::{Group, Groups};
use crate::run::Run;
use crate::{City, Cost, Result, memory};

/// Sets between two looks at the budget.
const POLL: usize = 256;

/// The cities that a tour can be made to start from: those of the smallest needed group, or all.
fn roots(groups: &Groups) -> std::ops::Range<City> {
    let smallest = groups.needed().map(|group| groups.cities(group)).min_by_key(|it| it.len());
    smallest.unwrap_or(0..groups.city_count() as City)
}

/// About how many steps the table takes.
pub(crate) fn table_work(groups: &Groups) -> f64 {
    let cells = (groups.count() as f64 - 2.0).exp2() * (groups.city_count() as f64).powi(2);
    roots(groups).len() as f64 * cells
}

/// The table's size.
pub(crate) fn table_bytes(groups: &Groups) -> f64 {
    (groups.count() as f64 - 1.0).exp2() * (size_of::<Cost>() * groups.city_count()) as f64
}

/// Finds and proves the optimum, unless the run stops first.
pub(crate) fn solve_by_table(matrix: &GroupMatrix, run: &mut Run) -> Result<()> {
    let (groups, n) = (&matrix.groups, matrix.groups.city_count());
    let sets = 1usize << (groups.count() - 1);
    // For a set and a city outside it: the shortest way from the root through the set to the city.
    let mut table: Vec<Cost> = memory::with_capacity(sets * n)?;
    for root in roots(groups) {
        let others: Vec<Group> = groups.all().filter(|&group| group != groups.of(root)).collect();
        let members = |set: usize| {
            let bits = (0..).map(|bit| 1usize << bit).zip(others.iter().copied());
            bits.filter(move |(bit, _)| set & bit != 0)
        };
        let mut best = (Cost::MAX, 0);
        table.clear();
        for set in 0..sets {
            if set % POLL == POLL - 1 && run.should_stop() {
                return Ok(());
            }
            run.clock().charge(n * n / 4);
            table.resize((set + 1) * n, Cost::MAX);
            let (done, row) = table.split_at_mut(set * n);
            let mut extend = |so_far: Cost, tail| {
                let costs = row.iter_mut().zip(matrix.row(tail));
                costs.for_each(|(least, cost)| *least = (*least).min(so_far + cost));
            };
            if set == 0 {
                extend(0, root);
            }
            for (bit, group) in members(set) {
                groups.cities(group).for_each(|it| extend(done[(set ^ bit) * n + it as usize], it));
            }
            let skipped = members(!set).map(|(_, group)| groups.skip_cost(group));
            if let Some(skipped) = skipped.sum::<Option<Cost>>() {
                best = best.min((skipped + row[root as usize], set));
            }
        }
        let ((length, mut set), mut order) = (best, vec![root]);
        while set != 0 {
            let head = order[order.len() - 1];
            let ways = members(set)
                .flat_map(|(bit, group)| groups.cities(group).map(move |it| (set ^ bit, it)));
            let length =
                |&(rest, it): &(usize, City)| table[rest * n + it as usize] + matrix.cost(it, head);
            let (rest, tail) = ways.min_by_key(length).unwrap_or_default();
            set = rest;
            order.push(tail);
        }
        order.reverse();
        run.offer(&order, length);
    }
    run.raise_bound(run.length());
    Ok(())
}
