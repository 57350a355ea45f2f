//! The schedule for choices whose costs fit in a matrix.

use super::ChoiceTask;
use crate::bounds::held_karp::fixed;
use crate::groups::problem::GroupMatrix;
use crate::groups::proof::{GroupProof, solve_by_table, table_bytes, table_work};
use crate::groups::search::{GroupEvolution, Terrain, offer_first_tours, survey};
use crate::groups::tuning;
use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::Coding;
use crate::run::{Outcome, Run, no_tour};
use crate::{BoundKind, City, Cost, Error, Result, tour};

/// Floats are coded anew if that makes their steps this much finer.
const WORTH_RECODING: Cost = 1 << 8;
/// The most times that they are.
const RECODINGS: usize = 24;

/// The costs as integers, and the tour that showed which costs matter.
struct Coded {
    matrix: GroupMatrix,
    coding: Coding,
    found: Option<Vec<City>>,
}

pub(super) fn solve(task: &ChoiceTask) -> Result<Outcome> {
    let coded = task.session.phase("costs", || code(task))?;
    let Coded { matrix, coding, .. } = &coded;
    if let Some(error) = find_isolated(task, &coded) {
        return Err(error);
    }
    let mut run = task.start_run(coding);
    run.raise_bound(0);
    for order in task.start_order().iter().chain(&coded.found) {
        run.offer(order, matrix.length(order));
    }
    search(matrix, task.hints.clone(), &mut run)?;

    let is_cut_off = |order| coding.is_cut_off && pays_ceiling(matrix, order, coding);
    task.finish(&run, coding, run.best().is_some_and(is_cut_off))
}

pub(super) fn bound(task: &ChoiceTask, kind: BoundKind) -> Result<f64> {
    let coded = code(task)?;
    let mut run = task.start_run(&coded.coding);
    run.raise_bound(0);
    let first = offer_first_tours(&coded.matrix, &mut run)?;
    let terrain = survey(&coded.matrix, &first, &mut run)?;
    let mut bound = fixed::from_cost(run.bound());
    if let Some(terrain) = terrain.filter(|_| kind == BoundKind::HeldKarp) {
        GroupEvolution::new(&terrain).descend_once(&mut run);
        bound = bound.max(GroupProof::new(&terrain, &run)?.solve_root(&mut run)?);
    }
    if run.is_proved() && !run.is_feasible() {
        return Err(no_tour(&run));
    }
    let bound = bound.min(fixed::from_cost(run.cutoff()));
    Ok(run.units.lower_bound(fixed::floor(bound), fixed::fraction(bound)))
}

/// Each step is skipped once the tour meets the bound or the budget ends.
fn search(matrix: &GroupMatrix, hints: Vec<Vec<City>>, run: &mut Run) -> Result<()> {
    let (groups, settings) = (&matrix.groups, run.settings);
    let seeks_proof = settings.algorithm != Algorithm::Eax;
    let first = run.phase("first tour", |run| offer_first_tours(matrix, run))?;
    if seeks_proof && table_work(groups) <= tuning::TABLE_WORK {
        return run.phase("dynamic programming", |run| solve_by_table(matrix, run));
    }
    let Some(terrain) = survey(matrix, &first, run)? else { return Ok(()) };
    let mut evolution = GroupEvolution::new(&terrain);
    evolution.hints = hints;
    let mut proof = LazyProof { terrain: &terrain, proof: None };
    let own_rounds = tuning::own_rounds(groups.count(), settings);
    let is_exact = settings.algorithm == Algorithm::Exact;
    let has_late_table = table_work(groups) <= tuning::LATE_TABLE_WORK
        && table_bytes(groups) <= (settings.memory_limit << 19) as f64;

    for round in 0.. {
        if run.should_stop() || (round >= own_rounds && (is_exact || !run.has_budget())) {
            break;
        }
        let children = evolution.round(run)?;
        if seeks_proof && round == 0 && has_late_table {
            run.phase_if_running("dynamic programming", |run| solve_by_table(matrix, run))?;
        }
        if seeks_proof {
            let is_promising = terrain.is_near_assignment || settings.target_gap.is_some();
            proof
                .advance(run, tuning::proof_work(round, children, groups.count(), is_promising))?;
        }
    }
    if seeks_proof {
        proof.advance(run, tuning::last_proof_work(groups.city_count()))?;
    }
    while is_exact && proof.is_open() && run.next_iteration() {
        proof.advance(run, tuning::PROOF_ITERATION)?;
    }
    if settings.bound == BoundChoice::HeldKarp && !run.is_proved() && !run.clock().expired() {
        run.phase("Held-Karp", |run| proof.get(run)?.solve_root(run))?;
    }
    Ok(())
}

/// A proof whose program is made when it is first needed.
struct LazyProof<'a> {
    terrain: &'a Terrain<'a>,
    proof: Option<GroupProof<'a>>,
}

impl<'a> LazyProof<'a> {
    fn get(&mut self, run: &Run) -> Result<&mut GroupProof<'a>> {
        let proof = self.proof.take().map_or_else(|| GroupProof::new(self.terrain, run), Ok)?;
        Ok(self.proof.insert(proof))
    }

    fn is_open(&self) -> bool {
        self.proof.as_ref().is_none_or(|proof| !proof.has_given_up)
    }

    /// Where memory is short, `auto` goes without it.
    fn advance(&mut self, run: &mut Run, work: u64) -> Result<()> {
        if work == 0 {
            return Ok(());
        }
        let outcome =
            run.phase_if_running("branch and cut", |run| self.get(run)?.advance(run, work));
        if run.settings.algorithm == Algorithm::Exact { outcome } else { Ok(()) }
    }
}

/// A stand-in for "never", such as 1e30, would leave no digits for the other floats. No cost above
/// a whole tour's length matters, so a quick tour tells where to cut them off.
fn code(task: &ChoiceTask) -> Result<Coded> {
    let (matrix, coding) =
        GroupMatrix::coded(task.session.instance, &task.reduction, f64::INFINITY)?;
    let mut coded = Coded { matrix, coding, found: None };
    let rows = 2 * task.reduction.groups.count();
    for _ in 0..RECODINGS {
        if !coded.coding.is_rounded {
            break;
        }
        let tiny = coded.coding.ceiling / WORTH_RECODING - rows as Cost;
        let run = task.start_run(&coded.coding);
        let (found, length) =
            run.detached().run(run.clock(), |run| seek_tour_below(tiny, &coded, run))?;
        if length >= tiny {
            break;
        }
        let useful = 2.0 * coded.coding.most_above_least(length, rows);
        drop(coded);
        let (matrix, coding) = GroupMatrix::coded(task.session.instance, &task.reduction, useful)?;
        coded = Coded { matrix, coding, found };
    }
    Ok(coded)
}

/// The best tour that a little work finds, and its length.
fn seek_tour_below(goal: Cost, coded: &Coded, run: &mut Run) -> Result<(Option<Vec<City>>, Cost)> {
    let Coded { matrix, found, .. } = coded;
    found.iter().for_each(|order| _ = run.offer(order, matrix.length(order)));
    let first = offer_first_tours(matrix, run)?;
    let tiny_arcs = tour::arcs(&first).filter(|&(tail, head)| matrix.cost(tail, head) < goal);
    if run.length() >= goal && 2 * (tiny_arcs.count() + 1) >= first.len() {
        let terrain = survey(matrix, &first, run)?;
        terrain.inspect(|terrain| GroupEvolution::new(terrain).descend_once(run));
    }
    Ok((run.best().map(<[City]>::to_vec), run.length()))
}

/// Names a group that must be visited but has no arc in or out, as the cause for there being no tour.
fn find_isolated(task: &ChoiceTask, coded: &Coded) -> Option<Error> {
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
