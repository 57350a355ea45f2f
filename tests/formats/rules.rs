//! Precedences, windows and groups, from the files of an instance and from a table of stops.

use atsp::{Instance, Options, Result, formats};

use crate::common;
use crate::reading::*;

const MATRIX: &str = "0 5 7\n4 0 9\n8 6 0";

#[test]
fn sop_is_a_path_with_precedences() {
    for count in ["4\n", ""] {
        let file = format!(
            "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_SECTION\n{count}0 1 2 99\n-1 0 -1 3\n-1 4 0 5\n-1 -1 -1 0"
        );
        let instance = read(file).unwrap();
        assert_eq!(worth(&instance, &[0, 2, 1, 3]), Ok(9.0));
        assert!(worth(&instance, &[0, 1, 2, 3]).is_err());
        assert_breaks(&instance, &[2, 1, 3, 0], "must start at city 0");
    }
}

#[test]
fn windows_in_each_format() {
    let lkh = format!(
        "TYPE: TSPTW\nDIMENSION: 3\nEDGE_WEIGHT_SECTION\n{MATRIX}\nTIME_WINDOW_SECTION\n1 0 99\n3 0 7.5\n2 20 30\nDEPOT_SECTION\n1\n-1\nEOF"
    );
    for file in [
        format!("# three\n3\n{MATRIX}\n0 99\n20 30\n0 7.5\n# Sum of service times: 0"),
        format!("3\n{}\n0 99 20 30 0 7.5", MATRIX.replace('\n', " ")),
        format!("3;;\n{}\n0;99;\n20;30;\n0;7,5;", MATRIX.replace(' ', ";")),
        lkh.clone(),
    ] {
        let instance = contents(&file, "").instance;
        let worth = instance.check_tour(&[0, 2, 1], &Options::new()).unwrap();
        assert_eq!(worth.start_times, Some(vec![0.0, 7.0, 20.0]), "{file}");
        assert_breaks(&instance, &[0, 1, 2], "closes at 7.5");
    }
    let served =
        read(lkh.replace("DEPOT_", "SERVICE_TIME_SECTION\n1 0\n2 0\n3 18\nDEPOT_")).unwrap();
    assert_breaks(&served, &[0, 2, 1], "at 31");
    assert_refused(
        format!("3\n{MATRIX}\n0 99\n20 30"),
        "line 5: expected 3 time windows, but found 2",
    );
    assert_refused(lkh.replace("2 20 30", "2 30 20"), "line 10: the window of city 2");
    assert_refused(lkh.replace("1\n-1", "1\n2\n-1"), "second depot");
}

#[test]
fn gtsp_has_groups() {
    let file = format!(
        "TYPE  AGTSP\nDIMENSION : 3\nGTSP_SETS : 2\nEDGE_WEIGHT_SECTION\n{MATRIX}\nGTSP_SET_SECTION:\n1 1 -1\n2 3 2 -1\nEOF"
    );
    let instance = read(&file).unwrap();
    assert_eq!(worth(&instance, &[0, 2]), Ok(15.0));
    assert_breaks(&instance, &[0, 1, 2], "one group");
    assert_refused(file.replace("1 1 -1", "1 1 2 -1"), "line 10: city 2 is in two groups");
    assert_refused(file.replace(": 2", ": 3"), "GTSP_SETS is 3, but the file has 2");
}

#[test]
fn public_files_with_rules_have_their_sizes() {
    let Some(data) = common::shared("data") else { return };
    let table = std::fs::read_to_string(data.join("constrained.tsv")).unwrap();
    let mut rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let header = rows.next().unwrap();
    let [file, size] = ["file", "n"].map(|key| header.iter().position(|it| *it == key).unwrap());
    for row in rows {
        assert_eq!(
            Instance::read_file(data.join(row[file])).unwrap().size().to_string(),
            row[size]
        );
    }
}

fn with_stops(stops: &str) -> Result<formats::Contents> {
    let mut contents = contents(",A,New York,C\nA,0,5,7\nNew York,4,0,9\nC,8,6,0", "");
    formats::RuleTable::Stops.read(&mut stops.as_bytes(), &mut contents).map(|()| contents)
}

#[test]
fn stops_are_found_by_name_number_or_order() {
    for stops in [
        "city,earliest,latest,service\nNew York,60,,1.5\nC,,90,",
        "Rules for the service\n\nService (s);Latest;Name;Earliest\n1,5;;new york;0:01\n;0:01:30;C;",
        "stop earliest latest service\n2 60 inf 1.5\n3 - 90 0",
        "earliest,latest,service\n0,,\n60,,1.5\n,90,",
    ] {
        let contents = with_stops(stops).unwrap();
        let worth = contents.instance.check_tour(&[0, 1, 2], &Options::new()).unwrap();
        assert_eq!(
            (worth.start_times, contents.windows(2).next().unwrap()),
            (Some(vec![0.0, 60.0, 70.5]), [0.0, 90.0]),
            "{stops}"
        );
    }
    for after in ["C,New York", "C,A;New York", "C,\"A, New York\"", "C,1 2", "C,A\nC,2"] {
        let instance = with_stops(&format!("name,after\n{after}")).unwrap().instance;
        assert_breaks(&instance, &[0, 2, 1], "\"New York\" must come before");
    }
    assert!(with_stops("name,latest,lastest\nC,9,5").unwrap().notes[0].contains("\"lastest\""));
    for (stops, message) in [
        ("name,colour\nA,5", "found no header"),
        ("name,latest\nZ,5", "line 2: no city is named \"Z\""),
        ("name,latest\nC,soon", "line 2: \"soon\" under \"latest\""),
        ("name,service\nC,5\nC,6", "line 3: city \"C\" has another value on line 2"),
        ("name,earliest,latest\nC,9,5", "line 2: the window of city \"C\""),
        ("name,after\nC,A,New York", "line 2: \"New York\" is in no column"),
        ("latest\n5\n6", "one row for each city"),
    ] {
        let error = with_stops(stops).unwrap_err().to_string();
        assert!(error.contains(message), "{stops}: {error}");
    }
}
