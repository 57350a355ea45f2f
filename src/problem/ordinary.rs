//! Noticing that most arcs have an ordinary cost: one term for the tail and one for the head.
//!
//! The terms come from samples. Whoever uses them must be right with any terms, and only quick with
//! good ones.

use super::Costs;
use crate::base::Clock;
use crate::{City, Cost, Result, memory};

/// So many cells of a row or column show what is ordinary there.
const SAMPLE: usize = 11;

/// How many rows of the sample must be alike.
#[derive(Clone, Copy)]
pub(crate) enum Rows {
    Most = 6,
    NearlyAll = 9,
}

/// What entering each city ordinarily costs, if a sample of the rows mostly differ by constants.
/// For most other costs, a few dozen cells show that they do not.
pub(crate) fn head_terms(
    costs: &impl Costs,
    alike: Rows,
    clock: &Clock,
) -> Result<Option<Vec<Cost>>> {
    let n = costs.size();
    if n <= SAMPLE {
        return Ok(None);
    }
    let difference = |one: City, other: City| {
        let heads = sample(n, one).filter(|&head| head != other);
        let (difference, count) =
            commonest(heads.map(|head| costs.cost(other, head) - costs.cost(one, head)));
        (2 * count >= SAMPLE).then_some(difference)
    };
    let is_ordinary = |&row: &City| difference(row, (row + 1) % n as City).is_some();
    let Some(model) = sample(n, 0).step_by(4).find(is_ordinary) else { return Ok(None) };
    let others = sample(n, model).filter_map(|row| Some((row, difference(model, row)?)));
    let rows: Vec<_> = [(model, 0)].into_iter().chain(others).take(SAMPLE).collect();
    if rows.len() < alike as usize {
        return Ok(None);
    }
    let term = |head| {
        let rows = rows.iter().filter(|&&(row, _)| row != head);
        commonest(rows.map(|&(row, difference)| costs.cost(row, head) - difference)).0
    };
    clock.charge(n * SAMPLE * costs.cost_work());
    memory::collect(costs.cities().map(term)).map(Some)
}

/// What leaving each city ordinarily adds to the [`head_terms`].
pub(crate) fn tail_terms(costs: &impl Costs, heads: &[Cost], clock: &Clock) -> Result<Vec<Cost>> {
    let n = costs.size();
    let term = |tail| {
        commonest(sample(n, tail).map(|head| costs.cost(tail, head) - heads[head as usize])).0
    };
    clock.charge(n * SAMPLE * costs.cost_work());
    memory::collect(costs.cities().map(term))
}

/// Cities other than `own`, spread over all of them. There are more than `SAMPLE`.
fn sample(n: usize, own: City) -> impl Iterator<Item = City> {
    // An uneven step keeps clear of families whose members come at even distances.
    let step = (n - 1) / SAMPLE;
    let offset = move |index: usize| 1 + index * step + index * index % step;
    (0..SAMPLE).map(move |index| ((own as usize + offset(index)) % n) as City)
}

/// The commonest of at most `SAMPLE` values, and its count. Of equally common ones it is the
/// greatest: too great a term makes more arcs gain, but too small a one weakens the bound.
fn commonest(values: impl Iterator<Item = Cost>) -> (Cost, usize) {
    let (mut listed, mut count) = ([0; SAMPLE], 0);
    for value in values {
        listed[count] = value;
        count += 1;
    }
    listed[..count].sort_unstable();
    let runs = listed[..count].chunk_by(|one, other| one == other);
    runs.max_by_key(|run| run.len()).map_or((0, 0), |run| (run[0], run.len()))
}
