//! Costs given by a function.

use std::sync::{Arc, Mutex, PoisonError};

use super::arcs::{check_arc, check_cost};
use super::{Instance, check_size};
use crate::{City, Result, memory};

pub(crate) struct Callback<'a> {
    pub(super) n: usize,
    pub(super) cost: Arc<dyn Fn(usize, usize) -> f64 + Send + Sync + 'a>,
    /// If not, only the thread that called the solver may call it.
    pub thread_safe: bool,
    /// The arcs that the caller expects in good tours.
    pub candidates: Vec<(City, City)>,
}

impl<'a> Instance<'a> {
    /// An instance whose cost from `i` to `j` is `cost(i, j)`, called from any of a solve's threads.
    ///
    /// It must give the same cost each time, and is never asked for `i == j`. Infinity means "no
    /// such arc". NaN or minus infinity ends the solve with an error that names the arc.
    pub fn from_fn(
        n: usize,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Result<Self> {
        Self::from_callback(n, cost, true)
    }

    /// Like [`from_fn`](Self::from_fn), for a function with state, such as a cache. Only the
    /// thread that asks for a solve calls it.
    pub fn from_fn_mut(
        n: usize,
        cost: impl FnMut(usize, usize) -> f64 + Send + 'a,
    ) -> Result<Self> {
        let cost = Mutex::new(cost);
        let locked = move |from, to| cost.lock().unwrap_or_else(PoisonError::into_inner)(from, to);
        Self::from_callback(n, locked, false)
    }

    pub(crate) fn from_callback(
        n: usize,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
        thread_safe: bool,
    ) -> Result<Self> {
        check_size(n)?;
        let (cost, candidates) = (Arc::new(cost), Vec::new());
        Ok(Self::new(Callback { n, cost, thread_safe, candidates }))
    }

    /// Names `(from, to)` arcs that good tours are likely to use, 5 to 10 out of each city, in
    /// place of any named before. A large instance given by a function then skips its own search
    /// for them; other instances have no use for them. A tour may still use any arc.
    pub fn set_candidates(
        &mut self,
        arcs: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<&mut Self> {
        let mut candidates = Vec::new();
        for (from, to) in arcs {
            check_arc("the candidate arc", from, to, self.size())?;
            memory::push(&mut candidates, (from as City, to as City))?;
        }
        if let Some(callback) = self.source.callback_mut() {
            callback.candidates = candidates;
        }
        Ok(self)
    }
}

impl Callback<'_> {
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self { cost: self.cost.clone(), candidates: memory::copy(&self.candidates)?, ..*self })
    }

    pub fn size(&self) -> usize {
        self.n
    }

    #[inline]
    pub fn cost(&self, from: usize, to: usize) -> Result<f64> {
        check_cost(from, to, (self.cost)(from, to))
    }
}
