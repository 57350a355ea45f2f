//! The one table of options. Setters, flags, help and the manual all come from it.

use std::ffi::CStr;

use super::value::{OptionKind, Setting, Value};

/// One line of the table of options.
#[derive(Debug)]
pub struct OptionInfo {
    name: &'static str,
    default: &'static str,
    pub(crate) c_name: &'static CStr,
    pub(crate) c_default: &'static CStr,
    pub(crate) c_help: &'static CStr,
    kind: OptionKind,
    pub(super) store: fn(&mut Settings, Value),
}

impl OptionInfo {
    /// The name to pass to [`Options::set`](crate::Options::set).
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The default, written out; `none` for an option that is off.
    pub fn default(&self) -> &'static str {
        self.default
    }

    /// What the option does.
    pub fn help(&self) -> &'static str {
        self.c_help.to_str().unwrap_or_default()
    }

    /// Its type and range.
    pub fn kind(&self) -> OptionKind {
        self.kind
    }

    pub(super) fn check<'v>(&self, value: Value<'v>) -> Option<Value<'v>> {
        let turned_off = value == Value::Text("none") && self.default == "none";
        if turned_off { Some(value) } else { self.kind.check(value) }
    }
}

const fn c_text(text: &'static str) -> &'static CStr {
    match CStr::from_bytes_with_nul(text.as_bytes()) {
        Ok(text) => text,
        Err(_) => panic!("one NUL, at the end"),
    }
}

macro_rules! choices {
    ($name:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum $name { $($variant),* }

        impl $name {
            pub const NAMES: &[&str] = &[$($text),*];
            #[allow(dead_code)]
            pub const C_NAMES: &[&CStr] = &[$(c_text(concat!($text, "\0"))),*];
        }

        impl Setting for $name {
            const UNSET: Self = [$(Self::$variant),*][0];

            fn from_checked(value: Value) -> Self {
                match value {
                    $(Value::Text($text) => Self::$variant,)*
                    _ => Self::UNSET,
                }
            }
        }
    };
}

macro_rules! options {
    ($($name:ident: $type:ty = $default:literal, $kind:expr, $help:literal;)*) => {
        /// The value of every option.
        #[derive(Debug, Clone)]
        pub(crate) struct Settings { $(pub $name: $type),* }

        impl Settings {
            pub(super) const UNSET: Self = Self { $($name: Setting::UNSET),* };
        }

        pub(super) const TABLE: &[OptionInfo] = &[$(OptionInfo {
            name: stringify!($name),
            default: $default,
            c_name: c_text(concat!(stringify!($name), "\0")),
            c_default: c_text(concat!($default, "\0")),
            c_help: c_text(concat!($help, "\0")),
            kind: $kind,
            store: |settings, value| settings.$name = Setting::from_checked(value),
        }),*];
    };
}

choices!(Algorithm {
    Auto = "auto", NearestNeighbour = "nn", Greedy = "greedy", Patch = "patch",
    RepeatedAssignment = "ra", ContractOrPatch = "cop", Zhang = "zhang", Zhang2 = "zhang2",
    ThreeOpt = "3opt", Kp = "kp", IteratedThreeOpt = "i3opt", IteratedKp = "ikp",
    IteratedHyperOpt = "ihyper", Helsgaun = "helsgaun", PatchKp = "patch-kp",
    ZhangHelsgaun = "zhang-helsgaun", Eax = "eax", Exact = "exact",
});
choices!(Objective { Length = "length", Makespan = "makespan", Duration = "duration", Penalty = "penalty" });
choices!(BoundChoice { Auto = "auto", Assignment = "ap", HeldKarp = "hk" });
choices!(VectorChoice { Auto = "auto", Portable = "portable", Avx2 = "avx2", Avx512 = "avx512" });

const fn int(min: i64, max: i64) -> OptionKind {
    OptionKind::Int { min, max }
}

const fn float_from(min: f64) -> OptionKind {
    OptionKind::Float { min, max: f64::INFINITY }
}

options! {
    algorithm: Algorithm = "auto", OptionKind::Choice(Algorithm::NAMES), "The algorithm to run";
    time_limit: Option<f64> = "none", float_from(0.0), "Stop after so many seconds. Given one, auto goes on improving until it is used up or the tour is proved optimal";
    work_limit: Option<f64> = "none", float_from(0.0), "Stop after so much counted work, in units of about a second of one core. It is used up as time_limit is, but gives the same tour on any machine and number of threads";
    iterations: Option<u64> = "none", int(0, i64::MAX), "Stop after so many iterations in all";
    stall: Option<u64> = "none", int(1, i64::MAX), "Stop after so many iterations in a row with no better tour";
    target_length: Option<f64> = "none", float_from(f64::NEG_INFINITY), "Stop at a tour of this length or less";
    target_gap: Option<f64> = "none", float_from(0.0), "Stop at a tour this close to the lower bound (0.01 is 1% above it)";
    bound: BoundChoice = "auto", OptionKind::Choice(BoundChoice::NAMES), "The lower bound to compute: the best that the run comes by, assignment or Held-Karp";
    seed: u64 = "0", int(i64::MIN, i64::MAX), "The seed of all random choices";
    threads: usize = "0", int(0, 1024), "The most threads to use; 0 means as many as help and the process may use";
    vector_unit: VectorChoice = "auto", OptionKind::Choice(VectorChoice::NAMES), "The widest vector unit to use, if the processor has it; portable is NEON on ARM";
    population: Option<usize> = "none", int(2, 100_000), "auto and eax: the number of tours in the population, in place of one that fits the instance and the budget";
    memory_limit: usize = "1024", int(1, 1 << 24), "exact and auto: the most megabytes for the tree and the cuts of branch and cut";
    cop_threshold: usize = "3", int(2, i32::MAX as i64), "cop: contract the cycles that have fewer cities than this";
    hyperopt_arcs: usize = "3", int(2, 4), "ihyper: the number of arcs in each of the two subpaths";
    hybrid_gap: Option<f64> = "none", float_from(0.0), "patch-kp and zhang-helsgaun: run the second heuristic if the first ends more than this above the assignment bound (0.01 is 1%), in place of 0.05";
    objective: Objective = "length", OptionKind::Choice(Objective::NAMES), "What to minimise: the sum of the costs, the time at which the last route ends, the sum of the routes' durations, or only the lateness, skip costs and fixed costs that add to each of these";
}
