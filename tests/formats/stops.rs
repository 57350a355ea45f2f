//! Tables of stops, vehicles and breaks, as planners keep them.

use atsp::Result;
use atsp::formats::Contents;
use atsp::formats::RuleTable::{self, Breaks, Stops, Vehicles};

use crate::reading::*;

const HOUR: f64 = 3600.0;
const DAY: f64 = 24.0 * HOUR;

/// Every arc between A, B, C and D costs 10.
fn with(tables: &[(RuleTable, &str)]) -> Result<Contents> {
    let costs = ",A,B,C,D\nA,0,10,10,10\nB,10,0,10,10\nC,10,10,0,10\nD,10,10,10,0";
    let mut contents = contents(costs, "");
    tables.iter().try_for_each(|(kind, table)| kind.read(&mut table.as_bytes(), &mut contents))?;
    Ok(contents)
}

#[track_caller]
fn stops(table: &str) -> Contents {
    with(&[(Stops, table)]).unwrap_or_else(|error| panic!("{error}, in:\n{table}"))
}

fn windows_of_b(contents: &Contents) -> Vec<[f64; 2]> {
    contents.windows(1).collect()
}

#[test]
fn times_come_in_every_spelling() {
    for table in [
        "name,earliest,latest,service\nB,8:00,14:30:00,0:20",
        "name,open,close,Service time (min)\nB,8 AM,2:30 p.m.,20",
        "name,earliest_h,Latest in hours,serviceMinutes\nB,8,14.5,20",
        "name;window;service [mm:ss]\nB;8:00-14:30;20:00",
        "name,earliest,latest,service\nB,2026-03-02T08:00Z,2026-03-02T15:30+01:00,PT20M",
        "name;earliest;latest;service\nB;02.03.2026 08:00;14:30;20 min",
        "name,earliest,latest,service\nB,3/2/2026 8:00 AM,3/2/2026 2:30 PM,0 days 00:20:00",
        "Service\n\nname,earliest,latest,service\nB,8h,14h30,1200\nC,NA,NaT,nan\n\nSource: survey",
        r#"[{"name": "B", "earliest": "8:00", "latest": "14:30", "service": 1200}]"#,
    ] {
        let contents = stops(table);
        assert_eq!(windows_of_b(&contents), [[8.0 * HOUR, 14.5 * HOUR]], "{table}");
        assert_eq!(
            judge(&contents.instance, "0 1 2 3").end_times().unwrap()[1],
            8.0 * HOUR + 1200.0
        );
    }
}

#[test]
fn a_unit_converts_only_where_another_is_in_play() {
    let table = "name,earliest (min),latest\nB,30,45";
    assert_eq!(windows_of_b(&stops(table)), [[30.0, 45.0]]);
    for (unit, table, expected) in
        [(1.0, "name,earliest (min)\nB,30", 1800.0), (60.0, "name,earliest\nB,8:00", 480.0)]
    {
        let mut contents = with(&[]).unwrap();
        contents.timescale.set_unit(unit);
        Stops.read(&mut table.as_bytes(), &mut contents).unwrap();
        assert_eq!(windows_of_b(&contents)[0][0], expected);
    }
}

#[test]
fn dates_count_from_the_first_midnight_of_all_tables() {
    let days = stops("name,earliest,latest\nC,28/02/2024,\nB,01/03/2024,01/03/2024");
    assert_eq!(windows_of_b(&days), [[2.0 * DAY, 3.0 * DAY]]);
    let shift = (Vehicles, "shift_start\n2025-12-31 06:00");
    let later = with(&[shift, (Stops, "name,due\nB,2026-01-01 06:00")]).unwrap();
    assert_eq!(later.due(1), Some(DAY + 6.0 * HOUR));
}

#[test]
fn what_has_no_meaning_is_refused() {
    for (table, message) in [
        ("name,latest\nB,03/02/2026\nC,04/02/2026", "\"03/02/2026\" is ambiguous"),
        ("name,latest\nB,13/02/2026\nC,02/13/2026", "another order"),
        ("name,latest\nB,2026-03-02\nC,2026-03-03\nD,8:00", "has no date"),
        ("name,latest\nB,2026-03-02\nC,480", "has no date"),
        ("name,latest\nB,2026-03-02 8:00Z\nC,2026-03-02 9:00", "time zone"),
        ("name,service\nB,2026-03-02", "not a duration"),
        ("name,latest,service\nB,8:00,0.006944444444444444", "number of days"),
        ("name,latest\nB,#N/A", "not a number or a time"),
        ("name,window\nB,mornings 8", "like 8:00-12:30"),
        ("name,pickup\nB,E", "\"pickup\" names the city"),
        ("No.,Customer,latest\n1,Bea,5\n2,Cy,5", "no city is named \"Bea\""),
    ] {
        let error = with(&[(Stops, table)]).unwrap_err().to_string();
        assert!(error.contains(message), "{table}: {error}");
    }
}

#[test]
fn the_city_is_in_the_column_that_has_its_name() {
    for header in ["No.,Customer", "#,Kunde", ",Ort", "id,Kunde", "Unnamed: 0,order"] {
        assert_eq!(
            windows_of_b(&stops(&format!("{header},latest\n1,B,5"))),
            [[0.0, 5.0]],
            "{header}"
        );
    }
    assert_eq!(windows_of_b(&stops("id,Remark,latest\n2,ring twice,5")), [[0.0, 5.0]]);
    assert_eq!(read("x,y,window\n0,0,8:00-9:00\n3,4,9:00-9:30").unwrap().names(), None);
    assert_reads("No.,Customer,x,y\n1,A,0,0\n2,B,3,4", &[&[0.0, 5.0], &[5.0, 0.0]], &["A", "B"]);
}

#[test]
fn repeated_rows_are_several_windows() {
    for table in ["name,earliest,latest\nB,50,60\nB,5,20", "name,window\nB,5-20; 50 - 60"] {
        assert_eq!(windows_of_b(&stops(table)), [[5.0, 20.0], [50.0, 60.0]]);
    }
    assert_eq!(windows_of_b(&stops("name,earliest,latest\nB,5,\nB,,20")), [[5.0, 20.0]]);
    let overdue = stops("name,earliest,latest,skip_cost\nB,9,5,100");
    assert_eq!(
        (value(&overdue.instance, "0 2 3"), value(&overdue.instance, "0 1 2 3")),
        (Some(130.0), None)
    );
}

#[test]
fn due_dates_have_weights_and_breaks_pause_work() {
    let orders = (Stops, "name,service,due,weight\nB,10,15,3\nC,,20,");
    assert_eq!(value(&with(&[orders]).unwrap().instance, "0 1 2 3"), Some(40.0 + 3.0 * 5.0 + 10.0));
    for (breaks, end) in [("from,to\n15,40", 45.0), ("start,end,split\n15,40,no", 50.0)] {
        let instance = with(&[orders, (Breaks, breaks)]).unwrap().instance;
        assert_eq!(judge(&instance, "0 1 2 3").end_times().unwrap()[1], end);
    }
    assert!(stops("name,latest,weight\nB,5,12 kg").notes[0].contains("\"weight\""));
}

#[test]
fn a_city_may_come_after_a_set_or_a_group() {
    let sets = stops("name,set,after\nD,,rush\nB,rush,\nC,rush,").instance;
    assert_eq!((value(&sets, "0 2 1 3"), value(&sets, "0 1 3 2")), (Some(40.0), None));
    let groups = stops("name,group,after\nB,inner,\nC,inner,\nD,NA,inner").instance;
    assert_eq!((value(&groups, "0 2 3"), value(&groups, "0 3 2")), (Some(30.0), None));
}

#[test]
fn loads_go_by_the_names_of_their_dimensions() {
    let vans = (Vehicles, "capacity_kg,capacity_m3\n100,");
    let loads = (Stops, "name,demand m3,demand (kg),supply_kg,pickup\nB,2,60,10,\nD,,50,,C");
    let instance = with(&[vans, loads]).unwrap().instance;
    assert_eq!(judge(&instance, "1 2 3").route(0).unwrap().peak_load(), [60.0, 2.0]);
    assert_eq!(
        ["1 2 3", "2 1 3", "1 3 2"].map(|plan| value(&instance, plan)),
        [Some(40.0), None, None]
    );
}

#[test]
fn each_row_of_vehicles_is_a_kind() {
    let table = "Vehicle;Count;First;Last;Shift;Max length;Fixed cost;Allowed;Breaks;Must be used\n\
                 van;2;A;A;;25;100;;;\nbike;;A;;5-45;;;C, D;10-20;yes";
    let contents = with(&[(Vehicles, table)]).unwrap();
    assert_eq!([0, 2].map(|it| contents.vehicle_name(it)), [Some("van 1"), Some("bike")]);
    assert_eq!([1, 2].map(|it| contents.ends_of(it)), [[Some(0); 2], [Some(0), None]]);
    let plan = judge(&contents.instance, "1 | | 2 3");
    assert_eq!((plan.length(), plan.route(2).unwrap().end_time()), (140.0, Some(35.0)));
    assert!(plan.violations().is_empty());
    for broken in ["1 2 | | 3", "2 | | 1 3", "1 | 2 3 |"] {
        assert_eq!(value(&contents.instance, broken), None, "{broken}");
    }
    assert!(with(&[(Vehicles, "count\n2000000")]).unwrap_err().to_string().contains("the limit"));
    let summed = with(&[(Vehicles, "name,capacity\nvan,5\nbike,1\nTotal,6")]);
    assert!(summed.unwrap_err().to_string().contains("remove the totals"));
}
