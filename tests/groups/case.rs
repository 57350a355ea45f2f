//! Random instances with choices, and their optima by methods that share nothing with the library.

use atsp::{Instance, Metric};

use crate::common::{Seeded, for_each_order};

const NEVER: f64 = f64::INFINITY;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Ints,
    Floats,
    Arcs,
    Function,
    Points,
}

#[derive(Debug, Clone)]
pub struct Case {
    pub n: usize,
    form: Form,
    /// Row by row, with the forbidden arcs still there.
    costs: Vec<f64>,
    points: [Vec<f64>; 2],
    /// Every city is in one, if only alone.
    pub groups: Vec<Vec<usize>>,
    skip_costs: Vec<f64>,
    path: Option<(Option<usize>, Option<usize>)>,
    depot: Option<usize>,
    required: Vec<(usize, usize)>,
    forbidden: Vec<(usize, usize)>,
}

impl Case {
    /// So many groups of up to `largest` cities, with a random mix of rules.
    pub fn random(random: &mut Seeded, count: usize, largest: usize) -> Self {
        let largest = 1 + random.below(largest);
        let sizes: Vec<usize> = (0..count).map(|_| 1 + random.below(largest)).collect();
        let n = sizes.iter().sum();
        let mut cities = shuffled(random, n).into_iter();
        let groups: Vec<Vec<_>> =
            sizes.iter().map(|&size| cities.by_ref().take(size).collect()).collect();

        let forms = [Form::Ints, Form::Floats, Form::Arcs, Form::Function, Form::Points];
        let form = forms[random.below(forms.len())];
        let step =
            if form == Form::Ints { 1.0 } else { [1.0, 0.25, 0.1, 1.0 / 7.0][random.below(4)] };
        let top = [3, 30, 100_000][random.below(3)];
        let least = if random.below(5) == 0 { -(top as f64) / 3.0 } else { 0.0 }.round();
        let number = |random: &mut Seeded| (least + random.below(top) as f64) * step;
        let starts: Vec<f64> = (0..2 * n).map(|_| number(random)).collect();
        let ends = match random.below(2) {
            0 => starts.clone(),
            _ => (0..2 * n).map(|_| number(random)).collect(),
        };
        let is_geometric = form == Form::Points || random.below(3) == 0;
        let missing = if form == Form::Points { 0 } else { [0, 0, 10, 60][random.below(4)] };
        let stand_in = if form != Form::Ints && random.below(4) == 0 { 1e30 } else { NEVER };
        let cost = |cell: usize| match (cell / n, cell % n) {
            _ if random.below(100) < missing => {
                if missing == 10 {
                    stand_in
                } else {
                    NEVER
                }
            }
            (i, j) if is_geometric => {
                (ends[2 * i] - starts[2 * j]).abs() + (ends[2 * i + 1] - starts[2 * j + 1]).abs()
            }
            _ => number(random),
        };
        let costs = (0..n * n).map(cost).collect();

        let optional = if largest == 1 { [50, 100] } else { [0, [50, 100][random.below(2)]] };
        let (optional, share) = (optional[random.below(2)], [1.0, 0.5, 0.125][random.below(3)]);
        let skip_cost =
            |_| if random.below(100) < optional { number(random) * share } else { NEVER };
        let skip_costs = (0..n).map(skip_cost).collect();

        let maybe = |random: &mut Seeded| (random.below(2) == 0).then(|| random.below(n));
        let (first, last) = (maybe(random), maybe(random));
        let path = (random.below(3) == 0).then_some((first, last.filter(|_| last != first)));
        let depot = maybe(random).filter(|_| path.is_none());
        let mut arcs = |count: usize| {
            let count = if random.below(3) == 0 { 1 + random.below(count) } else { 0 };
            let arcs = (0..count).map(|_| (random.below(n), random.below(n)));
            arcs.filter(|arc| arc.0 != arc.1).collect()
        };
        let (required, forbidden) = (arcs(3), arcs(n));
        let points = [starts, ends];
        Self { n, form, costs, points, groups, skip_costs, path, depot, required, forbidden }
    }

    /// With each cost and skip cost positive, and scaled by itself over 15 orders of magnitude.
    pub fn magnified(mut self, random: &mut Seeded) -> Self {
        if matches!(self.form, Form::Ints | Form::Points) {
            self.form = Form::Floats;
        }
        let share = [10, 50, 100][random.below(3)];
        for cost in self.costs.iter_mut().chain(&mut self.skip_costs).filter(|cost| **cost < 1e29) {
            let exponent = if random.below(100) < share { random.below(16) as i32 } else { 0 };
            *cost = (cost.abs() + 1.0) / 7.0 * 10f64.powi(exponent - 6);
        }
        self
    }

    pub fn instance(&self) -> Instance<'_> {
        let n = self.n;
        let int = |&cost: &f64| if cost == NEVER { i64::MAX } else { cost as i64 };
        let arcs = (0..n * n).map(|cell| (cell / n, cell % n, self.costs[cell]));
        let [starts, ends] = &self.points;
        let mut instance = match self.form {
            Form::Ints => Instance::from_vec(n, self.costs.iter().map(int).collect()),
            Form::Floats => Instance::from_vec(n, self.costs.clone()),
            Form::Arcs => Instance::from_arcs(n, arcs.filter(|arc| arc.2 != NEVER), NEVER),
            Form::Function => Instance::from_fn_mut(n, move |i, j| self.costs[i * n + j]),
            Form::Points => Instance::from_points(2, starts, Some(ends), Metric::Manhattan),
        }
        .unwrap();
        for group in self.groups.iter().filter(|group| group.len() > 1 || group[0] % 2 == 0) {
            instance.add_group(group).unwrap();
        }
        for (city, &cost) in self.skip_costs.iter().enumerate() {
            instance.set_skip_cost(city, cost).unwrap();
        }
        self.path.inspect(|&(first, last)| _ = instance.set_path(first, last).unwrap());
        self.depot.inspect(|&depot| _ = instance.set_depot(depot).unwrap());
        self.required.iter().for_each(|&(i, j)| _ = instance.require_arc(i, j).unwrap());
        self.forbidden.iter().for_each(|&(i, j)| _ = instance.forbid_arc(i, j).unwrap());
        instance
    }

    pub fn has_choices(&self) -> bool {
        self.groups.iter().any(|group| group.len() > 1 || self.skip_cost(group) < NEVER)
    }

    /// Whether the search works on the very costs, with none rounded.
    pub fn is_whole(&self) -> bool {
        let mut all = self.costs.iter().chain(&self.skip_costs).filter(|cost| cost.is_finite());
        all.all(|cost| (8.0 * cost).fract() == 0.0 && *cost < 1e20)
    }

    fn cost(&self, from: usize, to: usize) -> f64 {
        if self.forbidden.contains(&(from, to)) { NEVER } else { self.costs[from * self.n + to] }
    }

    fn skip_cost(&self, group: &[usize]) -> f64 {
        let costs = group.iter().map(|&city| self.skip_costs[city]);
        if costs.clone().any(|cost| cost == NEVER) { NEVER } else { costs.fold(NEVER, f64::min) }
    }

    /// The cities of the groups that a tour lacks.
    pub fn skipped(&self, tour: &[usize]) -> Vec<usize> {
        let lacking = self.groups.iter().filter(|group| !group.iter().any(|it| tour.contains(it)));
        let mut skipped: Vec<usize> = lacking.flatten().copied().collect();
        skipped.sort_unstable();
        skipped
    }

    /// Where a round trip must be listed from.
    pub fn first_city(&self, tour: &[usize]) -> usize {
        let lowest = || *tour.iter().min().unwrap();
        if self.path.is_some() { tour[0] } else { self.depot.unwrap_or_else(lowest) }
    }

    /// Infinite if the tour breaks a rule.
    pub fn length(&self, tour: &[usize]) -> f64 {
        let (Some(&first), Some(&last)) = (tour.first(), tour.last()) else { return NEVER };
        let closing = (self.path.is_none() && tour.len() > 1).then_some((last, first));
        let arcs = || tour.windows(2).map(|arc| (arc[0], arc[1])).chain(closing);
        let (fixed_first, fixed_last) = self.path.unwrap_or_default();
        let is_allowed = fixed_first.is_none_or(|city| city == first)
            && fixed_last.is_none_or(|city| city == last)
            && self.depot.is_none_or(|depot| tour.contains(&depot))
            && self.required.iter().all(|&arc| arcs().any(|used| used == arc));
        let price = |group: &Vec<usize>| match tour.iter().filter(|it| group.contains(it)).count() {
            0 => self.skip_cost(group),
            1 => 0.0,
            _ => NEVER,
        };
        let prices = self.groups.iter().map(price);
        if is_allowed { arcs().map(|(i, j)| self.cost(i, j)).chain(prices).sum() } else { NEVER }
    }

    /// Tries every choice in every order.
    pub fn brute_force(&self) -> f64 {
        let mut choices = vec![Vec::new()];
        for group in &self.groups {
            let with = |chosen: &Vec<usize>, city| [chosen, &[city][..]].concat();
            let visits =
                choices.iter().flat_map(|it| group.iter().map(move |&city| with(it, city)));
            let skips = choices.iter().filter(|_| self.skip_cost(group) < NEVER).cloned();
            choices = visits.chain(skips).collect();
        }
        let (mut best, mut tour) = (NEVER, Vec::new());
        for chosen in choices {
            for_each_order(chosen.len(), &mut |order| {
                tour.clear();
                tour.extend(order.iter().map(|&at| chosen[at]));
                best = best.min(self.length(&tour));
            });
        }
        best
    }

    /// Takes out the required arcs, which `by_sets` does not know.
    pub fn without_required_arcs(self) -> Self {
        Self { required: Vec::new(), ..self }
    }

    /// The shortest way from each first city through each set of groups.
    pub fn by_sets(&self) -> f64 {
        let (n, count) = (self.n, self.groups.len());
        let group_of = |city| self.groups.iter().position(|it| it.contains(&city)).unwrap();
        let bit: Vec<usize> = (0..n).map(|city| 1 << group_of(city)).collect();
        let costs: Vec<f64> = (0..n * n).map(|cell| self.cost(cell / n, cell % n)).collect();
        let (first, last) = self.path.unwrap_or((self.depot, None));
        let starts: Vec<Vec<usize>> = match (first, self.path) {
            (Some(first), _) => vec![vec![first]],
            (None, Some(_)) => vec![(0..n).collect()],
            (None, None) => (0..n).map(|city| vec![city]).collect(),
        };
        let mut best = NEVER;
        for start in starts {
            let mut table = vec![NEVER; n << count];
            start.iter().for_each(|&city| table[bit[city] * n + city] = 0.0);
            // A round trip with no depot may as well start in its highest group.
            let is_free = first.is_none() && self.path.is_none();
            let sets = if is_free { 2 * bit[start[0]] } else { 1 << count };
            for set in 0..sets {
                let lacking = (0..count).filter(|group| set >> group & 1 == 0);
                let skipped: f64 = lacking.map(|group| self.skip_cost(&self.groups[group])).sum();
                for city in 0..n {
                    let so_far = table[set * n + city];
                    if so_far == NEVER {
                        continue;
                    }
                    if last.is_none_or(|last| last == city) {
                        let is_over = self.path.is_some() || city == start[0];
                        let back = if is_over { 0.0 } else { costs[city * n + start[0]] };
                        best = best.min(so_far + back + skipped);
                    }
                    for next in (0..n).filter(|&next| set & bit[next] == 0) {
                        let cell = &mut table[(set | bit[next]) * n + next];
                        *cell = cell.min(so_far + costs[city * n + next]);
                    }
                }
            }
        }
        best
    }
}

pub fn shuffled(random: &mut Seeded, n: usize) -> Vec<usize> {
    let mut cities: Vec<usize> = (0..n).collect();
    (1..n).for_each(|at| cities.swap(at, random.below(at + 1)));
    cities
}
