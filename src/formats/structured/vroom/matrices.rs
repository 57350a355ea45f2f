//! The matrices between locations.

use std::collections::HashMap;

use crate::Result;
use crate::formats::ReadOptions;
use crate::formats::entries::Entries;
use crate::formats::errors::unreadable;
use crate::formats::structured::node::Node;
use crate::formats::structured::services::quantities::{DISTANCE, TIME, quantity};
use crate::formats::text::quote;

/// Each profile is searched for among those of the request.
const MOST_PROFILES: usize = 100;

pub(super) struct Matrices {
    /// The number of locations.
    pub size: usize,
    pub basis: Basis,
    profiles: HashMap<String, Profile>,
}

/// What the costs are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Basis {
    /// As the request prices them.
    Prices,
    Times,
    Distances,
    /// Another matrix that `--costs` names.
    Other,
}

pub(super) struct Profile {
    pub durations: Entries,
    pub distances: Option<Entries>,
    pub costs: Option<Entries>,
}

pub(super) fn profile_of(vehicle: &Node) -> &str {
    vehicle.get("profile").and_then(Node::scalar).unwrap_or("car")
}

impl Matrices {
    pub fn take(
        root: &mut Node,
        vehicles: &[Node],
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let basis = match (options.costs.as_deref(), quantity(options)) {
            (None, _) => Basis::Prices,
            (_, Some(TIME)) => Basis::Times,
            (_, Some(DISTANCE)) => Basis::Distances,
            _ => Basis::Other,
        };
        let mut matrices = Self { size: 0, basis, profiles: HashMap::new() };
        for name in vehicles.iter().map(profile_of) {
            if matrices.profiles.contains_key(name) {
                continue;
            } else if matrices.profiles.len() == MOST_PROFILES {
                return Err(unreadable(format!("the limit is {MOST_PROFILES} profiles")));
            }
            let profile = matrices.take_profile(root, name, options)?;
            matrices.profiles.insert(name.to_owned(), profile);
        }
        let any = |has: fn(&Profile) -> bool| matrices.profiles.values().any(has);
        let has_prices = vehicles.iter().any(|vehicle| vehicle.get("costs").is_some());
        let read_another = "as in VROOM; --costs reads another matrix";
        notes.extend(match basis {
            Basis::Prices if any(|it| it.costs.is_some()) => {
                Some(format!("the costs are the \"costs\", {read_another}"))
            }
            Basis::Prices if has_prices => Some(format!(
                "the costs are the vehicles' fixed, per_hour, per_km and per_task_hour, {read_another}"
            )),
            Basis::Prices if any(|it| it.distances.is_some()) => {
                Some(format!("the costs are the durations, {read_another}"))
            }
            _ => has_prices.then(|| "with --costs, the vehicles' \"costs\" are left out".to_owned()),
        });
        Ok(matrices)
    }

    fn take_profile(
        &mut self,
        root: &mut Node,
        name: &str,
        options: &ReadOptions,
    ) -> Result<Profile> {
        let mut own = root.get_mut("matrices").and_then(|all| all.remove(name));
        let mut take = |key: &str| own.as_mut()?.remove(key);
        let Some(durations) = take("durations").or_else(|| root.remove("matrix")) else {
            return Err(unreadable(format!(
                "the request has no matrix of durations for the profile {}, and atsp asks no router",
                quote(name)
            )));
        };
        let key = options.costs.as_deref().unwrap_or("costs");
        let costs = matches!(self.basis, Basis::Prices | Basis::Other).then(|| take(key)).flatten();
        let distances = take("distances");
        let mut matrix = |node: Node| {
            let (size, entries) = node.into_matrix(options)?;
            match std::mem::replace(&mut self.size, size) {
                earlier if earlier != 0 && earlier != size => {
                    Err(unreadable("the matrices differ in size"))
                }
                _ => Ok(entries),
            }
        };
        let profile = Profile {
            durations: matrix(durations)?,
            distances: distances.map(&mut matrix).transpose()?,
            costs: costs.map(&mut matrix).transpose()?,
        };
        match (self.basis, &profile) {
            (Basis::Distances, Profile { distances: None, .. })
            | (Basis::Other, Profile { costs: None, .. }) => {
                Err(unreadable(format!("found no matrix under {}", quote(key))))
            }
            _ => Ok(profile),
        }
    }

    pub fn profile(&self, name: &str) -> &Profile {
        &self.profiles[name]
    }
}
