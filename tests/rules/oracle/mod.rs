//! Cases that mix every rule, and what is right for them, worked out without the library.

mod brute_force;
mod calendar;
mod case;
mod faults;
mod instance;
mod judge;
mod random;

pub use case::{Case, Objective, Plan};
pub use faults::{Checked, Fault, check_seeds, require};
pub use judge::Verdict;
pub use random::{Dice, Shape};
