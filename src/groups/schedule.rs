//! The schedule on a matrix. Each step is skipped once the tour meets the bound or the budget ends.

use super::costs::ComputedGroups;
use super::proof::{GroupProof, solve_by_table, table_bytes, table_work};
use super::search::{
    Annealing, GroupEvolution, GroupSpace, NearGroups, is_symmetric, offer_first_tours, survey,
};
use super::tuning::{self, Budget};
use crate::model::options::{Algorithm, BoundChoice};
use crate::problem::GroupMatrix;
use crate::run::{Run, Turns};
use crate::{City, Cost, Result};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Proof,
    Population,
    Annealing,
}

/// Annealing takes its costs from `planar`, if those are given.
pub(super) fn solve(
    matrix: &GroupMatrix,
    planar: Option<&ComputedGroups>,
    mut hints: Vec<Vec<City>>,
    run: &mut Run,
) -> Result<()> {
    let (groups, settings) = (&matrix.groups, run.settings);
    let seeks_proof = settings.algorithm != Algorithm::Eax;
    let first = run.phase("first tour", |run| offer_first_tours(matrix, run))?;
    if seeks_proof && table_work(groups) <= tuning::TABLE_WORK {
        return run.phase("dynamic programming", |run| solve_by_table(matrix, run));
    }
    let last_work = tuning::last_work(groups.count(), run);
    let annealing = annealing_for(matrix, planar, &first, run)?;
    let anneal = |budgets: &[Budget], run: &mut Run| match &annealing {
        Some(annealing) => annealing.offer_tours(&first, budgets, true, run, &|order, run| {
            run.offer(order, matrix.length(order));
        }),
        None => Ok(Vec::new()),
    };
    let are_scattered = annealing.as_ref().is_some_and(|annealing| annealing.are_scattered);
    let budget = |share, run: &Run| tuning::annealing_budget(share, groups.count(), last_work, run);
    if annealing.is_some() {
        hints.extend(anneal(&[tuning::quick_annealing(groups.count(), run)], run)?);
        let shares = tuning::first_annealings(are_scattered).iter();
        hints.extend(anneal(&shares.map(|&share| budget(share, run)).collect::<Vec<_>>(), run)?);
    }

    let Some(space) = survey(matrix, &first, run)? else { return Ok(()) };
    let mut evolution = GroupEvolution::new(&space);
    (evolution.hints, evolution.last_work) = (hints, last_work);
    let mut proof = LazyProof { space: &space, proof: None, has_failed: false };
    let is_exact = settings.algorithm == Algorithm::Exact;
    let has_round = |evolution: &GroupEvolution, run: &mut Run| {
        let is_within_own = evolution.rounds < tuning::own_rounds(groups.count(), settings);
        (is_within_own || !is_exact && run.has_budget())
            && evolution.next_size(run).is_some()
            && !run.should_stop()
    };

    // A proof that is not promising waits while better tours are cheap.
    let is_promising = space.is_near_assignment || settings.target_gap.is_some();
    let has_late_table = table_work(groups) <= tuning::LATE_TABLE_WORK
        && table_bytes(groups) <= (settings.memory_limit << 19) as f64;
    let mut children = 0;
    while evolution.rounds < tuning::opening_rounds(is_promising) && has_round(&evolution, run) {
        children = evolution.round(run)?;
        if seeks_proof && evolution.rounds == 1 && has_late_table {
            run.phase_if_running("dynamic programming", |run| solve_by_table(matrix, run))?;
        }
    }

    let mut turns = Turns::new([
        (Method::Proof, if seeks_proof { tuning::proof_share(is_promising) } else { 0.0 }),
        (Method::Population, 1.0),
        (Method::Annealing, tuning::annealing_share(are_scattered && run.has_budget())),
    ]);
    turns.limit_work(last_work.saturating_sub(run.clock().work()));
    while let Some(method) = turns.next(run) {
        match method {
            Method::Population if !has_round(&evolution, run) => break,
            Method::Population => children = evolution.round(run)?,
            Method::Proof => {
                let wanted = tuning::proof_work(children, groups.count(), is_promising);
                proof.advance(
                    run,
                    wanted.min(last_work.saturating_sub(run.clock().work())).max(1),
                )?;
                if !proof.is_open() {
                    turns.close(method);
                }
            }
            Method::Annealing => {
                let Budget { work, seconds } = budget(tuning::LATER_ANNEALING, run);
                let work = work << (1 + turns.count(method)).min(20);
                evolution.hints.extend(anneal(&[Budget { work, seconds }], run)?);
            }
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

/// `None` where the population does better by itself.
fn annealing_for<'a>(
    matrix: &'a GroupMatrix,
    planar: Option<&'a ComputedGroups<'a>>,
    first: &[City],
    run: &mut Run,
) -> Result<Option<Annealing<'a, impl Fn(City, City) -> Cost + Sync + use<'a>>>> {
    let (groups, cost) = (&matrix.groups, |tail, head| matrix.cost(tail, head));
    if run.settings.algorithm == Algorithm::Eax
        || !tuning::suits_annealing(groups)
        || run.should_stop()
        || !is_symmetric(groups, &cost, first)?
    {
        return Ok(None);
    }
    let work = tuning::CELL_SCAN_WORK;
    let near =
        run.phase("candidates", |run| NearGroups::by_scan(groups, cost, work, run.clock()))?;
    let is_wanted =
        |near: &NearGroups| groups.count() >= tuning::MANY_GROUPS || near.are_scattered(groups);
    let Some(near) = near.filter(is_wanted) else { return Ok(None) };
    let (groups, work) = match planar {
        Some(planar) => (&planar.groups, planar.cost_work()),
        None => (groups, tuning::matrix_cost_work(groups)),
    };
    let cost = move |tail, head| match planar {
        Some(planar) => planar.cost(tail, head),
        None => matrix.cost(tail, head),
    };
    Annealing::new(groups, cost, work, near).map(Some)
}

/// A proof whose program is made when it is first needed.
struct LazyProof<'a> {
    space: &'a GroupSpace<'a>,
    proof: Option<GroupProof<'a>>,
    has_failed: bool,
}

impl<'a> LazyProof<'a> {
    fn get(&mut self, run: &Run) -> Result<&mut GroupProof<'a>> {
        let proof = self.proof.take().map_or_else(|| GroupProof::new(self.space, run), Ok)?;
        Ok(self.proof.insert(proof))
    }

    fn is_open(&self) -> bool {
        !self.has_failed && self.proof.as_ref().is_none_or(|proof| !proof.has_given_up)
    }

    /// Where memory is short, `auto` goes without it.
    fn advance(&mut self, run: &mut Run, work: u64) -> Result<()> {
        if work == 0 {
            return Ok(());
        }
        let outcome =
            run.phase_if_running("branch and cut", |run| self.get(run)?.advance(run, work));
        self.has_failed = outcome.is_err();
        if run.settings.algorithm == Algorithm::Exact { outcome } else { Ok(()) }
    }
}
