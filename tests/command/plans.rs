//! Due dates, breaks and vehicles, from the flags to the summary, the files and the plots.

use serde_json::{Value, json};

use crate::{Folder, assert_fails};

const LINE: &str = "line-setups.csv --first Clean --stops line-orders.csv --breaks line-breaks.csv \
                    --time-unit min";
const ROUND: &str =
    "round-stops.csv --stops round-stops.csv --vehicles round-vans.csv --speed 25km/h";

#[test]
fn check_prints_every_violation() {
    let folder = Folder::new();
    folder.write("costs", ",A,B,C,D\nA,0,1,5,5\nB,5,0,1,5\nC,5,5,0,1\nD,1,5,5,0\n");
    folder.write("stops", "name,latest,after\nB,,C\nC,0.5,\n");
    folder.write("tour", "A B C");
    let output = folder.run("check costs tour --stops stops");
    assert_fails(&output, 2, "3 violations");
    assert_eq!(String::from_utf8_lossy(&output.stdout).matches("violation").count(), 3);
    let output = folder.run("check costs tour --stops stops --json");
    let checked: Value = serde_json::from_slice(&output.stdout).unwrap();
    let broken = checked["violations"].as_array().unwrap();
    assert!(broken.iter().any(|it| it["city"] == 3 && it["amount"] == 1.5), "{checked}");
    assert_eq!((&checked["length"], broken.len()), (&json!(7), 3));
}

#[test]
fn a_line_has_ends_lateness_and_parts() {
    let folder = Folder::new();
    folder.write("plan", "Clean,White 1,Red 1,Yellow,Blue,White 2,Ivory,Red 2,Black");
    let checked = folder.json(&format!("check {LINE} plan"));
    // Yellow ends at noon, two hours late. Blue follows the lunch and half an hour of setup.
    assert_eq!(checked["end_times"].as_array().unwrap()[3..5], [json!(720), json!(860)]);
    assert_eq!(checked["lateness"], json!([0, 0, 0, 120, 20, 0, 0, 0, 0]));
    assert_eq!((&checked["parts"]["lateness"], &checked["length"]), (&json!(160), &json!(385)));

    let summary =
        folder.text(&format!("solve {LINE} --start-tour plan -o plan.csv --plot plan.svg"));
    assert!(summary.contains("late by") && summary.contains("1d "), "{summary}");
    assert!(
        folder.read("plan.csv").lines().next().unwrap().ends_with("start_time,end_time,lateness")
    );
    let plot = folder.read("plan.svg");
    assert!(plot.contains("class=\"break\"") && plot.contains("class=\"marked\""), "{plot}");
}

#[test]
fn routes_read_back_from_each_format() {
    let folder = Folder::new();
    for file in ["plan.tour", "plan.json", "plan.csv"] {
        let solved =
            folder.json(&format!("solve {ROUND} --iterations 50 -o {file} --plot plan.svg"));
        let checked = folder.json(&format!("check {ROUND} {file}"));
        for key in ["length", "routes", "route_names", "vehicles", "start_times", "parts"] {
            assert!(!solved[key].is_null() && checked[key] == solved[key], "{key} of {file}");
        }
        let again = folder.json(&format!("solve {ROUND} --iterations 0 --start-tour {file}"));
        assert!(again["length"].as_f64() <= solved["length"].as_f64());
    }
    let plot = folder.read("plan.svg");
    assert!(plot.contains("class=\"line1\"") && plot.contains("Large van"), "{plot}");
}

#[test]
fn flags_make_vehicles_that_are_alike() {
    let folder = Folder::new();
    folder.write("stops", "name,x,y,demand\nD,0,0,\nA,3,0,6\nB,4,0,6\nC,0,2,1");
    folder.write("plan", "A C\nB");
    let checked = folder.json("check stops plan --stops stops --vehicles 3 --capacity 7 --first D");
    assert_eq!(checked["routes"], json!([[2, 4], [3], []]));
    assert_eq!(
        (&checked["vehicles"][1]["length"], &checked["vehicles"][0]["peak_load"]),
        (&json!(4), &json!([7]))
    );
    assert_fails(
        &folder.run("check stops plan --stops stops --vehicles 2 --capacity 6"),
        2,
        "capacity is 6",
    );
    assert_fails(
        &folder.run("check stops plan --stops stops --vehicles 2"),
        0,
        "loads limit nothing",
    );
    assert_fails(&folder.run("check stops plan --vehicles 0"), 2, "a count from 1");
    let timed = folder.json("check stops plan --vehicles 2 --objective makespan --speed 0.5");
    assert_eq!(timed["vehicles"][1]["end_time"], 16);
}

#[test]
fn notes_ask_only_for_what_is_missing() {
    let folder = Folder::new();
    folder.write(
        "places",
        "name,lat,lon,earliest,latest\nD,0,0,,\nA,0,0.01,0:00,0:01\nA,0,0.01,1:00,2:00",
    );
    assert_fails(&folder.run("solve places"), 0, "--stops");
    assert_fails(&folder.run("solve places --stops places"), 0, "--speed");
    let output = folder.run("solve places --stops places --speed 90km/h --json");
    let notes = String::from_utf8_lossy(&output.stderr);
    assert!(!notes.contains("--stops") && !notes.contains("--speed"), "{notes}");
    let start = serde_json::from_slice::<Value>(&output.stdout).unwrap()["start_times"][1].as_f64();
    assert!(start.is_some_and(|it| (it - 1111.95 / 25.0).abs() < 0.01), "{output:?}");
}

#[test]
fn a_saved_instance_has_all_that_the_flags_gave() {
    let folder = Folder::new();
    folder.write("plan", "Bakery,Kiosk,Camp site\nSchool,Clinic\nHotel,Farm shop,Canteen");
    folder.text(&format!("save {ROUND} -o saved.json"));
    assert_eq!(folder.json("check saved.json plan"), folder.json(&format!("check {ROUND} plan")));
    assert_eq!(folder.text("save saved.json"), folder.read("saved.json"));
    assert_fails(&folder.run(&format!("save {ROUND} -o round-vans.csv")), 2, "file of vehicles");
}
