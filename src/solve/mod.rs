//! From an instance and options to a solution: reduce, run the algorithm, translate back.

mod chains;
mod solution;

pub use solution::Solution;

use crate::base::refuse;
use crate::run::Session;
use crate::{Error, Instance, Options, Result, groups, plain, routes};

/// Finds a short tour, and a bound on how short any tour can be.
///
/// A budget that runs out is no error: the solution is then the best tour so far.
pub fn solve(instance: &Instance, options: &Options) -> Result<Solution> {
    if !instance.chains.is_empty() {
        return chains::solve(instance, options);
    }
    let session = Session::new(instance, options);
    if instance.has_order_rules(options.settings.objective) {
        return routes::solve(&session);
    }
    if instance.has_choices() {
        return groups::solve(&session);
    }
    plain::solve(&session)
}

/// A kind of lower bound. It parses from `"ap"` and `"hk"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// The cheapest cover by cycles: quick, and often far below the optimum.
    Assignment,
    /// The linear program with subtour constraints: mostly within 2% of the optimum.
    HeldKarp,
}

impl std::str::FromStr for BoundKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "ap" => Ok(Self::Assignment),
            "hk" => Ok(Self::HeldKarp),
            _ => refuse!("unknown bound \"{name}\": the kinds are \"ap\" and \"hk\""),
        }
    }
}

/// Computes a length that no tour is below. Stopped early by the time limit or the interrupt, it
/// returns a lower value that is still valid.
pub fn bound(instance: &Instance, kind: BoundKind, options: &Options) -> Result<f64> {
    if !instance.chains.is_empty() {
        let (tolled, error) = chains::with_tolls(instance)?;
        return Ok(bound(&tolled, kind, options)? - error);
    }
    let mut options = options.clone();
    let settings = &mut options.settings;
    (settings.target_length, settings.target_gap, settings.iterations, settings.stall) =
        Default::default();
    (options.start_tours, options.partial_tours, options.progress, options.on_tour) =
        Default::default();
    let session = Session::new(instance, &options);
    if instance.has_order_rules(options.settings.objective) {
        return routes::bound(&session, kind);
    }
    if instance.has_choices() {
        return groups::bound(&session, kind);
    }
    plain::bound(&session, kind)
}
