//! Runs a check on many seeds, and reports each kind of fault once, with its case made smaller.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case::{Case, Form, Vehicle};

pub struct Fault {
    pub kind: &'static str,
    pub details: String,
}

pub type Checked<T = ()> = Result<T, Fault>;

impl From<atsp::Error> for Fault {
    fn from(error: atsp::Error) -> Self {
        let kind = match error {
            atsp::Error::Infeasible(_) => "a false proof that there is no plan",
            atsp::Error::NoTourFound(_) => "no plan is found",
            atsp::Error::InvalidArgument(_) => "a valid case is refused",
            _ => "an error",
        };
        Self { kind, details: error.to_string() }
    }
}

pub fn require(holds: bool, kind: &'static str, details: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Fault { kind, details: details() }) }
}

/// Checks the case of each seed, and gives the share for which the check returned true.
///
/// `ATSP_CASES` scales the count, as a share of 3,000, and `ATSP_SEED` picks one seed.
pub fn check_seeds(
    usual: u64,
    make: impl Fn(u64) -> Case,
    check: impl Fn(&Case) -> Checked<bool>,
) -> f64 {
    let number = |name| std::env::var(name).ok().map(|it| it.parse::<u64>().expect("a number"));
    let count = (usual * number("ATSP_CASES").unwrap_or(3000)).div_ceil(3000);
    let seeds = number("ATSP_SEED").map_or(0..count, |seed| seed..seed + 1);
    let check = |case: &Case| {
        let panicked = |_| Err(Fault { kind: "a panic", details: String::new() });
        catch_unwind(AssertUnwindSafe(|| check(case))).unwrap_or_else(panicked)
    };

    let mut faults = BTreeMap::<_, Vec<(usize, u64)>>::new();
    let mut passed = 0;
    for seed in seeds.clone() {
        let case = make(seed);
        match check(&case) {
            Ok(outcome) => passed += u64::from(outcome),
            Err(fault) => faults.entry(fault.kind).or_default().push((case.n, seed)),
        }
    }
    let reports = faults.into_iter().map(|(kind, mut found)| {
        found.sort_unstable();
        let seeds: Vec<u64> = found.iter().take(8).map(|it| it.1).collect();
        let case = make(seeds[0]);
        let is_small = case.n <= SMALL;
        let fails = |it: &Case| check(it).is_err_and(|fault| fault.kind == kind);
        let case = if is_small { shrunk(case, fails) } else { case };
        let details = check(&case).err().map(|fault| fault.details).unwrap_or_default();
        let shown = if is_small { format!("{case:?}") } else { format!("{} cities", case.n) };
        format!(
            "{kind}: {} times, at ATSP_SEED in {seeds:?}\n  {details}\n  {shown}\n",
            found.len()
        )
    });
    let report: String = reports.collect();
    assert!(report.is_empty(), "\n{report}");
    passed as f64 / (seeds.end - seeds.start) as f64
}

/// A case of at most so many cities is worth reading.
const SMALL: usize = 12;

fn shrunk(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    while let Some(smaller) = simpler(&case).into_iter().find(&fails) {
        case = smaller;
    }
    case
}

/// The case without one of its rules, in every way.
fn simpler(case: &Case) -> Vec<Case> {
    let mut cases = vec![];
    let mut add = |change: &dyn Fn(&mut Case)| {
        let mut changed = case.clone();
        change(&mut changed);
        cases.extend((changed != *case).then_some(changed));
    };
    macro_rules! without_each {
        ($($list:ident)*) => {$(
            (0..case.$list.len()).for_each(|at| add(&|it| _ = it.$list.remove(at)));
        )*};
    }
    without_each!(required forbidden precedences groups skip_costs windows services dues breaks
        demands supplies pairs);
    add(&|it| it.start = None);
    add(&|it| it.partial = None);
    add(&|it| it.pace = None);
    add(&|it| it.divisor = 1.0);
    add(&|it| it.form = Form::Integers);
    for kind in 0..case.vehicles.len() {
        macro_rules! without {
            ($($field:ident)*) => {$(
                add(&|it| it.vehicles[kind].$field = Vehicle::default().$field);
            )*};
        }
        without!(capacity shift max_length fixed_cost must_be_used allowed breaks costs travel
            services);
    }
    cases
}
