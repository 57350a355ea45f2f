//! Solving an instance with groups or skip costs, and no rules of order or time.

pub(crate) mod bounds;
mod computed;
mod dense;
mod order;
pub(crate) mod problem;
mod proof;
pub(crate) mod search;
mod tuning;

use crate::base::refuse;
use crate::groups::tuning::{
    LEAST_HURRIED_CITIES, MATRIX_CITIES, MOST_MATRIX_CITIES, SECONDS_PER_CELL,
};
use crate::model::instance::{Evaluation, Source};
use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::{Coding, Reduction};
use crate::run::{Outcome, Run, Session, no_tour};
use crate::{BoundKind, City, Error, Instance, Result, memory};

/// An instance with choices, reduced, and the caller's tours to start from.
struct ChoiceTask<'a> {
    session: &'a Session<'a>,
    reduction: Reduction,
    /// The start tours and partial tours. They may lack groups.
    hints: Vec<Vec<City>>,
    /// The shortest start tour that keeps every rule.
    start: Option<(Vec<usize>, Evaluation)>,
}

pub(crate) fn solve(session: &Session) -> Result<Outcome> {
    let settings = &session.options.settings;
    let name = Algorithm::NAMES[settings.algorithm as usize];
    let need = match (settings.algorithm, settings.bound) {
        (Algorithm::Auto, BoundChoice::HeldKarp) => Some("the Held-Karp bound".into()),
        (Algorithm::Auto, _) => None,
        (Algorithm::Exact | Algorithm::Eax, _) => Some(format!("the algorithm \"{name}\"")),
        _ => refuse!(
            "the algorithm \"{name}\" visits every city, so it cannot keep to groups or skip \
             costs: use \"auto\", \"eax\" or \"exact\""
        ),
    };
    if let Some(solution) = only_solution(session)? {
        return Ok(solution);
    }
    let task = ChoiceTask::new(session)?;
    if task.fits_matrix(need)? { dense::solve(&task) } else { computed::solve(&task) }
}

pub(crate) fn bound(session: &Session, kind: BoundKind) -> Result<f64> {
    if let Some(solution) = only_solution(session)? {
        return Ok(solution.lower_bound);
    }
    let task = ChoiceTask::new(session)?;
    let need = (kind == BoundKind::HeldKarp).then(|| "the Held-Karp bound".into());
    if task.fits_matrix(need)? { dense::bound(&task, kind) } else { computed::bound(&task) }
}

/// The solution if the required arcs make a whole tour. It may leave cities out.
fn only_solution(session: &Session) -> Result<Option<Outcome>> {
    let instance = session.instance;
    let Some(mut tour) = required_tour(instance)? else { return Ok(None) };
    instance.turn_to_depot(&mut tour);
    let evaluation = session.phase("only tour", || session.evaluate(&tour)).map_err(|error| {
        Error::Infeasible(format!("no tour exists: the required arcs close one, but {error}"))
    })?;
    let mut outcome = Outcome::only(tour);
    outcome.settle(evaluation.value);
    Ok(Some(outcome))
}

/// A cycle of required arcs, or a path of them from the first city to the last.
fn required_tour(instance: &Instance) -> Result<Option<Vec<usize>>> {
    let next =
        |&from: &usize| instance.required.range((from, 0)..(from + 1, 0)).next().map(|it| it.1);
    let ends = match instance.path {
        Some((first, last)) => first.zip(last),
        None => instance.required.first().map(|&(from, to)| (to, from)),
    };
    let Some((first, last)) = ends else { return Ok(None) };
    let chain = || std::iter::successors(Some(first), next).take(instance.required.len() + 1);
    let count = chain().position(|city| city == last);
    count.map(|count| memory::collect(chain().take(count + 1))).transpose()
}

impl<'a> ChoiceTask<'a> {
    fn new(session: &'a Session<'a>) -> Result<Self> {
        let Session { instance, options, .. } = session;
        let reduction = Reduction::with_groups(instance)?;
        let given = options.start_tours.iter().chain(&options.partial_tours);
        let hints = given.map(|tour| reduction.reduce_tour(tour)).collect();
        let kept =
            options.start_tours.iter().filter_map(|it| Some((it, session.evaluate(it).ok()?)));
        let start =
            kept.reduce(|best, next| if is_shorter(&next.1, &best.1) { next } else { best });
        let start = start.map(|(given, evaluation)| {
            let mut tour = memory::collect(given.iter().copied())?;
            instance.turn_to_depot(&mut tour);
            Ok((tour, evaluation))
        });
        Ok(Self { session, reduction, hints, start: start.transpose()? })
    }

    /// Whether the problem `need`s a matrix, or is small and has the time for one.
    fn fits_matrix(&self, need: Option<String>) -> Result<bool> {
        let n = self.reduction.groups.city_count();
        match need {
            Some(need) if n > MOST_MATRIX_CITIES => refuse!(
                "{need} needs all costs in a matrix, which is made for {MOST_MATRIX_CITIES} cities \
                 at most, not {n}: at this size, use the algorithm \"auto\" and the bound \"auto\""
            ),
            Some(_) => Ok(true),
            None => {
                let Session { instance, options, .. } = self.session;
                let is_short = |limit| limit < SECONDS_PER_CELL * (n as f64).powi(2);
                let is_hurried = matches!(instance.source, Source::Points(_))
                    && n >= LEAST_HURRIED_CITIES
                    && options.settings.time_limit.is_some_and(is_short);
                Ok(n <= MATRIX_CITIES && !is_hurried)
            }
        }
    }

    /// The start tour that keeps every rule, in the problem's cities.
    fn start_order(&self) -> Option<Vec<City>> {
        self.start.as_ref().map(|start| self.reduction.reduce_tour(&start.0))
    }

    fn start_run(&self, coding: &Coding) -> Run<'_> {
        self.session.run(coding.units(&self.reduction), |order| self.reduction.expand_tour(order))
    }

    /// The outcome of a run. If `is_cut_off`, its tour may cost more than the codes say.
    fn finish(&self, run: &Run, coding: &Coding, is_cut_off: bool) -> Result<Outcome> {
        let order = run.best().filter(|_| run.is_feasible()).ok_or_else(|| no_tour(run))?;
        if is_cut_off && !coding.is_float {
            refuse!(
                "the costs are so large that a tour's length could overflow: with these cities, \
                 the arcs and skips of a tour must cost less than {}",
                coding.ceiling
            );
        }
        Ok(Outcome::of_run(
            run,
            self.reduction.expand_tour(order)?,
            !coding.is_rounded && !is_cut_off,
        ))
    }
}

fn is_shorter(one: &Evaluation, other: &Evaluation) -> bool {
    match (one.value, other.value) {
        (crate::Length::Int(one), crate::Length::Int(other)) => one < other,
        (one, other) => one.to_f64() < other.to_f64(),
    }
}
