//! A refusal names its cause.

use atsp::{Error, Options};

use crate::case::{Case, Cell, Form};
use crate::{algorithms, options_for};

fn ones(n: usize, is_missing: impl Fn(usize, usize) -> bool) -> Case {
    Case::new(n, |from, to| if is_missing(from, to) { Cell::Missing } else { Cell::Int(1) })
}

#[test]
fn a_simple_cause_of_infeasibility_is_named() {
    for n in [6, 40] {
        let requiring = |arcs: &[_]| Case { required: arcs.to_vec(), ..ones(n, |_, _| false) };
        let from_3 = |case| Case { path: Some((Some(3), None)), ..case };
        let cases = [
            (ones(n, |_, to| to == 4), "no way into city 4"),
            (ones(n, |_, to| to == 0), "no way into city 0"),
            (ones(n, |from, _| from == 2), "no way out of city 2"),
            (ones(n, |from, to| from < 3 && to >= 3), "no way from city 0 to city 3"),
            (from_3(ones(n, |_, to| to == 4)), "no way into city 4"),
            (requiring(&[(1, 2), (2, 3), (3, 1)]), "short cycle through city 1"),
            (requiring(&[(1, 2), (1, 3)]), "city 1 to city 3 is required, but so is"),
            (Case { forbidden: vec![(1, 2)], ..requiring(&[(1, 2)]) }, "forbidden"),
            (from_3(requiring(&[(1, 3)])), "first city"),
        ];
        for (case, cause) in cases {
            for (algorithm, form) in
                algorithms().iter().zip([Form::Copied, Form::Arcs, Form::Callback].iter().cycle())
            {
                let case = Case { form: *form, ..case.clone() };
                let outcome = case.with_instance(|it| atsp::solve(it, &options_for(algorithm)));
                let is_named =
                    matches!(&outcome, Err(Error::Infeasible(why)) if why.contains(cause));
                assert!(is_named, "{algorithm}, {form:?}: {outcome:?} does not say \"{cause}\"");
            }
        }
    }
}

#[test]
fn a_bad_start_tour_is_refused_with_the_city() {
    let faults: [(&[usize], &str); 3] = [
        (&[0, 1, 1, 3], "repeats city 1 and is missing city 2"),
        (&[0, 1, 2], "is missing city 3"),
        (&[0, 1, 2, 4], "city 4 is out of range"),
    ];
    for (tour, fault) in faults {
        let outcome = ones(4, |_, _| false)
            .with_instance(|instance| atsp::solve(instance, Options::new().set_start_tour(tour)));
        assert!(
            matches!(&outcome, Err(Error::InvalidArgument(why)) if why.contains(fault)),
            "{outcome:?}"
        );
    }
}
