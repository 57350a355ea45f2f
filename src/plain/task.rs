//! An instance with no rules beyond its arcs, reduced to a plain cycle, and the way back.

use std::cell::{Cell, RefCell};

use crate::base::{Clock, refuse};
use crate::model::instance::Evaluation;
use crate::problem::{Coding, Costs, Reduction};
use crate::run::Run;
use crate::run::session::{Session, at_most};
use crate::search::partial;
use crate::solve::Solution;
use crate::{City, Error, Instance, Options, Result, StopReason, tour};

/// With rounded floats, a proof counts only if the bound is within this share of the length.
pub(crate) const PROOF_PRECISION: f64 = 1e-7;

pub(crate) struct Task<'a> {
    pub session: &'a Session<'a>,
    pub instance: &'a Instance<'a>,
    pub options: &'a Options<'a>,
    pub clock: &'a Clock,
    pub reduction: Reduction,
    /// The best tour from before the costs were put in a matrix, or on a better scale.
    pub earlier: RefCell<Option<Vec<City>>>,
    /// The best bound from then, in the caller's units.
    pub earlier_bound: Cell<f64>,
}

impl<'a> Task<'a> {
    pub fn new(session: &'a Session<'a>) -> Result<Self> {
        let Session { instance, options, clock, .. } = session;
        for tour in &options.start_tours {
            instance.check_each_city_once(tour, "the start tour")?;
        }
        for tour in &options.partial_tours {
            instance.positions_in(tour, "the partial tour")?;
        }
        let (reduction, earlier) = (Reduction::new(instance)?, RefCell::default());
        let earlier_bound = Cell::new(f64::NEG_INFINITY);
        Ok(Self { session, instance, options, clock, reduction, earlier, earlier_bound })
    }

    /// Whether the constraints leave only one order.
    pub fn is_trivial(&self) -> bool {
        self.reduction.size() < 3
    }

    pub fn only_solution(&self) -> Result<Solution> {
        let order: Vec<City> = (0..self.reduction.size() as City).collect();
        for (tail, head) in tour::arcs(&order) {
            if let Some((from, to)) = self.reduction.exit(tail).zip(self.reduction.entry(head))
                && from != to
                && self.instance.cost(from, to)?.is_none()
            {
                let arc = self.instance.arc_label(from, to);
                return Err(Error::Infeasible(format!(
                    "no tour exists: {arc} is needed, but missing"
                )));
            }
        }
        let (tour, evaluation) = self.session.phase("only tour", || self.translate(&order))?;
        Ok(self.session.solution(tour, evaluation, f64::INFINITY, StopReason::Optimal, 0))
    }

    /// A run that has the caller's start tours, and partial ones completed.
    pub fn start_run(&self, costs: &impl Costs, coding: &Coding) -> Result<Run<'_>> {
        let mut run = self.empty_run(coding);
        let mut tours: Vec<_> =
            self.options.start_tours.iter().map(|tour| self.reduction.reduce_tour(tour)).collect();
        for partial in &self.options.partial_tours {
            let partial = self.reduction.reduce_tour(partial);
            tours.push(run.phase("insertion", |_| partial::complete(costs, &partial, self.clock))?);
        }
        tours.sort_by_key(|tour| tour::length(costs, tour));
        if let Some(shortest) = tours.first() {
            run.offer(shortest, tour::length(costs, shortest));
        }
        run.start_tours = tours;
        Ok(run)
    }

    pub fn empty_run(&self, coding: &Coding) -> Run<'_> {
        self.session.run(coding.units(&self.reduction), |order| self.reduction.expand_tour(order))
    }

    /// The outcome of a run that has a tour.
    pub fn finish(&self, costs: &impl Costs, coding: &Coding, run: &Run) -> Result<Solution> {
        let order = run.best().filter(|_| run.is_feasible()).ok_or_else(|| no_tour(run))?;
        let cut_off = |(tail, head)| costs.cost(tail, head) == coding.ceiling;
        let is_cut_off = coding.is_cut_off && tour::arcs(order).any(cut_off);
        if is_cut_off && !coding.is_float {
            refuse!(
                "the costs are so large that a tour's length could overflow: with these cities, \
                 the arcs of a tour must cost less than {} above the cheapest arc",
                coding.ceiling
            );
        }
        let (mut tour, mut evaluation) = self.translate(order)?;
        // Rounding can hide that a start tour is shorter by a hair.
        for start in run.start_tours.iter().filter(|_| coding.is_float) {
            if let Ok(start) = self.translate(start)
                && start.1.value.to_f64() < evaluation.value.to_f64()
            {
                (tour, evaluation) = start;
            }
        }

        let length = evaluation.value;
        let mut lower_bound = run.lower_bound().max(self.earlier_bound.get()).min(at_most(length));
        let mut stop_reason = run.stop_reason();
        if stop_reason == StopReason::Optimal {
            if !coding.is_rounded && !is_cut_off {
                lower_bound = at_most(length);
            } else if length.to_f64() - lower_bound > PROOF_PRECISION * length.to_f64().abs() {
                stop_reason = StopReason::Completed;
            }
        }
        Ok(self.session.solution(tour, evaluation, lower_bound, stop_reason, run.iterations()))
    }

    /// The caller's tour, and what it is worth in the caller's own costs.
    fn translate(&self, order: &[City]) -> Result<(Vec<usize>, Evaluation)> {
        let tour = self.reduction.expand_tour(order)?;
        let evaluation = self.session.evaluate(&tour)?;
        Ok((tour, evaluation))
    }
}

/// The error for a run whose bound or best tour needs a missing arc.
pub(crate) fn no_tour(run: &Run) -> Error {
    if run.is_proved() {
        return Error::Infeasible(
            "no tour exists: every order of the cities needs a missing arc".into(),
        );
    }
    let reason = run.stop_reason().name();
    Error::NoTourFound(format!(
        "the search ended ({reason}) before it found a tour without a missing arc; one may exist"
    ))
}
