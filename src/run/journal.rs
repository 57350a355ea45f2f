//! The record of a solve's phases, and the log that shows it as it grows.
//!
//! A phase lasts until the next begins, so the times add up to the solve's, and a solve of one
//! phase never reads the clock for them.

use std::cell::{Cell, RefCell};

use crate::StopReason;
use crate::base::Clock;
use crate::model::options::LogFn;
use crate::problem::gap;

/// The seconds between two lines of the log within one phase.
const LOG_INTERVAL: f64 = 1.0;

/// A stretch of a solve that was spent on one technique.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Phase {
    /// The technique, for people to read. The names may change from release to release.
    pub name: &'static str,
    /// How long it took.
    pub seconds: f64,
    /// The length of the best tour at its end; infinite if there was none yet.
    pub length: f64,
    /// The lower bound at its end; minus infinity if there was none yet.
    pub lower_bound: f64,
}

pub(crate) struct Journal<'a> {
    log: Option<&'a LogFn<'a>>,
    ended: RefCell<Vec<Phase>>,
    /// The phase that time now counts to, and when it began.
    present: Cell<Option<(&'static str, f64)>>,
    /// The innermost phase that has not returned.
    open: Cell<Option<&'static str>>,
    length: Cell<f64>,
    lower_bound: Cell<f64>,
    last_line: Cell<f64>,
}

impl<'a> Journal<'a> {
    pub fn new(log: Option<&'a LogFn<'a>>, cities: usize) -> Self {
        if let Some(log) = log {
            log(&format!("libatsp {}: {cities} cities", env!("CARGO_PKG_VERSION")));
            log(&columns(["seconds", "phase", "length", "bound", "gap"]));
        }
        Self {
            log,
            ended: RefCell::default(),
            present: Cell::new(None),
            open: Cell::new(None),
            length: Cell::new(f64::INFINITY),
            lower_bound: Cell::new(f64::NEG_INFINITY),
            last_line: Cell::new(0.0),
        }
    }

    /// Counts the time of `work` to the phase `name`, but for that of the phases within it.
    pub fn phase<R>(&self, name: &'static str, clock: &Clock, work: impl FnOnce() -> R) -> R {
        let outer = self.open.replace(Some(name));
        self.turn_to(name, clock);
        let result = work();
        self.open.set(outer);
        outer.inspect(|outer| self.turn_to(outer, clock));
        result
    }

    /// Takes note of a tour's length, in the caller's terms.
    pub fn note_length(&self, length: f64) {
        self.length.set(self.length.get().min(length));
    }

    pub fn note_bound(&self, lower_bound: f64) {
        self.lower_bound.set(self.lower_bound.get().max(lower_bound));
    }

    /// The best bound of any of the solve's runs.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound.get()
    }

    /// Writes a line now and then, so that a long phase shows its progress.
    pub fn tick(&self, seconds: f64) {
        if let Some((name, _)) = self.present.get()
            && seconds >= self.last_line.get() + LOG_INTERVAL
        {
            self.write_line(name, seconds);
        }
    }

    /// Ends the last phase with the solve's outcome, and returns all phases.
    pub fn close(&self, seconds: f64, length: f64, bound: f64, reason: StopReason) -> Vec<Phase> {
        self.length.set(length);
        self.lower_bound.set(bound);
        self.end_present(seconds);
        let mut phases = self.ended.take();
        // Lengths on the way come from coded costs, and can be off in their last digits.
        for phase in &mut phases {
            phase.length = phase.length.max(length);
            phase.lower_bound = phase.lower_bound.min(bound);
        }
        if let Some(log) = self.log {
            write_totals(log, &phases, seconds);
            log(&format!("stopped: {}", reason.name()));
        }
        phases
    }

    fn turn_to(&self, name: &'static str, clock: &Clock) {
        let began = match self.present.get() {
            None => 0.0,
            Some((present, _)) if present == name => return,
            Some(_) => clock.wall_seconds(),
        };
        self.end_present(began);
        self.present.set(Some((name, began)));
    }

    fn end_present(&self, now: f64) {
        let Some((name, began)) = self.present.take() else { return };
        let (length, lower_bound) = (self.length.get(), self.lower_bound.get());
        self.ended.borrow_mut().push(Phase { name, seconds: now - began, length, lower_bound });
        self.write_line(name, now);
    }

    fn write_line(&self, name: &str, seconds: f64) {
        let Some(log) = self.log else { return };
        self.last_line.set(seconds);
        let length = self.length.get();
        let bound = self.lower_bound.get().min(length);
        let gap = Some(gap(length, bound)).filter(|gap| gap.is_finite());
        let gap = gap.map_or("-".into(), |gap| format!("{:.2}%", 100.0 * gap));
        log(&columns([&format!("{seconds:.4}"), name, &number(length), &number(bound), &gap]));
    }
}

/// A line for each name: how often it came, and its share of the time.
fn write_totals(log: &LogFn, phases: &[Phase], total: f64) {
    log(&columns(["seconds", "phase, in all", "turns", "share", ""]));
    let mut names: Vec<&str> = Vec::new();
    for phase in phases {
        if !names.contains(&phase.name) {
            names.push(phase.name);
        }
    }
    for name in names {
        let turns = || phases.iter().filter(|phase| phase.name == name);
        let seconds: f64 = turns().map(|phase| phase.seconds).sum();
        let share = format!("{:.1}%", 100.0 * seconds / total.max(f64::MIN_POSITIVE));
        log(&columns([&format!("{seconds:.4}"), name, &turns().count().to_string(), &share, ""]));
    }
}

fn columns([seconds, name, length, bound, gap]: [&str; 5]) -> String {
    format!("{seconds:>10}  {name:<22} {length:>16} {bound:>16} {gap:>9}").trim_end().into()
}

/// Whole numbers in full, and others to ten digits.
fn number(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => "-".into(),
        size if size < 1e15 && value.fract() == 0.0 => format!("{value}"),
        size @ 1e-3..1e15 => {
            format!("{value:.*}", 9usize.saturating_sub(size.log10().max(0.0) as usize))
        }
        _ => format!("{value:.9e}"),
    }
}
