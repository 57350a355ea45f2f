//! By how much a sum may pass its limit. Sums of decimals err in their last bits, and 0.1 + 0.2 must
//! not be late for 0.3.

/// The share of a small limit that is forgiven.
const SHARE: f64 = 1e-12;
/// Where that share is more than this, only what rounding can explain is forgiven. A limit may be
/// large just because its zero is far away, as in Unix time or Julian days.
const NEGLIGIBLE: f64 = 1e-9;
/// Whole numbers are compared exactly, as far as a double holds them all.
const MOST_AMONG_INTEGERS: f64 = 1e-3;
const LARGEST_EXACT_INTEGER: f64 = (1u64 << 53) as f64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Leeway {
    /// Twice the share by which a sum along a route can err.
    rounding: f64,
}

impl Leeway {
    pub const fn for_cities(n: usize) -> Self {
        Self { rounding: 2.0 * (n + 4) as f64 * f64::EPSILON }
    }

    /// What is forgiven beyond this limit.
    #[inline]
    pub fn of(self, limit: f64) -> f64 {
        let size = limit.abs().min(f64::MAX);
        let leeway = (SHARE * size).min((self.rounding * size).max(NEGLIGIBLE));
        if size > LARGEST_EXACT_INTEGER { leeway } else { leeway.min(MOST_AMONG_INTEGERS) }
    }

    /// The most that counts as within this limit.
    #[inline]
    pub fn above(self, limit: f64) -> f64 {
        limit + self.of(limit)
    }

    /// The least that counts as having reached this limit.
    #[inline]
    pub fn below(self, limit: f64) -> f64 {
        limit - self.of(limit)
    }

    /// A small step that gets clear of the leeway around a limit of this size. It is a power of
    /// two, so that adding it to a whole number is exact.
    pub fn step(self, limit: f64) -> f64 {
        const EXPONENT_BITS: u64 = 0x7ff << 52;
        let step = (4.0 * self.of(limit)).max(2.0 * f64::EPSILON * limit.abs());
        f64::from_bits(step.max(f64::MIN_POSITIVE).to_bits() & EXPONENT_BITS)
    }
}
