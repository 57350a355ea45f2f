//! One scale for all times in the tables of rules: the unit of the travel times, from one midnight.
//!
//! A table's cells are surveyed first, since the unit, the first day and the order of day and month
//! are facts of the whole. What one table has settled holds for those that follow.

use super::stamp::Date;
use crate::Result;
use crate::formats::errors::unreadable;
use crate::formats::text::quote;

/// What the times of an instance count in.
#[derive(Debug, Default)]
pub struct Timescale {
    /// The seconds in a unit of travel time, once that is known or assumed.
    pub(super) unit: Option<f64>,
    /// The day at whose start the time is 0.
    pub(super) origin: Option<i64>,
    pub(super) has_several_days: bool,
    /// Which of a date's two readings counts, once a date has shown it.
    reading: Option<usize>,
    /// A date that was read with the month first, for want of evidence.
    guess: Option<String>,
    /// That of the first date, to which the others are converted.
    pub(super) zone: Option<Option<f64>>,
    pub(super) has_clock: bool,
    pub(super) has_explained_clock: bool,
}

impl Timescale {
    /// Says how many seconds a unit of travel time has.
    pub fn set_unit(&mut self, seconds: f64) {
        self.unit = Some(seconds);
    }

    /// The seconds in a unit of travel time, if that is known.
    pub fn unit(&self) -> Option<f64> {
        self.unit
    }

    /// The seconds in a unit, if a table has given its times by the clock.
    pub fn unit_of_clock(&self) -> Option<f64> {
        self.unit.filter(|_| self.has_clock)
    }

    pub(super) fn day_of(&self, date: Date) -> Option<i64> {
        date.readings[self.reading.unwrap_or(0)]
    }

    /// Returns a note on what it had to assume.
    pub(super) fn settle_unit(
        &mut self,
        titles: &[(&str, f64)],
        has_stamps: bool,
    ) -> Option<String> {
        let advice = "--time-unit says otherwise";
        match titles.first() {
            _ if self.unit.is_some() => None,
            Some(&(title, unit)) if !has_stamps && titles.iter().all(|it| it.1 == unit) => {
                self.unit = Some(unit);
                Some(format!(
                    "travel times are taken to be in the unit of {}; {advice}",
                    quote(title)
                ))
            }
            None if !has_stamps => None,
            _ => {
                self.unit = Some(1.0);
                Some(format!("travel times must be in seconds too, and not minutes; {advice}"))
            }
        }
    }

    /// Returns a note on where the time is 0.
    pub(super) fn settle_dates(&mut self, dates: &[(&str, Date)]) -> Result<Option<String>> {
        let evidence = dates.iter().find(|(_, date)| date.readings.contains(&None));
        if self.guess.is_none() {
            let reading = evidence.map(|(_, date)| usize::from(date.readings[0].is_none()));
            self.reading = self.reading.or(reading);
        }
        let doubtful = dates.iter().find(|(_, date)| date.readings[0] != date.readings[1]);
        if let Some((cell, _)) = doubtful.filter(|_| self.reading.is_none()) {
            self.guess.get_or_insert_with(|| quote(cell));
        }
        let days = || dates.iter().map(|&(cell, date)| (self.day_of(date), cell));
        let Some((first, cell)) = days().filter(|day| day.0.is_some()).min() else {
            return Ok(None);
        };
        let origin = self.origin.or(first);
        self.has_several_days |= days().any(|(day, _)| day != origin);
        if let Some(guess) = self.guess.as_ref().filter(|_| self.has_several_days) {
            return Err(unreadable(format!(
                "{guess} is ambiguous: the day or the month may come first; write dates as YYYY-MM-DD"
            )));
        }
        let is_new = std::mem::replace(&mut self.origin, origin).is_none();
        Ok(is_new.then(|| {
            format!("times count from the midnight that starts the day of {}", quote(cell))
        }))
    }
}
