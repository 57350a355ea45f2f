//! Lengths, bounds, proofs and claims that there is no tour, against the true optimum.

use atsp::{BoundKind, Error, Options, Solution};

use crate::case::{Case, shuffled};
use crate::common::Seeded;
use crate::options;

/// So many cases, or `ATSP_CASES` divided by `dearer`.
pub fn seeds(usual: u64, dearer: u64) -> std::ops::Range<u64> {
    0..std::env::var("ATSP_CASES").map_or(usual, |count| count.parse::<u64>().unwrap() / dearer)
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-7 * (1.0 + other.abs())
}

/// Checks all that holds of any solve, given the optimum or any length above it. Returns the solution if there is one.
fn check(case: &Case, optimum: f64, options: &Options, seed: u64) -> Option<Solution> {
    let solution = match atsp::solve(&case.instance(), options) {
        Ok(solution) => solution,
        Err(Error::NoTourFound(_)) => return None,
        Err(Error::Infeasible(_)) if optimum == f64::INFINITY => return None,
        Err(error) => panic!("seed {seed}: {error}, but the optimum is {optimum}"),
    };
    let (tour, length, bound) = (solution.tour(), solution.length(), solution.lower_bound());
    assert!(is_near(case.length(tour), length), "seed {seed}: {tour:?} is not {length} long");
    assert_eq!(solution.skipped(), case.skipped(tour), "seed {seed}");
    assert_eq!(tour[0], case.first_city(tour), "seed {seed}");
    assert!(bound <= optimum + 1e-12 * (1.0 + optimum.abs()), "seed {seed}: {bound} > {optimum}");
    let is_best = length <= optimum || is_near(length, optimum);
    assert!(is_best || !solution.is_optimal(), "seed {seed}: a false proof");
    Some(solution)
}

fn check_solved(case: &Case, optimum: f64, options: &Options, seed: u64) -> Option<Solution> {
    let solution = check(case, optimum, options, seed);
    if optimum == f64::INFINITY {
        let outcome = atsp::solve(&case.instance(), options);
        assert!(matches!(outcome, Err(Error::Infeasible(_))), "seed {seed}: {outcome:?}");
        return None;
    }
    let solution = solution.unwrap_or_else(|| panic!("seed {seed}: no tour"));
    assert!(is_near(solution.length(), optimum), "seed {seed}: {solution:?}, not {optimum}");
    assert!(solution.is_optimal() || !case.is_whole(), "seed {seed}: no proof");
    Some(solution)
}

fn check_bounds(case: &Case, optimum: f64, seed: u64) {
    for kind in [BoundKind::Assignment, BoundKind::HeldKarp] {
        match atsp::bound(&case.instance(), kind, &Options::new()) {
            Ok(bound) => assert!(
                bound <= optimum + 1e-12 * (1.0 + optimum.abs()),
                "seed {seed}: {kind:?} gives {bound}, above {optimum}"
            ),
            Err(error) => assert!(optimum == f64::INFINITY, "seed {seed}: {error}"),
        }
    }
}

#[test]
fn brute_force_agrees() {
    let mut solved = 0;
    for seed in seeds(2000, 1) {
        let random = &mut Seeded(seed);
        let count = 1 + random.below(6);
        let case = Case::random(random, count, if count > 4 { 2 } else { 3 });
        if !case.has_choices() {
            continue;
        }
        let optimum = case.brute_force();
        solved += usize::from(check_solved(&case, optimum, &options(&[]), seed).is_some());
        check_bounds(&case, optimum, seed);
        if seed % 4 == 0 {
            check(&case, optimum, &options(&[("algorithm", "eax"), ("population", "4")]), seed);
        }
    }
    assert!(solved > seeds(2000, 1).count() / 2);
}

#[test]
fn costs_of_all_magnitudes_mix() {
    let mut solved = 0;
    for seed in seeds(1000, 2) {
        let random = &mut Seeded(seed);
        let count = 2 + random.below(5);
        let case = Case::random(random, count, if count > 4 { 2 } else { 3 }).magnified(random);
        let optimum = case.brute_force();
        if case.has_choices() && optimum < 1e29 {
            let solution = check(&case, optimum, &options(&[]), seed).expect("a tour");
            let excess = solution.length() - optimum;
            assert!(excess <= 1e-9 * optimum, "seed {seed}: {solution:?}, not {optimum}");
            check_bounds(&case, optimum, seed);
            solved += 1;
        }
    }
    assert!(solved > seeds(1000, 2).count() / 2);
}

#[test]
fn branch_and_cut_agrees_with_a_table() {
    let mut reached = 0;
    for seed in seeds(80, 20) {
        let random = &mut Seeded(seed);
        let case = Case::random(random, 14, 4).without_required_arcs();
        if !case.has_choices() {
            continue;
        }
        let optimum = case.by_sets();
        // A weak search leaves the proof some tours to find, and the library's table has no room.
        let exact = options(&[("algorithm", "exact"), ("population", "2"), ("memory_limit", "1")]);
        let solution = check_solved(&case, optimum, &exact, seed);
        let phases = solution.iter().flat_map(Solution::phases);
        reached += usize::from(phases.into_iter().any(|phase| phase.name == "branch and cut"));
        check_bounds(&case, optimum, seed);
    }
    assert!(reached > seeds(80, 20).count() / 3);
}

#[test]
fn a_start_tour_is_never_lost_and_any_list_is_a_hint() {
    for seed in seeds(60, 100) {
        let random = &mut Seeded(seed);
        let case = Case::random(random, 25, 3);
        let Ok(best) = atsp::solve(&case.instance(), &options(&[("iterations", "8")])) else {
            continue;
        };
        if !case.has_choices() {
            continue;
        }
        let mut hurried = options(&[("iterations", ["0", "1"][random.below(2)]), ("seed", "1")]);
        hurried.add_start_tour(&shuffled(random, case.n)).add_start_tour(best.tour());
        hurried.add_partial_tour(&shuffled(random, case.n)[..case.n / 3]);
        let again = check(&case, best.length(), &hurried, seed).map(|again| again.length());
        assert!(again.is_some_and(|length| length <= best.length()), "seed {seed}");
    }
}
