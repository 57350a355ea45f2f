//! Sets that can be joined (union and find), with path halving.

use crate::{Result, memory};

pub(crate) struct DisjointSets {
    /// Each item's way to its set's leader, which is its lowest item.
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Each item in a set of its own.
    pub fn new(count: usize) -> Result<Self> {
        Ok(Self { parents: memory::collect(0..count as u32)? })
    }

    /// The leader of an item's set.
    #[inline]
    pub fn find(&mut self, mut item: u32) -> u32 {
        while self.parents[item as usize] != item {
            let above = self.parents[self.parents[item as usize] as usize];
            self.parents[item as usize] = above;
            item = above;
        }
        item
    }

    /// Joins the sets of two items. False if they were one already.
    #[inline]
    pub fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        self.parents[one.max(other) as usize] = one.min(other);
        one != other
    }

    /// The number of each item's set, and how many sets there are.
    pub fn into_numbers(self) -> (Vec<u32>, usize) {
        let (mut numbers, mut count) = (self.parents, 0);
        // A parent is lower than its item, so it has its number by then.
        for item in 0..numbers.len() {
            let parent = numbers[item] as usize;
            numbers[item] = if parent == item { count } else { numbers[parent] };
            count += u32::from(parent == item);
        }
        (numbers, count as usize)
    }
}
