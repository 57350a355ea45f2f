//! How the integer lengths that algorithms see map to the caller's lengths.

use crate::Cost;

/// A tour of rounded floats counts as optimal this close to the bound, as a share of its length: a
/// linear program in floating point cannot close the last few digits.
const ROUNDED_TOLERANCE: f64 = 0.9e-10;
/// Where the caller's costs cancel, that share can be less than any search resolves. The search
/// then ends at this share of the coded length, with a bound too far off to count as a proof.
const RESOLUTION: f64 = 1e-14;

/// The caller's length is `offset + length / factor`, give or take `rounding / factor`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    pub offset: Offset,
    pub factor: f64,
    /// The most that rounding the costs moves a tour's length; 0 if they are exact.
    pub rounding: Cost,
    /// A tour this long or longer uses a missing arc.
    pub penalty: Cost,
}

/// What every tour pays beside the costs that the algorithms see.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Offset {
    Int(i128),
    /// A sum, and the most that its own rounding may have moved it.
    Float {
        sum: f64,
        error: f64,
        stand_in: Option<StandIn>,
    },
    /// The same, where a length is no sum of integers but stands for a float: see [`float_code`].
    BesideFloat(f64),
}

/// Integers that are ordered as the floats that they stand for. They need no scale.
pub(crate) fn float_code(value: f64) -> Cost {
    flip_if_negative((value + 0.0).to_bits() as Cost)
}

fn coded_float(code: Cost) -> f64 {
    f64::from_bits(flip_if_negative(code.min(float_code(f64::INFINITY))) as u64)
}

fn flip_if_negative(bits: Cost) -> Cost {
    if bits < 0 { bits ^ Cost::MAX } else { bits }
}

/// One cost far above all others, coded as less, but as more than any tour of the others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StandIn {
    pub coded: Cost,
    /// What it truly costs above the least cost.
    pub excess: f64,
}

/// What the stand-ins within a plain length truly cost, and the rest of that length.
fn split(length: Cost, stand_in: Option<StandIn>) -> (f64, Cost) {
    stand_in.map_or((0.0, length), |it| ((length / it.coded) as f64 * it.excess, length % it.coded))
}

impl Units {
    /// For costs that are the caller's own.
    pub const PLAIN: Self =
        Self { offset: Offset::Int(0), factor: 1.0, rounding: 0, penalty: Cost::MAX };

    /// The bound that proves a tour of this length optimal.
    pub fn cutoff(&self, length: Cost) -> Cost {
        if self.rounding == 0 {
            return length;
        }
        let (coded, callers) = (length as f64, self.length(length).abs() * self.factor);
        length - (ROUNDED_TOLERANCE * coded.min(callers)).max(RESOLUTION * coded) as Cost
    }

    /// The caller's length, to within the rounding.
    pub fn length(&self, length: Cost) -> f64 {
        match self.offset {
            Offset::Int(offset) => (offset + i128::from(length)) as f64,
            Offset::BesideFloat(sum) => sum + coded_float(length),
            Offset::Float { sum, stand_in, .. } => {
                let (stand_ins, rest) = split(length, stand_in);
                sum + stand_ins + rest as f64 / self.factor
            }
        }
    }

    /// A run's bound in the caller's units. `Cost::MIN` is none.
    pub fn known_bound(&self, bound: Cost) -> f64 {
        if bound == Cost::MIN { f64::NEG_INFINITY } else { self.lower_bound(bound, 0.0) }
    }

    /// `bound + fraction` in the caller's units, lowered by all that rounding can have added.
    pub fn lower_bound(&self, bound: Cost, fraction: f64) -> f64 {
        match self.offset {
            Offset::Int(offset) => {
                let exact = offset + i128::from(bound);
                let near = exact as f64;
                let below = if near as i128 > exact { near.next_down() } else { near };
                if fraction > 0.0 { (below + fraction).next_down().max(below) } else { below }
            }
            Offset::BesideFloat(0.0) => coded_float(bound),
            Offset::BesideFloat(sum) => (sum.next_down() + coded_float(bound)).next_down(),
            Offset::Float { sum, error, stand_in } => {
                let (stand_ins, rest) = split(bound.max(0), stand_in);
                let rest = ((rest - self.rounding) as f64 + fraction).max(0.0);
                let scaled = stand_ins + rest / self.factor;
                let slack = error + 4.0 * f64::EPSILON * (sum.abs() + scaled);
                let bound = sum + scaled - slack;
                // Near the largest double, the sums above overflow.
                if bound.is_finite() { bound } else { f64::MIN }
            }
        }
    }
}

/// How far `length` is above `bound`, as a share of the bound.
pub(crate) fn gap(length: f64, bound: f64) -> f64 {
    match length - bound {
        excess if excess <= 0.0 => 0.0,
        excess if excess.is_finite() => excess / bound.abs(),
        _ => f64::INFINITY,
    }
}
