//! Weighted lateness along a route.
//!
//! It has no exact summary of a fixed size. But it is convex in a shift of time, so the sums over
//! the stops that are late now bound it from below after any shift. Where all stops are always late
//! and none waits, the bound is exact (Silva, Subramanian, Vidal and Ochi 2012).

use super::time::{Moment, later};

#[derive(Debug, Clone, Copy)]
pub struct DueDate {
    pub time: f64,
    /// The last end that is forgiven as a rounding error.
    pub forgiven: f64,
    pub weight: f64,
}

/// How far a route has come.
#[derive(Debug, Clone, Copy, Default)]
pub struct Progress {
    pub moment: Moment,
    /// Weighted, as the objective counts it.
    pub lateness: f64,
    /// The sum of the weights of the late stops.
    pub late_weight: f64,
    /// The weighted sum of their starts and due dates, which gives their lateness in reverse.
    pub mirror: f64,
}

impl DueDate {
    pub const NEVER: Self = Self { time: f64::INFINITY, forgiven: f64::INFINITY, weight: 0.0 };
}

impl Progress {
    pub fn at(time: f64) -> Self {
        Self { moment: Moment::at(time), ..Self::default() }
    }

    /// Counts a service of this duration that has just ended.
    #[inline(always)]
    pub fn charge(&mut self, due: DueDate, service: f64) {
        let end = self.moment.time;
        if end > due.forgiven || end == due.time {
            self.lateness += due.weight * (end - due.time);
            self.late_weight += due.weight;
            self.mirror += due.weight * (end - service + due.time);
        }
    }

    /// A lower estimate after stops that took another route from `before` to `after`, if they are
    /// now reached later by `delay`. Up to `steady` none of them has waited.
    #[inline(always)]
    pub fn shifted(mut self, [before, steady, after]: [&Self; 3], delay: f64) -> Self {
        let wait = after.moment.wait - before.moment.wait;
        let shift = if wait > 0.0 { later(delay - wait, 0.0) } else { delay };
        let change = delay * (steady.late_weight - before.late_weight)
            + shift * (after.late_weight - steady.late_weight);
        self.moment.time = after.moment.time + shift;
        self.lateness += later(after.lateness - before.lateness + change, 0.0);
        self.late_weight += after.late_weight - before.late_weight;
        self.mirror += after.mirror - before.mirror + change;
        self
    }

    /// The same if the stops are passed backwards from `arrival` on, where both ways take equally
    /// long. They were first reached at `old_arrival`.
    #[inline(always)]
    pub fn reversed(mut self, before: &Self, after: &Self, old_arrival: f64, arrival: f64) -> Self {
        let weight = after.late_weight - before.late_weight;
        let end = after.moment.time - (after.moment.wait - before.moment.wait);
        let turned = weight * (arrival + end);
        self.moment.time = arrival + (end - old_arrival);
        self.lateness += later(turned - (after.mirror - before.mirror), 0.0);
        self.late_weight += weight;
        self.mirror += turned - (after.lateness - before.lateness);
        self
    }

    /// The end of a route that has come into step with an older one, which was then at `met`.
    #[inline]
    pub fn in_step(mut self, met: &Self, end: &Self) -> Self {
        // Sums that were taken in another order leave a trace where nothing is left.
        let rest = |end: f64, met: f64| if end - met > 1e-12 * end { end - met } else { 0.0 };
        self.moment.time = end.moment.time;
        self.moment.warp += rest(end.moment.warp, met.moment.warp);
        self.moment.wait += rest(end.moment.wait, met.moment.wait);
        self.lateness += rest(end.lateness, met.lateness);
        self.late_weight += rest(end.late_weight, met.late_weight);
        self.mirror += end.mirror - met.mirror;
        self
    }
}
