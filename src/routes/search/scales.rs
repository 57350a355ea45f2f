//! The usual magnitudes of a problem, from a sample. Temperatures and prices are measured by them,
//! so that they do not depend on the caller's units.

use super::Neighbours;
use crate::City;
use crate::base::Clock;
use crate::model::options::Objective;
use crate::routes::plan::{Gauge, Weights};
use crate::routes::problem::Problem;
use crate::routes::summaries::MISSING;
use crate::routes::tuning;

#[derive(Debug, Clone, Copy)]
pub struct Scales {
    /// The size that a stop usually loses by a worse neighbour.
    pub step: f64,
    /// Of a leg to a fairly near stop.
    pub cost_per_size: f64,
    pub time_per_size: f64,
    pub travel: f64,
    /// Of a leg to any stop.
    pub mean_size: f64,
    /// Means over the jobs.
    pub service: f64,
    pub weight: f64,
    /// Of those that have one.
    pub skip_cost: f64,
    cost: f64,
}

impl Scales {
    pub fn new(problem: &Problem, neighbours: &Neighbours, clock: &Clock) -> Self {
        let (jobs, mut samples) = (problem.jobs(), Vec::new());
        let every = jobs.len().div_ceil(tuning::SAMPLED_STOPS).max(1);
        for (count, job) in jobs.clone().step_by(every).enumerate() {
            let network = &problem.networks[count % problem.networks.len()];
            let gauge = Gauge::new(problem, network, MISSING);
            let pool = neighbours.pool(problem, job, tuning::CANDIDATES);
            let mut legs: Vec<(f64, City)> =
                pool.iter().map(|&it| (gauge.between(job, it), it)).collect();
            legs.retain(|leg| leg.0 < MISSING);
            let Some(least) = legs.iter().map(|leg| leg.0).reduce(f64::min) else { continue };
            let mean = legs.iter().map(|leg| leg.0 - least).sum::<f64>() / legs.len() as f64;
            let rank = tuning::STEP_RANK.min(legs.len() - 1);
            let (_, &mut ranked, dearer) =
                legs.select_nth_unstable_by(rank, |a, b| a.0.total_cmp(&b.0));
            let above = dearer.iter().copied().chain([ranked]).filter(|leg| leg.0 > least);
            let (size, head) = above.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(ranked);
            let leg = network.leg(job, head);
            samples.push([size - least, size.abs(), leg.cost.abs(), leg.time, mean]);
            if clock.expired_after(pool.len() * (6 + network.leg_work())) {
                break;
            }
        }
        let usual = |at: usize| middle_mean(samples.iter().map(|sample| sample[at]));
        let visits = || jobs.clone().map(|job| &problem.timetables[0].visits[job as usize]);
        let mean = |sum: f64| sum / jobs.len().max(1) as f64;
        let service = mean(visits().map(|visit| visit.span.duration).sum());
        let size = usual(1).unwrap_or(1.0);
        let travel = usual(3).or(Some(0.1 * service).filter(|&time| time > 0.0)).unwrap_or(1.0);
        let cost = usual(2).unwrap_or(1.0);
        Self {
            step: usual(0).unwrap_or(0.1 * size),
            cost_per_size: cost / size,
            time_per_size: travel / size,
            travel,
            mean_size: usual(4).unwrap_or(size),
            service,
            weight: mean(visits().map(|visit| visit.due.weight).sum()),
            skip_cost: middle_mean(problem.groups.skip_costs()).unwrap_or(0.0),
            cost,
        }
    }

    /// Measures the step anew, on candidates that prices have chosen.
    pub fn take_step_of(&mut self, problem: &Problem, neighbours: &Neighbours) {
        let rises = problem.jobs().filter_map(|job| {
            let list = neighbours.leaving(problem, job, &mut 0);
            let first = tuning::STEP_RANK.min(list.len().saturating_sub(1));
            list[first..].iter().map(|it| it.reduced - list[0].reduced).find(|&rise| rise > 0.0)
        });
        self.step = middle_mean(rises).unwrap_or(self.step);
    }

    /// The objective's own weights for so many routes, with no price on faults yet.
    pub fn weights(&self, problem: &Problem, routes: usize) -> Weights {
        let time_per_cost = self.time_per_size / self.cost_per_size;
        let (length, time) = match problem.objective {
            Objective::Length => (1.0, 0.0),
            Objective::Duration => (tuning::LENGTH_BESIDE_TIME * time_per_cost, 1.0),
            Objective::Makespan if problem.routes.len() == 1 => {
                (tuning::LENGTH_BESIDE_TIME * time_per_cost, 1.0)
            }
            Objective::Makespan => {
                let time = tuning::TIME_BESIDE_MAKESPAN[usize::from(problem.has_unlike_vehicles())]
                    / routes.max(1) as f64;
                (tuning::LENGTH_BESIDE_TIME * time * time_per_cost, time)
            }
            Objective::Penalty if problem.has_dues => {
                (tuning::LENGTH_BESIDE_LATENESS * self.weight * time_per_cost, 0.0)
            }
            // Short routes leave room for more jobs.
            Objective::Penalty => {
                let room = self.cost + self.service / time_per_cost;
                let price = if self.skip_cost > 0.0 { self.skip_cost } else { tuning::TIE_BREAK };
                (tuning::LENGTH_BESIDE_SKIPS * price / room, 0.0)
            }
        };
        let faults = Default::default();
        Weights { length, time, target: 0.0, curvature: 0.0, faults, unserved: tuning::UNSERVED }
    }

    /// The usual energy of a unit of size under these weights, on so many routes.
    pub fn rate(&self, problem: &Problem, weights: &Weights, routes: usize) -> f64 {
        let shared = if weights.curvature > 0.0 { 1.0 / routes.max(1) as f64 } else { 0.0 };
        let dues = if problem.has_dues { tuning::DUE_WEIGHTS_AT_STAKE * self.weight } else { 0.0 };
        weights.length * self.cost_per_size + (weights.time + shared + dues) * self.time_per_size
    }

    /// The lowest price of each fault at this rate.
    pub fn lightest(&self, rate: f64) -> [f64; 4] {
        let (energy, [missing, warp, overload, overlength]) = (rate * self.step, tuning::LIGHTEST);
        let prices =
            [missing, warp / (self.travel + self.service), overload, overlength / self.cost];
        prices.map(|price| price * energy)
    }
}

/// The mean of the middle half of the values above 0, which outliers do not move.
fn middle_mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.filter(|&value| value > 0.0).collect();
    values.sort_unstable_by(f64::total_cmp);
    let middle = &values[values.len() / 4..values.len() - values.len() / 4];
    (!middle.is_empty()).then(|| middle.iter().sum::<f64>() / middle.len() as f64)
}
