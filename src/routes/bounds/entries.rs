//! The cheapest and the quickest leg into each job, by any vehicle. Every plan pays one for each job
//! that it visits.

use super::lateness::Sequence;
use crate::base::{Clock, memory};
use crate::model::options::Objective;
use crate::routes::plan::Walker;
use crate::routes::problem::{Network, Problem};
use crate::routes::search::Neighbours;
use crate::routes::summaries::{Leg, MISSING, earlier, later};
use crate::{City, Result};

const NO_LEG: Leg = Leg { cost: f64::INFINITY, time: f64::INFINITY };

pub struct Entries {
    /// By stop. A time runs until the stop's service ends.
    pub from_jobs: Vec<Leg>,
    pub from_terminals: Vec<Leg>,
    /// From any job to the end of its route.
    pub back: Leg,
    /// Whether all legs have been looked at.
    pub are_exact: bool,
    pub(super) sequence: Sequence,
}

impl Entries {
    /// From what is known without a look at the legs between jobs.
    pub fn known(problem: &Problem) -> Result<Self> {
        let floor = |network: &Network| {
            let cost = if network.is_positive() { 0.0 } else { f64::NEG_INFINITY };
            memory::filled(Leg { cost, time: 0.0 }, problem.size())
        };
        Self::of(problem, &problem.networks.iter().map(floor).collect::<Result<Vec<_>>>()?, false)
    }

    /// `None` if the clock runs out.
    pub fn scanned(
        problem: &Problem,
        neighbours: &Neighbours,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let mut columns = Vec::new();
        for network in &problem.networks {
            let mut least = memory::filled(NO_LEG, problem.size())?;
            let is_indexed = Self::is_indexed(problem, neighbours);
            for job in problem.jobs() {
                let work = if is_indexed {
                    let near = neighbours.pool(problem, job, 1);
                    least[job as usize] =
                        near.iter().fold(NO_LEG, |it, &other| lower(it, network.leg(other, job)));
                    300 * near.len()
                } else {
                    let heads = problem.jobs().zip(&mut least[problem.jobs().start as usize..]);
                    heads.for_each(|(head, least)| *least = lower(*least, network.leg(job, head)));
                    problem.size() * network.leg_work()
                };
                if clock.expired_after(work) {
                    return Ok(None);
                }
            }
            columns.push(least);
        }
        Self::of(problem, &columns, true).map(Some)
    }

    /// Whether the nearest point tells the least leg.
    pub fn is_indexed(problem: &Problem, neighbours: &Neighbours) -> bool {
        neighbours.is_indexed() && problem.networks.len() == 1 && problem.networks[0].is_symmetric
    }

    /// `columns` has the least legs between jobs in each network.
    fn of(problem: &Problem, columns: &[Vec<Leg>], are_exact: bool) -> Result<Self> {
        let n = problem.size();
        let (mut from_jobs, mut from_terminals) =
            (memory::filled(NO_LEG, n)?, memory::filled(NO_LEG, n)?);
        let mut back = NO_LEG;
        for (terminal, kind) in (0..).zip(&problem.kinds) {
            let (network, timetable) =
                (&problem.networks[kind.network], &problem.timetables[kind.timetable]);
            let served = |leg: Leg, stop: City| Leg {
                time: leg.time + timetable.span(stop).duration,
                ..leg
            };
            for job in problem.jobs().filter(|&job| kind.allows(job)) {
                let (at, floor) = (job as usize, columns[kind.network][job as usize]);
                let leg = |tail, head| if are_exact { network.leg(tail, head) } else { floor };
                from_jobs[at] = lower(from_jobs[at], served(floor, job));
                from_terminals[at] = lower(from_terminals[at], served(leg(terminal, job), job));
                back = lower(back, served(leg(job, terminal), terminal));
            }
        }
        let mut this =
            Self { from_jobs, from_terminals, back, are_exact, sequence: Sequence::default() };
        this.sequence = Sequence::new(problem, |job| this.least(job).time);
        Ok(this)
    }

    #[inline]
    pub fn least(&self, job: City) -> Leg {
        lower(self.from_jobs[job as usize], self.from_terminals[job as usize])
    }

    /// What a lone route that has visited these jobs, and one at least, has yet to add to the
    /// objective. Under an objective of time, that includes its time so far.
    pub fn rest(&self, problem: &Problem, walker: &Walker, visited: u64) -> f64 {
        let (groups, visits, first) =
            (&problem.groups, &problem.timetables[0].visits, problem.jobs().start);
        let (moment, is_open) =
            (walker.progress.moment, |job: City| visited >> (job - first) & 1 == 0);
        let counted =
            |leg: Leg| if problem.objective == Objective::Length { leg.cost } else { 0.0 };
        let (mut sum, mut work, mut end) = (counted(self.back), self.back.time, moment.time);
        let mut alone = 0.0;
        for group in problem.job_groups().filter(|&group| groups.cities(group).all(is_open)) {
            let (mut cost, mut time) =
                (groups.skip_cost(group).unwrap_or(f64::INFINITY), f64::INFINITY);
            for job in groups.cities(group) {
                let (leg, visit) = (self.from_jobs[job as usize], &visits[job as usize]);
                let done = later(moment.time + leg.time, visit.span.earliest + visit.span.duration);
                if done - visit.span.duration <= visit.span.latest * (1.0 + 1e-12)
                    && leg.cost < MISSING
                {
                    let lateness = visit.due.weight * later(done - visit.due.forgiven, 0.0);
                    let is_needed = problem.is_needed[job as usize];
                    cost = earlier(cost, counted(leg) + if is_needed { 0.0 } else { lateness });
                    time = earlier(time, leg.time);
                    (alone, end) =
                        if is_needed { (alone + lateness, later(end, done)) } else { (alone, end) };
                }
            }
            sum += cost;
            work += if groups.skip_cost(group).is_none() { time } else { 0.0 };
        }
        if sum == f64::INFINITY || problem.timing == crate::routes::problem::Timing::None {
            return sum;
        }
        let (end, kind) = (later(end + self.back.time, moment.time + work), walker.kind());
        if end > kind.shift.start + kind.shift.length() * (1.0 + 1e-12) {
            return f64::INFINITY;
        }
        let due = visits[0].due;
        sum += due.weight * later(end - due.forgiven, 0.0)
            + later(alone, self.sequence.lateness(moment.time, is_open));
        sum + match problem.objective {
            Objective::Makespan => end - problem.origin,
            Objective::Duration if problem.timetables[0].is_simple() => {
                moment.duration(kind.shift.start) + work
            }
            Objective::Duration => work,
            Objective::Length | Objective::Penalty => 0.0,
        }
    }
}

/// The lesser cost and the lesser time, of legs that exist.
#[inline(always)]
fn lower(least: Leg, leg: Leg) -> Leg {
    if leg.cost >= MISSING {
        return least;
    }
    Leg { cost: earlier(least.cost, leg.cost), time: earlier(least.time, leg.time) }
}
