//! What a result says of its plan: times, routes, the objective's parts and broken rules.

use std::ffi::c_char;

use super::guard::guard;
use super::instance::ATSP_ANY_CITY;
use super::pointers::{copy_out, store, store_if_asked, text};
use super::result::{atsp_result, read, solution};
use super::status::atsp_status;
use crate::base::refuse;
use crate::{Result, Route, Solution};

/// Whether the result has times, as it does if the instance or the objective has any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_has_start_times(result: *const atsp_result) -> bool {
    unsafe { read(result, false, |solution| solution.start_times().is_some()) }
}

/// Copies to `times` when service starts at each stop, in the order of the tour, with 0 for each
/// `ATSP_NEXT_ROUTE`. It has room for `capacity` of them and needs it for all. Refused if the result
/// has no times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_start_times(
    result: *const atsp_result,
    times: *mut f64,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe { copy_times(solution(result)?.start_times(), times, capacity) })
}

/// As `atsp_result_start_times`, for when each service ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_end_times(
    result: *const atsp_result,
    times: *mut f64,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe { copy_times(solution(result)?.end_times(), times, capacity) })
}

/// As `atsp_result_start_times`, for the time by which each service ends after its due date.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_lateness(
    result: *const atsp_result,
    times: *mut f64,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe { copy_times(solution(result)?.lateness(), times, capacity) })
}

/// The number of routes: one for each vehicle, used or not. With no vehicles, the tour is the only
/// route.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_route_count(result: *const atsp_result) -> usize {
    unsafe { read(result, 0, |solution| solution.routes().len()) }
}

/// Tells of the route with this `index`, from 0, through each pointer that is not NULL. Its cities
/// are the `count` entries of the tour from `offset` on, and its times stand at the same places.
/// `length` is the sum of its costs, those from and to the vehicle's ends included. `start_time` and
/// `end_time` are NaN if the result has no times, or the vehicle is not used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_route(
    result: *const atsp_result,
    index: usize,
    offset: *mut usize,
    count: *mut usize,
    length: *mut f64,
    start_time: *mut f64,
    end_time: *mut f64,
) -> atsp_status {
    guard(|| unsafe {
        let route = route(solution(result)?, index)?;
        store_if_asked(offset, route.positions().start);
        store_if_asked(count, route.positions().len());
        store_if_asked(length, route.length());
        store_if_asked(start_time, route.start_time().unwrap_or(f64::NAN));
        store_if_asked(end_time, route.end_time().unwrap_or(f64::NAN));
        Ok(())
    })
}

/// The number of dimensions of the instance's loads and capacities; 0 if it has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_load_dimensions(result: *const atsp_result) -> usize {
    unsafe { read(result, 0, |solution| solution.route(0).map_or(0, |it| it.peak_load().len())) }
}

/// Copies to `load` the most that the route with this `index` has on board, in each dimension. It
/// has room for `capacity` numbers and needs it for all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_peak_load(
    result: *const atsp_result,
    index: usize,
    load: *mut f64,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe {
        let peak = route(solution(result)?, index)?.peak_load();
        copy_out(peak.iter().copied(), load, capacity, "load")
    })
}

/// A part of the objective. `name` is "arcs" (the sum of the costs, whatever the objective), "time"
/// (the makespan or the duration if that is the objective, and otherwise 0), "lateness" (times its
/// weights), "skips" or "fixed" (the vehicles' fixed costs). The length is the sum of the last four
/// and, under the objective "length", the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_part(
    result: *const atsp_result,
    name: *const c_char,
    out: *mut f64,
) -> atsp_status {
    unsafe {
        store(out, || {
            let parts = solution(result)?.parts();
            Ok(match text(name, "name")? {
                "arcs" => parts.arcs,
                "time" => parts.time,
                "lateness" => parts.lateness,
                "skips" => parts.skips,
                "fixed" => parts.fixed,
                name => refuse!(
                    "unknown part \"{name}\": there are \"arcs\", \"time\", \"lateness\", \"skips\" \
                     and \"fixed\""
                ),
            })
        })
    }
}

/// A rule that the plan of `atsp_evaluate` breaks, in words, from `index` 0; NULL past the last. It
/// also stores, through each pointer that is not NULL, the city (`ATSP_ANY_CITY` for a whole route)
/// and by how much a time, a load or a length is over its limit (1 for any other rule). The words
/// are valid until the result is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_violation(
    result: *const atsp_result,
    index: usize,
    city: *mut i32,
    amount: *mut f64,
) -> *const c_char {
    let words = || unsafe {
        let result = result.as_ref()?;
        let violation = result.solution.violations().get(index)?;
        store_if_asked(city, violation.city().map_or(ATSP_ANY_CITY, |city| city as i32));
        store_if_asked(amount, violation.amount());
        result.violations.get(index)
    };
    words().map_or(std::ptr::null(), |words| words.as_ptr())
}

fn route(solution: &Solution, index: usize) -> Result<Route<'_>> {
    let Some(route) = solution.route(index) else {
        let last = solution.routes().len() - 1;
        refuse!("route {index} is out of range: the routes are 0 to {last}");
    };
    Ok(route)
}

unsafe fn copy_times(times: Option<&[f64]>, out: *mut f64, capacity: usize) -> Result<()> {
    let Some(times) = times else {
        refuse!("there are no start times: the instance has no windows or other times");
    };
    unsafe { copy_out(times.iter().copied(), out, capacity, "times") }
}
