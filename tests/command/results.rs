//! Rules from flags and files, and what the command shows of a solve.

use serde_json::{Value, json};

use crate::{Folder, assert_fails, keys};

/// A to D and back costs 4, and any other arc 5.
const RING: &str = ",A,B,C,D\nA,0,1,5,5\nB,5,0,1,5\nC,5,5,0,1\nD,1,5,5,0\n";

fn ring() -> Folder {
    let folder = Folder::new();
    folder.write("ring.csv", RING);
    folder
}

#[test]
fn a_round_trip_starts_at_its_depot() {
    let folder = ring();
    for flags in ["--depot C", "--first C --last 3"] {
        let solved = folder.json(&format!("solve ring.csv {flags}"));
        assert_eq!((&solved["tour"], &solved["length"]), (&json!([3, 4, 1, 2]), &json!(4)));
    }
    assert_fails(&folder.run("solve ring.csv --depot C --path"), 2, "--path");
}

#[test]
fn stops_give_times_and_check_names_the_broken_rule() {
    let folder = ring();
    folder.write("stops.csv", "city,earliest,latest,service,after\nB,10,,2,\nC,,6,,\nD,,,,B\n");
    let solved = folder.json("solve ring.csv --stops stops.csv -o tour.csv");
    assert_eq!(solved["names"], json!(["A", "C", "B", "D"]));
    assert_eq!((&solved["length"], &solved["start_times"]), (&json!(16), &json!([0, 5, 10, 17])));
    assert!(folder.read("tour.csv").ends_with("4,4,D,1,17\n"));
    assert_eq!(folder.json("solve ring.csv --stops stops.csv --objective makespan")["length"], 18);
    let checked = folder.json("check ring.csv tour.csv --stops stops.csv --objective makespan");
    assert_eq!((&checked["length"], &checked["start_times"]), (&json!(18), &json!([0, 5, 10, 17])));
    for (tour, rule) in [("A B C D", "\"C\" at 13"), ("A C D B", "\"B\" must come before")] {
        folder.write("tour", tour);
        assert_fails(&folder.run("check ring.csv tour --stops stops.csv"), 2, rule);
    }
    assert_fails(&folder.run("solve ring.csv --stops stops.csv -o stops.csv"), 2, "file of stops");
}

#[test]
fn a_tour_that_skips_cities_reads_back() {
    let folder = ring();
    folder.write("stops.csv", "name;group;skip_cost\nB;g;\nC;g;\nD;;-20\n");
    for file in ["t.tour", "t.json", "t.csv"] {
        let solved = folder.json(&format!("solve ring.csv --stops stops.csv -o {file}"));
        assert_eq!((&solved["tour"], &solved["skipped"]), (&json!([1, 2]), &json!([4])));
        let checked = folder.json(&format!("check ring.csv {file} --stops stops.csv"));
        assert_eq!((&checked["length"], &checked["skipped"]), (&json!(-14), &json!([4])));
        let again = folder.json(&format!("solve ring.csv --stops stops.csv --start-tour {file}"));
        assert_eq!(again["length"], -14);
    }
    folder.write("both", "A B C");
    assert_fails(&folder.run("check ring.csv both --stops stops.csv"), 2, "in one group");
}

#[test]
fn a_partial_tour_may_name_cities_that_are_gone() {
    let folder = ring();
    folder.write("yesterday", "B\nZ\nD\n");
    assert_fails(
        &folder.run("solve ring.csv --partial-tour yesterday"),
        0,
        "no city is named \"Z\"",
    );
    assert_eq!(folder.json("solve ring.csv --partial-tour yesterday")["length"], 4);
}

#[test]
fn phases_are_in_the_log_and_in_the_json() {
    let folder = Folder::new();
    folder.write("costs", folder.text("generate crane 60"));
    let output = folder.run("solve costs --verbose --json");
    let (solved, log): (Value, _) = (
        serde_json::from_slice(&output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    );
    let phases = solved["phases"].as_array().unwrap();
    assert_eq!(keys(&phases[0]), ["name", "seconds", "length", "lower_bound"]);
    assert!(phases.iter().any(|phase| log.contains(phase["name"].as_str().unwrap())), "{log}");
    assert!(folder.run("solve costs").stderr.is_empty());
}

#[test]
fn a_stopped_held_karp_bound_is_not_below_the_assignment_bound() {
    let folder = Folder::new();
    folder.write("costs", folder.text("generate amat 500"));
    for limit in [0.0, 0.001, 0.002, 0.004, 0.008, 0.016] {
        let bounds = folder.json(&format!("bound costs --time-limit {limit}"));
        assert!(bounds["hk"].as_f64() >= bounds["ap"].as_f64(), "{bounds}");
    }
}

#[test]
fn a_long_tour_comes_before_the_summary() {
    let folder = Folder::new();
    folder.write("costs", folder.text("generate amat 400"));
    let text = folder.text("solve costs --algorithm nn");
    let labels: Vec<_> = text.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(
        labels[0] == "tour" && labels.ends_with(&["length", "lower", "gap", "stopped"]),
        "{text}"
    );
}

#[test]
fn help_wraps_at_words() {
    let help = Folder::new().text("solve --help");
    assert!(help.lines().all(|line| line.chars().count() <= 100), "{help}");
}

#[test]
fn each_plot_shows_its_subject_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("costs.csv", RING.replace('A', "<b>&x").replace("D,1", "D,3"));
    folder.write("points.csv", "name,x,y\n<b>&x,0,0\nB,3,0\nC,3,4\nD,0,4\n");
    folder.write("stops.csv", "name,earliest\nB,7\n");
    for (arguments, subject) in [
        ("costs.csv", "1. From D to &lt;b&gt;&amp;x: 3"),
        ("points.csv", "The route starts"),
        ("costs.csv --stops stops.csv", "Windows are pale"),
    ] {
        folder.text(&format!("solve {arguments} --plot result.svg"));
        let plot = folder.read("result.svg");
        assert!(plot.contains(subject) && plot.contains("&lt;b&gt;&amp;x"), "{plot}");
        assert!(!plot.contains("<b>") && !plot.contains("NaN"), "{plot}");
    }
    for alone in ["0", "x,y\n1,1\n1,1\n1,1"] {
        folder.write("alone", alone);
        assert!(!folder.text("solve alone --plot - --objective makespan").contains("NaN"));
    }
    assert_fails(&folder.run("solve costs.csv --plot costs.csv"), 2, "would overwrite");
    assert_fails(&folder.run("solve costs.csv --plot result.png"), 2, "writes SVG");
}

#[test]
fn the_shared_files_behave_as_their_table_says() {
    behave_as_their_table_says("files");
}

#[cfg(feature = "containers")]
#[test]
fn the_planners_files_behave_as_their_table_says() {
    behave_as_their_table_says("more-files");
}

fn behave_as_their_table_says(name: &str) {
    let Some(files) = crate::common::shared(name) else { return };
    let (folder, table) =
        (Folder::new(), std::fs::read_to_string(files.join("expected.tsv")).unwrap());
    for row in table.lines().skip(1) {
        let [file, flags, expect, length, words, _] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}");
        };
        // The names of files would give away the causes that a message must name.
        let copy = |word: &str| match std::fs::read(files.join(word)) {
            Err(_) => word.to_owned(),
            Ok(content) => {
                let name = if word == file { "file" } else { "table" };
                folder.write(name, content);
                name.to_owned()
            }
        };
        let arguments: Vec<_> =
            [file].into_iter().chain(flags.split_whitespace()).map(copy).collect();
        let output = folder.run(&format!("solve {} --json", arguments.join(" ")));
        let found = serde_json::from_slice::<Value>(&output.stdout)
            .ok()
            .and_then(|it| it["length"].as_f64());
        let is_right =
            found.zip(length.parse::<f64>().ok()).is_some_and(|(a, b)| (a - b).abs() < 1e-6 * b);
        let message = String::from_utf8_lossy(&output.stderr).to_lowercase();
        let names_cause = words.split('|').any(|word| message.contains(word));
        let behaves = match expect {
            "read" | "later" => is_right,
            "either" => is_right || names_cause,
            _ => output.status.code() == Some(2) && names_cause,
        };
        assert!(behaves, "{file}: {output:?}");
    }
}
