//! The number types that costs come in, and their sums.

use std::fmt;

/// What the library needs of an [`Element`](super::Element). It is not exported, which seals that trait.
pub trait Number: Copy + PartialOrd + fmt::Display + Send + Sync + 'static {
    /// No such arc.
    const MISSING: Self;
    const LOWEST: Self;
    const IS_INTEGER: bool;
    /// An integer that sorts as the number does.
    type Key: Ord + Copy;

    fn key(self) -> Self::Key;
    fn from_key(key: Self::Key) -> Self;
    /// False for NaN and minus infinity.
    fn is_cost(self) -> bool;
    fn is_i32(self) -> bool;
    /// Saturates, so a missing arc stays missing.
    fn to_i32(self) -> i32;
    fn to_length(self) -> Length;
}

macro_rules! integer {
    ($type:ty) => {
        impl Number for $type {
            const MISSING: Self = Self::MAX;
            const LOWEST: Self = Self::MIN;
            const IS_INTEGER: bool = true;
            type Key = Self;

            fn key(self) -> Self {
                self
            }
            fn from_key(key: Self) -> Self {
                key
            }
            fn is_cost(self) -> bool {
                true
            }
            fn is_i32(self) -> bool {
                (i32::MIN.into()..i32::MAX.into()).contains(&self)
            }
            fn to_i32(self) -> i32 {
                self.clamp(i32::MIN.into(), i32::MAX.into()) as i32
            }
            fn to_length(self) -> Length {
                Length::Int(self.into())
            }
        }
    };
}
integer!(i32);
integer!(i64);

impl Number for f64 {
    const MISSING: Self = f64::INFINITY;
    const LOWEST: Self = f64::MIN;
    const IS_INTEGER: bool = false;
    type Key = i64;

    #[inline(always)]
    fn key(self) -> i64 {
        flip_if_negative(self.to_bits() as i64)
    }
    fn from_key(key: i64) -> Self {
        f64::from_bits(flip_if_negative(key) as u64)
    }
    fn is_cost(self) -> bool {
        self > f64::NEG_INFINITY
    }
    fn is_i32(self) -> bool {
        f64::from(self as i32) == self && self < f64::from(i32::MAX)
    }
    fn to_i32(self) -> i32 {
        self as i32
    }
    fn to_length(self) -> Length {
        Length::Float(self)
    }
}

#[inline(always)]
fn flip_if_negative(bits: i64) -> i64 {
    bits ^ (((bits >> 63) as u64) >> 1) as i64
}

/// A cost, or a sum of costs: exact where they are integers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Length {
    /// From integer costs, or from floats that are all whole numbers of ordinary size.
    Int(i64),
    /// From other floats.
    Float(f64),
}

impl Length {
    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Int(int) => int as f64,
            Self::Float(float) => float,
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(int) => int.fmt(f),
            Self::Float(float) => float.fmt(f),
        }
    }
}

/// A sum of costs. Floats are added with Neumaier's compensation, so their order hardly matters.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sum {
    pub ints: i128,
    floats: f64,
    lost: f64,
    /// The sum of the floats' absolute values.
    pub magnitude: f64,
    has_fraction: bool,
}

impl Sum {
    pub fn add(&mut self, cost: Length) {
        /// Up to here, a double holds every integer.
        const EXACT: f64 = (1u64 << 53) as f64;
        match cost {
            Length::Int(int) => self.ints += i128::from(int),
            Length::Float(float) if float.fract() == 0.0 && float.abs() <= EXACT => {
                self.ints += float as i128;
            }
            Length::Float(float) => {
                self.add_float(float);
                self.magnitude += float.abs();
                self.has_fraction = true;
            }
        }
    }

    pub fn add_sum(&mut self, other: Self) {
        self.ints += other.ints;
        self.add_float(other.floats);
        self.lost += other.lost;
        self.magnitude += other.magnitude;
        self.has_fraction |= other.has_fraction;
    }

    fn add_float(&mut self, float: f64) {
        let (sum, old) = (self.floats + float, self.floats);
        self.lost += if old.abs() >= float.abs() { old - sum + float } else { float - sum + old };
        self.floats = sum;
    }

    pub fn is_integer(&self) -> bool {
        !self.has_fraction
    }

    pub fn to_f64(self) -> f64 {
        self.ints as f64 + self.floats + self.lost
    }

    /// `None` if the sum overflows.
    pub fn to_length(self) -> Option<Length> {
        if self.is_integer() {
            return i64::try_from(self.ints).ok().map(Length::Int);
        }
        Some(self.to_f64()).filter(|sum| sum.is_finite()).map(Length::Float)
    }
}
