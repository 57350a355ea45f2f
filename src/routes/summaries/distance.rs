//! The arcs along a route.

use std::ops::{Add, Sub};

/// The cost of an arc that does not exist. A search may pass through such arcs, at a price.
pub const MISSING: f64 = f64::MAX;
/// The cost of an arc that not even a search may use.
pub const BARRED: f64 = f64::INFINITY;

/// The way from one stop to the next.
#[derive(Debug, Clone, Copy, Default)]
pub struct Leg {
    pub cost: f64,
    pub time: f64,
}

/// Consecutive legs.
#[derive(Debug, Clone, Copy, Default)]
pub struct Distance {
    /// Of the legs that exist; infinite if one is barred.
    pub length: f64,
    /// The number of the others.
    pub missing: f64,
}

impl Distance {
    #[inline(always)]
    pub fn of(cost: f64) -> Self {
        if cost == MISSING {
            Self { length: 0.0, missing: 1.0 }
        } else {
            Self { length: cost, missing: 0.0 }
        }
    }
}

impl Add for Distance {
    type Output = Self;

    #[inline(always)]
    fn add(self, next: Self) -> Self {
        Self { length: self.length + next.length, missing: self.missing + next.missing }
    }
}

impl Sub for Distance {
    type Output = Self;

    #[inline(always)]
    fn sub(self, prefix: Self) -> Self {
        Self { length: self.length - prefix.length, missing: self.missing - prefix.missing }
    }
}
