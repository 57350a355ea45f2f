//! Which moves suit a problem, and whose turn it is.

use crate::model::options::Objective;
use crate::routes::plan::Plan;
use crate::routes::problem::{Problem, Timing};
use crate::routes::tuning::{self, Style};

/// For a plan that uses so many routes.
pub fn style_of(problem: &Problem, routes: usize) -> Style {
    let is_lone = problem.routes.len() == 1;
    match () {
        _ if problem.has_dues && !is_lone => tuning::PARALLEL_LINES,
        _ if problem.timing == Timing::Linear => tuning::LATENCY,
        _ if problem.has_dues && problem.objective == Objective::Penalty => tuning::TARDINESS,
        _ if problem.has_dues => tuning::PLANT,
        _ if problem.is_trimmed => tuning::TRIMMED_TOUR,
        _ if is_lone && problem.timing == Timing::None => tuning::TOUR,
        _ if is_lone => tuning::TIMED_TOUR,
        _ if problem.has_waiting => tuning::TIMED_ROUTES,
        _ if problem.jobs().len() > tuning::LONG_ROUTE * routes => tuning::LONG_ROUTES,
        _ if problem.has_unlike_vehicles() => tuning::UNLIKE_ROUTES,
        _ => tuning::SHORT_ROUTES,
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Move {
    Slide,
    SwapChain,
    Turn,
    Relocation,
    Exchange,
    Rebuild,
    Kick,
}

pub const MOVES: [Move; 7] = [
    Move::Slide,
    Move::SwapChain,
    Move::Turn,
    Move::Relocation,
    Move::Exchange,
    Move::Rebuild,
    Move::Kick,
];

/// The moves share work and not turns, since how long each takes depends on the rules.
#[derive(Default)]
pub struct Mix {
    /// What a step of each move is charged: the inverse of its share.
    rates: [f64; MOVES.len()],
    charged: [f64; MOVES.len()],
}

impl Mix {
    /// For a plan that is searched in this style.
    pub fn new(plan: &Plan, style: &Style) -> Self {
        let (problem, mut shares) = (plan.problem, style.moves);
        if problem.networks[0].is_symmetric && shares[Move::Rebuild as usize] < 1.0 {
            shares[Move::Turn as usize] = tuning::SYMMETRIC_TURNS;
        }
        if problem.has_choices() || problem.order.has_pairs() || !plan.unserved.is_empty() {
            let rebuilding = &mut shares[Move::Rebuild as usize];
            *rebuilding = rebuilding.max(tuning::LEAST_REBUILDING);
        }
        let charged = shares.map(|share| if share > 0.0 { 0.0 } else { f64::INFINITY });
        Self { rates: shares.map(f64::recip), charged }
    }

    #[inline]
    pub fn charge(&mut self, kind: Move, steps: usize) {
        self.charged[kind as usize] += self.rates[kind as usize] * steps as f64;
    }

    pub fn has(&self, kind: Move) -> bool {
        self.charged[kind as usize] < f64::INFINITY
    }

    /// Whether its moves ask for near stops, and whether for candidates.
    pub fn needs_lists(&self) -> [bool; 2] {
        let has_any = |kinds: &[Move]| kinds.iter().any(|&kind| self.has(kind));
        [
            has_any(&[Move::Relocation, Move::Exchange, Move::Rebuild, Move::Kick]),
            has_any(&[Move::SwapChain, Move::Turn]),
        ]
    }

    #[inline]
    pub fn next(&self) -> Move {
        let behind = |best: Move, next: Move| {
            if self.charged[next as usize] < self.charged[best as usize] { next } else { best }
        };
        MOVES.into_iter().fold(Move::Slide, behind)
    }
}
