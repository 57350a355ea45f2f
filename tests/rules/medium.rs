//! Cases beyond brute force, with all rules laid around a known plan, against the promises.

use std::ops::ControlFlow;
use std::sync::Mutex;

use atsp::{BoundKind, Error, Interrupt, Options, Solution, StopReason};

use crate::oracle::{Case, Checked, Dice, Shape, check_seeds, require};

fn medium_case(seed: u64) -> Case {
    case_of(&[30, 30, 30, 60, 60, 100, 300], seed)
}

/// The known plan is the case's start plan.
fn case_of(sizes: &[usize], seed: u64) -> Case {
    let dice = &mut Dice::new(seed);
    let jobs = dice.pick(sizes);
    let kinds = dice.pick(&[0, 0, 1, 3]);
    // With more jobs, totals of huge numbers would be beyond a double.
    let has_magnitudes = jobs <= 10 && dice.one_in(2);
    let shape = Shape { jobs, kinds, has_magnitudes, may_stray: false };
    let (case, hidden) = Case::random(shape, dice);
    assert!(case.judge(&hidden).is_some(), "the hidden plan of seed {seed} breaks a rule");
    Case { start: Some(hidden), ..case }
}

fn known_value(case: &Case) -> i64 {
    case.judge(case.start.as_ref().unwrap()).unwrap().value
}

fn without_hints(case: &Case, work: f64) -> Options<'static> {
    let mut options = Case { start: None, partial: None, ..case.clone() }.options();
    options.set("work_limit", work).unwrap().set("threads", 1).unwrap();
    options
}

/// `None` if the search ended with no plan. Any plan and bound are checked.
fn attempt(case: &Case, options: &Options) -> Checked<Option<Solution>> {
    let solution = match atsp::solve(&case.instance()?, options) {
        Err(Error::NoTourFound(_)) => return Ok(None),
        result => result?,
    };
    let (value, known) = (case.check(&solution)?.value, known_value(case));
    let details = || format!("{value}, bound {}, known {known}", solution.lower_bound());
    require(
        case.is_at_most(solution.lower_bound(), value.min(known)),
        "a bound too high",
        details,
    )?;
    require(value <= known || !solution.is_optimal(), "a false proof", details)?;
    Ok(Some(solution))
}

/// The settings leave the proof to different methods, whose plans and bounds must fit together.
#[test]
fn every_way_to_a_proof_agrees_with_the_others() {
    let settings =
        [("algorithm", "auto"), ("algorithm", "exact"), ("bound", "ap"), ("memory_limit", "1")];
    let check = |case: &Case| {
        let mut solutions = vec![];
        for (name, value) in settings {
            solutions.extend(attempt(case, without_hints(case, 0.03).set(name, value)?)?);
        }
        let mut least = known_value(case);
        for solution in &solutions {
            least = least.min(case.check(solution)?.value);
        }
        for solution in &solutions {
            let (value, bound) = (case.check(solution)?.value, solution.lower_bound());
            let details =
                || format!("{value} and {bound} beside {least}, by {:?}", phases(solution));
            require(case.is_at_most(bound, least), "a bound above another plan", details)?;
            require(value == least || !solution.is_optimal(), "a proof is refuted", details)?;
        }
        for kind in [BoundKind::Assignment, BoundKind::HeldKarp] {
            let bound = atsp::bound(&case.instance()?, kind, &without_hints(case, 0.03))?;
            let details = || format!("{kind:?} {bound} beside {least}");
            require(case.is_at_most(bound, least), "`bound` is too high", details)?;
        }
        Ok(solutions.iter().filter(|solution| solution.is_optimal()).count() > 1)
    };
    let proved = check_seeds(40, |seed| case_of(&[9, 9, 10, 10, 11, 12, 14, 20], seed), check);
    assert!(proved >= 0.5, "only {proved} of the cases were proved twice");
}

fn phases(solution: &Solution) -> Vec<&str> {
    solution.phases().iter().map(|phase| phase.name).collect()
}

#[test]
fn most_cases_get_a_plan_from_nothing() {
    let check = |case: &Case| Ok(attempt(case, &without_hints(case, 0.1))?.is_some());
    let found = check_seeds(20, medium_case, check);
    assert!(found >= 0.7, "only {found} of the cases got a plan");
}

#[test]
fn no_plan_is_worse_than_the_start_plan() {
    check_seeds(20, medium_case, |case| {
        for work in [0.0, 0.02] {
            let mut options = case.options();
            let found = attempt(case, options.set("work_limit", work)?)?;
            let is_kept = found.is_some_and(|it| case.is_at_most(it.length(), known_value(case)));
            require(is_kept, "worse than the start plan", || format!("work_limit {work}"))?;
        }
        Ok(true)
    });
}

#[test]
fn a_partial_plan_is_completed() {
    let found = check_seeds(20, medium_case, |case| {
        let mut partial = case.start.clone().unwrap();
        let longest = partial.iter_mut().max_by_key(|route| route.len()).unwrap();
        longest.remove(longest.len() / 2);
        let mut options = without_hints(case, 0.02);
        Ok(attempt(case, options.add_partial_tour(&Case::listed(&partial)))?.is_some())
    });
    assert!(found >= 0.95, "only {found} of the plans were completed");
}

#[test]
fn threads_and_callbacks_change_no_plan() {
    check_seeds(10, medium_case, |case| {
        let seen = Mutex::new(Vec::new());
        let mut watched: Options = without_hints(case, 0.05);
        let alone = attempt(case, &watched)?.map(|solution| solution.tour().to_vec());
        watched.set("threads", 3)?.on_tour(|plan, value| {
            seen.lock().unwrap().push((plan.to_vec(), value));
            ControlFlow::Continue(())
        });
        let shared = attempt(case, &watched)?;
        let is_same = alone.as_deref() == shared.as_ref().map(Solution::tour);
        require(is_same, "the plan depends on the threads", String::new)?;
        let seen = seen.lock().unwrap();
        for (plan, value) in seen.iter() {
            let verdict = case.judge(&Case::routes(plan));
            let is_right = verdict.is_some_and(|it| case.is_near(*value, it.value));
            require(is_right, "a callback gets a wrong plan", || format!("{value} {plan:?}"))?;
        }
        let values = (seen.last().map(|&(_, value)| value), shared.map(|it| it.length()));
        let is_shown = values.0.is_some() == values.1.is_some()
            && values.0.zip(values.1).is_none_or(|(last, best)| last <= best + 1e-9 * best.abs());
        require(is_shown, "the best value is not shown", || format!("{values:?}"))?;
        Ok(true)
    });
}

#[test]
fn an_interrupt_ends_the_search_with_a_valid_plan() {
    check_seeds(20, medium_case, |case| {
        let (interrupt, mut options) = (Interrupt::new(), case.options());
        interrupt.set();
        let found = attempt(case, options.set_interrupt(&interrupt))?;
        let reason = found.map(|solution| solution.stop_reason());
        let is_stopped = matches!(reason, Some(StopReason::Interrupted | StopReason::Optimal));
        require(is_stopped, "an interrupt is not heard", || format!("{reason:?}"))?;
        Ok(true)
    });
}
