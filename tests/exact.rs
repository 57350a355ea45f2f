//! `exact` against published optima and a plain dynamic program.

mod common;

use atsp::{Error, Instance, Options, Solution, solve};
use common::{Seeded, for_each_order, references};

const MISSING: i64 = i64::MAX;

fn exact(instance: &Instance, settings: &[(&str, i64)]) -> atsp::Result<Solution> {
    let mut options = Options::new();
    options.set("algorithm", "exact")?.set("threads", 1)?;
    for &(name, value) in settings {
        options.set(name, value)?;
    }
    solve(instance, &options)
}

#[test]
fn it_proves_the_published_optima() {
    let wanted = ["tsplib/", "flowshop/", "hard/", "applications/", "challenge/crane100"];
    for reference in
        references().iter().filter(|row| wanted.iter().any(|start| row.name.starts_with(start)))
    {
        let solution = exact(&Instance::read_file(&reference.path).unwrap(), &[]).unwrap();
        assert!(solution.is_optimal(), "{}", reference.name);
        let is_right = solution.length() == reference.best
            || !reference.is_optimum && solution.length() < reference.best;
        assert!(is_right, "{}: {}", reference.name, solution.length());
    }
}

fn small_costs(n: usize, kind: usize, random: &mut Seeded) -> Vec<i64> {
    let places: Vec<i64> = (0..2 * n).map(|_| random.below(20) as i64).collect();
    let cost = |at: usize| {
        let (from, to, roll) = (at / n, at % n, random.below(1000) as i64);
        let distance =
            (places[from] - places[to]).abs() + (places[n + from] - places[n + to]).abs();
        match kind % 6 {
            0 => roll % 3,
            1 => 10 * distance + roll % 10 - 300,
            2 => (distance << 44) + roll,
            3 if roll < 550 => MISSING,
            4 => distance / 5,
            _ => distance,
        }
    };
    (0..n * n).map(cost).collect()
}

fn assert_optimum(n: usize, costs: Vec<i64>, optimum: Option<i64>, case: usize) {
    match exact(&Instance::from_vec(n, costs).unwrap(), &[]) {
        Ok(solution) => {
            assert!(solution.is_optimal() && solution.length_i64() == optimum, "case {case}")
        }
        Err(error) => assert!(
            matches!(error, Error::Infeasible(_)) && optimum.is_none(),
            "case {case}: {error}"
        ),
    }
}

#[test]
fn it_equals_brute_force() {
    let mut random = Seeded(1);
    for case in 0..3000 {
        let n = 3 + random.below(5);
        let costs = small_costs(n, case, &mut random);
        let mut lengths = Vec::new();
        for_each_order(n - 1, &mut |order| {
            let city = |at: usize| order.get(at % n).copied().unwrap_or(n - 1);
            let arcs = (0..n)
                .map(|at| Some(costs[city(at) * n + city(at + 1)]).filter(|&cost| cost != MISSING));
            lengths.extend(arcs.sum::<Option<i64>>());
        });
        assert_optimum(n, costs, lengths.into_iter().min(), case);
    }
}

/// These are too large for the library's own dynamic program.
#[test]
fn it_equals_dynamic_programming() {
    let (n, mut random) = (17, Seeded(2));
    for case in 0..48 {
        let costs = small_costs(n, case, &mut random);
        let extend = |length: i64, from: usize, to: usize| match costs[from * n + to] {
            cost if cost == MISSING || length == MISSING => MISSING,
            cost => length + cost,
        };
        let start = n - 1;
        let mut shortest = vec![[MISSING; 17]; 1 << start];
        shortest[0][start] = 0;
        for set in 1..shortest.len() {
            for last in (0..start).filter(|city| set >> city & 1 == 1) {
                let before = shortest[set ^ 1 << last];
                shortest[set][last] =
                    (0..n).map(|from| extend(before[from], from, last)).min().unwrap();
            }
        }
        let optimum =
            (0..start).map(|last| extend(shortest[(1 << start) - 1][last], last, start)).min();
        assert_optimum(n, costs, optimum.filter(|&length| length != MISSING), case);
    }
}

#[test]
fn under_a_budget_it_returns_a_tour_and_a_bound() {
    let instance = atsp::generate("stilt", 300, 1).unwrap();
    let mut options = Options::new();
    options.set("algorithm", "exact").unwrap().set("time_limit", 0.3).unwrap();
    let solution = solve(&instance, &options).unwrap();
    assert_eq!(solution.stop_reason(), atsp::StopReason::TimeLimit);
    assert!(solution.lower_bound() < solution.length());
}

#[test]
fn little_memory_changes_no_answer() {
    let instance = atsp::generate("stilt", 70, 1).unwrap();
    let (ample, scarce) =
        (exact(&instance, &[]).unwrap(), exact(&instance, &[("memory_limit", 1)]).unwrap());
    assert!(ample.is_optimal());
    assert!(scarce.lower_bound() <= ample.length() && ample.length() <= scarce.length());
}
