//! Large allocations that fail with an error, where `Vec` would abort the host.

use crate::{Error, Result};

/// An empty vector with room for `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(|_| {
        let megabytes = capacity as f64 * size_of::<T>() as f64 / 1e6;
        Error::OutOfMemory(format!("out of memory for a block of {megabytes:.1} MB"))
    })?;
    Ok(items)
}

/// Like `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}
