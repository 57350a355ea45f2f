//! gzip and Excel workbooks.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;
use zip::CompressionMethod::Deflated;

use crate::{Folder, assert_fails, workbook};

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut file = GzEncoder::new(Vec::new(), Compression::default());
    file.write_all(content).unwrap();
    file.finish().unwrap()
}

/// The XML of a table that starts in cell B2. A number with `s` after it is a time in seconds,
/// one with `d` a date in days, and `;` stands for a comma. A formula has its value after a second `=`.
fn rows(table: &str) -> Vec<u8> {
    let cell = |row: usize, (column, text): (char, &str)| match (
        text.parse::<f64>(),
        text.trim_end_matches('s').parse::<f64>(),
    ) {
        _ if text.is_empty() => String::new(),
        (Ok(_), _) => format!(r#"<c r="{column}{row}"><v>{text}</v></c>"#),
        (_, Ok(seconds)) => {
            format!(r#"<c r="{column}{row}" s="1"><v>{}</v></c>"#, seconds / 86_400.0)
        }
        _ if text.starts_with('=') => {
            let (formula, value) = text[1..].split_once('=').unwrap_or((&text[1..], ""));
            format!(r#"<c r="{column}{row}"><f>{formula}</f><v>{value}</v></c>"#)
        }
        _ if text.trim_end_matches('d').parse::<f64>().is_ok() => {
            format!(r#"<c r="{column}{row}" s="2"><v>{}</v></c>"#, text.trim_end_matches('d'))
        }
        _ => {
            let text = text.replace(';', ",");
            format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{text}</t></is></c>"#)
        }
    };
    let row = |(row, line): (usize, &str)| {
        let cells: String = ('B'..).zip(line.split(',')).map(|it| cell(row, it)).collect();
        format!(r#"<row r="{row}">{cells}</row>"#)
    };
    (2..).zip(table.lines()).map(row).collect::<String>().into_bytes()
}

#[test]
fn gzip_holds_any_format() {
    let folder = Folder::new();
    for name in ["crane6.atsp", "changeovers.csv", "deliveries.json"] {
        let packed = gzip(folder.read(name).as_bytes());
        folder.write("packed", &packed);
        assert_eq!(
            folder.json("solve packed")["length"],
            folder.json(&format!("solve {name}"))["length"]
        );
        folder.write("padded", [&packed[..], &[0; 9000]].concat());
        folder.text("info padded");
        folder.write("cut", &packed[..packed.len() - 3]);
        assert_fails(&folder.run("solve cut"), 2, "damaged or cut off");
    }
}

#[test]
fn a_workbook_gives_costs_and_stops() {
    let folder = Folder::new();
    let sheets = [
        ("Empty", &b""[..]),
        ("Minutes", &rows("By van\n\n,A,B,# 3\nA,0,1.5,7\nB,4,0,2\n# 3,3,6,\n\nSource: survey")),
        ("Times", &rows(",A,B,# 3\nA,0,3700s,60s\nB,60s,0,3700s\n# 3,3700s,60s,0")),
        ("Formulas", &rows("0,=1+1\n3,0")),
        ("Stops", &rows("name,after\nB,# 3")),
    ];
    folder.write("book", workbook::of(&sheets, Deflated));
    let solved = folder.json("solve book");
    assert_eq!((&solved["length"], &solved["names"]), (&json!(6.5), &json!(["A", "B", "# 3"])));
    assert_fails(&folder.run("solve book"), 0, "\"Minutes\" is read");
    assert_eq!(folder.json("solve book --sheet times")["length"], 180);
    assert_eq!(folder.json("solve book --stops book")["length"], 17);
    assert_fails(&folder.run("solve book --sheet Formulas"), 2, "row 2, column 3 has a formula");
    assert_fails(&folder.run("solve book --sheet Km"), 2, "no sheet is named \"Km\"");
    assert_fails(&folder.run("solve crane6.atsp --sheet Km"), 2, "for a workbook");
}

const COSTS: &str = ",A,B,C\nA,0,1,9\nB,9,0,1\nC,1,9,0";

#[test]
fn sheets_are_told_apart_by_what_they_hold() {
    let folder = Folder::new();
    let sheets = [
        ("Orders", &rows("name,after,demand\nB,C,2")[..]),
        ("About", &rows("Made in March")),
        ("Km", &rows(COSTS)),
        ("Fleet", &rows("name,capacity\nvan,5")),
    ];
    folder.write("book", workbook::of(&sheets, Deflated));
    assert_eq!(folder.json("solve book --stops book")["length"], 27);
    folder.write("plan", "C B");
    assert_eq!(
        folder.json("check book plan --stops book --vehicles book")["vehicles"][0]["name"],
        "van"
    );
}

#[test]
fn cells_mean_what_the_sheet_shows() {
    let folder = Folder::new();
    let merged = br#"<mergeCells><mergeCell ref="C3:C4"/></mergeCells>"#;
    folder.write("tour", "A B C");
    for (stops, expected) in [
        ([&rows("name,earliest\nB,50\nC,")[..], merged].concat(), [0, 50, 51]),
        ([&rows("name,service\nA,50\nB,")[..], merged].concat(), [0, 51, 102]),
        (rows("name,earliest\nB,46083.25d\nC,46084d"), [0, 21_600, 86_400]),
        (rows("name,earliest\nB,1.25d\nC,90000s"), [0, 21_600, 90_000]),
        (rows("name,service\nA,=2*3=6\nB,=1-1=0"), [0, 7, 8]),
    ] {
        folder.write("book", workbook::of(&[("costs", &rows(COSTS)), ("stops", &stops)], Deflated));
        assert_eq!(folder.json("check book tour --stops book")["start_times"], json!(expected));
    }
    folder.write("book", workbook::of(&[("costs", &rows("0,1;5\n1.125,0"))], Deflated));
    assert_eq!(folder.json("solve book")["length"], 2.625);
    folder.write("book", workbook::of(&[("costs", &rows("0,=2*3=0\n=2*4=0,0"))], Deflated));
    assert_fails(&folder.run("solve book"), 2, "never computed");
}

#[cfg(target_os = "linux")]
#[test]
fn a_small_file_that_unpacks_to_a_huge_one_is_refused() {
    let folder = Folder::new();
    let header = gzip(b"DIMENSION: 90000\nEDGE_WEIGHT_SECTION\n");
    let corners =
        (1..9000).map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#));
    for file in [
        [header, gzip("0 ".repeat(1 << 19).as_bytes()).repeat(4000)].concat(),
        workbook::of(&[("costs", corners.collect::<String>().as_bytes())], Deflated),
    ] {
        folder.write("small", file);
        assert_fails(&folder.run_limited("-v 1000000", "solve small"), 2, "over 8 MiB");
    }
}
