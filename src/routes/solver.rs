//! The steps of a solve, the cheap ones first. Each is skipped once the run is over.

use super::bounds::{Bounds, Entries};
use super::coded::Coded;
use super::failure::Failure;
use super::plan::Plan;
use super::problem::{Problem, Stops};
use super::proof::Labelling;
use super::record::{Record, Worth};
use super::relaxation::Relaxation;
use super::schedule::{Brief, Schedule, solve_coded};
use super::search::{Descents, Neighbours, Scales, Search, Setting, is_trimmed};
use super::start::{PlainOutcome, Starter, is_nearly_plain};
use super::tuning::{self, tune};
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::plain::InnerSolve;
use crate::run::{Run, Session};
use crate::{BoundKind, City, Error, Result, StopReason, groups, plain};

pub struct Solver<'a> {
    session: &'a Session<'a>,
    stops: &'a Stops<'a>,
    pub problem: Problem<'a>,
    pub record: Record,
    neighbours: Neighbours,
    scales: Scales,
    bounds: Bounds,
    /// Orders for the first descents.
    hints: Vec<Vec<City>>,
    /// Whether the relaxation has had its turn.
    is_relaxed: bool,
}

impl<'a> Solver<'a> {
    /// Fails if there plainly is no plan.
    pub fn new(
        session: &'a Session<'a>,
        stops: &'a Stops<'a>,
        mut problem: Problem<'a>,
    ) -> Result<Self> {
        let clock = session.clock;
        if problem.size() <= tuning::STOPS_FILLED_AT_ONCE {
            problem.fill(None)?;
        }
        let entries = Entries::known(&problem)?;
        Failure { stops, problem: &problem }.check(&entries, clock)?;
        let mut neighbours = Neighbours::new(&problem, clock)?;
        let scales = Scales::new(&problem, &neighbours, clock);
        neighbours.set_size_per_time(1.0 / scales.time_per_size);
        let bounds = Bounds::new(&problem, entries, clock)?;
        clock.charge(tuning::SETUP_WORK * problem.size());
        Ok(Self {
            session,
            stops,
            problem,
            record: Record::new(),
            neighbours,
            scales,
            bounds,
            hints: Vec::new(),
            is_relaxed: false,
        })
    }

    pub fn solve(&mut self, run: &mut Run) -> Result<()> {
        self.record.raise_bound(self.bounds.value(&self.problem), run);
        let options = self.session.options;
        let given = options.start_tours.iter().chain(&options.partial_tours);
        let given = given.map(|tour| self.stops.reduce(tour)).collect::<Result<Vec<_>>>()?;
        if Labelling::is_immediate(&self.problem) {
            run.phase("labels", |run| self.solve_at_once(run))?;
        } else {
            // Going over a whole plan cannot be cut short.
            run.clock().reserve(tuning::BLIND_SECONDS_PER_STOP * self.problem.size() as f64);
            let has_sequel = self.problem.objective != Objective::Length || !given.is_empty();
            let share = if has_sequel { 1.0 - tuning::FINISHING_SHARE } else { 1.0 };
            run.for_share_of_time(share, |run| self.search(&given, run))?;
            if has_sequel
                && run.seconds_left().is_some()
                && !run.should_stop()
                && run.clock().is_half_gone()
            {
                run.stop(run.clock().shortage());
            }
            run.phase("finishing", |run| self.shorten(run))?;
        }
        match given.first() {
            Some(old) => run.phase("finishing", |run| self.restore(old, run)),
            None => Ok(()),
        }
    }

    pub fn bound(&mut self, kind: BoundKind, run: &mut Run) -> Result<()> {
        self.fill(run)?;
        self.scan(1.0, run)?;
        if self.fits_coding(run) {
            return self.solve_coded(Brief { is_for_bound: true, ..Brief::default() }, run);
        }
        self.bound_by_relaxation(kind, 1.0, run)
    }

    fn setting(&self) -> Setting<'_> {
        Setting { problem: &self.problem, neighbours: &self.neighbours, scales: self.scales }
    }

    fn with_starter<R>(
        &mut self,
        run: &mut Run,
        step: impl FnOnce(&mut Starter, &mut Bounds, &mut Run) -> Result<R>,
    ) -> Result<R> {
        let setting =
            Setting { problem: &self.problem, neighbours: &self.neighbours, scales: self.scales };
        step(&mut Starter::new(setting, &mut self.record, run)?, &mut self.bounds, run)
    }

    fn solve_at_once(&mut self, run: &mut Run) -> Result<()> {
        let finding = Labelling::new(&self.problem).search(Worth::NONE, usize::MAX, None, None)?;
        if let Some(order) = finding.and_then(|finding| finding.order) {
            let mut plan = Plan::new(&self.problem, self.scales.weights(&self.problem, 1))?;
            plan.load(&order);
            self.record.offer(&mut plan, run)?;
        }
        self.record.raise_bound(f64::INFINITY, run);
        Ok(())
    }

    fn search(&mut self, given: &[Vec<City>], run: &mut Run) -> Result<()> {
        if self.start(given, run)? {
            return Ok(());
        }
        // A target that is met already does not cancel a bound that the caller has asked for.
        if self.record.has_plan() && run.should_stop() && run.settings.bound == BoundChoice::Auto {
            return Ok(());
        }
        self.fill(run)?;
        if is_trimmed(&self.problem) && !run.should_stop() && tune!("TRIMSTART", 1.0) > 0.0 {
            self.relax((tune!("TRIMSHARE", tuning::TRIMMED_SHARE), true), run)?;
            self.is_relaxed = false;
        }
        let starts_cold = self.is_relaxed && self.problem.routes.len() == 1;
        if self.fits_coding(run) {
            return self.search_with_proofs(starts_cold, run);
        }
        self.scan(tuning::BOUND_SHARE, run)?;
        if !self.record.has_plan() && run.check_iterations() {
            Failure { stops: self.stops, problem: &self.problem }
                .check(&self.bounds.entries, run.clock())?;
        }
        if self.relax_fleet(run)? {
            return Ok(());
        }
        let is_strict = self.save_vehicles(run)?;
        let hints = std::mem::take(&mut self.hints);
        let brief = Brief {
            hints,
            entries: Some(&self.bounds.entries),
            is_strict,
            starts_cold,
            ..Brief::default()
        };
        let setting =
            Setting { problem: &self.problem, neighbours: &self.neighbours, scales: self.scales };
        Schedule::new(setting, brief, run)?.solve(&mut self.record, run).map(drop)
    }

    /// Makes the first plans. Says whether the plain solve has left nothing to do.
    fn start(&mut self, given: &[Vec<City>], run: &mut Run) -> Result<bool> {
        for hint in given {
            run.phase("repair", |run| {
                self.with_starter(run, |starter, _, run| starter.take_hint(hint, run))
            })?;
        }
        if !self.record.has_plan() {
            self.hints.extend_from_slice(given);
        }
        let has_time = |this: &Self, run: &mut Run| {
            !run.clock().expired() && !(this.record.has_plan() && run.should_stop())
        };
        if is_nearly_plain(&self.problem, f64::INFINITY)
            && has_time(self, run)
            && self.solve_plain(run)?
        {
            return Ok(true);
        }
        if !self.record.has_plan()
            || given.is_empty() && !self.is_relaxed
            || self.problem.has_dues && has_time(self, run) && given.is_empty()
        {
            run.phase("first tour", |run| {
                self.with_starter(run, |starter, _, run| starter.dispatch(run))
            })?;
        }
        if self.is_relaxed || !has_time(self, run) {
            return Ok(false);
        }
        // Limits that even a first plan does not reach will hardly bind a good one.
        let mut plan = Plan::new(&self.problem, self.scales.weights(&self.problem, 1))?;
        plan.follow(self.record.start());
        let is_loose = self.record.has_plan()
            && is_nearly_plain(&self.problem, plan.routes[0].totals.end.moment.time);
        let lacks_arcs =
            !self.record.has_plan() && plan.faults()[0] > 0.0 && self.problem.routes.len() == 1;
        drop(plan);
        if is_loose || lacks_arcs { self.solve_plain(run) } else { Ok(false) }
    }

    /// Says whether that has left nothing to do.
    fn solve_plain(&mut self, run: &mut Run) -> Result<bool> {
        let is_small = self.problem.size() <= tuning::SHORTEST_PATH_STOPS;
        let share = tuning::PLAIN_SHARES[usize::from(!is_small && !self.problem.has_dues)];
        let Some(mut outcome) = self.relax((share, true), run)? else { return Ok(false) };
        if outcome.is_plan && run.has_budget() && !is_small && !run.should_stop() {
            outcome = self.relax((tuning::PLAIN_SHARES[2], false), run)?.unwrap_or(outcome);
        }
        let is_exact = run.settings.algorithm == Algorithm::Exact;
        if run.is_proved() || outcome.is_matched && !run.has_budget() && !is_exact && !is_small {
            return Ok(true);
        }
        if !outcome.is_matched {
            self.hints.push(outcome.order);
        }
        Ok(false)
    }

    /// Solves the relaxation, and learns from its prices and candidates.
    fn relax(&mut self, budget: (f64, bool), run: &mut Run) -> Result<Option<PlainOutcome>> {
        let (session, problem) = (self.session, &self.problem);
        self.is_relaxed = true;
        let Some(relaxation) = Relaxation::new(self.stops, problem, &self.bounds, run.clock())?
        else {
            return Ok(None);
        };
        let solve = |starter: &mut Starter, bounds: &mut Bounds, run: &mut Run| {
            starter.solve_plain(session, &relaxation, bounds, budget, run)
        };
        let Some(outcome) = self.with_starter(run, solve)? else { return Ok(None) };
        if self.problem.routes.len() == 1 && !run.should_stop() {
            let (result, size) = (&outcome.result, self.problem.size());
            let prices = [0, 1].map(|side| {
                let mut prices =
                    vec![0.0; if self.problem.objective == Objective::Length { size } else { 0 }];
                let stops = (0..).map(|city| relaxation.stop_at(city, side == 0));
                for (&price, stop) in result.prices[side].iter().zip(stops) {
                    stop.and_then(|stop| prices.get_mut(stop as usize))
                        .into_iter()
                        .for_each(|own| *own = price);
                }
                prices
            });
            let leg = |&(from, to): &(City, City)| {
                relaxation.stop_at(from as usize, true).zip(relaxation.stop_at(to as usize, false))
            };
            let legs: Vec<_> = result.candidates.iter().filter_map(leg).collect();
            self.neighbours.learn(&self.problem, &outcome.order, prices, &legs)?;
        }
        Ok(Some(outcome))
    }

    /// Solves the relaxation where its tour is a good plan, and else bounds it. Says whether that has
    /// left nothing to do.
    fn relax_fleet(&mut self, run: &mut Run) -> Result<bool> {
        let problem = &self.problem;
        if self.is_relaxed || run.clock().expired() {
            return Ok(false);
        }
        let is_free = problem.has_vehicles
            && problem.kinds.len() == 1
            && problem.order.is_empty()
            && problem.dimensions == 0
            && !(problem.has_deadlines || problem.has_dues || problem.has_waiting)
            && problem.kinds[0].max_length == f64::INFINITY;
        if !is_free {
            let kind = if run.settings.bound == BoundChoice::HeldKarp {
                BoundKind::HeldKarp
            } else {
                tuning::relaxed_bound(problem)
            };
            let share =
                if run.settings.bound == BoundChoice::Auto { tuning::BOUND_SHARE } else { 0.5 };
            self.bound_by_relaxation(BoundKind::Assignment, share, run)?;
            if kind == BoundKind::HeldKarp {
                self.bound_by_relaxation(kind, share, run)?;
            }
            return Ok(false);
        }
        let is_tour = problem.objective != Objective::Makespan;
        let share =
            if is_tour { tuning::PLAIN_SHARES[1] } else { tune!("SPLIT", tuning::SPLIT_SHARE) };
        let outcome = self.relax((share, true), run)?;
        let is_exact = run.settings.algorithm == Algorithm::Exact;
        Ok(run.is_proved()
            || outcome.is_some_and(|outcome| outcome.is_plan) && !run.has_budget() && !is_exact)
    }

    fn bound_by_relaxation(&mut self, kind: BoundKind, share: f64, run: &mut Run) -> Result<()> {
        let (session, problem) = (self.session, &self.problem);
        let cells = problem.size().pow(2) * problem.networks.len();
        if problem.objective == Objective::Penalty
            || is_trimmed(problem)
            || !has_time_for(tuning::RELAXATION_WORK * cells, share, run)
        {
            return Ok(());
        }
        let relaxation = Relaxation::new(self.stops, problem, &self.bounds, run.clock())?;
        let Some(relaxation) = relaxation.filter(|it| it.is_bound) else { return Ok(()) };
        let mut inner = InnerSolve::new(session, &relaxation.instance);
        inner.share = share;
        let bound = if relaxation.instance.has_choices() { groups::bound } else { plain::bound };
        let sum = match inner.in_session(None, |session| bound(session, kind)) {
            Ok(length) => relaxation.sum_of(length),
            Err(Error::Infeasible(_)) if self.bounds.fewest_routes > 0 => f64::INFINITY,
            Err(_) => f64::NEG_INFINITY,
        };
        self.bounds.sum = self.bounds.sum.max(sum);
        self.record.raise_bound(self.bounds.value(problem), run);
        Ok(())
    }

    /// Puts the legs in matrices, if they fit and that takes little of the time.
    fn fill(&mut self, run: &mut Run) -> Result<()> {
        let cells = self.problem.size().pow(2) * self.problem.networks.len();
        let work = cells * (self.problem.networks[0].leg_work() + 2);
        let is_quick = self.problem.networks[0].leg_work() < tuning::SLOW_LEG_WORK;
        if cells <= tuning::MOST_CELLS[usize::from(!is_quick)]
            && has_time_for(work, tuning::FILLING_SHARE, run)
        {
            run.phase("matrix", |run| self.problem.fill(Some(run.clock())))?;
        }
        Ok(())
    }

    /// Bounds by the least leg into each job, if that takes no more than this share of the time.
    fn scan(&mut self, share: f64, run: &mut Run) -> Result<()> {
        let (problem, clock) = (&self.problem, run.clock());
        let each = if Entries::is_indexed(problem, &self.neighbours) {
            1000
        } else {
            problem.size() * problem.networks[0].leg_work()
        };
        let work = each * problem.size() * problem.networks.len();
        if !self.bounds.entries.are_exact
            && work <= tuning::MOST_SCAN_WORK
            && has_time_for(work, share, run)
            && let Some(entries) =
                run.phase("least legs", |_| Entries::scanned(problem, &self.neighbours, clock))?
        {
            let sum = self.bounds.sum;
            self.bounds = Bounds::new(problem, entries, clock)?;
            self.bounds.sum = self.bounds.sum.max(sum);
        }
        self.record.raise_bound(self.bounds.value(problem), run);
        Ok(())
    }

    fn fits_coding(&self, run: &Run) -> bool {
        let n = self.problem.size();
        let is_asked_for =
            run.settings.algorithm == Algorithm::Exact || run.settings.bound != BoundChoice::Auto;
        let has_time = n <= tuning::SHORTEST_PATH_STOPS
            || has_time_for(tuning::PROOF_SETUP_WORK * n * n, tuning::PROOF_SETUP_SHARE, run);
        Coded::accepts(&self.problem)
            && n <= tuning::MOST_CODED_STOPS[usize::from(is_asked_for)]
            && has_time
    }

    fn search_with_proofs(&mut self, starts_cold: bool, run: &mut Run) -> Result<()> {
        run.clock().reserve(tuning::BLIND_SECONDS_PER_PAIR * self.problem.size().pow(2) as f64);
        let needs_entries = !self.record.has_plan()
            || self.problem.size() <= tuning::MOST_LABELLED_JOBS[1]
            || self.problem.objective == Objective::Penalty;
        if needs_entries {
            self.scan(tuning::BOUND_SHARE, run)?;
        }
        if !self.record.has_plan() && self.problem.has_deadlines && run.check_iterations() {
            Failure { stops: self.stops, problem: &self.problem }
                .check_overload(&self.bounds.entries)?;
        }
        let hints = std::mem::take(&mut self.hints);
        self.solve_coded(Brief { hints, starts_cold, ..Brief::default() }, run)
    }

    fn solve_coded(&mut self, brief: Brief, run: &mut Run) -> Result<()> {
        let Self { problem, neighbours, record, bounds, .. } = self;
        let brief = Brief { entries: Some(&bounds.entries).filter(|it| it.are_exact), ..brief };
        let finding = solve_coded(problem, (neighbours, self.scales), brief, record, run)?;
        finding.map_err(|conflict| Failure { stops: self.stops, problem }.of_conflict(conflict))
    }

    /// Where a vehicle costs more than its route, tries to do with fewer. Says whether that is so.
    fn save_vehicles(&mut self, run: &mut Run) -> Result<bool> {
        let (problem, record) = (&self.problem, &mut self.record);
        let is_start =
            |pair: &&[City]| problem.is_terminal(pair[0]) && !problem.is_terminal(pair[1]);
        let fixed: f64 = record
            .order
            .windows(2)
            .filter(is_start)
            .map(|pair| problem.kinds[pair[0] as usize].fixed_cost)
            .sum();
        let is_dear =
            record.has_plan() && fixed > tuning::DEAR_VEHICLES * (record.worth.value - fixed).abs();
        if is_dear && !problem.has_choices() && !run.should_stop() {
            let own = tuning::own_work(problem, true, false) as f64;
            let work = tune!("EMPTY", tuning::EMPTYING_SHARE)
                * run.seconds_left().map_or(own, |left| 1e9 * left);
            let setting = Setting { problem, neighbours: &self.neighbours, scales: self.scales };
            let fewest = self.bounds.fewest_routes;
            run.phase("fewer routes", |run| {
                Descents::new(setting, run)?.empty_routes(fewest, work as u64, record, run)
            })?;
        }
        Ok(is_dear)
    }

    /// Whether the caller still wants changes that leave the objective as it is.
    fn may_finish(&self, run: &Run) -> bool {
        let reason = run.stop_reason();
        let is_called_off = matches!(
            reason,
            StopReason::Callback | StopReason::TargetLength | StopReason::TargetGap
        );
        self.record.has_plan() && !is_called_off && !run.clock().expired()
    }

    /// Among plans that are equal in the objective, the shorter is preferred.
    fn shorten(&mut self, run: &mut Run) -> Result<()> {
        if self.problem.objective == Objective::Length || !self.may_finish(run) {
            return Ok(());
        }
        let work = tuning::shortening_work(&self.problem, run.clock().work());
        let work = run
            .seconds_left()
            .map_or(work, |left| work.min((tuning::SHORTENING_SHARE * 1e9 * left) as u64));
        let setting =
            Setting { problem: &self.problem, neighbours: &self.neighbours, scales: self.scales };
        let mut search = Search::new(setting, run.random.bits())?;
        search.shorten(&self.record.order, work, run.clock());
        if !search.best.is_empty() {
            search.plan.load(&search.best);
            self.record.offer(&mut search.plan, run)?;
        }
        Ok(())
    }

    /// Keeps the caller's order where a change gains nothing.
    fn restore(&mut self, old: &[City], run: &mut Run) -> Result<()> {
        if !self.may_finish(run) {
            return Ok(());
        }
        let mut search = Search::new(self.setting(), 0)?;
        search.repair(old, |_| false, run.clock());
        if search.plan.exact_worth()?.is_none_or(|worth| self.record.worth.beats(worth)) {
            search.restore(&self.record.order, old, run.clock());
        }
        if let Some(worth) =
            search.plan.exact_worth()?.filter(|&worth| !self.record.worth.beats(worth))
        {
            let order = search.plan.order();
            self.record.take(&order, worth, run);
        }
        Ok(())
    }

    /// The shortest cause that can be found for a problem that is proved to have no plan.
    pub fn explain_infeasibility(&mut self, run: &mut Run) -> Error {
        let is_tiny = Labelling::is_immediate(&self.problem);
        let mut explain = || {
            if is_tiny && Coded::accepts(&self.problem) {
                let mut detached = Record::new();
                let (problem, brief) =
                    (&mut self.problem, Brief { is_for_bound: true, ..Brief::default() });
                let (clock, neighbours) = (run.clock(), &mut self.neighbours);
                let finding = run.detached().run(clock, |run| {
                    solve_coded(problem, (neighbours, self.scales), brief, &mut detached, run)
                })?;
                return finding.map_err(|conflict| {
                    Failure { stops: self.stops, problem }.of_conflict(conflict)
                });
            }
            self.scan(1.0, run)?;
            Failure { stops: self.stops, problem: &self.problem }
                .check(&self.bounds.entries, run.clock())
        };
        explain()
            .err()
            .unwrap_or_else(|| Failure { stops: self.stops, problem: &self.problem }.proved())
    }
}

/// Whether so much work takes no more than this share of the time left.
fn has_time_for(work: usize, share: f64, run: &Run) -> bool {
    !run.clock().expired()
        && run.seconds_left().is_none_or(|left| work as f64 <= 1e9 * share * left)
}
