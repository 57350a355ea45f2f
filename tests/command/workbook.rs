//! The least that makes an Excel workbook.

use std::io::{Cursor, Write};

use zip::CompressionMethod;
use zip::write::{SimpleFileOptions, ZipWriter};

const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// Each sheet is a name and the XML of its rows. Style 1 is a time, and style 2 a date with one.
pub fn of(sheets: &[(&str, &[u8])], compression: CompressionMethod) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(compression);
    let mut add = |path: &str, pieces: &[&[u8]]| {
        archive.start_file(path, options).unwrap();
        pieces.iter().for_each(|piece| archive.write_all(piece).unwrap());
    };
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATIONS}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut relations) = (String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        let path = format!("worksheets/sheet{number}.xml");
        list += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>"#);
        relations += &relation(&format!("r{number}"), "worksheet", &path);
        // Merged cells may follow the rows.
        let end = rows.windows(11).position(|tag| tag == b"<mergeCells").unwrap_or(rows.len());
        let (rows, merges) = rows.split_at(end);
        add(
            &format!("xl/{path}"),
            &[b"<worksheet><sheetData>", rows, b"</sheetData>", merges, b"</worksheet>"],
        );
    }
    let main = relation("r", "officeDocument", "xl/workbook.xml");
    for (path, list) in [("_rels/.rels", main), ("xl/_rels/workbook.xml.rels", relations)] {
        add(path, &[b"<Relationships>", list.as_bytes(), b"</Relationships>"]);
    }
    let settings = r#"<calcPr fullCalcOnLoad="1"/>"#;
    let book =
        format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets>{settings}</workbook>"#);
    add("xl/workbook.xml", &[book.as_bytes()]);
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="yyyy-mm-dd h:mm"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="21"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;
    add("xl/styles.xml", &[styles.as_bytes()]);
    archive.finish().unwrap().into_inner()
}
