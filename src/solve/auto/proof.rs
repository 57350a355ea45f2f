//! How much goes to the Held-Karp bound and to branch and cut. It is counted in the linear
//! program's units of work, so without a time limit the outcome does not depend on the clock.

use super::Groundwork;
use crate::bounds::Candidates;
use crate::bounds::held_karp::HeldKarp;
use crate::budget::Run;
use crate::exact::BranchAndCut;
use crate::improve::eax;
use crate::options::BoundChoice;
use crate::problem::Costs;
use crate::{Result, knob};

/// Roughly, on a processor of today. It only shares out a time limit.
const WORK_PER_SECOND: f64 = 5e8;
/// The program ends once its last rounds gain less than this share of the bound.
const TAIL_OFF: f64 = 0.0005;
/// It usually takes about so much work for each cell of the matrix, and is given up at ten times that.
const WORK_PER_CELL: u64 = 200;
/// Branch and cut goes on in slices, of this many to a search's worth of work.
const SLICES: u64 = 16;
/// A slice that leaves no more than this share of the gap earns another.
const NARROWED: f64 = 0.85;
/// A gap below this share of the length is mostly closed soon, though it may not shrink till then.
const NEARLY_CLOSED: f64 = 0.002;

pub(super) struct Proof {
    /// `None` if it is not wanted or there was no time for it.
    tree: Option<BranchAndCut>,
    /// Whether the program got far enough for its reduced costs to mean something.
    is_relaxed: bool,
    /// Every tour has a twin, its reverse, which doubles the tree at each level.
    is_near_symmetric: bool,
}

impl Proof {
    /// Solves the Held-Karp program, unless that would leave the search too little time.
    pub fn relax(costs: &impl Costs, groundwork: &Groundwork, run: &mut Run) -> Self {
        let mut proof =
            Self { tree: None, is_relaxed: false, is_near_symmetric: groundwork.is_near_symmetric };
        let usual = WORK_PER_CELL * costs.size().pow(2) as u64;
        let affordable = affordable(run, 0.4);
        let (work, tail_off) = match run.settings.bound {
            BoundChoice::Assignment => return proof,
            BoundChoice::HeldKarp => (u64::MAX, 0.0),
            BoundChoice::Auto if affordable < usual && !groundwork.is_near_assignment => {
                return proof;
            }
            BoundChoice::Auto => (affordable.min(10 * usual + 1_000_000), TAIL_OFF),
        };
        if !run.should_stop()
            && let Some(mut held_karp) =
                HeldKarp::new(costs, &groundwork.assignment, run.best(), run.clock())
        {
            held_karp.advance(costs, run, work, tail_off);
            proof.is_relaxed = held_karp.work() < work;
            proof.tree = Some(BranchAndCut::new(held_karp));
        }
        proof
    }

    /// Candidates by the program's reduced costs, which are much better than the assignment's.
    pub fn candidates(&self, costs: &impl Costs, run: &Run) -> Result<Option<Candidates>> {
        match &self.tree {
            Some(tree) if self.is_relaxed => {
                tree.held_karp().candidates(costs, eax::WIDTH, run.clock())
            }
            _ => Ok(None),
        }
    }

    /// Where the gap is small, a proof comes sooner than any search.
    pub fn try_before_search(
        &mut self,
        costs: &impl Costs,
        run: &mut Run,
        search_work: u64,
    ) -> Result<()> {
        self.pursue(costs, run, search_work / SLICES, search_work.min(affordable(run, 0.4)))
    }

    /// The search's tour prunes the tree, and the tree may yet find a better one.
    pub fn try_after_search(
        &mut self,
        costs: &impl Costs,
        run: &mut Run,
        search_work: u64,
    ) -> Result<()> {
        /// With no tour, there is nothing to return: so much more is worth a try.
        const LAST_RESORT: u64 = 5_000_000_000;
        self.pursue(costs, run, search_work / SLICES, knob("AFTER", 3.0) as u64 * search_work)?;
        match &mut self.tree {
            Some(tree) if !run.is_feasible() => run
                .until_shorter_than(run.units.penalty, |run| tree.advance(costs, run, LAST_RESORT)),
            _ => Ok(()),
        }
    }

    /// With a budget to use up, the tree gets its share of each round, and more while it gains.
    pub fn match_effort(
        &mut self,
        costs: &impl Costs,
        run: &mut Run,
        search_work: u64,
    ) -> Result<()> {
        self.pursue(costs, run, search_work / 2, 4 * search_work)
    }

    /// Works in slices, up to `most` in all, for as long as a proof looks near.
    fn pursue(&mut self, costs: &impl Costs, run: &mut Run, slice: u64, most: u64) -> Result<()> {
        let Some(tree) = self.tree.as_mut().filter(|_| self.is_relaxed) else { return Ok(()) };
        let end = tree.work().saturating_add(most);
        while tree.work() < end && !tree.has_given_up() && !run.should_stop() {
            let before = (run.length() - run.bound()) as f64;
            tree.advance(costs, run, slice.min(end - tree.work()).max(1))?;
            let gap = (run.length() - run.bound()) as f64;
            super::trace(run, "  slice");
            let is_nearly_closed =
                gap < NEARLY_CLOSED * run.length() as f64 && !self.is_near_symmetric;
            if gap > NARROWED * before && !is_nearly_closed {
                break;
            }
        }
        Ok(())
    }
}

/// The work that fits in this share of the time left.
fn affordable(run: &Run, share: f64) -> u64 {
    run.clock()
        .seconds_left()
        .map_or(u64::MAX, |seconds| (share * seconds * WORK_PER_SECOND) as u64)
}
