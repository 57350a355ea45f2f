//! One search at work: its plan, its random stream, and the best plan that it has met.

use super::mix::{Mix, style_of};
use super::{Neighbours, Scales};
use crate::base::Random;
use crate::routes::plan::{Plan, Weights};
use crate::routes::problem::Problem;
use crate::routes::record::Attempt;
use crate::routes::summaries::Worth;
use crate::routes::tuning::{self, Style};
use crate::{City, Result};

/// What all searches on a problem share.
#[derive(Clone, Copy)]
pub struct Setting<'p> {
    pub problem: &'p Problem<'p>,
    pub neighbours: &'p Neighbours,
    pub scales: Scales,
}

pub struct Search<'p> {
    pub plan: Plan<'p>,
    pub(super) neighbours: &'p Neighbours,
    pub(super) scales: Scales,
    pub(super) random: Random,
    /// The usual energy of a unit of size.
    pub(super) rate: f64,
    /// Whether that grows with the lateness that a delay adds.
    pub(super) heeds_lateness: bool,
    pub(super) style: Style,
    pub(super) mix: Mix,
    /// By group: whether this search may visit it. Empty for all.
    pub(super) owned: Vec<bool>,
    /// Whether it may give a job to a vehicle that has none.
    pub(super) may_open_routes: bool,
    /// The groups that wait to be put in, each with its turn.
    pub(super) waiting: Vec<(f64, u32)>,
    /// By route: the last step that has looked at it.
    pub(super) seen: Vec<u64>,
    pub(super) step: u64,
    /// Positions with what a stop would add there, for the two stops of a pair.
    pub(super) spots: [Vec<(f64, usize)>; 2],
    /// The route and the position of the next move.
    pub(super) cursor: (usize, usize),
    /// A plan is kept only if it beats this, which is then its worth.
    pub best_worth: Worth,
    /// Empty until one has.
    pub best: Vec<City>,
    /// The steps at which that may be copied again.
    next_copy: usize,
    pub closest: Attempt,
}

impl<'p> Search<'p> {
    /// With an empty plan that may break no rule.
    pub fn new(Setting { problem, neighbours, scales }: Setting<'p>, seed: u64) -> Result<Self> {
        let weights = scales.weights(problem, problem.routes.len()).strict();
        let mut this = Self {
            plan: Plan::new(problem, weights)?,
            neighbours,
            scales,
            random: Random::new(seed),
            rate: scales.rate(problem, &weights, 1),
            heeds_lateness: problem.has_dues,
            style: style_of(problem, 1),
            mix: Mix::default(),
            owned: Vec::new(),
            may_open_routes: true,
            waiting: Vec::new(),
            seen: vec![0; problem.routes.len()],
            step: 0,
            spots: Default::default(),
            cursor: (0, 0),
            best_worth: Worth::NONE,
            best: Vec::new(),
            next_copy: 0,
            closest: Attempt::NONE,
        };
        this.aim_at_makespan(tuning::FIRST_WIDTH);
        Ok(this)
    }

    /// For the plan as it is now.
    pub(super) fn choose_style(&mut self) {
        self.style = style_of(self.plan.problem, self.plan.used.len());
        self.mix = Mix::new(&self.plan, &self.style);
    }

    pub(super) fn set_weights(&mut self, weights: Weights) {
        self.rate = self.scales.rate(self.plan.problem, &weights, self.plan.used.len());
        self.plan.set_weights(weights);
    }

    /// The energy of a unit of size after a position.
    #[inline]
    pub(super) fn rate_at(&mut self, route: usize, at: usize) -> f64 {
        if !self.heeds_lateness {
            return self.rate;
        }
        self.rate + self.scales.time_per_size * self.plan.late_weight_after(route, at)
    }

    #[inline(always)]
    pub(super) fn near(&mut self, job: City) -> &'p [City] {
        self.neighbours.near(self.plan.problem, job, &mut self.plan.steps)
    }

    #[inline]
    pub(super) fn owns(&self, group: u32) -> bool {
        self.owned.get(group as usize).is_none_or(|&is_owned| is_owned)
    }

    /// Keeps a copy of the plan if it is the best yet. While records come faster than they can be
    /// copied, only some are, unless it `insists`.
    #[inline]
    pub(super) fn note(&mut self, insists: bool) {
        let plan = &mut self.plan;
        if !plan.is_feasible() || plan.steps < self.next_copy && !insists {
            return;
        }
        let worth = plan.worth();
        plan.steps += plan.used.len();
        if worth.beats(self.best_worth) {
            self.best_worth = worth;
            plan.list(&mut self.best);
            plan.steps += self.best.len() / 8 + 2 * plan.routes.len();
            self.next_copy = plan.steps + self.best.len() + 8 * plan.routes.len();
        }
    }

    /// Forgets its best plan, and keeps only those that beat this from now on.
    pub fn set_bar(&mut self, bar: Worth) {
        self.best.clear();
        self.best_worth = bar;
    }

    /// Whether it looks at one more route in this step.
    #[inline(always)]
    pub(super) fn sees_first(&mut self, route: usize) -> bool {
        std::mem::replace(&mut self.seen[route], self.step) != self.step
    }
}
