//! A request to VROOM for one vehicle, with its own matrix.
//!
//! The cities are the vehicle's ends and the tasks, in the order of their locations in the matrix.
//! A task with several time windows is a group, with a city for each window.

use std::collections::HashSet;

use super::node::{Node, is_key};
use super::services;
use crate::Result;
use crate::formats::costs::Costs;
use crate::formats::entries::Entries;
use crate::formats::limits::{FEWEST_TASKS_ALLOWED, MAX_TASKS_PER_LOCATION};
use crate::formats::names::tidy;
use crate::formats::number::Number;
use crate::formats::text::quote;
use crate::formats::{Contents, Map, ReadOptions, at_line, on_line, push, unreadable};

const ALWAYS: [f64; 2] = [0.0, f64::INFINITY];

/// Keys that are honoured, or that cannot change one vehicle's best route through all tasks.
const KNOWN: [&str; 27] = [
    "id",
    "description",
    "location",
    "location_index",
    "setup",
    "service",
    "amount",
    "delivery",
    "pickup",
    "skills",
    "priority",
    "time_windows",
    "profile",
    "start",
    "start_index",
    "end",
    "end_index",
    "capacity",
    "time_window",
    "type",
    "costs",
    "speed_factor",
    "max_tasks",
    "breaks",
    "steps",
    "max_travel_time",
    "max_distance",
];

#[derive(Clone)]
struct Visit {
    line: usize,
    /// Which end or task this is a visit for: 0 is the start, 1 the end.
    task: usize,
    name: String,
    location: usize,
    coordinates: Option<[f64; 2]>,
    window: [f64; 2],
    setup: f64,
    service: f64,
}

pub(super) fn has_tasks(root: &Node) -> bool {
    root.get("jobs").or_else(|| root.get("shipments")).is_some()
}

pub(super) fn read(mut root: Node, options: &ReadOptions) -> Result<Contents> {
    let vehicles = root.remove("vehicles").unwrap_or_else(|| root.take());
    let [vehicle] = vehicles.items() else {
        let cause =
            format!("{} vehicles cannot be honoured: atsp finds one tour", vehicles.items().len());
        return Err(at_line(vehicles.line, cause));
    };
    let mut notes = Vec::new();
    let profile = vehicle.get("profile").and_then(Node::scalar).unwrap_or("car");
    let (size, costs, times) = take_matrices(&mut root, profile, options, &mut notes)?;
    let items = |key| root.get(key).map_or(&[][..], Node::items);
    let (jobs, shipments) = (items("jobs"), items("shipments"));
    let mut tasks: Vec<_> = jobs.iter().map(|job| ("job", job)).collect();
    for (shipment, kind) in shipments.iter().flat_map(|it| [(it, "pickup"), (it, "delivery")]) {
        let lacking = || at_line(shipment.line, format!("a shipment lacks its {kind}"));
        tasks.push((kind, shipment.get(kind).ok_or_else(lacking)?));
    }
    check_vehicle(vehicle, tasks.len())?;
    check_cargo(vehicle, jobs, shipments)?;
    notes.extend(unknown_keys(tasks.iter().map(|task| task.1).chain(shipments).chain([vehicle])));

    let visits = visits(vehicle, &tasks, size)?;
    let names = visits.iter().map(|visit| visit.name.clone()).collect();
    let mut contents =
        Costs::Matrix(visits.len(), select(costs, size, &visits)?).finish(names, options)?;
    let mut cities = vec![Vec::new(); 2 + tasks.len()];
    visits.iter().enumerate().for_each(|(city, visit)| cities[visit.task].push(city));
    let (first, last) = (cities[0].first().copied(), cities[1].first().copied());
    contents.set_ends(first, last.or(first.filter(|_| vehicle.get("end_index").is_some())))?;
    for group in cities.iter().filter(|group| group.len() > 1) {
        contents.instance.add_group(group)?;
    }
    for [pickups, deliveries] in cities[2 + jobs.len()..].as_chunks().0 {
        for (&before, &after) in
            pickups.iter().flat_map(|it| deliveries.iter().map(move |to| (it, to)))
        {
            contents.instance.add_precedence(before, after)?;
        }
    }
    if visits.iter().any(|visit| visit.window != ALWAYS || visit.service > 0.0) {
        set_times(&visits, &mut contents)?;
        if let Some(times) = times {
            let times = select(times, size, &visits)?.into_instance(visits.len())?;
            on_line(vehicle.line, contents.instance.set_travel_times(&times))?;
        }
    }
    let starts: Option<_> = visits.iter().map(|visit| visit.coordinates).collect();
    contents.map = starts.map(|starts| Map { starts, ends: Vec::new(), is_globe: true });
    contents.notes.extend(notes);
    Ok(contents)
}

/// The number of locations, the costs, and the travel times if they are not the costs.
fn take_matrices(
    root: &mut Node,
    profile: &str,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(usize, Entries, Option<Entries>)> {
    let mut own = root.get_mut("matrices").and_then(|all| all.remove(profile));
    let mut take = |key: &str| own.as_mut()?.remove(key);
    let durations = take("durations").or_else(|| root.remove("matrix"));
    let chosen = match (&options.costs, services::quantity(options)) {
        (None, _) => take("costs"),
        (_, Some(0)) => None,
        (Some(key), quantity) => {
            let key = quantity.map_or(key.as_str(), |_| "distances");
            Some(
                take(key)
                    .ok_or_else(|| unreadable(format!("found no matrix under {}", quote(key))))?,
            )
        }
    };
    if options.costs.is_none() && (chosen.is_some() || take("distances").is_some()) {
        let key = if chosen.is_some() { "\"costs\"" } else { "durations" };
        notes.push(format!("the costs are the {key}, as in VROOM; --costs reads another matrix"));
    }
    let matrix = |node: Node| {
        let line = node.line;
        node.into_block()?.into_matrix(line, options)
    };
    match (chosen.map(matrix).transpose()?, durations.map(matrix).transpose()?) {
        (Some((size, costs)), Some((same, times))) if size == same => {
            Ok((size, costs, Some(times)))
        }
        (Some(_), Some(_)) => Err(unreadable("the matrices differ in size")),
        (None, Some((size, times))) => Ok((size, times, None)),
        (_, None) => Err(unreadable(format!(
            "the request has no matrix of durations for the profile {}, and atsp asks no router",
            quote(profile)
        ))),
    }
}

fn check_vehicle(vehicle: &Node, tasks: usize) -> Result<()> {
    /// Whether a value is without effect.
    type Idle<'a> = &'a dyn Fn(&Node) -> bool;
    let rules: [(&str, Idle); 7] = [
        ("breaks", &Node::is_empty),
        ("steps", &Node::is_empty),
        ("max_travel_time", &|_| false),
        ("max_distance", &|_| false),
        ("max_tasks", &|most| most.number().is_some_and(|most| most >= tasks as f64)),
        ("speed_factor", &|factor| factor.number() == Some(1.0)),
        ("costs.per_km", &|price| price.number() == Some(0.0)),
    ];
    for (key, is_idle) in rules {
        if let Some(node) = vehicle.get(key).filter(|node| !is_idle(node)) {
            return Err(at_line(
                node.line,
                format!("the vehicle's {} cannot be honoured", quote(key)),
            ));
        }
    }
    Ok(())
}

/// Skills and amounts change nothing if the vehicle has all skills, and room for all at once.
fn check_cargo(vehicle: &Node, jobs: &[Node], shipments: &[Node]) -> Result<()> {
    let numbers = |node: &Node, key| node.get(key).map_or(Ok(Vec::new()), |it| it.numbers(key));
    let skills: HashSet<_> = numbers(vehicle, "skills")?.into_iter().map(f64::to_bits).collect();
    let mut room = numbers(vehicle, "capacity")?;
    let amounts = [(jobs, &["amount", "delivery", "pickup"][..]), (shipments, &["amount"])];
    for (task, keys) in
        amounts.iter().flat_map(|(tasks, keys)| tasks.iter().map(move |it| (it, keys)))
    {
        if let Some(skill) =
            numbers(task, "skills")?.iter().find(|it| !skills.contains(&it.to_bits()))
        {
            return Err(at_line(
                task.line,
                format!("a task needs skill {skill}, which is not among the vehicle's skills"),
            ));
        }
        for key in *keys {
            for (room, amount) in room.iter_mut().zip(numbers(task, key)?) {
                *room -= amount;
                if *room < 0.0 {
                    let cause = "the deliveries and pickups exceed the vehicle's capacity, which cannot be honoured";
                    return Err(at_line(task.line, cause));
                }
            }
        }
    }
    Ok(())
}

fn unknown_keys<'a>(objects: impl Iterator<Item = &'a Node>) -> impl Iterator<Item = String> {
    let mut seen = HashSet::new();
    let unknown =
        objects.flat_map(Node::members).filter(|(key, _)| !KNOWN.iter().any(|it| is_key(key, it)));
    let firsts = unknown.filter(move |(key, _)| seen.insert(key)).take(10);
    firsts.map(|(key, node)| format!("line {}: {} is left out", node.line, quote(key)))
}

fn windows_in(node: &Node, key: &str) -> Result<Vec<[f64; 2]>> {
    let times = node.get(key).map_or(Ok(Vec::new()), |it| it.numbers(key))?;
    match times.as_chunks() {
        ([], []) => Ok(vec![ALWAYS]),
        (windows, []) => Ok(windows.to_vec()),
        _ => Err(at_line(node.line, format!("{} must hold pairs of times", quote(key)))),
    }
}

fn visits(vehicle: &Node, tasks: &[(&str, &Node)], size: usize) -> Result<Vec<Visit>> {
    let visit = |node: &Node, task, name: String, place: &str| {
        let key = format!("{place}_index");
        let index = node.get(&key).map(|index| index.indices(&key, size)).transpose()?;
        let Some(&[location]) = index.as_deref() else {
            return Err(at_line(node.line, format!("{name} needs a {}", quote(&key))));
        };
        let coordinates = node.get(place).and_then(|it| it.numbers(place).ok()?.try_into().ok());
        let coordinates = coordinates.filter(|at: &[f64; 2]| at.iter().all(|it| it.abs() <= 360.0));
        let [setup, service] =
            ["setup", "service"].map(|key| node.get(key).and_then(Node::number).unwrap_or(0.0));
        let window = ALWAYS;
        Ok(Visit { line: node.line, task, name, location, coordinates, window, setup, service })
    };
    let shift = windows_in(vehicle, "time_window")?[0];
    let mut visits: Vec<Visit> = Vec::new();
    let has =
        |end: &str| vehicle.get(end).or_else(|| vehicle.get(&format!("{end}_index"))).is_some();
    for (task, end) in ["start", "end"].into_iter().enumerate().filter(|(_, end)| has(end)) {
        let end = Visit { window: shift, ..visit(vehicle, task, end.to_owned(), end)? };
        if visits.first().is_none_or(|start| start.location != end.location) {
            visits.push(end);
        }
    }
    let most = FEWEST_TASKS_ALLOWED.max(MAX_TASKS_PER_LOCATION * size);
    for (task, &(kind, node)) in (2..).zip(tasks) {
        let text = |key| node.get(key).and_then(Node::scalar).filter(|text| !text.is_empty());
        let name = text("description")
            .map_or_else(|| tidy(&format!("{kind} {}", text("id").unwrap_or_default())), tidy);
        let visit = visit(node, task, name, "location")?;
        // The shift also binds a route that has no start or no end.
        let end = shift[1] - visit.setup - visit.service;
        let windows = windows_in(node, "time_windows")?
            .into_iter()
            .map(|[from, to]| [from.max(shift[0]), to.min(end)]);
        let windows: Vec<_> = windows.filter(|[from, to]| from <= to).collect();
        if windows.is_empty() {
            return Err(at_line(
                node.line,
                format!("{} has no time window within the vehicle's", quote(&visit.name)),
            ));
        }
        for (number, &window) in (1..).zip(&windows) {
            let name = if windows.len() > 1 {
                format!("{} (window {number})", visit.name)
            } else {
                visit.name.clone()
            };
            push(&mut visits, Visit { window, name, ..visit.clone() })?;
        }
        if visits.len() > most {
            return Err(at_line(
                node.line,
                format!("for {size} locations, the limit is {most} tasks and windows"),
            ));
        }
    }
    if visits.is_empty() {
        return Err(unreadable("the request has no tasks"));
    }
    visits.sort_by_key(|visit| visit.location);
    Ok(visits)
}

/// The matrix between the visits, from that between `size` locations.
fn select(all: Entries, size: usize, visits: &[Visit]) -> Result<Entries> {
    if visits.iter().map(|visit| visit.location).eq(0..size) {
        return Ok(all);
    }
    let mut entries = Entries::expecting(visits.len() * visits.len());
    for (from, to) in
        visits.iter().flat_map(|from| visits.iter().map(|to| (from.location, to.location)))
    {
        entries.push(if from == to { Number::Whole(0) } else { all.number(from * size + to) })?;
    }
    Ok(entries)
}

fn set_times(visits: &[Visit], contents: &mut Contents) -> Result<()> {
    // A setup is saved after a task at the same place, so there it depends on the order.
    for here in visits.chunk_by(|one, other| one.location == other.location) {
        let is_shared = here.iter().any(|visit| visit.task != here[0].task);
        if let Some(visit) = here.iter().find(|visit| visit.setup > 0.0).filter(|_| is_shared) {
            return Err(at_line(visit.line, "\"setup\" cannot be honoured at a shared location"));
        }
    }
    visits.iter().enumerate().try_for_each(|(city, visit)| {
        on_line(visit.line, contents.instance.set_window(city, visit.window[0], visit.window[1]))?;
        on_line(visit.line, contents.instance.set_service_time(city, visit.setup + visit.service))
    })
}
