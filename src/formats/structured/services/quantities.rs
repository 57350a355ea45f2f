//! Times and distances, in whichever form a reply gives them.

use std::fmt::Display;

use crate::formats::ReadOptions;
use crate::formats::entries::Entries;
use crate::formats::number::is_one_of;

/// The places of the two quantities in each pair of keys.
pub(in crate::formats::structured) const TIME: usize = 0;
pub(in crate::formats::structured) const DISTANCE: usize = 1;

/// What `--costs` may call a time and a distance.
pub(in crate::formats::structured) const QUANTITIES: [&[&str]; 2] =
    [&["time", "times", "duration", "durations"], &["distance", "distances"]];

/// The quantity that `--costs` asks for.
pub(in crate::formats::structured) fn quantity(options: &ReadOptions) -> Option<usize> {
    QUANTITIES
        .iter()
        .position(|words| options.costs.as_ref().is_some_and(|it| is_one_of(it, words)))
}

pub(in crate::formats::structured) struct Matrices {
    pub size: usize,
    pub costs: Entries,
    /// Only beside costs that are not the times.
    pub times: Option<Entries>,
    /// What the costs are, where that is known.
    pub quantity: Option<usize>,
}

pub(in crate::formats::structured) fn not_square(
    columns: impl Display,
    rows: impl Display,
) -> String {
    format!("the matrix is not square: it has {columns} columns and {rows} rows")
}

pub(in crate::formats::structured) fn note_on_failures(count: usize) -> Option<String> {
    (count > 0).then(|| {
        format!("arcs that are left out since the service failed or found no route: {count}")
    })
}

pub(in crate::formats::structured) fn note_on_negatives(count: usize) -> Option<String> {
    (count > 0)
        .then(|| format!("arcs that are left out for a negative cost from the service: {count}"))
}
