//! First plans: from the caller's hints, from the plain solve, and by dispatching.

use super::bounds::Bounds;
use super::problem::{Problem, Timing};
use super::record::Record;
use super::relaxation::Relaxation;
use super::search::{Dispatcher, Search, Setting};
use super::tuning::{self, Priority};
use crate::model::options::Objective;
use crate::plain::{InnerResult, InnerSolve};
use crate::run::{Report, Run, Session};
use crate::{City, Error, Result, StopReason, groups};

pub struct Starter<'s, 'p> {
    pub setting: Setting<'p>,
    search: Search<'p>,
    pub record: &'s mut Record,
}

/// What a plain solve has come to.
pub struct PlainOutcome {
    pub result: InnerResult,
    pub order: Vec<City>,
    /// Whether its tour is a plan that is worth just its length.
    pub is_plan: bool,
    /// Whether the best plan is as good as its tour, or nearly.
    pub is_matched: bool,
}

impl<'s, 'p> Starter<'s, 'p> {
    pub fn new(setting: Setting<'p>, record: &'s mut Record, run: &mut Run) -> Result<Self> {
        Ok(Self { setting, search: Search::new(setting, run.random.bits())?, record })
    }

    /// Offers a hint as a whole plan, and again after a search around what that has changed.
    pub fn take_hint(&mut self, hint: &[City], run: &mut Run) -> Result<()> {
        self.repair(hint, |_| false, run)?;
        self.settle(run)
    }

    fn repair(
        &mut self,
        hint: &[City],
        is_dropped: impl Fn(City) -> bool,
        run: &mut Run,
    ) -> Result<bool> {
        self.search.repair(hint, is_dropped, run.clock());
        self.record.offer(&mut self.search.plan, run)
    }

    fn settle(&mut self, run: &mut Run) -> Result<()> {
        let stops = self.search.repaired_stops();
        if stops > 0 && !run.should_stop() {
            let work = tuning::settling_work(stops, self.setting.problem.size());
            let in_time = run
                .seconds_left()
                .map_or(u64::MAX, |left| (1e9 * tuning::SETTLING_SHARE * left) as u64);
            self.search.settle(work.min(in_time), run.clock());
            self.record.offer(&mut self.search.plan, run)?;
        }
        Ok(())
    }

    /// Tries the dispatching rules that suit the problem, as far as they have time.
    pub fn dispatch(&mut self, run: &mut Run) -> Result<()> {
        let (problem, clock) = (self.setting.problem, run.clock());
        let rules: &[Priority] = match () {
            _ if problem.has_dues
                && (problem.timing == Timing::Walked || self.setting.scales.service > 0.0) =>
            {
                &tuning::DUE_PRIORITIES
            }
            _ if problem.has_waiting || problem.has_deadlines => &tuning::WINDOW_PRIORITIES,
            _ => &tuning::WINDOW_PRIORITIES[..1],
        };
        let has_skips = problem.groups.skip_costs().next().is_some();
        let tries =
            rules.iter().map(|&rule| (rule, true)).chain(has_skips.then_some((rules[0], false)));
        let (began, allowed) =
            (clock.seconds(), run.seconds_left().map(|left| tuning::DISPATCH_SHARE * left));
        let first_work = clock.work();
        for (count, (rule, visits_optional)) in tries.enumerate() {
            let has_had_enough = match allowed {
                Some(allowed) => clock.seconds() - began > allowed,
                None => clock.work() - first_work > tuning::MOST_DISPATCH_WORK,
            };
            if count > 0
                && (clock.expired()
                    || self.record.has_plan() && (has_had_enough || run.should_stop()))
            {
                break;
            }
            let seconds = allowed.map_or(f64::INFINITY, |allowed| allowed);
            let order =
                Dispatcher::new(self.setting, rule, seconds, visits_optional)?.dispatch(clock);
            self.repair(&order, |_| false, run)?;
        }
        if !self.record.has_plan() && problem.routes.len() == 1 && !clock.expired() {
            // Insertion by deadlines suits windows that leave no room for a greedy choice.
            self.repair(&[0], |_| false, run)?;
        }
        Ok(())
    }

    /// Solves the relaxation in so much of the time left, and makes plans of its tours. `None` if it
    /// has found none.
    pub fn solve_plain(
        &mut self,
        session: &Session,
        relaxation: &Relaxation,
        bounds: &mut Bounds,
        (share, ends_by_own_rule): (f64, bool),
        run: &mut Run,
    ) -> Result<Option<PlainOutcome>> {
        let problem = self.setting.problem;
        let mut inner = InnerSolve::new(session, &relaxation.instance);
        inner.share = share;
        inner.ends_by_own_rule = ends_by_own_rule;
        inner.wants_guide = problem.routes.len() == 1;
        // The search under the rules needs iterations too.
        let left = run.settings.iterations.map(|most| most.saturating_sub(run.iterations()));
        inner.options.settings.iterations =
            left.map(|left| if ends_by_own_rule { left / 2 } else { left });
        if let Some(tour) =
            relaxation.tour_of(&self.record.order).ok().flatten().filter(|_| self.record.has_plan())
        {
            inner.options.add_start_tour(&tour);
        }
        let (mut taken, mut failure) = (f64::INFINITY, Ok(()));
        let mut hook = |Report { new_plan, length, lower_bound, .. }: Report| {
            let meets_target = run.settings.target_length.is_some_and(|target| length <= target);
            let is_news = length < taken - tuning::NEWS * taken.abs()
                || taken == f64::INFINITY
                || meets_target;
            if let Some(tour) = new_plan.filter(|_| is_news && length < f64::INFINITY) {
                taken = length;
                let order = relaxation.order_of(problem, tour);
                failure = order.and_then(|order| self.repair(&order, |_| false, run).map(drop));
            }
            self.raise(relaxation, bounds, lower_bound, run);
            (failure.is_err() || run.should_stop()).then(|| run.stop_reason())
        };
        let result = match relaxation.instance.has_choices() {
            true => inner.solve_by(groups::solve, Some(&mut hook)),
            false => inner.solve(Some(&mut hook)),
        };
        failure?;
        match result {
            Ok(result) => self.take_plain(result, relaxation, bounds, run).map(Some),
            Err(Error::Infeasible(_)) if !relaxation.is_bound => Ok(None),
            Err(Error::NoTourFound(_) | Error::OutOfMemory(_)) => Ok(None),
            Err(Error::Infeasible(_)) if problem.has_vehicles => {
                self.record.raise_bound(f64::INFINITY, run);
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn raise(
        &mut self,
        relaxation: &Relaxation,
        bounds: &mut Bounds,
        lower_bound: f64,
        run: &mut Run,
    ) {
        if relaxation.is_bound && relaxation.sum_of(lower_bound) > bounds.sum {
            bounds.sum = relaxation.sum_of(lower_bound);
            self.record.raise_bound(bounds.value(self.setting.problem), run);
        }
    }

    fn take_plain(
        &mut self,
        result: InnerResult,
        relaxation: &Relaxation,
        bounds: &mut Bounds,
        run: &mut Run,
    ) -> Result<PlainOutcome> {
        let (problem, outcome) = (self.setting.problem, &result.outcome);
        let mut order = relaxation.order_of(problem, &outcome.plan)?;
        let is_sum = relaxation.is_bound
            && (problem.routes.len() == 1 || problem.objective != Objective::Makespan);
        let sum = relaxation.sum_of(result.length);
        let is_within = |value: f64, share: f64| is_sum && value <= sum + share * sum.abs();
        run.add_iterations(outcome.iterations);
        self.raise(relaxation, bounds, outcome.lower_bound, run);

        if problem.is_trimmed {
            self.search.trim_order(&order, run.clock());
            order = self.search.plan.order();
        }
        self.repair(&order, |_| false, run)?;
        let worth = self.search.plan.exact_worth()?.filter(|_| self.search.repaired_stops() == 0);
        let is_plan = worth.is_some_and(|worth| is_within(worth.value, tuning::SAME_SUM));
        if is_plan
            && outcome.stop_reason == StopReason::Optimal
            && problem.offset.abs() < super::problem::LARGEST_WHOLE
        {
            let is_exact = outcome.lower_bound >= result.length;
            self.record.prove(
                if is_exact { f64::INFINITY } else { relaxation.sum_of(outcome.lower_bound) },
                run,
            );
        }
        if !is_plan {
            self.settle(run)?;
            self.try_variants(&order, run)?;
        }
        let is_matched = is_within(self.record.worth.value, tuning::NEARLY_PLAIN_EXCESS);
        Ok(PlainOutcome { result, order, is_plan, is_matched })
    }

    /// Other repairs of a plain tour: with all its timed stops put in anew, and in reverse.
    fn try_variants(&mut self, order: &[City], run: &mut Run) -> Result<()> {
        let problem = self.setting.problem;
        if problem.routes.len() > 1 {
            return Ok(());
        }
        let reversed: Vec<City> =
            order[..1].iter().chain(order[1..].iter().rev()).copied().collect();
        let tries = [(order, true), (&reversed[..], false), (&reversed[..], true)];
        for (order, drops_timed) in
            tries.into_iter().take(if problem.networks[0].is_symmetric { 3 } else { 1 })
        {
            if (drops_timed && !problem.has_deadlines) || run.clock().expired() {
                continue;
            }
            if self.repair(
                order,
                |stop| drops_timed && is_timed(problem, stop, f64::INFINITY),
                run,
            )? {
                self.settle(run)?;
            }
        }
        Ok(())
    }
}

/// Whether a job opens late, or closes or is due before `end`.
fn is_timed(problem: &Problem, job: City, end: f64) -> bool {
    let visit = &problem.timetables[0].visits[job as usize];
    problem.timing != Timing::None
        && (visit.span.earliest > problem.origin || visit.span.latest.min(visit.due.time) < end)
}

/// Whether so few stops of a lone route are bound, if it takes until `end`, that a plain tour is worth
/// repairing.
pub fn is_nearly_plain(problem: &Problem, end: f64) -> bool {
    let is_bound = |&job: &City| is_timed(problem, job, end) || problem.order.binds(job);
    let kind = &problem.kinds[0];
    let limits_all = problem.has_choices()
        && (kind.shift.window.latest < end || kind.max_length < f64::INFINITY);
    problem.routes.len() == 1
        && !problem.is_trimmed
        && (problem.objective != Objective::Penalty || !problem.has_dues)
        && !limits_all
        && tuning::is_nearly_plain(problem.size(), problem.jobs().filter(is_bound).count())
}
