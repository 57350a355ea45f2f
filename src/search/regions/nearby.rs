//! Candidate links among points, from the spatial index.
//!
//! Each point gets its nearest neighbours, and the nearest in each quadrant around it (Johnson and
//! McGeoch, 1997). Those reach across the gaps between clusters, which the nearest alone never do.

use super::ends::{End, OPEN};
use super::link_graph::CandidateLink;
use super::{LinkCosts, LinkGraph};
use crate::base::Clock;
use crate::problem::points::Places;
use crate::problem::spatial_index::{Nearest, Seeker, SpatialIndex};
use crate::run::Run;
use crate::run::tuning::large::{NEAREST_CITIES, NEAREST_ENDS};
use crate::run::tuning::work;
use crate::{City, Result, memory};

/// Points in one task.
const CHUNK: usize = 256;

/// Slots, padded with [`OPEN`].
type Around = [u32; NEAREST_ENDS + 4];

/// The cities but the gate, by where they are entered; or, if the clock runs out, in a rough order.
pub(crate) fn index_of_cities(
    costs: LinkCosts,
    places: Places,
    clock: &Clock,
) -> Result<std::result::Result<SpatialIndex, Vec<City>>> {
    let cities = memory::collect((0..costs.size as City).filter(|&city| Some(city) != costs.gate))?;
    places.index(cities, |city| places.entry(city), clock)
}

/// The graph of symmetric points, whose cities are numbered by their slots, and the gate last.
pub(super) fn graph_of_points(
    index: &SpatialIndex,
    costs: LinkCosts,
    run: &mut Run,
) -> Result<Option<LinkGraph>> {
    let Some(pairs) = near_pairs(index, NEAREST_CITIES, run)? else { return Ok(None) };
    let link = |&(a, b): &(u32, u32)| ((2 * a, 2 * b), costs.link(2 * a, 2 * b));
    let price = memory::filled(0, 2 * costs.size)?;
    let mut graph =
        LinkGraph::of_links(price, costs.direction, 1, pairs.iter().map(link), run.clock())?;
    if costs.gate.is_some() {
        let gate = 2 * (costs.size as End - 1);
        graph.list_last_city([gate, gate + 1].map(|own| {
            let mut nearest = Nearest::new(NEAREST_ENDS);
            costs.position(own).inspect(|from| index.search(from, &mut nearest));
            let ends = nearest.slots().map(|slot| 2 * slot as End);
            ends.map(|end| CandidateLink { cost: costs.link(own, end), end }).collect()
        }))?;
    }
    Ok(Some(graph))
}

/// The undirected graph among some ends, numbered in that order.
pub(super) fn graph_of_ends(
    ends: &[End],
    costs: LinkCosts,
    places: Places,
    run: &mut Run,
) -> Result<Option<LinkGraph>> {
    let position = |at: u32| costs.position(ends[at as usize]);
    let placed = memory::collect((0..ends.len() as u32).filter(|&at| position(at).is_some()))?;
    let Ok(index) = places.index(placed, position, run.clock())? else { return Ok(None) };
    let Some(pairs) = near_pairs(&index, NEAREST_ENDS, run)? else { return Ok(None) };
    let links = pairs
        .iter()
        .map(|&(a, b)| (index.items()[a as usize], index.items()[b as usize]))
        .filter(|(a, b)| a / 2 != b / 2)
        .map(|(a, b)| ((a, b), costs.link(ends[a as usize], ends[b as usize])));
    LinkGraph::of_links(memory::filled(0, ends.len())?, costs.direction, 0, links, run.clock())
        .map(Some)
}

/// Arcs from the exit of each of `size` cities to the nearest entries, and to each entry from the
/// nearest exits. Fewer if the run ends.
pub(super) fn short_arcs<'a>(
    size: usize,
    position: &(dyn Fn(End) -> Option<&'a [f64]> + Sync),
    places: Places,
    run: &mut Run,
) -> Result<Vec<(City, City)>> {
    let mut arcs = memory::with_capacity(2 * NEAREST_CITIES * size)?;
    for side in 0..2 {
        let far = |city: City| position(2 * city + side);
        let placed = memory::collect((0..size as City).filter(|&city| far(city).is_some()))?;
        let Ok(index) = places.index(placed, far, run.clock())? else { break };
        run.clock().charge(size * work::NEIGHBOUR_SEARCH);
        for city in (0..size as City).take_while(|&city| run.goes_on(city as usize)) {
            let mut nearest = Nearest::new(NEAREST_CITIES);
            position(2 * city + 1 - side).inspect(|from| index.search(from, &mut nearest));
            let others =
                nearest.slots().map(|slot| index.items()[slot]).filter(|&other| other != city);
            arcs.extend(others.map(|other| if side == 0 { (city, other) } else { (other, city) }));
        }
    }
    Ok(arcs)
}

/// The pairs of slots of which one is a neighbour of the other. `None` if the run ends first.
fn near_pairs(
    index: &SpatialIndex,
    count: usize,
    run: &mut Run,
) -> Result<Option<Vec<(u32, u32)>>> {
    let mut lists: Vec<Around> = memory::filled([OPEN; _], index.items().len())?;
    let plane = index.widest_axes();
    let done = run.share(
        true,
        &mut lists.chunks_mut(CHUNK).collect::<Vec<_>>(),
        &|chunk, lists, clock| {
            clock.charge(lists.len() * work::NEIGHBOUR_SEARCH);
            for (slot, list) in (chunk * CHUNK..).zip(&mut **lists) {
                let centre = plane.map(|axis| index.position(slot)[axis]);
                let nearest = Nearest::new(count);
                let quadrants = [(f64::INFINITY, usize::MAX); 4];
                let mut seeker = Surroundings { index, plane, centre, nearest, quadrants };
                index.search_around(slot, &mut seeker);
                let Surroundings { nearest, quadrants, .. } = seeker;
                let is_more =
                    |&far: &usize| far != usize::MAX && nearest.slots().all(|near| near != far);
                let all = nearest
                    .slots()
                    .chain(quadrants.map(|(_, slot)| slot).into_iter().filter(is_more));
                list.iter_mut().zip(all).for_each(|(place, slot)| *place = slot as u32);
            }
        },
    );
    if !done {
        return Ok(None);
    }
    let mut pairs = Vec::new();
    for (slot, list) in (0..).zip(&lists) {
        for &other in list.iter().take_while(|&&other| other != OPEN) {
            if slot < other || !lists[other as usize].contains(&slot) {
                memory::push(&mut pairs, (slot, other))?;
            }
        }
    }
    run.clock().charge(pairs.len() * 2 * work::LINK);
    Ok(Some(pairs))
}

/// Seeks the nearest points, and the nearest in each quadrant of a plane.
struct Surroundings<'a> {
    index: &'a SpatialIndex,
    plane: [usize; 2],
    centre: [f64; 2],
    nearest: Nearest,
    /// The separation and the slot.
    quadrants: [(f64, usize); 4],
}

impl Surroundings<'_> {
    /// Which quadrants a box reaches into. Each has one of the four half axes, and none the centre.
    #[inline]
    fn reached(&self, low: &[f64], high: &[f64]) -> [bool; 4] {
        let ([across, up], [x, y]) = (self.plane, self.centre);
        let left = low[across];
        let right = high[across];
        let bottom = low[up];
        let top = high[up];
        [
            (right > x) & (top >= y),
            (left <= x) & (top > y),
            (left < x) & (bottom <= y),
            (right >= x) & (bottom < y),
        ]
    }
}

impl Seeker for Surroundings<'_> {
    #[inline]
    fn wants(&self, node: usize, separation: f64) -> bool {
        let (low, high) = self.index.corners(node);
        let quadrants = self.quadrants.iter().zip(self.reached(low, high));
        quadrants.fold(self.nearest.wants(node, separation), |any, (best, is_reached)| {
            any | (is_reached & (separation < best.0))
        })
    }

    #[inline]
    fn meet(&mut self, slot: usize, separation: f64) {
        self.nearest.meet(slot, separation);
        let position = self.index.position(slot);
        let reached = self.reached(position, position);
        for (best, is_reached) in self.quadrants.iter_mut().zip(reached) {
            *best = if is_reached & (separation < best.0) { (separation, slot) } else { *best };
        }
    }
}
