//! Groups, skip costs and strokes, with no rules of order or time.

mod case;
#[path = "../common/mod.rs"]
mod common;
mod few;
mod large;
mod small;

use std::ops::ControlFlow;
use std::sync::Mutex;

use atsp::{BoundKind, Error, Instance, Interrupt, Metric, Options, Solution, StopReason};
use common::Seeded;

/// On one thread, unless the settings say otherwise.
fn options(settings: &[(&str, &str)]) -> Options<'static> {
    let mut options = Options::new();
    for &(name, value) in [("threads", "1")].iter().chain(settings) {
        options.set(name, value).unwrap();
    }
    options
}

fn has_phase(solution: &Solution, name: &str) -> bool {
    solution.phases().iter().any(|phase| phase.name == name)
}

/// So many coordinates below `side`.
fn scattered(random: &mut Seeded, count: usize, side: usize) -> Vec<f64> {
    (0..count).map(|_| random.below(side) as f64).collect()
}

/// Points in groups of three, of which every other may be skipped.
fn clusters(groups: usize) -> Instance<'static> {
    let random = &mut Seeded(7);
    let centres = scattered(random, 2 * groups, 100 * groups.isqrt());
    let near = |at: usize| centres[at / 6 * 2 + at % 2] + random.below(60) as f64;
    let points: Vec<f64> = (0..6 * groups).map(near).collect();
    let mut instance = Instance::from_points(2, &points, None, Metric::Euclidean).unwrap();
    for first in (0..3 * groups).step_by(3) {
        instance.add_group(&[first, first + 1, first + 2]).unwrap();
    }
    for city in (0..3 * groups).filter(|city| city % 6 < 3) {
        instance.set_skip_cost(city, 50.0).unwrap();
    }
    instance
}

#[test]
fn public_instances_get_their_best_known_values() {
    let Some(table) = common::shared("data/constrained.tsv") else { return };
    let text = std::fs::read_to_string(&table).unwrap();
    let mut count = 0;
    for row in text.lines().filter(|row| row.starts_with("groups/")) {
        let cells: Vec<&str> = row.split('\t').collect();
        let (n, best) = (cells[1].parse::<usize>().unwrap(), cells[3].parse::<f64>().unwrap());
        if n > 450 {
            continue;
        }
        let instance = Instance::read_file(table.with_file_name(cells[0])).unwrap();
        let settings = if n <= 70 { ("algorithm", "exact") } else { ("target_length", cells[3]) };
        let solution = atsp::solve(&instance, &options(&[settings])).unwrap();
        assert_eq!(solution.length(), best, "{row}");
        assert!(solution.lower_bound() <= best && (n > 70 || solution.is_optimal()), "{row}");
        count += 1;
    }
    assert!(count > 10);
}

#[test]
fn the_linear_program_is_close_where_the_assignment_is_not() {
    let instance = clusters(30);
    let optimum = atsp::solve(&instance, &options(&[("algorithm", "exact")])).unwrap().length();
    let bound = |kind| atsp::bound(&instance, kind, &Options::new()).unwrap() / optimum;
    assert!((0.3..0.95).contains(&bound(BoundKind::Assignment)));
    assert!((0.97..=1.0).contains(&bound(BoundKind::HeldKarp)));
    let asked = atsp::solve(&instance, &options(&[("bound", "hk"), ("iterations", "1")])).unwrap();
    assert!(asked.lower_bound() >= 0.97 * optimum);
}

#[test]
fn threads_do_not_change_the_tour() {
    for (instance, iterations) in [(clusters(150), "6"), (clusters(900), "200")] {
        let tour = |threads| {
            let settings = [("threads", threads), ("population", "16"), ("iterations", iterations)];
            atsp::solve(&instance, &options(&settings)).unwrap().tour().to_vec()
        };
        assert_eq!(tour("1"), tour("3"));
    }
}

#[test]
fn limits_and_callbacks_end_the_search_with_a_tour() {
    for instance in [clusters(100), clusters(1000)] {
        let stops = |options: &Options| {
            let solution = atsp::solve(&instance, options).unwrap();
            assert_eq!(instance.tour_length(solution.tour()).unwrap().to_f64(), solution.length());
            solution.stop_reason()
        };
        assert_eq!(stops(&options(&[("time_limit", "0")])), StopReason::TimeLimit);
        assert_eq!(stops(&options(&[("iterations", "2")])), StopReason::Iterations);
        assert_eq!(stops(&options(&[("target_length", "1e9")])), StopReason::TargetLength);
        let interrupt = Interrupt::new();
        interrupt.set();
        assert_eq!(stops(options(&[]).set_interrupt(&interrupt)), StopReason::Interrupted);

        let seen = Mutex::new(Vec::new());
        let mut watched: Options = options(&[]);
        watched.on_tour(|tour, length| {
            assert_eq!(instance.tour_length(tour).unwrap().to_f64(), length);
            let mut seen = seen.lock().unwrap();
            seen.push(length);
            if seen.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_eq!(stops(&watched), StopReason::Callback);
        assert!(seen.lock().unwrap().is_sorted_by(|earlier, later| later < earlier));
    }
}

#[test]
fn a_work_limit_ends_each_stage_with_the_same_tour_on_any_threads() {
    for (groups, limit) in [(100, "0.02"), (260, "0.15"), (1000, "0.1")] {
        let solve = |threads| {
            atsp::solve(&clusters(groups), &options(&[("threads", threads), ("work_limit", limit)]))
        };
        let (one, three) = (solve("1").unwrap(), solve("3").unwrap());
        assert_eq!((one.tour(), one.stop_reason()), (three.tour(), StopReason::WorkLimit));
        assert_eq!(has_phase(&one, "annealing"), groups > 100);
    }
}

#[test]
fn a_bound_heeds_skip_costs_beside_fixed_edges() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("fixed.tsp");
    let text = "TYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n\
        1 0 0\n2 30 0\n3 30 10\n4 0 10\n5 900 900\nFIXED_EDGES_SECTION\n1 2\n3 4\n-1\nEOF\n";
    std::fs::write(&file, text).unwrap();
    let mut instance = Instance::read_file(file).unwrap();
    instance.set_skip_cost(4, 7.0).unwrap();
    assert_eq!(instance.tour_length(&[0, 1, 2, 3]).unwrap().to_f64(), 87.0);
    for kind in [BoundKind::Assignment, BoundKind::HeldKarp] {
        assert!(atsp::bound(&instance, kind, &Options::new()).unwrap() <= 87.0);
    }
}

#[test]
fn failures_name_their_cause() {
    let failure = |change: &dyn Fn(&mut Instance, &mut Options)| {
        let mut instance = Instance::from_vec(6, vec![1; 36]).unwrap();
        instance.add_group(&[1, 2]).unwrap();
        let mut options = Options::new();
        change(&mut instance, &mut options);
        atsp::solve(&instance, &options).unwrap_err()
    };
    let says = |error: Error, text: &str| assert!(error.to_string().contains(text), "{error}");
    let both = failure(&|instance, _| _ = instance.set_path(Some(1), Some(2)));
    says(both, "both city 1 and city 2 must be visited, but they are in one group");
    let cut_off = failure(&|instance, _| {
        (0..12).for_each(|arc| _ = instance.forbid_arc(arc / 2, 1 + arc % 2));
    });
    says(cut_off, "there is no way into the group of city 1");
    let closed = failure(&|instance, _| _ = instance.require_arc(0, 3).unwrap().require_arc(3, 0));
    says(closed, "the required arcs close one, but the tour is missing the group of city 1");
    says(failure(&|_, options| _ = options.set("algorithm", "zhang")), "\"zhang\" visits every");
    says(failure(&|_, options| _ = options.add_start_tour(&[0, 3, 0])), "repeats city 0");
    says(failure(&|_, options| _ = options.add_partial_tour(&[6])), "city 6 is out of range");

    let strokes = |dimensions, first: &[f64], second: &[f64]| {
        Instance::from_strokes(dimensions, first, second, Metric::Euclidean).unwrap_err()
    };
    says(strokes(1, &[0.0, 1.0], &[2.0, f64::NAN]), "the second end of stroke 1");
    says(strokes(2, &[0.0; 4], &[0.0; 2]), "the first ends have 4 coordinates");
    says(strokes(2, &[0.0; 3], &[0.0; 3]), "3 coordinates do not make whole points");
    says(strokes(0, &[], &[]), "0 dimensions");
}
