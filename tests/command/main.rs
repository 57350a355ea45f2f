//! The `atsp` command, run as a user runs it.
#![cfg(feature = "cli")]

#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "containers")]
mod containers;
#[cfg(unix)]
mod output;
mod plans;
mod results;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(feature = "containers")]
mod workbook;

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

const ATSP: &str = env!("CARGO_BIN_EXE_atsp");
const NAMED: &str = ",=1+1,\"Rum, raisin\",Crème\n=1+1,0,5,7\n\"Rum, raisin\",4,0,9\nCrème,8,6,0\n";

/// An empty folder to run in, but for copies of the samples.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for sample in Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").read_dir().unwrap() {
            let sample = sample.unwrap();
            fs::copy(sample.path(), folder.0.path().join(sample.file_name())).unwrap();
        }
        folder
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(ATSP);
        command.current_dir(&self.0).args(arguments.split(' '));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, arguments: &str) -> Output {
        self.command(arguments).output().unwrap()
    }

    /// Runs the command under a limit of the shell's `ulimit`.
    #[cfg(unix)]
    fn run_limited(&self, limit: &str, arguments: &str) -> Output {
        self.shell(&format!("ulimit {limit} && exec \"$0\" {arguments}")).output().unwrap()
    }

    /// A script in which `$0` is the command.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Command {
        let mut command = Command::new("sh");
        command.current_dir(&self.0).args(["-c", script, ATSP]);
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    fn text(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{arguments}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{arguments} --json"))).unwrap()
    }
}

#[track_caller]
fn assert_fails(output: &Output, code: i32, message: &str) {
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    assert!(String::from_utf8_lossy(&output.stderr).contains(message), "{output:?}");
}

fn keys(object: &Value) -> Vec<&str> {
    object.as_object().unwrap().keys().map(String::as_str).collect()
}

#[test]
fn the_samples_solve_to_the_optimum_of_brute_force() {
    let folder = Folder::new();
    for name in ["changeovers.csv", "crane6.atsp", "deliveries.json"] {
        for (flags, path) in [
            ("", None),
            (" --path", Some((None, None))),
            (" --first 2", Some((Some(1), None))),
            (" --first 3 --last 1", Some((Some(2), Some(0)))),
        ] {
            let mut instance = atsp::Instance::read_file(folder.0.path().join(name)).unwrap();
            if let Some((first, last)) = path {
                instance.set_path(first, last).unwrap();
            }
            let mut best = f64::INFINITY;
            common::for_each_order(instance.size(), &mut |order| {
                best = instance.tour_length(order).map_or(best, |length| best.min(length.to_f64()));
            });
            let length = folder.json(&format!("solve {name}{flags}"))["length"].as_f64().unwrap();
            assert!((length - best).abs() < 1e-9, "{name}{flags}: {length} for {best}");
        }
    }
}

#[test]
fn json_has_the_keys_of_the_contract() {
    let folder = Folder::new();
    let solved = folder.json("solve crane6.atsp --output best.tour");
    let expected = [
        "n",
        "length",
        "lower_bound",
        "gap",
        "optimal",
        "stop_reason",
        "seconds",
        "tour",
        "phases",
    ];
    assert_eq!(keys(&solved), expected);
    assert_eq!(solved["tour"][0], 1);
    assert_eq!(
        folder.json("check crane6.atsp best.tour"),
        json!({ "length": solved["length"], "violations": [] })
    );
    assert_eq!(keys(&folder.json("info crane6.atsp")), ["n", "asymmetry", "triangle"]);

    // Two cheap pairs: a cover by cycles may leave them apart, and Held-Karp may not.
    folder.write("pairs.txt", "0 1 9 9\n1 0 9 9\n9 9 0 1\n9 9 1 0");
    let bounds = folder.json("bound pairs.txt");
    assert_eq!(bounds["ap"], 4);
    assert!((bounds["hk"].as_f64().unwrap() - 20.0).abs() < 1e-3, "{bounds}");
    assert_eq!(folder.json("bound pairs.txt --bound ap"), json!({ "ap": 4, "hk": null }));
}

#[test]
fn names_go_in_and_come_out() {
    let folder = Folder::new();
    folder.write("named.csv", NAMED);
    let solved = folder.json("solve named.csv --first crème --last =1+1 --output path.csv");
    assert_eq!(solved["tour"], json!([3, 2, 1]));
    assert_eq!(solved["names"], json!(["Crème", "Rum, raisin", "=1+1"]));
    assert_eq!(
        folder.read("path.csv"),
        "\u{FEFF}position,city,name,cost_to_next\n1,3,Crème,6\n2,2,\"Rum, raisin\",4\n3,1,'=1+1,\n"
    );
    assert!(folder.text("solve named.csv").contains("=1+1 -> Crème -> Rum, raisin"));
    assert_fails(&folder.run("solve named.csv --first Creme"), 2, "no city is named \"Creme\"");
}

#[test]
fn every_tour_file_reads_back() {
    let folder = Folder::new();
    folder.write("named.csv", NAMED);
    for costs in ["named.csv", "crane6.atsp", "deliveries.json"] {
        for file in ["t.tour", "t.json", "t.CSV"] {
            let length = &folder.json(&format!("solve {costs} --path -o {file}"))["length"];
            assert_eq!(&folder.json(&format!("check {costs} {file} --path"))["length"], length);
            let restart = format!("solve {costs} --path --start-tour {file} --algorithm nn");
            assert_eq!(&folder.json(&restart)["length"], length);
        }
    }
    assert!(
        folder.text("solve crane6.atsp -o - --output-format csv").starts_with("position,city,cost")
    );
}

#[test]
fn a_tour_may_take_a_fixed_edge_either_way() {
    let folder = Folder::new();
    let header =
        "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nFIXED_EDGES_SECTION\n1 3\n-1";
    folder.write("fixed.tsp", format!("{header}\nEDGE_WEIGHT_SECTION\n1 9 1 1 1 1"));
    assert_eq!(folder.json("solve fixed.tsp")["length"], 12);
    folder.write("reversed", "3 1 2 4");
    assert_eq!(folder.json("check fixed.tsp reversed")["length"], 12);
    folder.write("without", "1 2 3 4");
    assert_fails(&folder.run("check fixed.tsp without"), 2, "from city 1 to city 3");
}

#[test]
fn a_list_of_arcs_takes_another_cost() {
    let folder = Folder::new();
    let solved = folder.json("solve jumps.csv --other-cost 0 --first entry");
    assert_eq!(solved["length"], -19861);
    assert_fails(&folder.run("solve jumps.csv"), 3, "no tour exists");
    assert_fails(&folder.run("solve crane6.atsp --other-cost 0"), 2, "list of arcs");
}

#[test]
fn a_generated_instance_goes_through_a_pipe_unchanged() {
    let folder = Folder::new();
    let file = folder.text("generate crane 30 --seed 4");
    let mut solver = folder.command("solve - --json --algorithm nn").spawn().unwrap();
    solver.stdin.take().unwrap().write_all(file.as_bytes()).unwrap();
    let solved: Value = serde_json::from_slice(&solver.wait_with_output().unwrap().stdout).unwrap();

    let mut options = atsp::Options::new();
    options.set("algorithm", "nn").unwrap();
    let direct = atsp::solve(&atsp::generate("crane", 30, 4).unwrap(), &options).unwrap();
    assert_eq!(solved["length"].as_i64(), direct.length_i64());
}

#[test]
fn failures_have_their_exit_codes_and_print_no_result() {
    let folder = Folder::new();
    folder.write("dead-end.csv", "0,1,2\n-,0,-\n3,4,0");
    folder.write("broken.csv", "0,1\n2,0,x");
    folder.write("repeats", "1 2 3 4 5 5");
    for (arguments, code, message) in [
        ("solve dead-end.csv", 3, "city 2"),
        ("solve broken.csv", 2, "broken.csv: line"),
        ("solve absent.csv", 2, "cannot read absent.csv"),
        ("solve .", 2, "cannot read ."),
        ("solve crane6.atsp --time-limt 1", 2, "--time-limit"),
        ("solve crane6.atsp --time-limit -1", 2, "from 0 up"),
        ("solve crane6.atsp --algorithm eaxx", 2, "eax"),
        ("solve crane6.atsp --first 0", 2, "count from 1 to 6"),
        ("solve crane6.atsp --start-tour repeats", 2, "city 5 is visited twice"),
        ("solve crane6.atsp -o absent/best.tour", 2, "cannot write absent/best.tour"),
        ("solve crane6.atsp -o ./crane6.atsp", 2, "would overwrite"),
        ("solve crane6.atsp -o -", 2, "standard output"),
        ("check crane6.atsp holes.csv", 2, "holes.csv: line 2"),
    ] {
        let output = folder.run(&format!("{arguments} --json"));
        assert_fails(&output, code, message);
        assert!(output.stdout.is_empty(), "{arguments}");
    }
}

#[test]
fn help_completions_and_the_manual_have_every_option() {
    let folder = Folder::new();
    for page in ["solve --help", "completions bash", "completions zsh", "completions fish", "man"] {
        let text = folder.text(page).replace('\\', "");
        for option in atsp::Options::list() {
            assert!(text.contains(&option.name().replace('_', "-")), "{page}: {}", option.name());
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_claim_of_many_cities_takes_no_memory() {
    let folder = Folder::new();
    for size in [1_000_000_000, 99_000_000, 99_000] {
        for file in [
            format!("DIMENSION: {size}\nEDGE_WEIGHT_SECTION\n0 1 2\n"),
            format!(
                "DIMENSION: {size}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{size} 0 0\n"
            ),
            format!("{size}\n0 1 2 3\n"),
            format!("TYPE: HCP\nDIMENSION: {size}\nEDGE_DATA_SECTION\n1 2\n-1"),
            format!("DIMENSION: {size}\nTIME_WINDOW_SECTION\n{size} 0 9\n"),
            format!("p sp {size} 1\na 1 2 3\n"),
            format!("%%MatrixMarket matrix coordinate real general\n{size} {size} 1\n1 2 3\n"),
            format!("%%MatrixMarket matrix array real general\n{size} {size}\n1\n"),
            format!("{size}\nfrom,to,cost\n1,2,3\n"),
        ] {
            folder.write("claim", &file);
            assert_fails(&folder.run_limited("-v 200000", "solve claim"), 2, &size.to_string());
        }
    }
    folder.write("claim", "99000000\nfrom,to,cost\n1,2,3\n");
    assert_fails(&folder.run_limited("-v 200000", "solve claim --other-cost 1"), 2, "99000000");
}
