//! Checks on what arrives from C. `name` is the argument's name in the header.
//!
//! The unsafe functions here need a pointer to be NULL or valid for as long as the result is used.

use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::MaybeUninit;

use super::guard::guard;
use super::status::atsp_status;
use crate::base::refuse;
use crate::{NEXT_ROUTE, Result, memory};

/// With vehicles, every list of cities holds their routes in order, without their ends and with this
/// between two routes: a result's tour, start and partial tours, plans to evaluate, and callbacks.
pub const ATSP_NEXT_ROUTE: i32 = -2;

fn check<T>(pointer: *const T, name: &str) -> Result<()> {
    if pointer.is_null() {
        refuse!("`{name}` is NULL");
    }
    if !pointer.is_aligned() {
        refuse!("`{name}` is not aligned to {} bytes", align_of::<T>());
    }
    Ok(())
}

pub(super) unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: it is checked, and the caller vouches for the rest.
    check(pointer, name).map(|()| unsafe { &*pointer })
}

pub(super) unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    // SAFETY: as in `shared`.
    check(pointer, name).map(|()| unsafe { &mut *pointer })
}

/// An empty array may be NULL.
pub(super) unsafe fn array<'a, T>(start: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    check(start, name)?;
    if len > isize::MAX as usize / size_of::<T>() {
        refuse!("`{name}` would be larger than any array can be");
    }
    // SAFETY: as in `shared`.
    Ok(unsafe { std::slice::from_raw_parts(start, len) })
}

/// Copies `items` to an array with room for `capacity`.
pub(super) unsafe fn copy_out<T>(
    items: impl ExactSizeIterator<Item = T>,
    start: *mut T,
    capacity: usize,
    name: &str,
) -> Result<()> {
    let count = items.len();
    if capacity < count {
        refuse!("`capacity` is {capacity}, but there are {count} {name}");
    }
    if count > 0 {
        let slots = unsafe { blank_array(start, count, name) }?;
        slots.iter_mut().zip(items).for_each(|(slot, item)| _ = slot.write(item));
    }
    Ok(())
}

/// An array for the library to fill.
unsafe fn blank_array<'a, T>(
    start: *mut T,
    len: usize,
    name: &str,
) -> Result<&'a mut [MaybeUninit<T>]> {
    // SAFETY: as in `shared`.
    check(start, name).map(|()| unsafe { std::slice::from_raw_parts_mut(start.cast(), len) })
}

pub(super) unsafe fn bytes<'a>(string: *const c_char, name: &str) -> Result<&'a [u8]> {
    // SAFETY: as in `shared`.
    check(string, name).map(|()| unsafe { CStr::from_ptr(string) }.to_bytes())
}

pub(super) unsafe fn text<'a>(string: *const c_char, name: &str) -> Result<&'a str> {
    match str::from_utf8(unsafe { bytes(string, name) }?) {
        Ok(text) => Ok(text),
        Err(_) => refuse!("`{name}` is not UTF-8"),
    }
}

pub(super) fn c_strings(texts: &[impl AsRef<str>]) -> Result<Vec<CString>> {
    memory::check_room(texts.iter().map(|text| text.as_ref().len() + 48).sum())?;
    let to_c = |text: &str| CString::new(text.replace('\0', "?")).unwrap_or_default();
    memory::collect(texts.iter().map(|text| to_c(text.as_ref())))
}

/// The instance checks the upper end of the range.
pub(super) fn city(city: i32) -> Result<usize> {
    match usize::try_from(city) {
        Ok(city) => Ok(city),
        Err(_) => refuse!("city {city} is out of range: it is negative"),
    }
}

/// An entry of a plan, as C has it.
pub(super) fn number_of(entry: usize) -> i32 {
    if entry == NEXT_ROUTE { ATSP_NEXT_ROUTE } else { entry as i32 }
}

pub(super) unsafe fn city_list(start: *const i32, len: usize, name: &str) -> Result<Vec<usize>> {
    convert(unsafe { array(start, len, name) }?, city)
}

/// A list of cities that may hold several routes.
pub(super) unsafe fn plan(start: *const i32, len: usize, name: &str) -> Result<Vec<usize>> {
    let entry = |number| if number == ATSP_NEXT_ROUTE { Ok(NEXT_ROUTE) } else { city(number) };
    convert(unsafe { array(start, len, name) }?, entry)
}

fn convert(numbers: &[i32], entry: fn(i32) -> Result<usize>) -> Result<Vec<usize>> {
    let mut entries = memory::with_capacity(numbers.len())?;
    numbers.iter().try_for_each(|&number| entry(number).map(|entry| entries.push(entry)))?;
    Ok(entries)
}

/// Arcs given as two arrays.
pub(super) unsafe fn arc_list<'a>(
    count: usize,
    tails: *const i32,
    heads: *const i32,
) -> Result<impl Iterator<Item = (usize, usize)> + 'a> {
    let (tails, heads) = unsafe { (array(tails, count, "tails")?, array(heads, count, "heads")?) };
    tails.iter().chain(heads).try_for_each(|&number| city(number).map(drop))?;
    Ok(tails.iter().zip(heads).map(|(&tail, &head)| (tail as usize, head as usize)))
}

/// The body of a function that stores a value in `*out`.
pub(super) unsafe fn store<T>(out: *mut T, body: impl FnOnce() -> Result<T>) -> atsp_status {
    guard(|| {
        unsafe { blank_array(out, 1, "out") }?[0].write(body()?);
        Ok(())
    })
}

/// Stores a value through a pointer that may be NULL.
pub(super) unsafe fn store_if_asked<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: as in `shared`.
        unsafe { out.write_unaligned(value) };
    }
}

/// The body of a function that stores a new handle in `*out`, or NULL if it fails.
pub(super) unsafe fn create<T>(out: *mut *mut T, body: impl FnOnce() -> Result<T>) -> atsp_status {
    guard(|| {
        let out = unsafe { blank_array(out, 1, "out") }?[0].write(std::ptr::null_mut());
        *out = Box::into_raw(Box::new(body()?));
        Ok(())
    })
}

pub(super) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: `create` made it, and the caller gives it up.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// The `user` argument of a callback.
pub(super) struct UserData(*mut c_void);

// SAFETY: the library only hands it back to the callback, on the threads that the header names.
unsafe impl Send for UserData {}
// SAFETY: as above.
unsafe impl Sync for UserData {}

impl UserData {
    pub fn new(pointer: *mut c_void) -> Self {
        Self(pointer)
    }

    pub fn pointer(&self) -> *mut c_void {
        self.0
    }
}
