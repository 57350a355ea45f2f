//! Runs descents of the annealing, on several threads where the problem or the budget has room, and
//! hands their plans to the record.
//!
//! Each search has its own random stream, and what they do is fixed before they start. So the number
//! of threads does not change the plan, unless there is a time limit.

use super::emptying::Absences;
use super::{Cooling, Search, Setting};
use crate::base::Random;
use crate::model::options::Objective;
use crate::routes::pace::Pace;
use crate::routes::plan::Weights;
use crate::routes::record::Record;
use crate::routes::summaries::Worth;
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, Result};

/// How long a descent takes, and how many run side by side.
#[derive(Clone, Copy)]
pub struct Effort {
    pub work: u64,
    /// Whether that is taken as nanoseconds, if there is a limit.
    pub goes_by_time: bool,
    pub replicas: usize,
    /// Whether no rule may be broken on the way, once there is a plan.
    pub is_strict: bool,
}

pub struct Descents<'p> {
    setting: Setting<'p>,
    /// Holds whole plans, for the record.
    pub clerk: Search<'p>,
    searches: Vec<Search<'p>>,
    pace: Pace,
}

/// How far a descent has come.
struct Course {
    work: u64,
    done: u64,
    /// Whether it ends after its work, and not only when its time is up.
    counts_work: bool,
    /// Under a limit: the clock's seconds at its start, and the most that it may take.
    time: Option<(f64, f64)>,
    progress: f64,
}

impl Course {
    /// With `goes_by_time`, the work is taken as nanoseconds if there is a limit.
    fn new(work: u64, goes_by_time: bool, run: &Run) -> Self {
        let seconds = |left: f64| if goes_by_time { left.min(work as f64 / 1e9) } else { left };
        let time = run.seconds_left().map(|left| (run.clock().seconds(), seconds(left).max(1e-9)));
        Self { work, done: 0, counts_work: !goes_by_time || time.is_none(), time, progress: 0.0 }
    }

    /// The share of the way that so much more work will have reached.
    fn forecast(&self, more: u64) -> f64 {
        let speed =
            if self.done > 0 { self.progress / self.done as f64 } else { 1.0 / self.work as f64 };
        (self.progress + speed * more as f64).min(1.0)
    }

    fn advance(&mut self, work: u64, run: &Run) {
        self.done += work;
        let by_work = if self.counts_work { self.done as f64 / self.work as f64 } else { 0.0 };
        let by_time = |(began, seconds)| (run.clock().seconds() - began) / seconds;
        self.progress = self.time.map_or(0.0, by_time).max(by_work);
    }
}

impl<'p> Descents<'p> {
    pub fn new(setting: Setting<'p>, run: &mut Run) -> Result<Self> {
        let clerk = Search::new(setting, run.random.bits())?;
        Ok(Self { setting, clerk, searches: Vec::new(), pace: Pace::default() })
    }

    /// Offers the record any order. It is mended only where it breaks a rule that has no price.
    pub fn offer(&mut self, order: &[City], record: &mut Record, run: &mut Run) -> Result<bool> {
        self.clerk.charged(run.clock(), |clerk| clerk.plan.follow(order));
        record.offer(&mut self.clerk.plan, run)
    }

    /// Anneals from a hint. Returns the best plan of the colder half, if any kept the rules.
    pub fn descend(
        &mut self,
        hint: &[City],
        cooling: Cooling,
        effort: Effort,
        record: &mut Record,
        run: &mut Run,
    ) -> Result<Option<(Worth, Vec<City>)>> {
        let (problem, mut course) =
            (self.setting.problem, Course::new(effort.work, effort.goes_by_time, run));
        let regions = self.count_regions(hint);
        self.prepare(
            if regions > 1 { regions } else { effort.replicas },
            hint,
            effort,
            record,
            run,
        )?;
        if self.searches.len() > 1 {
            self.setting.neighbours.complete(problem, self.searches[0].mix.needs_lists(), run);
        }
        if regions > 1 {
            self.descend_in_regions(cooling, &mut course, record, run)?;
            return Ok(None);
        }
        let mut is_cold = false;
        while course.progress < 1.0 && !self.pace.is_over(run) {
            if course.progress > 0.5 && !std::mem::replace(&mut is_cold, true) {
                self.searches.iter_mut().for_each(|search| search.set_bar(Worth::NONE));
            }
            self.advance(cooling, &mut course, 1, run);
            for index in 0..self.searches.len() {
                let search = &mut self.searches[index];
                search.note(true);
                record.closest.merge(&search.closest);
                if !search.best.is_empty() && search.best_worth.beats(record.worth) {
                    let best = search.best.clone();
                    self.offer(&best, record, run)?;
                }
            }
        }
        let found = self.searches.iter().filter(|search| !search.best.is_empty());
        let best = found
            .reduce(|best, next| if next.best_worth.beats(best.best_worth) { next } else { best });
        Ok(best.map(|search| (search.best_worth, search.best.clone())))
    }

    fn count_regions(&self, hint: &[City]) -> usize {
        let problem = self.setting.problem;
        let is_separable = problem.objective != Objective::Makespan
            && (problem.order.is_empty()
                || problem.order.has_only_pairs() && problem.groups.count() == problem.size());
        let routes = problem.used_routes(hint).count();
        if is_separable { tuning::regions(problem.jobs().len(), routes) } else { 1 }
    }

    /// Gives so many searches the hint, made whole.
    fn prepare(
        &mut self,
        count: usize,
        hint: &[City],
        effort: Effort,
        record: &Record,
        run: &mut Run,
    ) -> Result<()> {
        self.searches.truncate(count);
        while self.searches.len() < count {
            let mut search = Search::new(self.setting, 0)?;
            search.soften(tuning::FIRST_PRICES);
            self.searches.push(search);
        }
        let (problem, clock) = (self.setting.problem, run.clock());
        let mut hint = hint.to_vec();
        for search in &mut self.searches {
            search.random = Random::new(run.random.bits());
            search.owned.clear();
            search.charged(clock, |search| search.plan.follow(&hint));
            if problem.objective == Objective::Makespan && problem.routes.len() == 1 {
                let shares = tuning::LENGTHS_BESIDE_MAKESPAN;
                let length = search.scales.weights(problem, 1).length
                    * shares[search.random.below(shares.len())];
                search.set_weights(Weights { length, ..*search.plan.weights() });
            }
            if effort.is_strict && search.plan.is_feasible() {
                search.harden();
            } else {
                search.cap_prices(tuning::HEAVIEST_START);
            }
            search.complete(false, clock);
            search.choose_style();
            search.set_bar(record.worth);
            search.plan.list(&mut hint);
        }
        Ok(())
    }

    /// Lets each search do a little. `sharers` of them share the work of one descent.
    fn advance(&mut self, cooling: Cooling, course: &mut Course, sharers: usize, run: &mut Run) {
        let (problem, count) = (self.setting.problem, self.searches.len());
        let is_shared =
            count > 1 && problem.is_thread_safe() && course.work >= tuning::LEAST_SHARED_WORK;
        let work = tuning::slice_work(problem.size() / sharers, count > 1)
            .min(course.work / (16 * sharers as u64) + 1);
        let way = [course.progress, course.forecast(work * sharers as u64)];
        let threads = &mut vec![(); if is_shared { run.workers.count().min(count) } else { 1 }];
        run.workers.for_each(run.clock(), threads, &mut self.searches, &|(), _, search, clock| {
            search.anneal(cooling, way, work, clock);
        });
        course.advance(work * sharers as u64, run);
    }

    fn descend_in_regions(
        &mut self,
        cooling: Cooling,
        course: &mut Course,
        record: &mut Record,
        run: &mut Run,
    ) -> Result<()> {
        let (problem, count, clock) = (self.setting.problem, self.searches.len(), run.clock());
        let mut order = self.searches[0].plan.order();
        while course.progress < 1.0 && !self.pace.is_over(run) {
            let regions = self.clerk.charged(clock, |clerk| {
                clerk.plan.load(&order);
                clerk.divide(count)
            });
            let threads =
                &mut vec![
                    ();
                    if problem.is_thread_safe() { run.workers.count().min(count) } else { 1 }
                ];
            run.workers.for_each(
                clock,
                threads,
                &mut self.searches,
                &|(), region, search, clock| {
                    search.charged(clock, |search| {
                        search.take_region(&order, &regions, region as u32)
                    });
                    search.set_bar(Worth::NONE);
                    search.note(true);
                },
            );
            let end = course.done + tuning::ROUND_WORK_PER_STOP * problem.size() as u64;
            while course.done < end && course.progress < 1.0 && !self.pace.is_over(run) {
                self.advance(cooling, course, count, run);
            }
            self.searches.iter_mut().for_each(|search| search.note(true));
            let present: Vec<_> = self.searches.iter().map(|search| search.plan.order()).collect();
            order = regions.merge(&present, problem.kinds.len());
            let best_of = |(search, present): (&Search, Vec<City>)| {
                if search.best.is_empty() { present } else { search.best.clone() }
            };
            let best: Vec<_> = self.searches.iter().zip(present).map(best_of).collect();
            self.offer(&regions.merge(&best, problem.kinds.len()), record, run)?;
        }
        Ok(())
    }

    /// Tries to do with fewer routes than the best plan, down to `fewest`.
    pub fn empty_routes(
        &mut self,
        fewest: usize,
        work: u64,
        record: &mut Record,
        run: &mut Run,
    ) -> Result<()> {
        let (problem, clock) = (self.setting.problem, run.clock());
        let mut search = Search::new(self.setting, run.random.bits())?;
        let (mut absences, mut course) =
            (Absences::new(problem.groups.count()), Course::new(work, true, run));
        search.plan.load(&record.order);
        while course.progress < 1.0 && !self.pace.is_over(run) {
            if search.plan.unserved.is_empty()
                && (search.plan.used.len() <= fewest || !search.empty_a_route(&absences))
            {
                break;
            }
            let before = search.plan.work();
            if search.serve_all(&mut absences, tuning::LOOK_WORK, clock) {
                record.offer(&mut search.plan, run)?;
            }
            course.advance(search.plan.work() - before + 100, run);
        }
        Ok(())
    }
}
