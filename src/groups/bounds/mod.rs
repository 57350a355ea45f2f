//! Lower bounds among groups.

pub(crate) mod assignment;
pub(crate) mod nearest;
