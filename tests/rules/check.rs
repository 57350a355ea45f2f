//! Compares all that a solution says of its own plan with the oracle's verdict.

use atsp::Solution;

use crate::oracle::{Case, Checked, Fault, Objective, Verdict, require};

impl Case {
    /// How far a number of the library's may be from the oracle's: rounding at its own size and,
    /// unless all is whole, at the size of the largest numbers that went into it.
    pub fn tolerance(&self, right: i64) -> f64 {
        let weights: i64 = self.dues.iter().map(|due| due.2).sum();
        let costs = self.costs.iter().flatten().map(|cost| cost.abs()).max().unwrap_or(0);
        let times = (self.origin + self.n as i64 * 1000) as f64 * (1 + weights) as f64;
        let size = (right.abs() + costs) as f64 + times;
        let rounding = if self.divisor == 1.0 && self.pace.is_none() { 0.0 } else { 1e-14 * size };
        let clearance = if self.has_open_starts() { 0.02 } else { 1e-7 };
        (rounding + clearance) / self.divisor
    }

    pub fn is_near(&self, number: f64, right: i64) -> bool {
        (number - self.real(right)).abs() <= self.tolerance(right)
    }

    pub fn is_at_most(&self, number: f64, most: i64) -> bool {
        number <= self.real(most) + self.tolerance(most)
    }

    pub fn check(&self, solution: &Solution) -> Checked<Verdict> {
        let plan = Case::routes(solution.tour());
        let broken = || Fault { kind: "a plan breaks a rule", details: format!("{plan:?}") };
        let verdict = self.judge(&plan).ok_or_else(broken)?;
        let details = || format!("{solution:?} is {verdict:?}");
        require(self.is_near(solution.length(), verdict.value), "a wrong value", details)?;
        require(self.is_near(solution.parts().arcs, verdict.length), "a wrong length", details)?;
        require(solution.skipped() == verdict.skipped, "wrong skipped cities", details)?;
        for (route, trip) in solution.routes().zip(&verdict.trips) {
            require(self.is_near(route.length(), trip.length), "a wrong route length", details)?;
            let mut loads = route.peak_load().iter().zip(&trip.peak_load);
            require(loads.all(|(&it, &right)| self.is_near(it, right)), "a wrong load", details)?;
            let (Some(start), Some(end)) = (route.start_time(), route.end_time()) else { continue };
            require(self.is_near(end - start, trip.end - trip.start), "a wrong duration", details)?;
            if self.has_open_starts() {
                continue;
            }
            let times = route.start_times().into_iter().flatten();
            let times = times.zip(route.end_times().into_iter().flatten());
            let is_timed_right = times.zip(&trip.services).all(|((&start, &end), right)| {
                self.is_near(start, right.0) && self.is_near(end, right.1)
            });
            require(is_timed_right && self.is_near(end, trip.end), "a wrong time", details)?;
        }
        Ok(verdict)
    }

    /// Whether the best start of a route may be "just before a break", which is no exact time.
    pub fn has_open_starts(&self) -> bool {
        let mut lists = self.vehicles.iter().map(|it| &it.breaks).chain([&self.breaks]);
        self.objective == Objective::Duration && lists.any(|breaks| !breaks.is_empty())
    }
}
