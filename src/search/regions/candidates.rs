//! The candidate graph of each form of costs, and what it tells about them.

use super::among::{bisected, graph_among};
use super::bisection::Bisection;
use super::ends::{End, of_arc};
use super::neighbours::NeighbourDescent;
use super::{LinkCosts, LinkDirection, LinkGraph, LinkedTour, nearby};
use crate::base::Clock;
use crate::bounds::Assignment;
use crate::problem::Costs;
use crate::problem::sparse::Sparse;
use crate::problem::spatial_index::SpatialIndex;
use crate::run::Run;
use crate::run::tuning::large::{self as tuning, RECALL_ROWS};
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// A graph that numbers the cities anew, so that neighbours share the cache, and their names.
pub(crate) type NamedGraph = (LinkGraph, Vec<City>);

/// A tour for four calls per city: the cheapest of the next few cities by number, again and again.
pub(crate) fn offer_blind_walk(costs: LinkCosts, run: &mut Run) -> Result<()> {
    offer_walk(&Bisection::unsorted(costs.size)?, costs, run)
}

fn offer_walk(bisection: &Bisection, costs: LinkCosts, run: &mut Run) -> Result<()> {
    let order = bisection.walk(&|a, b| costs.link(a, b), run)?;
    LinkedTour::from_order(&order, costs)?.offer(costs, run)
}

/// Whether much of the costs is a `p(j) - p(i)`, as on a slope: an arc and its reverse then differ
/// widely, and those differences nearly cancel around a triangle.
pub(crate) fn has_slope(costs: LinkCosts, run: &mut Run) -> bool {
    let (mut spread, mut skew, mut twist) = (0.0, 0.0, 0.0);
    for _ in 0..(costs.size / 4).min(64) {
        let [a, b, c] = [0; 3].map(|_| run.random.below(costs.size) as City);
        if a != b && b != c && c != a {
            let [there, back] = [[(a, b), (b, c), (c, a)], [(b, a), (c, b), (a, c)]]
                .map(|arcs| arcs.map(|(tail, head)| costs.arc(tail, head) as f64));
            spread += (there[0] - there[1]).abs();
            skew += (there[0] - back[0]).abs();
            twist += (there.iter().sum::<f64>() - back.iter().sum::<f64>()).abs();
        }
    }
    skew > tuning::SLOPE_SKEW * spread && twist < tuning::SLOPE_TWIST * skew
}

impl LinkGraph {
    /// The listed arcs that beat those not listed, under the assignment's prices.
    pub fn of_list(list: &Sparse, assignment: &Assignment, clock: &Clock) -> Result<Self> {
        let arcs = list.listed().filter(|arc| arc.2 < list.other);
        let mut graph = Self::of_arcs(arcs, &assignment.tail_price, &assignment.head_price, clock)?;
        graph.floor = 0;
        Ok(graph)
    }

    /// The undirected graph of symmetric points. `None` if the run ends first.
    pub fn of_points(
        index: &SpatialIndex,
        costs: LinkCosts,
        run: &mut Run,
    ) -> Result<Option<NamedGraph>> {
        let names = memory::collect(index.items().iter().copied().chain(costs.gate))?;
        let graph = nearby::graph_of_points(index, costs.named(&names), run)?;
        Ok(graph.map(|graph| (graph, names)))
    }

    /// The graph of turnable cities, which keep their numbers. `None` if the run ends first.
    pub fn of_turnable(costs: LinkCosts, run: &mut Run) -> Result<Option<Self>> {
        graph_among(&memory::collect(0..2 * costs.size as End)?, costs, true, run)
    }

    /// A quick graph, which serves well unless the costs hide a large `p(j) - p(i)`. On the way,
    /// the run is offered a tour. `None` if the run ends first.
    pub fn by_bisection(costs: LinkCosts, run: &mut Run) -> Result<Option<NamedGraph>> {
        let cost = |a, b| costs.link(a, b);
        let on_sorted = |sorted: &Bisection, run: &mut Run| offer_walk(sorted, costs, run);
        let Some(mut descent) = bisected(costs.size, &cost, costs, on_sorted, run)? else {
            return Ok(None);
        };
        run.for_share_of_time(tuning::QUICK_DESCENT_SHARE, |run| {
            let hints = match costs.places {
                Some(places) => {
                    nearby::short_arcs(costs.size, &|end| costs.position(end), places, run)?
                }
                // Callers often number their cities in a sensible order.
                None => memory::collect((1..costs.size as City).map(|city| (city - 1, city)))?,
            };
            descent.take_arcs(&hints, run)?;
            descent.descend(tuning::QUICK_DESCENT_ROUNDS, run)
        })?;
        Self::of_descent(descent, run)
    }

    /// A graph that no `p(j) - p(i)` misleads. It also takes the best of some `known` arcs, and if
    /// they `are_enough`, it looks for no others. `order` puts neighbours close together, or is
    /// empty. `None` if the run ends first.
    pub fn by_descent(
        costs: LinkCosts,
        order: &[City],
        known: &[(City, City)],
        are_enough: bool,
        run: &mut Run,
    ) -> Result<Option<NamedGraph>> {
        let cost = |a, b| costs.link(a, b);
        let names = memory::collect(costs.cities().map(|city| costs.named(order).name(city)))?;
        let Some(mut descent) = NeighbourDescent::random(&cost, costs, names, run)? else {
            return Ok(None);
        };
        if are_enough {
            // Each time, the prices let other arcs in.
            (0..2).try_for_each(|_| descent.take_arcs(known, run))?;
        } else {
            run.for_share_of_time(tuning::DESCENT_SHARE, |run| {
                descent.descend(tuning::DESCENT_ROUNDS, run)
            })?;
        }
        descent.take_arcs(known, run)?;
        Self::of_descent(descent, run)
    }

    fn of_descent(descent: NeighbourDescent, run: &mut Run) -> Result<Option<NamedGraph>> {
        if run.should_stop() {
            return Ok(None);
        }
        let links = descent.arcs().map(|(tail, head, cost)| (of_arc(tail, head), cost));
        let price = memory::collect(descent.price.iter().copied())?;
        Ok(Some((
            Self::of_links(price, LinkDirection::Directed, 0, links, run.clock())?,
            descent.names,
        )))
    }

    /// A bound for symmetric points, in the graph of those: each city but a path's ends has two
    /// links, which cost no less than the two to its nearest neighbours.
    pub fn nearest_links_bound(&self, costs: LinkCosts) -> Cost {
        let cities =
            (0..costs.size - usize::from(costs.gate.is_some())).map(|city| 2 * city as End);
        let two = cities
            .map(|end| self.links(end).iter().take(2).map(|link| link.cost / 2).sum::<Cost>());
        let (sum, most) = two.fold((0, 0), |(sum, most), two| (sum + two, two.max(most)));
        (sum - costs.gate.map_or(0, |_| 2 * most)) / 2
    }

    /// How much the direction around a small triangle changes its length, as a share of what a
    /// wrong choice of neighbour costs. It is 0 where costs are symmetric but for a `p(j) - p(i)`.
    pub fn twist(&self, costs: LinkCosts, run: &mut Run) -> f64 {
        let (mut twists, mut spreads) = (Vec::new(), Vec::new());
        let triangles = tuning::TRIANGLES.min(costs.size);
        run.clock().charge(triangles * 8 * work::LINK);
        for _ in 0..triangles {
            let a = run.random.below(costs.size) as City;
            if let [first, .., last] = self.links(2 * a + 1) {
                let (b, c) = (first.end / 2, last.end / 2);
                let around = |b, c| costs.arc(a, b) + costs.arc(b, c) + costs.arc(c, a);
                twists.push((around(b, c) - around(c, b)).abs());
                spreads.push(last.cost - first.cost);
            }
        }
        if twists.len() < triangles / 2 {
            return f64::INFINITY;
        }
        // A path's gate and required arcs make a few cities one-way, so the worst are left out.
        // Tolls make a few spreads huge, so there the median counts.
        twists.sort_unstable();
        let twists = &twists[..twists.len() * 49 / 50];
        let twist = twists.iter().map(|&twist| twist as f64).sum::<f64>() / twists.len() as f64;
        let lower = spreads.len() / 2;
        twist / (*spreads.select_nth_unstable(lower).1).max(1) as f64
    }

    /// The share of a sample of cities whose list holds an arc as cheap as any out of them. It is
    /// low where the neighbours of neighbours are no nearer than other cities.
    pub fn recall(&self, costs: LinkCosts, run: &mut Run) -> f64 {
        let mut found = 0;
        for _ in 0..RECALL_ROWS {
            let tail = run.random.below(costs.size) as City;
            run.clock().charge(costs.row_work());
            let exit = 2 * tail + 1;
            let least = self.links(exit).first().map_or(Cost::MAX, |link| link.cost);
            let reduced = |head| costs.arc(tail, head) - self.price(exit) - self.price(2 * head);
            let heads = costs.cities().filter(|&head| head != tail);
            let mut heads = heads.take_while(|&head| run.goes_on(head as usize));
            found += usize::from(heads.all(|head| reduced(head) >= least));
        }
        found as f64 / RECALL_ROWS as f64
    }
}
