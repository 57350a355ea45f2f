//! Costs that are mostly the same, against brute force and the general solver.

mod common;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Mutex;

use atsp::{BoundKind, Error, Instance, Options, Solution, StopReason, bound, solve};
use common::{Seeded, for_each_order};

/// What each arc saves. A negative saving makes it dearer than the others.
type Savings = BTreeMap<(usize, usize), f64>;

#[derive(Debug)]
struct Case {
    n: usize,
    savings: Savings,
    other: f64,
    path: Option<(Option<usize>, Option<usize>)>,
}

impl Case {
    fn function(n: usize, savings: Savings) -> Self {
        Self { n, savings, other: 0.0, path: Some((Some(0), None)) }
    }

    /// With any ends, and any cost for the other arcs.
    fn any(n: usize, savings: Savings, random: &mut Seeded) -> Self {
        let (first, last) = (Some(random.below(n - 1)), Some(n - 1));
        let paths = [
            None,
            Some((None, None)),
            Some((first, None)),
            Some((None, last)),
            Some((first, last)),
        ];
        Self {
            n,
            savings,
            other: [0.0, 1000.0, -7.0][random.below(3)],
            path: paths[random.below(5)],
        }
    }

    fn list(&self) -> Instance<'static> {
        let arcs = self.savings.iter().map(|(&(from, to), saving)| (from, to, self.other - saving));
        self.with_ends(Instance::from_arcs(self.n, arcs, self.other).unwrap())
    }

    /// With a further cost for leaving each city, and one for entering it.
    fn matrix(
        &self,
        leaving: impl Fn(usize) -> f64,
        entering: impl Fn(usize) -> f64,
    ) -> Instance<'static> {
        let cost = |at| {
            let (from, to) = (at / self.n, at % self.n);
            self.other - self.savings.get(&(from, to)).unwrap_or(&0.0)
                + leaving(from)
                + entering(to)
        };
        self.with_ends(
            Instance::from_vec(self.n, (0..self.n * self.n).map(cost).collect()).unwrap(),
        )
    }

    fn with_ends(&self, mut instance: Instance<'static>) -> Instance<'static> {
        if let Some((first, last)) = self.path {
            instance.set_path(first, last).unwrap();
        }
        instance
    }

    /// The length of Pettis and Hansen's layout of a function.
    fn greedy_length(&self) -> f64 {
        let mut jumps: Vec<_> = self.savings.iter().collect();
        jumps.sort_by(|one, other| other.1.total_cmp(one.1));
        let mut chains: Vec<Vec<usize>> = (0..self.n).map(|block| vec![block]).collect();
        let mut length = 0.0;
        for (&(from, to), saving) in jumps.into_iter().filter(|jump| jump.0.1 != 0) {
            let before = chains.iter().position(|chain| chain.last() == Some(&from));
            let after = chains.iter().position(|chain| chain.first() == Some(&to));
            if let Some((before, after)) = before.zip(after).filter(|pair| pair.0 != pair.1) {
                let moved = std::mem::take(&mut chains[after]);
                chains[before].extend(moved);
                length -= saving;
            }
        }
        length
    }
}

/// Arcs between near cities, which make many short loops, one within another.
fn loops(n: usize, arcs: usize, top: usize, random: &mut Seeded) -> Savings {
    let arc = |_| {
        let from = random.below(n);
        ((from, (from + n + random.below(6) - 2) % n), 1.0 + random.below(top) as f64)
    };
    (0..arcs).map(arc).filter(|((from, to), _)| from != to).collect()
}

/// A plant whose changeovers are cheap only within a family.
fn families(n: usize, size: usize, random: &mut Seeded) -> Savings {
    let family: Vec<_> = (0..n).map(|_| random.below(n / size)).collect();
    let pairs = (0..n * n).map(|at| (at / n, at % n));
    let related = pairs.filter(|&(from, to)| from != to && family[from] == family[to]);
    related.map(|arc| (arc, 40.0 + random.below(50) as f64)).collect()
}

/// How far each read of a text overlaps the next, where that is by three letters or more.
fn overlaps(n: usize, random: &mut Seeded) -> Savings {
    const READ: usize = 12;
    let text: Vec<_> = (0..4 * n + READ).map(|_| random.below(4)).collect();
    let reads: Vec<_> = (0..n).map(|_| &text[random.below(4 * n)..][..READ]).collect();
    let overlap = |(from, to): (usize, usize)| {
        let length = (3..READ).rfind(|&length| reads[from].ends_with(&reads[to][..length]))?;
        (from != to).then_some(((from, to), length as f64))
    };
    (0..n * n).map(|at| (at / n, at % n)).filter_map(overlap).collect()
}

fn options(settings: &[(&str, f64)]) -> Options<'static> {
    let mut options = Options::new();
    options.set("threads", 1).unwrap();
    for &(name, value) in settings {
        options.set(name, value).unwrap();
    }
    options
}

fn phases(solution: &Solution) -> Vec<&'static str> {
    solution.phases().iter().map(|phase| phase.name).collect()
}

/// A bound that is asked for beside a target keeps a solve in the general schedule.
fn general_optimum(instance: &Instance) -> f64 {
    let mut options = options(&[("target_length", -1e18)]);
    options.set("bound", "ap").unwrap().set("algorithm", "exact").unwrap();
    let solution = solve(instance, &options).unwrap();
    assert!(solution.is_optimal() && !phases(&solution).contains(&"cover by paths"));
    solution.length()
}

#[test]
fn small_lists_agree_with_brute_force() {
    let mut random = Seeded(1);
    for round in 0..1500 {
        let n = 3 + random.below(5);
        let mut savings = loops(n, random.below(3 * n), [1, 3, 1000][round % 3], &mut random);
        for saving in savings.values_mut() {
            *saving *= match (round % 7, random.below(5)) {
                (0, _) => std::f64::consts::PI,
                (1, _) => 0.25,
                (2, 0) => -1.0,
                (3, 0) => f64::NEG_INFINITY,
                _ => 1.0,
            };
        }
        let case = Case::any(n, savings, &mut random);
        let mut instance = case.list();
        match round % 11 {
            0 => drop(instance.require_arc(1, 2).unwrap()),
            1 => drop(instance.forbid_arc(1, 2).unwrap()),
            _ => {}
        }
        let mut best = f64::INFINITY;
        for_each_order(n, &mut |order| {
            best = instance.tour_length(order).map_or(best, |length| best.min(length.to_f64()));
        });
        let solution = match solve(&instance, &options(&[])) {
            Err(Error::Infeasible(_)) if best == f64::INFINITY => continue,
            solution => solution.unwrap(),
        };
        assert!((solution.length() - best).abs() < 1e-9, "{case:?}");
        assert!(solution.is_optimal() || best.abs() < 1e-9, "{case:?}");
        assert!(
            bound(&instance, BoundKind::Assignment, &options(&[])).unwrap() <= best,
            "{case:?}"
        );
        if let Ok(first) = solve(&instance, &options(&[("work_limit", 0.0)])) {
            assert!(first.lower_bound() <= best + 1e-9, "{case:?}");
        }
    }
}

#[test]
fn larger_lists_and_their_matrices_agree_with_the_general_solver() {
    let mut random = Seeded(2);
    let (mut lists, mut matrices) = (0, 0);
    for round in 0..200 {
        let n = 30 + random.below(30);
        let savings = match round % 5 {
            0 => families(n, 5, &mut random),
            1 => overlaps(n, &mut random),
            kind => loops(n, kind * n, [2, 1000][round % 2], &mut random),
        };
        let case = Case::any(n, savings, &mut random);
        let matrix = case.matrix(|_| 0.0, |_| 0.0);
        let best = general_optimum(&matrix);
        for (instance, count) in [(&case.list(), &mut lists), (&matrix, &mut matrices)] {
            let solution = solve(instance, &options(&[])).unwrap();
            assert!(solution.is_optimal() && solution.length() == best, "{case:?}");
            *count += usize::from(phases(&solution).contains(&"cover by paths"));
            let hurried =
                solve(instance, &options(&[("work_limit", 1e-6 * round as f64)])).unwrap();
            assert!(hurried.lower_bound() <= best, "{case:?}");
        }
    }
    assert!(lists > 180 && matrices > 170, "{lists} {matrices}");
}

#[test]
fn a_matrix_may_add_a_cost_for_each_row_and_column() {
    let mut random = Seeded(3);
    for _ in 0..20 {
        let case = Case::function(80, loops(80, 160, 1000, &mut random));
        let matrix = case.matrix(|from| (from * 37 % 101) as f64, |to| (to * 53 % 89) as f64);
        let solution = solve(&matrix, &options(&[])).unwrap();
        assert_eq!(phases(&solution)[0], "greedy tour");
        assert!(solution.is_optimal() && solution.length() == general_optimum(&matrix));
    }
}

#[test]
fn the_first_tour_is_at_least_greedy() {
    let mut random = Seeded(4);
    for n in 14..100 {
        let case = Case::function(n, loops(n, 2 * n, 1 << 30, &mut random));
        for instance in [case.list(), case.matrix(|_| 0.0, |_| 0.0)] {
            let first = solve(&instance, &options(&[("work_limit", 0.0)])).unwrap();
            assert!(first.length() <= case.greedy_length(), "{case:?}");
            assert!(matches!(first.stop_reason(), StopReason::WorkLimit | StopReason::Optimal));
        }
    }
}

#[test]
fn a_large_function_is_proved_with_no_matrix() {
    let n = 50_000;
    let case = Case::function(n, loops(n, 3 * n / 2, 1000, &mut Seeded(5)));
    let solution = solve(&case.list(), &options(&[])).unwrap();
    assert!(solution.is_optimal());
    assert_eq!(phases(&solution), ["coding", "greedy tour", "cover by paths"]);
}

#[test]
fn two_huge_counts_that_nearly_tie_do_not_hide_the_others() {
    let n = 3000;
    let mut savings = loops(n, n, 1000, &mut Seeded(11));
    let usual = solve(&Case::function(n, savings.clone()).list(), &options(&[])).unwrap();
    for huge in [1e12, 1e12 + 1.0 / 3.0] {
        savings.extend([((n, n + 1), huge), ((n + 1, n + 2), huge - 1.0)]);
        let solution =
            solve(&Case::function(n + 3, savings.clone()).list(), &options(&[])).unwrap();
        assert!((solution.length() - (usual.length() + 1.0 - 2.0 * huge)).abs() < 0.01);
    }
}

#[test]
fn each_family_of_a_plant_is_solved_on_its_own() {
    let case = Case::function(600, families(600, 20, &mut Seeded(6)));
    let solution = solve(&case.list(), &options(&[])).unwrap();
    assert!(solution.is_optimal());
    assert!(phases(&solution).contains(&"assignment") && !phases(&solution).contains(&"matrix"));
}

#[test]
fn families_of_equal_changeovers_need_no_search() {
    let savings = families(300, 30, &mut Seeded(10)).into_keys().map(|arc| (arc, 25.0));
    let solution = solve(&Case::function(300, savings.collect()).list(), &options(&[])).unwrap();
    assert_eq!((solution.length(), solution.is_optimal()), (-25.0 * 290.0, true));
    assert_eq!(phases(&solution).last(), Some(&"cover by paths"));
}

#[test]
fn what_the_tree_cannot_finish_goes_on_in_the_general_schedule() {
    let mut random = Seeded(7);
    let calls =
        (0..400).map(|_| (random.below(120), random.below(120), 1.0 + random.below(1000) as f64));
    let both_ways =
        calls.flat_map(|(one, other, count)| [((one, other), count), ((other, one), count)]);
    let instance =
        Case::function(120, both_ways.filter(|(arc, _)| arc.0 != arc.1).collect()).list();
    let solution = solve(&instance, &options(&[])).unwrap();
    assert!(phases(&solution).contains(&"cover by paths") && phases(&solution).contains(&"matrix"));
    let best = general_optimum(&instance);
    assert!(solution.lower_bound() <= best && solution.length() <= 0.998 * best);
}

#[test]
fn start_tours_targets_and_callbacks_hold() {
    let case = Case::function(300, loops(300, 700, 1000, &mut Seeded(8)));
    for instance in [case.list(), case.matrix(|_| 0.0, |_| 0.0)] {
        let seen = Mutex::new(Vec::new());
        let mut watched = Options::new();
        watched.on_tour(|_, length| {
            seen.lock().unwrap().push(length);
            ControlFlow::Continue(())
        });
        let best = solve(&instance, &watched).unwrap();
        let seen = seen.lock().unwrap().clone();
        assert!(seen.len() > 1 && seen.last() == Some(&best.length()));

        let mut started = options(&[("work_limit", 0.0)]);
        started.set_start_tour(best.tour());
        assert_eq!(solve(&instance, &started).unwrap().length(), best.length());

        let content = solve(&instance, &options(&[("target_length", seen[0])])).unwrap();
        assert_eq!((content.length(), content.stop_reason()), (seen[0], StopReason::TargetLength));

        let mut impatient = Options::new();
        impatient.on_tour(|_, _| ControlFlow::Break(()));
        let stopped = solve(&instance, &impatient).unwrap();
        assert_eq!((stopped.length(), stopped.stop_reason()), (seen[0], StopReason::Callback));
    }
}

#[test]
fn the_assignment_bound_of_a_list_is_that_of_its_matrix() {
    let mut random = Seeded(9);
    for n in (5..300).step_by(7) {
        let case = Case::any(n, loops(n, 2 * n, 20, &mut random), &mut random);
        let of = |instance| bound(&instance, BoundKind::Assignment, &options(&[])).unwrap();
        assert_eq!(of(case.list()), of(case.matrix(|_| 0.0, |_| 0.0)), "{case:?}");
    }
}

#[test]
fn the_functions_of_sqlite_are_all_proved() {
    let Some(file) = common::shared("data/layouts/sqlite-blocks.txt") else { return };
    for line in std::fs::read_to_string(file).unwrap().lines() {
        let numbers: Vec<usize> =
            line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        let jumps = numbers[2..].chunks(3).map(|jump| ((jump[0], jump[1]), jump[2] as f64));
        let case = Case::function(numbers[0], jumps.collect());
        let solution = solve(&case.list(), &options(&[])).unwrap();
        assert!(solution.is_optimal() && solution.length() <= case.greedy_length(), "{line}");
        if case.n <= 40 {
            assert_eq!(solution.length(), general_optimum(&case.list()), "{line}");
        }
    }
}
