//! The matrices between locations, and from them those between cities.

use std::collections::HashMap;

use super::tasks::Visit;
use super::vehicles::Van;
use crate::Result;
use crate::formats::entries::Entries;
use crate::formats::number::Number;
use crate::formats::structured::node::Node;
use crate::formats::structured::services::{self, DISTANCE, TIME};
use crate::formats::text::quote;
use crate::formats::{ReadOptions, unreadable};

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
    durations: Entries,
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
        let basis = match (options.costs.as_deref(), services::quantity(options)) {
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

    pub fn costs(&self, van: &Van, visits: &[Visit]) -> Result<Entries> {
        let (travel, profile) = (&van.travel, self.profile(van.travel.profile));
        let priced = |price: f64, amount: f64| if price == 0.0 { 0.0 } else { price * amount };
        let cost = |from, to, work: f64| {
            let cell = |matrix: &Entries| self.cell(matrix, from, to);
            let for_time = priced(travel.per_hour, cell(&profile.durations)) / travel.speed_factor;
            let for_distance =
                profile.distances.as_ref().map_or(0.0, |it| priced(travel.per_km, cell(it)));
            let arc =
                profile.costs.as_ref().map_or(for_time / 3600.0 + for_distance / 1000.0, cell);
            arc + travel.per_task_hour * work / 3600.0
        };
        between(visits, cost, |visit, has_moved| {
            visit.service(van.kind) + visit.setup_on_arc(van.kind, has_moved)
        })
    }

    pub fn times(&self, van: &Van, visits: &[Visit]) -> Result<Entries> {
        let durations = &self.profile(van.travel.profile).durations;
        let time =
            |from, to, setup| self.cell(durations, from, to) / van.travel.speed_factor + setup;
        between(visits, time, |visit, has_moved| visit.setup_on_arc(van.kind, has_moved))
    }

    /// Two tasks at one location are as far apart as the diagonal says.
    fn cell(&self, matrix: &Entries, from: usize, to: usize) -> f64 {
        Some(matrix.get(from * self.size + to))
            .filter(|it| from != to || it.is_finite())
            .unwrap_or(0.0)
    }
}

/// `value` gets two locations, and the `work` at the second visit, which may depend on whether the
/// vehicle has moved to get there.
fn between(
    visits: &[Visit],
    value: impl Fn(usize, usize, f64) -> f64,
    work: impl Fn(&Visit, bool) -> f64,
) -> Result<Entries> {
    let work: Vec<_> = visits.iter().map(|it| [work(it, false), work(it, true)]).collect();
    let mut entries = Entries::expecting(visits.len() * visits.len());
    for from in visits.iter().map(|visit| visit.location) {
        for (to, work) in visits.iter().map(|visit| visit.location).zip(&work) {
            let value = value(from, to, work[usize::from(from != to)]);
            if value.is_nan() || value == f64::NEG_INFINITY {
                return Err(unreadable(
                    "the prices and the matrices give a cost that is no number",
                ));
            }
            entries.push(Number::from_f64(value))?;
        }
    }
    Ok(entries)
}
