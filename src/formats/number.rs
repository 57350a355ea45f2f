//! Numbers from text. Up to eight digits are converted at once inside a 64-bit word, and a decimal
//! of up to 15 digits takes one exact division (Clinger, 1990). The rest goes to `str::parse`.

use std::fmt;

use super::errors::at_line;
use crate::Result;

/// Whole numbers stay exact, however they were written: `12`, `12.0` or `1.2e1`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Number {
    Whole(i64),
    Real(f64),
}

/// Up to here, a double holds every integer.
const EXACT: u64 = 1 << 53;

/// A decimal mark that is never met, since it would be taken as a digit first.
pub(super) const NO_MARK: u8 = b'0';

pub(super) const POWERS: [u64; 20] = {
    let mut powers = [1; 20];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

impl Number {
    pub const NO_ARC: Self = Self::Real(f64::INFINITY);

    /// The number that makes up all of `text`, written with a decimal point.
    pub fn parse(text: &str) -> Option<Self> {
        let (number, length) = Self::scan(text.as_bytes(), b'.')?;
        (length == text.len()).then_some(number)
    }

    /// As [`Self::parse`], or one of the words for a missing arc.
    pub fn parse_cost(text: &str) -> Option<Self> {
        Self::parse(text).or_else(|| means_no_arc(text).then_some(Self::NO_ARC))
    }

    /// The finite number at the start of `bytes`, and its length.
    #[inline(always)]
    pub fn scan(bytes: &[u8], decimal_mark: u8) -> Option<(Self, usize)> {
        let negative = *bytes.first()? == b'-';
        let start = usize::from(negative || bytes[0] == b'+');
        let (mut mantissa, mut end) = append_digits(bytes, start, 0);
        let mut digits = end - start;
        let mut decimals = 0;
        if bytes.get(end) == Some(&decimal_mark) {
            let first = end + 1;
            (mantissa, end) = append_digits(bytes, first, mantissa);
            decimals = end - first;
            digits += decimals;
        }
        if digits == 0 {
            return None;
        }
        if digits > 18 || mantissa > EXACT || matches!(bytes.get(end), Some(b'e' | b'E')) {
            return scan_in_full(bytes, end, decimal_mark);
        }
        let signed = if negative { -(mantissa as i64) } else { mantissa as i64 };
        match decimals {
            0 => Some((Self::Whole(signed), end)),
            _ => Some((Self::from_f64(signed as f64 / POWERS[decimals] as i64 as f64), end)),
        }
    }

    #[inline(always)]
    pub fn from_f64(value: f64) -> Self {
        let whole = value as i64;
        if whole as f64 == value && whole.unsigned_abs() <= EXACT {
            Self::Whole(whole)
        } else {
            Self::Real(value)
        }
    }

    /// The cost for a list of arcs, which holds floats.
    pub fn in_list(self, line: usize) -> Result<f64> {
        match self {
            Self::Whole(whole) if whole.unsigned_abs() > EXACT => {
                Err(at_line(line, format!("{whole} is too large to stay exact in a list of arcs")))
            }
            _ => Ok(self.to_f64()),
        }
    }

    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(value) => value.fmt(f),
            Self::Real(value) => value.fmt(f),
        }
    }
}

/// A count or a city's number: a whole number that is not negative.
pub(super) fn parse_index(text: &str) -> Option<usize> {
    match Number::parse(text)? {
        Number::Whole(value) => usize::try_from(value).ok(),
        Number::Real(_) => None,
    }
}

pub(super) fn means_no_arc(text: &str) -> bool {
    is_one_of(text, &["", "-", "--", "–", "—", "−", "∞", "inf", "+inf", "infinity", "+infinity"])
}

pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// The digits that start eight bytes of text: their values at the top of a word, and how many.
#[inline(always)]
pub(super) fn leading_digits(chunk: &[u8; 8]) -> Option<(u64, usize)> {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let word = u64::from_le_bytes(*chunk) ^ (0x30 * EACH);
    let above_nine = (word.wrapping_add(0x76 * EACH) | word) & (0x80 * EACH);
    let count = above_nine.trailing_zeros() as usize / 8;
    (count > 0).then(|| (word << (64 - 8 * count), count))
}

/// The value of such a word: neighbours merge into numbers of two, four and eight digits.
#[inline(always)]
pub(super) fn value_of(digits: u64) -> u64 {
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Appends the digits at `bytes[at..]` to `value`, wrapping, and tells where they end.
#[inline(always)]
fn append_digits(bytes: &[u8], mut at: usize, mut value: u64) -> (u64, usize) {
    while let Some(chunk) = bytes[at..].first_chunk() {
        let Some((digits, count)) = leading_digits(chunk) else { return (value, at) };
        value = value.wrapping_mul(POWERS[count]).wrapping_add(value_of(digits));
        at += count;
        if count < 8 {
            return (value, at);
        }
    }
    while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        at += 1;
    }
    (value, at)
}

/// A number with an exponent or very many digits, whose mantissa is `bytes[..end]`.
#[inline(never)]
fn scan_in_full(bytes: &[u8], mut end: usize, decimal_mark: u8) -> Option<(Number, usize)> {
    if let [b'e' | b'E', exponent @ ..] = &bytes[end..] {
        let sign = usize::from(matches!(exponent.first(), Some(b'+' | b'-')));
        end = append_digits(bytes, end + 1 + sign, 0).1;
    }
    let text = str::from_utf8(&bytes[..end]).ok()?;
    if let Ok(whole) = text.parse() {
        return Some((if whole == i64::MAX { Number::NO_ARC } else { Number::Whole(whole) }, end));
    }
    let value: f64 = match decimal_mark {
        b',' => text.replace(',', ".").parse().ok()?,
        _ => text.parse().ok()?,
    };
    value.is_finite().then(|| (Number::from_f64(value), end))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::Number;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn agrees_with_the_standard_library(
            text in "[-+]?[0-9]{0,20}(\\.[0-9]{0,20})?([eE][-+]?[0-9]{0,3})?",
            after in "( [0-9 ]{0,12})?",
        ) {
            let scanned = Number::scan(format!("{text}{after}").as_bytes(), b'.');
            let expected = text.parse::<f64>().ok().filter(|value| value.is_finite());
            prop_assert_eq!(
                scanned.map(|(number, length)| (number.to_f64(), length)),
                expected.map(|value| (value, text.len()))
            );
            if let Ok(whole) = text.parse() {
                prop_assert_eq!(scanned, Some((Number::Whole(whole), text.len())));
            }
        }
    }
}
