//! The steps of a solve, the cheap ones first. Each is skipped once the run is over.

mod finishing;
mod relaxing;

use super::bounds::{Bounds, Entries};
use super::coded::Coded;
use super::failure::Failure;
use super::plan::Plan;
use super::problem::{Problem, Stops};
use super::proof::Labelling;
use super::record::Record;
use super::schedule::{Brief, Schedule, solve_coded};
use super::search::{Descents, Neighbours, Scales, Setting};
use super::start::{Starter, is_nearly_plain};
use super::summaries::Worth;
use super::tuning;
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::run::{Run, Session};
use crate::{BoundKind, City, Error, Result};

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
        let mut record = Record::new();
        if problem.objective == Objective::Makespan {
            let needed = problem.jobs().filter(|&job| problem.is_needed[job as usize]);
            let openings =
                needed.map(|job| problem.timetables[0].span(job).earliest - problem.origin);
            record.floor = openings.reduce(f64::min).unwrap_or(0.0).max(0.0);
        }
        Ok(Self {
            session,
            stops,
            problem,
            record,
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
        if self.problem.is_trimmed && !run.should_stop() {
            self.relax((tuning::TRIMMED_SHARE, true), run)?;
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
        let is_strict = self.save_vehicles(run)? || self.has_spare_capacity();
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
            !(run.clock().expired() || this.record.has_plan() && run.should_stop())
        };
        if is_nearly_plain(&self.problem, f64::INFINITY)
            && has_time(self, run)
            && self.solve_plain(run)?
        {
            return Ok(true);
        }
        // A plain tour knows nothing of due dates.
        let may_gain = !self.is_relaxed || self.problem.has_dues && has_time(self, run);
        if !self.record.has_plan() || given.is_empty() && may_gain {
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

    /// Whether loads are the only limit, and a further vehicle is always at hand. A search then gains
    /// nothing by passing through overloaded routes.
    fn has_spare_capacity(&self) -> bool {
        let problem = &self.problem;
        let used = problem.used_routes(&self.record.order).count();
        problem.dimensions > 0
            && !problem.has_deadlines
            && problem.routes.len() > used + tuning::SPARE_ROUTES
    }

    /// Where a vehicle costs more than its route, tries to do with fewer. Says whether that is so.
    fn save_vehicles(&mut self, run: &mut Run) -> Result<bool> {
        let (problem, record) = (&self.problem, &mut self.record);
        let fixed: f64 = problem
            .used_routes(&record.order)
            .map(|kind| problem.kinds[kind as usize].fixed_cost)
            .sum();
        let is_dear =
            record.has_plan() && fixed > tuning::DEAR_VEHICLES * (record.worth.value - fixed).abs();
        if is_dear && !problem.has_choices() && !run.should_stop() {
            let own = tuning::own_work(problem.size(), true, true, false) as f64;
            let work = tuning::EMPTYING_SHARE * run.seconds_left().map_or(own, |left| 1e9 * left);
            let setting = Setting { problem, neighbours: &self.neighbours, scales: self.scales };
            let fewest = self.bounds.fewest_routes;
            run.phase("fewer routes", |run| {
                Descents::new(setting, run)?.empty_routes(fewest, work as u64, record, run)
            })?;
        }
        Ok(is_dear)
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
