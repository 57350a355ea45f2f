//! The steps of a solve that put the plain solver to work.

use super::{Solver, has_time_for};
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::plain::InnerSolve;
use crate::routes::bounds::Bounds;
use crate::routes::relaxation::Relaxation;
use crate::routes::start::{PlainOutcome, Starter};
use crate::routes::tuning;
use crate::run::Run;
use crate::{BoundKind, City, Error, Result, groups, plain};

impl Solver<'_> {
    /// Says whether that has left nothing to do.
    pub(super) fn solve_plain(&mut self, run: &mut Run) -> Result<bool> {
        let is_small = self.problem.size() <= tuning::SHORTEST_PATH_STOPS;
        let share = tuning::PLAIN_SHARES[usize::from(!is_small && !self.problem.has_dues)];
        let Some(mut outcome) = self.relax((share, true), run)? else { return Ok(false) };
        if outcome.is_plan && run.has_budget() && !is_small && !run.should_stop() {
            outcome = self.relax((tuning::PLAIN_SHARES[2], false), run)?.unwrap_or(outcome);
        }
        let is_exact = run.settings.algorithm == Algorithm::Exact;
        if run.is_proved() || outcome.is_matched && !run.has_budget() && !is_exact && !is_small {
            return Ok(true);
        }
        if !outcome.is_matched {
            self.hints.push(outcome.order);
        }
        Ok(false)
    }

    /// Solves the relaxation, and learns from its prices and candidates.
    pub(super) fn relax(
        &mut self,
        budget: (f64, bool),
        run: &mut Run,
    ) -> Result<Option<PlainOutcome>> {
        let (session, problem) = (self.session, &self.problem);
        self.is_relaxed = true;
        let is_matrix = problem.has_vehicles || problem.is_trimmed;
        let cells = problem.size().min(tuning::MOST_RELAXED_STOPS).pow(2);
        if is_matrix
            && !has_time_for(
                tuning::RELAXATION_WORK * cells,
                budget.0.max(tuning::FILLING_SHARE),
                run,
            )
        {
            return Ok(None);
        }
        let Some(relaxation) = Relaxation::new(self.stops, problem, &self.bounds, run.clock())?
        else {
            return Ok(None);
        };
        let solve = |starter: &mut Starter, bounds: &mut Bounds, run: &mut Run| {
            starter.solve_plain(session, &relaxation, bounds, budget, run)
        };
        let Some(outcome) = self.with_starter(run, solve)? else { return Ok(None) };
        if self.problem.routes.len() == 1 && !run.should_stop() {
            let (result, size) = (&outcome.result, self.problem.size());
            let prices = [0, 1].map(|side| {
                let mut prices =
                    vec![0.0; if self.problem.objective == Objective::Length { size } else { 0 }];
                let stops = (0..).map(|city| relaxation.stop_at(city, side == 0));
                for (&price, stop) in result.prices[side].iter().zip(stops) {
                    stop.and_then(|stop| prices.get_mut(stop as usize))
                        .into_iter()
                        .for_each(|own| *own = price);
                }
                prices
            });
            let leg = |&(from, to): &(City, City)| {
                relaxation.stop_at(from as usize, true).zip(relaxation.stop_at(to as usize, false))
            };
            let legs: Vec<_> = result.candidates.iter().filter_map(leg).collect();
            self.neighbours.learn(&self.problem, &outcome.order, prices, &legs)?;
        }
        Ok(Some(outcome))
    }

    /// Solves the relaxation where its tour is a good plan, and else bounds it. Says whether that has
    /// left nothing to do.
    pub(super) fn relax_fleet(&mut self, run: &mut Run) -> Result<bool> {
        let problem = &self.problem;
        if self.is_relaxed || run.clock().expired() {
            return Ok(false);
        }
        let is_free = problem.has_vehicles
            && problem.kinds.len() == 1
            && problem.order.is_empty()
            && problem.dimensions == 0
            && !(problem.has_deadlines || problem.has_dues || problem.has_waiting)
            && problem.kinds[0].max_length == f64::INFINITY;
        if !is_free {
            let kind = if run.settings.bound == BoundChoice::HeldKarp {
                BoundKind::HeldKarp
            } else {
                tuning::relaxed_bound(problem.size())
            };
            let share =
                if run.settings.bound == BoundChoice::Auto { tuning::BOUND_SHARE } else { 0.5 };
            self.bound_by_relaxation(BoundKind::Assignment, share, run)?;
            if kind == BoundKind::HeldKarp {
                self.bound_by_relaxation(kind, share, run)?;
            }
            return Ok(false);
        }
        let is_tour = problem.objective != Objective::Makespan;
        let share = if is_tour { tuning::PLAIN_SHARES[1] } else { tuning::SPLIT_SHARE };
        let outcome = self.relax((share, true), run)?;
        let is_exact = run.settings.algorithm == Algorithm::Exact;
        Ok(run.is_proved()
            || outcome.is_some_and(|outcome| outcome.is_plan) && !run.has_budget() && !is_exact)
    }

    pub(super) fn bound_by_relaxation(
        &mut self,
        kind: BoundKind,
        share: f64,
        run: &mut Run,
    ) -> Result<()> {
        let (session, problem) = (self.session, &self.problem);
        let cells = problem.size().pow(2) * problem.networks.len();
        if problem.objective == Objective::Penalty
            || problem.is_trimmed
            || !has_time_for(tuning::RELAXATION_WORK * cells, share, run)
        {
            return Ok(());
        }
        let relaxation = Relaxation::new(self.stops, problem, &self.bounds, run.clock())?;
        let Some(relaxation) = relaxation.filter(|it| it.is_bound) else { return Ok(()) };
        let mut inner = InnerSolve::new(session, &relaxation.instance);
        inner.share = share;
        let bound = if relaxation.instance.has_choices() { groups::bound } else { plain::bound };
        let sum = match inner.in_session(None, |session| bound(session, kind)) {
            Ok(length) => relaxation.sum_of(length),
            Err(Error::Infeasible(_)) if self.bounds.fewest_routes > 0 => f64::INFINITY,
            Err(_) => f64::NEG_INFINITY,
        };
        self.bounds.sum = self.bounds.sum.max(sum);
        self.record.raise_bound(self.bounds.value(problem), run);
        Ok(())
    }
}
