//! Sizes beyond brute force, where the algorithms take their usual roads. The oracle is a tour
//! that is planted, or that stays optimal under changes to a plain integer instance.

use std::ops::ControlFlow;
use std::sync::Mutex;

use atsp::{BoundKind, Error, Instance, Options, Solution, StopReason};

use crate::case::{Case, Cell, pick, shuffled};
use crate::common::Seeded;
use crate::costs::Scale;
use crate::{algorithms, any_scale, check, for_each_seed, options_for};

/// City blocks plus noise, below 2^20: the assignment bound is weak here.
fn town(n: usize, random: &mut Seeded) -> Vec<usize> {
    let places: Vec<_> = (0..n).map(|_| (random.below(1 << 18), random.below(1 << 18))).collect();
    let distance = |a: (usize, usize), b: (usize, usize)| a.0.abs_diff(b.0) + a.1.abs_diff(b.1);
    (0..n * n).map(|at| distance(places[at / n], places[at % n]) + random.below(1 << 14)).collect()
}

fn scaled(numbers: &[usize], scale: Scale) -> Case {
    let n = numbers.len().isqrt();
    Case::new(n, |from, to| scale.of(numbers[from * n + to]))
}

const PLAIN: Scale = Scale::Int { offset: 0, step: 1 };

fn solve(case: &Case, options: &Options) -> Solution {
    case.with_instance(|instance| atsp::solve(instance, options)).unwrap()
}

#[test]
fn an_optimal_tour_survives_changes_that_spare_it() {
    for_each_seed(40, |random| {
        let (n, scale) = (18 + random.below(24), any_scale(random));
        let numbers = town(n, random);
        let mut best = solve(&scaled(&numbers, PLAIN), &options_for("exact")).tour().to_vec();
        let mut case = scaled(&numbers, scale);
        if random.below(2) == 0 {
            best.rotate_left(random.below(n));
            case.path = Some((Some(best[0]), Some(best[n - 1])));
        }
        let spared = case.arcs_of(&best);
        let (share, how) = (pick(random, &[0, 10, 60, 90]), random.below(3));
        for arc in (0..n * n).map(|at| (at / n, at % n)).filter(|arc| !spared.contains(arc)) {
            match how {
                _ if random.below(100) >= share => {}
                0 => case.cells[arc.0 * n + arc.1] = Cell::Missing,
                1 => case.cells[arc.0 * n + arc.1] = scale.stand_in(random),
                _ => case.forbidden.push(arc),
            }
        }
        let required = pick(random, &[0, 0, 20]);
        case.required = spared.into_iter().filter(|_| random.below(100) < required).collect();
        case.vary_form(random);
        check(&case, case.length(&best), random)
    });
}

#[test]
fn a_graph_with_no_tour_and_no_simple_cause_is_proved_infeasible() {
    // Petersen's graph and its like with 22 cities: three ways in and out of each, and no tour.
    for ring in [5, 11] {
        let linked = |a: usize, b: usize| match (a < ring, b < ring) {
            (true, true) => (a + 1) % ring == b,
            (false, false) => (a + 2) % ring == b % ring,
            _ => a % ring == b % ring,
        };
        let case = Case::new(2 * ring, |a, b| match linked(a, b) || linked(b, a) {
            true => Cell::Int((a * b % 7) as i64),
            false => Cell::Missing,
        });
        let outcome = case.with_instance(|instance| atsp::solve(instance, &options_for("exact")));
        assert!(matches!(outcome, Err(Error::Infeasible(_))), "{outcome:?}");

        let mut hurried = Options::new();
        hurried.set("time_limit", 0).unwrap();
        let outcome = case.with_instance(|instance| atsp::solve(instance, &hurried));
        assert!(ring == 5 || matches!(outcome, Err(Error::NoTourFound(_))), "{outcome:?}");
    }
}

#[test]
fn auto_finds_a_tour_planted_among_1000_cities_with_4_arcs_out_of_each() {
    for_each_seed(4, |random| {
        let (n, range) = (1000, pick(random, &[1, 1000]));
        let mut case = Case::new(n, |_, _| Cell::Missing);
        let planted = shuffled(n, random);
        for (from, to) in case.arcs_of(&planted) {
            let others = shuffled(n, random).into_iter().filter(|&city| city != from && city != to);
            for head in others.take(3).chain([to]) {
                case.cells[from * n + head] = Cell::Int(random.below(range) as i64);
            }
        }
        case.vary_form(random);
        let solution = solve(&case, &Options::new());
        case.verify(&solution, case.length(solution.tour()).ok_or("a missing arc")?).map(drop)
    });
}

#[test]
fn heavy_ties_are_solved_to_the_optimum() {
    // Changeovers between 8 families, which keep the triangle inequality: in an optimal tour,
    // each family's jobs come together.
    let random = &mut Seeded(1);
    let changeovers = Case::new(8, |_, _| Cell::Int(50 + random.below(50) as i64));
    let (optimum, _) = changeovers.brute_force().unwrap();
    let families: Vec<usize> = (0..2000).map(|_| random.below(8)).collect();
    let jobs = Case::new(2000, |from, to| match (families[from], families[to]) {
        (from, to) if from == to => Cell::Int(0),
        (from, to) => changeovers.cells[from * 8 + to],
    });
    assert_eq!(jobs.verify(&solve(&jobs, &Options::new()), optimum), Ok(optimum));

    let equal = Case::new(200, |_, _| Cell::Float(0.1));
    let optimum = equal.length(&Vec::from_iter(0..200));
    assert_eq!(check(&equal, optimum, random), Ok(()));
}

#[test]
fn no_algorithm_or_budget_loses_a_good_start_tour() {
    let random = &mut Seeded(2);
    let case = scaled(&town(60, random), Scale::Float { offset: 0.0, step: 1.0 / 3.0 });
    let best = solve(&case, &Options::new());
    let mut start = best.tour().to_vec();
    start.rotate_left(7);
    for algorithm in algorithms() {
        for (budget, value) in [("time_limit", 0), ("iterations", 0), ("iterations", 2)] {
            let mut options = options_for(algorithm);
            options.set(budget, value).unwrap();
            options.add_start_tour(&shuffled(60, random)).add_start_tour(&start);
            assert!(solve(&case, &options).length() <= best.length(), "{algorithm}, {budget}");
        }
    }
}

#[test]
fn each_budget_stops_each_iterated_search_for_its_own_reason() {
    let case = scaled(&town(120, &mut Seeded(3)), PLAIN);
    for algorithm in ["auto", "eax", "i3opt", "ikp", "ihyper", "helsgaun", "exact"] {
        let run = |name: &str, value: f64, reason: StopReason| {
            let solution = solve(&case, options_for(algorithm).set(name, value).unwrap());
            let stopped = solution.stop_reason();
            assert!(stopped == reason || solution.is_optimal(), "{algorithm}, {name}: {stopped:?}");
            solution
        };
        run("time_limit", 0.0, StopReason::TimeLimit);
        run("stall", 1.0, StopReason::Stall);
        let short = run("iterations", 2.0, StopReason::Iterations);
        assert!(short.iterations() <= 2, "{algorithm}");
        let target = short.length() * 1.1;
        assert!(run("target_length", target, StopReason::TargetLength).length() <= target);
        assert!(run("target_gap", 0.2, StopReason::TargetGap).gap() <= 0.2, "{algorithm}");
    }
}

#[test]
fn progress_moves_one_way_in_the_callers_units_and_can_stop_the_run() {
    let mut case =
        scaled(&town(50, &mut Seeded(4)), Scale::Float { offset: -7.0, step: 1e-3 / 7.0 });
    (case.path, case.required) = (Some((Some(3), None)), vec![(5, 6)]);
    let watch = |instance: &Instance, algorithm: &str, most_calls: usize| {
        let (seen, caller) = (Mutex::new(Vec::new()), std::thread::current().id());
        let mut options: Options = options_for(algorithm);
        options.on_progress(|progress| {
            assert_eq!(std::thread::current().id(), caller);
            let mut seen = seen.lock().unwrap();
            seen.push(*progress);
            if seen.len() < most_calls { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let solution = atsp::solve(instance, &options).unwrap();
        (solution, seen.lock().unwrap().clone())
    };
    case.with_instance(|instance| {
        for algorithm in algorithms() {
            let (solution, seen) = watch(instance, algorithm, usize::MAX);
            assert!(seen.is_sorted_by(|a, b| a.length >= b.length && a.seconds <= b.seconds));
            assert!(seen.iter().all(|at| at.lower_bound <= solution.length()), "{algorithm}");
            assert_eq!(seen.last().map(|at| at.length), Some(solution.length()), "{algorithm}");

            let (stopped, seen) = watch(instance, algorithm, 1);
            assert_eq!(
                (seen.len(), stopped.stop_reason()),
                (1, StopReason::Callback),
                "{algorithm}"
            );
            assert!(stopped.length() <= seen[0].length);
        }
    });
}

#[test]
fn the_bound_that_is_asked_for_is_given_even_if_a_target_ends_the_search() {
    scaled(&town(60, &mut Seeded(5)), PLAIN).with_instance(|instance| {
        let held_karp = atsp::bound(instance, BoundKind::HeldKarp, &Options::new()).unwrap();
        for algorithm in algorithms() {
            let mut options = options_for(algorithm);
            options.set("bound", "hk").unwrap().set("target_length", 1e18).unwrap();
            let bound = atsp::solve(instance, &options).unwrap().lower_bound();
            assert!(bound >= held_karp.floor(), "{algorithm}: {bound} is below {held_karp}");
        }
    });
}
