//! Choices among more cities than go into a matrix.

use atsp::{BoundKind, Error, Instance, Metric, Solution};

use crate::case::shuffled;
use crate::common::Seeded;
use crate::{has_phase, options, scattered};

const STROKES: usize = 1500;

fn solve(instance: &Instance, iterations: &str) -> Solution {
    let solution = atsp::solve(instance, &options(&[("iterations", iterations)])).unwrap();
    assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
    solution
}

/// The travel from stroke 0 on, always to the nearest end.
fn greedy_travel(ends: [&[f64]; 2]) -> f64 {
    let point = |end: usize| &ends[end % 2][end / 2 * 2..][..2];
    let (mut open, mut pen, mut travel) = ((2..ends[0].len()).collect::<Vec<_>>(), point(1), 0.0);
    loop {
        let distance = |end| (point(end)[0] - pen[0]).hypot(point(end)[1] - pen[1]);
        let ways = open.iter().map(|&end| (distance(end), end));
        let Some((step, end)) = ways.min_by(|a, b| a.0.total_cmp(&b.0)) else { return travel };
        open.retain(|other| other / 2 != end / 2);
        (pen, travel) = (point(end ^ 1), travel + step);
    }
}

#[test]
fn scattered_strokes_beat_greedy_sorting_by_far() {
    let random = &mut Seeded(1);
    let first = scattered(random, 2 * STROKES, 4000);
    let second: Vec<f64> = first.iter().map(|at| at + random.below(200) as f64).collect();
    let greedy = greedy_travel([&first, &second]);
    for (start, end) in [(None, None), (Some(0), None), (None, Some(7)), (Some(0), Some(7))] {
        let mut drawing = Instance::from_strokes(2, &first, &second, Metric::Euclidean).unwrap();
        let solution = solve(drawing.set_path(start, end).unwrap(), "100");
        assert!(solution.length() < 0.8 * greedy, "{start:?} to {end:?}");
        assert!(solution.lower_bound() > 0.5 * solution.length());
        assert!(!has_phase(&solution, "annealing"));
    }
}

#[test]
fn hatching_is_drawn_to_and_fro_in_whatever_order_it_comes() {
    let random = &mut Seeded(2);
    let mut ends = [Vec::new(), Vec::new()];
    for line in shuffled(random, STROKES) {
        let left = random.below(2);
        ends[left].extend([0.0, line as f64]);
        ends[1 - left].extend([5000.0, line as f64]);
    }
    let mut drawing = Instance::from_strokes(2, &ends[0], &ends[1], Metric::Manhattan).unwrap();
    let solution = solve(drawing.set_path(None, None).unwrap(), "100");
    assert_eq!(solution.length(), STROKES as f64 - 1.0);
    assert!(solution.lower_bound() > solution.length() - 0.01);
}

/// Groups of two on a ring of length `2 * GROUPS`: one city of each is on it, and one far off.
/// The best tour visits the first kind, but for the groups that have no such city and are skipped.
#[test]
fn every_form_finds_a_planted_optimum() {
    const GROUPS: usize = 1300;
    let (n, random) = (2 * GROUPS, &mut Seeded(3));
    let (cities, mut points) = (shuffled(random, n), vec![0.0; 2 * n]);
    let (mut place, is_skipped) = (vec![0; n], |group: usize| group % 10 == 5);
    for (at, &city) in cities.iter().enumerate() {
        let (group, half) = (at / 2, GROUPS / 2);
        let height =
            if at % 2 == 1 || is_skipped(group) { 3.0 + 5.0 * random.below(2) as f64 } else { 0.0 };
        let point = match group < half {
            true => [2.0 * group as f64, -height],
            false => [2.0 * (GROUPS - 1 - group) as f64, 2.0 + height],
        };
        points[2 * city..][..2].copy_from_slice(&point);
        place[city] = group;
    }
    let cost = |i: usize, j: usize| {
        (points[2 * i] - points[2 * j]).abs() + (points[2 * i + 1] - points[2 * j + 1]).abs()
    };
    let onward = |at: usize| (at + 1..at + 7).map(move |next| (at, next % n));
    let arcs = || (0..n).flat_map(onward).map(|(at, next)| (cities[at], cities[next]));
    let mut function = Instance::from_fn(n, cost).unwrap();
    function.set_candidates(arcs()).unwrap();
    let forms = [
        Instance::from_points(2, &points, None, Metric::Manhattan).unwrap(),
        Instance::from_vec(n, (0..n * n).map(|at| cost(at / n, at % n) as i32).collect()).unwrap(),
        Instance::from_arcs(n, arcs().map(|(i, j)| (i, j, cost(i, j))), f64::INFINITY).unwrap(),
        function,
    ];
    let optimum = (2 * GROUPS + GROUPS / 10) as f64;
    for (form, mut instance) in forms.into_iter().enumerate() {
        cities.chunks(2).for_each(|group| _ = instance.add_group(group).unwrap());
        for city in (0..n).filter(|&city| is_skipped(place[city])) {
            instance.set_skip_cost(city, 1.0).unwrap();
        }
        instance.set_depot(cities[20]).unwrap().require_arc(cities[40], cities[42]).unwrap();
        instance.forbid_arc(cities[60], cities[63]).unwrap();
        let solution =
            atsp::solve(&instance, &options(&[("target_length", &(1.02 * optimum).to_string())]));
        let solution = solution.unwrap();
        assert!(
            (optimum..=1.02 * optimum).contains(&solution.length()),
            "{form}: {}",
            solution.length()
        );
        assert!(!has_phase(&solution, "branch and cut"), "{form}");
        assert_eq!(solution.tour()[0], cities[20]);
        let bound = atsp::bound(&instance, BoundKind::Assignment, &options(&[])).unwrap();
        assert!((0.7 * optimum..=optimum).contains(&bound), "{form}: {bound}");

        let mut again = options(&[("time_limit", "0")]);
        again.add_start_tour(solution.tour());
        assert!(atsp::solve(&instance, &again).unwrap().length() <= solution.length());
    }
}

/// One city of each group lies on a small circle, and the others anywhere in a wide square.
#[test]
fn scattered_groups_find_the_circle_among_them() {
    const GROUPS: usize = 700;
    let mut points = scattered(&mut Seeded(4), 8 * GROUPS, 10_000);
    for group in 0..GROUPS {
        let (sine, cosine) = (std::f64::consts::TAU * group as f64 / GROUPS as f64).sin_cos();
        points[8 * group + 2..][..2]
            .copy_from_slice(&[5000.0 + 2000.0 * sine, 5000.0 + 2000.0 * cosine]);
    }
    let mut instance = Instance::from_points(2, &points, None, Metric::Euclidean).unwrap();
    for first in (0..4 * GROUPS).step_by(4) {
        instance.add_group(&Vec::from_iter(first..first + 4)).unwrap();
    }
    let solution = atsp::solve(&instance, &options(&[("work_limit", "0.3")])).unwrap();
    assert!(has_phase(&solution, "annealing"));
    assert!(solution.length() < 1.1 * std::f64::consts::TAU * 2000.0, "{}", solution.length());
}

#[test]
fn a_few_huge_groups_need_no_matrix() {
    // Three rows of points, which come closest at their left ends.
    let point = |city: usize| [(city / 3) as f64, ((city % 3) * (10 + city / 3)) as f64];
    let points: Vec<f64> = (0..3000).rev().flat_map(point).collect();
    let mut instance = Instance::from_points(2, &points, None, Metric::Euclidean).unwrap();
    for row in 0..3 {
        instance.add_group(&(row..3000).step_by(3).collect::<Vec<_>>()).unwrap();
    }
    let solution = solve(&instance, "200");
    assert!(solution.length() < 42.0 && solution.lower_bound() <= 40.0);
}

#[test]
fn a_function_that_fails_ends_the_solve_with_its_arc() {
    let cost = |i: usize, j: usize| if (i, j) == (6, 7) { f64::NAN } else { i.abs_diff(j) as f64 };
    let mut instance = Instance::from_fn(3000, cost).unwrap();
    let error = atsp::solve(instance.add_group(&[0, 1]).unwrap(), &options(&[])).unwrap_err();
    assert!(matches!(&error, Error::InvalidArgument(text) if text.contains("city 6 to city 7")));
}
