//! One small type for each resource. All arithmetic on a resource lives with its type.

mod distance;
mod lateness;
mod load;
mod time;
mod worth;

pub(super) use distance::{BARRED, Distance, Leg, MISSING};
pub(super) use lateness::{DueDate, Progress};
pub(super) use load::Load;
pub(super) use time::{Moment, Span, earlier, later};
pub(super) use worth::Worth;
