//! A problem with choices that is too large for a matrix. Costs are coded as they are asked for.

use std::sync::OnceLock;

use super::tuning::{self, HEADROOM, SAMPLE};
use crate::base::{Clock, Random, WallClock};
use crate::model::instance::{Distance, Length, Rounding, Source};
use crate::problem::sparse::{soft_coding, survey};
use crate::problem::{Coding, Groups, Reduction};
use crate::run::Run;
use crate::{City, Cost, Error, Instance, Result, memory, tour};

type PlanarEnds = (Distance, Vec<[[f64; 2]; 2]>);

pub(crate) struct ComputedGroups<'a> {
    pub instance: &'a Instance<'a>,
    pub reduction: &'a Reduction,
    pub groups: Groups,
    /// Its penalty may be less than a tour: a length does not tell whether an arc is missing.
    pub coding: Coding,
    /// A cost below this is coded as this.
    pub least: f64,
    /// For points in a plane, with no arc forbidden: where each city is entered and left, or NaN.
    planar: Option<PlanarEnds>,
    wall_clock: &'a WallClock,
    failure: OnceLock<Error>,
}

impl<'a> ComputedGroups<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        reduction: &'a Reduction,
        clock: &'a Clock,
    ) -> Result<Self> {
        let rows = 2 * reduction.groups.count();
        let mut costs = memory::collect(reduction.groups.skip_costs())?;
        let mut add = |cost| memory::push(&mut costs, cost);
        let random = &mut Random::new(0);
        for _ in (0..SAMPLE).take_while(|&done| done < 16 || !clock.expired()) {
            let cost =
                instance.cost(random.below(instance.size()), random.below(instance.size()))?;
            add(cost.map_or(0.0, Length::to_f64))?;
        }
        add(0.0)?;
        let mut is_whole = false;
        match &instance.source {
            Source::Points(points) => {
                is_whole = points.distance.rounding != Rounding::None;
                add(points.longest_distance())?;
            }
            Source::Arcs(list) => {
                is_whole = true;
                list.listed().iter().map(|arc| arc.2).chain([list.other_cost]).try_for_each(add)?;
            }
            Source::Matrix(table) => {
                use crate::model::instance::{Number, Table, with_grid};
                is_whole = !matches!(table, Table::F64(_));
                let ends =
                    with_grid!(table, it => [it.range.min, it.range.max].map(Number::to_length));
                ends.into_iter().map(Length::to_f64).try_for_each(add)?;
            }
            Source::Callback(_) => {}
        }
        let (mut range, mut useful) = survey(costs.iter().copied(), rows);
        if let Source::Callback(_) = instance.source {
            let margin = HEADROOM * (range.max - range.min).min(useful).max(f64::MIN_POSITIVE);
            let margin = if range.max == range.min { rows as f64 } else { margin };
            (range.min, useful) = ((range.min - margin).max(f64::MIN), useful + 2.0 * margin);
            range.max = range.max.max(margin).min(f64::MAX);
        }
        range.has_missing = true;
        let all = |test: &dyn Fn(f64) -> bool| is_whole && costs.iter().all(|&cost| test(cost));
        let coding = soft_coding(range, rows, useful, all);
        let groups = reduction.groups.coded(|cost| coding.code_float(cost))?;
        Ok(Self {
            instance,
            reduction,
            groups,
            coding,
            least: range.min,
            planar: planar_ends(instance, reduction)?,
            wall_clock: clock.wall(),
            failure: OnceLock::new(),
        })
    }

    /// Whether threads other than the caller's may ask for costs.
    pub fn is_thread_safe(&self) -> bool {
        !matches!(&self.instance.source, Source::Callback(it) if !it.thread_safe)
    }

    #[inline]
    pub fn code(&self, cost: f64) -> Cost {
        self.coding.code_float(cost.max(self.least))
    }

    /// A function that returns something that is no cost ends the solve: see [`Self::check`].
    #[inline]
    pub fn cost(&self, tail: City, head: City) -> Cost {
        if let Some((distance, ends)) = &self.planar {
            let (from, to) = (&ends[tail as usize][1], &ends[head as usize][0]);
            if tail != head && !(from[0] + to[0]).is_nan() {
                return self.code(distance.between(from, to));
            }
        }
        self.looked_up_cost(tail, head)
    }

    /// About the nanoseconds that a cost takes.
    pub fn cost_work(&self) -> usize {
        if self.planar.is_some() { tuning::PLANAR_COST_WORK } else { tuning::COST_WORK }
    }

    fn looked_up_cost(&self, tail: City, head: City) -> Cost {
        if self.failure.get().is_some() {
            return self.coding.penalty;
        }
        match self.reduction.cost(self.instance, tail, head) {
            Ok(cost) => cost.map_or(self.coding.penalty, |cost| self.code(cost.to_f64())),
            Err(error) => {
                let _ = self.failure.set(error);
                self.wall_clock.interrupt();
                self.coding.penalty
            }
        }
    }

    /// Fails if the function has returned something that is no cost.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// Offers a tour, unless it uses a missing arc. Returns its length.
    pub fn offer(&self, order: &[City], run: &mut Run) -> Cost {
        run.clock().charge(self.cost_work() * order.len());
        let (length, has_its_arcs) = self.length(order);
        if has_its_arcs {
            run.offer(order, length);
        }
        length
    }

    /// A tour's length, and whether it has all its arcs.
    pub fn length(&self, order: &[City]) -> (Cost, bool) {
        let (mut length, mut is_whole) = (self.groups.length(order, |_, _| 0), true);
        for cost in tour::arcs(order).map(|(tail, head)| self.cost(tail, head)) {
            (length, is_whole) = (length + cost, is_whole && cost < self.coding.penalty);
        }
        (length, is_whole)
    }
}

/// Whether all costs are distances between points in a plane.
pub(super) fn are_planar(instance: &Instance) -> bool {
    matches!(&instance.source, Source::Points(points) if points.axes == 2)
        && instance.forbidden.is_empty()
}

fn planar_ends(instance: &Instance, reduction: &Reduction) -> Result<Option<PlanarEnds>> {
    let Source::Points(points) = &instance.source else { return Ok(None) };
    if !are_planar(instance) {
        return Ok(None);
    }
    let ends = |city| {
        let entry = reduction.entry(city).map(|entry| points.start(entry));
        let exit = reduction.exit(city).map(|exit| points.end(exit));
        [entry, exit].map(|end| end.map_or([f64::NAN; 2], |end| [end[0], end[1]]))
    };
    Ok(Some((points.distance, memory::collect(reduction.nodes().map(ends))?)))
}
