//! GeoJSON and GPX give what a table of the same places gives.

use atsp::formats::RuleTable;
use serde_json::{Value, json};

use crate::reading::*;

const PLACES: [(&str, f64, f64); 3] =
    [("A & B", 59.9, 10.7), ("Café", 60.2, 24.9), ("C", -33.0, -3.0)];

#[track_caller]
fn assert_same_places(file: &str) {
    let table: String =
        PLACES.iter().map(|(name, lat, lon)| format!("{name},{lat},{lon}\n")).collect();
    let (expected, found) = (contents(format!("name,lat,lon\n{table}"), ""), contents(file, ""));
    assert_eq!(costs(&found.instance), costs(&expected.instance), "{file}");
    assert_eq!(found.instance.names(), expected.instance.names(), "{file}");
}

#[test]
fn geojson_has_the_longitude_first() {
    let feature = |(name, lat, lon): (&str, f64, f64)| {
        let geometry = json!({ "type": "Point", "coordinates": [lon, lat, 12.5] });
        let properties = json!({ "id": 7, "marker-color": "red", "Name": name, "service": 60 });
        json!({ "type": "Feature", "properties": properties, "geometry": geometry })
    };
    let features = PLACES.map(feature);
    let collection = |features: &[Value]| {
        json!({ "type": "FeatureCollection", "features": features }).to_string()
    };
    let way = json!({ "type": "Feature", "geometry": { "type": "LineString", "coordinates": [[0, 0], [1, 1]] } });
    let with_way = collection(&[&features[..], std::slice::from_ref(&way)].concat());
    let lines = features.clone().map(|feature| feature.to_string()).join("\n");
    [&collection(&features), &json!(features).to_string(), &lines, &with_way]
        .into_iter()
        .for_each(|it| assert_same_places(it));
    assert_noted(&with_way, "", "\"LineString\" is left out");
    assert_refused(collection(&[way]), "no points");
    assert_refused(collection(&[feature(("far", 120.0, 10.0))]), "no longitude and latitude");

    assert_noted(&lines, "", "property \"service\" counts only");
    let mut with_stops = contents(&lines, "");
    RuleTable::Stops.read(&mut collection(&features).as_bytes(), &mut with_stops).unwrap();
    assert_eq!(judge(&with_stops.instance, "0 1 2").end_times().unwrap()[0], 60.0);

    let projected = json!({
        "type": "MultiPoint",
        "crs": { "properties": { "name": "EPSG:25832" } },
        "coordinates": [[500_000, 0], [500_003, 4.0]],
    });
    assert_eq!(costs(&assert_noted(projected.to_string(), "", "plane"))[0][1], 5.0);
}

#[test]
fn gpx_has_waypoints_or_a_route() {
    let points = r#"<wpt lat="59.9" lon="10.7"><link><name>no</name></link><name>A &amp; B</name></wpt>
        <!-- <wpt lat="0" lon="0"/> --><wpt lon = '24.9'
        lat='60.2'><name><![CDATA[Caf]]>&#233;</name><desc>a > b</desc></wpt>
        <wpt lat="-33" lon="-3"><name>C</name></wpt>"#;
    let gpx = |body: &str| {
        format!(
            "<?xml version=\"1.0\"?>\n<gpx creator=\"a>b\"><metadata><name>M</name></metadata>{body}</gpx>"
        )
    };
    let route = format!("<rte><name>R</name>{}</rte>", points.replace("wpt", "rtept"));
    [points, &route, &format!("{route}{points}")]
        .into_iter()
        .for_each(|body| assert_same_places(&gpx(body)));
    assert_eq!(read(gpx(r#"<wpt lat="1" lon="2"/><wpt lat="1" lon="3"/>"#)).unwrap().names(), None);
    assert_refused(gpx(points).replace("</gpx>", ""), "cut off");
    assert_refused(gpx(&points.replace("-33", "-133")), "line 5");
    assert_refused(gpx(r#"<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk>"#), "no waypoints");
}
