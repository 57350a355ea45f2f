//! Times as people write them: durations, times of day, and dates with or without a time.

use crate::formats::number::Number;
use crate::formats::table::clock;
use crate::formats::titles::seconds_in;

pub(super) const DAY: f64 = 86_400.0;

/// No longer text is a time.
pub(super) const LONGEST_STAMP: usize = 64;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stamp {
    /// Such as `8:30` or `2 PM`, in seconds.
    Clock(f64),
    /// Such as `20 min`, in seconds.
    Duration(f64),
    Date(Date),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Date {
    /// Days since 1970 with the month first, and with the day first. They differ only for a date
    /// such as `03/02/2026`.
    pub readings: [Option<i64>; 2],
    pub seconds: Option<f64>,
    /// Seconds east of Greenwich.
    pub zone: Option<f64>,
}

impl Stamp {
    /// A plain number is none.
    pub fn parse(cell: &str) -> Option<Self> {
        if cell.len() > LONGEST_STAMP {
            return None;
        }
        let text = cell.to_lowercase().replace(char::is_whitespace, " ");
        (time_of_day(&text).map(Self::Clock))
            .or_else(|| duration(&text).map(Self::Duration))
            .or_else(|| date(&text).map(Self::Date))
    }
}

fn time_of_day(text: &str) -> Option<f64> {
    let seconds = |text: &str| Some(clock::parse(text)?.seconds.to_f64());
    let halves = [("am", 0.0), ("a.m.", 0.0), ("pm", DAY / 2.0), ("p.m.", DAY / 2.0)];
    let half = halves.iter().find_map(|(mark, start)| Some((text.strip_suffix(mark)?, start)));
    let Some((time, start)) = half else { return seconds(text) };
    let time = time.trim_end().replacen('.', ":", usize::from(!time.contains(':')));
    let time = seconds(&time).or_else(|| seconds(&format!("{time}:00")))?;
    (time < DAY / 2.0 + 3600.0).then_some(time % (DAY / 2.0) + start)
}

/// `20 min`, `1h 30m`, `1h30`, or `PT1H30M` as ISO 8601 has it.
fn duration(text: &str) -> Option<f64> {
    let is_numeral = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mut rest, mut total, mut last_unit) = (text, 0.0, f64::INFINITY);
    let iso;
    if let Some(period) = text.strip_prefix('p') {
        // Before the T, an M is a month.
        let (days, time) = period.split_once('t').unwrap_or((period, ""));
        iso = [days, time].concat();
        rest = (!days.contains('m')).then_some(&iso)?;
    }
    while !rest.is_empty() {
        let (number, after) = rest.split_at(rest.find(|c| !is_numeral(c)).unwrap_or(rest.len()));
        let (unit, after) = after.split_at(after.find(char::is_numeric).unwrap_or(after.len()));
        let unit = match unit.trim_matches([' ', ',', '.']) {
            "" if last_unit == 3600.0 => 60.0,
            "m" => 60.0,
            unit if unit.chars().all(char::is_alphabetic) => seconds_in(unit)?,
            _ => return None,
        };
        // "1,500 s" may be a thousand times more.
        let is_doubtful = number.split_once(',').is_some_and(|(_, decimals)| decimals.len() == 3);
        if is_doubtful || unit >= last_unit {
            return None;
        }
        total += unit * Number::parse(&number.replace(',', "."))?.to_f64();
        (rest, last_unit) = (after, unit);
    }
    last_unit.is_finite().then_some(total)
}

fn date(text: &str) -> Option<Date> {
    let clock = text.find(':').or_else(|| Some(text.strip_suffix("am")?.trim_end().len()));
    let clock = clock.or_else(|| Some(text.strip_suffix("pm")?.trim_end().len()));
    let Some(clock) = clock else {
        return Some(Date { readings: days(text)?, seconds: None, zone: None });
    };
    let day = text[..clock].trim_end_matches(|c: char| c.is_ascii_digit());
    let time = &text[day.len()..];
    let (time, zone) = time.split_at(time.find(['z', 'u', '+', '-']).unwrap_or(time.len()));
    let seconds = time_of_day(time.trim_end()).filter(|&seconds| seconds <= DAY)?;
    let zone = if zone.is_empty() { None } else { Some(offset(zone)?) };
    Some(Date {
        readings: days(day.strip_suffix('t').unwrap_or(day))?,
        seconds: Some(seconds),
        zone,
    })
}

fn offset(zone: &str) -> Option<f64> {
    let zone = zone.trim_start_matches("utc").replace(':', "");
    let (sign, digits) = match zone.split_at_checked(1) {
        None | Some(("z", "")) => return Some(0.0),
        Some(("+", digits)) => (1.0, digits),
        Some(("-", digits)) => (-1.0, digits),
        _ => return None,
    };
    let number = digits.parse::<u16>().ok().filter(|&number| number < 2400)?;
    let (hours, minutes) =
        if digits.len() > 2 { (number / 100, number % 100) } else { (number, 0) };
    Some(sign * (3600.0 * f64::from(hours) + 60.0 * f64::from(minutes)))
}

fn days(text: &str) -> Option<[Option<i64>; 2]> {
    let place_in = |names: &[&str], word: &str| {
        names.iter().position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let words = text.split([' ', ',', '.', '/', '-']).filter(|word| !word.is_empty());
    let words: Vec<_> = words.filter(|word| place_in(&WEEKDAYS, word).is_none()).collect();
    let [first, second, third] = words[..] else { return None };
    let number = |word: &str| word.parse::<u16>().ok().map(i64::from);
    let named_month = |word| Some(place_in(&MONTHS, word)? as i64 + 1);
    let on = |year: &str, month, day| {
        let year = number(year).filter(|_| [2, 4].contains(&year.len()))?;
        let month = number(month).or_else(|| named_month(month))?;
        days_since_1970(if year < 100 { 2000 + year } else { year }, month, number(day)?)
    };
    let readings = match () {
        () if first.len() == 4 && number(first).is_some() => [on(first, second, third); 2],
        () if named_month(first).is_some() => [on(third, first, second); 2],
        () if named_month(second).is_some() || text.contains('.') => [on(third, second, first); 2],
        () => [on(third, first, second), on(third, second, first)],
    };
    (readings != [None; 2]).then_some(readings)
}

fn days_since_1970(year: i64, month: i64, day: i64) -> Option<i64> {
    let leap_days_until = |year: i64| year / 4 - year / 100 + year / 400;
    let february = 28 + leap_days_until(year) - leap_days_until(year - 1);
    let lengths = [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, before) = lengths.get(..month as usize)?.split_last()?;
    let years = 365 * (year - 1970) + leap_days_until(year - 1) - leap_days_until(1969);
    (1..=*length).contains(&day).then(|| years + before.iter().sum::<i64>() + day - 1)
}

#[cfg(test)]
mod tests {
    use super::{Date, Stamp};

    #[test]
    fn times_of_day_and_durations() {
        for (text, hours) in
            [("8:30", 8.5), ("12:15 AM", 0.25), ("12 p.m.", 12.0), ("1.30PM", 13.5)]
        {
            assert_eq!(Stamp::parse(text), Some(Stamp::Clock(3600.0 * hours)), "{text}");
        }
        for text in ["90 min", "1h30", "1 hour, 30 mins", "1,5 h", "PT1H30M", "P0DT5400S"] {
            assert_eq!(Stamp::parse(text), Some(Stamp::Duration(5400.0)), "{text}");
        }
        for text in ["", "90", "14:00 PM", "P1M", "1,500 s", "5 kg", "8h-9h", "2026-02-29", "soon"]
        {
            assert_eq!(Stamp::parse(text), None, "{text}");
        }
    }

    #[test]
    fn dates() {
        // `date -ud 2024-03-14 +%s` gives 1710374400.
        let (day, afternoon) = (Some(1_710_374_400 / 86_400), Some(14.0 * 3600.0));
        for (text, readings, seconds, zone) in [
            ("2024-03-14", [day; 2], None, None),
            ("2024-03-14T14:00:00.000Z", [day; 2], afternoon, Some(0.0)),
            ("2024/03/14 14:00-05:30", [day; 2], afternoon, Some(-19_800.0)),
            ("14.03.24 14:00", [day; 2], afternoon, None),
            ("Thu, March 14, 2024 2 PM", [day; 2], afternoon, None),
            ("14-Mar-2024", [day; 2], None, None),
            ("3/14/2024 2:00:00 PM", [day, None], afternoon, None),
            ("14/03/2024", [None, day], None, None),
        ] {
            let date = Date { readings, seconds, zone };
            assert_eq!(Stamp::parse(text), Some(Stamp::Date(date)), "{text}");
        }
    }
}
