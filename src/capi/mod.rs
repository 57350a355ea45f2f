//! The C ABI: a thin shell over the safe API. Its doc comments become `include/atsp.h`.
//!
//! Every function is unsafe for one reason: it trusts that a pointer that is not NULL is what the
//! header says it is. `pointers` does all the dereferencing, and `guard` keeps panics inside.
#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod cancellation;
mod float_mode;
mod guard;
mod pointers;

// In the order of the header.
mod status;

mod sources;

mod instance;

mod rules;

mod vehicles;

mod options;

mod watching;

mod interrupt;

mod result;

mod plan;

mod catalogue;
