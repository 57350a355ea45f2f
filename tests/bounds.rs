//! The bounds against published values, brute force and their own promises.

mod common;

use atsp::{BoundKind, Error, Instance, Options, bound};
use common::{Seeded, for_each_order, references};

fn held_karp(instance: &Instance) -> f64 {
    bound(instance, BoundKind::HeldKarp, &Options::new()).unwrap()
}

fn assignment(instance: &Instance) -> f64 {
    bound(instance, BoundKind::Assignment, &Options::new()).unwrap()
}

#[test]
fn held_karp_equals_the_references() {
    for reference in references() {
        let found = held_karp(&Instance::read_file(&reference.path).unwrap());
        // The table is rounded to three decimals.
        let tolerance = (1e-7 * reference.hk).max(0.000_51);
        assert!((found - reference.hk).abs() <= tolerance, "{}: {found}", reference.name);
    }
}

/// Ties, negative, huge and float costs, and missing arcs.
fn small_instance(n: usize, kind: usize, random: &mut Seeded) -> Instance<'static> {
    let mut ints = |cost: fn(i64) -> i64| {
        Instance::from_vec(n, (0..n * n).map(|_| cost(random.below(1000) as i64)).collect())
    };
    match kind % 8 {
        0 => ints(|roll| roll % 3),
        1 => ints(|roll| roll - 900),
        2 => ints(|roll| ((roll % 3) << 50) + roll),
        3 => ints(|roll| roll << 45),
        4 => ints(|roll| if roll < 400 { i64::MAX } else { roll }),
        5 => ints(|_| 7),
        6 => Instance::from_vec(
            n,
            (0..n * n).map(|_| random.below(1000) as f64 / 7.0 - 9.0).collect(),
        ),
        _ => Instance::from_vec(n, (0..n * n).map(|_| random.below(5) as f64 * 1e-9).collect()),
    }
    .unwrap()
}

#[test]
fn held_karp_lies_between_the_assignment_and_the_optimum() {
    let (mut random, mut tighter) = (Seeded(1), 0);
    for case in 0..4000 {
        let n = 3 + random.below(5);
        let instance = small_instance(n, case, &mut random);
        let mut optimum = f64::INFINITY;
        for_each_order(n - 1, &mut |order| {
            let tour: Vec<usize> = order.iter().copied().chain([n - 1]).collect();
            let arcs = (0..n).map(|at| instance.cost(tour[at], tour[(at + 1) % n]).unwrap());
            if arcs.into_iter().all(|cost| cost.is_some()) {
                optimum = optimum.min(match instance.tour_length(&tour).unwrap() {
                    atsp::Length::Int(length) => length as f64,
                    atsp::Length::Float(length) => length,
                });
            }
        });
        match bound(&instance, BoundKind::HeldKarp, &Options::new()) {
            Ok(tight) => {
                let loose = assignment(&instance);
                assert!(
                    loose <= tight && tight <= optimum,
                    "case {case}: {loose}, {tight}, {optimum}"
                );
                tighter += usize::from(loose < tight);
            }
            Err(error) => assert!(
                matches!(error, Error::Infeasible(_)) && optimum.is_infinite(),
                "case {case}"
            ),
        }
    }
    assert!(tighter > 500, "{tighter}");
}

/// Adding a price to all arcs of a city, or reversing them, changes the duals but not the value.
#[test]
fn held_karp_ignores_prices_and_direction() {
    let (n, mut random) = (120, Seeded(2));
    for class in atsp::CLASSES {
        let instance = atsp::generate(class, n, 1).unwrap();
        let cost = |from, to| match instance.cost(from, to) {
            Ok(Some(atsp::Length::Int(cost))) => cost,
            _ => 0,
        };
        let prices: Vec<i64> = (0..n).map(|_| random.below(1 << 40) as i64).collect();
        let cells = (0..n * n).map(|at| (at / n, at % n));
        let changed = cells.map(|(from, to)| cost(to, from) + prices[to] - prices[from]).collect();
        let (plain, changed) =
            (held_karp(&instance), held_karp(&Instance::from_vec(n, changed).unwrap()));
        assert!((plain - changed).abs() <= 1e-7 * plain, "{class}: {plain} and {changed}");
    }
}

#[test]
fn a_bound_that_is_cut_short_is_valid() {
    let instance = atsp::generate("stilt", 400, 1).unwrap();
    let whole = held_karp(&instance);
    for seconds in [0.0, 0.001, 0.005, 0.02, 0.05] {
        let mut options = Options::new();
        options.set("time_limit", seconds).unwrap();
        assert!(bound(&instance, BoundKind::HeldKarp, &options).unwrap() <= whole * (1.0 + 1e-9));
    }
}
