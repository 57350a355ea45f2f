//! The vehicles of VRPLIB, LKH, VROOM and OR-Tools. Each value is worked out from `SMALL`.

use atsp::Instance;
use serde_json::{Value, json};

use crate::common;
use crate::json::with;
use crate::reading::*;

fn tsplib(header: &str, sections: &str) -> String {
    format!("{header}\nDIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 5 7\n4 0 9\n8 6 0\n{sections}")
}

#[track_caller]
fn assert_values(file: &str, plans: &[(&str, Option<f64>)]) {
    let instance = contents(file, "").instance;
    for &(plan, expected) in plans {
        assert_eq!(value(&instance, plan), expected, "{plan} in {file}");
    }
}

#[test]
fn vrplib_has_a_capacity_and_salesmen_must_travel() {
    let demands = "DEMAND_SECTION\n1 0\n2 3\n3 4\nDEPOT_SECTION\n1\n-1";
    assert_values(
        &tsplib("TYPE: CVRP\nCAPACITY: 6", demands),
        &[("1 | 2", Some(24.0)), ("1 2", None)],
    );
    assert_values(
        &tsplib("TYPE: ACVRP\nCAPACITY: 7\nVEHICLES: 2", demands),
        &[("1 2", Some(22.0))],
    );
    assert_values(&tsplib("TYPE: OVRP\nCAPACITY: 7", demands), &[("1 2", Some(14.0))]);
    assert_values(&tsplib("TYPE: ATSP\nSALESMEN: 2", ""), &[("1 | 2", Some(24.0)), ("1 2", None)]);
    assert_values(&tsplib("DISTANCE: 20", ""), &[("2 1", Some(17.0)), ("1 2", None)]);
    let served = tsplib("TYPE: DCVRP\nCAPACITY: 7\nDISTANCE: 20\nSERVICE_TIME: 2", demands);
    assert_values(&served, &[("1 | 2", Some(24.0)), ("2 1", None)]);
    assert_refused(tsplib("TYPE: CVRP", demands), "no CAPACITY");
    assert_refused(tsplib("TYPE: CVRP\nCAPACITY: 7", "PRIZE_SECTION"), "PRIZE_SECTION");
    assert_refused(tsplib("VEHICLES_MAX_DURATION: 7", ""), "VEHICLES_MAX_DURATION");
}

#[test]
fn public_files_with_fleets_have_room_for_their_best_plans() {
    let Some(data) = common::shared("data") else { return };
    let table = std::fs::read_to_string(data.join("fleets.tsv")).unwrap();
    for row in table.lines().filter(|it| it.starts_with("capacities/") || it.starts_with("roads-"))
    {
        let row: Vec<_> = row.split('\t').collect();
        let instance = Instance::read_file(data.join(row[0])).unwrap();
        assert_eq!(instance.size().to_string(), row[1]);
        assert!(instance.vehicle_count() >= row[2].parse().unwrap(), "{}", row[0]);
    }
}

#[test]
fn or_tools_has_fleets_and_loads() {
    let data = |members| with(json!({ "distance_matrix": SMALL, "depot": 0 }), "", members);
    let vans =
        data(json!({ "num_vehicles": 2, "demands": [0, 2, 4], "vehicle_capacities": [3, 5] }));
    assert_values(&vans, &[("1 | 2", Some(24.0)), ("2 | 1", None), ("| 1 2", None)]);
    let apart = data(json!({ "num_vehicles": 2, "starts": [0, 1], "ends": [1, 1] }));
    assert_values(&apart, &[("2 |", Some(13.0)), ("| 2", Some(15.0))]);
    let shipped = |room| {
        data(
            json!({ "pickups_deliveries": [[2, 1]], "demands": [0, -3, 3], "vehicle_capacity": room }),
        )
    };
    assert_values(&shipped(3), &[("2 1", Some(17.0)), ("1 2", None)]);
    assert_values(&shipped(2), &[("2 1", None)]);
    assert_refused(data(json!({ "num_vehicles": 3, "starts": [0, 1] })), "2 values for 3 vehicles");
    assert_refused(data(json!({ "demands": [0, -1, 3], "vehicle_capacity": 5 })), "negative");
}

/// Two vehicles from location 0 and back, and a job at each other one.
fn vroom(changes: &[(&str, Value)]) -> String {
    let van = |id| json!({ "id": id, "start_index": 0, "end_index": 0 });
    let metres = SMALL.map(|row| row.iter().map(|time| 100.0 * time).collect::<Vec<_>>());
    let request = json!({
        "vehicles": [van(1), van(2)],
        "jobs": [{ "id": 1, "location_index": 1 }, { "id": 2, "location_index": 2 }],
        "matrices": {
            "car": { "durations": SMALL, "distances": metres },
            "bike": { "durations": [[0, 1, 1], [1, 0, 1], [1, 1, 0]] },
        },
    });
    let change = |text: String, (pointer, members): &(&str, Value)| {
        with(serde_json::from_str(&text).unwrap(), pointer, members.clone())
    };
    changes.iter().fold(request.to_string(), change)
}

#[test]
fn each_of_vrooms_vehicles_has_its_own_prices_and_limits() {
    for (second, expected) in [
        (json!({}), Some(22.0)),
        (json!({ "profile": "bike" }), Some(3.0)),
        (json!({ "speed_factor": 2 }), Some(11.0)),
        (json!({ "costs": { "fixed": 100, "per_hour": 7200, "per_km": 10 } }), Some(166.0)),
        (json!({ "max_travel_time": 22 }), Some(22.0)),
        (json!({ "max_travel_time": 21, "costs": { "per_hour": 36 } }), None),
        (json!({ "max_distance": 2199, "costs": { "per_hour": 0, "per_km": 1 } }), None),
        (json!({ "max_tasks": 1 }), None),
        (json!({ "time_window": [10, 32] }), Some(22.0)),
        (
            json!({ "time_window": [10, 32], "breaks": [{ "time_windows": [[11, 11]], "service": 1 }] }),
            None,
        ),
    ] {
        assert_values(
            &vroom(&[("/vehicles/1", second)]),
            &[("1 2 |", Some(22.0)), ("| 1 2", expected)],
        );
    }
    for (second, key) in [
        (json!({ "breaks": [{ "time_windows": [[11, 20]], "service": 1 }] }), "\"breaks\""),
        (json!({ "steps": [{ "type": "job", "id": 1 }] }), "\"steps\""),
        (json!({ "max_distance": 5 }), "\"max_distance\""),
        (json!({ "profile": "bike", "costs": { "per_km": 1 } }), "per_km"),
        (json!({ "profile": "truck" }), "\"truck\""),
    ] {
        assert_refused(vroom(&[("/vehicles/1", second)]), key);
    }
}

#[test]
fn vrooms_tasks_have_skills_and_loads() {
    let skilled = vroom(&[
        ("/vehicles/1", json!({ "skills": [4, 2] })),
        ("/jobs/0", json!({ "skills": [2] })),
    ]);
    assert_values(&skilled, &[("2 | 1", Some(24.0)), ("1 | 2", None)]);
    let room = ("/vehicles/0", json!({ "capacity": [4] }));
    let loaded = vroom(&[
        room.clone(),
        ("/jobs/0", json!({ "pickup": [3] })),
        ("/jobs/1", json!({ "amount": [2] })),
    ]);
    assert_values(&loaded, &[("2 1", Some(17.0)), ("1 2", None)]);
    let step = |location| json!({ "id": 1, "location_index": location });
    let shipments = json!({ "jobs": [], "shipments": [{ "amount": [5], "pickup": step(2), "delivery": step(1) }] });
    assert_values(
        &vroom(&[room, ("", shipments)]),
        &[("| 2 1", Some(17.0)), ("2 1", None), ("| 1 2", None)],
    );
}

#[test]
fn vrooms_setups_and_services_go_by_type_and_place() {
    let times = json!({ "setup": 10, "service": 1, "service_per_type": { "slow": 100 } });
    let slow = ("/vehicles/1", json!({ "type": "slow", "costs": { "per_task_hour": 3600 } }));
    let typed = read(vroom(&[("/jobs/0", times.clone()), slow])).unwrap();
    assert_eq!(judge(&typed, "1 2").route(0).unwrap().end_time(), Some(33.0));
    assert_eq!(judge(&typed, "| 1 2").route(1).unwrap().end_time(), Some(132.0));
    assert_eq!(value(&typed, "| 1 2"), Some(132.0));

    let same_place = ("/jobs/1", json!({ "location_index": 1, "setup": 20 }));
    let shared = read(vroom(&[("/jobs/0", times), same_place.clone()])).unwrap();
    let ends = ["1 2", "2 1"].map(|plan| judge(&shared, plan).route(0).unwrap().end_time());
    assert_eq!(ends, [Some(20.0), Some(30.0)]);
    assert_refused(
        vroom(&[same_place, ("/jobs/1", json!({ "time_windows": [[0, 9]] }))]),
        "\"setup\"",
    );
}

#[test]
fn vrooms_jobs_may_share_a_place_and_a_description() {
    let parcel = json!({ "location_index": 1, "description": "Parcel" });
    let diagonal = ("/matrices/car", json!({ "durations": [[3, 5, 7], [4, 3, 9], [8, 6, 3]] }));
    let instance =
        read(vroom(&[("/jobs/0", parcel.clone()), ("/jobs/1", parcel), diagonal])).unwrap();
    assert_eq!(instance.names().unwrap(), ["start", "Parcel (job 1)", "Parcel (job 2)"]);
    assert_eq!(value(&instance, "1 2"), Some(12.0));
}
