//! The judge of a plan at its edges: rounding, large instances, and rules that have no meaning.

use atsp::{Error, Instance, Metric, NEXT_ROUTE, Options, Solution, Vehicle};

const INFINITY: f64 = f64::INFINITY;

/// Every arc costs the same.
fn uniform(n: usize, cost: f64) -> Instance<'static> {
    Instance::from_arcs(n, [], cost).unwrap()
}

fn evaluate(instance: &Instance, plan: &[usize], objective: &str) -> atsp::Result<Solution> {
    atsp::evaluate(instance, plan, Options::new().set("objective", objective)?)
}

fn broken(instance: &Instance, plan: &[usize]) -> Vec<(Option<usize>, f64)> {
    let judged = evaluate(instance, plan, "length").unwrap();
    judged.violations().iter().map(|violation| (violation.city(), violation.amount())).collect()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: atsp::Result<T>, words: &str) {
    let is_named = matches!(&outcome, Err(Error::InvalidArgument(why)) if why.contains(words));
    assert!(is_named, "{outcome:?} does not say \"{words}\"");
}

/// Whether a path that starts at `zero` and takes `step` for each of ten arcs meets `deadline`.
fn is_punctual(zero: f64, step: f64, deadline: f64) -> bool {
    let mut path = uniform(11, step);
    path.set_path(Some(0), None).unwrap();
    path.set_window(0, zero, INFINITY).unwrap().set_window(10, 0.0, deadline).unwrap();
    broken(&path, &Vec::from_iter(0..11)).is_empty()
}

#[test]
fn a_deadline_that_is_met_exactly_is_kept_at_any_magnitude() {
    for exponent in -30..=40 {
        let unit = 10f64.powi(exponent);
        assert!(is_punctual(0.0, 0.1 * unit, unit), "1e{exponent}");
        assert!(is_punctual(0.3 * unit, 0.07 * unit, unit), "1e{exponent}");
        assert!(!is_punctual(0.0, 0.1 * unit, 0.999_999_999 * unit), "1e{exponent}");
    }
}

#[test]
fn a_far_zero_forgives_no_more_than_rounding() {
    let (julian_day, second) = (2_461_400.25, 1.0 / 86_400.0);
    assert!(is_punctual(julian_day, 7.0 * second, julian_day + 70.0 * second));
    assert!(!is_punctual(julian_day, 7.0 * second, julian_day + 69.99 * second));
    assert!(is_punctual(1.7e9, 0.1, 1.7e9 + 1.0));
    assert!(!is_punctual(1.7e9, 0.1, 1.7e9 + 0.9999));
    assert!(is_punctual(9e15, 1.0, 9e15 + 10.0));
    assert!(!is_punctual(9e15, 1.0, 9e15 + 9.0));
}

#[test]
fn a_job_whose_window_holds_no_time_is_left_out() {
    let mut day = uniform(4, 1.0);
    assert_refused(day.set_window(2, 9.0, 5.0), "holds no time");
    day.set_skip_cost(2, 50.0).unwrap().set_window(2, 9.0, 5.0).unwrap();
    day.set_window(3, 0.0, -30.0).unwrap().set_skip_cost(3, 50.0).unwrap();
    assert_eq!(broken(&day, &[0, 1, 3]), [(Some(3), 32.0)]);
    let best = atsp::solve(&day, &Options::new()).unwrap();
    assert_eq!((best.skipped(), best.length()), (&[2, 3][..], 102.0));

    day.add_window(3, 0.0, 9.0).unwrap();
    assert_eq!(broken(&day, &[0, 1, 3]), []);
}

#[test]
fn a_rule_that_says_nothing_leaves_the_depot_free_and_gives_times() {
    let mut tour = uniform(3, 1.0);
    tour.set_skip_cost(0, 0.0).unwrap().set_service_time(1, 0.0).unwrap();
    tour.set_window(1, 0.0, INFINITY).unwrap().set_due(2, 0.0, 0.0).unwrap();
    let best = atsp::solve(&tour, &Options::new()).unwrap();
    assert_eq!((best.tour(), best.start_times()), (&[1, 2][..], Some(&[0.0, 1.0][..])));

    tour.set_service_time(1, 1.0).unwrap();
    assert_eq!(broken(&tour, &[1, 2]), [(Some(0), 1.0)]);
    assert_eq!(atsp::solve(&tour, &Options::new()).unwrap().tour()[0], 0);
}

#[test]
fn a_round_trip_is_timed_from_its_depot_however_it_is_listed() {
    let mut round = uniform(3, 10.0);
    round.set_depot(1).unwrap().set_due(1, 25.0, 2.0).unwrap();
    let judged = evaluate(&round, &[0, 1, 2], "penalty").unwrap();
    assert_eq!(judged.start_times(), Some(&[20.0, 0.0, 10.0][..]));
    assert_eq!((judged.lateness(), judged.length()), (Some(&[0.0, 5.0, 0.0][..]), 10.0));
}

/// A matrix of this size would take 80 GB, and the pairs of the two sets 20 GB.
#[test]
fn large_rules_take_memory_in_proportion_to_what_was_given() {
    let n = 100_000;
    let places = Vec::from_iter((0..n).map(|city| city as f64));
    let road = Instance::from_points(1, &places, None, Metric::Euclidean).unwrap();
    let jobs = Vec::from_iter(1..n);
    let (early, late) = jobs.split_at(n / 2);
    let mut van = Vehicle::new(Some(0), None);
    van.set_costs(&road).unwrap().set_service_times(&vec![1.0; n]).unwrap();
    let mut town = uniform(n, 7.0);
    town.set_travel_times(&uniform(n, 2.0)).unwrap().add_vehicles(&van, n).unwrap();
    town.add_precedences(early, late).unwrap();

    let judged = evaluate(&town.try_clone().unwrap(), &jobs, "duration").unwrap();
    assert_eq!((judged.length(), judged.parts().arcs), (299_998.0, 99_999.0));
    assert_eq!((judged.routes().len(), judged.violations()), (n, &[][..]));
    assert_eq!(broken(&town, &[late, early].concat()).len(), late.len());
}

#[test]
fn a_required_arc_at_an_end_puts_its_job_first_or_last() {
    let mut town = uniform(5, 1.0);
    town.add_vehicles(&Vehicle::new(Some(0), Some(0)), 2).unwrap();
    town.add_vehicles(&Vehicle::new(None, Some(0)), 1).unwrap();
    town.require_arc(0, 1).unwrap().require_arc(0, 2).unwrap().require_arc(3, 0).unwrap();
    assert_eq!(broken(&town, &[1, NEXT_ROUTE, 2, NEXT_ROUTE, 4, 3]), []);
    assert_eq!(
        broken(&town, &[1, 3, 4, NEXT_ROUTE, NEXT_ROUTE, 2]),
        [(Some(0), 1.0), (Some(3), 1.0)]
    );
}

#[test]
fn rules_with_no_meaning_are_refused_by_name() {
    type Change = for<'a> fn(&'a mut Instance<'static>) -> atsp::Result<&'a mut Instance<'static>>;
    let changes: [(Change, &str); 8] = [
        (|it| it.set_depot(2), "no vehicle starts or ends there"),
        (|it| it.require_arc(0, 1), "both are ends"),
        (|it| it.add_group(&[1, 2]), "is in a group"),
        (|it| it.set_skip_cost(1, 5.0), "has a skip cost"),
        (|it| it.set_supply(0, &[1.0]), "has a supply"),
        (|it| it.add_pair(0, 2, &[]), "is in a pair"),
        (|it| it.add_precedences(&[2, 3], &[1]), "is in a precedence"),
        (|it| it.set_due(2, 5.0, 1.0), "does not combine with due dates"),
    ];
    let mut town = uniform(4, 1.0);
    town.add_vehicles(&Vehicle::new(Some(0), Some(1)), 1).unwrap().set_demand(0, &[0.0]).unwrap();
    for (change, words) in changes {
        let mut changed = town.try_clone().unwrap();
        change(&mut changed).unwrap();
        assert_refused(evaluate(&changed, &[2, 3], "duration"), words);
        assert_refused(
            atsp::solve(&changed, Options::new().set("objective", "duration").unwrap()),
            words,
        );
    }
    (0..4).for_each(|city| _ = town.set_skip_cost(city, 5.0).unwrap());
    assert_eq!(evaluate(&town, &[], "duration").unwrap().skipped(), [2, 3]);
}

#[test]
fn a_negative_travel_time_is_refused_unless_its_arc_is_forbidden() {
    let matrix = Instance::from_vec(2, vec![-5, 1, -2, -5]).unwrap();
    let list = Instance::from_arcs(2, [(1, 0, -2.0)], 1.0).unwrap();
    let others = Instance::from_arcs(2, [(0, 1, 1.0)], -2.0).unwrap();
    let function = Instance::from_fn(2, |from, _| if from == 1 { -2.0 } else { 1.0 }).unwrap();
    for mut times in [matrix, list, others, function] {
        let mut town = uniform(2, 1.0);
        assert_refused(town.set_travel_times(&times), "from city 1 to city 0 takes -2");
        times.forbid_arc(1, 0).unwrap();
        town.set_travel_times(&times).unwrap();
        assert_eq!(broken(&town, &[0, 1]), [(Some(1), 1.0)]);
    }
}
