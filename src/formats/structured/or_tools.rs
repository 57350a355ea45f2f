//! The rules beside a matrix, under the keys that the programs of OR-Tools' manual use.

use super::node::Node;
use crate::formats::errors::{at_line, on_line};
use crate::formats::limits::MAX_VEHICLES;
use crate::formats::names::{key_of, may_name_rule};
use crate::formats::number::parse_index;
use crate::formats::text::quote;
use crate::formats::{Contents, ReadOptions};
use crate::{Instance, Result, Vehicle, memory};

/// In a key, though not in any title, these too speak of a rule.
const RULE_WORDS: [&str; 7] = ["service", "depot", "max", "limit", "start", "break", "skill"];

/// Takes the keys that it knows out of `root`, and notes the others that look like rules.
pub(super) fn add_rules(
    root: &mut Node,
    contents: &mut Contents,
    options: &ReadOptions,
) -> Result<()> {
    let size = contents.instance.size();
    let count = count_vehicles(root)?;
    let ends = take_ends(root, count, size)?;
    let loads = Loads::take(root, count, size)?;
    let pairs = take_pairs(root, size, options, &mut contents.notes)?;
    if count == 1 && loads.as_ref().is_none_or(Loads::fit_at_once) {
        ends.map_or(Ok(()), |ends| contents.set_ends(ends[0][0], ends[0][1]))?;
        for &(line, [pickup, delivery]) in &pairs {
            on_line(line, contents.instance.add_precedence(pickup, delivery))?;
        }
    } else {
        add_vehicles(contents, ends, count, loads.as_ref())?;
        add_loads(&mut contents.instance, loads, &pairs)?;
    }
    let has_times = set_times(root, contents)?;
    let times = &contents.instance.rules.times;
    if has_times && times.travel_times.is_none() && !times.costs_are_distances {
        contents
            .notes
            .push("the file has no travel times, so they follow from the costs".to_owned());
    }
    let may_be_rule =
        |key: &str| may_name_rule(key) || RULE_WORDS.iter().any(|word| key_of(key).contains(word));
    let others = root.members().iter().filter(|(key, node)| may_be_rule(key) && !node.is_empty());
    let note =
        |(key, node): &(String, Node)| format!("line {}: {} is left out", node.line, quote(key));
    contents.notes.extend(others.take(10).map(note));
    Ok(())
}

fn pairs<'a, T>(node: &Node, items: &'a [T], key: &str) -> Result<&'a [[T; 2]]> {
    match node.block() {
        Some(block) if block.width() == 2 && 2 * block.height() == items.len() => {
            Ok(items.as_chunks().0)
        }
        _ => Err(at_line(node.line, format!("{} must hold pairs", quote(key)))),
    }
}

fn count_vehicles(root: &mut Node) -> Result<usize> {
    if let Some(node) = root.get("vehicles").filter(|node| node.items().len() > 1) {
        let cause = "\"vehicles\" cannot be honoured: they are read only beside VROOM's \"jobs\"";
        return Err(at_line(node.line, cause));
    }
    let is_count = root.get("vehicles").is_some_and(|node| node.number().is_some());
    let key =
        if is_count && root.get("num_vehicles").is_none() { "vehicles" } else { "num_vehicles" };
    let Some(node) = root.remove(key) else {
        let lists = ["starts", "ends", "vehicle_capacities"].into_iter();
        let lengths = lists.filter_map(|key| Some(root.get(key)?.block()?.len()));
        return Ok(lengths.max().unwrap_or(1).clamp(1, MAX_VEHICLES));
    };
    let count = node.scalar().and_then(parse_index).filter(|it| (1..=MAX_VEHICLES).contains(it));
    count.ok_or_else(|| {
        at_line(node.line, format!("{} must be from 1 to {MAX_VEHICLES}", quote(key)))
    })
}

/// One value for all vehicles, or one for each.
fn for_each_vehicle<T: Copy>(
    node: &Node,
    key: &str,
    values: Vec<T>,
    count: usize,
) -> Result<Vec<T>> {
    match values[..] {
        [value] => memory::filled(value, count),
        _ if values.len() == count => Ok(values),
        _ => {
            let cause = format!("{} has {} values for {count} vehicles", quote(key), values.len());
            Err(at_line(node.line, cause))
        }
    }
}

/// The first and last city of each vehicle, if the file gives any.
fn take_ends(
    root: &mut Node,
    count: usize,
    size: usize,
) -> Result<Option<Vec<[Option<usize>; 2]>>> {
    let mut cities = |key| {
        // A depot that is no index is left for the note on other keys.
        let node = root.get(key).filter(|node| key != "depot" || node.indices(key, size).is_ok());
        let Some(node) = node else { return Ok(Vec::new()) };
        let cities = for_each_vehicle(node, key, node.indices(key, size)?, count);
        root.remove(key);
        cities
    };
    let (depots, starts, ends) = (cities("depot")?, cities("starts")?, cities("ends")?);
    let end = |own: &[usize], vehicle: usize| own.get(vehicle).or(depots.get(vehicle)).copied();
    let all = memory::collect((0..count).map(|it| [end(&starts, it), end(&ends, it)]))?;
    Ok(Some(all).filter(|all| all[0] != [None; 2]))
}

/// Each with its line.
fn take_pairs(
    root: &mut Node,
    size: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Vec<(usize, [usize; 2])>> {
    const KEY: &str = "pickups_deliveries";
    let Some(node) = root.remove(KEY).filter(|node| !node.is_empty()) else {
        return Ok(Vec::new());
    };
    let note = "each pickup comes before its delivery, on one route; a rule that the program adds, \
                such as last in, first out, does not show in its data";
    notes.extend((!options.pickups_first).then(|| note.to_owned()));
    let cities = node.indices(KEY, size)?;
    memory::collect(pairs(&node, &cities, KEY)?.iter().map(|&pair| (node.line, pair)))
}

struct Loads {
    line: usize,
    /// By how much the load changes at each city.
    changes: Vec<f64>,
    capacities: Vec<f64>,
}

impl Loads {
    fn take(root: &mut Node, count: usize, size: usize) -> Result<Option<Self>> {
        let key = ["vehicle_capacities", "vehicle_capacity"]
            .into_iter()
            .find(|it| root.get(it).is_some());
        let Some(key) = key.filter(|_| root.get("demands").is_some()) else { return Ok(None) };
        let Some((capacity, demands)) = root.remove(key).zip(root.remove("demands")) else {
            return Ok(None);
        };
        let capacities = for_each_vehicle(&capacity, key, capacity.numbers(key)?, count)?;
        let loads = Self { line: demands.line, changes: demands.numbers("demands")?, capacities };
        if loads.changes.len() != size && !(count == 1 && loads.fit_at_once()) {
            return Err(miscount(&demands, loads.changes.len(), "demands", size));
        }
        Ok(Some(loads))
    }

    fn fit_at_once(&self) -> bool {
        self.changes.iter().all(|&it| it >= 0.0)
            && self.changes.iter().sum::<f64>() <= self.capacities[0]
    }
}

fn add_vehicles(
    contents: &mut Contents,
    ends: Option<Vec<[Option<usize>; 2]>>,
    count: usize,
    loads: Option<&Loads>,
) -> Result<()> {
    let ends = ends.map_or_else(|| memory::filled(contents.ends(), count), Ok)?;
    let capacity = |vehicle: usize| loads.map(|loads| loads.capacities[vehicle]);
    let vehicles = memory::collect((0..count).map(|it| (ends[it], capacity(it))))?;
    for alike in vehicles.chunk_by(|one, other| one == other) {
        let ([first, last], capacity) = alike[0];
        let mut vehicle = Vehicle::new(first, last);
        on_line(loads.map_or(1, |it| it.line), vehicle.set_capacity(capacity.as_slice()))?;
        contents.add_vehicles(&vehicle, alike.len())?;
    }
    Ok(())
}

/// OR-Tools adds up the demands along a route. So where a delivery takes off what its pickup put
/// on, any other load stays on board until the end.
fn add_loads(
    instance: &mut Instance,
    loads: Option<Loads>,
    pairs: &[(usize, [usize; 2])],
) -> Result<()> {
    let (line, mut changes) = loads.map_or((1, Vec::new()), |loads| (loads.line, loads.changes));
    let mut has_cargo = false;
    for &(line, [pickup, delivery]) in pairs {
        let cargo = changes.get(pickup).copied().filter(|&it| it > 0.0 && changes[delivery] == -it);
        if cargo.is_some() {
            (changes[pickup], changes[delivery], has_cargo) = (0.0, 0.0, true);
        }
        on_line(line, instance.add_pair(pickup, delivery, cargo.as_slice()))?;
    }
    for (city, change) in changes.into_iter().enumerate() {
        if change < 0.0 {
            let cause = "negative \"demands\" cannot be honoured, but for a delivery of all that \
                         its pickup loads";
            return Err(at_line(line, cause));
        }
        let set = if has_cargo { Instance::set_supply } else { Instance::set_demand };
        on_line(line, set(instance, city, &[change]))?;
    }
    Ok(())
}

fn miscount(node: &Node, found: usize, what: &str, size: usize) -> crate::Error {
    at_line(node.line, format!("there are {found} {what} for {size} cities"))
}

/// Tells whether there are any.
fn set_times(root: &mut Node, contents: &mut Contents) -> Result<bool> {
    let size = contents.instance.size();
    let windows = root.remove("time_windows").filter(|node| !node.is_empty());
    let services = root.remove("service_times").or_else(|| root.remove("service_time"));
    let mut is_home = memory::filled(false, size)?;
    let fleet =
        contents.instance.rules.fleet.kinds.iter().map(|it| [it.vehicle.first, it.vehicle.last]);
    for [first, last] in fleet.chain([contents.ends()]) {
        first.filter(|_| first == last).into_iter().for_each(|city| is_home[city] = true);
    }
    if let Some(node) = &windows {
        let times = node.numbers("time_windows")?;
        let windows = pairs(node, &times, "time_windows")?;
        if windows.len() != size {
            return Err(miscount(node, windows.len(), "time windows", size));
        }
        for (city, &[earliest, latest]) in windows.iter().enumerate() {
            let latest = if is_home[city] && earliest <= latest { f64::INFINITY } else { latest };
            on_line(node.line, contents.instance.set_window(city, earliest, latest))?;
        }
        let note = "as in OR-Tools, the depot's window limits the start and not the return";
        contents.notes.extend(is_home.contains(&true).then(|| note.to_owned()));
    }
    if let Some(node) = &services {
        let times = node.numbers("service_times")?;
        if node.scalar().is_none() && times.len() != size {
            return Err(miscount(node, times.len(), "service times", size));
        }
        for city in 0..size {
            let is_end =
                contents.depot() == Some(city) || contents.instance.rules.fleet.is_end(city);
            let time =
                if node.scalar().is_some() && is_end { 0.0 } else { times[city % times.len()] };
            on_line(node.line, contents.instance.set_service_time(city, time))?;
        }
    }
    Ok(windows.is_some() || services.is_some())
}
