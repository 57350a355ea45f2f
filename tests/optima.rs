//! The default algorithm and `eax`, against known optima and against `exact`.

mod common;

use atsp::{BoundKind, Instance, Options, Solution};
use common::Seeded;

fn solve(instance: &Instance, settings: &[(&str, &str)]) -> Solution {
    let mut options = Options::new();
    for &(name, value) in settings {
        options.set(name, value).unwrap();
    }
    let solution = atsp::solve(instance, &options).unwrap();
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
    solution
}

fn from_fn(n: usize, mut cost: impl FnMut(usize, usize) -> i64) -> Instance<'static> {
    Instance::from_vec(n, (0..n * n).map(|cell| cost(cell / n, cell % n)).collect()).unwrap()
}

#[test]
fn default_options_reach_the_known_lengths() {
    let mut excess_by_folder = std::collections::BTreeMap::<String, Vec<f64>>::new();
    for known in common::references() {
        let instance = Instance::read_file(&known.path).unwrap();
        let solution = solve(&instance, &[]);
        let folder = known.name.split('/').next().unwrap();
        let excess = solution.length() / known.best - 1.0;
        assert!(solution.lower_bound() <= known.best + 1e-6, "{}", known.name);
        assert!(!solution.is_optimal() || excess < 1e-9, "{}", known.name);
        if ["tsplib", "applications"].contains(&folder) {
            assert_eq!(solution.length(), known.best, "{}", known.name);
        }
        excess_by_folder.entry(folder.into()).or_default().push(excess);
    }
    for (folder, excess) in excess_by_folder {
        assert!(excess.iter().sum::<f64>() < 0.001 * excess.len() as f64, "{folder}: {excess:?}");
    }
}

#[test]
fn the_assignment_bound_is_the_known_one() {
    for known in common::references() {
        let instance = Instance::read_file(&known.path).unwrap();
        let bound = atsp::bound(&instance, BoundKind::Assignment, &Options::new()).unwrap();
        assert!((bound - known.ap).abs() < 1e-6, "{}: {bound}", known.name);
    }
}

#[test]
fn eax_alone_finds_the_optimum_of_every_class() {
    for class in atsp::CLASSES {
        let instance = atsp::generate(class, 40, 1).unwrap();
        let optimum = solve(&instance, &[("algorithm", "exact")]);
        assert!(optimum.is_optimal(), "{class}");
        let solution = solve(&instance, &[("algorithm", "eax"), ("population", "150")]);
        assert_eq!(solution.length(), optimum.length(), "{class}");
    }
}

#[test]
fn potentials_do_not_hide_symmetry() {
    let n = 150;
    let plain = atsp::generate("smat", n, 2).unwrap();
    let mut random = Seeded(2);
    let potential: Vec<i64> = (0..n).map(|_| random.below(1_000_000) as i64).collect();
    let cost = |from, to| plain.cost(from, to).unwrap().map_or(0, |cost| cost.to_f64() as i64);
    let tilted = from_fn(n, |from, to| cost(from, to) + potential[to] - potential[from]);
    let solution = solve(&tilted, &[("algorithm", "eax")]);
    let bound = atsp::bound(&plain, BoundKind::HeldKarp, &Options::new()).unwrap();
    assert!(solution.length() < 1.005 * bound, "{} against {bound}", solution.length());
}

/// Families of any size, with detours through them that pay and some that cannot all be taken.
#[test]
fn twins_get_the_optimum_of_dynamic_programming() {
    let mut random = Seeded(3);
    for case in 0..150 {
        let (n, count) = (15 + case % 2, 1 + random.below(8));
        let family: Vec<usize> = (0..n).map(|_| random.below(count)).collect();
        let mut table: Vec<i64> = (0..count * count).map(|_| 3 + random.below(60) as i64).collect();
        table.iter_mut().step_by(count + 1).for_each(|within| *within = random.below(5) as i64);
        let cost = |from: usize, to: usize| table[family[from] * count + family[to]];

        // For each set of cities and its last, the shortest path from city 0.
        let mut shortest = vec![[i64::MAX / 2; 16]; 1 << n];
        shortest[1][0] = 0;
        for set in (1..1usize << n).step_by(2) {
            for next in (0..n).filter(|next| set >> next & 1 == 0) {
                let ways = (0..n).map(|last| shortest[set][last] + cost(last, next));
                shortest[set | 1 << next][next] = ways.min().unwrap();
            }
        }
        let optimum =
            (1..n).map(|last| shortest[(1 << n) - 1][last] + cost(last, 0)).min().unwrap();
        let solution = solve(&from_fn(n, cost), &[]);
        assert_eq!(solution.length_i64(), Some(optimum), "case {case}");
        assert!(solution.lower_bound() <= optimum as f64, "case {case}");
    }
}

#[test]
fn threads_do_not_change_the_tour() {
    for class in ["stilt", "rect"] {
        let instance = atsp::generate(class, 250, 4).unwrap();
        let tour = |threads| solve(&instance, &[("threads", threads), ("population", "100")]);
        assert_eq!(tour("1").tour(), tour("3").tour(), "{class}");
    }
}

/// The population of the whole is kept small, so that the regions have the work to do.
#[test]
fn regions_close_the_gap_of_a_large_matrix() {
    let instance = atsp::generate("coin", 2000, 1).unwrap();
    let solution = atsp::solve(&instance, Options::new().set("population", 8).unwrap()).unwrap();
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
    assert!(solution.gap() < 0.02, "{}", solution.gap());
}

#[test]
fn an_infinite_time_limit_is_none() {
    let instance = atsp::generate("stilt", 150, 1).unwrap();
    let solution = solve(&instance, &[("time_limit", "inf")]);
    assert_eq!(solution.stop_reason(), atsp::StopReason::Completed);
}
