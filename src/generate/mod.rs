//! The random classes of the study.

/// What the crate exports.
pub(crate) mod api {}
