//! A vehicle of the request, and what of it cannot be honoured.

use super::matrices::{Basis, Matrices, profile_of};
use super::tasks::{Place, Task, description, label, numbers, skills_of, windows_in};
use crate::formats::errors::{at_line, on_line};
use crate::formats::structured::node::Node;
use crate::formats::text::quote;
use crate::{Error, Result, Vehicle};

const HOUR: f64 = 3600.0;
const KILOMETRE: f64 = 1000.0;

pub(super) struct Van<'a> {
    pub node: &'a Node,
    pub ends: [Option<Place>; 2],
    /// Its `type`.
    pub kind: Option<&'a str>,
    pub travel: Travel<'a>,
    pub shift: [f64; 2],
    pub capacity: Vec<f64>,
    /// Infinite if all tasks are allowed.
    pub max_tasks: f64,
    max_length: f64,
    fixed_cost: f64,
    breaks: Vec<[f64; 2]>,
    skills: Vec<f64>,
}

/// What decides the cost and the time of an arc.
#[derive(PartialEq)]
pub(super) struct Travel<'a> {
    pub profile: &'a str,
    pub speed_factor: f64,
    /// Both are 0 where the profile has costs of its own.
    pub per_hour: f64,
    pub per_km: f64,
    pub per_task_hour: f64,
}

fn number(vehicle: &Node, key: &str, default: f64) -> Result<f64> {
    let Some(node) = vehicle.get(key) else { return Ok(default) };
    let fault = || at_line(node.line, format!("{} must be a number, 0 or more", quote(key)));
    node.number().filter(|&number| number >= 0.0).ok_or_else(fault)
}

fn refused(vehicle: &Node, key: &str, why: &str) -> Error {
    let line = vehicle.get(key).unwrap_or(vehicle).line;
    at_line(line, format!("the vehicle's {} cannot be honoured{why}", quote(key)))
}

impl<'a> Travel<'a> {
    fn new(node: &'a Node, matrices: &Matrices) -> Result<Self> {
        let price = |key, default| number(node, &format!("costs.{key}"), default);
        let profile = matrices.profile(profile_of(node));
        let [per_hour, per_km, per_task_hour] = match matrices.basis {
            Basis::Prices => {
                [price("per_hour", HOUR)?, price("per_km", 0.0)?, price("per_task_hour", 0.0)?]
            }
            Basis::Times | Basis::Other => [HOUR, 0.0, 0.0],
            Basis::Distances => [0.0, KILOMETRE, 0.0],
        };
        let speed_factor = number(node, "speed_factor", 1.0)?;
        let has_costs = profile.costs.is_some();
        if speed_factor == 0.0 {
            Err(refused(node, "speed_factor", ": it must be above 0"))
        } else if has_costs && per_hour != HOUR {
            Err(refused(node, "costs.per_hour", " beside a matrix of costs, as in VROOM"))
        } else if per_km != 0.0 && (has_costs || profile.distances.is_none()) {
            Err(refused(
                node,
                "costs.per_km",
                ": it needs a matrix of distances, and none of costs",
            ))
        } else if per_task_hour != 0.0 && node.get("start_index").is_none() {
            Err(refused(node, "costs.per_task_hour", " without a start"))
        } else {
            let per_hour = if has_costs { 0.0 } else { per_hour };
            Ok(Self { profile: profile_of(node), speed_factor, per_hour, per_km, per_task_hour })
        }
    }

    /// Only the sum of the costs can be limited, so they must measure what the limit does.
    fn max_length(&self, node: &Node) -> Result<f64> {
        let limits = [
            ("max_travel_time", "time", self.per_hour / HOUR, self.per_km),
            ("max_distance", "distance", self.per_km / KILOMETRE, self.per_hour),
        ];
        let mut length = f64::INFINITY;
        for (key, costs, price, other_price) in
            limits.into_iter().filter(|it| node.get(it.0).is_some())
        {
            if price == 0.0 || other_price != 0.0 || self.per_task_hour != 0.0 {
                let why = format!(" unless the costs are that alone, as with --costs {costs}");
                return Err(refused(node, key, &why));
            }
            length = price * number(node, key, f64::INFINITY)?;
        }
        Ok(length)
    }
}

impl<'a> Van<'a> {
    pub fn new(node: &'a Node, matrices: &Matrices, tasks: usize) -> Result<Self> {
        if node.get("steps").is_some_and(|steps| !steps.is_empty()) {
            return Err(refused(node, "steps", "; give them with --start-tour"));
        }
        let end = |key: &str| {
            let is_given = node.get(key).or_else(|| node.get(&format!("{key}_index"))).is_some();
            is_given
                .then(|| Place::of(node, key, &label("vehicle", node), matrices.size))
                .transpose()
        };
        let (travel, max_tasks) =
            (Travel::new(node, matrices)?, number(node, "max_tasks", f64::INFINITY)?);
        let is_priced = matrices.basis == Basis::Prices;
        Ok(Self {
            node,
            ends: [end("start")?, end("end")?],
            kind: node.get("type").and_then(Node::scalar),
            shift: windows_in(node, "time_window")?[0],
            capacity: numbers(node, "capacity")?,
            max_tasks: if max_tasks < tasks as f64 { max_tasks } else { f64::INFINITY },
            max_length: travel.max_length(node)?,
            fixed_cost: if is_priced { number(node, "costs.fixed", 0.0)? } else { 0.0 },
            breaks: breaks(node)?,
            skills: skills_of(node)?,
            travel,
        })
    }

    pub fn name(&self) -> String {
        description(self.node).unwrap_or_else(|| label("vehicle", self.node))
    }

    pub fn costs_its_time(&self) -> bool {
        [self.travel.per_hour, self.travel.per_km, self.travel.per_task_hour] == [HOUR, 0.0, 0.0]
    }

    pub fn is_like(&self, other: &Self) -> bool {
        let limits = |van: &Self| (van.shift, van.max_tasks, van.max_length, van.fixed_cost);
        (&self.ends, self.kind, &self.travel) == (&other.ends, other.kind, &other.travel)
            && (&self.capacity, &self.breaks, &self.skills)
                == (&other.capacity, &other.breaks, &other.skills)
            && limits(self) == limits(other)
    }

    fn has_skill(&self, skill: f64) -> bool {
        self.skills.binary_search_by(|own| own.total_cmp(&skill)).is_ok()
    }

    fn may_do(&self, task: &Task) -> bool {
        task.skills.iter().all(|&skill| self.has_skill(skill))
    }

    /// Whether it could do all tasks in any order, but for their times.
    pub fn makes_plain_tour(&self, tasks: &[Task]) -> bool {
        let fits = |(dimension, &capacity): (usize, &f64)| {
            let amount = |load: &[f64]| load.get(dimension).copied().unwrap_or(0.0);
            let most =
                |task: &Task| amount(&task.demand).max(amount(&task.supply)) + amount(&task.cargo);
            tasks.iter().map(most).sum::<f64>() <= capacity
        };
        self.capacity.iter().enumerate().all(fits)
            && self.max_tasks.min(self.max_length).is_infinite()
            && self.fixed_cost == 0.0
            && self.breaks.is_empty()
    }

    /// All but its own costs and times. A last dimension of the loads may count the tasks.
    pub fn vehicle(
        &self,
        [first, last]: [Option<usize>; 2],
        (dimensions, counts_tasks): (usize, bool),
        tasks_by_city: &[Option<&Task>],
    ) -> Result<Vehicle> {
        let (mut vehicle, line) = (Vehicle::new(first, last), self.node.line);
        if ![0, dimensions].contains(&self.capacity.len()) {
            return Err(at_line(line, format!("each \"capacity\" must have {dimensions} numbers")));
        }
        let mut capacity = self.capacity.clone();
        capacity.resize(dimensions, f64::INFINITY);
        capacity.extend(counts_tasks.then_some(self.max_tasks));
        on_line(line, vehicle.set_capacity(&capacity))?;
        on_line(line, vehicle.set_shift(self.shift[0], self.shift[1]))?;
        on_line(line, vehicle.set_max_length(self.max_length))?;
        on_line(line, vehicle.set_fixed_cost(self.fixed_cost))?;
        for &[from, to] in &self.breaks {
            on_line(line, vehicle.add_break(from, to, false))?;
        }
        let is_allowed = |&city: &usize| tasks_by_city[city].is_none_or(|task| self.may_do(task));
        let allowed: Vec<_> = (0..tasks_by_city.len()).filter(is_allowed).collect();
        if allowed.len() < tasks_by_city.len() {
            vehicle.set_allowed(&allowed)?;
        }
        Ok(vehicle)
    }
}

/// Our breaks are at fixed times, and VROOM's may start anywhere in their windows.
fn breaks(vehicle: &Node) -> Result<Vec<[f64; 2]>> {
    let mut breaks = Vec::new();
    for given in vehicle.get("breaks").map_or(&[][..], Node::items) {
        match windows_in(given, "time_windows")?[..] {
            _ if given.get("max_load").is_some() => {
                return Err(refused(vehicle, "breaks", " with a \"max_load\""));
            }
            [[from, to]] if from == to => {
                breaks.push([from, from + number(given, "service", 0.0)?])
            }
            _ => {
                let why =
                    " unless each has a fixed start, as in \"time_windows\": [[43200, 43200]]";
                return Err(refused(vehicle, "breaks", why));
            }
        }
    }
    Ok(breaks)
}

pub(super) fn check_skills(vans: &[Van], tasks: &[Task]) -> Result<()> {
    let Some(task) = tasks.iter().find(|task| !vans.iter().any(|van| van.may_do(task))) else {
        return Ok(());
    };
    let lacking = task.skills.iter().find(|&&skill| !vans.iter().any(|van| van.has_skill(skill)));
    let cause = match lacking {
        Some(skill) => {
            format!("a task needs skill {skill}, which is not among any vehicle's skills")
        }
        None => "no vehicle has all the skills that a task needs".to_owned(),
    };
    Err(at_line(task.owner.line, cause))
}
