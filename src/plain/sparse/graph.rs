//! The arcs that gain something, and greedy covers of them by paths.

use crate::base::{Clock, DisjointSets};
use crate::run::tuning::sparse::work;
use crate::tour::Paths;
use crate::{City, Cost, Result, memory};

/// In place of the number of an arc, a city or a part.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Debug, Clone, Copy)]
pub(super) struct Arc {
    pub tail: City,
    pub head: City,
    /// How much less it costs than an ordinary arc: more than 0.
    pub gain: Cost,
}

/// For each arc of a graph, whether it is taken. No two share a tail or a head.
pub(super) type Cover = Vec<bool>;

pub(super) struct Graph {
    pub size: usize,
    /// The greatest gain first.
    pub arcs: Vec<Arc>,
}

/// One part, with its own numbers for cities and arcs.
pub(super) struct Part {
    pub graph: Graph,
    /// No cover of it gains more.
    pub bound: Cost,
    /// A cycle of so many arcs is a tour of the whole graph, and is allowed.
    pub tour_size: usize,
    /// For each arc, the account of the first part that held it.
    pub accounts: Vec<u32>,
}

impl Graph {
    /// From different arcs in any order.
    pub fn new(size: usize, mut arcs: Vec<Arc>, clock: &Clock) -> Self {
        // One number, so that comparing two arcs takes no branch.
        let rank = |arc: &Arc| {
            i128::from(-arc.gain) << 64 | i128::from(arc.tail) << 32 | i128::from(arc.head)
        };
        arcs.sort_unstable_by_key(rank);
        clock.charge(work::COMPARISON * arcs.len() * arcs.len().max(1).ilog2() as usize);
        Self { size, arcs }
    }

    pub fn taken<'a>(&'a self, cover: &'a [bool]) -> impl Iterator<Item = &'a Arc> {
        self.arcs.iter().zip(cover).filter(|&(_, &is_taken)| is_taken).map(|(arc, _)| arc)
    }

    pub fn gain(&self, cover: &[bool]) -> Cost {
        self.taken(cover).map(|arc| arc.gain).sum()
    }

    /// What the best arcs out of all cities gain, which no cover exceeds.
    pub fn best_arcs_gain(&self) -> Result<Cost> {
        let mut best = memory::filled(0, self.size)?;
        self.arcs.iter().rev().for_each(|arc| best[arc.tail as usize] = arc.gain);
        Ok(best.iter().sum())
    }

    /// The paths of a cover one after another, with any further cities up to `n` on their own.
    /// `arrange` may reorder them, as pairs of a first and a last city.
    pub fn tour(
        &self,
        cover: &[bool],
        n: usize,
        arrange: impl FnOnce(&mut [(City, City)]),
    ) -> Result<Vec<City>> {
        let mut next = memory::filled(NONE, n)?;
        let mut is_first = memory::filled(true, n)?;
        for arc in self.taken(cover) {
            next[arc.tail as usize] = arc.head;
            is_first[arc.head as usize] = false;
        }
        let after = |&city: &City| Some(next[city as usize]).filter(|&city| city != NONE);
        let cities_from = |first| std::iter::successors(Some(first), after);
        let mut paths = memory::with_capacity(n)?;
        for first in (0..n as City).filter(|&city| is_first[city as usize]) {
            paths.push((first, cities_from(first).last().unwrap_or(first)));
        }
        arrange(&mut paths);
        let mut order = memory::with_capacity(n)?;
        paths.iter().for_each(|&(first, _)| order.extend(cities_from(first)));
        debug_assert_eq!(order.len(), n, "the cover has a cycle");
        Ok(order)
    }

    /// Takes each arc that still fits, the greatest gain first (Pettis and Hansen, 1990). Those of
    /// `preferred` come before all others, so each of its cycles loses its least arc.
    pub fn greedy(&self, preferred: &[bool], clock: &Clock) -> Result<Cover> {
        memory::check_room(Paths::BYTES_PER_CITY * self.size)?;
        let mut paths = Paths::new(self.size, false);
        let mut cover = memory::filled(false, self.arcs.len())?;
        let first = (0..preferred.len()).filter(|&index| preferred[index]);
        first.chain(0..self.arcs.len()).for_each(|index| {
            let Arc { tail, head, .. } = self.arcs[index];
            if paths.can_join(tail, head) {
                paths.join(tail, head);
                cover[index] = true;
            }
        });
        self.exchange(&mut cover)?;
        clock.charge(work::SETUP + work::GREEDY_ARC * self.arcs.len());
        Ok(cover)
    }

    /// Gives up an arc for two that lead to and from the ends of other paths, wherever that gains.
    /// Greedy misses those most of all where it has to choose among equal arcs.
    fn exchange(&self, cover: &mut [bool]) -> Result<()> {
        #[derive(Clone, Copy)]
        struct End {
            is_free: bool,
            /// The best arc that joins this end to a free one.
            spare: u32,
        }
        // Each city's tail, and its head.
        let mut ends = memory::filled([End { is_free: true, spare: NONE }; 2], self.size)?;
        // Paths that an exchange has touched stay in one set, so no later one can close a cycle.
        let mut paths = DisjointSets::new(self.size)?;
        for &Arc { tail, head, .. } in self.taken(cover) {
            ends[tail as usize][0].is_free = false;
            ends[head as usize][1].is_free = false;
            paths.join(tail, head);
        }
        for (index, &Arc { tail, head, .. }) in self.arcs.iter().enumerate().rev() {
            let can_leave = ends[tail as usize][0].is_free;
            let can_enter = ends[head as usize][1].is_free;
            if can_leave != can_enter && paths.find(tail) != paths.find(head) {
                let (city, side) = if can_enter { (tail, 0) } else { (head, 1) };
                ends[city as usize][side].spare = index as u32;
            }
        }
        for (index, arc) in self.arcs.iter().enumerate() {
            let spares = [ends[arc.tail as usize][0].spare, ends[arc.head as usize][1].spare];
            if !cover[index] || spares.contains(&NONE) {
                continue;
            }
            let [out, into] = spares.map(|spare| self.arcs[spare as usize]);
            let own = paths.find(arc.tail);
            if out.gain + into.gain > arc.gain
                && ends[out.head as usize][1].is_free
                && ends[into.tail as usize][0].is_free
                && paths.find(out.head) != own
                && paths.find(into.tail) != own
            {
                cover[index] = false;
                spares.iter().for_each(|&spare| cover[spare as usize] = true);
                ends[out.head as usize][1].is_free = false;
                ends[into.tail as usize][0].is_free = false;
                paths.join(own, out.head);
                paths.join(own, into.tail);
            }
        }
        Ok(())
    }
}
