//! What the integration tests share: public data, visible skips and brute force.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};

/// Says that a test is skipped, or fails it if `ATSP_REQUIRE_ALL` is set.
pub fn skip(missing: &str) {
    assert!(std::env::var_os("ATSP_REQUIRE_ALL").is_none(), "missing: {missing}");
    let test = std::thread::current().name().unwrap_or("a test").to_owned();
    // Writing to the stream itself gets past the harness's capture.
    std::io::stderr().write_all(format!("SKIPPED {test}: missing {missing}\n").as_bytes()).unwrap();
}

/// A file or folder of `../shared`; `None`, after a visible skip, if it is not there.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(relative);
    if !path.exists() {
        skip(&format!("../shared/{relative}"));
        return None;
    }
    Some(path)
}

/// A public instance and its known values.
pub struct Reference {
    pub name: String,
    pub path: PathBuf,
    pub n: usize,
    pub ap: f64,
    pub hk: f64,
    pub best: f64,
    /// Whether `best` is known to be the optimum.
    pub is_optimum: bool,
}

/// Every row of references.tsv; none, after a visible skip, if it is not there.
pub fn references() -> Vec<Reference> {
    let Some(table) = shared("data/references.tsv") else { return Vec::new() };
    let text = std::fs::read_to_string(&table).unwrap();
    let parse = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        Reference {
            name: cells[0].into(),
            path: table.with_file_name(cells[0]),
            n: cells[1].parse().unwrap(),
            ap: cells[2].parse().unwrap(),
            hk: cells[3].parse().unwrap(),
            best: cells[4].parse().unwrap(),
            is_optimum: cells[5] != "best",
        }
    };
    text.lines().skip(1).map(parse).collect()
}

/// Calls `visit` with every order of `n` cities.
pub fn for_each_order(n: usize, visit: &mut impl FnMut(&[usize])) {
    fn extend(order: &mut [usize], fixed: usize, visit: &mut impl FnMut(&[usize])) {
        if fixed == order.len() {
            return visit(order);
        }
        for other in fixed..order.len() {
            order.swap(fixed, other);
            extend(order, fixed + 1, visit);
            order.swap(fixed, other);
        }
    }
    extend(&mut (0..n).collect::<Vec<_>>(), 0, visit);
}

/// A small seeded generator (SplitMix64), independent of the library's.
pub struct Seeded(pub u64);

impl Seeded {
    pub fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % end as u64) as usize
    }
}
