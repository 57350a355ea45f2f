//! What a file may hold. Memory follows what a file really contains, never what it claims.

/// Cities given by coordinates or by a list of arcs.
pub(super) const MAX_CITIES: usize = 100_000_000;

/// Cities of a matrix, which then takes 40 GB or more.
pub const MAX_MATRIX_CITIES: usize = 100_000;

/// A row of a table, a line of a TSPLIB header or a JSON string.
pub(super) const MAX_LINE_BYTES: usize = 8 << 20;

/// JSON arrays and objects inside one another.
pub(super) const MAX_NESTING: usize = 64;
