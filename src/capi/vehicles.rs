//! Vehicles, and the loads that they carry.

use super::guard::guard;
use super::instance::{self, atsp_instance, end};
use super::pointers::{self, array, city_list, create, exclusive, free, shared};
use super::status::atsp_status;
use crate::{Result, Vehicle};

/// A vehicle, or a machine, to be added to instances.
pub struct atsp_vehicle(Vehicle);

/// Makes a vehicle that goes from `first` to `last`, which may be the same city. These cities are
/// then no jobs. An end that is `ATSP_ANY_CITY` is open, and costs and takes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_new(
    first: i32,
    last: i32,
    out: *mut *mut atsp_vehicle,
) -> atsp_status {
    unsafe { create(out, || Ok(atsp_vehicle(Vehicle::new(end(first)?, end(last)?)))) }
}

/// Sets the most that may be on board, in each dimension of the loads. INFINITY is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_capacity(
    vehicle: *mut atsp_vehicle,
    capacity: *const f64,
    dimensions: usize,
) -> atsp_status {
    guard(|| unsafe {
        change(vehicle)?.set_capacity(array(capacity, dimensions, "capacity")?).map(drop)
    })
}

/// Makes the route start at `start` or later, and end by `end`, which may be INFINITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_shift(
    vehicle: *mut atsp_vehicle,
    start: f64,
    end: f64,
) -> atsp_status {
    guard(|| unsafe { change(vehicle) }?.set_shift(start, end).map(drop))
}

/// Limits the sum of the costs of the route's arcs. INFINITY is no limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_max_length(
    vehicle: *mut atsp_vehicle,
    length: f64,
) -> atsp_status {
    guard(|| unsafe { change(vehicle) }?.set_max_length(length).map(drop))
}

/// Sets what is added to any objective if the vehicle has a job.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_fixed_cost(
    vehicle: *mut atsp_vehicle,
    cost: f64,
) -> atsp_status {
    guard(|| unsafe { change(vehicle) }?.set_fixed_cost(cost).map(drop))
}

/// Sets whether the vehicle must have at least one job. By default it may stay where it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_must_be_used(
    vehicle: *mut atsp_vehicle,
    must_be_used: bool,
) -> atsp_status {
    guard(|| unsafe { change(vehicle) }?.set_must_be_used(must_be_used).map(drop))
}

/// Lets the vehicle serve only these cities, and none if `count` is 0. Its ends need not be among
/// them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_allowed(
    vehicle: *mut atsp_vehicle,
    cities: *const i32,
    count: usize,
) -> atsp_status {
    guard(|| unsafe {
        change(vehicle)?.set_allowed(&city_list(cities, count, "cities")?).map(drop)
    })
}

/// Takes this vehicle's costs from another instance, which may be freed afterwards. The vehicle
/// cannot use an arc that `costs` lacks. All copies of the vehicle share one copy of the costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_costs(
    vehicle: *mut atsp_vehicle,
    costs: *const atsp_instance,
) -> atsp_status {
    guard(|| unsafe { change(vehicle)?.set_costs(instance::view_as(costs, "costs")?).map(drop) })
}

/// Takes this vehicle's travel times from the costs of another instance, likewise. Without this
/// call, they are the instance's travel times or else the vehicle's costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_travel_times(
    vehicle: *mut atsp_vehicle,
    times: *const atsp_instance,
) -> atsp_status {
    guard(|| unsafe {
        change(vehicle)?.set_travel_times(instance::view_as(times, "times")?).map(drop)
    })
}

/// Sets how long this vehicle serves each city, in place of the instance's service times. `count`
/// must be the number of cities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_set_service_times(
    vehicle: *mut atsp_vehicle,
    durations: *const f64,
    count: usize,
) -> atsp_status {
    guard(|| unsafe {
        change(vehicle)?.set_service_times(array(durations, count, "durations")?).map(drop)
    })
}

/// Adds a break that holds for this vehicle beside the instance's: see `atsp_instance_add_break`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_add_break(
    vehicle: *mut atsp_vehicle,
    from: f64,
    to: f64,
    may_split_service: bool,
) -> atsp_status {
    guard(|| unsafe { change(vehicle) }?.add_break(from, to, may_split_service).map(drop))
}

/// Frees a vehicle. The instances that it was added to keep their copies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_vehicle_free(vehicle: *mut atsp_vehicle) {
    unsafe { free(vehicle) }
}

/// Adds `count` copies of a vehicle, at least one. Each gets one route, which may be empty. A
/// precedence or a required arc then puts its cities on one route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_vehicles(
    instance: *mut atsp_instance,
    vehicle: *const atsp_vehicle,
    count: usize,
) -> atsp_status {
    guard(|| unsafe {
        instance::change(instance)?.add_vehicles(&shared(vehicle, "vehicle")?.0, count).map(drop)
    })
}

/// The number of vehicles, whether added or read from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_vehicle_count(instance: *const atsp_instance) -> usize {
    unsafe { instance::view(instance) }.map_or(0, |instance| instance.vehicle_count())
}

/// Sets what is brought to `city` from the start of its route, with a number for each dimension,
/// such as weight and volume. All loads and capacities of an instance have the same dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_demand(
    instance: *mut atsp_instance,
    city: i32,
    load: *const f64,
    dimensions: usize,
) -> atsp_status {
    guard(|| unsafe {
        let (city, load) = (pointers::city(city)?, array(load, dimensions, "load")?);
        instance::change(instance)?.set_demand(city, load).map(drop)
    })
}

/// Sets what is taken from `city` to the end of its route, likewise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_supply(
    instance: *mut atsp_instance,
    city: i32,
    load: *const f64,
    dimensions: usize,
) -> atsp_status {
    guard(|| unsafe {
        let (city, load) = (pointers::city(city)?, array(load, dimensions, "load")?);
        instance::change(instance)?.set_supply(city, load).map(drop)
    })
}

/// Makes a plan visit both cities or neither, on one route and in this order, with the load on board
/// between them. With `dimensions` = 0 there is no load, and `load` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_pair(
    instance: *mut atsp_instance,
    pickup: i32,
    delivery: i32,
    load: *const f64,
    dimensions: usize,
) -> atsp_status {
    guard(|| unsafe {
        let (pickup, delivery) = (pointers::city(pickup)?, pointers::city(delivery)?);
        let load = array(load, dimensions, "load")?;
        instance::change(instance)?.add_pair(pickup, delivery, load).map(drop)
    })
}

unsafe fn change<'a>(vehicle: *mut atsp_vehicle) -> Result<&'a mut Vehicle> {
    Ok(&mut unsafe { exclusive(vehicle, "vehicle") }?.0)
}
