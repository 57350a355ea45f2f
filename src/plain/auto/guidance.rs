//! What guides the searches: the assignment's prices, candidate arcs and tolls.
//!
//! They also show what kind of instance this is, by measures that are blind to the scale of the
//! costs and to any `p(head) - p(tail)` in them.

use super::offer;
use crate::bounds::{Assignment, AssignmentSolver, Candidates, Tolls};
use crate::problem::Costs;
use crate::run::tuning::work;
use crate::run::{Run, tuning};
use crate::search::population::{self, Landscape};
use crate::{City, Cost, Error, Result, tour};

/// Whether a tour costs the same both ways round.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Symmetry {
    None,
    Near,
    Exact,
}

pub(super) struct Guidance {
    pub assignment: Assignment,
    pub candidates: Candidates,
    pub tolls: Option<Tolls>,
    /// What reversing a good tour changes, apart from tolls that have a direction: see [`skews`].
    pub skew: f64,
    pub symmetry: Symmetry,
    /// See [`Landscape::regret`].
    pub regret: Cost,
    /// Whether greedy tours are far longer than patched ones, as where most arcs are penalised.
    pub needs_covers: bool,
    /// Whether a start tour is better than those tours.
    pub is_start_best: bool,
    /// Whether the search for groups has done the searching.
    pub has_rings: bool,
}

/// The assignment, as far as a share of the time allows. If that leaves little, it comes with the
/// candidates that it had at hand. `None` if the clock runs out.
pub(super) fn assignment(
    costs: &impl Costs,
    run: &mut Run,
) -> Result<Option<(Assignment, Option<Candidates>)>> {
    let clock = run.clock();
    let Some(mut solver) = AssignmentSolver::new(costs, clock)? else { return Ok(None) };
    let is_wanted_whole = super::proof::is_owed(run);
    let mut slices = 0;
    let has_time = |solver: &AssignmentSolver<_>, run: &Run| {
        let share = if solver.is_nearly_done() {
            tuning::NEARLY_DONE_SHARE
        } else {
            tuning::ASSIGNMENT_SHARE
        };
        is_wanted_whole || !run.is_gone(share)
    };
    while has_time(&solver, run) && !solver.advance(clock) {
        slices += 1;
        if clock.expired() {
            // Giving the free tails their heads would take long, and serve nothing.
            run.raise_bound(solver.bound());
            return Ok(None);
        }
        if tuning::patches_after_slice(costs.size(), slices) && !run.is_gone(tuning::HURRY_SHARE) {
            // An interrupt may come at any moment.
            let rough = solver.so_far();
            run.raise_bound(rough.bound);
            let candidates = solver.candidates(&rough, tuning::FIRST_CANDIDATES)?;
            run.phase_if_running("patching", |run| {
                patch(
                    costs,
                    &Landscape::directed(costs, &rough, &candidates, None, run.clock())?,
                    run,
                )
                .map(drop)
            })?;
        }
    }
    let assignment = solver.so_far();
    run.raise_bound(assignment.bound);
    let is_hurried = run.is_gone(tuning::HURRY_SHARE) && !clock.expired();
    clock.charge(
        usize::from(is_hurried) * costs.size() * tuning::FIRST_CANDIDATES * work::CANDIDATE,
    );
    let candidates = is_hurried.then(|| solver.candidates(&assignment, tuning::FIRST_CANDIDATES));
    Ok(Some((assignment, candidates.transpose()?)))
}

/// Whether the optimum is a small change to the assignment.
pub(super) fn is_near_a_tour(assignment: &Assignment) -> bool {
    tour::cycles(&assignment.next).1.len() * tuning::LONG_CYCLE <= assignment.next.len()
}

impl Guidance {
    /// It offers the tour that the assignment is patched to. `None` if the clock runs out.
    pub fn new(
        costs: &impl Costs,
        assignment: Assignment,
        at_hand: Option<Candidates>,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let (Assignment { tail_price, head_price, .. }, clock) = (&assignment, run.clock());
        let plain = match at_hand {
            None => run.phase("candidates", |_| {
                Candidates::by_reduced_cost(
                    costs,
                    tail_price,
                    head_price,
                    tuning::FIRST_CANDIDATES,
                    clock,
                )
            })?,
            some => some,
        };
        let Some(plain) = plain else { return Ok(None) };
        let has_rings = super::rings::solve(costs, &assignment, &plain, run)?;
        let Some((candidates, mut tolls)) =
            run.phase("tolls", |run| heed_tolls(costs, &assignment, plain, run))?
        else {
            return Ok(None);
        };
        let (patched, needs_covers, regret) = run.phase("patching", |run| {
            let landscape =
                Landscape::directed(costs, &assignment, &candidates, tolls.as_ref(), run.clock())?;
            if let Some(start) = run.start_tours.first() {
                offer(costs, run, &population::descend(&landscape, start, run.clock())?);
            }
            let mut best = patch(costs, &landscape, run)?;
            let excess = |tour: &[City]| tour::length(costs, tour) - run.bound();
            let greedy =
                population::greedy_descent(&landscape, &mut run.random.clone(), run.clock())?;
            let needs_covers = excess(&greedy) / tuning::PENALISED_GREEDY > excess(&best);
            if excess(&greedy) < excess(&best) {
                best = greedy;
                offer(costs, run, &best);
            }
            Ok::<_, Error>((best, needs_covers, landscape.regret))
        })?;
        let is_start_best =
            !run.start_tours.is_empty() && run.length() < tour::length(costs, &patched);
        let [mut skew, within_zones] = skews(costs, &patched, &assignment, tolls.as_ref());
        let is_pressed = clock.seconds_left().is_some() || has_heavy_tolls(run);
        let near = if is_pressed { tuning::PRESSED_NEAR_SKEW } else { tuning::NEAR_SKEW };
        if let Some(tolls) = tolls.as_mut().filter(|tolls| tolls.has_order() && skew >= near) {
            (tolls.is_order_binding, skew) = (true, within_zones.max(tuning::EXACT_SKEW));
        }
        let symmetry = match skew {
            ..tuning::EXACT_SKEW => Symmetry::Exact,
            _ if skew < near => Symmetry::Near,
            _ => Symmetry::None,
        };
        Ok(Some(Self {
            assignment,
            candidates,
            tolls,
            skew,
            symmetry,
            regret,
            needs_covers,
            is_start_best,
            has_rings,
        }))
    }

    /// The tolls, if they are a large part of a tour's length, and no mere gaps between towns.
    pub fn heavy_tolls(&self, run: &Run) -> Option<&Tolls> {
        self.tolls.as_ref().filter(|_| has_heavy_tolls(run))
    }
}

fn has_heavy_tolls(run: &Run) -> bool {
    run.tolls > run.length() / 5
}

/// The tolls, if there are any, and candidates to suit them. `None` if the clock runs out.
fn heed_tolls(
    costs: &impl Costs,
    assignment: &Assignment,
    plain: Candidates,
    run: &mut Run,
) -> Result<Option<(Candidates, Option<Tolls>)>> {
    let clock = run.clock();
    if clock.expired() {
        return Ok(None);
    }
    if run.is_gone(tuning::LATEST_TOLLS) {
        return Ok(Some((plain, None)));
    }
    let Some(mut tolls) =
        Tolls::find(costs, assignment, &plain, run.settings.vector_unit(), clock)?
    else {
        return Ok(Some((plain, None)));
    };
    run.raise_bound(tolls.bound);
    run.tolls = tolls.paid;
    if (3..=costs.size() / tuning::CITIES_PER_ORDERED_ZONE).contains(&tolls.zone_count()) {
        let zones = tolls.problem_of_zones(run.settings.vector_unit())?;
        let is_hurried = run.is_gone(tuning::HURRY_SHARE);
        tolls.set_order(
            &run.detached().run(clock, |run| super::good_tour(&zones, is_hurried, run))?,
        );
    }
    let candidates =
        tolls.candidates(costs, assignment, &plain, tuning::FIRST_CANDIDATES, clock)?;
    Ok(candidates.map(|candidates| (candidates, Some(tolls))))
}

fn patch<C: Costs>(costs: &C, landscape: &Landscape<C>, run: &mut Run) -> Result<Vec<City>> {
    population::patch(landscape, run.clock()).inspect(|tour| offer(costs, run, tour))
}

/// What reversing a good tour changes, as a share of its length above the assignment: in all, and
/// on the arcs that pay no toll.
fn skews(
    costs: &impl Costs,
    good: &[City],
    assignment: &Assignment,
    tolls: Option<&Tolls>,
) -> [f64; 2] {
    let reduced = |tail, head| i128::from(assignment.reduce(tail, head, costs.cost(tail, head)));
    let (mut all, mut within) = (0, 0);
    for (tail, head) in tour::arcs(good) {
        let change = reduced(head, tail) - reduced(tail, head);
        all += change;
        within += if tolls.is_some_and(|tolls| tolls.is_paid_by(tail, head)) { 0 } else { change };
    }
    // The tour may pay more tolls than it must.
    let most = tolls.map_or(Cost::MAX, |tolls| tolls.step.saturating_mul(4 * good.len() as Cost));
    let excess = (tour::length(costs, good) - assignment.bound).min(most) as f64;
    [all, within.abs().min(all.abs())].map(|change| change.abs() as f64 / excess)
}
