//! Matrices as the consoles of R, pandas and MATLAB print them: in blocks of columns, one below
//! another, with labels like `[1,]` or a common factor above. They are put together as one table.

use crate::Result;
use crate::formats::errors::unreadable;
use crate::formats::limits::MAX_LINE_BYTES;
use crate::formats::number::Number;
use crate::formats::text::{Text, decode};

/// No console is wider.
const WIDEST_LINE: usize = 400;

/// The printout as rows of cells apart by tabs, or `None` if the text is no such printout.
pub(super) fn as_one_table(text: &mut Text) -> Result<Option<String>> {
    let start = text.peek(4 * WIDEST_LINE)?;
    let start = String::from_utf8_lossy(&start[..start.len().min(4 * WIDEST_LINE)]);
    let is_matlab =
        lines(&start).take(3).any(|line| starts_block(line) || exponent(line).is_some());
    let is_labelled =
        lines(&start).next().is_some_and(|line| line.starts_with(' ') && line.len() < WIDEST_LINE);
    if !is_matlab && !is_labelled {
        return Ok(None);
    }
    let all = text.peek(MAX_LINE_BYTES)?;
    if all.len() >= MAX_LINE_BYTES {
        let limit = format!("a printout may take at most {} MiB", MAX_LINE_BYTES >> 20);
        return if is_matlab { Err(unreadable(limit)) } else { Ok(None) };
    }
    // Decoding trims the indent of the first line.
    let all = decode(&[b"> \n", all].concat()).into_owned();
    let lines: Vec<_> = lines(&all).collect();
    Ok(if is_matlab { Some(join_matlab(&lines)?) } else { join_labelled(&lines) })
}

/// The lines that are neither empty nor typed at a prompt.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim().is_empty() && !line.starts_with('>'))
}

fn starts_block(line: &str) -> bool {
    let words: Vec<_> = line.split_whitespace().take(5).collect();
    matches!(words[..], ["Columns", _, "through" | "and", _] | ["Column", _])
        && words[1].starts_with(|c: char| c.is_ascii_digit())
}

/// The `e+03` of the line `1.0e+03 *`.
fn exponent(line: &str) -> Option<&str> {
    let factor = line.trim().strip_suffix('*')?.trim_end();
    let exponent = &factor[factor.find('e')?..];
    (Number::parse(factor)? == Number::parse(&format!("1{exponent}"))?).then_some(exponent)
}

fn join_matlab(lines: &[&str]) -> Result<String> {
    let (mut rows, mut next, mut factor) = (Vec::<String>::new(), 0, "");
    for line in lines.iter().filter(|line| !line.trim_end().ends_with('=')) {
        if let Some(exponent) = exponent(line) {
            factor = exponent;
        } else if starts_block(line) {
            if next < rows.len() {
                return Err(unreadable("a block of the printout lacks rows"));
            }
            next = 0;
        } else {
            rows.resize(rows.len().max(next + 1), String::new());
            for word in line.split_whitespace() {
                rows[next].extend([word, Number::parse(word).map_or("", |_| factor), "\t"]);
            }
            next += 1;
        }
    }
    Ok(rows.iter().flat_map(|row| [row.trim_end(), "\n"]).collect())
}

/// Each block has a line of column names, and repeats the labels of the rows.
fn join_labelled(lines: &[&str]) -> Option<String> {
    let first_word = |line: &str| line.split_whitespace().next().map(str::to_owned);
    let is_indexed = first_word(lines.first()?)? == "[,1]";
    let label = first_word(lines.get(1)?)?;
    let starts_again = |&height: &usize| {
        lines[height].starts_with(' ') && first_word(lines[height + 1]).as_ref() == Some(&label)
    };
    let mut heights = (3..lines.len() - 1).filter(|&height| lines.len().is_multiple_of(height));
    let height = heights.find(starts_again).or(is_indexed.then_some(lines.len()))?;

    let (mut labels, mut rows) = (vec![String::new(); height], vec![String::new(); height]);
    let mut columns = 0;
    for block in lines.chunks(height) {
        let width = words(block[0]).len();
        for (index, line) in block.iter().enumerate() {
            let words = words(line);
            let (label, cells) = words.split_at(words.len().checked_sub(width)?);
            let label = label.join(" ");
            if (columns > 0 && label != labels[index]) || (index > 0 && label.is_empty()) {
                return None;
            }
            labels[index] = label;
            rows[index].extend(cells.iter().flat_map(|cell| ["\t", cell]));
        }
        columns += width;
    }
    // R's own indices are no names.
    let has_labels = !labels[1].starts_with("[1,");
    let table = labels.iter().zip(&rows).skip(usize::from(is_indexed)).flat_map(|(label, row)| {
        if has_labels { [label, &row[..], "\n"] } else { ["", &row[1..], "\n"] }
    });
    (columns + 1 == height || is_indexed).then(|| table.collect())
}

/// pandas ends the lines of a block with a backslash.
fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().filter(|&word| word != "\\").collect()
}
