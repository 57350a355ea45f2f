//! JSON: plain matrices, and what routing services write and read.

use serde_json::{Value, json};

use crate::reading::*;

#[test]
fn json_is_an_array_of_rows_or_a_routers_table() {
    assert_reads("[[0,5,7],[4,0,9],[8,6,0]]", &SMALL, &[]);
    assert_reads(
        "// costs\n[\n [NaN, 5.0 , 7e0],\n [\"4\", \"x\", 9],\n [8, 6, null]\n]\n",
        &SMALL,
        &[],
    );
    assert_reads("[[0,null],[Infinity,0]]", &[&[0.0, NO_ARC], &[NO_ARC, 0.0]], &[]);
    let named = r#"{"names":["a\"b","\u00e9","\ud83d\ude00"],"other":{"x":[[],{}]},"matrix":[[0,5,7],[4,0,9],[8,6,0]]}"#;
    assert_reads(named, &SMALL, &["a\"b", "é", "😀"]);

    let table = r#"{"code":"Ok","distances":[[0,30],[40,0]],"durations":[[0,1.5],[2.5,0]],
        "sources":[{"name":"High St","location":[1,2]},{"name":"Low Rd","location":[3,4]}],
        "destinations":[{"name":"High St","location":[1,2]},{"name":"Low Rd","location":[3.0,4]}]}"#;
    assert_reads(table, &[&[0.0, 1.5], &[2.5, 0.0]], &["High St", "Low Rd"]);
    assert_reads(table.replace("Low Rd", ""), &[&[0.0, 1.5], &[2.5, 0.0]], &[]);
    assert!(read_with(table, &options("")).unwrap().notes[0].contains("--costs distances"));
    let distances = options("costs=distances");
    assert_eq!(costs(&read_with(table, &distances).unwrap().instance), [[0.0, 30.0], [40.0, 0.0]]);
    assert_refused(table.replace("3.0", "3.5"), "line 3: the sources and the destinations");
}

#[test]
fn broken_json_is_refused_with_its_cause() {
    for (file, message) in [
        ("[[0,1],\n[2]]", "line 2: expected 2 costs in row 2, but found 1"),
        ("[[0,1,2],[3,0,4]]", "3 columns and 2 rows"),
        ("[[0,NaN],[1,0]]", "\"NaN\" in row 1, column 2"),
        ("[[0,true],[1,0]]", "\"true\" in row 1, column 2"),
        ("[[0,1],\n[2,0", "line 2: expected"),
        ("[[0,,1],[2,0]]", "line 1: expected a number"),
        ("[[0,1],[2,0]] 3", "expected the end of the file"),
        ("[1,3,2,4]", "an array of rows"),
        ("[]", "empty"),
        (r#"{"code":"NoTable","message":"No route"}"#, "it says \"NoTable\", \"No route\""),
        (r#"{"names":["a"],"costs":[[0,1],[2,0]]}"#, "1 names for 2 cities"),
        (r#"{"costs":[[0]],"costs":[[0]]}"#, "given twice"),
    ] {
        assert_refused(file, message);
    }
    assert_refused(format!("{{\"a\":{}", "[".repeat(100_000)), "nested more than 64 deep");
}

const FAR: [[f64; 3]; 3] = [[0.0, 50.0, 70.0], [40.0, 0.0, 90.0], [80.0, 60.0, 0.0]];

/// For each row, what `cell` makes of each pair of cities, its time and its distance.
fn cells(cell: impl Fn(usize, usize, f64, f64) -> Value) -> Vec<Vec<Value>> {
    (0..3).map(|i| (0..3).map(|j| cell(i, j, SMALL[i][j], FAR[i][j])).collect()).collect()
}

fn google_matrix() -> Value {
    let rows = cells(
        |_, _, time, far| json!({ "status": "OK", "duration": { "value": time }, "distance": { "value": far } }),
    );
    json!({ "status": "OK", "rows": rows.iter().map(|row| json!({ "elements": row })).collect::<Vec<_>>() })
}

/// In reverse order, and without any member that is 0.
fn google_routes() -> Value {
    let rows = cells(|i, j, time, far| {
        let mut cell = json!({ "originIndex": i, "destinationIndex": j, "distanceMeters": far as usize,
            "duration": format!("{time}s"), "condition": "ROUTE_EXISTS", "status": {} });
        cell.as_object_mut().unwrap().retain(|_, value| *value != 0);
        cell
    });
    rows.concat().into_iter().rev().collect()
}

fn here() -> Value {
    json!({ "matrix": { "numOrigins": 3, "numDestinations": 3, "distances": FAR.concat(), "travelTimes": SMALL.concat() } })
}

#[test]
fn each_service_gives_times_unless_distances_are_asked_for() {
    let valhalla = cells(
        |i, j, time, far| json!({ "from_index": i, "to_index": j, "time": time, "distance": far }),
    );
    for reply in [
        json!({ "code": "Ok", "distances": FAR, "durations": SMALL }),
        json!({ "distances": FAR, "times": SMALL, "weights": FAR }),
        json!({ "status": "finished", "solution": { "distances": FAR, "times": SMALL } }),
        json!({ "sources_to_targets": valhalla }),
        json!({ "sources_to_targets": { "distances": FAR, "durations": SMALL } }),
        json!({ "distance_matrix": FAR, "time_matrix": SMALL, "num_vehicles": 1 }),
        google_matrix(),
        google_routes(),
        here(),
    ] {
        for file in [reply.to_string(), format!("{reply:#}")] {
            assert_eq!(costs(&assert_noted(&file, "", "--costs")), SMALL, "{file}");
            assert_eq!(costs(&contents(&file, "costs=distance").instance), FAR, "{file}");
        }
    }
}

pub fn with(mut reply: Value, pointer: &str, members: Value) -> String {
    let object = reply.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
    object.extend(members.as_object().unwrap().clone());
    reply.to_string()
}

#[test]
fn failed_guessed_and_negative_cells_are_no_arcs() {
    let osrm = json!({ "code": "Ok", "durations": SMALL });
    let guessed = with(osrm.clone(), "", json!({ "fallback_speed_cells": [[0, 1]] }));
    for (file, note) in [
        (guessed.clone(), "--keep-estimates"),
        (osrm.to_string().replace("5.0", "-5.0"), "negative"),
        (with(here(), "/matrix", json!({ "errorCodes": [0, 1, 0, 0, 0, 0, 0, 0, 0] })), "no route"),
        (with(here(), "/matrix", json!({ "errorCodes": [0, 3, 0, 0, 0, 0, 0, 0, 0] })), "estimate"),
        (with(google_matrix(), "/rows/0/elements/1", json!({ "status": "NOT_FOUND" })), "no route"),
        (with(google_routes(), "/7", json!({ "status": { "code": 5 } })), "no route"),
        (with(google_routes(), "/7", json!({ "condition": "ROUTE_NOT_FOUND" })), "no route"),
    ] {
        assert_eq!(costs(&assert_noted(&file, "", note))[0], [0.0, NO_ARC, 7.0], "{file}");
    }
    assert_eq!(costs(&contents(guessed, "keep_estimates").instance), SMALL);
    for (file, message) in [
        (
            json!({ "status": "REQUEST_DENIED", "rows": [], "error_message": "No key" })
                .to_string(),
            "\"No key\"",
        ),
        (json!([{ "error": { "code": 400, "message": "Too many" } }]).to_string(), "\"Too many\""),
        (
            with(
                google_routes(),
                "/0",
                json!({ "originIndex": 99_999, "destinationIndex": 99_999 }),
            ),
            "incomplete",
        ),
        (with(google_routes(), "/0", json!({ "originIndex": 1 })), "given twice"),
        (with(here(), "/matrix", json!({ "numOrigins": 1, "numDestinations": 9 })), "not square"),
        (
            with(
                google_matrix(),
                "",
                json!({ "origin_addresses": ["A", "B", "C"], "destination_addresses": ["A", "C", "B"] }),
            ),
            "not the same places",
        ),
    ] {
        assert_refused(file, message);
    }
}

#[test]
fn or_tools_has_ends_windows_and_precedences() {
    let data = |members| {
        with(
            json!({ "time_matrix": SMALL, "distance_matrix": FAR, "num_vehicles": 1 }),
            "",
            members,
        )
    };
    assert_eq!(contents(data(json!({ "depot": 2 })), "").depot(), Some(2));
    assert_eq!(
        contents(data(json!({ "starts": [1], "ends": [0] })), "").path(),
        Some([Some(1), Some(0)])
    );
    let timed = data(json!({ "depot": 0, "time_windows": [[0, 5], [0, 99], [0, 10]] }));
    let instance = contents(&timed, "costs=distance").instance;
    assert_eq!(worth(&instance, &[0, 2, 1]), Ok(170.0));
    assert_breaks(&instance, &[0, 1, 2], "at 14");
    let pickups = data(json!({ "pickups_deliveries": [[2, 1]] }));
    assert_noted(&pickups, "", "last in, first out");
    assert_breaks(&contents(&pickups, "pickups_first").instance, &[0, 1, 2], "precedence");
    assert_reads(data(json!({ "demands": [0, 2, 3], "vehicle_capacities": [5] })), &SMALL, &[]);
    assert_noted(data(json!({ "max_distance": 30 })), "", "\"max_distance\" is left out");
}

#[test]
fn vroom_has_one_city_for_each_task_and_window() {
    let request = json!({
        "vehicles": [{ "id": 1, "start_index": 0, "end_index": 0, "capacity": [4], "skills": [1] }],
        "jobs": [{ "id": 7, "location_index": 2, "delivery": [1] }, { "id": 8, "location_index": 1 }],
        "matrices": { "car": { "durations": SMALL } },
    });
    assert_reads(request.to_string(), &SMALL, &["start", "job 8", "job 7"]);
    let changed = |pointer, members| with(request.clone(), pointer, members);
    assert_eq!(
        contents(changed("/vehicles/0", json!({ "end_index": null })), "").path(),
        Some([Some(0), None])
    );
    let shared = read(changed("/jobs/1", json!({ "location_index": 2 }))).unwrap();
    assert_eq!(worth(&shared, &[0, 1, 2]), Ok(15.0));

    let slots = read(changed("/jobs/0", json!({ "time_windows": [[0, 8], [50, 60]] }))).unwrap();
    assert_eq!((worth(&slots, &[0, 2, 1]), worth(&slots, &[0, 1, 3])), (Ok(17.0), Ok(22.0)));
    assert_breaks(&slots, &[0, 1, 2], "closes at 8");
    assert_breaks(
        &read(changed("/vehicles/0", json!({ "time_window": [0, 20] }))).unwrap(),
        &[0, 1, 2],
        "back at",
    );
    let shipment = json!({ "pickup": { "id": 1, "location_index": 2 }, "delivery": { "id": 1, "location_index": 1 } });
    let shipped = read(changed("", json!({ "jobs": [], "shipments": [shipment] }))).unwrap();
    assert_breaks(&shipped, &[0, 1, 2], "\"pickup 1\" must come before");

    let crowd = vec![json!({ "location_index": 1 }); 2001];
    for (file, message) in [
        (changed("", json!({ "matrices": null })), "no matrix of durations"),
        (changed("", json!({ "jobs": crowd })), "the limit is 2000"),
        (changed("/jobs/1", json!({ "skills": [2] })), "skill 2"),
        (changed("/jobs/1", json!({ "location_index": 3 })), "from 0 to 2"),
        (changed("/vehicles/0", json!({ "max_distance": 9 })), "max_distance"),
        (changed("/vehicles/0", json!({ "breaks": [{ "id": 1 }] })), "breaks"),
    ] {
        assert_refused(file, message);
    }
}

#[test]
fn objects_may_be_a_table() {
    let arcs = cells(|i, j, time, _| json!({ "source": i + 1, "target": j + 1, "weight": time }));
    assert_reads(
        json!({ "nodes": [{ "id": 1 }], "edges": arcs.concat() }).to_string(),
        &SMALL,
        &[],
    );
    let nested = r#"{"A": {"B": 5, "C": 7}, "B": {"A": 4, "C": 9}, "C": {"A": 8, "B": 6}}"#;
    assert_eq!(costs(&assert_noted(nested, "", "--transpose")), SMALL);
    assert_reads(
        json!({ "index": ["A", "B", "C"], "data": SMALL }).to_string(),
        &SMALL,
        &["A", "B", "C"],
    );
}

#[test]
fn routes_come_in_every_spelling_of_protocol_buffers() {
    let elements = |duration: fn(f64) -> Value| {
        let element = |i: usize, j: usize, time, _| json!({ "origin_index": i, "destination_index": j, "duration": duration(time), "condition": 1 });
        cells(element).concat()
    };
    let objects = elements(|time| json!({ "seconds": time.to_string(), "nanos": 0 }));
    assert_reads(json!(objects).to_string(), &SMALL, &[]);
    assert_reads(json!({ "elements": objects }).to_string(), &SMALL, &[]);
    let lines: Vec<_> =
        elements(|time| json!(format!("{time}s"))).iter().map(Value::to_string).collect();
    for between in ["\n", "", ",\n"] {
        assert_reads(lines.join(between), &SMALL, &[]);
    }
    assert_refused(lines[..7].join("\n"), "incomplete");
    let near = r#"[{"destinationIndex": 1, "duration": {"nanos": 500000000}},
        {"originIndex": 1, "duration": "4s", "distanceMeters": 30}]"#;
    assert_eq!(costs(&read(near).unwrap()), [[0.0, 0.5], [4.0, 0.0]]);
    assert_eq!(costs(&contents(near, "costs=distance").instance), [[0.0, 0.0], [30.0, 0.0]]);
}

#[test]
fn a_reply_with_few_destinations_is_no_table_of_points() {
    let narrow =
        [[0.5, 3.0, 1.0], [4.5, 0.0, 2.0], [8.5, 3.5, 0.0], [6.5, 8.0, 9.0], [2.5, 9.0, 7.0]];
    assert_refused(json!({ "code": "Ok", "durations": narrow }).to_string(), "not square");
    assert_refused(
        json!({ "distances": narrow.map(|it| [it[0], it[1]]) }).to_string(),
        "not square",
    );
}

#[test]
fn distances_bring_their_durations_along_or_get_a_note() {
    let element = |i, j, time: f64, metres| json!({ "originIndex": i, "destinationIndex": j, "duration": format!("{time}s"), "distanceMeters": metres });
    let both = json!({ "code": "Ok", "durations": SMALL, "distances": FAR });
    for reply in [both, json!(cells(element).concat())] {
        let mut contents = contents(reply.to_string(), "costs=distance");
        assert_eq!(judge(&contents.instance, "0 1 2").start_times(), None);
        contents.instance.set_window(2, 0.0, 14.0).unwrap();
        let plan = judge(&contents.instance, "0 1 2");
        assert_eq!((plan.length(), plan.start_times()), (220.0, Some(&[0.0, 5.0, 14.0][..])));
        assert_eq!(contents.notes_on_rules().count(), 0);
    }
    for file in [
        &json!({ "code": "Ok", "distances": FAR }).to_string(),
        "lat,lon\n1,1\n1,2",
        "x,y\n0,0\n3,4",
    ] {
        let mut contents = contents(file, "");
        assert_eq!(contents.notes_on_rules().count(), 0);
        contents.instance.set_service_time(1, 60.0).unwrap();
        assert!(contents.notes_on_rules().any(|note| note.contains("--speed")), "{file}");
        contents.set_speed(8.0).unwrap();
        assert_eq!(contents.notes_on_rules().count(), 0);
    }
}
