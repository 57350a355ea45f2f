//! Rows of numbers in aligned vectors, so that no loop over them has a remainder.

use std::ops::{Index, IndexMut};

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Vector(pub [f64; LANES]);

/// Numbers in whole vectors, padded with zeros.
#[derive(Default)]
pub(super) struct Vectors(pub Vec<Vector>);

#[inline(always)]
pub(super) fn add_multiple(sum: &mut [Vector], factor: f64, row: &[Vector]) {
    for (sum, vector) in sum.iter_mut().zip(row) {
        sum.0 = std::array::from_fn(|lane| sum.0[lane] + factor * vector.0[lane]);
        // Without this the compiler vectorises across vectors, with gathers.
        std::hint::black_box(());
    }
}

impl Index<usize> for Vectors {
    type Output = f64;

    #[inline(always)]
    fn index(&self, at: usize) -> &f64 {
        &self.0[at / LANES].0[at % LANES]
    }
}

impl IndexMut<usize> for Vectors {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut f64 {
        &mut self.0[at / LANES].0[at % LANES]
    }
}
