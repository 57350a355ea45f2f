//! Every rule, alone and with all the others.

mod check;
#[path = "../common/mod.rs"]
mod common;
mod larger;
mod medium;
mod messages;
mod oracle;
mod small;
