//! Candidate arcs: the few out of and into each city that a search tries.
//!
//! They are ranked by reduced cost. Raw costs rank badly, since adding `p(head) - p(tail)` to
//! each changes no tour's length but changes every nearest neighbour.

use crate::base::{Clock, StableSort};
use crate::problem::{Costs, NO_LIMIT};
use crate::run::tuning::work;
use crate::{City, Cost, Result, memory};

/// The other end of a candidate arc, with the arc's cost, which saves a cache miss in the matrix.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub city: City,
    pub cost: Cost,
}

/// A list for each city, the most promising arc first.
#[derive(Debug, Clone)]
pub(crate) struct CandidateLists {
    starts: Vec<u32>,
    arcs: Vec<Candidate>,
}

impl CandidateLists {
    /// No lists yet, with room for those of `n` cities and `arcs` arcs in all.
    pub fn with_capacity(n: usize, arcs: usize) -> Result<Self> {
        let mut starts = memory::with_capacity(n + 1)?;
        starts.push(0);
        Ok(Self { starts, arcs: memory::with_capacity(arcs)? })
    }

    /// Adds the list of the next city.
    pub fn push(&mut self, list: impl IntoIterator<Item = Candidate>) {
        self.arcs.extend(list);
        self.starts.push(self.arcs.len() as u32);
    }

    #[inline]
    pub fn of(&self, city: City) -> &[Candidate] {
        &self.arcs[self.starts[city as usize] as usize..self.starts[city as usize + 1] as usize]
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Candidates {
    /// For each tail, heads.
    pub outgoing: CandidateLists,
    /// For each head, tails.
    pub incoming: CandidateLists,
}

impl Candidates {
    /// The tails and heads of the arcs in all lists. Most come twice.
    pub fn arcs(&self) -> impl Iterator<Item = (City, City)> {
        (0..self.outgoing.starts.len() as City - 1).flat_map(|city| {
            let outgoing = self.outgoing.of(city).iter().map(move |arc| (city, arc.city));
            outgoing.chain(self.incoming.of(city).iter().map(move |arc| (arc.city, city)))
        })
    }

    /// For each city, the `width` arcs out and in with the least
    /// `cost - tail_price[tail] - head_price[head]`; `None` if the clock runs out.
    pub fn by_reduced_cost(
        costs: &impl Costs,
        tail_price: &[Cost],
        head_price: &[Cost],
        width: usize,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let n = costs.size();
        let width = width.min(n - 1);
        let mut outgoing = CandidateLists::with_capacity(n, n * width)?;
        let mut best_out = Shortlist::new(width);
        let mut best_in = vec![Shortlist::new(width); n];
        // With these prices, a scan finds just the arcs that enter a head's shortlist.
        let mut entry_price = vec![NO_LIMIT; n];
        let mut entering = Vec::new();
        for tail in costs.cities() {
            if clock.expired_after(2 * (costs.row_work() + work::SHORTLIST)) {
                return Ok(None);
            }
            best_out.take_best(costs, tail, head_price, NO_LIMIT);
            outgoing.push(
                best_out.cities().map(|city| Candidate { city, cost: costs.cost(tail, city) }),
            );

            let limit = tail_price[tail as usize];
            costs.scan_row(tail, &entry_price, limit, |head, _| {
                entering.push(head);
                limit
            });
            for head in entering.drain(..) {
                let key = costs.cost(tail, head) - limit;
                entry_price[head as usize] = best_in[head as usize].insert(tail, key);
            }
        }
        let mut incoming = CandidateLists::with_capacity(n, n * width)?;
        for best in &best_in {
            let arc = |&(key, city): &(Cost, City)| Candidate {
                city,
                cost: key + tail_price[city as usize],
            };
            incoming.push(best.entries().iter().map(arc));
        }
        Ok(Some(Self { outgoing, incoming }))
    }

    /// The same, of the arcs to a few `heads` for each tail. A head may be left with none.
    pub fn among<H: Iterator<Item = City>>(
        costs: &impl Costs,
        tail_price: &[Cost],
        head_price: &[Cost],
        width: usize,
        heads: impl Fn(City) -> H,
    ) -> Result<Self> {
        let n = costs.size();
        let mut outgoing = CandidateLists::with_capacity(n, n * width)?;
        let mut list = Vec::new();
        for tail in costs.cities() {
            list.extend(heads(tail).map(|city| Candidate { city, cost: costs.cost(tail, city) }));
            list.stable_sort_by_key(|arc| arc.cost - head_price[arc.city as usize]);
            outgoing.push(list.drain(..).take(width));
        }
        Self::from_outgoing(outgoing, tail_price, width)
    }

    /// Each head gets the best `width` of the arcs that are listed for their tails.
    pub fn from_outgoing(
        outgoing: CandidateLists,
        tail_price: &[Cost],
        width: usize,
    ) -> Result<Self> {
        let n = outgoing.starts.len() - 1;
        let mut ends = vec![0; n + 1];
        outgoing.arcs.iter().for_each(|arc| ends[arc.city as usize + 1] += 1);
        (0..n).for_each(|head| ends[head + 1] += ends[head]);
        let mut arcs = memory::filled(Candidate::default(), outgoing.arcs.len())?;
        for tail in 0..n as City {
            for &Candidate { city, cost } in outgoing.of(tail) {
                arcs[ends[city as usize]] = Candidate { city: tail, cost };
                ends[city as usize] += 1;
            }
        }
        let mut incoming = CandidateLists::with_capacity(n, arcs.len())?;
        let mut start = 0;
        for &end in &ends[..n] {
            let list = &mut arcs[std::mem::replace(&mut start, end)..end];
            list.stable_sort_by_key(|arc| arc.cost - tail_price[arc.city as usize]);
            incoming.push(list.iter().copied().take(width));
        }
        Ok(Self { outgoing, incoming })
    }
}

/// The items with the least keys seen so far, in order. Of equal keys, the earlier wins.
#[derive(Debug, Clone)]
pub(crate) struct Shortlist<K = Cost, T = City> {
    entries: Vec<(K, T)>,
    width: usize,
    /// The limit while there is room.
    no_limit: K,
}

impl Shortlist {
    pub fn new(width: usize) -> Self {
        Self::below(NO_LIMIT, width)
    }

    /// Becomes the heads of a row with the least `cost - price`, of those below `limit`.
    #[inline]
    pub fn take_best(&mut self, costs: &impl Costs, tail: City, prices: &[Cost], limit: Cost) {
        self.clear();
        costs.scan_best(tail, prices, (self.width, limit), |head, key| {
            self.insert(head, key).min(limit)
        });
    }

    pub fn cities(&self) -> impl Iterator<Item = City> {
        self.entries.iter().map(|&(_, city)| city)
    }
}

impl<K: Ord + Copy, T: Copy> Shortlist<K, T> {
    pub fn below(no_limit: K, width: usize) -> Self {
        Self { entries: Vec::with_capacity(width), width, no_limit }
    }

    pub fn clear(&mut self) {
        self.entries.clear();
    }

    /// What a key must be below to enter.
    #[inline]
    pub fn limit(&self) -> K {
        self.entries.get(self.width - 1).map_or(self.no_limit, |&(key, _)| key)
    }

    /// Takes a key that is below the limit, and returns the new limit.
    #[inline]
    pub fn insert(&mut self, item: T, key: K) -> K {
        if self.entries.len() < self.width {
            self.entries.push((key, item));
        }
        let mut at = self.entries.len() - 1;
        while at > 0 && self.entries[at - 1].0 > key {
            self.entries[at] = self.entries[at - 1];
            at -= 1;
        }
        self.entries[at] = (key, item);
        self.limit()
    }

    /// The same for any key.
    #[inline]
    pub fn offer(&mut self, item: T, key: K) -> K {
        if key < self.limit() { self.insert(item, key) } else { self.limit() }
    }

    pub fn entries(&self) -> &[(K, T)] {
        &self.entries
    }
}
