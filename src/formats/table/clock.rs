//! Durations and times of day, as seconds.

use crate::formats::number::Number;

#[derive(Clone, Copy)]
pub(in crate::formats) struct ClockTime {
    pub seconds: Number,
    /// Without them, `5:30` may as well be minutes and seconds.
    pub has_seconds: bool,
}

/// Reads `h:mm` and `h:mm:ss`, after `2 days` as Python, pandas and PostgreSQL write it.
pub(in crate::formats) fn parse(cell: &str) -> Option<ClockTime> {
    if !cell.bytes().any(|byte| byte == b':') {
        return None;
    }
    let digits = |text: &str| {
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit());
        text.parse::<u32>().ok().filter(|_| is_plain).map(f64::from)
    };
    let (days, time) = match cell.split_once(" day") {
        Some((days, time)) => (digits(days)?, time.trim_start_matches(['s', ',', ' '])),
        None => (0.0, cell),
    };
    let (hours, rest) = time.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').map_or((rest, None), |(m, s)| (m, Some(s)));
    let sixtieths = |text: &str| digits(text).filter(|&value| text.len() == 2 && value < 60.0);
    let mut total = 60.0 * (60.0 * (24.0 * days + digits(hours)?) + sixtieths(minutes)?);
    if let Some(seconds) = seconds {
        let (whole, fraction) = seconds.split_once(['.', ',']).unwrap_or((seconds, "0"));
        total += sixtieths(whole)? + digits(fraction)? / 10f64.powi(fraction.len() as i32);
    }
    Some(ClockTime { seconds: Number::from_f64(total), has_seconds: seconds.is_some() })
}
