//! The bounds that a caller can ask for alone.

use crate::base::refuse;
use crate::{Error, Result};

/// A kind of lower bound. It parses from `"ap"` and `"hk"`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// The cheapest cover by cycles: quick, and often far below the optimum.
    Assignment,
    /// The linear program with subtour constraints: mostly within 2% of the optimum.
    HeldKarp,
}

impl std::str::FromStr for BoundKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "ap" => Ok(Self::Assignment),
            "hk" => Ok(Self::HeldKarp),
            _ => refuse!("unknown bound \"{name}\": the kinds are \"ap\" and \"hk\""),
        }
    }
}
