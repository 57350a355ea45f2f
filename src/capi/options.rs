//! Named options, the deadline and start tours.

use std::ffi::c_char;
use std::time::{Duration, Instant, UNIX_EPOCH};

use super::guard::guard;
use super::interrupt::atsp_interrupt;
use super::pointers::{create, exclusive, free, plan, text};
use super::status::atsp_status;
use crate::base::refuse;
use crate::{Options, Result, Value};

/// The algorithm, the budget and the other choices for a solve. They serve any number of solves.
pub struct atsp_options(pub(super) Options<'static>);

/// Makes options, each at its default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_new(out: *mut *mut atsp_options) -> atsp_status {
    unsafe { create(out, || Ok(atsp_options(Options::new()))) }
}

/// Sets a numeric option, such as "seed", "threads", "iterations" or "stall". An unknown name is
/// refused with the nearest known one, and a bad value with the option's range. Any 64 bits are a
/// seed, so an unsigned one may be cast.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_int(
    options: *mut atsp_options,
    name: *const c_char,
    value: i64,
) -> atsp_status {
    guard(|| unsafe { set(options, name, Value::Int(value)) })
}

/// Sets a numeric option, such as "time_limit" (seconds), "target_length" or "target_gap".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_double(
    options: *mut atsp_options,
    name: *const c_char,
    value: f64,
) -> atsp_status {
    guard(|| unsafe { set(options, name, Value::Float(value)) })
}

/// Sets any option from text: a choice such as "algorithm" or "bound", a number written out, or "none"
/// to turn a limit off again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_string(
    options: *mut atsp_options,
    name: *const c_char,
    value: *const c_char,
) -> atsp_status {
    guard(|| unsafe { set(options, name, Value::Text(text(value, "value")?)) })
}

/// Makes solves return by a moment of the calendar, given as the `tv_sec` and `tv_nsec` that
/// `timespec_get` fills in, or as a `time_t` and 0. Otherwise as `atsp_options_set_deadline_in`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_deadline(
    options: *mut atsp_options,
    seconds: i64,
    nanoseconds: i64,
) -> atsp_status {
    guard(|| {
        let now = UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as i128;
        let left = i128::from(seconds) * 1_000_000_000 + i128::from(nanoseconds) - now;
        unsafe { set_deadline(options, left as f64 / 1e9) }
    })
}

/// Makes solves return by so many seconds after this call, as "time_limit" does from their own
/// start; the earlier of the two holds. A deadline that has passed is no error: it leaves time for
/// the first tour only. INFINITY removes the deadline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_deadline_in(
    options: *mut atsp_options,
    seconds: f64,
) -> atsp_status {
    guard(|| unsafe { set_deadline(options, seconds) })
}

/// Starts from this tour, in place of any start tours and partial tours given before. With `n` = 0,
/// `cities` may be NULL, and they are only removed. The solve refuses a tour that repeats a city, or
/// lacks one that must be visited. If it keeps the instance's constraints, the result is never
/// longer; otherwise it is only a hint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_start_tour(
    options: *mut atsp_options,
    cities: *const i32,
    n: usize,
) -> atsp_status {
    guard(|| unsafe {
        let (options, tour) = (change(options)?, plan(cities, n, "cities")?);
        options.set_start_tour(&[]).start_tours.extend((n > 0).then_some(tour));
        Ok(())
    })
}

/// Adds one more start tour. A population search takes them all, other searches the shortest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_add_start_tour(
    options: *mut atsp_options,
    cities: *const i32,
    n: usize,
) -> atsp_status {
    guard(|| unsafe {
        if n == 0 {
            refuse!("a start tour cannot be empty");
        }
        change(options)?.start_tours.push(plan(cities, n, "cities")?);
        Ok(())
    })
}

/// Starts from an order of some of the cities, such as yesterday's tour without the cities that have
/// gone. The solver puts in the others, and may change the order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_add_partial_tour(
    options: *mut atsp_options,
    cities: *const i32,
    count: usize,
) -> atsp_status {
    guard(|| unsafe {
        change(options)?.partial_tours.push(plan(cities, count, "cities")?);
        Ok(())
    })
}

/// Makes a solve or a bound return its best so far as soon as `interrupt` is set. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_interrupt(
    options: *mut atsp_options,
    interrupt: *const atsp_interrupt,
) -> atsp_status {
    guard(|| unsafe {
        change(options)?.interrupt = interrupt.as_ref().map(|handle| handle.0.clone());
        Ok(())
    })
}

/// Frees options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_free(options: *mut atsp_options) {
    unsafe { free(options) }
}

pub(super) unsafe fn change<'a>(options: *mut atsp_options) -> Result<&'a mut Options<'static>> {
    Ok(&mut unsafe { exclusive(options, "options") }?.0)
}

unsafe fn set(options: *mut atsp_options, name: *const c_char, value: Value) -> Result<()> {
    unsafe { change(options)?.set(text(name, "name")?, value).map(drop) }
}

unsafe fn set_deadline(options: *mut atsp_options, seconds_left: f64) -> Result<()> {
    if seconds_left.is_nan() {
        refuse!("the deadline is NaN");
    }
    let left = Duration::try_from_secs_f64(seconds_left.max(0.0)).ok();
    unsafe { change(options) }?
        .set_deadline(left.and_then(|left| Instant::now().checked_add(left)));
    Ok(())
}
