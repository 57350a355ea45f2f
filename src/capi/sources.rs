//! The ways to make an instance.

use std::ffi::{c_char, c_void};
use std::path::Path;

use super::guard::guard;
use super::instance::{atsp_instance, view};
use super::pointers::{UserData, arc_list, array, create, text};
use super::status::atsp_status;
use crate::base::refuse;
use crate::model::instance::check_size;
use crate::{Element, Instance, Matrix, ReadOptions, Result};

/// Matrix flag, the default: `costs[i * stride + j]` is the cost from i to j.
pub const ATSP_ROW_MAJOR: u32 = 0;
/// Matrix flag: `costs[j * stride + i]` is the cost from i to j, as in Fortran and Julia.
pub const ATSP_COLUMN_MAJOR: u32 = 1;
/// Matrix flag: make no copy of a row-major matrix. It must then stay in place, unchanged, until the
/// instance is freed.
pub const ATSP_BORROW: u32 = 2;
/// Callback flag: worker threads may call the function too, several at once.
pub const ATSP_THREAD_SAFE: u32 = 4;

/// Returns the cost from one city to another, the same on every call. INFINITY means "no such arc".
/// NaN ends the call that asked with `ATSP_INVALID_ARGUMENT`, which is the way to report a failure.
pub type atsp_cost_callback =
    Option<unsafe extern "C" fn(user: *mut c_void, from: i32, to: i32) -> f64>;

/// Makes an instance of `n` cities from a matrix. `stride` is the distance between rows (or columns)
/// in cells; 0 means n. The diagonal is never used. INT32_MAX means "no such arc".
/// `flags` is `ATSP_ROW_MAJOR` or `ATSP_COLUMN_MAJOR`, with `ATSP_BORROW` or without.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_i32(
    n: usize,
    costs: *const i32,
    stride: usize,
    flags: u32,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe { create(out, || from_matrix(n, costs, stride, flags)) }
}

/// As `atsp_instance_from_i32`. INT64_MAX means "no such arc". Lengths are exact: a solve refuses
/// costs whose sum could overflow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_i64(
    n: usize,
    costs: *const i64,
    stride: usize,
    flags: u32,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe { create(out, || from_matrix(n, costs, stride, flags)) }
}

/// As `atsp_instance_from_i32`. INFINITY means "no such arc". NaN and -INFINITY are refused, with
/// their row and column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_f64(
    n: usize,
    costs: *const f64,
    stride: usize,
    flags: u32,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe { create(out, || from_matrix(n, costs, stride, flags)) }
}

/// Makes an instance from `count` arcs: arc k goes from `tails[k]` to `heads[k]` at `costs[k]`.
/// Every other arc costs `other_cost`, which may be INFINITY. An arc listed twice is refused.
/// The arrays may be NULL if `count` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_arcs(
    n: usize,
    count: usize,
    tails: *const i32,
    heads: *const i32,
    costs: *const f64,
    other_cost: f64,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || {
            let arcs = arc_list(count, tails, heads)?.zip(array(costs, count, "costs")?);
            let arcs = arcs.map(|((from, to), &cost)| (from, to, cost));
            atsp_instance::new(Instance::from_arcs(n, arcs, other_cost)?)
        })
    }
}

/// Makes an instance whose costs come from `cost(user, from, to)`, which must work until the instance
/// is freed. `flags` is `ATSP_THREAD_SAFE`, or 0 to have it called only on the thread that calls the
/// library.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_callback(
    n: usize,
    cost: atsp_cost_callback,
    user: *mut c_void,
    flags: u32,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    let user = UserData::new(user);
    unsafe {
        create(out, || {
            check_flags(flags, ATSP_THREAD_SAFE, "a callback takes only ATSP_THREAD_SAFE")?;
            let Some(cost) = cost else { refuse!("`cost` is NULL") };
            let cost = move |from, to| cost(user.pointer(), from as i32, to as i32);
            atsp_instance::new(Instance::from_callback(n, cost, flags == ATSP_THREAD_SAFE)?)
        })
    }
}

/// Makes an instance of `n` points, in which the cost from i to j is the unrounded distance from
/// `ends[i]` to `starts[j]`. Each array has `dimensions` coordinates for one point after another.
/// `ends` may be NULL, for cities that are left where they are entered. `metric` is "euclidean",
/// "manhattan", "chebyshev" or "great_circle" (latitude and longitude in degrees; metres on a
/// sphere of radius 6371008.8).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_points(
    n: usize,
    dimensions: usize,
    starts: *const f64,
    ends: *const f64,
    metric: *const c_char,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || {
            let read = |points, name| coordinates(n, dimensions, points, name);
            let starts = read(starts, "starts")?;
            let ends = (!ends.is_null()).then(|| read(ends, "ends")).transpose()?;
            let metric = text(metric, "metric")?.parse()?;
            atsp_instance::new(Instance::from_points(dimensions, starts, ends, metric)?)
        })
    }
}

/// Makes an instance of `n` items that may be done from either end, such as a plotter's strokes. It
/// has 2n cities, in groups of two: city 2i is item i from `first_ends[i]` to `second_ends[i]`, and
/// city 2i + 1 is the same item backwards. The costs are the distances between items. The arrays and
/// `metric` are as for `atsp_instance_from_points`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_from_strokes(
    n: usize,
    dimensions: usize,
    first_ends: *const f64,
    second_ends: *const f64,
    metric: *const c_char,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || {
            let first = coordinates(n, dimensions, first_ends, "first_ends")?;
            let second = coordinates(n, dimensions, second_ends, "second_ends")?;
            let metric = text(metric, "metric")?.parse()?;
            atsp_instance::new(Instance::from_strokes(dimensions, first, second, metric)?)
        })
    }
}

/// Reads a TSPLIB file, a table (CSV and the like), a list of arcs or JSON, told apart by content.
/// `path` is any bytes on Unix, and UTF-8 elsewhere. Fails with `ATSP_IO_ERROR` or `ATSP_PARSE_ERROR`.
/// See `atsp_instance_note` for what the reader had to guess.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_read_file(
    path: *const c_char,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe { atsp_instance_read_file_with(path, std::ptr::null(), std::ptr::null(), 0, out) }
}

/// As `atsp_instance_read_file`, with `count` settings for what the file cannot say itself. Each is
/// named after a flag of the command: `names[k]` may be "symmetric" with `values[k]` "true", or
/// "no_arc" with "-1".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_read_file_with(
    path: *const c_char,
    names: *const *const c_char,
    values: *const *const c_char,
    count: usize,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || {
            let (names, values) = (array(names, count, "names")?, array(values, count, "values")?);
            let mut settings = ReadOptions::default();
            for (&name, &value) in names.iter().zip(values) {
                settings.set(text(name, "names[k]")?, text(value, "values[k]")?)?;
            }
            let (instance, notes) = Instance::read_file_with(to_path(path)?, &settings)?;
            atsp_instance::with_notes(instance, &notes)
        })
    }
}

/// Saves an instance with all its rules and names, as JSON with a version, which
/// `atsp_instance_read_file` reads. The costs of a callback are saved as a matrix. Fails with
/// `ATSP_IO_ERROR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_write_file(
    instance: *const atsp_instance,
    path: *const c_char,
) -> atsp_status {
    guard(|| unsafe { view(instance)?.write_file(to_path(path)?) })
}

/// Makes a random instance of a class that `atsp_generator_name` lists, such as "crane".
/// The same arguments give the same costs on every platform.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_generate(
    generator: *const c_char,
    n: usize,
    seed: u64,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || atsp_instance::new(crate::generate(text(generator, "generator")?, n, seed)?))
    }
}

unsafe fn from_matrix<T: Element>(
    n: usize,
    costs: *const T,
    stride: usize,
    flags: u32,
) -> Result<atsp_instance> {
    let known = ATSP_ROW_MAJOR | ATSP_COLUMN_MAJOR | ATSP_BORROW;
    check_flags(flags, known, "a matrix takes only ATSP_COLUMN_MAJOR and ATSP_BORROW")?;
    check_size(n)?;
    let stride = if stride == 0 { n } else { stride };
    let cells = unsafe { array(costs, (n - 1).saturating_mul(stride).saturating_add(n), "costs") }?;
    let matrix = Matrix::new(n, cells).stride(stride);
    let matrix = if flags & ATSP_COLUMN_MAJOR == 0 { matrix } else { matrix.column_major() };
    let borrow = flags & ATSP_BORROW != 0;
    atsp_instance::new(if borrow { Instance::borrowed(matrix) } else { Instance::copied(matrix) }?)
}

unsafe fn coordinates<'a>(
    n: usize,
    dimensions: usize,
    points: *const f64,
    name: &str,
) -> Result<&'a [f64]> {
    check_size(n)?;
    unsafe { array(points, n.saturating_mul(dimensions), name) }
}

fn check_flags(flags: u32, known: u32, rule: &str) -> Result<()> {
    if flags & !known != 0 {
        refuse!("`flags` is {flags}, but {rule}");
    }
    Ok(())
}

unsafe fn to_path<'a>(path: *const c_char) -> Result<&'a Path> {
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(unsafe {
        super::pointers::bytes(path, "path")?
    });
    #[cfg(not(unix))]
    let path = unsafe { text(path, "path") }?;
    Ok(Path::new(path))
}
