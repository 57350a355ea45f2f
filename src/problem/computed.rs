//! The plain problem of a cost function. Costs are coded as they are asked for, on a scale that
//! comes from a sample.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::sparse::{soft_coding, survey};
use super::{Coding, Costs, Reduction, Units, cycle};
use crate::base::{Clock, Random, WallClock};
use crate::model::instance::{Callback, Range};
use crate::{City, Cost, Error, Instance, Result, memory};

/// Arcs in the sample, of each kind: at most so many, and one for every other city.
const SAMPLE: usize = 4096;
/// The scale reaches this many times the sample's spread beyond it, on both sides.
const HEADROOM: f64 = 16.0;
/// A scale is coarse if a typical cost of a good tour is fewer steps than this above the least.
const COARSE: f64 = 4096.0;
/// A coarse scale is given up for one that is so many times as fine.
const FINER: f64 = 16.0;

pub(crate) struct Computed<'a> {
    instance: &'a Instance<'a>,
    pub callback: &'a Callback<'a>,
    reduction: &'a Reduction,
    is_reduced: bool,
    wall_clock: &'a WallClock,
    /// `potential[j] - potential[i]` is taken off the cost from i to j, which changes the length of
    /// no cycle. Mostly empty.
    potential: Vec<f64>,
    pub coding: Coding,
    least: f64,
    /// Whether a cost below the scale was raised to fit it, which spoils any bound.
    raised: AtomicBool,
    failure: OnceLock<Error>,
}

impl<'a> Computed<'a> {
    pub fn new(
        instance: &'a Instance<'a>,
        callback: &'a Callback<'a>,
        reduction: &'a Reduction,
        clock: &'a Clock,
    ) -> Result<Self> {
        let (coding, least) = scale_for(&sample(callback, &[], clock)?, reduction.size());
        Ok(Self {
            instance,
            callback,
            reduction,
            is_reduced: !reduction.is_identity(),
            wall_clock: clock.wall(),
            potential: Vec::new(),
            coding,
            least,
            raised: AtomicBool::new(false),
            failure: OnceLock::new(),
        })
    }

    /// The same costs on a better scale, if a good tour shows that there is one. The sample can
    /// miss the few arcs that matter, and a `p(j) - p(i)` can dwarf the rest.
    pub fn rescaled(&self, good: &[City], clock: &Clock) -> Result<Option<Self>> {
        let Self { callback, reduction, .. } = *self;
        let every = good.len().div_ceil(SAMPLE);
        let arcs = cycle::arcs(good).step_by(if self.bounds_hold() { every } else { 1 });
        let arcs =
            arcs.filter_map(|(tail, head)| Reduction::callers_arc(Some(reduction), tail, head));
        let arcs = memory::collect(arcs)?;
        let costs_of = |potential: &[f64]| {
            let costs = arcs.iter().map(|&(from, to)| shifted(callback, potential, from, to));
            costs.collect::<Result<Vec<f64>>>()
        };
        let (mut own, mut potential) = (costs_of(&[])?, Vec::new());
        if !self.is_reduced {
            // Half the difference between the ways to a city and back.
            let level = |city: usize| match city {
                0 => Ok(0.0),
                _ => Ok((callback.cost(0, city)? - callback.cost(city, 0)?) / 2.0),
            };
            let mut levelled = Vec::new();
            for (&(from, to), cost) in arcs.iter().zip(&own).take(64) {
                levelled.push(cost - (level(to)? - level(from)?));
            }
            if typical_spread(&mut levelled) * COARSE < typical_spread(&mut own) {
                potential = memory::filled(0.0, good.len())?;
                for (city, potential) in potential.iter_mut().enumerate() {
                    *potential = Some(level(city)?).filter(|it| it.is_finite()).unwrap_or(0.0);
                }
                own = costs_of(&potential)?;
            }
        }
        let step = self.coding.float_scale().1;
        if self.bounds_hold() && typical_spread(&mut own) > COARSE * step {
            return Ok(None);
        }
        own.extend(sample(callback, &potential, clock)?);
        let (coding, least) = scale_for(&own, good.len());
        let is_better = !self.bounds_hold() || coding.float_scale().1 * FINER <= step;
        let (raised, failure) = Default::default();
        Ok(is_better.then_some(Self { potential, coding, least, raised, failure, ..*self }))
    }

    /// Whether the costs of a good tour and of random arcs fall into two classes that lie far
    /// apart, as they do with tolls and penalties.
    pub fn has_leap(&self, good: &[City]) -> bool {
        let (mut random, every) = (Random::new(0), good.len().div_ceil(SAMPLE));
        let mut costs = Vec::new();
        for (tail, head) in cycle::arcs(good).step_by(every) {
            let other = random.below(good.len()) as City;
            let is_real = |head| {
                head != tail && Reduction::callers_arc(Some(self.reduction), tail, head).is_some()
            };
            costs.extend(
                [head, other].into_iter().filter(|&it| is_real(it)).map(|it| self.cost(tail, it)),
            );
        }
        costs.sort_unstable();
        let range = costs.last().zip(costs.first()).map_or(0, |(most, least)| most - least);
        costs.windows(2).any(|pair| pair[1] - pair[0] > range / 2)
    }

    pub fn units(&self) -> Units {
        let mut units = self.coding.units(self.reduction);
        // Taking the potentials off rounds too.
        let highest = self.potential.iter().fold(0.0, |most: f64, it| most.max(it.abs()));
        let error = 4.0 * f64::EPSILON * highest * units.factor * self.size() as f64;
        units.rounding += error.ceil().min(super::LONGEST as f64) as Cost;
        units
    }

    /// Fails if the function has returned something that is no cost.
    pub fn check(&self) -> Result<()> {
        self.failure.get().map_or(Ok(()), |error| Err(error.clone()))
    }

    /// Whether no cost so far was coded higher than it is.
    pub fn bounds_hold(&self) -> bool {
        !self.raised.load(Ordering::Relaxed) && self.failure.get().is_none()
    }

    #[cold]
    fn fail(&self, error: Error) -> Cost {
        let _ = self.failure.set(error);
        self.wall_clock.interrupt();
        self.coding.penalty
    }
}

impl Costs for Computed<'_> {
    fn size(&self) -> usize {
        self.reduction.size()
    }

    #[inline]
    fn cost(&self, tail: City, head: City) -> Cost {
        let arc = Reduction::callers_arc(self.is_reduced.then_some(self.reduction), tail, head);
        let Some(arc) = arc.filter(|_| tail != head) else { return 0 };
        if self.failure.get().is_some() || self.instance.forbidden.contains(&arc) {
            return self.coding.penalty;
        }
        match shifted(self.callback, &self.potential, arc.0, arc.1) {
            Ok(cost) if cost >= self.least => self.coding.code_float(cost),
            Ok(_) => {
                self.raised.store(true, Ordering::Relaxed);
                0
            }
            Err(error) => self.fail(error),
        }
    }
}

#[inline]
fn shifted(callback: &Callback, potential: &[f64], from: usize, to: usize) -> Result<f64> {
    let cost = callback.cost(from, to)?;
    Ok(if potential.is_empty() { cost } else { cost - (potential[to] - potential[from]) })
}

/// A coding that covers these costs with room to spare, and the least cost that it can code.
fn scale_for(costs: &[f64], size: usize) -> (Coding, f64) {
    let (range, useful) = survey(costs.iter().copied(), size);
    let least = if range.min.is_finite() { range.min } else { 0.0 };
    let spread = (range.max - least).clamp(0.0, f64::MAX).min(useful);
    // With all of the sample alike, only its size hints at the scale.
    let margin = HEADROOM * if spread > 0.0 { spread } else { least.abs().max(size as f64) };
    // A whole number keeps whole costs exact.
    let least = if margin > 1.0 { (least - margin).floor() } else { least - margin }.max(f64::MIN);
    let range = Range { min: least, max: least + spread + 2.0 * margin, has_missing: true };
    (soft_coding(range, size, f64::INFINITY, |_| false), least)
}

/// How far the median is above the least.
fn typical_spread(costs: &mut [f64]) -> f64 {
    costs.sort_unstable_by(f64::total_cmp);
    costs.first().map_or(0.0, |least| costs[costs.len() / 2] - least)
}

/// The costs of random arcs, and of two kinds that tend to be cheap: the caller's candidates, and
/// arcs from a city to the next by number.
fn sample(callback: &Callback, potential: &[f64], clock: &Clock) -> Result<Vec<f64>> {
    let (n, given) = (callback.size(), &callback.candidates);
    let (mut random, mut costs) = (Random::new(0), Vec::new());
    for _ in 0..SAMPLE.min(n / 2 + 2) {
        let from = random.below(n);
        let candidate =
            given.get(random.below(given.len())).map(|&(i, j)| (i as usize, j as usize));
        for (from, to) in
            [(from, random.below(n)), (from, (from + 1) % n)].into_iter().chain(candidate)
        {
            if from != to {
                costs.push(shifted(callback, potential, from, to)?);
            }
        }
        if clock.expired_after(4 * super::FORMULA_WORK) {
            break;
        }
    }
    Ok(costs)
}
