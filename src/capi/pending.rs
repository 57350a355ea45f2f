//! Stands in for the layers below that have not landed.

use crate::{Error, Instance, Result};

fn missing<T>() -> Result<T> {
    Err(Error::Internal("not implemented".into()))
}
pub(super) fn read(_: &std::path::Path) -> Result<Instance<'static>> {
    missing()
}
