//! Paths, constraints and awkward costs, with every algorithm, against brute force.
//!
//! `ATSP_CASES=100` runs a hundred times as many cases, and `ATSP_ALGORITHMS=nn,kp` only those two.

mod addresses;
mod cancelling;
mod case;
#[path = "../common/mod.rs"]
mod common;
mod costs;
mod larger;
mod messages;

use atsp::{BoundKind, Error, Instance, OptionKind, Options};
use case::{Case, Cell, PROOF, SUMMING, Total, pick, shuffled};
use common::Seeded;
use costs::Scale;

fn algorithms() -> Vec<&'static str> {
    let option = Options::list().iter().find(|option| option.name() == "algorithm").unwrap();
    let OptionKind::Choice(names) = option.kind() else { panic!("{option:?} lists no names") };
    let only = std::env::var("ATSP_ALGORITHMS").unwrap_or_else(|_| names.join(","));
    names.iter().copied().filter(|name| only.split(',').any(|only| only == *name)).collect()
}

fn options_for(algorithm: &str) -> Options<'static> {
    let mut options = Options::new();
    options.set("algorithm", algorithm).unwrap().set("threads", 1).unwrap();
    options
}

/// Runs `test` on so many seeds, and reports the first few that fail.
fn for_each_seed(count: u64, test: impl Fn(&mut Seeded) -> Result<(), String>) {
    let factor = std::env::var("ATSP_CASES").map_or(1, |factor| factor.parse().unwrap());
    let run = |seed| {
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&mut Seeded(seed))));
        let failure = outcome.unwrap_or_else(|_| Err("a panic".into())).err()?;
        Some(format!("seed {seed}: {failure}"))
    };
    let failures: Vec<String> = (0..count * factor).filter_map(run).take(5).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// Every algorithm and bound against the optimum, which is `None` if there is no tour.
fn check(case: &Case, optimum: Option<Total>, random: &mut Seeded) -> Result<(), String> {
    let outcome = case.with_instance(|instance| {
        for algorithm in algorithms() {
            check_algorithm(case, instance, algorithm, optimum, random)
                .map_err(|failure| format!("{algorithm}: {failure}"))?;
        }
        check_bounds(instance, optimum)
    });
    let shown = Case { cells: case.cells.iter().copied().take(64).collect(), ..case.clone() };
    outcome.map_err(|failure| format!("{failure}\n{shown:?}"))
}

fn check_algorithm(
    case: &Case,
    instance: &Instance,
    algorithm: &str,
    optimum: Option<Total>,
    random: &mut Seeded,
) -> Result<(), String> {
    let must_be_optimal = algorithm == "exact" || (algorithm == "auto" && case.n <= 8);
    let mut options = options_for(algorithm);
    options.set("seed", random.below(1000)).unwrap();
    if !matches!(algorithm, "auto" | "exact") {
        options.set("bound", pick(random, &["auto", "auto", "ap", "hk"])).unwrap();
    }
    let start = (random.below(3) == 0).then(|| shuffled(case.n, random));
    options.set_start_tour(start.as_deref().unwrap_or_default());

    let (solution, optimum) = match (atsp::solve(instance, &options), optimum) {
        (Ok(solution), Some(optimum)) => (solution, optimum),
        (Err(Error::Infeasible(_)), None) => return Ok(()),
        (outcome, _) => return Err(format!("{outcome:?}, where the optimum is {optimum:?}")),
    };
    let length = case.verify(&solution, optimum)?;
    if must_be_optimal && !(length.at_most(optimum, PROOF) && solution.is_optimal()) {
        return Err(format!("{solution:?} is no proved optimum, which is {optimum:?}"));
    }
    match start.and_then(|start| case.length(&start)) {
        Some(start) if !length.at_most(start, SUMMING) => {
            Err(format!("{solution:?} is longer than its start, {start:?}"))
        }
        _ => Ok(()),
    }
}

fn check_bounds(instance: &Instance, optimum: Option<Total>) -> Result<(), String> {
    for kind in [BoundKind::Assignment, BoundKind::HeldKarp] {
        match (atsp::bound(instance, kind, &Options::new()), optimum) {
            (Ok(bound), Some(optimum)) if optimum.is_above(bound) => {}
            (Ok(_) | Err(Error::Infeasible(_)), None) => {}
            (outcome, _) => {
                return Err(format!("{kind:?} is {outcome:?}, the optimum {optimum:?}"));
            }
        }
    }
    Ok(())
}

/// Up to 8 cities, with costs that often tie.
fn small_case(scale: Scale, random: &mut Seeded) -> Case {
    let (n, range) = (1 + random.below(8), pick(random, &[1, 3, 100, 1 << 20, 1 << 20]));
    Case::new(n, |_, _| scale.of(random.below(range)))
}

fn any_scale(random: &mut Seeded) -> Scale {
    if random.below(2) == 0 { Scale::any_int(random) } else { Scale::any_float(random) }
}

fn make_path(case: &mut Case, random: &mut Seeded) {
    let order = shuffled(case.n, random);
    let mut end = |city| (random.below(2) == 0).then_some(city);
    case.path = Some((end(order[0]), end(order[case.n - 1])));
}

/// These often leave no tour.
fn constrain(case: &mut Case, random: &mut Seeded) {
    let missing = pick(random, &[0, 0, 20, 50]);
    case.cells.iter_mut().filter(|_| random.below(100) < missing).for_each(|c| *c = Cell::Missing);
    let n = case.n;
    let mut arcs = |most| {
        let arcs = (0..random.below(most)).map(|_| (random.below(n), random.below(n)));
        arcs.filter(|(from, to)| from != to).collect()
    };
    (case.required, case.forbidden) = (arcs(4), arcs(n));
    if random.below(2) == 0 {
        make_path(case, random);
    }
}

fn check_by_brute_force(mut case: Case, random: &mut Seeded) -> Result<(), String> {
    case.vary_form(random);
    check(&case, case.brute_force().map(|(optimum, _)| optimum), random)
}

#[test]
fn integers_are_exact() {
    for_each_seed(150, |random| {
        check_by_brute_force(small_case(Scale::any_int(random), random), random)
    });
}

#[test]
fn floats_work_at_any_scale() {
    for_each_seed(150, |random| {
        check_by_brute_force(small_case(Scale::any_float(random), random), random)
    });
}

#[test]
fn floats_of_all_scales_mix() {
    for_each_seed(150, |random| {
        let n = 2 + random.below(7);
        let cell = |_, _| Cell::Float(1e-9 * 10f64.powf(random.below(24_000) as f64 / 1000.0));
        check_by_brute_force(Case::new(n, cell), random)
    });
}

#[test]
fn paths_have_their_own_length_and_bound() {
    for_each_seed(150, |random| {
        let mut case = small_case(any_scale(random), random);
        make_path(&mut case, random);
        check_by_brute_force(case, random)
    });
}

#[test]
fn constraints_are_kept_or_proved_impossible() {
    for_each_seed(600, |random| {
        let mut case = small_case(any_scale(random), random);
        constrain(&mut case, random);
        check_by_brute_force(case, random)
    });
}

#[test]
fn required_arcs_may_be_most_or_all_of_a_tour() {
    for_each_seed(100, |random| {
        let mut case = small_case(any_scale(random), random);
        case.path = (random.below(2) == 0).then_some((None, None));
        case.required = case.arcs_of(&shuffled(case.n, random));
        case.required.retain(|_| random.below(5) > 0);
        check_by_brute_force(case, random)
    });
}

#[test]
fn stand_ins_for_never_cost_no_precision() {
    for_each_seed(300, |random| {
        let scale = any_scale(random);
        let mut case = small_case(scale, random);
        if random.below(2) == 0 {
            constrain(&mut case, random);
        }
        let spared = case.brute_force().map_or(vec![], |(_, tour)| case.arcs_of(&tour));
        let (n, share) = (case.n, pick(random, &[10, 50, 100]));
        for (at, cell) in case.cells.iter_mut().enumerate() {
            if random.below(100) < share
                && !spared.is_empty()
                && !spared.contains(&(at / n, at % n))
            {
                *cell = scale.stand_in(random);
            }
        }
        check_by_brute_force(case, random)
    });
}

#[test]
fn a_stand_in_that_cannot_be_avoided_still_leaves_the_rest_optimal() {
    for_each_seed(100, |random| {
        let (n, step) = (3 + random.below(6), pick(random, &[0.25, 0.1, 1.0 / 3.0]));
        let never = pick(random, &[1e6, 1e9, 1e12]);
        let mut case = Case::new(n, |from, to| {
            let is_never = from == 1 || (from + to) % 4 == 0;
            Cell::Float(if is_never { never } else { step * random.below(100) as f64 })
        });
        case.vary_form(random);
        let (optimum, _) = case.brute_force().unwrap();
        let solution =
            case.with_instance(|instance| atsp::solve(instance, &Options::new())).unwrap();
        match case.verify(&solution, optimum)?.at_most(optimum, SUMMING) {
            true => Ok(()),
            false => Err(format!("{solution:?} is longer than {optimum:?}\n{case:?}")),
        }
    });
}

#[test]
fn integers_near_overflow_are_exact_or_refused() {
    for_each_seed(300, |random| {
        let (n, shift) = (2 + random.below(6), 38 + random.below(6));
        let low = pick(random, &[0, 1 << 19, 1 << 20]);
        let cell = |_, _| {
            Cell::Int(((random.below(1 << 20) as i64 - low) << shift) + random.below(9) as i64)
        };
        let mut case = Case::new(n, cell);
        if random.below(3) == 0 {
            constrain(&mut case, random);
        }
        let optimum = case.brute_force().map(|(optimum, _)| optimum);
        let options = options_for(pick(random, &algorithms()));
        match (case.with_instance(|instance| atsp::solve(instance, &options)), optimum) {
            (Ok(solution), Some(optimum)) => case.verify(&solution, optimum).map(drop),
            (Err(Error::InvalidArgument(why)), _) if why.contains("overflow") => Ok(()),
            (Err(Error::Infeasible(_)), None) => Ok(()),
            (outcome, _) => Err(format!("{outcome:?}, where the optimum is {optimum:?}\n{case:?}")),
        }
    });
}
