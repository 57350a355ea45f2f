//! A request to VROOM that brings its own matrices.
//!
//! The cities are the vehicles' ends and the tasks, in the order of their locations. One vehicle
//! that limits nothing but time makes a plain tour. Any other request has a fleet.

mod arcs;
mod matrices;
mod tasks;
mod vehicles;
mod visits;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::matrices::Matrices;
use self::tasks::{ALWAYS, Task};
use self::vehicles::Van;
use self::visits::Visit;
use super::node::{Node, is_key};
use crate::formats::costs::Costs;
use crate::formats::errors::{at_line, on_line, unreadable};
use crate::formats::limits::{FEWEST_TASKS_ALLOWED, MAX_TASKS_PER_LOCATION, MAX_VROOM_MATRICES};
use crate::formats::text::quote;
use crate::formats::{Contents, Map, ReadOptions};
use crate::{Instance, Result};

/// Keys that are honoured or refused, or that cannot change the best plan for all tasks.
const KNOWN: &str = "id description location location_index setup service setup_per_type \
    service_per_type amount delivery pickup skills priority time_windows profile start start_index \
    end end_index capacity time_window type costs speed_factor max_tasks breaks steps \
    max_travel_time max_distance";

pub(super) fn has_tasks(root: &Node) -> bool {
    root.get("jobs").or_else(|| root.get("shipments")).is_some()
}

pub(super) fn read(mut root: Node, options: &ReadOptions) -> Result<Contents> {
    let vehicles = root.remove("vehicles").unwrap_or_else(|| root.take());
    if vehicles.items().is_empty() {
        return Err(at_line(vehicles.line, "the request has no vehicle"));
    }
    let mut notes = Vec::new();
    let matrices = Matrices::take(&mut root, vehicles.items(), options, &mut notes)?;
    let tasks = Task::all(&root, matrices.size)?;
    let most = FEWEST_TASKS_ALLOWED.max(MAX_TASKS_PER_LOCATION * matrices.size);
    if vehicles.items().len().max(tasks.len()) > most {
        let size = matrices.size;
        let cause = format!("for {size} locations, the limit is {most} tasks and as many vehicles");
        return Err(unreadable(cause));
    }
    let vans = vehicles.items().iter().map(|node| Van::new(node, &matrices, tasks.len()));
    let vans = vans.collect::<Result<Vec<_>>>()?;
    vehicles::check_skills(&vans, &tasks)?;
    let owners = tasks.iter().flat_map(|task| [task.node, task.owner]);
    notes.extend(unknown_keys(owners.chain(vehicles.items())));

    let is_tour = matches!(&vans[..], [van] if van.makes_plain_tour(&tasks));
    let visits = visits::all(&vans, &tasks, is_tour, most)?;
    let request = Request { matrices: &matrices, vans: &vans, visits: &visits, options, most };
    let mut contents = request.base()?;
    if is_tour {
        request.add_tour(&mut contents)?;
    } else {
        request.add_tasks(&mut contents.instance)?;
        request.add_fleet(&mut contents)?;
    }
    contents.timescale.set_unit(1.0);
    contents.notes.extend(notes);
    Ok(contents)
}

fn unknown_keys<'a>(objects: impl Iterator<Item = &'a Node>) -> impl Iterator<Item = String> {
    let mut seen = HashSet::new();
    let is_known = |key: &str| KNOWN.split(' ').any(|known| is_key(key, known));
    let unknown = objects.flat_map(Node::members).filter(move |(key, _)| !is_known(key));
    let firsts = unknown.filter(move |(key, _)| seen.insert(key)).take(10);
    firsts.map(|(key, node)| format!("line {}: {} is left out", node.line, quote(key)))
}

struct Request<'a> {
    matrices: &'a Matrices,
    vans: &'a [Van<'a>],
    /// One for each city.
    visits: &'a [Visit<'a>],
    options: &'a ReadOptions,
    most: usize,
}

impl Request<'_> {
    /// With the costs and the times of the first vehicle.
    fn base(&self) -> Result<Contents> {
        let (visits, van) = (self.visits, &self.vans[0]);
        let costs = Costs::Matrix(visits.len(), self.matrices.costs(van, visits)?);
        let names = visits.iter().map(|visit| visit.name.clone()).collect();
        let mut contents = costs.finish(names, self.options)?;
        let instance = &mut contents.instance;
        if visits.iter().any(|visit| visit.has_setup_on_arcs) {
            on_line(van.node.line, instance.take_travel_times(self.times(van)?))?;
        } else if !van.costs_its_time() {
            on_line(van.node.line, instance.keep_spare_times(self.times(van)?))?;
        }
        for (city, visit) in visits.iter().enumerate() {
            if visit.service(van.kind) != 0.0 {
                on_line(visit.line, instance.set_service_time(city, visit.service(van.kind)))?;
            }
        }
        let starts: Option<_> = visits.iter().map(|visit| visit.coordinates).collect();
        contents.map = starts.map(|starts| Map { starts, ends: Vec::new(), is_globe: true });
        Ok(contents)
    }

    fn times(&self, van: &Van) -> Result<Instance<'static>> {
        let times = Costs::Matrix(self.visits.len(), self.matrices.times(van, self.visits)?);
        Ok(times.finish(Vec::new(), self.options)?.instance)
    }

    fn ends(&self, van: &Van) -> [Option<usize>; 2] {
        // At each location, an end comes before the tasks.
        let city = |location| self.visits.partition_point(|visit| visit.location < location);
        van.ends.each_ref().map(|end| end.as_ref().map(|end| city(end.location)))
    }

    /// The cities of each task.
    fn cities_by_task(&self) -> Vec<Vec<usize>> {
        let last = self.visits.iter().filter_map(|visit| Some(visit.task?.index)).max();
        let mut cities = vec![Vec::new(); last.map_or(0, |last| last + 1)];
        for (city, visit) in self.visits.iter().enumerate() {
            visit.task.into_iter().for_each(|task| cities[task.index].push(city));
        }
        cities
    }

    /// A task with several windows is a group here, with a city for each.
    fn add_tour(&self, contents: &mut Contents) -> Result<()> {
        let [first, last] = self.ends(&self.vans[0]);
        contents.set_ends(first, last)?;
        let (instance, cities) = (&mut contents.instance, self.cities_by_task());
        for (index, own) in cities.iter().enumerate() {
            if own.len() > 1 {
                instance.add_group(own)?;
            }
            if self.visits[own[0]].task.is_some_and(Task::is_delivery) {
                instance.add_precedences(&cities[index - 1], own)?;
            }
        }
        self.add_windows(instance)
    }

    fn add_windows(&self, instance: &mut Instance) -> Result<()> {
        for (city, visit) in self.visits.iter().enumerate().filter(|it| it.1.windows != [ALWAYS]) {
            for &[from, to] in &visit.windows {
                on_line(visit.line, instance.add_window(city, from, to))?;
            }
        }
        Ok(())
    }

    /// The dimensions of the capacities, and whether one more counts the tasks.
    fn dimensions(&self) -> (usize, bool) {
        let of_capacities = self.vans.iter().map(|van| van.capacity.len()).max().unwrap_or(0);
        (of_capacities, self.vans.iter().any(|van| van.max_tasks.is_finite()))
    }

    fn add_tasks(&self, instance: &mut Instance) -> Result<()> {
        let ((dimensions, counts_tasks), cities) = (self.dimensions(), self.cities_by_task());
        for (city, visit) in self.visits.iter().enumerate() {
            let Some(task) = visit.task else { continue };
            let load = |amounts: &[f64], count: f64| {
                if dimensions > 0 && ![0, dimensions].contains(&amounts.len()) {
                    let cause =
                        format!("an amount must have {dimensions} numbers, as \"capacity\" has");
                    return Err(at_line(task.owner.line, cause));
                }
                let padded = amounts.iter().copied().chain(std::iter::repeat(0.0)).take(dimensions);
                Ok(padded.chain(counts_tasks.then_some(count)).collect::<Vec<_>>())
            };
            if dimensions > 0 || counts_tasks {
                on_line(visit.line, instance.set_demand(city, &load(&task.demand, 1.0)?))?;
            }
            if dimensions > 0 && !task.supply.is_empty() {
                on_line(visit.line, instance.set_supply(city, &load(&task.supply, 0.0)?))?;
            }
            if task.is_delivery() {
                let pickup = cities[task.index - 1][0];
                on_line(visit.line, instance.add_pair(pickup, city, &load(&task.cargo, 0.0)?))?;
            }
        }
        self.add_windows(instance)
    }

    fn add_fleet(&self, contents: &mut Contents) -> Result<()> {
        let (visits, first) = (self.visits, &self.vans[0]);
        let has_typed_arcs = visits.iter().any(|visit| visit.has_setup_on_arcs);
        let travels_like = |one: &Van, other: &Van| {
            let heeds_type = has_typed_arcs || one.travel.per_task_hour != 0.0;
            one.travel == other.travel && (!heeds_type || one.kind == other.kind)
        };
        let services = |van: &Van| visits.iter().map(|it| it.service(van.kind)).collect::<Vec<_>>();
        let mut tables: Vec<(&Van, [Arc<Instance>; 2])> = Vec::new();
        let (usual_services, mut by_kind) = (services(first), HashMap::new());
        let tasks: Vec<_> = visits.iter().map(|visit| visit.task).collect();
        for alike in self.vans.chunk_by(Van::is_like) {
            let van = &alike[0];
            let mut vehicle = van.vehicle(self.ends(van), self.dimensions(), &tasks)?;
            if !travels_like(van, first) {
                let known = tables.iter().position(|(other, _)| travels_like(van, other));
                let place = known.unwrap_or(tables.len());
                if known.is_none() {
                    tables.push((van, self.own_tables(van, place)?));
                }
                [vehicle.costs, vehicle.travel_times] = tables[place].1.clone().map(Some);
            }
            let own_services = by_kind.entry(van.kind).or_insert_with(|| services(van));
            if *own_services != usual_services {
                on_line(van.node.line, vehicle.set_service_times(own_services))?;
            }
            on_line(van.node.line, contents.add_vehicles(&vehicle, alike.len()))?;
        }
        contents.instance.rules.fleet.names = self.vans.iter().map(Van::name).collect();
        Ok(())
    }

    /// The costs and the times of a vehicle, after those of `earlier` others.
    fn own_tables(&self, van: &Van, earlier: usize) -> Result<[Arc<Instance<'static>>; 2]> {
        let (n, most) = (self.visits.len() as f64, self.most as f64);
        if 2.0 * (earlier + 2) as f64 * n * n > MAX_VROOM_MATRICES as f64 * most * most {
            let cause = format!("for {n} cities, {} kinds of vehicle are the limit", earlier + 1);
            return Err(at_line(van.node.line, cause));
        }
        let costs = Costs::Matrix(self.visits.len(), self.matrices.costs(van, self.visits)?);
        Ok([costs.finish(Vec::new(), self.options)?.instance, self.times(van)?].map(Arc::new))
    }
}
