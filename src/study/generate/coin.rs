//! The class coin: pay phones in a grid of streets, served from their own side, with no U-turns.
//!
//! A route is as long as the rectilinear distance plus a detour of a few blocks. The detour depends
//! only on the two headings and on what lies within two blocks, so it is found on a shrunken town
//! and kept in a table. A cost then takes constant time.

use std::collections::VecDeque;

use super::Dice;
use super::plane::{RANGE, rounded_root};

/// East, north, west and south, each with the block on its right as seen from the corner behind.
const HEADINGS: [([i32; 2], [i32; 2]); 4] =
    [([1, 0], [0, -1]), ([0, 1], [0, 0]), ([-1, 0], [-1, 0]), ([0, -1], [-1, -1])];

/// A stretch of more blocks than this allows no other detours than one of this many.
const FAR: i32 = 2;

/// How two corners lie on one axis: the blocks before both, from the first to the second, and after both.
#[derive(Clone, Copy)]
struct Layout {
    before: i32,
    between: i32,
    after: i32,
}

impl Layout {
    const COUNT: usize = ((FAR + 1) * (2 * FAR + 1) * (FAR + 1)) as usize;

    fn shrunken(from: i32, to: i32, blocks: i32) -> Self {
        Self {
            before: from.min(to).min(FAR),
            between: (to - from).clamp(-FAR, FAR),
            after: (blocks - from.max(to)).min(FAR),
        }
    }

    fn index(self) -> usize {
        ((self.before * (2 * FAR + 1) + self.between + FAR) * (FAR + 1) + self.after) as usize
    }

    /// In the order of `index`.
    fn all() -> impl Iterator<Item = Self> {
        (0..=FAR).flat_map(|before| {
            (-FAR..=FAR).flat_map(move |between| {
                (0..=FAR).map(move |after| Self { before, between, after })
            })
        })
    }

    fn blocks(self) -> i32 {
        self.before + self.between.abs() + self.after
    }

    fn from(self) -> i32 {
        self.before + (-self.between).max(0)
    }

    fn to(self) -> i32 {
        self.before + self.between.max(0)
    }
}

pub(super) struct Phone {
    /// The corners behind the phone and ahead of it.
    behind: [i32; 2],
    ahead: [i32; 2],
    heading: usize,
    /// From the corner behind.
    offset: i32,
}

pub(super) struct Town {
    blocks: i32,
    block_length: i32,
    /// In blocks, by the layouts of the two axes, the heading on arrival and the heading on leaving.
    detours: Vec<[[u8; 4]; 4]>,
}

impl Town {
    pub fn new(phones: usize) -> Self {
        Self::with_blocks(rounded_root(100 * phones as u64))
    }

    fn with_blocks(blocks: i32) -> Self {
        let detours = |x: Layout, y: Layout| {
            std::array::from_fn(|heading| {
                drive([x.blocks(), y.blocks()], [x.from(), y.from()], heading, [x.to(), y.to()])
                    .map(|route| {
                        route.map_or(0, |route| route - x.between.abs() - y.between.abs()) as u8
                    })
            })
        };
        let detours =
            Layout::all().flat_map(|x| Layout::all().map(move |y| detours(x, y))).collect();
        Self { blocks, block_length: RANGE / blocks, detours }
    }

    pub fn phone(&self, dice: &mut Dice) -> Phone {
        let block = [dice.roll(self.blocks - 1), dice.roll(self.blocks - 1)];
        let heading = dice.roll(3) as usize;
        let (step, right) = HEADINGS[heading];
        let behind = [block[0] - right[0], block[1] - right[1]];
        Phone {
            behind,
            ahead: add(behind, step),
            heading,
            offset: dice.roll(self.block_length - 1),
        }
    }

    pub fn distance(&self, from: &Phone, to: &Phone) -> i32 {
        let along = to.offset - from.offset;
        if from.behind == to.behind && from.heading == to.heading && along >= 0 {
            return along;
        }
        (1 + self.blocks_between(from, to)) * self.block_length + along
    }

    fn blocks_between(&self, from: &Phone, to: &Phone) -> i32 {
        let layout =
            |axis: usize| Layout::shrunken(from.ahead[axis], to.behind[axis], self.blocks).index();
        let direct = |axis: usize| (to.behind[axis] - from.ahead[axis]).abs();
        let detour = self.detours[layout(0) * Layout::COUNT + layout(1)][from.heading][to.heading];
        direct(0) + direct(1) + i32::from(detour)
    }
}

fn add(a: [i32; 2], b: [i32; 2]) -> [i32; 2] {
    [a[0] + b[0], a[1] + b[1]]
}

/// The fewest blocks from arriving at `start` to being at `goal`, free to leave by each heading.
///
/// A street can be driven where there is a block on the right, which makes the outer one one-way.
fn drive(blocks: [i32; 2], start: [i32; 2], heading: usize, goal: [i32; 2]) -> [Option<i32>; 4] {
    let mut routes = [None; 4];
    let mut driven = vec![[false; 4]; (blocks[0] * blocks[1]) as usize];
    let mut queue = VecDeque::from([(start, heading, 0)]);
    while let Some((corner, heading, length)) = queue.pop_front() {
        for turn in [heading, (heading + 1) % 4, (heading + 3) % 4] {
            let (step, right) = HEADINGS[turn];
            let [x, y] = add(corner, right);
            let is_street = (0..blocks[0]).contains(&x) && (0..blocks[1]).contains(&y);
            if is_street
                && !std::mem::replace(&mut driven[(x * blocks[1] + y) as usize][turn], true)
            {
                if corner == goal {
                    routes[turn] = Some(length);
                }
                queue.push_back((add(corner, step), turn, length + 1));
            }
        }
    }
    routes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_agrees_with_a_search_of_the_whole_town() {
        let mut dice = Dice::new(0, 0);
        for blocks in [3, 5, 10] {
            let town = Town::with_blocks(blocks);
            for _ in 0..20_000 {
                let (from, to) = (town.phone(&mut dice), town.phone(&mut dice));
                let route = drive([blocks; 2], from.ahead, from.heading, to.behind)[to.heading];
                assert_eq!(Some(town.blocks_between(&from, &to)), route);
            }
        }
    }
}
