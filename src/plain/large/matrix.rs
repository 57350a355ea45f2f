//! Whether and when the costs are written out as a matrix, which gives better tours and bounds.

use super::form::Form;
use crate::base::refuse;
use crate::model::instance::{Source, Table};
use crate::model::options::Algorithm;
use crate::plain::task::Task;
use crate::problem::FORMULA_WORK;
use crate::run::Run;
use crate::run::tuning::large::{self as tuning, LARGEST_MATRIX, LARGEST_SCAN};
use crate::run::tuning::work;
use crate::{BoundKind, Error, Result, memory};

#[derive(Clone, Copy, PartialEq, Eq)]
enum MatrixNeed {
    Never,
    /// If there is time, and the search so far shows tolls or penalties.
    IfTolled,
    IfThereIsTime,
    /// The algorithm works on nothing else, or the instance is too small for anything else.
    Always,
}

pub(super) struct MatrixPlan<'a> {
    task: &'a Task<'a>,
    need: MatrixNeed,
    /// Whether there is no point in a search before the matrix.
    comes_first: bool,
}

impl<'a> MatrixPlan<'a> {
    /// Refuses what cannot be done at this size.
    pub fn of(task: &'a Task<'a>, algorithm: Algorithm, bound: Option<BoundKind>) -> Result<Self> {
        let (settings, n) = (&task.options.settings, task.instance.size());
        let wants_held_karp = bound == Some(BoundKind::HeldKarp);
        let is_points = matches!(task.instance.source, Source::Points(_));
        if wants_held_karp && !is_points && n > LARGEST_SCAN && task.clock.seconds_left().is_none()
        {
            refuse!(
                "the Held-Karp bound needs all costs, which are asked for or put in a matrix for \
                 {LARGEST_SCAN} cities at most, not {n}: at this size, set a time limit, give the \
                 cities as points, or use the bound \"auto\" or \"ap\""
            );
        }
        // What an iteration is depends on the schedule, so it must not depend on the time left.
        let is_counted = settings.iterations.or(settings.stall).is_some();
        let largest = match &task.instance.source {
            _ if wants_held_karp => LARGEST_MATRIX,
            Source::Callback(_) if !is_counted => tuning::FUNCTION_MATRIX,
            Source::Arcs(list) if !is_counted => tuning::list_matrix(list.listed().len()),
            _ => tuning::SMALL_MATRIX,
        };
        let need = match algorithm {
            Algorithm::Auto if task.reduction.size() < tuning::LEAST_SPARSE => MatrixNeed::Always,
            Algorithm::Auto if n <= largest => MatrixNeed::IfThereIsTime,
            Algorithm::Auto if n <= tuning::TOLLED_MATRIX && !is_counted => MatrixNeed::IfTolled,
            Algorithm::Auto => MatrixNeed::Never,
            _ if n <= LARGEST_MATRIX => MatrixNeed::Always,
            Algorithm::NearestNeighbour | Algorithm::ThreeOpt if n <= LARGEST_SCAN => {
                MatrixNeed::Never
            }
            other => refuse!(
                "the algorithm \"{}\" needs all costs in a matrix, which is made for \
                 {LARGEST_MATRIX} cities at most, not {n}: at this size, use the algorithm \
                 \"auto\" (or, up to {LARGEST_SCAN} cities, \"nn\" or \"3opt\")",
                Algorithm::NAMES[other as usize]
            ),
        };
        let is_hurried = !is_points
            && n <= tuning::HURRIED_MATRIX
            && task.clock.seconds_left().is_some_and(|left| left < tuning::HURRIED_SECONDS);
        let comes_first = need == MatrixNeed::Always || n <= tuning::TINY_MATRIX || is_hurried;
        Ok(Self { task, need, comes_first })
    }

    /// The matrix, if it is so small that no tour is needed meanwhile.
    pub fn fill_at_once(&self) -> Result<Option<Table<'static>>> {
        let Task { instance, options, clock, session, .. } = self.task;
        let may_be_stopped = clock.seconds_left().is_some() || options.interrupt.is_some();
        let most = match instance.source {
            Source::Callback(_) if may_be_stopped => tuning::TINY_FUNCTION,
            _ => tuning::TINY_MATRIX,
        };
        if instance.size() > most {
            return Ok(None);
        }
        session.phase("matrix", || self.cells(&mut |_| true))
    }

    pub fn fill_before_search(&self, form: &Form, run: &mut Run) -> Result<Option<Table<'static>>> {
        if self.comes_first { self.fill(form, run) } else { Ok(None) }
    }

    pub fn fill_after_search(&self, form: &Form, run: &mut Run) -> Result<Option<Table<'static>>> {
        if self.comes_first { Ok(None) } else { self.fill(form, run) }
    }

    /// Whether the next schedule starts with the best tour so far. A mere stopgap is left out, so
    /// that an interrupt which is never set changes nothing.
    pub fn takes_earlier_tour(&self) -> bool {
        let is_auto = self.task.options.settings.algorithm == Algorithm::Auto;
        is_auto && (!self.comes_first || self.task.clock.seconds_left().is_some())
    }

    /// The matrix, if it is wanted, and there are time and memory for it and for its search.
    pub fn fill(&self, form: &Form, run: &mut Run) -> Result<Option<Table<'static>>> {
        let is_wanted = match (self.need, form, run.best()) {
            (MatrixNeed::IfTolled, Form::Function(costs), Some(best)) => {
                !self.task.clock.expired() && costs.has_leap(best)
            }
            (need, ..) => !matches!(need, MatrixNeed::Never | MatrixNeed::IfTolled),
        };
        if !is_wanted {
            return Ok(None);
        }
        form.check()?;
        let clock = self.task.clock;
        let cells = (self.task.instance.size() as f64).powi(2);
        let search = cells
            * match form {
                Form::Points(_) => tuning::POINT_SECONDS_PER_CELL,
                _ => tuning::SEARCH_SECONDS_PER_CELL,
            };
        let (began, has_tour) = (clock.seconds(), run.best().is_some());
        let is_in_time = |done: f64, left: f64| {
            let spent = (clock.seconds() - began - tuning::FILL_WARM_UP * left).max(0.0);
            let to_come = tuning::FILL_MARGIN * spent / done.max(1e-9) + search;
            match self.need {
                MatrixNeed::Always => !has_tour || left > cells * tuning::CODING_SECONDS_PER_CELL,
                _ => left > to_come * (1.0 - done),
            }
        };
        let goes_on = |done, run: &mut Run| {
            !run.should_stop() && clock.seconds_left().is_none_or(|left| is_in_time(done, left))
        };
        let table = match goes_on(0.0, run) {
            true => run.phase("matrix", |run| self.cells(&mut |done| goes_on(done, run))),
            false => Ok(None),
        };
        match table {
            Err(Error::OutOfMemory(_)) if self.need != MatrixNeed::Always => Ok(None),
            Ok(None) if self.need == MatrixNeed::Always => {
                run.stop(clock.shortage());
                Ok(None)
            }
            table => table,
        }
    }

    /// `None` once `goes_on`, which is told the share that is done, says no.
    fn cells(&self, goes_on: &mut dyn FnMut(f64) -> bool) -> Result<Option<Table<'static>>> {
        let (source, n) = (&self.task.instance.source, self.task.instance.size());
        let mut cells = memory::with_capacity(n * n)?;
        let cell_work = if matches!(source, Source::Arcs(_)) { work::CELL } else { FORMULA_WORK };
        // So many cells are written between two looks at the clock. A function may be slow.
        let stride = if matches!(source, Source::Callback(_)) { (n / 4).clamp(1, 256) } else { n };
        for (from, first) in
            (0..n).flat_map(|from| (0..n).step_by(stride).map(move |to| (from, to)))
        {
            if !goes_on(cells.len() as f64 / (n * n) as f64) {
                return Ok(None);
            }
            let heads = first..n.min(first + stride);
            self.task.clock.charge(heads.len() * cell_work);
            match source {
                Source::Arcs(list) => {
                    cells.resize(cells.len() + n, list.other_cost);
                    list.row(from).iter().for_each(|arc| cells[from * n + arc.1 as usize] = arc.2);
                }
                Source::Points(points) => cells.extend(heads.map(|to| points.cost(from, to))),
                Source::Callback(callback) => {
                    for to in heads {
                        cells.push(if to == from { 0.0 } else { callback.cost(from, to)? });
                    }
                }
                Source::Matrix(_) => unreachable!("a matrix has its own schedule"),
            }
        }
        Table::from_vec(n, cells).map(Some)
    }
}
