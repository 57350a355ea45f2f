//! The Held-Karp bound in linear memory, by subgradient ascent on 1-trees (Held and Karp, 1971).
//!
//! Without the arc out of one city, the root, a tour is a spanning tree if directions are ignored.
//! So the lightest such tree and the lightest such arc bound it, whatever prices are taken off the
//! cities' exits and entries. The ascent moves the prices until the tree is nearly a tour. It works
//! on a few arcs per city. Only a check, which finds the lightest tree of all arcs, gives a bound,
//! and it adds the arcs that were lacking.

mod clusters;
mod hidden_arcs;
mod spanning;
mod weights;

use clusters::Clusters;
use hidden_arcs::NearArcs;
use weights::{ArcWeights, DEAREST, ScaledArc};

use crate::problem::Costs;
use crate::problem::points::PointCosts;
use crate::run::Run;
use crate::run::tuning::large::{ASCENT_MEMORY, ASCENT_STEPS};
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// Whole costs are scaled by up to this, for prices in fractions of them.
const FINEST: Cost = 1 << 8;

/// How a check finds the arcs that are not listed.
#[derive(Clone, Copy)]
pub(crate) enum Check<'a> {
    /// It asks for every cost.
    Scan,
    /// It searches the spatial index of these points, which call the cities by these names.
    Nearby(&'a PointCosts<'a>, &'a [City]),
}

pub(crate) struct OneTreeAscent<'a, C> {
    weights: ArcWeights<'a, C>,
    /// First all arcs out of the root.
    arcs: Vec<ScaledArc>,
    /// The root, if there is one; else that is city 0.
    gate: Option<City>,
}

impl<'a, C: Costs> OneTreeAscent<'a, C> {
    /// Starts from some arcs that include a tour, and the prices of tails and heads. A path's gate
    /// must be the root. No arc that matters costs more than `ceiling`.
    pub fn new(
        costs: &'a C,
        ceiling: Cost,
        mut pairs: Vec<(City, City)>,
        mut prices: [Vec<Cost>; 2],
        is_symmetric: bool,
        gate: Option<City>,
    ) -> Result<Self> {
        let scale = (DEAREST / ceiling.max(1)).clamp(1, FINEST);
        let root = gate.unwrap_or(0);
        let most = DEAREST / scale;
        prices.iter_mut().flatten().for_each(|price| *price = (*price).clamp(-most, most) * scale);
        if let Some(gate) = gate {
            // The gate is near every city. Made this dear, it is a leaf, entered once and left once.
            let dear = -4 * ceiling.clamp(1, most) * scale;
            prices[0][gate as usize] = if is_symmetric { dear } else { 2 * dear };
            prices[1][gate as usize] = dear;
        }
        let weights = ArcWeights { costs, scale, are_tied: is_symmetric, prices };
        if is_symmetric {
            pairs.iter_mut().for_each(|(a, b)| (*a, *b) = (*a.min(b), *a.max(b)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        let others = costs.cities().filter(|&city| city != root);
        // The spatial index does not know the gate, so the arcs into it are listed as well.
        let into_gate = others.clone().filter(|_| gate.is_some() && !is_symmetric);
        let pairs =
            others.map(|city| (root, city)).chain(into_gate.map(|city| (city, root))).chain(pairs);
        let arcs = memory::collect(pairs.map(|(tail, head)| weights.arc(tail, head)))?;
        Ok(Self { weights, arcs, gate })
    }

    /// Takes so many steps, or as many as fit into `seconds`, with so many checks among them.
    /// Each check raises the run's bound, if `is_valid` still holds.
    pub fn raise_bound(
        &mut self,
        check: Check,
        (steps, checks): (usize, usize),
        seconds: Option<f64>,
        is_valid: &dyn Fn() -> bool,
        run: &mut Run,
    ) -> Result<()> {
        let (clock, n) = (run.clock(), self.weights.costs.size());
        let deadline = seconds.map(|seconds| clock.seconds() + seconds);
        clock.charge(work::SORTED_LINK * self.arcs.len());
        let near = match check {
            Check::Scan => None,
            Check::Nearby(points, names) => {
                let near = NearArcs::new(points, names, self.weights.are_tied, self.gate, clock)?;
                let Some(near) = near else { return Ok(()) };
                Some(near)
            }
        };
        // Returns the seconds that it took.
        let check = |this: &mut Self, run: &mut Run| -> Result<f64> {
            let began = clock.seconds();
            let tree = match &near {
                Some(near) => near.lightest_tree(&this.weights, &mut this.arcs, run)?,
                None => hidden_arcs::lightest_tree_by_scan(&this.weights, &mut this.arcs, run)?,
            };
            if let Some(tree) = tree.filter(|_| is_valid()) {
                run.raise_bound(this.bound(&tree));
            }
            Ok(clock.seconds() - began)
        };

        let mut check_seconds = 0.0;
        if near.is_some() {
            // With no prices, a search of the index is quick whatever the points are like.
            let none = [memory::filled(0, n)?, memory::filled(0, n)?];
            let prices = std::mem::replace(&mut self.weights.prices, none);
            check_seconds = check(self, run)?;
            self.weights.prices = prices;
        }
        let began = clock.seconds();
        // The share of the ascent that is done. The last check must fit in after it.
        let progress = |step: usize, check_seconds: f64| {
            let room = deadline.map(|deadline| deadline - began - check_seconds);
            let timed =
                room.map(|room| if room > 0.0 { (clock.seconds() - began) / room } else { 1.0 });
            (step as f64 / steps as f64).max(timed.unwrap_or(0.0))
        };
        let mut clusters = None;
        let mut slopes = [memory::filled(0.0, n)?, memory::filled(0.0, n)?];
        let (mut step, mut checked) = (0, 0);
        while !run.should_stop() {
            let done = progress(step, check_seconds);
            let is_tight = deadline.is_some_and(|end| clock.seconds() + 4.0 * check_seconds > end);
            if step > 0
                && (done >= 1.0 || done * checks as f64 >= checked as f64 + 1.0 && !is_tight)
            {
                check_seconds = check(self, run)?;
                checked += 1;
            }
            if done >= 1.0 {
                break;
            }
            let tree =
                spanning::lightest_tree(&self.weights, &mut self.arcs, clock, |_, _| Ok(true))?;
            clock.charge(work::ASCENT_CITY * n);
            let tree = tree.unwrap_or_default();
            if clusters.is_none() {
                let weighed =
                    |&at: &u32| (self.weights.of(&self.arcs[at as usize]), self.arcs[at as usize]);
                clusters = Some(Clusters::of(memory::collect(tree.iter().map(weighed))?)?);
            }
            let [first, last] = ASCENT_STEPS;
            let size = first * (last / first).powf(done);
            self.step(&tree, &mut slopes, clusters.as_mut().expect("just made"), size);
            step += 1;
        }
        Ok(())
    }

    /// The tree's arcs, and the lightest out of the root.
    fn one_tree(&self, tree: &[u32]) -> impl Iterator<Item = &ScaledArc> {
        let out_of_root = &self.arcs[..self.weights.costs.size() - 1];
        let lightest = out_of_root.iter().min_by_key(|arc| self.weights.of(arc));
        tree.iter().map(|&at| &self.arcs[at as usize]).chain(lightest)
    }

    fn bound(&self, tree: &[u32]) -> Cost {
        let weights = self.one_tree(tree).map(|arc| self.weights.of(arc));
        let terms = weights.chain(self.weights.prices.iter().flatten().copied());
        let sum = terms.map(i128::from).sum::<i128>().max(0) as u128;
        sum.div_ceil(self.weights.scale as u128) as Cost
    }

    /// Raises the prices of the ends that the tree leaves out, and lowers those that it uses twice.
    /// The slopes are smoothed over the last few trees, which damps the zigzag.
    fn step(
        &mut self,
        tree: &[u32],
        slopes: &mut [Vec<f32>; 2],
        clusters: &mut Clusters,
        size: f64,
    ) {
        let fresh = 1.0 - ASCENT_MEMORY;
        let sides = if self.weights.are_tied { 1 } else { 2 };
        let degree = (3 - sides) as f32;
        for slope in slopes[..sides].iter_mut().flatten() {
            *slope = ASCENT_MEMORY * *slope + fresh * degree;
        }
        for arc in self.one_tree(tree) {
            slopes[0][arc.tail as usize] -= fresh;
            slopes[sides - 1][arc.head as usize] -= fresh;
        }
        for (side, prices) in self.weights.prices.iter_mut().enumerate() {
            if side < sides {
                clusters.spread(&slopes[side]);
            }
            for (price, shift) in prices.iter_mut().zip(clusters.shifts()) {
                *price =
                    (*price + (size * shift) as Cost).clamp(-FINEST * DEAREST, FINEST * DEAREST);
            }
        }
    }
}
