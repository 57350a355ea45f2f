//! Search without a matrix.
