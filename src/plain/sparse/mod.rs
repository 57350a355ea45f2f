//! The schedule for costs that are mostly the same, as in the layout of code, in overlaps of
//! strings, and in plants where few changeovers are cheap.
//!
//! A tour is then a cover by paths of the arcs that gain, strung together in any order. So all work
//! is on those arcs alone. Whatever is not proved here goes on in the general schedule.

mod cycles;
mod gains;
mod graph;
mod hard_part;
mod kernel;
mod losses;
mod matching;
mod parts;
mod tree;

use gains::Gains;
use kernel::Kernel;
use parts::Parts;

use crate::Result;
use crate::model::instance::ArcList;
use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::sparse::Sparse;
use crate::problem::{Coding, Costs};
use crate::proof::TINY;
use crate::run::Run;
use crate::run::Session;
use crate::run::tuning::sparse as tuning;

/// Whether the solve may take this schedule, and end there. A caller who asks for a bound gets it
/// even if a target is met, and another solver may need the prices of the general schedule.
pub(super) fn is_allowed(session: &Session) -> bool {
    let settings = &session.options.settings;
    let has_target = settings.target_length.or(settings.target_gap).is_some();
    matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact)
        && (settings.bound == BoundChoice::Auto || !has_target)
        && session.guide.is_none()
}

/// Whether a list leaves most arcs to one cost.
pub(super) fn suits(list: &ArcList) -> bool {
    list.other_cost.is_finite() && list.listed().len() <= tuning::most_listed_arcs(list.size())
}

pub(super) fn search_list(list: &Sparse, coding: &Coding, run: &mut Run) -> Result<()> {
    let gains =
        run.phase("greedy tour", |run| Gains::of_list(list, coding.penalty, run.clock()))?;
    gains.map_or(Ok(()), |gains| search(&gains, list, run))
}

/// Does nothing on costs of another kind. Returns whether they are of this one.
pub(super) fn search_matrix(costs: &impl Costs, coding: &Coding, run: &mut Run) -> Result<bool> {
    if costs.size() <= TINY {
        return Ok(false);
    }
    let Some(gains) = Gains::of_matrix(costs, coding.penalty, run.clock())? else {
        return Ok(false);
    };
    search(&gains, costs, run).map(|()| true)
}

fn search(gains: &Gains, costs: &impl Costs, run: &mut Run) -> Result<()> {
    let (graph, clock) = (&gains.graph, run.clock());
    let offer = |preferred: &[bool], run: &mut Run| {
        let cover = graph.greedy(preferred, clock)?;
        if let Some((tour, length)) = gains.tour(&cover, costs, clock)? {
            run.offer(&tour, length);
        }
        Result::Ok(())
    };
    run.phase("greedy tour", |run| offer(&[], run))?;
    run.raise_bound((gains.ordinary_length - graph.best_arcs_gain()?).max(0));
    // The last tour is made after the limit, and takes about as long as the first.
    if graph.arcs.len() > tuning::QUICK_TOUR_ARCS && run.best().is_some() {
        clock.reserve_as_much_again();
    }
    if run.should_stop() || gains.is_undirected(costs)? {
        return Ok(());
    }
    run.phase("cover by paths", |run| {
        let kernel = Kernel::of(graph, clock)?;
        if run.should_stop() {
            return Ok(());
        }
        let mut parts = Parts::solve(&kernel.graph, clock)?;
        for round in 0.. {
            let bound = gains.ordinary_length - kernel.forced_gain - parts.bound();
            if bound < run.length() {
                offer(&kernel.expand(&parts.cover)?, run)?;
            }
            run.raise_bound(bound);
            let goes_on = round < tuning::HARD_ROUNDS && !run.should_stop();
            if !(goes_on
                && parts.solve_hard(&mut |part, cover| {
                    hard_part::solve(part, cover, graph.size, run)
                })?)
            {
                break;
            }
        }
        Ok(())
    })
}
