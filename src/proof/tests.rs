//! Each search on its own, with no tour to start from, against dynamic programming.

use super::*;
use crate::base::Random;
use crate::base::vector::VectorUnit;
use crate::bounds::Assignment;
use crate::problem::{Dense, LONGEST};
use crate::{Cost, Options};

/// Costs of many kinds, most of them with a fractional linear program.
fn random_costs(n: usize, kind: usize, random: &mut Random) -> Dense<'static, i64> {
    let huge = LONGEST / 16 / n as Cost;
    let points: Vec<[Cost; 2]> =
        (0..n).map(|_| [random.below(30) as Cost, random.below(30) as Cost]).collect();
    let cost = |tail: u32, head: u32| {
        let ([x, y], [to_x, to_y]) = (points[tail as usize], points[head as usize]);
        let (distance, noise) =
            ((x - to_x).abs().max(2 * (to_y - y)).max(y - to_y), random.below(1000) as Cost);
        // The arcs of a few cycles are cheap, which invites half-integral solutions.
        let is_near = [1, 2, n - 1, n / 2].contains(&((head as usize + n - tail as usize) % n));
        match kind % 9 {
            0 => noise % 3,
            1 => noise,
            2 => distance,
            3 => distance * (huge / 64) + noise,
            4 => (distance / 8) * (huge / 8),
            5 if noise < 700 => huge,
            6 => (noise % 3) * huge + distance,
            7 if !is_near => 3000 + noise,
            8 => random.below(huge as usize) as Cost,
            _ => 20 * distance + noise / 8,
        }
    };
    Dense::from_fn(n, VectorUnit::widest(), cost).unwrap()
}

/// Symmetric but for a `p(head) - p(tail)`.
fn mirrored(costs: &impl Costs) -> Dense<'static, i64> {
    Dense::from_fn(costs.size(), VectorUnit::widest(), |tail, head| {
        costs.cost(tail.min(head), tail.max(head)) + 200 + Cost::from(head) - Cost::from(tail)
    })
    .unwrap()
}

/// The tour found, with pauses after every `slice` of work, and its length.
fn branch_and_cut(costs: &impl Costs, slice: u64) -> (Vec<u32>, Cost) {
    Run::for_test(&Options::new(), |run| {
        let assignment = Assignment::solve(costs, run.clock()).unwrap();
        let mut search =
            BranchAndCut::new(HeldKarp::new(costs, &assignment, None, run.clock()).unwrap());
        while !run.is_proved() {
            assert!(!search.has_given_up());
            search.advance(costs, run, slice).unwrap();
        }
        assert_eq!(run.bound(), run.length());
        (run.best().unwrap().to_vec(), run.length())
    })
}

/// The bound and the length that it ends with.
fn assignment_search(costs: &impl Costs) -> [Cost; 2] {
    Run::for_test(&Options::new(), |run| {
        branch_and_bound(costs, &Assignment::solve(costs, run.clock()).unwrap(), run);
        assert!(run.best().is_none_or(|tour| tour::length(costs, tour) == run.length()));
        [run.bound(), run.length()]
    })
}

/// The bound and the length that the search on a tableau ends with, from the order of the numbers.
fn small_search(costs: &impl Costs) -> [Cost; 2] {
    Run::for_test(&Options::new(), |run| {
        let by_number: Vec<_> = costs.cities().collect();
        run.offer(&by_number, tour::length(costs, &by_number));
        let assignment = Assignment::solve(costs, run.clock()).unwrap();
        run.raise_bound(assignment.bound);
        solve_small(costs, &assignment, true, u64::MAX, run).unwrap();
        assert_eq!(tour::length(costs, run.best().unwrap()), run.length());
        [run.bound(), run.length()]
    })
}

/// Half of the cases are made symmetric, but for a `p(head) - p(tail)`.
#[test]
fn the_search_on_a_tableau_agrees_with_the_other_two() {
    let (mut random, mut proved) = (Random::new(4), [0; 9]);
    for case in 0..3600 {
        let n = 3 + random.below([120, 45, 45].get(case % 100).copied().unwrap_or(11));
        let given = random_costs(n, case, &mut random);
        let costs = if case % 2 == 0 { mirrored(&given) } else { given };
        let optimum = match n {
            ..=TINY => tour::length(
                &costs,
                &dynamic_programming::optimal_tour(&costs, VectorUnit::widest()),
            ),
            _ if n <= 48 => branch_and_cut(&costs, u64::MAX).1,
            _ => small_search(
                &Dense::from_fn(n, VectorUnit::widest(), |i, j| costs.cost(j, i)).unwrap(),
            )[1],
        };
        let [bound, length] = small_search(&costs);
        assert!(bound <= optimum && (optimum <= length || n > 48), "case {case}");
        proved[case % 9] += usize::from(bound == length);
    }
    // The other kinds have more digits than a double, and are often left to the general search.
    assert!([0, 1, 2, 7].iter().all(|&kind| proved[kind] == 400), "{proved:?}");
}

/// The optimum equals the assignment, and the noise against ties leaves the duals' bound below it.
#[test]
fn a_negative_bound_rules_out_no_arc_of_the_optimum() {
    let rows = "01102020220 10002000011 12011021100 22202012121 01020210212 00021011222 \
                11102200122 01022020002 00122022001 02122221102 22021210100";
    let rows: Vec<_> = rows.split(' ').map(str::as_bytes).collect();
    let cost = |tail: u32, head: u32| Cost::from(rows[tail as usize][head as usize] - b'0');
    let costs = Dense::from_fn(rows.len(), VectorUnit::widest(), cost).unwrap();
    assert_eq!(small_search(&costs), [1, 1]);
}

#[test]
fn branch_and_bound_agrees_with_dynamic_programming() {
    let (mut random, mut proved) = (Random::new(3), 0);
    for case in 0..4000 {
        let costs = random_costs(3 + random.below(10), case, &mut random);
        let optimum =
            tour::length(&costs, &dynamic_programming::optimal_tour(&costs, VectorUnit::widest()));
        let [bound, length] = assignment_search(&costs);
        assert!(bound <= optimum && optimum <= length, "case {case}");
        proved += usize::from(bound == length);
    }
    assert!(proved > 3000, "{proved}");
}

#[test]
fn branch_and_cut_agrees_with_dynamic_programming_on_arcs_and_on_edges() {
    for (seed, cases, is_mirrored) in [(1, 4000, false), (5, 3000, true)] {
        let mut random = Random::new(seed);
        for case in 0..cases {
            let n = if case % 4 == 0 { 3 + random.below(11) } else { 13 - case % 2 };
            let given = random_costs(n, case, &mut random);
            let costs = if is_mirrored { mirrored(&given) } else { given };
            let optimum = tour::length(
                &costs,
                &dynamic_programming::optimal_tour(&costs, VectorUnit::widest()),
            );
            let (tour, length) = branch_and_cut(&costs, u64::MAX);
            assert_eq!(
                (tour::length(&costs, &tour), length),
                (optimum, optimum),
                "seed {seed}, case {case}"
            );
        }
    }
}

#[test]
fn edges_and_arcs_give_the_same_bound_and_optimum() {
    let mut random = Random::new(6);
    for case in 0..60 {
        let costs =
            mirrored(&random_costs(20 + random.below(25), [0, 1, 2, 7][case % 4], &mut random));
        let outcomes = [true, false].map(|is_on_edges| {
            Run::for_test(&Options::new(), |run| {
                let assignment = Assignment::solve(&costs, run.clock()).unwrap();
                let start = if is_on_edges { HeldKarp::new } else { HeldKarp::on_arcs };
                let mut program = start(&costs, &assignment, None, run.clock()).unwrap();
                assert_eq!(program.core.is_undirected(), is_on_edges);
                program.advance(&costs, run, u64::MAX);
                let bound = program.bound();
                BranchAndCut::new(program).finish(&costs, run).unwrap();
                assert!(run.is_proved());
                (bound, run.length())
            })
        });
        assert_eq!(outcomes[0], outcomes[1], "case {case}");
    }
}

/// Moves cost more upwards than downwards, which makes for a large tree.
fn tilted_costs(n: usize, random: &mut Random) -> Dense<'static, i64> {
    let points: Vec<_> = (0..n).map(|_| [0; 2].map(|_| random.below(100_000) as Cost)).collect();
    Dense::from_fn(n, VectorUnit::widest(), |tail, head| {
        let ([x, y], [to_x, to_y]) = (points[tail as usize], points[head as usize]);
        (2 * (x - to_x).abs()).max(4 * (to_y - y)).max(2 * (y - to_y))
    })
    .unwrap()
}

#[test]
fn lanes_make_the_same_proof_on_any_number_of_threads() {
    let prove = |costs: &Dense<i64>, threads| {
        let mut options = Options::new();
        options.settings.threads = threads;
        Run::for_test(&options, |run| {
            let assignment = Assignment::solve(costs, run.clock()).unwrap();
            let mut search =
                BranchAndCut::new(HeldKarp::new(costs, &assignment, None, run.clock()).unwrap());
            search.finish(costs, run).unwrap();
            assert!(run.is_proved());
            let lanes = search.tree.as_ref().map_or(0, |tree| tree.lanes.len());
            (lanes, search.work(), run.best().unwrap().to_vec())
        })
    };
    let mut random = Random::new(7);
    let (costs, alone) = std::iter::repeat_with(|| tilted_costs(70, &mut random))
        .take(20)
        .map(|costs| (prove(&costs, 1), costs))
        .find_map(|(proof, costs)| (proof.0 >= 3).then_some((costs, proof)))
        .expect("one tree is large enough for three lanes");
    assert_eq!(prove(&costs, 3), alone);
    let reversed = Dense::from_fn(70, VectorUnit::widest(), |i, j| costs.cost(j, i)).unwrap();
    assert_eq!(tour::length(&reversed, &prove(&reversed, 2).2), tour::length(&costs, &alone.2));
}

/// The reversed instance has the same optimum, but other cuts and branches lead to it.
#[test]
fn larger_instances_have_the_optimum_of_their_reversal() {
    let mut random = Random::new(2);
    for case in 0..180 {
        let n = 20 + random.below(30);
        let costs = random_costs(n, case, &mut random);
        let reversed =
            Dense::from_fn(n, VectorUnit::widest(), |tail, head| costs.cost(head, tail)).unwrap();
        assert_eq!(
            branch_and_cut(&costs, u64::MAX).1,
            branch_and_cut(&reversed, 50_000).1,
            "case {case}"
        );
    }
}

/// Wherever the clock ends a step, the next one takes the search up from there.
#[test]
fn steps_that_the_clock_ends_add_up_to_the_proof() {
    let mut options = Options::new();
    options.settings.time_limit = Some(1e6);
    for (seed, kind) in (0..).zip([1, 5, 7, 8]) {
        let costs = random_costs(150, kind, &mut Random::new(seed));
        let length = Run::for_test(&options, |run| {
            let assignment = Assignment::solve(&costs, run.clock()).unwrap();
            let mut search =
                BranchAndCut::new(HeldKarp::new(&costs, &assignment, None, run.clock()).unwrap());
            let before = search.work();
            run.for_share_of_time(0.0, |run| search.advance(&costs, run, u64::MAX)).unwrap();
            assert_eq!(search.work(), before);
            let mut share = 1e-11;
            while !run.should_stop() {
                run.for_share_of_time(share, |run| search.advance(&costs, run, u64::MAX)).unwrap();
                share *= 1.05;
            }
            assert!(run.is_proved());
            run.length()
        });
        assert_eq!(length, branch_and_cut(&costs, tuning::PROOF_ITERATION_WORK).1);
    }
}
