//! What is carried: demands, supplies, and pairs of a pickup and its delivery.

use super::Instance;
use crate::base::refuse;
use crate::{City, Result, memory};

/// The lists stay empty until a rule needs them.
#[derive(Default)]
pub(crate) struct Loads {
    /// Of every load and capacity; 0 until the first is given.
    pub dimensions: usize,
    /// `dimensions` numbers for one city after another.
    pub demands: Vec<f64>,
    pub supplies: Vec<f64>,
    pub pairs: Vec<Pair>,
}

pub(crate) struct Pair {
    pub pickup: City,
    pub delivery: City,
    /// Empty if the pair has none.
    pub load: Vec<f64>,
}

impl Loads {
    /// Empty if no city has a demand.
    pub fn demand(&self, city: usize) -> &[f64] {
        self.demands.get(city * self.dimensions..(city + 1) * self.dimensions).unwrap_or_default()
    }

    /// Empty if no city has a supply.
    pub fn supply(&self, city: usize) -> &[f64] {
        self.supplies.get(city * self.dimensions..(city + 1) * self.dimensions).unwrap_or_default()
    }

    /// Refuses `what` unless it has the dimensions of the loads and capacities so far, or none.
    pub(super) fn check_dimensions(&self, count: usize, what: impl Fn() -> String) -> Result<()> {
        let known = self.dimensions;
        if count != known && count != 0 && known != 0 {
            let unit = if count == 1 { "dimension" } else { "dimensions" };
            refuse!(
                "{} has {count} {unit}, but the other loads and capacities have {known}",
                what()
            );
        }
        Ok(())
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut pairs = memory::with_capacity(self.pairs.len())?;
        for pair in &self.pairs {
            pairs.push(Pair { load: memory::copy(&pair.load)?, ..*pair });
        }
        let (demands, supplies) = (memory::copy(&self.demands)?, memory::copy(&self.supplies)?);
        Ok(Self { dimensions: self.dimensions, demands, supplies, pairs })
    }
}

impl Instance<'_> {
    /// Sets what is brought to a city from the start of its route, with a number for each
    /// dimension, such as weight and volume. All loads and capacities have the same dimensions.
    pub fn set_demand(&mut self, city: usize, load: &[f64]) -> Result<&mut Self> {
        self.set_load(city, load, "demand", |loads| &mut loads.demands)
    }

    /// Sets what is taken from a city to the end of its route.
    pub fn set_supply(&mut self, city: usize, load: &[f64]) -> Result<&mut Self> {
        self.set_load(city, load, "supply", |loads| &mut loads.supplies)
    }

    /// Makes a plan visit both cities or neither, on one route and in this order, with the load on
    /// board between them. The load may be empty, and a city may be in several pairs.
    pub fn add_pair(&mut self, pickup: usize, delivery: usize, load: &[f64]) -> Result<&mut Self> {
        self.check_city(pickup).and(self.check_city(delivery))?;
        if pickup == delivery {
            refuse!("{} cannot be both the pickup and the delivery of a pair", self.label(pickup));
        }
        self.check_load(load, || {
            format!("the load from {} to {}", self.label(pickup), self.label(delivery))
        })?;
        let loads = &mut self.rules.loads;
        let (pickup, delivery) = (pickup as City, delivery as City);
        memory::push(&mut loads.pairs, Pair { pickup, delivery, load: memory::copy(load)? })?;
        loads.dimensions = loads.dimensions.max(load.len());
        Ok(self)
    }

    fn set_load(
        &mut self,
        city: usize,
        load: &[f64],
        what: &str,
        list: fn(&mut Loads) -> &mut Vec<f64>,
    ) -> Result<&mut Self> {
        self.check_city(city)?;
        let what = || format!("the {what} of {}", self.label(city));
        if load.is_empty() {
            refuse!("{} needs at least one number", what());
        }
        self.check_load(load, what)?;
        let (count, dimensions) = (self.size().saturating_mul(load.len()), load.len());
        let list = memory::filled_once(list(&mut self.rules.loads), 0.0, count)?;
        list[city * dimensions..][..dimensions].copy_from_slice(load);
        self.rules.loads.dimensions = dimensions;
        Ok(self)
    }

    fn check_load(&self, load: &[f64], what: impl Fn() -> String) -> Result<()> {
        if let Some(amount) = load.iter().find(|&amount| !(0.0..f64::INFINITY).contains(amount)) {
            refuse!("{} must be finite and not negative, not {amount}", what());
        }
        self.rules.loads.check_dimensions(load.len(), what)
    }
}
