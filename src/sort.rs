//! Sorts that add little code.
//!
//! The standard ones compile 5 to 7 KB for each comparison they are given. These take a few
//! hundred bytes, and are nearly as fast. Sorts of the caller's arcs stay standard, for its worst case.

use std::cmp::Ordering;
use std::ops::Range;

/// Up to this length, insertion is the fastest way.
const SHORT: usize = 20;

pub(crate) trait Sort<T> {
    /// As `sort_by`. All callers share one standard sort, of indices, through a dynamic call.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }

    /// As `sort_unstable_by_key`, and like it with no allocation: quicksort.
    fn order_unstable_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);

    /// As `select_nth_unstable_by_key`. Returns the item that ends up at `index`.
    fn select_by_key<K: Ord>(&mut self, index: usize, key: impl FnMut(&T) -> K) -> &T;
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() <= SHORT {
            return insertion_sort(self, |a, b| compare(a, b).is_lt());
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
        quicksort(self, &mut |a, b| key(a) < key(b));
    }

    fn select_by_key<K: Ord>(&mut self, index: usize, mut key: impl FnMut(&T) -> K) -> &T {
        let mut open = 0..self.len();
        while open.contains(&index) {
            let settled = partition(&mut self[open.clone()], &mut |a, b| key(a) < key(b));
            let (start, end) = (open.start + settled.start, open.start + settled.end);
            open = if index < start { open.start..start } else { end..open.end };
        }
        &self[index]
    }
}

fn quicksort<T>(mut items: &mut [T], is_less: &mut impl FnMut(&T, &T) -> bool) {
    while items.len() > SHORT {
        let settled = partition(items, is_less);
        let (front, back) = items.split_at_mut(settled.end);
        let front = &mut front[..settled.start];
        let (shorter, longer) =
            if front.len() < back.len() { (front, back) } else { (back, front) };
        quicksort(shorter, is_less);
        items = longer;
    }
    insertion_sort(items, is_less);
}

/// Splits the items at a pivot, with no branch on a comparison. Returns those now in their places:
/// the pivot and, if it is among the least, its equals.
fn partition<T>(items: &mut [T], is_less: &mut impl FnMut(&T, &T) -> bool) -> Range<usize> {
    let scattered = (items.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    let mut choice = ((scattered * items.len() as u64) >> 32) as usize;
    let (low, high) = (choice / 2, (choice + items.len()) / 2);
    let is_above_low = is_less(&items[low], &items[choice]);
    if is_above_low != is_less(&items[choice], &items[high]) {
        choice = if is_above_low == is_less(&items[low], &items[high]) { high } else { low };
    }
    items.swap(0, choice);
    let (pivot, rest) = items.split_at_mut(1);
    let less = gather(rest, |item| is_less(item, &pivot[0]));
    let after = &mut rest[less..];
    let equal =
        if 8 * less < after.len() { gather(after, |item| !is_less(&pivot[0], item)) } else { 0 };
    items.swap(0, less);
    less..less + 1 + equal
}

/// Moves the items that pass the test to the front, and counts them.
fn gather<T>(items: &mut [T], mut test: impl FnMut(&T) -> bool) -> usize {
    let mut count = 0;
    for at in 0..items.len() {
        let passes = test(&items[at]);
        items.swap(count, at);
        count += usize::from(passes);
    }
    count
}

fn insertion_sort<T>(items: &mut [T], mut is_less: impl FnMut(&T, &T) -> bool) {
    for mut at in 1..items.len() {
        while at > 0 && is_less(&items[at], &items[at - 1]) {
            items.swap(at, at - 1);
            at -= 1;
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
    fn all_agree_with_the_standard_sort() {
        for length in 0..200_usize {
            let mut items: Vec<_> = (0..length).map(|at| ((at + length).pow(3) % 17, at)).collect();
            let (mut quick, mut expected) = (items.clone(), items.clone());
            expected.sort_by_key(|item| item.0);
            for index in (0..length).step_by(7) {
                let mut split = items.clone();
                let key = split.select_by_key(index, |item| item.0).0;
                assert_eq!(key, expected[index].0);
                assert!(
                    split
                        .iter()
                        .enumerate()
                        .all(|(at, item)| item.0 == key || (at < index) == (item.0 < key))
                );
            }
            items.order_by_key(|item| item.0);
            quick.order_unstable_by_key(|&item| item);
            assert_eq!((&items, &quick), (&expected, &expected));
        }
    }
}
