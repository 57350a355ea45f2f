//! Sorts that add little code.
//!
//! The standard ones compile 5 to 7 KB for each comparison they are given. These are as fast on
//! short lists and slower on long ones, so sorts of all arcs and those in hot loops stay standard.

use std::cmp::Ordering;

/// Up to this length, insertion is the fastest way.
const SHORT: usize = 20;

pub(crate) trait Sort<T> {
    /// As `sort_by`. All callers share one standard sort, of indices, through a dynamic call.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// As `sort_unstable_by_key`, and like it with no allocation: Shell's sort.
    fn order_unstable_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() <= SHORT {
            return insertion_pass(self, 1, |a, b| compare(a, b).is_lt());
        }
        let mut sources = sorted_indices(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        // Follow each cycle of the permutation. An index that is in place points to itself.
        for start in 0..self.len() {
            let mut at = start;
            loop {
                let source = std::mem::replace(&mut sources[at], at);
                if source == start || source == at {
                    break;
                }
                self.swap(at, source);
                at = source;
            }
        }
    }

    fn order_unstable_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut gap = self.len();
        while gap > 1 {
            gap = if gap <= SHORT { 1 } else { (gap / 9 * 4) | 1 };
            insertion_pass(self, gap, |a, b| key(a) < key(b));
        }
    }
}

/// Sorts each run of items that lie `gap` apart.
fn insertion_pass<T>(items: &mut [T], gap: usize, mut is_less: impl FnMut(&T, &T) -> bool) {
    for mut at in gap..items.len() {
        while at >= gap && is_less(&items[at], &items[at - gap]) {
            items.swap(at, at - gap);
            at -= gap;
        }
    }
}

#[inline(never)]
fn sorted_indices(length: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..length).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

#[cfg(test)]
mod tests {
    use super::Sort;

    #[test]
    fn both_agree_with_the_standard_sort() {
        for length in 0..200_usize {
            let mut items: Vec<_> = (0..length).map(|at| ((at + length).pow(3) % 17, at)).collect();
            let (mut by_shell, mut expected) = (items.clone(), items.clone());
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            by_shell.order_unstable_by_key(|&item| item);
            assert_eq!((&items, &by_shell), (&expected, &expected));
        }
    }
}
