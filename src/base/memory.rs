//! Large allocations that fail with an error, where `Vec` would abort the host.

use std::collections::BinaryHeap;

use crate::{Error, Result};

/// An empty vector with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| refused::<T>(capacity))?;
    Ok(items)
}

/// Fails unless so many bytes could be had now. A phase that makes many small allocations, each of
/// which would abort if it failed, asks for their sum first.
pub(crate) fn check_room(bytes: usize) -> Result<()> {
    /// Below this, the question costs more than small solves can afford.
    const WORTH_ASKING: usize = 1 << 17;
    if bytes < WORTH_ASKING {
        return Ok(());
    }
    // Megabytes are asked for in parts, as the phase will: the room need not be in one piece.
    let parts = (bytes >> 20).clamp(1, 8);
    let blocks: Result<Vec<_>> = (0..parts).map(|_| with_capacity::<u8>(bytes / parts)).collect();
    // An allocation that is never used may be optimised away.
    std::hint::black_box(blocks?);
    Ok(())
}

/// Has the system map the next megabyte of a vector's spare room in one call, which is quicker than
/// a fault for each page. Returns the index at which that ends.
pub(crate) fn map_ahead<T>(items: &mut Vec<T>) -> usize {
    let count = (items.capacity() - items.len()).min((1 << 20) / size_of::<T>());
    #[cfg(target_os = "linux")]
    {
        /// A multiple of the usual sizes of page.
        const GRAIN: usize = 1 << 16;
        const MADV_POPULATE_WRITE: libc::c_int = 23;
        let spare = items.spare_capacity_mut().as_mut_ptr().cast::<u8>();
        let skipped = spare.align_offset(GRAIN);
        if let Some(bytes) =
            (count * size_of::<T>()).checked_sub(skipped).filter(|&bytes| bytes >= GRAIN)
        {
            // SAFETY: the range is the vector's own, and no byte changes. An older kernel refuses.
            unsafe {
                libc::madvise(spare.add(skipped).cast(), bytes / GRAIN * GRAIN, MADV_POPULATE_WRITE)
            };
        }
    }
    items.len() + count
}

/// Like `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// A list that stays empty until it is needed: it is filled now, unless it has been.
pub(crate) fn filled_once<T: Clone>(items: &mut Vec<T>, value: T, len: usize) -> Result<&mut [T]> {
    if items.is_empty() {
        *items = filled(value, len)?;
    }
    Ok(items)
}

/// Like `items.to_vec()`.
pub(crate) fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut copied = with_capacity(items.len())?;
    copied.extend_from_slice(items);
    Ok(copied)
}

/// Like `items.push(item)`.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    if items.len() == items.capacity() {
        items.try_reserve(1).map_err(|_| refused::<T>(2 * items.len()))?;
    }
    items.push(item);
    Ok(())
}

/// Empties a vector, and makes room in it for so many items.
pub(crate) fn clear_for<T>(items: &mut Vec<T>, count: usize) -> Result<()> {
    items.clear();
    items.try_reserve(count).map_err(|_| refused::<T>(count))
}

/// Like `heap.reserve(more)`.
#[inline]
pub(crate) fn make_room<T: Ord>(heap: &mut BinaryHeap<T>, more: usize) -> Result<()> {
    heap.try_reserve(more).map_err(|_| refused::<T>(2 * heap.len() + more))
}

/// Like `items.collect()`.
pub(crate) fn collect<T>(mut items: impl Iterator<Item = T>) -> Result<Vec<T>> {
    let mut collected = with_capacity(items.size_hint().0)?;
    items.try_for_each(|item| push(&mut collected, item))?;
    Ok(collected)
}

fn refused<T>(count: usize) -> Error {
    let megabytes = count as f64 * size_of::<T>() as f64 / 1e6;
    Error::OutOfMemory(format!("out of memory for a block of {megabytes:.1} MB"))
}
