//! Stable sorting with little machine code.
//!
//! The standard library compiles about 8 kB for each call of its stable sort, and there
//! are dozens. Here all long lists share one copy, which sorts
//! their indices. Where long lists are sorted often, use `sort_unstable`.

use std::cmp::Ordering;

/// Up to so many items are sorted by insertion.
const SHORT: usize = 24;

pub(crate) trait StableSort<T> {
    fn stable_sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    fn stable_sort_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        self.stable_sort_by(|one, other| key(one).cmp(&key(other)));
    }
}

impl<T> StableSort<T> for [T] {
    fn stable_sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if self.len() > SHORT {
            let order = sorted_indices(self.len(), &mut |a, b| compare(&self[a], &self[b]));
            return permute(self, order);
        }
        for end in 1..self.len() {
            let mut at = end;
            while at > 0 && compare(&self[at], &self[at - 1]).is_lt() {
                self.swap(at, at - 1);
                at -= 1;
            }
        }
    }
}

#[inline(never)]
fn sorted_indices(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&one, &other| compare(one, other));
    order
}

/// Brings the item at `order[place]` to each place, one cycle after another.
fn permute<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    #[test]
    fn it_agrees_with_the_standard_sort() {
        let mut random = Random::new(1);
        for length in 0..4 * SHORT {
            let mut items: Vec<_> = (0..length).map(|at| (random.below(9), at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.stable_sort_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
