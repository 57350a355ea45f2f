//! The random classes and the metrics, against the study's tables and against plain formulas.

mod common;

use atsp::{BoundKind, CLASSES, Error, Instance, Options, asymmetry, generate, triangle};
use common::Seeded;

fn cost(instance: &Instance, from: usize, to: usize) -> f64 {
    instance.cost(from, to).unwrap().map_or(f64::INFINITY, |cost| cost.to_f64())
}

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(move |from| (0..n).filter(move |&to| to != from).map(move |to| (from, to)))
}

/// Table 1.2 at 100 and 316 cities: asymmetry, then triangle.
const TABLE: [(&str, [f64; 2], [f64; 2]); 11] = [
    ("tmat", [0.232, 0.189], [0.0, 0.0]),
    ("amat", [0.333, 0.332], [0.633, 0.752]),
    ("shop", [0.508, 0.498], [0.0, 0.0]),
    ("disk", [0.044, 0.045], [0.250, 0.313]),
    ("super", [0.076, 0.075], [0.0, 0.0]),
    ("crane", [0.061, 0.035], [0.101, 0.087]),
    ("coin", [0.010, 0.007], [0.0, 0.0]),
    ("stilt", [0.329, 0.333], [0.0, 0.0]),
    ("rtilt", [0.496, 0.500], [0.0, 0.0]),
    ("rect", [0.0, 0.0], [0.0, 0.0]),
    ("smat", [0.0, 0.0], [0.632, 0.751]),
];

#[test]
fn the_classes_have_the_metrics_of_the_study() {
    for (class, asymmetries, triangles) in TABLE {
        for (column, n) in [100, 316].into_iter().enumerate() {
            let instances: Vec<_> = (0..10).map(|seed| generate(class, n, seed).unwrap()).collect();
            let metrics: [(fn(&Instance) -> _, _); 2] =
                [(asymmetry, asymmetries), (triangle, triangles)];
            for (metric, published) in metrics {
                let mean =
                    instances.iter().map(|instance| metric(instance).unwrap()).sum::<f64>() / 10.0;
                let published = published[column];
                // A tenth is noise, and so is the table's last digit.
                assert!(
                    (mean - published).abs() <= published / 10.0 + 0.001,
                    "{class} {n}: {mean} against {published}"
                );
            }
        }
    }
}

#[test]
fn a_seed_gives_the_same_instance_for_ever() {
    let digest = |class: &&str| {
        let instance = generate(class, 50, 7).unwrap();
        let costs = pairs(50).map(|(from, to)| cost(&instance, from, to) as u32);
        costs.fold(0u32, |digest, cost| digest.wrapping_mul(31).wrapping_add(cost))
    };
    let digests: Vec<_> = CLASSES.iter().map(digest).collect();
    let expected = [
        305113193, 393455041, 3230896513, 3384212512, 2534898020, 442636193, 505819950, 379263325,
        1133082896, 3241153184, 3536207040,
    ];
    assert_eq!(digests, expected);
}

#[test]
fn seeds_differ_and_tiny_sizes_work() {
    for class in CLASSES {
        let [first, second] = [0, u64::MAX].map(|seed| generate(class, 10, seed).unwrap());
        assert!(
            pairs(10).any(|(from, to)| cost(&first, from, to) != cost(&second, from, to)),
            "{class}"
        );
        for n in 1..=3 {
            assert_eq!(
                atsp::solve(&generate(class, n, 0).unwrap(), &Options::new()).unwrap().tour().len(),
                n
            );
        }
    }
}

#[test]
fn rtilt_is_rect_on_a_slope() {
    let bound = |class| {
        atsp::bound(&generate(class, 60, 3).unwrap(), BoundKind::Assignment, &Options::new())
    };
    assert_eq!(bound("rtilt").unwrap(), bound("rect").unwrap());
}

/// As matrices these would take 160 GB each.
#[test]
fn large_instances_need_no_matrix() {
    for class in CLASSES.iter().filter(|&&class| class != "tmat") {
        let instance = generate(class, 200_000, 0).unwrap();
        assert!((0.0..2e7).contains(&cost(&instance, 199_999, 0)), "{class}");
    }
}

#[test]
fn bad_arguments_are_named() {
    let message = |class, n| match generate(class, n, 0) {
        Err(Error::InvalidArgument(message)) => message,
        other => panic!("{other:?}"),
    };
    assert!(message("crank", 10).contains("\"crank\"") && message("crank", 10).contains("crane"));
    assert!(message("rect", 0).contains("not 0"));
    assert!(matches!(generate("tmat", 2_000_000_000, 0), Err(Error::OutOfMemory(_))));
}

#[test]
fn the_metrics_agree_with_their_definitions() {
    let mut random = Seeded(1);
    for n in [1, 2, 3, 5, 16, 17, 70, 131, 260] {
        let mut draw = |_| match random.below(12) {
            0 => f64::INFINITY,
            1 => 0.0,
            _ => random.below(1000) as f64 / 8.0 - 3.0,
        };
        let instance = Instance::from_vec(n, (0..n * n).map(&mut draw).collect()).unwrap();
        let d = |from, to| cost(&instance, from, to);
        let both_ways =
            || pairs(n).map(|(i, j)| (d(i, j), d(j, i))).filter(|(a, b)| (a + b).is_finite());
        let differences: f64 = both_ways().map(|(a, b)| (a - b).abs()).sum();
        let sums: f64 = both_ways().map(|(a, b)| (a + b).abs()).sum();
        assert!((asymmetry(&instance).unwrap() * sums - differences).abs() < 1e-6, "{n}");

        let arcs: Vec<_> = pairs(n).filter(|&(i, j)| d(i, j).is_finite()).collect();
        let saving = |&(i, j): &(usize, usize)| {
            let shortest = (0..n).map(|k| d(i, k) + d(k, j)).fold(d(i, j), f64::min);
            if d(i, j) == 0.0 { 0.0 } else { (d(i, j) - shortest) / d(i, j).abs() }
        };
        let expected = arcs.iter().map(saving).sum::<f64>() / arcs.len().max(1) as f64;
        assert!((triangle(&instance).unwrap() - expected).abs() < 1e-9, "{n}");
    }
}

/// An arc costs 4, or 6 into an even city, or 1 at the hub, which makes the best detour 2.
#[test]
fn large_instances_are_measured_on_a_sample() {
    let n = 6000;
    let cost = |from: usize, to: usize| match () {
        _ if from == n - 1 || to == n - 1 => 1.0,
        _ if to.is_multiple_of(2) => 6.0,
        _ => 4.0,
    };
    let instance = Instance::from_fn(n, cost).unwrap();
    assert!((asymmetry(&instance).unwrap() - 0.1).abs() < 0.005);
    assert!((triangle(&instance).unwrap() - 7.0 / 12.0).abs() < 0.01);
}

/// Table 1.3, for the files that are at hand.
#[test]
fn real_files_have_the_metrics_of_the_study() {
    let table = [
        ("tsplib/rbg323", 0.206, 0.3892),
        ("tsplib/rbg358", 0.226, 0.4251),
        ("tsplib/rbg403", 0.231, 0.4489),
        ("tsplib/rbg443", 0.229, 0.4358),
        ("applications/td100_1", 0.115, 0.0001),
        ("applications/dc112", 0.002, 0.0),
        ("applications/dc134", 0.005, 0.0),
        ("applications/dc176", 0.005, 0.0),
        ("tsplib/ftv100", 0.123, 0.0),
        ("tsplib/ftv110", 0.124, 0.0),
        ("tsplib/ftv120", 0.122, 0.0),
        // The table has 0.112, out of line with the files that it is cut from and with NumPy.
        ("tsplib/ftv130", 0.118, 0.0),
        ("tsplib/ftv140", 0.118, 0.0),
        ("tsplib/ftv150", 0.115, 0.0),
        ("tsplib/ftv160", 0.114, 0.0),
        ("tsplib/ftv170", 0.114, 0.0),
        ("applications/code198", 1.0, 0.0224),
    ];
    for (name, published_asymmetry, published_triangle) in table {
        let Some(path) = common::shared(&format!("data/{name}.atsp")) else { return };
        let instance = Instance::read_file(path).unwrap();
        assert!((asymmetry(&instance).unwrap() - published_asymmetry).abs() < 0.001, "{name}");
        assert!((triangle(&instance).unwrap() - published_triangle).abs() < 0.0001, "{name}");
    }
}
