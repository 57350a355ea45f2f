//! The construction heuristics, through the public interface.

mod common;

use atsp::{BoundKind, CLASSES, Instance, Interrupt, Options, Solution, StopReason, generate};
use common::{Reference, Seeded, for_each_order, references};

const ALL: [&str; 7] = ["nn", "greedy", "patch", "ra", "cop", "zhang", "zhang2"];

fn options(algorithm: &str, seed: i64) -> Options<'static> {
    let mut options = Options::new();
    options.set("algorithm", algorithm).unwrap().set("seed", seed).unwrap();
    options
}

fn solve_with(instance: &Instance, options: &Options) -> Solution {
    let solution = atsp::solve(instance, options).unwrap();
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
    solution
}

fn solve(instance: &Instance, algorithm: &str, seed: i64) -> Solution {
    solve_with(instance, &options(algorithm, seed))
}

#[test]
fn small_cases_get_valid_tours_and_bounds() {
    let mut random = Seeded(3);
    for case in 0..600 {
        let n = 3 + random.below(5);
        let (range, scale) = [(2, 1), (30, 1), (1000, 1 << 44)][case % 3];
        let costs = (0..n * n).map(|_| (random.below(range) as i64 - 5) * scale).collect();
        let mut instance = Instance::from_vec(n, costs).unwrap();
        if case % 2 == 0 {
            instance.forbid_arc(0, 1).unwrap();
        }
        let mut optimum = f64::INFINITY;
        for_each_order(n, &mut |order| {
            optimum =
                instance.tour_length(order).map_or(optimum, |length| optimum.min(length.to_f64()));
        });
        for algorithm in ALL {
            let solution = solve(&instance, algorithm, case as i64);
            assert!(solution.lower_bound() <= optimum, "{algorithm}, case {case}");
            assert!(
                !solution.is_optimal() || solution.length() == optimum,
                "{algorithm}, case {case}"
            );
        }
    }
}

#[test]
fn zhang_never_loses_to_patch() {
    for class in CLASSES {
        for seed in 0..10 {
            let instance = generate(class, 70, seed as u64).unwrap();
            let [patch, zhang, zhang2] =
                ["patch", "zhang", "zhang2"].map(|name| solve(&instance, name, seed).length());
            assert!(zhang <= patch && zhang2 <= patch, "{class}, seed {seed}");
        }
    }
}

#[test]
fn cop_that_contracts_nothing_is_patch() {
    let instance = generate("crane", 200, 0).unwrap();
    let (patch, mut cop) = (solve(&instance, "patch", 0), options("cop", 0));
    assert_ne!(solve_with(&instance, &cop).tour(), patch.tour());
    assert_eq!(solve_with(&instance, cop.set("cop_threshold", 2).unwrap()).tour(), patch.tour());
}

#[test]
fn the_seed_decides_the_tour() {
    let instance = generate("coin", 150, 0).unwrap();
    for algorithm in ALL {
        let first = solve(&instance, algorithm, 0);
        assert_eq!(solve(&instance, algorithm, 0).tour(), first.tour());
        let is_random = ["nn", "greedy"].contains(&algorithm);
        assert_eq!(solve(&instance, algorithm, 1).tour() != first.tour(), is_random, "{algorithm}");
    }
}

#[test]
fn a_spent_budget_still_gives_a_tour() {
    let instance = generate("stilt", 300, 0).unwrap();
    let interrupt = Interrupt::new();
    interrupt.set();
    for algorithm in ALL {
        let stopped = solve_with(&instance, options(algorithm, 0).set_interrupt(&interrupt));
        assert_eq!(stopped.stop_reason(), StopReason::Interrupted);
        // The limits fall in all phases, and the tour is checked whichever it is.
        for step in 0..25 {
            solve_with(
                &instance,
                options(algorithm, 0).set("time_limit", 2e-5 * 1.3f64.powi(step)).unwrap(),
            );
        }
        let unhurried =
            solve_with(&instance, options(algorithm, 0).set("time_limit", 1000).unwrap());
        assert_eq!(unhurried.tour(), solve(&instance, algorithm, 0).tour());
    }
    for algorithm in ["cop", "zhang", "zhang2"] {
        let solution = solve_with(&instance, options(algorithm, 0).set("iterations", 1).unwrap());
        assert_eq!((solution.iterations(), solution.stop_reason()), (1, StopReason::Iterations));
    }
}

#[test]
fn the_cycle_cover_heuristics_report_the_assignment_bound() {
    let instance = generate("rtilt", 80, 0).unwrap();
    let bound = atsp::bound(&instance, BoundKind::Assignment, &Options::new()).unwrap();
    for algorithm in ["patch", "ra", "cop", "zhang", "zhang2"] {
        assert_eq!(solve(&instance, algorithm, 0).lower_bound(), bound, "{algorithm}");
    }
}

#[test]
fn the_study_s_own_instances_give_its_means() {
    let references = references();
    for (class, means) in [("crane", [9.40, 10.32, 4.36]), ("stilt", [23.33, 22.48, 10.75])] {
        let is_wanted =
            |file: &&Reference| file.name.starts_with(&format!("challenge/{class}100_"));
        for (algorithm, published) in ["patch", "cop", "zhang"].into_iter().zip(means) {
            let percent = |file: &Reference| {
                100.0
                    * (solve(&Instance::read_file(&file.path).unwrap(), algorithm, 0).length()
                        / file.hk
                        - 1.0)
            };
            let mean = references.iter().filter(is_wanted).map(percent).sum::<f64>() / 10.0;
            assert!(
                references.is_empty() || (mean - published).abs() <= 2.0,
                "{algorithm} on {class}: {mean}"
            );
        }
    }
}
