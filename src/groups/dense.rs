//! Choices whose costs fit in a matrix: coding them so that no digit is lost, and the way back.

use super::coding::code_matrix;
use super::costs::{self, ComputedGroups};
use super::proof::GroupProof;
use super::schedule;
use super::search::{GroupEvolution, offer_first_tours, survey};
use super::task::GroupTask;
use super::tuning::{self, RECODINGS, WORTH_RECODING};
use crate::bounds::held_karp::fixed;
use crate::problem::{Coding, GroupMatrix};
use crate::run::{Outcome, Run, Session, no_tour};
use crate::{BoundKind, City, Cost, Error, Result, StopReason, tour};

/// The costs as integers, and the tour that showed which costs matter.
struct Coded {
    matrix: GroupMatrix,
    coding: Coding,
    found: Option<Vec<City>>,
}

pub(super) fn solve(task: &GroupTask) -> Result<Outcome> {
    let mut coded = task.session.phase("coding", || code(task))?;
    if let Some(error) = find_isolated(task, &coded) {
        return Err(error);
    }
    let planar = planar_costs(task)?;
    let mut recodings = 0;
    loop {
        let Coded { matrix, coding, found } = &coded;
        let mut run = task.start_run(coding);
        run.raise_bound(0);
        for order in task.best_order.iter().chain(found) {
            run.offer(order, matrix.length(order));
        }
        schedule::solve(matrix, planar.as_ref(), task.hints.clone(), &mut run)?;

        // The search may have avoided a stand-in that no quick tour could.
        let has_ended = matches!(run.stop_reason(), StopReason::Optimal | StopReason::Completed);
        if !(has_ended && run.length() < coded.tiny_length())
            || recodings == RECODINGS
            || run.clock().expired()
        {
            let is_cut_off = |order| coding.is_cut_off && pays_ceiling(matrix, order, coding);
            return task.finish(&run, coding, run.best().is_some_and(is_cut_off));
        }
        recodings += 1;
        let (found, length) = (run.best().map(<[City]>::to_vec), run.length());
        coded = task.session.phase("coding", || coded.finer(task, found, length))?;
    }
}

/// Distances in a plane are computed sooner than they are fetched from a large matrix.
fn planar_costs<'t>(task: &'t GroupTask) -> Result<Option<ComputedGroups<'t>>> {
    let Session { instance, clock, .. } = task.session;
    if task.reduction.size() <= tuning::CACHED_CITIES || !costs::are_planar(instance) {
        return Ok(None);
    }
    ComputedGroups::new(instance, &task.reduction, clock).map(Some)
}

pub(super) fn bound(task: &GroupTask, kind: BoundKind) -> Result<f64> {
    let coded = code(task)?;
    let mut run = task.start_run(&coded.coding);
    run.raise_bound(0);
    let first = offer_first_tours(&coded.matrix, &mut run)?;
    let space = survey(&coded.matrix, &first, &mut run)?;
    let mut bound = fixed::from_cost(run.bound());
    if let Some(space) = space.filter(|_| kind == BoundKind::HeldKarp) {
        GroupEvolution::new(&space).descend_once(&mut run);
        bound = bound.max(GroupProof::new(&space, &run)?.solve_root(&mut run)?);
    }
    if run.is_proved() && !run.is_feasible() {
        return Err(no_tour(&run));
    }
    let bound = bound.min(fixed::from_cost(run.cutoff()));
    Ok(run.units.lower_bound(fixed::floor(bound), fixed::fraction(bound)))
}

/// A stand-in for "never", such as 1e30, would leave no digits for the other floats. No cost above
/// a whole tour's length matters, so a quick tour tells where to cut them off.
fn code(task: &GroupTask) -> Result<Coded> {
    let mut coded = Coded::new(task, f64::INFINITY, None)?;
    for _ in 0..RECODINGS {
        let tiny = coded.tiny_length();
        if tiny <= 0 {
            break;
        }
        let detached = task.start_run(&coded.coding).detached();
        let (found, length) =
            detached.run(task.session.clock, |run| seek_tour_below(tiny, &coded, run))?;
        if length >= tiny {
            break;
        }
        coded = coded.finer(task, found, length)?;
    }
    Ok(coded)
}

impl Coded {
    /// Floats more than `useful` above the least are cut off.
    fn new(task: &GroupTask, useful: f64, found: Option<Vec<City>>) -> Result<Self> {
        task.session.clock.charge(tuning::CELL_WORK * task.reduction.size().pow(2));
        let (matrix, coding) = code_matrix(task.session.instance, &task.reduction, useful)?;
        Ok(Self { matrix, coding, found })
    }

    /// A tour below this length shows that a much finer scale would do.
    fn tiny_length(&self) -> Cost {
        let rounding = 2 * self.matrix.groups.count() as Cost;
        if self.coding.is_rounded { self.coding.ceiling / WORTH_RECODING - rounding } else { 0 }
    }

    /// The costs on the scale that such a tour sets.
    fn finer(self, task: &GroupTask, found: Option<Vec<City>>, length: Cost) -> Result<Self> {
        let useful = 2.0 * self.coding.most_above_least(length, 2 * self.matrix.groups.count());
        drop(self);
        Self::new(task, useful, found)
    }
}

/// The best tour that a little work finds, and its length.
fn seek_tour_below(goal: Cost, coded: &Coded, run: &mut Run) -> Result<(Option<Vec<City>>, Cost)> {
    let Coded { matrix, found, .. } = coded;
    found.iter().for_each(|order| _ = run.offer(order, matrix.length(order)));
    let first = offer_first_tours(matrix, run)?;
    let tiny_arcs = tour::arcs(&first).filter(|&(tail, head)| matrix.cost(tail, head) < goal);
    if run.length() >= goal && 2 * (tiny_arcs.count() + 1) >= first.len() {
        let space = survey(matrix, &first, run)?;
        space.inspect(|space| GroupEvolution::new(space).descend_once(run));
    }
    Ok((run.best().map(<[City]>::to_vec), run.length()))
}

/// Names a group that must be visited but has no arc in or out, as the cause for there being no tour.
fn find_isolated(task: &GroupTask, coded: &Coded) -> Option<Error> {
    let (instance, reduction, groups) =
        (task.session.instance, &task.reduction, &coded.matrix.groups);
    groups.needed().nth(1)?;
    let is_missing = |tail, head| coded.matrix.cost(tail, head) >= coded.coding.penalty;
    groups.needed().find_map(|group| {
        let own = groups.cities(group);
        let others = (0..own.start).chain(own.end..groups.city_count() as City);
        let mut pairs = own.clone().flat_map(|city| others.clone().map(move |other| (city, other)));
        let (way, city) = if pairs.clone().all(|(city, other)| is_missing(other, city)) {
            ("into", reduction.entry(own.start)?)
        } else {
            (
                "out of",
                reduction.exit(own.start).filter(|_| pairs.all(|it| is_missing(it.0, it.1)))?,
            )
        };
        let (what, city) = (if own.len() > 1 { "the group of " } else { "" }, instance.label(city));
        Some(Error::Infeasible(format!("no tour exists: there is no way {way} {what}{city}")))
    })
}

/// Whether a tour has an arc or a skip that may cost more than its code says.
fn pays_ceiling(matrix: &GroupMatrix, order: &[City], coding: &Coding) -> bool {
    let groups = &matrix.groups;
    let is_dear = |group| groups.skip_cost(group) == Some(coding.ceiling);
    let visited = order.iter().filter(|&&city| is_dear(groups.of(city))).count();
    groups.all().filter(|&group| is_dear(group)).count() > visited
        || tour::arcs(order).any(|(tail, head)| matrix.cost(tail, head) == coding.ceiling)
}
