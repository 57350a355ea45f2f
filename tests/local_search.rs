//! The study's local searches and hybrids, through the public interface.

mod common;

use std::ops::ControlFlow;

use atsp::{Instance, Interrupt, Options, Solution, StopReason, generate, solve};
use common::{Seeded, for_each_order};

const DESCENTS: [&str; 2] = ["3opt", "kp"];
const ITERATED: [&str; 4] = ["i3opt", "ikp", "ihyper", "helsgaun"];
const HYBRIDS: [&str; 2] = ["patch-kp", "zhang-helsgaun"];

fn all() -> impl Iterator<Item = &'static str> {
    DESCENTS.into_iter().chain(ITERATED).chain(HYBRIDS)
}

/// Solves, and checks that the tour visits each city once and is as long as is claimed.
fn run<'a>(instance: &Instance, algorithm: &str, set: impl FnOnce(&mut Options<'a>)) -> Solution {
    let mut options = Options::new();
    set(options.set("algorithm", algorithm).unwrap());
    let solution = solve(instance, &options).unwrap();
    assert_eq!(length(instance, solution.tour()), solution.length(), "{algorithm}");
    solution
}

fn run_with(instance: &Instance, algorithm: &str, name: &str, value: i64) -> Solution {
    run(instance, algorithm, |options| _ = options.set(name, value).unwrap())
}

fn run_from(instance: &Instance, algorithm: &str, start: &[usize]) -> Solution {
    run(instance, algorithm, |options| _ = options.set_start_tour(start))
}

fn length(instance: &Instance, tour: &[usize]) -> f64 {
    instance.tour_length(tour).unwrap().to_f64()
}

/// Costs below `top`. About one arc in `missing` is not there.
fn random_instance(n: usize, top: usize, missing: usize, random: &mut Seeded) -> Instance<'static> {
    let draw = |cell: usize| match random.below(missing) {
        // The tour in order of number stays possible.
        0 if cell % n != (cell / n + 1) % n => i64::MAX,
        _ => random.below(top) as i64,
    };
    Instance::from_vec(n, (0..n * n).map(draw).collect()).unwrap()
}

#[test]
fn tiny_instances_agree_with_brute_force() {
    let mut random = Seeded(1);
    for case in 0..180 {
        let (n, top) = (3 + case % 5, [3, 1000, 1 << 48][case % 3]);
        let instance = random_instance(n, top, [3, usize::MAX][case % 2], &mut random);
        let mut optimum = f64::INFINITY;
        for_each_order(n, &mut |order| {
            if let Ok(length) = instance.tour_length(order) {
                optimum = optimum.min(length.to_f64());
            }
        });
        for algorithm in all() {
            let solution = run_with(&instance, algorithm, "iterations", 100);
            assert!(solution.lower_bound() <= optimum && optimum <= solution.length());
            if algorithm == "helsgaun" {
                assert_eq!(solution.length(), optimum, "case {case}");
            }
        }
    }
}

/// Every arc is a candidate here, so the descents must have seen their whole neighbourhoods.
#[test]
fn descents_end_where_none_of_their_moves_gains() {
    let mut random = Seeded(2);
    for case in 0..200 {
        let n = 6 + case % 6;
        let instance = random_instance(n, 1000, usize::MAX, &mut random);
        for (algorithm, cut_count) in [("3opt", 3), ("kp", 4)] {
            let solution = run(&instance, algorithm, |_| ());
            for cuts in (0u32..1 << n).filter(|cuts| cuts.count_ones() == cut_count) {
                // Both moves put the segments between the cuts in the opposite order.
                let at: Vec<_> = (0..n).filter(|place| cuts >> place & 1 == 1).collect();
                let mut moved = solution.tour().to_vec();
                at.windows(2).for_each(|ends| moved[ends[0]..ends[1]].reverse());
                moved[at[0]..at[at.len() - 1]].reverse();
                assert!(length(&instance, &moved) >= solution.length(), "{algorithm} {case}");
            }
        }
    }
}

#[test]
fn the_largest_costs_do_not_overflow() {
    let mut random = Seeded(3);
    for n in [3, 4, 5, 9, 40] {
        let instance = random_instance(n, (1 << 59) / n, usize::MAX, &mut random);
        for algorithm in all() {
            let solution = run(&instance, algorithm, |_| ());
            assert!(solution.lower_bound() <= solution.length());
        }
    }
}

#[test]
fn a_search_goes_on_from_its_start_and_never_loses_to_it() {
    for class in atsp::CLASSES {
        let instance = generate(class, 50, 1).unwrap();
        let (poor, good): (Vec<_>, _) = ((0..50).collect(), run(&instance, "helsgaun", |_| ()));
        for algorithm in all() {
            assert!(run_from(&instance, algorithm, &poor).length() < length(&instance, &poor));
            assert!(run_from(&instance, algorithm, good.tour()).length() <= good.length());
        }
    }
    // With a start tour, the nearest neighbour tour plays no part.
    let instance = generate("stilt", 100, 1).unwrap();
    let starts: [Vec<usize>; 2] = [(0..100).collect(), (0..100).rev().collect()];
    for algorithm in DESCENTS {
        let [one, other] = starts.each_ref().map(|start| run_from(&instance, algorithm, start));
        assert_ne!(one.tour(), other.tour());
    }
}

#[test]
fn the_seed_decides_the_tour() {
    let instance = generate("smat", 150, 1).unwrap();
    for algorithm in DESCENTS.into_iter().chain(ITERATED) {
        let [one, again, other] = [1, 1, 2].map(|seed| {
            run(&instance, algorithm, |options| {
                options.set("seed", seed).unwrap().set("iterations", 5).unwrap();
            })
        });
        assert_eq!(one.tour(), again.tour(), "{algorithm}");
        assert_ne!(one.tour(), other.tour(), "{algorithm}");
    }
}

#[test]
fn iterations_follow_the_default_or_the_budget() {
    let instance = generate("smat", 80, 1).unwrap();
    for (algorithm, default) in ITERATED.into_iter().zip([800, 80, 80, 160]) {
        assert_eq!(run(&instance, algorithm, |_| ()).iterations(), default, "{algorithm}");
        let counts = [0, 7, default + 50];
        let runs = counts.map(|count| run_with(&instance, algorithm, "iterations", count as i64));
        assert_eq!(runs.each_ref().map(Solution::iterations), counts);
        assert!(runs.iter().all(|run| run.stop_reason() == StopReason::Iterations));
        assert!(runs[0].length() >= runs[1].length() && runs[1].length() >= runs[2].length());
        assert!(runs[0].length() > runs[2].length(), "{algorithm}");

        assert_eq!(run_with(&instance, algorithm, "stall", 5).stop_reason(), StopReason::Stall);
        let target = runs[1].length();
        let reached = run_with(&instance, algorithm, "target_length", target as i64);
        assert_eq!(reached.stop_reason(), StopReason::TargetLength);
        assert!(reached.length() <= target && reached.iterations() <= 7);
    }
}

#[test]
fn a_stop_in_any_phase_leaves_a_tour() {
    let instance = generate("stilt", 200, 1).unwrap();
    for algorithm in all() {
        for microseconds in (0..16).map(|power| (1 << power) - 1) {
            run(&instance, algorithm, |options| {
                options.set("time_limit", f64::from(microseconds) * 1e-6).unwrap();
            });
        }
        let interrupt = Interrupt::new();
        let interrupted = run(&instance, algorithm, |options| {
            options.set_interrupt(&interrupt).on_progress(|_| {
                interrupt.set();
                ControlFlow::Continue(())
            });
        });
        assert_eq!(interrupted.stop_reason(), StopReason::Interrupted, "{algorithm}");
        assert_eq!(interrupted.iterations(), 0);
    }
}

#[test]
fn each_length_of_subpath_gives_its_own_search() {
    let instance = generate("amat", 150, 1).unwrap();
    let runs = [2, 3, 4].map(|arcs| run_with(&instance, "ihyper", "hyperopt_arcs", arcs));
    assert!(runs[0].tour() != runs[1].tour() && runs[1].tour() != runs[2].tour());
}

#[test]
fn a_hybrid_runs_its_second_heuristic_only_above_the_gap() {
    let instance = generate("coin", 100, 1).unwrap();
    for (hybrid, first) in HYBRIDS.into_iter().zip(["patch", "zhang"]) {
        let alone = run(&instance, first, |_| ());
        let with_gap = |gap| run(&instance, hybrid, |options| _ = options.set("hybrid_gap", gap));
        assert_eq!(with_gap(alone.gap() * 1.01).tour(), alone.tour());
        assert!(with_gap(alone.gap() * 0.99).length() < alone.length());
    }
    let [first, both] = ["zhang", "zhang-helsgaun"].map(|name| run(&instance, name, |_| ()));
    assert_eq!(both.iterations(), first.iterations() + 200);
}

/// The study's means for these instances, in percent above the Held-Karp bound.
#[test]
fn the_challenge_instances_come_out_as_well_as_in_the_study() {
    let study = [
        ("crane100", [9.48, 4.58, 1.98, 1.46, 1.83, 1.21]),
        ("stilt100", [11.39, 8.57, 3.29, 3.00, 3.20, 1.95]),
    ];
    let references = common::references();
    for (class, means) in study.into_iter().filter(|_| !references.is_empty()) {
        let files = references.iter().filter(|file| file.name.contains(class));
        let files: Vec<_> =
            files.map(|file| (Instance::read_file(&file.path).unwrap(), file.hk)).collect();
        assert_eq!(files.len(), 10);
        for (algorithm, mean) in DESCENTS.into_iter().chain(ITERATED).zip(means) {
            // Single runs of the weaker searches differ by more than the margin.
            let (mut excess, runs) = (0.0, if algorithm == "helsgaun" { 20 } else { 100 });
            for ((instance, hk), seed) in files.iter().cycle().zip(0..runs) {
                let solution = run_with(instance, algorithm, "seed", seed);
                assert!(solution.lower_bound() <= hk.ceil());
                excess += (solution.length() / hk - 1.0) * 100.0 / runs as f64;
            }
            assert!(excess <= 1.1 * mean, "{algorithm} on {class}: {excess}");
        }
    }
}
