//! The callbacks by which a host follows a solve.

use std::ffi::{CString, c_char, c_void};
use std::ops::ControlFlow;

use super::guard::guard;
use super::options::{atsp_options, change};
use super::pointers::{UserData, number_of};
use super::status::atsp_status;
use crate::{Progress, memory};

/// Told the best length so far (INFINITY before the first tour), the lower bound (-INFINITY while
/// there is none) and the time since the solve began. Returns 0 to go on, anything else to stop.
pub type atsp_progress_callback = Option<
    unsafe extern "C" fn(user: *mut c_void, length: f64, lower_bound: f64, seconds: f64) -> i32,
>;

/// Told a new best tour, as `atsp_result_tour` would give it, and its length. `cities` is valid
/// during the call. Returns 0 to go on, anything else to stop.
pub type atsp_tour_callback = Option<
    unsafe extern "C" fn(user: *mut c_void, cities: *const i32, count: usize, length: f64) -> i32,
>;

/// Told a line of the log, with no line break. `text` is valid during the call.
pub type atsp_log_callback = Option<unsafe extern "C" fn(user: *mut c_void, text: *const c_char)>;

/// Returns 0 to go on, anything else to stop as an interrupt does.
pub type atsp_poll_callback = Option<unsafe extern "C" fn(user: *mut c_void) -> i32>;

/// Has `progress` called at each better tour, and a few times a second in between, always on the
/// thread that called `atsp_solve`. If it stops the solve, the result is the best tour so far.
/// NULL removes the callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_progress(
    options: *mut atsp_options,
    progress: atsp_progress_callback,
    user: *mut c_void,
) -> atsp_status {
    let user = UserData::new(user);
    guard(|| unsafe {
        let options = change(options)?;
        options.progress = None;
        if let Some(progress) = progress {
            options.on_progress(move |&Progress { length, lower_bound, seconds, .. }| {
                flow(progress(user.pointer(), length, lower_bound, seconds))
            });
        }
        Ok(())
    })
}

/// Has `found` called with each better tour, on the thread that called `atsp_solve`, so that the
/// host can act on it while the search goes on. NULL removes the callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_tour_callback(
    options: *mut atsp_options,
    found: atsp_tour_callback,
    user: *mut c_void,
) -> atsp_status {
    let user = UserData::new(user);
    guard(|| unsafe {
        let options = change(options)?;
        options.on_tour = None;
        if let Some(found) = found {
            options.on_tour(move |tour, length| {
                // With no room for the copy, the host misses this tour, and the solve goes on.
                let cities = memory::collect(tour.iter().map(|&city| number_of(city)));
                let show =
                    |cities: Vec<_>| found(user.pointer(), cities.as_ptr(), tour.len(), length);
                flow(cities.map_or(0, show))
            });
        }
        Ok(())
    })
}

/// Has `line` called with each line of the log, on the thread that called `atsp_solve` or
/// `atsp_bound`. The log is a table for people: time, phase, length, bound and gap. Its form may
/// change between versions. NULL removes the callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_log(
    options: *mut atsp_options,
    line: atsp_log_callback,
    user: *mut c_void,
) -> atsp_status {
    let user = UserData::new(user);
    guard(|| unsafe {
        let options = change(options)?;
        options.log = None;
        if let Some(line) = line {
            let to_c = |text: &str| CString::new(text).unwrap_or_default();
            options.on_log(move |text| line(user.pointer(), to_c(text).as_ptr()));
        }
        Ok(())
    })
}

/// Has `poll` called about 40 times a second, in every phase, on the thread that called `atsp_solve`
/// or `atsp_bound`. It is for hosts that must handle signals, timers or events on that thread, as
/// interpreters do. NULL removes the callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_options_set_poll(
    options: *mut atsp_options,
    poll: atsp_poll_callback,
    user: *mut c_void,
) -> atsp_status {
    let user = UserData::new(user);
    guard(|| unsafe {
        change(options)?.poll =
            poll.map(|poll| std::sync::Arc::new(move || flow(poll(user.pointer()))) as _);
        Ok(())
    })
}

fn flow(answer: i32) -> ControlFlow<()> {
    if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}
