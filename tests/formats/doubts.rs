//! A file that may mean something else keeps its meaning, and gets a note and an option.

use crate::reading::*;

const BOTH_WAYS: [[f64; 3]; 3] = [[0.0, 5.0, 7.0], [5.0, 0.0, 9.0], [7.0, 9.0, 0.0]];

#[test]
fn half_a_table_is_noted_and_can_be_mirrored() {
    for file in [
        "0,,\n5,0,\n7,9,0",
        "0 5 7\n0 0 9\n0 0 0",
        "[[0,5,null],[null,0,9],[7,null,0]]",
        "from,to,cost\nA,B,5\nC,A,7\nB,C,9",
        "DIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 0 0 5 0 0 7 9 0",
    ] {
        assert_ne!(costs(&assert_noted(file, "", "use --symmetric")), BOTH_WAYS, "{file}");
        let mirrored = contents(file, "symmetric");
        assert!(costs(&mirrored.instance) == BOTH_WAYS && mirrored.notes.is_empty(), "{file}");
    }
    for file in ["0,5,7\n4,0,9\n7,9,0", "from,to,cost\nA,B,5\nB,A,4"] {
        let error = read_with(file, &options("symmetric")).unwrap_err().to_string();
        assert!(error.contains("the costs are 4 and 5"), "{error}");
    }
}

#[test]
fn a_ragged_triangle_is_symmetric() {
    let expected =
        [[0.0, 5.0, 7.0, 2.0], [5.0, 0.0, 9.0, 3.0], [7.0, 9.0, 0.0, 4.0], [2.0, 3.0, 4.0, 0.0]];
    for (file, has_names) in [
        ("0\n5,0\n7,9,0\n2,3,4,0", false),
        ("4\n5 7 2\n9 3\n4", false),
        ("   1 2 3\n2 5\n3 7 9\n4 2 3 4", false),
        ("  A B C\nB 5\nC 7 9\nD 2 3 4", true),
        ("A\nB 5\nC 7 9\nD 2 3 4", true),
    ] {
        let instance = assert_noted(file, "", "triangle");
        assert_eq!(costs(&instance), expected, "{file}");
        assert_eq!(instance.names().map(<[_]>::concat), has_names.then(|| "ABCD".into()), "{file}");
    }
}

#[test]
fn marks_for_no_road_are_noted_and_can_be_removed() {
    let expected = [
        [0.0, NO_ARC, 7.0, 3.0],
        [4.0, 0.0, 9.0, 2.0],
        [8.0, 6.0, 0.0, NO_ARC],
        [3.0, 5.0, 1.0, 0.0],
    ];
    let table = "0,?,7,3\n4,0,9,2\n8,6,0,?\n3,5,1,0";
    for file in [table.to_owned(), format!("[[{}]]", table.replace('\n', "],["))] {
        for mark in ["-1", "0", "-999"] {
            let file = file.replace('?', mark);
            assert_eq!(
                costs(&assert_noted(&file, "", &format!("--no-arc {mark}")))[0][1],
                mark.parse::<f64>().unwrap()
            );
            assert_eq!(costs(&contents(&file, &format!("no_arc={mark}")).instance), expected);
        }
        assert_refused(file.replace('?', "NA"), "use --no-arc \"NA\"");
        assert_eq!(costs(&contents(file.replace('?', "NA"), "no_arc=na").instance), expected);
    }
}

#[test]
fn ordinary_files_get_no_note() {
    for file in [
        "0,5,7\n4,0,9\n8,6,0",
        "0,-5,-7\n-4,0,-9\n8,-6,0",
        // Two cities at one place, and a dummy city.
        "0,0,7,3\n0,0,7,3\n8,8,0,4\n2,2,5,0",
        "0,0,0,0\n0,0,7,3\n0,8,0,4\n0,2,5,0",
        "from,to,cost\nA,B,5\nB,A,4\nB,C,9\nC,B,6\nC,A,8",
        "name,x,y\nA,0,0\nB,3,4\nC,6,0\nD,1,1",
    ] {
        assert_eq!(contents(file, "").notes, [""; 0], "{file}");
    }
}

#[test]
fn a_row_is_never_dropped_in_silence() {
    let arcs = "# 4,B,5\n# 4,C,7\nB,# 4,4\nB,C,9\nC,# 4,8\nC,B,6";
    assert_reads(arcs, &SMALL, &["# 4", "B", "C"]);
    assert_reads(",A,# 2,C\nA,0,5,7\n# 2,4,0,9\nC,8,6,0", &SMALL, &["A", "# 2", "C"]);
    let points = "name,x,y\nA,0,0\n# 4,3,4\nC,6,0\nD,1,1";
    assert_eq!(assert_noted(points, "", "line 3 is skipped as a comment").size(), 3);
    assert_eq!(contents(points, "no_comments").instance.size(), 4);
    assert_refused("A,0,5,7\n# 2,4,0,9\nC,8,6,0", "--no-comments");
    assert_noted("0,5,7\n4,0,9\n8,6,0\nIn minutes, by van\n* May 2024", "", "from line 4 on");
    assert_refused("from,to,cost\nA,B,5\nA short remark\nB,A,4", "line 3");
    assert_refused("from,to,cost\nA,B,5\nB,A,4\nNew York,A,n/a", "line 4");
}

#[test]
fn tsplib_says_what_it_rounds_and_leaves_out() {
    let nodes = |keys: &str| {
        format!(
            "DIMENSION: 2\n{keys}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0.75 0"
        )
    };
    assert_eq!(costs(&assert_noted(nodes(""), "", "rounds"))[0][1], 1.0);
    assert_eq!(costs(&contents(nodes(""), "metric=euclidean").instance)[0][1], 0.75);
    assert_eq!(costs(&assert_noted(nodes("SCALE: 100"), "", "SCALE"))[0][1], 75.0);
    assert_noted(nodes("").replace("EUC_2D", "GEO"), "", "decimal degrees");
    assert_noted(nodes("CAPACITY: 5\nSALESMEN: 1"), "", "\"CAPACITY\" is left out");
}

#[test]
fn a_table_says_which_rules_it_leaves_out() {
    assert_noted("Vehicles: 3\n0,5,7\n4,0,9\n8,6,0", "", "\"Vehicles: 3\" is a title");
    assert_noted("from,to,cost,capacity\nA,B,5,1\nB,A,4,1", "", "\"capacity\" is left out");
}

#[test]
fn an_option_that_cannot_apply_is_refused() {
    for words in ["metric=manhattan", "either_way", "costs=time", "other_cost=1"] {
        assert!(read_with("0,5\n4,0", &options(words)).is_err(), "{words}");
    }
    assert!(
        options("").set("symetric", "true").is_err() && options("").set("symmetric", "2").is_err()
    );
}

#[test]
fn the_largest_integer_may_mark_a_missing_arc() {
    assert_noted("0,5,2147483647\n4,0,9\n8,6,0", "", "--no-arc 2147483647");
    let header = "{'descr': '<i4', 'fortran_order': False, 'shape': (2, 2)}";
    let cells = [0, i32::MAX, 4, 0].map(i32::to_le_bytes);
    let start = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()];
    assert_reads(
        [&start.concat(), cells.as_flattened()].concat(),
        &[&[0.0, NO_ARC], &[4.0, 0.0]],
        &[],
    );
}

#[test]
fn scale_multiplies_the_weights_of_edges_as_it_does_the_times() {
    let file = "TYPE: TSPTW\nDIMENSION: 2\nSCALE: 10\nEDGE_DATA_SECTION\n1 2 3\n2 1 4\n-1\n\
                TIME_WINDOW_SECTION\n1 0 9\n2 0 3";
    assert_eq!(value(&assert_noted(file, "", "SCALE"), "0 1"), Some(70.0));
    assert_eq!(value(&read(file.replace("2 0 3", "2 0 2")).unwrap(), "0 1"), None);
}
