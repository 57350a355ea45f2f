//! The plain problem of a list of arcs.
