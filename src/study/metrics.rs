//! Two measures of an instance from Johnson et al.: how far it is from symmetric, and from metric.

use crate::base::Random;
use crate::base::vector::VectorUnit;
use crate::{Instance, Result, memory};

/// Larger instances are measured on a sample, of about as many costs as this one has.
const LARGEST_EXACT: usize = 5000;
/// Detours are found for so many tails and heads at a time, through so many cities at a time.
/// Larger tiles read the costs less often; these stay in the cache.
const TILE: usize = 1024;
const VIAS: usize = 128;
/// The detours that the kernel keeps in registers.
const ROWS: usize = 4;
const LANES: usize = 16;

/// The sum of `|d(i, j) - d(j, i)|` over the sum of `|d(i, j) + d(j, i)|`: 0 for a symmetric
/// instance, and at most 1 if no cost is negative.
///
/// Pairs that lack an arc are left out. Above 5,000 cities it is estimated from a fixed sample.
pub fn asymmetry(instance: &Instance) -> Result<f64> {
    /// Columns are read in bands, to use all of each cache line.
    const BAND: usize = 16;
    let (mut differences, mut sums) = (0.0, 0.0);
    for band in sample(instance.size(), 1)?.chunks(BAND) {
        for other in 0..instance.size() {
            for &city in band {
                let there = cost(instance, city, other)?;
                let back = cost(instance, other, city)?;
                if there.is_finite() && back.is_finite() {
                    differences += (there - back).abs();
                    sums += (there + back).abs();
                }
            }
        }
    }
    Ok(if differences == 0.0 { 0.0 } else { differences / sums })
}

/// The mean share of an arc's cost that the best detour through one other city saves: 0 if the
/// triangle inequality holds.
///
/// Missing arcs are left out, and an arc of cost 0 saves nothing. It takes cubic time, so above
/// 5,000 cities it is estimated from a fixed sample.
pub fn triangle(instance: &Instance) -> Result<f64> {
    let all_tails = sample(instance.size(), 1)?;
    let all_heads = sample(instance.size(), 2)?;
    let (mut savings, mut arcs) = (0.0, 0u64);
    for tails in all_tails.chunks(TILE) {
        for heads in all_heads.chunks(TILE) {
            let detours = shortest_detours(instance, tails, heads)?;
            for (&tail, detours) in
                tails.iter().zip(detours.chunks(heads.len().next_multiple_of(LANES)))
            {
                for (&head, &detour) in heads.iter().zip(detours) {
                    let direct = cost(instance, tail, head)?;
                    arcs += u64::from(direct.is_finite());
                    if detour < direct && direct.is_finite() && direct != 0.0 {
                        savings += (direct - detour) / direct.abs();
                    }
                }
            }
        }
    }
    Ok(savings / arcs.max(1) as f64)
}

/// Infinite for a missing arc and on the diagonal.
#[inline]
fn cost(instance: &Instance, from: usize, to: usize) -> Result<f64> {
    Ok(instance.cost(from, to)?.map_or(f64::INFINITY, |cost| cost.to_f64()))
}

/// All the cities or, if they are too many, one from each of a few equal ranges.
fn sample(n: usize, seed: u64) -> Result<Vec<usize>> {
    let count = if n <= LARGEST_EXACT {
        n
    } else {
        (LARGEST_EXACT * LARGEST_EXACT / n).clamp(2 * LANES, TILE)
    };
    let edge = |range: usize| (range as u64 * n as u64 / count as u64) as usize;
    let mut random = Random::new(seed);
    let mut cities = memory::with_capacity(count)?;
    cities
        .extend((0..count).map(|range| edge(range) + random.below(edge(range + 1) - edge(range))));
    Ok(cities)
}

/// A product of matrices in (min, +). It has a row for each tail, padded to whole `LANES`.
fn shortest_detours(instance: &Instance, tails: &[usize], heads: &[usize]) -> Result<Vec<f64>> {
    let groups = tails.len().div_ceil(ROWS);
    let strips = heads.len().div_ceil(LANES);
    let mut detours = memory::filled([f64::INFINITY; LANES], groups * ROWS * strips)?;
    // Both are packed in the order in which the kernel reads them.
    let mut outward = memory::filled([[f64::INFINITY; ROWS]; VIAS], groups)?;
    let mut onward = memory::filled([[f64::INFINITY; LANES]; VIAS], strips)?;
    let unit = VectorUnit::widest();
    for first in (0..instance.size()).step_by(VIAS) {
        let vias = VIAS.min(instance.size() - first);
        for (at, &tail) in tails.iter().enumerate() {
            for (via, costs) in outward[at / ROWS][..vias].iter_mut().enumerate() {
                costs[at % ROWS] = cost(instance, tail, first + via)?;
            }
        }
        for (strip, heads) in onward.iter_mut().zip(heads.chunks(LANES)) {
            for (via, costs) in strip[..vias].iter_mut().enumerate() {
                for (lane, &head) in costs.iter_mut().zip(heads) {
                    *lane = cost(instance, first + via, head)?;
                }
            }
        }
        for (outward, rows) in outward.iter().zip(detours.chunks_mut(ROWS * strips)) {
            for (strip, onward) in onward.iter().enumerate() {
                let known = std::array::from_fn(|row| rows[row * strips + strip]);
                let best = unit.run(
                    #[inline(always)]
                    || shorten(known, &outward[..vias], onward),
                );
                (0..ROWS).for_each(|row| rows[row * strips + strip] = best[row]);
            }
        }
    }
    Ok(detours.into_flattened())
}

#[inline(always)]
fn shorten(
    mut best: [[f64; LANES]; ROWS],
    outward: &[[f64; ROWS]],
    onward: &[[f64; LANES]],
) -> [[f64; LANES]; ROWS] {
    for (outward, onward) in outward.iter().zip(onward) {
        for row in 0..ROWS {
            for lane in 0..LANES {
                // Unlike `f64::min`, this is one instruction.
                let detour = outward[row] + onward[lane];
                best[row][lane] = if best[row][lane] < detour { best[row][lane] } else { detour };
            }
        }
    }
    best
}
