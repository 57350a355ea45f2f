//! Statuses and the version.

use std::ffi::{CStr, c_char};

use crate::Error;

/// Whether a call worked: `ATSP_OK`, or the kind of failure. Later versions may add kinds.
pub type atsp_status = i32;

/// Status: the call worked.
pub const ATSP_OK: i32 = 0;
/// Status: an argument, an option or a cost cannot be used.
pub const ATSP_INVALID_ARGUMENT: i32 = 1;
/// Status: it is proved that no tour exists.
pub const ATSP_INFEASIBLE: i32 = 2;
/// Status: the search ended with no tour, and with no proof that there is none.
pub const ATSP_NO_TOUR_FOUND: i32 = 3;
/// Status: a file could not be read or written.
pub const ATSP_IO_ERROR: i32 = 4;
/// Status: a file's content is broken or ambiguous.
pub const ATSP_PARSE_ERROR: i32 = 5;
/// Status: a large block of memory was refused.
pub const ATSP_OUT_OF_MEMORY: i32 = 6;
/// Status: a defect in the library. Its handles stay usable.
pub const ATSP_INTERNAL_ERROR: i32 = 7;

pub(super) fn status_of(error: &Error) -> atsp_status {
    match error {
        Error::InvalidArgument(_) => ATSP_INVALID_ARGUMENT,
        Error::Infeasible(_) => ATSP_INFEASIBLE,
        Error::NoTourFound(_) => ATSP_NO_TOUR_FOUND,
        Error::Io(_) => ATSP_IO_ERROR,
        Error::Parse(_) => ATSP_PARSE_ERROR,
        Error::OutOfMemory(_) => ATSP_OUT_OF_MEMORY,
        Error::Internal(_) => ATSP_INTERNAL_ERROR,
    }
}

/// The version of the library, as "MAJOR.MINOR.PATCH".
#[unsafe(no_mangle)]
pub extern "C" fn atsp_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The name of a status, such as "invalid_argument"; "unknown" for any other number.
#[unsafe(no_mangle)]
pub extern "C" fn atsp_status_name(status: atsp_status) -> *const c_char {
    CStr::as_ptr(match status {
        ATSP_OK => c"ok",
        ATSP_INVALID_ARGUMENT => c"invalid_argument",
        ATSP_INFEASIBLE => c"infeasible",
        ATSP_NO_TOUR_FOUND => c"no_tour_found",
        ATSP_IO_ERROR => c"io_error",
        ATSP_PARSE_ERROR => c"parse_error",
        ATSP_OUT_OF_MEMORY => c"out_of_memory",
        ATSP_INTERNAL_ERROR => c"internal_error",
        _ => c"unknown",
    })
}
