//! A few choices among many cities, which start from the plain solve.

use atsp::{Instance, Metric, Solution};

use crate::common::Seeded;
use crate::{has_phase, options, scattered};

#[derive(Debug, Clone, Copy)]
enum Form {
    RandomMatrix,
    DistanceMatrix,
    Points,
    Function,
}

const FORMS: [Form; 4] = [Form::RandomMatrix, Form::DistanceMatrix, Form::Points, Form::Function];

/// The costs among some of the cities, of which the last lies far off.
fn instance(form: Form, seed: u64, cities: &[usize], all: usize) -> Instance<'static> {
    let random = &mut Seeded(seed);
    let mut places = scattered(random, 2 * all, 10_000);
    places[2 * all - 1] += 30_000.0;
    let places: Vec<f64> =
        cities.iter().flat_map(|&at| [places[2 * at], places[2 * at + 1]]).collect();
    let (n, points) = (cities.len(), places.clone());
    let distance = move |i: usize, j: usize| {
        (places[2 * i] - places[2 * j]).abs() + (places[2 * i + 1] - places[2 * j + 1]).abs()
    };
    let arcs = (0..n * n).map(|cell| (cell / n, cell % n));
    let any = |(i, j): (usize, usize)| {
        Seeded(seed << 32 | (cities[i] * all + cities[j]) as u64).below(1 << 20)
    };
    match form {
        Form::RandomMatrix => Instance::from_vec(n, arcs.map(|arc| any(arc) as i32).collect()),
        Form::DistanceMatrix => Instance::from_vec(n, arcs.map(|(i, j)| distance(i, j)).collect()),
        Form::Points => Instance::from_points(2, &points, None, Metric::Manhattan),
        Form::Function => Instance::from_fn(n, distance),
    }
    .unwrap()
}

fn solve(instance: &Instance) -> Solution {
    atsp::solve(instance, &options(&[])).unwrap()
}

/// The plain solver, given each choice in turn, is the oracle.
#[test]
fn the_tour_and_the_bound_are_near_the_best_of_all_choices() {
    const N: usize = 310;
    for (seed, form) in (0..).zip(FORMS) {
        let without = |omitted: &[usize]| {
            let cities: Vec<usize> = (0..N).filter(|city| !omitted.contains(city)).collect();
            let mut plain = instance(form, seed, &cities, N);
            plain.set_path(Some(0), None).unwrap();
            plain
        };
        let skip_cost = [500.0, 1e7][seed as usize / 2];
        let choices =
            [(&[5][..], 0.0), (&[9], 0.0), (&[5, N - 1], skip_cost), (&[9, N - 1], skip_cost)];
        let plain = choices.map(|(omitted, paid)| (solve(&without(omitted)), paid));
        let best = plain.iter().map(|(plain, paid)| plain.length() + paid).fold(f64::MAX, f64::min);

        let mut open = without(&[]);
        open.add_group(&[5, 9]).unwrap().set_skip_cost(N - 1, skip_cost).unwrap();
        let solution = solve(&open);
        assert!(has_phase(&solution, "choices"), "{form:?}");
        assert!(solution.length() <= 1.005 * best, "{form:?}: {} for {best}", solution.length());
        assert!(solution.lower_bound() <= best, "{form:?}: {} for {best}", solution.lower_bound());
        assert!(solution.gap() <= plain[0].0.gap() + 0.02, "{form:?}: {}", solution.gap());
    }
}

#[test]
fn a_dear_skip_cost_leaves_the_proof() {
    let mut open = instance(Form::RandomMatrix, 1, &Vec::from_iter(0..400), 400);
    let plain = solve(&open);
    let solution = solve(open.set_skip_cost(7, 1e8).unwrap());
    assert!(plain.is_optimal() && solution.is_optimal());
    assert_eq!(solution.length(), plain.length());
}

/// One iteration is too little for the search on the matrix to mend a wrong bound or proof.
#[test]
fn no_bound_is_above_the_optimum() {
    for seed in crate::small::seeds(12, 200) {
        let (random, form) = (&mut Seeded(seed), FORMS[seed as usize % 4]);
        let mut open = instance(form, seed, &Vec::from_iter(0..64), 64);
        open.add_group(&[1, 2 + random.below(60)]).unwrap();
        for _ in 0..3 {
            let cost = [-100.0, 300.0, 3000.0, 1e5][random.below(4)];
            open.set_skip_cost(random.below(64), cost).unwrap();
        }
        if random.below(2) == 0 {
            open.set_path(None, Some(0).filter(|_| random.below(2) == 0)).unwrap();
        }
        let best = atsp::solve(&open, &options(&[("algorithm", "eax")])).unwrap().length();
        for settings in [("iterations", "1"), ("target_gap", "0.2")] {
            let solution = atsp::solve(&open, &options(&[settings])).unwrap();
            assert!(solution.lower_bound() <= best, "seed {seed}: {solution:?}, but {best} exists");
        }
    }
}
