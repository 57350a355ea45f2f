//! The kinds of costs that users bring.

use crate::case::{Cell, pick};
use crate::common::Seeded;

/// Turns a number from 0 to 2^20 into a cost. Apart from rounding it is linear, so it changes no
/// choice between tours.
#[derive(Debug, Clone, Copy)]
pub enum Scale {
    Int { offset: i64, step: i64 },
    Float { offset: f64, step: f64 },
}

impl Scale {
    pub fn any_int(random: &mut Seeded) -> Self {
        let (offset, step) = pick(
            random,
            &[
                (0, 1),
                (-500_000, 1),
                (i32::MIN.into(), 4095),
                // Within the documented 2^60 / n², for the largest cases here.
                (0, 1 << 29),
                // Beyond 2^53, where a double cannot tell neighbours apart.
                (100_000_000_000_000_001, 1),
                (-100_000_000_000_000_001, 1),
            ],
        );
        Self::Int { offset, step }
    }

    pub fn any_float(random: &mut Seeded) -> Self {
        let step = pick(random, &[1e-15, 1e-9 / 7.0, 0.01, 0.25, 1.0 / 3.0, 1.0, 1e9 / 7.0, 1e30]);
        Self::Float { offset: step * pick(random, &[0.0, 0.0, -4e5, 3e6]), step }
    }

    pub fn of(self, number: usize) -> Cell {
        match self {
            Self::Int { offset, step } => Cell::Int(offset + step * number as i64),
            Self::Float { offset, step } => Cell::Float(offset + step * number as f64),
        }
    }

    /// What a user writes for "never", far above the other costs.
    pub fn stand_in(self, random: &mut Seeded) -> Cell {
        match self {
            Self::Int { offset: 0, step: 1 } => {
                Cell::Int(pick(random, &[999_999_999, i64::from(i32::MAX) - 1, i64::MAX - 1]))
            }
            Self::Int { .. } => Cell::Int(i64::MAX - 1),
            Self::Float { step, .. } => {
                Cell::Float(pick(random, &[1e9, 1e30, f64::MAX]).max(step * 1e9))
            }
        }
    }
}
