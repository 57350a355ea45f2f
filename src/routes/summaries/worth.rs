//! What a whole plan comes to.

/// Sums in another order differ by less than this share. A millisecond of Unix time is ten times more.
const NOISE: f64 = 5e-14;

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
        // Whole numbers are exact, whatever their size.
        let is_below = |own: f64, other: f64| own + (NOISE * own.abs()).min(0.5) < other;
        is_below(self.value, other.value)
            || !is_below(other.value, self.value) && is_below(self.length, other.length)
    }
}
