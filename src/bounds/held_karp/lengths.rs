//! The lengths that a tour can have. A bound is rounded up to the next of them.

use super::fixed::{self, Fixed};
use crate::Cost;
use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::Costs;
use crate::run::tuning::work;

/// Every tour is as long as `base` plus a multiple of `unit`.
#[derive(Clone, Copy)]
pub(crate) struct Lengths {
    pub base: Cost,
    pub unit: Cost,
}

impl Lengths {
    /// The unit is the greatest common divisor of the reduced costs. Mostly it is 1, which a few
    /// arcs show.
    pub fn new(costs: &impl Costs, assignment: &Assignment, clock: &Clock) -> Self {
        let (base, mut unit) = (assignment.bound, 0);
        for tail in costs.cities() {
            for head in costs.cities().filter(|&head| head != tail) {
                let mut rest = assignment.reduce(tail, head, costs.cost(tail, head));
                while unit != 0 && rest % unit != 0 {
                    (unit, rest) = (rest % unit, unit);
                }
                unit = if unit == 0 { rest } else { unit };
                if unit == 1 {
                    break;
                }
            }
            if unit == 1 || clock.expired_after(costs.size() * (costs.cost_work() + work::CELL)) {
                return Self { base, unit: 1 };
            }
        }
        Self { base, unit: unit.max(1) }
    }

    /// The least length that is not below `bound`.
    pub fn round_up(self, bound: Fixed) -> Cost {
        let above = (fixed::ceil(bound).max(self.base) - self.base) as u64;
        self.base + above.next_multiple_of(self.unit as u64) as Cost
    }

    /// The greatest length below `cutoff`.
    pub fn below(self, cutoff: Cost) -> Cost {
        self.round_up(fixed::from_cost(cutoff)) - self.unit
    }
}
