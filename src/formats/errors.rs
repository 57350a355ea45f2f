//! The errors that all readers share.

use std::fmt::Display;

use crate::{Error, Result};

pub(super) fn unreadable(cause: impl Display) -> Error {
    Error::Parse(cause.to_string())
}

pub(super) fn at_line(line: usize, cause: impl Display) -> Error {
    Error::Parse(format!("line {line}: {cause}"))
}

/// Blames a line of the file for what the instance refused.
pub(super) fn on_line<T>(line: usize, result: Result<T>) -> Result<()> {
    result.map(drop).map_err(|error| match error {
        Error::InvalidArgument(cause) => at_line(line, cause),
        other => other,
    })
}

pub(super) fn io_error(error: std::io::Error) -> Error {
    Error::Io(error.to_string())
}

pub(super) fn out_of_memory(_: std::collections::TryReserveError) -> Error {
    Error::OutOfMemory("out of memory while reading the file".into())
}

/// Like `Vec::push`, for a list that grows with the file.
pub(super) fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    items.try_reserve(1).map_err(out_of_memory)?;
    items.push(item);
    Ok(())
}
