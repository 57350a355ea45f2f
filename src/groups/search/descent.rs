//! Local search with choices. It looks only at groups whose arcs have changed.
//!
//! Its moves put a group in its best place with its best city, skip a short stretch, exchange a
//! chain of arcs and, where direction hardly matters, reverse one. In turns with those, the cities around each
//! change are chosen anew.

use super::chain::ExchangeChain;
use super::choice::choose_cities;
use super::space::GroupSpace;
use super::visits::GroupTour;
use crate::base::Clock;
use crate::groups::tuning::{
    self, CHOICE_REACH as REACH, INSERTION_PLACES as PLACES, LONGEST_SKIP,
};
use crate::problem::Group;
use crate::search::awake::Awake;
use crate::{City, Cost, tour};

/// Groups between two looks at the clock.
const POLL: usize = 64;

pub(super) struct GroupDescent<'a> {
    pub space: &'a GroupSpace<'a>,
    pub visits: GroupTour,
    awake: Awake,
    /// The groups that have got new neighbours since cities were last chosen.
    moved: Vec<Group>,
    /// By group, with any surcharge.
    skip_costs: Vec<Option<Cost>>,
    places: Vec<usize>,
    stretch: Vec<City>,
    reach: Vec<Cost>,
}

/// Putting `city` in after `place` adds `cost`.
#[derive(Clone, Copy)]
struct Insertion {
    cost: Cost,
    place: usize,
    city: City,
}

impl<'a> GroupDescent<'a> {
    pub fn new(space: &'a GroupSpace<'a>) -> Self {
        Self {
            space,
            visits: GroupTour::default(),
            awake: Awake::new(space.groups.count()),
            moved: Vec::new(),
            skip_costs: space.groups.all().map(|group| space.groups.skip_cost(group)).collect(),
            places: Vec::new(),
            stretch: Vec::new(),
            reach: vec![0; space.groups.city_count()],
        }
    }

    /// Has the search look at a group.
    #[inline]
    pub fn wake(&mut self, group: Group) {
        self.awake.push(group);
        self.moved.push(group);
    }

    #[inline]
    pub fn wake_cities<const N: usize>(&mut self, cities: [City; N]) {
        cities.into_iter().for_each(|city| self.wake(self.space.groups.of(city)));
    }

    /// Goes to a local optimum, unless the clock runs out. Afterwards no group is awake.
    pub fn descend(&mut self, clock: &Clock) {
        let (mut steps, mut is_over) = (0, false);
        let step_work = tuning::descent_step_work(self.space.groups);
        while !self.moved.is_empty() {
            self.choose_around_changes();
            while let Some(group) = self.awake.pop() {
                steps += 1;
                clock.charge(step_work);
                is_over |= steps % POLL == 0 && clock.expired();
                if !is_over {
                    self.improve(group);
                }
            }
        }
        debug_assert_eq!(self.visits.length, self.length());
    }

    /// Makes the search take skips for dearer than they are, by this share of their costs.
    pub fn set_surcharge(&mut self, share: f64) {
        let groups = self.space.groups;
        let raised = |cost: Cost| cost + (share * cost as f64) as Cost;
        self.skip_costs.clear();
        self.skip_costs.extend(groups.all().map(|group| groups.skip_cost(group).map(raised)));
        self.visits.length = self.length();
    }

    fn length(&self) -> Cost {
        let arcs = tour::arcs(&self.visits.order).map(|(tail, head)| self.space.cost(tail, head));
        let skipped = self.space.groups.all().filter(|&group| self.visits.place(group).is_none());
        arcs.chain(skipped.filter_map(|group| self.skip_costs[group as usize])).sum()
    }

    /// Puts a group that the tour lacks in its best place, whatever that costs.
    pub fn force_in(&mut self, group: Group) {
        let insertion = self.best_insertion(group, None, true);
        self.insert(insertion);
    }

    /// The same for one city of such a group.
    pub fn force_city_in(&mut self, city: City) {
        let (space, visits) = (self.space, &self.visits);
        let place = self.best_insertion(space.groups.of(city), None, true).place;
        let (tail, head) = visits.arc(place);
        let cost = space.cost(tail, city) + space.cost(city, head) - space.cost(tail, head);
        self.insert(Insertion { cost, place, city });
    }

    /// Takes out so many cities from a place on, but not all. A group with no skip cost counts
    /// as costing nothing until it is put back.
    pub fn take_out(&mut self, place: usize, count: usize) {
        let (space, groups) = (self.space, self.space.groups);
        let (tail, mut head) = self.visits.arc(self.visits.before(place));
        let (mut at, mut change) = (place, -space.cost(tail, head));
        for _ in 0..count {
            let city = head;
            head = self.visits.arc(at).1;
            change +=
                self.skip_costs[groups.of(city) as usize].unwrap_or(0) - space.cost(city, head);
            self.wake_cities([city]);
            at = self.visits.after(at);
        }
        self.visits.length += change + space.cost(tail, head);
        self.visits.remove(groups, place, count);
        self.wake_cities([tail, head]);
    }

    /// Swaps the stretches between the arcs out of three places, which are in the tour's order.
    pub fn swap_stretches(&mut self, places: [usize; 3]) {
        let [(a, after_a), (b, after_b), (c, after_c)] = places.map(|at| self.visits.arc(at));
        let cost = |tail, head| self.space.cost(tail, head);
        self.visits.length += cost(a, after_b) + cost(b, after_c) + cost(c, after_a)
            - (cost(a, after_a) + cost(b, after_b) + cost(c, after_c));
        self.visits.swap_stretches(self.space.groups, places);
        self.wake_cities([a, after_a, b, after_b, c, after_c]);
    }

    fn insert(&mut self, Insertion { cost, place, city }: Insertion) {
        let (groups, (tail, head)) = (self.space.groups, self.visits.arc(place));
        self.visits.length += cost - self.skip_costs[groups.of(city) as usize].unwrap_or(0);
        self.visits.insert(groups, place, &[city]);
        self.wake_cities([tail, city, head]);
    }

    fn improve(&mut self, group: Group) {
        let Some(place) = self.visits.place(group) else {
            let insertion = self.best_insertion(group, None, false);
            if Some(insertion.cost) < self.skip_costs[group as usize] {
                self.insert(insertion);
            }
            return;
        };
        let _ = self.visits.order.len() > 1
            && (self.space.is_reversible() && self.try_reversal(place)
                || self.try_relocation(place)
                || self.try_skipping(place)
                || self.try_chain(place));
    }

    /// The best of the places near a group, leaving out the arcs at `own`. If there are none and
    /// it `must` go in, the best of all places.
    #[inline]
    fn best_insertion(&self, group: Group, own: Option<usize>, must: bool) -> Insertion {
        let Self { space, visits, .. } = self;
        let cities = space.groups.cities(group);
        // For each city of the group, what it adds at a place.
        let costs_at = |place| {
            let (tail, head) = visits.arc(place);
            let present = space.cost(tail, head);
            let there = space.matrix.costs_into(tail, group).iter().zip(cities.clone());
            there.map(move |(there, city)| there + space.cost(city, head) - present)
        };
        let at = |place| (costs_at(place).fold(Cost::MAX, Cost::min), place);
        let is_other = |&place: &usize| own != Some(place) && own != Some(visits.after(place));
        let (mut best, mut tried, mut count) = ((Cost::MAX, 0), [usize::MAX; PLACES], 0);
        for (rank, &other) in space.around(group).iter().enumerate() {
            let Some(place) = visits.place(other) else { continue };
            let place = if rank % 2 == 0 { place } else { visits.before(place) };
            if is_other(&place) && !tried.contains(&place) {
                (best, tried[count]) = (best.min(at(place)), place);
                count += 1;
                if count == PLACES {
                    break;
                }
            }
        }
        if count < PLACES / 2 && (must || visits.order.len() < 8 * PLACES) {
            best = (0..visits.order.len()).filter(is_other).map(at).fold(best, Ord::min);
        }
        let (cost, place) = best;
        let offset = costs_at(place).position(|it| it == cost).unwrap_or(0);
        Insertion { cost, place, city: cities.start + offset as City }
    }

    fn try_relocation(&mut self, place: usize) -> bool {
        let Self { space, visits, .. } = self;
        let (tail, (city, head)) = (visits.order[visits.before(place)], visits.arc(place));
        let saved = space.cost(tail, city) + space.cost(city, head) - space.cost(tail, head);
        let group = space.groups.of(city);
        let mut insertion = self.best_insertion(group, Some(place), false);
        if insertion.cost >= saved {
            return false;
        }
        self.take_out(place, 1);
        insertion.place -= usize::from(insertion.place > place);
        self.insert(insertion);
        true
    }

    /// Skips the stretch from or to a place that gains most.
    fn try_skipping(&mut self, place: usize) -> bool {
        let Self { space, visits, skip_costs, .. } = self;
        let (mut best_gain, mut best) = (0, None);
        for is_forward in [true, false] {
            let step = |at| if is_forward { visits.after(at) } else { visits.before(at) };
            let cost = |near: usize, far: usize| match is_forward {
                true => space.cost(visits.order[near], visits.order[far]),
                false => space.cost(visits.order[far], visits.order[near]),
            };
            let kept = if is_forward { visits.before(place) } else { visits.after(place) };
            let (mut at, mut saved) = (place, cost(kept, place));
            for count in 1..visits.order.len().min(LONGEST_SKIP + 1) {
                let group = space.groups.of(visits.order[at]);
                let Some(price) = skip_costs[group as usize] else { break };
                saved += cost(at, step(at)) - price;
                let gain = saved - cost(kept, step(at));
                if gain > best_gain {
                    (best_gain, best) = (gain, Some((if is_forward { place } else { at }, count)));
                }
                at = step(at);
            }
        }
        best.inspect(|&(first, count)| self.take_out(first, count)).is_some()
    }

    fn try_chain(&mut self, place: usize) -> bool {
        let Some(chain) = ExchangeChain::find(self.space, &self.visits, &self.skip_costs, place)
        else {
            return false;
        };
        chain.write(&mut self.stretch);
        for group in chain.steps().iter().flat_map(|&(tail, head)| [tail, head]) {
            self.awake.push(self.space.groups.of(group));
            self.moved.push(self.space.groups.of(group));
        }
        self.visits.length -= chain.gain;
        self.visits.assign(self.space.groups, &self.stretch);
        true
    }

    /// The 2-opt move, begun at either arc of a place.
    fn try_reversal(&mut self, place: usize) -> bool {
        let space = self.space;
        let (city, before) = (self.visits.order[place], self.visits.before(place));
        for (first, list) in [(place, space.heads(city)), (before, space.tails(city))] {
            let (a, after_a) = self.visits.arc(first);
            let present = space.reduced(a, after_a);
            for near in list.iter().take_while(|near| near.cost < present) {
                let Some(other) = self.visits.place(near.group) else { continue };
                let second = if first == place { other } else { self.visits.before(other) };
                let (b, after_b) = self.visits.arc(second);
                let gain = space.either_way(a, after_a) + space.either_way(b, after_b)
                    - space.either_way(a, space.turned(b))
                    - space.either_way(space.turned(after_a), after_b);
                let is_long = 2 * self.visits.steps(first, second) > self.visits.order.len();
                let (one, other) = if is_long { (second, first) } else { (first, second) };
                if gain > 0
                    && first != second
                    && (self.reverse_if_shorter(one, other) || self.reverse_if_shorter(other, one))
                {
                    return true;
                }
            }
        }
        false
    }

    /// Reverses the stretch between the arcs out of two places, if that gains in the true costs.
    fn reverse_if_shorter(&mut self, first: usize, second: usize) -> bool {
        let Self { space, visits, .. } = self;
        let ((a, after_a), (b, after_b)) = (visits.arc(first), visits.arc(second));
        let mut gain = space.cost(a, after_a) + space.cost(b, after_b)
            - space.cost(a, space.turned(b))
            - space.cost(space.turned(after_a), after_b);
        let mut at = visits.after(first);
        while at != second {
            let (tail, head) = visits.arc(at);
            gain += space.cost(tail, head) - space.cost(space.turned(head), space.turned(tail));
            at = visits.after(at);
        }
        if gain > 0 {
            visits.length -= gain;
            visits.reverse(space, visits.after(first), visits.steps(first, second));
            self.wake_cities([a, after_a, b, after_b]);
        }
        gain > 0
    }

    fn choose_around_changes(&mut self) {
        let mut places = std::mem::take(&mut self.places);
        places.clear();
        places.extend(self.moved.drain(..).filter_map(|group| self.visits.place(group)));
        let (groups, size) = (self.space.groups, self.visits.order.len());
        if groups.city_count() > groups.count() && size > 1 {
            places.sort_unstable();
            for close in places.chunk_by(|one, next| next - one <= 2 * REACH + 1) {
                let count = close[close.len() - 1] - close[0] + 2 * REACH + 1;
                let start = (close[0] + size * (REACH + 1) - REACH - 1) % size;
                self.choose_after(start, count.min(size - 1));
                // The city that held the whole tour in place gets its turn too.
                if count >= size {
                    self.choose_after((start + size / 2) % size, size - 1);
                }
            }
        }
        self.places = places;
    }

    /// Chooses the best cities for so many groups after a place.
    fn choose_after(&mut self, start: usize, count: usize) {
        let Self { space, visits, awake, stretch, reach, .. } = self;
        stretch.clear();
        stretch.extend(visits.order[start..].iter().chain(&visits.order).take(count + 2));
        let gain = choose_cities(space.matrix, stretch, reach);
        if gain == 0 {
            return;
        }
        visits.length -= gain;
        let mut place = start;
        for cities in stretch.windows(3) {
            place = visits.after(place);
            if std::mem::replace(&mut visits.order[place], cities[1]) != cities[1] {
                cities.iter().for_each(|&city| awake.push(space.groups.of(city)));
            }
        }
    }
}
