//! The caller's problem: costs, constraints and names, exactly as given.

mod arcs;
mod calendar;
mod callback;
mod copy;
mod distances;
mod element;
mod fleet;
mod judge;
mod leeway;
mod loads;
mod matrix;
mod points;
mod rules;
mod source;
mod strokes;
mod times;
mod vehicle;
mod view;

use std::collections::BTreeSet;
use std::fmt;

pub(crate) use arcs::{ArcList, into_rows, row_starts};
pub(crate) use calendar::{Activity, Break, Calendar, Starts, Window};
pub(crate) use callback::Callback;
pub use element::Length;
pub(crate) use element::{Number, Sum};
pub(crate) use fleet::Fleet;
pub use fleet::NEXT_ROUTE;
pub(crate) use judge::RouteFigures;
pub use judge::{Evaluation, Parts, Violation};
pub(crate) use leeway::Leeway;
pub(crate) use loads::Loads;
pub use matrix::{Element, Matrix};
pub(crate) use matrix::{Grid, Range, Table, with_grid};
pub use points::Metric;
pub(crate) use points::{Distance, Points, Rounding};
pub(crate) use rules::{Rules, SetPrecedence};
pub(crate) use source::Source;
pub(crate) use times::{Times, Timing};
pub use vehicle::Vehicle;

use crate::Result;
use crate::base::refuse;

/// Cities cross the C ABI as `int32_t`, and a path adds one inside.
const MOST_CITIES: usize = i32::MAX as usize - 1;

/// Costs between cities, and what a tour must and must not do.
///
/// Any number of threads may solve one instance at once.
pub struct Instance<'a> {
    pub(crate) source: Source<'a>,
    /// The first and last city of an open path, where they are fixed.
    pub(crate) path: Option<(Option<usize>, Option<usize>)>,
    pub(crate) required: BTreeSet<(usize, usize)>,
    pub(crate) forbidden: BTreeSet<(usize, usize)>,
    /// Lists of cities that a tour must follow, in either direction. Only a file has them.
    pub(crate) chains: Vec<Vec<usize>>,
    pub(crate) rules: Rules,
    names: Option<Vec<String>>,
    pub(crate) first_number: usize,
}

impl Instance<'static> {
    /// An instance with its own copy of the matrix. NaN and minus infinity are refused.
    pub fn copied<T: Element>(matrix: Matrix<'_, T>) -> Result<Self> {
        Ok(Self::new(Source::Matrix(matrix.copy()?)))
    }

    /// An instance that takes over a row-major matrix of `n * n` cells.
    pub fn from_vec<T: Element>(n: usize, cells: Vec<T>) -> Result<Self> {
        Ok(Self::new(Source::Matrix(Table::from_vec(n, cells)?)))
    }
}

impl<'a> Instance<'a> {
    pub(crate) fn new(source: impl Into<Source<'a>>) -> Self {
        let (required, forbidden, chains, rules) = Default::default();
        Self {
            source: source.into(),
            path: None,
            required,
            forbidden,
            chains,
            rules,
            names: None,
            first_number: 0,
        }
    }

    /// With the path, the required arcs, the rules and the names of another instance.
    pub(crate) fn constrained_like(mut self, other: &Instance) -> Result<Self> {
        self.path = other.path;
        self.required.clone_from(&other.required);
        self.rules = other.rules.try_clone()?;
        self.names.clone_from(&other.names);
        self.first_number = other.first_number;
        Ok(self)
    }

    pub(crate) fn chain_edges(&self) -> impl Iterator<Item = [usize; 2]> {
        self.chains.iter().flat_map(|chain| chain.windows(2)).map(|ends| [ends[0], ends[1]])
    }

    /// An instance that reads the matrix where it lies. Only a column-major one is copied.
    pub fn borrowed<T: Element>(matrix: Matrix<'a, T>) -> Result<Self> {
        Ok(Self::new(Source::Matrix(matrix.borrow()?)))
    }

    /// The number of cities.
    pub fn size(&self) -> usize {
        self.source.size()
    }

    /// Asks for an open path in place of a cycle. An end that is `None` may be any city.
    pub fn set_path(&mut self, first: Option<usize>, last: Option<usize>) -> Result<&mut Self> {
        first.iter().chain(&last).try_for_each(|&city| self.check_city(city))?;
        if let Some(city) = first.filter(|_| first == last && self.size() > 1) {
            let city = self.label(city);
            refuse!(
                "a path cannot both start and end at {city}: for a round trip, set no path, and \
                 make it the depot"
            );
        }
        if let Some(depot) = self.rules.depot {
            refuse!("a path has no depot, but {} has been made one", self.label(depot));
        }
        self.path = Some((first, last));
        Ok(self)
    }

    /// The first and last city, as [`Vehicle::new`] takes them: a round trip's depot twice, or the
    /// ends of a path. Vehicles do not change them.
    pub fn ends(&self) -> (Option<usize>, Option<usize>) {
        self.path.unwrap_or((Some(self.depot()), Some(self.depot())))
    }

    /// Makes every tour go straight from one city to another.
    pub fn require_arc(&mut self, from: usize, to: usize) -> Result<&mut Self> {
        self.check_city(from).and(self.check_city(to))?;
        if from == to {
            refuse!("an arc from {} to itself cannot be required", self.label(from));
        }
        self.required.insert((from, to));
        Ok(self)
    }

    /// Keeps every tour from going straight from one city to another.
    pub fn forbid_arc(&mut self, from: usize, to: usize) -> Result<&mut Self> {
        self.check_city(from).and(self.check_city(to))?;
        self.forbidden.insert((from, to));
        Ok(self)
    }

    /// The cities' names, if they have any.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// Names the cities. Messages then use the names.
    pub fn set_names(&mut self, names: Vec<String>) -> Result<&mut Self> {
        if names.len() != self.size() {
            refuse!("{} names were given for {} cities", names.len(), self.size());
        }
        self.names = Some(names);
        Ok(self)
    }

    /// Makes messages count cities from 1, for people and languages that do. Arguments and
    /// results still count from 0.
    pub fn count_from_one_in_messages(&mut self) -> &mut Self {
        self.first_number = 1;
        self
    }

    /// The cost of an arc; `None` if it is missing or forbidden, or on the diagonal.
    pub fn cost(&self, from: usize, to: usize) -> Result<Option<Length>> {
        self.check_city(from).and(self.check_city(to))?;
        if from == to || self.forbidden.contains(&(from, to)) {
            return Ok(None);
        }
        self.source.cost(from, to)
    }

    pub(crate) fn check_city(&self, city: usize) -> Result<()> {
        if city >= self.size() {
            let (first, last) = (self.first_number, self.size() - 1 + self.first_number);
            let city = city.saturating_add(first);
            refuse!("city {city} is out of range: the cities are {first} to {last}");
        }
        Ok(())
    }

    /// How a message refers to a city.
    pub(crate) fn label(&self, city: usize) -> String {
        match &self.names {
            Some(names) => format!("city \"{}\"", names[city]),
            None => format!("city {}", city + self.first_number),
        }
    }

    pub(crate) fn arc_label(&self, from: usize, to: usize) -> String {
        format!("the arc from {} to {}", self.label(from), self.label(to))
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance").field("size", &self.size()).finish_non_exhaustive()
    }
}

pub(crate) fn check_size(n: usize) -> Result<()> {
    if !(1..=MOST_CITIES).contains(&n) {
        refuse!("the number of cities must be from 1 to {MOST_CITIES}, not {n}");
    }
    Ok(())
}
