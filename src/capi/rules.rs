//! Rules on the order and the time of visits, and on which cities are visited.

use super::guard::guard;
use super::instance::{atsp_instance, change, view};
use super::pointers::{self, city_list};
use super::status::atsp_status;
use crate::base::refuse;

/// Makes a round trip start and end at `depot`, in place of city 0. Order and time count from the
/// first city: a round trip's depot, or a path's first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_depot(
    instance: *mut atsp_instance,
    depot: i32,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.set_depot(pointers::city(depot)?).map(drop))
}

/// Makes every tour visit `before` earlier than `after`, if it visits both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_precedence(
    instance: *mut atsp_instance,
    before: i32,
    after: i32,
) -> atsp_status {
    guard(|| {
        let (before, after) = (pointers::city(before)?, pointers::city(after)?);
        unsafe { change(instance) }?.add_precedence(before, after).map(drop)
    })
}

/// Makes every visited city of `before` come earlier than every visited one of `after`. It takes
/// memory for the two lists, and not for their pairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_precedences(
    instance: *mut atsp_instance,
    before: *const i32,
    before_count: usize,
    after: *const i32,
    after_count: usize,
) -> atsp_status {
    guard(|| unsafe {
        let before = city_list(before, before_count, "before")?;
        let after = city_list(after, after_count, "after")?;
        change(instance)?.add_precedences(&before, &after).map(drop)
    })
}

/// Makes service at `city` start between `earliest` and `latest`. Who comes early waits. `latest`
/// may be INFINITY. This replaces all the windows that the city had. A window that holds no time is
/// refused, unless it closed before 0 or the city already has a skip cost: then the city cannot be
/// visited.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_window(
    instance: *mut atsp_instance,
    city: i32,
    earliest: f64,
    latest: f64,
) -> atsp_status {
    guard(|| {
        unsafe { change(instance) }?.set_window(pointers::city(city)?, earliest, latest).map(drop)
    })
}

/// Gives `city` one more window. Its service starts as early as it can in any of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_window(
    instance: *mut atsp_instance,
    city: i32,
    earliest: f64,
    latest: f64,
) -> atsp_status {
    guard(|| {
        unsafe { change(instance) }?.add_window(pointers::city(city)?, earliest, latest).map(drop)
    })
}

/// Makes each unit of time by which service at `city` ends after `time` add `weight` to any
/// objective. A round trip's depot is late by the return. Time 0 gives the weighted sum of
/// completion times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_due(
    instance: *mut atsp_instance,
    city: i32,
    time: f64,
    weight: f64,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.set_due(pointers::city(city)?, time, weight).map(drop))
}

/// Lets nothing happen from `from` until `to`. Travel pauses. Service pauses too if it may be split,
/// and must otherwise lie wholly outside. Breaks may overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_break(
    instance: *mut atsp_instance,
    from: f64,
    to: f64,
    may_split_service: bool,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.add_break(from, to, may_split_service).map(drop))
}

/// Sets how long the visit to `city` takes. It counts as time, and not as cost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_service_time(
    instance: *mut atsp_instance,
    city: i32,
    duration: f64,
) -> atsp_status {
    guard(|| {
        unsafe { change(instance) }?.set_service_time(pointers::city(city)?, duration).map(drop)
    })
}

/// Takes the travel times from the costs of `times`, another instance of the same size, which may
/// be freed afterwards. Without this call, the travel times are the instance's own costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_travel_times(
    instance: *mut atsp_instance,
    times: *const atsp_instance,
) -> atsp_status {
    guard(|| unsafe {
        pointers::shared(times, "times")?;
        if std::ptr::eq(instance, times) {
            refuse!("`times` is the instance itself, whose costs are its travel times by default");
        }
        change(instance)?.set_travel_times(view(times)?).map(drop)
    })
}

/// Makes an arc take its cost divided by `speed`, where no travel times are given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_speed(
    instance: *mut atsp_instance,
    speed: f64,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.set_speed(speed).map(drop))
}

/// Makes every tour visit exactly one of these cities. A city may be in one group only.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_add_group(
    instance: *mut atsp_instance,
    cities: *const i32,
    count: usize,
) -> atsp_status {
    guard(|| unsafe { change(instance)?.add_group(&city_list(cities, count, "cities")?).map(drop) })
}

/// Lets a tour leave `city` out, which adds `cost` to its length. A group may be left out if all
/// its cities may, for the least of their costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_skip_cost(
    instance: *mut atsp_instance,
    city: i32,
    cost: f64,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.set_skip_cost(pointers::city(city)?, cost).map(drop))
}
