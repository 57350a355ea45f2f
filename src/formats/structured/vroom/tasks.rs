//! Jobs and the steps of shipments, and the cities that they and the vehicles' ends become.

use std::collections::{HashMap, HashSet};

use super::vehicles::Van;
use crate::Result;
use crate::base::StableSort;
use crate::formats::names::tidy;
use crate::formats::structured::node::Node;
use crate::formats::text::quote;
use crate::formats::{at_line, push, unreadable};

pub(super) const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

/// The numbers in an amount, the skills of a task or a vehicle, and the types in a task.
const LONGEST_LIST: usize = 1000;

#[derive(Clone, PartialEq)]
pub(super) struct Place {
    pub location: usize,
    pub coordinates: Option<[f64; 2]>,
}

pub(super) struct Task<'a> {
    /// A delivery follows its pickup.
    pub index: usize,
    kind: &'static str,
    pub node: &'a Node,
    /// The job itself, or the shipment.
    pub owner: &'a Node,
    place: Place,
    pub skills: Vec<f64>,
    pub demand: Vec<f64>,
    pub supply: Vec<f64>,
    /// What a delivery gets from its pickup.
    pub cargo: Vec<f64>,
}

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

pub(super) fn numbers(node: &Node, key: &str) -> Result<Vec<f64>> {
    let numbers = node.get(key).map_or(Ok(Vec::new()), |it| it.numbers(key))?;
    if numbers.len() > LONGEST_LIST {
        return Err(at_line(node.line, format!("{} may hold {LONGEST_LIST} numbers", quote(key))));
    }
    Ok(numbers)
}

/// In ascending order.
pub(super) fn skills_of(node: &Node) -> Result<Vec<f64>> {
    let mut skills = numbers(node, "skills")?;
    skills.sort_unstable_by(f64::total_cmp);
    Ok(skills)
}

pub(super) fn windows_in(node: &Node, key: &str) -> Result<Vec<[f64; 2]>> {
    match numbers(node, key)?.as_chunks() {
        ([], []) => Ok(vec![ALWAYS]),
        (windows, []) => Ok(windows.to_vec()),
        _ => Err(at_line(node.line, format!("{} must hold pairs of times", quote(key)))),
    }
}

impl Place {
    /// The one under `key`, which `owner` must have.
    pub fn of(node: &Node, key: &str, owner: &str, size: usize) -> Result<Self> {
        let index_key = format!("{key}_index");
        let index = node.get(&index_key).map(|it| it.indices(&index_key, size)).transpose()?;
        let Some(&[location]) = index.as_deref() else {
            return Err(at_line(node.line, format!("{owner} needs a {}", quote(&index_key))));
        };
        let coordinates = node.get(key).and_then(|it| it.numbers(key).ok()?.try_into().ok());
        let coordinates = coordinates.filter(|at: &[f64; 2]| at.iter().all(|it| it.abs() <= 360.0));
        Ok(Self { location, coordinates })
    }
}

impl<'a> Task<'a> {
    pub fn all(root: &'a Node, size: usize) -> Result<Vec<Self>> {
        let items = |key| root.get(key).map_or(&[][..], Node::items).iter();
        let steps = items("shipments").flat_map(|it| [("pickup", it), ("delivery", it)]);
        let mut tasks = Vec::new();
        for (index, (kind, owner)) in items("jobs").map(|it| ("job", it)).chain(steps).enumerate() {
            let lacking = || at_line(owner.line, format!("a shipment lacks its {kind}"));
            let node = if kind == "job" { owner } else { owner.get(kind).ok_or_else(lacking)? };
            check_times(node)?;
            let amount =
                |of_kind, key| if kind == of_kind { numbers(owner, key) } else { Ok(Vec::new()) };
            let has_new_keys = owner.get("delivery").or_else(|| owner.get("pickup")).is_some();
            let task = Self {
                index,
                kind,
                node,
                owner,
                place: Place::of(node, "location", &label(kind, node), size)?,
                skills: skills_of(owner)?,
                demand: amount("job", if has_new_keys { "delivery" } else { "amount" })?,
                supply: amount("job", "pickup")?,
                cargo: amount("delivery", "amount")?,
            };
            push(&mut tasks, task)?;
        }
        Ok(tasks)
    }

    pub fn is_delivery(&self) -> bool {
        self.kind == "delivery"
    }

    /// `setup` or `service`, for a type of vehicle.
    fn time(&self, key: &str, kind: Option<&str>) -> f64 {
        let by_type = self.node.get(&format!("{key}_per_type")).map_or(&[][..], Node::members);
        let own = by_type.iter().find(|(name, _)| Some(name.as_str()) == kind).map(|it| &it.1);
        own.or_else(|| self.node.get(key)).and_then(Node::number).unwrap_or(0.0)
    }

    fn has_setup(&self) -> bool {
        let by_type = self.node.get("setup_per_type").map_or(&[][..], Node::members);
        let mut times = by_type.iter().map(|it| &it.1).chain(self.node.get("setup"));
        times.any(|time| time.number() != Some(0.0))
    }
}

fn check_times(task: &Node) -> Result<()> {
    for key in ["setup", "service"] {
        let by_type = task.get(&format!("{key}_per_type")).map_or(&[][..], Node::members);
        let mut times = by_type.iter().map(|it| &it.1).chain(task.get(key));
        if by_type.len() > LONGEST_LIST || !times.all(|it| it.number().is_some_and(|it| it >= 0.0))
        {
            let cause = format!("{} must be seconds, for {LONGEST_LIST} types at most", quote(key));
            return Err(at_line(task.line, cause));
        }
    }
    Ok(())
}

/// Such as `job 7`.
pub(super) fn label(kind: &str, node: &Node) -> String {
    tidy(&format!("{kind} {}", node.get("id").and_then(Node::scalar).unwrap_or_default()))
}

pub(super) fn description(node: &Node) -> Option<String> {
    node.get("description").and_then(Node::scalar).map(tidy).filter(|text| !text.is_empty())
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
pub(super) fn visits<'a>(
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
