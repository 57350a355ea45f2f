//! Cases beyond brute force, whose answers are published or can be reasoned out.

use atsp::{Error, Instance, Interrupt, Metric, Options, StopReason};

use crate::common;

#[test]
fn published_optima_are_found_and_proved() {
    let files = [
        ("precedences/ESC47.sop", "length", 1288.0),
        ("precedences/ESC78.sop", "length", 18230.0),
        ("precedences/R.200.100.1.sop", "length", 61.0),
        ("precedences/R.200.1000.60.sop", "length", 71556.0),
        ("windows/rbg125a.tw", "length", 7936.0),
        ("windows/rc_205.3.txt", "length", 825.06),
        ("windows/rc_205.3.txt", "makespan", 950.05),
        ("windows/n100w160.001.txt", "makespan", 868.0),
    ];
    for (file, objective, optimum) in files {
        let Some(path) = common::shared(&format!("data/{file}")) else { return };
        let mut options = Options::new();
        options.set("objective", objective).unwrap().set("algorithm", "exact").unwrap();
        let solution = atsp::solve(&Instance::read_file(path).unwrap(), &options).unwrap();
        assert!(solution.is_optimal() && (solution.length() - optimum).abs() <= 0.005, "{file}");
    }
}

/// Cities on a line, a unit apart.
fn line(n: usize) -> Instance<'static> {
    let places: Vec<f64> = (0..n).map(|city| city as f64).collect();
    Instance::from_points(1, &places, None, Metric::Euclidean).unwrap()
}

#[test]
fn a_plain_round_trip_starts_at_its_depot() {
    for n in [2, 9, 60, 2500] {
        let mut instance = line(n);
        instance.set_depot(n / 2).unwrap();
        let solution =
            atsp::solve(&instance, Options::new().set("iterations", 0).unwrap()).unwrap();
        assert_eq!((solution.tour()[0], solution.tour().len()), (n / 2, n));
    }
}

#[test]
fn a_day_that_is_too_full_gets_the_best_plan_that_fits() {
    let mut day = line(60);
    day.set_window(0, 0.0, 100.0).unwrap();
    for city in 1..60 {
        day.set_service_time(city, 3.0).unwrap();
    }
    assert!(matches!(atsp::solve(&day, &Options::new()), Err(Error::Infeasible(_))));
    for city in 1..60 {
        day.set_skip_cost(city, 50.0).unwrap();
    }
    // Going as far as city k and back takes 2k, and the services 3k.
    let plan = atsp::solve(&day, Options::new().set("iterations", 20).unwrap()).unwrap();
    assert_eq!(plan.skipped(), (21..60).collect::<Vec<_>>());
    assert_eq!(plan.length(), 40.0 + 39.0 * 50.0);
}

#[test]
fn an_interrupt_leaves_a_first_tour_that_keeps_the_precedences() {
    let mut instance = line(300);
    for city in 1..150 {
        instance.add_precedence(300 - city, city).unwrap();
    }
    let interrupt = Interrupt::new();
    interrupt.set();
    let solution = atsp::solve(&instance, Options::new().set_interrupt(&interrupt)).unwrap();
    assert_eq!(solution.stop_reason(), StopReason::Interrupted);
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
}

#[test]
fn stand_ins_for_never_leave_the_other_costs_their_digits() {
    for never in [1e18, 1e300] {
        let cost = |i: usize, j: usize| match (i * 7 + j * 3) % 5 {
            0 => never,
            kind => kind as f64 + ((i * j) % 11) as f64 / 7.0,
        };
        let solve = |is_missing: bool| {
            let coded = move |i, j| Some(cost(i, j)).filter(|&it| !is_missing || it < never);
            let mut instance =
                Instance::from_fn(9, move |i, j| coded(i, j).unwrap_or(f64::INFINITY)).unwrap();
            instance.add_precedence(5, 2).unwrap();
            atsp::solve(&instance, &Options::new()).unwrap()
        };
        let (with, without) = (solve(false), solve(true));
        assert!(with.is_optimal() && (with.length() - without.length()).abs() < 1e-9, "{with:?}");
    }
}
