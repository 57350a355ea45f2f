//! Several salesmen as LKH has them, and the vehicles of VRPLIB.

use super::header::{Header, Kind};
use crate::formats::Contents;
use crate::formats::errors::unreadable;
use crate::{Result, Vehicle};

/// Adds the vehicles that the header asks for, if it is more than one plain salesman.
pub(super) fn add_vehicles(header: &Header, contents: &mut Contents) -> Result<()> {
    let is_routing = header.has_loads();
    if !is_routing && header.vehicles.unwrap_or(1) == 1 && header.max_length.is_none() {
        return Ok(());
    }
    let [first, last] = contents.ends();
    let mut vehicle = Vehicle::new(first, last.filter(|_| header.kind != Kind::OpenRoutes));
    vehicle.set_must_be_used(!is_routing && header.vehicles.is_some())?;
    if is_routing {
        vehicle.set_capacity(header.capacity.as_slice())?;
    }
    if let Some(limit) = header.max_length.map(|limit| limit * header.scale.unwrap_or(1.0)) {
        // In the classic files, the limit covers the service too.
        let times = &contents.instance.rules.times;
        let has_service = times.service_times.iter().any(|&time| time > 0.0);
        match (has_service, (0..contents.instance.size()).any(|city| times.has_window(city))) {
            (false, _) => vehicle.set_max_length(limit),
            (true, false) => vehicle.set_shift(0.0, limit),
            (true, true) => {
                Err(unreadable("DISTANCE cannot be honoured beside both service times and windows"))
            }
        }?;
    }
    // A fleet that is not limited has a vehicle for each customer.
    let unlimited = if is_routing { contents.instance.size().saturating_sub(1).max(1) } else { 1 };
    contents.add_vehicles(&vehicle, header.vehicles.unwrap_or(unlimited))
}
