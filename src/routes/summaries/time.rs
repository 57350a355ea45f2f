//! Time along a route, in summaries that join in constant time (Vidal, Crainic, Gendreau and Prins
//! 2013). A late arrival is put back to the end of the window, and the sum of those steps, the
//! time warp, says how far the route is from feasible.

/// When a route leaves a stop.
#[derive(Debug, Clone, Copy, Default)]
pub struct Moment {
    pub time: f64,
    pub warp: f64,
    /// How long it has waited so far.
    pub wait: f64,
    /// By how much it could have started later, without being late so far.
    pub slack: f64,
}

/// Consecutive stops, as seen from outside.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Span {
    /// The starts at its first stop that cause no needless waiting or warp.
    pub earliest: f64,
    pub latest: f64,
    /// From such a start until its last stop is left.
    pub duration: f64,
    /// What no start avoids.
    pub warp: f64,
}

/// Unlike `f64::max`, one instruction. No time is NaN.
#[inline(always)]
pub fn later(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

#[inline(always)]
pub fn earlier(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

impl Moment {
    pub fn at(time: f64) -> Self {
        Self { time, warp: 0.0, wait: 0.0, slack: f64::INFINITY }
    }

    #[inline(always)]
    pub fn pass(self, travel: f64, span: Span) -> Self {
        let arrival = self.time + travel;
        let punctual = earlier(arrival, span.latest);
        let start = later(punctual, span.earliest);
        let wait = self.wait + (start - punctual);
        Self {
            time: start + span.duration,
            warp: self.warp + (arrival - punctual) + span.warp,
            wait,
            slack: earlier(self.slack, wait + (span.latest - start)),
        }
    }

    /// How long a route has taken that could start at `start`, and did so as late as pays.
    #[inline(always)]
    pub fn duration(self, start: f64) -> f64 {
        self.time - start - earlier(self.wait, self.slack) + self.warp
    }
}

impl Span {
    pub const FREE: Self = Self::of(0.0, f64::INFINITY, 0.0);

    pub const fn of(earliest: f64, latest: f64, service: f64) -> Self {
        Self { earliest, latest, duration: service, warp: 0.0 }
    }

    #[inline(always)]
    pub fn join(self, travel: f64, next: Self) -> Self {
        let lead = self.duration + travel;
        let (opens, closes) = (next.earliest - lead, next.latest - lead);
        let wait = later(opens - self.latest, 0.0);
        let warp = later(self.earliest - closes, 0.0);
        Self {
            earliest: earlier(later(opens, self.earliest), self.latest),
            latest: later(earlier(closes, self.latest), self.earliest),
            duration: lead + wait - warp + next.duration,
            warp: self.warp + warp + next.warp,
        }
    }
}
