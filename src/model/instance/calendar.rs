//! The arithmetic of time among windows and breaks, forwards and backwards.
//!
//! All of it is monotone: who comes later never ends sooner. A call takes a few binary searches for
//! each window, and each break that forbids splitting, that the service has to pass by.

#[cfg(test)]
mod tests;

use super::Leeway;
use crate::base::refuse;
use crate::{Result, memory};

/// When a service may start. A city's windows are ascending and apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    pub earliest: f64,
    pub latest: f64,
}

impl Window {
    pub const ALWAYS: Self = Self { earliest: 0.0, latest: f64::INFINITY };
}

/// A time in which nothing happens, as the caller gave it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Break {
    pub from: f64,
    pub to: f64,
    pub may_split_service: bool,
}

impl Break {
    pub fn new(from: f64, to: f64, may_split_service: bool) -> Result<Self> {
        if !(from.is_finite() && to.is_finite() && from <= to) {
            refuse!("a break must go from a finite time to a later one, not from {from} to {to}");
        }
        Ok(Self { from, to, may_split_service })
    }
}

/// Breaks that overlap or touch, as one.
#[derive(Debug, Clone, Copy)]
struct Pause {
    from: f64,
    to: f64,
    may_split_service: bool,
    /// The working time since the first pause.
    worked: f64,
    /// The next pause that splits no service, this one included.
    next_closure: Option<u32>,
}

/// The breaks of one vehicle.
#[derive(Debug, Clone)]
pub(crate) struct Calendar {
    pauses: Vec<Pause>,
    pub leeway: Leeway,
}

/// One thing that a route does.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Activity<'a> {
    Travel(f64),
    Service(f64, &'a [Window]),
}

impl Calendar {
    pub fn new<'a>(breaks: impl Iterator<Item = &'a Break>, leeway: Leeway) -> Result<Self> {
        let mut breaks = memory::collect(breaks.filter(|given| given.from < given.to))?;
        breaks.sort_unstable_by(|one, other| one.from.total_cmp(&other.from));
        let mut pauses: Vec<Pause> = memory::with_capacity(breaks.len())?;
        for &Break { from, to, may_split_service } in breaks {
            if let Some(last) = pauses.last_mut().filter(|last| from <= last.to) {
                last.to = last.to.max(to);
                last.may_split_service &= may_split_service;
                continue;
            }
            let worked = pauses.last().map_or(0.0, |last| last.worked + (from - last.to));
            pauses.push(Pause { from, to, may_split_service, worked, next_closure: None });
        }
        let mut closure = None;
        for (index, pause) in pauses.iter_mut().enumerate().rev() {
            closure = if pause.may_split_service { closure } else { Some(index as u32) };
            pause.next_closure = closure;
        }
        Ok(Self { pauses, leeway })
    }

    /// When travel or service that begins at `time` ends, pausing in every break.
    #[inline]
    pub fn finish(&self, time: f64, duration: f64) -> f64 {
        if duration == 0.0 || self.pauses.is_empty() {
            return time + duration;
        }
        let (begin, ahead) = match self.pauses_ahead(time) {
            [pause, ahead @ ..] if pause.from <= time => (pause.to, ahead),
            ahead => (time, ahead),
        };
        let Some(next) = ahead.first() else { return begin + duration };
        let beyond = |pause: &Pause| begin + duration - next.from - (pause.worked - next.worked);
        let passed = ahead.partition_point(|pause| beyond(pause) > self.leeway.of(pause.from));
        let end = ahead[..passed].last().map_or(begin + duration, |last| last.to + beyond(last));
        ahead.get(passed).map_or(end, |pause| end.min(pause.from))
    }

    /// The inverse of [`finish`](Self::finish): the last time to begin, so as to end by `time`.
    #[inline]
    pub fn begin_by(&self, time: f64, duration: f64) -> f64 {
        if duration == 0.0 || self.pauses.is_empty() || time == f64::INFINITY {
            return time - duration;
        }
        let (end, behind) = match self.pauses_behind(time) {
            [behind @ .., pause] if time <= pause.to => (pause.from, behind),
            behind => (time, behind),
        };
        let Some(last) = behind.last() else { return end - duration };
        let before = |pause: &Pause| last.to - (end - duration) - (last.worked - pause.worked);
        let clear = behind.partition_point(|pause| before(pause) <= self.leeway.of(pause.to));
        let begin = behind.get(clear).map_or(end - duration, |first| first.from - before(first));
        behind[..clear].last().map_or(begin, |pause| begin.max(pause.to))
    }

    /// The time between two times that lies in no break.
    pub fn working_time(&self, from: f64, to: f64) -> f64 {
        let pauses = self.pauses_ahead(from).iter().take_while(|pause| pause.from < to);
        let paused: f64 = pauses.map(|pause| pause.to.min(to) - pause.from.max(from)).sum();
        (to - from - paused).max(0.0)
    }

    /// When service starts for one who arrives at `time`; `None` if no window is left.
    #[inline]
    pub fn earliest_service(&self, time: f64, duration: f64, windows: &[Window]) -> Option<f64> {
        let mut start = time;
        loop {
            let window = self.window_ahead(start, windows)?;
            start = self.clear_of_breaks(start.max(window.earliest), duration);
            if start <= self.leeway.above(window.latest) {
                return Some(start);
            }
        }
    }

    /// The first window that has not closed at `time`.
    #[inline]
    pub fn window_ahead(&self, time: f64, windows: &[Window]) -> Option<Window> {
        windows.get(windows.partition_point(|it| self.leeway.above(it.latest) < time)).copied()
    }

    /// The first start from `time` on that the breaks allow a service.
    #[inline]
    pub fn clear_of_breaks(&self, time: f64, duration: f64) -> f64 {
        let mut start = time;
        while let Some(pause) = self.pauses_ahead(start).first() {
            let Some(obstacle) = self.obstacle(pause, start, duration) else { break };
            start = obstacle.to;
        }
        start
    }

    /// The pause that forbids this start, given the first that is not over.
    #[inline]
    fn obstacle<'a>(&'a self, pause: &'a Pause, start: f64, duration: f64) -> Option<&'a Pause> {
        if duration == 0.0 {
            return (start > self.leeway.above(pause.from)).then_some(pause);
        }
        if start >= self.leeway.below(pause.from) {
            return Some(pause);
        }
        let closure = &self.pauses[pause.next_closure? as usize];
        (self.finish(start, duration) > closure.from).then_some(closure)
    }

    /// The pauses that are not over at `time`.
    #[inline]
    fn pauses_ahead(&self, time: f64) -> &[Pause] {
        &self.pauses[self.pauses.partition_point(|pause| pause.to <= time)..]
    }

    /// The pauses that began before `time`.
    #[inline]
    fn pauses_behind(&self, time: f64) -> &[Pause] {
        &self.pauses[..self.pauses.partition_point(|pause| pause.from < time)]
    }
}

/// Starts of a route that all take equally long so far: who starts at `start + x` has come this far
/// at `first + x`, up to `last`.
#[derive(Debug, Clone, Copy)]
struct Span {
    start: f64,
    first: f64,
    last: f64,
}

impl Span {
    fn elapsed(&self) -> f64 {
        self.first - self.start
    }
}

/// An activity that begins at `first + x`, up to `last`, ends at `end + x`.
struct Slot {
    first: f64,
    last: f64,
    end: f64,
}

/// Room for [`Calendar::best_start`], which a search keeps between calls.
#[derive(Debug, Clone, Default)]
pub(crate) struct Starts {
    spans: Vec<Span>,
    next: Vec<Span>,
}

impl Calendar {
    /// The earliest of the starts within the shift from which a route takes the least time, and that
    /// time; `None` if no start keeps all windows and the shift.
    ///
    /// The time of arrival is a function of the start whose pieces are flat or of slope 1. It is
    /// carried along the route. Of a flat piece, which is waiting, only the last start is kept.
    /// Each activity takes time in proportion to the breaks and windows that a start could meet.
    pub fn best_start<'a>(
        &self,
        shift: Window,
        route: impl IntoIterator<Item = Activity<'a>>,
        Starts { spans, next }: &mut Starts,
    ) -> Result<Option<(f64, f64)>> {
        let deadline = self.leeway.above(shift.latest);
        spans.clear();
        memory::push(
            spans,
            Span { start: shift.earliest, first: shift.earliest, last: f64::INFINITY },
        )?;
        for activity in route {
            next.clear();
            spans.iter().try_for_each(|&span| self.carry(span, activity, next))?;
            next.truncate(next.partition_point(|span| span.first <= deadline));
            std::mem::swap(spans, next);
        }
        let best = spans.iter().reduce(|best, span| {
            let is_shorter = span.elapsed() < best.elapsed() - self.leeway.of(span.first) / 2.0;
            if is_shorter { span } else { best }
        });
        Ok(best.map(|span| (span.start, span.elapsed())))
    }

    /// Adds what becomes of a span in one more activity.
    fn carry(&self, span: Span, activity: Activity, spans: &mut Vec<Span>) -> Result<()> {
        let mut time = span.first;
        while let Some(slot) = self.slot(time, activity) {
            let start = span.start + (slot.first.min(span.last) - span.first);
            let width = (slot.last.min(span.last) - slot.first).max(0.0);
            let carried = Span { start, first: slot.end, last: slot.end + width };
            self.append(carried, spans)?;
            if slot.last >= span.last {
                break;
            }
            time = span.last.min(slot.last + self.leeway.step(carried.last));
        }
        Ok(())
    }

    /// Keeps the list short: a span may replace the one before it, or continue it.
    fn append(&self, span: Span, spans: &mut Vec<Span>) -> Result<()> {
        let Some(before) = spans.last_mut() else { return memory::push(spans, span) };
        let touches = span.first - before.last <= 2.0 * self.leeway.step(span.first);
        let change = span.elapsed() - before.elapsed();
        if span.first <= before.first {
            *before = span;
        } else if touches && change.abs() <= self.leeway.of(span.first) / 2.0 {
            before.last = span.last;
        } else {
            memory::push(spans, span)?;
        }
        Ok(())
    }

    /// The first slot for an activity from `time` on.
    fn slot(&self, time: f64, activity: Activity) -> Option<Slot> {
        let (first, duration, mut last) = match activity {
            Activity::Travel(0.0) => {
                return Some(Slot { first: time, last: f64::INFINITY, end: time });
            }
            Activity::Travel(duration) => {
                let pause = self.pauses_ahead(time).first().filter(|pause| pause.from <= time);
                (pause.map_or(time, |pause| pause.to), duration, f64::INFINITY)
            }
            Activity::Service(duration, windows) => {
                let start = self.earliest_service(time, duration, windows)?;
                (start, duration, self.window_ahead(start, windows)?.latest)
            }
        };
        let end = self.finish(first, duration);
        if let Some(pause) = self.pauses_ahead(end).first() {
            last = last.min(first + (pause.from - end));
        }
        if let Some(pause) = self.pauses_ahead(first).first().filter(|_| duration > 0.0) {
            last = last.min(pause.from - self.leeway.step(end));
        }
        Some(Slot { first, last: last.max(first), end })
    }
}
