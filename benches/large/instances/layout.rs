//! Blocks of code with weighted jumps. A layout saves the weight of each jump to the next block.

use super::Dice;

const JUMPS_PER_BLOCK: usize = 3;
/// Most jumps stay within so many blocks, as within a function. The rest are calls.
const REACH: i32 = 8;

pub struct Layout {
    pub blocks: usize,
    /// `(from, to, weight)`. Block 0 is the entry.
    pub jumps: Vec<(usize, usize, i64)>,
    /// What the best layout saves, if that is known.
    pub optimum: Option<i64>,
}

impl Layout {
    /// Weights spread over three orders of magnitude, as in a profile, and many short loops.
    pub fn profiled(blocks: usize, seed: u64) -> Self {
        Self::new(blocks, seed, |_, _, dice| i64::from(1 + dice.roll(99)) << dice.roll(5))
    }

    /// No jump from `i` to `j` outweighs `u(i) + v(j)`, and those along a hidden order reach that.
    /// So the hidden order is the best, though its jumps are often not a block's heaviest.
    pub fn planted(blocks: usize, seed: u64) -> Self {
        let dice = Dice::new(blocks, !seed);
        let u = |i: usize| if i + 1 == blocks { 0 } else { 1 + dice.peek(2 * i as u64, 999) };
        let v = |j: usize| 1 + dice.peek(2 * j as u64 + 1, 999);
        let weight = |i: usize, j: usize, dice: &mut Dice| {
            let most = u(i) + v(j);
            i64::from(if j == i + 1 { most } else { most - dice.roll(most / 4) })
        };
        let optimum = (1..blocks).map(|j| i64::from(u(j - 1) + v(j))).sum();
        Self { optimum: Some(optimum), ..Self::new(blocks, seed, weight) }
    }

    /// `weight` gets the blocks' places in the source, which their numbers do not betray.
    fn new(blocks: usize, seed: u64, weight: impl Fn(usize, usize, &mut Dice) -> i64) -> Self {
        let (mut dice, last) = (Dice::new(blocks, seed), blocks as i32 - 1);
        let mut number: Vec<usize> = (0..blocks).collect();
        (2..blocks).for_each(|at| number.swap(at, 1 + dice.roll(at as i32 - 1) as usize));
        let mut jumps = Vec::new();
        for from in 0..blocks {
            let mut targets = vec![from + 1];
            while targets.len() < JUMPS_PER_BLOCK {
                let near = (from as i32 + dice.roll(2 * REACH) - REACH).clamp(0, last);
                let to = if dice.roll(7) == 0 { dice.roll(last) } else { near } as usize;
                if to != from && !targets.contains(&to) {
                    targets.push(to);
                }
            }
            for to in targets.into_iter().filter(|&to| to < blocks) {
                jumps.push((number[from], number[to], weight(from, to, &mut dice)));
            }
        }
        Self { blocks, jumps, optimum: None }
    }

    pub fn instance(&self) -> atsp::Result<atsp::Instance<'static>> {
        let arcs = self.jumps.iter().map(|&(from, to, weight)| (from, to, -weight as f64));
        let mut instance = atsp::Instance::from_arcs(self.blocks, arcs, 0.0)?;
        instance.set_path(Some(0), None)?;
        Ok(instance)
    }

    /// What greedy chain merging saves (Pettis and Hansen, 1990).
    pub fn greedy_saving(&self) -> i64 {
        let mut jumps = self.jumps.clone();
        jumps.sort_by_key(|jump| -jump.2);
        // By a chain's last block its first, and the other way round.
        let mut first: Vec<_> = (0..self.blocks).map(Some).collect();
        let mut last = first.clone();
        let mut saving = 0;
        for (from, to, weight) in jumps {
            if let (Some(start), Some(end)) = (first[from], last[to])
                && to != start
                && to != 0
            {
                (first[from], last[to]) = (None, None);
                (first[end], last[start]) = (Some(start), Some(end));
                saving += weight;
            }
        }
        saving
    }
}
