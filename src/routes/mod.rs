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
use crate::plain::task::PROOF_PRECISION;
use crate::routes::problem::{LeastTimes, Limits, RuledProblem, Stops};
use crate::routes::search::{Prices, Sequence, Weights, relaxed_matrix, soonest_first};
use crate::run::Run;
use crate::run::session::{Session, at_most};
use crate::solve::{BoundKind, Solution};
use crate::{City, Cost, Result, StopReason};

pub(crate) fn solve(session: &Session) -> Result<Solution> {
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
    finish(session, &failure, &run, &closest)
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
        Objective::Length => "keep time windows, service times or travel times",
    };
    let name = Algorithm::NAMES[settings.algorithm as usize];
    refuse!("the algorithm \"{name}\" cannot {rule}: use \"auto\" or \"exact\"")
}

fn reduce(session: &Session) -> Result<(Stops, RuledProblem)> {
    let (instance, objective) = (session.instance, session.options.settings.objective);
    instance.check_size_for_order_rules()?;
    let stops = Stops::new(instance, objective)?;
    let problem = RuledProblem::new(instance, &stops, objective)?;
    Ok((stops, problem))
}

/// The caller's start tours and partial tours, as stops.
fn hints(session: &Session, stops: &Stops) -> Result<Vec<Vec<City>>> {
    let Session { instance, options, .. } = session;
    for tour in &options.start_tours {
        if instance.has_choices() {
            instance.positions_in(tour, "the start tour")?;
        } else {
            instance.check_each_city_once(tour, "the start tour")?;
        }
    }
    for tour in &options.partial_tours {
        instance.positions_in(tour, "the partial tour")?;
    }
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

fn finish(session: &Session, failure: &Failure, run: &Run, closest: &[City]) -> Result<Solution> {
    let found = run.best().map(|tour| failure.stops.expand(tour)).transpose()?;
    let mut best = found.map(|tour| session.evaluate(&tour).map(|it| (tour, it))).transpose()?;
    // Rounding can hide that a start tour is better by a hair.
    for start in &session.options.start_tours {
        let mut tour = start.clone();
        session.instance.turn_to_depot(&mut tour);
        if let Ok(evaluation) = session.evaluate(&tour)
            && best.as_ref().is_none_or(|best| evaluation.value.to_f64() < best.1.value.to_f64())
        {
            best = Some((tour, evaluation));
        }
    }
    let Some((tour, evaluation)) = best else {
        return Err(if run.is_proved() {
            failure.proved()
        } else {
            failure.not_found(run, closest)
        });
    };
    let value = evaluation.value;
    let (mut lower_bound, mut reason) = (run.lower_bound(), run.stop_reason());
    if reason == StopReason::Optimal {
        if failure.problem.is_exact() {
            lower_bound = at_most(value);
        } else if value.to_f64() - lower_bound > PROOF_PRECISION * value.to_f64().abs() {
            reason = StopReason::Completed;
        }
    }
    Ok(session.solution(tour, evaluation, lower_bound, reason, run.iterations()))
}
