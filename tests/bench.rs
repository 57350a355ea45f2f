//! `atsp bench`, as a user runs it.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Command;

use tempfile::TempDir;

/// The exit code, and standard output followed by standard error, with single spaces.
fn bench(folder: &TempDir, arguments: &str) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_atsp"));
    let output =
        command.current_dir(folder).arg("bench").args(arguments.split(' ')).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), text.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn write(folder: &TempDir, name: &str, text: &str) {
    fs::write(folder.path().join(name), text).unwrap();
}

const HEADER: &str =
    "instance,n,seed,algorithm,threads,time_limit,length,percent_above_hk,seconds\n";

#[test]
fn a_second_call_makes_only_the_missing_runs() {
    let folder = TempDir::new().unwrap();
    let common = "--classes crane --sizes 30 --runs 2 --csv runs.csv --algorithms";
    assert_eq!(bench(&folder, &format!("{common} patch")).0, 0);
    let first = read(&folder, "runs.csv");
    assert_eq!(first.lines().count(), 5);

    // An editor may drop the last line end.
    write(&folder, "runs.csv", first.trim_end());
    assert_eq!(bench(&folder, &format!("{common} patch,nn")).0, 0);
    let second = read(&folder, "runs.csv");
    let added: Vec<Vec<_>> = second
        .strip_prefix(&first)
        .unwrap()
        .lines()
        .map(|line| line.split(',').collect())
        .collect();
    assert_eq!(added.len(), 2);
    assert_eq!(added[1][..4], ["crane", "30", "1", "nn"]);

    let (instance, mut options) = (atsp::generate("crane", 30, 1).unwrap(), atsp::Options::new());
    options.set("algorithm", "nn").unwrap().set("seed", 1).unwrap();
    let bound = atsp::bound(&instance, atsp::BoundKind::HeldKarp, &options).unwrap();
    let percent = 100.0 * (atsp::solve(&instance, &options).unwrap().length() / bound - 1.0);
    assert!((added[1][7].parse::<f64>().unwrap() - percent).abs() < 1e-3);
}

#[test]
fn cells_beyond_the_noise_of_the_reference_are_marked() {
    let folder = TempDir::new().unwrap();
    let ours = [("nn", 20), ("patch", 5), ("cop", 11), ("kp", 5)];
    let runs = ours.map(|(name, percent)| format!("rect,9,0,{name},1,,1,{percent},0.5\n"));
    write(&folder, "runs.csv", &(HEADER.to_owned() + &runs.concat()));
    let published = ours.map(|(name, _)| format!("rect\t{name}\t9\t10.5\n"));
    write(
        &folder,
        "study.tsv",
        &("class\talgorithm\tn\tpercent_above_hk\n".to_owned() + &published.concat()),
    );

    let (code, text) =
        bench(&folder, "--classes rect --sizes 9 --csv runs.csv --report --reference study.tsv");
    assert_eq!(code, 0);
    for row in [
        "nn | ▲ 20.00 (10.50) | 0.50",
        "patch | ▼ 5.00",
        "cop | 11.00",
        "kp | 5.00",
        "2 cells match",
    ] {
        assert!(text.contains(row), "{row} in {text}");
    }
    assert_eq!(read(&folder, "runs.csv").lines().count(), 5);
}

#[test]
fn files_are_measured_and_drawn() {
    let folder = TempDir::new().unwrap();
    write(&folder, "a&b.csv", "0,1,9\n9,0,1\n1,9,0\n");
    write(&folder, "free.csv", "0,0,0\n0,0,0\n0,0,0\n");
    let (code, text) = bench(&folder, "a&b.csv free.csv --algorithms patch,nn --svg plot.svg");
    assert_eq!(code, 0);
    assert!(
        text.contains("| a&b.csv | 0.00 | 0.00 |") && text.contains("| mean | 0.00 |"),
        "{text}"
    );
    let svg = read(&folder, "plot.svg");
    assert!(svg.contains(">a&amp;b.csv, 3 cities<") && !svg.contains("NaN"));
    assert_eq!(svg.matches("<circle").count(), 4);
}

#[test]
fn an_instance_with_no_tour_does_not_stop_the_others() {
    let folder = TempDir::new().unwrap();
    write(&folder, "stuck.csv", "0,1,1\n1,0,1\ninf,inf,0\n");
    let (code, text) = bench(&folder, "stuck.csv --classes amat --sizes 10 --algorithms nn");
    assert_eq!(code, 3);
    assert!(text.contains("| amat |") && text.contains("skipped: nn on stuck.csv"), "{text}");
}

#[test]
fn mistakes_are_named_and_no_file_is_harmed() {
    let folder = TempDir::new().unwrap();
    write(&folder, "other.csv", "a,b\n1,2");
    write(&folder, "broken.csv", &format!("{HEADER}rect,ten,0,nn,1,,1,1,1\n"));
    for (arguments, cause) in [
        ("--algorithms zang", "zang"),
        ("--classes crank", "crank"),
        ("--sizes 0", "--sizes"),
        ("--time-limit=-1", "time_limit"),
        ("absent.atsp", "absent.atsp"),
        ("--csv other.csv", "not a file of runs"),
        ("--csv broken.csv", "line 2"),
        ("--csv absent.csv --report", "absent.csv"),
        ("--reference other.csv", "no column is named class"),
        ("--svg absent/plot.svg", "plot.svg"),
    ] {
        let (code, text) = bench(&folder, arguments);
        assert!(code == 2 && text.contains(cause), "{arguments}: {code} {text}");
    }
    assert_eq!(read(&folder, "other.csv"), "a,b\n1,2");
}
