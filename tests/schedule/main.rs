//! The default schedule: its phases, its guests and hosts, and costs with structure.

#[path = "../common/mod.rs"]
mod common;
mod hosts;
mod phases;
mod tolls;
mod work;

use atsp::{Instance, Options, Solution};
use common::Seeded;

fn matrix(n: usize, cost: impl Fn(usize, usize) -> i32) -> Instance<'static> {
    Instance::from_vec(n, (0..n * n).map(|at| cost(at / n, at % n)).collect()).unwrap()
}

/// Distances between random places in a square of side 1000, with noise that depends on direction.
fn distances(n: usize, seed: u64) -> impl Fn(usize, usize) -> i32 {
    let random = &mut Seeded(seed);
    let places: Vec<_> = (0..n).map(|_| (random.below(1000), random.below(1000))).collect();
    let noise: Vec<_> = (0..n * n).map(|_| random.below(20)).collect();
    move |from, to| {
        let (a, b) = (places[from], places[to]);
        (a.0.abs_diff(b.0) + a.1.abs_diff(b.1) + noise[from * n + to]) as i32
    }
}

fn one_thread() -> Options<'static> {
    let mut options = Options::new();
    options.set("threads", 1).unwrap();
    options
}

fn phase<'s>(solution: &'s Solution, name: &str) -> &'s atsp::Phase {
    let found = solution.phases().iter().find(|phase| phase.name == name);
    found.unwrap_or_else(|| panic!("no phase {name:?} in {:?}", solution.phases()))
}
