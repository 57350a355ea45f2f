//! TSPLIB, with the rules that LKH and GLKH add to it.

use std::fmt::Write;

use atsp::{Error, Instance, Length};

use crate::common;
use crate::reading::*;

fn explicit(size: usize, layout: &str, weights: &str) -> String {
    format!(
        "NAME: test\nTYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n\
         EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )
}

#[test]
fn public_matrices_hold_the_numbers_of_their_files() {
    for reference in common::references() {
        let text = std::fs::read_to_string(&reference.path).unwrap();
        let words = text.split_once("EDGE_WEIGHT_SECTION").unwrap().1.split_whitespace();
        let mut expected: Vec<f64> = words.map_while(|word| word.parse().ok()).collect();
        expected.iter_mut().step_by(reference.n + 1).for_each(|diagonal| *diagonal = 0.0);
        let instance = Instance::read_file(&reference.path).unwrap();
        assert!(costs(&instance).concat() == expected, "{}", reference.name);
    }
}

#[test]
fn published_tours_have_their_published_lengths() {
    let Some(folder) = common::shared("data/symmetric") else { return };
    for (name, length) in [
        ("att48", 10628),
        ("bayg29", 1610),
        ("bays29", 2020),
        ("berlin52", 7542),
        ("brg180", 1950),
        ("fri26", 937),
        ("gr24", 1272),
        ("gr96", 55209),
        ("gr120", 6942),
        ("pcb442", 50778),
        ("pr1002", 259045),
        ("ulysses16", 6859),
    ] {
        let instance = Instance::read_file(folder.join(format!("{name}.tsp"))).unwrap();
        let file = std::fs::read_to_string(folder.join(format!("{name}.opt.tour"))).unwrap();
        let found = instance.tour_length(&tour(&file, &instance).unwrap());
        assert_eq!(found, Ok(Length::Int(length)), "{name}");
    }
    for (name, size) in
        [("dsj1000ceil", 1000), ("linhp318", 318), ("si175", 175), ("usa13509", 13509)]
    {
        assert_eq!(Instance::read_file(folder.join(format!("{name}.tsp"))).unwrap().size(), size);
    }
}

#[test]
fn every_triangle_gives_the_symmetric_matrix() {
    let cost = |i: usize, j: usize| if i == j { 0 } else { 10 * i.max(j) + i.min(j) };
    for size in [1, 2, 5] {
        let row = |i| (0..size).map(|j| cost(i, j) as f64).collect::<Vec<_>>();
        let expected: Vec<_> = (0..size).map(row).collect();
        for layout in [
            "UPPER_ROW",
            "LOWER_ROW",
            "UPPER_DIAG_ROW",
            "LOWER_DIAG_ROW",
            "UPPER_COL",
            "LOWER_COL",
            "UPPER_DIAG_COL",
            "LOWER_DIAG_COL",
        ] {
            let mut weights = String::new();
            for (outer, inner) in
                (0..size).flat_map(|outer| (0..size).map(move |inner| (outer, inner)))
            {
                let (i, j) = if layout.ends_with("ROW") { (outer, inner) } else { (inner, outer) };
                let is_listed = if i == j {
                    layout.contains("DIAG")
                } else {
                    (i < j) == layout.starts_with("UPPER")
                };
                if is_listed {
                    write!(weights, "{} ", cost(i, j)).unwrap();
                }
            }
            assert_eq!(
                costs(&read(explicit(size, layout, &weights)).unwrap()),
                expected,
                "{layout}"
            );
        }
    }
}

#[test]
fn coordinates_follow_the_formulas_of_tsplib() {
    for (metric, point, distance) in [
        ("EUC_2D", "1 1", 1.0),
        ("EUC_2D", "1.5 2", 3.0),
        ("EUC_3D", "2 3 6", 7.0),
        ("CEIL_2D", "1 1", 2.0),
        ("MAN_2D", "1.3 -1.3", 3.0),
        ("MAN_3D", "1 2 3", 6.0),
        ("MAX_2D", "2.4 -2.6", 3.0),
        ("MAX_3D", "1 2 9", 9.0),
        ("ATT", "10 0", 4.0),
        ("GEO", "0 1.30", 167.0),
    ] {
        let origin = if metric.ends_with("3D") { "0 0 0" } else { "0 0" };
        let file = format!(
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n2 {point}\n1 {origin}"
        );
        assert_reads(&file, &[&[0.0, distance], &[distance, 0.0]], &[]);
    }
}

#[test]
fn tsplib_may_bend_the_format() {
    for file in [
        "TYPE: TSP (by somebody)\nOPTIMAL: 22\nDIMENSION:3\nEDGE_WEIGHT_SECTION\n1e+007\t5\t7\t\n4 1e+007 9.0 8\n6 0",
        "dimension = 3\r\nedge_weight_type explicit\r\nedge_weight_section: 0 5 7 4 0 9 8 6 0 eof\r\nrubbish",
        "\u{FEFF}DIMENSION : 3\rEDGE_WEIGHT_SECTION\rNaN 5 7\r4 x 9\r8 6 99999999999999999999999\r\x1A",
        "```\nDIMENSION: 3\nEDGE_WEIGHT_SECTION\n0 5 7 4 0 9 8 6 0\nCOMMENT: late\n```\n",
    ] {
        assert_reads(file, &SMALL, &[]);
    }
    let named = "DIMENSION: 3\nNODE_COORD_SECTION\n0 1 1 Aa\n27 2 2 Bad Ems\n5 3 3 Cé\nEDGE_WEIGHT_SECTION\n0 5 7 4 0 9 8 6 0";
    assert_reads(named, &SMALL, &["Aa", "Bad Ems", "Cé"]);
}

#[test]
fn integers_stay_exact_and_decimals_round_as_the_standard_library_does() {
    let cost = |word: &str| {
        read(explicit(2, "FULL_MATRIX", &format!("0.5 1 {word} 1e30"))).unwrap().cost(1, 0).unwrap()
    };
    for exact in [i64::from(i32::MAX), i64::from(i32::MIN), (1 << 53) + 1, -7] {
        assert_eq!(cost(&exact.to_string()), Some(Length::Int(exact)));
    }
    for word in ["0.1", "-1e-9", "1.7976931348623157e308", "123456.789012345678901"] {
        assert_eq!(cost(word), Some(Length::Float(word.parse().unwrap())));
    }
    assert_eq!(cost("inf"), None);
}

#[test]
fn broken_tsplib_is_refused_with_its_cause() {
    let full = |weights| explicit(3, "FULL_MATRIX", weights);
    let nodes =
        |lines| format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{lines}");
    for (file, message) in [
        (full("0 1 2\n3 0 4\n5"), "line 10: expected 9 numbers for 3 cities, but found 7"),
        (
            full("0 1 2\n3 0 4\n5 6 0\n7 8"),
            "line 10: expected 9 numbers for 3 cities, but found 11",
        ),
        (full("0 1 2\n3 0 NaN\n5 6 0"), "line 8: \"NaN\" in row 2, column 3"),
        (full("0 1 2\n3 0 4x\n5 6 0"), "line 8: \"4x\""),
        (full("0 1 2\n3 0 1e999\n5 6 0"), "line 8: \"1e999\""),
        (full("0 1 2\n3 0 -inf\n5 6 0"), "line 8: \"-inf\""),
        (full("").replace("TSP", "PDPTW"), "line 2: TYPE \"PDPTW\""),
        (full("").replace("EXPLICIT", "XRAY1"), "line 4: EDGE_WEIGHT_TYPE \"XRAY1\""),
        (full("0 1 2 3 0 4 5 6 0\nPRIZE_SECTION\n1 1"), "line 8: \"PRIZE_SECTION\""),
        (
            full("0 1 2").replace("EDGE_WEIGHT_SECTION\n", ""),
            "line 6: these numbers are in no section",
        ),
        (explicit(3, "DIAGONAL", ""), "line 5: EDGE_WEIGHT_FORMAT \"DIAGONAL\""),
        (explicit(0, "FULL_MATRIX", ""), "line 3: DIMENSION"),
        (explicit(1_000_000_000, "FULL_MATRIX", "0"), "line 3: DIMENSION must be from 1 to"),
        (explicit(1_000_000, "FULL_MATRIX", "0"), "too many for a matrix"),
        (
            explicit(50_000, "UPPER_ROW", "1 2"),
            "expected 1249975000 numbers for 50000 cities, but found 2",
        ),
        (nodes("1 0 0"), "expected 2 nodes, but found 1"),
        (nodes("1 0 0\n1 5 5"), "line 5: node 1 is also on line 4"),
        (nodes("1 0 0\n2 5"), "line 5: expected a node's number and 2 coordinates"),
        (nodes("1 0 0\n2 5 5 5"), "line 5: expected a node's number and 2 coordinates"),
    ] {
        assert_refused(file, message);
    }
}

#[test]
fn several_chains_of_fixed_edges_take_their_best_directions() {
    for case in 0..60_u64 {
        let weight =
            |at: u64| ((at + 31 * case).pow(3) % 97) as f64 / [1.0, 7.0][case as usize % 2];
        let weights: String = (0..21).map(|at| format!("{} ", weight(at))).collect();
        let section = format!("{weights}\nFIXED_EDGES_SECTION\n1 3\n6 2\n4 3\n-1");
        let mut instance = read(explicit(7, "UPPER_ROW", &section)).unwrap();
        if case % 3 == 0 {
            instance.set_path(Some(3), [None, Some(5)][case as usize / 30]).unwrap();
        }
        let mut optimum = f64::INFINITY;
        common::for_each_order(7, &mut |order| {
            let joins = |a, b| order.windows(2).any(|arc| arc == [a, b] || arc == [b, a]);
            if joins(0, 2) && joins(5, 1) && joins(3, 2) {
                let length = instance.tour_length(order);
                optimum = length.map_or(optimum, |length| optimum.min(length.to_f64()));
            }
        });
        let best = atsp::solve(&instance, &atsp::Options::new()).unwrap();
        assert!(best.is_optimal() && (best.length() - optimum).abs() < 1e-9, "case {case}");
        assert!((optimum - 1e-6..=optimum).contains(&best.lower_bound()), "case {case}");
        let quick =
            atsp::solve(&instance, atsp::Options::new().set("algorithm", "greedy").unwrap());
        assert!(instance.tour_length(quick.unwrap().tour()).is_ok(), "case {case}");
        assert!(instance.tour_length(&[3, 2, 1, 0, 4, 6, 5]).is_err());
    }
}

#[test]
fn fixed_edges_bind_every_tour() {
    let file = |kind, edges| {
        let weights = format!("1 1 1 1 1 1 1 1 1 1\nFIXED_EDGES_SECTION\n{edges}\n-1");
        explicit(5, "UPPER_ROW", &weights).replace("TSP", kind)
    };
    let arcs = read(file("ATSP", "1 3\n5 2")).unwrap();
    assert!(arcs.tour_length(&[0, 2, 4, 1, 3]).is_ok());
    assert!(arcs.tour_length(&[0, 2, 1, 4, 3]).is_err());
    let chain = read(file("TSP", "1 3\n2 3\n1 5")).unwrap();
    assert!(chain.tour_length(&[4, 0, 2, 1, 3]).is_ok());
    assert!(chain.tour_length(&[3, 0, 2, 1, 4]).is_err());
    assert_refused(file("TSP", "1 3\n1 2\n1 4"), "line 11: city 1 has three fixed edges");
    assert_refused(file("TSP", "1 3\n3 2\n2 1"), "line 9: this edge is on a cycle of fixed edges");
    assert_refused(file("ATSP", "1 6"), "line 9: there is no city \"6\"");
}

#[test]
fn what_is_no_instance_is_refused_by_name() {
    assert_refused("", "empty");
    assert_refused("Dear reader,\nthere are no costs here.", "line 1: found no costs");
    assert_refused(b"PK\x03\x04rest", "save the table as CSV");
    assert_refused(b"\x1F\x8B\x08", "gzip");
    assert_refused([0; 5000], "not a text file");
    assert_refused("TYPE: TOUR\nTOUR_SECTION\n1\n-1", "a tour and not a problem");
    assert_refused(
        format!("DIMENSION: 2\nEDGE_WEIGHT_SECTION\n{}", "1".repeat(9 << 20)),
        "longer than 8 MiB",
    );
    let error = Instance::read_file("no/such/file.csv").unwrap_err();
    assert!(
        matches!(&error, Error::Io(message) if message.contains("no/such/file.csv")),
        "{error}"
    );
}
