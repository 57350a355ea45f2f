//! An instance with no rules beyond its arcs, reduced to a plain cycle, and the way back.

use std::cell::{Cell, RefCell};

use crate::base::{Clock, StableSort, refuse};
use crate::problem::{Coding, Costs, Reduction, Units};
use crate::run::{Outcome, Run, Session, no_tour};
use crate::search::partial;
use crate::{City, Error, Instance, Options, Result, StopReason, tour};

/// Below this, a double holds every integer.
const EXACT_FLOATS: f64 = (1u64 << 53) as f64;

pub(super) struct Task<'a> {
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
        Self::without(session, &[])
    }

    /// The task of all cities but some, of which none is a path's end or on a required arc.
    pub fn without(session: &'a Session<'a>, omitted: &[usize]) -> Result<Self> {
        let Session { instance, options, clock, .. } = session;
        let (reduction, earlier) =
            (Reduction::new(instance)?.without(omitted)?, RefCell::default());
        let earlier_bound = Cell::new(f64::NEG_INFINITY);
        Ok(Self { session, instance, options, clock, reduction, earlier, earlier_bound })
    }

    /// Whether the constraints leave only one order.
    pub fn is_trivial(&self) -> bool {
        self.reduction.size() < 3
    }

    pub fn only_outcome(&self) -> Result<Outcome> {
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
        self.session.phase("only tour", || self.reduction.expand_tour(&order).map(Outcome::only))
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
        tours.stable_sort_by_key(|tour| tour::length(costs, tour));
        if let Some(shortest) = tours.first() {
            run.offer(shortest, tour::length(costs, shortest));
        }
        run.start_tours = tours;
        Ok(run)
    }

    pub fn empty_run(&self, coding: &Coding) -> Run<'_> {
        self.run_in(coding.units(&self.reduction))
    }

    pub fn run_in(&self, units: Units) -> Run<'_> {
        self.session.run(units, |order| self.reduction.expand_tour(order))
    }

    /// The outcome of a run that has a tour.
    pub fn finish(&self, costs: &impl Costs, coding: &Coding, run: &Run) -> Result<Outcome> {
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
        let is_exact = !coding.is_rounded && !is_cut_off;
        let mut outcome = Outcome::of_run(run, self.reduction.expand_tour(order)?, is_exact);
        outcome.lower_bound = outcome.lower_bound.max(self.earlier_bound.get());
        // The bound of an earlier schedule may be the one that proves the tour.
        if is_exact
            && self.earlier_bound.get() >= run.units.length(run.length())
            && outcome.lower_bound.abs() < EXACT_FLOATS
        {
            outcome.stop_reason = StopReason::Optimal;
        }
        Ok(outcome)
    }
}
