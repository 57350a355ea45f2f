//! An instance's constraints, and questions about it.

use std::ffi::{CString, c_char};

use super::guard::guard;
use super::pointers::{
    arc_list, array, c_strings, city, create, exclusive, free, number_of, plan, shared, store,
    store_if_asked, text,
};
use super::status::atsp_status;
use crate::base::refuse;
use crate::{Instance, Length, Result, memory};

/// No city in particular: a free end of a path, or an open end of a vehicle.
pub const ATSP_ANY_CITY: i32 = -1;

/// Costs between cities, and what a tour must and must not do.
pub struct atsp_instance {
    /// What it borrows lives until the handle is freed, as the header demands.
    inner: Instance<'static>,
    names: Vec<CString>,
    notes: Vec<CString>,
}

impl atsp_instance {
    pub(super) fn new(inner: Instance<'static>) -> Result<Self> {
        Self::with_notes(inner, &[])
    }

    pub(super) fn with_notes(inner: Instance<'static>, notes: &[String]) -> Result<Self> {
        let names = c_strings(inner.names().unwrap_or_default())?;
        Ok(Self { inner, names, notes: c_strings(notes)? })
    }
}

/// Asks for an open path in place of a cycle. Either end may be `ATSP_ANY_CITY`. Lengths and bounds
/// are then the path's own. A later call replaces the ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_path(
    instance: *mut atsp_instance,
    first: i32,
    last: i32,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.set_path(end(first)?, end(last)?).map(drop))
}

/// Makes every tour go straight from `from` to `to`. If constraints contradict each other, it is the
/// solve that says so, with `ATSP_INFEASIBLE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_require_arc(
    instance: *mut atsp_instance,
    from: i32,
    to: i32,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.require_arc(city(from)?, city(to)?).map(drop))
}

/// Keeps every tour from going straight from `from` to `to`. A borrowed matrix is not written to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_forbid_arc(
    instance: *mut atsp_instance,
    from: i32,
    to: i32,
) -> atsp_status {
    guard(|| unsafe { change(instance) }?.forbid_arc(city(from)?, city(to)?).map(drop))
}

/// Tells a large callback instance which arcs are likely in a good tour, such as those to each city's
/// ten nearest, and so saves it the calls to find them. Arc k goes from `tails[k]` to `heads[k]`.
/// They are a hint: a tour may use others. A later call replaces them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_candidates(
    instance: *mut atsp_instance,
    count: usize,
    tails: *const i32,
    heads: *const i32,
) -> atsp_status {
    guard(|| unsafe { change(instance)?.set_candidates(arc_list(count, tails, heads)?).map(drop) })
}

/// Makes this instance's error messages count cities from 1, for people and languages that do.
/// Arguments and results still count from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_count_from_one_in_messages(
    instance: *mut atsp_instance,
) -> atsp_status {
    guard(|| unsafe { change(instance) }.map(|instance| _ = instance.count_from_one_in_messages()))
}

/// Names the cities, so that messages can use the names. `count` must be the number of cities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_set_names(
    instance: *mut atsp_instance,
    names: *const *const c_char,
    count: usize,
) -> atsp_status {
    guard(|| unsafe {
        let instance = exclusive(instance, "instance")?;
        let mut texts = Vec::new();
        for &name in array(names, count, "names")? {
            memory::push(&mut texts, text(name, "names[i]")?)?;
        }
        let c_names = c_strings(&texts)?;
        memory::check_room(texts.iter().map(|text| text.len() + 56).sum())?;
        instance.inner.set_names(texts.into_iter().map(str::to_owned).collect())?;
        instance.names = c_names;
        Ok(())
    })
}

/// The number of cities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_size(instance: *const atsp_instance) -> usize {
    unsafe { instance.as_ref() }.map_or(0, |instance| instance.inner.size())
}

/// Stores the first and last city as `atsp_vehicle_new` takes them, through each pointer that is not
/// NULL: a round trip's depot twice, or the ends of a path, each `ATSP_ANY_CITY` if it is free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_ends(
    instance: *const atsp_instance,
    first: *mut i32,
    last: *mut i32,
) -> atsp_status {
    guard(|| unsafe {
        let ends = view(instance)?.ends();
        store_if_asked(first, ends.0.map_or(ATSP_ANY_CITY, number_of));
        store_if_asked(last, ends.1.map_or(ATSP_ANY_CITY, number_of));
        Ok(())
    })
}

/// The name of a city, valid until the instance is freed or given other names. NULL if the cities
/// have no names, or there is no such city.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_city_name(
    instance: *const atsp_instance,
    city: i32,
) -> *const c_char {
    let name = || unsafe { instance.as_ref() }?.names.get(usize::try_from(city).ok()?);
    name().map_or(std::ptr::null(), |name| name.as_ptr())
}

/// What the reader of a file had to guess or leave out, from `index` 0; NULL past the last. Show
/// these notes to whoever chose the file. They are valid until the instance is freed. Once there
/// are rules of time, a last note warns if distances count as travel times for want of a speed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_note(
    instance: *const atsp_instance,
    index: usize,
) -> *const c_char {
    let note = unsafe { instance.as_ref() }.and_then(|instance| {
        let of_reader = instance.notes.iter().map(CString::as_c_str);
        of_reader.chain(instance.inner.note_on_times()).nth(index)
    });
    note.map_or(std::ptr::null(), |note| note.as_ptr())
}

/// The cost of an arc. It is INFINITY if the arc is missing or forbidden, and on the diagonal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_cost(
    instance: *const atsp_instance,
    from: i32,
    to: i32,
    out: *mut f64,
) -> atsp_status {
    unsafe {
        store(out, || {
            let cost = view(instance)?.cost(city(from)?, city(to)?)?;
            Ok(cost.map_or(f64::INFINITY, Length::to_f64))
        })
    }
}

/// The length of a tour, or of a path if one is set. A list that repeats a city, lacks one, uses a
/// missing arc or breaks a constraint is refused with `ATSP_INVALID_ARGUMENT` and the reason.
/// `atsp_evaluate` takes any plan, and tells more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_tour_length(
    instance: *const atsp_instance,
    cities: *const i32,
    n: usize,
    out: *mut f64,
) -> atsp_status {
    unsafe { store(out, || tour_length(instance, cities, n).map(Length::to_f64)) }
}

/// As `atsp_instance_tour_length`, but exact. Refused unless the tour's costs are all integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_tour_length_i64(
    instance: *const atsp_instance,
    cities: *const i32,
    n: usize,
    out: *mut i64,
) -> atsp_status {
    unsafe { store(out, || integer(tour_length(instance, cities, n)?)) }
}

/// A measure of the costs. `name` is "asymmetry" (0 if they are symmetric) or "triangle" (0 if no
/// detour is cheaper than the direct arc; its time is cubic in n). Above 5,000 cities, both are
/// estimated from a sample.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_metric(
    instance: *const atsp_instance,
    name: *const c_char,
    out: *mut f64,
) -> atsp_status {
    unsafe {
        store(out, || match text(name, "name")? {
            "asymmetry" => crate::asymmetry(view(instance)?),
            "triangle" => crate::triangle(view(instance)?),
            name => refuse!("unknown metric \"{name}\": there are \"asymmetry\" and \"triangle\""),
        })
    }
}

/// Makes a copy with all rules and names, which can be changed and freed apart from the original. A
/// borrowed matrix is copied too. A cost callback is shared, and must work until both are freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_copy(
    instance: *const atsp_instance,
    out: *mut *mut atsp_instance,
) -> atsp_status {
    unsafe {
        create(out, || {
            let original = shared(instance, "instance")?;
            let copy = atsp_instance::new(original.inner.try_clone()?)?;
            Ok(atsp_instance { notes: original.notes.clone(), ..copy })
        })
    }
}

/// Frees an instance. Results made from it stay valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn atsp_instance_free(instance: *mut atsp_instance) {
    unsafe { free(instance) }
}

pub(super) unsafe fn view<'a>(instance: *const atsp_instance) -> Result<&'a Instance<'static>> {
    unsafe { view_as(instance, "instance") }
}

pub(super) unsafe fn view_as<'a>(
    instance: *const atsp_instance,
    name: &str,
) -> Result<&'a Instance<'static>> {
    Ok(&unsafe { shared(instance, name) }?.inner)
}

/// An end of a path or a vehicle.
pub(super) fn end(number: i32) -> Result<Option<usize>> {
    (number != ATSP_ANY_CITY).then(|| city(number)).transpose()
}

pub(super) unsafe fn change<'a>(instance: *mut atsp_instance) -> Result<&'a mut Instance<'static>> {
    Ok(&mut unsafe { exclusive(instance, "instance") }?.inner)
}

unsafe fn tour_length(
    instance: *const atsp_instance,
    cities: *const i32,
    n: usize,
) -> Result<Length> {
    unsafe { view(instance)?.tour_length(&plan(cities, n, "cities")?) }
}

pub(super) fn integer(length: Length) -> Result<i64> {
    match length {
        Length::Int(length) => Ok(length),
        Length::Float(length) => refuse!("the length, {length:?}, is not a sum of integer costs"),
    }
}
