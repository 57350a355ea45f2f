//! Where keys and sections begin and end.

use crate::Result;
use crate::formats::Names;
use crate::formats::errors::at_line;
use crate::formats::text::{Text, decode};

/// The next city of a list and its line, or `None` at the list's -1 or the section's end.
pub(in crate::formats) fn next_city(
    text: &mut Text,
    size: usize,
) -> Result<Option<(usize, usize)>> {
    if section_ends(text)? {
        return Ok(None);
    }
    let (line, word) = text.word()?;
    let city = (word != "-1").then(|| Names::new(size, &[]).find_number(&word)).transpose();
    Ok(city.map_err(|cause| at_line(line, cause))?.map(|city| (line, city)))
}

/// Takes the next key and its colon, and returns the key in capitals. `None` at `EOF`.
pub(in crate::formats) fn next_key(text: &mut Text) -> Result<Option<(usize, String)>> {
    if text.skip_space()?.is_none() {
        return Ok(None);
    }
    let (line, key) = text
        .take_until(|ahead| ahead.iter().position(|&byte| byte <= b' ' || b":=".contains(&byte)))?;
    let key = decode(key).to_ascii_uppercase();
    if key.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(at_line(
            line,
            "these numbers are in no section; is EDGE_WEIGHT_SECTION missing?",
        ));
    }
    text.take_until(|ahead| ahead.iter().position(|byte| !b" \t:=".contains(byte)))?;
    Ok((key != "EOF").then_some((line, key)))
}

/// Skips white space, and tells whether a key or the end of the file is next.
pub(in crate::formats) fn section_ends(text: &mut Text) -> Result<bool> {
    const LONGEST_KEY: usize = 64;
    match text.skip_space()? {
        None | Some(b'`') => Ok(true),
        Some(first) if first.is_ascii_alphabetic() => {
            let ahead = text.peek(LONGEST_KEY)?;
            let line = ahead[..ahead.len().min(LONGEST_KEY)].split(|&byte| byte == b'\n').next();
            let line = decode(line.unwrap_or_default());
            let (key, value) = split_key(&line);
            Ok(key == "EOF" || key.ends_with("_SECTION") || value.starts_with(':'))
        }
        Some(_) => Ok(false),
    }
}

pub(in crate::formats) fn skip_section(text: &mut Text) -> Result<()> {
    while !section_ends(text)? {
        text.rest_of_line()?;
    }
    Ok(())
}

/// A line's first word in capitals, and the rest.
pub(in crate::formats) fn split_key(line: &str) -> (String, &str) {
    let end = line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len());
    (line[..end].to_ascii_uppercase(), line[end..].trim_start())
}
