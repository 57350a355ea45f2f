//! A saved instance is the same instance again.

use atsp::{Error, Instance, Metric, NEXT_ROUTE, Options, Vehicle, formats};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::reading::*;

const N: usize = 8;

fn text_of(instance: &Instance) -> String {
    let mut text = Vec::new();
    formats::write_instance(instance, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

/// Over many orders of magnitude, with all their digits.
fn floats(count: usize, seed: u64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..count).map(|_| random.random::<f64>() * 10f64.powi(random.random_range(-9..20))).collect()
}

fn forms() -> Vec<Instance<'static>> {
    let places: Vec<_> = floats(2 * N, 1).iter().map(|it| it % 90.0).collect();
    let large = (0..N * N).map(|at| if at == 5 { i64::MAX } else { (1 << 56) + at as i64 });
    let nodes =
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.24 20.42\n2 39.57 26.15";
    let chains = "TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: ATT\nNODE_COORD_SECTION\n1 0 0\n2 90 0\n\
                  3 0 70\n4 50 50\nFIXED_EDGES_SECTION\n1 2\n3 4\n-1";
    [
        Instance::from_vec(1, vec![0]),
        Instance::from_vec(N, (0..N * N).map(|at| 40 - at as i32).collect()),
        Instance::from_vec(N, large.collect()),
        Instance::from_vec(2, vec![0, i64::from(i32::MAX), -5, 0]),
        Instance::from_vec(70, floats(70 * 70, 2)),
        Instance::from_vec(2, vec![0.0, 9_007_199_254_740_994.0, 5e-324, 0.0]),
        Instance::from_fn(
            N,
            |from, to| if to == from + 2 { f64::INFINITY } else { 0.1 * to as f64 },
        ),
        Instance::from_arcs(N, [(0, 1, 0.3), (5, 2, f64::INFINITY), (5, 0, -1e18)], 7.0),
        Instance::from_arcs(3, [], f64::INFINITY),
        Instance::from_points(2, &places, None, Metric::GreatCircle),
        Instance::from_points(1, &places, Some(&floats(2 * N, 3)), Metric::Manhattan),
        Instance::from_strokes(2, &places, &floats(2 * N, 4), Metric::Chebyshev),
        read(nodes),
        read(chains),
    ]
    .into_iter()
    .map(Result::unwrap)
    .collect()
}

#[test]
fn every_form_keeps_its_costs_exactly() {
    for instance in forms() {
        let (text, n) = (text_of(&instance), instance.size());
        serde_json::from_str::<serde_json::Value>(&text).unwrap();
        let again = read(&text).unwrap_or_else(|error| panic!("{error}: {text}"));
        for (from, to) in (0..n * n).map(|at| (at / n, at % n)) {
            assert_eq!(again.cost(from, to), instance.cost(from, to), "{text}");
        }
        assert_eq!(text_of(&again), text);
    }
}

fn with_all_rules(has_vehicles: bool) -> atsp::Result<Instance<'static>> {
    let table =
        |seed| Instance::from_vec(N, floats(N * N, seed).iter().map(|it| it % 9.0).collect());
    let mut instance = table(5)?;
    let names = ["", " a ", "7", "null", "\"\\\n\u{0}", "e\u{301}😀\u{FEFF}", "7", "..."];
    instance.set_names(names.map(String::from).into())?;
    instance.require_arc(1, 2)?.forbid_arc(3, 4)?.add_precedence(2, 3)?;
    instance.add_precedences(&[1, 2], &[5, 6])?.add_group(&[5, 6])?.set_skip_cost(7, 0.1)?;
    instance.set_window(7, 9.0, 5.0)?.add_window(3, 0.0, 0.7)?.add_window(
        3,
        20.0,
        f64::INFINITY,
    )?;
    instance.set_service_time(2, 1.0 / 3.0)?.set_due(4, -2.5, 3.0)?.add_break(4.0, 6.5, false)?;
    instance.set_travel_times(table(6)?.forbid_arc(6, 5)?)?.set_speed(2.0)?;
    instance.set_demand(1, &[1.0, 0.5])?.set_supply(4, &[0.0, 2.0])?;
    instance.add_pair(1, 3, &[2.0, 0.0])?.add_pair(2, 3, &[])?;
    if !has_vehicles {
        instance.set_path(Some(0), None)?;
        return Ok(instance);
    }
    let mut van = Vehicle::new(Some(0), None);
    van.set_capacity(&[2.5, f64::INFINITY])?.set_shift(1.0, 30.0)?.set_max_length(11.0)?;
    van.set_costs(&table(7)?)?.set_fixed_cost(0.25)?.add_break(8.0, 9.0, true)?;
    instance.add_vehicles(&van, 2)?;
    van.set_allowed(&[])?.set_must_be_used(true)?.set_travel_times(&table(8)?)?;
    instance.add_vehicles(van.set_service_times(&floats(N, 9))?, 1)?;
    Ok(instance)
}

#[test]
fn every_plan_is_judged_as_before() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Xoshiro256PlusPlus::seed_from_u64(0));
    let path = folder.path().join("saved.json");
    for has_vehicles in [false, true] {
        let instance = with_all_rules(has_vehicles).unwrap();
        instance.write_file(&path).unwrap();
        let (again, notes) = Instance::read_file_with(&path, &options("")).unwrap();
        assert_eq!((again.names(), notes.len()), (instance.names(), 0));
        assert_eq!(text_of(&again), text_of(&instance));
        for _ in 0..200 {
            let mut plan: Vec<_> = (usize::from(has_vehicles)..N).collect();
            plan.retain(|_| random.random_bool(0.9));
            plan.extend([NEXT_ROUTE; 2].into_iter().filter(|_| has_vehicles));
            plan.sort_by_cached_key(|_| random.random::<u32>());
            let [one, other] = [&instance, &again].map(|instance| {
                let plan = atsp::evaluate(instance, &plan, &Options::new()).unwrap();
                (plan.parts(), plan.violations().to_vec(), plan.end_times().map(<[f64]>::to_vec))
            });
            assert_eq!(one, other);
        }
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    let nowhere = forms()[0].write_file(folder.path().join("no/such"));
    assert!(matches!(nowhere, Err(Error::Io(cause)) if cause.starts_with("cannot write")));
}

#[test]
fn a_file_that_is_cut_off_or_later_is_refused() {
    let text = text_of(&with_all_rules(true).unwrap());
    let start = text.find("\"version\"").unwrap();
    for length in (start..text.trim_end().len()).step_by(7) {
        assert_refused(&text.as_bytes()[..length], "cut off");
    }
    assert_refused(text.replace("\"version\": 1", "\"version\": 2"), "version 2");
    assert_refused(text.replace("\"speed\"", "\"pace\""), "\"pace\" is unknown");
    assert_refused(
        text.replace("[[1,2]]", "[[1,9]]"),
        "under \"required\", city 9 is out of range",
    );
    assert_refused(text.replace("\"count\": 2", "\"count\": 2000000"), "the limit is");
}

#[test]
fn other_programs_may_reorder_the_keys_and_add_their_own() {
    let text = text_of(&with_all_rules(true).unwrap());
    let moved = text.replacen('{', "{\"host\": {\"labels\": [[1, \"a\"], null]}, ", 1);
    assert_eq!(text_of(&read(moved).unwrap()), text);
}
