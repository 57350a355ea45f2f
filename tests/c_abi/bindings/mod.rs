//! The bindings keep up with the header. C++ and Python's extension are compiled against it, and
//! the raw declarations of Fortran and Julia are generated from it.

mod fortran;
mod header;
mod julia;

use std::collections::BTreeSet;
use std::fs;

use crate::abi::{GENERATED, assert_is_current};
use crate::program::in_source;

const FORTRAN: &str = "bindings/fortran/atsp_c.inc";
const JULIA: &str = "bindings/julia/src/raw.jl";
const NOTICE: &str = "Generated from the header by ATSP_UPDATE_HEADER=1 cargo test header.";

#[test]
fn the_raw_declarations_are_those_of_the_header() {
    let functions = header::functions(&GENERATED);
    let names = BTreeSet::from_iter(functions.iter().map(|function| function.name.clone()));
    assert_eq!(names, crate::abi::names(&GENERATED, "atsp_", &['(']));
    assert_is_current(FORTRAN, &fortran::declarations(&functions, NOTICE));
    assert_is_current(JULIA, &julia::declarations(&functions, NOTICE));
}

/// Each binding has options that are always new, takes a deadline in its own clock's type, and
/// always passes the reader's settings.
const NEEDED_BY_NONE: [&str; 3] =
    ["options_set_start_tour", "options_set_deadline", "instance_read_file"];

/// The functions that the files of a folder never name, each with one of these prefixes.
fn unused(folder: &str, extensions: &[&str], prefixes: &[&str]) -> Vec<String> {
    let mut text = String::new();
    for entry in fs::read_dir(in_source(folder)).unwrap() {
        let path = entry.unwrap().path();
        let is_source = path.extension().is_some_and(|it| extensions.iter().any(|own| it == *own));
        if is_source && !path.ends_with(FORTRAN) && !path.ends_with(JULIA) {
            // Python's extension makes most of its setters by these macros.
            let source = fs::read_to_string(path).unwrap().replace("\nSETTER(", " atsp_instance_");
            text += &source.replace("\nVEHICLE_SETTER(", " atsp_vehicle_");
        }
    }
    let words = BTreeSet::from_iter(text.split(|it: char| !it.is_alphanumeric() && it != '_'));
    let is_used = |name: &str| prefixes.iter().any(|it| words.contains(&*format!("{it}{name}")));
    let names = header::functions(&GENERATED).into_iter().map(|function| function.name);
    names.filter(|name| !is_used(name) && !NEEDED_BY_NONE.contains(&name.as_str())).collect()
}

#[test]
fn cpp_fortran_and_julia_call_every_function() {
    assert_eq!(unused("include", &["hpp"], &["atsp_"]), [""; 0]);
    assert_eq!(unused("bindings/julia/src", &["jl"], &["c_", "atsp_"]), [""; 0]);
    // Only an interpreter or an event loop needs the poll.
    assert_eq!(unused("bindings/fortran", &["f90", "inc"], &["c_"]), ["options_set_poll"]);
}

#[test]
fn python_calls_every_function() {
    let unused = unused("bindings/python/native", &["c", "h"], &["atsp_"]);
    assert_eq!(unused, ["instance_count_from_one_in_messages"]);
}
