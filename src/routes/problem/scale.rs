//! Costs, skip costs and times as integers of one unit: exactly where they are short decimals.

use crate::Cost;
use crate::model::instance::Sum;
use crate::problem::{LONGEST, Offset, Units};

const MOST_DECIMALS: i32 = 6;
/// Coded values stay below this, so that sums of times err by far less than a unit.
const LARGEST: Cost = 1 << 46;
/// Values that would leave all others fewer bits than this are cut off, as stand-ins for "never".
const LEAST_BITS: i32 = 20;
/// Adding this and taking it off again rounds a float of up to 2^51.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

#[derive(Clone, Copy)]
pub(super) struct Scale {
    factor: f64,
    /// The most for one value, and for a makespan.
    ceiling: f64,
    time_ceiling: f64,
    pub penalty: Cost,
    pub is_rounded: bool,
    pub is_cut_off: bool,
}

impl Scale {
    /// For tours of `size` of the values. Infinite ones are left out.
    pub fn new(lists: [&[f64]; 3], size: usize) -> Self {
        let values = || lists.into_iter().flatten().copied().filter(|value| value.is_finite());
        let terms = size as Cost + 1;
        let room = (LONGEST / (16 * terms * terms)).min(LARGEST) as f64;
        let (least, most) = values().fold((0.0, 0.0), |(least, most), it| {
            (super::earlier(least, it), super::later(most, it))
        });
        let decimal_factor = |kept: f64| {
            let factors = (0..=MOST_DECIMALS).map(|decimals| 10f64.powi(decimals));
            factors.take_while(|factor| kept * factor <= room).find(|factor| {
                values().all(|value| {
                    let scaled = value * factor;
                    let error = (scaled + ROUNDER - ROUNDER - scaled).abs();
                    value > kept || error <= 2.0 * f64::EPSILON * scaled.abs()
                })
            })
        };
        let mut kept = most.max(-least);
        let mut exact = decimal_factor(kept);
        if exact.is_none() {
            let coarse = kept / room * 2f64.powi(LEAST_BITS);
            let ordinary = values().filter(|&value| value < coarse).fold(-least, f64::max);
            // The cut must lie in a wide gap, above any tour of the values below it.
            let above_any_tour = (4.0 * ordinary * terms as f64).ceil();
            if ordinary > 0.0 && above_any_tour < coarse.min(kept) {
                (kept, exact) = (above_any_tour, decimal_factor(above_any_tour));
            }
        }
        // A power of two scales without error.
        let binary = || f64::from_bits((room / kept).min(1e300).to_bits() & (0x7FF << 52));
        let factor = exact.unwrap_or_else(binary);
        let ceiling = (kept * factor).ceil();
        Self {
            factor,
            ceiling,
            time_ceiling: ceiling * terms as f64,
            penalty: 8 * terms * ceiling as Cost + 1,
            is_rounded: exact.is_none(),
            is_cut_off: kept < most,
        }
    }

    /// Rounded values are rounded down, so that a sum of durations stays below its makespan.
    #[inline]
    pub fn code(&self, value: f64) -> Cost {
        if self.is_rounded { self.code_down(value) } else { self.nearest(value).0 as Cost }
    }

    #[inline]
    pub fn code_down(&self, value: f64) -> Cost {
        let (nearest, scaled) = self.nearest(value);
        nearest as Cost - Cost::from(nearest > scaled)
    }

    #[inline]
    fn nearest(&self, value: f64) -> (f64, f64) {
        let scaled = super::earlier(value * self.factor, self.ceiling);
        (scaled + ROUNDER - ROUNDER, scaled)
    }

    #[inline]
    pub fn code_time(&self, time: f64) -> Cost {
        (super::earlier(time * self.factor, self.time_ceiling) + 0.5) as Cost
    }

    /// For tours that pay `paid` beside their coded length, to which `added` has been added.
    pub fn units(&self, paid: Sum, added: Cost, size: usize) -> Units {
        let Self { factor, penalty, is_rounded, .. } = *self;
        let offset = if factor == 1.0 && !is_rounded && paid.is_integer() {
            Offset::Int(paid.ints - i128::from(added))
        } else {
            let added = added as f64 / factor;
            let magnitude = paid.magnitude + (paid.ints as f64).abs() + added;
            let error = 4.0 * f64::EPSILON * magnitude;
            Offset::Float { sum: paid.to_f64() - added, error, stand_in: None }
        };
        Units { offset, factor, rounding: if is_rounded { size as Cost + 1 } else { 0 }, penalty }
    }
}
