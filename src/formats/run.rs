//! The fast path of every reader: a run of plain numbers, each followed by a separator.
//!
//! Parsed one after another, each number has to wait for the length of the last. So the separators
//! of 64 bytes are found first, as bits, and the processor then works on several numbers at once.
//! The idea is from Langdale and Lemire, "Parsing gigabytes of JSON per second" (2019).

use super::batch::{Batch, WORD};
use super::entry::Entry;
use super::number::{Number, POWERS, leading_digits, value_of};
use super::text::is_space;

const BLOCK: usize = 64;

/// Batches begin once a run has so many numbers.
const TRIAL: usize = 24;

/// A block, and room for a short number that starts at its end.
const REACH: usize = BLOCK + 24;

/// With `SPACES`, any run of white space is one separator.
#[derive(Clone, Copy)]
pub(super) struct Run<const SPACES: bool> {
    pub separator: u8,
    pub mark: u8,
}

impl<const SPACES: bool> Run<SPACES> {
    /// Appends up to `most` numbers that `T` holds exactly, and returns the bytes taken.
    pub fn push_all<T: Entry>(self, values: &mut Vec<T>, bytes: &[u8], most: usize) -> usize {
        let (trial, full) = (values.len() + TRIAL, values.len() + most);
        let mut taken = self.push_singly(values, bytes, most.min(TRIAL));
        if values.len() < trial {
            return taken;
        }
        let mut batch = Batch::new();
        // One odd cell, such as the diagonal's, is passed over. Two in a row are the file's style.
        let mut has_failed = false;
        while let Some(text) = bytes[taken - WORD..].first_chunk() {
            let room = full - values.len();
            (taken, has_failed) = match self.push_batch(values, text, room, &mut batch) {
                Some(length) => (taken + length, false),
                None if has_failed => break,
                None => (
                    taken + self.push_singly(values, &bytes[taken..], room.min(Batch::MOST / 2)),
                    true,
                ),
            };
        }
        taken + self.push_singly(values, &bytes[taken..], full - values.len())
    }

    /// Appends the numbers that end in `text`, after its first word, if a batch can convert them all.
    fn push_batch<T: Entry>(
        self,
        values: &mut Vec<T>,
        text: &[u8; WORD + Batch::BYTES + WORD],
        most: usize,
        batch: &mut Batch,
    ) -> Option<usize> {
        let (mut count, mut taken, mut after_separator) = (0, 0, 1);
        for base in (0..Batch::BYTES).step_by(BLOCK) {
            let block: &[u8; WORD + BLOCK + WORD] = text[base..].first_chunk()?;
            let separators = self.separators(block[WORD..].first_chunk()?);
            let repeated = separators & (separators << 1 | after_separator);
            if !SPACES && repeated != 0 {
                return None;
            }
            let mut ends = separators & !repeated;
            after_separator = separators >> (BLOCK - 1);
            taken = if ends == 0 { taken } else { base + 1 + ends.ilog2() as usize };
            // Copying some words in vain is quicker than a branch for each.
            while ends != 0 {
                for word in batch.words[count..].first_chunk_mut::<5>()? {
                    *word =
                        u64::from_le_bytes(*block[ends.trailing_zeros() as usize..].first_chunk()?);
                    count += usize::from(ends != 0);
                    ends &= ends.wrapping_sub(1);
                }
            }
        }
        let separators = if SPACES { 0..=b' ' } else { self.separator..=self.separator };
        ((1..=most).contains(&count) && batch.push(values, count, separators, self.mark))
            .then_some(taken)
    }

    #[inline(never)]
    fn push_singly<T: Entry>(self, values: &mut Vec<T>, bytes: &[u8], most: usize) -> usize {
        let full = values.len() + most;
        let (mut taken, mut base, mut after_separator) = (0, 0, 1);
        while let Some(block) = bytes[base..].first_chunk::<REACH>() {
            let separators = self.separators(&block.as_chunks().0[0]);
            let mut starts =
                (separators << 1 | after_separator) & !(if SPACES { separators } else { 0 });
            after_separator = separators >> (BLOCK - 1);
            while starts != 0 {
                if values.len() == full {
                    return taken;
                }
                let start = starts.trailing_zeros() as usize;
                starts &= starts - 1;
                let number = self.short(block, start).or_else(|| self.any(&bytes[base..], start));
                let Some((entry, end)) = number else { return taken };
                values.push(entry);
                taken = base + end;
            }
            base += BLOCK;
        }
        while values.len() < full
            && let Some((entry, end)) = self.any(bytes, taken)
        {
            values.push(entry);
            taken = end;
        }
        taken
    }

    #[inline(always)]
    fn is_separator(self, byte: u8) -> bool {
        if SPACES { is_space(byte) } else { byte == self.separator }
    }

    /// One bit for each byte of the block.
    #[inline(always)]
    fn separators(self, block: &[u8; BLOCK]) -> u64 {
        /// Multiplying by this gathers the lowest bits of eight bytes in the highest byte.
        const GATHER: u64 = 0x0102_0408_1020_4080;
        let flags: [u8; BLOCK] = std::array::from_fn(|at| self.is_separator(block[at]).into());
        // Kept in memory, the flags are computed by vector instructions.
        let words = std::hint::black_box(&flags).as_chunks().0.iter();
        words
            .rfold(0, |bits, word| bits << 8 | u64::from_le_bytes(*word).wrapping_mul(GATHER) >> 56)
    }

    /// An integer of up to 8 digits or a decimal of up to 7 and 7, with no sign, and where its separator ends.
    #[inline(always)]
    fn short<T: Entry>(self, block: &[u8; REACH], start: usize) -> Option<(T, usize)> {
        let start = start + usize::from(!SPACES && block[start] == b' ');
        let (whole, digits) = leading_digits(block[start..].first_chunk()?)?;
        let end = start + digits;
        if self.is_separator(block[end]) {
            return Some((T::exactly(Number::Whole(value_of(whole) as i64))?, end + 1));
        }
        let (fraction, decimals) = leading_digits(block[end + 1..].first_chunk()?)?;
        let (mark, end) = (block[end], end + 1 + decimals);
        if mark != self.mark || digits == 8 || decimals == 8 || !self.is_separator(block[end]) {
            return None;
        }
        let mantissa = match digits + decimals {
            ..=8 => value_of(whole >> (8 * decimals) | fraction),
            _ => value_of(whole) * POWERS[decimals] + value_of(fraction),
        };
        Some((T::from_f64(mantissa as i64 as f64 / POWERS[decimals] as i64 as f64)?, end + 1))
    }

    /// Any number, after any padding, and where its separator ends.
    #[inline(never)]
    fn any<T: Entry>(self, bytes: &[u8], start: usize) -> Option<(T, usize)> {
        let is_padding = |byte: u8| is_space(byte) && (SPACES || byte != self.separator);
        let start = start + bytes[start..].iter().position(|&byte| !is_padding(byte))?;
        let (number, length) = Number::scan(&bytes[start..], self.mark)?;
        let end = start + length;
        self.is_separator(*bytes.get(end)?).then_some((T::exactly(number)?, end + 1))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Run;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn takes_the_numbers_before_the_first_word(
            cells in prop::collection::vec(" {0,2}-?[0-9]{1,10}(\\.[0-9]{0,10})?", 0..200),
            word in "[0-9]{0,9}(\\.[0-9]{0,9})?[x:/]",
            most in 0..300usize,
        ) {
            check(&cells, word, most)?;
        }

        /// These go in batches, but for the odd one.
        #[test]
        fn takes_short_numbers_alike(
            mut cells in prop::collection::vec("[0-9]{1,7}|[0-9]{0,3}\\.[0-9]{1,3}", 600..900),
            odd in prop::collection::vec((0..600usize, "[ -]?[0-9]{1,9}\\.?"), 0..3),
            word in "[0-9]{0,2}(\\.[0-9]?\\.|[x:/é,])[0-9]{0,2}",
            most in 0..2000usize,
        ) {
            odd.into_iter().for_each(|(at, cell)| cells[at] = cell);
            check(&cells, word, most)?;
        }
    }

    fn check(cells: &[String], word: String, most: usize) -> Result<(), TestCaseError> {
        let cells_taken = &cells[..most.min(cells.len())];
        let expected: Vec<f64> =
            cells_taken.iter().map(|cell| cell.trim().parse().unwrap()).collect();
        let length: usize = cells_taken.iter().map(|cell| cell.len() + 1).sum();
        for separator in [' ', ';'] {
            let all = cells.iter().chain([&word]).chain(cells);
            let text: String = all.map(|cell| format!("{cell}{separator}")).collect();
            let (bytes, mut values) = (text.as_bytes(), Vec::<f64>::new());
            let taken = match separator {
                ' ' => {
                    Run::<true> { separator: b' ', mark: b'.' }.push_all(&mut values, bytes, most)
                }
                _ => {
                    Run::<false> { separator: b';', mark: b'.' }.push_all(&mut values, bytes, most)
                }
            };
            prop_assert_eq!((&values, taken), (&expected, length));
        }
        Ok(())
    }
}
