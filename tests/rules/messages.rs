//! Bad rules are refused, and failure explains itself.

use atsp::{Error, Instance, Options, Result, Vehicle};

/// Every arc takes 10.
fn even(n: usize) -> Instance<'static> {
    Instance::from_vec(n, vec![10; n * n]).unwrap()
}

fn failure(add_rules: impl Fn(&mut Instance) -> Result<()>) -> String {
    let mut instance = even(6);
    add_rules(&mut instance).unwrap();
    match atsp::solve(&instance, &Options::new()) {
        Err(Error::Infeasible(message)) => message.replace("no tour exists: ", ""),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    assert!(matches!(&result, Err(Error::InvalidArgument(it)) if it.contains(words)), "{result:?}");
}

#[test]
fn a_conflict_is_named() {
    assert_eq!(
        failure(|it| it.add_precedence(1, 4)?.add_precedence(4, 2)?.add_precedence(2, 1).map(drop)),
        "the precedences form a cycle: city 1 before city 4 before city 2 before city 1"
    );
    assert_eq!(
        failure(|it| it.set_depot(2)?.add_precedence(3, 2).map(drop)),
        "city 3 must come before city 2, but every tour starts at city 2"
    );
    assert_eq!(
        failure(|it| it.set_window(3, 0.0, 9.5).map(drop)),
        "city 3 cannot be reached before 10, but its window closes at 9.5"
    );
    assert_eq!(
        failure(|it| it.set_window(0, 0.0, 100.0)?.set_window(3, 95.0, 99.0).map(drop)),
        "a tour that keeps the window of city 3 cannot end at city 0 by 100"
    );
    assert_eq!(
        failure(|it| it.set_window(2, 20.0, 25.0)?.set_window(4, 21.0, 26.0).map(drop)),
        "the windows of city 2 and city 4 exclude each other: whichever is first, the other is late"
    );
    assert_eq!(
        failure(|it| {
            it.set_window(2, 50.0, 60.0)?.set_window(4, 0.0, 30.0)?.add_precedence(2, 4).map(drop)
        }),
        "city 2 must come before city 4, which is then late for its window"
    );
    assert_eq!(
        failure(|it| (1..5).try_for_each(|city| it.set_window(city, 0.0, 35.0).map(drop))),
        "every order of the cities misses a window"
    );
}

#[track_caller]
fn assert_names(message: &str, named: &[&str], unnamed: &[&str]) {
    assert!(named.iter().all(|words| message.contains(words)), "{message}");
    assert!(!unnamed.iter().any(|words| message.contains(words)), "{message}");
}

/// With no search at all, on too many cities to try every order.
fn failure_at_once(add_rules: impl Fn(&mut Instance) -> Result<()>) -> String {
    let mut instance = even(40);
    add_rules(&mut instance).unwrap();
    match atsp::solve(&instance, Options::new().set("iterations", 0).unwrap()) {
        Err(Error::Infeasible(message)) => message,
        other => panic!("{other:?}"),
    }
}

fn van(capacity: f64) -> Result<Vehicle> {
    let mut van = Vehicle::new(Some(0), Some(0));
    van.set_capacity(&[capacity])?;
    Ok(van)
}

#[test]
fn an_overload_names_its_interval_and_its_jobs() {
    let message = failure_at_once(|it| {
        for city in [11, 22, 33] {
            it.set_service_time(city, 200.0)?.set_window(city, 1000.0, 1350.0)?;
        }
        it.set_window(17, 0.0, 9000.0).map(drop)
    });
    assert_names(&message, &["11", "22", "33", "1000", "1550", "600"], &["17"]);
}

#[test]
fn a_job_that_fits_no_vehicle_is_named() {
    let too_heavy =
        failure_at_once(|it| it.add_vehicles(&van(50.0)?, 3)?.set_demand(17, &[60.0]).map(drop));
    assert_names(&too_heavy, &["city 17", "vehicle"], &[]);
    let allowed_to_none = failure_at_once(|it| {
        let others: Vec<usize> = (1..40).filter(|&city| city != 17).collect();
        it.add_vehicles(van(50.0)?.set_allowed(&others)?, 3).map(drop)
    });
    assert_names(&allowed_to_none, &["city 17", "vehicle"], &[]);
    let after_the_shift = failure_at_once(|it| {
        it.add_vehicles(van(50.0)?.set_shift(0.0, 500.0)?, 3)?
            .set_window(17, 600.0, 700.0)
            .map(drop)
    });
    assert_names(&after_the_shift, &["city 17"], &[]);
}

#[test]
fn a_load_beyond_the_fleet_is_named() {
    let message = failure_at_once(|it| {
        it.add_vehicles(&van(50.0)?, 3)?;
        (1..40).try_for_each(|city| it.set_demand(city, &[4.0]).map(drop))
    });
    assert_names(&message, &["156", "150"], &[]);
}

#[test]
fn the_heuristics_of_the_study_refuse_by_name() {
    type AddRule = fn(&mut Instance) -> Result<()>;
    let rules: [(&str, AddRule); 3] = [
        ("vehicle", |it| it.add_vehicles(&van(9.0)?, 2).map(drop)),
        ("due date", |it| it.set_due(2, 5.0, 1.0).map(drop)),
        ("pair", |it| it.add_pair(3, 2, &[]).map(drop)),
    ];
    for (rule, add_rule) in rules {
        for algorithm in ["nn", "patch", "zhang", "kp"] {
            let (mut instance, mut options) = (even(6), Options::new());
            add_rule(&mut instance).unwrap();
            options.set("algorithm", algorithm).unwrap();
            assert_refused(atsp::solve(&instance, &options), algorithm);
            assert_refused(atsp::solve(&instance, &options), rule);
        }
    }
}

#[test]
fn a_duration_with_due_dates_is_refused() {
    let (mut instance, mut options) = (even(6), Options::new());
    instance.set_due(2, 5.0, 1.0).unwrap();
    assert_refused(atsp::solve(&instance, options.set("objective", "duration").unwrap()), "due");
}

#[test]
fn a_search_that_is_cut_short_names_the_late_cities() {
    let mut instance = even(30);
    for city in 1..30 {
        instance.set_window(city, 0.0, 285.0).unwrap();
    }
    let result = atsp::solve(&instance, Options::new().set("iterations", 0).unwrap());
    let Err(Error::NoTourFound(message)) = result else { panic!("{result:?}") };
    assert!(message.contains("one may exist. The best attempt is late at city "), "{message}");
    assert_eq!(message.matches("city").count(), 1, "{message}");
}

#[test]
fn bad_rules_are_refused_and_change_nothing() {
    let mut instance = even(4);
    assert_refused(instance.add_precedence(1, 4), "city 4 is out of range");
    assert_refused(instance.add_precedence(1, 1), "city 1 cannot come before itself");
    assert_refused(instance.set_window(1, 5.0, 4.0), "city 1, from 5 to 4, holds no time");
    assert_refused(instance.set_window(1, f64::NAN, 4.0), "holds no time");
    assert_refused(instance.set_service_time(2, -1.0), "service time of city 2");
    assert_refused(instance.set_skip_cost(2, f64::NAN), "skip cost of city 2 is NaN");
    assert_refused(instance.set_travel_times(&even(5)), "for 5 cities, but the instance has 4");
    let backwards = Instance::from_vec(4, vec![-1; 16]).unwrap();
    assert_refused(instance.set_travel_times(&backwards), "city 0 to city 1 takes -1");
    assert_refused(instance.add_group(&[]), "at least one city");
    assert_refused(instance.add_group(&[1, 2, 1]), "city 1 is twice in one group");
    let solution = atsp::solve(&instance, &Options::new()).unwrap();
    assert_eq!((solution.length(), solution.start_times()), (40.0, None));

    instance.add_group(&[1, 2]).unwrap().set_depot(3).unwrap();
    assert_refused(instance.add_group(&[0, 2]), "city 2 is in two groups");
    assert_refused(instance.set_path(None, None), "a path has no depot");
    assert_refused(even(4).set_path(None, None).unwrap().set_depot(1), "a path has no depot");
}

#[test]
fn what_cannot_be_solved_is_refused_by_name() {
    let mut instance = even(5);
    instance.add_precedence(2, 1).unwrap();
    let mut options = Options::new();
    options.set("algorithm", "zhang").unwrap();
    assert_refused(atsp::solve(&instance, &options), "\"zhang\" cannot keep precedences");
    options.set("objective", "makespan").unwrap();
    assert_refused(atsp::solve(&even(5), &options), "\"zhang\" cannot minimise the makespan");
    assert_refused(atsp::solve(&instance, Options::new().add_partial_tour(&[1, 1])), "repeats");
}

#[test]
fn a_check_names_the_first_broken_rule() {
    let mut instance = even(4);
    instance.add_precedence(2, 1).unwrap().set_window(3, 0.0, 25.0).unwrap();
    assert_refused(instance.tour_length(&[0, 3, 1, 2]), "city 2 must come before city 1");
    assert_refused(
        instance.tour_length(&[0, 2, 1, 3]),
        "city 3 at 30, but its window closes at 25",
    );
    instance.set_window(0, 0.0, 35.0).unwrap();
    assert_refused(instance.tour_length(&[0, 3, 2, 1]), "back at city 0 at 40");
}
