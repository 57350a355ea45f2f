//! What guides the searches: the assignment's prices, candidate arcs and tolls.
//!
//! They also show what kind of instance this is, by measures that are blind to the scale of the
//! costs and to any `p(head) - p(tail)` in them.

use crate::bounds::{Assignment, Candidates, Tolls};
use crate::problem::{Costs, Dense};
use crate::run::{Run, tuning};
use crate::search::population::{self, SearchSpace};
use crate::{City, Cost, Error, Result, tour};

/// `order_zones(costs, is_hurried, run)` finds a good tour of the zones.
pub(super) type ZoneSolver = fn(&Dense<'static, Cost>, bool, &mut Run) -> Result<Vec<City>>;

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
    /// See [`SearchSpace::regret`].
    pub regret: Cost,
    /// Whether greedy tours are far longer than patched ones, as where most arcs are penalised.
    pub needs_covers: bool,
    /// Whether a start tour is better than those tours.
    pub is_start_best: bool,
    /// Whether the search for groups has done the searching.
    pub has_rings: bool,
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
        order_zones: ZoneSolver,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let Assignment { tail_price, head_price, .. } = &assignment;
        let clock = run.clock();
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
            run.phase("tolls", |run| heed_tolls(costs, &assignment, plain, order_zones, run))?
        else {
            return Ok(None);
        };
        let (patched, needs_covers, regret) = run.phase("patching", |run| {
            let space = SearchSpace::directed(
                costs,
                &assignment,
                &candidates,
                tolls.as_ref(),
                run.clock(),
            )?;
            if let Some(start) = run.start_tours.first() {
                tour::offer(costs, &population::descend(&space, start, run.clock())?, run);
            }
            let mut best = patch(costs, &space, run)?;
            let excess = |tour: &[City]| tour::length(costs, tour) - run.bound();
            let greedy = population::greedy_descent(&space, &mut run.random.clone(), run.clock())?;
            let needs_covers = excess(&greedy) / tuning::PENALISED_GREEDY > excess(&best);
            if excess(&greedy) < excess(&best) {
                best = greedy;
                tour::offer(costs, &best, run);
            }
            Ok::<_, Error>((best, needs_covers, space.regret))
        })?;
        let is_start_best =
            !run.start_tours.is_empty() && run.length() < tour::length(costs, &patched);
        let [mut skew, within_zones] = skews(costs, &patched, &assignment, tolls.as_ref());
        let is_pressed = clock.seconds_left().is_some() || has_heavy_tolls(run);
        let near = if is_pressed { tuning::PRESSED_NEAR_SKEW } else { tuning::NEAR_SKEW };
        if let Some(tolls) = tolls.as_mut().filter(|tolls| tolls.has_order() && skew >= near) {
            tolls.is_order_binding = true;
            skew = within_zones.max(tuning::EXACT_SKEW);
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
    run.tolls > run.length() / tuning::HEAVY_TOLLS
}

/// The tolls, if there are any, and candidates to suit them. `None` if the clock runs out.
fn heed_tolls(
    costs: &impl Costs,
    assignment: &Assignment,
    plain: Candidates,
    order_zones: ZoneSolver,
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
        tolls.set_order(&run.detached().run(clock, |run| order_zones(&zones, is_hurried, run))?);
    }
    let candidates =
        tolls.candidates(costs, assignment, &plain, tuning::FIRST_CANDIDATES, clock)?;
    Ok(candidates.map(|candidates| (candidates, Some(tolls))))
}

pub(super) fn patch<C: Costs>(
    costs: &C,
    space: &SearchSpace<C>,
    run: &mut Run,
) -> Result<Vec<City>> {
    population::patch(space, run.clock()).inspect(|tour| tour::offer(costs, tour, run))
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
    let most = tolls.map_or(Cost::MAX, |tolls| {
        tolls.step.saturating_mul(tuning::EXCESS_STEPS * good.len() as Cost)
    });
    let excess = (tour::length(costs, good) - assignment.bound).min(most) as f64;
    [all, within.abs().min(all.abs())].map(|change| change.abs() as f64 / excess)
}
