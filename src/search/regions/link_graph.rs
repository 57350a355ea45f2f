//! The candidate links at each end, ranked by reduced cost.

use std::ops::{Range, RangeInclusive};

use super::ends::{End, LinkFn, OPEN, of_arc};
use super::{LinkCosts, LinkDirection};
use crate::base::Clock;
use crate::bounds::CandidateLists;
use crate::model::instance::row_starts;
use crate::run::tuning::large::LINKS_PER_END;
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct CandidateLink {
    pub cost: Cost,
    pub end: End,
}

impl CandidateLink {
    /// Breaks ties among the links at `end`. Each end does so its own way, or a few would be
    /// everybody's choice.
    #[inline]
    fn tie(self, end: End) -> (u32, End) {
        let mixed = (u64::from(end.min(self.end)) << 32 | u64::from(end.max(self.end)))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (((mixed ^ mixed >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as u32, self.end)
    }
}

pub(crate) struct LinkGraph {
    starts: Vec<usize>,
    links: Vec<CandidateLink>,
    /// A link's reduced cost is its cost less the prices of its ends.
    price: Vec<Cost>,
    pub(super) direction: LinkDirection,
    /// 1 if a city's two ends are alike. They then share a list, in which a city's even end stands
    /// for both. Else 0.
    pub(super) sharing: u32,
    /// The last end, if it has a list of its own all the same; else [`OPEN`].
    apart: End,
    /// A link that is no candidate is taken to cost at least as much as those that are, or this.
    pub(super) floor: Cost,
}

impl LinkGraph {
    /// The directed graph of some heads for each tail.
    pub fn of_candidates(
        outgoing: &CandidateLists,
        tail_price: &[Cost],
        head_price: &[Cost],
        clock: &Clock,
    ) -> Result<Self> {
        let out_of = |tail| outgoing.of(tail).iter().map(move |arc| (tail, arc.city, arc.cost));
        Self::of_arcs((0..tail_price.len() as City).flat_map(out_of), tail_price, head_price, clock)
    }

    /// The best of some `(tail, head, cost)` arcs, which may repeat.
    pub fn of_arcs(
        arcs: impl Iterator<Item = (City, City, Cost)> + Clone,
        tail_price: &[Cost],
        head_price: &[Cost],
        clock: &Clock,
    ) -> Result<Self> {
        let price = head_price.iter().zip(tail_price).flat_map(|(&head, &tail)| [head, tail]);
        let links = arcs.map(|(tail, head, cost)| (of_arc(tail, head), cost));
        Self::of_links(memory::collect(price)?, LinkDirection::Directed, 0, links, clock)
    }

    /// The best of some links with their costs, which may repeat. `price` is by end.
    pub(super) fn of_links(
        price: Vec<Cost>,
        direction: LinkDirection,
        sharing: u32,
        given: impl Iterator<Item = ((End, End), Cost)> + Clone,
        clock: &Clock,
    ) -> Result<Self> {
        let rows = price.len() >> sharing;
        let both_ways = given.flat_map(|((a, b), cost)| [(a, b, cost), (b, a, cost)]);
        let mut starts = row_starts(rows, both_ways.clone().map(|link| link.0 >> sharing))?;
        let mut links = memory::filled(CandidateLink::default(), starts[rows])?;
        clock.charge(links.len() * work::SORTED_LINK);
        // This leaves each start where the row ends.
        both_ways.for_each(|(from, end, cost)| {
            let cost = cost - price[from as usize] - price[end as usize];
            let start = &mut starts[(from >> sharing) as usize];
            links[*start] = CandidateLink { cost, end };
            *start += 1;
        });
        let most = LINKS_PER_END << u32::from(direction != LinkDirection::Directed) >> sharing;
        let (mut read, mut kept) = (0, 0);
        for (end, start) in (0..).step_by(1 << sharing).zip(&mut starts[..rows]) {
            let row = std::mem::replace(&mut read, *start)..*start;
            links[row.clone()].sort_unstable_by(|a, b| {
                { a.cost }.cmp(&{ b.cost }).then_with(|| a.tie(end).cmp(&b.tie(end)))
            });
            *start = kept;
            for at in row {
                if kept == *start || (kept < *start + most && links[kept - 1].end != links[at].end)
                {
                    links[kept] = links[at];
                    kept += 1;
                }
            }
        }
        starts[rows] = kept;
        links.truncate(kept);
        links.shrink_to_fit();
        Ok(Self { starts, links, price, direction, sharing, apart: OPEN, floor: Cost::MAX })
    }

    /// Gives each end of the last city, which has no links yet, a list of its own.
    pub(super) fn list_last_city(&mut self, lists: [Vec<CandidateLink>; 2]) -> Result<()> {
        self.starts.pop();
        for list in lists {
            self.links.try_reserve_exact(list.len()).ok();
            list.into_iter().try_for_each(|link| memory::push(&mut self.links, link))?;
            memory::push(&mut self.starts, self.links.len())?;
        }
        self.apart = self.ends() as End - 1;
        Ok(())
    }

    /// The undirected graph with the neighbours of this directed one.
    pub fn undirected(&self, costs: LinkCosts, clock: &Clock) -> Result<Self> {
        let price = (0..self.ends()).map(|end| self.price[end] + self.price[end ^ 1]);
        let cities = |(a, b, _)| (a & !1, b & !1, 0);
        let mut edges = memory::collect(self.each_link().map(cities))?;
        edges.sort_unstable();
        clock.charge(edges.len() * (work::SORTED_LINK + work::LINK));
        edges.dedup();
        edges.iter_mut().for_each(|edge| edge.2 = costs.link(edge.0, edge.1));
        let links = edges.iter().map(|&(a, b, cost)| ((a, b), cost));
        let graph =
            Self::of_links(memory::collect(price)?, LinkDirection::Undirected, 1, links, clock)?;
        Ok(Self { floor: self.floor, ..graph })
    }

    /// The links among `ends`, which get new numbers in that order. `local` gives those numbers.
    pub(super) fn among(&self, ends: &[End], local: impl Fn(End) -> Option<End>) -> Result<Self> {
        let count: usize = ends.iter().map(|&end| self.links(end).len()).sum();
        let mut starts = memory::with_capacity(ends.len() + 1)?;
        let mut links = memory::with_capacity(count << self.sharing)?;
        for &end in ends {
            starts.push(links.len());
            for link in self.links(end) {
                let renumbered = self.ends_of(link).filter_map(&local);
                links.extend(renumbered.map(|end| CandidateLink { end, ..*link }));
            }
        }
        starts.push(links.len());
        let price = memory::collect(ends.iter().map(|&end| self.price(end)))?;
        Ok(Self { starts, links, price, sharing: 0, apart: OPEN, ..*self })
    }

    pub(super) fn is_undirected(&self) -> bool {
        self.direction != LinkDirection::Directed
    }

    /// Charges a pass over all links.
    pub(super) fn charge_pass(&self, clock: &Clock) {
        clock.charge(self.links.len() * work::VISITED_LINK);
    }

    pub(super) fn ends(&self) -> usize {
        self.price.len()
    }

    #[inline]
    pub(super) fn price(&self, end: End) -> Cost {
        self.price[end as usize]
    }

    /// The cheapest first.
    #[inline]
    pub(super) fn links(&self, end: End) -> &[CandidateLink] {
        &self.links[self.places(end)]
    }

    /// Where those links are, for a caller who cannot keep the graph borrowed.
    #[inline]
    pub(super) fn places(&self, end: End) -> Range<usize> {
        let row = (end >> self.sharing) as usize + usize::from(end == self.apart);
        self.starts[row]..self.starts[row + 1]
    }

    #[inline]
    pub(super) fn link_at(&self, place: usize) -> CandidateLink {
        self.links[place]
    }

    /// The cities that an end is linked to, the cheapest first.
    pub fn neighbours(&self, end: End) -> impl Iterator<Item = City> {
        self.links(end).iter().map(|link| link.end / 2)
    }

    /// The ends that a listed link stands for.
    #[inline]
    pub(super) fn ends_of(&self, link: &CandidateLink) -> RangeInclusive<End> {
        link.end..=link.end | self.sharing
    }

    /// The listed links with their reduced costs, the lower end first. Some come twice.
    pub(super) fn each_link(&self) -> impl Iterator<Item = (End, End, Cost)> + Clone {
        (0..self.ends() as End).step_by(1 << self.sharing).flat_map(move |end| {
            let links = self.links(end).iter();
            links
                .filter(move |link| self.sharing == 0 || end < link.end)
                .map(move |link| (end.min(link.end), end.max(link.end), link.cost))
        })
    }

    /// The same, but with their full costs unless `is_priced`.
    pub(super) fn ranked_links(&self, is_priced: bool) -> impl Iterator<Item = (End, End, Cost)> {
        self.each_link().map(move |(a, b, cost)| {
            (a, b, if is_priced { cost } else { cost + self.price(a) + self.price(b) })
        })
    }

    /// The tails and heads of the candidates, or the cities of their edges.
    pub fn arcs(&self) -> impl Iterator<Item = (City, City)> {
        self.each_link().map(|(a, b, _)| if a & 1 == 1 { (a / 2, b / 2) } else { (b / 2, a / 2) })
    }

    /// The prices of the tails and of the heads.
    pub fn prices(&self) -> Result<[Vec<Cost>; 2]> {
        let side = |first: usize| memory::collect(self.price[first..].iter().step_by(2).copied());
        Ok([side(1)?, side(0)?])
    }

    #[inline]
    pub(super) fn reduced_cost(&self, one: End, other: End, cost: &LinkFn) -> Cost {
        let unknown = || cost(one, other) - self.price(one) - self.price(other);
        let listed = self.links(one).iter().find(|link| link.end == other & !self.sharing);
        listed.map_or_else(unknown, |link| link.cost)
    }

    /// Whether the link's reduced cost can be below `limit`, as far as the list at `one` tells.
    /// Only its front tells anything: further back come links that were chosen for their reach.
    #[inline]
    pub(super) fn may_cost_less(&self, one: End, other: End, limit: Cost) -> bool {
        let links = self.links(one);
        links[..links.len().min(LINKS_PER_END)]
            .last()
            .is_none_or(|last| self.floor.min(last.cost) < limit)
            || links.iter().take_while(|link| link.cost < limit).any(|link| link.end == other)
    }
}
