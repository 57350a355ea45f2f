//! The scales of a case's numbers. Every total stays below 2⁵³, so a double can tell any two apart.

use super::Dice;
use crate::oracle::Objective;

const UNIX_TIME: i64 = 1_800_000_000;
const JULIAN_DAY: i64 = 2_461_000;
const HUGE: i64 = 600_000_000_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Mix {
    Even,
    /// Every arc and price is near 10¹⁵, and they differ in their last digits.
    AllHuge,
    /// Arcs of any order of magnitude.
    WideArcs,
    /// Skip costs and fixed costs of any order of magnitude, beside tiny arcs.
    WidePrices,
    WideWeights,
}

#[derive(Clone, Copy)]
pub struct Magnitudes {
    pub divisor: f64,
    pub origin: i64,
    mix: Mix,
    has_small_times: bool,
}

impl Magnitudes {
    pub fn random(is_extreme: bool, objective: Objective, dice: &mut Dice) -> Self {
        let calendar = |zero: i64, parts: i64| (parts as f64, zero * parts, Mix::Even);
        let (divisor, origin, mix) = match is_extreme.then(|| dice.below(8)) {
            None => (dice.pick(&[1.0, 1.0, 10.0, 7.0]), 0, Mix::Even),
            Some(0) => calendar(UNIX_TIME, dice.pick(&[1, 10, 1000])),
            Some(1) => calendar(JULIAN_DAY, dice.pick(&[24, 1440, 86_400])),
            Some(2) => (dice.pick(&[1e6, 1e9, 1e-9]), 0, Mix::Even),
            Some(3) => (1.0, 0, Mix::AllHuge),
            Some(4) => (dice.pick(&[1.0, 100.0]), 0, Mix::WideArcs),
            Some(5) => (dice.pick(&[1.0, 100.0]), 0, Mix::WideWeights),
            Some(_) => (dice.pick(&[1.0, 100.0]), 0, Mix::WidePrices),
        };
        // Whole times near 10¹⁵ are exact, but the leeway of decimal ones exceeds their last digit.
        let has_small_times = objective == Objective::Duration || divisor != 1.0 || dice.one_in(2);
        Self { divisor, origin, mix, has_small_times }
    }

    pub fn has_huge_arcs(&self) -> bool {
        matches!(self.mix, Mix::AllHuge | Mix::WideArcs)
    }

    pub fn needs_travel_times(&self) -> bool {
        self.has_huge_arcs() && self.has_small_times
    }

    pub fn arc(&self, ordinary: i64, dice: &mut Dice) -> i64 {
        match self.mix {
            Mix::AllHuge => HUGE + ordinary,
            Mix::WideArcs if dice.one_in(2) => self.wide(dice) + ordinary,
            _ => ordinary,
        }
    }

    pub fn price(&self, ordinary: i64, dice: &mut Dice) -> i64 {
        match self.mix {
            Mix::AllHuge if dice.one_in(2) => HUGE + ordinary,
            Mix::WidePrices => self.wide(dice) + ordinary,
            _ => ordinary,
        }
    }

    pub fn weight(&self, dice: &mut Dice) -> i64 {
        match self.mix {
            Mix::WideWeights => 10_i64.pow(dice.below(10) as u32),
            // Lateness of 10¹⁵ would add up to more than a double can hold.
            _ if self.has_huge_arcs() && !self.has_small_times => 0,
            _ => dice.number(4),
        }
    }

    fn wide(&self, dice: &mut Dice) -> i64 {
        let digits = if self.divisor == 1.0 { 15 } else { 12 };
        (1 + dice.number(5)) * 10_i64.pow(dice.below(digits) as u32)
    }
}
