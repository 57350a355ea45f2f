//! The best plan so far and the bound, as floats. The run gets them as codes in the same order.

use super::plan::Plan;
use super::problem::Problem;
use super::summaries::Worth;
use crate::problem::{Offset, Units, float_code};
use crate::run::{Run, proves};
use crate::{City, Result};

/// A bound this close to a value, as a share of it, proves it.
const PROOF_TOLERANCE: f64 = 1e-9;

pub struct Record {
    /// Empty until there is a plan.
    pub order: Vec<City>,
    pub worth: Worth,
    pub bound: f64,
    /// What is in every value and tells nothing, such as the wait for a window in Unix time.
    pub floor: f64,
    /// Until then: the attempt that came closest to keeping the rules.
    pub closest: Attempt,
}

/// A plan that breaks rules.
#[derive(Clone)]
pub struct Attempt {
    /// The groups that it does not serve, and the amounts of its faults. Less is closer.
    distance: (usize, [f64; super::plan::FAULTS]),
    pub order: Vec<City>,
}

impl Attempt {
    pub const NONE: Self = Self { distance: (usize::MAX, [0.0; 4]), order: Vec::new() };

    /// Becomes the plan, if that is closer.
    pub fn consider(&mut self, plan: &Plan) {
        let distance = (plan.unserved.len(), plan.faults());
        if distance < self.distance {
            self.distance = distance;
            plan.list(&mut self.order);
        }
    }

    pub fn merge(&mut self, other: &Self) {
        if other.distance < self.distance {
            self.clone_from(other);
        }
    }
}

impl Record {
    pub fn new() -> Self {
        Self {
            order: Vec::new(),
            worth: Worth::NONE,
            bound: f64::NEG_INFINITY,
            floor: 0.0,
            closest: Attempt::NONE,
        }
    }

    /// Those of a run that keeps a record of this problem.
    pub fn units(problem: &Problem) -> Units {
        let offset = Offset::BesideFloat(problem.offset);
        Units { offset, penalty: float_code(f64::INFINITY), ..Units::PLAIN }
    }

    pub fn has_plan(&self) -> bool {
        !self.order.is_empty()
    }

    /// The best plan or, while there is none, the closest attempt.
    pub fn start(&self) -> &[City] {
        if self.has_plan() { &self.order } else { &self.closest.order }
    }

    /// Keeps a plan if it is the best or the closest yet. Says whether it is the best.
    pub fn offer(&mut self, plan: &mut Plan, run: &mut Run) -> Result<bool> {
        match plan.exact_worth()? {
            Some(worth) if worth.beats(self.worth) => self.take(&plan.order(), worth, run),
            None if !self.has_plan() => {
                self.closest.consider(plan);
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Takes an order that is as good as the best, or better.
    pub fn take(&mut self, order: &[City], worth: Worth, run: &mut Run) {
        order.clone_into(&mut self.order);
        self.worth = worth;
        run.offer(order, float_code(worth.value).max(run.bound()));
        self.raise_bound(self.bound, run);
    }

    /// Takes an order without telling the run, so that one as good still counts as a gain.
    pub fn take_provisionally(&mut self, order: &[City], worth: Worth) {
        order.clone_into(&mut self.order);
        self.worth = worth;
    }

    /// The bound in the caller's units.
    pub fn callers_bound(&self, run: &Run) -> f64 {
        if self.bound == f64::NEG_INFINITY {
            self.bound
        } else {
            run.units.known_bound(float_code(self.bound))
        }
    }

    /// Notes that no plan is worth less. Infinity says that there is none.
    pub fn raise_bound(&mut self, bound: f64, run: &mut Run) {
        let value = self.worth.value;
        self.bound = self.bound.max(bound.min(value));
        let is_proof =
            self.has_plan() && value - self.bound <= PROOF_TOLERANCE * (value - self.floor).abs();
        let code =
            if is_proof && run.is_feasible() { run.length() } else { float_code(self.bound) };
        if self.bound > f64::NEG_INFINITY {
            run.raise_bound(code.min(run.length()));
        }
    }

    /// Notes a proof of the best plan that holds to within the rounding of this bound.
    pub fn prove(&mut self, bound: f64, run: &mut Run) {
        self.raise_bound(bound, run);
        let (value, bound) = (self.worth.value - self.floor, self.bound - self.floor);
        if !self.has_plan() || proves(bound, value) {
            run.raise_bound(run.length().min(run.units.penalty));
        }
    }
}
