//! Iterated local search by sequential exchanges of up to five links (Lin and Kernighan, 1973).
//!
//! A chain drops a link, joins the loose end to a candidate, drops that end's link, and so on while
//! the sum of gains stays positive. The tour is touched only once a chain closes with a gain and
//! leaves one cycle. Whether stretches get reversed is up to the graph: see `ends`.
//! A kick is a double bridge among four links that lie close together.

use super::LinkDirection;
use super::ends::{End, LinkFn};
use super::link_graph::LinkGraph;
use super::segmented_tour::SegmentedTour;
use crate::base::Random;
use crate::run::tuning::large as tuning;
use crate::search::awake::Awake;
use crate::{Cost, Result, memory};

pub(super) const MOST_LINKS: usize = 5;

pub(super) struct KickSearch<'a> {
    graph: LinkGraph,
    cost: Box<LinkFn<'a>>,
    breadth: [usize; MOST_LINKS - 1],
    most_links: usize,
    tour: SegmentedTour,
    /// The reduced cost of the link at each end.
    held: Vec<Cost>,
    /// Dropped links are `chain[2i], chain[2i + 1]`, and added ones `chain[2i + 1], chain[2i + 2]`.
    chain: [End; 2 * MOST_LINKS],
    /// The reduced costs of the added links.
    added: [Cost; MOST_LINKS],
    awake: Awake,
    is_settled: bool,
    /// The links dropped since the last kick began.
    undo_log: Vec<(End, End, Cost)>,
    /// How much shorter the tour is than at the start.
    pub gain: Cost,
    /// Steps of chains so far.
    pub work: u64,
}

impl<'a> KickSearch<'a> {
    /// Starts from the tour that visits the graph's cities in the order of their numbers.
    pub fn new(graph: LinkGraph, cost: Box<LinkFn<'a>>, most_links: usize) -> Result<Self> {
        let tour = SegmentedTour::new(graph.ends() / 2)?;
        let mut held = memory::filled(0, graph.ends())?;
        for end in (1..graph.ends() as End).step_by(2) {
            let mate = tour.mate(end);
            held[end as usize] = graph.reduced_cost(end, mate, &cost);
            held[mate as usize] = held[end as usize];
        }
        memory::check_room(5 * graph.ends())?;
        let mut awake = Awake::new(graph.ends());
        (0..graph.ends() as End).for_each(|end| awake.push(end));
        Ok(Self {
            cost,
            breadth: match most_links {
                _ if graph.is_undirected() => tuning::UNDIRECTED_BREADTH,
                tuning::QUICK_LINKS => tuning::QUICK_BREADTH,
                _ => tuning::DIRECTED_BREADTH,
            },
            most_links,
            tour,
            held,
            chain: [0; 2 * MOST_LINKS],
            added: [0; MOST_LINKS],
            awake,
            is_settled: false,
            undo_log: Vec::new(),
            gain: 0,
            work: 0,
            graph,
        })
    }

    pub fn mates(&self) -> &[End] {
        self.tour.mates()
    }

    /// Whether the tour is a local optimum.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// Takes a few steps towards a local optimum.
    pub fn descend(&mut self) {
        self.undo_log.clear();
        self.settle(16);
    }

    /// Kicks the tour, lets it settle, and goes back if it got longer.
    pub fn kick(&mut self, random: &mut Random) {
        let Some([a, b, c, d]) = self.nearby_links(random) else { return };
        let before = self.gain;
        self.undo_log.clear();
        let bridges = [(a, c), (c, a), (b, d), (d, b)].map(|(tail, other)| {
            let head = self.tour.mate(other);
            (tail, head, self.graph.reduced_cost(tail, head, &self.cost))
        });
        self.exchange(&bridges);
        self.settle(usize::MAX);
        if self.gain < before {
            self.gain = before;
            for &(one, other, cost) in self.undo_log.iter().rev() {
                self.held[one as usize] = cost;
                self.held[other as usize] = cost;
            }
            self.tour.relink(self.undo_log.iter().rev().map(|&(one, other, _)| (one, other)));
        }
    }

    /// The leaving ends of four different links, in the order of the tour.
    fn nearby_links(&mut self, random: &mut Random) -> Option<[End; 4]> {
        let mut end = random.below(self.graph.ends()) as End;
        let mut links = [End::MAX; 4];
        let is_quick = self.most_links == tuning::QUICK_LINKS;
        let doublings =
            if is_quick { tuning::QUICK_WALK_DOUBLINGS } else { tuning::WALK_DOUBLINGS };
        let (mut found, walk) = (0, 2 << random.below(doublings));
        for _ in 0..3 * links.len() {
            let leaving = if self.tour.position(end) & 1 == 1 { end } else { self.tour.mate(end) };
            if !links.contains(&leaving) {
                links[found] = leaving;
                found += 1;
            }
            if found == links.len() {
                links.sort_unstable_by_key(|&end| self.tour.position(end));
                return Some(links);
            }
            for _ in 0..walk {
                let near = self.graph.links(end);
                let pick = random.below(near.len() + 1);
                end = self.tour.mate(near.get(pick).map_or(end ^ 1, |link| link.end));
            }
            self.work += walk as u64;
        }
        None
    }

    /// Starts chains from at most `most` of the waiting ends.
    fn settle(&mut self, most: usize) {
        for _ in 0..most {
            let Some(end) = self.awake.pop() else { return self.is_settled = true };
            self.chain[..2].copy_from_slice(&[end, self.tour.mate(end)]);
            self.extend::<1>(self.held[end as usize]);
        }
    }

    /// Grows a chain that has dropped `LINKS` links for `gain`. True if the tour was improved.
    fn extend<const LINKS: usize>(&mut self, gain: Cost) -> bool {
        let loose = self.chain[2 * LINKS - 1];
        let beside = self.tour.mate(loose ^ 1);
        for at in self.graph.places(loose).take(self.breadth[LINKS - 1]) {
            let link = self.graph.link_at(at);
            let open_gain = gain - link.cost;
            if open_gain <= 0 {
                break;
            }
            let doubles_a_link =
                self.graph.direction == LinkDirection::Undirected && link.end / 2 == beside / 2;
            if doubles_a_link || self.chain[..2 * LINKS].contains(&link.end) {
                continue;
            }
            self.work += 1;
            self.chain[2 * LINKS] = link.end;
            self.chain[2 * LINKS + 1] = self.tour.mate(link.end);
            self.added[LINKS - 1] = link.cost;
            let gain = open_gain + self.held[link.end as usize];
            // Without reversals, an even number of links always splits the tour.
            if (self.graph.is_undirected() || LINKS.is_multiple_of(2))
                && self.close(LINKS + 1, gain)
            {
                return true;
            }
            let is_improved = match LINKS {
                _ if LINKS + 1 >= self.most_links => false,
                1 => self.extend::<2>(gain),
                2 => self.extend::<3>(gain),
                3 => self.extend::<4>(gain),
                _ => false,
            };
            if is_improved {
                return true;
            }
        }
        false
    }

    /// Links the two loose ends of the chain, if that makes a shorter tour.
    #[inline(always)]
    fn close(&mut self, links: usize, gain: Cost) -> bool {
        let (first, last) = (self.chain[0], self.chain[2 * links - 1]);
        // The cost function may be slow, so it is asked last.
        let may_gain = || self.graph.may_cost_less(first, last, gain);
        let is_worth_pricing = if links == 3 && !self.graph.is_undirected() {
            self.swaps_two_stretches() && may_gain()
        } else {
            may_gain() && self.leaves_one_tour(links)
        };
        if !is_worth_pricing {
            return false;
        }
        self.added[links - 1] = self.graph.reduced_cost(first, last, &self.cost);
        if self.added[links - 1] >= gain {
            return false;
        }
        let new: [_; MOST_LINKS] = std::array::from_fn(|i| {
            (self.chain[2 * i + 1], self.chain[(2 * i + 2) % (2 * links)], self.added[i])
        });
        self.exchange(&new[..links]);
        true
    }

    /// Whether three links with direction leave one tour: the third must lie between the others.
    #[inline]
    fn swaps_two_stretches(&self) -> bool {
        let [first, second, third] = [0, 2, 4].map(|at| self.tour.position(self.chain[at]));
        (third.wrapping_sub(first) < second.wrapping_sub(first)) == (first & 1 == 1)
    }

    /// Follows the stretches between the dropped links, and counts those met before the first recurs.
    #[inline(always)]
    fn leaves_one_tour(&self, links: usize) -> bool {
        let count = 2 * links;
        let mut positions = [u32::MAX; 2 * MOST_LINKS];
        for (position, &end) in positions.iter_mut().zip(&self.chain[..count]) {
            *position = self.tour.position(end);
        }
        let ranks =
            positions.map(|position| positions.iter().filter(|&&other| other < position).count());
        let mut by_rank = [0; 2 * MOST_LINKS];
        (0..count).for_each(|at| by_rank[ranks[at]] = at);
        let after = |at: usize| if at + 1 == count { 0 } else { at + 1 };
        let before = |at: usize| if at == 0 { count - 1 } else { at - 1 };
        let (mut at, mut stretches) = (0, 0);
        loop {
            let far =
                by_rank[if positions[at] & 1 == 0 { after(ranks[at]) } else { before(ranks[at]) }];
            at = if far & 1 == 1 { after(far) } else { before(far) };
            stretches += 1;
            if at == 0 {
                return stretches == links;
            }
        }
    }

    /// Puts in the given links, each with its reduced cost, for those at the same ends.
    fn exchange(&mut self, links: &[(End, End, Cost)]) {
        for end in links.iter().flat_map(|&(one, other, _)| [one, other]) {
            let (mate, held) = (self.tour.mate(end), self.held[end as usize]);
            if end < mate {
                self.undo_log.push((end, mate, held));
                self.gain += held;
            }
            self.awake.push(end);
        }
        for &(one, other, cost) in links {
            self.held[one as usize] = cost;
            self.held[other as usize] = cost;
            self.gain -= cost;
        }
        self.work += self.tour.effort();
        self.tour.relink(links.iter().map(|&(one, other, _)| (one, other)));
    }
}
