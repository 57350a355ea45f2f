//! Solving an instance whose order or time is ruled, with or without choices among its cities.

mod failure;
mod parts;
mod problem;
mod proof;
mod relaxation;
mod schedule;
mod search;
mod tuning;

use failure::Failure;
use schedule::Schedule;

use crate::base::refuse;
use crate::bounds::held_karp;
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::routes::problem::{LeastTimes, Limits, RuledProblem, Stops};
use crate::routes::search::{Prices, Sequence, Weights, relaxed_matrix, soonest_first};
use crate::run::{Outcome, Run, Session};
use crate::{BoundKind, City, Cost, Result};

pub(crate) fn solve(session: &Session) -> Result<Outcome> {
    check_algorithm(session)?;
    let (stops, problem) = session.phase("stops", || reduce(session))?;
    let hints = hints(session, &stops)?;
    let failure = Failure { instance: session.instance, stops: &stops, problem: &problem };
    let mut limits = Limits::new(&problem)?.map_err(|conflict| failure.explain(conflict))?;
    let mut run = session.run(problem.units, |tour| stops.expand(tour));
    run.reserve_tour(problem.size())?;
    run.raise_bound(0);

    run.clock().reserve(tuning::BLIND_SECONDS_PER_PAIR * problem.size().pow(2) as f64);

    let mut closest = run.phase("first tour", |run| first_tour(&limits, &hints, run));
    // A target that is met already does not cancel a bound that the caller has asked for.
    if !(run.is_feasible() && run.should_stop()) || run.settings.bound != BoundChoice::Auto {
        let least = run.phase("tightening", |run| tighten(&mut limits, &failure, run))?;
        if !run.is_feasible() {
            closest = run.phase("first tour", |run| first_tour(&limits, &[], run));
        }
        if let Some(prices) = run.phase("assignment", |run| Prices::new(&limits, run.clock()))? {
            run.raise_bound(prices.bound.min(run.length()));
            if run.settings.bound == BoundChoice::HeldKarp {
                held_karp_bound(&limits, &mut run)?;
            }
            let schedule = Schedule::new(&limits, &least, &prices, &run);
            closest = schedule.solve(hints, &mut run)?.unwrap_or(closest);
        }
    }
    finish(&failure, &run, &closest)
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    let (stops, problem) = reduce(session)?;
    let failure = Failure { instance: session.instance, stops: &stops, problem: &problem };
    let mut limits = Limits::new(&problem)?.map_err(|conflict| failure.explain(conflict))?;
    let mut run = session.run(problem.units, |tour| stops.expand(tour));
    tighten(&mut limits, &failure, &run)?;
    run.raise_bound(Prices::new(&limits, run.clock())?.map_or(0, |prices| prices.bound));
    let mut bound = (run.bound(), 0.0);
    if kind == BoundKind::HeldKarp {
        bound = held_karp_bound(&limits, &mut run)?;
    }
    if run.is_proved() {
        return Err(failure.proved());
    }
    Ok(run.units.lower_bound(bound.0, bound.1))
}

fn check_algorithm(session: &Session) -> Result<()> {
    let (instance, settings) = (session.instance, &session.options.settings);
    if matches!(settings.algorithm, Algorithm::Auto | Algorithm::Exact) {
        return Ok(());
    }
    let rule = match settings.objective {
        _ if !instance.rules.precedences.is_empty() => "keep precedences",
        Objective::Makespan => "minimise the makespan",
        Objective::Duration => "minimise the duration",
        Objective::Penalty => "minimise the penalty",
        Objective::Length => "keep time windows, service times or travel times",
    };
    let name = Algorithm::NAMES[settings.algorithm as usize];
    refuse!("the algorithm \"{name}\" cannot {rule}: use \"auto\" or \"exact\"")
}

fn reduce(session: &Session) -> Result<(Stops, RuledProblem)> {
    let (instance, objective) = (session.instance, session.options.settings.objective);
    let stops = Stops::new(instance, objective)?;
    let problem = RuledProblem::new(instance, &stops, objective)?;
    Ok((stops, problem))
}

/// The caller's start tours and partial tours, as stops.
fn hints(session: &Session, stops: &Stops) -> Result<Vec<Vec<City>>> {
    let options = session.options;
    Ok(options
        .start_tours
        .iter()
        .chain(&options.partial_tours)
        .map(|it| stops.reduce(it))
        .collect())
}

/// Offers the hints, mended and completed, or else greedy tours. Returns the last try.
fn first_tour(limits: &Limits, hints: &[Vec<City>], run: &mut Run) -> Vec<City> {
    let (problem, clock) = (limits.problem, run.clock());
    let mut tour = Vec::new();
    let mut complete = |hint: &[City], run: &mut Run| {
        let sequence = Sequence::new(limits, Weights::strict(problem), hint, &|| clock.expired());
        sequence.tour().clone_into(&mut tour);
        problem.value(&tour).inspect(|&value| _ = run.offer(&tour, value));
    };
    hints.iter().for_each(|hint| complete(hint, run));
    if !run.is_feasible() && problem.is_timed() {
        complete(&soonest_first(limits), run);
    }
    if !run.is_feasible() || hints.is_empty() && !run.should_stop() {
        complete(&[], run);
    }
    tour
}

fn tighten<'p>(limits: &mut Limits<'p>, failure: &Failure, run: &Run) -> Result<LeastTimes<'p>> {
    let least = LeastTimes::new(limits.problem, tuning::SHORTEST_PATH_STOPS, run.clock())?;
    let finding = limits.tighten(&least, tuning::TIGHTENING_PASSES, run.clock())?;
    finding.map_err(|conflict| failure.explain(conflict))?;
    Ok(least)
}

/// With choices there is no such program, and the bound stays as it is.
fn held_karp_bound(limits: &Limits, run: &mut Run) -> Result<(Cost, f64)> {
    let (problem, before) = (limits.problem, (run.bound(), 0.0));
    if problem.has_choices || problem.size() < 3 || run.is_proved() || run.clock().expired() {
        return Ok(before);
    }
    held_karp::check_room(problem.size())?;
    let matrix = relaxed_matrix(limits, run.settings.vector_unit())?;
    let bound = run.phase("held-karp", |run| held_karp::bound(&matrix, run))?;
    Ok(if bound > before { bound } else { before })
}

fn finish(failure: &Failure, run: &Run, closest: &[City]) -> Result<Outcome> {
    match run.best() {
        Some(tour) => {
            Ok(Outcome::of_run(run, failure.stops.expand(tour)?, failure.problem.is_exact()))
        }
        None if run.is_proved() => Err(failure.proved()),
        None => Err(failure.not_found(run, closest)),
    }
}
