//! What a file may hold. Memory follows what a file really contains, never what it claims.

use super::errors::at_line;
use crate::Result;

/// Cities given by coordinates or by a list of arcs.
pub(super) const MAX_CITIES: usize = 100_000_000;

/// Cities of a matrix, which then takes 40 GB or more.
pub const MAX_MATRIX_CITIES: usize = 100_000;

/// A row of a table, a line of a TSPLIB header or a JSON string.
pub(super) const MAX_LINE_BYTES: usize = 8 << 20;

/// Arrays and objects inside one another.
pub(super) const MAX_NESTING: usize = 64;

/// Objects, arrays, strings and words in JSON or source text. Numbers in arrays do not count, nor
/// do the cells of a routing service.
pub(super) const MAX_VALUES: usize = 2_000_000;

/// VROOM's tasks may share locations, and their matrix grows with the square of their number.
pub(super) const MAX_TASKS_PER_LOCATION: usize = 4;
pub(super) const FEWEST_TASKS_ALLOWED: usize = 2000;

/// Each kind of VROOM's vehicles has two matrices. All take no more room than so many for the most
/// tasks allowed.
pub(super) const MAX_VROOM_MATRICES: usize = 16;

/// A file may claim cities that no arc mentions, but only so many for each that it lists.
pub(super) const MAX_CITIES_PER_LISTED: usize = 1000;

/// Vehicles, whose number a file may merely claim.
pub const MAX_VEHICLES: usize = 1_000_000;

/// Keeps the square of any distance finite.
pub(super) const MAX_COORDINATE: f64 = 1e100;

/// Refuses a graph that claims far more cities than its arcs could touch.
pub(super) fn check_claim(line: usize, cities: usize, arcs: usize) -> Result<()> {
    if cities > MAX_CITIES || cities / MAX_CITIES_PER_LISTED > arcs {
        let cause = format!(
            "{cities} cities are too many for {arcs} arcs: the limit is {MAX_CITIES_PER_LISTED} \
             for each arc, and {MAX_CITIES} in all"
        );
        return Err(at_line(line, cause));
    }
    Ok(())
}
