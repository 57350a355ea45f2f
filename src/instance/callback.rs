//! Costs given by a function.

use super::{Instance, Number, Source, check_size};
use crate::Result;
use crate::error::refuse;

pub(crate) struct Callback<'a> {
    n: usize,
    cost: Box<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    /// If not, only the thread that called the solver may call it.
    pub thread_safe: bool,
}

impl<'a> Instance<'a> {
    /// An instance whose cost from `i` to `j` is `cost(i, j)`. Infinity means "no such arc".
    pub fn from_fn(
        n: usize,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Result<Self> {
        Self::from_callback(n, cost, true)
    }

    pub(crate) fn from_callback(
        n: usize,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
        thread_safe: bool,
    ) -> Result<Self> {
        check_size(n)?;
        Ok(Self::new(Source::Callback(Callback { n, cost: Box::new(cost), thread_safe })))
    }
}

impl Callback<'_> {
    pub fn size(&self) -> usize {
        self.n
    }

    pub fn cost(&self, from: usize, to: usize) -> Result<f64> {
        let cost = (self.cost)(from, to);
        if !cost.is_cost() {
            refuse!("the cost from city {from} to city {to} (counted from 0) is {cost}");
        }
        Ok(cost)
    }
}
