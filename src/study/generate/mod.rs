//! The random classes of Johnson et al., "Experimental Analysis of Heuristics for the ATSP".

mod closure;
mod coin;
mod dice;
mod plane;
mod sequence;

use dice::Dice;
use plane::RANGE;

use crate::base::refuse;
use crate::base::vector::VectorUnit;
use crate::model::instance::check_size;
use crate::{Instance, Result, memory};

/// What the crate exports.
pub(crate) mod api {
    pub use super::{CLASSES, generate};
}

/// The names that [`generate`] takes.
pub const CLASSES: &[&str] =
    &["tmat", "amat", "shop", "disk", "super", "crane", "coin", "stilt", "rtilt", "rect", "smat"];

/// A larger instance is a function and no matrix, which at this size takes 1.6 GB.
const LARGEST_MATRIX: usize = 20_000;

/// A random instance of one of the [`CLASSES`], the same on every platform and in every release.
///
/// Above 20,000 cities, costs are computed on demand and memory is linear in `n`. The exception is
/// `tmat`, which is always a matrix.
///
/// ```
/// let instance = atsp::generate("crane", 100, 1)?;
/// assert_eq!(instance.size(), 100);
/// # Ok::<(), atsp::Error>(())
/// ```
pub fn generate(class: &str, n: usize, seed: u64) -> Result<Instance<'static>> {
    check_size(n)?;
    let dice = Dice::new(n, seed);
    let entry =
        move |row: usize, column: usize| dice.peek(row as u64 * n as u64 + column as u64, RANGE);
    match class {
        "tmat" => {
            let mut costs = matrix(n, entry)?;
            // The diameter is about 3 ln n / n, and seldom more than this.
            closure::close(&mut costs, n, RANGE / n as i32 * (3 * n.ilog2() as i32 + 6));
            Instance::from_vec(n, costs)
        }
        "amat" => tabulate(n, entry),
        "smat" => tabulate(n, move |from, to| entry(from.min(to), from.max(to))),
        "shop" => scatter(n, dice, sequence::job, sequence::shop),
        "super" => scatter(n, dice, sequence::word, sequence::superstring),
        "disk" => scatter(n, dice, plane::file, plane::disk),
        "crane" => scatter(n, dice, |dice| plane::load(dice, n), plane::crane),
        "stilt" => scatter(n, dice, plane::point, plane::stilt),
        "rtilt" => scatter(n, dice, plane::point, plane::rtilt),
        "rect" => scatter(n, dice, plane::point, plane::rect),
        "coin" => {
            let town = coin::Town::new(n);
            let phones = draw(n, dice, |dice| town.phone(dice))?;
            tabulate(n, move |from, to| town.distance(&phones[from], &phones[to]))
        }
        _ => refuse!("unknown class \"{class}\": the classes are {}", CLASSES.join(", ")),
    }
}

/// Draws `n` cities, and takes the costs between them.
fn scatter<T: Send + Sync + 'static>(
    n: usize,
    dice: Dice,
    city: impl Fn(&mut Dice) -> T,
    cost: impl Fn(&T, &T) -> i32 + Send + Sync + 'static,
) -> Result<Instance<'static>> {
    let cities = draw(n, dice, city)?;
    tabulate(
        n,
        #[inline(always)]
        move |from, to| cost(&cities[from], &cities[to]),
    )
}

fn draw<T>(n: usize, mut dice: Dice, city: impl Fn(&mut Dice) -> T) -> Result<Vec<T>> {
    let mut cities = memory::with_capacity(n)?;
    cities.extend((0..n).map(|_| city(&mut dice)));
    Ok(cities)
}

fn tabulate(
    n: usize,
    cost: impl Fn(usize, usize) -> i32 + Send + Sync + 'static,
) -> Result<Instance<'static>> {
    if n > LARGEST_MATRIX {
        return Instance::from_fn(n, move |from, to| cost(from, to).into());
    }
    Instance::from_vec(n, matrix(n, cost)?)
}

fn matrix(n: usize, cost: impl Fn(usize, usize) -> i32) -> Result<Vec<i32>> {
    let mut costs = memory::filled(0, n.saturating_mul(n))?;
    let unit = VectorUnit::widest();
    for (from, row) in costs.chunks_exact_mut(n).enumerate() {
        unit.run(
            #[inline(always)]
            || {
                for (to, cell) in row.iter_mut().enumerate() {
                    *cell = cost(from, to);
                }
            },
        );
        row[from] = 0;
    }
    Ok(costs)
}
