//! First plans by a dispatching rule: a route goes on to the job of the highest priority that fits.
//!
//! With due dates the priority is the apparent tardiness cost with setups (ATCS; Lee, Bhaskaran and
//! Pinedo 1997), in logarithms. Without, it is nearest neighbour in size or in time.

use super::Setting;
use crate::base::{Clock, memory};
use crate::model::options::Objective;
use crate::routes::plan::{Gauge, Walker};
use crate::routes::problem::Timing;
use crate::routes::summaries::{MISSING, earlier, later};
use crate::routes::tuning::{self, Priority};
use crate::{City, Result};

pub struct Dispatcher<'p> {
    setting: Setting<'p>,
    /// How many of the most urgent jobs it compares.
    width: usize,
    /// The jobs that may come next, the most urgent last. Some may have been served.
    ready: Vec<City>,
    is_served: Vec<bool>,
    /// By stop and by set: the predecessors whose groups are still to be served.
    waits: Vec<u32>,
    set_waits: Vec<u32>,
    /// By stop.
    merits: Vec<f64>,
    most_merit: f64,
    priority: Priority,
    /// The work since the clock was last charged.
    work: usize,
}

impl<'p> Dispatcher<'p> {
    /// It plans to take at most so many seconds. Without `visits_optional` it leaves out all that
    /// may be skipped.
    pub fn new(
        setting: Setting<'p>,
        priority: Priority,
        seconds: f64,
        visits_optional: bool,
    ) -> Result<Self> {
        let Setting { problem, neighbours, .. } = setting;
        let (n, order) = (problem.size(), &problem.order);
        let each = n * (problem.networks[0].leg_work() + tuning::DISPATCH_WORK);
        let [least, most] = tuning::DISPATCH_WIDTHS;
        let is_spatial = neighbours.is_indexed() && !problem.has_dues && !problem.has_waiting;
        let width =
            if is_spatial { least } else { ((1e9 * seconds) as usize / each).clamp(least, most) };
        let merits = memory::collect((0..n as City).map(|stop| merit(&setting, stop)))?;
        let mut this = Self {
            setting,
            width,
            ready: Vec::new(),
            is_served: memory::filled(false, problem.groups.count())?,
            waits: memory::filled(0, n)?,
            set_waits: memory::filled(0, order.sets.len())?,
            most_merit: merits.iter().copied().fold(f64::NEG_INFINITY, later),
            merits,
            priority: in_units(priority, &setting),
            work: 40 * n,
        };
        this.count_waits(visits_optional);
        this.ready = neighbours.rough_order(problem)?;
        this.ready.retain(|&job| this.waits[job as usize] == 0);
        this.ready.reverse();
        Ok(this)
    }

    /// A job that is left to insertion waits for ever.
    fn count_waits(&mut self, visits_optional: bool) {
        let (problem, order) = (self.setting.problem, &self.setting.problem.order);
        for job in problem.jobs() {
            let is_optional = problem.groups.skip_cost(problem.groups.of(job)).is_some();
            // Insertion sees to whatever ties a stop to others on its route.
            let is_left = if problem.routes.len() > 1 {
                order.binds(job)
            } else {
                !order.bundle(job).is_empty()
                    && (!problem.is_needed[job as usize] || problem.dimensions > 0)
            };
            let is_out = is_left
                || problem.ties(job) == [false, true]
                || is_optional && (!visits_optional || order.binds(job));
            self.waits[job as usize] += u32::from(is_out);
            if !is_optional && !is_left {
                self.count_as_awaited(job);
            }
        }
        for job in problem.jobs() {
            let is_held =
                |&&(set, side): &&(u32, usize)| side == 1 && self.set_waits[set as usize] > 0;
            self.waits[job as usize] +=
                order.memberships(job).iter().filter(is_held).count() as u32;
        }
    }

    fn count_as_awaited(&mut self, job: City) {
        let order = &self.setting.problem.order;
        order.successors(job).iter().for_each(|&next| self.waits[next as usize] += 1);
        let sets = order.memberships(job).iter().filter(|membership| membership.1 == 0);
        sets.for_each(|&(set, _)| self.set_waits[set as usize] += 1);
    }

    /// An order that breaks no rule. It lacks the jobs that found no place.
    pub fn dispatch(mut self, clock: &Clock) -> Vec<City> {
        let problem = self.setting.problem;
        let mut routes: Vec<(Walker, Vec<City>)> =
            problem.routes.iter().map(|&kind| (Walker::new(problem, kind), vec![kind])).collect();
        for job in problem.jobs().filter(|&job| problem.ties(job)[0]) {
            let is_free =
                |route: &&mut (Walker, Vec<City>)| route.1.len() == 1 && route.0.fits(job);
            if let Some(route) =
                routes.iter_mut().find(is_free).filter(|_| self.waits[job as usize] == 0)
            {
                self.serve(job, route);
            }
        }
        // Where time counts, the route that is free first goes on; else they are filled in turn.
        let goes_by_time = problem.has_dues || problem.objective == Objective::Makespan;
        let mut open: Vec<usize> = (0..routes.len()).rev().collect();
        while !open.is_empty() && !self.ready.is_empty() {
            let time = |at: &usize| routes[open[*at]].0.progress.moment.time;
            let first = if goes_by_time { 0 } else { open.len() - 1 };
            let at =
                (first..open.len()).rev().min_by(|a, b| time(a).total_cmp(&time(b))).unwrap_or(0);
            let route = &mut routes[open[at]];
            match self.choose(&route.0) {
                Some(job) => self.serve(job, route),
                None if route.1.len() > 1 => _ = open.remove(at),
                None => {
                    let kind = route.1[0];
                    open.retain(|&other| routes[other].1 != [kind]);
                }
            }
            self.work += 50 + 2 * (open.len() - first.min(open.len()));
            if self.work > tuning::LOOK_WORK as usize
                && clock.expired_after(std::mem::take(&mut self.work))
            {
                self.width = tuning::DISPATCH_WIDTHS[0];
            }
        }
        clock.charge(self.work);
        routes.into_iter().flat_map(|route| route.1).collect()
    }

    fn choose(&mut self, walker: &Walker) -> Option<City> {
        let Setting { problem, neighbours, .. } = self.setting;
        let kind = &problem.kinds[walker.terminal as usize];
        let (network, visits) =
            (&problem.networks[kind.network], &problem.timetables[kind.timetable].visits);
        let gauge = Gauge::new(problem, network, MISSING);
        let Priority { size, wait, slack } = self.priority;
        let counts_service = problem.timetables.len() > 1 && problem.is_time_driven();
        let mut best = (f64::NEG_INFINITY, None);
        let mut consider = |job: City| {
            let leg = network.leg(walker.last, job);
            let mut score = self.merits[job as usize] - size * gauge.of(leg);
            if problem.timing != Timing::None && score > best.0 {
                let (visit, arrival) =
                    (&visits[job as usize], walker.progress.moment.time + leg.time);
                let due = earlier(visit.span.latest, visit.due.time - visit.span.duration);
                score -= wait * later(visit.span.earliest - arrival, 0.0);
                score -= slack * earlier(later(due - arrival, 0.0), tuning::FARTHEST_SLACK / slack);
                score -= if counts_service {
                    visit.span.duration * size / self.setting.scales.time_per_size
                } else {
                    0.0
                };
            }
            if score > best.0 && walker.fits(job) {
                best = (score, Some(job));
            }
            best
        };
        let is_open = |job: City| {
            !self.is_served[problem.groups.of(job) as usize] && self.waits[job as usize] == 0
        };
        let mut steps = 0;
        if neighbours.is_indexed() && !problem.is_terminal(walker.last) {
            let near = neighbours.near(problem, walker.last, &mut steps);
            near.iter().filter(|&&job| is_open(job)).for_each(|&job| _ = consider(job));
        }
        // Served jobs are swept out of the part that is looked at.
        let (mut read, mut write) = (self.ready.len(), self.ready.len());
        let mut is_found = false;
        while read > 0
            && self.ready.len() - write
                < self.width * if is_found { 1 } else { tuning::DISPATCH_PATIENCE }
        {
            read -= 1;
            let job = self.ready[read];
            if is_open(job) {
                write -= 1;
                self.ready[write] = job;
                let (score, found) = consider(job);
                is_found = found.is_some();
                // The jobs beyond it are due later still.
                let left = visits[job as usize].due.time - walker.progress.moment.time;
                if problem.has_dues
                    && left < f64::INFINITY
                    && self.most_merit - slack * left + tuning::PRIORITY_MARGIN < score
                {
                    break;
                }
            }
        }
        self.work += (self.ready.len() - read) * (network.leg_work() + tuning::DISPATCH_WORK)
            + steps * tuning::STEP_WORK;
        self.ready.drain(read..write);
        best.1
    }

    fn serve(&mut self, job: City, (walker, stops): &mut (Walker, Vec<City>)) {
        let (problem, order) = (self.setting.problem, &self.setting.problem.order);
        let group = problem.groups.of(job);
        walker.go_to(job);
        stops.push(job);
        self.is_served[group as usize] = true;
        let is_awaited = problem.groups.skip_cost(group).is_none() && problem.routes.len() == 1;
        for member in problem.groups.cities(group).filter(|_| is_awaited) {
            order.successors(member).iter().for_each(|&next| self.release(next));
            for &(set, _) in order.memberships(member).iter().filter(|membership| membership.1 == 0)
            {
                self.set_waits[set as usize] = self.set_waits[set as usize].wrapping_sub(1);
                let after = order.sets[set as usize][1].iter().rev();
                let is_done = self.set_waits[set as usize] == 0;
                after.take_while(|_| is_done).for_each(|&next| self.release(next));
            }
        }
    }

    fn release(&mut self, job: City) {
        self.waits[job as usize] = self.waits[job as usize].wrapping_sub(1);
        if self.waits[job as usize] == 0 {
            self.ready.push(job);
        }
    }
}

/// What a stop's weight or its skip cost adds to its priority.
fn merit(Setting { problem, scales, .. }: &Setting, stop: City) -> f64 {
    let visit = &problem.timetables[0].visits[stop as usize];
    if problem.has_dues {
        let weight = visit.due.weight.max(tuning::TIE_BREAK * scales.weight);
        return (weight / (visit.span.duration + scales.travel)).ln();
    }
    let [least, most] = tuning::PRIZE_RATIOS;
    match problem.groups.skip_cost(problem.groups.of(stop)) {
        Some(prize) if scales.skip_cost > 0.0 => (prize / scales.skip_cost).clamp(least, most).ln(),
        _ => 0.0,
    }
}

/// For a unit of the problem's own. ATCS measures by the mean setup and the mean service.
fn in_units(priority: Priority, Setting { problem, scales, .. }: &Setting) -> Priority {
    let (size, time) = if problem.has_dues && scales.service > 0.0 {
        (scales.mean_size, scales.travel + scales.service)
    } else {
        (scales.travel / scales.time_per_size, scales.travel)
    };
    Priority {
        size: priority.size / size,
        wait: priority.wait / time,
        slack: priority.slack / time,
    }
}
