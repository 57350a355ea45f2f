//! The rules of time: windows, service, due dates, breaks, and how long an arc takes.

use std::slice;
use std::sync::Arc;

use super::{Break, Instance, Leeway, Window};
use crate::base::refuse;
use crate::{Result, memory};

/// The lists by city stay empty until a rule needs them.
#[derive(Default)]
pub(crate) struct Times {
    windows: Vec<Windows>,
    pub service_times: Vec<f64>,
    pub dues: Vec<Due>,
    pub breaks: Vec<Break>,
    /// An instance with costs and forbidden arcs alone, and never a function.
    pub travel_times: Option<Arc<Instance<'static>>>,
    /// Whether those only came along with the costs, and so are no rule by themselves.
    pub are_spare: bool,
    pub speed: Option<f64>,
    pub costs_are_distances: bool,
}

#[derive(Debug, Clone)]
enum Windows {
    Unset,
    /// The city cannot be visited. This is the negative time at which its window closed.
    Overdue(f64),
    One(Window),
    Several(Vec<Window>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Due {
    pub time: f64,
    pub weight: f64,
}

impl Due {
    pub const NEVER: Self = Self { time: f64::INFINITY, weight: 0.0 };

    pub fn can_cost(&self) -> bool {
        self.weight > 0.0 && self.time < f64::INFINITY
    }
}

/// A city's first opening and last closing, and how long its service takes. Where the city cannot
/// be visited, `latest` is negative.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Timing {
    pub earliest: f64,
    pub latest: f64,
    pub service: f64,
}

impl Times {
    /// Ascending, apart and from 0 on; none if the city cannot be visited.
    #[inline]
    pub fn windows(&self, city: usize) -> &[Window] {
        match self.windows.get(city) {
            None | Some(Windows::Unset) => &[Window::ALWAYS],
            Some(Windows::Overdue(_)) => &[],
            Some(Windows::One(window)) => slice::from_ref(window),
            Some(Windows::Several(windows)) => windows,
        }
    }

    /// Whether the caller has given the city a window, even one that is always open.
    pub fn has_window(&self, city: usize) -> bool {
        !matches!(self.windows.get(city), None | Some(Windows::Unset))
    }

    #[inline]
    pub fn service_time(&self, city: usize) -> f64 {
        self.service_times.get(city).copied().unwrap_or(0.0)
    }

    #[inline]
    pub fn due(&self, city: usize) -> Due {
        self.dues.get(city).copied().unwrap_or(Due::NEVER)
    }

    pub fn timing(&self, city: usize) -> Timing {
        let (earliest, latest) = match (self.windows.get(city), self.windows(city)) {
            (Some(&Windows::Overdue(latest)), _) => (0.0, latest),
            (_, windows) => (windows[0].earliest, windows[windows.len() - 1].latest),
        };
        Timing { earliest, latest, service: self.service_time(city) }
    }

    /// Whether any rule of time was given, even one that says nothing.
    pub fn are_given(&self) -> bool {
        let lists = [self.windows.len(), self.service_times.len(), self.dues.len()];
        lists != [0; 3]
            || !self.breaks.is_empty()
            || (self.travel_times.is_some() && !self.are_spare)
            || self.speed.is_some()
    }

    /// Whether the rules make any time other than the sum of the costs so far, over the speed.
    pub fn can_delay(&self) -> bool {
        (0..self.windows.len()).any(|city| self.windows(city) != [Window::ALWAYS])
            || self.service_times.iter().any(|&duration| duration > 0.0)
            || self.breaks.iter().any(|given| given.from < given.to)
            || (self.travel_times.is_some() && !self.are_spare)
    }

    pub fn has_deadlines(&self) -> bool {
        (0..self.windows.len()).any(|city| self.timing(city).latest < f64::INFINITY)
    }

    pub fn has_dues(&self) -> bool {
        self.dues.iter().any(Due::can_cost)
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut windows = memory::with_capacity(self.windows.len())?;
        for of_city in &self.windows {
            windows.push(match of_city {
                Windows::Several(several) => Windows::Several(memory::copy(several)?),
                other => other.clone(),
            });
        }
        Ok(Self {
            windows,
            service_times: memory::copy(&self.service_times)?,
            dues: memory::copy(&self.dues)?,
            breaks: memory::copy(&self.breaks)?,
            travel_times: self.travel_times.clone(),
            ..*self
        })
    }
}

impl Instance<'_> {
    /// Makes a city's service start from `earliest` to `latest`, either of which may be infinite,
    /// in place of the windows that it had.
    ///
    /// Time starts at 0 in the first city, and who comes early waits. A round trip must also be
    /// back by its depot's `latest`. A window that holds no time is refused, unless it closed before
    /// 0 or the city already has a skip cost: then the city cannot be visited.
    pub fn set_window(&mut self, city: usize, earliest: f64, latest: f64) -> Result<&mut Self> {
        let given = self.check_window(city, earliest, latest)?;
        *self.windows_mut(city)? = given;
        Ok(self)
    }

    /// Gives a city one more window. Its service starts as early as it can in any of them.
    pub fn add_window(&mut self, city: usize, earliest: f64, latest: f64) -> Result<&mut Self> {
        let given = self.check_window(city, earliest, latest)?;
        let windows = self.windows_mut(city)?;
        match (&mut *windows, given) {
            (Windows::Unset | Windows::Overdue(_), given) => *windows = given,
            (&mut Windows::One(first), Windows::One(window)) => {
                let mut several = memory::copy(&[first])?;
                insert(&mut several, window)?;
                *windows = Windows::Several(several);
            }
            (Windows::Several(several), Windows::One(window)) => insert(several, window)?,
            _ => {}
        }
        Ok(self)
    }

    /// Sets how long the tour stays at a city. It counts to the time, and not to the length.
    pub fn set_service_time(&mut self, city: usize, duration: f64) -> Result<&mut Self> {
        self.check_city(city)?;
        if !(0.0..f64::INFINITY).contains(&duration) {
            let city = self.label(city);
            refuse!("the service time of {city} must be finite and not negative, not {duration}");
        }
        let n = self.size();
        memory::filled_once(&mut self.rules.times.service_times, 0.0, n)?[city] = duration;
        Ok(self)
    }

    /// Makes each unit of time by which a city's service ends after `time` add `weight` to any
    /// objective. A round trip's depot is late by the return.
    ///
    /// ```
    /// let mut line = atsp::Instance::from_fn(3, |_, _| 10.0)?;
    /// line.set_due(1, 25.0, 1.0)?.set_due(2, 4.0, 2.0)?;
    /// let plan = atsp::evaluate(&line, &[0, 2, 1], atsp::Options::new().set("objective", "penalty")?)?;
    /// assert_eq!((plan.lateness(), plan.length()), (Some(&[0.0, 6.0, 0.0][..]), 12.0));
    /// # Ok::<(), atsp::Error>(())
    /// ```
    pub fn set_due(&mut self, city: usize, time: f64, weight: f64) -> Result<&mut Self> {
        self.check_city(city)?;
        if time.is_nan() || time == f64::NEG_INFINITY {
            refuse!("the due date of {} is {time}", self.label(city));
        }
        if !(0.0..f64::INFINITY).contains(&weight) {
            let city = self.label(city);
            refuse!("the weight of {city} must be finite and not negative, not {weight}");
        }
        let n = self.size();
        memory::filled_once(&mut self.rules.times.dues, Due::NEVER, n)?[city] =
            Due { time, weight };
        Ok(self)
    }

    /// Lets nothing happen from `from` until `to`. Travel pauses. Service pauses too if it may be
    /// split, and must otherwise lie wholly outside. Breaks may overlap.
    pub fn add_break(&mut self, from: f64, to: f64, may_split_service: bool) -> Result<&mut Self> {
        memory::push(&mut self.rules.times.breaks, Break::new(from, to, may_split_service)?)?;
        Ok(self)
    }

    /// Takes the travel times from the costs of another instance, in place of this one's costs.
    /// They are copied, a function into a matrix. An arc that `times` lacks cannot be used.
    pub fn set_travel_times(&mut self, times: &Instance) -> Result<&mut Self> {
        self.take_travel_times(times.copy_costs()?)?;
        Ok(self)
    }

    /// Makes an arc take its cost divided by `speed`, where no travel times are given.
    pub fn set_speed(&mut self, speed: f64) -> Result<&mut Self> {
        if !(speed > 0.0 && speed.is_finite()) {
            refuse!("the speed must be finite and above 0, not {speed}");
        }
        self.rules.times.speed = Some(speed);
        if std::mem::take(&mut self.rules.times.are_spare) {
            self.rules.times.travel_times = None;
        }
        Ok(self)
    }

    pub(crate) fn leeway(&self) -> Leeway {
        Leeway::for_cities(self.size())
    }

    /// How long an arc of this cost takes; `None` if the travel times lack it.
    pub(crate) fn travel_time(&self, from: usize, to: usize, cost: f64) -> Result<Option<f64>> {
        let Times { travel_times, speed, .. } = &self.rules.times;
        match travel_times {
            Some(times) => Ok(times.cost(from, to)?.map(|time| time.to_f64())),
            None => self.check_travel_time(from, to, cost / speed.unwrap_or(1.0)).map(Some),
        }
    }

    /// Refuses the costs of `times` if one is negative, in this instance's names.
    pub(super) fn check_travel_times(&self, times: &Instance) -> Result<()> {
        match times.negative_arc()? {
            Some((from, to, time)) => self.check_travel_time(from, to, time).map(drop),
            None => Ok(()),
        }
    }

    fn check_travel_time(&self, from: usize, to: usize, time: f64) -> Result<f64> {
        if time < 0.0 {
            let arc = self.arc_label(from, to);
            refuse!("{arc} takes {time}, but no travel time can be negative");
        }
        Ok(time)
    }

    fn check_window(&self, city: usize, earliest: f64, latest: f64) -> Result<Windows> {
        self.check_city(city)?;
        let are_times = earliest < f64::INFINITY && latest > f64::NEG_INFINITY;
        let may_skip = self.rules.skip_cost(&[city as crate::City]).is_some();
        if are_times && earliest.max(0.0) <= latest {
            return Ok(Windows::One(Window { earliest: earliest.max(0.0), latest }));
        }
        if are_times && (earliest <= 0.0 || may_skip) {
            return Ok(Windows::Overdue(if latest < 0.0 { latest } else { latest - earliest }));
        }
        refuse!("the window of {}, from {earliest} to {latest}, holds no time", self.label(city))
    }

    fn windows_mut(&mut self, city: usize) -> Result<&mut Windows> {
        let n = self.size();
        Ok(&mut memory::filled_once(&mut self.rules.times.windows, Windows::Unset, n)?[city])
    }
}

/// Keeps the windows ascending, and joins those that meet.
fn insert(windows: &mut Vec<Window>, mut window: Window) -> Result<()> {
    let first = windows.partition_point(|other| other.latest < window.earliest);
    let end = windows.partition_point(|other| other.earliest <= window.latest);
    if first == end {
        memory::push(windows, window)?;
        windows[first..].rotate_right(1);
        return Ok(());
    }
    window.earliest = window.earliest.min(windows[first].earliest);
    window.latest = window.latest.max(windows[end - 1].latest);
    windows[first] = window;
    windows.drain(first + 1..end);
    Ok(())
}
