//! Numbers of up to seven characters with no sign, converted many at a time by vector instructions.
//!
//! Each comes as the eight bytes of text before its end, so its digits are in their places already.

use std::ops::RangeInclusive;

use super::entry::Entry;
use super::number::value_of;
use crate::base::vector::VectorUnit;

pub(super) const WORD: usize = 8;
const EACH: u64 = 0x0101_0101_0101_0101;
const HIGH: u64 = 0x80 * EACH;

pub(super) struct Batch {
    /// With room to write a few too many.
    pub words: [u64; Self::MOST + 5],
    digits: [i32; Self::MOST],
    divisors: [i32; Self::MOST],
    unit: VectorUnit,
}

impl Batch {
    /// The text of one batch, and the most numbers in it.
    pub const BYTES: usize = 512;
    pub const MOST: usize = Self::BYTES / 2;

    pub fn new() -> Self {
        let (digits, divisors) = ([0; Self::MOST], [0; Self::MOST]);
        Self { words: [0; Self::MOST + 5], digits, divisors, unit: VectorUnit::widest() }
    }

    /// Appends the numbers of the first `count` words, or none if one is not such a number.
    pub fn push<T: Entry>(
        &mut self,
        values: &mut Vec<T>,
        count: usize,
        separators: RangeInclusive<u8>,
        mark: u8,
    ) -> bool {
        let fits =
            self.convert(count, separators, mark).is_some_and(|marks| !(marks && T::IS_WHOLE));
        if fits {
            let quotients = self.digits[..count].iter().zip(&self.divisors);
            values.extend(quotients.map(|(&digits, &divisor)| T::quotient(digits, divisor)));
        }
        fits
    }

    /// Whether any has a decimal mark. `separators` is one byte, or begins at 0.
    #[inline(never)]
    fn convert(&mut self, count: usize, separators: RangeInclusive<u8>, mark: u8) -> Option<bool> {
        let (first, spread) = (*separators.start(), separators.end() - separators.start());
        let [first, spread, mark] = [first, spread, mark ^ b'0'].map(|byte| u64::from(byte) * EACH);
        // The high bit of each byte that is above the same byte of `limit`.
        let above = |word: u64, limit: u64| (((word & !HIGH) + (!HIGH - limit)) | word) & HIGH;
        let whole_bytes = |flags: u64| flags | flags.wrapping_sub(flags >> 7);
        let outputs = self.digits.iter_mut().zip(&mut self.divisors);
        let (faults, marks) = self.unit.run(
            #[inline(always)]
            || {
                let (mut faults, mut marks) = (0, 0);
                for (&word, (digits, divisor)) in self.words[..count].iter().zip(outputs) {
                    let mut before = whole_bytes(above(word ^ first, spread) ^ HIGH);
                    before |= before >> 8;
                    before |= before >> 16;
                    before |= before >> 32;
                    let own = (word ^ (0x30 * EACH)) & !before;
                    let flag = above(own, 9 * EACH);
                    let (point, unit) = (whole_bytes(flag), flag >> 7);
                    let (is_long, is_no_mark) = (!before & 1, (own ^ mark) & point);
                    faults |= is_long | is_no_mark | flag & flag.wrapping_sub(1) | flag >> 63;
                    marks |= flag;
                    // The digits before a mark move up to close its gap.
                    let whole = if flag == 0 { 0 } else { unit.wrapping_sub(1) };
                    *digits = value_of((own & whole) << 8 | own & !whole & !point) as i32;
                    *divisor = value_of(unit).max(1) as i32;
                }
                (faults, marks)
            },
        );
        (faults == 0).then_some(marks != 0)
    }
}
