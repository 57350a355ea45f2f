//! A solution for a plan of the caller's.

use super::Solution;
use crate::{Instance, NEXT_ROUTE, Options, Result, StopReason, memory};

/// What a plan is worth in the objective of these options, whether or not it keeps the rules: its
/// [`violations`](Solution::violations) say which it breaks. The solution has no bound.
///
/// A cycle may be listed from any of its cities. Vehicles beyond the last route stay unused. A
/// city out of range, a vehicle's end and a route too many are refused.
///
/// ```
/// let mut round = atsp::Instance::from_fn(3, |_, _| 10.0)?;
/// round.set_window(2, 0.0, 15.0)?;
/// let plan = atsp::evaluate(&round, &[0, 1, 2], &atsp::Options::new())?;
/// let late = &plan.violations()[0];
/// assert_eq!((plan.length(), late.city(), late.amount()), (30.0, Some(2), 5.0));
/// # Ok::<(), atsp::Error>(())
/// ```
pub fn evaluate(instance: &Instance, plan: &[usize], options: &Options) -> Result<Solution> {
    let clock = options.start_clock();
    let routes = plan.split(|&city| city == NEXT_ROUTE).count();
    let unused = std::iter::repeat_n(NEXT_ROUTE, instance.vehicle_count().saturating_sub(routes));
    let tour = memory::collect(plan.iter().copied().chain(unused))?;
    let evaluation = instance.assess(&tour, options.settings.objective)?;
    Ok(Solution {
        tour,
        evaluation,
        lower_bound: f64::NEG_INFINITY,
        stop_reason: StopReason::Completed,
        seconds: clock.wall_seconds(),
        iterations: 0,
        phases: Vec::new(),
    })
}
