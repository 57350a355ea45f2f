//! The C programs of `c-examples/`.

use crate::common;
use crate::program::{Link, Program, in_source};

#[test]
fn minimal_prints_the_optimal_tour_with_either_library() {
    for link in [Link::Shared, Link::Static] {
        assert_eq!(Program::example("minimal", link).run(&[]), "0 2 1 3: length 10\n");
    }
}

#[test]
fn delivery_round_shows_progress_and_passes_its_own_check() {
    let output = Program::example("delivery_round", Link::Shared).run(&[]);
    assert!(output.contains("minutes, and none under") && output.contains(" 17 42"), "{output}");
}

#[test]
fn solve_file_prints_names_and_takes_options() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("paints.csv");
    std::fs::write(&file, ",white,red,grün\nwhite,,1,5\nred,7,,2\ngrün,3.5,9,\n").unwrap();
    let arguments = [file.as_ref(), "algorithm".as_ref(), "exact".as_ref()];
    let output = Program::example("solve_file", Link::Shared).run(&arguments);
    assert!(
        output.starts_with("length 6.5\n") && output.ends_with("tour \"white\" \"red\" \"grün\"\n"),
        "{output}"
    );
}

#[test]
fn solve_file_finds_the_optimum_of_all_tsplib_files() {
    let program = Program::example("solve_file", Link::Shared);
    for file in common::references().iter().filter(|file| file.name.starts_with("tsplib/")) {
        let output = program.run(&[file.path.as_ref()]);
        assert_eq!(output.lines().next(), Some(&*format!("length {}", file.best)), "{}", file.name);
    }
}

#[test]
fn the_manual_shows_the_program_that_is_tested() {
    let read = |file| std::fs::read_to_string(in_source(file)).unwrap();
    assert!(read("docs/c.md").contains(&read("c-examples/minimal.c")));
}
