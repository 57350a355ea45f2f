//! What a whole plan comes to.

/// Sums in another order differ by less than this share. A millisecond of Unix time is ten times more.
const NOISE: f64 = 5e-14;
/// A route that starts within the leeway of a window seems that much quicker. So small values are
/// equal within this larger share, up to this amount.
const LEEWAY_SHARE: f64 = 2e-11;
const MOST_LEEWAY: f64 = 1e-8;

/// What a plan is judged by: the objective, and among equals the length.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Worth {
    pub value: f64,
    pub length: f64,
}

impl Worth {
    pub const NONE: Self = Self { value: f64::INFINITY, length: f64::INFINITY };

    #[inline]
    pub fn beats(self, other: Self) -> bool {
        let is_below = |own: f64, other: f64| other - own > least_difference(own.abs());
        is_below(self.value, other.value)
            || !is_below(other.value, self.value) && is_below(self.length, other.length)
    }
}

/// By how much a value of this size must be below another to count as less.
#[inline]
fn least_difference(size: f64) -> f64 {
    let leeway = (LEEWAY_SHARE * size).min(MOST_LEEWAY);
    // Whole numbers are exact, whatever their size.
    (NOISE * size).max(leeway).min(0.5)
}
