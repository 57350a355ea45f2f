//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), for costs that are about the same
//! both ways.
//!
//! A good choice of cities shows only when many change together, which a descent never does. The
//! tour is a linked list, so every move but a reversal takes constant time, and no matrix is needed.

use super::near_groups::NearGroups;
use crate::base::{Clock, Random};
use crate::groups::tuning::{self, Budget, NEAR_GROUPS};
use crate::problem::Groups;
use crate::run::Run;
use crate::{City, Cost, Result, memory, tour};

const SKIPPED: City = City::MAX;
const BEFORE: usize = 0;
const AFTER: usize = 1;
/// Moves between two looks at the clock.
const BATCH: usize = 512;
/// With fewer cities in the tour, moves would overlap themselves.
const FEWEST: usize = 8;

pub(crate) struct Annealing<'a, F> {
    groups: &'a Groups,
    cost: F,
    near: NearGroups,
    /// By city: whether its arcs cost what their reverses do, as far as its list shows.
    is_two_way: Vec<bool>,
    first_temperature: f64,
    /// What a move charges to the clock.
    move_work: usize,
    pub are_scattered: bool,
}

/// One cooling in progress.
struct Walk<'a, F> {
    setting: &'a Annealing<'a, F>,
    /// By city: its neighbours, while it is visited.
    links: Vec<[City; 2]>,
    /// By group.
    chosen: Vec<City>,
    size: usize,
    /// The steps along the tour that reversals have taken since the last look at the clock.
    steps: usize,
}

impl<'a, F: Fn(City, City) -> Cost + Sync> Annealing<'a, F> {
    pub fn new(groups: &'a Groups, cost: F, cost_work: usize, near: NearGroups) -> Result<Self> {
        let cities = 0..groups.city_count() as City;
        let is_two_way = |city| {
            let sample = near.of(city)[1..4].iter().filter(|&&other| other != city);
            sample.filter(|&&other| cost(city, other) == cost(other, city)).count() >= 2
        };
        let is_two_way = memory::collect(cities.clone().map(is_two_way))?;
        let regret = |city| cost(city, near.of(city)[5]) - cost(city, near.of(city)[1]);
        let mut regrets = memory::collect(cities.map(regret).filter(|&regret| regret > 0))?;
        regrets.sort_unstable();
        let regret = regrets.get(regrets.len() / 2).copied().unwrap_or(1);
        let are_scattered = near.are_scattered(groups);
        let first_temperature = tuning::first_temperature(are_scattered) * regret as f64;
        let move_work = tuning::move_work(cost_work);
        Ok(Self { groups, cost, near, is_two_way, first_temperature, move_work, are_scattered })
    }

    /// Anneals a tour once for each budget, side by side if the costs are `thread_safe`. It passes
    /// the results to `offer`, and returns them.
    pub fn offer_tours(
        &self,
        order: &[City],
        budgets: &[Budget],
        thread_safe: bool,
        run: &mut Run,
        offer: &dyn Fn(&[City], &mut Run),
    ) -> Result<Vec<Vec<City>>> {
        if run.should_stop() {
            return Ok(Vec::new());
        }
        run.phase("annealing", |run| {
            let seed = run.random.bits();
            let threads = if thread_safe { run.workers.count().min(budgets.len()) } else { 1 };
            let mut tours = vec![Ok(Vec::new()); budgets.len()];
            run.share_solves(threads, &mut tours, &|index, tour, clock, watch| {
                let random = &mut Random::for_task(seed, index);
                *tour = self.cool(order, budgets[index], random, clock, watch);
            });
            let mut tours = tours.into_iter().collect::<Result<Vec<_>>>()?;
            tours.retain(|tour| !tour.is_empty());
            tours.iter().for_each(|tour| offer(tour, run));
            Ok(tours)
        })
    }

    /// From the first temperature to none.
    fn cool(
        &self,
        order: &[City],
        Budget { work, seconds }: Budget,
        random: &mut Random,
        clock: &Clock,
        watch: &mut dyn FnMut(),
    ) -> Result<Vec<City>> {
        if order.len() < FEWEST {
            return memory::collect(order.iter().copied());
        }
        let mut walk = Walk::new(self, order)?;
        let (first_work, first_seconds) = (clock.work(), clock.seconds());
        // Quantiles of the exponential distribution, with a logarithm of their own: the system's
        // differs among machines in its last digit.
        let margins: [f64; 256] = std::array::from_fn(|at| minus_log((at as f64 + 0.5) / 256.0));
        while !clock.expired() {
            watch();
            let by_work = (clock.work() - first_work) as f64 / work as f64;
            let by_time =
                seconds.map_or(0.0, |seconds| (clock.seconds() - first_seconds) / seconds);
            let progress = by_work.max(by_time);
            if progress >= 1.0 || progress.is_nan() {
                break;
            }
            let temperature = self.first_temperature * tuning::cooling(progress);
            for _ in 0..BATCH {
                let bits = random.bits();
                let margin = temperature * margins[bits as u8 as usize];
                walk.try_move(bits >> 8, margin as Cost);
            }
            clock.charge(
                BATCH * self.move_work + std::mem::take(&mut walk.steps) * tuning::STEP_WORK,
            );
        }
        walk.order()
    }
}

/// Close enough for 0 < `share` < 1, by the limit that defines it.
fn minus_log(share: f64) -> f64 {
    1024.0 * (1.0 - (0..10).fold(share, |root, _| root.sqrt()))
}

impl<'a, F: Fn(City, City) -> Cost> Walk<'a, F> {
    fn new(setting: &'a Annealing<'a, F>, order: &[City]) -> Result<Self> {
        let groups = setting.groups;
        let mut this = Self {
            setting,
            links: memory::filled([0; 2], groups.city_count())?,
            chosen: memory::filled(SKIPPED, groups.count())?,
            size: order.len(),
            steps: 0,
        };
        for (tail, head) in tour::arcs(order) {
            this.link(tail, head);
            this.chosen[groups.of(tail) as usize] = tail;
        }
        Ok(this)
    }

    fn order(&self) -> Result<Vec<City>> {
        let first = self.chosen.iter().copied().find(|&city| city != SKIPPED);
        let cities = std::iter::successors(first, |&city| Some(self.after(city)));
        memory::collect(cities.take(self.size))
    }

    /// Makes a move that 56 random bits pick, unless it adds more than `margin` to the length.
    #[inline]
    fn try_move(&mut self, bits: u64, margin: Cost) {
        let groups = self.setting.groups;
        let (kind, side) = (bits & 7, (bits >> 3 & 1) as usize);
        // The product of two bytes favours the front of the list.
        let rank = (((bits >> 8 & 255) * (bits >> 16 & 255)) as usize * NEAR_GROUPS) >> 16;
        let any = (((bits >> 24) * groups.city_count() as u64) >> 32) as City;
        let present = self.chosen[groups.of(any) as usize];
        let city = if kind < 4 { any } else { present };
        if city == SKIPPED {
            return;
        }
        if kind == 0
            && present != SKIPPED
            && let Some(skip_cost) = groups.skip_cost(groups.of(city))
        {
            if self.size > FEWEST && skip_cost - self.detour(present) <= margin {
                self.take_out(present);
            }
            return;
        }
        let other = self.chosen[groups.of(self.setting.near.of(city)[rank]) as usize];
        if other == SKIPPED || other == present {
            return;
        }
        match kind {
            0..4 => self.try_visit(city, present, other, side, margin),
            4 | 5 if side == AFTER => self.try_reversal(city, other, margin),
            4 | 5 => self.try_reversal(self.before(city), self.before(other), margin),
            _ => {
                let count = 2 + (bits >> 4 & 3) as usize;
                self.try_shift(city, (side, count), other, kind as usize & 1, margin);
            }
        }
    }

    /// Puts a city beside another, in place of its group's `present` one.
    #[inline]
    fn try_visit(&mut self, city: City, present: City, other: City, side: usize, margin: Cost) {
        let groups = self.setting.groups;
        let mut beyond = self.links[other as usize][side];
        if beyond == present {
            beyond = self.links[present as usize][side];
        }
        let (tail, head) = if side == AFTER { (other, beyond) } else { (beyond, other) };
        let saved = match present {
            SKIPPED => groups.skip_cost(groups.of(city)).unwrap_or(0),
            _ => self.detour(present),
        };
        if self.cost(tail, city) + self.cost(city, head) - self.cost(tail, head) - saved <= margin {
            if present != SKIPPED {
                self.take_out(present);
            }
            self.link(tail, city);
            self.link(city, head);
            self.chosen[groups.of(city) as usize] = city;
            self.size += 1;
        }
    }

    /// The 2-opt move on the arcs out of two cities. It reverses the shorter side.
    #[inline]
    fn try_reversal(&mut self, mut one: City, mut other: City, margin: Cost) {
        let joints = |one, other| {
            let (first, beyond) = (self.after(one), self.after(other));
            self.cost(one, other) + self.cost(first, beyond)
                - self.cost(one, first)
                - self.cost(other, beyond)
        };
        if self.after(one) == other || self.after(other) == one || joints(one, other) > margin {
            return;
        }
        let (mut within, mut without, mut steps) = (self.after(one), self.after(other), 0);
        while within != other && without != one && steps < tuning::LONGEST_REVERSAL {
            (within, without, steps) = (self.after(within), self.after(without), steps + 1);
        }
        if within != other {
            std::mem::swap(&mut one, &mut other);
        }
        let is_allowed = steps < tuning::LONGEST_REVERSAL
            && joints(one, other) + self.skew(self.after(one), other) <= margin;
        self.steps += steps;
        if is_allowed {
            let (first, beyond) = (self.after(one), self.after(other));
            self.reverse_links(first, beyond);
            self.link(one, other);
            self.link(first, beyond);
        }
    }

    /// The Or-opt move: so many cities from `city` on, towards `way`, go to one side of `other`,
    /// with `city` next to it.
    #[inline]
    fn try_shift(
        &mut self,
        city: City,
        (way, count): (usize, usize),
        other: City,
        side: usize,
        margin: Cost,
    ) {
        let mut far = city;
        for _ in 1..count {
            far = self.links[far as usize][way];
            if far == other {
                return;
            }
        }
        let beyond = self.links[other as usize][side];
        if beyond == city || beyond == far {
            return;
        }
        let (first, last) = if way == AFTER { (city, far) } else { (far, city) };
        let (before, after) = (self.before(first), self.after(last));
        let [tail, entry, exit, head] =
            if side == AFTER { [other, city, far, beyond] } else { [beyond, far, city, other] };
        let closed = self.cost(before, after) - self.cost(before, first) - self.cost(last, after);
        let change =
            closed + self.cost(tail, entry) + self.cost(exit, head) - self.cost(tail, head);
        if change > margin || entry != first && change + self.skew(first, last) > margin {
            return;
        }
        if entry != first {
            self.reverse_links(first, after);
        }
        self.link(before, after);
        self.link(tail, entry);
        self.link(exit, head);
    }

    /// What a stretch costs more backwards.
    fn skew(&self, first: City, last: City) -> Cost {
        let is_two_way = |city: City| self.setting.is_two_way[city as usize];
        let (mut tail, mut skew) = (first, 0);
        while tail != last {
            let head = self.after(tail);
            if !(is_two_way(tail) && is_two_way(head)) {
                skew += self.cost(head, tail) - self.cost(tail, head);
            }
            tail = head;
        }
        skew
    }

    fn reverse_links(&mut self, first: City, beyond: City) {
        let mut city = first;
        while city != beyond {
            self.links[city as usize].reverse();
            city = self.before(city);
        }
    }

    fn take_out(&mut self, city: City) {
        self.link(self.before(city), self.after(city));
        self.chosen[self.setting.groups.of(city) as usize] = SKIPPED;
        self.size -= 1;
    }

    /// What a visited city adds to the tour.
    #[inline]
    fn detour(&self, city: City) -> Cost {
        let [before, after] = self.links[city as usize];
        self.cost(before, city) + self.cost(city, after) - self.cost(before, after)
    }

    #[inline]
    fn link(&mut self, tail: City, head: City) {
        self.links[tail as usize][AFTER] = head;
        self.links[head as usize][BEFORE] = tail;
    }

    #[inline]
    fn before(&self, city: City) -> City {
        self.links[city as usize][BEFORE]
    }

    #[inline]
    fn after(&self, city: City) -> City {
        self.links[city as usize][AFTER]
    }

    #[inline(always)]
    fn cost(&self, tail: City, head: City) -> Cost {
        (self.setting.cost)(tail, head)
    }
}
