//! What a route has on board.

use super::{Judge, Route};
use crate::{Result, memory};

impl Judge<'_> {
    /// By how much the pairs change the load at each position, in each dimension; empty with no
    /// pairs. A pair that is broken carries nothing.
    pub(super) fn pair_changes(&self) -> Result<Vec<f64>> {
        let loads = &self.instance.rules.loads;
        let count = if loads.pairs.is_empty() { 0 } else { self.plan.len() };
        let mut changes = memory::filled(0.0, count.saturating_mul(loads.dimensions))?;
        for pair in loads.pairs.iter().filter(|it| self.disorder(it.pickup, it.delivery).is_none())
        {
            let ends =
                self.position(pair.pickup as usize).zip(self.position(pair.delivery as usize));
            let Some((pickup, delivery)) = ends else { continue };
            for (dimension, amount) in pair.load.iter().enumerate() {
                changes[pickup * loads.dimensions + dimension] += amount;
                changes[delivery * loads.dimensions + dimension] -= amount;
            }
        }
        Ok(changes)
    }

    /// Finds the peak in each dimension, and holds it against the capacity.
    pub(super) fn load_route(&mut self, route: &Route, pair_changes: &[f64]) -> Result<()> {
        let instance = self.instance;
        let dimensions = instance.rules.loads.dimensions;
        for dimension in 0..dimensions {
            let (peak, city) = self.peak(route, dimension, pair_changes);
            memory::push(&mut self.found.peak_loads, peak)?;
            let capacity = route.vehicle.capacity.get(dimension).copied().unwrap_or(f64::INFINITY);
            if peak > instance.leeway().above(capacity) {
                let number = dimension + instance.first_number;
                let which =
                    if dimensions > 1 { format!(" in dimension {number}") } else { String::new() };
                let place = city
                    .map_or("at its start".into(), |it| format!("after {}", instance.label(it)));
                let subject = self.subject(route);
                let message = format!(
                    "{subject} carries {peak}{which} {place}, but its capacity is {capacity}"
                );
                self.report(city.or(route.stops.first().copied()), peak - capacity, message)?;
            }
        }
        Ok(())
    }

    /// The most on board, and the job after which that is; `None` for the start.
    fn peak(&self, route: &Route, dimension: usize, pair_changes: &[f64]) -> (f64, Option<usize>) {
        let loads = &self.instance.rules.loads;
        let amount = |load: &[f64], at: usize| load.get(at).copied().unwrap_or(0.0);
        let jobs = &self.plan[route.positions.clone()];
        let mut load =
            jobs.iter().fold(0.0, |sum, &job| sum + amount(loads.demand(job), dimension));
        let mut peak = (load, None);
        for (position, &job) in route.positions.clone().zip(jobs) {
            load += amount(loads.supply(job), dimension) - amount(loads.demand(job), dimension);
            load += amount(pair_changes, position * loads.dimensions + dimension);
            if load > peak.0 {
                peak = (load, Some(job));
            }
        }
        peak
    }
}
