//! The lightest spanning tree of all arcs, listed or not. The arcs that it needs get listed.

use super::spanning::{self, Bridge, Forest};
use super::weights::{ArcWeights, ScaledArc};
use crate::base::Clock;
use crate::problem::Costs;
use crate::problem::points::PointCosts;
use crate::problem::spatial_index::{Seeker, SpatialIndex};
use crate::run::Run;
use crate::run::tuning::large::check_visits;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// The part of a node whose cities are in several.
const MIXED: u32 = u32::MAX;

/// By Prim's algorithm, which asks for each cost once. `None` if the run ends first.
pub(super) fn lightest_tree_by_scan(
    weights: &ArcWeights<impl Costs>,
    arcs: &mut Vec<ScaledArc>,
    run: &mut Run,
) -> Result<Option<Vec<u32>>> {
    // The cities outside the tree, each with its lightest arc to or from it.
    let unreached = |city| (city, Cost::MAX, ScaledArc { tail: city, head: city, cost: 0 });
    let mut outside = memory::collect(weights.costs.cities().map(unreached))?;
    let (mut tree, mut nearest) = (memory::with_capacity(outside.len())?, 0);
    while outside.len() > 1 {
        let newest = outside.swap_remove(nearest).0;
        run.clock().charge(outside.len() * (2 * weights.costs.cost_work() + work::TREE_ARC));
        let mut least = Cost::MAX;
        for (at, (city, weight, lightest)) in outside.iter_mut().enumerate() {
            if !run.goes_on(at) {
                return Ok(None);
            }
            for arc in [weights.one_way(newest, *city), weights.one_way(*city, newest)] {
                if weights.of(&arc) < *weight {
                    *weight = weights.of(&arc);
                    *lightest = arc;
                }
            }
            if *weight < least {
                least = *weight;
                nearest = at;
            }
        }
        tree.push(arcs.len() as u32);
        memory::push(arcs, outside[nearest].2)?;
    }
    Ok(Some(tree))
}

/// The search for light arcs among points.
pub(super) struct NearArcs<'a> {
    points: &'a PointCosts<'a>,
    names: &'a [City],
    /// The cities by their entries and, unless all is symmetric, by their exits.
    indexes: Vec<SpatialIndex>,
}

/// Seeks a lighter arc between one city and another part.
struct LighterArcSeeker<'a, C> {
    weights: &'a ArcWeights<'a, C>,
    points: &'a PointCosts<'a>,
    cities: &'a [City],
    part: &'a [u32],
    /// For each node, its part and its highest price.
    nodes: &'a [(u32, Cost)],
    /// 0 if the city is the tail, and 1 if it is the head.
    side: usize,
    city: City,
    weight: Cost,
    arc: Option<ScaledArc>,
    visits: u64,
}

impl<'a> NearArcs<'a> {
    /// `None` if the clock runs out.
    pub fn new(
        points: &'a PointCosts<'a>,
        names: &'a [City],
        are_tied: bool,
        gate: Option<City>,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let mut this = Self { points, names, indexes: Vec::new() };
        let stays = |city| Some(city) == gate || this.position(city, 0) == this.position(city, 1);
        let is_symmetric = are_tied && points.cities().all(stays);
        for side in 0..2 - usize::from(is_symmetric) {
            let position = |city| this.position(city, 1 - side);
            let placed = memory::collect(points.cities().filter(|&city| position(city).is_some()))?;
            let Ok(index) = points.places.index(placed, position, clock)? else { return Ok(None) };
            this.indexes.push(index);
        }
        Ok(Some(this))
    }

    /// Where a city is left, as a tail (0), or entered, as a head (1).
    fn position(&self, city: City, side: usize) -> Option<&'a [f64]> {
        let (places, name) = (self.points.places, self.names[city as usize]);
        if side == 0 { places.exit(name) } else { places.entry(name) }
    }

    /// `None` if the run ends first, or if the prices slope so steeply that the index is no help.
    pub fn lightest_tree(
        &self,
        weights: &ArcWeights<impl Costs>,
        arcs: &mut Vec<ScaledArc>,
        run: &mut Run,
    ) -> Result<Option<Vec<u32>>> {
        let points = self.points;
        let is_symmetric = self.indexes.len() == 1;
        let mut visits = 0;
        spanning::lightest_tree(weights, arcs, run.clock(), |Forest { part, lightest }, arcs| {
            for (side, index) in self.indexes.iter().enumerate() {
                let (cities, prices) = (index.items(), &weights.prices[1 - side]);
                let of_slot = |slot| (part[cities[slot] as usize], prices[cities[slot] as usize]);
                let nodes = &index.summarise((MIXED, 0), of_slot, |a, b| {
                    (if a.0 == b.0 { a.0 } else { MIXED }, a.1.max(b.1))
                })?;
                let count = if is_symmetric { cities.len() } else { part.len() };
                for at in 0..count {
                    if !run.goes_on(at) || visits > check_visits(part.len()) {
                        return Ok(false);
                    }
                    let city = if is_symmetric { cities[at] } else { at as City };
                    let own = &mut lightest[part[city as usize] as usize];
                    let (weight, arc) = (own.weight, None);
                    let mut seeker = LighterArcSeeker {
                        weights,
                        points,
                        cities,
                        part,
                        nodes,
                        side,
                        city,
                        weight,
                        arc,
                        visits,
                    };
                    if is_symmetric {
                        index.search_around(at, &mut seeker);
                    } else if let Some(from) = self.position(city, side) {
                        index.search(from, &mut seeker);
                    }
                    run.clock().charge(work::TREE_VISIT * (4 + seeker.visits - visits) as usize);
                    visits = seeker.visits;
                    if let Some(arc) = seeker.arc {
                        let parts = [arc.tail, arc.head].map(|city| part[city as usize]);
                        *own = Bridge { weight: seeker.weight, parts, arc: arcs.len() as u32 };
                        memory::push(arcs, arc)?;
                    }
                }
            }
            Ok(true)
        })
    }
}

impl<C: Costs> LighterArcSeeker<'_, C> {
    /// Whether an arc to a city of this part and price, so far off, can be lighter than the best.
    #[inline]
    fn may_be_lighter(&self, (part, price): (u32, Cost), separation: f64) -> bool {
        let (weights, city) = (self.weights, self.city as usize);
        part != self.part[city]
            && weights.scaled(self.points.least_cost(separation))
                - weights.prices[self.side][city]
                - price
                < self.weight
    }
}

impl<C: Costs> Seeker for LighterArcSeeker<'_, C> {
    #[inline]
    fn wants(&self, node: usize, separation: f64) -> bool {
        self.may_be_lighter(self.nodes[node], separation)
    }

    #[inline]
    fn meet(&mut self, slot: usize, separation: f64) {
        self.visits += 1;
        let (weights, other) = (self.weights, self.cities[slot]);
        let price = weights.prices[1 - self.side][other as usize];
        if self.may_be_lighter((self.part[other as usize], price), separation) {
            let (tail, head) = if self.side == 0 { (self.city, other) } else { (other, self.city) };
            let arc = weights.arc(tail, head);
            if weights.of(&arc) < self.weight {
                self.weight = weights.of(&arc);
                self.arc = Some(arc);
            }
        }
    }
}
