//! Jobs and the steps of shipments.

use crate::Result;
use crate::formats::errors::{at_line, push};
use crate::formats::names::tidy;
use crate::formats::structured::node::Node;
use crate::formats::text::quote;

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
    pub kind: &'static str,
    pub node: &'a Node,
    /// The job itself, or the shipment.
    pub owner: &'a Node,
    pub place: Place,
    pub skills: Vec<f64>,
    pub demand: Vec<f64>,
    pub supply: Vec<f64>,
    /// What a delivery gets from its pickup.
    pub cargo: Vec<f64>,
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
    pub fn time(&self, key: &str, kind: Option<&str>) -> f64 {
        let by_type = self.node.get(&format!("{key}_per_type")).map_or(&[][..], Node::members);
        let own = by_type.iter().find(|(name, _)| Some(name.as_str()) == kind).map(|it| &it.1);
        own.or_else(|| self.node.get(key)).and_then(Node::number).unwrap_or(0.0)
    }

    pub fn has_setup(&self) -> bool {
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
