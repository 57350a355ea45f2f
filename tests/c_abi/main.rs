//! The library as C programs see it. Each program in `programs/` says what it checks.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

mod abi;
mod bindings;
#[path = "../common/mod.rs"]
mod common;
mod examples;
mod program;

use program::{Link, Program, library};

macro_rules! silent_programs {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            assert_eq!(Program::test(stringify!($name), Link::Shared).run(&[]), "");
        }
    )*};
}

silent_programs!(
    address_space,
    arguments,
    call_sequences,
    callback_stack,
    cancellation,
    fleet,
    float_mode,
    fork,
    long_proof,
    many_threads,
    out_of_memory,
    panic,
    same_tour,
    signals,
    small_stack,
    stopping,
    thread_failure,
    watching,
);

#[test]
fn dlclose() {
    let program = Program::test("dlclose", Link::Later);
    assert_eq!(program.run(&[library("libatsp.so").as_ref(), "100".as_ref()]), "");
    program.run_under_valgrind(&[library("libatsp.so").as_ref(), "4".as_ref()]);
}

#[test]
fn a_plugin_can_solve_while_it_is_loaded() {
    let plugin = Program::plugin("plugin");
    assert_eq!(Program::test("plugin_host", Link::Later).run(&[plugin.path.as_ref()]), "");
}

#[test]
fn no_call_leaks_or_strays() {
    Program::test("arguments", Link::Shared).run_under_valgrind(&[]);
    Program::test("fleet", Link::Shared).run_under_valgrind(&[]);
    Program::test("call_sequences", Link::Shared).run_under_valgrind(&["100".as_ref()]);
}
