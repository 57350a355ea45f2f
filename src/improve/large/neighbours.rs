//! Candidate arcs in a few hundred costs per city, by neighbour descent (Dong, Charikar and Li, 2011).
//!
//! Each end starts with random links, and again and again tries those of its neighbours' neighbours.
//! Links are ranked by reduced cost, with each end's price set so that its links cost 0 on average.
//! Prices start from the arcs to and from one city, which cancels any `p(j) - p(i)`. While lists are
//! still nearly random, prices even out over the whole instance; later they follow local crowding.

use super::crew::Crew;
use super::ends::{End, LinkCost, OPEN, of_arc};
use super::graph::{Graph, Link};
use crate::random::Random;
use crate::{City, Cost, Result, memory};

/// Links in a list: fewer get stuck sooner, more take longer to fill.
const WIDTH: usize = 8;
/// Links tried at each end in a round.
const TRIES: usize = 12;
const MOST_ROUNDS: usize = 40;
/// The descent ends when a round finds a better link for fewer than one end in so many.
const SETTLED: usize = 8;
/// Times that prices are evened out after each round: more give better lists, and ask for no costs.
const SWEEPS: usize = 8;
/// Ends in one task.
const CHUNK: usize = 256;

/// With their full costs. A list of a tiny problem is padded with [`NO_LINK`].
type List = [Link; WIDTH];

const NO_LINK: Link = Link { cost: 0, end: OPEN };

pub(super) struct Neighbours<'a> {
    cost: &'a LinkCost<'a>,
    penalty: Cost,
    lists: Vec<List>,
    price: Vec<Cost>,
}

impl<'a> Neighbours<'a> {
    /// Random lists for two or more cities, with prices to match. `None` if the run ends first.
    pub fn random(
        size: usize,
        cost: &'a LinkCost<'a>,
        penalty: Cost,
        crew: &mut Crew,
    ) -> Result<Option<Self>> {
        let (lists, price) =
            (memory::filled([NO_LINK; WIDTH], 2 * size)?, memory::filled(0, 2 * size)?);
        let mut this = Self { cost, penalty, lists, price };
        let seed = crew.run.random.bits();
        let mut chunks: Vec<_> =
            this.lists.chunks_mut(CHUNK).zip(this.price.chunks_mut(CHUNK)).collect();
        let done = crew.share(&mut chunks, &|chunk, (lists, prices)| {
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
                    let (low, high) = (at * (size - 1) / count, (at + 1) * (size - 1) / count);
                    let other =
                        facing((end as usize / 2 + 1 + low + random.below(high - low)) % size);
                    *link = Link { cost: cost(end, other), end: other };
                }
            }
        });
        let going = done && this.balance(crew);
        Ok(going.then_some(this))
    }

    /// Improves the lists until little changes, or half of the time is gone.
    pub fn descend(&mut self, crew: &mut Crew) -> Result<()> {
        let clock = crew.run.clock();
        let mut found = memory::filled([NO_LINK; WIDTH], self.lists.len())?;
        for _ in 0..MOST_ROUNDS {
            let seed = crew.run.random.bits();
            let mut chunks: Vec<_> = found.chunks_mut(CHUNK).map(|lists| (lists, 0)).collect();
            let done = crew.share(&mut chunks, &|chunk, (lists, changed)| {
                let mut random = Random::for_task(seed, chunk);
                for (end, list) in ((chunk * CHUNK) as End..).zip(lists.iter_mut()) {
                    *changed += usize::from(self.explore(end, list, &mut random));
                }
            });
            let changed: usize = chunks.iter().map(|chunk| chunk.1).sum();
            let late = clock.is_half_gone();
            if !done
                || !self.adopt(&found, crew)
                || !self.balance(crew)
                || late
                || changed * SETTLED < found.len()
            {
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

    pub fn price(&self) -> &[Cost] {
        &self.price
    }

    /// Puts the best of these arcs in place of the lists' own, and prices them.
    pub fn take_arcs(&mut self, arcs: &[(City, City, Cost)], crew: &mut Crew) {
        for _ in 0..3 {
            for &(tail, head, cost) in arcs {
                let (one, other) = of_arc(tail, head);
                self.offer(one, Link { cost, end: other });
                self.offer(other, Link { cost, end: one });
            }
            if !self.balance(crew) {
                return;
            }
        }
    }

    pub fn to_graph(&self) -> Result<Graph> {
        Graph::from_arcs(memory::collect(self.price.iter().copied())?, self.arcs())
    }

    /// Writes the links near `end` that beat one of its own into `found`, and says if there are any.
    fn explore(&self, end: End, found: &mut List, random: &mut Random) -> bool {
        let own = &self.lists[end as usize];
        let worst = self.rank(end, own[WIDTH - 1]);
        let mut tried = [OPEN; TRIES];
        let mut count = 0;
        *found = [NO_LINK; WIDTH];
        for attempt in 0..TRIES {
            let other = self.wander(end, attempt % 2 == 0, random.bits());
            let known = own.iter().any(|link| link.end == other) || tried.contains(&other);
            if known || other / 2 == end / 2 || count == WIDTH {
                continue;
            }
            tried[attempt] = other;
            let link = Link { cost: (self.cost)(end, other), end: other };
            // A mere tie is no progress.
            if self.rank(end, link).0 < worst.0 {
                found[count] = link;
                count += 1;
            }
        }
        count > 0
    }

    /// An end that `end` could be linked to. Three steps lead to one whatever the costs are like.
    /// Two steps `by_city` lead to a nearer one where a city's two ends lie close together.
    fn wander(&self, end: End, by_city: bool, bits: u64) -> End {
        let step = |from: End, byte: u32| match from {
            OPEN => OPEN,
            _ => self.lists[from as usize][(bits >> (8 * byte)) as usize % WIDTH].end,
        };
        if !by_city {
            return step(step(step(end, 0), 1), 2);
        }
        let either =
            |end: End, bit: u32| if end == OPEN { end } else { end ^ (bits >> bit) as End & 1 };
        match step(either(step(either(end, 62), 0), 63), 1) {
            OPEN => OPEN,
            far => far & !1 | !end & 1,
        }
    }

    /// Offers each link found to both of its ends.
    fn adopt(&mut self, found: &[List], crew: &mut Crew) -> bool {
        (0..).zip(found).all(|(end, list)| {
            for &link in list.iter().take_while(|link| link.end != OPEN) {
                self.offer(end, link);
                self.offer(link.end, Link { end, ..link });
            }
            crew.goes_on(end as usize)
        })
    }

    fn offer(&mut self, end: End, link: Link) {
        let (mut list, rank) = (self.lists[end as usize], self.rank(end, link));
        if rank < self.rank(end, list[WIDTH - 1]) && list.iter().all(|own| own.end != link.end) {
            let at = list.partition_point(|&own| self.rank(end, own) < rank).min(WIDTH - 1);
            list.copy_within(at..WIDTH - 1, at + 1);
            list[at] = link;
            self.lists[end as usize] = list;
        }
    }

    #[inline]
    fn rank(&self, end: End, link: Link) -> (Cost, End) {
        let price = self.price.get(link.end as usize);
        (price.map_or(Cost::MAX, |price| link.cost - price), link.end ^ end)
    }

    /// Prices the entering and the leaving ends in turn, and then sorts the lists.
    fn balance(&mut self, crew: &mut Crew) -> bool {
        let count = self.lists.len();
        let mut in_turn = (0..2 * SWEEPS).flat_map(|side| (side % 2..count).step_by(2));
        let priced = in_turn.all(|end| {
            let present = self.lists[end]
                .iter()
                .filter(|link| link.end != OPEN && { link.cost } < self.penalty);
            let reduced = present.map(|link| link.cost - self.price[link.end as usize]);
            let (sum, count) =
                reduced.fold((0 as Cost, 0), |(sum, count), cost| (sum + cost, count + 1));
            if let Some(mean) = sum.checked_div_euclid(count) {
                self.price[end] = mean;
            }
            crew.goes_on(end / 2)
        });
        priced
            && (0..count).all(|end| {
                let mut ranked = self.lists[end].map(|link| (self.rank(end as End, link), link));
                ranked.sort_unstable_by_key(|ranked| ranked.0);
                self.lists[end] = ranked.map(|ranked| ranked.1);
                crew.goes_on(end)
            })
    }
}
