//! A tour as a list of its cities.

use crate::City;

/// The arcs of a tour, the closing one last.
#[inline]
pub(crate) fn arcs(tour: &[City]) -> impl Iterator<Item = (City, City)> {
    let closing = tour.last().zip(tour.first()).map(|(&last, &first)| (last, first));
    tour.windows(2).map(|pair| (pair[0], pair[1])).chain(closing)
}
