//! Solving, and reading the result.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};
use std::sync::OnceLock;

use super::float_mode::in_default_mode;
use super::guard::guard;
use super::instance::{atsp_instance, integer, view};
use super::options::atsp_options;
use super::pointers::{
    c_strings, copy_out, create, free, number_of, plan, shared, store, store_if_asked, text,
};
use super::status::atsp_status;
use crate::{Length, Options, Result, Solution, StopReason, Violation, memory};

/// Stop reason: the algorithm ended by its own rule.
pub const ATSP_STOP_COMPLETED: i32 = 0;
/// Stop reason: the tour is proved optimal.
pub const ATSP_STOP_OPTIMAL: i32 = 1;
/// Stop reason: "time_limit" was used up, or the deadline came.
pub const ATSP_STOP_TIME_LIMIT: i32 = 2;
/// Stop reason: "iterations" was reached.
pub const ATSP_STOP_ITERATIONS: i32 = 3;
/// Stop reason: "stall" was reached.
pub const ATSP_STOP_STALL: i32 = 4;
/// Stop reason: the tour is no longer than "target_length".
pub const ATSP_STOP_TARGET_LENGTH: i32 = 5;
/// Stop reason: the tour is within "target_gap" of the bound.
pub const ATSP_STOP_TARGET_GAP: i32 = 6;
/// Stop reason: the interrupt was set, or the poll callback asked for it.
pub const ATSP_STOP_INTERRUPTED: i32 = 7;
/// Stop reason: the progress callback or the tour callback asked for it.
pub const ATSP_STOP_CALLBACK: i32 = 8;
/// Stop reason: branch and cut reached "memory_limit".
pub const ATSP_STOP_MEMORY_LIMIT: i32 = 9;
/// Stop reason: "work_limit" was used up.
pub const ATSP_STOP_WORK_LIMIT: i32 = 10;

/// A tour, its length, and how far from optimal it can be.
pub struct atsp_result {
    pub(super) solution: Solution,
    pub(super) violations: Vec<CString>,
    /// Made when they are first asked for, which spares the smallest solves.
    phase_names: OnceLock<Vec<CString>>,
}

impl atsp_result {
    fn new(solution: Solution) -> Result<Self> {
        let messages = memory::collect(solution.violations().iter().map(Violation::message))?;
        Ok(Self { violations: c_strings(&messages)?, solution, phase_names: OnceLock::new() })
    }
}

/// Finds a short tour and a lower bound. `options` may be NULL. A budget that runs out is `ATSP_OK`,
/// with the best tour so far. Under constraints, it can fail with `ATSP_INFEASIBLE` or
/// `ATSP_NO_TOUR_FOUND`. All threads that it starts have ended when it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_solve(
    instance: *const atsp_instance,
    options: *const atsp_options,
    out: *mut *mut atsp_result,
) -> atsp_status {
    unsafe {
        create(out, || atsp_result::new(crate::solve(view(instance)?, &or_default(options))?))
    }
}

/// Makes a result for a plan of yours, whether or not it keeps the rules: `atsp_result_violation`
/// says which it breaks. `options`, which give the objective, may be NULL. The result has no bound.
/// A city out of range, the end of a vehicle and a route too many are refused. Vehicles beyond the
/// last route stay unused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_evaluate(
    instance: *const atsp_instance,
    options: *const atsp_options,
    cities: *const i32,
    count: usize,
    out: *mut *mut atsp_result,
) -> atsp_status {
    unsafe {
        create(out, || {
            let (instance, plan) = (view(instance)?, plan(cities, count, "cities")?);
            atsp_result::new(crate::evaluate(instance, &plan, &or_default(options))?)
        })
    }
}

/// Computes a length that no tour is below. `kind` is "ap" (assignment: quick, often weak) or "hk"
/// (Held-Karp: mostly within 2% of the optimum). `options` may be NULL. Stopped by the time limit or
/// the interrupt, it gives a lower value that still holds, or -INFINITY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_bound(
    instance: *const atsp_instance,
    kind: *const c_char,
    options: *const atsp_options,
    out: *mut f64,
) -> atsp_status {
    unsafe {
        store(out, || {
            crate::bound(view(instance)?, text(kind, "kind")?.parse()?, &or_default(options))
        })
    }
}

/// The number of cities in the tour: all of them, unless there are groups or skip costs. With
/// vehicles, their ends are left out and each `ATSP_NEXT_ROUTE` counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_size(result: *const atsp_result) -> usize {
    unsafe { read(result, 0, |solution| solution.tour().len()) }
}

/// Copies the tour to `cities`, which has room for `capacity` of them and needs it for all.
/// A round trip starts at its depot, which is city 0 unless set, and a path at its first city.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_tour(
    result: *const atsp_result,
    cities: *mut i32,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe { copy_cities(solution(result)?.tour(), cities, capacity) })
}

/// The number of cities that were left out at their skip costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_skipped_count(result: *const atsp_result) -> usize {
    unsafe { read(result, 0, |solution| solution.skipped().len()) }
}

/// Copies those cities to `cities`, which has room for `capacity` of them and needs it for all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_skipped(
    result: *const atsp_result,
    cities: *mut i32,
    capacity: usize,
) -> atsp_status {
    guard(|| unsafe { copy_cities(solution(result)?.skipped(), cities, capacity) })
}

/// The value of the option "objective", by default the sum of your own costs along the tour. Skip
/// costs, lateness and fixed costs add to it. The bound and the targets are in the same terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_length(result: *const atsp_result) -> f64 {
    in_default_mode(|| unsafe { read(result, f64::NAN, Solution::length) })
}

/// The exact length, which a double is not beyond 2^53. Refused unless the tour's costs are all
/// integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_length_i64(
    result: *const atsp_result,
    out: *mut i64,
) -> atsp_status {
    unsafe {
        store(out, || {
            let solution = solution(result)?;
            integer(solution.length_i64().map_or(Length::Float(solution.length()), Length::Int))
        })
    }
}

/// No tour is shorter than this. -INFINITY means that no bound is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_lower_bound(result: *const atsp_result) -> f64 {
    unsafe { read(result, f64::NAN, Solution::lower_bound) }
}

/// (length - lower bound) / |lower bound|: 0 for an optimal tour, INFINITY with no bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_gap(result: *const atsp_result) -> f64 {
    in_default_mode(|| unsafe { read(result, f64::NAN, Solution::gap) })
}

/// Whether it is proved that no tour is shorter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_is_optimal(result: *const atsp_result) -> bool {
    unsafe { read(result, false, Solution::is_optimal) }
}

/// Why the search ended: one of the `ATSP_STOP_` values. Later versions may add reasons.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_stop_reason(result: *const atsp_result) -> i32 {
    unsafe { read(result, 0, |solution| code_of(solution.stop_reason())) }
}

/// How long the solve took.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_seconds(result: *const atsp_result) -> f64 {
    unsafe { read(result, f64::NAN, Solution::seconds) }
}

/// How many iterations the search made, as "iterations" and "stall" count them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_iterations(result: *const atsp_result) -> i64 {
    unsafe { read(result, 0, |solution| solution.iterations() as i64) }
}

/// Where the time went: the name of the phase with this `index`, from 0; NULL past the last. It also
/// stores how long the phase took, and the best length and the lower bound at its end, through each
/// pointer that is not NULL. Names are for people, and are valid until the result is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_phase(
    result: *const atsp_result,
    index: usize,
    seconds: *mut f64,
    length: *mut f64,
    lower_bound: *mut f64,
) -> *const c_char {
    let name = || {
        let result = unsafe { result.as_ref() }?;
        let phases = result.solution.phases();
        let phase = phases.get(index)?;
        unsafe {
            store_if_asked(seconds, phase.seconds);
            store_if_asked(length, phase.length);
            store_if_asked(lower_bound, phase.lower_bound);
        }
        let names = || c_strings(&Vec::from_iter(phases.iter().map(|phase| phase.name)));
        result.phase_names.get_or_init(|| names().unwrap_or_default()).get(index)
    };
    name().map_or(std::ptr::null(), |name| name.as_ptr())
}

/// Frees a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_result_free(result: *mut atsp_result) {
    unsafe { free(result) }
}

/// The name of a stop reason, such as "time_limit"; "unknown" for any other number.
#[unsafe(no_mangle)]
pub extern "C" fn atsp_stop_reason_name(reason: i32) -> *const c_char {
    let entry = REASONS.iter().find(|&&(known, _)| code_of(known) == reason);
    entry.map_or(c"unknown", |&(_, name)| name).as_ptr()
}

const REASONS: [(StopReason, &CStr); 11] = [
    (StopReason::Completed, c"completed"),
    (StopReason::Optimal, c"optimal"),
    (StopReason::TimeLimit, c"time_limit"),
    (StopReason::Iterations, c"iterations"),
    (StopReason::Stall, c"stall"),
    (StopReason::TargetLength, c"target_length"),
    (StopReason::TargetGap, c"target_gap"),
    (StopReason::Interrupted, c"interrupted"),
    (StopReason::Callback, c"callback"),
    (StopReason::MemoryLimit, c"memory_limit"),
    (StopReason::WorkLimit, c"work_limit"),
];

fn code_of(reason: StopReason) -> i32 {
    match reason {
        StopReason::Completed => ATSP_STOP_COMPLETED,
        StopReason::Optimal => ATSP_STOP_OPTIMAL,
        StopReason::TimeLimit => ATSP_STOP_TIME_LIMIT,
        StopReason::Iterations => ATSP_STOP_ITERATIONS,
        StopReason::Stall => ATSP_STOP_STALL,
        StopReason::TargetLength => ATSP_STOP_TARGET_LENGTH,
        StopReason::TargetGap => ATSP_STOP_TARGET_GAP,
        StopReason::Interrupted => ATSP_STOP_INTERRUPTED,
        StopReason::Callback => ATSP_STOP_CALLBACK,
        StopReason::MemoryLimit => ATSP_STOP_MEMORY_LIMIT,
        StopReason::WorkLimit => ATSP_STOP_WORK_LIMIT,
    }
}

unsafe fn or_default<'a>(options: *const atsp_options) -> Cow<'a, Options<'static>> {
    unsafe { options.as_ref() }.map_or_else(Cow::default, |options| Cow::Borrowed(&options.0))
}

pub(super) unsafe fn read<T>(result: *const atsp_result, if_null: T, get: fn(&Solution) -> T) -> T {
    unsafe { result.as_ref() }.map_or(if_null, |result| get(&result.solution))
}

pub(super) unsafe fn solution<'a>(result: *const atsp_result) -> Result<&'a Solution> {
    Ok(&unsafe { shared(result, "result") }?.solution)
}

unsafe fn copy_cities(cities: &[usize], out: *mut i32, capacity: usize) -> Result<()> {
    unsafe { copy_out(cities.iter().map(|&city| number_of(city)), out, capacity, "cities") }
}

#[test]
fn stop_reasons_have_the_same_names_in_c() {
    for (reason, name) in REASONS {
        assert_eq!(name.to_str(), Ok(reason.name()));
    }
}
