//! Costs given as a list of arcs, and one cost for all the others.

use super::{Instance, Number, check_size};
use crate::base::refuse;
use crate::{City, Result, memory};

pub(crate) struct ArcList {
    /// Where each city's arcs begin in `arcs`, and where the last city's end.
    pub(super) starts: Vec<usize>,
    /// Sorted by tail, then by head.
    pub(super) arcs: Vec<(City, City, f64)>,
    pub other_cost: f64,
}

impl Instance<'static> {
    /// An instance from `(from, to, cost)` arcs. All others cost `other_cost`.
    ///
    /// An infinite cost means "no such arc". An arc from a city to itself is ignored. A repeated
    /// arc, a city out of range, NaN and minus infinity are refused.
    ///
    /// ```
    /// // Falling through from one block to the next saves the weight of that jump.
    /// let jumps = [(0, 2, -9.0), (2, 1, -5.0), (1, 3, -7.0), (0, 1, -6.0)];
    /// let mut layout = atsp::Instance::from_arcs(4, jumps, 0.0)?;
    /// layout.set_path(Some(0), None)?;
    /// assert_eq!(atsp::solve(&layout, &atsp::Options::new())?.tour(), [0, 2, 1, 3]);
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn from_arcs(
        n: usize,
        arcs: impl IntoIterator<Item = (usize, usize, f64)>,
        other_cost: f64,
    ) -> Result<Self> {
        check_size(n)?;
        if !other_cost.is_cost() {
            refuse!("the cost of the arcs that are not listed is {other_cost}");
        }
        let arcs = arcs.into_iter();
        let mut listed = memory::with_capacity(arcs.size_hint().0)?;
        for (from, to, cost) in arcs {
            check_arc("the arc", from, to, n)?;
            if from != to {
                memory::push(&mut listed, (from as City, to as City, check_cost(from, to, cost)?))?;
            }
        }
        let (starts, mut listed) = into_rows(n, &listed, |&arc| (arc.0, arc))?;
        starts.windows(2).for_each(|row| listed[row[0]..row[1]].sort_unstable_by_key(|arc| arc.1));
        if let Some(&[(from, to, _), _]) =
            listed.windows(2).find(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1))
        {
            refuse!("the arc from city {from} to city {to} (counted from 0) is listed twice");
        }
        Ok(Self::new(ArcList { starts, arcs: listed, other_cost }))
    }
}

impl ArcList {
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { starts: memory::copy(&self.starts)?, arcs: memory::copy(&self.arcs)?, ..*self })
    }

    pub fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn listed(&self) -> &[(City, City, f64)] {
        &self.arcs
    }

    pub fn row(&self, from: usize) -> &[(City, City, f64)] {
        &self.arcs[self.starts[from]..self.starts[from + 1]]
    }

    pub fn cost(&self, from: usize, to: usize) -> f64 {
        let row = self.row(from);
        row.binary_search_by_key(&(to as City), |arc| arc.1).map_or(self.other_cost, |at| row[at].2)
    }
}

/// Where each of `n` rows begins, and the last one ends, once the items are sorted by row.
pub(crate) fn row_starts(n: usize, rows: impl Iterator<Item = u32>) -> Result<Vec<usize>> {
    let mut starts = memory::filled(0, n + 1)?;
    rows.for_each(|row| starts[row as usize + 1] += 1);
    (0..n).for_each(|row| starts[row + 1] += starts[row]);
    Ok(starts)
}

/// Sorts items into `n` rows in linear time, and returns them with the [`row_starts`]. `split`
/// gives an item's row and what is kept of it.
pub(crate) fn into_rows<S, T: Copy + Default>(
    n: usize,
    items: &[S],
    split: impl Fn(&S) -> (u32, T),
) -> Result<(Vec<usize>, Vec<T>)> {
    let mut starts = row_starts(n, items.iter().map(|item| split(item).0))?;
    let mut sorted = memory::filled(T::default(), items.len())?;
    // Each start moves on to that of the next row.
    for (row, kept) in items.iter().map(split) {
        sorted[starts[row as usize]] = kept;
        starts[row as usize] += 1;
    }
    starts.copy_within(..n, 1);
    starts[0] = 0;
    Ok((starts, sorted))
}

pub(super) fn check_arc(what: &str, from: usize, to: usize, n: usize) -> Result<()> {
    if let Some(city) = [from, to].into_iter().find(|&city| city >= n) {
        let last = n - 1;
        refuse!(
            "in {what} from city {from} to city {to}, city {city} is out of range: \
             the cities are 0 to {last}"
        );
    }
    Ok(())
}

#[inline]
pub(super) fn check_cost(from: usize, to: usize, cost: f64) -> Result<f64> {
    if !cost.is_cost() {
        refuse!("the cost from city {from} to city {to} (counted from 0) is {cost}");
    }
    Ok(cost)
}
