//! When work can be done, straight from the definitions.

use super::case::{Break, Case, NO_LIMIT, Vehicle};

/// Times here count in so many parts of a case's unit, so that "just before" is a time too.
pub const PARTS: i64 = 4;

pub struct Calendar<'a> {
    case: &'a Case,
    breaks: Vec<Break>,
}

impl<'a> Calendar<'a> {
    pub fn new(case: &'a Case, vehicle: Option<&Vehicle>) -> Self {
        let all = case.breaks.iter().chain(vehicle.iter().flat_map(|it| &it.breaks));
        let breaks = all.map(|&it| Break { from: PARTS * it.from, to: PARTS * it.to, ..it });
        Self { case, breaks: breaks.collect() }
    }

    pub fn has_breaks(&self) -> bool {
        !self.breaks.is_empty()
    }

    /// After this time, nothing opens any more.
    pub fn last_opening(&self) -> i64 {
        let openings = self.case.windows.iter().map(|window| PARTS * window.1);
        openings.chain(self.breaks.iter().map(|it| it.to)).max().unwrap_or(0)
    }

    pub fn last_closing(&self, city: usize) -> i64 {
        self.windows(city).map(|window| window.1).max().unwrap_or(PARTS * NO_LIMIT)
    }

    pub fn finish(&self, mut time: i64, mut work: i64) -> i64 {
        while work > 0 {
            if let Some(pause) = self.break_at(time) {
                time = pause.to;
                continue;
            }
            let pauses = self.breaks.iter().filter(|it| it.from > time);
            let done = pauses.map(|it| it.from - time).fold(work, i64::min);
            time += done;
            work -= done;
        }
        time
    }

    pub fn service_start(&self, city: usize, arrival: i64, duration: i64) -> Option<i64> {
        let openings = self.windows(city).map(|it| it.0).chain(self.breaks.iter().map(|it| it.to));
        let moments = openings.filter(|&time| time > arrival).chain([arrival]);
        moments.filter(|&time| self.may_serve(city, time, duration)).min()
    }

    fn may_serve(&self, city: usize, start: i64, duration: i64) -> bool {
        let is_open = self.windows(city).next().is_none()
            || self.windows(city).any(|(earliest, latest)| (earliest..=latest).contains(&start));
        if duration == 0 {
            return is_open
                && (self.break_at(start).is_none() || self.break_at(start - 1).is_none());
        }
        let end = self.finish(start, duration);
        is_open
            && self.break_at(start).is_none()
            && self.breaks.iter().all(|it| it.may_split || end <= it.from || it.to <= start)
    }

    fn break_at(&self, time: i64) -> Option<&Break> {
        self.breaks.iter().find(|it| (it.from..it.to).contains(&time))
    }

    fn windows(&self, city: usize) -> impl Iterator<Item = (i64, i64)> {
        let own = self.case.windows.iter().filter(move |window| window.0 == city);
        own.map(|&(_, earliest, latest)| (PARTS * earliest, PARTS * latest))
    }
}
