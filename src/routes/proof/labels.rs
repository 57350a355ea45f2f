//! Dynamic programming over the sets of jobs that a route can begin with, under every rule.
//!
//! Of two routes through one set to one stop, one that is no worse in any resource makes the other
//! useless. For a lone route it is a beam: the labels of the least bounds go on, and the least bound
//! among the others holds for all plans. For a fleet it finds the best route through each set, and
//! `partition` combines those.

use super::partition::{self, Finding, JobSet, Offer};
use crate::base::{Clock, memory};
use crate::model::instance::Starts;
use crate::model::options::{Algorithm, Objective};
use crate::routes::bounds::Entries;
use crate::routes::plan::Walker;
use crate::routes::problem::Problem;
use crate::routes::summaries::Worth;
use crate::routes::tuning;
use crate::{City, Result};

pub struct Labelling<'p> {
    problem: &'p Problem<'p>,
    /// By job.
    rules: Vec<JobRules>,
    /// The labels that have been expanded: the index of the one before each, and its last stop.
    trail: Vec<(u32, City)>,
    starts: Starts,
}

/// What the visit of a job asks of the others.
#[derive(Clone, Copy, Default)]
struct JobRules {
    /// These must be on its route before it, and these cannot be.
    awaits: JobSet,
    excludes: JobSet,
    /// These must be on its route.
    companions: JobSet,
    /// These cannot be on another route.
    rivals: JobSet,
}

#[derive(Clone)]
struct Label<'p> {
    visited: JobSet,
    walker: Walker<'p>,
    /// What no plan that begins so is worth less than.
    bound: f64,
    /// In the trail.
    parent: u32,
}

impl<'p> Labelling<'p> {
    /// Whether it solves the problem in next to no time.
    pub fn is_immediate(problem: &Problem) -> bool {
        let most = if lacks_dominance(problem) {
            tuning::MOST_ENUMERATED_JOBS
        } else {
            tuning::MOST_IMMEDIATE_JOBS
        };
        problem.jobs().len() <= most && problem.routes.len() <= tuning::MOST_IMMEDIATE_ROUTES
    }

    /// Whether it has a chance of a proof.
    pub fn accepts(problem: &Problem, algorithm: Algorithm) -> bool {
        let [lone, fleet] = if algorithm == Algorithm::Exact {
            tuning::MOST_EXACT_JOBS
        } else {
            tuning::MOST_LABELLED_JOBS
        };
        problem.jobs().len() <= if problem.routes.len() == 1 { lone } else { fleet }
    }

    pub fn new(problem: &'p Problem<'p>) -> Self {
        let (first, order) = (problem.jobs().start, &problem.order);
        let set_of = |stops: &mut dyn Iterator<Item = City>| {
            stops.fold(0, |set, stop| set | 1 << (stop - first))
        };
        let needed = set_of(&mut problem.jobs().filter(|&job| problem.is_needed[job as usize]));
        let mut relatives = vec![[0; 2]; problem.jobs().len()];
        for (before, after) in order.pairs() {
            relatives[(after - first) as usize][0] |= 1 << (before - first);
            relatives[(before - first) as usize][1] |= 1 << (after - first);
        }
        let rules =
            problem.jobs().zip(relatives).map(|(job, [before, after]): (_, [JobSet; 2])| {
                let group = set_of(&mut problem.groups.cities(problem.groups.of(job)));
                let bundle = set_of(&mut order.bundle(job).iter().copied());
                JobRules {
                    awaits: before & (needed | bundle),
                    excludes: after | group,
                    companions: (before | after) & needed | bundle,
                    rivals: before | after | group,
                }
            });
        Self { problem, rules: rules.collect(), trail: Vec::new(), starts: Starts::default() }
    }

    pub const fn bytes_per_label() -> usize {
        6 * size_of::<Label>()
    }

    /// Seeks a plan that beats `known`, with at most `width` labels in a layer. `None` if the clock
    /// runs out, or if that is too few for a fleet.
    pub fn search(
        &mut self,
        known: Worth,
        width: usize,
        entries: Option<&Entries>,
        clock: Option<&Clock>,
    ) -> Result<Option<Finding>> {
        let problem = self.problem;
        self.trail.clear();
        if problem.routes.len() > 1 {
            let mut offers = Vec::new();
            for terminal in 0..problem.kinds.len() as City {
                let mut own = Vec::new();
                let dropped = self.extend_routes(
                    terminal,
                    width,
                    &|_| Some(0.0),
                    &mut |it| memory::push(&mut own, it),
                    clock,
                )?;
                if dropped != Some(f64::INFINITY) {
                    return Ok(None);
                }
                offers.push(own);
            }
            let rivals: Vec<JobSet> = self.rules.iter().map(|rules| rules.rivals).collect();
            return partition::solve(problem, &offers, &rivals, &|step| self.route(step), clock);
        }
        let least = |label: &Label| {
            let Some(entries) = entries else { return Some(f64::NEG_INFINITY) };
            let bound = cost_of(problem, &label.walker)
                + entries.rest(problem, &label.walker, label.visited);
            (bound < known.value).then_some(bound)
        };
        let (mut best, skips) = ((known, None), partition::skip_costs(problem));
        let mut keep = |offer: Offer| {
            let worth = Worth {
                value: offer.cost + partition::makespan(problem, offer.end) + skips(offer.visited),
                length: offer.length,
            };
            if worth.value < f64::INFINITY && worth.beats(best.0) {
                best = (worth, Some(offer.step));
            }
            Ok(())
        };
        let dropped = self.extend_routes(0, width, &least, &mut keep, clock)?;
        Ok(dropped.map(|bound| Finding { order: best.1.map(|step| self.route(step)), bound }))
    }

    /// Hands over every whole route of a kind. Returns the least bound among the labels that had no
    /// room, unless the clock runs out.
    fn extend_routes(
        &mut self,
        terminal: City,
        width: usize,
        least: &dyn Fn(&Label) -> Option<f64>,
        keep: &mut dyn FnMut(Offer) -> Result<()>,
        clock: Option<&Clock>,
    ) -> Result<Option<f64>> {
        let (problem, mut dropped) = (self.problem, f64::INFINITY);
        let walker = Walker::new(problem, terminal);
        let mut layer = vec![Label { visited: 0, walker, bound: 0.0, parent: u32::MAX }];
        let (mut next, mut front) = (Vec::new(), Vec::<Label>::new());
        while !layer.is_empty() {
            for labels in layer.chunk_by(|one, other| one.visited == other.visited) {
                let first_step = self.trail.len() as u32;
                for label in labels {
                    memory::push(&mut self.trail, (label.parent, label.walker.last))?;
                    self.close(label)?.into_iter().try_for_each(&mut *keep)?;
                }
                let (visited, mut work) = (labels[0].visited, 0);
                for (index, job) in problem.jobs().enumerate() {
                    let JobRules { awaits, excludes, .. } = self.rules[index];
                    if visited & excludes != 0 || !visited & awaits != 0 {
                        continue;
                    }
                    for (parent, label) in (first_step..).zip(labels) {
                        let Some(walker) = label.walker.extended(job) else { continue };
                        if !front.iter().any(|old| dominates(problem, &old.walker, &walker)) {
                            front.retain(|old| !dominates(problem, &walker, &old.walker));
                            memory::push(
                                &mut front,
                                Label { visited: visited | 1 << index, walker, bound: 0.0, parent },
                            )?;
                        }
                    }
                    work += labels.len() * (tuning::LABEL_WORK + 3 * front.len())
                        + front.len() * 6 * self.rules.len();
                    for label in front.drain(..) {
                        least(&label).into_iter().try_for_each(|bound| {
                            memory::push(&mut next, Label { bound, ..label.clone() })
                        })?;
                    }
                }
                if next.len() > width.saturating_mul(2) {
                    dropped = dropped.min(narrow(&mut next, width));
                }
                if clock.is_some_and(|clock| clock.expired_after(work)) {
                    return Ok(None);
                }
            }
            dropped = dropped.min(narrow(&mut next, width));
            memory::check_room(next.len() * (16 + 64 * problem.dimensions))?;
            next.sort_unstable_by_key(|label| (label.visited, label.parent));
            clock.inspect(|clock| clock.charge(tuning::FILING_WORK * next.len()));
            layer = std::mem::take(&mut next);
        }
        Ok(Some(dropped))
    }

    /// The route that ends after the label, which is the last in the trail.
    fn close(&mut self, Label { visited, walker, .. }: &Label) -> Result<Option<Offer>> {
        let (problem, kind, step) = (self.problem, walker.kind(), self.trail.len() as u32 - 1);
        if *visited == 0 && problem.has_vehicles {
            return Ok((!kind.must_be_used).then_some(Offer {
                visited: 0,
                cost: 0.0,
                end: 0.0,
                length: 0.0,
                step,
            }));
        }
        let lacks_companion = |index: usize| self.rules[index].companions & !visited != 0;
        let is_partial = problem.routes.len() == 1
            && !problem.has_choices()
            && visited.count_ones() < self.rules.len() as u32;
        if is_partial || crate::base::bits::ones(&[*visited]).any(lacks_companion) {
            return Ok(None);
        }
        let Some(ended) = walker.extended(walker.terminal) else { return Ok(None) };
        let mut cost = cost_of(problem, &ended);
        if lacks_dominance(problem) {
            let mut stops = self.route(step);
            stops.push(walker.terminal);
            let visits = stops.windows(2).map(|leg| (walker.leg(leg[0], leg[1]).time, leg[1]));
            cost += problem.timetables[kind.timetable].least_duration(
                &kind.shift,
                visits,
                &mut self.starts,
            )?;
        } else if problem.objective == Objective::Duration {
            cost += ended.progress.moment.duration(kind.shift.start);
        }
        Ok(Some(Offer {
            visited: *visited,
            cost,
            end: ended.progress.moment.time,
            length: ended.length,
            step,
        }))
    }

    /// The terminal and the jobs of a route that ends with this step of the trail.
    fn route(&self, step: u32) -> Vec<City> {
        let steps = std::iter::successors(self.trail.get(step as usize), |it| {
            self.trail.get(it.0 as usize)
        });
        let mut stops: Vec<City> = steps.map(|step| step.1).collect();
        stops.reverse();
        stops
    }
}

/// What a route has added to the objective so far, its time aside.
#[inline]
fn cost_of(problem: &Problem, walker: &Walker) -> f64 {
    let length = if problem.objective == Objective::Length { walker.length } else { 0.0 };
    length + walker.progress.lateness + walker.kind().fixed_cost
}

/// Among breaks and several windows, the best start of a route has no summary.
fn lacks_dominance(problem: &Problem) -> bool {
    problem.objective == Objective::Duration && !problem.timetables[0].is_simple()
}

#[inline]
fn dominates(problem: &Problem, one: &Walker, other: &Walker) -> bool {
    let (own, rival) = (one.progress.moment, other.progress.moment);
    let worth_of =
        |walker: &Walker| Worth { value: cost_of(problem, walker), length: walker.length };
    let starts_as_well = || {
        problem.timetables[0].is_simple()
            && own.slack >= rival.slack
            && own.time - own.wait <= rival.time - rival.wait
    };
    own.time <= rival.time
        && !worth_of(other).beats(worth_of(one))
        && (one.length <= other.length || one.kind().max_length == f64::INFINITY)
        && one.loads.iter().zip(&other.loads).all(|(own, rival)| own.peak <= rival.peak)
        && (problem.objective != Objective::Duration || starts_as_well())
}

/// Keeps so many labels of the least bounds, and returns the least bound among the others.
fn narrow(labels: &mut Vec<Label>, width: usize) -> f64 {
    if labels.len() <= width {
        return f64::INFINITY;
    }
    let least_dropped = labels
        .select_nth_unstable_by(width, |one, other| one.bound.total_cmp(&other.bound))
        .1
        .bound;
    labels.truncate(width);
    least_dropped
}
