//! Proofs of optimality: dynamic programming for tiny instances, branch and bound where the
//! assignment bound is close, and branch and cut for the rest.
//!
//! Branch and cut (Padberg and Rinaldi 1991) starts from the Held-Karp program and keeps only the
//! arcs whose reduced cost allows a better tour. The simplex method merely guides it: a node or an
//! arc is discarded on a bound that is summed in exact arithmetic.

mod branch_and_bound;
mod branching;
pub(crate) mod cut;
mod dynamic_programming;
mod further_cuts;
pub(crate) mod history;
mod lane;
pub(crate) mod live_arcs;
pub(crate) mod network;
mod node;
pub(crate) mod open_nodes;
mod relaxation;
mod rounding;
mod shared;
mod small;
mod tree;
mod zero_half;

pub(crate) use branch_and_bound::branch_and_bound;
pub(crate) use dynamic_programming::{SMALL, TINY};
pub(crate) use further_cuts::FurtherCuts;
use lane::Event;
use live_arcs::LiveArcs;
use rounding::Rounding;
pub(crate) use small::solve_small;
use tree::Tree;

use crate::bounds::held_karp::{HeldKarp, Share};
use crate::lp::Effort;
use crate::problem::Costs;
use crate::run::Run;
use crate::run::tuning;
use crate::{Result, memory, tour};

/// For the graph, its reduced costs and the first cuts.
const BYTES_PER_ARC: usize = 400;

/// Finds and proves the optimum of at most [`SMALL`] cities, within a millisecond or so.
pub(crate) fn solve_tiny(costs: &impl Costs, run: &mut Run) {
    run.phase("dynamic programming", |run| {
        run.clock().charge(costs.size() << costs.size());
        let tour = dynamic_programming::optimal_tour(costs, run.settings.vector_unit());
        run.offer(&tour, tour::length(costs, &tour));
        run.raise_bound(run.length());
    });
}

/// A search that can pause, and takes up any better tour that the run has come by meanwhile.
pub(crate) struct BranchAndCut {
    held_karp: HeldKarp,
    rounding: Option<Rounding>,
    tree: Option<Tree>,
    most_arcs: usize,
    work: u64,
    has_given_up: bool,
}

impl BranchAndCut {
    /// The Held-Karp program need not be solved yet.
    pub fn new(held_karp: HeldKarp) -> Self {
        let most_arcs = tuning::FIRST_LIVE_ARCS * held_karp.core.size();
        Self { held_karp, rounding: None, tree: None, most_arcs, work: 0, has_given_up: false }
    }

    pub fn held_karp(&self) -> &HeldKarp {
        &self.held_karp
    }

    /// The work so far, that on the Held-Karp bound included.
    pub fn work(&self) -> u64 {
        self.held_karp.work() + self.work
    }

    /// Whether the cap on memory has ended the search without a proof.
    pub fn has_given_up(&self) -> bool {
        self.has_given_up
    }

    /// Improves the run's tour and bound until it should stop, or about `work` more is done.
    pub fn advance(&mut self, costs: &impl Costs, run: &mut Run, work: u64) -> Result<()> {
        self.advance_under(costs, None, run, work)
    }

    /// The same, where only the tours that keep the rules count.
    pub fn advance_under(
        &mut self,
        costs: &impl Costs,
        rules: Option<&dyn FurtherCuts>,
        run: &mut Run,
        work: u64,
    ) -> Result<()> {
        run.phase("branch and cut", |run| self.work_for(costs, rules, run, work))
    }

    /// Works on the Held-Karp bound alone.
    pub fn bound_only(&mut self, costs: &impl Costs, run: &mut Run, work: u64) {
        self.held_karp.advance(costs, run, work);
    }

    fn work_for(
        &mut self,
        costs: &impl Costs,
        rules: Option<&dyn FurtherCuts>,
        run: &mut Run,
        work: u64,
    ) -> Result<()> {
        let end = self.work().saturating_add(work);
        self.held_karp.advance(costs, run, work);
        let clock = run.clock();
        // The limit is tested between steps only, so that pauses do not change the search.
        while self.work() < end && !self.has_given_up && !run.should_stop() {
            let mut effort = Effort::new(u64::MAX, clock);
            match self.tree {
                None if rules.is_some() => self.plant(costs, run, &mut effort)?,
                None => self.start(costs, run, &mut effort)?,
                Some(_) => self.step(costs, rules, run, &mut effort),
            }
            self.work += effort.done();
        }
        Ok(())
    }

    /// Goes on to the proof, or to the end of any budget.
    pub fn finish(&mut self, costs: &impl Costs, run: &mut Run) -> Result<()> {
        while !self.has_given_up && run.next_iteration() {
            self.advance(costs, run, tuning::PROOF_ITERATION_WORK)?;
        }
        Ok(())
    }

    fn start(&mut self, costs: &impl Costs, run: &mut Run, effort: &mut Effort) -> Result<()> {
        let (n, clock) = (costs.size(), run.clock());
        let rounded = self.held_karp.rounded_tour(costs);
        run.offer(&rounded, tour::length(costs, &rounded));
        if run.should_stop() {
            return Ok(());
        }
        if self.rounding.is_none() {
            self.rounding = Rounding::new(costs, &self.held_karp, clock)?;
        }
        if let Some(rounding) = &self.rounding {
            let mut shares: Vec<Share> =
                self.held_karp.core.shares().filter(|share| share.value > 0.0).collect();
            let tour = rounding.tour(costs, &mut shares, clock, effort);
            run.offer(&tour, tour::length(costs, &tour));
            effort.add(n * (600 + n / 3));
        }
        self.plant(costs, run, effort)
    }

    fn plant(&mut self, costs: &impl Costs, run: &mut Run, effort: &mut Effort) -> Result<()> {
        let clock = run.clock();
        // Unlike most, this phase has a tour to fall back on.
        self.has_given_up = memory::check_room(BYTES_PER_ARC * self.most_arcs).is_err();
        if !self.has_given_up
            && !run.should_stop()
            && let Some(graph) =
                LiveArcs::new(costs, &self.held_karp, run.cutoff(), self.most_arcs, clock)?
        {
            effort.add(40 * graph.arcs.len());
            let memory = run.settings.memory_limit.saturating_mul(1 << 20);
            self.tree = Tree::new(graph, &mut self.held_karp, memory, effort);
        }
        Ok(())
    }

    fn step(
        &mut self,
        costs: &impl Costs,
        rules: Option<&dyn FurtherCuts>,
        run: &mut Run,
        effort: &mut Effort,
    ) {
        let Some(tree) = &mut self.tree else { return };
        let event = tree.step(costs, rules, self.rounding.as_ref(), run, effort);
        let cost = tree.bound().min(tree.graph.target(run.cutoff()) + 1);
        run.raise_bound(tree.graph.lower_bound(cost).min(run.length()));
        match event {
            Event::Exhausted if run.is_proved() => {}
            Event::Exhausted if self.most_arcs < tuning::MOST_LIVE_ARCS => {
                (self.tree, self.most_arcs) =
                    (None, tuning::MOST_LIVE_ARCS.min(2 * self.most_arcs));
            }
            Event::Exhausted | Event::OutOfMemory => (self.tree, self.has_given_up) = (None, true),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests;
