//! Stops at one address stay together where that costs nothing.

use std::ops::ControlFlow;
use std::sync::Mutex;

use atsp::{Instance, Metric, Options};

use crate::common::Seeded;

fn calls(doors: &[f64], tour: &[usize]) -> usize {
    tour.chunk_by(|&one, &next| doors[one] == doors[next]).count()
}

/// On a line, every tour out and back is optimal, and passes each door twice.
#[test]
fn each_door_is_called_at_once() {
    for seed in 0..60 {
        let random = &mut Seeded(seed);
        let n = 6 + random.below(30);
        let doors: Vec<f64> = (0..n).map(|_| 100.0 * random.below(6) as f64).collect();
        let cost = |i: usize, j: usize| (doors[i] - doors[j]).abs();
        let mut instance = match seed % 3 {
            0 => Instance::from_vec(n, (0..n * n).map(|at| cost(at / n, at % n)).collect()),
            1 => Instance::from_points(1, &doors, None, Metric::Euclidean),
            _ => Instance::from_fn(n, cost),
        }
        .unwrap();
        if seed % 2 == 0 {
            instance.set_skip_cost(1, 1e6).unwrap();
        }
        let last_seen = Mutex::new(Vec::new());
        let mut options = Options::new();
        options.on_tour(|tour, _| {
            *last_seen.lock().unwrap() = tour.to_vec();
            ControlFlow::Continue(())
        });
        let solution = atsp::solve(&instance, &options).unwrap();

        let mut different = doors.clone();
        different.sort_by(f64::total_cmp);
        different.dedup();
        assert_eq!(solution.length(), 2.0 * (different[different.len() - 1] - different[0]));
        assert_eq!(calls(&doors, solution.tour()), different.len(), "seed {seed}");
        assert_eq!(calls(&doors, &last_seen.lock().unwrap()), different.len(), "seed {seed}");
    }
}

#[test]
fn a_rule_that_parts_two_stops_leaves_the_others_together() {
    let doors = [0.0, 1.0, 2.0, 3.0, 2.0, 1.0];
    let mut instance = Instance::from_points(1, &doors, None, Metric::Euclidean).unwrap();
    instance.require_arc(0, 1).unwrap().require_arc(5, 0).unwrap();
    let mut options = Options::new();
    options.add_start_tour(&[0, 1, 2, 3, 4, 5]);
    let solution = atsp::solve(&instance, &options).unwrap();
    assert_eq!((solution.length(), calls(&doors, solution.tour())), (6.0, 5));
}
