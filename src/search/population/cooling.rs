//! What a population's variety is worth: less in each generation (Maekawa and others, 1996).

use crate::run::tuning;

pub(super) struct Cooling {
    /// As a share of the regret.
    pub temperature: f64,
    /// Whether variety has ceased to matter, and only the best members are worth more work.
    pub is_cold: bool,
    cities: usize,
}

impl Cooling {
    pub fn new(cities: usize, temperature: f64) -> Self {
        Self { temperature, is_cold: false, cities }
    }

    /// Cools as in `pace` generations, after one with so many improvements in each mating.
    pub fn advance(&mut self, pace: f64, improvements: f64) {
        self.temperature *=
            1.0 - (pace * tuning::cooling_rate(self.cities)).min(tuning::FASTEST_COOLING);
        let is_quiet = improvements < pace * tuning::QUIET_MATING * self.cities as f64;
        self.is_cold |= is_quiet && self.temperature < tuning::COLD;
    }

    /// About how many generations of all members the rest of the search is worth.
    pub fn generations_to_come(&self) -> f64 {
        let warm = (self.temperature / tuning::COLD).ln() / tuning::cooling_rate(self.cities);
        warm.max(0.0) + tuning::COLD_GENERATIONS
    }
}
