//! Four methods take turns, each with more work than at its last: annealing and parts for tours, a
//! beam for tours and proofs where the rules are tight, and a linear program for bounds and proofs
//! where they are loose.

use super::parts::Parts;
use super::relaxation::{self, Program};
use crate::model::options::{Algorithm, BoundChoice};
use crate::routes::problem::{LeastTimes, Limits};
use crate::routes::proof::{Beam, Outlook};
use crate::routes::search::{Annealing, Cooling, Prices};
use crate::routes::tuning;
use crate::run::Run;
use crate::{City, Cost, Error, Result, StopReason};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Beam,
    Annealing,
    Program,
    Parts,
}

const METHODS: [Method; 4] = [Method::Beam, Method::Annealing, Method::Program, Method::Parts];

/// What one method has done so far.
#[derive(Clone, Copy, Default)]
struct Account {
    turns: u32,
    work: u64,
    seconds: f64,
    /// Its work, each part divided by its share at the time. The least has the next turn.
    charged: f64,
    is_closed: bool,
}

pub(super) struct Schedule<'l> {
    limits: &'l Limits<'l>,
    least: &'l LeastTimes<'l>,
    prices: &'l Prices,
    accounts: [Account; 4],
    /// If this is the schedule of a part, the work that it may do.
    part_work: Option<u64>,
    /// The method that found the best tour.
    finder: Option<Method>,
    /// Whether the rules leave so few orders that a beam does well.
    is_tight: bool,
    annealing: Annealing<'l>,
    /// Orders that no descent has started from yet.
    hints: Vec<Vec<City>>,
    descent_work: u64,
    /// Which temperatures the next descent has.
    heat: usize,
    /// The best tours of the descents.
    known: Vec<(Cost, Vec<City>)>,
    width: usize,
    most_width: usize,
    work_per_width: f64,
    /// Under the makespan: the limits and prices of the tours below a cutoff.
    below: Option<(Cost, Limits<'l>, Prices)>,
    program: Option<Program>,
    parts: Parts<'l>,
}

impl<'l> Schedule<'l> {
    pub fn new(
        limits: &'l Limits<'l>,
        least: &'l LeastTimes<'l>,
        prices: &'l Prices,
        run: &Run,
    ) -> Self {
        let (problem, n) = (limits.problem, limits.problem.size());
        let mut accounts = [Account::default(); 4];
        let wants_program = run.settings.bound != BoundChoice::Assignment
            || run.settings.algorithm == Algorithm::Exact;
        accounts[Method::Program as usize].is_closed =
            problem.has_choices || n < 5 || !wants_program;
        let is_tight = tuning::is_tight(n, limits.usable.count());
        // Without windows or many precedences, what belongs together lies far apart in a tour.
        accounts[Method::Parts as usize].is_closed =
            n < tuning::LEAST_STOPS_FOR_PARTS || !is_tight && !problem.is_timed();
        Self {
            limits,
            least,
            prices,
            accounts,
            finder: None,
            is_tight,
            part_work: None,
            annealing: Annealing::new(limits, prices),
            hints: Vec::new(),
            descent_work: tuning::FIRST_DESCENT_WORK * n as u64,
            heat: 1,
            known: Vec::new(),
            width: tuning::first_width(n),
            most_width: run.settings.memory_limit.saturating_mul(1 << 20)
                / Beam::bytes_per_label(n),
            work_per_width: 0.0,
            below: None,
            program: None,
            parts: Parts::new(limits),
        }
    }

    /// Returns the order that came closest to keeping the rules, if no tour did.
    pub fn solve(mut self, hints: Vec<Vec<City>>, run: &mut Run) -> Result<Option<Vec<City>>> {
        self.hints = hints;
        // A plain solve for a hint could use up all the iterations.
        let is_counted = run.settings.iterations.or(run.settings.stall).is_some();
        let mut may_try_plain = !self.limits.problem.has_choices && !is_counted;
        if relaxation::is_plain(self.limits) && !run.should_stop() {
            relaxation::solve_plain(self.limits, run)?;
            if run.is_feasible() {
                return Ok(None);
            }
        }
        let is_nearly_plain = relaxation::is_nearly_plain(self.limits);
        while let Some(method) = self.next_method(run) {
            let descents = self.accounts[Method::Annealing as usize].turns;
            let is_stuck = !run.is_feasible()
                && descents >= tuning::DESCENTS_BEFORE_PLAIN
                && self.limits.problem.size() > 20;
            if (is_nearly_plain || is_stuck) && std::mem::take(&mut may_try_plain) {
                let relaxed = |run: &mut Run| {
                    run.by_own_rule(|run| relaxation::solve_plain(self.limits, run))
                };
                self.hints.push(run.for_share_of_time(tuning::PLAIN_SHARE, relaxed)?);
                continue;
            }
            self.take_turn(method, run)?;
            let has_prover = self.open().any(|it| matches!(it, Method::Beam | Method::Program));
            if run.settings.algorithm == Algorithm::Exact && !has_prover {
                run.stop(StopReason::MemoryLimit);
            }
        }
        Ok(Some(self.annealing.closest.2).filter(|tour| !tour.is_empty()))
    }

    /// With the beam and annealing alone, for about so much work. Returns how much it was.
    pub fn solve_part(mut self, present: Vec<City>, work: u64, run: &mut Run) -> Result<u64> {
        (self.part_work, self.is_tight, self.annealing.closest.2) = (Some(work), true, present);
        self.accounts[Method::Program as usize..].iter_mut().for_each(|it| it.is_closed = true);
        self.descent_work /= 2;
        while let Some(method) = self.next_method(run) {
            self.take_turn(method, run)?;
        }
        Ok(self.work())
    }

    fn open(&self) -> impl Iterator<Item = Method> {
        METHODS.into_iter().filter(|&it| !self.accounts[it as usize].is_closed)
    }

    fn work(&self) -> u64 {
        self.accounts.iter().map(|it| it.work).sum()
    }

    fn next_method(&self, run: &mut Run) -> Option<Method> {
        let charged = |method: &Method| self.accounts[*method as usize].charged;
        let next = self.open().min_by(|a, b| charged(a).total_cmp(&charged(b)));
        next.filter(|_| self.own_work_left(run) > 0 && run.check_iterations())
    }

    fn take_turn(&mut self, method: Method, run: &mut Run) -> Result<()> {
        let (length, began) = (run.length(), run.clock().seconds());
        let outcome = match method {
            Method::Beam => run.phase("beam", |run| self.beam(run)),
            Method::Annealing => Ok(run.phase("annealing", |run| self.anneal(run))),
            Method::Program => self.advance_program(run),
            Method::Parts => {
                let work =
                    self.fit(method, tuning::PARTS_WORK * self.limits.problem.size() as u64, run);
                run.phase("parts", |run| self.parts.improve(&self.annealing.closest.2, work, run))
            }
        };
        let work = match outcome {
            // The other methods may yet have room.
            Err(Error::OutOfMemory(_)) => None,
            outcome => Some(outcome?),
        };
        if run.length() < length {
            self.finder = Some(method);
        }
        let share = self.share(method, run);
        let account = &mut self.accounts[method as usize];
        account.is_closed |= work.is_none();
        account.turns += 1;
        account.work += work.unwrap_or(0);
        account.seconds += run.clock().seconds() - began;
        account.charged += (work.unwrap_or(0) + 1000) as f64 / share;
        Ok(())
    }

    /// The method's weight among those that are open.
    fn share(&self, method: Method, run: &Run) -> f64 {
        let shares = if self.is_tight { tuning::TIGHT_SHARES } else { tuning::LOOSE_SHARES };
        let factor = match method {
            Method::Beam => 1.0,
            Method::Program => self.program.as_ref().map_or(1.0, |it| it.promise(run)),
            _ if run.settings.algorithm == Algorithm::Exact => tuning::SEARCH_WHILE_PROVING,
            _ => 1.0,
        };
        let share = factor * shares[method as usize];
        if self.finder == Some(method) { tuning::FINDER_BONUS * share } else { share }
    }

    /// What is left of the work of a solve that ends by its own rule.
    fn own_work_left(&self, run: &Run) -> u64 {
        if run.has_budget() || run.settings.algorithm == Algorithm::Exact {
            return u64::MAX;
        }
        let all = tuning::own_work(self.limits.problem.size(), run.is_feasible());
        self.part_work.unwrap_or(all).saturating_sub(self.work())
    }

    /// The work of the method's next turn. If the end is near, that is its last, and takes all
    /// that is left for it.
    fn fit(&self, method: Method, wanted: u64, run: &Run) -> u64 {
        let Account { work, seconds, .. } = self.accounts[method as usize];
        let rate = if work > 0 { work as f64 / seconds.max(1e-9) } else { tuning::WORK_PER_SECOND };
        let in_time = run.clock().seconds_left().map_or(f64::INFINITY, |left| 0.9 * left * rate);
        let left = in_time.min(self.own_work_left(run) as f64);
        let own =
            left * self.share(method, run) / self.open().map(|it| self.share(it, run)).sum::<f64>();
        let fitted = if own < 2.0 * wanted as f64 {
            own.max((wanted as f64).min(left))
        } else {
            wanted as f64
        };
        (fitted as u64).max(1000)
    }

    fn anneal(&mut self, run: &mut Run) -> u64 {
        let work = self.fit(Method::Annealing, self.descent_work, run);
        let work_per_stop = work / self.limits.problem.size() as u64;
        self.descent_work =
            (self.descent_work as f64 * tuning::descent_growth(work_per_stop)) as u64;
        let given = self.hints.pop();
        self.heat = if given.is_some() { 0 } else { self.heat };
        let ((hot, cold), length) = (tuning::TEMPERATURES[self.heat], run.length());
        let hint = given.or_else(|| run.best().map(<[City]>::to_vec));
        let hint = hint.unwrap_or_else(|| self.annealing.closest.2.clone());
        let found = self.annealing.descend(&hint, Cooling { hot, cold, work }, run);
        self.heat = (self.heat + usize::from(run.length() == length)) % tuning::TEMPERATURES.len();
        if let Some(found) = found.filter(|found| !self.known.contains(found)) {
            self.known.push(found);
            self.known.sort_by_key(|tour| tour.0);
            self.known.truncate(tuning::KNOWN_TOURS);
        }
        work
    }

    fn beam(&mut self, run: &mut Run) -> Result<u64> {
        let (problem, turns) = (self.limits.problem, self.accounts[Method::Beam as usize].turns);
        let setup_work = self.narrow_to_cutoff(run)?;
        if run.should_stop() {
            return Ok(setup_work);
        }
        let mut width = self.width.min(self.most_width);
        if self.work_per_width > 0.0 {
            let work = self.fit(Method::Beam, (width as f64 * self.work_per_width) as u64, run);
            width = ((work as f64 / self.work_per_width) as usize).min(self.most_width);
        }
        let (limits, prices) =
            self.below.as_ref().map_or((self.limits, self.prices), |it| (&it.1, &it.2));
        // Skip costs and time count alike in a makespan, which only a beam from the start can weigh.
        let is_backward = turns % 2 == 1 && !(problem.is_makespan && problem.has_choices);
        let outlook = Outlook::new(limits, self.least, prices, is_backward, &mut run.random);
        let best = run.best().map(<[City]>::to_vec);
        let known: Vec<&[City]> =
            self.known.iter().map(|it| &it.1).chain(&best).map(Vec::as_slice).collect();
        let lookahead = tuning::LOOKAHEADS[turns as usize % tuning::LOOKAHEADS.len()];
        let mut beam = Beam::new(&outlook, width.max(1), lookahead);
        beam.search(&known, run)?;
        self.work_per_width = beam.work as f64 / width.max(1) as f64;
        let is_last = self.width > 4 * self.most_width;
        self.accounts[Method::Beam as usize].is_closed = is_last;
        self.width += self.width.div_ceil(2);
        Ok(setup_work + beam.work)
    }

    /// A better makespan is an earlier deadline, which may well prove the best tour optimal.
    fn narrow_to_cutoff(&mut self, run: &mut Run) -> Result<u64> {
        let (problem, cutoff) = (self.limits.problem, run.cutoff());
        if !problem.is_makespan
            || !run.is_feasible()
            || self.below.as_ref().is_some_and(|it| it.0 == cutoff)
        {
            return Ok(0);
        }
        let mut limits = self.limits.copy()?;
        if limits.end_before(cutoff)
            && limits.tighten(self.least, tuning::TIGHTENING_PASSES, run.clock())?.is_ok()
        {
            if let Some(prices) = Prices::new(&limits, run.clock())? {
                run.raise_bound(prices.bound.min(cutoff));
                self.below = Some((cutoff, limits, prices));
            }
        } else {
            run.raise_bound(cutoff);
        }
        Ok(20 * problem.size().pow(2) as u64)
    }

    fn advance_program(&mut self, run: &mut Run) -> Result<u64> {
        let done = self.accounts[Method::Program as usize].work;
        let work = self.fit(Method::Program, tuning::program_work(done), run);
        if self.program.is_none() {
            self.program = Program::new(self.limits, run)?;
        }
        let done =
            self.program.as_mut().map(|it| it.advance(self.limits, work, run)).transpose()?;
        self.accounts[Method::Program as usize].is_closed =
            self.program.as_ref().is_none_or(Program::is_over);
        Ok(done.unwrap_or(0))
    }
}
