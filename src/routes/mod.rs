//! Everything with order, time, load or several vehicles.
//!
//! A solve makes a first plan as cheaply as it can, and only then does what takes all pairs of stops:
//! a matrix, bounds, and for a lone route the tightening that its proofs need.

mod bounds;
mod coded;
mod failure;
mod pace;
mod parts;
mod plan;
mod problem;
mod proof;
mod record;
mod relaxation;
mod schedule;
mod search;
mod solver;
mod start;
mod summaries;
mod tuning;

use failure::Failure;
use problem::{LARGEST_WHOLE, Problem, Stops};
use record::Record;
use solver::Solver;

use crate::base::refuse;
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::run::{Outcome, Run, Session};
use crate::{BoundKind, Result};

pub(crate) fn solve(session: &Session) -> Result<Outcome> {
    check_algorithm(session)?;
    with_solver(
        session,
        |solver, run| solver.solve(run),
        |stops, failure, record, run| {
            if !record.has_plan() {
                return Err(failure.not_found(record, run)?);
            }
            let is_exact = record.bound >= record.worth.value
                && record.worth.value.abs() < 8.0 * LARGEST_WHOLE;
            let outcome =
                Outcome::of_run(run, stops.expand(&record.order, has_hints(session))?, is_exact);
            Ok(Outcome { lower_bound: record.callers_bound(run), ..outcome })
        },
    )
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    let mut options = session.options.clone();
    options.settings.algorithm = Algorithm::Auto;
    options.settings.bound =
        if kind == BoundKind::HeldKarp { BoundChoice::HeldKarp } else { BoundChoice::Assignment };
    let session = Session { options: &options, ..*session };
    with_solver(
        &session,
        |solver, run| solver.bound(kind, run),
        |_, _, record, run| Ok(record.callers_bound(run)),
    )
}

/// Fails if `work` proves that there is no plan.
fn with_solver<R>(
    session: &Session,
    work: impl FnOnce(&mut Solver, &mut Run) -> Result<()>,
    finish: impl FnOnce(&Stops, Failure, &Record, &Run) -> Result<R>,
) -> Result<R> {
    let objective = session.options.settings.objective;
    let stops = session.phase("stops", || Stops::new(session.instance, objective))?;
    let problem = session.phase("stops", || Problem::new(&stops, objective, session.clock))?;
    let mut run =
        session.run(Record::units(&problem), |order| stops.expand(order, has_hints(session)));
    let mut solver = session.phase("stops", || Solver::new(session, &stops, problem))?;
    let outcome = work(&mut solver, &mut run);
    solver.problem.check().and(outcome)?;
    if !solver.record.has_plan() && run.is_proved() {
        return Err(solver.explain_infeasibility(&mut run));
    }
    finish(&stops, Failure { stops: &stops, problem: &solver.problem }, &solver.record, &run)
}

fn has_hints(session: &Session) -> bool {
    !(session.options.start_tours.is_empty() && session.options.partial_tours.is_empty())
}

fn check_algorithm(session: &Session) -> Result<()> {
    let (rules, settings) = (&session.instance.rules, &session.options.settings);
    if matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact) {
        return Ok(());
    }
    let rule = match settings.objective {
        _ if session.instance.has_vehicles() => "plan for vehicles",
        _ if !(rules.precedences.is_empty() && rules.set_precedences.is_empty()) => {
            "keep precedences"
        }
        _ if !rules.loads.pairs.is_empty() => "keep pairs",
        _ if rules.times.has_dues() => "heed due dates",
        Objective::Makespan => "minimise the makespan",
        Objective::Duration => "minimise the duration",
        Objective::Penalty => "minimise the penalty",
        Objective::Length => "keep time windows, service times or travel times",
    };
    let name = Algorithm::NAMES[settings.algorithm as usize];
    refuse!("the algorithm \"{name}\" cannot {rule}: use \"auto\" or \"exact\"")
}
