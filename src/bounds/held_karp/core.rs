//! The linear program on the few arcs and subtour constraints that matter at present.
//!
//! The first `n` rows are for the tails, the next `n` for the heads, and the rest for the sets.
//! Costs are reduced by the assignment's prices, so the assignment is the first optimal basis.

use super::fixed::{self, Fixed};
use super::prices::{Prices, for_each_in_either};
use super::subtours::Share;
use crate::bounds::Assignment;
use crate::lp::{Lists, Model, Standing};
use crate::{City, Cost};

/// An arc or a set that has been of no use in so many rounds is dropped.
const IDLE_ARC: u8 = 2;
const IDLE_SET: u8 = 2;

#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub tail: City,
    pub head: City,
    pub cost: Cost,
    pub(super) idle: u8,
    /// The arcs of one tour stay, so that the program is always feasible.
    stays: bool,
}

/// A subtour constraint, in whichever of its two forms has fewer nonzeros.
pub(crate) struct Set {
    pub cities: Vec<City>,
    /// Whether the row limits the arcs inside the set, and does not ask for one that leaves it.
    pub counts_inside: bool,
    idle: u8,
}

impl Set {
    /// The row's lower bound.
    pub fn least(size: usize, counts_inside: bool) -> i64 {
        if counts_inside { 1 - size as i64 } else { 1 }
    }

    /// The row's element for an arc whose tail is in the set.
    #[inline]
    pub fn element(counts_inside: bool, holds_head: bool) -> i32 {
        i32::from(!holds_head) - i32::from(counts_inside)
    }
}

pub(crate) struct Core {
    pub model: Model,
    pub arcs: Vec<Arc>,
    pub sets: Vec<Set>,
    pub tail_price: Vec<Cost>,
    pub head_price: Vec<Cost>,
    pub(super) arcs_of_tail: Lists<u32>,
    sets_of_city: Lists<u32>,
    is_inside: Vec<bool>,
}

impl Core {
    pub(super) fn new(
        assignment: &Assignment,
        cost: impl Fn(City, City) -> Cost,
        tour_next: &[City],
    ) -> Self {
        let n = tour_next.len();
        let mut core = Self {
            model: Model::with_capacity(3 * n, 8 * n),
            arcs: Vec::with_capacity(8 * n),
            sets: Vec::new(),
            tail_price: assignment.tail_price.clone(),
            head_price: assignment.head_price.clone(),
            arcs_of_tail: Lists::default(),
            sets_of_city: Lists::default(),
            is_inside: vec![false; n],
        };
        core.arcs_of_tail.reset((0..n).map(|_| 8));
        core.sets_of_city.reset((0..n).map(|_| 2));
        for row in 0..2 * n {
            core.model.add_row(
                1.0,
                1.0,
                if row < n { Standing::BASIC } else { Standing::at_lower(0) },
            );
        }
        for (tail, (&matched, &toured)) in (0..).zip(assignment.next.iter().zip(tour_next)) {
            let column = core.add_arc(tail, matched, cost(tail, matched));
            core.model.columns[column].standing = Standing::BASIC;
            let column = if toured == matched {
                column
            } else {
                core.add_arc(tail, toured, cost(tail, toured))
            };
            core.arcs[column].stays = true;
        }
        core
    }

    pub fn size(&self) -> usize {
        self.tail_price.len()
    }

    pub fn shares(&self) -> impl Iterator<Item = Share> {
        let columns = self.arcs.iter().zip(&self.model.columns);
        columns.map(|(arc, column)| Share { tail: arc.tail, head: arc.head, value: column.value })
    }

    pub(super) fn add_arc(&mut self, tail: City, head: City, cost: Cost) -> usize {
        let (n, from, to) = (self.size(), tail as usize, head as usize);
        let reduced = cost - self.tail_price[from] - self.head_price[to];
        let column =
            self.model.add_column(reduced as f64, Standing::at_lower((from * n + to) as u64));
        self.arcs.push(Arc { tail, head, cost, idle: 0, stays: false });
        self.arcs_of_tail.push(from, column as u32);
        self.model.set(from, column, 1);
        self.model.set(n + to, column, 1);
        for_each_in_either(
            &self.sets_of_city[from],
            &self.sets_of_city[to],
            |set, holds_tail, holds_head| {
                let element = Set::element(self.sets[set].counts_inside, holds_head);
                if holds_tail && element != 0 {
                    self.model.set(2 * n + set, column, element);
                }
            },
        );
        column
    }

    pub(super) fn add_set(&mut self, cities: &[City]) {
        cities.iter().for_each(|&city| self.is_inside[city as usize] = true);
        let columns = || {
            cities
                .iter()
                .flat_map(|&city| &self.arcs_of_tail[city as usize])
                .map(|&arc| arc as usize)
        };
        let stays_inside = |column: usize| self.is_inside[self.arcs[column].head as usize];
        let counts_inside =
            columns().map(|column| if stays_inside(column) { 1 } else { -1 }).sum::<i64>() < 0;
        let least = Set::least(cities.len(), counts_inside) as f64;
        let row = self.model.add_row(least, least + cities.len() as f64, Standing::BASIC);
        for column in columns().filter(|&column| stays_inside(column) == counts_inside) {
            self.model.set(row, column, Set::element(counts_inside, counts_inside));
        }
        for &city in cities {
            self.is_inside[city as usize] = false;
            self.sets_of_city.push(city as usize, self.sets.len() as u32);
        }
        self.sets.push(Set { cities: cities.to_vec(), counts_inside, idle: 0 });
    }

    /// Call this once for each solution, before sets are added.
    pub(super) fn age_sets(&mut self) {
        let rows = &self.model.rows[2 * self.size()..];
        for (set, row) in self.sets.iter_mut().zip(rows) {
            set.idle = if row.standing.is_basic() { set.idle.saturating_add(1) } else { 0 };
        }
    }

    pub(super) fn drop_idle(&mut self) {
        let n = self.size();
        for (arc, column) in self.arcs.iter_mut().zip(&self.model.columns) {
            if arc.stays || !column.standing.is_at_lower() {
                arc.idle = 0;
            }
        }
        let (keep_set, keep_arc) =
            (|set: &Set| set.idle < IDLE_SET, |arc: &Arc| arc.idle < IDLE_ARC);
        self.model.retain(
            |row| row < 2 * n || keep_set(&self.sets[row - 2 * n]),
            |column| keep_arc(&self.arcs[column]),
        );
        self.sets.retain(keep_set);
        self.arcs.retain(keep_arc);
        self.arcs_of_tail.invert(n, self.arcs.iter().map(|arc| std::slice::from_ref(&arc.tail)));
        self.sets_of_city.invert(n, self.sets.iter().map(|set| &set.cities[..]));
    }

    /// Turns the duals into prices, and into the priced cost below which each tail gains by an arc.
    pub(super) fn read_duals(&self, prices: &mut Prices, thresholds: &mut Vec<Fixed>) {
        let n = self.size();
        let dual =
            |row: usize| self.model.duals.get(row).map_or(0, |&dual| fixed::from_float(dual));
        thresholds.clear();
        thresholds.extend((0..n).map(|tail| fixed::from_cost(self.tail_price[tail]) + dual(tail)));
        let mut sets = Vec::with_capacity(self.sets.len());
        for (set, price) in
            self.sets.iter().zip((2 * n..).map(dual)).filter(|&(_, price)| price > 0)
        {
            sets.push((&set.cities[..], price));
            if !set.counts_inside {
                set.cities.iter().for_each(|&tail| thresholds[tail as usize] += price);
            }
        }
        prices.set(
            (0..n).map(|head| fixed::from_cost(self.head_price[head]) + dual(n + head)),
            &mut sets,
        );
    }
}
