//! A budget in counted work.

use std::ops::ControlFlow;

use atsp::{Instance, Interrupt, Metric, OptionKind, Options, Solution, StopReason};

use crate::common::Seeded;
use crate::{distances, matrix, one_thread, phase};

const NEVER: i32 = 9_999_999;

fn within(work_limit: f64) -> Options<'static> {
    let mut options = one_thread();
    options.set("work_limit", work_limit).unwrap();
    options
}

fn solve(instance: &Instance, options: &Options) -> Solution {
    atsp::solve(instance, options).unwrap()
}

/// All that must repeat.
fn outcome(solution: &Solution) -> (Vec<usize>, f64, u64, StopReason) {
    let tour = solution.tour().to_vec();
    (tour, solution.lower_bound(), solution.iterations(), solution.stop_reason())
}

/// Solves under each limit on other threads and vector units. Returns the last solution.
fn assert_repeats(instance: &Instance, limits: &[f64]) -> Solution {
    let repeated = limits.iter().map(|&limit| {
        let expected = solve(instance, &within(limit));
        for (threads, unit) in [(2, "portable"), (5, "avx2")] {
            let mut options = within(limit);
            options.set("threads", threads).unwrap().set("vector_unit", unit).unwrap();
            let is_same = outcome(&solve(instance, &options)) == outcome(&expected);
            assert!(is_same, "work_limit {limit} differs on {threads} threads with {unit}");
        }
        expected
    });
    let mut solutions: Vec<Solution> = repeated.collect();
    solutions.pop().unwrap()
}

fn coordinates(n: usize, seed: u64) -> Vec<f64> {
    let random = &mut Seeded(seed);
    (0..2 * n).map(|_| random.below(100_000) as f64).collect()
}

/// Distances that are longer uphill.
fn hillside(n: usize) -> impl Fn(usize, usize) -> f64 {
    let at = coordinates(n, 1);
    move |from, to| {
        let [across, up] = [0, 1].map(|axis| at[2 * to + axis] - at[2 * from + axis]);
        across.abs() + up.abs() + (up - across).clamp(0.0, 900.0)
    }
}

#[test]
fn a_matrix_gets_the_same_tour_on_any_threads_and_vector_unit() {
    for class in ["crane", "shop", "super", "rect", "rtilt"] {
        let instance = atsp::generate(class, 420, 1).unwrap();
        assert_repeats(&instance, &[0.0004, 0.002, 0.007, 0.05]);
    }
    let cost = distances(300, 2);
    let tolled = matrix(300, |from, to| cost(from, to) + 50_000 * i32::from(from % 9 != to % 9));
    phase(&assert_repeats(&tolled, &[0.001, 0.004, 0.06]), "crossover");
    let twins = matrix(600, |from, to| if from / 4 == to / 4 { 0 } else { cost(from / 4, to / 4) });
    phase(&assert_repeats(&twins, &[0.002, 0.03]), "twins");
}

#[test]
fn a_tree_in_lanes_gets_the_same_bound() {
    let instance = atsp::generate("stilt", 200, 1).unwrap();
    let prove = |threads: i32| {
        let mut options = within(0.25);
        options.set("algorithm", "exact").unwrap().set("threads", threads).unwrap();
        outcome(&solve(&instance, &options))
    };
    let alone = prove(1);
    assert_eq!(alone.3, StopReason::WorkLimit);
    assert_eq!(prove(3), alone);
}

#[test]
fn points_functions_and_lists_get_the_same_tour() {
    let (n, limits) = (2500, [0.001, 0.006, 0.02, 0.07]);
    let (starts, ends) = (coordinates(n, 2), coordinates(n, 3));
    for ends in [None, Some(&ends[..])] {
        assert_repeats(
            &Instance::from_points(2, &starts, ends, Metric::Euclidean).unwrap(),
            &limits,
        );
    }
    assert_repeats(&Instance::from_fn(3 * n, hillside(3 * n)).unwrap(), &limits);
    let random = &mut Seeded(4);
    let tails = (0..n).flat_map(|tail| [1, 300, 600].map(|least| (tail, least)));
    let arcs = tails.map(|(tail, least)| {
        (tail, (tail + least + random.below(299)) % n, random.below(900) as f64)
    });
    assert_repeats(&Instance::from_arcs(n, arcs, 1000.0).unwrap(), &limits);
}

#[test]
fn regions_get_the_same_tour_whichever_thread_may_ask_for_costs() {
    let n = 4100;
    for instance in [Instance::from_fn(n, hillside(n)), Instance::from_fn_mut(n, hillside(n))] {
        let instance = instance.unwrap();
        let solve_on =
            |threads: i32| solve(&instance, within(0.9).set("threads", threads).unwrap());
        let alone = solve_on(1);
        phase(&alone, "regions");
        assert!(outcome(&solve_on(3)) == outcome(&alone));
    }
}

#[test]
fn every_algorithm_is_cut_short_and_repeats() {
    let instance = atsp::generate("coin", 300, 1).unwrap();
    let option = Options::list().iter().find(|option| option.name() == "algorithm").unwrap();
    let OptionKind::Choice(algorithms) = option.kind() else { panic!("no list of algorithms") };
    for &algorithm in algorithms.iter().filter(|&&name| name != "nn") {
        let mut options = within(0.0002);
        options.set("algorithm", algorithm).unwrap();
        assert_eq!(solve(&instance, &options).stop_reason(), StopReason::WorkLimit, "{algorithm}");
        options.set("work_limit", 0.005).unwrap().set("iterations", i64::MAX).unwrap();
        let expected = outcome(&solve(&instance, &options));
        options.set("vector_unit", "portable").unwrap();
        assert!(outcome(&solve(&instance, &options)) == expected, "{algorithm}");
    }
}

#[test]
fn no_work_leaves_the_first_tour_and_more_work_a_shorter_one() {
    let instance = atsp::generate("stilt", 300, 1).unwrap();
    let solutions = [0.0, 0.004, 0.1].map(|limit| solve(&instance, &within(limit)));
    assert!(solutions.iter().all(|solution| solution.stop_reason() == StopReason::WorkLimit));
    assert!(solutions.is_sorted_by(|less, more| less.length() > more.length()));
    assert_eq!(solutions[0].phases().last().unwrap().name, "nearest neighbour");
}

#[test]
fn watching_and_a_distant_time_limit_change_no_tour() {
    let instance = atsp::generate("crane", 300, 1).unwrap();
    let expected = outcome(&solve(&instance, &within(0.03)));
    let mut options = within(0.03);
    options.set("time_limit", 3600).unwrap();
    options.set_interrupt(&Interrupt::new()).on_progress(|_| ControlFlow::Continue(()));
    assert!(outcome(&solve(&instance, &options)) == expected);

    options.set("time_limit", 0).unwrap();
    assert_eq!(solve(&instance, &options).stop_reason(), StopReason::TimeLimit);
    options.set("time_limit", 3600).unwrap().set("work_limit", 1e6).unwrap();
    options.set("iterations", 3).unwrap();
    assert_eq!(solve(&instance, &options).stop_reason(), StopReason::Iterations);
}

/// Nearest neighbour strands itself where only small steps are allowed.
#[test]
fn a_hurried_tour_pays_no_penalty_that_insertion_avoids() {
    let (n, cost) = (600, distances(600, 5));
    let instance =
        matrix(n, |from, to| Some(cost(from, to)).filter(|&step| step < 200).unwrap_or(NEVER));
    assert!(solve(&instance, &within(0.0)).length() > NEVER.into());
    for limit in [0.003, 0.004, 0.006, 0.01, 0.02] {
        assert!(solve(&instance, &within(limit)).length() < NEVER.into(), "work_limit {limit}");
    }
}
