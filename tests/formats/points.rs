//! Tables of coordinates.

use crate::reading::*;

const RECTANGLE: [&[f64]; 4] =
    [&[0.0, 3.0, 5.0, 4.0], &[3.0, 0.0, 4.0, 5.0], &[5.0, 4.0, 0.0, 3.0], &[4.0, 5.0, 3.0, 0.0]];

#[test]
fn points_with_and_without_names() {
    for file in [
        "x,y\n1,1\n4,1\n4,5\n1,5",
        "id,x,y\n1,1,1\n2,4,1\n3,4,5\n4,1,5",
        ",Y (mm),X (mm)\n0,1,1\n1,1,4\n2,5,4\n3,5,1",
        "   x  y\n0  1  1\n1  4  1\n2  4  5\n3  1  5",
        "x;y;z\n0;1,5;1\n0;4,5;1\n0;4,5;5\n0;1,5;5",
        "[{\"x\":1,\"y\":1},{\"y\":1,\"x\":4},{\"x\":4,\"y\":5},{\"x\":1,\"y\":5}]",
    ] {
        assert_reads(file, &RECTANGLE, &[]);
    }
    let named = "id,name,x,y,demand\n7,A,1,1,0\n8,B,4,1,2\n9,C,4,5,2\n5,D,1,5,1";
    assert_reads(named, &RECTANGLE, &["A", "B", "C", "D"]);
    assert_noted(named, "", "column \"demand\" counts only");
    assert_eq!(costs(&contents(named, "metric=manhattan").instance)[0][2], 7.0);
    for file in [
        "1 1\n4 1\n4 5\n1 5",
        "4\n1,1,1\n2,4,1\n3,4,5\n4,1,5",
        "A,1,1\nB,4,1\nC,4,5\nD,1,5",
        "p = [(1, 1), (4, 1), (4, 5), (1, 5)]",
    ] {
        assert_eq!(costs(&assert_noted(file, "", "the coordinates x and y")), RECTANGLE, "{file}");
    }
    assert_refused("name,x,y\nA,1,1\nB,2,5\nC,4,3\nTotal,7,9", "line 5: row \"Total\" is no city");
    assert_reads("x,y,z\n0,5,7\n4,0,9\n8,6,0", &SMALL, &["x", "y", "z"]);
    assert_refused(
        "name,x,y\nA,1,1\nB,,2\nC,3,3\nD,4,4",
        "line 3: \"\" in column 2 is not a coordinate",
    );
}

#[test]
fn places_on_the_globe() {
    let quarter = 6_371_008.8 * std::f64::consts::FRAC_PI_2;
    for (file, words) in [
        ("name,lat,lon\nA,0,170\nB,90,0\nC,60,170\nD,1,1", ""),
        ("Longitude,Latitude\n170,0\n0,90\n170,60", ""),
        ("x,y\n170,0\n0,90\n170,60", "metric=great_circle"),
    ] {
        let costs = costs(&contents(file, words).instance);
        assert!(
            (costs[0][1] - quarter).abs() < 1e-3 && (costs[2][1] - quarter / 3.0).abs() < 1e-3,
            "{file}"
        );
    }
    assert_refused("lat,lon\n170,0\n0,90\n1,1", "line 2: \"170\" in column 1 is not a latitude");
}

#[test]
fn strokes_one_way_or_either() {
    for header in ["x1,y1,x2,y2", "from_x,from_y,to_x,to_y", "startX,startY,endX,endY"] {
        let file = format!("{header}\n0,0,4,0\n0,3,4,3");
        assert_reads(&file, &[&[0.0, 5.0], &[5.0, 0.0]], &[]);
        let instance = contents(&file, "either_way").instance;
        assert_eq!(instance.names().unwrap(), ["1", "1 reversed", "2", "2 reversed"]);
        assert_eq!(worth(&instance, &[0, 3]), Ok(6.0));
        assert_breaks(&instance, &[0, 1, 2], "one group");
    }
}
