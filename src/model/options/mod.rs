//! How to solve: named options, start tours, progress and interrupt.

mod bound_kind;
mod progress;
mod table;
mod value;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

pub use bound_kind::BoundKind;
pub use progress::Progress;
pub use table::OptionInfo;
pub(crate) use table::{Algorithm, BoundChoice, Objective, Settings, VectorChoice};
pub use value::{OptionKind, Value};

use crate::base::poll::{Poll, PollFn};
use crate::base::vector::VectorUnit;
use crate::base::{Budget, Clock, refuse};
use crate::{Interrupt, Result};

type ProgressFn<'a> = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'a;
type TourFn<'a> = dyn Fn(&[usize], f64) -> ControlFlow<()> + Send + Sync + 'a;
pub(crate) type LogFn<'a> = dyn Fn(&str) + Send + Sync + 'a;

/// The algorithm, the budget and the other choices for a solve.
#[derive(Clone)]
pub struct Options<'a> {
    pub(crate) settings: Settings,
    pub(crate) start_tours: Vec<Vec<usize>>,
    pub(crate) partial_tours: Vec<Vec<usize>>,
    pub(crate) on_tour: Option<Arc<TourFn<'a>>>,
    pub(crate) log: Option<Arc<LogFn<'a>>>,
    pub(crate) progress: Option<Arc<ProgressFn<'a>>>,
    pub(crate) interrupt: Option<Interrupt>,
    pub(crate) poll: Option<Arc<PollFn>>,
    deadline: Option<Instant>,
}

impl<'a> Options<'a> {
    /// Every option at its default.
    pub fn new() -> Self {
        let mut settings = Settings::UNSET;
        for option in table::TABLE {
            let default = option.check(Value::Text(option.default()));
            (option.store)(&mut settings, default.expect("a default is in range"));
        }
        Self {
            settings,
            start_tours: Vec::new(),
            partial_tours: Vec::new(),
            on_tour: None,
            log: None,
            progress: None,
            interrupt: None,
            poll: None,
            deadline: None,
        }
    }

    /// All the named options.
    pub fn list() -> &'static [OptionInfo] {
        table::TABLE
    }

    /// Sets an option by name. On an error, nothing changes.
    ///
    /// ```
    /// let mut options = atsp::Options::new();
    /// options.set("algorithm", "eax")?.set("seed", 7)?.set("time_limit", 0.5)?;
    /// assert!(options.set("time_limt", 1).unwrap_err().to_string().contains("time_limit"));
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn set<'v>(&mut self, name: &str, value: impl Into<Value<'v>>) -> Result<&mut Self> {
        let Some(option) = table::TABLE.iter().find(|option| option.name() == name) else {
            let nearest = nearest(name, table::TABLE.iter().map(OptionInfo::name));
            refuse!("unknown option \"{name}\"; the nearest is \"{nearest}\"");
        };
        let value = value.into();
        let Some(checked) = option.check(value) else {
            refuse!("option \"{name}\" must be {}, not {value}", option.kind());
        };
        (option.store)(&mut self.settings, checked);
        Ok(self)
    }

    /// Starts from this tour, in place of any given before; an empty one removes them all.
    /// Partial tours are removed too.
    ///
    /// The solve checks that it has each city once. If it keeps the instance's constraints, the
    /// result is never longer; otherwise it is only a hint.
    pub fn set_start_tour(&mut self, cities: &[usize]) -> &mut Self {
        self.start_tours.clear();
        self.partial_tours.clear();
        if cities.is_empty() { self } else { self.add_start_tour(cities) }
    }

    /// Adds one more start tour. A population takes them all, other searches the shortest.
    pub fn add_start_tour(&mut self, cities: &[usize]) -> &mut Self {
        self.start_tours.push(cities.to_vec());
        self
    }

    /// Starts from an order of some of the cities, such as yesterday's tour without the cities
    /// that have gone. The solver puts in the others, and may change the order.
    pub fn add_partial_tour(&mut self, cities: &[usize]) -> &mut Self {
        self.partial_tours.push(cities.to_vec());
        self
    }

    /// Calls `found` on the solving thread with each better tour, as the solution would give it,
    /// and its length. If it breaks, the solve returns that tour.
    pub fn on_tour(
        &mut self,
        found: impl Fn(&[usize], f64) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> &mut Self {
        self.on_tour = Some(Arc::new(found));
        self
    }

    /// Calls `line` on the solving thread with each line of the log, without a line break. The
    /// log is a table for people to read: time, phase, length, bound and gap.
    pub fn on_log(&mut self, line: impl Fn(&str) + Send + Sync + 'a) -> &mut Self {
        self.log = Some(Arc::new(line));
        self
    }

    /// Calls `report` on the solving thread at each better tour, and a few times a second in
    /// between. If it breaks, the solve returns the best tour so far.
    pub fn on_progress(
        &mut self,
        report: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'a,
    ) -> &mut Self {
        self.progress = Some(Arc::new(report));
        self
    }

    /// Makes a solve return its best tour so far as soon as `interrupt` is set.
    pub fn set_interrupt(&mut self, interrupt: &Interrupt) -> &mut Self {
        self.interrupt = Some(interrupt.clone());
        self
    }

    /// Makes a solve return by this moment, as the time limit does; the earlier of the two holds.
    /// A deadline that has passed leaves time for the first tour only. `None` removes it.
    pub fn set_deadline(&mut self, deadline: impl Into<Option<Instant>>) -> &mut Self {
        self.deadline = deadline.into();
        self
    }

    pub(crate) fn start_clock(&self) -> Clock {
        let left = self
            .deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()).as_secs_f64());
        let limit = left.into_iter().chain(self.settings.time_limit).reduce(f64::min);
        Clock::start(Budget {
            time_limit: limit,
            work_limit: self.settings.work_limit,
            interrupt: self.interrupt.clone(),
            poll: self.poll.clone().map(Poll::new),
        })
    }
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl Settings {
    pub fn vector_unit(&self) -> VectorUnit {
        VectorUnit::up_to(match self.vector_unit {
            VectorChoice::Portable => 128,
            VectorChoice::Avx2 => 256,
            VectorChoice::Avx512 | VectorChoice::Auto => 512,
        })
    }
}

/// The name that the fewest edits make of `word`.
pub(crate) fn nearest<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> &'n str {
    let edit_distance = |name: &&str| {
        let mut row: Vec<usize> = (0..=name.len()).collect();
        for (done, letter) in word.bytes().enumerate() {
            let mut diagonal = std::mem::replace(&mut row[0], done + 1);
            for (at, other) in name.bytes().enumerate() {
                let replaced = diagonal + usize::from(!letter.eq_ignore_ascii_case(&other));
                diagonal = row[at + 1];
                row[at + 1] = replaced.min(diagonal + 1).min(row[at] + 1);
            }
        }
        row[name.len()]
    };
    names.min_by_key(edit_distance).unwrap_or_default()
}
