//! Dynamic programming over the sets of stops that a tour can begin with, one stop a layer.
//!
//! Of two partial tours through one set to one stop, one that is no dearer and no later makes the
//! other useless. Where more are left than the beam is wide, the most promising go on (Libralesso,
//! Bouhassoun, Cambazard and Jost 2020), and the least bound among the others is a bound for all
//! tours. So a beam that drops nothing is a proof.
//!
//! The sets that known tours pass through are never dropped. The beam thus also joins the best
//! parts of those tours, and of its own detours from them.

use super::direction::{Direction, Remainder};
use super::layer::{Child, Label, Layer, Trail};
use crate::base::bits::ones;
use crate::routes::pace::Pace;
use crate::routes::summaries::later;
use crate::routes::tuning::{BEAM_STEP_WORK, LOOK_WORK};
use crate::run::Run;
use crate::{City, Cost, Result, memory};

/// How many of the windows that close first are checked to be still within reach.
const URGENT: usize = 4;

pub struct Beam<'o> {
    direction: &'o Direction<'o>,
    width: usize,
    /// What the cheapest arcs into the open stops, and out of them, count in a label's rank.
    lookahead: [f64; 2],
    /// Only tours below this are sought.
    cutoff: Cost,
    /// The least bound of a label that was dropped for lack of room.
    dropped: Cost,
    /// A child of this rank or more has no room.
    bar: f64,
    children: Vec<Child>,
    ranks: Vec<f64>,
    /// The hashes of the known tours' sets in the layer being made.
    known: Vec<u64>,
    front: Vec<Label>,
    scratch: Vec<u64>,
    /// The steps since the clock was last charged.
    work: u64,
}

impl<'o> Beam<'o> {
    pub fn new(direction: &'o Direction<'o>, width: usize, lookahead: [f64; 2]) -> Self {
        Self {
            direction,
            width,
            lookahead,
            cutoff: 0,
            dropped: Cost::MAX,
            bar: f64::INFINITY,
            children: Vec::new(),
            ranks: Vec::new(),
            known: Vec::new(),
            front: Vec::new(),
            scratch: vec![0; direction.problem.size().div_ceil(64)],
            work: 0,
        }
    }

    /// About the memory that a unit of width takes.
    pub fn bytes_per_label(stops: usize) -> usize {
        600 + stops / 2
    }

    /// Whether the last search had room for all.
    fn was_exact(&self) -> bool {
        self.dropped == Cost::MAX
    }

    /// Offers the run its best tour, and raises the bound unless the run stops it first.
    pub fn search(&mut self, known: &[&[City]], run: &mut Run) -> Result<()> {
        let (direction, problem, clock) = (self.direction, self.direction.problem, run.clock());
        let (mut layer, mut next, mut trail) =
            (Layer::first(direction), Layer::default(), Trail::new());
        self.cutoff = run.cutoff();
        self.known = vec![0; if problem.has_choices { 0 } else { known.len() }];
        // From the end, a makespan is only kept below the cutoff, and not minimised.
        let (is_blind, mut has_found) = (direction.is_backward && problem.is_makespan, false);
        let mut pace = Pace::default();
        for depth in 1.. {
            for (hash, tour) in self.known.iter_mut().zip(known).filter(|_| depth < problem.size())
            {
                let at = if direction.is_backward { problem.size() - depth } else { depth };
                *hash ^= direction.keys[tour[at] as usize];
            }
            self.children.clear();
            self.bar = f64::INFINITY;
            for (set, remainder) in layer.remainders.iter().enumerate() {
                let may_finish = remainder.forfeit < self.cutoff;
                for label in layer.labels(set).iter().take_while(|_| may_finish) {
                    let Some(value) = self.finish(label, remainder) else { continue };
                    let mut tour: Vec<City> =
                        [0].into_iter().chain(trail.back_from(label.step)).collect();
                    if !direction.is_backward {
                        tour[1..].reverse();
                    }
                    problem.value(&tour).inspect(|&value| _ = run.offer(&tour, value));
                    has_found = true;
                    self.cutoff = if is_blind { self.cutoff } else { value };
                }
                self.expand(&layer, set)?;
                if self.work * BEAM_STEP_WORK >= LOOK_WORK && self.is_over(&mut pace, run) {
                    self.dropped = Cost::MIN;
                    return Ok(());
                }
            }
            self.narrow()?;
            if self.children.is_empty() {
                break;
            }
            if !next.file(&self.children, &layer, direction, &mut trail, || clock.expired())? {
                self.dropped = Cost::MIN;
                return Ok(());
            }
            self.work += 10 * self.children.len() as u64 + 40 * next.remainders.len() as u64 + 50;
            std::mem::swap(&mut layer, &mut next);
        }
        clock.charge((self.work * BEAM_STEP_WORK) as usize);
        if !is_blind || self.was_exact() && !has_found {
            run.raise_bound(self.dropped.min(self.cutoff).min(run.length()));
        }
        Ok(())
    }

    fn is_over(&mut self, pace: &mut Pace, run: &mut Run) -> bool {
        run.clock().charge((std::mem::take(&mut self.work) * BEAM_STEP_WORK) as usize);
        pace.is_over(run)
    }

    /// What the tour is worth that returns from here, if it can and that is below the cutoff.
    fn finish(&self, label: &Label, remainder: &Remainder) -> Option<Cost> {
        let end = self.step(label, 0, self.direction.windows[0].latest)?;
        let time = if self.direction.is_backward { 0 } else { self.makespan(&end) };
        Some(end.cost + time + remainder.forfeit).filter(|&value| value < self.cutoff)
    }

    #[inline(always)]
    fn step(&self, label: &Label, stop: City, deadline: f64) -> Option<Label> {
        let (direction, problem) = (self.direction, self.direction.problem);
        let arc @ (tail, head) = direction.arc(label.last, stop);
        if !direction.is_usable(arc) {
            return None;
        }
        let mut time = label.time;
        if problem.is_timed() {
            time = later(
                time + problem.duration(tail, head),
                direction.windows[stop as usize].earliest,
            );
        }
        let cost = label.cost + if problem.is_makespan { 0 } else { problem.cost(tail, head) };
        (time <= deadline).then_some(Label { cost, time, last: stop, step: label.step })
    }

    /// What the time so far adds to the objective.
    #[inline(always)]
    fn makespan(&self, label: &Label) -> Cost {
        let problem = self.direction.problem;
        if problem.is_makespan {
            problem.code_time(label.time - self.direction.start_time())
        } else {
            0
        }
    }

    /// Makes the children of one set's labels.
    fn expand(&mut self, layer: &Layer, set: usize) -> Result<()> {
        let (direction, problem) = (self.direction, self.direction.problem);
        let ((closed, ready), labels) = (layer.stops(set), layer.labels(set));
        let parent = layer.remainders[set];
        let (mut urgent, mut count) = ([0; URGENT], 0);
        for stop in direction.urgent(&parent, closed).take(URGENT) {
            (urgent[count], count) = (stop, count + 1);
        }
        for stop in ones(ready).map(|stop| stop as City) {
            self.work += 1 + labels.len() as u64;
            let deadline = if problem.is_timed() {
                direction.deadline(stop, &urgent[..count])
            } else {
                f64::MAX
            };
            self.front.clear();
            for label in labels {
                let Some(new) = self.step(label, stop, deadline) else { continue };
                if !self.front.iter().any(|old| old.cost <= new.cost && old.time <= new.time) {
                    self.front.retain(|old| old.cost < new.cost || old.time < new.time);
                    self.front.push(new);
                }
            }
            if self.front.is_empty() {
                continue;
            }
            let (hash, owed, due, [entries, exits]) = if problem.has_choices {
                self.scratch.copy_from_slice(closed);
                direction.close(stop, &mut self.scratch);
                let (remainder, due) = direction.settle(parent, stop, closed, &self.scratch);
                self.work += 4;
                (remainder.hash, remainder.owed, due, [0; 2])
            } else {
                let entries = parent.cheapest[0] - direction.cheapest_entry(stop, closed);
                let hash = parent.hash ^ direction.keys[stop as usize];
                (hash, parent.owed - direction.prices(stop), 0, [entries, parent.cheapest[1]])
            };
            let owed = owed + direction.tail_price[stop as usize];
            let is_known = self.known.contains(&hash);
            for at in 0..self.front.len() {
                let label = Label { cost: self.front[at].cost + due, ..self.front[at] };
                let priced = label.cost + self.makespan(&label) + owed;
                let bound = priced + entries.max(exits);
                if bound >= self.cutoff || label.cost >= problem.penalty() {
                    continue;
                }
                let lookahead =
                    self.lookahead[0] * entries as f64 + self.lookahead[1] * exits as f64;
                let tie = f64::from((hash >> 40) as u32) / f64::from(1 << 25);
                let rank = priced as f64 + lookahead + tie;
                let rank = if is_known { f64::MIN } else { rank };
                if rank >= self.bar {
                    self.dropped = self.dropped.min(bound);
                    continue;
                }
                let child = Child { label, rank, bound, hash: hash as u32, parent: set as u32 };
                memory::push(&mut self.children, child)?;
                self.work += 3;
            }
        }
        if self.children.len() >= 2 * self.width + 64 {
            self.narrow()?;
        }
        Ok(())
    }

    /// Keeps as many children as the beam is wide, in their order, and those of known sets.
    fn narrow(&mut self) -> Result<()> {
        memory::clear_for(&mut self.ranks, self.children.len())?;
        self.ranks.extend(self.children.iter().map(|it| it.rank).filter(|&rank| rank > f64::MIN));
        if self.ranks.len() <= self.width {
            return Ok(());
        }
        let (below, &mut bar, _) = self.ranks.select_nth_unstable_by(self.width, f64::total_cmp);
        let mut ties = below.iter().filter(|&&rank| rank == bar).count();
        self.bar = bar;
        self.children.retain(|child| {
            let is_kept = child.rank < bar || child.rank == bar && ties > 0;
            ties -= usize::from(is_kept && child.rank == bar);
            if !is_kept {
                self.dropped = self.dropped.min(child.bound);
            }
            is_kept
        });
        Ok(())
    }
}
