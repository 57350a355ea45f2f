//! The caller's start tours and partial tours.

use super::judge::{Judge, Judged};
use crate::{Instance, Options, Result};

/// Refuses a list that is no order of cities. One that merely breaks a rule is still a hint.
pub(super) fn check(instance: &Instance, options: &Options) -> Result<()> {
    for tour in &options.start_tours {
        if instance.has_choices() {
            instance.positions_in(tour, "the start tour")?;
        } else {
            instance.check_each_city_once(tour, "the start tour")?;
        }
    }
    for tour in &options.partial_tours {
        instance.positions_in(tour, "the partial tour")?;
    }
    Ok(())
}

/// The best of the start tours that keep every rule.
pub(super) fn best_start(judge: Judge, options: &Options) -> Option<Judged> {
    let kept = options.start_tours.iter().filter_map(|tour| judge.assess(tour).ok());
    kept.reduce(|best, next| if next.is_better_than(&best) { next } else { best })
}
