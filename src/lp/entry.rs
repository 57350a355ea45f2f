//! The nonzeros of a sparse vector.

/// Smaller numbers are rounding noise: the matrix holds small integers.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy, Default)]
pub(super) struct SparseEntry {
    pub index: u32,
    pub value: f64,
}
