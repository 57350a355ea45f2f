//! Nearest neighbour among points in groups: always on to the nearest city of a group to come.
//!
//! On hatching and other regular drawings this is hard to beat. It follows the pattern where the
//! greedy choice of links breaks ties at random, and leaves faults that no short move repairs.

use crate::groups::costs::ComputedGroups;
use crate::groups::tuning;
use crate::model::instance::Points;
use crate::problem::spatial_index::{Seeker, SpatialIndex};
use crate::run::Run;
use crate::{City, Result, memory};

const NOBODY: City = City::MAX;
/// Groups between two looks at the budget.
const POLL: usize = 1024;

/// Seeks the nearest city that is still open; of equals, the lowest.
struct OpenCity<'a> {
    /// The city in each slot, and the lowest in each node; [`NOBODY`] once they are closed.
    cities: &'a [City],
    lowest: &'a [City],
    best: (f64, City),
}

impl Seeker for OpenCity<'_> {
    #[inline]
    fn wants(&self, node: usize, separation: f64) -> bool {
        self.lowest[node] != NOBODY && (separation, self.lowest[node]) < self.best
    }

    #[inline]
    fn meet(&mut self, slot: usize, separation: f64) {
        if self.cities[slot] != NOBODY && (separation, self.cities[slot]) < self.best {
            self.best = (separation, self.cities[slot]);
        }
    }
}

/// Tours through all groups: from the caller's first city, and from the lowest corner of the
/// points. It gives fewer if the run ends.
pub(crate) fn nearest_end_tours(
    problem: &ComputedGroups,
    points: &Points,
    run: &mut Run,
    mut take: impl FnMut(Vec<City>, &mut Run),
) -> Result<()> {
    let ComputedGroups { instance, reduction, groups, .. } = problem;
    let position = |city| points.start(reduction.entry(city).or(reduction.exit(city)).unwrap_or(0));
    let cities = memory::collect(0..groups.city_count() as City)?;
    let index = SpatialIndex::new(points.distance, points.axes, cities, position, run.clock())?;
    let Ok(index) = index else { return Ok(()) };
    let slots = crate::tour::places(index.items())?;
    let corner = index.corners(1).0;
    let gate = reduction.gate();
    let first = instance.path.and_then(|path| path.0).unwrap_or(instance.depot());
    let first = gate.filter(|&gate| reduction.exit(gate).is_some()).or(reduction.entered_at(first));
    for first in first.map(Some).into_iter().chain([None]) {
        let mut cities = memory::collect(index.items().iter().copied())?;
        let mut lowest = index.summarise(NOBODY, |slot| cities[slot], City::min)?;
        let mut order = memory::with_capacity(groups.count())?;
        let (mut pen, mut given) =
            (corner, gate.into_iter().chain(first.filter(|&it| Some(it) != gate)));
        while order.len() < groups.count() {
            if order.len() % POLL == 0 && run.should_stop() {
                return Ok(());
            }
            let city = given.next().unwrap_or_else(|| {
                let mut seeker =
                    OpenCity { cities: &cities, lowest: &lowest, best: (f64::MAX, NOBODY) };
                index.search(pen, &mut seeker);
                seeker.best.1
            });
            for slot in groups.cities(groups.of(city)).map(|mate| slots[mate as usize] as usize) {
                cities[slot] = NOBODY;
                index.revise(&mut lowest, slot, |slot| cities[slot], City::min);
            }
            run.clock().charge(tuning::SEARCH_WORK * groups.cities(groups.of(city)).len());
            order.push(city);
            if first.is_some() || Some(city) != gate {
                pen = reduction.exit(city).map_or(pen, |door| points.end(door));
            }
        }
        take(order, run);
    }
    Ok(())
}
