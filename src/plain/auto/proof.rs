//! How much goes to branch and cut. It is counted in the linear program's units of work, so
//! without a time limit the outcome does not depend on the clock. With one, the clock ends each
//! step, since the time of a unit varies twofold among machines.

use super::goals::is_nearly_closed;
use super::guidance::{Guidance, Symmetry, is_near_a_tour};
use crate::bounds::held_karp::HeldKarp;
use crate::bounds::{Assignment, Candidates};
use crate::problem::Costs;
use crate::proof::BranchAndCut;
use crate::run::Run;
use crate::run::tuning;
use crate::{Cost, Error, Result, StopReason};

pub(super) struct Proof {
    /// `None` if it is not wanted, or if time is too short.
    tree: Option<BranchAndCut>,
    /// See [`tuning::proof_work`].
    search_work: u64,
    /// Where a tour is about as long as its reverse, even a small gap is slow to close on arcs.
    has_mirror_ties: bool,
    is_near_a_tour: bool,
    regret: Cost,
    /// The fractional columns of the Held-Karp solution.
    fractions: usize,
    /// Whether those are so rare that it is nearly a tour, however long the best tour so far.
    is_nearly_whole: bool,
    assignment: Cost,
    /// The bound of the assignment and the tolls.
    first_bound: Cost,
}

impl Proof {
    pub fn new(guidance: &Guidance, program: Option<HeldKarp>) -> Self {
        let n = guidance.assignment.next.len();
        let assignment = guidance.assignment.bound;
        let is_on_edges = program.as_ref().is_some_and(|program| program.core.is_undirected());
        let weight = if is_on_edges { tuning::EDGE_FRACTION } else { 1 };
        let fractions = weight * program.as_ref().map_or(0, HeldKarp::fractions);
        Self {
            search_work: tuning::proof_work(n),
            has_mirror_ties: guidance.symmetry != Symmetry::None && !is_on_edges,
            is_near_a_tour: is_near_a_tour(&guidance.assignment),
            regret: guidance.regret,
            fractions,
            is_nearly_whole: tuning::CITIES_PER_RARE_FRACTION * fractions <= n,
            assignment,
            first_bound: guidance.tolls.as_ref().map_or(assignment, |tolls| tolls.bound),
            tree: program.map(BranchAndCut::new),
        }
    }

    /// Candidates by the program's reduced costs, if it has come far enough to prove more than the
    /// assignment and the tolls.
    pub fn candidates(&self, costs: &impl Costs, run: &mut Run) -> Result<Option<Candidates>> {
        let is_ahead = |tree: &&BranchAndCut| tree.held_karp().bound() >= self.first_bound;
        let Some(tree) = self.tree.as_ref().filter(is_ahead) else { return Ok(None) };
        run.phase("candidates", |run| {
            tree.held_karp().candidates(costs, tuning::CANDIDATES, run.clock())
        })
    }

    /// Where the gap is small, a proof comes sooner than any search.
    pub fn try_briefly(&mut self, costs: &impl Costs, run: &mut Run) -> Result<()> {
        // There may be no good tour yet by which to judge the gap.
        let is_plain = self.fractions <= tuning::FEW_FRACTIONS || self.is_near_a_tour;
        if !(is_plain || self.is_within_reach(run)) {
            return Ok(());
        }
        let slice = self.slice();
        run.for_share_of_time(tuning::BRIEF_PROOF_SHARE, |run| {
            self.work_in_slices(costs, run, slice / 2, 2 * slice)
        })
    }

    pub fn try_before_search(&mut self, costs: &impl Costs, run: &mut Run) -> Result<()> {
        if !self.is_within_reach(run) {
            return Ok(());
        }
        let (slice, most) = (self.slice(), self.search_work);
        run.for_share_of_time(tuning::PROOF_SHARE, |run| {
            self.work_in_slices(costs, run, slice, most)
        })
    }

    /// The search's tour prunes the tree, and the tree may yet find a better one.
    pub fn try_after_search(&mut self, costs: &impl Costs, run: &mut Run) -> Result<()> {
        if !self.is_within_reach(run) {
            return Ok(());
        }
        let most = tuning::last_proof_work(costs.size(), self.bounds_agree(run));
        self.work_in_slices(costs, run, self.slice(), most)?;
        match &mut self.tree {
            Some(tree) if !run.is_feasible() => run.until_shorter_than(run.units.penalty, |run| {
                tree.advance(costs, run, tuning::LAST_RESORT_WORK)
            }),
            _ => Ok(()),
        }
    }

    /// With a budget to use up, the tree gets its share of each round, and more while it gains.
    /// Returns the share that it has earned: 0 if there is no tree to work on.
    pub fn keep_up_with(&mut self, costs: &impl Costs, run: &mut Run, round: u64) -> Result<f64> {
        let Some(before) = self.open_work() else { return Ok(0.0) };
        let part = |share: f64| (share * round as f64) as u64;
        self.work_in_slices(
            costs,
            run,
            part(tuning::TREE_SHARE),
            part(tuning::GAINING_TREE_SHARE),
        )?;
        let share = |after: u64| ((after - before) as f64 / round as f64).max(tuning::TREE_SHARE);
        Ok(self.open_work().map_or(0.0, share))
    }

    /// The work of the tree so far, unless there is none or it has given up.
    fn open_work(&self) -> Option<u64> {
        self.tree.as_ref().filter(|tree| !tree.has_given_up()).map(BranchAndCut::work)
    }

    /// Goes on until the tour is proved optimal or the budget ends.
    pub fn finish(self, costs: &impl Costs, run: &mut Run) -> Result<()> {
        let Some(mut tree) = self.tree else { return Ok(()) };
        match tree.finish(costs, run) {
            Ok(()) if !tree.has_given_up() => {}
            Ok(()) | Err(Error::OutOfMemory { .. }) => run.stop(StopReason::MemoryLimit),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// Whether the best bound is hardly above the assignment's.
    fn bounds_agree(&self, run: &Run) -> bool {
        (run.bound().saturating_sub(self.assignment) as f64)
            < tuning::NEAR_ASSIGNMENT * run.net(run.bound())
    }

    fn looks_easy(&self, run: &Run) -> bool {
        !self.has_mirror_ties
            && (is_nearly_closed(run) || self.bounds_agree(run) || self.is_nearly_whole)
    }

    /// Whether a proof may come in about the time of a search. The tree grows with the gap, as
    /// measured in steps between candidates, and with the fractions there are to branch on.
    fn is_within_reach(&self, run: &Run) -> bool {
        let steps = (run.length() - run.bound()) as f64 / self.regret as f64;
        // While the tour needs a missing arc, its gap tells nothing.
        steps * self.fractions as f64 <= tuning::REACH || self.looks_easy(run) || !run.is_feasible()
    }

    fn slice(&self) -> u64 {
        (self.search_work / tuning::PROOF_SLICES).max(tuning::LEAST_PROOF_SLICE)
    }

    /// Works in slices, up to `most` in all, for as long as a proof looks near.
    fn work_in_slices(
        &mut self,
        costs: &impl Costs,
        run: &mut Run,
        slice: u64,
        most: u64,
    ) -> Result<()> {
        let was_easy = self.looks_easy(run);
        let has_mirror_ties = self.has_mirror_ties;
        let Some(tree) = &mut self.tree else { return Ok(()) };
        let end = tree.work().saturating_add(most);
        while tree.work() < end && !tree.has_given_up() && !run.should_stop() {
            let before = (run.length() - run.bound()) as f64;
            tree.advance(costs, run, slice.min(end - tree.work()))?;
            let gap = (run.length() - run.bound()) as f64;
            let looks_easy = was_easy || !has_mirror_ties && is_nearly_closed(run);
            if gap > tuning::NARROWED * before && !looks_easy && run.is_feasible() {
                break;
            }
        }
        Ok(())
    }
}

/// Branch and bound on the assignment, which ends soonest where it can at all.
pub(super) fn try_near_assignment(
    costs: &impl Costs,
    assignment: &Assignment,
    run: &mut Run,
) -> Result<()> {
    // With short cycles, only a small instance's tree ends.
    if costs.size() <= tuning::MOST_CITIES_WITH_SHORT_CYCLES || is_near_a_tour(assignment) {
        run.for_share_of_time(tuning::PROOF_SHARE, |run| {
            run.phase_if_running("branch and bound", |run| {
                crate::proof::branch_and_bound(costs, assignment, run);
                Ok(())
            })
        })?;
    }
    let has_table = costs.size() <= crate::proof::SMALL;
    let most_work = if has_table { tuning::TABLE_WORK } else { u64::MAX };
    run.for_share_of_time(tuning::SMALL_PROOF_SHARE, |run| {
        crate::proof::solve_small(costs, assignment, is_near_a_tour(assignment), most_work, run)
    })?;
    if has_table && !run.should_stop() {
        crate::proof::solve_tiny(costs, run);
    }
    Ok(())
}
