//! The moves. Each proposes many changes around one place, and makes one that raises the energy by
//! less than a limit if there is any. None knows a resource.

mod exchange;
mod relocation;
mod slide;
mod swap_chain;
mod turn;

use super::Search;
use crate::routes::plan::Gauge;
use crate::routes::problem::Timing;
use crate::routes::tuning::{self, tune};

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

const MOVES: [Move; 7] = [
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

/// One attempt at a move.
#[derive(Clone, Copy)]
pub struct Attempt<'p> {
    pub route: usize,
    /// The position whose leg onwards is to go.
    pub at: usize,
    /// The rise in energy that is too much.
    pub limit: f64,
    /// The energy of a unit of size there.
    pub rate: f64,
    pub gauge: Gauge<'p>,
    /// By how much the legs may grow beyond what their energy allows. Where time counts, they tell
    /// only roughly what a change is worth, and a longer way can be the better.
    pub leniency: f64,
}

impl Mix {
    /// The shares are by [`Move`].
    pub fn new(shares: [f64; MOVES.len()]) -> Self {
        let charged = shares.map(|share| if share > 0.0 { 0.0 } else { f64::INFINITY });
        Self { rates: shares.map(f64::recip), charged }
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
    fn next(&self) -> Move {
        let behind = |best: Move, next: Move| {
            if self.charged[next as usize] < self.charged[best as usize] { next } else { best }
        };
        MOVES.into_iter().fold(Move::Slide, behind)
    }
}

impl<'p> Search<'p> {
    /// Tries the move whose turn it is, and says whether the plan has changed.
    #[inline]
    pub(super) fn try_move(&mut self, route: usize, at: usize, temperature: f64) -> bool {
        let (kind, before) = (self.mix.next(), self.plan.steps);
        let heat = -temperature * (1.0 - self.random.fraction()).ln();
        let is_made = self.try_kind(kind, route, at, heat);
        self.mix.charged[kind as usize] +=
            self.mix.rates[kind as usize] * (self.plan.steps - before) as f64;
        is_made
    }

    /// Tries each move for a strict gain.
    pub(super) fn improve_at(&mut self, route: usize, at: usize, may_rebuild: bool) -> bool {
        let kinds = &MOVES[..Move::Rebuild as usize + usize::from(may_rebuild)];
        kinds
            .iter()
            .any(|&kind| self.mix.has(kind) && self.try_kind(kind, route, at, -tuning::LEAST_GAIN))
    }

    /// `heat` is the limit in steps.
    fn try_kind(&mut self, kind: Move, route: usize, at: usize, heat: f64) -> bool {
        self.plan.steps += 12;
        let rate = self.rate_at(route, at);
        let (gauge, limit) =
            (self.plan.gauge(route, rate), heat * self.scales.step * self.heat_rate(rate));
        let attempt = Attempt { route, at, limit, rate, gauge, leniency: self.draw_leniency() };
        match kind {
            Move::Slide => self.slide(attempt),
            Move::SwapChain => self.swap_chain(attempt),
            Move::Turn => self.turn(attempt),
            Move::Relocation => self.relocate(attempt),
            Move::Exchange => self.exchange(attempt),
            Move::Rebuild => self.rebuild(route, at, limit),
            Move::Kick => self.kick(attempt),
        }
    }

    /// What temperatures are measured by. A delay costs more the more jobs are late after it, but
    /// most changes among batches delay none.
    #[inline]
    fn heat_rate(&self, rate: f64) -> f64 {
        let power = tune!(
            "POWER",
            if self.plan.problem.objective == crate::model::options::Objective::Penalty {
                1.0
            } else {
                0.0
            }
        );
        if power == 1.0 { rate } else { self.rate * (rate / self.rate).powf(power) }
    }

    /// Mostly little, and now and then a great deal (after Subramanian and Farias 2017).
    #[inline]
    fn draw_leniency(&mut self) -> f64 {
        let problem = self.plan.problem;
        if !(problem.has_dues || problem.is_time_driven() && problem.has_waiting) {
            return 0.0;
        }
        tune!("LEN", tuning::LENIENCIES[usize::from(problem.timing == Timing::Linear)])
            * self.scales.step
            / (1.0 - self.random.fraction())
    }

    /// By how much the legs of a route may grow in a change that is to stay below `limit`.
    #[inline(always)]
    fn room(&self, attempt: &Attempt, limit: f64) -> f64 {
        (limit + self.plan.relief(attempt.route)) / attempt.rate + attempt.leniency
    }

    /// The end of a piece that begins at a position: mostly after few stops, and now and then
    /// where its batch ends, at the first leg that is no shorter than the one into it.
    #[inline]
    fn piece_end(&mut self, attempt: &Attempt, route: usize, from: usize) -> usize {
        let (bits, own) = (self.random.bits(), &self.plan.routes[route]);
        if !self.plan.problem.has_dues {
            return own.last().min(from + 1 + (bits | 1 << 20).trailing_zeros() as usize);
        }
        let most = own.last().min(from + tuning::LONGEST_PIECE);
        match bits >> 61 {
            0 | 1 => {
                let entry = tuning::BATCH_SHARE * attempt.gauge.of(own.legs[from]);
                (from + 1..most).find(|&at| attempt.gauge.of(own.legs[at]) >= entry).unwrap_or(most)
            }
            2..=4 => most.min(from + 1 + (bits as usize & 0xffff) % tune!("BLOCK", 16.0) as usize),
            _ => most.min(from + 1 + (bits | 1 << 20).trailing_zeros() as usize),
        }
    }
}
