//! Instances given by arcs, by a function or by points. With a count of iterations, most of them
//! are just too large to become a matrix.

#[path = "../common/mod.rs"]
mod common;
mod functions;
mod points;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use atsp::{BoundKind, Error, Instance, Options, Solution, StopReason};
use common::Seeded;

const N: usize = 2100;
const NONE: f64 = f64::INFINITY;

type Arcs = Vec<(usize, usize, f64)>;

fn options(settings: &[(&str, &str)]) -> Options<'static> {
    let mut options = Options::new();
    settings.iter().for_each(|&(name, value)| _ = options.set(name, value).unwrap());
    options
}

/// Solves, and checks the tour, its length and the bound against the instance.
fn solve(instance: &Instance, options: &Options) -> Solution {
    let solution = atsp::solve(instance, options).unwrap();
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
    assert!(solution.lower_bound() <= solution.length());
    solution
}

fn briefly(instance: &Instance) -> Solution {
    solve(instance, &options(&[("iterations", "500")]))
}

fn has_phase(solution: &Solution, name: &str) -> bool {
    solution.phases().iter().any(|phase| phase.name == name)
}

fn shuffled(n: usize, random: &mut Seeded) -> Vec<usize> {
    let mut order: Vec<usize> = (0..n).collect();
    (1..n).for_each(|last| order.swap(last, random.below(last + 1)));
    order
}

/// A hidden tour and three more arcs out of each city, all at random costs below 1,000.
fn planted(n: usize, seed: u64) -> (Vec<usize>, Arcs) {
    let random = &mut Seeded(seed);
    let order = shuffled(n, random);
    let mut arcs = Vec::new();
    for (at, &from) in order.iter().enumerate() {
        let mut heads =
            vec![order[(at + 1) % n], random.below(n), random.below(n), random.below(n)];
        heads.sort_unstable();
        heads.dedup();
        arcs.extend(heads.into_iter().map(|to| (from, to, random.below(1000) as f64)));
    }
    (order, arcs)
}

/// Distances on a shuffled square grid, whose best tour has only steps of 100.
fn grid(side: usize) -> impl Fn(usize, usize) -> f64 + Send + Sync + Clone {
    let spot = shuffled(side * side, &mut Seeded(1));
    move |from, to| {
        assert_ne!(from, to, "the diagonal is never asked for");
        let (a, b) = (spot[from], spot[to]);
        let (dx, dy) = ((a % side).abs_diff(b % side), (a / side).abs_diff(b / side));
        (100.0 * ((dx * dx + dy * dy) as f64).sqrt()).round()
    }
}

/// Random loads for a crane, each moved a little way.
fn crane(n: usize) -> impl Fn(usize, usize) -> f64 + Send + Sync + Clone {
    let random = &mut Seeded(2);
    let loads: Vec<_> =
        (0..n).map(|_| [9000, 9000, 400, 400].map(|end| random.below(end) as f64)).collect();
    move |from, to| {
        let ([x, y, dx, dy], [next_x, next_y, ..]) = (loads[from], loads[to]);
        ((x + dx - 200.0 - next_x).powi(2) + (y + dy - 200.0 - next_y).powi(2)).sqrt().round()
    }
}

fn matrix(n: usize, cost: impl Fn(usize, usize) -> f64) -> Instance<'static> {
    let cell = |at| if at / n == at % n { 0.0 } else { cost(at / n, at % n) };
    Instance::from_vec(n, (0..n * n).map(cell).collect()).unwrap()
}

fn refusal<T: std::fmt::Debug>(result: atsp::Result<T>) -> String {
    match result {
        Err(Error::InvalidArgument(message)) => message,
        other => panic!("not refused: {other:?}"),
    }
}

#[test]
fn bad_arcs_are_refused_by_name() {
    let refused = |arcs: &[_], other| refusal(Instance::from_arcs(5, arcs.to_vec(), other));
    assert!(refused(&[(1, 2, 3.0), (0, 1, 1.0), (1, 2, 3.0)], 0.0).contains("city 1 to city 2"));
    assert!(refused(&[(1, 5, 3.0)], 0.0).contains("city 5 is out of range"));
    assert!(refused(&[(3, 4, f64::NAN)], 0.0).contains("city 3 to city 4"));
    assert!(refused(&[], f64::NAN).contains("not listed"));
    let mut instance = Instance::from_fn(5, |_, _| 1.0).unwrap();
    assert!(refusal(instance.set_candidates([(0, 7)])).contains("city 7 is out of range"));
}

#[test]
fn small_instances_are_solved_as_brute_force_does() {
    let random = &mut Seeded(3);
    for _ in 0..30 {
        let (_, arcs) = planted(7, random.below(1000) as u64);
        let other = [0.0, 500.0, NONE][random.below(3)];
        let listed = Instance::from_arcs(7, arcs, other).unwrap();
        let cost = |from, to| listed.cost(from, to).unwrap().map_or(NONE, |cost| cost.to_f64());
        let mut best = NONE;
        common::for_each_order(7, &mut |order| {
            best = best.min((0..7).map(|at| cost(order[at], order[(at + 1) % 7])).sum());
        });
        assert_eq!(solve(&listed, &Options::new()).length(), best);
        assert_eq!(solve(&Instance::from_fn(7, cost).unwrap(), &Options::new()).length(), best);
    }
}

#[test]
fn the_assignment_bound_is_that_of_the_matrix() {
    let ends = [None, Some((None, None)), Some((Some(5), None)), Some((Some(5), Some(9)))];
    for (seed, (other, path)) in (0..).zip([0.0, 700.0, NONE, 1e6].into_iter().zip(ends)) {
        let (order, arcs) = planted(N, seed);
        let listed: HashMap<_, _> =
            arcs.iter().map(|&(from, to, cost)| ((from, to), cost - 200.0)).collect();
        let cost = |from, to| listed.get(&(from, to)).copied().unwrap_or(other);
        let sparse =
            Instance::from_arcs(N, arcs.iter().map(|&(i, j, _)| (i, j, cost(i, j))), other)
                .unwrap();
        let [sparse, dense] = [sparse, matrix(N, cost)].map(|mut instance| {
            path.inspect(|&(first, last)| _ = instance.set_path(first, last).unwrap());
            instance
                .require_arc(order[20], order[21])
                .unwrap()
                .forbid_arc(order[30], order[31])
                .unwrap();
            atsp::bound(&instance, BoundKind::Assignment, &Options::new()).unwrap()
        });
        assert_eq!(sparse, dense, "with other arcs at {other}");
    }
}

#[test]
fn a_function_has_a_bound_only_if_all_arcs_were_seen() {
    let instance = Instance::from_fn(N, crane(N)).unwrap();
    assert_eq!(briefly(&instance).lower_bound(), f64::NEG_INFINITY);
    let exact = atsp::bound(&matrix(N, crane(N)), BoundKind::Assignment, &Options::new()).unwrap();
    let asked = options(&[("iterations", "0"), ("bound", "ap")]);
    let bound = solve(&instance, &asked).lower_bound();
    assert!(bound <= exact && bound > exact - 1.0, "{bound} for {exact}");

    // No sample finds these arcs, so their costs are off the scale.
    let hidden =
        |from, to| if from < 2 && to == from + 77 { -1e12 } else { 1.0 + (from % 2) as f64 };
    assert!(solve(&Instance::from_fn(N, hidden).unwrap(), &asked).lower_bound() < -1.9e12);
}

#[test]
fn a_tour_is_found_among_few_arcs() {
    for seed in 0..4 {
        let solution = briefly(&Instance::from_arcs(N, planted(N, seed).1, NONE).unwrap());
        assert!(solution.gap() < 0.05, "{}", solution.gap());
    }
}

#[test]
fn a_stand_in_for_never_leaves_small_costs_their_digits() {
    let arcs: Arcs = planted(N, 7).1.into_iter().map(|(i, j, cost)| (i, j, cost / 3e3)).collect();
    let [never, huge] =
        [NONE, 1e30].map(|other| briefly(&Instance::from_arcs(N, arcs.clone(), other).unwrap()));
    assert!(huge.length() < 1.05 * never.lower_bound(), "{}", huge.length());
}

#[test]
fn a_list_without_a_tour_names_the_cause() {
    let infeasible = |arcs: Arcs| match atsp::solve(
        &Instance::from_arcs(N, arcs, NONE).unwrap(),
        &Options::new(),
    ) {
        Err(Error::Infeasible(message)) => message,
        other => panic!("{other:?}"),
    };
    let (_, arcs) = planted(N, 1);
    assert!(
        infeasible(arcs.into_iter().filter(|arc| arc.1 != 17).collect()).contains("into city 17")
    );
    let star = (1..N).flat_map(|city| [(0, city, 1.0), (city, 0, 1.0)]);
    assert!(infeasible(star.collect()).contains("needs a missing arc"));
}

#[test]
fn a_symmetric_optimum_is_approached_whatever_the_potentials() {
    let (n, distance) = (46 * 46, grid(46));
    let random = &mut Seeded(4);
    let potential: Vec<_> = (0..n).map(|_| random.below(10_000_000) as f64).collect();
    let calls = AtomicUsize::new(0);
    let cost = |from: usize, to: usize| {
        calls.fetch_add(1, Ordering::Relaxed);
        distance(from, to) + potential[to] - potential[from]
    };
    let solution = solve(&Instance::from_fn(n, cost).unwrap(), &options(&[("iterations", "3000")]));
    assert!(solution.length() < 1.01 * 100.0 * n as f64, "{}", solution.length());
    assert!(!has_phase(&solution, "matrix") && calls.into_inner() < 1500 * n);
}

#[test]
fn the_population_search_improves_on_the_kicks() {
    let cost = crane(N);
    let one_way = Instance::from_fn(N, &cost).unwrap();
    let both_ways = Instance::from_fn(N, |from, to| cost(from, to) + cost(to, from)).unwrap();
    for instance in [one_way, both_ways] {
        // The kicks are over after 3.75 iterations per city.
        let [kicked, evolved] =
            ["7800", "20000"].map(|most| solve(&instance, &options(&[("iterations", most)])));
        assert!(has_phase(&kicked, "kicks") && has_phase(&evolved, "regions"));
        assert!(evolved.length() < kicked.length());
    }
}

#[test]
fn given_candidates_save_the_search_for_them() {
    let (order, arcs) = planted(N, 5);
    let next: HashMap<_, _> = (0..N).map(|at| (order[at], order[(at + 1) % N])).collect();
    let calls = AtomicUsize::new(0);
    let cost = |from, to| {
        calls.fetch_add(1, Ordering::Relaxed);
        if next[&from] == to { 0.25 } else { 5.0 + (from * to % 7) as f64 }
    };
    let mut instance = Instance::from_fn(N, cost).unwrap();
    instance.set_candidates(arcs.iter().map(|&(from, to, _)| (from, to))).unwrap();
    assert_eq!(solve(&instance, &options(&[("iterations", "0")])).length(), 0.25 * N as f64);
    assert!(calls.load(Ordering::Relaxed) < 100 * N);
}

#[test]
fn constraints_hold() {
    let (order, arcs) = planted(N, 6);
    let listed = Instance::from_arcs(N, arcs, 2000.0).unwrap();
    for mut instance in [
        listed,
        Instance::from_fn(N, crane(N)).unwrap(),
        Instance::from_fn(46 * 46, grid(46)).unwrap(),
    ] {
        let free = briefly(&instance);
        for pair in free.tour().chunks_exact(2).step_by(20) {
            instance.forbid_arc(pair[0], pair[1]).unwrap();
        }
        instance.require_arc(order[1], order[9]).unwrap().require_arc(order[9], order[5]).unwrap();
        for (first, last) in
            [(None, None), (Some(order[1]), None), (Some(order[2]), Some(order[5]))]
        {
            instance.set_path(first, last).unwrap();
            assert!(briefly(&instance).length() < 1.1 * free.length());
        }
    }
}

#[test]
fn the_tour_is_the_same_on_any_number_of_threads_and_a_shy_function_stays_on_the_caller() {
    let (n, caller) = (4200, std::thread::current().id());
    let cost = crane(n);
    let shy = Instance::from_fn_mut(n, |from, to| {
        assert_eq!(std::thread::current().id(), caller);
        cost(from, to)
    });
    let shared = Instance::from_fn(n, crane(n)).unwrap();
    let on = |instance, threads| {
        let solution = solve(instance, &options(&[("iterations", "24000"), ("threads", threads)]));
        assert_eq!(
            (solution.stop_reason(), solution.iterations()),
            (StopReason::Iterations, 24_000)
        );
        assert!(has_phase(&solution, "regions"));
        solution.tour().to_vec()
    };
    let shy = shy.unwrap();
    let alone = on(&shared, "1");
    assert!(alone == on(&shared, "7") && alone == on(&shy, "2"));
}

#[test]
fn a_nan_ends_the_solve_and_names_its_arc() {
    for (n, after) in [(50, 100), (N, 100), (N, 100_000), (N, 700_000)] {
        let (cost, mut calls, bad) = (crane(n), 0, Mutex::new(Vec::new()));
        let instance = Instance::from_fn_mut(n, |from, to| {
            calls += 1;
            if calls < after {
                return cost(from, to);
            }
            bad.lock().unwrap().push((from, to));
            f64::NAN
        });
        let message = refusal(atsp::solve(&instance.unwrap(), &Options::new()));
        let [(from, to)] = bad.into_inner().unwrap()[..] else { panic!("called again after NaN") };
        assert!(message.contains(&format!("city {from} to city {to} ")), "{message}");
    }
}

#[test]
fn a_stop_at_any_report_leaves_a_tour() {
    // Arcs in one direction only would be proved within two reports.
    let rising = planted(N, 8).1.into_iter().filter(|&(from, to, _)| from < to);
    let both_ways = rising.flat_map(|(from, to, cost)| [(from, to, cost), (to, from, cost)]);
    let listed = Instance::from_arcs(N, both_ways, 900.0).unwrap();
    for instance in [listed, Instance::from_fn(N, crane(N)).unwrap()] {
        assert_eq!(
            solve(&instance, &options(&[("time_limit", "0")])).stop_reason(),
            StopReason::TimeLimit
        );
        for last in 0..3 {
            let lengths = Mutex::new(Vec::new());
            let mut options = Options::new();
            options.on_progress(|progress| {
                let mut lengths = lengths.lock().unwrap();
                lengths.push(progress.length);
                if lengths.len() > last {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            let solution = solve(&instance, &options);
            let lengths = lengths.lock().unwrap();
            assert_eq!((solution.stop_reason(), lengths.len()), (StopReason::Callback, last + 1));
            assert!(lengths.is_sorted_by(|a, b| a >= b) && solution.length() <= lengths[last]);
        }
    }
}

#[test]
fn an_arc_list_reports_its_greedy_tour_before_any_bound() {
    let (_, arcs) = planted(5000, 1);
    let lengths = Mutex::new(Vec::new());
    let mut options = Options::new();
    options.on_progress(|progress| {
        if progress.lower_bound.is_finite() {
            return ControlFlow::Break(());
        }
        lengths.lock().unwrap().push(progress.length);
        ControlFlow::Continue(())
    });
    atsp::solve(&Instance::from_arcs(5000, arcs, 1e6).unwrap(), &options).unwrap();
    let lengths = lengths.lock().unwrap();
    assert!(lengths[0] < 5000.0 * 1e6 / 2.0, "{lengths:?}");
}

#[test]
fn a_start_tour_is_taken_up() {
    let instance = Instance::from_fn(N, crane(N)).unwrap();
    let start = solve(&instance, &options(&[("iterations", "1500")]));
    let mut options = options(&[("iterations", "1500"), ("seed", "1")]);
    assert!(solve(&instance, options.set_start_tour(start.tour())).length() < start.length());
}

#[test]
fn start_tours_add_up_their_gains() {
    let instance = Instance::from_fn(N, crane(N)).unwrap();
    let go_on = |starts: &[&Solution], seed, iterations| {
        let mut options = options(&[("seed", seed), ("iterations", iterations)]);
        starts.iter().for_each(|start| _ = options.add_start_tour(start.tour()));
        solve(&instance, &options)
    };
    let start = go_on(&[], "0", "2000");
    let [one, other] = ["1", "2"].map(|seed| go_on(&[&start], seed, "1000"));
    let alone = go_on(&[&one], "3", "0").length().min(go_on(&[&other], "3", "0").length());
    assert!(go_on(&[&one, &other], "3", "0").length() < alone);
}

#[test]
fn what_needs_a_matrix_refuses_a_huge_instance_without_asking_for_a_cost() {
    let instance = Instance::from_fn(1_000_000, |_, _| panic!("asked for a cost")).unwrap();
    for setting in [("algorithm", "zhang"), ("algorithm", "exact"), ("bound", "hk")] {
        let message = refusal(atsp::solve(&instance, &options(&[setting])));
        assert!(message.contains("matrix") && message.contains("\"auto\""), "{message}");
    }
    assert!(
        refusal(atsp::bound(&instance, BoundKind::HeldKarp, &Options::new())).contains("\"ap\"")
    );
}

#[test]
fn nn_and_3opt_need_no_matrix() {
    let instance = Instance::from_fn(10_001, crane(10_001)).unwrap();
    let [nn, three_opt] =
        ["nn", "3opt"].map(|name| solve(&instance, &options(&[("algorithm", name)])));
    assert!(
        three_opt.length() < 0.9 * nn.length() && briefly(&instance).length() < three_opt.length()
    );
}
