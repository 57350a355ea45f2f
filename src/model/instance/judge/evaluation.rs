//! What the judge finds.

use std::fmt;
use std::ops::Range;

use crate::Length;

/// What a plan is worth in the caller's terms.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq)]
pub struct Evaluation {
    /// The whole objective.
    pub value: Length,
    /// In the order of the plan, if it has times. They are 0 between two routes.
    pub start_times: Option<Vec<f64>>,
    pub(crate) end_times: Option<Vec<f64>>,
    pub(crate) lateness: Option<Vec<f64>>,
    /// The cities left out for a price, ascending.
    pub skipped: Vec<usize>,
    pub(crate) parts: Parts,
    /// One for each vehicle, or one for the tour.
    pub(crate) routes: Vec<RouteFigures>,
    /// A number for each dimension, for one route after another.
    pub(crate) peak_loads: Vec<f64>,
    pub(crate) violations: Vec<Violation>,
}

impl Default for Evaluation {
    fn default() -> Self {
        Self {
            value: Length::Int(0),
            start_times: None,
            end_times: None,
            lateness: None,
            skipped: Vec::new(),
            parts: Parts::default(),
            routes: Vec::new(),
            peak_loads: Vec::new(),
            violations: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct RouteFigures {
    /// Its part of the plan.
    pub positions: Range<usize>,
    pub length: f64,
    /// When it starts and ends, if it has times and is used.
    pub times: Option<(f64, f64)>,
}

/// The objective in its parts. Its value is the sum of all but `arcs`, which counts only to the
/// objective `length`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Parts {
    /// The sum of the costs of all arcs, whatever the objective.
    pub arcs: f64,
    /// The makespan or the duration if that is the objective, and otherwise 0.
    pub time: f64,
    /// The sum of each city's lateness times its weight.
    pub lateness: f64,
    /// The skip costs of what is left out.
    pub skips: f64,
    /// The fixed costs of the vehicles that are used.
    pub fixed: f64,
}

/// A rule that a plan breaks.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub(super) message: String,
    pub(super) city: Option<usize>,
    pub(super) amount: f64,
}

impl Violation {
    /// The rule and how it is broken, in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where it is broken; `None` if it concerns a whole route.
    pub fn city(&self) -> Option<usize> {
        self.city
    }

    /// By how much a time, a load or a length is over its limit; 1 for any other rule.
    pub fn amount(&self) -> f64 {
        self.amount
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
