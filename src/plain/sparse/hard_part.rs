//! A part that the tree gives up on, as a small matrix for the general solver.

use super::graph::{Cover, Graph, NONE, Part};
use crate::plain::auto;
use crate::problem::{Dense, Units};
use crate::run::Run;
use crate::run::tuning::{large::SEARCH_SECONDS_PER_CELL, sparse as tuning, work};
use crate::{City, Cost, Result, memory, tour};

/// Improves the cover of a part, and returns a bound on its gain. `None` if the part is better left
/// to a search among all the `cities`.
pub(super) fn solve(
    part: &Part,
    cover: &mut Cover,
    cities: usize,
    run: &mut Run,
) -> Result<Option<Cost>> {
    let Graph { size, arcs } = &part.graph;
    // One more city, which gains nothing, keeps the part's own from closing a cycle.
    let n = (size + usize::from(*size < part.tour_size)).max(3);
    let is_late = |left| tuning::HARD_PART_SHARE * left < SEARCH_SECONDS_PER_CELL * (n * n) as f64;
    if n > tuning::LARGEST_HARD_PART.min(cities / 2)
        || run.seconds_left().is_some_and(is_late)
        || run.should_stop()
    {
        return Ok(None);
    }
    let mut numbers = memory::filled(NONE, n * n)?;
    let cell = |tail: City, head: City| tail as usize * n + head as usize;
    (0..).zip(arcs).for_each(|(number, arc)| numbers[cell(arc.tail, arc.head)] = number);
    let ordinary = arcs[0].gain;
    let gain = |tail, head| arcs.get(numbers[cell(tail, head)] as usize).map_or(0, |arc| arc.gain);
    let costs =
        Dense::from_fn(n, run.settings.vector_unit(), |tail, head| ordinary - gain(tail, head))?;
    run.clock().charge(work::CELL * n * n);
    let ordinary_length = ordinary * n as Cost;
    let start = part.graph.tour(cover, n, |_| ())?;
    let search = |run: &mut Run| {
        run.offer(&start, tour::length(&costs, &start));
        run.raise_bound(ordinary_length - part.bound);
        run.by_own_rule(|run| auto::solve(&costs, run))?;
        cover.fill(false);
        for (tail, head) in tour::arcs(run.best().unwrap_or(&start)) {
            cover
                .get_mut(numbers[cell(tail, head)] as usize)
                .into_iter()
                .for_each(|arc| *arc = true);
        }
        Ok(Some(ordinary_length - run.bound()))
    };
    let units = Units { rounding: run.units.rounding, ..Units::PLAIN };
    run.for_share_of_time(tuning::HARD_PART_SHARE, |run| run.child(units, |_, _| (), search))
}
