//! The classes whose cities are points in a square: rect, rtilt, stilt, crane and disk.

use super::Dice;

/// The side of the square, and the dearest arc of a random matrix.
pub const RANGE: i32 = 1_000_000;

#[derive(Clone, Copy)]
pub(super) struct Point {
    x: i32,
    y: i32,
}

/// A task that is taken up in one place and ends in another.
pub(super) struct CraneLoad {
    start: Point,
    end: Point,
}

pub(super) fn point(dice: &mut Dice) -> Point {
    let x = dice.roll(RANGE - 1);
    let y = dice.roll(RANGE - 1);
    Point { x, y }
}

#[inline(always)]
pub(super) fn rect(from: &Point, to: &Point) -> i32 {
    (to.x - from.x).abs() + (to.y - from.y).abs()
}

/// A drill on a tilted table, one motor after the other. Going down is free.
#[inline(always)]
pub(super) fn rtilt(from: &Point, to: &Point) -> i32 {
    (to.x - from.x).abs() + 2 * (to.y - from.y).max(0)
}

/// A drill on a tilted table, both motors at once. Going up is four times as slow as going down.
#[inline(always)]
pub(super) fn stilt(from: &Point, to: &Point) -> i32 {
    let rise = to.y - from.y;
    (2 * (to.x - from.x).abs()).max(4 * rise).max(-rise)
}

/// A load to move. The more loads, the shorter the moves, which keeps the problem local.
pub(super) fn load(dice: &mut Dice, size: usize) -> CraneLoad {
    let reach = RANGE / rounded_root(size as u64);
    let start = point(dice);
    let x = start.x + dice.roll(2 * reach) - reach;
    let y = start.y + dice.roll(2 * reach) - reach;
    CraneLoad { start, end: Point { x, y } }
}

/// IEEE 754 fixes the square root to the last bit, so platforms agree.
#[inline(always)]
pub(super) fn crane(from: &CraneLoad, to: &CraneLoad) -> i32 {
    let dx = f64::from(to.start.x - from.end.x);
    let dy = f64::from(to.start.y - from.end.y);
    ((dx * dx + dy * dy).sqrt() + 0.5) as i32
}

// The study does not give its disk's parameters. These two, with a seek that counts in whole turns,
// are fitted to the metrics that it reports (docs/generators.md).
const FILES_PER_TRACK: i32 = 5;
const TURNS_PER_FULL_SEEK: i32 = 12;

/// A file on track `y` of a disk, where `x` is the angle.
pub(super) fn file(dice: &mut Dice) -> CraneLoad {
    let start = point(dice);
    let x = (start.x + dice.roll(RANGE / FILES_PER_TRACK)) % RANGE;
    CraneLoad { start, end: Point { x, y: start.y } }
}

#[inline(always)]
pub(super) fn disk(from: &CraneLoad, to: &CraneLoad) -> i32 {
    let whole_turns = TURNS_PER_FULL_SEEK * (to.start.y - from.end.y).abs() / RANGE;
    whole_turns * RANGE + (to.start.x - from.end.x).rem_euclid(RANGE)
}

/// The integer nearest to the square root.
pub fn rounded_root(value: u64) -> i32 {
    (4 * value).isqrt().div_ceil(2) as i32
}
