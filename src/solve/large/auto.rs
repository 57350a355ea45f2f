//! The default algorithm past the matrix: first tours, then kicks, then regions solved as matrices.

use crate::bounds::Assignment;
use crate::budget::Run;
use crate::improve::large::{Crew, Graph, Improver, Oracle, Tour, twist};
use crate::solve::auto as dense_auto;
use crate::{Cost, Result};

/// Below this [`twist`], costs count as symmetric, and all search reverses stretches.
const SYMMETRIC: f64 = 0.002;
/// Below this one, such a search comes first and a directed one follows.
const NEARLY_SYMMETRIC: f64 = 0.3;
/// Kicks per city in the first passes; the last number repeats. Short passes move borders sooner.
const KICKS: [f64; 4] = [0.25, 0.5, 1.0, 1.0];
/// A stage ends with a pass that adds less than this share to what the search has gained.
const WORTHWHILE: f64 = 0.01;
/// The most steps that a stage of kicks takes, at some 70 ns each. An arc list's assignment leaves
/// far less to gain than a function's candidates do.
const FUNCTION_STEPS: u64 = 400_000_000;
const LIST_STEPS: u64 = 60_000_000;
/// Cities in a region that is solved as a matrix: larger ones gain more, at more time per city.
const REGION: usize = 500;
/// With time to spare, regions grow up to this.
const LARGEST_REGION: usize = 2000;
/// The most cities in all such regions together, for a function and for an arc list.
const FUNCTION_CITIES: usize = 200_000;
const LIST_CITIES: usize = 40_000;
/// The most passes with such regions.
const MATRIX_PASSES: usize = 4;

/// `assignment` is that of an arc list.
pub(super) fn solve(
    graph: &Graph,
    assignment: Option<Assignment>,
    oracle: Oracle,
    crew: &mut Crew,
) -> Result<()> {
    let Some(mut tour) = first_tour(graph, assignment, oracle, crew)? else { return Ok(()) };
    let twist = twist(graph, oracle, crew);
    if twist < NEARLY_SYMMETRIC {
        let both_ways = Oracle { undirected: true, ..oracle };
        let graph = graph.undirected(both_ways)?;
        let greedy = Tour::greedy(&graph, both_ways, crew)?;
        let mut improver = Improver::new(both_ways, &graph, shorter(greedy, both_ways, crew.run)?);
        kick(&mut improver, crew)?;
        while twist < SYMMETRIC && crew.run.has_budget() && crew.run.check_iterations() {
            kick_once_more(&mut improver, crew)?;
        }
        if crew.run.should_stop() {
            return Ok(());
        }
        tour = shorter(Tour::from_order(&improver.tour.order()?, oracle)?, oracle, crew.run)?;
    }

    let mut improver = Improver::new(oracle, graph, tour);
    if twist < SYMMETRIC {
        // Only a path's ends and required arcs still have a direction.
        return improver.kick_regions(0.0, u64::MAX, crew);
    }
    kick(&mut improver, crew)?;
    solve_regions(&mut improver, crew)?;
    let mut size = REGION;
    while crew.run.has_budget() && crew.run.check_iterations() {
        kick_once_more(&mut improver, crew)?;
        improver.solve_regions(size, dense_auto::solve, crew)?;
        size = (size + size / 8).min(LARGEST_REGION);
    }
    Ok(())
}

/// The best of the greedy tour, the patched assignment and the start tours. `None` if the run ends.
fn first_tour(
    graph: &Graph,
    assignment: Option<Assignment>,
    oracle: Oracle,
    crew: &mut Crew,
) -> Result<Option<Tour>> {
    let mut tours = Vec::new();
    let mut keep = |tour: Tour, run: &mut Run| {
        oracle.offer(&tour, run)?;
        tours.push(tour);
        Ok(!run.should_stop())
    };
    let going = match assignment {
        Some(assignment) => {
            (!assignment.is_complete()
                || keep(Tour::patched(&assignment.next, graph, oracle, crew)?, crew.run)?)
                && keep(Tour::greedy(graph, oracle, crew)?, crew.run)?
        }
        None => {
            keep(Tour::greedy(graph, oracle, crew)?, crew.run)?
                && keep(Tour::assigned(graph, oracle, crew)?, crew.run)?
        }
    };
    let best = tours.into_iter().min_by_key(|tour| tour.length).filter(|_| going);
    best.map(|tour| shorter(tour, oracle, crew.run)).transpose()
}

/// `tour`, or the run's best if that is shorter.
fn shorter(tour: Tour, oracle: Oracle, run: &Run) -> Result<Tour> {
    let best = run.best().filter(|_| oracle.undirected || run.length() < tour.length);
    let best = best.map(|best| Tour::from_order(best, oracle)).transpose()?;
    Ok(best.filter(|best| best.length < tour.length).unwrap_or(tour))
}

/// Descends, and then kicks while that is worthwhile.
fn kick(improver: &mut Improver, crew: &mut Crew) -> Result<()> {
    let most = if improver.oracle.unlisted.is_some() { LIST_STEPS } else { FUNCTION_STEPS };
    improver.kick_regions(0.0, u64::MAX, crew)?;
    let start = improver.tour.length;
    for (pass, &kicks) in KICKS.iter().chain(KICKS[KICKS.len() - 1..].iter().cycle()).enumerate() {
        let before = improver.tour.length;
        if !crew.run.check_iterations() || improver.work >= most {
            break;
        }
        improver.kick_long_links(crew)?;
        improver.kick_regions(kicks, most.saturating_sub(improver.work), crew)?;
        if pass + 1 >= KICKS.len() && !is_worthwhile(start, before, improver.tour.length) {
            break;
        }
    }
    Ok(())
}

fn kick_once_more(improver: &mut Improver, crew: &mut Crew) -> Result<()> {
    improver.kick_long_links(crew)?;
    improver.kick_regions(KICKS[KICKS.len() - 1], FUNCTION_STEPS, crew)
}

fn solve_regions(improver: &mut Improver, crew: &mut Crew) -> Result<()> {
    let most = if improver.oracle.unlisted.is_some() { LIST_CITIES } else { FUNCTION_CITIES };
    let start = improver.tour.length;
    for _ in 0..(most / improver.oracle.size).min(MATRIX_PASSES) {
        let before = improver.tour.length;
        improver.solve_regions(REGION, dense_auto::solve, crew)?;
        if !is_worthwhile(start, before, improver.tour.length) {
            break;
        }
    }
    Ok(())
}

/// Judges a pass by the lengths at the start of its stage, before it and after it.
fn is_worthwhile(start: Cost, before: Cost, after: Cost) -> bool {
    (before - after) as f64 > WORTHWHILE * (start - after) as f64
}
