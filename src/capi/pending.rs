//! Stands in for the layers below that have not landed.

use crate::{Error, Instance, Result};

fn missing<T>() -> Result<T> {
    Err(Error::Internal("not implemented".into()))
}
pub(super) fn read(_: &std::path::Path) -> Result<Instance<'static>> {
    missing()
}
pub(super) fn set_candidates(
    _: &mut Instance,
    _: impl Iterator<Item = (usize, usize)>,
) -> Result<()> {
    missing()
}
