//! The moves. Each proposes many changes around one place, and makes one that raises the energy by
//! less than a limit if there is any. None knows a resource.

mod exchange;
mod relocation;
mod slide;
mod swap_chain;
mod turn;

use super::Search;
use super::mix::{MOVES, Move};
use crate::routes::plan::Gauge;
use crate::routes::tuning;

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

impl<'p> Search<'p> {
    /// Tries the move whose turn it is, and says whether the plan has changed.
    #[inline]
    pub(super) fn try_move(&mut self, route: usize, at: usize, temperature: f64) -> bool {
        let (kind, before) = (self.mix.next(), self.plan.steps);
        let heat = -temperature * (1.0 - self.random.fraction()).ln();
        let is_made = self.try_kind(kind, route, at, heat);
        self.mix.charge(kind, self.plan.steps - before);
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
        let gauge = self.plan.gauge(route, rate);
        let limit =
            heat * self.scales.step * if self.style.heats_by_lateness { rate } else { self.rate };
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

    /// Mostly little, and now and then a great deal (after Subramanian and Farias 2017).
    #[inline]
    fn draw_leniency(&mut self) -> f64 {
        let problem = self.plan.problem;
        if !(problem.has_dues || problem.is_time_driven() && problem.has_waiting) {
            return 0.0;
        }
        self.style.leniency * self.scales.step / (1.0 - self.random.fraction())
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
            2..=4 => most.min(from + 1 + (bits as usize & 0xffff) % tuning::LONGEST_BLOCK),
            _ => most.min(from + 1 + (bits | 1 << 20).trailing_zeros() as usize),
        }
    }
}
