//! Tours as pairings of ends, which serves directed and undirected search alike.
//!
//! City `c` has two ends: `2c`, where arcs enter, and `2c + 1`, where they leave. A tour gives each
//! end a mate. A directed search links only odd ends to even ones; an undirected one, any two.

use crate::{City, Cost};

pub(crate) type End = u32;

/// The mate of an end that has none yet.
pub(super) const OPEN: End = End::MAX;

pub(crate) type LinkFn<'a> = dyn Fn(End, End) -> Cost + Send + Sync + 'a;

/// The other end of the same city.
#[inline]
pub(super) fn other_end(end: End) -> End {
    end ^ 1
}

/// The ends of an arc.
#[inline]
pub(super) fn of_arc(tail: City, head: City) -> (End, End) {
    (2 * tail + 1, 2 * head)
}

pub(super) fn pair(mate: &mut [End], one: End, other: End) {
    mate[one as usize] = other;
    mate[other as usize] = one;
}

/// The ends by which a cycle or path enters its cities, from `first` on.
pub(super) fn entries(mate: &[End], first: End) -> impl Iterator<Item = End> {
    std::iter::successors(Some(first), move |&entry| {
        Some(mate[other_end(entry) as usize]).filter(|&next| next != first && next != OPEN)
    })
}
