//! Fixed-point numbers, in which bounds are summed without error.
//!
//! Any multipliers give a valid bound, so it does no harm to round those of the simplex method.

use crate::Cost;

/// A number times 2^32.
pub(crate) type Fixed = i128;

const BITS: u32 = 32;
const ONE: Fixed = 1 << BITS;

#[inline]
pub(crate) fn from_cost(cost: Cost) -> Fixed {
    Fixed::from(cost) << BITS
}

/// Cut off at the range of a `Cost`, so that no sum can overflow.
#[inline]
pub(crate) fn from_float(value: f64) -> Fixed {
    let whole = value as Cost;
    let fraction = (value - whole as f64).clamp(-1.0, 1.0);
    from_cost(whole) + Fixed::from((fraction * ONE as f64 + 0.5f64.copysign(fraction)) as i64)
}

#[inline]
pub(crate) fn to_float(value: Fixed) -> f64 {
    floor(value) as f64 + fraction(value)
}

/// The part above the next lower integer.
#[inline]
pub(crate) fn fraction(value: Fixed) -> f64 {
    f64::from(value as u32) / ONE as f64
}

/// Rounds down, to at most 2^62 in size.
#[inline]
pub(crate) fn floor(value: Fixed) -> Cost {
    (value >> BITS).clamp(-1 << 62, 1 << 62) as Cost
}

/// Rounds up, to at most 2^62 in size.
#[inline]
pub(crate) fn ceil(value: Fixed) -> Cost {
    floor(value + (ONE - 1))
}
