//! Bounds that hold for any problem of routes: from the cheapest leg into each job, the vehicles
//! that the loads need, the farthest job, and the lateness of the best order on a simpler machine.

mod entries;
mod lateness;
mod reach;

pub(super) use entries::Entries;
pub(super) use reach::Reach;

use super::problem::{LARGEST_WHOLE, Problem};
use super::summaries::{Leg, MISSING};
use super::tuning;
use crate::base::{Clock, StableSort};
use crate::model::options::Objective;
use crate::{City, Result};

/// Sums of floats err by less than this share.
const ROUNDING: f64 = 1e-12;

/// What the parts of a plan come to at least.
pub struct Bounds {
    pub entries: Entries,
    pub fewest_routes: usize,
    /// The legs with the skip costs and the fixed costs, or under an objective of time the sum of
    /// the routes' durations. A relaxation may raise it.
    pub sum: f64,
    /// The other parts of the objective.
    beside: f64,
    /// From the origin.
    last_end: f64,
    is_whole: bool,
}

impl Bounds {
    pub fn new(problem: &Problem, entries: Entries, clock: &Clock) -> Result<Self> {
        let fewest_routes = fewest_routes(problem, &entries);
        let fixed_costs = fixed_costs(problem);
        let rounds = if entries.are_exact { tuning::LATENESS_ROUNDS } else { 2 };
        let lateness = lateness::least(problem, &entries.sequence, rounds, clock)
            + late_return(problem, &entries);
        let (sum, beside) = if problem.objective == Objective::Length {
            let skip = |group| problem.groups.skip_cost(group).unwrap_or(f64::INFINITY);
            (
                least_sum(problem, &entries, fewest_routes, |leg| leg.cost, skip, &fixed_costs),
                lateness,
            )
        } else {
            let skip = |group| problem.groups.skip_cost(group).map_or(f64::INFINITY, |_| 0.0);
            let fixed: f64 = fixed_costs[..fewest_routes].iter().sum();
            let sum = least_sum(problem, &entries, fewest_routes, |leg| leg.time, skip, &[]);
            (sum, lateness + fixed + least_skips(problem, &entries))
        };
        let last_end = match problem.objective {
            Objective::Makespan if fewest_routes == 0 => -problem.origin,
            Objective::Makespan => last_end(problem, &entries, clock)?,
            _ => 0.0,
        };
        let is_whole = entries.are_exact && problem.is_whole();
        Ok(Self { entries, fewest_routes, sum, beside, last_end, is_whole })
    }

    /// What no plan is worth less than.
    pub fn value(&self, problem: &Problem) -> f64 {
        let main = match problem.objective {
            _ if self.sum == f64::INFINITY => return self.sum,
            Objective::Length | Objective::Duration => self.sum,
            Objective::Makespan if self.fewest_routes == 0 => self.last_end,
            Objective::Makespan => self.last_end.max(self.sum / problem.routes.len() as f64),
            Objective::Penalty => 0.0,
        };
        let origin = if problem.is_time_driven() {
            problem.origin * f64::EPSILON * problem.size() as f64
        } else {
            0.0
        };
        let value = main + self.beside;
        let lowered = value - ROUNDING * (main.abs() + self.beside.abs()) - origin;
        match () {
            _ if !value.is_finite() => value,
            _ if self.is_whole && value.abs() < LARGEST_WHOLE => lowered.ceil(),
            _ => lowered,
        }
    }
}

/// The least lateness of a lone route at its end.
fn late_return(problem: &Problem, entries: &Entries) -> f64 {
    let (due, work) =
        (problem.timetables[0].visits[0].due, needed_sum(problem, |job| entries.least(job).time));
    let end = problem.origin + work + entries.back.time;
    let counts = problem.routes.len() == 1 && work > 0.0 && end.is_finite();
    if counts { due.weight * (end - due.forgiven).max(0.0) } else { 0.0 }
}

/// Of each vehicle that a plan may use next, those that must be used first.
fn fixed_costs(problem: &Problem) -> Vec<f64> {
    let kinds = problem.routes.iter().map(|&kind| &problem.kinds[kind as usize]);
    let mut costs: Vec<_> = kinds.map(|kind| (!kind.must_be_used, kind.fixed_cost)).collect();
    costs.stable_sort_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)));
    costs.into_iter().map(|cost| cost.1).collect()
}

/// The least that the groups which must be served have of something.
pub fn needed_sum(problem: &Problem, of: impl Fn(City) -> f64) -> f64 {
    let least = |group| problem.groups.cities(group).map(&of).fold(f64::INFINITY, f64::min);
    problem.groups.needed().skip(problem.kinds.len()).map(least).sum()
}

fn fewest_routes(problem: &Problem, entries: &Entries) -> usize {
    let kinds = || problem.routes.iter().map(|&kind| &problem.kinds[kind as usize]);
    let has_needed =
        !problem.has_vehicles || problem.groups.needed().nth(problem.kinds.len()).is_some();
    let mut fewest = kinds().filter(|kind| kind.must_be_used).count().max(usize::from(has_needed));
    for dimension in 0..problem.dimensions {
        let load = needed_load(problem, dimension);
        fewest = fewest.max(routes_for(load, kinds().map(|kind| kind.capacity[dimension])));
    }
    if problem.has_deadlines {
        let work = needed_sum(problem, |job| entries.least(job).time);
        fewest = fewest.max(routes_for(work, kinds().map(|kind| kind.shift.length())));
    }
    fewest
}

/// How many of these sizes it takes to hold so much.
fn routes_for(need: f64, sizes: impl Iterator<Item = f64>) -> usize {
    let mut sizes: Vec<f64> = sizes.collect();
    sizes.sort_unstable_by(|one, other| other.total_cmp(one));
    let sums = sizes.iter().scan(0.0, |sum, size| Some(std::mem::replace(sum, *sum + size)));
    sums.take_while(|&held| held < need * (1.0 - ROUNDING)).count()
}

/// What all routes together start with or end with at least, whichever is more.
pub fn needed_load(problem: &Problem, dimension: usize) -> f64 {
    let load = |job: City| problem.loads(job)[dimension];
    let supply = |job: City| {
        if problem.order.bundle(job).is_empty() { load(job).demand + load(job).change } else { 0.0 }
    };
    needed_sum(problem, |job| load(job).demand).max(needed_sum(problem, supply))
}

/// Each group is entered from a job or skipped, but for the first of each route. `fixed_costs` may
/// be empty.
fn least_sum(
    problem: &Problem,
    entries: &Entries,
    fewest_routes: usize,
    measure: impl Fn(Leg) -> f64,
    skip_cost: impl Fn(u32) -> f64,
    fixed_costs: &[f64],
) -> f64 {
    // For each group: its cost within a route, and as the first of one.
    let mut costs = Vec::new();
    for group in problem.job_groups() {
        let least = |legs: &[Leg]| {
            problem
                .groups
                .cities(group)
                .map(|job| measure(legs[job as usize]))
                .fold(f64::INFINITY, f64::min)
        };
        let (inner, first) =
            (least(&entries.from_jobs).min(skip_cost(group)), least(&entries.from_terminals));
        let inner = if inner == f64::INFINITY { first } else { inner };
        if !inner.is_finite() {
            return inner;
        }
        costs.push((inner, first + measure(entries.back)));
    }
    costs.sort_unstable_by(|one, other| (one.1 - one.0).total_cmp(&(other.1 - other.0)));
    // Only the chosen costs are added: a huge one that cancels would take the others' digits.
    let mut sum = if costs.len() < fewest_routes { f64::INFINITY } else { 0.0 };
    for (routes, (inner, first)) in costs.into_iter().enumerate() {
        let first = first + fixed_costs.get(routes).unwrap_or(&0.0);
        let is_first = routes < fewest_routes || routes < problem.routes.len() && first < inner;
        sum += if is_first { first } else { inner };
    }
    let empty = problem.networks[0].leg(0, 0);
    if problem.has_vehicles || empty.cost >= MISSING {
        return sum;
    }
    sum.min(measure(empty) + problem.job_groups().map(skip_cost).sum::<f64>())
}

/// The skip costs of what does not fit into the routes' lengths or shifts, as a fractional knapsack.
fn least_skips(problem: &Problem, entries: &Entries) -> f64 {
    let (groups, kinds) =
        (&problem.groups, || problem.routes.iter().map(|&kind| &problem.kinds[kind as usize]));
    let unavoidable = |room: f64, measure: &dyn Fn(Leg) -> f64| {
        let size = |job| measure(entries.least(job));
        if room == f64::INFINITY
            || problem.jobs().any(|job| size(job) < 0.0)
            || measure(entries.back) < 0.0
        {
            return 0.0;
        }
        let least_size = |group| groups.cities(group).map(size).fold(f64::INFINITY, f64::min);
        let prize =
            |group| Some((groups.skip_cost(group).filter(|&cost| cost > 0.0)?, least_size(group)));
        let mut prizes: Vec<(f64, f64)> = problem.job_groups().filter_map(prize).collect();
        prizes.sort_unstable_by(|one, other| (one.1 / one.0).total_cmp(&(other.1 / other.0)));
        let mut room = (room - needed_sum(problem, size)).max(0.0);
        let lost = prizes.iter().map(|&(prize, size)| {
            let share = if size <= room { 1.0 } else { room / size };
            room = (room - size).max(0.0);
            prize * (1.0 - share - ROUNDING).max(0.0)
        });
        lost.sum()
    };
    let length: f64 = kinds().map(|kind| kind.max_length).sum();
    let time = kinds().map(|kind| kind.shift.length()).sum();
    let negative: f64 = groups.skip_costs().map(|cost| cost.min(0.0)).sum();
    negative + unavoidable(length, &|leg| leg.cost).max(unavoidable(time, &|leg| leg.time))
}

/// The end of the route through the job that keeps any vehicle longest.
fn last_end(problem: &Problem, entries: &Entries, clock: &Clock) -> Result<f64> {
    let mut ends = vec![f64::INFINITY; problem.size()];
    for (terminal, kind) in (0..).zip(&problem.kinds) {
        let reach = Reach::in_time(problem, terminal, entries, clock)?;
        for job in problem.jobs().filter(|&job| kind.allows(job)) {
            ends[job as usize] = ends[job as usize].min(reach.end_through(problem, terminal, job));
        }
    }
    let least = |group| {
        problem.groups.cities(group).map(|job| ends[job as usize]).fold(f64::INFINITY, f64::min)
    };
    let needed = problem.groups.needed().skip(problem.kinds.len());
    Ok(needed.map(least).fold(problem.origin, f64::max) - problem.origin)
}
