//! The instances: the library's own geometric classes as functions at any size, costs as
//! users build them, and code layouts.

pub mod built;
// The generators are private to the library, which gives a matrix at 10,000 cities.
#[allow(unused)]
#[path = "../../../src/study/generate/coin.rs"]
mod coin;
#[path = "../../../src/study/generate/dice.rs"]
mod dice;
mod layout;
#[allow(unused)]
#[path = "../../../src/study/generate/plane.rs"]
mod plane;

use dice::Dice;
pub use layout::Layout;
use plane::RANGE;

pub type Function = Box<dyn Fn(usize, usize) -> f64 + Send + Sync>;

/// The costs of `atsp::generate(class, n, seed)`.
pub fn geometric(class: &str, n: usize, seed: u64) -> Function {
    fn between<T: Send + Sync + 'static>(
        cities: Vec<T>,
        cost: impl Fn(&T, &T) -> i32 + Send + Sync + 'static,
    ) -> Function {
        Box::new(move |from, to| cost(&cities[from], &cities[to]).into())
    }
    let dice = &mut Dice::new(n, seed);
    match class {
        "crane" => between((0..n).map(|_| plane::load(dice, n)).collect(), plane::crane),
        "stilt" => between((0..n).map(|_| plane::point(dice)).collect(), plane::stilt),
        "coin" => {
            let town = coin::Town::new(n);
            between((0..n).map(|_| town.phone(dice)).collect(), move |a, b| town.distance(a, b))
        }
        _ => panic!("no class {class}"),
    }
}

/// The size and costs of a TSPLIB file of type EUC_2D, with a random `p(j) - p(i)` added.
pub fn with_potentials(text: &str, seed: u64) -> (usize, Function) {
    let mut dice = Dice::new(0, seed);
    let city = |line: &str| {
        let numbers: Vec<f64> =
            line.split_whitespace().map_while(|word| word.parse().ok()).collect();
        (numbers.len() == 3).then(|| [numbers[1], numbers[2], dice.roll(RANGE).into()])
    };
    let cities: Vec<_> = text.lines().filter_map(city).collect();
    let n = cities.len();
    let cost = move |from: usize, to: usize| {
        let [dx, dy, potential] = [0, 1, 2].map(|at| cities[to][at] - cities[from][at]);
        ((dx * dx + dy * dy).sqrt() + 0.5).floor() + potential
    };
    (n, Box::new(cost))
}
