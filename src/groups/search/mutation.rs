//! Random changes that a descent then repairs: new tours, and mutations of old ones.

use super::descent::GroupDescent;
use crate::City;
use crate::base::{Clock, Random};
use crate::groups::tuning::{
    LONGEST_STRETCH, MOST_RUINED, SURCHARGE, SURCHARGE_FALL, SURCHARGE_STEPS,
};
use crate::problem::Group;

impl GroupDescent<'_> {
    /// Completes an order by insertion in random order, and descends. With no order, it makes a
    /// new tour.
    ///
    /// A skip is the quickest cure for a bad arc, and hard to undo: a cluster can be worth a visit
    /// when none of its cities is. So a new tour begins with all groups and dear skips, which get
    /// cheaper step by step, and not always all the way.
    pub fn complete(&mut self, order: &[City], random: &mut Random, clock: &Clock) {
        let groups = self.space.groups;
        let any = [random.below(groups.city_count()) as City];
        self.visits.assign(groups, if order.is_empty() { &any } else { order });
        let is_annealed = order.is_empty() && groups.needed().count() < groups.count();
        let mut surcharge = if is_annealed { SURCHARGE * (0.5 + random.fraction()) } else { 0.0 };
        self.set_surcharge(surcharge);
        let mut all: Vec<Group> = groups.all().collect();
        random.shuffle(&mut all);
        for &group in &all {
            let is_wanted = is_annealed || groups.skip_cost(group).is_none();
            if is_wanted && self.visits.place(group).is_none() {
                self.force_in(group);
            }
        }
        let steps = if is_annealed { 1 + random.below(SURCHARGE_STEPS) } else { 0 };
        for step in 0..=steps {
            all.iter().for_each(|&group| self.wake(group));
            self.descend(clock);
            surcharge = if step == steps { 0.0 } else { surcharge * SURCHARGE_FALL };
            self.set_surcharge(surcharge);
        }
    }

    pub fn mutate(&mut self, random: &mut Random) {
        let size = self.visits.order.len();
        if size < 4 || random.below(4) > 0 {
            return self.ruin_and_recreate(random);
        }
        let longest = LONGEST_STRETCH.min((size - 1) / 2);
        let first = random.below(size);
        let second = first + 1 + random.below(longest);
        self.swap_stretches(
            [first, second, second + 1 + random.below(longest)].map(|at| at % size),
        );
    }

    /// Takes out some groups that are near each other, and puts them back in random order.
    fn ruin_and_recreate(&mut self, random: &mut Random) {
        let (space, groups) = (self.space, self.space.groups);
        let mut ruined = [random.below(groups.count()) as Group; MOST_RUINED];
        let mut count = 1;
        for _ in 0..2 + random.below(2 * MOST_RUINED) {
            let near = space.around(ruined[random.below(count)]);
            let group = near[random.below(near.len().min(MOST_RUINED))];
            if count < MOST_RUINED && !ruined[..count].contains(&group) {
                ruined[count] = group;
                count += 1;
            }
        }
        let ruined = &mut ruined[..count];
        for &group in &*ruined {
            if let Some(place) = self.visits.place(group).filter(|_| self.visits.order.len() > 1) {
                self.take_out(place, 1);
            }
        }
        random.shuffle(ruined);
        let visits_all = random.below(3) > 0;
        for (rank, &group) in ruined.iter().enumerate() {
            let is_wanted = visits_all || groups.skip_cost(group).is_none();
            if !is_wanted || self.visits.place(group).is_some() {
                continue;
            }
            let cities = groups.cities(group);
            match rank {
                0 => self.force_city_in(cities.start + random.below(cities.len()) as City),
                _ => self.force_in(group),
            }
        }
    }
}
