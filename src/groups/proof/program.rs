//! The linear program of a problem with choices, on a core of its arcs.
//!
//! Columns: a visit to each city, a skip of each group, then the arcs. Rows: the arcs out of each
//! city equal its visit, so do those into it, each group is visited or skipped once, two groups at
//! least are visited, then the cuts. Bounds are summed exactly from the duals, over all arcs.

use super::cuts::{FractionalTour, GroupCut, ZERO};
use crate::base::StableSort;
use crate::bounds::held_karp::Share;
use crate::bounds::held_karp::fixed::{self, Fixed};
use crate::groups::search::GroupSpace;
use crate::groups::tuning::{CUT_ROOTS as ROOTS, FIRST_GROUPS, IDLE_ROUNDS};
use crate::lp::{Effort, Model, WarmStart};
use crate::problem::GroupMatrix;
use crate::proof::network::Network;
use crate::{City, Cost, Result, memory};

pub(super) struct GroupProgram<'a> {
    matrix: &'a GroupMatrix,
    pub model: Model,
    arcs: Vec<(City, City)>,
    /// For each tail, the heads of the arcs outside the core that a better tour may have.
    outside: Vec<Vec<City>>,
    /// With the rounds for which each has been slack.
    cuts: Vec<(GroupCut, u32)>,
}

/// The duals of the last solve, as they bear on arcs.
struct Duals {
    rows: Vec<Fixed>,
    /// For each tail, the cuts with a price that hold it.
    cuts_of: Vec<Vec<usize>>,
}

impl<'a> GroupProgram<'a> {
    /// Leaves out the arcs that cost `cutoff` or more.
    pub fn new(space: &GroupSpace<'a>, tour: &[City], cutoff: Cost) -> Result<Self> {
        let (matrix, groups) = (space.matrix, space.groups);
        let (n, count) = (groups.city_count(), groups.count());
        let mut model = Model::default();
        for row in 0..2 * n + count {
            let value = f64::from(row >= 2 * n);
            model.add_row(value, value, WarmStart::BASIC);
        }
        let most_skipped = model.add_row(-1.0, count as f64 - 2.0, WarmStart::BASIC);
        for city in 0..n {
            let column = model.add_column(0.0, WarmStart::at_lower(city as u64));
            model.set(city, column, -1);
            model.set(n + city, column, -1);
            model.set(2 * n + groups.of(city as City) as usize, column, 1);
        }
        for group in groups.all() {
            let cost = groups.skip_cost(group).filter(|&cost| cost < cutoff);
            let standing = WarmStart::at_lower(model.columns.len() as u64);
            let column = model.add_column(cost.unwrap_or(0) as f64, standing);
            model.columns[column].upper = f64::from(cost.is_some());
            model.set(2 * n + group as usize, column, 1);
            model.set(most_skipped, column, 1);
        }
        let mut outside = memory::with_capacity(n)?;
        for tail in 0..n as City {
            let mut heads = memory::with_capacity(n)?;
            heads.extend((0..n as City).filter(|&head| {
                groups.of(head) != groups.of(tail) && matrix.cost(tail, head) < cutoff
            }));
            outside.push(heads);
        }
        let mut this = Self { matrix, model, arcs: Vec::new(), outside, cuts: Vec::new() };
        crate::tour::arcs(tour).for_each(|(tail, head)| this.add_arc(tail, head));
        for city in 0..n as City {
            for near in space.heads(city).iter().take(FIRST_GROUPS) {
                let head = groups.cities(near.group).min_by_key(|&head| matrix.cost(city, head));
                head.inspect(|&head| this.add_arc(city, head));
            }
            for near in space.tails(city).iter().take(FIRST_GROUPS) {
                let tail = groups.cities(near.group).min_by_key(|&tail| matrix.cost(tail, city));
                tail.inspect(|&tail| this.add_arc(tail, city));
            }
        }
        Ok(this)
    }

    pub fn first_arc(&self) -> usize {
        self.model.columns.len() - self.arcs.len()
    }

    fn first_cut(&self) -> usize {
        self.model.rows.len() - self.cuts.len()
    }

    /// Brings an arc into the core, if it is outside.
    fn add_arc(&mut self, tail: City, head: City) {
        let Ok(at) = self.outside[tail as usize].binary_search(&head) else { return };
        self.outside[tail as usize].remove(at);
        let (n, first_cut) = (self.outside.len(), self.first_cut());
        let standing = WarmStart::at_lower(u64::from(tail) << 32 | u64::from(head));
        let column = self.model.add_column(self.matrix.cost(tail, head) as f64, standing);
        self.model.set(tail as usize, column, 1);
        self.model.set(n + head as usize, column, 1);
        for (row, (cut, _)) in (first_cut..).zip(&self.cuts) {
            if cut.holds(tail) && !cut.holds(head) {
                self.model.set(row, column, 1);
            }
        }
        self.arcs.push((tail, head));
    }

    fn shares(&self) -> impl Iterator<Item = Share> {
        let columns = self.arcs.iter().zip(&self.model.columns[self.first_arc()..]);
        let shares = columns.map(|(&(tail, head), arc)| Share { tail, head, value: arc.value });
        shares.filter(|share| share.value > ZERO)
    }

    /// The arcs that the last solution has much of, the largest share first.
    pub fn likely_arcs(&self) -> impl Iterator<Item = (City, City)> {
        let mut shares: Vec<Share> = self.shares().filter(|share| share.value > 0.3).collect();
        shares.stable_sort_by(|one, other| other.value.total_cmp(&one.value));
        shares.into_iter().map(|share| (share.tail, share.head))
    }

    /// The last solution, if rounding it gives a tour.
    pub fn tour(&self) -> Option<Vec<City>> {
        let groups = &self.matrix.groups;
        let mut next = vec![None; groups.city_count()];
        for share in self.shares().filter(|share| share.value > 0.5) {
            next[share.tail as usize] = Some(share.head);
        }
        let mut is_met = vec![false; groups.count()];
        let mut order = vec![next.iter().flatten().copied().next()?];
        loop {
            let tail = order[order.len() - 1];
            if std::mem::replace(&mut is_met[groups.of(tail) as usize], true) {
                return None;
            }
            match next[tail as usize]? {
                head if head == order[0] => break,
                head => order.push(head),
            }
        }
        groups.needed().all(|group| is_met[group as usize]).then_some(order)
    }

    /// The cuts that the last solution violates.
    pub fn separate(&self, effort: &mut Effort) -> Vec<GroupCut> {
        let n = self.outside.len();
        let support = FractionalTour {
            groups: &self.matrix.groups,
            visits: self.model.columns[..n].iter().map(|visit| visit.value).collect(),
            network: Network::new(n, self.shares()),
        };
        let mut cuts = support.roots().into_iter().take(ROOTS).map(|it| support.cuts(it, effort));
        cuts.find(|cuts| !cuts.is_empty()).unwrap_or_default()
    }

    /// Adds cuts, and drops those that have long been slack.
    pub fn revise_cuts(&mut self, new: Vec<GroupCut>, effort: &mut Effort) {
        let (first_cut, first_arc) = (self.first_cut(), self.first_arc());
        for ((_, idle), row) in self.cuts.iter_mut().zip(&self.model.rows[first_cut..]) {
            let is_slack = row.warm_start.is_basic() && row.value > row.lower + ZERO;
            *idle = if is_slack { *idle + 1 } else { 0 };
        }
        let cuts = &self.cuts;
        self.model.retain(|row| row < first_cut || cuts[row - first_cut].1 < IDLE_ROUNDS, |_| true);
        self.cuts.retain(|cut| cut.1 < IDLE_ROUNDS);
        effort.add(2 * self.model.nonzeros() + new.len() * self.arcs.len());
        let groups = &self.matrix.groups;
        for cut in new {
            let row = self.model.add_row(1.0, groups.count() as f64, WarmStart::BASIC);
            for group in cut.groups.into_iter().filter(|&it| groups.skip_cost(it).is_some()) {
                self.model.set(row, groups.city_count() + group as usize, 1);
            }
            for (column, &(tail, head)) in (first_arc..).zip(&self.arcs) {
                if cut.holds(tail) && !cut.holds(head) {
                    self.model.set(row, column, 1);
                }
            }
            self.cuts.push((cut, 0));
        }
    }

    fn duals(&self) -> Duals {
        let mut rows: Vec<Fixed> =
            self.model.duals.iter().map(|&it| fixed::from_float(it)).collect();
        let mut cuts_of = vec![Vec::new(); self.outside.len()];
        for (index, dual) in rows[self.first_cut()..].iter_mut().enumerate() {
            *dual = (*dual).max(0);
            if *dual > 0 {
                self.cuts[index].0.set.iter().for_each(|city| cuts_of[city].push(index));
            }
        }
        Duals { rows, cuts_of }
    }

    /// The reduced costs of the arcs out of a city. One above `limit` may come out lower than it
    /// is, but still above.
    #[inline]
    fn reduced_costs(&self, duals: &Duals, tail: City) -> impl Fn(City, Fixed) -> Fixed {
        let (n, cuts) = (self.outside.len(), &duals.cuts_of[tail as usize]);
        let prices = &duals.rows[self.first_cut()..];
        let most = duals.rows[tail as usize] + cuts.iter().map(|&cut| prices[cut]).sum::<Fixed>();
        move |head, limit| {
            let cost = fixed::from_cost(self.matrix.cost(tail, head));
            let least = cost - most - duals.rows[n + head as usize];
            if least > limit {
                return least;
            }
            let inside = cuts.iter().filter(|&&cut| self.cuts[cut].0.holds(head));
            least + inside.map(|&cut| prices[cut]).sum::<Fixed>()
        }
    }

    /// What the duals prove of the tours within the columns' bounds. Returns that, and the arc
    /// outside the core that gains most at each city, if it gains more than `noise`.
    ///
    /// If a `cutoff` is given, arcs that only longer tours have are dropped, which renumbers columns.
    pub fn price(
        &mut self,
        noise: Fixed,
        cutoff: Option<Cost>,
        effort: &mut Effort,
    ) -> Option<(Fixed, Vec<(City, City)>)> {
        let (groups, duals) = (&self.matrix.groups, self.duals());
        let (n, first_arc, first_cut) = (groups.city_count(), self.first_arc(), self.first_cut());
        let least = |price: Fixed, [lower, upper]: [f64; 2]| {
            price * Fixed::from(if price > 0 { lower } else { upper } as i32)
        };
        let rows = duals.rows.iter().zip(&self.model.rows);
        let mut bound: Fixed = rows.map(|(&dual, row)| least(dual, [row.lower, row.upper])).sum();

        let group_dual = |group| duals.rows[2 * n + group as usize];
        let visit =
            |city| duals.rows[city] + duals.rows[n + city] - group_dual(groups.of(city as City));
        let skip = |group| {
            let cost = fixed::from_cost(groups.skip_cost(group).unwrap_or(0));
            cost - group_dual(group) - duals.rows[first_cut - 1]
        };
        let mut reduced: Vec<Fixed> = (0..n).map(visit).chain(groups.all().map(skip)).collect();
        for ((cut, _), dual) in self.cuts.iter().zip(&duals.rows[first_cut..]) {
            cut.groups.iter().for_each(|&group| reduced[n + group as usize] -= dual);
        }
        let columns = reduced.iter().zip(&self.model.columns);
        bound += columns.map(|(&cost, it)| least(cost, [it.lower, it.upper])).sum::<Fixed>();

        // A tour leaves each group by one arc at most.
        let mut lowest = vec![0; groups.count()];
        for (&(tail, head), arc) in self.arcs.iter().zip(&self.model.columns[first_arc..]) {
            let cost = self.reduced_costs(&duals, tail)(head, Fixed::MAX);
            if arc.lower > 0.0 {
                bound += cost;
            } else if arc.upper > 0.0 {
                lowest[groups.of(tail) as usize] = cost.min(lowest[groups.of(tail) as usize]);
            }
        }
        effort.add(2 * self.model.nonzeros());
        let mut gaining = Vec::new();
        for (tail, heads) in (0..).zip(&self.outside) {
            let reduced = self.reduced_costs(&duals, tail);
            let best = heads.iter().map(|&head| (reduced(head, 0), head)).min();
            if let Some((cost, head)) = best {
                lowest[groups.of(tail) as usize] = cost.min(lowest[groups.of(tail) as usize]);
                gaining.extend((cost < -noise).then_some((tail, head)));
            }
            effort.add(10 + 2 * heads.len());
            if effort.is_spent() {
                return None;
            }
        }
        bound += lowest.iter().sum::<Fixed>();

        let room = cutoff.map(|cutoff| fixed::from_cost(cutoff - 1) - bound);
        if let Some(room) = room.filter(|_| gaining.is_empty()) {
            for tail in (0..n as City).take_while(|_| !effort.is_spent()) {
                let mut heads = std::mem::take(&mut self.outside[tail as usize]);
                let reduced = self.reduced_costs(&duals, tail);
                heads.retain(move |&head| reduced(head, room) <= room);
                self.outside[tail as usize] = heads;
            }
            let core = self.arcs.iter().zip(&self.model.columns[first_arc..]);
            let is_kept: Vec<bool> = core
                .map(|(&(tail, head), arc)| {
                    !arc.warm_start.is_at_lower()
                        || self.reduced_costs(&duals, tail)(head, room) <= room
                })
                .collect();
            self.model.retain(|_| true, |column| column < first_arc || is_kept[column - first_arc]);
            let mut is_kept = is_kept.into_iter();
            self.arcs.retain(|_| is_kept.next() == Some(true));
        }
        Some((bound, gaining))
    }

    pub fn add_arcs(&mut self, arcs: &[(City, City)]) {
        arcs.iter().for_each(|&(tail, head)| self.add_arc(tail, head));
    }
}
