//! Time along a tour, in summaries that join in constant time (Vidal, Crainic, Gendreau and Prins
//! 2013). A late arrival is put back to the end of the window, and the sum of those steps, the
//! time warp, says how far the tour is from feasible.

/// When service may start.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    pub earliest: f64,
    pub latest: f64,
}

/// The start of service at a stop, and the warp so far.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub time: f64,
    pub warp: f64,
}

/// Consecutive stops, as seen from outside.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    /// The starts at its first stop that cause no needless waiting or warp.
    pub window: Window,
    /// From such a start to the start at its last stop.
    pub duration: f64,
    /// What no start avoids.
    pub warp: f64,
}

/// Unlike `f64::max`, one instruction. No time is NaN.
#[inline(always)]
pub(crate) fn later(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

#[inline(always)]
pub(crate) fn earlier(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

impl Moment {
    pub const START: Self = Self { time: 0.0, warp: 0.0 };

    #[inline(always)]
    pub fn visit(self, travel: f64, window: Window) -> Self {
        let arrival = self.time + travel;
        let punctual = earlier(arrival, window.latest);
        Self { time: later(punctual, window.earliest), warp: self.warp + (arrival - punctual) }
    }

    #[inline(always)]
    pub fn pass(self, travel: f64, stretch: Stretch) -> Self {
        let first = self.visit(travel, stretch.window);
        Self { time: first.time + stretch.duration, warp: first.warp + stretch.warp }
    }
}

impl Stretch {
    #[inline(always)]
    pub fn of(window: Window) -> Self {
        Self { window, duration: 0.0, warp: 0.0 }
    }

    #[inline(always)]
    pub fn then(self, travel: f64, next: Self) -> Self {
        let Window { earliest, latest } = self.window;
        let lead = self.duration + travel;
        let (opens, closes) = (next.window.earliest - lead, next.window.latest - lead);
        let (wait, warp) = (later(opens - latest, 0.0), later(earliest - closes, 0.0));
        Self {
            window: Window {
                earliest: earlier(later(opens, earliest), latest),
                latest: later(earlier(closes, latest), earliest),
            },
            duration: lead + wait - warp + next.duration,
            warp: self.warp + warp + next.warp,
        }
    }
}
