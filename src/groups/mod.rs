//! Solving an instance with groups or skip costs, and no rules of order or time.
//!
//! A solve has up to three stages, each of which goes on from the tour and the bound of the last:
//! the plain solver, a search with no matrix, and search and proof on a matrix.

pub(crate) mod bounds;
mod coding;
mod computed;
mod costs;
mod dense;
mod nearly_plain;
mod order;
mod proof;
mod schedule;
mod search;
mod task;
mod tuning;

pub(crate) use search::search;
use task::GroupTask;

use crate::base::refuse;
use crate::model::instance::Source;
use crate::model::options::{Algorithm, BoundChoice};
use crate::run::{Outcome, Session};
use crate::{BoundKind, Error, Instance, Result, StopReason, memory};

pub(crate) fn solve(session: &Session) -> Result<Outcome> {
    let need = need_for_matrix(session)?;
    if let Some(outcome) = only_outcome(session)? {
        return Ok(outcome);
    }
    let mut task = GroupTask::new(session)?;
    let (settings, groups) = (&session.options.settings, &task.reduction.groups);
    let is_matrix = matches!(session.instance.source, Source::Matrix(_));
    if settings.algorithm != Algorithm::Eax && tuning::begins_plain(groups, is_matrix) {
        let is_enough = tuning::is_plain_enough(groups) && settings.algorithm == Algorithm::Auto;
        let leaves_time = !is_enough || groups.city_count() <= tuning::MATRIX_CITIES;
        if let Some(outcome) = nearly_plain::solve(&task, leaves_time)? {
            if outcome.stop_reason != StopReason::Completed || is_enough && !task.has_budget() {
                return Ok(outcome);
            }
            task.go_on_from(&outcome);
        }
    }
    if !task.fits_matrix(need.as_deref())? {
        return computed::solve(&task);
    }
    if settings.algorithm == Algorithm::Auto && computed::is_drawing(&task) {
        let outcome = computed::order_drawing(&task)?;
        if outcome.stop_reason != StopReason::Completed {
            return Ok(outcome);
        }
        task.go_on_from(&outcome);
    }
    dense::solve(&task)
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    if let Some(outcome) = only_outcome(session)? {
        return Ok(outcome.lower_bound);
    }
    let task = GroupTask::new(session)?;
    let is_small =
        task.reduction.size() <= tuning::MATRIX_CITIES && session.clock.seconds_left().is_none();
    let need = (kind == BoundKind::HeldKarp).then_some("the Held-Karp bound");
    if is_small || task.fits_matrix(need)? {
        dense::bound(&task, kind)
    } else {
        computed::bound(&task)
    }
}

/// What the caller has asked for that works only on a matrix, if anything.
fn need_for_matrix(session: &Session) -> Result<Option<String>> {
    let settings = &session.options.settings;
    let name = Algorithm::NAMES[settings.algorithm as usize];
    Ok(match (settings.algorithm, settings.bound) {
        (Algorithm::Auto, BoundChoice::HeldKarp) => Some("the Held-Karp bound".into()),
        (Algorithm::Auto, _) => None,
        (Algorithm::Exact | Algorithm::Eax, _) => Some(format!("the algorithm \"{name}\"")),
        _ => refuse!(
            "the algorithm \"{name}\" visits every city, so it cannot keep to groups or skip \
             costs: use \"auto\", \"eax\" or \"exact\""
        ),
    })
}

/// The outcome if the required arcs make a whole tour. It may leave cities out.
fn only_outcome(session: &Session) -> Result<Option<Outcome>> {
    let instance = session.instance;
    let Some(mut tour) = required_tour(instance)? else { return Ok(None) };
    instance.turn_to_depot(&mut tour);
    let evaluation = session.phase("only tour", || session.evaluate(&tour)).map_err(|error| {
        Error::Infeasible(format!("no tour exists: the required arcs close one, but {error}"))
    })?;
    let mut outcome = Outcome::only(tour);
    outcome.settle(evaluation.value);
    Ok(Some(outcome))
}

/// A cycle of required arcs, or a path of them from the first city to the last.
fn required_tour(instance: &Instance) -> Result<Option<Vec<usize>>> {
    let next =
        |&from: &usize| instance.required.range((from, 0)..(from + 1, 0)).next().map(|it| it.1);
    let ends = match instance.path {
        Some((first, last)) => first.zip(last),
        None => instance.required.first().map(|&(from, to)| (to, from)),
    };
    let Some((first, last)) = ends else { return Ok(None) };
    let chain = || std::iter::successors(Some(first), next).take(instance.required.len() + 1);
    let count = chain().position(|city| city == last);
    count.map(|count| memory::collect(chain().take(count + 1))).transpose()
}
