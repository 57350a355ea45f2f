//! The moves of a sequence. Each looks at many changes around one place, makes one that raises the
//! energy by less than `most` if there is any, and returns by how much it did.

use super::Prices;
use super::sequence::{ABSENT, Sequence};
use crate::City;
use crate::routes::problem::{Moment, Stretch};
use crate::routes::tuning::{CHAIN_SWAPS, TIMED_CHAIN_SWAPS};

/// Consecutive stops that move as one.
#[derive(Clone, Copy)]
struct Piece {
    first: City,
    last: City,
    stretch: Stretch,
}

/// A swap that gains, but for its last new arc.
#[derive(Clone, Copy)]
struct Opening {
    cuts: [usize; 3],
    /// Of its new arcs.
    tails: [City; 3],
    gain: f64,
}

impl Sequence<'_> {
    /// Moves the stops at `from..to`, turned round or not, past up to `reach` stops either way. The
    /// stops that they pass are summed up one by one, so each place is judged in constant time.
    pub(super) fn slide(
        &mut self,
        (from, to): (usize, usize),
        turns: bool,
        reach: usize,
        most: f64,
    ) -> Option<f64> {
        let (mut lowest, mut highest) =
            (from.saturating_sub(reach).max(1), self.last().min(to + reach));
        let (mut turning, inside) = (0.0, from as u32..to as u32);
        for at in from..to {
            let stop = self.order[at] as usize;
            for &other in &self.limits.predecessors[stop] {
                let other = self.position[other as usize];
                if turns && inside.contains(&other) {
                    return None;
                }
                lowest = lowest.max(if other < inside.start { other as usize + 1 } else { 0 });
            }
            for &other in &self.limits.successors[stop] {
                let other = self.position[other as usize] as usize;
                highest = highest.min(if other >= to { other } else { usize::MAX });
            }
            if turns && at > from {
                let (one, other) = (self.order[at - 1], self.order[at]);
                turning += self.arc_energy(other, one) - self.arc_energy(one, other);
            }
            self.work += 4 + self.limits.successors[stop].len() as u64 / 2;
        }
        let piece = self.piece(from, to, turns);
        let (before, after) = (self.order[from - 1], self.order[to]);
        let taken_out = turning + self.arc_energy(before, after)
            - self.arc_energy(before, self.order[from])
            - self.arc_energy(self.order[to - 1], after)
            - self.time_energy(self.end);
        let mut best = (most - taken_out, None);
        self.try_later(piece, before, (from - 1, to), highest, &mut best);
        self.try_earlier(piece, after, (from, to), lowest, &mut best);
        let at = best.1?;
        if turns {
            self.reverse(from, to);
        }
        if at < from {
            self.exchange(at, from, to)
        } else {
            self.exchange(from, to, at)
        }
        Some(taken_out + best.0)
    }

    /// Tries the piece before each position after `next`, up to `highest`. The tour goes from
    /// `kept`, which holds `tail`, straight to `next`.
    #[inline(always)]
    fn try_later(
        &mut self,
        piece: Piece,
        mut tail: City,
        (kept, next): (usize, usize),
        highest: usize,
        best: &mut (f64, Option<usize>),
    ) {
        let (problem, is_timed) = (self.problem, self.problem.is_timed());
        let mut lead = if is_timed { self.lead(kept) } else { Moment::START };
        let floor = self.weights.end * self.window(0).earliest;
        for at in next + 1..=highest {
            let (passed, head) = (self.order[at - 1], self.order[at]);
            let mut change = self.put_between(passed, piece, head);
            self.work += 1;
            if is_timed {
                lead = lead.visit(problem.duration(tail, passed), self.window(passed));
                let placed = lead.pass(problem.duration(passed, piece.first), piece.stretch);
                // Later places are later still.
                if self.weights.warp * placed.warp + floor > best.0 && placed.warp > 0.0 {
                    return;
                }
                let end = placed.pass(problem.duration(piece.last, head), self.rest(at));
                (change, tail) = (change + self.time_energy(end), passed);
            }
            if change < best.0 {
                *best = (change, Some(at));
            }
        }
    }

    /// Tries the piece before each position before `gap`, down to `lowest`. The tour goes from
    /// before `gap` straight to `next`, which holds `head`.
    #[inline(always)]
    fn try_earlier(
        &mut self,
        piece: Piece,
        mut head: City,
        (gap, next): (usize, usize),
        lowest: usize,
        best: &mut (f64, Option<usize>),
    ) {
        let (problem, is_timed) = (self.problem, self.problem.is_timed());
        let mut rest = if is_timed { self.rest(next) } else { piece.stretch };
        let floor = self.weights.end * self.window(0).earliest;
        let soonest = piece.stretch.window.earliest + piece.stretch.duration;
        for at in (lowest..gap).rev() {
            let (tail, passed) = (self.order[at - 1], self.order[at]);
            let mut change = self.put_between(tail, piece, passed);
            self.work += 1;
            if is_timed {
                rest = Stretch::of(self.window(passed)).then(problem.duration(passed, head), rest);
                let warp = rest.warp + (soonest - rest.window.latest).max(0.0);
                if self.weights.warp * warp + floor > best.0 && warp > 0.0 {
                    return;
                }
                let placed =
                    self.lead(at - 1).pass(problem.duration(tail, piece.first), piece.stretch);
                let end = placed.pass(problem.duration(piece.last, passed), rest);
                (change, head) = (change + self.time_energy(end), passed);
            }
            if change < best.0 {
                *best = (change, Some(at));
            }
        }
    }

    #[inline(always)]
    fn put_between(&self, tail: City, piece: Piece, head: City) -> f64 {
        self.arc_energy(tail, piece.first) + self.arc_energy(piece.last, head)
            - self.arc_energy(tail, head)
    }

    #[inline]
    fn piece(&self, from: usize, to: usize, turns: bool) -> Piece {
        let stop = |step| self.order[if turns { to - 1 - step } else { from + step }];
        let mut stretch = Stretch::of(self.window(stop(0)));
        for step in (1..to - from).filter(|_| self.problem.is_timed()) {
            let travel = self.problem.duration(stop(step - 1), stop(step));
            stretch = stretch.then(travel, Stretch::of(self.window(stop(step))));
        }
        Piece { first: stop(0), last: stop(to - from - 1), stretch }
    }

    /// Swaps neighbouring stretches of any length, so that the arc out of the position `at` and one
    /// more give way to candidates. Where the third new arc is too dear, the next swap may take
    /// that out again (Lin and Kernighan's gain criterion, on reduced costs).
    pub(super) fn swap_chain(&mut self, mut at: usize, prices: &Prices, most: f64) -> Option<f64> {
        let mut made = [[0; 3]; CHAIN_SWAPS];
        let (mut total, mut depth) = (0.0, 0);
        let deepest = if self.problem.is_timed() { TIMED_CHAIN_SWAPS } else { CHAIN_SWAPS } - 1;
        let mut barred = [0; 2 * CHAIN_SWAPS];
        loop {
            let mut opening = None;
            if let Some(change) = self.swap_stretches(
                at,
                prices,
                most - total,
                &barred[..2 * depth],
                (depth < deepest).then_some(&mut opening),
            ) {
                return Some(total + change);
            }
            let Some(Opening { cuts, tails, .. }) = opening else { break };
            // The next swap takes an arc's cost back, but seldom a delay.
            let allowed = most - total + self.arc_energy(tails[2], self.order[at + 1]);
            let allowed = if self.problem.is_timed() { allowed } else { f64::INFINITY };
            let Some(change) = self.try_swap(cuts, allowed) else { break };
            (made[depth], total, at) =
                (cuts, total + change, self.position[tails[2] as usize] as usize);
            barred[2 * depth..][..2].copy_from_slice(&tails[..2]);
            depth += 1;
        }
        for &[from, middle, to] in made[..depth].iter().rev() {
            self.exchange(from, from + to - middle, to);
        }
        None
    }

    /// One swap that is below `most`. Failing that, notes the best one to go on from. No arc out
    /// of a barred stop gives way.
    #[inline]
    fn swap_stretches(
        &mut self,
        at: usize,
        prices: &Prices,
        most: f64,
        barred: &[City],
        mut opening: Option<&mut Option<Opening>>,
    ) -> Option<f64> {
        let scale = 1.0 / self.weights.arcs;
        let reduced = |this: &Self, at: usize| {
            let (tail, head) = (this.order[at - 1], this.order[at]);
            let prices = prices.tail[tail as usize] + prices.head[head as usize];
            this.arc_energy(tail, head) * scale - prices as f64
        };
        let (one, room) = (at + 1, most * scale.min(2.0));
        let freed = reduced(self, one) + room;
        for first in prices.leaving.of(self.order[at]) {
            let gain = freed - first.cost as f64;
            if gain <= 0.0 {
                break;
            }
            let two = self.place_of(first.city);
            self.work += 2;
            if two == one || two == ABSENT as usize || barred.contains(&self.order[two - 1]) {
                continue;
            }
            let freed = gain + reduced(self, two);
            for second in prices.leaving.of(self.order[two - 1]) {
                let gain = freed - second.cost as f64;
                if gain <= 0.0 {
                    break;
                }
                let three = self.place_of(second.city);
                self.work += 1;
                // The three places must follow each other round the tour.
                let cuts = match (one < two, two < three, three < one) {
                    _ if three == ABSENT as usize || three == one || three == two => continue,
                    (true, true, _) => [one, two, three],
                    (_, true, true) => [two, three, one],
                    (true, _, true) => [three, one, two],
                    _ => continue,
                };
                if barred.contains(&self.order[three - 1]) {
                    continue;
                }
                if let Some(change) = self.try_swap(cuts, most) {
                    return Some(change);
                }
                if let Some(opening) = &mut opening {
                    let gain = gain + reduced(self, three);
                    if opening.is_none_or(|best| gain > best.gain)
                        && !self.is_bound_across(cuts[0], cuts[1], cuts[2])
                    {
                        let tails = [one, two, three].map(|at| self.order[at - 1]);
                        **opening = Some(Opening { cuts, tails, gain });
                    }
                }
            }
        }
        None
    }

    /// The position of a stop as the head of an arc.
    #[inline(always)]
    fn place_of(&self, head: City) -> usize {
        if head == 0 { self.last() } else { self.position[head as usize] as usize }
    }

    #[inline]
    fn try_swap(&mut self, [from, middle, to]: [usize; 3], most: f64) -> Option<f64> {
        let arc =
            |tail: usize, head: usize| self.arc_energy(self.order[tail - 1], self.order[head]);
        let mut change = arc(from, middle) + arc(to, from) + arc(middle, to)
            - (arc(from, from) + arc(middle, middle) + arc(to, to));
        self.work += 1;
        if change - self.time_to_gain() >= most || self.is_bound_across(from, middle, to) {
            return None;
        }
        if self.problem.is_timed() {
            let visits = (middle..to).chain(from..middle);
            change += self.retime((from, to), visits, most - change)?;
        }
        self.exchange(from, middle, to);
        Some(change)
    }

    /// Whether a stop at `from..middle` must come before one at `middle..to`.
    #[inline]
    fn is_bound_across(&mut self, from: usize, middle: usize, to: usize) -> bool {
        let (own, lists, others) = if middle - from <= to - middle {
            (from..middle, &self.limits.successors, middle as u32..to as u32)
        } else {
            (middle..to, &self.limits.predecessors, from as u32..middle as u32)
        };
        self.order[own].iter().any(|&stop| {
            self.work += 1;
            lists[stop as usize].iter().any(|&it| others.contains(&self.position[it as usize]))
        })
    }

    /// What visiting these positions in place of `from..to` adds to the energy of time, unless
    /// that is `most` or more.
    #[inline]
    fn retime(
        &mut self,
        (from, to): (usize, usize),
        visits: impl Iterator<Item = usize>,
        most: f64,
    ) -> Option<f64> {
        let (mut moment, mut tail) = (self.lead(from - 1), self.order[from - 1]);
        let most_warp = (most + self.time_to_gain()) / self.weights.warp;
        for at in visits {
            let head = self.order[at];
            (moment, tail) =
                (moment.visit(self.problem.duration(tail, head), self.window(head)), head);
            self.work += 1;
            if moment.warp > most_warp {
                return None;
            }
        }
        let end = moment.pass(self.problem.duration(tail, self.order[to]), self.rest(to));
        Some(self.time_energy(end) - self.time_energy(self.end)).filter(|&change| change < most)
    }

    /// Turns a stretch round, so that a candidate takes the place of the arc out of `at`.
    pub(super) fn turn_stretch(&mut self, at: usize, prices: &Prices, most: f64) -> Option<f64> {
        let tail = self.order[at];
        let freed = self.arc_energy(tail, self.order[at + 1]);
        for candidate in prices.leaving.of(tail) {
            self.work += 1;
            let other = self.position[candidate.city as usize] as usize;
            let (from, to) = (at.min(other) + 1, at.max(other) + 1);
            if other == ABSENT as usize
                || to - from < 2
                || self.arc_energy(tail, candidate.city) >= freed + most
            {
                continue;
            }
            if let Some(change) = self.try_turn(from, to, most) {
                return Some(change);
            }
        }
        None
    }

    fn try_turn(&mut self, from: usize, to: usize, most: f64) -> Option<f64> {
        let arc = |this: &Self, tail, head| this.arc_energy(this.order[tail], this.order[head]);
        let freed = arc(self, from - 1, from) + arc(self, to - 1, to);
        let mut change = arc(self, from - 1, to - 1) + arc(self, from, to) - freed;
        // Inner arcs may get cheaper by turning, but seldom by much.
        let hopeless = most + self.time_to_gain() + 0.25 * freed;
        for at in from + 1..to {
            self.work += 2;
            let is_bound = |&it: &City| (from..at).contains(&(self.position[it as usize] as usize));
            if change > hopeless
                || self.limits.predecessors[self.order[at] as usize].iter().any(is_bound)
            {
                return None;
            }
            change += arc(self, at, at - 1) - arc(self, at - 1, at);
        }
        if self.problem.is_timed() {
            change += self.retime((from, to), (from..to).rev(), most - change)?;
        }
        (change < most).then(|| {
            self.reverse(from, to);
            change
        })
    }

    /// Where an absent stop adds least, if that is below `most`: how much, and at which position.
    /// It looks at the last `reach` places that the precedences allow.
    pub(super) fn best_place(
        &mut self,
        stop: City,
        most: f64,
        reach: usize,
    ) -> Option<(f64, usize)> {
        let limits = self.limits;
        if !limits.is_alive(stop) && !self.problem.is_needed(stop) {
            return None;
        }
        let (mut lowest, mut highest) = (1, self.last());
        let place =
            |it: City| Some(self.position[it as usize] as usize).filter(|_| self.visits(it));
        if self.problem.is_needed(stop) {
            // The lists imply the rest only while all needed stops are there.
            let needed = |it: &City| self.problem.is_needed(*it);
            lowest =
                limits.before.of(stop).filter(needed).filter_map(place).fold(0, usize::max) + 1;
            highest =
                limits.after.of(stop).filter(needed).filter_map(place).fold(highest, usize::min);
        }
        let (before, after) =
            (&limits.predecessors[stop as usize], &limits.successors[stop as usize]);
        lowest = before.iter().filter_map(|&it| place(it)).fold(lowest, |low, at| low.max(at + 1));
        highest = after.iter().filter_map(|&it| place(it)).fold(highest, usize::min);
        let piece = Piece { first: stop, last: stop, stretch: Stretch::of(self.window(stop)) };
        let (now, gain) = (self.time_energy(self.end), self.time_to_gain());
        let mut best = None;
        for at in (lowest..=highest).rev().take(reach) {
            let (tail, head) = (self.order[at - 1], self.order[at]);
            let most = best.map_or(most, |(change, _)| change);
            let mut change = self.put_between(tail, piece, head);
            self.work += 1;
            if self.problem.is_timed() && change - gain < most {
                let placed =
                    self.lead(at - 1).visit(self.problem.duration(tail, stop), self.window(stop));
                let end = placed.pass(self.problem.duration(stop, head), self.rest(at));
                change += self.time_energy(end) - now;
            }
            if change < most || best.is_none() && most == f64::INFINITY {
                best = Some((change, at));
            }
        }
        best
    }

    /// Takes out the stop `out`, puts the stop `into` where it adds least, or both. Neither may be
    /// needed, and no other stop of the second's group may be left.
    pub(super) fn choose(
        &mut self,
        out: Option<City>,
        into: Option<City>,
        most: f64,
    ) -> Option<f64> {
        let mut change = into.map_or(0.0, |stop| -self.skip_energy(stop));
        let was_at = out.map(|stop| self.position[stop as usize] as usize);
        if let Some((stop, at)) = out.zip(was_at) {
            let (tail, head) = (self.order[at - 1], self.order[at + 1]);
            change += self.skip_energy(stop)
                - self.put_between(tail, self.piece(at, at + 1, false), head);
            if self.problem.is_timed() {
                change += self.retime((at, at + 1), 0..0, f64::INFINITY)?;
            }
            if into.is_none() && change >= most {
                return None;
            }
            self.remove(at);
        }
        let Some(stop) = into else { return Some(change) };
        let place = self.best_place(stop, most - change, usize::MAX);
        match (place, out.zip(was_at)) {
            (Some((_, at)), _) => self.insert(at, stop),
            (None, Some((stop, at))) => self.insert(at, stop),
            (None, None) => {}
        }
        place.map(|(added, _)| change + added)
    }
}
