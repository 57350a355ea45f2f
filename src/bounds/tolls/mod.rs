//! Tolls: large costs that every tour pays for leaving certain sets of cities, the zones.
//!
//! Users force structure that way, and towns far apart act alike. A row's cheapest arcs then all
//! stay inside its zone, and a tour's length is mostly a constant. The zones are the strong
//! components of the cheap arcs. Contracted, they form a small problem, whose assignment prices
//! each zone's exits and entries (Balas and Christofides, 1981); and so on for zones of zones.

mod zones;

use zones::{Partition, ZoneMatrix};

use super::{Assignment, Candidate, CandidateLists, Candidates, Shortlist};
use crate::base::Clock;
use crate::base::vector::VectorUnit;
use crate::problem::{Costs, Dense, HIDDEN, LONGEST, NO_LIMIT, strong_components};
use crate::run::tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, tour};

pub(crate) struct Tolls {
    zones: Partition,
    /// For each two zones, what the prices take off the reduced cost of an arc between them.
    discounts: ZoneMatrix,
    /// The least reduced cost from each zone to each other.
    between: ZoneMatrix,
    /// The zone after each in a good tour of the zones, once that is known.
    next_zone: Vec<u32>,
    /// Whether a search without direction must keep that order, since the tolls have a direction.
    pub is_order_binding: bool,
    /// The zones at every level, as sets of cities.
    pub sets: Vec<Vec<City>>,
    /// What the next dearer of a city's cheap arcs typically adds.
    pub step: Cost,
    /// No tour is shorter.
    pub bound: Cost,
    /// About how much of every tour's length is tolls.
    pub paid: Cost,
}

impl Tolls {
    /// `None` if there are none, which the candidates show at once, or if the clock runs out.
    pub fn find(
        costs: &impl Costs,
        assignment: &Assignment,
        candidates: &Candidates,
        unit: VectorUnit,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        // Sums of several levels' prices must not overflow.
        if assignment
            .tail_price
            .iter()
            .chain(&assignment.head_price)
            .any(|price| price.abs() > LONGEST / 16)
        {
            return Ok(None);
        }
        clock.charge(4 * work::CANDIDATE * costs.size());
        let step = typical_step(assignment, &candidates.outgoing);
        let cheap = step.saturating_mul(tuning::TOLL_STEPS);
        let mut lone = lone_cities(assignment, cheap);
        let mut zones = components_of_candidates(assignment, candidates, cheap, &lone)?;
        if !lone.is_empty() && zones.count() < lone.len() + 3 {
            lone.clear();
            zones = components_of_candidates(assignment, candidates, cheap, &lone)?;
        }
        let is_slow = |left| left < tuning::SECONDS_PER_ZONE_PAIR * zones.count().pow(2) as f64;
        if zones.count() == 1
            || zones.count() > tuning::MOST_ZONES
            || clock.seconds_left().is_some_and(is_slow)
        {
            return Ok(None);
        }
        let Some(between) = contract(costs, assignment, &zones, unit, clock)? else {
            return Ok(None);
        };
        // Candidates miss some cheap arcs.
        let price = |lone: &[u32]| {
            let joined = between.components(cheap, lone)?;
            if joined.count() <= lone.len() + 1 {
                return Ok(None);
            }
            let between = between.contract(&joined)?;
            let zones = zones.merged(&joined);
            Self::priced(assignment, (zones, between), step, unit, clock).map(Some)
        };
        let together = price(&[])?;
        if lone.is_empty() {
            return Ok(together);
        }
        // A city may merely lie far out. The bound tells which reading is right.
        let mut lone: Vec<_> = lone.iter().map(|&city| zones.of[city as usize]).collect();
        lone.sort_unstable();
        let to_beat = together.as_ref().map_or(assignment.bound, |tolls| tolls.bound);
        Ok(price(&lone)?.filter(|apart| apart.bound - to_beat > cheap).or(together))
    }

    fn priced(
        assignment: &Assignment,
        (zones, mut between): (Partition, ZoneMatrix),
        step: Cost,
        unit: VectorUnit,
        clock: &Clock,
    ) -> Result<Self> {
        let n = zones.of.len();
        let cheap = step.saturating_mul(tuning::TOLL_STEPS);
        between.cut_off(n);
        let mut levels =
            Levels { cheap, unit, clock, sets: Vec::new(), proved: 0, best: 0, paid: 0 };
        let discounts = levels.price(between.try_clone()?, &zones)?;
        // A city that is a zone of its own pays its toll in the assignment.
        let alone: Cost = own_prices(assignment).map(|price| (price - cheap).max(0)).sum();
        let (bound, paid) = (assignment.bound + levels.best, levels.paid + alone);
        Ok(Self {
            zones,
            discounts,
            between,
            next_zone: Vec::new(),
            is_order_binding: false,
            sets: levels.sets,
            step,
            bound,
            paid,
        })
    }

    /// What an arc must cost more than its neighbours in a list, to count as a toll.
    pub fn least(assignment: &Assignment, candidates: &Candidates) -> Cost {
        typical_step(assignment, &candidates.outgoing).saturating_mul(tuning::TOLL_STEPS)
    }

    fn cheap(&self) -> Cost {
        self.step.saturating_mul(tuning::TOLL_STEPS)
    }

    pub fn zone_count(&self) -> usize {
        self.zones.count()
    }

    /// The problem whose cities are the zones, less the tolls that each of its tours pays.
    pub fn problem_of_zones(&self, unit: VectorUnit) -> Result<Dense<'static, Cost>> {
        Dense::from_fn(self.zones.count(), unit, |from, to| self.between.row(from)[to as usize])
    }

    /// Makes each zone's exits to the next in `order` rank with its best.
    pub fn set_order(&mut self, order: &[City]) {
        self.next_zone = tour::successors(order);
        for (from, to) in tour::arcs(order) {
            self.discounts.row_mut(from)[to as usize] = self.between.row(from)[to as usize]
                + self.step.min(LONGEST / 64) * tuning::ORDER_BONUS;
        }
    }

    pub fn has_order(&self) -> bool {
        !self.next_zone.is_empty()
    }

    /// Whether the edge joins two zones that are no neighbours in that order.
    #[inline]
    pub fn is_out_of_order(&self, one: City, other: City) -> bool {
        self.is_paid_by(one, other)
            && !self.keeps_order(one, other)
            && !self.keeps_order(other, one)
    }

    /// Whether the arc leads to the next zone in that order.
    #[inline]
    pub fn keeps_order(&self, tail: City, head: City) -> bool {
        self.next_zone.get(self.zones.of[tail as usize] as usize)
            == Some(&self.zones.of[head as usize])
    }

    #[inline]
    pub fn is_paid_by(&self, tail: City, head: City) -> bool {
        self.zones.of[tail as usize] != self.zones.of[head as usize]
    }

    /// What to take off an arc's reduced cost, to compare it with other ways out of its zone.
    #[inline]
    pub fn discount(&self, tail: City, head: City) -> Cost {
        self.discounts.row(self.zones.of[tail as usize])[self.zones.of[head as usize] as usize]
    }

    /// Each city's best arcs within its zone, and the zone's best exits. `None` if the clock runs
    /// out.
    pub fn candidates(
        &self,
        costs: &impl Costs,
        assignment: &Assignment,
        plain: &Candidates,
        width: usize,
        clock: &Clock,
    ) -> Result<Option<Candidates>> {
        let (n, width) = (costs.size(), width.min(costs.size() - 1));
        let mut lists = vec![Vec::new(); n];
        let (mut inside, mut outside) = (vec![HIDDEN; n], vec![0; n]);
        let mut shortlists = [width / 2 - 1, width].map(|width| Shortlist::new(width.max(1)));
        let mut exits = Vec::new();
        for (zone, members) in (0..).zip(&self.zones.members) {
            let discounts = self.discounts.row(zone);
            for ((price, &own), &other) in
                outside.iter_mut().zip(&assignment.head_price).zip(&self.zones.of)
            {
                *price = own + discounts[other as usize];
            }
            for &city in members {
                inside[city as usize] = assignment.head_price[city as usize];
                outside[city as usize] = HIDDEN;
            }
            exits.clear();
            for &tail in members {
                if clock.expired_after(costs.row_work() + 2 * work::SHORTLIST) {
                    return Ok(None);
                }
                let price = assignment.tail_price[tail as usize];
                let mut best = |prices: &[Cost], is_wide: bool| -> Vec<(Cost, City)> {
                    let shortlist = &mut shortlists[usize::from(is_wide)];
                    shortlist.take_best(costs, tail, prices, price - HIDDEN / 2);
                    shortlist.entries().to_vec()
                };
                let priced = |arc: &Candidate| {
                    (arc.cost - assignment.head_price[arc.city as usize], arc.city)
                };
                let listed =
                    plain.outgoing.of(tail).iter().filter(|arc| !self.is_paid_by(tail, arc.city));
                let mut stays: Vec<_> = listed.map(priced).collect();
                if stays.len() < width.min(members.len() - 1) {
                    stays = best(&inside, true);
                }
                let is_full =
                    stays.get(width / 2).is_some_and(|&(key, _)| key - price <= self.cheap());
                let leaves = best(&outside, !is_full);
                exits.extend(leaves.iter().take(width / 2).map(|&(key, _)| (key - price, tail)));
                // An arc within the zone that is dearer than leaving it is no use.
                let exit = leaves.first().map(|&(_, head)| {
                    costs.cost(tail, head) - assignment.head_price[head as usize]
                });
                let is_useful = |&&(key, _): &&(Cost, City)| {
                    key - price <= self.cheap() || exit.is_none_or(|exit| key <= exit)
                };
                let list = stays.iter().filter(is_useful).chain(&leaves);
                lists[tail as usize] = list.map(|&(_, head)| head).collect();
            }
            members.iter().for_each(|&city| inside[city as usize] = HIDDEN);

            exits.sort_unstable();
            exits.truncate(tuning::exits_of_zone(members.len()));
            exits.sort_unstable_by_key(|&(_, tail)| tail);
            for own in exits.chunk_by(|a, b| a.1 == b.1) {
                let (tail, list) = (own[0].1, &mut lists[own[0].1 as usize]);
                let stays = list.partition_point(|&head| !self.is_paid_by(tail, head));
                list.drain(stays.min(width - own.len())..stays);
            }
        }
        let mut outgoing = CandidateLists::with_capacity(n, n * width)?;
        for (tail, list) in (0..).zip(&lists) {
            outgoing.push(
                list.iter()
                    .take(width)
                    .map(|&city| Candidate { city, cost: costs.cost(tail, city) }),
            );
        }
        Candidates::from_outgoing(outgoing, &assignment.tail_price, width).map(Some)
    }
}

/// The median of the gaps between a city's candidates, of which a toll can be only one. Ties do not
/// count.
fn typical_step(assignment: &Assignment, outgoing: &CandidateLists) -> Cost {
    let mut gaps = Vec::new();
    let n = assignment.tail_price.len();
    for tail in (0..n as City).step_by(1 + n / 256) {
        let reduced = |arc: &Candidate| assignment.reduce(tail, arc.city, arc.cost);
        let list = outgoing.of(tail);
        gaps.extend(
            list.windows(2).map(|two| reduced(&two[1]) - reduced(&two[0])).filter(|&gap| gap > 0),
        );
    }
    let middle = gaps.len() / 2;
    if gaps.is_empty() { 1 } else { *gaps.select_nth_unstable(middle).1 }
}

/// What the assignment pays for entering and leaving each city.
fn own_prices(assignment: &Assignment) -> impl Iterator<Item = Cost> {
    assignment.tail_price.iter().zip(&assignment.head_price).map(|(tail, head)| tail + head)
}

/// The few cities that may be zones of their own, in order. The assignment has paid their tolls, so
/// their arcs look cheap, and join all the zones around them.
fn lone_cities(assignment: &Assignment, cheap: Cost) -> Vec<City> {
    let n = assignment.next.len();
    let mut prices: Vec<Cost> = own_prices(assignment).collect();
    let usual = *prices.select_nth_unstable(n / 2).1;
    let dear = (0..).zip(own_prices(assignment)).filter(|&(_, price)| price - usual > cheap);
    let lone: Vec<City> = dear.map(|(city, _)| city).collect();
    if tuning::LONE_CITIES_ONE_IN * lone.len() < n { lone } else { Vec::new() }
}

fn components_of_candidates(
    assignment: &Assignment,
    candidates: &Candidates,
    cheap: Cost,
    lone: &[City],
) -> Result<Partition> {
    let heads = |tail: City| {
        let is_cheap = move |arc: &&Candidate| assignment.reduce(tail, arc.city, arc.cost) <= cheap;
        let listed = candidates.outgoing.of(tail).iter().filter(is_cheap).map(|arc| arc.city);
        let joins = lone.binary_search(&tail).is_err();
        listed.chain([assignment.next[tail as usize]]).filter(move |_| joins)
    };
    strong_components(assignment.next.len(), heads).map(Partition::new)
}

/// The least reduced cost from each zone to each other; `None` if the clock runs out.
fn contract(
    costs: &impl Costs,
    assignment: &Assignment,
    zones: &Partition,
    unit: VectorUnit,
    clock: &Clock,
) -> Result<Option<ZoneMatrix>> {
    let mut between = ZoneMatrix::filled(zones.count(), NO_LIMIT)?;
    let (mut row, mut least) = (vec![0; costs.size()], vec![0; costs.size()]);
    for (zone, members) in (0..).zip(&zones.members) {
        least.fill(NO_LIMIT);
        for &tail in members {
            if clock.expired_after(2 * costs.row_work()) {
                return Ok(None);
            }
            costs.copy_row(tail, &mut row);
            let price = assignment.tail_price[tail as usize];
            unit.run(
                #[inline(always)]
                || {
                    least
                        .iter_mut()
                        .zip(&row)
                        .for_each(|(least, cost)| *least = (*least).min(cost - price))
                },
            );
        }
        clock.charge(work::TOUR_CITY * costs.size());
        let out = between.row_mut(zone);
        for ((least, price), &other) in least.iter().zip(&assignment.head_price).zip(&zones.of) {
            out[other as usize] = out[other as usize].min(least - price);
        }
        out[zone as usize] = 0;
    }
    Ok(Some(between))
}

/// The descent through zones of zones, and what it has found.
struct Levels<'a> {
    cheap: Cost,
    unit: VectorUnit,
    clock: &'a Clock,
    sets: Vec<Vec<City>>,
    /// What the prices so far add to the assignment bound, and the most that they did.
    proved: Cost,
    best: Cost,
    paid: Cost,
}

impl Levels<'_> {
    /// The discounts between `zones`, at this level and all above.
    fn price(&mut self, mut between: ZoneMatrix, zones: &Partition) -> Result<ZoneMatrix> {
        let count = zones.count();
        self.clock.charge(work::ZONE_PAIR * count * count);
        let mut discounts = ZoneMatrix::filled(count, 0)?;
        between.cut_off(zones.of.len());
        let costs = Dense::from_fn(count, self.unit, |from, to| between.row(from)[to as usize])?;
        let assignment = Assignment::solve(&costs, self.clock)?;
        drop(costs);
        for (from, members) in (0..).zip(&zones.members) {
            let exit = assignment.tail_price[from as usize];
            let cells = between.row_mut(from).iter_mut().zip(discounts.row_mut(from));
            for ((cost, discount), entry) in cells.zip(&assignment.head_price) {
                *discount = exit + entry;
                *cost -= *discount;
            }
            between.row_mut(from)[from as usize] = 0;
            // A tour leaves a zone as often as it enters: once at least, and once a city at most.
            let toll = std::mem::take(&mut discounts.row_mut(from)[from as usize]);
            let least = toll.saturating_mul(if toll < 0 { members.len() as Cost } else { 1 });
            self.proved = self.proved.saturating_add(least);
            self.paid += toll;
            self.sets.extend((toll > self.cheap).then(|| members.clone()));
        }
        self.best = self.best.max(self.proved);
        if !assignment.is_complete() {
            return Ok(discounts);
        }
        let joined = between.components(self.cheap, &[])?;
        if joined.count() > 1 {
            let above = self.price(between.contract(&joined)?, &zones.merged(&joined))?;
            for (from, &group) in (0..).zip(&joined.of) {
                for (discount, &other) in discounts.row_mut(from).iter_mut().zip(&joined.of) {
                    *discount += above.row(group)[other as usize];
                }
            }
        }
        Ok(discounts)
    }
}
