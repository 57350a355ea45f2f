//! The cities that the tasks and the vehicles' ends become.

use std::collections::{HashMap, HashSet};

use super::tasks::{ALWAYS, Place, Task, description, label, windows_in};
use super::vehicles::Van;
use crate::Result;
use crate::base::StableSort;
use crate::formats::errors::{at_line, push, unreadable};
use crate::formats::text::quote;

#[derive(Clone)]
pub(super) struct Visit<'a> {
    pub line: usize,
    /// `None` for the end of a vehicle.
    pub task: Option<&'a Task<'a>>,
    pub name: String,
    pub location: usize,
    pub coordinates: Option<[f64; 2]>,
    pub windows: Vec<[f64; 2]>,
    /// A setup is saved after a stop at the same place, so there it belongs to the arcs.
    pub has_setup_on_arcs: bool,
}

impl Visit<'_> {
    fn new(line: usize, name: String, place: &Place) -> Self {
        let Place { location, coordinates } = *place;
        let windows = vec![ALWAYS];
        Self { line, task: None, name, location, coordinates, windows, has_setup_on_arcs: false }
    }

    /// How long a type of vehicle stays.
    pub fn service(&self, kind: Option<&str>) -> f64 {
        let time = |key| self.task.map_or(0.0, |task| task.time(key, kind));
        time("service") + if self.has_setup_on_arcs { 0.0 } else { time("setup") }
    }

    pub fn setup_on_arc(&self, kind: Option<&str>, has_moved: bool) -> f64 {
        let task = self.task.filter(|_| self.has_setup_on_arcs && has_moved);
        task.map_or(0.0, |task| task.time("setup", kind))
    }

    /// With no vehicle to hold the shift, the windows do. It also binds a route with open ends.
    fn within_shift(self, van: &Van) -> Result<Vec<Self>> {
        let (start, end) = (van.shift[0], van.shift[1] - self.service(van.kind));
        let windows = self.windows.iter().map(|&[from, to]| [from.max(start), to.min(end)]);
        let windows: Vec<_> = windows.filter(|[from, to]| from <= to).collect();
        if windows.is_empty() {
            let cause = format!("{} has no time window within the vehicle's", quote(&self.name));
            return Err(at_line(self.line, cause));
        }
        let copy = |(&window, number): (_, usize)| {
            let suffix =
                if windows.len() > 1 { format!(" (window {number})") } else { String::new() };
            let (name, windows) = (format!("{}{suffix}", self.name), vec![window]);
            Self { name, windows, ..self }
        };
        Ok(windows.iter().zip(1..).map(copy).collect())
    }
}

/// In the order of their locations, and an end before the tasks at the same one.
pub(super) fn all<'a>(
    vans: &[Van],
    tasks: &'a [Task<'a>],
    is_tour: bool,
    most: usize,
) -> Result<Vec<Visit<'a>>> {
    let mut visits = ends(vans);
    let starts: HashSet<_> =
        vans.iter().flat_map(|van| &van.ends[0]).map(|it| it.location).collect();
    let all_have_starts = vans.iter().all(|van| van.ends[0].is_some());
    let (mut at_location, mut with_name) = (HashMap::new(), HashMap::new());
    for task in tasks {
        *at_location.entry(task.place.location).or_insert(0) += 1;
        *with_name.entry(description(task.node)).or_insert(0) += 1;
    }
    for task in tasks {
        let (Task { node, place, .. }, label) = (task, label(task.kind, task.node));
        let name = match description(node) {
            Some(text) if with_name[&Some(text.clone())] > 1 => format!("{text} ({label})"),
            text => text.unwrap_or(label),
        };
        let is_shared = at_location[&place.location] > 1 || starts.contains(&place.location);
        let visit = Visit {
            task: Some(task),
            windows: windows_in(node, "time_windows")?,
            has_setup_on_arcs: is_shared && task.has_setup(),
            ..Visit::new(node.line, name, place)
        };
        // A window holds the start of the setup, which would then depend on the stop before.
        if visit.has_setup_on_arcs && (visit.windows != [ALWAYS] || !all_have_starts) {
            let cause = "\"setup\" at a shared location cannot be honoured beside \"time_windows\", \
                         or for a vehicle with no start";
            return Err(at_line(node.line, cause));
        }
        push(&mut visits, visit)?;
    }
    if is_tour {
        let mut copies = Vec::new();
        for visit in visits {
            copies.extend(visit.within_shift(&vans[0])?);
            if copies.len() > most {
                return Err(unreadable(format!("the limit is {most} tasks and windows")));
            }
        }
        visits = copies;
    }
    if visits.is_empty() {
        return Err(unreadable("the request has no tasks"));
    }
    visits.stable_sort_by_key(|visit| visit.location);
    Ok(visits)
}

/// One for each location. Only where there are several starts or several ends do they need numbers.
fn ends<'a>(vans: &[Van]) -> Vec<Visit<'a>> {
    let (mut visits, mut seen) = (Vec::new(), HashSet::new());
    for (side, word) in ["start", "end"].into_iter().enumerate() {
        let places = vans.iter().filter_map(|van| Some((van.node.line, van.ends[side].as_ref()?)));
        let places: Vec<_> = places.filter(|(_, place)| seen.insert(place.location)).collect();
        visits.extend(places.iter().map(|&(line, place)| match places.len() {
            1 => Visit::new(line, word.to_owned(), place),
            _ => Visit::new(line, format!("{word} at {}", place.location), place),
        }));
    }
    visits
}
