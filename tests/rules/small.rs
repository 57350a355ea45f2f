//! Small cases that mix all rules, against brute force.

use atsp::{BoundKind, Error};

use crate::oracle::{Case, Checked, Dice, Plan, Shape, check_seeds, require};

#[derive(Clone, Copy, PartialEq)]
enum Family {
    OneVehicle,
    Fleets,
    Magnitudes,
}

fn small_case(family: Family, seed: u64) -> (Case, Plan) {
    let dice = &mut Dice::new(3 * seed + family as u64);
    let has_fleet = family == Family::Fleets || (family == Family::Magnitudes && dice.one_in(2));
    let jobs = if dice.one_in(40) { 6 } else { dice.pick(&[1, 2, 3, 3, 4, 4, 5, 5]) };
    let shape = Shape {
        jobs: if has_fleet { jobs } else { jobs + dice.below(3) },
        kinds: if has_fleet { 3 } else { 0 },
        has_magnitudes: family == Family::Magnitudes,
        may_stray: true,
    };
    let (mut case, hidden) = Case::random(shape, dice);
    match dice.below(8) {
        0 => case.start = Some(hidden.clone()),
        1 => case.start = Some(dice.plan(case.jobs(), hidden.len())),
        2 => case.partial = Some(any_plan(&case, dice)),
        _ => {}
    }
    (case, hidden)
}

/// Some or all of the jobs, and at least one, in any order.
fn any_plan(case: &Case, dice: &mut Dice) -> Plan {
    let mut jobs = dice.shuffled(case.jobs());
    jobs.truncate(jobs.len().saturating_sub(dice.below(3)).max(1));
    dice.plan(jobs, case.fleet().len())
}

/// Gives whether the case has a plan.
fn ends_at_the_optimum(case: &Case, needs_proof: bool) -> Checked<bool> {
    let (instance, options) = (case.instance()?, case.options());
    let result = atsp::solve(&instance, &options);
    let Some(best_plan) = case.best_plan() else {
        result.as_ref().map_or(Ok(()), |solution| case.check(solution).map(drop))?;
        let is_told = matches!(result, Err(Error::Infeasible(_)));
        return require(is_told, "no proof that there is no plan", || format!("{result:?}"))
            .map(|()| false);
    };
    let (solution, best) = (result?, case.judge(&best_plan).expect("a valid plan"));
    let found = case.check(&solution)?;
    let details = || {
        let (plan, bound) = (Case::routes(solution.tour()), solution.lower_bound());
        let [ours, right] = [&found, &best].map(|it| (it.value, it.length));
        format!("{plan:?} has (value, length) {ours:?}, bound {bound}; {best_plan:?} has {right:?}")
    };
    assert!(found.value >= best.value, "brute force missed a plan: {}", details());
    require(found.value == best.value || !solution.is_optimal(), "a false proof", details)?;
    require(case.is_at_most(solution.lower_bound(), best.value), "a bound too high", details)?;
    for kind in [BoundKind::Assignment, BoundKind::HeldKarp] {
        let bound = atsp::bound(&instance, kind, &options)?;
        let is_valid = case.is_at_most(bound, best.value);
        require(is_valid, "`bound` is too high", || format!("{kind:?} {bound}: {}", details()))?;
    }
    require(found.value == best.value, "above the optimum", details)?;
    // Rounding, or a start just before a break, can make one of two equal plans the better.
    let are_ties_exact = case.divisor == 1.0 && case.pace != Some(3) && !case.has_open_starts();
    // With no rule of order or time, skip costs simply count as length.
    let has_two_aims = case.has_order_rules() || !case.vehicles.is_empty();
    let is_shortest = found.length == best.length || !(are_ties_exact && has_two_aims);
    require(is_shortest, "the longer of two equal plans", details)?;
    // Rounded costs that cancel leave a bound too coarse for a proof.
    let cancels = case.divisor == 7.0 && best.value == 0;
    require(solution.is_optimal() || !needs_proof || cancels, "no proof", details)?;
    Ok(true)
}

fn solves(family: Family) {
    let check = |case: &Case| ends_at_the_optimum(case, family != Family::Magnitudes);
    let feasible = check_seeds(3000, |seed| small_case(family, seed).0, check);
    assert!(feasible > 0.5, "only {feasible} of the cases have a plan");
}

#[test]
fn one_vehicle_agrees_with_brute_force() {
    solves(Family::OneVehicle);
}

#[test]
fn fleets_agree_with_brute_force() {
    solves(Family::Fleets);
}

#[test]
fn values_of_any_magnitude_agree_with_brute_force() {
    solves(Family::Magnitudes);
}

#[test]
fn rare_cases_agree_with_brute_force() {
    let rare = [
        ("a chain waits during a break", Family::OneVehicle, 11298),
        ("a chain waits during a break", Family::Fleets, 87769),
        ("a pair lies within one group", Family::Fleets, 31107),
        ("a precedence contradicts a pair", Family::OneVehicle, 71787),
        ("there is no arc", Family::OneVehicle, 10975),
        ("two plans differ by 1 above 2^52", Family::Magnitudes, 80236),
    ];
    for (what, family, seed) in rare {
        let case = small_case(family, seed).0;
        let fault = ends_at_the_optimum(&case, family != Family::Magnitudes).err();
        assert_eq!(fault.map(|fault| fault.kind), None, "{what}");
    }
}

/// Evaluates the case's start plan, and gives whether it is valid.
fn evaluates_alike(case: &Case) -> Checked<bool> {
    let plan = case.start.as_ref().or(case.partial.as_ref());
    let Some(mut plan) = plan.cloned() else { return Ok(false) };
    let (instance, options) = (case.instance()?, case.options());
    let solution = atsp::evaluate(&instance, &Case::listed(&plan), &options)?;
    if case.vehicles.is_empty() && case.path.is_none() {
        // A round trip may be listed from any city.
        let start = case.first_city().or(plan[0].iter().copied().min());
        let first = plan[0].iter().position(|&city| Some(city) == start);
        plan[0].rotate_left(first.unwrap_or(0));
    }
    let (is_valid, violations) = (case.judge(&plan).is_some(), solution.violations());
    require(is_valid || !violations.is_empty(), "a broken rule is missed", || format!("{plan:?}"))?;
    require(!is_valid || violations.is_empty(), "a false violation", || format!("{violations:?}"))?;
    if is_valid {
        let turned = atsp::evaluate(&instance, &Case::listed(&plan), &options)?;
        let is_same = case.is_near(solution.length(), case.check(&turned)?.value);
        require(is_same, "the value depends on the listing", || format!("{solution:?}"))?;
    }
    Ok(is_valid)
}

#[test]
fn the_evaluation_of_any_plan_agrees_with_the_oracle() {
    let with_plan = |seed: u64| {
        let family = [Family::OneVehicle, Family::Fleets, Family::Magnitudes][seed as usize % 3];
        let ((case, mut plan), dice) = (small_case(family, seed), &mut Dice::new(!seed));
        match dice.below(4) {
            0 => plan = any_plan(&case, dice),
            1 => plan = plan.into_iter().map(|route| dice.shuffled(route)).collect(),
            2 => plan = dice.plan(plan.concat(), plan.len()),
            _ => {}
        }
        Case { start: Some(plan), partial: None, ..case }
    };
    let valid = check_seeds(30_000, with_plan, evaluates_alike);
    assert!((0.2..0.8).contains(&valid), "{valid} of the plans are valid");
}
