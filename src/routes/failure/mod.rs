//! Why there is no plan, in the caller's terms.

mod conflict;
mod overload;

use super::bounds::{Entries, Reach, needed_load};
use super::problem::{Problem, Stops};
use super::record::Record;
use super::summaries::Progress;
use crate::base::{Clock, StableSort};
use crate::model::instance::Calendar;
use crate::problem::infeasible;
use crate::run::Run;
use crate::{City, Error, Result};

/// A message lists so many, and counts the rest.
const MOST_NAMED: usize = 10;

#[derive(Clone, Copy)]
pub struct Failure<'a> {
    pub stops: &'a Stops<'a>,
    pub problem: &'a Problem<'a>,
}

impl Failure<'_> {
    /// Fails if the fleet plainly cannot do the work. With exact `entries` it looks further.
    pub fn check(&self, entries: &Entries, clock: &Clock) -> Result<()> {
        if self.problem.has_vehicles {
            self.check_counts()?;
        }
        if self.problem.has_vehicles || entries.are_exact || !self.problem.timetables[0].is_simple()
        {
            self.check_each_job(entries, clock)?;
        }
        if self.problem.has_deadlines {
            self.check_overload(entries)?;
        }
        Ok(())
    }

    fn check_counts(&self) -> Result<()> {
        let (problem, instance) = (self.problem, self.stops.instance);
        let vehicles = || instance.rules.fleet.kinds.iter();
        let must_be_used: usize =
            vehicles().filter(|it| it.vehicle.must_be_used).map(|it| it.indices.len()).sum();
        let jobs = problem.job_groups().len();
        if must_be_used > jobs {
            return Err(infeasible(format!(
                "{must_be_used} vehicles must be used, but there are only {jobs} jobs"
            )));
        }
        for dimension in 0..problem.dimensions {
            let own = |vehicle: &crate::Vehicle| {
                vehicle.capacity.get(dimension).copied().unwrap_or(f64::INFINITY)
            };
            let capacity: f64 =
                vehicles().map(|it| own(&it.vehicle) * it.indices.len() as f64).sum();
            let load = needed_load(problem, dimension);
            let largest = vehicles().map(|it| own(&it.vehicle)).fold(0.0, f64::max);
            let is_one_too_large = problem.jobs().any(|job| {
                problem.is_needed[job as usize] && problem.loads(job)[dimension].highest() > largest
            });
            if load > capacity * (1.0 + 1e-9) && !is_one_too_large {
                let which = self.dimension_label(dimension);
                return Err(infeasible(format!(
                    "the loads add up to {load}{which}, but the capacity of the whole fleet is {capacity}"
                )));
            }
        }
        Ok(())
    }

    fn dimension_label(&self, dimension: usize) -> String {
        let number = dimension + self.stops.instance.first_number;
        if self.problem.dimensions > 1 { format!(" in dimension {number}") } else { String::new() }
    }

    /// Fails if no vehicle can serve some group that must be served.
    fn check_each_job(&self, entries: &Entries, clock: &Clock) -> Result<()> {
        let (problem, groups) = (self.problem, &self.problem.groups);
        let mut open: Vec<u32> = groups.needed().skip(problem.kinds.len()).collect();
        let mut reasons = Vec::new();
        for terminal in 0..problem.kinds.len() as City {
            if open.is_empty() {
                break;
            }
            let is_limited = problem.kinds[terminal as usize].max_length < f64::INFINITY;
            let time = problem
                .has_deadlines
                .then(|| Reach::in_time(problem, terminal, entries, clock))
                .transpose()?;
            let length = if is_limited {
                Reach::in_length(problem, terminal, entries, clock)?
            } else {
                None
            };
            let obstacle = |job| self.obstacle(terminal, job, time.as_ref(), length.as_ref());
            open.retain(|&group| groups.cities(group).all(|job| obstacle(job).is_some()));
            reasons.push(
                open.iter()
                    .take(MOST_NAMED)
                    .map(|&group| (group, obstacle(groups.cities(group).start)))
                    .collect::<Vec<_>>(),
            );
        }
        let Some(&group) = open.first() else { return Ok(()) };
        let reason = |terminal: usize| {
            let reason = reasons[terminal].iter().find(|it| it.0 == group)?.1.as_ref()?;
            let first =
                self.stops.instance.rules.fleet.kinds.get(terminal).map(|kind| kind.indices.start);
            Some(format!(
                "{} {reason}",
                first.map_or("the tour".into(), |it| self.stops.instance.vehicle_label(it))
            ))
        };
        let (job, reasons) = (
            self.stops.label(groups.cities(group).start),
            listed((0..reasons.len()).filter_map(reason).collect(), "; "),
        );
        let what = if problem.has_vehicles { "fits no vehicle" } else { "cannot be served" };
        Err(infeasible(format!("{job} {what}: {reasons}")))
    }

    /// What keeps a kind of vehicle from a job, whatever else it does.
    fn obstacle(
        &self,
        terminal: City,
        job: City,
        time: Option<&Reach>,
        length: Option<&Reach>,
    ) -> Option<String> {
        let (problem, vehicle) = (self.problem, self.stops.vehicle(terminal as usize));
        let kind = &problem.kinds[terminal as usize];
        if !kind.allows(job) {
            return Some("may not serve it".into());
        }
        let mut loads = problem.loads(job).iter().zip(&kind.capacity).enumerate();
        if let Some((dimension, (load, _))) =
            loads.find(|(_, (load, most))| load.highest() > **most)
        {
            let (which, most) = (self.dimension_label(dimension), vehicle.capacity[dimension]);
            return Some(format!(
                "has a capacity of {most}{which} for its load of {}",
                load.highest()
            ));
        }
        let way = length.map_or(0.0, |reach| reach.there[job as usize] + reach.back[job as usize]);
        if way > kind.max_length * (1.0 + 1e-12) {
            return Some(format!(
                "travels {} at least for it, but has a max_length of {}",
                tidy(way),
                vehicle.max_length
            ));
        }
        let (reach, leeway) = (time?, kind.shift.calendar.leeway);
        let (start, end) =
            (reach.start_at(problem, terminal, job), reach.end_through(problem, terminal, job));
        if start > leeway.above(problem.timetables[kind.timetable].span(job).latest) {
            return Some(format!("cannot be there before {start}, when its window has closed"));
        }
        let timetable = &problem.timetables[kind.timetable];
        let served = timetable.visit(Progress::at(start), 0.0, job, &kind.shift).moment;
        if !timetable.is_simple() && served.warp > leeway.of(start) {
            return Some("finds no time for it between the breaks and within its windows".into());
        }
        let latest = kind.shift.window.latest;
        (end > leeway.above(latest))
            .then(|| format!("would end at {end} at the earliest, but must by {latest}"))
    }

    pub fn check_overload(&self, entries: &Entries) -> Result<()> {
        let instance = self.stops.instance;
        let calendar = Calendar::new(instance.rules.times.breaks.iter(), instance.leeway())?;
        let Some(mut found) = overload::find(self.problem, entries, &calendar)? else {
            return Ok(());
        };
        found.jobs.stable_sort_by_key(|&job| self.stops.entries[job as usize]);
        let [from, to, work, time] = [found.from, found.to, found.work, found.time].map(tidy);
        let jobs = listed(found.jobs.iter().map(|&job| self.stops.label(job)).collect(), ", ");
        let what =
            if entries.are_exact { "with the least way to each, their work" } else { "their work" };
        Err(infeasible(format!(
            "the time from {from} to {to} is overloaded. It must hold {jobs}; {what} takes {work}, but there is time for {time}"
        )))
    }

    /// For a proof by search, which has no short reason.
    pub fn proved(&self) -> Error {
        let (problem, rules) = (self.problem, &self.stops.instance.rules);
        let is_missing = |tail, head| {
            tail != head
                && problem
                    .networks
                    .iter()
                    .any(|it| it.cost(tail, head) == super::summaries::MISSING)
        };
        let all = || 0..problem.size().min(100) as City;
        let faults = [
            (problem.has_deadlines, "misses a window"),
            (
                !(rules.precedences.is_empty() && rules.set_precedences.is_empty()),
                "breaks a precedence",
            ),
            (!rules.loads.pairs.is_empty(), "breaks a pair"),
            (problem.dimensions > 0, "exceeds a capacity"),
            (
                problem.kinds.iter().any(|kind| kind.max_length < f64::INFINITY),
                "exceeds a max_length",
            ),
            (all().any(|tail| all().any(|head| is_missing(tail, head))), "needs a missing arc"),
        ];
        let faults: Vec<&str> = faults.iter().filter(|it| it.0).map(|it| it.1).collect();
        let faults = if faults.is_empty() { "breaks a rule".into() } else { faults.join(" or ") };
        let whole = if problem.has_vehicles { "plan" } else { "order of the cities" };
        infeasible(format!("every {whole} {faults}"))
    }

    /// Says what is wrong with the plan that came closest.
    pub fn not_found(&self, record: &Record, run: &Run) -> Result<Error> {
        let (instance, order) = (self.stops.instance, &record.closest.order);
        let mut faults = String::new();
        if !order.is_empty() {
            let found =
                instance.assess(&self.stops.expand(order, true)?, self.problem.objective)?;
            let late: Vec<_> = self.late_cities(order)?;
            let others = found
                .violations
                .iter()
                .map(ToString::to_string)
                .filter(|it| !it.contains("window closes"));
            let late = (!late.is_empty()).then(|| format!("is late at {}", listed(late, ", ")));
            let others: Vec<String> = others.collect();
            let others =
                (!others.is_empty()).then(|| format!("has these faults: {}", listed(others, "; ")));
            faults = format!(
                ". The best attempt {}",
                late.into_iter().chain(others).collect::<Vec<_>>().join(", and ")
            );
        }
        Ok(Error::NoTourFound(format!(
            "the search ended ({}) before it found a tour that keeps the rules; one may exist{faults}",
            run.stop_reason().name(),
        )))
    }

    /// The stops at which an order is late, if it is put back in time after each.
    fn late_cities(&self, order: &[City]) -> Result<Vec<String>> {
        let (problem, mut late) = (self.problem, Vec::new());
        let routes = order.chunk_by(|_, &next| !problem.is_terminal(next));
        for route in routes
            .filter(|route| problem.has_deadlines && (route.len() > 1 || !problem.has_vehicles))
        {
            let mut walker = super::plan::Walker::new(problem, route[0]);
            for &stop in route[1..].iter().chain(&route[..1]) {
                let warp = walker.progress.moment.warp;
                walker.go_to(stop);
                if walker.progress.moment.warp > warp {
                    crate::memory::push(&mut late, self.stops.label(stop))?;
                }
            }
        }
        Ok(late)
    }
}

fn listed(mut items: Vec<String>, separator: &str) -> String {
    let more = items.len().checked_sub(MOST_NAMED + 1).map(|it| format!(" and {} more", it + 1));
    items.truncate(MOST_NAMED);
    items.join(separator) + &more.unwrap_or_default()
}

/// A time without the leeway that has been added to it.
fn tidy(time: f64) -> f64 {
    let digits = 10f64.powi(11 - time.abs().max(1e-9).log10().ceil().min(11.0) as i32);
    (time * digits).round() / digits
}
