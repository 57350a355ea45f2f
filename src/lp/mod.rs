//! A sparse dual simplex.
