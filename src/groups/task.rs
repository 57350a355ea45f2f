//! An instance with choices, reduced, and what is known of it so far.

use super::tuning::{self, MOST_MATRIX_CITIES};
use crate::base::refuse;
use crate::model::instance::Source;
use crate::problem::{Coding, Reduction};
use crate::run::{Outcome, Run, Session, no_tour};
use crate::{City, Result};

pub(super) struct GroupTask<'a> {
    pub session: &'a Session<'a>,
    pub reduction: Reduction,
    /// The start tours and partial tours. They may lack groups.
    pub hints: Vec<Vec<City>>,
    /// The best tour that keeps every rule: a start tour, or an earlier stage's.
    pub best_order: Option<Vec<City>>,
    earlier_bound: f64,
    earlier_iterations: u64,
}

impl<'a> GroupTask<'a> {
    pub fn new(session: &'a Session<'a>) -> Result<Self> {
        let Session { instance, options, .. } = session;
        let reduction = Reduction::with_groups(instance)?;
        let given = options.start_tours.iter().chain(&options.partial_tours);
        let hints = given.map(|tour| reduction.reduce_tour(tour)).collect();
        let with_length = |tour| Some((session.evaluate(tour).ok()?.value.to_f64(), tour));
        let kept = options.start_tours.iter().map(Vec::as_slice).filter_map(with_length);
        let best = kept.min_by(|one, other| one.0.total_cmp(&other.0));
        Ok(Self {
            session,
            hints,
            best_order: best.map(|(_, tour)| reduction.reduce_tour(tour)),
            reduction,
            earlier_bound: f64::NEG_INFINITY,
            earlier_iterations: 0,
        })
    }

    pub fn go_on_from(&mut self, stage: &Outcome) {
        self.best_order = Some(self.reduction.reduce_tour(&stage.plan));
        self.earlier_bound = stage.lower_bound;
        self.earlier_iterations = stage.iterations;
    }

    /// Whether the caller has set a limit for the search to use up.
    pub fn has_budget(&self) -> bool {
        let settings = &self.session.options.settings;
        let is_counted = settings.iterations.or(settings.stall).is_some();
        !self.session.ends_by_own_rule
            && (is_counted || self.session.clock.seconds_left().is_some())
    }

    /// Whether something `need`s a matrix, or the problem is small and has the time for one.
    pub fn fits_matrix(&self, need: Option<&str>) -> Result<bool> {
        let (groups, n) = (&self.reduction.groups, self.reduction.size());
        match need {
            Some(need) if n > MOST_MATRIX_CITIES => refuse!(
                "{need} needs all costs in a matrix, which is made for {MOST_MATRIX_CITIES} cities \
                 at most, not {n}: at this size, use the algorithm \"auto\" and the bound \"auto\""
            ),
            Some(_) => Ok(true),
            None => {
                let is_points = matches!(self.session.instance.source, Source::Points(_));
                Ok(tuning::is_worth_a_matrix(groups, is_points, self.session.clock.seconds_left()))
            }
        }
    }

    pub fn start_run(&self, coding: &Coding) -> Run<'_> {
        let way_back = |order: &[City]| self.reduction.expand_tour(order);
        let mut run = self.session.run(coding.units(&self.reduction), way_back);
        run.add_iterations(self.earlier_iterations);
        run
    }

    /// The outcome of a run. If `is_cut_off`, its tour may cost more than the codes say.
    pub fn finish(&self, run: &Run, coding: &Coding, is_cut_off: bool) -> Result<Outcome> {
        let order = run.best().filter(|_| run.is_feasible()).ok_or_else(|| no_tour(run))?;
        if is_cut_off && !coding.is_float {
            refuse!(
                "the costs are so large that a tour's length could overflow: with these cities, \
                 the arcs and skips of a tour must cost less than {}",
                coding.ceiling
            );
        }
        let is_exact = !coding.is_rounded && !is_cut_off;
        let mut outcome = Outcome::of_run(run, self.reduction.expand_tour(order)?, is_exact);
        outcome.lower_bound = outcome.lower_bound.max(self.earlier_bound);
        Ok(outcome)
    }
}
