//! Rows of numbers in aligned vectors, so that no loop over them has a remainder.

use std::ops::{Index, IndexMut};

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Block(pub [f64; LANES]);

/// Numbers in whole vectors, padded with zeros.
#[derive(Default)]
pub(super) struct Blocks(pub Vec<Block>);

#[inline(always)]
pub(super) fn add_multiple(sum: &mut [Block], factor: f64, row: &[Block]) {
    for (sum, block) in sum.iter_mut().zip(row) {
        sum.0 = std::array::from_fn(|lane| sum.0[lane] + factor * block.0[lane]);
        // Without this the compiler vectorises across blocks, with gathers.
        std::hint::black_box(());
    }
}

impl Index<usize> for Blocks {
    type Output = f64;

    #[inline(always)]
    fn index(&self, at: usize) -> &f64 {
        &self.0[at / LANES].0[at % LANES]
    }
}

impl IndexMut<usize> for Blocks {
    #[inline(always)]
    fn index_mut(&mut self, at: usize) -> &mut f64 {
        &mut self.0[at / LANES].0[at % LANES]
    }
}
