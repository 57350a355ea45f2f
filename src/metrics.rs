//! Measures of an instance.
