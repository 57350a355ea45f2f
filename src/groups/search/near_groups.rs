//! The groups near each city, by plain distance, for costs that are the same both ways.

use crate::base::Clock;
use crate::bounds::Shortlist;
use crate::groups::tuning::{self, NEAR_GROUPS as WIDTH};
use crate::model::instance::Points;
use crate::problem::spatial_index::{Seeker, SpatialIndex};
use crate::problem::{Group, Groups, Reduction};
use crate::{City, Cost, Result, memory};

pub(crate) struct NearGroups {
    /// By city: the nearest city of each of the nearest other groups.
    lists: Vec<[City; WIDTH]>,
}

impl NearGroups {
    /// From a look at all costs. There must be more groups than a list holds. `None` if the clock
    /// runs out.
    pub fn by_scan(
        groups: &Groups,
        cost: impl Fn(City, City) -> Cost,
        cost_work: usize,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let (mut lists, mut list) =
            (memory::with_capacity(groups.city_count())?, Shortlist::new(WIDTH));
        for city in 0..groups.city_count() as City {
            if clock.expired_after(cost_work * groups.city_count()) {
                return Ok(None);
            }
            list.clear();
            for group in groups.all().filter(|&group| group != groups.of(city)) {
                let nearest = groups.cities(group).map(|other| (cost(city, other), other)).min();
                nearest.inspect(|&(cost, other)| _ = list.offer(other, cost));
            }
            lists.push(padded(list.cities(), city));
        }
        Ok(Some(Self { lists }))
    }

    /// The same from a spatial index.
    pub fn among_points(
        reduction: &Reduction,
        points: &Points,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let position =
            |city| reduction.entry(city).or(reduction.exit(city)).map(|at| points.start(at));
        let placed = memory::collect(reduction.nodes().filter(|&city| position(city).is_some()))?;
        let place = |city| position(city).unwrap_or_default();
        let Ok(index) = SpatialIndex::new(points.distance, points.axes, placed, place, clock)?
        else {
            return Ok(None);
        };
        let mut lists = memory::collect(reduction.nodes().map(|city| [city; WIDTH]))?;
        let owners = memory::collect(index.items().iter().map(|&city| reduction.groups.of(city)))?;
        let mut seeker = NearestGroups { owners: &owners, own: 0, found: Vec::new(), met: 0 };
        for (slot, &city) in index.items().iter().enumerate() {
            seeker.found.clear();
            (seeker.own, seeker.met) = (owners[slot], 0);
            index.search_around(slot, &mut seeker);
            let cities = seeker.found.iter().map(|&(_, slot)| index.items()[slot]);
            lists[city as usize] = padded(cities, city);
            if clock.expired_after(tuning::MEETING_WORK * seeker.met) {
                return Ok(None);
            }
        }
        Ok(Some(Self { lists }))
    }

    /// The nearest first. Where there are too few, the list fills up with the city itself.
    #[inline]
    pub fn of(&self, city: City) -> &[City; WIDTH] {
        &self.lists[city as usize]
    }

    /// Whether the cities of most groups lie far apart, so that a choice moves a group to another
    /// part of the tour.
    pub fn are_scattered(&self, groups: &Groups) -> bool {
        let is_scattered = |&group: &Group| {
            let cities = groups.cities(group);
            let [first, last] = [cities.start, cities.end - 1]
                .map(|city| self.of(city).map(|near| groups.of(near)));
            4 * first.iter().filter(|near| last.contains(near)).count() < WIDTH
        };
        2 * groups.all().filter(is_scattered).count() > groups.count()
    }
}

fn padded(mut cities: impl Iterator<Item = City>, filler: City) -> [City; WIDTH] {
    std::array::from_fn(|_| cities.next().unwrap_or(filler))
}

/// Seeks the nearest slot of each of the nearest groups.
struct NearestGroups<'a> {
    /// By slot.
    owners: &'a [Group],
    own: Group,
    /// Separations and slots, the nearest first.
    found: Vec<(f64, usize)>,
    met: usize,
}

impl Seeker for NearestGroups<'_> {
    fn wants(&self, _: usize, separation: f64) -> bool {
        self.found.get(WIDTH - 1).is_none_or(|last| separation < last.0)
    }

    fn meet(&mut self, slot: usize, separation: f64) {
        let group = self.owners[slot];
        self.met += 1;
        if group == self.own || !self.wants(0, separation) {
            return;
        }
        match self.found.iter().position(|found| self.owners[found.1] == group) {
            Some(at) if self.found[at].0 <= separation => return,
            Some(at) => _ = self.found.remove(at),
            None => self.found.truncate(WIDTH - 1),
        }
        let at = self.found.partition_point(|found| found.0 <= separation);
        self.found.insert(at, (separation, slot));
    }
}
