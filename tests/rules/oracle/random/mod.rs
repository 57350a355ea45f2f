//! Random cases. The rules are laid around a hidden plan, so that many of them still leave one.

mod costs;
mod dice;
mod limits;
mod magnitudes;

pub use dice::Dice;
use magnitudes::Magnitudes;

use super::case::{Case, Objective, Plan, Vehicle};

#[derive(Clone, Copy)]
pub struct Shape {
    pub jobs: usize,
    /// At most so many kinds of vehicle.
    pub kinds: usize,
    pub has_magnitudes: bool,
    /// Whether some rules may go against the hidden plan.
    pub may_stray: bool,
}

struct Builder<'a> {
    case: Case,
    hidden: Plan,
    dice: &'a mut Dice,
    /// The range of ordinary costs and times.
    top: i64,
    magnitudes: Magnitudes,
    strays: bool,
    is_timed: bool,
}

impl Case {
    /// A case and its hidden plan.
    pub fn random(shape: Shape, dice: &mut Dice) -> (Self, Plan) {
        use Objective::{Duration, Length, Makespan, Penalty};
        let objective = dice.pick(&[Length, Length, Makespan, Duration, Penalty]);
        let magnitudes = Magnitudes::random(shape.has_magnitudes, objective, dice);
        let (divisor, origin) = (magnitudes.divisor, magnitudes.origin);
        let mut builder = Builder {
            case: Self { objective, divisor, origin, ..Self::default() },
            hidden: vec![],
            // The oracle tries every start for a duration, so its horizon is short.
            top: if objective == Duration { dice.pick(&[3, 8]) } else { dice.pick(&[3, 20, 1000]) },
            magnitudes,
            strays: shape.may_stray && dice.one_in(3),
            is_timed: origin > 0 || !dice.one_in(4),
            dice,
        };
        builder.lay_out(shape);
        builder.add_costs();
        builder.add_loads();
        if builder.is_timed {
            builder.add_work_times();
            builder.add_openings();
        }
        builder.add_limits();
        builder.add_arc_rules();
        builder.add_precedences();
        builder.add_choices();
        (builder.case, builder.hidden)
    }
}

impl Builder<'_> {
    /// Chooses the ends and the hidden plan.
    fn lay_out(&mut self, shape: Shape) {
        let (case, dice) = (&mut self.case, &mut *self.dice);
        let depots = dice.pick(&[0, 1, 1, 1, 2, 3]);
        for _ in 0..shape.kinds.min(1 + dice.below(3)) {
            let mut end = || (depots > 0 && !dice.one_in(5)).then(|| dice.below(depots));
            let (first, other) = (end(), end());
            let last = if dice.one_in(2) { first } else { other };
            let most = if case.vehicles.is_empty() { 3 } else { 1 };
            let count = 1 + dice.below(most + shape.jobs / 20);
            case.vehicles.push(Vehicle { count, first, last, ..Vehicle::default() });
        }
        let ends: Vec<usize> = (0..depots).filter(|&depot| !case.is_job(depot)).collect();
        case.n = shape.jobs + ends.len();
        let cities = dice.shuffled((0..case.n).collect());
        for end in case.vehicles.iter_mut().flat_map(|it| [&mut it.first, &mut it.last]).flatten() {
            *end = cities[ends.binary_search(end).unwrap()];
        }
        let mut jobs = dice.shuffled(case.jobs());
        if dice.one_in(2) {
            jobs.truncate(jobs.len() - dice.below(jobs.len() / 2 + 1));
        }
        self.hidden = dice.plan(jobs, case.fleet().len());
        if shape.kinds == 0 {
            let (first, last) = (self.hidden[0][0], *self.hidden[0].last().unwrap());
            if dice.one_in(2) {
                let last = Some(last).filter(|&last| last != first && dice.one_in(2));
                case.path = Some((Some(first).filter(|_| dice.one_in(2)), last));
            } else if first != 0 || dice.one_in(2) {
                case.depot = Some(first);
            }
        }
    }

    fn add_loads(&mut self) {
        let (dimensions, jobs) = (self.dice.pick(&[0, 1, 1, 2]), self.case.jobs());
        let load = |dice: &mut Dice| (0..dimensions).map(|_| dice.number(6)).collect::<Vec<_>>();
        if dimensions > 0 && !self.case.vehicles.is_empty() {
            for list in [&mut self.case.demands, &mut self.case.supplies] {
                let cities = self.dice.some_of(&jobs);
                *list = cities.into_iter().map(|city| (city, load(self.dice))).collect();
            }
        }
        for _ in 0..self.dice.pick(&[0, 0, 0, 1, self.case.n / 2]) {
            if let Some((before, after)) = self.ordered_lists(1) {
                let is_new = self.case.pairs.iter().all(|it| (it.0, it.1) != (before[0], after[0]));
                self.case.pairs.extend(is_new.then(|| (before[0], after[0], load(self.dice))));
            }
        }
    }

    fn add_arc_rules(&mut self) {
        let (n, arcs) = (self.case.n, self.hidden_arcs());
        for _ in 0..self.dice.pick(&[0, 0, 0, 0, 1, 2, n]) {
            let any = (self.dice.below(n), self.dice.below(n));
            let is_stray = arcs.is_empty() || (self.strays && self.dice.one_in(4));
            let (tail, head) = if is_stray { any } else { self.dice.pick(&arcs) };
            let has_job = self.case.is_job(tail) || self.case.is_job(head);
            if tail != head && has_job && (self.strays || !is_stray) {
                self.case.required.push((tail, head));
            }
        }
        for _ in 0..self.dice.pick(&[0, 0, 1, 3]) {
            let arc = (self.dice.below(n), self.dice.below(n));
            self.case.forbidden.extend((self.strays || !arcs.contains(&arc)).then_some(arc));
        }
    }

    fn add_precedences(&mut self) {
        let most = self.dice.pick(&[1, 1, 3]);
        for _ in 0..self.dice.pick(&[0, 0, 0, 1, 2, self.case.n]) {
            let Some((mut before, after)) = self.ordered_lists(most) else { continue };
            let left_out = self.left_out();
            if !left_out.is_empty() && self.dice.one_in(3) {
                before[0] = self.dice.pick(&left_out);
            }
            if !after.contains(&before[0]) && !before[1..].contains(&before[0]) {
                self.case.precedences.push((before, after));
            }
        }
    }

    /// Each job that the hidden plan leaves out gets a skip cost, or joins a group.
    fn add_choices(&mut self) {
        let (left_out, visited) = (self.left_out(), self.hidden.concat());
        let mut priced = self.dice.some_of(&self.case.jobs());
        for city in left_out {
            let partner = self.dice.pick(&visited);
            if self.dice.one_in(2) {
                priced.extend((!priced.contains(&city)).then_some(city));
            } else if let Some(group) = self.case.groups.iter_mut().find(|it| it[0] == partner) {
                group.push(city);
            } else {
                self.case.groups.push(vec![partner, city]);
            }
        }
        for city in priced {
            let cost = self.price() - if self.dice.one_in(6) { self.top } else { 0 };
            self.case.skip_costs.push((city, cost));
        }
    }

    /// Two lists of at most so many jobs, the first before the second in the hidden plan.
    fn ordered_lists(&mut self, most: usize) -> Option<(Vec<usize>, Vec<usize>)> {
        let route = match self.strays && self.dice.one_in(4) {
            true => self.dice.shuffled(self.case.jobs()),
            false => self.hidden[self.dice.below(self.hidden.len())].clone(),
        };
        let cut = (route.len() > 1).then(|| 1 + self.dice.below(route.len() - 1))?;
        let [before, after] = [&route[..cut], &route[cut..]].map(|part| {
            let mut cities = self.dice.shuffled(part.to_vec());
            cities.truncate(1 + self.dice.below(most));
            cities
        });
        Some((before, after))
    }

    fn price(&mut self) -> i64 {
        let ordinary = self.dice.number(2 * self.top);
        self.magnitudes.price(ordinary, self.dice)
    }

    fn cities(&self) -> Vec<usize> {
        (0..self.case.n).collect()
    }

    fn left_out(&self) -> Vec<usize> {
        let visited = self.hidden.concat();
        self.case.jobs().into_iter().filter(|job| !visited.contains(job)).collect()
    }

    fn hidden_arcs(&self) -> Vec<(usize, usize)> {
        let mut arcs = vec![];
        for (vehicle, route) in self.case.fleet().into_iter().zip(&self.hidden) {
            let back = route.first().copied().filter(|_| self.case.path.is_none());
            let (first, last) = vehicle.map_or((None, back), |it| (it.first, it.last));
            let cities: Vec<usize> = first.iter().chain(route).copied().chain(last).collect();
            arcs.extend(cities.windows(2).filter(|_| !route.is_empty()).map(|it| (it[0], it[1])));
        }
        arcs
    }
}
