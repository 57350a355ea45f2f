//! Many short, growable lists in one allocation: the rows or columns of a sparse matrix.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy)]
struct ListSpan {
    start: u32,
    len: u32,
    capacity: u32,
}

/// A list that outgrows its place moves to the end. Its old place is reclaimed by `clear` alone.
#[derive(Clone, Default)]
pub(crate) struct Lists<T> {
    spans: Vec<ListSpan>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// The space in use, in items.
    pub fn footprint(&self) -> usize {
        self.items.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len()).map(|list| &self[list])
    }

    pub fn clear(&mut self) {
        self.spans.clear();
        self.items.clear();
    }

    /// Starts over with one empty list for each capacity.
    pub fn reset(&mut self, capacities: impl Iterator<Item = u32>) {
        let mut end = 0;
        self.spans.clear();
        self.spans.extend(capacities.map(|capacity| {
            end += capacity;
            ListSpan { start: end - capacity, len: 0, capacity }
        }));
        self.items.resize(end as usize, T::default());
    }

    pub fn push_list(&mut self, items: impl IntoIterator<Item = T>) {
        let start = self.items.len() as u32;
        self.items.extend(items);
        let len = self.items.len() as u32 - start;
        self.spans.push(ListSpan { start, len, capacity: len });
    }

    pub fn pop_list(&mut self) {
        if let Some(span) = self.spans.pop()
            && (span.start + span.capacity) as usize == self.items.len()
        {
            self.items.truncate(span.start as usize);
        }
    }

    #[inline]
    pub fn push(&mut self, list: usize, item: T) {
        if self.spans[list].len == self.spans[list].capacity {
            self.grow(list);
        }
        let span = &mut self.spans[list];
        self.items[(span.start + span.len) as usize] = item;
        span.len += 1;
    }

    #[cold]
    fn grow(&mut self, list: usize) {
        let span = &mut self.spans[list];
        let start = self.items.len();
        self.items.extend_from_within(span.start as usize..(span.start + span.len) as usize);
        span.start = start as u32;
        span.capacity = 2 * span.capacity + 4;
        self.items.resize(start + span.capacity as usize, T::default());
    }

    #[inline]
    pub fn pop(&mut self, list: usize) {
        self.spans[list].len -= 1;
    }

    #[inline]
    pub fn swap_remove(&mut self, list: usize, position: usize) -> T {
        let items = &mut self[list];
        let item = items[position];
        items[position] = items[items.len() - 1];
        self.pop(list);
        item
    }

    /// Every item, in no order, and stale ones too if a list has grown or shrunk.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl Lists<u32> {
    /// Makes list `i`, of `size` lists, hold the positions of the `sets` that contain `i`.
    pub fn invert<'a>(&mut self, size: usize, sets: impl Iterator<Item = &'a [u32]> + Clone) {
        self.spans.clear();
        self.spans.resize(size, ListSpan { start: 0, len: 0, capacity: 0 });
        sets.clone().flatten().for_each(|&member| self.spans[member as usize].capacity += 1);
        let mut end = 0;
        for span in &mut self.spans {
            span.start = end;
            end += span.capacity;
        }
        self.items.resize(end as usize, 0);
        for (position, set) in sets.enumerate() {
            set.iter().for_each(|&member| self.push(member as usize, position as u32));
        }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let ListSpan { start, len, .. } = self.spans[list];
        &self.items[start as usize..start as usize + len as usize]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let ListSpan { start, len, .. } = self.spans[list];
        &mut self.items[start as usize..start as usize + len as usize]
    }
}
