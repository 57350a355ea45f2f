//! The costs and the times between cities, for one vehicle.

use super::matrices::Matrices;
use super::vehicles::Van;
use super::visits::Visit;
use crate::Result;
use crate::formats::entries::Entries;
use crate::formats::errors::unreadable;
use crate::formats::number::Number;

impl Matrices {
    pub fn costs(&self, van: &Van, visits: &[Visit]) -> Result<Entries> {
        let (travel, profile) = (&van.travel, self.profile(van.travel.profile));
        let priced = |price: f64, amount: f64| if price == 0.0 { 0.0 } else { price * amount };
        let cost = |from, to, work: f64| {
            let cell = |matrix: &Entries| self.cell(matrix, from, to);
            let for_time = priced(travel.per_hour, cell(&profile.durations)) / travel.speed_factor;
            let for_distance =
                profile.distances.as_ref().map_or(0.0, |it| priced(travel.per_km, cell(it)));
            let arc =
                profile.costs.as_ref().map_or(for_time / 3600.0 + for_distance / 1000.0, cell);
            arc + travel.per_task_hour * work / 3600.0
        };
        between(visits, cost, |visit, has_moved| {
            visit.service(van.kind) + visit.setup_on_arc(van.kind, has_moved)
        })
    }

    pub fn times(&self, van: &Van, visits: &[Visit]) -> Result<Entries> {
        let durations = &self.profile(van.travel.profile).durations;
        let time =
            |from, to, setup| self.cell(durations, from, to) / van.travel.speed_factor + setup;
        between(visits, time, |visit, has_moved| visit.setup_on_arc(van.kind, has_moved))
    }

    /// Two tasks at one location are as far apart as the diagonal says.
    fn cell(&self, matrix: &Entries, from: usize, to: usize) -> f64 {
        Some(matrix.get(from * self.size + to))
            .filter(|it| from != to || it.is_finite())
            .unwrap_or(0.0)
    }
}

/// `value` gets two locations, and the `work` at the second visit, which may depend on whether the
/// vehicle has moved to get there.
fn between(
    visits: &[Visit],
    value: impl Fn(usize, usize, f64) -> f64,
    work: impl Fn(&Visit, bool) -> f64,
) -> Result<Entries> {
    let work: Vec<_> = visits.iter().map(|it| [work(it, false), work(it, true)]).collect();
    let mut entries = Entries::expecting(visits.len() * visits.len());
    for from in visits.iter().map(|visit| visit.location) {
        for (to, work) in visits.iter().map(|visit| visit.location).zip(&work) {
            let value = value(from, to, work[usize::from(from != to)]);
            if value.is_nan() || value == f64::NEG_INFINITY {
                return Err(unreadable(
                    "the prices and the matrices give a cost that is no number",
                ));
            }
            entries.push(Number::from_f64(value))?;
        }
    }
    Ok(entries)
}
