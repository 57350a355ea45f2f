//! A problem as a user would state it. All numbers are integers, so that the oracle is exact.

use std::fmt;

/// A route for each vehicle, without its ends. With no vehicles, the tour is the only route.
pub type Plan = Vec<Vec<usize>>;
/// Row by row, with `None` for a missing arc.
pub type Cells = Vec<Option<i64>>;

pub const NO_LIMIT: i64 = i64::MAX / 8;

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Form {
    #[default]
    Integers,
    Floats,
    Arcs,
    Callback,
    /// Where each city is entered and left, in a plane with Manhattan distances.
    Points(Vec<[i64; 4]>),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Objective {
    #[default]
    Length,
    Makespan,
    Duration,
    Penalty,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Break {
    pub from: i64,
    pub to: i64,
    pub may_split: bool,
}

#[derive(Clone, Default, PartialEq)]
pub struct Vehicle {
    pub count: usize,
    pub first: Option<usize>,
    pub last: Option<usize>,
    pub capacity: Option<Vec<i64>>,
    pub shift: Option<(i64, i64)>,
    pub max_length: Option<i64>,
    pub fixed_cost: i64,
    pub must_be_used: bool,
    pub allowed: Option<Vec<usize>>,
    pub breaks: Vec<Break>,
    pub costs: Option<Cells>,
    pub travel: Option<Cells>,
    pub services: Option<Vec<i64>>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Case {
    pub n: usize,
    /// The library sees every number but the weights divided by this.
    pub divisor: f64,
    /// No window or break that matters lies before this time.
    pub origin: i64,
    pub form: Form,
    pub objective: Objective,
    pub costs: Cells,
    pub travel: Option<Cells>,
    /// The time for a unit of cost: one over the speed.
    pub pace: Option<i64>,
    pub path: Option<(Option<usize>, Option<usize>)>,
    pub depot: Option<usize>,
    pub required: Vec<(usize, usize)>,
    pub forbidden: Vec<(usize, usize)>,
    pub precedences: Vec<(Vec<usize>, Vec<usize>)>,
    pub groups: Vec<Vec<usize>>,
    pub skip_costs: Vec<(usize, i64)>,
    /// A city, its earliest and its latest start. A city may have several.
    pub windows: Vec<(usize, i64, i64)>,
    pub services: Vec<(usize, i64)>,
    /// A city, its time and its weight.
    pub dues: Vec<(usize, i64, i64)>,
    pub breaks: Vec<Break>,
    pub vehicles: Vec<Vehicle>,
    pub demands: Vec<(usize, Vec<i64>)>,
    pub supplies: Vec<(usize, Vec<i64>)>,
    pub pairs: Vec<(usize, usize, Vec<i64>)>,
    pub start: Option<Plan>,
    pub partial: Option<Plan>,
}

impl Case {
    pub fn real(&self, number: i64) -> f64 {
        if number >= NO_LIMIT { f64::INFINITY } else { number as f64 / self.divisor }
    }

    /// The vehicle of each route.
    pub fn fleet(&self) -> Vec<Option<&Vehicle>> {
        if self.vehicles.is_empty() {
            return vec![None];
        }
        self.vehicles.iter().flat_map(|it| std::iter::repeat_n(Some(it), it.count)).collect()
    }

    pub fn is_job(&self, city: usize) -> bool {
        self.vehicles.iter().all(|it| it.first != Some(city) && it.last != Some(city))
    }

    pub fn jobs(&self) -> Vec<usize> {
        (0..self.n).filter(|&city| self.is_job(city)).collect()
    }

    pub fn dimensions(&self) -> usize {
        let loads = self.demands.iter().chain(&self.supplies).map(|entry| &entry.1);
        loads.chain(self.pairs.iter().map(|pair| &pair.2)).map(Vec::len).max().unwrap_or(0)
    }

    /// Where a tour with no vehicles starts. A round trip that only makes choices has no such city.
    pub fn first_city(&self) -> Option<usize> {
        self.path.map_or(self.depot.or(self.is_ordered().then_some(0)), |ends| ends.0)
    }

    pub fn is_ordered(&self) -> bool {
        self.objective != Objective::Length
            || self.has_times()
            || !self.precedences.is_empty()
            || !self.pairs.is_empty()
    }

    /// Whether an order can cost more than its arcs, or be refused. Times alone cannot do that.
    pub fn has_order_rules(&self) -> bool {
        self.objective != Objective::Length
            || !(self.precedences.is_empty() && self.pairs.is_empty())
            || self.windows.iter().any(|&(_, _, latest)| latest < NO_LIMIT)
            || self.dues.iter().any(|&(_, _, weight)| weight > 0)
    }

    fn has_times(&self) -> bool {
        self.travel.is_some()
            || !self.breaks.is_empty()
            || self.windows.iter().any(|&(_, earliest, latest)| earliest > 0 || latest < NO_LIMIT)
            || self.services.iter().any(|&(_, duration)| duration > 0)
            || self.dues.iter().any(|&(_, _, weight)| weight > 0)
    }
}

/// What a list says of a city.
pub fn entry<T>(list: &[(usize, T)], city: usize) -> Option<&T> {
    list.iter().find(|entry| entry.0 == city).map(|entry| &entry.1)
}

/// Prints only the fields that are set, so that a failure is short.
macro_rules! debug_what_is_set {
    ($name:ident: $($field:ident)*) => {
        impl fmt::Debug for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                let (unset, mut fields) = (Self::default(), Vec::new());
                $(if self.$field != unset.$field {
                    fields.push(format!("{}: {:?}", stringify!($field), self.$field));
                })*
                write!(formatter, "{{ {} }}", fields.join(", ").replace("Some", ""))
            }
        }
    };
}

debug_what_is_set!(Vehicle: count first last capacity shift max_length fixed_cost must_be_used
    allowed breaks costs travel services);
debug_what_is_set!(Case: n divisor form objective costs travel pace path depot required forbidden
    precedences groups skip_costs windows services dues breaks vehicles demands supplies pairs start
    partial);
