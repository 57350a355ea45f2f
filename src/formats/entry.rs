//! The types that a matrix can hold, and which numbers each holds exactly.

use super::number::Number;

/// A type that a matrix can hold.
pub(super) trait Entry: Copy + Default {
    const IS_WHOLE: bool;
    const NO_ARC: Self;

    fn exactly(number: Number) -> Option<Self>;
    /// `divisor` is 1 for a whole type.
    fn quotient(digits: i32, divisor: i32) -> Self;
    fn number(self) -> Number;

    #[inline(always)]
    fn from_f64(value: f64) -> Option<Self> {
        Self::exactly(Number::from_f64(value))
    }
}

macro_rules! integer_entry {
    ($type:ty) => {
        impl Entry for $type {
            const IS_WHOLE: bool = true;
            const NO_ARC: Self = Self::MAX;

            #[inline(always)]
            fn quotient(digits: i32, _: i32) -> Self {
                digits.into()
            }

            #[inline(always)]
            fn exactly(number: Number) -> Option<Self> {
                match number {
                    Number::Whole(value) => Self::try_from(value).ok().filter(|&v| v != Self::MAX),
                    Number::Real(_) => (number == Number::NO_ARC).then_some(Self::MAX),
                }
            }

            fn number(self) -> Number {
                if self == Self::MAX { Number::NO_ARC } else { Number::Whole(self.into()) }
            }
        }
    };
}
integer_entry!(i32);
integer_entry!(i64);

impl Entry for f64 {
    const IS_WHOLE: bool = false;
    const NO_ARC: Self = Self::INFINITY;

    #[inline(always)]
    fn quotient(digits: i32, divisor: i32) -> Self {
        f64::from(digits) / f64::from(divisor)
    }

    #[inline(always)]
    fn exactly(number: Number) -> Option<Self> {
        Some(number.to_f64())
    }

    fn number(self) -> Number {
        Number::Real(self)
    }

    #[inline(always)]
    fn from_f64(value: f64) -> Option<Self> {
        Some(value)
    }
}
