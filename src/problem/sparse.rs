//! The plain problem of an arc list, in memory linear in the list.

use super::reduction::infeasible;
use super::{Coding, Costs, LONGEST, Reduction};
use crate::model::instance::{ArcList, Range, into_rows};
use crate::{City, Cost, Instance, Result, memory};

/// A missing arc costs at least this many times the dearest one that is present.
const PENALTY_FACTOR: usize = 1 << 10;

pub(crate) struct Sparse {
    starts: Vec<usize>,
    /// Each tail's heads, rising, with their costs.
    arcs: Vec<(City, Cost)>,
    /// The cost of an arc that is not listed.
    pub other: Cost,
    /// A path's gate where an end is free: all arcs out of the one and into the other cost 0.
    pub free_tail: Option<City>,
    pub free_head: Option<City>,
}

impl Sparse {
    /// From different `(tail, head, cost)` arcs in any order.
    pub fn from_arcs(n: usize, arcs: Vec<(City, City, Cost)>, other: Cost) -> Result<Self> {
        let (starts, mut arcs) = into_rows(n, &arcs, |&(tail, head, cost)| (tail, (head, cost)))?;
        starts.windows(2).for_each(|row| arcs[row[0]..row[1]].sort_unstable_by_key(|arc| arc.0));
        Ok(Self { starts, arcs, other, free_tail: None, free_head: None })
    }

    /// The plain problem of `instance`, whose costs are in `list`.
    pub fn new(
        instance: &Instance,
        list: &ArcList,
        reduction: &Reduction,
    ) -> Result<(Self, Coding)> {
        let n = reduction.size();
        let costs = list.listed().iter().map(|arc| arc.2).chain([list.other_cost]);
        let (range, useful) = survey(costs.clone(), n);
        let range =
            Range { has_missing: range.has_missing || !instance.forbidden.is_empty(), ..range };
        let code = |useful| soft_coding(range, n, useful, |passes| costs.clone().all(passes));
        let mut coding = code(f64::INFINITY);
        // A leap among the costs marks a stand-in only if a tour could do without those above it.
        let is_below = |&cost: &f64| cost - range.min <= useful;
        let can_avoid =
            || is_below(&list.other_cost) || costs.clone().filter(is_below).count() + 2 >= n;
        if coding.is_rounded && useful.is_finite() && can_avoid() {
            coding = code(useful);
        }

        let listed =
            list.listed().iter().map(|&(from, to, cost)| (from as usize, to as usize, cost));
        let allowed = listed.filter(|&(from, to, _)| !instance.forbidden.contains(&(from, to)));
        let forbidden = instance.forbidden.iter().map(|&(from, to)| (from, to, f64::INFINITY));
        let mut arcs = memory::with_capacity(list.listed().len() + instance.forbidden.len())?;
        allowed.chain(forbidden).for_each(|(from, to, cost)| {
            if let Some((tail, head)) = reduction.reduce_arc(from, to) {
                arcs.push((tail, head, coding.code_float(cost)));
            }
        });
        let sparse = Self {
            free_tail: (0..n as City).find(|&city| reduction.exit(city).is_none()),
            free_head: (0..n as City).find(|&city| reduction.entry(city).is_none()),
            ..Self::from_arcs(n, arcs, coding.code_float(list.other_cost))?
        };
        Ok((sparse, coding))
    }

    #[inline]
    pub fn row(&self, tail: City) -> &[(City, Cost)] {
        &self.arcs[self.starts[tail as usize]..self.starts[tail as usize + 1]]
    }

    #[inline]
    pub fn listed_cost(&self, tail: City, head: City) -> Option<Cost> {
        let row = self.row(tail);
        row.binary_search_by_key(&head, |arc| arc.0).ok().map(|at| row[at].1)
    }

    pub fn listed_count(&self) -> usize {
        self.arcs.len()
    }

    pub fn listed(&self) -> impl Iterator<Item = (City, City, Cost)> + Clone {
        let row = |tail| self.row(tail).iter().map(move |&(head, cost)| (tail, head, cost));
        self.cities().flat_map(row)
    }

    /// Fails if only listed arcs are present, and some city cannot reach another by them.
    pub fn check_reachability(
        &self,
        penalty: Cost,
        instance: &Instance,
        reduction: &Reduction,
    ) -> Result<()> {
        if self.other < penalty {
            return Ok(());
        }
        let label =
            |city: Option<usize>| city.map_or("the path's end".into(), |city| instance.label(city));
        let (entry, exit) =
            (|city| label(reduction.entry(city)), |city| label(reduction.exit(city)));
        let from_gate = self
            .free_tail
            .into_iter()
            .flat_map(|gate| self.cities().map(move |city| (gate, city, 0)));
        let to_gate = self
            .free_head
            .into_iter()
            .flat_map(|gate| self.cities().map(move |city| (city, gate, 0)));
        let present = self
            .listed()
            .chain(from_gate)
            .chain(to_gate)
            .filter(|arc| arc.0 != arc.1 && arc.2 < penalty);
        let onward = Self::from_arcs(self.size(), memory::collect(present.clone())?, penalty)?;
        let backward = memory::collect(present.map(|(tail, head, cost)| (head, tail, cost)))?;
        let backward = Self::from_arcs(self.size(), backward, penalty)?;
        let dead_end = |graph: &Self| graph.cities().find(|&city| graph.row(city).is_empty());
        let cause = if let Some(city) = dead_end(&backward) {
            format!("there is no way into {}", entry(city))
        } else if let Some(city) = dead_end(&onward) {
            format!("there is no way out of {}", exit(city))
        } else if let Some(city) = onward.unreached()? {
            format!("there is no way from {} to {}", exit(0), entry(city))
        } else if let Some(city) = backward.unreached()? {
            format!("there is no way from {} to {}", exit(city), entry(0))
        } else {
            return Ok(());
        };
        Err(infeasible(cause))
    }

    /// A city to which no listed arcs lead from city 0.
    fn unreached(&self) -> Result<Option<City>> {
        let (mut reached, mut frontier) =
            (memory::filled(false, self.size())?, memory::with_capacity(self.size())?);
        frontier.push(0);
        reached[0] = true;
        while let Some(city) = frontier.pop() {
            let heads = self.row(city).iter().map(|arc| arc.0);
            frontier.extend(
                heads.filter(|&head| !std::mem::replace(&mut reached[head as usize], true)),
            );
        }
        Ok(self.cities().find(|&city| !reached[city as usize]))
    }
}

impl Costs for Sparse {
    fn size(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    fn cost(&self, tail: City, head: City) -> Cost {
        if Some(tail) == self.free_tail || Some(head) == self.free_head {
            return 0;
        }
        self.listed_cost(tail, head).unwrap_or(self.other)
    }

    /// The listed arcs come first, which soon lowers the limit below all the others.
    fn scan_row(
        &self,
        tail: City,
        prices: &[Cost],
        mut limit: Cost,
        mut visit: impl FnMut(City, Cost) -> Cost,
    ) {
        let is_free = |head| Some(tail) == self.free_tail || Some(head) == self.free_head;
        let listed = self.row(tail).iter().filter(|arc| arc.0 != tail && !is_free(arc.0));
        for &(head, cost) in listed {
            if cost - prices[head as usize] < limit {
                limit = visit(head, cost - prices[head as usize]);
            }
        }
        for head in (tail + 1..self.size() as City).chain(0..tail) {
            let priced = if is_free(head) { 0 } else { self.other } - prices[head as usize];
            if priced < limit && (is_free(head) || self.listed_cost(tail, head).is_none()) {
                limit = visit(head, priced);
            }
        }
    }
}

/// The range of some costs, and how far above the least they are worth telling apart.
///
/// Costs so far above the rest that one outweighs a whole tour are stand-ins for "never".
pub(crate) fn survey(costs: impl Iterator<Item = f64> + Clone, size: usize) -> (Range<f64>, f64) {
    let present = costs.clone().filter(|cost| cost.is_finite());
    let widen = |(min, max): (f64, f64), cost| (min.min(cost), max.max(cost));
    let (min, max) = present.clone().fold((f64::INFINITY, f64::MIN), widen);
    let range = Range { min, max, has_missing: costs.into_iter().any(f64::is_infinite) };

    // Cutting costs off weakens the bound, so it is done only where they would lose digits.
    if max - min <= (LONGEST / size as Cost / PENALTY_FACTOR as Cost) as f64 {
        return (range, f64::INFINITY);
    }
    // The dearest cost of each binary order of magnitude.
    let mut tops = vec![0f64; 1 << 11];
    for above in present.map(|cost| (cost - min).abs()) {
        let top = &mut tops[(above.to_bits() >> 52) as usize];
        *top = top.max(above);
    }
    tops.retain(|&top| top > 0.0);
    let whole_tour = |top: f64| 2.0 * top * size as f64;
    let leap = tops.windows(2).rfind(|pair| pair[1] > 2.0 * whole_tour(pair[0]));
    (range, leap.map_or(f64::INFINITY, |pair| whole_tour(pair[0])))
}

/// A coding whose penalty may be less than a whole tour, since that would leave a million cities
/// only 20 bits for their costs. So a tour's length does not tell whether it uses a missing arc.
///
/// `all(test)` says whether every cost passes the test.
pub(crate) fn soft_coding(
    range: Range<f64>,
    size: usize,
    useful: f64,
    all: impl Fn(&dyn Fn(f64) -> bool) -> bool,
) -> Coding {
    let shares = if range.has_missing { size.saturating_mul(PENALTY_FACTOR) } else { size };
    let present = Range { has_missing: false, ..range };
    let mut coding =
        Coding::for_floats(present, shares, useful, |test| all(&|cost| test.passes(cost)));
    if range.has_missing {
        coding.has_missing = true;
        coding.penalty = (coding.ceiling * size as Cost + 1).min(LONGEST / size as Cost);
    }
    coding
}
