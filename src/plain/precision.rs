//! Coding a matrix so that the bits go to what tells good tours apart.
//!
//! Floats lose bits in two ways. A stand-in for "never" stretches the scale: any tour that avoids it
//! shows which costs are too high to matter, and those are cut off. Large costs of both signs
//! cancel: the assignment's prices are then taken off. Each step makes the next more exact.

use super::auto;
use super::task::Task;
use crate::bounds::Assignment;
use crate::model::instance::{Grid, Range, Source, Sum, Table};
use crate::problem::{
    Coding, Costs, DenseProblem, NO_LIMIT, Reduction, check_reachability, take_prices_off,
    with_dense,
};
use crate::run::tuning;
use crate::{City, Cost, Instance, Result, memory, tour};

pub(super) struct CodedMatrix<'a> {
    pub problem: DenseProblem<'a>,
    pub coding: Coding,
    /// The best tour that was found on the way.
    pub found: Option<Vec<City>>,
}

/// The costs at one stage: the caller's, or those with prices taken off.
#[derive(Clone, Copy)]
struct Stage<'a> {
    task: &'a Task<'a>,
    instance: &'a Instance<'a>,
    table: &'a Table<'a>,
    reduction: &'a Reduction,
    priced_out: Option<Sum>,
    repricings: usize,
}

/// Calls `then` with the plain problem of the task, whose costs are in `table`.
pub(super) fn with_coded_matrix<R>(
    task: &Task,
    table: &Table,
    then: &mut dyn FnMut(CodedMatrix) -> Result<R>,
) -> Result<R> {
    let Task { instance, reduction, .. } = task;
    Stage { task, instance, table, reduction, priced_out: None, repricings: 0 }
        .code(task.earlier.take(), then)
}

impl<'a> Stage<'a> {
    fn code<R>(
        self,
        found: Option<Vec<City>>,
        then: &mut dyn FnMut(CodedMatrix) -> Result<R>,
    ) -> Result<R> {
        let coded = self.cut_off_stand_ins(found)?;
        let Some((instance, paid)) = self.reprice(&coded)? else { return then(coded) };
        let CodedMatrix { problem, found, .. } = coded;
        drop(problem);
        let Source::Matrix(table) = &instance.source else { unreachable!("made from a matrix") };
        let (instance, reduction) = (&instance, &Reduction::new(&instance)?);
        let task = self.task;
        let priced_out = Some(paid);
        let repricings = self.repricings + 1;
        Stage { task, instance, table, reduction, priced_out, repricings }.code(found, then)
    }

    fn cut_off_stand_ins(self, mut found: Option<Vec<City>>) -> Result<CodedMatrix<'a>> {
        let Self { task, instance, table, reduction, priced_out, .. } = self;
        let unit = task.options.settings.vector_unit();
        let (mut useful, mut stand_in) = (f64::INFINITY, None);
        loop {
            let (problem, mut coding) =
                DenseProblem::new(instance, table, reduction, useful, unit)?;
            if !(reduction.is_identity() && instance.forbidden.is_empty()) {
                task.clock.charge(tuning::work::CELL * reduction.size().pow(2));
            }
            memory::check_room(tuning::WORKING_BYTES_PER_CITY * reduction.size())?;
            if let Table::F64(grid) = table
                && coding.is_rounded
                && useful == f64::INFINITY
                && let Some((cost, height)) = find_stand_in(grid)
            {
                stand_in = Some(cost);
                useful = height;
                continue;
            }
            coding.stand_in = stand_in.take();
            coding.priced_out = priced_out;
            if coding.has_missing && found.is_none() && priced_out.is_none() {
                with_dense!(&problem, costs => check_reachability(costs, coding.penalty, instance, reduction, task.clock))?;
            }
            if !coding.is_rounded || task.clock.expired() {
                return Ok(CodedMatrix { problem, coding, found });
            }
            // Beside a stand-in, it is the next dearest arc that must dwarf the tour.
            let lifted = coding.stand_in.map_or(1, |_| stand_in_lift(instance.size()) as Cost);
            let goal = coding.ceiling / lifted / tuning::WORTH_REFINING;
            let length = with_dense!(&problem, costs => seek_tour_below(goal, task, costs, &coding, &mut found))?;
            // Twice the length leaves a margin between the arcs of good tours and those cut off.
            let finer =
                length.map(|length| 2.0 * coding.most_above_least(length, reduction.size()));
            match finer.filter(|&finer| finer < useful / 2.0) {
                Some(finer) => useful = finer,
                None => return Ok(CodedMatrix { problem, coding, found }),
            }
        }
    }

    /// The costs less the assignment's prices, if the assignment's own costs nearly cancel.
    fn reprice(self, coded: &CodedMatrix) -> Result<Option<(Instance<'static>, Sum)>> {
        let CodedMatrix { problem, coding, .. } = coded;
        let Table::F64(grid) = self.table else { return Ok(None) };
        let can_cancel = (-1e280..0.0).contains(&grid.range.min);
        if !(coding.is_rounded && can_cancel && self.repricings < tuning::MOST_REPRICINGS) {
            return Ok(None);
        }
        // Where a time limit leaves no room for this, a first tour matters more than last digits.
        if self
            .task
            .clock
            .seconds_left()
            .is_some_and(|left| left < tuning::REPRICING_SECONDS_PER_CELL * grid.cells.len() as f64)
        {
            return Ok(None);
        }
        self.task.session.phase("repricing", || {
            let assignment =
                with_dense!(problem, costs => Assignment::solve(costs, self.task.clock))?;
            let length = coding.units(self.reduction).length(assignment.bound);
            let terms = -grid.range.min * self.reduction.size() as f64;
            if !assignment.is_complete()
                || assignment.bound >= coding.penalty
                || length.abs() * tuning::WORTH_REFINING as f64 > terms
            {
                return Ok(None);
            }
            let prices = [&assignment.tail_price[..], &assignment.head_price];
            self.task.clock.charge(4 * tuning::work::CELL * grid.cells.len());
            take_prices_off(self.instance, grid, self.reduction, coding, prices).map(Some)
        })
    }
}

/// This many times the dearest arc is more than any tour, with a path's gate and twice over.
fn stand_in_lift(n: usize) -> usize {
    2 * (n + 1)
}

/// The dearest cost, if it dwarfs any tour of the others, and a height above the least cost that
/// does so too. Cutting it off there keeps the order of all tours, even of those that need it.
fn find_stand_in(grid: &Grid<f64>) -> Option<(f64, f64)> {
    let Range { min, max, .. } = grid.range;
    let above_any_tour = |cost: f64| stand_in_lift(grid.n) as f64 * (cost - min);
    let mut next_dearest = min;
    for costs in grid.arcs() {
        let others = costs.iter().map(|&cost| if cost < max { cost } else { min });
        next_dearest = others.fold(next_dearest, f64::max);
        if above_any_tour(next_dearest) >= max - min {
            return None;
        }
    }
    let useful = above_any_tour(next_dearest);
    (useful > 0.0 && (max - min).is_finite()).then_some((max, useful))
}

/// The length of a tour below `goal`, if one turns up. The best tour seen is left in `found`.
fn seek_tour_below(
    goal: Cost,
    task: &Task,
    costs: &impl Costs,
    coding: &Coding,
    found: &mut Option<Vec<City>>,
) -> Result<Option<Cost>> {
    // With ordinary costs, the cheapest arcs out of a few cities add up to the goal already.
    let no_prices = vec![0; costs.size()];
    let mut least_length = 0;
    for tail in costs.cities() {
        let mut least = NO_LIMIT;
        costs.scan_row(tail, &no_prices, least, |_, cost| {
            least = cost;
            cost
        });
        least_length += least;
        if least_length >= goal || task.clock.expired_after(costs.row_work()) {
            return Ok(None);
        }
    }
    let mut run = task.empty_run(coding);
    if let Some(known) = found {
        run.offer(known, tour::length(costs, known));
    }
    run.until_shorter_than(goal, |run| auto::solve(costs, run))?;
    *found = run.best().map(<[City]>::to_vec);
    Ok(Some(run.length()).filter(|&length| length < goal))
}
