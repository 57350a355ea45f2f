//! Sorting the ends of a cost function by nearness, in two calls per city for each halving.
//!
//! An anchor is an exit and an entry that lie close together. A group's exits are halved by which
//! of two anchors' entries they reach more cheaply, and its entries by which of their exits. That
//! cuts both along the same line, if the costs are anything like distances, and a price on any end
//! changes no comparison. In the end, an exit and the entries of about its rank are neighbours.

use std::ops::Range;

use super::ends::{End, LinkFn};
use crate::base::{Clock, Random};
use crate::run::Run;
use crate::run::tuning::large as tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// A group of fewer than twice so many is not halved.
const LEAF: usize = 9;
/// No group that is left has more.
const LARGEST_LEAF: usize = 2 * LEAF;

/// The cities in the order of their entries, and in the order of their exits.
pub(super) struct Bisection {
    orders: [Vec<City>; 2],
    /// The place of each end in its order.
    ranks: Vec<u32>,
}

/// A bisection with the costs of all links within its smallest groups.
pub(super) struct Leaves {
    sorted: Bisection,
    /// For each exit by rank, the costs to its group's entries.
    rows: Vec<[Cost; LARGEST_LEAF]>,
}

#[derive(Clone, Copy)]
struct Member {
    end: End,
    /// The costs of its links with its group's anchor, and with the second one.
    near: Cost,
    far: Cost,
}

/// A group's entries and exits.
type AnchoredGroup<'g> = [&'g mut [Member]; 2];

struct Anchoring<'a> {
    cost: &'a LinkFn<'a>,
    price: &'a [Cost],
}

impl Bisection {
    /// The cities in the order of their numbers.
    pub fn unsorted(size: usize) -> Result<Self> {
        Self::of([memory::collect(0..size as City)?, memory::collect(0..size as City)?])
    }

    /// Halves until the groups are small, or the run ends. The prices, by end, need only be rough.
    pub fn new(cost: &LinkFn, price: &[Cost], thread_safe: bool, run: &mut Run) -> Result<Self> {
        let size = price.len() / 2;
        let side = |side: End| {
            let member = |city| Member { end: 2 * city + side, near: 0, far: 0 };
            memory::collect((0..size as City).map(member))
        };
        let (mut entries, mut exits) = (side(0)?, side(1)?);
        let anchoring = Anchoring { cost, price };
        let mut groups: Vec<AnchoredGroup> = vec![[&mut entries, &mut exits]];
        anchoring.measure(&mut groups[0], 2 * run.random.below(size) as End + 1, run.clock());
        for member in groups[0].iter_mut().flat_map(|side| side.iter_mut()) {
            member.near = member.far;
        }
        while groups[0][0].len() >= 2 * LEAF {
            let seed = run.random.bits();
            let halve = |at, group: &mut AnchoredGroup, clock: &Clock| {
                anchoring.halve(group, Random::for_task(seed, at), clock)
            };
            if !run.share(thread_safe, &mut groups, &halve) {
                break;
            }
            groups = memory::collect(groups.into_iter().flat_map(|group| {
                let [entries, exits] = group.map(|side| side.split_at_mut(side.len() / 2));
                [[entries.0, exits.0], [entries.1, exits.1]]
            }))?;
        }
        let order = |side: &[Member]| memory::collect(side.iter().map(|member| member.end / 2));
        Self::of([order(&entries)?, order(&exits)?])
    }

    fn of(orders: [Vec<City>; 2]) -> Result<Self> {
        let mut ranks = memory::filled(0, 2 * orders[0].len())?;
        for (side, order) in orders.iter().enumerate() {
            (0..).zip(order).for_each(|(rank, &city)| ranks[2 * city as usize + side] = rank);
        }
        Ok(Self { orders, ranks })
    }

    /// `None` if the run ends first.
    pub fn into_leaves(
        self,
        cost: &LinkFn,
        thread_safe: bool,
        run: &mut Run,
    ) -> Result<Option<Leaves>> {
        const CHUNK: usize = 16;
        let [entries, exits] = &self.orders;
        let mut rows = memory::filled([0; LARGEST_LEAF], exits.len())?;
        let mut chunks: Vec<_> = rows.chunks_mut(CHUNK).collect();
        let done = run.share(thread_safe, &mut chunks, &|chunk, rows, clock| {
            clock.charge(rows.len() * (LEAF + LARGEST_LEAF) / 2 * work::LINK);
            for (rank, row) in (chunk * CHUNK..).zip(&mut **rows) {
                for (cell, head) in row.iter_mut().zip(&entries[self.leaf_at(rank)]) {
                    *cell = cost(2 * exits[rank] + 1, 2 * head);
                }
            }
        });
        Ok(done.then_some(Leaves { sorted: self, rows }))
    }

    fn leaf_at(&self, rank: usize) -> Range<usize> {
        let mut leaf = 0..self.orders[0].len();
        let mut smallest = self.orders[0].len();
        while smallest >= 2 * LEAF {
            let middle = leaf.start + leaf.len() / 2;
            leaf = if rank < middle { leaf.start..middle } else { middle..leaf.end };
            smallest /= 2;
        }
        leaf
    }

    /// A tour that goes on from each exit to the cheapest of the four free entries next to it in
    /// rank. Once the run has ended, it goes to the first of them without asking.
    pub fn walk(&self, cost: &LinkFn, run: &mut Run) -> Result<Vec<City>> {
        let size = self.orders[0].len();
        // For each direction, a rank's way to the next that is free, by union and find. Ranks
        // count from 1 here, so that there is a stop at each end.
        let mut ways = [memory::collect(0..size as u32 + 2)?, memory::collect(0..size as u32 + 2)?];
        let free_from = |way: &mut [u32], mut rank: usize| {
            while way[rank] as usize != rank {
                way[rank] = way[way[rank] as usize];
                rank = way[rank] as usize;
            }
            rank
        };
        let mut tour = memory::with_capacity(size)?;
        let mut next = Some(0);
        let mut asks = true;
        while let Some(city) = next {
            asks = asks && (tour.len() % 16 != 0 || !run.should_stop());
            run.clock().charge(4 * (work::LINK + work::BISECTION_LEVEL));
            tour.push(city);
            let [entry, exit] =
                [0, 1].map(|side| self.ranks[(2 * city + side) as usize] as usize + 1);
            let [up, down] = &mut ways;
            up[entry] = entry as u32 + 1;
            down[entry] = entry as u32 - 1;
            let (above, below) = (free_from(up, exit), free_from(down, exit - 1));
            let further = [free_from(up, size.min(above) + 1), free_from(down, below.max(1) - 1)];
            let ranks = [above, below].into_iter().chain(further);
            let mut heads =
                ranks.filter_map(|rank| self.orders[0].get(rank.wrapping_sub(1)).copied());
            next = match asks {
                true => heads.min_by_key(|&head| cost(2 * city + 1, 2 * head)),
                false => heads.next(),
            };
        }
        Ok(tour)
    }
}

impl Leaves {
    /// The cities in the order of their exits, in which neighbours are close together.
    pub fn order(&self) -> &[City] {
        &self.sorted.orders[1]
    }

    /// The ends in the group of `end` that it can be linked to, each with the link's cost.
    pub fn partners(&self, end: End) -> impl Iterator<Item = (End, Cost)> {
        let (own, side) = (self.sorted.ranks[end as usize] as usize, !end & 1);
        let leaf = self.sorted.leaf_at(own);
        let link = move |rank: usize| {
            let (exit, entry) = if side == 0 { (own, rank) } else { (rank, own) };
            (
                2 * self.sorted.orders[side as usize][rank] + side,
                self.rows[exit][entry - leaf.start],
            )
        };
        leaf.clone().map(link).filter(move |link| link.0 / 2 != end / 2)
    }
}

impl Anchoring<'_> {
    /// Puts the half of a group first that is nearer to its anchor than to a new one.
    fn halve(&self, group: &mut AnchoredGroup, mut random: Random, clock: &Clock) {
        let tries = (0..tuning::ANCHOR_TRIES).map(|_| group[1][random.below(group[1].len())]);
        let furthest = tries.max_by_key(|exit| exit.near - self.price[exit.end as usize]);
        if furthest.is_some_and(|exit| self.measure(group, exit.end, clock)) {
            for side in group {
                let half = side.len() / 2;
                side.select_nth_unstable_by_key(half, |member| member.near - member.far);
                side[half..].iter_mut().for_each(|member| member.near = member.far);
            }
        }
    }

    /// Finds the entry that makes an anchor with `exit`, and the members' costs to that anchor.
    /// False if the clock runs out.
    fn measure(&self, [entries, exits]: &mut AnchoredGroup, exit: End, clock: &Clock) -> bool {
        let measure = |side: &mut [Member], anchor: End| {
            side.chunks_mut(64).all(|members| {
                members.iter_mut().for_each(|member| member.far = (self.cost)(anchor, member.end));
                clock.charge(members.len() * (work::LINK + work::BISECTION_LEVEL));
                members.len() < 64 || !clock.expired()
            })
        };
        measure(entries, exit) && {
            let others = entries.iter().filter(|entry| entry.end / 2 != exit / 2);
            let nearest = others.min_by_key(|entry| entry.far - self.price[entry.end as usize]);
            nearest.is_some_and(|entry| measure(exits, entry.end))
        }
    }
}
