//! Matrix Market and DIMACS: a line that states the size, then a line for each arc or entry.

use super::bad_costs::no_cost_in;
use super::costs::{Costs, ListedArc, add_reverses, keep_cheapest};
use super::entries::Entries;
use super::errors::{at_line, push, unreadable};
use super::limits::{MAX_MATRIX_CITIES, check_claim};
use super::number::parse_index;
use super::text::{Text, decode, quote};
use super::tsplib::weights::WeightFormat;
use super::{Contents, Names, ReadOptions};
use crate::Result;

pub(super) fn is_matrix_market(start: &[u8]) -> bool {
    let banner = b"%%MatrixMarket";
    start.trim_ascii_start().get(..banner.len()).is_some_and(|it| it.eq_ignore_ascii_case(banner))
}

pub(super) fn is_dimacs(start: &[u8]) -> bool {
    let lines =
        start.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|it| !it.is_empty());
    let mut lines = lines.filter(|line| !matches!(line, [b'c'] | [b'c', b' ' | b'\t', ..]));
    let Some(first) = lines.next().filter(|line| line.starts_with(b"p")).map(decode) else {
        return false;
    };
    let words: Vec<_> = first.split_whitespace().collect();
    matches!(words[..], ["p", kind, cities, arcs] if kind.starts_with(char::is_alphabetic)
        && parse_index(cities).and(parse_index(arcs)).is_some())
}

/// Calls `visit` with the number and the words of each line that is neither empty nor a comment,
/// until it returns false.
fn for_each_line(
    text: &mut Text,
    comment: char,
    mut visit: impl FnMut(usize, &[&str]) -> Result<bool>,
) -> Result<()> {
    /// More words than any line may have.
    const MOST: usize = 6;
    while text.skip_space()?.is_some() {
        let (line, rest) = text.rest_of_line()?;
        let mut words = [""; MOST];
        let count =
            words.iter_mut().zip(rest.split_whitespace()).map(|(slot, word)| *slot = word).count();
        if count > 0 && !rest.starts_with(comment) && !visit(line, &words[..count])? {
            break;
        }
    }
    Ok(())
}

/// The first line that says something, which must end in `N` counts.
fn counts<const N: usize>(
    text: &mut Text,
    comment: char,
) -> Result<(usize, Vec<String>, [usize; N])> {
    let mut found = Err(unreadable("the file lacks the line with its size"));
    for_each_line(text, comment, |line, words| {
        let (kind, numbers) = words.split_at(words.len().saturating_sub(N));
        let numbers: Vec<_> = numbers.iter().map_while(|word| parse_index(word)).collect();
        let numbers =
            numbers.try_into().map_err(|_| at_line(line, format!("expected {N} counts")))?;
        found = Ok((line, kind.iter().map(|&word| word.to_owned()).collect(), numbers));
        Ok(false)
    })?;
    found
}

/// From two cities and a cost, which is 1 if there is none.
fn arc(line: usize, words: &[&str], size: usize, options: &ReadOptions) -> Result<ListedArc> {
    let city = |word| Names::new(size, &[]).find_number(word).map_err(|cause| at_line(line, cause));
    let cost = match words {
        [_, _] => 1.0,
        [_, _, cost] => {
            options.cost(cost).ok_or_else(|| no_cost_in(line, quote(cost), cost))?.in_list(line)?
        }
        _ => return Err(at_line(line, "expected two cities and a cost")),
    };
    Ok(ListedArc { tail: city(words[0])? as u32, head: city(words[1])? as u32, cost, line })
}

fn check_count(line: usize, announced: usize, found: usize) -> Result<()> {
    if announced != found {
        return Err(at_line(
            line,
            format!("the file announces {announced} entries, but has {found}"),
        ));
    }
    Ok(())
}

pub(super) fn read_matrix_market(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    text.skip_space()?;
    let (line, banner) = text.rest_of_line()?;
    let banner = banner.to_ascii_lowercase();
    let words: Vec<_> = banner.split_whitespace().collect();
    let [
        _,
        "matrix",
        layout @ ("coordinate" | "array"),
        field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
        symmetry @ ("general" | "symmetric"),
    ] = words[..]
    else {
        let known = "a real, integer or pattern matrix that is general or symmetric";
        return Err(at_line(line, format!("{} is not {known}", quote(&banner))));
    };
    let is_symmetric = symmetry == "symmetric";
    let (line, [size, columns, count]) = match layout {
        "array" => {
            counts(text, '%').map(|(line, _, [rows, columns])| (line, [rows, columns, 0]))?
        }
        _ => counts(text, '%').map(|(line, _, counts)| (line, counts))?,
    };
    if size != columns || size == 0 {
        return Err(at_line(
            line,
            format!("the matrix is not square: it has {columns} columns and {size} rows"),
        ));
    }
    if layout == "array" {
        return Costs::Matrix(size, read_array(text, line, size, is_symmetric, options)?)
            .finish(Vec::new(), options);
    }
    check_claim(line, size, count)?;
    let mut arcs = Vec::new();
    for_each_line(text, '%', |line, words| {
        if (words.len() == 2) != (field == "pattern") {
            return Err(at_line(line, format!("this is no entry of a {field} matrix")));
        }
        push(&mut arcs, arc(line, words, size, options)?).map(|()| true)
    })?;
    check_count(line, count, arcs.len())?;
    if is_symmetric {
        add_reverses(&mut arcs)?;
    }
    Costs::Arcs(size, arcs).finish(Vec::new(), options)
}

/// The entries come column by column, and those of a symmetric matrix from the diagonal down.
fn read_array(
    text: &mut Text,
    line: usize,
    size: usize,
    is_symmetric: bool,
    options: &ReadOptions,
) -> Result<Entries> {
    if size > MAX_MATRIX_CITIES {
        return Err(at_line(
            line,
            format!("{size} cities are too many for a matrix: the limit is {MAX_MATRIX_CITIES}"),
        ));
    }
    while text.skip_space()? == Some(b'%') {
        text.rest_of_line()?;
    }
    let format =
        if is_symmetric { WeightFormat::Upper { diagonal: true } } else { WeightFormat::Full };
    let mut entries = super::tsplib::weights::read(text, size, format, options)?;
    entries.transpose(size);
    Ok(entries)
}

pub(super) fn read_dimacs(text: &mut Text, options: &ReadOptions) -> Result<Contents> {
    let (line, kind, [size, count]) = counts(text, 'c')?;
    let kind = kind.last().map_or("", String::as_str);
    if !["sp", "edge", "edges", "col", "tsp", "atsp", "hcp"].contains(&kind) || size == 0 {
        return Err(at_line(
            line,
            format!("a DIMACS problem {} of {size} nodes has no tour to find", quote(kind)),
        ));
    }
    check_claim(line, size, count)?;
    let (mut arcs, mut found, mut has_edges) = (Vec::new(), 0, false);
    for_each_line(text, 'c', |line, words| {
        let (&mark @ ("a" | "e"), rest) = (&words[0], &words[1..]) else {
            return Err(at_line(
                line,
                format!("expected an arc or an edge, but found {}", quote(words[0])),
            ));
        };
        if mark == "a" && rest.len() == 2 && kind == "sp" {
            return Err(at_line(line, "expected two cities and a cost"));
        }
        let arc = arc(line, rest, size, options)?;
        (found, has_edges) = (found + 1, has_edges || mark == "e");
        push(&mut arcs, arc)?;
        if mark == "e" { push(&mut arcs, arc.reversed()) } else { Ok(()) }.map(|()| true)
    })?;
    // Some files count each edge once for each direction.
    check_count(line, count, if has_edges && count == 2 * found { count } else { found })?;
    let listed = arcs.len();
    keep_cheapest(&mut arcs);
    let parallel = listed - arcs.len();
    let mut contents = Costs::Arcs(size, arcs).finish(Vec::new(), options)?;
    let note = || format!("{parallel} arcs are listed again, and the cheapest of each counts");
    contents.notes.extend((parallel > 0).then(note));
    Ok(contents)
}
