//! What the population searches: reduced costs and candidates, with or without direction.
//!
//! Reduced costs change every tour's length by the same amount, and are never negative, so a
//! merge can be ruled out before its last arc is fetched from the matrix.
//!
//! Where a tour costs about the same both ways round, moves that reverse a segment are far
//! stronger. The search is then on edges, each costing its two arcs together.

use super::Individual;
use crate::base::{Clock, StableSort};
use crate::bounds::{Assignment, Candidate, CandidateLists, Candidates, Tolls};
use crate::problem::{Costs, LONGEST};
use crate::run::Run;
use crate::run::tuning;
use crate::run::tuning::work;
use crate::{City, Cost, Result, tour};

pub(crate) struct SearchSpace<'a, C> {
    costs: &'a C,
    pub(super) assignment: &'a Assignment,
    tolls: Option<&'a Tolls>,
    pub(super) is_undirected: bool,
    /// For each city, its candidates in this space's costs, the cheapest first.
    pub(super) near: CandidateLists,
    /// The first of them, packed. Where a city has too few, it fills up with itself.
    pub(super) heads: Vec<[City; tuning::PACKED_CANDIDATES]>,
    pub(super) head_costs: Vec<[Cost; tuning::PACKED_CANDIDATES]>,
    /// The cost of a dear candidate of each city, within its zone.
    floors: Vec<Cost>,
    /// The candidate arcs that pay no toll, with their ranks, out and in together.
    pub(super) ranked: Vec<(u8, City, City)>,
    /// What it typically costs to take a city's fifth best arc in place of its best.
    pub regret: Cost,
}

impl<'a, C: Costs> SearchSpace<'a, C> {
    pub fn directed(
        costs: &'a C,
        assignment: &'a Assignment,
        candidates: &Candidates,
        tolls: Option<&'a Tolls>,
        clock: &Clock,
    ) -> Result<Self> {
        Self::new(costs, assignment, candidates, tolls, false, clock)
    }

    pub fn undirected(
        costs: &'a C,
        assignment: &'a Assignment,
        candidates: &Candidates,
        tolls: Option<&'a Tolls>,
        clock: &Clock,
    ) -> Result<Self> {
        Self::new(costs, assignment, candidates, tolls, true, clock)
    }

    fn new(
        costs: &'a C,
        assignment: &'a Assignment,
        candidates: &Candidates,
        tolls: Option<&'a Tolls>,
        is_undirected: bool,
        clock: &Clock,
    ) -> Result<Self> {
        let (n, Candidates { outgoing, incoming }) = (costs.size(), candidates);
        let most = outgoing.of(0).len().max(tuning::FLOOR_RANK);
        clock.charge(n * most * (2 * work::CANDIDATE + costs.cost_work()));
        let near = CandidateLists::with_capacity(n, n * most)?;
        let mut this = Self {
            costs,
            assignment,
            tolls,
            is_undirected,
            near,
            heads: Vec::new(),
            head_costs: Vec::new(),
            floors: Vec::new(),
            ranked: Vec::new(),
            regret: 0,
        };
        let (mut list, mut regrets) = (Vec::new(), Vec::with_capacity(n));
        for tail in costs.cities() {
            let back = if is_undirected { incoming.of(tail) } else { &[] };
            let by_rank = (0..most).flat_map(|rank| [outgoing.of(tail).get(rank), back.get(rank)]);
            for &Candidate { city, .. } in by_rank.flatten() {
                if list.len() < most && list.iter().all(|arc: &Candidate| arc.city != city) {
                    list.push(Candidate { city, cost: this.cost(tail, city) });
                }
            }
            list.stable_sort_by_key(|arc| arc.cost);
            this.heads
                .push(std::array::from_fn(|rank| list.get(rank).map_or(tail, |arc| arc.city)));
            this.head_costs
                .push(std::array::from_fn(|rank| list.get(rank).map_or(0, |arc| arc.cost)));
            let stays =
                |arc: &&Candidate| tolls.is_none_or(|tolls| !tolls.is_paid_by(tail, arc.city));
            this.floors
                .push(list.iter().take(tuning::FLOOR_RANK).rfind(stays).map_or(0, |arc| arc.cost));
            regrets.push(list[list.len().min(tuning::REGRET_RANK) - 1].cost - list[0].cost);
            this.near.push(list.drain(..));
            for (rank, arc) in
                outgoing.of(tail).iter().filter(stays).take(tuning::PACKED_CANDIDATES).enumerate()
            {
                let tails = incoming.of(arc.city);
                let rank_in =
                    tails.iter().position(|other| other.city == tail).unwrap_or(tails.len());
                this.ranked.push((
                    (rank + rank_in).min(2 * tuning::PACKED_CANDIDATES) as u8,
                    tail,
                    arc.city,
                ));
            }
        }
        regrets.sort_unstable();
        this.regret = regrets[n / 2].clamp(
            1,
            tolls.map_or(Cost::MAX, |tolls| tolls.step.saturating_mul(tuning::MOST_REGRET_STEPS)),
        );
        Ok(this)
    }

    #[inline(always)]
    pub(super) fn candidates(
        &self,
        tail: City,
    ) -> (&[City; tuning::PACKED_CANDIDATES], &[Cost; tuning::PACKED_CANDIDATES]) {
        (&self.heads[tail as usize], &self.head_costs[tail as usize])
    }

    /// What an arc is taken to cost at least: one that is no candidate is no cheaper than they are.
    #[inline(always)]
    pub(super) fn least_cost(&self, tail: City, head: City) -> Cost {
        let is_candidate =
            self.heads[tail as usize].iter().fold(false, |any, &listed| any | (listed == head));
        std::hint::select_unpredictable(is_candidate, 0, self.floors[tail as usize])
    }

    pub(super) fn has_tolls(&self) -> bool {
        self.tolls.is_some()
    }

    /// By this, a path goes on within its zone while it can, and then to the next zone in their
    /// order, or by the best exit.
    pub(super) fn onward_cost(&self, tail: City, head: City, keeps_order: bool) -> Cost {
        // Without direction too: the way back would be a cache miss for each head.
        let reduced = self.assignment.reduce(tail, head, self.costs.cost(tail, head));
        match self.tolls.filter(|tolls| tolls.is_paid_by(tail, head)) {
            None => reduced,
            Some(tolls) => {
                let strays = keeps_order && !tolls.keeps_order(tail, head);
                LONGEST * (1 + Cost::from(strays)) + reduced - tolls.discount(tail, head)
            }
        }
    }

    /// Offers a member's tour, the better way round if it has no direction.
    pub(super) fn offer(&self, member: &Individual, run: &mut Run) {
        let mut tour = member.tour();
        tour::offer(self.costs, &tour, run);
        if self.is_undirected {
            tour.reverse();
            tour::offer(self.costs, &tour, run);
        }
    }
}

impl<C: Costs> Costs for SearchSpace<'_, C> {
    fn size(&self) -> usize {
        self.costs.size()
    }

    fn cost_work(&self) -> usize {
        self.costs.cost_work() << u32::from(self.is_undirected)
    }

    #[inline(always)]
    fn cost(&self, tail: City, head: City) -> Cost {
        let reduced = |tail, head| self.assignment.reduce(tail, head, self.costs.cost(tail, head));
        if !self.is_undirected {
            return reduced(tail, head);
        }
        let strays = self
            .tolls
            .is_some_and(|tolls| tolls.is_order_binding && tolls.is_out_of_order(tail, head));
        reduced(tail, head)
            + reduced(head, tail)
            + if strays { LONGEST / self.size() as Cost } else { 0 }
    }
}
