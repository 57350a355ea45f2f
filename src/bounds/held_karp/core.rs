//! The linear program on the few arcs and subtour constraints that matter at present.
//!
//! The first `n` rows are for the tails, the next `n` for the heads, and the rest for the sets.
//! Costs are reduced by the assignment's prices, so the assignment is the first optimal basis.
//!
//! Symmetric costs get a column for each edge, at the mean of its two arcs, and one row for each
//! city. That halves the program, and spares it the ties between a solution and its reverse.

use super::fixed::{self, Fixed};
use super::multipliers::{Multipliers, for_each_in_either};
use super::subtours::Share;
use crate::bounds::Assignment;
use crate::lp::{Lists, Model, WarmStart};
use crate::run::tuning;
use crate::{City, Cost};

#[derive(Clone, Copy)]
pub(crate) struct CoreArc {
    /// An edge goes from its lower city to its higher.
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
    pub fn least(size: usize, counts_inside: bool, degree: i64) -> i64 {
        if counts_inside { 1 - size as i64 } else { degree }
    }

    /// The row's element for an arc whose tail is in the set.
    #[inline]
    pub fn element(counts_inside: bool, holds_head: bool) -> i32 {
        i32::from(!holds_head) - i32::from(counts_inside)
    }
}

pub(crate) struct Core {
    pub model: Model,
    pub arcs: Vec<CoreArc>,
    pub sets: Vec<Set>,
    pub tail_price: Vec<Cost>,
    pub head_price: Vec<Cost>,
    /// On edges, by how much a city's reduced arc from city 0 is dearer than the one back.
    pub leans: Vec<Cost>,
    /// An edge is listed at both of its cities.
    arcs_of_tail: Lists<u32>,
    sets_of_city: Lists<u32>,
    is_inside: Vec<bool>,
    /// The columns that leave a new set, and those inside it.
    forms: [Vec<usize>; 2],
}

impl Core {
    pub(super) fn new(
        assignment: &Assignment,
        cost: impl Fn(City, City) -> Cost,
        tour_next: &[City],
        is_undirected: bool,
    ) -> Self {
        let n = tour_next.len();
        let reduced = |tail, head| assignment.reduce(tail, head, cost(tail, head));
        let lean = |city| if city == 0 { 0 } else { reduced(0, city) - reduced(city, 0) };
        let mut core = Self {
            model: Model::with_capacity(3 * n, 8 * n),
            arcs: Vec::with_capacity(8 * n),
            sets: Vec::new(),
            tail_price: assignment.tail_price.clone(),
            head_price: assignment.head_price.clone(),
            leans: if is_undirected { (0..n as City).map(lean).collect() } else { Vec::new() },
            arcs_of_tail: Lists::default(),
            sets_of_city: Lists::default(),
            is_inside: vec![false; n],
            forms: Default::default(),
        };
        core.arcs_of_tail.reset((0..n).map(|_| 8));
        core.sets_of_city.reset((0..n).map(|_| 2));
        let degree = core.degree() as f64;
        for row in 0..core.equations() {
            let warm_start = if row < n { WarmStart::BASIC } else { WarmStart::at_lower(0) };
            core.model.add_row(degree, degree, warm_start);
        }
        for (tail, (&matched, &toured)) in (0..).zip(assignment.next.iter().zip(tour_next)) {
            let column = core.include(tail, matched, cost(tail, matched));
            if !is_undirected {
                core.model.columns[column].warm_start = WarmStart::BASIC;
            }
            let column = core.include(tail, toured, cost(tail, toured));
            core.arcs[column].stays = true;
        }
        core
    }

    pub fn is_undirected(&self) -> bool {
        !self.leans.is_empty()
    }

    fn degree(&self) -> i64 {
        1 + i64::from(self.is_undirected())
    }

    fn equations(&self) -> usize {
        2 * self.size() / self.degree() as usize
    }

    /// The column, the head and the cost of each arc out of a city.
    #[inline]
    pub(super) fn leaving(&self, tail: City) -> impl Iterator<Item = (usize, City, Cost)> {
        self.arcs_of_tail[tail as usize].iter().map(move |&column| {
            let arc = self.arcs[column as usize];
            match arc.tail == tail {
                true => (column as usize, arc.head, arc.cost),
                false => (column as usize, arc.tail, self.cost_back(arc.tail, arc.head, arc.cost)),
            }
        })
    }

    /// On edges, the cost from `head` to `tail`, given that from `tail` to `head`.
    fn cost_back(&self, tail: City, head: City, cost: Cost) -> Cost {
        let [at_tail, at_head] = [tail, head].map(|city| city as usize).map(|city| {
            self.leans[city].wrapping_add(self.head_price[city] - self.tail_price[city])
        });
        cost.wrapping_add(at_tail).wrapping_sub(at_head)
    }

    /// The column of an arc, which is added unless it is there.
    pub(super) fn include(&mut self, tail: City, head: City, cost: Cost) -> usize {
        let known = self.leaving(tail).find(|arc| arc.1 == head);
        known.map_or_else(|| self.add_arc(tail, head, cost), |arc| arc.0)
    }

    pub fn size(&self) -> usize {
        self.tail_price.len()
    }

    pub fn shares(&self) -> impl Iterator<Item = Share> {
        let columns = self.arcs.iter().zip(&self.model.columns);
        columns.map(|(arc, column)| Share { tail: arc.tail, head: arc.head, value: column.value })
    }

    pub(super) fn add_arc(&mut self, tail: City, head: City, cost: Cost) -> usize {
        let is_undirected = self.is_undirected();
        if is_undirected && head < tail {
            return self.add_arc(head, tail, self.cost_back(tail, head, cost));
        }
        let n = self.size();
        let equations = self.equations();
        let from = tail as usize;
        let to = head as usize;
        let reduced = cost - self.tail_price[from] - self.head_price[to];
        let back =
            if is_undirected { reduced + self.leans[from] - self.leans[to] } else { reduced };
        let warm_start = WarmStart::at_lower((from * n + to) as u64);
        let column = self.model.add_column((reduced as f64 + back as f64) / 2.0, warm_start);
        self.arcs.push(CoreArc { tail, head, cost, idle: 0, stays: false });
        self.arcs_of_tail.push(from, column as u32);
        if is_undirected {
            self.arcs_of_tail.push(to, column as u32);
        }
        self.model.set(from, column, 1);
        self.model.set(equations - n + to, column, 1);
        for_each_in_either(
            &self.sets_of_city[from],
            &self.sets_of_city[to],
            |set, holds_tail, holds_head| {
                let element = Set::element(self.sets[set].counts_inside, holds_tail && holds_head);
                if (holds_tail || is_undirected) && element != 0 {
                    self.model.set(equations + set, column, element);
                }
            },
        );
        column
    }

    pub(super) fn add_set(&mut self, cities: &[City]) {
        cities.iter().for_each(|&city| self.is_inside[city as usize] = true);
        let degree = self.degree();
        let mut forms = std::mem::take(&mut self.forms);
        forms.iter_mut().for_each(Vec::clear);
        for &city in cities {
            for &column in &self.arcs_of_tail[city as usize] {
                let CoreArc { tail, head, .. } = self.arcs[column as usize];
                let is_inside = self.is_inside[tail as usize] && self.is_inside[head as usize];
                if tail == city || !is_inside {
                    forms[usize::from(is_inside)].push(column as usize);
                }
            }
        }
        let counts_inside = forms[1].len() < forms[0].len();
        let least = Set::least(cities.len(), counts_inside, degree) as f64;
        let most = least + (degree * cities.len() as i64) as f64;
        let row = self.model.add_row(least, most, WarmStart::BASIC);
        for &column in &forms[usize::from(counts_inside)] {
            self.model.set(row, column, Set::element(counts_inside, counts_inside));
        }
        self.forms = forms;
        for &city in cities {
            self.is_inside[city as usize] = false;
            self.sets_of_city.push(city as usize, self.sets.len() as u32);
        }
        self.sets.push(Set { cities: cities.to_vec(), counts_inside, idle: 0 });
    }

    /// Call this once for each solution, before sets are added.
    pub(super) fn age_sets(&mut self) {
        let rows = &self.model.rows[self.equations()..];
        for (set, row) in self.sets.iter_mut().zip(rows) {
            set.idle = if row.warm_start.is_basic() { set.idle.saturating_add(1) } else { 0 };
        }
    }

    pub(super) fn drop_idle(&mut self) {
        let n = self.size();
        let equations = self.equations();
        let ends = self.degree() as usize;
        for (arc, column) in self.arcs.iter_mut().zip(&self.model.columns) {
            if arc.stays || !column.warm_start.is_at_lower() {
                arc.idle = 0;
            }
        }
        let keep_set = |set: &Set| set.idle < tuning::IDLE_SET_ROUNDS;
        let keep_arc = |arc: &CoreArc| arc.idle < tuning::IDLE_ARC_ROUNDS;
        self.model.retain(
            |row| row < equations || keep_set(&self.sets[row - equations]),
            |column| keep_arc(&self.arcs[column]),
        );
        self.sets.retain(keep_set);
        self.arcs.retain(keep_arc);
        let pairs: Vec<_> = self.arcs.iter().map(|arc| [arc.tail, arc.head]).collect();
        self.arcs_of_tail.invert(n, pairs.iter().map(|pair| &pair[..ends]));
        self.sets_of_city.invert(n, self.sets.iter().map(|set| &set.cities[..]));
    }

    /// Turns the duals into prices, and into the priced cost below which each tail gains by an arc.
    pub(super) fn read_duals(&self, prices: &mut Multipliers, thresholds: &mut Vec<Fixed>) {
        let n = self.size();
        let dual =
            |row: usize| self.model.duals.get(row).map_or(0, |&dual| fixed::from_float(dual));
        // A set that counts the arcs which leave it prices those inside, and its tails.
        let mut own: Vec<Fixed> = (0..n).map(dual).collect();
        let mut sets = Vec::with_capacity(self.sets.len());
        for (set, price) in
            self.sets.iter().zip((self.equations()..).map(dual)).filter(|&(_, price)| price > 0)
        {
            let times = if set.counts_inside { 1 } else { self.degree() };
            sets.push((&set.cities[..], price * Fixed::from(times)));
            if !set.counts_inside {
                set.cities.iter().for_each(|&tail| own[tail as usize] += price);
            }
        }
        let whole = self.whole_edges();
        sets.extend(whole.iter().map(|(pair, price)| (&pair[..], *price)));
        let lean = |city: usize| self.leans.get(city).map_or(0, |&lean| fixed::from_cost(lean) / 2);
        let at_head =
            |city| if self.is_undirected() { own[city] + lean(city) } else { dual(n + city) };
        prices.set(
            (0..n).map(|head| fixed::from_cost(self.head_price[head]) + at_head(head)),
            &mut sets,
        );
        thresholds.clear();
        thresholds.extend(
            (0..n).map(|tail| fixed::from_cost(self.tail_price[tail]) + own[tail] - lean(tail)),
        );
    }

    /// The edges that their upper bounds hold back, with those bounds' prices. On arcs, each is the
    /// subtour constraint of a pair.
    fn whole_edges(&self) -> Vec<([City; 2], Fixed)> {
        let costs = if self.is_undirected() { self.model.reduced_costs() } else { Vec::new() };
        let prices = costs.iter().map(|&cost| fixed::from_float(-cost));
        let edges = self.arcs.iter().map(|arc| [arc.tail, arc.head]).zip(prices);
        edges.filter(|&(_, price)| price > 0).collect()
    }
}
