//! A bound for choices with no matrix: a group pays its skip cost, or half of the cheapest arcs
//! into and out of one of its cities. It holds for tours of two or more cities.

use crate::base::Clock;
use crate::groups::costs::ComputedGroups;
use crate::groups::tuning;
use crate::model::instance::{Length, Points, Source};
use crate::problem::spatial_index::{Seeker, SpatialIndex};
use crate::problem::{Group, Reduction};
use crate::{City, Cost, Result, memory};

/// Cities between two calls of `stop`, where each takes a search of the spatial index.
const POLL: usize = 1024;

/// For each city, the cheapest arcs in and out, in the caller's terms. The gate's are left out.
type Cheapest = Vec<[f64; 2]>;

/// Asks a matrix or a function for every cost. `None` if told to `stop`, or if a function's costs
/// go below their scale.
pub(crate) fn nearest_bound(
    problem: &ComputedGroups,
    clock: &Clock,
    stop: &mut dyn FnMut() -> bool,
) -> Result<Option<Cost>> {
    let ComputedGroups { instance, reduction, groups, .. } = problem;
    let mut cheapest = memory::filled([f64::INFINITY; 2], groups.city_count())?;
    let note = |cheapest: &mut Cheapest, tail: City, head: City, cost: f64| {
        if groups.of(tail) != groups.of(head) {
            cheapest[head as usize][0] = cost.min(cheapest[head as usize][0]);
            cheapest[tail as usize][1] = cost.min(cheapest[tail as usize][1]);
        }
    };
    let cities = 0..groups.city_count() as City;
    match &instance.source {
        Source::Points(points) if !among_points(reduction, points, &mut cheapest, clock, stop)? => {
            return Ok(None);
        }
        Source::Points(_) => {}
        Source::Arcs(list) => {
            for &(from, to, cost) in list.listed() {
                if let Some((tail, head)) = reduction.reduce_arc(from as usize, to as usize) {
                    note(&mut cheapest, tail, head, cost);
                }
            }
            cheapest.as_flattened_mut().iter_mut().for_each(|it| *it = it.min(list.other_cost));
        }
        _ => {
            for tail in cities.clone().filter(|&tail| reduction.exit(tail).is_some()) {
                for head in cities.clone().filter(|&head| reduction.entry(head).is_some()) {
                    note(
                        &mut cheapest,
                        tail,
                        head,
                        reduction.cost(instance, tail, head)?.map_or(f64::INFINITY, Length::to_f64),
                    );
                }
                clock.charge(tuning::COST_WORK * groups.city_count());
                if stop() {
                    return Ok(None);
                }
            }
        }
    }
    if cheapest.as_flattened().iter().any(|&cost| cost < problem.least) {
        return Ok(None);
    }

    // A free end of a path costs nothing, there and at the city beside it.
    let (free, mut saved, mut doubled) = (problem.code(0.0), [0; 2], 0);
    for group in groups.all() {
        let mut least = groups.skip_cost(group).map_or(Cost::MAX, |cost| 2 * cost);
        for city in groups.cities(group) {
            let doors = [reduction.entry(city), reduction.exit(city)];
            let costs = [0, 1].map(|side| match doors[side] {
                Some(_) => problem.code(cheapest[city as usize][side]),
                None => free,
            });
            saved = [0, 1].map(|side| saved[side].max(costs[side] - free));
            least = least.min(costs[0] + costs[1]);
        }
        doubled += least;
    }
    let (first, last) = instance.path.unwrap_or((Some(0), Some(0)));
    let ends = [first, last].into_iter().zip(saved).filter(|(end, _)| end.is_none());
    Ok(Some((doubled - ends.map(|(_, saved)| saved).sum::<Cost>()).max(0) / 2))
}

/// False if told to stop.
fn among_points(
    reduction: &Reduction,
    points: &Points,
    cheapest: &mut Cheapest,
    clock: &Clock,
    stop: &mut dyn FnMut() -> bool,
) -> Result<bool> {
    let position = |side: usize, city: City| match side {
        0 => reduction.entry(city).map(|door| points.start(door)),
        _ => reduction.exit(city).map(|door| points.end(door)),
    };
    for side in [0, 1] {
        let with_door =
            |side| (0..cheapest.len() as City).filter(move |&it| position(side, it).is_some());
        let (cities, others) =
            (memory::collect(with_door(side))?, memory::collect(with_door(1 - side))?);
        let far = |city| position(1 - side, city).unwrap_or_default();
        let Ok(index) = SpatialIndex::new(points.distance, points.axes, others, far, clock)? else {
            return Ok(false);
        };
        let owners = memory::collect(index.items().iter().map(|&city| reduction.groups.of(city)))?;
        let join = |one: Owner, other: Owner| {
            if one == other || other == NOBODY {
                one
            } else if one == NOBODY {
                other
            } else {
                SEVERAL
            }
        };
        let node_owners = index.summarise(NOBODY, |slot| owners[slot], join)?;
        for (count, city) in cities.into_iter().enumerate() {
            if count % POLL == 0 && stop() {
                return Ok(false);
            }
            let own = reduction.groups.of(city);
            let mut seeker = NearestOther {
                own,
                owners: &owners,
                node_owners: &node_owners,
                separation: f64::INFINITY,
            };
            clock.charge(tuning::SEARCH_WORK);
            index.search(position(side, city).unwrap_or_default(), &mut seeker);
            if seeker.separation < f64::INFINITY {
                cheapest[city as usize][side] = points.distance.at_least(seeker.separation);
            }
        }
    }
    Ok(true)
}

/// The group that has all of a node, or one of these two.
type Owner = Group;
const NOBODY: Owner = Owner::MAX;
const SEVERAL: Owner = Owner::MAX - 1;

/// Seeks the nearest position in another group.
struct NearestOther<'a> {
    own: Group,
    /// By slot, and by node.
    owners: &'a [Group],
    node_owners: &'a [Owner],
    separation: f64,
}

impl Seeker for NearestOther<'_> {
    fn wants(&self, node: usize, separation: f64) -> bool {
        separation < self.separation && self.node_owners[node] != self.own
    }

    fn meet(&mut self, slot: usize, separation: f64) {
        if self.owners[slot] != self.own {
            self.separation = self.separation.min(separation);
        }
    }
}
