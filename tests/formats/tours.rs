//! Tour files.

use atsp::{NEXT_ROUTE, Vehicle};

use crate::reading::*;

#[test]
fn tours_are_read_in_every_form() {
    let instance = read(",=1+1,New York,C\n=1+1,0,5,7\nNew York,4,0,9\nC,8,6,0").unwrap();
    for file in [
        "NAME: t\nTYPE: TOUR\nDIMENSION: 3\nTOUR_SECTION\n2 1\n3\n-1\n1 2 3 -1\nEOF",
        "2 1 3",
        "2,1,3,2\n",
        "2\n1\n3\n-1\n",
        "New York\r\n=1+1\r\n\r\nc\r\n",
        "New York; =1+1; C",
        "New York -> =1+1\n   -> C",
        "[2, 1, 3]",
        r#"["New York", "=1+1", "C"]"#,
        r#"{"n": 3, "tour": [2, 1, 3]}"#,
        r#"{"tour": [1, 2, 3], "names": ["New York", "=1+1", "C"]}"#,
        "position,city,name,cost_to_next\n1,2,New York,4\n2,1,'=1+1,7\n3,3,C,6\n",
        "My round\n\nStop;City\n1;New York\n2;=1+1\n3;C\n",
        "name\nNew York\n=1+1\nC",
    ] {
        assert_eq!(tour(file, &instance), Ok(vec![1, 0, 2]), "{file}");
    }
    for (file, message) in [
        ("1\n2\n1", "line 3: city \"=1+1\" is visited twice, first on line 1"),
        ("1 3", "city \"New York\" is missing"),
        ("0 1 2", "cities count from 1 to 3"),
        ("C\nBoston\n1", "line 2: no city is named \"Boston\""),
        ("", "visits 0 of 3 cities"),
    ] {
        let error = tour(file, &instance).unwrap_err().to_string();
        assert!(error.contains(message), "{file}: {error}");
    }
}

#[test]
fn routes_are_read_in_every_form() {
    let mut instance = read("name,x,y\nD,0,0\nA,1,0\nB,2,0\nC,0,1").unwrap();
    instance.add_vehicles(&Vehicle::new(Some(0), Some(0)), 3).unwrap();
    for file in [
        "TOUR_SECTION\n1\n4\n-1\n1\n3\n2\n-1\n-1\nEOF",
        "TOUR_SECTION\n1 4 1 3 2 -1",
        "C\nB A\n",
        "D -> C -> D\nD -> B -> A -> D",
        "D\nC\nD\nB\nA\nD",
        "[[4], [3, 2]]",
        r#"{"tour": [4, 3, 2], "routes": [[2], [3, 4], []], "route_names": [["C"], ["B", "A"], []]}"#,
        "vehicle,name\n2,B\n1,C\n2,A",
        "vehicle,name\nred,C\nblue,B\n,A",
        "Route #1: 3\nRoute #2: 2 1\nCost 6",
    ] {
        assert_eq!(tour(file, &instance), Ok(vec![3, NEXT_ROUTE, 2, 1, NEXT_ROUTE]), "{file}");
    }
    let unused_first = vec![NEXT_ROUTE, NEXT_ROUTE, 1, 2, 3];
    assert_eq!(tour("TOUR_SECTION\n-1 -1 1 2 3 4 -1", &instance), Ok(unused_first));
    let error = tour("[[], [2], [3], [4]]", &instance).unwrap_err().to_string();
    assert!(error.contains("no vehicle for route 4"), "{error}");
}
