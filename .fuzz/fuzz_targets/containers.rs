//! Any bytes through the command's readers of gzip and workbooks: as a file, and as a sheet.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/bin/atsp/containers/mod.rs"]
mod containers;
#[allow(dead_code)]
#[path = "../../src/bin/atsp/content.rs"]
mod content;
#[path = "../../tests/command/workbook.rs"]
mod workbook;

use atsp::{Error, ReadOptions, formats};

fn tell(_: &str, _: &str) {}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // An archive's checksums would keep mutations from reaching a sheet.
    let in_workbook = workbook::of(&[("first", bytes)], zip::CompressionMethod::Stored);
    for mut file in [bytes, &in_workbook] {
        let sheet = content::Sheet::Costs;
        let read = |file: &mut dyn std::io::Read| formats::read(file, &ReadOptions::default());
        match containers::unpack(&mut file, sheet, read) {
            Ok(_) | Err(Error::Parse(_) | Error::InvalidArgument(_) | Error::Io(_)) => {}
            Err(other) => panic!("{other:?}"),
        }
    }
});
