//! The plain problem of a cost function.
