//! Results as a person reads them, or as one JSON object.

use std::io::{self, Write};

use atsp::{Length, Result};
use serde_json::Value;

use crate::output;

/// Prints `object`, or else `lines` of a label and a value.
pub fn print(json: bool, object: &Value, lines: &[(impl AsRef<str>, String)]) -> Result<()> {
    output::print(|out| if json { writeln!(out, "{object}") } else { write_lines(out, lines) })
}

pub fn write_lines(out: &mut dyn Write, lines: &[(impl AsRef<str>, String)]) -> io::Result<()> {
    let width =
        lines.iter().map(|(label, _)| label.as_ref().chars().count() + 2).max().unwrap_or(0);
    for (label, value) in lines {
        let indented = value.replace('\n', &format!("\n{:width$}", ""));
        writeln!(out, "{:width$}{indented}", label.as_ref())?;
    }
    Ok(())
}

/// A whole number has no decimal point, and an infinite one is `null`.
pub fn json_number(value: f64) -> Value {
    let whole = value as i64;
    if whole as f64 == value && whole.unsigned_abs() <= 1 << 53 {
        whole.into()
    } else {
        value.into()
    }
}

pub fn json_length(length: Length) -> Value {
    match length {
        Length::Int(exact) => exact.into(),
        Length::Float(value) => json_number(value),
    }
}

/// A number without the noise that summing floats leaves in its last digits.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.12e}").parse().unwrap_or(value);
    match value.abs() {
        _ if !value.is_finite() => "none".to_owned(),
        0.0 => "0".to_owned(),
        1e-5..1e16 => (if value.fract() == 0.0 { value } else { rounded }).to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// As `8:05`, with any seconds, and from the second day on as `1d 8:05`.
pub fn clock(seconds: f64) -> String {
    let (sign, whole) = (if seconds <= -0.5 { "-" } else { "" }, seconds.abs().round() as u64);
    let days = if whole >= 86_400 { format!("{}d ", whole / 86_400) } else { String::new() };
    let rest = if whole.is_multiple_of(60) { String::new() } else { format!(":{:02}", whole % 60) };
    format!("{sign}{days}{}:{:02}{rest}", whole / 3600 % 24, whole / 60 % 60)
}

pub fn length(length: Length) -> String {
    match length {
        Length::Int(exact) => exact.to_string(),
        Length::Float(value) => number(value),
    }
}

pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 0.0 && percent < 0.005 => "under 0.01%".to_owned(),
        percent if percent.is_finite() => format!("{percent:.2}%"),
        _ => "unknown".to_owned(),
    }
}

/// Text from a file, with nothing left in it that could steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}
