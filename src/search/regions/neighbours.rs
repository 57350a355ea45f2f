//! Candidate arcs in a few hundred costs per city, by neighbour descent (Dong, Charikar and Li, 2011).
//!
//! Each end starts with some links, and again and again tries those of its neighbours' neighbours.
//! Links are ranked by reduced cost, with each end's price set so that its links cost 0 on average.
//!
//! A start from bisections is quick, but evens out prices only among neighbours. A start from random
//! links does so over the whole instance first, and then at ever smaller scales. Its prices begin
//! with the arcs to and from one city, which cancels any `p(j) - p(i)`.

use super::LinkCosts;
use super::bisection::{Bisection, Leaves};
use super::ends::{End, LinkFn, OPEN, of_arc};
use super::link_graph::CandidateLink;
use crate::base::bits::ones;
use crate::base::{Random, StableSort};
use crate::problem::LONGEST;
use crate::run::Run;
use crate::run::tuning::large::{DESCENT_SETTLED, PRICE_SWEEPS};
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory, tour};

/// Links in a list: fewer get stuck sooner, more take longer to fill.
const WIDTH: usize = 8;
/// Links tried at each end in a round.
const TRIES: usize = 12;
/// Ends in one task.
const CHUNK: usize = 64;

/// With their full costs. A list of a tiny problem is padded with [`NO_LINK`].
type List = [CandidateLink; WIDTH];

const NO_LINK: CandidateLink = CandidateLink { cost: 0, end: OPEN };

pub(super) struct NeighbourDescent<'a> {
    cost: &'a LinkFn<'a>,
    penalty: Cost,
    thread_safe: bool,
    lists: Vec<List>,
    pub price: Vec<Cost>,
    /// What `cost` calls each city. The descent numbers them anew, so that neighbours share the cache.
    pub names: Vec<City>,
    numbers: Vec<City>,
}

impl<'a> NeighbourDescent<'a> {
    /// Empty lists. `names` orders the cities.
    fn new(cost: &'a LinkFn<'a>, costs: LinkCosts, names: Vec<City>) -> Result<Self> {
        let (ends, numbers) = (2 * names.len(), tour::places(&names)?);
        let lists = memory::filled([NO_LINK; WIDTH], ends)?;
        let price = memory::filled(0, ends)?;
        let penalty = costs.penalty.min(LONGEST);
        let thread_safe = costs.thread_safe;
        Ok(Self { cost, penalty, thread_safe, lists, price, names, numbers })
    }

    /// Random lists for two or more cities, with prices to match. `None` if the run ends first.
    pub fn random(
        cost: &'a LinkFn<'a>,
        costs: LinkCosts,
        names: Vec<City>,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let mut this = Self::new(cost, costs, names)?;
        let seed = run.random.bits();
        let size = this.names.len();
        let penalty = this.penalty;
        let names = &this.names;
        let cost = |a, b| cost(renamed(names, a), renamed(names, b));
        let mut chunks: Vec<_> =
            this.lists.chunks_mut(CHUNK).zip(this.price.chunks_mut(CHUNK)).collect();
        let done = run.share(costs.thread_safe, &mut chunks, &|chunk, (lists, prices), clock| {
            clock.charge(lists.len() * (WIDTH + 1) * (work::LINK + work::OFFERED_LINK));
            let mut random = Random::for_task(seed, chunk);
            for (end, (list, price)) in
                ((chunk * CHUNK) as End..).zip(lists.iter_mut().zip(&mut **prices))
            {
                let facing = |city: usize| 2 * city as End + (!end & 1);
                // City 0 has no arc to itself: half a round trip stands in for it.
                let pivot =
                    if end < 2 { (cost(1, 2) + cost(3, 0)) / 2 } else { cost(end, facing(0)) };
                *price = if pivot < penalty / 2 { pivot } else { 0 };
                let count = WIDTH.min(size - 1);
                // One city from each stretch of the others, so no two are the same.
                for (at, link) in list[..count].iter_mut().enumerate() {
                    let low = at * (size - 1) / count;
                    let high = (at + 1) * (size - 1) / count;
                    let other =
                        facing((end as usize / 2 + 1 + low + random.below(high - low)) % size);
                    *link = CandidateLink { cost: cost(end, other), end: other };
                }
            }
        });
        Ok((done && this.balance(run)?).then_some(this))
    }

    /// Lists from the groups of a bisection. `None` if the run ends first.
    pub fn bisected(
        cost: &'a LinkFn<'a>,
        costs: LinkCosts,
        leaves: &Leaves,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let mut this = Self::new(cost, costs, memory::collect(leaves.order().iter().copied())?)?;
        if !this.take_partners(leaves, run) {
            return Ok(None);
        }
        // Entries and exits each take half. If one side took all, as in `balance`, that side would
        // get dear where cities are few, and bend the lists one way.
        let half_mean = |list: &List| {
            let present = list.iter().filter(|link| this.is_present(link));
            present.clone().map(|link| link.cost).sum::<Cost>()
                / (2 * present.count().max(1)) as Cost
        };
        this.price = memory::collect(this.lists.iter().map(half_mean))?;
        Ok(this.sort_lists(run).then_some(this))
    }

    /// Tries the links within the groups of a new bisection, which cross the borders of the last.
    pub fn bisect(&mut self, run: &mut Run) -> Result<()> {
        let ends = 0..self.price.len() as End;
        let price =
            memory::collect(ends.map(|end| self.price[renamed(&self.numbers, end) as usize]))?;
        let sorted = Bisection::new(self.cost, &price, self.thread_safe, run)?;
        if let Some(leaves) = sorted.into_leaves(self.cost, self.thread_safe, run)? {
            self.take_partners(&leaves, run);
            self.balance(run)?;
        }
        Ok(())
    }

    /// Tries some arcs, given by the cities' names, and evens out the prices.
    pub fn take_arcs(&mut self, arcs: &[(City, City)], run: &mut Run) -> Result<()> {
        run.clock().charge(arcs.len() * (work::LINK + 2 * work::OFFERED_LINK));
        for (_, &(tail, head)) in arcs.iter().enumerate().take_while(|&(at, _)| run.goes_on(at)) {
            let (exit, entry) = of_arc(tail, head);
            let cost = (self.cost)(exit, entry);
            let ends = [exit, entry].map(|end| renamed(&self.numbers, end));
            for [own, end] in [ends, [ends[1], ends[0]]] {
                offer(&mut self.lists[own as usize], CandidateLink { cost, end }, &self.price);
            }
        }
        self.balance(run).map(drop)
    }

    /// Improves the lists for so many rounds, until little changes, or until the run ends.
    pub fn descend(&mut self, rounds: usize, run: &mut Run) -> Result<()> {
        let mut found = memory::filled([NO_LINK; WIDTH], self.lists.len())?;
        let mut new = memory::filled(0u8, self.lists.len())?;
        for _ in 0..rounds {
            let seed = run.random.bits();
            let mut chunks: Vec<_> = found.chunks_mut(CHUNK).zip(new.chunks_mut(CHUNK)).collect();
            let done = run.share(self.thread_safe, &mut chunks, &|chunk, (lists, new), clock| {
                clock.charge(lists.len() * (work::EXPLORED_END + TRIES / 2 * work::LINK));
                let mut random = Random::for_task(seed, chunk);
                for ((end, list), new) in
                    ((chunk * CHUNK) as End..).zip(lists.iter_mut()).zip(new.iter_mut())
                {
                    *new = self.explore(end, list, &mut random);
                }
            });
            if !done {
                break;
            }
            self.lists.copy_from_slice(&found);
            let improved = new.iter().filter(|&&new| new != 0).count();
            let is_settled = improved * DESCENT_SETTLED < new.len();
            if !self.answer(&found, &new, run) || !self.balance(run)? || is_settled {
                break;
            }
        }
        Ok(())
    }

    /// The `(tail, head, cost)` arcs in the lists.
    pub fn arcs(&self) -> impl Iterator<Item = (City, City, Cost)> + Clone {
        (0..).zip(&self.lists).flat_map(|(end, list): (End, &List)| {
            list.iter().filter(|link| link.end != OPEN).map(move |link| {
                let (tail, head) = if end & 1 == 1 { (end, link.end) } else { (link.end, end) };
                (tail / 2, head / 2, link.cost)
            })
        })
    }

    fn is_present(&self, link: &CandidateLink) -> bool {
        link.end != OPEN && { link.cost } < self.penalty
    }

    /// False if the run ends first.
    fn take_partners(&mut self, leaves: &Leaves, run: &mut Run) -> bool {
        let price = &self.price;
        let names = &self.names;
        let numbers = &self.numbers;
        let mut chunks: Vec<_> = self.lists.chunks_mut(CHUNK).collect();
        run.share(true, &mut chunks, &|chunk, lists, clock| {
            clock.charge(lists.len() * 2 * WIDTH * work::OFFERED_LINK);
            for (own, list) in ((chunk * CHUNK) as End..).zip(&mut **lists) {
                let mut ranks = list.map(|link| reduce(link, price));
                for (end, cost) in leaves.partners(renamed(names, own)) {
                    let link = CandidateLink { cost, end: renamed(numbers, end) };
                    let rank = reduce(link, price);
                    if rank < ranks[WIDTH - 1] && list.iter().all(|own| own.end != link.end) {
                        let at = ranks.iter().filter(|&&own| own <= rank).count();
                        insert(&mut ranks, at, rank);
                        insert(list, at, link);
                    }
                }
            }
        })
    }

    /// Writes the list of `end` with the best of the links near it into `list`. Returns a bit for
    /// each new one.
    fn explore(&self, end: End, list: &mut List, random: &mut Random) -> u8 {
        let own = &self.lists[end as usize];
        *list = *own;
        // Each step is taken for all tries at once, so that their cache misses overlap.
        let others = self.wander(end, std::array::from_fn(|_| random.bits()));
        let mut tries = [NO_LINK; TRIES];
        for (at, &other) in others.iter().enumerate() {
            let known = own.iter().any(|link| link.end == other) | others[..at].contains(&other);
            if !known && other / 2 != end / 2 {
                tries[at].end = other;
            }
        }
        for link in tries.iter_mut().filter(|link| link.end != OPEN) {
            link.cost = (self.cost)(renamed(&self.names, end), renamed(&self.names, link.end));
        }
        let mut ranks = own.map(|link| reduce(link, &self.price));
        let mut new = 0u8;
        for (rank, link) in tries.map(|link| (reduce(link, &self.price), link)) {
            // A mere tie is no progress.
            let at = ranks.iter().filter(|&&own| own <= rank).count();
            if at < WIDTH {
                insert(&mut ranks, at, rank);
                insert(list, at, link);
                let before = (1 << at) - 1;
                new = (new & before) | (1 << at) | ((new & !before) << 1);
            }
        }
        new
    }

    /// Ends that `end` could be linked to. Three steps lead to one whatever the costs are like. Every
    /// other try takes two steps between cities, which lead nearer where a city's ends lie close together.
    fn wander(&self, end: End, bits: [u64; TRIES]) -> [End; TRIES] {
        let mut ends = [end; TRIES];
        for step in 0..3 {
            for (attempt, (at, bits)) in ends.iter_mut().zip(bits).enumerate() {
                let choice = (bits >> (8 * step)) as usize;
                let follow = |from: End| self.lists[from as usize][choice / 2 % WIDTH].end;
                *at = match (attempt % 2, step) {
                    _ if *at == OPEN => OPEN,
                    (0, 2) => (*at & !1) | (!end & 1),
                    (0, _) => follow(*at ^ (choice as End & 1)),
                    _ => follow(*at),
                };
            }
        }
        ends
    }

    /// Offers each new link to its other end. Each thread looks after a range of those.
    fn answer(&mut self, found: &[List], new: &[u8], run: &mut Run) -> bool {
        let price = &self.price;
        let threads = if found.len() < 64 * CHUNK { 1 } else { run.planned_threads() };
        let size = found.len().div_ceil(threads);
        run.clock().charge(found.len() * work::ANSWERED_END);
        run.share(
            true,
            &mut self.lists.chunks_mut(size).collect::<Vec<_>>(),
            &|range, lists, clock| {
                let mut offers = Vec::with_capacity(CHUNK * WIDTH);
                for first in (0..found.len()).step_by(CHUNK).take_while(|_| !clock.expired()) {
                    for end in first..found.len().min(first + CHUNK) {
                        for link in ones(&[new[end].into()]).map(|at| found[end][at]) {
                            let at = (link.end as usize).wrapping_sub(range * size);
                            offers.extend(
                                (at < lists.len())
                                    .then_some((at, CandidateLink { end: end as End, ..link })),
                            );
                        }
                    }
                    // Looking at all of them first lets the cache misses overlap.
                    let mut kept = 0;
                    for index in 0..offers.len() {
                        let (at, link) = offers[index];
                        offers[kept] = (at, link);
                        kept +=
                            usize::from(reduce(link, price) < reduce(lists[at][WIDTH - 1], price));
                    }
                    offers
                        .drain(..)
                        .take(kept)
                        .for_each(|(at, link)| offer(&mut lists[at], link, price));
                }
            },
        )
    }

    /// Prices the entering and the leaving ends in turn, and then sorts the lists.
    fn balance(&mut self, run: &mut Run) -> Result<bool> {
        // The sweeps are bound by memory, so they get just what they need, each side apart.
        let outline = |list: &List| {
            let is_present = |link: &CandidateLink| self.is_present(link);
            let cities = list.map(|link| if is_present(&link) { link.end / 2 } else { OPEN });
            (
                cities,
                list.iter().filter(|link| is_present(link)).map(|link| link.cost).sum::<Cost>(),
            )
        };
        let side = |side: usize| -> Result<_> {
            let outlines = memory::collect(self.lists[side..].iter().step_by(2).map(outline))?;
            Ok((outlines, memory::collect(self.price[side..].iter().step_by(2).copied())?))
        };
        let mut sides = [side(0)?, side(1)?];
        for _ in 0..2 * PRICE_SWEEPS {
            let [(outlines, prices), (_, facing)] = &mut sides;
            for (price, (cities, sum)) in prices.iter_mut().zip(outlines) {
                let present = cities.iter().filter_map(|&city| facing.get(city as usize));
                let (rest, count) =
                    present.fold((*sum, 0), |(rest, count), price| (rest - price, count + 1));
                // A constant divisor is much the quicker.
                *price = match count {
                    WIDTH => rest.div_euclid(WIDTH as Cost),
                    _ => rest.checked_div_euclid(count as Cost).unwrap_or(*price),
                };
            }
            run.clock().charge(prices.len() * work::SWEPT_END);
            sides.swap(0, 1);
            if run.should_stop() {
                return Ok(false);
            }
        }
        (0..self.price.len()).for_each(|end| self.price[end] = sides[end % 2].1[end / 2]);
        Ok(self.sort_lists(run))
    }

    fn sort_lists(&mut self, run: &mut Run) -> bool {
        let price = &self.price;
        run.share(
            true,
            &mut self.lists.chunks_mut(CHUNK).collect::<Vec<_>>(),
            &|_, lists, clock| {
                clock.charge(lists.len() * work::SORTED_END);
                for list in &mut **lists {
                    let mut ranked = list.map(|link| (reduce(link, price), link));
                    ranked.stable_sort_by_key(|ranked| ranked.0);
                    *list = ranked.map(|ranked| ranked.1);
                }
            },
        )
    }
}

fn offer(list: &mut List, link: CandidateLink, price: &[Cost]) {
    if reduce(link, price) >= reduce(list[WIDTH - 1], price) {
        return;
    }
    let at = list.iter().filter(|&&own| reduce(own, price) <= reduce(link, price)).count();
    if at < WIDTH && list.iter().all(|own| own.end != link.end) {
        insert(list, at, link);
    }
}

/// A link's cost less the price of its far end.
#[inline]
fn reduce(link: CandidateLink, price: &[Cost]) -> Cost {
    price.get(link.end as usize).map_or(Cost::MAX, |price| link.cost - price)
}

/// Puts `item` in at `at`, and drops the last.
#[inline]
fn insert<T: Copy>(items: &mut [T; WIDTH], at: usize, item: T) {
    *items = std::array::from_fn(|i| if i == at { item } else { items[i - usize::from(i > at)] });
}

/// The same end of the city that `names` gives for its own.
#[inline]
fn renamed(names: &[City], end: End) -> End {
    names.get(end as usize / 2).map_or(OPEN, |city| 2 * city + (end & 1))
}
