//! Files in and out.

/// What the crate exports.
pub(crate) mod api {}
