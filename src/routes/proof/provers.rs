//! The beam and the linear program from turn to turn. They work in a child run on the coded problem,
//! whose tours and bounds are lifted to the record.

use super::beam::Beam;
use super::direction::Direction;
use super::program::Program;
use crate::base::StableSort;
use crate::bounds::held_karp;
use crate::routes::coded::{LeastTimes, Limits, Prices, relaxed_matrix};
use crate::routes::record::Record;
use crate::routes::search::Descents;
use crate::routes::summaries::Worth;
use crate::routes::tuning;
use crate::run::{Run, Standing};
use crate::{City, Cost, Result};

pub struct Provers<'l> {
    pub limits: &'l Limits<'l>,
    least: &'l LeastTimes<'l>,
    prices: &'l Prices,
    /// In coded lengths.
    bound: Cost,
    length: Cost,
    /// The best plans of the descents, which the beam joins.
    known: Vec<(Worth, Vec<City>)>,
    beams: usize,
    width: usize,
    most_width: usize,
    work_per_width: f64,
    /// Under the makespan: the limits and prices of the tours below a cutoff.
    below: Option<(Cost, Limits<'l>, Prices)>,
    program: Option<Program>,
}

/// Where the tours of a child run go.
pub type Keepers<'k, 'p> = (&'k mut Descents<'p>, &'k mut Record);

impl<'l> Provers<'l> {
    pub fn new(
        limits: &'l Limits<'l>,
        least: &'l LeastTimes<'l>,
        prices: &'l Prices,
        run: &Run,
    ) -> Self {
        let n = limits.problem.size();
        Self {
            limits,
            least,
            prices,
            bound: prices.bound,
            length: Cost::MAX,
            known: Vec::new(),
            beams: 0,
            width: tuning::first_width(n),
            most_width: run.settings.memory_limit.saturating_mul(1 << 20)
                / Beam::bytes_per_label(n),
            work_per_width: 0.0,
            below: None,
            program: None,
        }
    }

    /// Whether no more can be proved on this coding.
    pub fn are_done(&self) -> bool {
        let units = self.limits.problem.units;
        self.bound >= units.cutoff(self.length).min(units.penalty)
    }

    /// Whether a new coding would tell the best tour from its rivals far better.
    pub fn need_finer_coding(&self) -> bool {
        self.limits.problem.is_coarse_for(self.length)
    }

    pub fn remember(&mut self, found: (Worth, Vec<City>)) {
        if self.known.iter().all(|known| known.1 != found.1) {
            self.known.push(found);
            self.known.stable_sort_by(|one, other| one.0.value.total_cmp(&other.0.value));
            self.known.truncate(tuning::KNOWN_TOURS);
        }
    }

    /// Holds the bound so far against the best plan.
    pub fn update(&mut self, keepers: Keepers, run: &mut Run) -> Result<()> {
        self.in_child(keepers, run, |_, _| Ok(()))
    }

    fn in_child(
        &mut self,
        (descents, record): Keepers,
        run: &mut Run,
        prove: impl FnOnce(&mut Self, &mut Run) -> Result<()>,
    ) -> Result<()> {
        let coded = self.limits.problem;
        // A plan of no known length is one that any as good may replace.
        let handicap = Cost::from(record.worth.length == f64::INFINITY);
        let best =
            coded.value(&record.order).map(|length| (record.order.clone(), length + handicap));
        let (first_length, mut failure) = (best.as_ref().map_or(Cost::MAX, |best| best.1), Ok(()));
        let mut lifted = Cost::MIN;
        let lift = |run: &mut Run, Standing { new_tour, length, bound, .. }: Standing| {
            if let Some(tour) = new_tour.filter(|_| length < first_length)
                && let Err(error) = descents.offer(tour, record, run)
            {
                failure = Err(error);
            }
            if bound > std::mem::replace(&mut lifted, bound) || new_tour.is_some() {
                let is_proof = bound >= coded.penalty() || coded.is_exact() && bound >= length;
                let bound = if is_proof { f64::INFINITY } else { coded.units.known_bound(bound) };
                record.raise_bound(bound, run);
            }
        };
        let result = run.child(coded.units, lift, |child| {
            best.inspect(|(tour, length)| _ = child.offer(tour, *length));
            child.raise_bound(self.bound.min(child.length()));
            let result = if child.is_proved() { Ok(()) } else { prove(self, child) };
            self.bound = child.bound();
            self.length = child.length();
            result
        });
        result.and(failure)
    }

    /// The work that the next beam would like.
    pub fn beam_work(&self) -> u64 {
        (self.width.min(self.most_width) as f64 * self.work_per_width) as u64
    }

    /// Whether a wider beam would fit in memory.
    pub fn has_wider_beam(&self) -> bool {
        self.width <= 4 * self.most_width
    }

    /// One beam of about this work, from the start or from the end in turn.
    pub fn beam(&mut self, work: u64, keepers: Keepers, run: &mut Run) -> Result<()> {
        self.in_child(keepers, run, |this, run| {
            this.narrow_to_cutoff(run)?;
            if run.should_stop() {
                return Ok(());
            }
            let problem = this.limits.problem;
            let fitting = if this.work_per_width > 0.0 {
                (work as f64 / this.work_per_width) as usize
            } else {
                this.width
            };
            let width = fitting.min(this.most_width).max(1);
            let (limits, prices) =
                this.below.as_ref().map_or((this.limits, this.prices), |it| (&it.1, &it.2));
            // Skip costs and time count alike in a makespan, which only a beam from the start can weigh.
            let is_backward = this.beams % 2 == 1 && !(problem.is_makespan && problem.has_choices);
            let direction =
                Direction::new(limits, this.least, prices, is_backward, &mut run.random);
            let best = run.best().map(<[City]>::to_vec);
            let known: Vec<&[City]> =
                this.known.iter().map(|it| &it.1).chain(&best).map(Vec::as_slice).collect();
            let lookahead = tuning::LOOKAHEADS[this.beams % tuning::LOOKAHEADS.len()];
            let before = run.clock().work();
            Beam::new(&direction, width, lookahead).search(&known, run)?;
            this.work_per_width = (run.clock().work() - before) as f64 / width as f64;
            this.beams += 1;
            this.width += this.width.div_ceil(2);
            Ok(())
        })
    }

    /// A better makespan is an earlier deadline, which may well prove the best tour optimal.
    fn narrow_to_cutoff(&mut self, run: &mut Run) -> Result<()> {
        let (problem, cutoff) = (self.limits.problem, run.cutoff());
        let is_narrowed = self.below.as_ref().is_some_and(|below| below.0 == cutoff);
        if !problem.is_makespan || !run.is_feasible() || is_narrowed {
            return Ok(());
        }
        let mut limits = self.limits.copy()?;
        if !limits.end_before(cutoff)
            || limits.tighten(self.least, tuning::TIGHTENING_PASSES, run.clock())?.is_err()
        {
            run.raise_bound(cutoff);
        } else if let Some(prices) = Prices::new(&limits, run.clock())? {
            run.raise_bound(prices.bound.min(cutoff));
            self.below = Some((cutoff, limits, prices));
        }
        Ok(())
    }

    /// A factor for the program's share of the work; 0 once it has no more to give.
    pub fn program_promise(&self) -> f64 {
        self.program.as_ref().map_or(1.0, Program::promise)
    }

    /// Says whether the program can go on.
    pub fn advance_program(&mut self, work: u64, keepers: Keepers, run: &mut Run) -> Result<bool> {
        self.in_child(keepers, run, |this, run| {
            if this.program.is_none() {
                this.program = Program::new(this.limits, run)?;
            }
            this.program.iter_mut().try_for_each(|program| program.advance(this.limits, work, run))
        })?;
        Ok(self.program.as_ref().is_some_and(|program| !program.is_over()))
    }

    /// The Held-Karp bound of the usable arcs. With choices there is none.
    pub fn held_karp(&mut self, keepers: Keepers, run: &mut Run) -> Result<()> {
        let (coded, (descents, record)) = (self.limits.problem, keepers);
        if coded.has_choices || coded.size() < 3 || run.is_proved() || run.clock().expired() {
            return Ok(());
        }
        held_karp::check_room(coded.size())?;
        let mut found = f64::NEG_INFINITY;
        // A target that is met already does not cancel a bound that the caller has asked for.
        let matrix = relaxed_matrix(self.limits, run.settings.vector_unit())?;
        let (detached, clock) = (run.detached(), run.clock());
        run.phase("Held-Karp", |_| {
            detached.run(clock, |run| {
                run.units = coded.units;
                let (whole, fraction) = held_karp::bound(&matrix, run)?;
                self.bound = self.bound.max(whole.min(coded.penalty()));
                found = coded.units.lower_bound(whole, fraction);
                Result::Ok(())
            })
        })?;
        record.raise_bound(found, run);
        self.update((descents, record), run)
    }
}
