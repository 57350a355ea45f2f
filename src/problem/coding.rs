//! The caller's numbers as integers.
//!
//! A cost `c` becomes `(c - least) * factor`, rounded and cut off at a ceiling. Every tour has
//! the same number of arcs, so taking off the least cost changes no choice. The ceiling only
//! lowers costs, so bounds stay valid, and it keeps stand-ins for "never" from using up the bits.

use super::{LONGEST, Reduction};
use crate::Cost;
use crate::model::instance::{Length, Number, Range, Sum};
use crate::problem::{Offset, StandIn, Units};

/// Adding this to a float from 0 to 2^52 rounds it to an integer in the low bits, which
/// vectorises on every unit, as a cast does not.
const ROUNDER: f64 = (1u64 << 52) as f64;
/// Coded floats stay below this, so that scaling a decimal errs by less than a half.
const FLOAT_CEILING: Cost = 1 << 50;
/// Floats with up to this many decimals are coded exactly.
const MOST_DECIMALS: i32 = 6;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Coding {
    least_int: i64,
    least_float: f64,
    factor: f64,
    /// No arc that is present costs more.
    pub ceiling: Cost,
    /// The cost of a missing arc: more than any tour without one.
    pub penalty: Cost,
    /// Whether the caller's costs are floats.
    pub is_float: bool,
    /// Whether costs under the ceiling lose digits.
    pub is_rounded: bool,
    /// Whether some cost is over the ceiling.
    pub is_cut_off: bool,
    pub has_missing: bool,
    /// The only cost that is cut off, if it is known that there is only one.
    pub stand_in: Option<f64>,
    /// What every tour pays, if prices have been taken off the plain problem's costs.
    pub priced_out: Option<Sum>,
}

impl Coding {
    /// For integer costs in a plain problem of `size` cities.
    pub fn for_ints(range: Range<i64>, size: usize) -> Self {
        let least = range.min.min(range.max);
        let (spread, room) = (range.max.abs_diff(least), room(size, range.has_missing));
        let ceiling = spread.min(room as u64) as Cost;
        Self {
            least_int: least,
            least_float: 0.0,
            factor: 1.0,
            ceiling,
            penalty: penalty(ceiling, size, range.has_missing),
            is_float: false,
            is_rounded: false,
            is_cut_off: spread > ceiling as u64,
            has_missing: range.has_missing,
            stand_in: None,
            priced_out: None,
        }
    }

    /// For floats, of which those more than `useful` above the least are cut off.
    /// `all(test)` says whether every cost passes the test.
    pub fn for_floats(
        range: Range<f64>,
        size: usize,
        useful: f64,
        all: impl Fn(DecimalTest) -> bool,
    ) -> Self {
        let least = if range.min.is_finite() { range.min } else { 0.0 };
        let spread = (range.max - least).clamp(0.0, f64::MAX);
        let kept = spread.min(useful);
        let room = room(size, range.has_missing).min(FLOAT_CEILING) as f64;
        let largest = least.abs().max((least + kept).abs());
        let decimal = (0..=MOST_DECIMALS)
            .map(|decimals| f64::from(10i32.pow(decimals as u32)))
            .take_while(|factor| kept * factor <= room && largest * factor <= FLOAT_CEILING as f64)
            .find(|&factor| {
                all(DecimalTest { factor, up_to: least + (kept * factor).ceil() / factor })
            });
        // A power of two scales without error.
        let binary = || f64::from_bits((room / kept).min(1e300).to_bits() & (0x7FF << 52));
        let factor = decimal.unwrap_or_else(binary);
        let ceiling = (kept * factor).ceil() as Cost;
        Self {
            least_int: 0,
            least_float: least,
            factor,
            ceiling,
            penalty: penalty(ceiling, size, range.has_missing),
            is_float: true,
            is_rounded: decimal.is_none() && spread > 0.0,
            is_cut_off: kept < spread,
            has_missing: range.has_missing,
            stand_in: None,
            priced_out: None,
        }
    }

    /// For cells that are costs already, with `MISSING` for the penalty.
    pub(super) fn passing_through(&self) -> Self {
        Self { least_int: 0, is_float: false, ..*self }
    }

    /// Leaves out the ceiling, which 32-bit costs reach only beyond 16,000 cities.
    #[inline(always)]
    pub(super) fn code_i32(&self, cost: i32) -> Cost {
        if cost == i32::MISSING { self.penalty } else { Cost::from(cost) - self.least_int }
    }

    #[inline(always)]
    pub fn code_int(&self, cost: i64) -> Cost {
        let above_least = cost.wrapping_sub(self.least_int) as u64;
        if cost == i64::MISSING {
            self.penalty
        } else {
            above_least.min(self.ceiling as u64) as Cost
        }
    }

    #[inline(always)]
    pub fn code_float(&self, cost: f64) -> Cost {
        let (scaled, ceiling) = ((cost - self.least_float) * self.factor, self.ceiling as f64);
        let cut_off = if scaled < ceiling { scaled } else { ceiling };
        let rounded = (cut_off + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as Cost;
        if cost == f64::MISSING { self.penalty } else { rounded }
    }

    /// What a plain length amounts to at most, above that of a tour of the least cost throughout.
    pub fn most_above_least(&self, length: Cost, size: usize) -> f64 {
        (length + size as Cost) as f64 / self.factor
    }

    /// The least float cost, and what one step of the coded costs above it is worth.
    pub fn float_scale(&self) -> (f64, f64) {
        (self.least_float, 1.0 / self.factor)
    }

    pub fn units(&self, reduction: &Reduction) -> Units {
        let (required, arcs) = match self.priced_out {
            Some(prices) => (collapsed(prices, reduction.size()), reduction.size()),
            None => (reduction.required_cost, reduction.free_arcs),
        };
        let whole = self.factor == 1.0
            && !self.is_rounded
            && required.is_integer()
            && self.stand_in.is_none();
        let offset = if whole {
            let least = i128::from(self.least_int) + self.least_float as i128;
            Offset::Int(required.ints + least * arcs as i128)
        } else {
            let least = (self.least_int as f64 + self.least_float) * arcs as f64;
            let magnitude = required.magnitude + (required.ints as f64).abs() + least.abs();
            let stand_in = self
                .stand_in
                .map(|cost| StandIn { coded: self.ceiling, excess: cost - self.least_float });
            Offset::Float {
                sum: required.to_f64() + least,
                error: 4.0 * f64::EPSILON * magnitude,
                stand_in,
            }
        };
        let rounding = if self.is_rounded { arcs as Cost } else { 0 };
        Units { offset, factor: self.factor, rounding, penalty: self.penalty }
    }
}

/// A sum of so many terms that cancel, as one term that is no larger than its own error calls for.
fn collapsed(sum: Sum, terms: usize) -> Sum {
    let mut one = Sum::default();
    one.add(Length::Float(sum.to_f64()));
    one.magnitude += f64::EPSILON * terms as f64 * sum.magnitude;
    one
}

/// Tests whether a float is the double nearest to a multiple of `1 / factor`.
#[derive(Clone, Copy)]
pub(crate) struct DecimalTest {
    factor: f64,
    /// Costs above this are coded as the ceiling, and pass.
    up_to: f64,
}

impl DecimalTest {
    #[inline(always)]
    pub fn passes(self, cost: f64) -> bool {
        let whole = (cost * self.factor + 1.5 * ROUNDER) - 1.5 * ROUNDER;
        (cost > self.up_to) | (whole / self.factor == cost)
    }
}

/// The highest ceiling that keeps `size` arcs, or `size` penalties, within [`LONGEST`].
fn room(size: usize, has_missing: bool) -> Cost {
    let per_arc = LONGEST / size as Cost;
    if has_missing { (per_arc - 1) / size as Cost } else { per_arc }.max(1)
}

fn penalty(ceiling: Cost, size: usize, has_missing: bool) -> Cost {
    if has_missing { ceiling * size as Cost + 1 } else { Cost::MAX }
}
