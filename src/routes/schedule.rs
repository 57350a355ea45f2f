//! The methods take turns, each with more work than at its last: annealing and parts for plans; a
//! beam or labels for plans and proofs; and a linear program for bounds and proofs where the rules
//! are loose.

use super::bounds::Entries;
use super::coded::{Coded, Conflict, LeastTimes, Limits, Prices};
use super::parts::Parts;
use super::problem::Problem;
use super::proof::{Labelling, Provers};
use super::record::Record;
use super::search::{Candidate, Cooling, Descents, Effort, Neighbours, Scales, Setting, style_of};
use super::tuning;
use crate::base::memory;
use crate::model::options::{Algorithm, BoundChoice, Objective};
use crate::run::{Run, Turns};
use crate::{City, Cost, Error, Result, StopReason};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Beam,
    Annealing,
    Program,
    Parts,
    Labels,
}

const METHODS: [Method; 5] =
    [Method::Beam, Method::Annealing, Method::Program, Method::Parts, Method::Labels];

/// What a schedule is to do.
#[derive(Default)]
pub struct Brief<'b> {
    /// Orders that no descent has started from yet.
    pub hints: Vec<Vec<City>>,
    /// If the problem is a part, the work that it may take.
    pub part_work: Option<u64>,
    /// For the bounds of labels.
    pub entries: Option<&'b Entries>,
    /// Whether no rule may be broken on the way, once there is a plan.
    pub is_strict: bool,
    /// Whether the best plan is from a plain solve, which only a cold descent can improve.
    pub starts_cold: bool,
    /// Whether only a bound is wanted, and no search.
    pub is_for_bound: bool,
}

pub struct Schedule<'s> {
    setting: Setting<'s>,
    brief: Brief<'s>,
    descents: Descents<'s>,
    provers: Option<Provers<'s>>,
    parts: Option<Parts<'s>>,
    /// By [`Method`].
    shares: [f64; METHODS.len()],
    /// The method that found the best plan.
    finder: Option<Method>,
    descent_work: u64,
    /// Which temperatures the next descent has.
    heat: usize,
    label_width: usize,
}

/// Tightens a problem that [`Coded`] accepts, narrows it by what that finds, and solves it.
pub fn solve_coded(
    problem: &mut Problem,
    (neighbours, mut scales): (&mut Neighbours, Scales),
    mut brief: Brief,
    record: &mut Record,
    run: &mut Run,
) -> Result<Result<(), Conflict>> {
    let (clock, is_part) = (run.clock(), brief.part_work.is_some());
    loop {
        let Some(coded) = Coded::new(problem, record.worth.value, clock)? else {
            return Ok(Ok(()));
        };
        let passes =
            if is_part { tuning::PART_TIGHTENING_PASSES } else { tuning::TIGHTENING_PASSES };
        let least = LeastTimes::new(&coded, tuning::SHORTEST_PATH_STOPS, clock)?;
        let limits = run.phase("tightening", |_| match Limits::new(&coded)? {
            Ok(mut limits) => Ok(limits.tighten(&least, passes, clock)?.map(|()| limits)),
            conflict => Result::Ok(conflict),
        })?;
        let limits = match limits {
            Ok(limits) => limits,
            // Rounding must not cost a plan that is known.
            Err(_) if record.has_plan() => return Ok(Ok(())),
            Err(conflict) => return Ok(Err(conflict)),
        };
        let Some(prices) = run.phase("assignment", |run| Prices::new(&limits, run.clock()))? else {
            return Ok(Ok(()));
        };
        narrow(problem, neighbours, &limits, &prices)?;
        if problem.objective != Objective::Penalty {
            scales.take_step_of(problem, neighbours);
        }
        let mut schedule = Schedule::new(
            Setting { problem, neighbours, scales },
            Brief { hints: std::mem::take(&mut brief.hints), ..brief },
            run,
        )?;
        schedule.add_provers(Provers::new(&limits, &least, &prices, run), record, run)?;
        let needs_finer_coding = schedule.solve(record, run)?;
        if !needs_finer_coding || is_part {
            return Ok(Ok(()));
        }
    }
}

/// Gives the search the precedences, the windows and the candidates that the proofs have found.
fn narrow(
    problem: &mut Problem,
    neighbours: &mut Neighbours,
    limits: &Limits,
    prices: &Prices,
) -> Result<()> {
    let (coded, origin) = (limits.problem, problem.origin);
    let pairs = coded
        .stops()
        .flat_map(|stop| limits.successors[stop as usize].iter().map(move |&it| (stop, it)));
    let window = |stop: City| {
        (
            origin + limits.windows[stop as usize].earliest,
            origin + limits.windows[stop as usize].latest,
        )
    };
    problem.narrow(&memory::collect(pairs)?, coded.is_timed().then_some(window))?;
    if problem.objective == Objective::Penalty {
        return Ok(());
    }
    // The prices are of codes, from which the least cost has been taken off, and of durations that
    // hold the stays.
    let in_size = |code: Cost| code as f64 / coded.units.factor;
    let stay = |stop: City| match stop {
        _ if !problem.is_time_driven() => 0.0,
        0 => problem.kinds[0].shift.departure.moment.time - origin,
        _ => problem.timetables[0].span(stop).duration,
    };
    let all = || 0..coded.size() as City;
    let tails = all()
        .map(|stop| in_size(prices.tail[stop as usize]) + coded.least_cost() - stay(stop))
        .collect();
    let heads = prices.head.iter().map(|&price| in_size(price)).collect();
    let list = |stop| {
        prices
            .leaving
            .of(stop)
            .iter()
            .map(|it| Candidate { stop: it.city, reduced: in_size(it.cost) })
            .collect()
    };
    neighbours.set_candidates([tails, heads], all().map(list));
    Ok(())
}

fn has_prover(turns: &Turns<Method>) -> bool {
    [Method::Beam, Method::Program, Method::Labels].into_iter().any(|method| turns.is_open(method))
}

fn solve_part(mut part: Problem, record: &mut Record, work: u64, run: &mut Run) -> Result<()> {
    let mut neighbours = Neighbours::new(&part, run.clock())?;
    let scales = Scales::new(&part, &neighbours, run.clock());
    neighbours.set_size_per_time(1.0 / scales.time_per_size);
    let brief = Brief { part_work: Some(work), ..Brief::default() };
    if solve_coded(&mut part, (&mut neighbours, scales), brief, record, run)?.is_err() {
        record.raise_bound(f64::INFINITY, run);
    }
    Ok(())
}

impl<'s> Schedule<'s> {
    pub fn new(setting: Setting<'s>, brief: Brief<'s>, run: &mut Run) -> Result<Self> {
        let (problem, mut shares) = (setting.problem, [0.0; METHODS.len()]);
        shares[Method::Annealing as usize] = 1.0;
        if brief.entries.is_some() && Labelling::accepts(problem, run.settings.algorithm) {
            shares[Method::Labels as usize] = tuning::LABELS_SHARE;
        }
        let descent_work = tuning::FIRST_DESCENT_WORK * problem.size() as u64
            / if brief.part_work.is_some() { 2 } else { 1 };
        Ok(Self {
            setting,
            heat: usize::from(!brief.starts_cold),
            brief,
            descents: Descents::new(setting, run)?,
            provers: None,
            parts: None,
            shares,
            finder: None,
            descent_work,
            label_width: tuning::FIRST_LABEL_WIDTH,
        })
    }

    fn add_provers(
        &mut self,
        mut provers: Provers<'s>,
        record: &mut Record,
        run: &mut Run,
    ) -> Result<()> {
        let (coded, is_part) = (provers.limits.problem, self.brief.part_work.is_some());
        let n = coded.size();
        let is_tight = is_part || tuning::is_tight(n, provers.limits.usable.count());
        self.shares[..4].copy_from_slice(if is_tight {
            &tuning::TIGHT_SHARES
        } else {
            &tuning::LOOSE_SHARES
        });
        let wants_program = run.settings.bound != BoundChoice::Assignment
            || run.settings.algorithm == Algorithm::Exact;
        if is_part || coded.has_choices || n < 5 || !wants_program {
            self.shares[Method::Program as usize] = 0.0;
        }
        // Without windows or many precedences, what belongs together lies far apart in a tour.
        let problem = self.setting.problem;
        let has_parts = (is_tight || coded.is_timed())
            && problem.order.sets.is_empty()
            && problem.objective != Objective::Penalty;
        if is_part || n < tuning::LEAST_STOPS_FOR_PARTS || !has_parts {
            self.shares[Method::Parts as usize] = 0.0;
        }
        // The beam does their work sooner, unless the coding has cost it digits.
        if coded.is_exact() || n > tuning::MOST_LABELLED_JOBS[1] {
            self.shares[Method::Labels as usize] = 0.0;
        }
        provers.update((&mut self.descents, record), run)?;
        if run.settings.bound == BoundChoice::HeldKarp && !is_part {
            provers.held_karp((&mut self.descents, record), run)?;
        }
        self.provers = Some(provers);
        Ok(())
    }

    /// Says whether it has ended because its coding has become too coarse.
    pub fn solve(&mut self, record: &mut Record, run: &mut Run) -> Result<bool> {
        if self.brief.is_for_bound {
            return Ok(false);
        }
        let mut turns = Turns::new(METHODS.map(|method| (method, self.share(method, run))));
        turns.limit_work(self.own_work(&turns, record, run));
        while let Some(method) = turns.next(run) {
            let worth = record.worth;
            match self.take_turn(method, &turns, record, run) {
                // The other methods may yet have room.
                Ok(false) | Err(Error::OutOfMemory(_)) => turns.close(method),
                outcome => _ = outcome?,
            }
            if record.worth.value < worth.value {
                self.finder = Some(method);
            }
            METHODS.into_iter().for_each(|method| turns.set_share(method, self.share(method, run)));
            turns.limit_work(self.own_work(&turns, record, run));
            if let Some(provers) = &mut self.provers {
                if record.worth != worth {
                    provers.update((&mut self.descents, record), run)?;
                }
                if provers.need_finer_coding() && !run.should_stop() {
                    return Ok(true);
                }
                if provers.are_done() && !turns.is_open(Method::Labels) {
                    record.prove(record.bound, run);
                    break;
                }
            }
        }
        let is_exact = run.settings.algorithm == Algorithm::Exact;
        if is_exact && !has_prover(&turns) && !run.should_stop() {
            run.stop(StopReason::MemoryLimit);
        }
        Ok(false)
    }

    /// Says whether the method can go on.
    fn take_turn(
        &mut self,
        method: Method,
        turns: &Turns<Method>,
        record: &mut Record,
        run: &mut Run,
    ) -> Result<bool> {
        let size = self.setting.problem.size() as u64;
        match (method, &mut self.provers) {
            (Method::Annealing, _) => {
                run.phase("annealing", |run| self.anneal(turns, record, run)).map(|()| true)
            }
            (Method::Labels, _) => run.phase("labels", |run| self.label(record, run)),
            (Method::Beam, Some(provers)) => {
                let work = turns.fit(provers.beam_work(), run);
                run.phase("beam", |run| provers.beam(work, (&mut self.descents, record), run))?;
                Ok(provers.has_wider_beam())
            }
            (Method::Program, Some(provers)) => {
                let work = turns.fit(tuning::program_work(turns.work(method)), run);
                provers.advance_program(work, (&mut self.descents, record), run)
            }
            _ => {
                let work = turns.fit(tuning::PARTS_WORK * size, run);
                let parts = match &mut self.parts {
                    Some(parts) => parts,
                    none => none.insert(Parts::new(self.setting, solve_part)?),
                };
                run.phase("parts", |run| parts.improve(work, record, run)).map(|()| true)
            }
        }
    }

    fn share(&self, method: Method, run: &Run) -> f64 {
        let factor = match method {
            Method::Beam | Method::Labels => 1.0,
            Method::Program => self.provers.as_ref().map_or(1.0, Provers::program_promise),
            _ if run.settings.algorithm == Algorithm::Exact => tuning::SEARCH_WHILE_PROVING,
            _ => 1.0,
        };
        let bonus = if self.finder == Some(method) { tuning::FINDER_BONUS } else { 1.0 };
        bonus * factor * self.shares[method as usize]
    }

    /// The work of a solve that ends by its own rule. A proof that is asked for goes on as long as
    /// any method can give one.
    fn own_work(&self, turns: &Turns<Method>, record: &Record, run: &Run) -> u64 {
        if run.has_budget() || run.settings.algorithm == Algorithm::Exact && has_prover(turns) {
            return u64::MAX;
        }
        let (problem, has_labels) = (self.setting.problem, turns.is_open(Method::Labels));
        let is_fleet = problem.routes.len() > 1;
        let whole = tuning::own_work(problem.size(), is_fleet, record.has_plan(), has_labels);
        self.brief.part_work.unwrap_or(whole)
    }

    fn anneal(&mut self, turns: &Turns<Method>, record: &mut Record, run: &mut Run) -> Result<()> {
        let effort = self.effort(turns, record, run);
        let work_per_stop = effort.work / self.setting.problem.size() as u64;
        let grown = self.descent_work as f64 * tuning::descent_growth(work_per_stop);
        self.descent_work = (grown as u64).min(tuning::LONGEST_DESCENT);

        let given = self.brief.hints.pop();
        let heat = if given.is_some() && self.provers.is_some() { 0 } else { self.heat };
        let cooling = self.cooling(heat, work_per_stop, record);
        let hint = given.unwrap_or_else(|| record.start().to_vec());
        let value = record.worth.value;
        let found = self.descents.descend(&hint, cooling, effort, record, run)?;
        self.heat = (heat + usize::from(record.worth.value == value)) % tuning::TEMPERATURES.len();
        self.provers.iter_mut().zip(found).for_each(|(provers, found)| provers.remember(found));
        Ok(())
    }

    fn effort(&self, turns: &Turns<Method>, record: &Record, run: &Run) -> Effort {
        let is_alone = self.provers.is_none();
        let wanted =
            if is_alone { self.long_descent(turns, record, run) } else { self.descent_work };
        // With no other method to wait for, the last descent takes all the time.
        let left = run.seconds_left().filter(|_| is_alone && !turns.is_open(Method::Labels));
        let left = left.map(|left| (1e9 * tuning::LAST_DESCENT_SHARE * left) as u64 + 1);
        let work = match left {
            Some(left) if left < 2 * wanted => left,
            Some(_) => wanted,
            None => turns.fit(wanted, run),
        };
        let replicas = self.count_replicas(work, turns, run);
        // Counted seconds pass as many times as fast as there are replicas.
        let goes_by_time = left.is_some() && !(run.clock().has_work_limit() && replicas > 1);
        Effort { work, goes_by_time, replicas, is_strict: self.brief.is_strict }
    }

    fn count_replicas(&self, work: u64, turns: &Turns<Method>, run: &Run) -> usize {
        let problem = self.setting.problem;
        let is_small =
            work < tuning::LEAST_SHARED_WORK || problem.size() < tuning::LEAST_SHARED_STOPS[0];
        if is_small || self.brief.part_work.is_some() || !problem.is_thread_safe() {
            return 1;
        }
        if run.seconds_left().is_some() && !run.clock().has_work_limit() {
            return run.workers.count();
        }
        // Descents that would follow each other anyway can as well run side by side.
        let each = tuning::ROUNDS_OF_REPLICAS * work;
        (turns.fit(tuning::MOST_REPLICAS * each, run) / each).clamp(1, tuning::MOST_REPLICAS)
            as usize
    }

    fn cooling(&self, heat: usize, work_per_stop: u64, record: &Record) -> Cooling {
        let (mut hot, mut cold) = tuning::TEMPERATURES[heat];
        if self.provers.is_none() {
            (hot, cold) = self.style(record).temperatures;
            hot = cold.max(hot * tuning::HEATS[heat] * tuning::heat_for(work_per_stop));
        }
        Cooling { hot, cold, keeps_weights: false }
    }

    fn style(&self, record: &Record) -> tuning::Style {
        let problem = self.setting.problem;
        style_of(problem, problem.used_routes(record.start()).count())
    }

    /// With no prover to wait for, one short descent gives a good plan early, and the others are as
    /// long as pays and as the budget allows.
    fn long_descent(&self, turns: &Turns<Method>, record: &Record, run: &Run) -> u64 {
        let pairs = (self.setting.problem.size() as f64).powi(2);
        let full = ((self.style(record).full_descent * pairs) as u64).min(tuning::LONGEST_DESCENT);
        let counted = run
            .settings
            .iterations
            .map(|most| most.saturating_sub(run.iterations()))
            .or(run.settings.stall);
        let full = counted
            .map_or(full, |left| full.min(left.max(1).saturating_mul(tuning::ITERATION_WORK)));
        let is_early = turns.count(Method::Annealing) == 0
            || !record.has_plan()
            || turns.is_open(Method::Labels);
        let has_room = turns.fit(full, run) > tuning::ROOM_FOR_SHORT_DESCENT * self.descent_work;
        if is_early && has_room { self.descent_work } else { full }
    }

    /// Says whether a wider search is possible.
    fn label(&mut self, record: &mut Record, run: &mut Run) -> Result<bool> {
        let problem = self.setting.problem;
        let most = run.settings.memory_limit.saturating_mul(1 << 20) / Labelling::bytes_per_label();
        let width = self.label_width.min(most);
        self.label_width = self.label_width.saturating_mul(tuning::LABEL_WIDENING);
        if !run.next_iteration() {
            return Ok(true);
        }
        let mut labelling = Labelling::new(problem);
        if let Some(finding) =
            labelling.search(record.worth, width, self.brief.entries, Some(run.clock()))?
        {
            if let Some(order) = finding.order {
                self.descents.offer(&order, record, run)?;
            }
            record.raise_bound(
                finding.bound - tuning::SAME_SUM * finding.bound.abs().min(f64::MAX),
                run,
            );
        }
        Ok(width < most)
    }
}
