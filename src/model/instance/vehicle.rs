//! A vehicle, or a machine, as the caller describes it.

use std::sync::Arc;

use super::{Break, Instance, Window};
use crate::base::refuse;
use crate::{Result, memory};

/// A vehicle or a machine, for [`Instance::add_vehicles`]. Its copies share their long lists.
///
/// ```
/// let mut round = atsp::Instance::from_fn(4, |i, j| i.abs_diff(j) as f64)?;
/// let mut van = atsp::Vehicle::new(Some(0), Some(0));
/// van.set_capacity(&[10.0])?;
/// round.add_vehicles(&van, 2)?.set_demand(2, &[7.0])?.set_demand(3, &[5.0])?;
///
/// let plan = atsp::evaluate(&round, &[1, atsp::NEXT_ROUTE, 2, 3], &atsp::Options::new())?;
/// assert_eq!((plan.length(), plan.violations()[0].amount()), (8.0, 2.0));
/// # Ok::<(), atsp::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Vehicle {
    pub(crate) first: Option<usize>,
    pub(crate) last: Option<usize>,
    /// Empty for no limit.
    pub(crate) capacity: Vec<f64>,
    pub(crate) shift: Window,
    pub(crate) max_length: f64,
    pub(crate) fixed_cost: f64,
    pub(crate) must_be_used: bool,
    /// Ascending.
    pub(crate) allowed: Option<Arc<Vec<usize>>>,
    pub(crate) breaks: Vec<Break>,
    /// Instances with costs and forbidden arcs alone, and never a function.
    pub(crate) costs: Option<Arc<Instance<'static>>>,
    pub(crate) travel_times: Option<Arc<Instance<'static>>>,
    pub(crate) service_times: Option<Arc<Vec<f64>>>,
}

impl Vehicle {
    /// A vehicle that goes from one city to another, or to the same. These cities are then no jobs.
    /// An end that is `None` is open: the route starts at its first job, or ends at its last.
    pub fn new(first: Option<usize>, last: Option<usize>) -> Self {
        Self {
            first,
            last,
            capacity: Vec::new(),
            shift: Window::ALWAYS,
            max_length: f64::INFINITY,
            fixed_cost: 0.0,
            must_be_used: false,
            allowed: None,
            breaks: Vec::new(),
            costs: None,
            travel_times: None,
            service_times: None,
        }
    }

    /// Sets the most that may be on board, in each dimension of the loads. Infinity is no limit.
    pub fn set_capacity(&mut self, capacity: &[f64]) -> Result<&mut Self> {
        if let Some(amount) = capacity.iter().find(|amount| amount.is_nan() || **amount < 0.0) {
            refuse!("a vehicle's capacity must be 0 or more, not {amount}");
        }
        self.capacity = memory::copy(capacity)?;
        Ok(self)
    }

    /// Makes the route start at `start` or later, and end by `end`. Either may be infinite.
    pub fn set_shift(&mut self, start: f64, end: f64) -> Result<&mut Self> {
        if !(start < f64::INFINITY && start.max(0.0) <= end) {
            refuse!("a vehicle's shift, from {start} to {end}, holds no time");
        }
        self.shift = Window { earliest: start.max(0.0), latest: end };
        Ok(self)
    }

    /// Limits the sum of the costs of the route's arcs. Infinity is no limit.
    pub fn set_max_length(&mut self, length: f64) -> Result<&mut Self> {
        if length.is_nan() || length < 0.0 {
            refuse!("a vehicle's max_length must be 0 or more, not {length}");
        }
        self.max_length = length;
        Ok(self)
    }

    /// Sets what is added to any objective if the vehicle has a job.
    pub fn set_fixed_cost(&mut self, cost: f64) -> Result<&mut Self> {
        if !(0.0..f64::INFINITY).contains(&cost) {
            refuse!("a vehicle's fixed cost must be finite and not negative, not {cost}");
        }
        self.fixed_cost = cost;
        Ok(self)
    }

    /// Sets whether the vehicle must have at least one job.
    pub fn set_must_be_used(&mut self, must_be_used: bool) -> Result<&mut Self> {
        self.must_be_used = must_be_used;
        Ok(self)
    }

    /// Lets the vehicle serve only these cities. Its ends need not be among them.
    pub fn set_allowed(&mut self, cities: &[usize]) -> Result<&mut Self> {
        let mut allowed = memory::copy(cities)?;
        allowed.sort_unstable();
        allowed.dedup();
        self.allowed = Some(Arc::new(allowed));
        Ok(self)
    }

    /// Adds a break that holds beside the instance's: see [`Instance::add_break`].
    pub fn add_break(&mut self, from: f64, to: f64, may_split_service: bool) -> Result<&mut Self> {
        memory::push(&mut self.breaks, Break::new(from, to, may_split_service)?)?;
        Ok(self)
    }

    /// Takes this vehicle's costs from another instance. They are copied, a function into a matrix.
    /// The vehicle cannot use an arc that `costs` lacks.
    pub fn set_costs(&mut self, costs: &Instance) -> Result<&mut Self> {
        self.costs = Some(Arc::new(costs.copy_costs()?));
        Ok(self)
    }

    /// Takes this vehicle's travel times from the costs of another instance, likewise.
    pub fn set_travel_times(&mut self, times: &Instance) -> Result<&mut Self> {
        self.travel_times = Some(Arc::new(times.copy_costs()?));
        Ok(self)
    }

    /// Sets how long this vehicle serves each city, in place of the instance's service times.
    pub fn set_service_times(&mut self, durations: &[f64]) -> Result<&mut Self> {
        if let Some(duration) = durations.iter().find(|&it| !(0.0..f64::INFINITY).contains(it)) {
            refuse!("a vehicle's service times must be finite and not negative, not {duration}");
        }
        self.service_times = Some(Arc::new(memory::copy(durations)?));
        Ok(self)
    }

    pub(crate) fn may_serve(&self, city: usize) -> bool {
        self.allowed.as_ref().is_none_or(|allowed| allowed.binary_search(&city).is_ok())
    }

    /// Whether its route ends on arriving back at its first city.
    pub(crate) fn returns(&self) -> bool {
        self.first.is_some() && self.first == self.last
    }

    /// Whether it has a rule of time of its own.
    pub(crate) fn is_timed(&self) -> bool {
        self.shift != Window::ALWAYS
            || !self.breaks.is_empty()
            || self.travel_times.is_some()
            || self.service_times.is_some()
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            capacity: memory::copy(&self.capacity)?,
            allowed: self.allowed.clone(),
            breaks: memory::copy(&self.breaks)?,
            costs: self.costs.clone(),
            travel_times: self.travel_times.clone(),
            service_times: self.service_times.clone(),
            ..*self
        })
    }
}
