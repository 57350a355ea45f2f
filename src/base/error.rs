//! What can go wrong. Every message names its cause.

use std::fmt;

/// Why a call failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An argument, an option or a cost cannot be used.
    InvalidArgument(String),
    /// It is proved that no tour exists.
    Infeasible(String),
    /// The search ended with no tour, and with no proof that there is none.
    NoTourFound(String),
    /// A file could not be read or written.
    Io(String),
    /// A file's content is broken or ambiguous.
    Parse(String),
    /// A large block of memory was refused.
    OutOfMemory(String),
    /// A defect in the library.
    Internal(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::InvalidArgument(message)
        | Self::Infeasible(message)
        | Self::NoTourFound(message)
        | Self::Io(message)
        | Self::Parse(message)
        | Self::OutOfMemory(message)
        | Self::Internal(message)) = self;
        f.write_str(message)
    }
}

impl std::error::Error for Error {}

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Returns [`Error::InvalidArgument`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::InvalidArgument(format!($($message)*)))
    };
}
pub(crate) use refuse;
