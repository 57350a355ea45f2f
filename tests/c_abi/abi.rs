//! The header, the exported symbols and the frozen ABI agree.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use crate::program::{Link, Program, compiler, in_source, library, output_of};

pub static GENERATED: LazyLock<String> = LazyLock::new(generate_header);

fn generate_header() -> String {
    let mut config = cbindgen::Config::from_file(in_source("cbindgen.toml")).unwrap();
    config.after_includes = Some(format!(
        "\n/** The version of this header. `atsp_version` gives the library's. */\n\
         #define ATSP_VERSION_MAJOR {}\n\
         #define ATSP_VERSION_MINOR {}\n\
         #define ATSP_VERSION_PATCH {}",
        env!("CARGO_PKG_VERSION_MAJOR"),
        env!("CARGO_PKG_VERSION_MINOR"),
        env!("CARGO_PKG_VERSION_PATCH"),
    ));
    let builder = cbindgen::Builder::new().with_config(config);
    let mut header = Vec::new();
    builder.with_src(in_source("src/capi/mod.rs")).generate().unwrap().write(&mut header);
    String::from_utf8(header).unwrap()
}

/// The words in `text` that stand between `before` and `after`.
pub fn names(text: &str, before: &str, after: &[char]) -> BTreeSet<String> {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    let name = |rest: &str| {
        let end = rest.find(|letter| !is_word(letter))?;
        rest[end..].starts_with(after).then(|| rest[..end].to_owned())
    };
    text.split(before).skip(1).filter_map(name).collect()
}

/// Compares a file with what it is generated as, or writes it if that is asked for.
pub fn assert_is_current(file: &str, generated: &str) {
    if std::env::var_os("ATSP_UPDATE_HEADER").is_some() {
        fs::write(in_source(file), generated).unwrap();
    }
    let is_current = fs::read_to_string(in_source(file)).unwrap() == generated;
    assert!(is_current, "{file} is stale: run ATSP_UPDATE_HEADER=1 cargo test header");
}

#[test]
fn the_committed_header_is_the_generated_one() {
    assert_is_current("include/atsp.h", &GENERATED);
    let path = in_source("include/atsp.h");
    output_of(
        compiler("c99").args(["-Wpedantic", "-Wstrict-prototypes", "-fsyntax-only"]).arg(path),
    );
}

#[test]
fn the_library_exports_what_the_header_declares_and_nothing_else() {
    let symbols =
        output_of(Command::new("nm").args(["-D", "--defined-only"]).arg(library("libatsp.so")));
    let exported: BTreeSet<_> =
        symbols.lines().filter_map(|line| line.rsplit(' ').next()).collect();
    let declared: Vec<_> =
        names(&GENERATED, "atsp_", &['(']).iter().map(|name| format!("atsp_{name}")).collect();
    assert_eq!(Vec::from_iter(exported), declared);
}

#[test]
fn nothing_that_was_exported_has_changed() {
    assert_eq!(Program::test("frozen_abi", Link::Shared).run(&[]), "");
}

#[test]
fn all_that_is_exported_is_frozen() {
    let frozen = fs::read_to_string(in_source("tests/c_abi/programs/frozen_abi.c")).unwrap();
    assert_eq!(names(&frozen, "\nFUNCTION(atsp_", &[',']), names(&GENERATED, "atsp_", &['(']));
    let mut constants = names(&GENERATED, "#define ", &[' ']);
    constants.retain(|name| !name.starts_with("ATSP_VERSION_"));
    assert_eq!(names(&frozen, "\nCONSTANT(", &[',']), constants);
}
