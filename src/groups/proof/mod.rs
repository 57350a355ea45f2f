//! Proofs with choices: a table for a few groups, and branch and cut for the rest.
//!
//! As in the plain problem, the simplex method only guides the search: a node is discarded on a
//! bound that is summed exactly.

mod cuts;
mod program;
mod table;

use cuts::ZERO;
use program::GroupProgram;
pub(crate) use table::{solve_by_table, table_bytes, table_work};

use crate::base::StableSort;
use crate::bounds::held_karp::fixed::{self, Fixed};
use crate::groups::search::{GroupSpace, offer_patched};
use crate::groups::tuning::{BRANCH_CANDIDATES, PROBE_PIVOTS, PROBES, SLOW_ROUNDS, TAIL_OFF};
use crate::lp::{Effort, LpStatus, Simplex};
use crate::proof::history::{self, History, RELIABLE};
use crate::proof::open_nodes::{OpenNode, OpenNodes};
use crate::run::Run;
use crate::{Cost, Result, memory};

/// For the core, the cuts and the factors.
const BYTES_PER_CITY: usize = 24_000;
/// Costs that differ by less than this share of a tour are alike to the simplex method.
const RESOLUTION: f64 = 1e-10;

/// The tours in which some columns have fixed values.
struct GroupNode {
    bound: Cost,
    fixed: Vec<(u32, bool)>,
}

/// A search that can pause, and takes up any better tour that the run has come by meanwhile. Its
/// bounds leave out tours of one city, so the run must have had the best of those.
pub(crate) struct GroupProof<'a> {
    space: &'a GroupSpace<'a>,
    program: GroupProgram<'a>,
    simplex: Simplex,
    /// The node whose bounds the program has.
    present: Option<GroupNode>,
    open: OpenNodes<GroupNode>,
    history: History,
    slow_rounds: u32,
    last_objective: f64,
    /// What the program proves before any branching.
    root_bound: Fixed,
    /// The cutoff by which arcs were last dropped.
    root_cutoff: Cost,
    /// Whether rounding errors or the cap on memory have ended the search without a proof.
    pub has_given_up: bool,
}

impl<'a> GroupProof<'a> {
    pub fn new(space: &'a GroupSpace<'a>, run: &Run) -> Result<Self> {
        memory::check_room(BYTES_PER_CITY * space.groups.city_count())?;
        Ok(Self {
            space,
            program: GroupProgram::new(space, run.best().unwrap_or_default(), run.cutoff())?,
            simplex: Simplex::default(),
            present: Some(GroupNode { bound: run.bound(), fixed: Vec::new() }),
            open: OpenNodes::default(),
            history: History::default(),
            slow_rounds: 0,
            last_objective: f64::MIN,
            root_bound: 0,
            root_cutoff: run.cutoff(),
            has_given_up: false,
        })
    }

    /// Improves the run's tour and bound until it should stop, or about `work` more is done.
    pub fn advance(&mut self, run: &mut Run, work: u64) -> Result<()> {
        let clock = run.clock();
        let mut done = 0;
        while done < work && !self.has_given_up && !run.should_stop() {
            let mut effort = Effort::new(u64::MAX, clock);
            self.round(run, work - done, &mut effort)?;
            done += effort.done();
        }
        Ok(())
    }

    /// Solves the program without branching, as far as the clock allows. Returns its bound.
    pub fn solve_root(&mut self, run: &mut Run) -> Result<Fixed> {
        let clock = run.clock();
        while self.is_at_root() && !self.has_given_up && !clock.expired() {
            self.round(run, u64::MAX, &mut Effort::new(u64::MAX, clock))?;
        }
        Ok(self.root_bound)
    }

    fn is_at_root(&self) -> bool {
        self.present.as_ref().is_some_and(|node| node.fixed.is_empty())
    }

    /// Reoptimises the present node, and then adds arcs and cuts, discards it or branches.
    fn round(&mut self, run: &mut Run, work: u64, effort: &mut Effort) -> Result<()> {
        // A tour that closes most of the gap rules out so many arcs that the tree is worth losing.
        let gap = |cutoff| fixed::from_cost(cutoff) - self.root_bound;
        if !self.is_at_root() && 3 * gap(run.cutoff()) < gap(self.root_cutoff) {
            let root = GroupNode { bound: run.bound(), fixed: Vec::new() };
            // Dropping arcs renumbers the columns, by which the history knows them.
            (self.open, self.history) = Default::default();
            self.open.push(root, false);
            self.turn_to_next(run.cutoff());
        }
        let (is_root, clock) = (self.is_at_root(), run.clock());
        let Some(node) = &mut self.present else { return Ok(()) };
        let unit = unit(run);
        // A little past the cutoff, so that the exact sum gets there too.
        let enough = run.cutoff() as f64 - 1.0 + 0.1 * unit;
        let least_work = 200 * self.program.model.nonzeros() as u64;
        let mut pivoting = Effort::new(work.max(least_work), clock);
        let outcome = self.simplex.solve(&mut self.program.model, unit, enough, &mut pivoting);
        effort.include(pivoting.done());
        if let Some(order) = self.program.tour() {
            run.offer(&order, self.space.matrix.length(&order));
        }
        let (noise, cutoff) = (fixed::from_float(1e-5 * unit), run.cutoff());
        let priced = self.program.price(noise, is_root.then_some(cutoff), effort);
        let Some((bound, gaining)) = priced else { return Ok(()) };
        node.bound = node.bound.max(fixed::ceil(bound));
        if is_root {
            (self.root_bound, self.root_cutoff) = (self.root_bound.max(bound), cutoff);
        }

        if node.bound >= cutoff {
            self.turn_to_next(cutoff);
        } else if outcome == LpStatus::Optimal {
            let cuts = self.program.separate(effort);
            let objective = self.simplex.objective();
            let is_slow = objective - self.last_objective < TAIL_OFF * (enough - objective);
            self.slow_rounds += u32::from(is_slow && !is_root && gaining.is_empty());
            self.last_objective = objective;
            let fractional = self.fractional_columns();
            let is_stuck = self.slow_rounds >= SLOW_ROUNDS && !fractional.is_empty();
            if gaining.is_empty() && (cuts.is_empty() || is_stuck) && !effort.is_spent() {
                offer_patched(self.space, self.program.likely_arcs(), run);
                effort.add(1000 * self.space.groups.count());
                self.branch(fractional, enough, run, effort)?;
            } else {
                self.program.revise_cuts(cuts, effort);
                self.program.add_arcs(&gaining);
            }
        } else {
            self.has_given_up = outcome == LpStatus::CutOff && gaining.is_empty();
            self.program.add_arcs(&gaining);
        }
        let present = self.present.as_ref().map_or(cutoff, |node| node.bound);
        run.raise_bound(present.min(self.open.lowest_bound()).min(run.cutoff()));
        Ok(())
    }

    /// The most fractional first, and visits and skips before arcs, since they decide more.
    fn fractional_columns(&self) -> Vec<usize> {
        let (columns, first_arc) = (&self.program.model.columns, self.program.first_arc());
        let doubt = |column: usize| 0.5 - (columns[column].value - 0.5).abs();
        let weight = |column| doubt(column) * if column < first_arc { 2.0 } else { 1.0 };
        let mut fractional: Vec<_> = (0..columns.len()).filter(|&it| doubt(it) > ZERO).collect();
        fractional.stable_sort_by(|&one, &other| weight(other).total_cmp(&weight(one)));
        fractional
    }

    fn branch(
        &mut self,
        fractional: Vec<usize>,
        enough: f64,
        run: &Run,
        effort: &mut Effort,
    ) -> Result<()> {
        if self.is_at_root() {
            // The solver still has the columns that pricing has dropped.
            self.simplex.solve(&mut self.program.model, unit(run), enough, effort);
        }
        let best = self.best_split(&fractional, enough, effort);
        // Rounding errors can keep the bound below a solution that is a tour. Fixing its columns
        // one by one ends at a node that has no other.
        let columns = &self.program.model.columns;
        let taken = || columns.iter().position(|it| it.value > 0.5 && it.lower < it.upper);
        if let Some((column, node)) = best.or_else(taken).zip(self.present.as_ref()) {
            let is_memory_short = self.open.bytes >> 19 >= run.settings.memory_limit;
            for value in [false, true] {
                let fixed = node.fixed.iter().copied().chain([(column as u32, value)]);
                let child = GroupNode { bound: node.bound, fixed: memory::collect(fixed)? };
                self.open.push(child, is_memory_short);
            }
        }
        self.has_given_up = self.open.bytes >> 20 >= run.settings.memory_limit;
        self.turn_to_next(run.cutoff());
        Ok(())
    }

    /// Reliability branching, as in the plain tree: a column is tried by a few pivots on each side
    /// until its record can be trusted.
    fn best_split(
        &mut self,
        fractional: &[usize],
        enough: f64,
        effort: &mut Effort,
    ) -> Option<usize> {
        let room = enough - self.simplex.objective();
        self.simplex.start_probing();
        let (mut best, mut probes) = (None, 0);
        for &column in fractional.iter().take(BRANCH_CANDIDATES) {
            let fraction = self.program.model.columns[column].value;
            let (key, kind) = (column as u64, usize::from(column < self.program.first_arc()));
            let (rates, trials) = self.history.expect(key, kind);
            let mut gains = [rates[0] * fraction, rates[1] * (1.0 - fraction)];
            if trials < RELIABLE {
                if probes == PROBES {
                    continue;
                }
                probes += 1;
                gains = [0.0, 1.0].map(|value| {
                    self.simplex.probe(column, [value; 2], enough, PROBE_PIVOTS, effort)
                });
                self.history.record(key, kind, history::rates(gains, fraction));
            }
            let score = history::score(gains, room);
            best = best.filter(|&(most, _)| most >= score).or(Some((score, column)));
        }
        best.map(|(_, column)| column)
    }

    /// Leaves the present node for the open one with the least bound.
    fn turn_to_next(&mut self, cutoff: Cost) {
        let columns = &mut self.program.model.columns;
        for (column, _) in self.present.take().into_iter().flat_map(|node| node.fixed) {
            (columns[column as usize].lower, columns[column as usize].upper) = (0.0, 1.0);
        }
        self.present = std::iter::from_fn(|| self.open.pop()).find(|node| node.bound < cutoff);
        for node in self.present.iter() {
            for &(column, value) in &node.fixed {
                let column = &mut columns[column as usize];
                (column.lower, column.upper) = (value.into(), value.into());
            }
        }
        (self.slow_rounds, self.last_objective) = (0, f64::MIN);
    }
}

/// The least difference between costs that matters to the simplex method.
fn unit(run: &Run) -> f64 {
    (RESOLUTION * run.cutoff() as f64).max(1.0)
}

impl OpenNode for GroupNode {
    fn bound(&self) -> Cost {
        self.bound
    }

    fn bytes(&self) -> usize {
        2 * size_of::<Self>() + size_of_val(&self.fixed[..])
    }
}
